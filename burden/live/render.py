"""A grid on its worksheet, with its input cells marked and validated.

Its cells are added to a copy of the file that XlsxWriter wrote, which would compress them slowly.
"""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice, zip_longest
from typing import Any

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from burden.book.contents import Column, Sheet
from burden.book.xlsx import bulk
from burden.book.xlsx.bulk import BulkWorksheet
from burden.book.xlsx.measure import PADDING, column_widths, heading_height, text_height
from burden.book.xlsx.sheets import add_table, set_up_page, set_widths
from burden.book.xlsx.styles import Styles
from burden.book.xlsx.text import cell_text
from burden.live.grid import NOTE_WIDTH, Grid, GridColumn, ValidationRule

END_OF_ROWS = b"</sheetData>"
CELLS_AT_A_TIME = 100_000
COMPRESSION_LEVEL = 1  # several times as fast as the usual 6


class SheetBody:
    """The rows of a grid whose worksheet has all the rest."""

    def __init__(
        self,
        worksheet: bulk.BulkWorksheet,
        grid: Grid,
        formats: Sequence[Any],
        heights: Mapping[int, float],
    ) -> None:
        self.path = f"xl/worksheets/sheet{worksheet.index + 1}.xml"
        self.grid = grid
        self._worksheet = worksheet
        self._heights = heights
        self._styles = list(map(bulk.style_xml, formats))
        for column in grid.columns:
            for text in dict.fromkeys(column.plain_values()):
                if isinstance(text, str):
                    worksheet.share_text(text, cell_text(text))
        worksheet.dim_rowmax = grid.last_row

    def rows(self) -> Iterator[str]:
        grid = self.grid
        columns = map(_bulk_column, grid.columns, self._styles)
        heights = [self._heights.get(row, 0) for row in range(grid.first_row, grid.last_row + 1)]
        return self._worksheet.rows_xml(grid.first_row, columns, heights)


def _bulk_column(column: GridColumn, style: str) -> bulk.BulkColumn:
    formulas = column.formula_texts(bulk.formula_xml, bulk.NO_FORMULA) if column.formulas else ()
    return bulk.BulkColumn(column.values, [style] * len(column.values), formulas)


def with_bodies(workbook: io.BytesIO, bodies: Sequence[SheetBody]) -> bytes:
    """One sheet is compressed, on a second core, while the next is made."""
    by_path = {body.path: body for body in bodies}
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(workbook) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=COMPRESSION_LEVEL) as copy,
        ThreadPoolExecutor(max_workers=1) as compressor,
    ):
        jobs = []
        for path in source.namelist():
            chunks = [source.read(path)]
            if path in by_path:
                chunks = list(_sheet_xml(chunks[0], by_path[path]))
            jobs.append(compressor.submit(_add_file, copy, path, chunks))
        for job in jobs:
            job.result()
    return stream.getvalue()


def _add_file(archive: zipfile.ZipFile, path: str, chunks: Iterable[bytes]) -> None:
    """Unlike `writestr`, this gives the file a fixed date."""
    with archive.open(path, "w") as file:
        file.writelines(chunks)


