"""The files of `burden diff`, and of `burden run` with several studies."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from burden.assumptions.dump import input_paths
from burden.book.contents import Sheet
from burden.book.files import book_files
from burden.comparison.compare import Diff
from burden.comparison.readers.reader import LoadedRun
from burden.comparison.report.book import diff_book
from burden.comparison.report.side_by_side import ComparisonRow, comparison_book, comparison_rows
from burden.cost.results import Results
from burden.storage.folder import Published, publish
from burden.tables.write import CsvTable, csv_bytes, table_files


class Intervals(NamedTuple):
    """What `--draws` adds."""

    sheet: Sheet
    table: CsvTable


def write_diff(
    diff: Diff,
    before: LoadedRun,
    after: LoadedRun,
    folder: Path,
    intervals: Intervals | None,
    html: bool = False,
) -> Published:
    extra_sheets = [intervals.sheet] if intervals else []
    book = diff_book(diff, before.tables(before), after.tables(before), extra_sheets)
    tables = diff.tables()
    if intervals:
        tables["intervals"] = intervals.table
    files = book_files("diff", book, html) | table_files(tables)
    inputs: list[Path] = []
    for side in (diff.before, diff.after):
        if side.document:
            inputs.extend(input_paths(side.document))
    return publish(folder, "diff", files, inputs)


def write_comparison(runs: Mapping[str, Results], folder: Path, html: bool = False) -> Published:
    files = {
        **book_files("comparison", comparison_book(runs), html),
        "comparison.csv": csv_bytes(ComparisonRow._fields, comparison_rows(runs)),
    }
    inputs: list[Path] = []
    for results in runs.values():
        inputs.extend(input_paths(results.study.document))
    return publish(folder, "comparison", files, inputs)
