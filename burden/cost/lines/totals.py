"""A line given as a `total`: each entry is shared over the cases that take it, in proportion."""

from typing import NamedTuple

import numpy as np

from burden.assumptions.mappings.resolver import Resolution
from burden.cost.counts import Count, Detail
from burden.cost.limits import Limit, cells_where
from burden.problems import some_of
from burden.quantity import Axes, Grouping, Quantity, where
from burden.quantity.axes import merged, shape


class Pools(NamedTuple):
    """For each cell along `axes`, the number of the pool of cases that shares one entry."""

    axes: Axes
    pool_of_cell: tuple[int, ...]


def pools_of(total: Resolution) -> Pools:
    winners = total.winners.ravel().tolist()
    if len(set(winners)) == 1:
        return Pools({}, (0,))
    _warn_of_overlap(total)
    number_of = {winner: number for number, winner in enumerate(dict.fromkeys(winners))}
    return Pools(merged([total.grid.axes]), tuple(map(number_of.__getitem__, winners)))


def _warn_of_overlap(total: Resolution) -> None:
    """A broad total beside a narrow one might be meant to include it."""
    winners = total.winners.ravel()
    for index, series in enumerate(total.series):
        taken = set(winners[total.grid.cells(series.scope)].tolist())
        first = series.entries[0]
        is_zero = first.number is not None and not first.number.value
        if index in taken and len(taken) > 1 and not is_zero:
            other = total.series[min(taken - {index})].entries[0]
            message = (
                f"this total is shared among the cases that no narrower entry covers, so "
                f"{total.where(other)} is added to it. If it includes that amount, subtract it."
            )
            total.builder.findings.warn(total.where(first), message)


class SharedTotal:
    def __init__(
        self, total: Quantity, pools: Pools, people: Count, shares: Quantity, label: str
    ) -> None:
        self.total = total
        self.cases = _cases_in_pool(people, shares, pools, f"Cases that share the total of {label}")
        per_case = where(self.cases > 0, total / self.cases, 0)
        self.per_case = per_case.named(f"{label} per person", people.structure.currency)
        unshared = where(self.cases > 0, 0, total)
        self.limit = Limit(unshared, 0, 0, f"'{label}' has a total with no cases to share it")

    def mistake(self) -> str:
        if not self.limit.is_broken.any():
            return ""
        cells = some_of(cells_where(self.limit.quantity, self.limit.is_broken), 3)
        return f"there are no cases to share this total among in {cells}. Give 0 there."


def _cases_in_pool(people: Count, shares: Quantity, pools: Pools, name: str) -> Quantity:
    """For each cell and year, all the cases of its pool, before any are averted."""
    axes = pools.axes
    detail = Detail("severity" in axes, "age" in axes or "sex" in axes)
    cases = people.by(detail)
    if "cause" in axes:
        by_cause = cases.take("group", "cause", people.structure.group_of)
        cases = by_cause * shares
    kept = (*axes, "year", "draw")
    cases = cases.sum(*(dimension for dimension in cases.axes if dimension not in kept))
    if not axes:
        return cases.named(name, "people")
    cases = cases.named("Cases before any are averted", "people")
    cells: dict[int, list[int]] = {}
    for cell, pool in enumerate(pools.pool_of_cell):
        cells.setdefault(pool, []).append(cell)
    by_pool = cases.flattened(axes).sum(by=Grouping("cell", "entry", cells)).named(name, "people")
    return by_pool.lookup("entry", axes, np.reshape(pools.pool_of_cell, shape(axes)))