def _sheet_xml(sheet: bytes, body: SheetBody) -> Iterator[bytes]:
    before, after = sheet.split(END_OF_ROWS)
    yield before
    rows = body.rows()
    width = len(body.grid.columns)
    while batch := list(islice(rows, CELLS_AT_A_TIME // width)):
        yield "".join(batch).encode()
    yield END_OF_ROWS + after


INPUT = {
    "bg_color": "#FFF9DB",
    "font_color": "#0B3C9E",
    "border": 1,
    "border_color": "#8A8A8A",
    "locked": False,
}
CHANGED = {"bold": True, "bg_color": "#FFD199"}
FAULT = {"bold": True, "font_color": "#9C0006"}
WIDEST_SCREEN = 130  # characters. A wider sheet keeps its labels in view.
VERDICT_WIDTH = 52
SOURCE_WIDTH = 50


def render_grid(worksheet: Any, styles: Styles, grid: Grid) -> SheetBody | None:
    """Gives the rows under the headings, if they are still to be added to the file."""
    widths = _column_widths(grid)
    worksheet.write_string(0, 0, cell_text(grid.title), styles.title())
    worksheet.set_row(0, 24)
    for row, note in enumerate(grid.notes, 1):
        worksheet.write_string(row, 0, cell_text(note), styles.get(valign="top"))
    _add_table(worksheet, styles, grid, widths)
    set_widths(worksheet, widths)

    formats = [_cell_format(styles, column) for column in grid.columns]
    heights = _row_heights(grid, widths)
    if isinstance(worksheet, BulkWorksheet):
        body = SheetBody(worksheet, grid, formats, heights)
    else:
        body = None
        _write_cells(worksheet, grid, formats, heights)
    _validate_inputs(worksheet, grid)
    _highlight_changes(worksheet, styles, grid)
    _highlight_faults(worksheet, styles, grid)
    _set_up_view(worksheet, grid, sum(widths))
    return body


def _cell_format(styles: Styles, column: GridColumn) -> Any:
    properties = INPUT if column.role == "input" else {}
    return styles.cell(column.style, False, _wraps(column), **properties)


def _column_widths(grid: Grid) -> list[float]:
    """A figure is given room to grow tenfold, and the sheet is as wide as its notes."""
    columns = [Column(column.heading, column.style) for column in grid.columns]
    padded_title = grid.title.ljust(int(NOTE_WIDTH / 1.3))
    sheet = Sheet(grid.name, padded_title, (), columns, ())
    widest_rows = list(zip_longest(*map(_widest_values, grid.columns)))
    widths = column_widths(sheet, widest_rows)
    for index, column in enumerate(grid.columns):
        if column.style != "text":
            if column.role in ("figure", "input"):
                widths[index] += 2
        elif column.role in ("figure", "text"):
            widths[index] = _text_width(column, widths[index])
    return widths


def _widest_values(column: GridColumn) -> list[object]:
    """The cells that decide a column's width: every text, and the least and greatest numbers."""
    numbers = [value for value in column.values if type(value) is not str]
    widest: list[object] = []
    if len(numbers) < len(column.values):
        widest += set(column.values).difference(numbers)
    if numbers:
        widest += [min(numbers), max(numbers)]
    return widest


def _text_width(column: GridColumn, fitted_width: float) -> float:
    if column.formulas:
        return VERDICT_WIDTH
    words = " ".join(map(str, column.values)).split()
    longest_word = max(map(len, words), default=0)
    return min(fitted_width, max(SOURCE_WIDTH, longest_word + PADDING))


def _add_table(worksheet: Any, styles: Styles, grid: Grid, widths: Sequence[float]) -> None:
    """It has no filter buttons, since they invite sorting."""
    columns = [Column(column.heading, column.style) for column in grid.columns]
    name = f"Model_{worksheet.index + 1}"
    add_table(worksheet, styles, name, columns, grid.heading_row, grid.length)
    worksheet.set_row(grid.heading_row - 1, 22)
    worksheet.set_row(grid.heading_row, heading_height(columns, widths))


def _wraps(column: GridColumn) -> bool:
    return column.role == "text" and column.style == "text"


def _row_heights(grid: Grid, widths: Sequence[float]) -> dict[int, float]:
    heights: dict[int, float] = {}
    for column, width in zip(grid.columns, widths, strict=True):
        if not _wraps(column):
            continue
        for row, text in enumerate(map(str, column.values), grid.first_row):
            if len(text) > width - PADDING:
                heights[row] = max(heights.get(row, 0), text_height(text, width))
    return heights


def _write_cells(
    worksheet: Any, grid: Grid, formats: Sequence[Any], heights: dict[int, float]
) -> None:
    for index, (column, cell_format) in enumerate(zip(grid.columns, formats, strict=True)):
        cells = zip(column.values, column.formula_texts(), strict=True)
        for row, (value, formula) in enumerate(cells, grid.first_row):
            if formula:
                worksheet.write_formula(row, index, formula, cell_format, value)
            elif isinstance(value, str):
                worksheet.write_string(row, index, cell_text(value), cell_format)
            else:
                worksheet.write_number(row, index, value, cell_format)
    for row, height in heights.items():
        worksheet.set_row(row, height)


def _validate_inputs(worksheet: Any, grid: Grid) -> None:
    for index in grid.indices_of("input"):
        rules = grid.columns[index].rules
        for row, rule in enumerate(rules, grid.first_row):
            last_row = row if len(rules) > 1 else grid.last_row
            options = _validation_options(rule, xl_rowcol_to_cell(row, index))
            worksheet.data_validation(row, index, last_row, index, options)


def _validation_options(rule: ValidationRule, cell: str) -> dict[str, Any]:
    common = {
        "ignore_blank": False,
        "error_title": "Not allowed",
        "error_message": f"Enter {rule.description}.",
    }
    if rule.limits is None:
        return {"validate": "list", "source": list(rule.words), **common}
    low, high = rule.limits
    if rule.words:
        is_within_limits = f"AND({cell}>={low:G},{cell}<={high:G})"
        test = f'=IF(ISNUMBER({cell}),{is_within_limits},{cell}="{rule.words[0]}")'
        return {"validate": "custom", "value": test, **common}
    return {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": high, **common}


def _highlight_changes(worksheet: Any, styles: Styles, grid: Grid) -> None:
    inputs = grid.indices_of("input")
    if not inputs:
        return
    first_input = xl_rowcol_to_cell(grid.first_row, inputs[0])
    first_original = xl_rowcol_to_cell(grid.first_row, grid.indices_of("original")[0])
    options = {
        "type": "formula",
        "criteria": f"={first_input}<>{first_original}",
        "format": styles.workbook.add_format(CHANGED),
    }
    worksheet.conditional_format(grid.first_row, inputs[0], grid.last_row, inputs[-1], options)


def _highlight_faults(worksheet: Any, styles: Styles, grid: Grid) -> None:
    index = grid.last_column
    has_verdicts = grid.columns[index].formulas and grid.columns[index].style == "text"
    if not has_verdicts:
        return
    options = {
        "type": "formula",
        "criteria": f'=LEFT({xl_rowcol_to_cell(grid.first_row, index)},5)="FAULT"',
        "format": styles.workbook.add_format(FAULT),
    }
    worksheet.conditional_format(grid.first_row, index, grid.last_row, index, options)


def _set_up_view(worksheet: Any, grid: Grid, width: float) -> None:
    label_count = next(index for index, column in enumerate(grid.columns) if column.role != "label")
    figures = xl_range(grid.first_row, label_count, grid.last_row, grid.last_column)
    worksheet.ignore_errors({"formula_range": figures})
    frozen_columns = label_count if width > WIDEST_SCREEN else 0
    worksheet.freeze_panes(grid.first_row, frozen_columns)
    set_up_page(worksheet, width)
