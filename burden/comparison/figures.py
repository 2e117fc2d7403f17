"""A study's results as columns, so that a diff treats them all at once."""

from __future__ import annotations

import io
import itertools
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.quantity import Label
from burden.quantity.axes import Array
from burden.tables.delimited import unprotected
from burden.tables.files import InputFile

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
FiguresByLabels = Mapping[tuple[Label, ...], float]


def stored_figures(file: InputFile) -> Figures:
    """A CSV file's column `value`, with the text of all the others as its labels.

    The file's checksum must have shown that it is as burden wrote it.
    """
    text = io.TextIOWrapper(io.BytesIO(file.content), "utf-8")
    header = text.readline().strip().split(",")
    value_index = header.index("value")
    # Each gives a column's labels their codes, in order of appearance.
    code_of: dict[int, dict[str, int]] = {}
    for index in range(len(header)):
        if index != value_index:
            code_of[index] = defaultdict(itertools.count().__next__)
    converters: dict[Any, Any] = {index: codes.__getitem__ for index, codes in code_of.items()}
    cells = np.loadtxt(
        text, delimiter=",", quotechar='"', comments=None, converters=converters, ndmin=2
    )
    columns = []
    for index, codes in code_of.items():
        labels = tuple(map(unprotected, codes))
        columns.append(ResultLabels(labels, cells[:, index].astype(np.intp)))
    return Figures(columns, cells[:, value_index].copy())


class ResultLabels(NamedTuple):
    """The distinct labels in order of appearance, and each row's index among them."""

    labels: tuple[Label, ...]
    codes: Indices

    @classmethod
    def of(cls, cells: Sequence[Label]) -> ResultLabels:
        code_of = {label: code for code, label in enumerate(dict.fromkeys(cells))}
        codes = np.fromiter(map(code_of.__getitem__, cells), np.intp, len(cells))
        return cls(tuple(code_of), codes)

    @classmethod
    def joined(cls, parts: Sequence[ResultLabels]) -> ResultLabels:
        """The parts, one under another."""
        labels: list[Label] = []
        codes = []
        for part in parts:
            codes.append(part.codes + len(labels))
            labels += part.labels
        return cls.of(labels).take(np.concatenate(codes))

    def take(self, rows: Indices) -> ResultLabels:
        return ResultLabels(self.labels, self.codes[rows])

    def is_among(self, labels: Iterable[Label]) -> Mask:
        wanted = set(labels)
        return np.array([label in wanted for label in self.labels], bool)[self.codes]

    def cells(self) -> list[Label]:
        cells: list[Label] = np.array(self.labels, object)[self.codes].tolist()
        return cells


@dataclass(frozen=True, eq=False)
class Figures:
    """No two rows have the same labels."""

    columns: Sequence[ResultLabels]
    values: Array

    @classmethod
    def of(cls, figures: FiguresByLabels, width: int) -> Figures:
        """`width` is the number of labels in each key."""
        columns = [ResultLabels.of([key[index] for key in figures]) for index in range(width)]
        return cls(columns, np.array(list(figures.values()), float))

    @classmethod
    def of_array(cls, axes: Sequence[Sequence[Label]], values: Array) -> Figures:
        """A row for each combination of the axes' labels."""
        codes = np.indices([len(axis) for axis in axes]).reshape(len(axes), -1)
        return cls(list(map(ResultLabels, map(tuple, axes), codes)), values.ravel())

    @classmethod
    def joined(cls, parts: Sequence[Figures]) -> Figures:
        """The parts, one under another."""
        by_column = zip(*(part.columns for part in parts), strict=True)
        values = np.concatenate([part.values for part in parts])
        return cls(list(map(ResultLabels.joined, by_column)), values)

    def where(self, is_wanted: Mask) -> FiguresByLabels:
        rows = np.flatnonzero(is_wanted)
        keys = zip(*(column.take(rows).cells() for column in self.columns), strict=True)
        return dict(zip(keys, self.values[rows].tolist(), strict=True))
