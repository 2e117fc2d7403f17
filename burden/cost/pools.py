"""An amount that one entry gives for many cells together: a total, a count or a lump sum.

The cells that take one entry are its *pool*, and share the amount in proportion.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from burden.assumptions.demography import POPULATION
from burden.assumptions.mappings.resolver import Resolution
from burden.assumptions.mappings.winners import EntrySeries
from burden.cost.counts import Count, Detail
from burden.cost.limits import Limit, cells_where
from burden.dimensions import ALL, CASE_DIMENSIONS
from burden.problems import InputError, Problem, some_of
from burden.quantity import Axes, Grouping, Label, Quantity, constant, where
from burden.quantity.axes import aligned, merged, shape
from burden.tables.read import read_table


class Pools(NamedTuple):
    """For each cell along `axes`, the number of its pool. Along any other dimension they run on."""

    axes: Axes
    pool_of_cell: tuple[int, ...]

    def alike(self, dimension: str) -> dict[Label, list[Label]]:
        """For each label of a dimension, those that are in the same pools as it is."""
        axis = list(self.axes).index(dimension)
        slices = np.moveaxis(np.reshape(self.pool_of_cell, shape(self.axes)), axis, 0)
        groups: dict[bytes, list[Label]] = {}
        alike = {}
        for label, pools in zip(self.axes[dimension], slices, strict=True):
            alike[label] = groups.setdefault(pools.tobytes(), [])
            alike[label].append(label)
        return alike

    def over_people(self) -> "Pools":
        """By place, sex and age alone. Two cells are pooled if they are for every cause."""
        axes = {name: labels for name, labels in self.axes.items() if name not in CASE_DIMENSIONS}
        by_cell = np.reshape(self.pool_of_cell, (math.prod(shape(axes)), -1))
        _, pools = np.unique(by_cell, axis=0, return_inverse=True)
        return Pools(axes, tuple(pools.ravel().tolist()))


def pools_of(amount: Resolution) -> Pools:
    winners = amount.winners
    if len(np.unique(winners)) == 1:
        return Pools({}, (0,))
    axes = merged([amount.grid.axes])
    in_order = aligned(winners, amount.grid.axes, axes).ravel().tolist()
    number_of = {winner: number for number, winner in enumerate(dict.fromkeys(in_order))}
    return Pools(axes, tuple(map(number_of.__getitem__, in_order)))


def pooled(amount: Quantity, pools: Pools, name: str, *apart: str) -> Quantity:
    """For each cell and year, the sum over its pool. The dimensions `apart` are not summed."""
    kept = (*pools.axes, *apart, "year", "draw")
    amount = amount.sum(*(dimension for dimension in amount.axes if dimension not in kept))
    alike = {dimension: pools.alike(dimension) for dimension in pools.axes}
    blocks = math.prod(len({group[0] for group in each.values()}) for each in alike.values())
    if blocks > len(set(pools.pool_of_cell)):
        return _pooled_cell_by_cell(amount, pools, name)
    for dimension, members in alike.items():
        if dimension in amount.axes and any(len(group) > 1 for group in members.values()):
            amount = amount.sum(by=Grouping(dimension, dimension, members))
    return amount.named(name, "people")


def _pooled_cell_by_cell(amount: Quantity, pools: Pools, name: str) -> Quantity:
    """For pools that are not the blocks of a table, as when one country has its own age bands."""
    axes = pools.axes
    if lacking := {dimension: axes[dimension] for dimension in axes.keys() - amount.axes.keys()}:
        amount = amount * constant(np.ones(shape(lacking)), lacking)
    amount = amount.named(f"{name}, in each cell", "people")
    cells: dict[int, list[int]] = {}
    for cell, pool in enumerate(pools.pool_of_cell):
        cells.setdefault(pool, []).append(cell)
    by_pool = amount.flattened(axes).sum(by=Grouping("cell", "entry", cells)).named(name, "people")
    return by_pool.lookup("entry", axes, np.reshape(pools.pool_of_cell, shape(axes)))


def entries_in_use(amount: Resolution) -> dict[int, EntrySeries]:
    """Those that some cell takes, and that are not a plain 0, under their indices."""
    in_use = {}
    for index in np.unique(amount.winners[amount.winners >= 0]).tolist():
        entries = amount.series[index].entries
        if any(entry.number is None or entry.number.value for entry in entries):
            in_use[index] = amount.series[index]
    return in_use


def pool_warnings(amount: Resolution) -> Iterator[Problem]:
    """Where an entry may have been meant for more cells than share it."""
    winners = amount.winners.ravel()
    sizes = np.bincount(winners + 1)[1:]
    gone = _places_dropped(amount)
    for index, series in entries_in_use(amount).items():
        where = amount.where(series.entries[0])
        cells = amount.grid.cells(series.scope)
        if sizes[index] < len(cells):
            other = amount.series[min(set(winners[cells].tolist()) - {index})].entries[0]
            message = (
                "this is shared among those that no narrower entry covers, so "
                f"{amount.where(other)} is added to it. If it includes that amount, subtract it."
            )
            yield Problem(where, message)
        area = series.scope.place
        if left_out := amount.context.places.left_out_of(area) or (gone if area == ALL else []):
            whole = "the places of the file that gave it" if area == ALL else f"all {area}"
            message = (
                f"this is for {whole}, and falls wholly on the study's own, since it leaves out "
                f"{some_of(left_out)}. Give the amount for each of the study's places."
            )
            yield Problem(where, message)


def _places_dropped(amount: Resolution) -> list[str]:
    """Those of the population that an inherited amount was written for, and that have gone."""
    document = amount.builder.document
    written = document.setting(amount.root).layer
    population = document.setting("inputs.population")
    if not population.layer.follows(written):
        return []
    while population.replaced and population.layer.follows(written):
        population = population.replaced
    with suppress(InputError):  # a table that has been replaced need not be readable
        before = read_table(population.value.file, POPULATION).labels["place"].labels
        places = amount.context.places
        now = {*places.labels, *map(places.names.get, places.labels)}
        return [str(place) for place in before if place not in now]
    return []


class SharedTotal:
    """A line's `total`, shared among the cases of each pool before any are averted."""

    def __init__(
        self, total: Quantity, pools: Pools, people: Count, shares: Quantity, label: str
    ) -> None:
        axes = pools.axes
        cases = people.by(Detail("severity" in axes, "age" in axes or "sex" in axes))
        if "cause" in axes:
            cases = cases.take("group", "cause", people.structure.group_of) * shares
        who = "Cases" if people.structure.has_prevalence else "People"
        cases = pooled(cases, pools, f"{who} that share the total of {label}")
        per_case = where(cases > 0, total / cases, 0)
        self.per_case = per_case.named(f"{label} per person", people.structure.currency)
        unshared = where(cases > 0, 0, total)
        self.limit = Limit(unshared, 0, 0, f"'{label}' has a total with no cases to share it")

    def mistake(self) -> str:
        if not self.limit.is_broken.any():
            return ""
        cells = some_of(cells_where(self.limit.quantity, self.limit.is_broken), 3)
        return f"there are no cases to share this total among in {cells}. Give 0 there."
