"""`burden run`: its studies, and the output folder of each."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from burden.assumptions.dump import input_paths, snapshot
from burden.book.contents import Book
from burden.book.provenance import without_folders
from burden.book.summary import Summary
from burden.book.xlsx.write import book_bytes
from burden.cost.cases import OneWay, one_way
from burden.cost.files import RESULTS, RESULTS_CSV, csv_files, results_fingerprint
from burden.cost.report.book import cost_report, run_summary
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.problems import Findings, Problem
from burden.storage.folder import Published, publish
from burden.storage.manifest import STUDY, WARNINGS, fingerprint, sha256, stale_outputs
from burden.tables.files import InputFile
from burden.tables.write import table_files

if TYPE_CHECKING:
    from burden.uncertainty.intervals import Intervals


class Run(NamedTuple):
    results: Results
    cases: OneWay
    intervals: "Intervals | None" = None  # what makes and shows them is loaded only if asked for

    @property
    def warnings(self) -> list[Problem]:
        of_draws = self.intervals.warnings if self.intervals else []
        return [*self.results.warnings, *self.cases.warnings, *of_draws]

    @property
    def summary(self) -> Summary:
        summary = run_summary(self.results)
        if not self.intervals:
            return summary
        from burden.uncertainty.report.headlines import summary_with_intervals

        return summary_with_intervals(summary, self.intervals)

    def report(self, folder_warnings: Sequence[Problem]) -> Book:
        of_draws = self.intervals.warnings if self.intervals else []
        for_notes = (*self.cases.warnings, *of_draws, *folder_warnings)
        book = cost_report(self.results, replace(self.cases, warnings=for_notes))
        if not self.intervals:
            return book
        from burden.uncertainty.report.headlines import book_with_intervals

        return book_with_intervals(book, self.intervals)


def run_files(
    files: Iterable[InputFile], sets: Sequence[str], draws: int | None = None
) -> dict[str, Run]:
    """Each study under its file's stem. The mistakes of all are raised together."""
    findings = Findings()
    runs = {}
    for file in files:
        with findings.collecting():
            results = Results(load_study(file, sets))
            runs[file.path.stem] = Run(results, one_way(results.study))
    findings.raise_errors()
    if draws:
        from burden.uncertainty.intervals import intervals_of

        for name, run in runs.items():
            runs[name] = run._replace(intervals=intervals_of(run.results, draws))
    return runs


def write_run(run: Run, folder: Path, formulas: bool = False, html: bool = False) -> Published:
    results = run.results
    document = results.study.document
    copies = snapshot(document)
    study = fingerprint(copies)
    stale = stale_outputs(folder, "sensitivity", study)
    report = run.report(stale)
    files = {"report.xlsx": book_bytes(report), **csv_files(results)}
    if run.intervals:
        files |= table_files({"intervals": run.intervals.table})
    if formulas:
        from burden.live.workbook import model_workbook

        files["model.xlsx"] = model_workbook(results)
    if html:
        from burden.page.write import report_page

        files["report.html"] = report_page(results, report, run.warnings, run.intervals)
    record = {
        STUDY: study,
        RESULTS: results_fingerprint(results, sha256(files[RESULTS_CSV])),
        # `burden diff` repeats them, since the resolved assumptions do not show what was edited.
        WARNINGS: list(map(without_folders, results.warnings)),
    }
    paths = publish(folder, "run", files | copies, input_paths(document), record)
    paths.warnings += tuple(stale)
    return paths
