"""One table of the study layout: figures down the labels of a split, with a chart of them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from burden.book.contents import Chart, Column, Ref, Row, Series, Sheet, Value, number_in
from burden.book.units import MILLION, decimals_for
from burden.cost.measures import Measure
from burden.quantity import Label, Quantity, where

UNNUMBERED = "Table 0"  # until `numbered` gives it its place
MAX_BARS = 40
MAX_DECIMALS = 9


@dataclass(frozen=True)
class Split:
    """One way to divide the results, as by cause."""

    dimension: str
    heading: str
    names: Mapping[Label, str]  # of the parts
    total: tuple[Label, str] | None  # its label and name, where the parts add up
    amount: Callable[[Measure], Quantity]  # of a measure, for the parts and their total
    notes: Sequence[str] = ()

    @property
    def divides(self) -> bool:
        return len(self.names) > 1

    @property
    def with_total(self) -> dict[Label, str]:
        return dict([*self.names.items(), *filter(None, [self.total])])


class Digits(NamedTuple):
    """A column has the decimals that give its smallest figure two digits, within these limits."""

    most: int  # of its largest figure
    least_decimals: int = 0


COUNT = Digits(3)
MONEY = Digits(5)
RATIO = Digits(5)
SHARE = Digits(4, least_decimals=1)


class Figures(NamedTuple):
    """A column's heading and what is in it."""

    heading: str
    quantity: Quantity
    digits: Digits
    unit: str = ""  # columns of one unit have the same decimals


def percent(part: Quantity, whole: Quantity) -> Quantity:
    return where(whole, part / whole * 100, 0)


def cell(quantity: Quantity, at: Mapping[str, Label]) -> Value:
    """A ratio with no denominator is not available."""
    ref = Ref(quantity, at)
    return ref if math.isfinite(ref.value) else math.nan


def decimals_of(cells: Sequence[Value], digits: Digits) -> int:
    values = np.array([number_in(each) or 0 for each in cells])
    largest = np.nan_to_num(abs(values)).max(keepdims=True)
    wanted = max(decimals_for(values, 2, MAX_DECIMALS), decimals_for(largest, 3, MAX_DECIMALS))
    allowed = decimals_for(largest, digits.most, MAX_DECIMALS)
    return max(min(wanted, allowed), digits.least_decimals)


def table(
    key: str, title: str, notes: Sequence[str], columns: Sequence[Column], rows: Sequence[Row]
) -> Iterator[Sheet]:
    """A column with no figure is left out, and so is a table with only one."""
    kept = [
        index
        for index, column in enumerate(columns)
        if column.style == "text" or any(isinstance(row.cells[index], Ref) for row in rows)
    ]
    rows = [row._replace(cells=[row.cells[index] for index in kept]) for row in rows]
    if sum(isinstance(each, Ref) for row in rows for each in row.cells) > 1:
        columns = [columns[index] for index in kept]
        yield Sheet(UNNUMBERED, f"{UNNUMBERED}: {title}", notes, columns, rows, key=key)


def split_table(
    key: str, title: str, notes: Sequence[str], split: Split, figures: Sequence[Figures]
) -> Iterator[Sheet]:
    """A row for each part, and one for their total."""
    labels = split.with_total
    by_column = [[cell(each.quantity, {split.dimension: at}) for at in labels] for each in figures]
    by_unit: dict[str, list[Value]] = {}
    for each, cells in zip(figures, by_column, strict=True):
        by_unit.setdefault(each.unit or each.heading, []).extend(cells)
    columns = [Column(split.heading)]
    for heading, _, digits, unit in figures:
        columns.append(Column(heading, decimals_of(by_unit[unit or heading], digits)))
    rows = []
    for label, *cells in zip(labels, *by_column, strict=True):
        rows.append(Row([labels[label], *cells], str(label), bold=label not in split.names))
    return table(key, title, [*notes, *split.notes], columns, rows)


def _axis_style(largest: float) -> int | str:
    """Long numbers would run into each other."""
    if largest >= 10 * MILLION:
        return '#,##0,,"m"'
    return 0 if largest >= 10 else "general"


def charts_of(
    sheet: Sheet, title: str, value_title: str, headings: Sequence[str], stacked: bool = False
) -> list[Chart]:
    """Bars of some columns, for the rows above the first total, unless those are too many."""
    count = next((index for index, row in enumerate(sheet.rows) if row.bold), len(sheet.rows))
    indices = [index for index, column in enumerate(sheet.columns) if column.heading in headings]
    if not 1 < count <= MAX_BARS or not indices:
        return []

    def size(row: Row) -> float:
        return sum(number_in(row.cells[index]) or 0 for index in indices)

    smallest = min(number_in(row.cells[index]) or 0 for row in sheet.rows for index in indices)
    largest = max(sheet.rows[:count], key=size)
    alt_text = (
        f"Bar chart. {title}. The largest is '{largest.cells[0]}'. "
        "The table on this sheet has every figure."
    )
    category_title = sheet.columns[0].heading
    chart = Chart(
        "column" if category_title == "Year" else "bar",
        title,
        alt_text,
        [Series(index) for index in indices],
        category_title,
        value_title,
        rows=range(count),
        layout="stacked" if stacked and len(indices) > 1 else "clustered",
        value_range=(0 if smallest >= 0 else None, None),
        value_style=_axis_style(size(largest)),
        beside=True,
    )
    return [chart]
