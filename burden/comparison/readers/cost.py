"""Reading the runs of a cost study."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from burden.book.contents import Sheet
from burden.comparison.cost import COSTS, cost_run, with_headlines
from burden.comparison.figures import Figures, FiguresByLabels, stored_figures
from burden.comparison.readers.reader import LoadedRun, RunReader
from burden.comparison.run import Outcome
from burden.cost.files import RESULTS, RESULTS_CSV, results_fingerprint
from burden.cost.lines.line import count_measure, line_measure
from burden.cost.measures import Measure
from burden.cost.report.book import result_tables
from burden.cost.report.context import ReportContext
from burden.cost.report.detail import ALL_RESULTS, ALL_RESULTS_TITLE, PARTIAL
from burden.cost.results import Results
from burden.cost.schema import Assumptions
from burden.cost.stages import built_in_measures
from burden.cost.study import load_study
from burden.dimensions import ALL
from burden.problems import refuse
from burden.quantity import Label
from burden.storage.manifest import Manifest
from burden.tables.files import InputFile

LABEL_HEADINGS = ["place", "year", "cause"]  # the first columns of the sheet of all results


class CostRuns(RunReader):
    study_kind = COSTS
    manifest = "run"
    workbook = "report.xlsx"

    def run(self, file: InputFile, label: str) -> LoadedRun:
        return self.of(Results(load_study(file)), label)

    def of(self, results: Results, label: str) -> LoadedRun:
        return LoadedRun(cost_run(results, label), self, results)

    def is_known_to_match(self, manifest: Manifest, today: LoadedRun) -> bool:
        csv_sha256 = manifest.files.get(RESULTS_CSV, "")
        return manifest.record.get(RESULTS) == results_fingerprint(today.results, csv_sha256)

    def stored(self, files: Callable[[str], InputFile], today: LoadedRun) -> Outcome:
        stored = stored_figures(files(RESULTS_CSV))
        measures, causes, severities, places, years, unit_column = stored.columns
        years = years._replace(labels=tuple(map(int, years.labels)))
        figures = Figures([measures, causes, severities, places, years], stored.values)
        _, firsts = np.unique(measures.codes, return_index=True)
        unit_cells = unit_column.take(firsts).cells()
        units = dict(zip(map(str, measures.labels), map(str, unit_cells), strict=True))
        results = today.results
        return with_headlines(figures, results.structure.total, units, results.declared)

    def in_workbook(
        self, book: Mapping[str, Sheet], file: InputFile
    ) -> tuple[Outcome, tuple[str, ...], bool]:
        sheet = book.get(ALL_RESULTS)
        if sheet is None or [column.heading for column in sheet.columns[:3]] != LABEL_HEADINGS:
            message = f"its sheet '{ALL_RESULTS}' is missing or rearranged. Give its output folder."
            raise refuse(file.label, message)
        figures = _figures_in(sheet, file)
        stated = {str(row.cells[0]): str(row.cells[1]) for row in book["Assumptions"].rows}
        total = stated.get("labels.total", ALL)
        currency = stated.get("currency", Assumptions.model_fields["currency"].default)
        declared = {measure.key: measure for measure in _measures_of(stated)}
        if unknown := {str(labels[0]) for labels in figures} - declared.keys():
            message = f"the column '{min(unknown)}' is not a measure of this study."
            where = f"{file.label}, sheet '{ALL_RESULTS}'"
            raise refuse(where, f"{message} Restore its heading, or give the output folder.")
        units = {key: measure.unit(currency) for key, measure in declared.items()}
        places = {str(place) for _, _, _, place, _ in figures} - {total}
        is_partial = PARTIAL in " ".join(sheet.notes)
        outcome = with_headlines(Figures.of(figures, len(COSTS.columns)), total, units, declared)
        return outcome, tuple(sorted(places)), is_partial

    def scope_in(self, book: Mapping[str, Sheet]) -> str:
        return book[ALL_RESULTS].title.partition(f"{ALL_RESULTS_TITLE}, ")[2]

    def tables(self, results: Results, units_like: Results | None) -> Sequence[Sheet]:
        return result_tables(ReportContext(results, units_like))


def _measures_of(stated: Mapping[str, str]) -> list[Measure]:
    """The built-in measures, and the cost lines and counts among a workbook's assumptions."""
    measures = built_in_measures()
    for key, group in stated.items():
        if line := re.fullmatch(r"costs\.(\w+)\.group", key):
            measures.append(line_measure(line[1], stated.get(f"costs.{line[1]}.label"), group))
        elif count := re.match(r"counts\.(\w+)\.", key):
            measures.append(count_measure(count[1], stated.get(f"counts.{count[1]}.label")))
    return measures


def _figures_in(sheet: Sheet, file: InputFile) -> FiguresByLabels:
    figures: dict[tuple[Label, ...], float] = {}
    for row in sheet.rows:
        place, year, cause, *values = row.cells
        for column, value in zip(sheet.columns[3:], values, strict=True):
            measure, _, severity = column.heading.partition(": ")
            if isinstance(value, float) and isinstance(year, float):
                figures[measure, str(cause), severity or ALL, str(place), int(year)] = value
            elif value is not None or measure != "population":
                cell = f"sheet '{ALL_RESULTS}', row {row.key}, column '{column.heading}'"
                remedy = "Restore it, or run the study again."
                message = f"expected a number here and under 'year'. {remedy}"
                raise refuse(f"{file.label}, {cell}", message)
    return figures


KIND = CostRuns()


def model_version(file: InputFile, label: str) -> LoadedRun:
    """A live workbook's study, with whatever was typed into its input cells."""
    from burden.live.workbook import study_of_workbook

    study = study_of_workbook(file)
    version = KIND.of(Results(study), label)
    notes = tuple(str(warning) for warning in study.warnings)
    others = [warning for warning in version.run.warnings() if warning not in study.warnings]
    side = replace(version.run, notes=notes, warnings=lambda: others)
    return replace(version, run=side)
