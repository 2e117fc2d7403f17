"""The results that differ between two sides."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from burden.comparison.figures import Figures, Indices
from burden.comparison.run import ComparedRun
from burden.quantity import Label
from burden.quantity.axes import Array
from burden.tables.table import Coded, Mask

# Stored results keep 15 digits, and the last of those depend on the processor.
SAME_WITHIN = 1e-11


@dataclass(frozen=True, eq=False)
class Differences:
    """A row for each result that differs. A side's value means nothing where it lacks the row."""

    columns: Sequence[Coded[Label]]
    before: Array
    after: Array
    in_before: Mask
    in_after: Mask

    def __len__(self) -> int:
        return len(self.before)

    @property
    def in_both(self) -> Mask:
        return self.in_before & self.in_after

    @property
    def change(self) -> Array:
        with np.errstate(invalid="ignore"):
            return self.after - self.before

    def take(self, rows: Indices) -> Differences:
        columns = [column.take(rows) for column in self.columns]
        values = (self.before[rows], self.after[rows])
        return Differences(columns, *values, self.in_before[rows], self.in_after[rows])

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """The labels, before, after and change, with None for what a side lacks."""
        labels = [column.cells() for column in self.columns]
        before = _or_none(self.before, self.in_before)
        after = _or_none(self.after, self.in_after)
        change = _or_none(self.change, self.in_both)
        yield from zip(*labels, before, after, change, strict=True)


def _or_none(values: Array, is_present: Mask) -> list[float | None]:
    cells = values.astype(object)
    cells[~is_present] = None
    return list(cells.tolist())


def differ(before: float, after: float) -> bool:
    return not math.isclose(before, after, rel_tol=SAME_WITHIN)


def _each_differs(before: Array, after: Array) -> Mask:
    """`differ`, for arrays."""
    is_close_to_after = np.isclose(before, after, rtol=SAME_WITHIN, atol=0)
    is_close_to_before = np.isclose(after, before, rtol=SAME_WITHIN, atol=0)
    return ~(is_close_to_after | is_close_to_before)


def differences_in(old: Figures, new: Figures) -> Differences:
    """In the order of `old`, and then those that only `new` has."""
    both = Figures.joined([old, new])
    codes = [column.codes for column in both.columns]
    sizes = [len(column.labels) or 1 for column in both.columns]
    old_keys, new_keys = np.split(np.ravel_multi_index(codes, sizes), [len(old.values)])
    _, old_rows, new_rows = np.intersect1d(
        old_keys, new_keys, assume_unique=True, return_indices=True
    )
    new_rows += len(old_keys)

    # A result that both sides have is kept in the first side's row.
    in_before = np.arange(len(both.values)) < len(old_keys)
    in_after = ~in_before
    in_after[old_rows] = True
    after = both.values.copy()
    after[old_rows] = both.values[new_rows]
    differs = np.ones(len(after), bool)
    differs[old_rows] = _each_differs(both.values[old_rows], after[old_rows])
    differs[new_rows] = False
    every_row = Differences(both.columns, both.values, after, in_before, in_after)
    return every_row.take(np.flatnonzero(differs))


def differences_between(before: ComparedRun, after: ComparedRun) -> Differences:
    """What a partial side leaves out is not taken to be missing from its study."""
    found = differences_in(before.outcome.figures, after.outcome.figures)
    is_kept = np.ones(len(found), bool)
    if before.is_partial:
        is_kept &= found.in_before | _has_new_label(found, before)
    if after.is_partial:
        is_kept &= found.in_after | _has_new_label(found, after)
    return found.take(np.flatnonzero(is_kept))


def _has_new_label(differences: Differences, side: ComparedRun) -> Mask:
    has_new_label = np.zeros(len(differences), bool)
    for column, known in zip(differences.columns, side.outcome.figures.columns, strict=True):
        has_new_label |= ~column.is_among(known.labels)
    return has_new_label


def one_sided(
    before: ComparedRun, after: ComparedRun, differences: Differences
) -> list[tuple[str, str, list[Label]]]:
    """The labels that only one side has, such as places and years, by side and column."""
    if differences.in_both.all():
        return []
    old = [column.labels for column in before.outcome.figures.columns]
    new = [column.labels for column in after.outcome.figures.columns]
    found = []
    for name, own, other in (("before", old, new), ("after", new, old)):
        for column, labels, others in zip(before.study_kind.columns, own, other, strict=True):
            shared = set(others)
            unshared = [label for label in labels if label not in shared]
            if unshared:
                found.append((name, column, unshared))
    return found
