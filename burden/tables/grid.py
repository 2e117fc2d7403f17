"""A block of regular CSV lines, whose columns are read without handling each row."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.intp]
Cells = NDArray[np.object_]
LONG_LINE = 5_000  # so that only the plain reader meets the limits on a cell and a row


@dataclass(frozen=True, eq=False)
class CellGrid:
    text: str
    columns: Sequence[Cells]  # untrimmed, and without the quotation marks round the cells
    first_number: int

    @property
    def width(self) -> int:
        return len(self.columns)

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        trimmed = (map(str.strip, column.tolist()) for column in self.columns)
        return enumerate(map(list, zip(*trimmed, strict=True)), self.first_number)

    def __getitem__(self, index: int) -> tuple[int, list[str]]:
        """A row's number and trimmed cells."""
        return self.first_number + index, [column[index].strip() for column in self.columns]

    def column(self, column: int, rows: Indices | slice) -> Cells:
        return self.columns[column][rows]

    def may_hold(self, cell: str) -> bool:
        before_any_quote = cell.partition('"')[0]
        return before_any_quote in self.text


def as_grid(
    text: str, delimiter: str, first_number: int, with_pandas: bool = False
) -> CellGrid | None:
    """None unless each line is one row, none is blank, and all have as many cells, two or more."""
    content = text.encode()
    width = _regular_width(content, delimiter)
    if width is None:
        return None
    if with_pandas:
        columns = _read_with_pandas(content, delimiter, width)
    else:
        columns = list(np.array(_split(text, delimiter), object).reshape(-1, width).T)
    grid = CellGrid(text, columns, first_number)
    blanks = [cell for cell in set(columns[0].tolist()) if not cell.strip()]
    for blank in blanks:
        if not all(any(grid[row][1]) for row in np.flatnonzero(columns[0] == blank).tolist()):
            return None
    return grid


def _regular_width(content: bytes, delimiter: str) -> int | None:
    """The cells in every line, if each quotation mark is part of a whole quoted cell."""
    starts = range(0, len(content), LONG_LINE)
    has_long_line = any(content.find(b"\n", at, at + LONG_LINE) < 0 for at in starts)
    if has_long_line or not content.endswith(b"\n"):
        return None
    ends = f"{delimiter}\n".encode()
    other_bytes = bytes(code for code in range(256) if code not in ends + b'"')
    marks = content.translate(None, other_bytes)
    cell_ends = marks
    if b'"' in marks:
        if not _quotes_whole_cells(content, ends):
            return None
        cell_ends = b"".join(marks.split(b'"')[::2])
    width = cell_ends.index(b"\n") + 1
    is_regular = width > 1 and cell_ends == cell_ends[:width] * marks.count(b"\n")
    return width if is_regular else None


def _quotes_whole_cells(content: bytes, ends: bytes) -> bool:
    """Whether each quotation mark opens a cell, closes one, or is doubled within one."""
    codes = np.frombuffer(content, np.uint8)
    quotes = np.flatnonzero(codes == ord('"'))
    # Before the first byte, index -1 finds the last line's end, which serves as well.
    neighbours = np.concatenate([codes[quotes[0::2] - 1], codes[quotes[1::2] + 1]])
    return quotes.size % 2 == 0 and not neighbours.tobytes().translate(None, ends + b'"')


def _split(text: str, delimiter: str) -> list[str]:
    line = text[:-1].replace("\n", delimiter)
    return next(csv.reader([line], delimiter=delimiter)) if '"' in line else line.split(delimiter)


def _read_with_pandas(content: bytes, delimiter: str, width: int) -> list[Cells]:
    """Its C reader makes one string of a label that many rows repeat."""
    import pandas as pd

    frame = pd.read_csv(
        io.BytesIO(content),
        sep=delimiter,
        header=None,
        names=range(width),
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        low_memory=False,
    )
    return [column.to_numpy() for _, column in frame.items()]
