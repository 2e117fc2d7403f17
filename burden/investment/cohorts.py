"""Following those treated from year to year, by single year of age.

A formula has no loop, and a step for each year of a life would hold too many arrays. So each loop
here is one operation of the graph, over plain arrays, and draws pass through it as through any.
"""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from burden.cost.pools import Pools
from burden.dimensions import AgeBand, bands_of
from burden.quantity import Quantity, constant
from burden.quantity.axes import Array, aligned, shape
from burden.quantity.evaluate import WHOLE_ARRAY, Operation

LOOP = "loop"
# Every array here has these axes, with length 1 along what it lacks. The longest come last, since
# numpy's inner loops run along them.
CELL = ("age", "entry", "cause", "severity", "sex", "draw", "place")
LAYOUT = ("year", *CELL)
# Following stops when this share of those covered is left, once discounted. Only a death rate of
# next to nothing, with no discounting, takes so many years to get there.
NEGLIGIBLE = 1e-9
MAX_YEARS = 3000
TINY = np.finfo(float).tiny

Share = TypeVar("Share", Quantity, Array)


class Course(NamedTuple):
    """One item's treatments in each year, and what becomes of them."""

    treatments: Quantity
    success: Quantity
    stays: Quantity  # the chance of being covered a year later
    removed: Quantity  # the share of a case's burden that a success removes


def treat(
    cases: Quantity, aim: Quantity, pools: Pools | None, success: Quantity, stays: Quantity
) -> tuple[Quantity, Quantity]:
    """Each year's new treatments, and the people who are then covered with success.

    `aim` is the number for each of the `pools` or, without them, the coverage.
    """
    loop = partial(_treat, bands_of(cases.axes["age"]), pools)
    outputs = constant([0, 0], {"entry": ("treatments", "succeeded")})
    both = Quantity(LOOP, [outputs, cases, aim, success, stays], loop)
    return both.select("entry", "treatments"), both.select("entry", "succeeded")


def later_years(
    cases: Quantity,
    population: Quantity,
    survival: Quantity,
    rate: Quantity,
    courses: Sequence[Course],
) -> Quantity:
    """The burden that is removed after the last year, in years of a case at each age reached.

    It is discounted to that year. `survival` is the whole population's.
    """
    loop = partial(_later_years, bands_of(cases.axes["age"]))
    args = [cases, population, survival, rate, *itertools.chain(*courses)]
    return Quantity(LOOP, args, loop).select("year", cases.axes["year"][-1])


def combined(shares: Sequence[Share]) -> Share:
    """Items are independent: 1 − Π(1 − share), in a form that keeps the digits of small shares."""
    total = shares[0]
    for share in shares[1:]:
        total = total + share * (1 - total)
    return total


def _evaluate(loop: Operation) -> Array:
    args = (np.ascontiguousarray(aligned(arg.values, arg.axes, LAYOUT)) for arg in loop.args)
    result = loop.detail(*args)
    result = result[tuple(slice(None) if name in loop.axes else 0 for name in LAYOUT)]
    result = aligned(result, filter(loop.axes.__contains__, LAYOUT), loop.axes)
    return np.broadcast_to(result, shape(loop.axes))


WHOLE_ARRAY[LOOP] = _evaluate


class _Cohort:
    """People by their position within each age band, which stands for a single year of age.

    A band is a ring: each year its oldest leave, and those who enter take their position. The
    oldest of the open band enter it again.
    """

    def __init__(self, bands: Sequence[AgeBand], cells: tuple[int, ...]) -> None:
        closed = [int(band.end) - band.start for band in bands[:-1]]
        self.widths = np.array([*closed, max(closed, default=1)])
        self.people = np.zeros((self.widths[-1], *cells))
        self.years = 0

    def total(self) -> Array:
        return np.asarray(self.people.sum(axis=0))

    def add(self, by_band: Array) -> None:
        """Evenly over each band's ages."""
        self.people += by_band / aligned(self.widths, ["age"], CELL)
        for band in np.flatnonzero(self.widths < len(self.people)):
            self.people[self.widths[band] :, band] = 0

    def grow_older(self, survival: Array, entering: Array | float = 0) -> None:
        self.people *= survival
        bands = np.arange(len(self.widths))
        oldest = self.years % self.widths
        leaving = self.people[oldest, bands]
        self.people[oldest[0], 0] = entering
        self.people[oldest[1:], bands[1:]] = leaving[:-1]
        self.people[oldest[-1], -1] += leaving[-1]
        self.years += 1


class _Covered:
    """Those whom one item covers, from the age band `first` on.

    Its successes are kept apart only if `success` differs by year.
    """

    def __init__(
        self, bands: Sequence[AgeBand], first: int, success: Array, *others: Array
    ) -> None:
        _, _, *cells = np.broadcast_shapes(success.shape, *(each.shape for each in others))
        self.first = first
        self.success = success
        self.total = np.zeros((len(bands) - first, *cells))
        self.cohorts = [_Cohort(bands[first:], self.total.shape) for _ in success[:2]]

    def at(self, values: Array, year: int) -> Array:
        """One year's values, in its bands."""
        by_band: Array = values[min(year, len(values) - 1)]
        return by_band[self.first :] if len(by_band) > 1 else by_band

    def add(self, treatments: Array, year: int) -> None:
        self.total += treatments
        self.cohorts[0].add(treatments)
        for successes in self.cohorts[1:]:
            successes.add(treatments * self.success[year])

    def grow_older(self, stays: Array, cases: Array) -> None:
        """No more stay covered than their band has cases: the rest would have recovered."""
        for cohort in self.cohorts:
            cohort.grow_older(stays)
        self.total = self.cohorts[0].total()
        for band in np.flatnonzero((self.total > cases).reshape(len(cases), -1).any(axis=1)):
            kept = _share(cases[band], self.total[band])
            self.total[band] *= kept
            for cohort in self.cohorts:
                cohort.people[:, band] *= kept

    def succeeded(self) -> Array:
        return self.cohorts[1].total() if self.cohorts[1:] else self.total * self.success[0]

    def drop_first_band(self) -> None:
        self.first += 1
        self.total = self.total[1:]
        for cohort in self.cohorts:
            cohort.widths = cohort.widths[1:]
            cohort.people = cohort.people[:, 1:]


