"""Laying quantities on a sheet: some dimensions run down the rows, and the rest across."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.assumptions.fields import DERIVED
from burden.book.contents import sentence_case
from burden.book.words import listed
from burden.dimensions import ALL
from burden.live.grid import CellValue, Grid, GridColumn
from burden.live.templates import ColumnFormula, FormulaArray, Templates
from burden.quantity import Axes, Label, Quantity
from burden.quantity.axes import aligned, shape

# Outermost first. What the model sums over comes last, so that a sum is one range.
DOWN = ("year", "cause", "place", "area", "entry", "study", "sex", "band", "age")
ACROSS = ("severity", "group", "cause")
HEADINGS = {
    "area": "Place or region",
    "entry": "Applies to",
    "band": "Prevalence band",
    "study": "Study",
}
TOTAL_LABELS = {"severity": "all severities", "group": "all causes", "cause": "all causes"}
NOT_A_NUMBER = "#NUM!"
MAX_DECIMALS = 10


class Block(NamedTuple):
    """A quantity with the heading of its columns."""

    quantity: Quantity
    name: str
    unit: str


def row_axes(quantity: Quantity, totals: bool = False) -> Axes:
    """Causes run across, to keep the rows of a stage together, except in the totals over places."""
    down = [dimension for dimension in DOWN if dimension in quantity.axes]
    if not totals:
        down = [dimension for dimension in down if dimension not in ACROSS]
    return {dimension: tuple(quantity.axes[dimension]) for dimension in down}


def column_axes(quantity: Quantity, rows: Axes) -> Axes:
    remaining = quantity.axes.keys() - rows
    return {dimension: quantity.axes[dimension] for dimension in ACROSS if dimension in remaining}


def label_columns(rows: Axes) -> list[GridColumn]:
    labels_by_row = itertools.product(*rows.values())
    labels_by_column = zip(*labels_by_row, strict=True)
    columns = []
    for dimension, labels in zip(rows, labels_by_column, strict=True):
        heading = HEADINGS.get(dimension, sentence_case(dimension))
        style = "0" if dimension == "year" else "text"
        columns.append(GridColumn(heading, "label", labels, style))
    return columns


def describe_rows(rows: Axes) -> str:
    """As in `by year, place and age`."""
    if not rows:
        return "for the whole study"
    headings = [HEADINGS.get(dimension, dimension).lower() for dimension in rows]
    return f"by {listed(headings)}"


def headings(block: Block, rows: Axes) -> list[str]:
    across = column_axes(block.quantity, rows)
    varying = [dimension for dimension, labels in across.items() if tuple(labels) != (ALL,)]
    unit = f" ({block.unit})" if block.unit else ""

    def heading(labels: Sequence[Label]) -> str:
        words = []
        for dimension, label in zip(across, labels, strict=True):
            if dimension in varying:
                words.append(TOTAL_LABELS[dimension] if label == ALL else str(label))
        if not words:
            return block.name + unit
        return f"{block.name}: {', '.join(words)}{unit}"

    return [heading(labels) for labels in itertools.product(*across.values())]


def by_column(array: NDArray[Any], quantity: Quantity, rows: Axes) -> NDArray[Any]:
    """An array shaped like the quantity's values, with a row for each of its columns."""
    across = column_axes(quantity, rows)
    columns_first = aligned(array, quantity.axes, [*across, *rows])
    return columns_first.reshape(math.prod(shape(across)), -1)


def references(
    grid: Grid, quantity: Quantity, rows: Axes, columns: Iterable[int], templates: Templates
) -> FormulaArray:
    """The quantity's cells, shaped like its values.

    It fills only the first rows if it lacks their outer dimension.
    """
    down = {dimension: labels for dimension, labels in rows.items() if dimension in quantity.axes}
    filled_rows = range(grid.first_row, grid.first_row + math.prod(shape(down)))
    cells = [templates.references(grid.prefix, column, filled_rows) for column in columns]
    axes = {**column_axes(quantity, rows), **down}
    return aligned(np.stack(cells).reshape(shape(axes)), axes, quantity.axes)


def figure_column(
    grid: Grid, heading: str, values: NDArray[Any], formulas: FormulaArray, templates: Templates
) -> GridColumn:
    column_formulas = []
    is_fixed = np.zeros(len(values), dtype=bool)
    for part, cells, rows in templates.in_column(formulas):
        if part.fixed is None:
            text = "=" + part.text.replace(grid.prefix, "")
            column_formulas.append(ColumnFormula(text, cells, rows))
        else:
            is_fixed[cells] = True
    shown: list[CellValue] = values.tolist()
    for cell in np.flatnonzero(~np.isfinite(values)):
        shown[cell] = DERIVED if is_fixed[cell] else NOT_A_NUMBER
    return GridColumn(heading, "figure", shown, decimals(values), column_formulas)


def decimals(values: NDArray[Any]) -> int:
    """Enough to show four digits of the column's median figure, and none if all are whole."""
    sizes = np.sort(np.abs(values[np.isfinite(values) & (values != 0)]))
    if (sizes == np.floor(sizes)).all():
        return 0
    median = sizes[len(sizes) // 2]
    needed = 3 - math.floor(math.log10(median))
    return min(max(needed, 0), MAX_DECIMALS)
