"""The cells under the grids' headings, added to a copy of the file that XlsxWriter wrote.

They are nearly all of a live workbook, and XlsxWriter would be slow to compress them.
"""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

from burden.book.xlsx import bulk
from burden.book.xlsx.text import cell_text
from burden.live.grid import Grid, GridColumn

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
