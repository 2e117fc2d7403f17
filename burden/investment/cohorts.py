"""Following those treated from year to year, by single year of age.

A formula has no loop, and a step for each year of a life would hold too many arrays. So each loop
here is one operation of the graph, over plain arrays, and draws pass through it as through any.
"""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.cost.pools import Pools
from burden.dimensions import AgeBand, bands_of
from burden.quantity import Quantity, constant
from burden.quantity.axes import Array, aligned, shape
from burden.quantity.evaluate import WHOLE_ARRAY, Operation

LOOP = "loop"
CELL = ("age", "place", "sex", "cause", "severity", "draw")
LAYOUT = ("year", "entry", *CELL)  # of every array here, with length 1 along what it lacks
AGE = 1  # the axis, in one year's array
# Following stops when this share of those covered is left, once discounted. Only a death rate of
# next to nothing, with no discounting, takes so many years to get there.
NEGLIGIBLE = 1e-9
MAX_YEARS = 3000


class Course(NamedTuple):
    """One item's treatments in each year, and what becomes of them."""

    treatments: Quantity
    success: Quantity
    stays: Quantity  # the chance of being covered a year later
    removed: Quantity  # the share of a case's burden that a success removes


def treat(
    cases: Quantity, aim: Quantity, pools: Pools | None, success: Quantity, stays: Quantity
) -> tuple[Quantity, Quantity]:
    """Each year's new treatments, and the share of the cases that are covered with success.

    `aim` is the number for each of the `pools` or, without them, the coverage.
    """
    loop = partial(_treat, bands_of(cases.axes["age"]), pools)
    outputs = constant([0, 0], {"entry": ("treatments", "succeeded")})
    both = Quantity(LOOP, [outputs, cases, aim, success, stays], loop)
    return both.select("entry", "treatments"), both.select("entry", "succeeded")


def later_share(
    cases: Quantity,
    population: Quantity,
    survival: Quantity,
    rate: Quantity,
    courses: Sequence[Course],
) -> Quantity:
    """The burden that is removed after the last year, as a multiple of that year's burden.

    It is discounted to that year. `survival` is the whole population's.
    """
    loop = partial(_later_share, bands_of(cases.axes["age"]))
    args = [cases, population, survival, rate, *itertools.chain(*courses)]
    return Quantity(LOOP, args, loop).select("year", cases.axes["year"][-1])


def combined(shares: Sequence[Any]) -> Any:
    """Items are independent: 1 − Π(1 − share), in a form that keeps the digits of small shares."""
    total, *others = shares
    for share in others:
        total = total + share * (1 - total)
    return total


def _evaluate(loop: Operation) -> Array:
    result = loop.detail(*(aligned(arg.values, arg.axes, LAYOUT) for arg in loop.args))
    result = result[tuple(slice(None) if name in loop.axes else 0 for name in LAYOUT)]
    result = aligned(result, filter(loop.axes.__contains__, LAYOUT), loop.axes)
    return np.broadcast_to(result, shape(loop.axes))


WHOLE_ARRAY[LOOP] = _evaluate


class _Cohort:
    """People by single year of age, which is the first axis, within each band.

    A band is a ring: each year its oldest leave, and those who enter take their position.
    """

    def __init__(self, bands: Sequence[AgeBand], cells: tuple[int, ...]) -> None:
        self.widths = np.array(
            [1 if each.is_open else int(each.end) - each.start for each in bands]
        )
        positions = np.arange(self.widths.max())[:, None]
        evenly = (positions < self.widths) / self.widths
        self.evenly = aligned(evenly, ("position", "age"), ("position", "entry", *CELL))
        self.people = np.zeros((len(positions), *cells))
        self.years = 0

    def total(self) -> Array:
        return np.asarray(self.people.sum(axis=0))

    def add(self, by_band: Array) -> None:
        self.people += self.evenly * by_band

    def grow_older(self, survival: Array, entering: Array | float = 0) -> None:
        self.people *= survival
        bands = np.arange(len(self.widths))
        oldest = self.years % self.widths
        leaving = self.people[oldest, :, bands]
        self.people[oldest[0], :, 0] = entering
        self.people[oldest[1:], :, bands[1:]] = leaving[:-1]
        self.people[0, :, -1] += leaving[-1]  # no one leaves the open band
        self.years += 1

    def drop_first_band(self) -> None:
        self.widths = self.widths[1:]
        self.people = self.people[:, :, 1:]


class _Covered:
    """Those whom one item covers. Its successes are kept apart only if `success` has years."""

    def __init__(self, bands: Sequence[AgeBand], success: Array, *others: Array) -> None:
        cells = np.broadcast_shapes(*(each.shape[1:] for each in (success, *others)))
        self.success = success
        self.everyone = _Cohort(bands, cells)
        self.successes = _Cohort(bands, cells) if len(success) > 1 else None
        self.cohorts = list(filter(None, [self.everyone, self.successes]))
        self.total = np.zeros(cells)

    def add(self, treatments: Array, year: int) -> None:
        self.everyone.add(treatments)
        self.total += treatments
        if self.successes:
            self.successes.add(treatments * self.success[year])

    def grow_older(self, stays: Array, cases: Array) -> None:
        """No more stay covered than their band has cases: the rest would have recovered."""
        for cohort in self.cohorts:
            cohort.grow_older(stays)
        self.total = self.everyone.total()
        too_many = self.total > cases
        for band in np.flatnonzero(too_many.any(axis=(0, *range(AGE + 1, too_many.ndim)))):
            kept = np.minimum(_share(cases[:, band], self.total[:, band]), 1)
            self.total[:, band] *= kept
            for cohort in self.cohorts:
                cohort.people[:, :, band] *= kept

    def succeeded(self) -> Array:
        return self.successes.total() if self.successes else self.total * self.success[0]


