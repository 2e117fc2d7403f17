"""A sheet of cells, whatever kind of file holds it: its rows, its headings and its columns."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from burden.problems import Problem
from burden.tables.grid import CellGrid

SEPARATOR = "\0"  # no cell holds it
CHUNK = 10_000


class TextColumn:
    """Each chunk of cells is kept as one string, in a sixth of the room of a string a cell."""

    def __init__(self, cells: Sequence[str] = ()) -> None:
        self.packed: list[str] = []
        for start in range(0, len(cells), CHUNK):
            self.extend([cell.replace(SEPARATOR, "") for cell in cells[start : start + CHUNK]])

    @classmethod
    def joined(cls, columns: Iterable["TextColumn"]) -> "TextColumn":
        whole = cls()
        for column in columns:
            whole.packed += column.packed
        return whole

    def extend(self, cells: Sequence[str]) -> None:
        if cells:
            self.packed.append(SEPARATOR.join(cells))

    def chunks(self) -> Iterator[list[str]]:
        return (chunk.split(SEPARATOR) for chunk in self.packed)

    @property
    def is_empty(self) -> bool:
        return not any(chunk.strip(SEPARATOR) for chunk in self.packed)

    def __iter__(self) -> Iterator[str]:
        return itertools.chain.from_iterable(self.chunks())

    def __getitem__(self, index: int) -> str:
        for chunk in self.packed:
            count = chunk.count(SEPARATOR) + 1
            if index < count:
                return chunk.split(SEPARATOR)[index]
            index -= count
        raise IndexError(index)


NumberedRow = tuple[int, list[str]]
MAX_ROWS = 10_000_000
MAX_COLUMNS = 16_384
TOO_LONG = (
    f"a table may have {MAX_ROWS:,} rows at most. Keep only the places and years that you need."
)
UNCALCULATED = "=(no stored value)"
RECALCULATE = (
    "this formula has no stored value. "
    "Open the workbook in Excel or LibreOffice, recalculate it and save it."
)


@dataclass(frozen=True, eq=False)
class RawSheet:
    """A worksheet, a text file, or one of these in an archive.

    `rows()` starts a stream of the rows that are not blank, each with its number from 1 and its
    trimmed cells.
    """

    name: str
    label: str  # the file and, where it holds several, the sheet
    rows: Callable[[], Iterator[NumberedRow]]
    delimiter: str = ""  # empty in a workbook
    hidden: bool = False
    warnings: tuple[Problem, ...] = ()
    # As the rows are read, this gains the first whose number format shows 5000 as 5.
    scaled_rows: list[int] = field(default_factory=list)
    # The same stream as `rows()`, but with each block of regular lines as one grid.
    rows_and_grids: Callable[[], Iterator[NumberedRow | CellGrid]] | None = None


def column_letters(index: int) -> str:
    """A spreadsheet's name for a column that is counted from 0."""
    rounds, letter = divmod(index, 26)
    prefix = column_letters(rounds - 1) if rounds > 0 else ""
    return prefix + chr(ord("A") + letter)


def count_filled(cells: Sequence[str]) -> int:
    return len(cells) - cells.count("")


class HeadedSheet:
    """A sheet whose row of headings has been chosen. Every reader takes its rows from here.

    Readers differ in how they choose that row: by a layout's names (`find_headings`), by the shape
    of the rows (`count_titles`), or by a publisher's layout.
    """

    def __init__(self, raw: RawSheet, header_number: int, header: Sequence[str]) -> None:
        self.raw = raw
        self.label = raw.label
        self.delimiter = raw.delimiter
        self.header_number = header_number
        self.header = list(header)

    def rows(self) -> Iterator[NumberedRow]:
        """From the top, without the headings that are repeated where files were joined."""
        return filter(self._is_below, self.raw.rows())

    def rows_and_grids(
        self, keeps_whole: Callable[[CellGrid], bool] = lambda _: True
    ) -> Iterator[NumberedRow | CellGrid]:
        """The same rows, in grids where they are regular and `keeps_whole` allows it."""
        for piece in (self.raw.rows_and_grids or self.raw.rows)():
            if not isinstance(piece, CellGrid):
                if self._is_below(piece):
                    yield piece
            elif self._is_all_below(piece) and keeps_whole(piece):
                yield piece
            else:
                yield from filter(self._is_below, piece)

    def padded(self, cells: list[str]) -> list[str]:
        """Cut or padded to the width of the headings."""
        return cells[: len(self.header)] + [""] * (len(self.header) - len(cells))

    def _is_below(self, row: NumberedRow) -> bool:
        number, cells = row
        is_repeat = cells[0] == self.header[0] and self.padded(cells) == self.header
        return number > self.header_number and not is_repeat

    def _is_all_below(self, grid: CellGrid) -> bool:
        if grid.width != len(self.header) or grid.first_number <= self.header_number:
            return False
        return not all(map(grid.may_hold, sorted(self.header, key=len, reverse=True)))
