"""For each cell of a study, the most specific entries that match it, and its value in each year."""

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.assumptions.interpolation import between, neighbours
from burden.assumptions.mappings.entries import Entry
from burden.assumptions.mappings.scope import Coverage, Scope
from burden.dimensions import ALL
from burden.problems import InputError
from burden.quantity import Axes, Label, Quantity, constant
from burden.quantity.axes import shape

Indices = NDArray[np.intp]
Clash = Callable[[Entry, Entry, str], InputError]  # for two entries and a cell that both match
NONE = -1  # no entry matches the cell


class EntrySeries(NamedTuple):
    """The entries of one scope: either one for all years, or those for stated years, in order."""

    scope: Scope
    entries: tuple[Entry, ...]

    @property
    def years(self) -> list[int]:
        return [entry.year for entry in self.entries if entry.year is not None]


def series_of(entries: Iterable[Entry]) -> list[EntrySeries]:
    grouped: dict[tuple[Scope, bool], list[Entry]] = {}
    for entry in sorted(entries, key=lambda entry: entry.year or 0):
        grouped.setdefault((entry.scope, entry.year is None), []).append(entry)
    return [EntrySeries(scope, tuple(members)) for (scope, _), members in grouped.items()]


class ScopeGrid:
    """The study's cells, along those dimensions that some scope narrows."""

    def __init__(self, coverage: Coverage, scopes: Iterable[Scope]) -> None:
        self.coverage = coverage
        narrowed = {"place"}.union(*(scope.named() for scope in scopes))
        self.axes: Axes = {name: axis for name, axis in coverage.axes.items() if name in narrowed}
        self._offsets: dict[tuple[str, object], Indices] = {}

    def cells(self, scope: Scope) -> Indices:
        """The flat index of each cell that a scope matches."""
        offsets = [self._along(dimension, getattr(scope, dimension)) for dimension in self.axes]
        cells: Indices = reduce(np.add.outer, offsets).ravel()
        return cells

    def _along(self, dimension: str, label: str) -> Indices:
        if (dimension, label) not in self._offsets:
            position = list(self.axes).index(dimension)
            stride = math.prod(shape(self.axes)[position + 1 :])
            indices = np.array(self.coverage.indices(dimension, label), dtype=np.intp)
            self._offsets[dimension, label] = indices * stride
        return self._offsets[dimension, label]

    def described(self, cell: int) -> str:
        indices = np.unravel_index(cell, shape(self.axes))
        labels = [axis[int(i)] for axis, i in zip(self.axes.values(), indices, strict=True)]
        return ", ".join(map(str, labels))

    def winners(self, series: Sequence[EntrySeries], clash: Clash) -> Indices:
        """The index of each cell's series. Two that are equally good for a cell are refused."""
        cells = [self.cells(each.scope) for each in series]
        ranks = [self._rank(each) for each in series]
        winners = np.full(math.prod(shape(self.axes)), NONE, dtype=np.intp)
        for index in sorted(range(len(series)), key=ranks.__getitem__):
            winners[cells[index]] = index
        for index, matched in enumerate(cells):
            for winner in sorted(set(winners[matched].tolist())):
                is_narrower = all(map(operator.ge, ranks[winner], ranks[index]))
                if not is_narrower and not self._dates(series[winner], series[index]):
                    cell = self.described(int(matched[winners[matched] == winner][0]))
                    raise clash(series[index].entries[0], series[winner].entries[0], cell)
        return winners.reshape(shape(self.axes))

    def _rank(self, series: EntrySeries) -> tuple[int, ...]:
        return (bool(series.years), *self.coverage.specificity(series.scope))

    def _dates(self, winner: EntrySeries, other: EntrySeries) -> bool:
        """In a study of one place, naming it narrows nothing, so years are more specific."""
        if len(self.axes["place"]) > 1 or not winner.years or other.years:
            return False
        return winner.scope._replace(place=ALL) == other.scope._replace(place=ALL)


class Interpolated(NamedTuple):
    before: Entry
    after: Entry
    fraction: float
    label: str


class Grown(NamedTuple):
    last: Entry
    growth: Entry
    years: int
    label: str


Point = Entry | Interpolated | Grown  # how one cell gets its value in one year
# Some entries' values along `entry`, under the labels that they are given.
Lookup = Callable[[Mapping[Label, Entry]], Quantity]


def point_in(series: EntrySeries, year: int, growth: Entry | None) -> Point:
    """Between stated years a value moves in a line. Outside them the nearest holds, or it grows."""
    stated = series.years
    last = series.entries[-1]
    if not stated:
        return last
    if growth and year > stated[-1]:
        label = series.scope.described(year)
        if not growth.scope.named().items() <= series.scope.named().items():
            label += f", at the growth for {growth.scope.described()}"
        return Grown(last, growth, year - stated[-1], label)
    before, after, fraction = neighbours(stated, year)
    first = series.entries[stated.index(before)]
    if not fraction:
        return first
    second = series.entries[stated.index(after)]
    return Interpolated(first, second, fraction, series.scope.described(year))


def entries_in(point: Hashable) -> Sequence[Entry]:
    if isinstance(point, Interpolated | Grown):
        return point[:2]
    return [point] if isinstance(point, Entry) else []


def interpolated_values(points: Sequence[Interpolated], lookup: Lookup) -> Quantity:
    before = lookup({point.label: point.before for point in points})
    after = lookup({point.label: point.after for point in points})
    fractions = constant([point.fraction for point in points], before.axes)
    return between(before, after, fractions)


def grown_values(points: Sequence[Grown], lookup: Lookup) -> Quantity:
    last = lookup({point.label: point.last for point in points})
    growth = lookup({point.label: point.growth for point in points})
    years = constant([point.years for point in points], last.axes)
    return last * (growth + 1) ** years