def _treat(
    bands: Sequence[AgeBand],
    pools: Pools | None,
    _outputs: Array,
    cases: Array,
    aim: Array,
    success: Array,
    stays: Array,
) -> Array:
    covered = _Covered(bands, success, cases, aim, stays)
    outputs = np.empty((len(cases), 2, *covered.total.shape[1:]))
    for year, now in enumerate(cases):
        if year:
            covered.grow_older(_in(stays, year - 1), now)
        if pools:
            left = np.maximum(now - covered.total, 0)
            new = left * np.minimum(_share(_in(aim, year), _pooled(left, pools)), 1)
        else:
            new = np.maximum(_in(aim, year) * now - covered.total, 0)
        covered.add(new, year)
        outputs[year, :1] = new
        outputs[year, 1:] = _share(covered.succeeded(), now)
    return outputs


def _later_share(
    bands: Sequence[AgeBand],
    cases: Array,
    population: Array,
    survival: Array,
    rate: Array,
    *of_courses: Array,
) -> Array:
    size = len(Course._fields)
    courses = [of_courses[start : start + size] for start in range(0, len(of_courses), size)]
    items = [_at_the_end(bands, cases, *course[:-1]) for course in courses]
    stays = [course[-2][-1] for course in courses]
    removed = [course[-1][-1] for course in courses]

    gains = np.zeros(np.broadcast_shapes(*(each.shape[1:] for each in (cases, rate, *of_courses))))
    first = 0  # of the bands that still have anyone covered
    least = 0.0
    for years, growth in enumerate(_growth(bands, population[-1], survival[-1]), 1):
        now = _from(first, cases[-1]) * _from(first, growth)
        shares = []
        for item, item_stays, item_removed in zip(items, stays, removed, strict=True):
            item.grow_older(_from(first, item_stays), now)
            shares.append(item.succeeded() * _from(first, item_removed))
        gain = shares[0] if len(items) == 1 else now * combined([_share(x, now) for x in shares])
        discount = (1 + rate[-1]) ** -years
        gains[:, first:] += gain * discount

        left = sum(item.total.sum() for item in items) * discount.max()
        least = least or left * NEGLIGIBLE
        if not left > least:
            break
        while not any(item.total[:, 0].any() for item in items):
            first += 1
            for item in items:
                item.total = item.total[:, 1:]
                for cohort in item.cohorts:
                    cohort.drop_first_band()
    return _share(gains, cases[-1])[np.newaxis]


def _at_the_end(
    bands: Sequence[AgeBand], cases: Array, treatments: Array, success: Array, stays: Array
) -> _Covered:
    covered = _Covered(bands, success, cases, treatments, stays)
    for year, now in enumerate(cases):
        if year:
            covered.grow_older(_in(stays, year - 1), now)
        covered.add(_in(treatments, year), year)
    return covered


def _growth(bands: Sequence[AgeBand], population: Array, survival: Array) -> Iterator[Array]:
    """Each later year's population, over this one's. As many enter its first age as do now."""
    people = _Cohort(bands, np.broadcast_shapes(population.shape, survival.shape))
    people.add(population)
    entering = population[:, 0] / people.widths[0]
    if len(bands) == 1:  # no ages to go by, so those who die are replaced
        entering = (population * (1 - survival))[:, 0]
    for _ in range(MAX_YEARS):
        people.grow_older(survival, entering)
        yield _share(people.total(), population)


def _pooled(amount: Array, pools: Pools) -> Array:
    """For each cell, the sum over its pool."""
    kept = ("entry", *pools.axes, "draw")
    summed = tuple(axis for axis, name in enumerate(LAYOUT[1:]) if name not in kept)
    amount = amount.sum(axis=summed, keepdims=True)
    pool_of_cell: NDArray[np.intp] = np.reshape(pools.pool_of_cell, shape(pools.axes))
    pool_of_cell = aligned(pool_of_cell, pools.axes, CELL).ravel()
    by_cell = amount.reshape(len(pool_of_cell), -1)
    by_pool = np.zeros_like(by_cell)
    np.add.at(by_pool, pool_of_cell, by_cell)
    return by_pool[pool_of_cell].reshape(amount.shape)


def _in(values: Array, year: int) -> Array:
    return np.asarray(values[min(year, len(values) - 1)])


def _from(band: int, values: Array) -> Array:
    return values[:, band:] if values.shape[AGE] > 1 else values


def _share(part: Array, whole: Array) -> Array:
    """0 where there is nothing to divide by."""
    return part / np.where(whole > 0, whole, np.inf)