def _treat(
    bands: Sequence[AgeBand],
    pools: Pools | None,
    _outputs: Array,
    cases: Array,
    aim: Array,
    success: Array,
    stays: Array,
) -> Array:
    first = _first_band(aim)
    covered = _Covered(bands, first, success, cases, aim, stays)
    outputs = np.zeros((len(cases), len(bands), 2, *covered.total.shape[2:]))
    for year in range(len(cases)):
        now = covered.at(cases, year)
        if year:
            covered.grow_older(covered.at(stays, year - 1), now)
        if pools:
            left = np.maximum(now - covered.total, 0)
            new = left * _share(covered.at(aim, year), _pooled(left, pools, first))
        else:
            new = np.maximum(covered.at(aim, year) * now - covered.total, 0)
        covered.add(new, year)
        outputs[year, first:, :1] = new
        outputs[year, first:, 1:] = covered.succeeded()
    return outputs


def _later_years(
    bands: Sequence[AgeBand],
    cases: Array,
    population: Array,
    survival: Array,
    rate: Array,
    *of_courses: Array,
) -> Array:
    size = len(Course._fields)
    treatments, successes, stays, removed = (of_courses[each::size] for each in range(size))
    first = min(map(_first_band, treatments))
    items = [
        _at_the_end(bands, first, cases, *course)
        for course in zip(treatments, successes, stays, strict=True)
    ]

    last = len(cases) - 1
    gains = np.zeros(np.broadcast_shapes(*(each.shape[1:] for each in (cases, rate, *of_courses))))
    least = NEGLIGIBLE * sum(item.total.sum() for item in items)
    for years, growth in enumerate(_growth(bands, population[-1], survival[-1]), 1):
        first = items[0].first
        now = cases[last, first:] * growth[first:]
        relieved = []
        for item, item_stays, item_removed in zip(items, stays, removed, strict=True):
            item.grow_older(item.at(item_stays, last), now)
            relieved.append(item.succeeded() * item.at(item_removed, last))
        if len(items) > 1:
            relieved = [now * combined([_share(each, now) for each in relieved])]
        discount = (1 + rate[-1]) ** -years
        gains[first:] += relieved[0] * discount

        if not sum(item.total.sum() for item in items) * discount.max() > least:
            break
        while not any(item.total[0].any() for item in items):
            for item in items:
                item.drop_first_band()
    return gains[np.newaxis]


def _at_the_end(
    bands: Sequence[AgeBand],
    first: int,
    cases: Array,
    treatments: Array,
    success: Array,
    stays: Array,
) -> _Covered:
    covered = _Covered(bands, first, success, cases, treatments, stays)
    for year in range(len(cases)):
        if year:
            covered.grow_older(covered.at(stays, year - 1), covered.at(cases, year))
        covered.add(covered.at(treatments, year), year)
    return covered


def _growth(bands: Sequence[AgeBand], population: Array, survival: Array) -> Iterator[Array]:
    """Each later year's population, over this one's. As many enter its first age as do now."""
    people = _Cohort(bands, np.broadcast_shapes(population.shape, survival.shape))
    people.add(population)
    entering = population[0] / people.widths[0]
    if len(bands) == 1:  # no ages to go by, so those who die are replaced
        entering = (population * (1 - survival))[0]
    for_each_person = 1 / np.where(population > 0, population, np.inf)
    for _ in range(MAX_YEARS):
        people.grow_older(survival, entering)
        yield people.total() * for_each_person


def _first_band(values: Array) -> int:
    """The youngest in which some value is not 0, so that no time is spent on those below."""
    return next((band for band in range(values.shape[1]) if values[:, band].any()), 0)


def _pooled(amount: Array, pools: Pools, first: int) -> Array:
    """For each cell, the sum over its pool. The amount's bands start at `first`."""
    summed = tuple(axis for axis, name in enumerate(CELL) if name not in (*pools.axes, "draw"))
    by_draw = np.moveaxis(amount.sum(axis=summed, keepdims=True), CELL.index("draw"), -1)
    pool_of_cell = aligned(np.reshape(pools.pool_of_cell, shape(pools.axes)), pools.axes, CELL)
    pool_of_cell = (pool_of_cell[first:] if "age" in pools.axes else pool_of_cell).ravel()
    by_pool = np.zeros((pool_of_cell.max() + 1, by_draw.shape[-1]))
    np.add.at(by_pool, pool_of_cell, by_draw.reshape(len(pool_of_cell), -1))
    by_cell: Array = by_pool[pool_of_cell].reshape(by_draw.shape)
    return np.moveaxis(by_cell, -1, CELL.index("draw"))


def _share(part: Array, whole: Array) -> Array:
    """It is 1 at most, and 0 where the part is."""
    return np.asarray(part / np.maximum(np.maximum(whole, part), TINY))
