"""Reading the runs of an incidence study."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from burden.assumptions.document import Document
from burden.assumptions.dump import RESOLVED
from burden.assumptions.flat import flat_assumptions
from burden.book.contents import Sheet
from burden.comparison.figures import Figures, FiguresByLabels, stored_figures
from burden.comparison.readers.reader import LoadedRun, RunReader
from burden.comparison.run import (
    Coalitions,
    ComparedRun,
    DocumentOf,
    Headline,
    HeadlineFigure,
    Outcome,
    StudyKind,
    coalition_of,
)
from burden.dimensions import ALL
from burden.incidence.files import DETAIL, INPUTS, WORKBOOK
from burden.incidence.report.book import incidence_report
from burden.incidence.report.context import IncidenceContext, total
from burden.incidence.report.detail import ALL_RESULTS, PARTIAL
from burden.incidence.results import IncidenceResults
from burden.incidence.rows import LABEL_COLUMNS, every_figure
from burden.incidence.study.prevalence import PERMANENT
from burden.incidence.study.study import build_incidence, load_incidence
from burden.problems import refuse
from burden.quantity import Label
from burden.quantity.axes import Array
from burden.tables.files import InputFile

HEADLINE_MEASURES = (
    ("cases", "New cases", "people"),
    ("working_age_cases", "Working-age cases", "people"),
    ("cumulative", "Cumulative risk", "share"),
    ("first_onset", "Risk of first onset", "share"),
)
# Each headline's measure and causes, with its name and unit.
HEADLINES = {
    f"{measure}_{cause}": (measure, cause, f"{name}, {cause}", unit)
    for (measure, name, unit), cause in product(HEADLINE_MEASURES, (PERMANENT, ALL))
}


class IncidenceKind(StudyKind):
    name = "incidence"
    columns = ("measure", *LABEL_COLUMNS)
    charted = ("cases_permanent", "cases_all", "first_onset_permanent", "first_onset_all")
    descriptive = ("kind", "title", "condition", "report")  # `labels` gives the order of severities

    def outcome(self, document: Document[Any]) -> Outcome:
        return outcome_of(every_figure(IncidenceResults(build_incidence(document))))

    def totals(
        self, document_of: DocumentOf, coalitions: Coalitions, headlines: Sequence[Headline]
    ) -> Array:
        """As the default, without listing every figure of every coalition."""
        wanted = [HEADLINES[headline.measure][:2] for headline in headlines]
        totals = []
        for row in coalitions:
            study = build_incidence(document_of(coalition_of(row)))
            results = IncidenceResults(study)
            figures = [total(getattr(results, measure), cause=cause) for measure, cause in wanted]
            totals.append(figures)
        return np.array(totals)


def outcome_of(figures: FiguresByLabels) -> Outcome:
    return with_headlines(Figures.of(figures, len(IncidenceKind.columns)))


def with_headlines(figures: Figures) -> Outcome:
    _, places, _, _, _, ages = figures.columns
    totals = figures.where(places.is_among([ALL]) & ages.is_among([ALL]))
    headlines = {}
    for key, (measure, cause, name, unit) in HEADLINES.items():
        labels = (measure, ALL, cause, ALL, ALL, ALL)
        if labels in totals:
            headlines[Headline(key, "")] = HeadlineFigure(name, unit, totals[labels])
    return Outcome(figures, headlines)


def places_of(figures: FiguresByLabels) -> tuple[str, ...]:
    """The places that have lifetime risks of their own, which areas do not.

    A study's only place is called `all`, so that any two such studies can be compared.
    """
    places = {str(labels[1]) for labels in figures if labels[0] == "cumulative"} - {ALL}
    return tuple(sorted(places)) or (ALL,)


class IncidenceRuns(RunReader):
    study_kind = IncidenceKind()
    manifest = "incidence"
    workbook = WORKBOOK
    resolved = f"{INPUTS}/{RESOLVED}"

    def run(self, file: InputFile, label: str) -> LoadedRun:
        study = load_incidence(file)
        context = IncidenceContext(IncidenceResults(study))
        document = study.document
        side = ComparedRun(
            label,
            self.study_kind,
            outcome=outcome_of(context.figures),
            places=places_of(context.figures),
            assumptions=flat_assumptions(document, study.numbers),
            hashes={key: table.file.sha256 for key, table in document.tables.items()},
            document=document,
            tables=study.tables,
            warnings=lambda: context.checks.warnings,
        )
        return LoadedRun(side, self, context)

    def stored(self, files: Callable[[str], InputFile], today: LoadedRun) -> Outcome:
        return with_headlines(stored_figures(files(DETAIL)))

    def in_workbook(
        self, book: Mapping[str, Sheet], file: InputFile
    ) -> tuple[Outcome, tuple[str, ...], bool]:
        sheet = book.get(ALL_RESULTS)
        count = len(LABEL_COLUMNS)
        if (
            sheet is None
            or tuple(column.heading for column in sheet.columns[:count]) != LABEL_COLUMNS
        ):
            message = f"its sheet '{ALL_RESULTS}' is missing or rearranged. Give its output folder."
            raise refuse(file.label, message)
        figures: dict[tuple[Label, ...], float] = {}
        for row in sheet.rows:
            labels = [str(cell) for cell in row.cells[:count]]
            for column, value in zip(sheet.columns[count:], row.cells[count:], strict=True):
                if isinstance(value, float):
                    figures[(column.heading, *labels)] = value
                elif value is not None:
                    cell = f"sheet '{ALL_RESULTS}', row {row.key}, column '{column.heading}'"
                    message = "expected a number here. Restore it, or run the study again."
                    raise refuse(f"{file.label}, {cell}", message)
        is_partial = PARTIAL in " ".join(sheet.notes)
        return outcome_of(figures), places_of(figures), is_partial

    def tables(
        self, results: IncidenceContext, units_like: IncidenceContext | None
    ) -> Sequence[Sheet]:
        sheets = incidence_report(results).sheets
        return [sheet for sheet in sheets if sheet.name.startswith("Table ")]


KIND = IncidenceRuns()
