"""A table that has been read and checked: one record for each combination of its keys."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from burden.problems import InputError, Problem
from burden.quantity import Axes, Label
from burden.tables.files import InputFile
from burden.tables.layout import Layout

MAX_PROBLEMS = 10
RARE_LABEL_RATIO = 3
# For each column of names, how the label of each key was typed.
Spellings = Mapping[str, Mapping[str, str]]


Mask = NDArray[np.bool_]
T = TypeVar("T")


class Coded(NamedTuple, Generic[T]):
    """A long column with few distinct labels: those labels, and each row's index among them."""

    labels: tuple[T, ...]
    codes: NDArray[np.intp]

    @classmethod
    def of(cls, cells: Iterable[T]) -> "Coded[T]":
        """With the labels in order of appearance."""
        code_of: defaultdict[T, int] = defaultdict(itertools.count().__next__)
        codes = np.fromiter(map(code_of.__getitem__, cells), np.intp)
        return cls(tuple(code_of), codes)

    @classmethod
    def repeating(cls, label: T, length: int) -> "Coded[T]":
        return cls((label,), np.zeros(length, np.intp))

    @classmethod
    def joined(cls, parts: Iterable["Coded[T]"]) -> "Coded[T]":
        """The parts, one under another."""
        labels: list[T] = []
        codes = []
        for part in parts:
            codes.append(part.codes + len(labels))
            labels += part.labels
        return cls.of(labels).take(np.concatenate(codes))

    def at(self, row: int | np.intp) -> T:
        return self.labels[int(self.codes[row])]

    def take(self, rows: Mask | NDArray[np.intp] | slice) -> "Coded[T]":
        return Coded(self.labels, self.codes[rows])

    def cells(self) -> list[T]:
        cells: list[T] = np.fromiter(self.labels, object, len(self.labels))[self.codes].tolist()
        return cells

    def is_among(self, labels: Iterable[T]) -> Mask:
        return self.matching(set(labels).__contains__)

    def matching(self, test: Callable[[T], bool]) -> Mask:
        return np.fromiter(map(test, self.labels), bool, len(self.labels))[self.codes]


@dataclass(frozen=True, eq=False)
class Table:
    file: InputFile
    layout: Layout
    labels: Mapping[str, Coded[Label]]  # each in natural order
    numbers: Mapping[str, NDArray[np.float64]]
    rows: NDArray[np.intp]  # each record's row in the file, counted from 1
    warnings: tuple[Problem, ...] = ()
    sheet_label: str = ""
    # Each field's column as messages name it. With labels across the columns, the records run down
    # each in turn.
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    spellings: Spellings = field(default_factory=dict)

    @property
    def label(self) -> str:
        """The file, and the sheet if it is a workbook."""
        return self.sheet_label or self.file.label

    def where(self, record: int, column: str) -> str:
        names = self.columns.get(column, (f"column '{column}'",))
        name = names[record * len(names) // len(self.rows)]
        return f"{self.label}, row {self.rows[record]}, {name}"

    def groups(self, columns: Iterable[str]) -> NDArray[np.intp]:
        """A number for each record, shared by those that agree in these columns of labels."""
        groups = np.zeros(len(self.rows), dtype=np.intp)
        count = 1
        for column in columns:
            labels, codes = self.labels[column]
            groups = groups * len(labels) + codes
            count *= len(labels)
            if count > 4 * len(groups):  # renumber, so that the numbers cannot overflow
                distinct, groups = np.unique(groups, return_inverse=True)
                count = len(distinct)
        return groups

    def where_first(self, column: str, label: Label) -> str:
        """The first row that has this label."""
        coded = self.labels[column]
        has_label = coded.codes == coded.labels.index(label)
        return self.where(int(np.argmax(has_label)), column)

    def records(self) -> Iterator[dict[str, Any]]:
        """Each record as plain values, under the layout's column names."""
        columns: dict[str, Sequence[Any]] = {}
        for name, coded in self.labels.items():
            columns[name] = coded.cells()
        for name, values in self.numbers.items():
            columns[name] = values.tolist()
        records = zip(*columns.values(), strict=True)
        return (dict(zip(columns, record, strict=True)) for record in records)

    def grid(self, axes: Axes) -> NDArray[np.intp]:
        """The record for every combination of these labels of the key columns.

        A missing one is refused.
        """
        shape = tuple(len(labels) for labels in axes.values())
        flat_index = np.zeros(len(self.rows), dtype=np.intp)
        is_wanted = np.ones(len(self.rows), dtype=bool)
        for column, labels in axes.items():
            position = {label: i for i, label in enumerate(labels)}
            coded = self.labels[column]
            position_of_code = [position.get(label, -1) for label in coded.labels]
            index = np.array(position_of_code, dtype=np.intp)[coded.codes]
            flat_index = flat_index * len(labels) + index
            is_wanted &= index >= 0
        records = np.flatnonzero(is_wanted)
        records = records[np.argsort(flat_index[records], kind="stable")]
        missing = int(np.prod(shape, dtype=object)) - len(records)
        if missing:
            raise InputError(*self._missing(axes, flat_index[records], records, missing))
        return records.reshape(shape)

    def _rare_labels(self, axes: Axes, records: NDArray[np.intp]) -> Iterator[Problem]:
        """One mistyped label makes many rows seem to be missing, far from the row at fault."""
        for column in axes:
            labels, codes = self.labels[column]
            uses = np.bincount(codes[records], minlength=len(labels))
            is_rare = (uses > 0) & (uses * RARE_LABEL_RATIO <= uses.max())
            for code in np.flatnonzero(is_rare)[:MAX_PROBLEMS].tolist():
                message = (
                    f"{column} {labels[code]} is in only {uses[code]:,} of the rows, where "
                    f"{labels[int(uses.argmax())]} is in {uses.max():,}. "
                    "If it is mistyped, correct it."
                )
                yield Problem(self.where_first(column, labels[code]), message)

    def _missing(
        self, axes: Axes, found: NDArray[np.intp], records: NDArray[np.intp], count: int
    ) -> list[Problem]:
        """`found` has the flat index in the grid of each of `records`, and `count` are missing."""
        shape = tuple(len(labels) for labels in axes.values())
        first_cells = np.arange(len(found) + min(count, MAX_PROBLEMS))
        empty_cells = np.setdiff1d(first_cells, found)
        problems = list(self._rare_labels(axes, records))
        for cell in empty_cells[:MAX_PROBLEMS]:
            indices = zip(axes, np.unravel_index(cell, shape), strict=True)
            named = ", ".join(f"{column} {axes[column][int(i)]}" for column, i in indices)
            where = self.label
            if len(records):
                before = max(int(np.searchsorted(found, cell)) - 1, 0)
                where += f", near row {self.rows[records[before]]}"
            problems.append(Problem(where, f"the row for {named} is missing. Add it."))
        unreported = count - min(len(empty_cells), MAX_PROBLEMS)
        if unreported > 0:
            problems.append(Problem(self.label, f"{unreported:,} more rows are missing."))
        return problems
