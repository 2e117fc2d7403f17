"""What a workbook is made of."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from burden.quantity import Label, Quantity

# The UK Analysis Function's shorthand, so that no cell is left empty.
NOT_APPLICABLE = "[z]"
NOT_AVAILABLE = "[x]"
NUMBERED = re.compile(r"(Table|Figure) ")  # the start of a sheet's name


class Ref(NamedTuple):
    """A figure that remembers its formula, which the live workbook writes in its place."""

    quantity: Quantity
    at: Mapping[str, Label]
    known: float | None = None  # the value, where a whole column's were looked up together

    @property
    def value(self) -> float:
        return self.quantity.at(**self.at) if self.known is None else self.known


class Link(NamedTuple):
    """The name of another sheet."""

    sheet: str


Value = str | float | Ref | Link | None  # None is shown as NOT_APPLICABLE, and NaN as NOT_AVAILABLE


@dataclass(frozen=True)
class Column:
    """`style` is a number of decimals, `text`, `general` (as typed), or an Excel number format."""

    heading: str
    style: int | str = "text"
    key: str = ""  # its name in the published CSV


class Row(NamedTuple):
    cells: Sequence[Value]
    key: str = ""
    bold: bool = False
    style: int | str | None = None  # for the row's numbers, in place of each column's

    def style_in(self, column: Column) -> int | str:
        if self.style is None or column.style == "text":
            return column.style
        return self.style


@dataclass(frozen=True)
class Series:
    """One of the sheet's columns, by index.

    `gap` is an invisible bar that others are stacked on.
    """

    column: int
    look: Literal["solid", "gap", "line", "markers"] = "solid"
    error_columns: tuple[int, int] | None = None  # distances below and above
    labelled: bool = False
    label_style: str | None = None  # an Excel number format, in place of the column's
    colour: int | None = None  # another series' number, to share its colour
    label_column: int | None = None  # whose text names each point


@dataclass(frozen=True)
class Chart:
    """A native chart of some of the sheet's own rows.

    It is drawn beside a long table and under any other, unless it asks to be `beside` and the
    table leaves it room.
    """

    kind: Literal["column", "bar", "line", "scatter"]
    title: str
    alt_text: str
    series: Sequence[Series]
    category_title: str
    value_title: str
    category_column: int = 0
    rows: range | None = None
    layout: Literal["clustered", "stacked", "overlapping", "touching"] = "clustered"
    value_range: tuple[float | None, float | None] = (None, None)
    category_range: tuple[float | None, float | None] = (None, None)  # of a scatter chart
    value_style: int | str | None = None  # of the value axis, in place of the last series' column's
    beside: bool = False


@dataclass(frozen=True)
class Sheet:
    """One table. `notes` give its units, source and caveats."""

    name: str
    title: str
    notes: Sequence[str]
    columns: Sequence[Column]
    rows: Sequence[Row]
    charts: Sequence[Chart] = ()
    key: str = ""  # the same in every study, where its number is not

    @property
    def identity(self) -> str:
        return self.key or self.name

    @property
    def bare_title(self) -> str:
        """The title without its number."""
        return self.title.removeprefix(f"{self.name}: ")

    def with_scope(self, scope: str) -> "Sheet":
        """With titles that end in what the results cover, as in `attributable to smoking`."""
        if not scope:
            return self
        charts = []
        for chart in self.charts:
            title = f"{chart.title}, {scope}"
            alt_text = chart.alt_text.replace(chart.title, title)
            charts.append(replace(chart, title=title, alt_text=alt_text))
        return replace(self, title=f"{self.title}, {scope}", charts=charts)

    def figures(self) -> Iterator[tuple[tuple[str, str, str], float]]:
        """Each number under its table's number, row key and column key."""
        number = self.name.removeprefix("Table ")
        for row in self.rows:
            for column, cell in zip(self.columns, row.cells, strict=True):
                if row.key and column.key and (value := number_in(cell)) is not None:
                    yield (number, row.key, column.key), value


@dataclass(frozen=True)
class Book:
    """The contents sheet is made from these."""

    title: str
    notes: Sequence[str]
    sheets: Sequence[Sheet]


def text_sheet(
    name: str,
    title: str,
    notes: Sequence[str],
    headings: Sequence[str],
    rows: Sequence[Sequence[Value]],
) -> Sheet:
    columns = [Column(heading) for heading in headings]
    return Sheet(name, title, notes, columns, [Row(cells) for cells in rows])


def number_in(cell: Value) -> float | None:
    """None for a cell that holds no number."""
    if isinstance(cell, Ref):
        return cell.value
    return cell if isinstance(cell, float | int) else None


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]
