"""`burden run`: its studies, and the output folder of each."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from burden.assumptions.dump import input_paths, snapshot
from burden.book.provenance import without_folders
from burden.book.xlsx.write import book_bytes
from burden.cost.cases import OneWay, one_way
from burden.cost.files import RESULTS, RESULTS_CSV, csv_files, results_fingerprint
from burden.cost.report.book import cost_report
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.problems import Findings, Problem
from burden.storage.folder import Published, publish
from burden.storage.manifest import STUDY, WARNINGS, fingerprint, sha256, stale_outputs
from burden.tables.files import InputFile


class Run(NamedTuple):
    results: Results
    cases: OneWay

    @property
    def warnings(self) -> list[Problem]:
        return [*self.results.warnings, *self.cases.warnings]


def run_files(files: Iterable[InputFile], sets: Sequence[str]) -> dict[str, Run]:
    """Each study under its file's stem. The mistakes of all are raised together."""
    findings = Findings()
    runs = {}
    for file in files:
        with findings.collecting():
            results = Results(load_study(file, sets))
            runs[file.path.stem] = Run(results, one_way(results.study))
    findings.raise_errors()
    return runs


def write_run(
    results: Results, cases: OneWay, folder: Path, formulas: bool = False, html: bool = False
) -> Published:
    document = results.study.document
    copies = snapshot(document)
    study = fingerprint(copies)
    stale = stale_outputs(folder, "sensitivity", study)
    cases = replace(cases, warnings=(*cases.warnings, *stale))  # for the workbook's Notes
    report = cost_report(results, cases)
    files = {"report.xlsx": book_bytes(report), **csv_files(results)}
    if formulas:
        from burden.live.workbook import model_workbook

        files["model.xlsx"] = model_workbook(results)
    if html:
        from burden.page.write import report_page

        files["report.html"] = report_page(results, report)
    record = {
        STUDY: study,
        RESULTS: results_fingerprint(results, sha256(files[RESULTS_CSV])),
        # `burden diff` repeats them, since the resolved assumptions do not show what was edited.
        WARNINGS: list(map(without_folders, results.warnings)),
    }
    paths = publish(folder, "run", files | copies, input_paths(document), record)
    paths.warnings += tuple(stale)
    return paths
