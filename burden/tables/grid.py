"""A block of regular CSV lines, whose columns are read without handling each row."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Cells = NDArray[np.object_]
LONG_LINE = 5_000  # so that only the plain reader meets the limits on a cell and a row


@dataclass(frozen=True, eq=False)
class CellGrid:
    text: str
    cells: Cells  # by row and column, untrimmed, and without the quotation marks round them
    first_number: int

    @property
    def width(self) -> int:
        return int(self.cells.shape[1])

    def __len__(self) -> int:
        return len(self.cells)

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: int) -> tuple[int, list[str]]:
        """A row's number and trimmed cells."""
        return self.first_number + index, list(map(str.strip, self.cells[index].tolist()))

    def column(self, column: int, rows: Indices | slice) -> Cells:
        return self.cells[rows, column]

    def may_hold(self, cell: str) -> bool:
        before_any_quote = cell.partition('"')[0]
        return before_any_quote in self.text


def as_grid(
    text: str, delimiter: str, first_number: int, with_pandas: bool = False
) -> CellGrid | None:
    """None unless each line is one row, none is blank, and all have as many cells, two or more."""
    width = _regular_width(text, delimiter)
    if width is None:
        return None
    if with_pandas:
        cells = _read_with_pandas(text, delimiter, width)
    else:
        cells = np.array(_split(text, delimiter), object).reshape(-1, width)
    grid = CellGrid(text, cells, first_number)
    blanks = [cell for cell in set(cells[:, 0].tolist()) if not cell.strip()]
    for blank in blanks:
        if not all(any(grid[row][1]) for row in np.flatnonzero(cells[:, 0] == blank).tolist()):
            return None
    return grid


def _regular_width(text: str, delimiter: str) -> int | None:
    """The cells in every line, if each quotation mark is part of a whole quoted cell."""
    starts = range(0, len(text), LONG_LINE)
    if not text.endswith("\n") or any(text.find("\n", at, at + LONG_LINE) < 0 for at in starts):
        return None
    ends = delimiter + "\n"
    if '"' in text:
        quoted_cell = rf'"(?<![^{ends}]")[^"\n]*(?:""[^"\n]*)*"(?=[{ends}])'
        text = re.sub(quoted_cell, "", text)
        if '"' in text:
            return None
    other_bytes = bytes(code for code in range(256) if chr(code) not in ends)
    cell_ends = text.encode().translate(None, other_bytes)
    width = cell_ends.index(b"\n") + 1
    is_regular = width > 1 and cell_ends == cell_ends[:width] * (len(cell_ends) // width)
    return width if is_regular else None


def _split(text: str, delimiter: str) -> list[str]:
    line = text[:-1].replace("\n", delimiter)
    return next(csv.reader([line], delimiter=delimiter)) if '"' in line else line.split(delimiter)


def _read_with_pandas(text: str, delimiter: str, width: int) -> Cells:
    """Its C reader makes one string of a label that many rows repeat."""
    import pandas as pd

    frame = pd.read_csv(
        io.BytesIO(text.encode()),
        sep=delimiter,
        header=None,
        names=range(width),
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        low_memory=False,
    )
    cells: Cells = frame.to_numpy()
    return cells
