"""`burden.explain`."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from burden.api.arguments import optional_text, text_of, warn, whole_number
from burden.api.cost import StudyLike, results_of
from burden.api.output import Output, frame_of
from burden.assumptions.dump import input_paths
from burden.book.contents import Book, Column, Row, Sheet
from burden.book.summary import Summary
from burden.cost.explain import Step, explanation, find_figure, steps_table
from burden.cost.study import Study
from burden.dimensions import ALL
from burden.problems import refuse
from burden.storage.folder import Published, publish
from burden.tables.write import CsvTable, table_files

if TYPE_CHECKING:
    import pandas as pd

FIGURES = ("level", "value", "lowest", "highest")


class Explanation(Output):
    """The steps behind one figure. Printed, it is the tree that `burden explain` shows."""

    def __init__(self, figure: Step, study: Study, depth: int | None) -> None:
        self._figure = figure
        self._study = study
        self._depth = depth

    @property
    def value(self) -> float:
        return float(self._figure.values.item())

    @property
    def steps(self) -> pd.DataFrame:
        """A row for each step and each input, in the order of the tree."""
        return frame_of(self._table())

    def __str__(self) -> str:
        return "\n".join(explanation(self._figure, self._study, self._depth))

    def _table(self) -> CsvTable:
        return steps_table(self._figure, self._study.tables, self._depth)

    def _heading(self) -> str:
        return f"Explanation of {self._figure.quantity.name}"

    def _summary(self) -> Summary:
        return Summary([], [str(self)])

    def _repr_html_(self) -> str:
        return f"<pre>{escape(str(self))}</pre>"

    def _write(self, folder: Path, html: bool) -> Published:
        files = {"explanation.txt": f"{self}\n".encode(), **table_files({"steps": self._table()})}
        if html:
            from burden.book.html.write import book_page

            files["explanation.html"] = book_page(Book(self._heading(), [], [self._sheet()]))
        return publish(folder, "explain", files, input_paths(self._study.document))

    def _sheet(self) -> Sheet:
        table = self._table()
        columns = []
        for name in table.header:
            columns.append(Column(name.capitalize(), "general" if name in FIGURES else "text"))
        rows: list[Any] = list(table.rows)
        note = "A step that has several values gives only the lowest and the highest."
        return Sheet("Steps", "Each step and input", [note], columns, list(map(Row, rows)))


def explain(
    study: StudyLike,
    measure: str,
    place: str | None = None,
    year: int | None = None,
    cause: str | None = None,
    depth: int | None = None,
) -> Explanation:
    """The steps behind a result, down to each assumption's source and the line that set it.

    By default it is the result for all places and causes, in the study's first year.
    """
    if depth is not None and whole_number(depth, "depth") < 0:
        raise refuse("--depth", f"expected 0 or more, found {depth}.")
    results = results_of(study)
    figure = find_figure(
        results,
        text_of(measure, "measure"),
        optional_text(place, "place"),
        optional_text(year, "year"),
        optional_text(cause, "cause") or ALL,
    )
    warn(results.warnings)
    return Explanation(figure, results.study, depth)
