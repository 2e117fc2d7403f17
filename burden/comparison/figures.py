"""A study's results as columns, so that a diff treats them all at once."""

from __future__ import annotations

import io
import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from burden.quantity import Label
from burden.quantity.axes import Array
from burden.tables.delimited import unprotected
from burden.tables.files import InputFile
from burden.tables.table import Coded, Mask

Indices = NDArray[np.intp]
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
    columns: list[Coded[Label]] = []
    for index, codes in code_of.items():
        labels = tuple(map(unprotected, codes))
        columns.append(Coded(labels, cells[:, index].astype(np.intp)))
    return Figures(columns, cells[:, value_index].copy())


@dataclass(frozen=True, eq=False)
class Figures:
    """No two rows have the same labels."""

    columns: Sequence[Coded[Label]]
    values: Array

    @classmethod
    def of(cls, figures: FiguresByLabels, width: int) -> Figures:
        """`width` is the number of labels in each key."""
        columns = [Coded.of([key[index] for key in figures]) for index in range(width)]
        return cls(columns, np.array(list(figures.values()), float))

    @classmethod
    def of_array(cls, axes: Sequence[Sequence[Label]], values: Array) -> Figures:
        """A row for each combination of the axes' labels."""
        codes = np.indices([len(axis) for axis in axes]).reshape(len(axes), -1)
        return cls(list(map(Coded, map(tuple, axes), codes)), values.ravel())

    @classmethod
    def joined(cls, parts: Sequence[Figures]) -> Figures:
        """The parts, one under another."""
        by_column = zip(*(part.columns for part in parts), strict=True)
        values = np.concatenate([part.values for part in parts])
        return cls(list(map(Coded.joined, by_column)), values)

    def where(self, is_wanted: Mask) -> FiguresByLabels:
        rows = np.flatnonzero(is_wanted)
        keys = zip(*(column.take(rows).cells() for column in self.columns), strict=True)
        return dict(zip(keys, self.values[rows].tolist(), strict=True))
