"""Sheets as the text that a page shows, and their charts as the data that `charts.js` draws."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from burden.book.contents import (
    NOT_APPLICABLE,
    NOT_AVAILABLE,
    Chart,
    Link,
    Ref,
    Row,
    Series,
    Sheet,
    Value,
    number_in,
)
from burden.book.text import number_text

LONG_FROM = 40  # rows. A long table starts folded
SHORTHAND = {NOT_APPLICABLE: "not applicable", NOT_AVAILABLE: "not available"}


class TextRow(NamedTuple):
    heading: str
    cells: list[str]
    bold: bool


@dataclass(frozen=True)
class HtmlTable:
    anchor: str
    title: str
    notes: list[str]
    headings: list[str]
    text_columns: list[int]  # counted from 1, as CSS does
    rows: list[TextRow]
    charts: list[dict[str, Any]]

    @property
    def is_long(self) -> bool:
        return len(self.rows) >= LONG_FROM


def reworded(table: HtmlTable, reword: Callable[[str], str]) -> HtmlTable:
    """The table with its notes, headings and text in other words, except in a column of keys."""
    columns = [number - 1 for number in table.text_columns if table.headings[number - 1] != "Key"]
    rows = []
    for row in table.rows:
        texts = [row.heading, *row.cells]
        for column in columns:
            texts[column] = reword(texts[column])
        rows.append(TextRow(texts[0], texts[1:], row.bold))
    notes, headings = (list(map(reword, texts)) for texts in (table.notes, table.headings))
    return replace(table, notes=notes, headings=headings, rows=rows)


def tables_of(sheets: Sequence[Sheet]) -> list[HtmlTable]:
    return [_table(sheet, f"table-{number}") for number, sheet in enumerate(sheets, 1)]


def _table(sheet: Sheet, anchor: str) -> HtmlTable:
    rows = [_text_row(sheet, row) for row in sheet.rows]
    notes = list(sheet.notes)
    for mark, meaning in SHORTHAND.items():
        is_explained = any(mark in note for note in notes)
        if not is_explained and any(mark in row.cells for row in rows):
            notes.append(f"{mark} means {meaning}.")
    columns = enumerate(sheet.columns, 1)
    return HtmlTable(
        anchor,
        sheet.title,
        notes,
        [column.heading for column in sheet.columns],
        [number for number, column in columns if column.style == "text"],
        rows,
        [chart_data(chart, sheet) for chart in sheet.charts],
    )


def _text_row(sheet: Sheet, row: Row) -> TextRow:
    styles = map(row.style_in, sheet.columns)
    heading, *cells = map(_cell_text, row.cells, styles)
    return TextRow(heading, cells, row.bold)


def _cell_text(cell: Value, style: int | str) -> str:
    if isinstance(cell, str):
        return cell
    if cell is None:
        return NOT_APPLICABLE
    if isinstance(cell, Link):
        return cell.sheet
    value = cell.value if isinstance(cell, Ref) else cell
    return number_text(value, style) if math.isfinite(value) else NOT_AVAILABLE


def chart_data(chart: Chart, sheet: Sheet) -> dict[str, Any]:
    rows = [sheet.rows[index] for index in chart.rows or range(len(sheet.rows))]
    categories: list[object] = []
    for row in rows:
        cell = row.cells[chart.category_column]
        categories.append(_figure(cell) if chart.kind == "scatter" else _category(cell))
    style = chart.value_style
    if style is None:
        style = sheet.columns[chart.series[-1].column].style
    return {
        "kind": chart.kind,
        "layout": chart.layout,
        "title": chart.title,
        "description": chart.alt_text.replace("on this sheet", "below"),
        "categories": categories,
        "series": [_series_data(series, sheet, rows) for series in chart.series],
        "categoryTitle": chart.category_title,
        "valueTitle": chart.value_title,
        "valueRange": chart.value_range,
        "categoryRange": chart.category_range,
        "isPercentage": "%" in str(style),
    }


def _series_data(series: Series, sheet: Sheet, rows: Sequence[Row]) -> dict[str, Any]:
    def figures(index: int) -> list[float | None]:
        return [_figure(row.cells[index]) for row in rows]

    column = sheet.columns[series.column]
    values = figures(series.column)
    data: dict[str, Any] = {
        "name": column.heading,
        "look": series.look,
        "colour": series.colour,
        "values": values,
    }
    if series.labelled:
        style = series.label_style or column.style
        data["labels"] = [_label(value, style) for value in values]
    if series.label_column is not None:
        data["labels"] = [_category(row.cells[series.label_column]) for row in rows]
    if series.error_columns:
        data["below"], data["above"] = map(figures, series.error_columns)
    return data


def _figure(cell: Value) -> float | None:
    value = number_in(cell)
    return float(value) if value is not None and math.isfinite(value) else None


def _category(cell: Value) -> str:
    figure = _figure(cell)
    if figure is not None:
        return number_text(figure, "general")
    return cell if isinstance(cell, str) else ""


def _label(value: float | None, style: int | str) -> str:
    """An Excel format that ends in `;;` shows positive numbers alone, perhaps after a minus."""
    if value is None or (str(style).endswith(";;") and value <= 0):
        return ""
    if str(style).startswith("-"):
        return number_text(-value, style)
    return number_text(value, style)
