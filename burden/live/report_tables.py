"""The report's tables, with a formula in place of each figure that an input can move."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from burden.book.contents import NOT_APPLICABLE, NOT_AVAILABLE, Link, Ref, Sheet, Value
from burden.book.xlsx import bulk
from burden.book.xlsx.sheets import write_sheet
from burden.book.xlsx.styles import Styles
from burden.book.xlsx.text import table_headings
from burden.live.formulas import Formulas
from burden.live.grid import CellValue
from burden.live.record import SheetRecord


def write_report_table(
    workbook: Any, styles: Styles, sheet: Sheet, formulas: Formulas
) -> SheetRecord:
    texts = {}  # of the formulas, by the id of the cell
    rows = []
    columns: list[list[CellValue]] = [[] for _ in sheet.columns]
    for row in sheet.rows:
        cells: list[Value] = []
        for cell, column in zip(row.cells, columns, strict=True):
            content = _cell_content(cell, formulas)
            column.append(content)
            if not isinstance(cell, Ref):
                cells.append(cell)
            elif isinstance(content, str) and content.startswith("="):
                texts[id(cell)] = content
                cells.append(cell)
            else:
                cells.append(content)
        rows.append(row._replace(cells=cells))

    live_sheet = replace(sheet, rows=rows, notes=_live_notes(sheet.notes))
    has_links = any(type(cell) is Link for row in rows for cell in row.cells)
    if bulk.IS_AVAILABLE and not has_links:
        worksheet = workbook.add_worksheet(sheet.name, bulk.BulkWorksheet)
        for index in range(len(columns)):
            in_column = (texts.get(id(row.cells[index])) for row in rows)
            worksheet.formulas[index] = list(map(bulk.formula_xml, in_column))
    else:
        worksheet = workbook.add_worksheet(sheet.name)
    placed = write_sheet(worksheet, styles, live_sheet, lambda ref: texts[id(ref)])
    headings = table_headings(column.heading for column in sheet.columns)
    return SheetRecord(sheet.name, sheet.title, placed.heading_row, headings, [0], columns)


def _cell_content(cell: Value, formulas: Formulas) -> CellValue:
    """A formula, a text or a number. A figure that no input moves is a plain number."""
    if isinstance(cell, Ref):
        part = formulas.at(cell)
        if part.fixed is None:
            return "=" + part.text
        return _cell_content(cell.value, formulas)
    if isinstance(cell, Link):
        return cell.sheet
    if cell is None:
        return NOT_APPLICABLE
    if isinstance(cell, str | float | int) and cell == cell:  # not NaN
        return cell
    return NOT_AVAILABLE


def _live_notes(notes: Sequence[str]) -> list[str]:
    """A caveat about the switches would stay on the sheet after a reader had changed them."""
    return [
        note.replace("This run uses", "As it was written, this workbook uses") for note in notes
    ]
