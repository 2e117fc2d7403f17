"""Reading a long sheet many rows at a time, with each distinct label parsed once."""

import contextlib
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from burden.importers.download_sheet import DownloadSheet
from burden.importers.profiles import ProfileKey, combinations
from burden.problems import InputError
from burden.tables.grid import CellGrid, Cells, Indices
from burden.tables.sheet import NumberedRow
from burden.tables.table import Coded, Mask

Row = list[str]


class StopReading(Exception):
    """Neither this row nor any later one is wanted."""


@dataclass(frozen=True)
class Batch:
    """Some of a block's rows, in order, with the labels that have been read from them so far.

    A function that is given with `columns` must depend on no other cells. It is called on the first
    row that has each combination of them, as the sheet's current row, so its errors name that row.
    """

    sheet: DownloadSheet
    block: CellGrid | Sequence[NumberedRow]
    rows: Indices
    labels: Mapping[str, Coded[Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: Mask | Indices | slice) -> "Batch":
        labels = {name: one.take(chosen) for name, one in self.labels.items()}
        return Batch(self.sheet, self.block, self.rows[chosen], labels)

    def read_in_order(self, read: Callable[["Batch"], None]) -> None:
        """Columns are read in turn, so a batch that fails is halved to find its first faulty row.

        `read` may therefore be given a row again, which must change nothing.
        """
        try:
            if len(self):
                read(self)
            return
        except (InputError, StopReading):
            if len(self) == 1:
                raise
        middle = len(self) // 2
        self[:middle].read_in_order(read)
        self[middle:].read_in_order(read)

    def visit(self, position: int | np.intp) -> Row:
        """Make one of the rows the sheet's current row."""
        self.sheet.row_number, self.sheet.row = self.block[int(self.rows[position])]
        return self.sheet.row

    def keep(self, is_wanted: Callable[[Row], object], *columns: int | None) -> "Batch":
        return self[self._read(is_wanted, columns).matching(bool)]

    def label(self, name: str, read: Callable[[Row], object], *columns: int | None) -> "Batch":
        """The rows for which `read` gives something other than None, with that as a label."""
        labels = self._read(read, columns)
        labelled = replace(self, labels={**self.labels, name: labels})
        return labelled[labels.matching(lambda label: label is not None)]

    def label_each(
        self, name: str, read: Callable[[Row], Sequence[object]], *columns: int | None
    ) -> "Batch":
        """Each row once for every label that `read` gives, as a period does for its years."""
        lists = self._read(read, columns)
        sizes = np.array([len(labels) for labels in lists.labels], np.intp)
        repeats = sizes[lists.codes]
        positions = np.repeat(np.arange(len(self)), repeats)
        place_in_list = np.arange(len(positions)) - (repeats.cumsum() - repeats)[positions]
        list_starts = (sizes.cumsum() - sizes)[lists.codes[positions]]
        flattened = [label for labels in lists.labels for label in labels]
        repeated = self[positions]
        labels = Coded(tuple(flattened), list_starts + place_in_list)
        return replace(repeated, labels={**repeated.labels, name: labels})

    def label_all(self, name: str, label: object) -> "Batch":
        labels = Coded.repeating(label, len(self))
        return replace(self, labels={**self.labels, name: labels})

    def split(self, name: str) -> Iterator[tuple[Any, "Batch"]]:
        """Each object among a label's values, with its rows."""
        labels = self.labels[name]
        for label in {id(label): label for label in labels.labels}.values():
            part = self[labels.matching(partial(operator.is_, label))]
            if len(part):
                yield label, part

    def profile_keys(self) -> Coded[ProfileKey]:
        """From the labels that are named after a key's fields."""
        unlabelled = Coded.repeating("", len(self))
        fields = [self.labels.get(name, unlabelled) for name in ProfileKey._fields]
        codes, firsts = combinations([labels.codes for labels in fields], len(self))
        columns = [labels.take(firsts).cells() for labels in fields]
        return Coded(tuple(map(ProfileKey._make, zip(*columns, strict=True))), codes)

    def figures(self, column: int) -> NDArray[np.float64]:
        """What `sheet.number` gives for each row, with NaN for a missing figure."""
        figures = np.full(len(self), math.nan)
        if self.sheet.decimal == ".":
            figures = _plain_numbers(self._cells(column).tolist())
        others = np.flatnonzero(~np.isfinite(figures))
        if others.size:
            numbers = self[others]._read(lambda _: self.sheet.number(column), [column])
            figures[others] = np.array(numbers.labels, float)[numbers.codes]
        return figures

    def _cells(self, column: int) -> Cells:
        if isinstance(self.block, CellGrid):
            return self.block.column(column, self.rows)
        return np.array([self.block[row][1][column] for row in self.rows.tolist()], object)

    def _read(self, read: Callable[[Row], Any], columns: Iterable[int | None]) -> Coded[Any]:
        cells = [_codes(self._cells(column)) for column in columns if column is not None]
        codes, firsts = combinations(cells, len(self))
        return Coded(tuple(read(self.visit(position)) for position in firsts), codes)


def read_in_batches(sheet: DownloadSheet, read: Callable[[Batch], None]) -> None:
    # A figure that overflows when it is scaled is refused as beyond the limits.
    with contextlib.suppress(StopReading), np.errstate(over="ignore", invalid="ignore"):
        for block in sheet.blocks():
            Batch(sheet, block, np.arange(len(block))).read_in_order(read)


def _codes(cells: Cells) -> Indices:
    """A download is sorted, so only the first of each run of a label is looked up."""
    starts_run = np.ones(len(cells), bool)
    starts_run[1:] = cells[1:] != cells[:-1]
    run_of_cell: Indices = starts_run.cumsum() - 1
    return Coded.of(cells[starts_run].tolist()).codes[run_of_cell]


def _plain_numbers(cells: list[str]) -> NDArray[np.float64]:
    """NaN for a cell that may not be a number as a program writes it."""
    if "_" in "".join(cells):  # which `float` would pass over
        return np.full(len(cells), math.nan)
    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return np.fromiter(map(_float_or_nan, cells), float, len(cells))


def _float_or_nan(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan
