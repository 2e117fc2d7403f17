"""Following those treated from year to year, by single year of age.

A formula has no loop, and a step for each year of a life would hold too many arrays. So each loop
here is one operation of the graph, over plain arrays, and draws pass through it as through any.
"""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from burden.cost.ages import Ages
from burden.cost.life_table import chance_of_dying, years_survived
from burden.cost.pools import Pools
from burden.dimensions import bands_of
from burden.quantity import Quantity, constant
from burden.quantity.axes import Array, Element, aligned, shape
from burden.quantity.evaluate import LOOP, WHOLE_ARRAY, Operation

# Every array here has these axes, with length 1 along what it lacks. The longest come last, since
# numpy's inner loops run along them. A row is a year, or a position in a `_Cohort`.
CELL = ("age", "entry", "cause", "severity", "sex", "draw", "place")
LAYOUT = ("row", *CELL)
# NumPy copies what it broadcasts if the inner loop is shorter than its buffer, by default 8,192.
BUFFER_SIZE = 512
# Following stops when this share of those covered is left, once discounted. Only a death rate of
# next to nothing, with no discounting, takes so many years to get there.
NEGLIGIBLE = 1e-9
MAX_YEARS = 3000
TINY = np.finfo(float).tiny

Integers = NDArray[np.intp]
Share = TypeVar("Share", Quantity, Array)


class Covered(NamedTuple):
    """Those whom one item covers in the last year, by `cell`: their position in their age band."""

    people: Quantity
    successes: Quantity


class Course(NamedTuple):
    """One item's patients in the last year, and what becomes of them."""

    people: Quantity
    successes: Quantity
    stays: Quantity  # the chance of being covered a year later
    removed: Quantity  # the share of a case's burden that a success removes


def treat(
    cases: Quantity, aim: Quantity, pools: Pools | None, success: Quantity, stays: Quantity
) -> tuple[Quantity, Quantity, Covered]:
    """Each year's new treatments, the people then covered with success, and those at the end.

    `aim` is the number for each of the `pools` or, without them, the coverage.
    """
    widths = _widths(cases)
    years = cases.axes["year"]
    rows = range(len(years) + widths.max())
    outputs = constant(np.zeros((2, len(rows))), {"entry": (0, 1), "cell": rows})
    loop = partial(_treat, widths, pools and _numbered(pools))
    both = Quantity(LOOP, [outputs, cases, aim, success, stays], (loop, "year"))

    # A loop has one result, so the two yearly outputs come first and the two at the end follow.
    yearly = both.take("cell", "year", dict(zip(years, rows, strict=False)))
    at_the_end = both.take("cell", "cell", dict(enumerate(rows[len(years) :])))
    covered = Covered(at_the_end.select("entry", 0), at_the_end.select("entry", 1))
    return yearly.select("entry", 0), yearly.select("entry", 1), covered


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
    args = [cases, population, survival, rate, *itertools.chain(*courses)]
    in_last_year = [arg.select("year", cases.axes["year"][-1]) for arg in args]
    return Quantity(LOOP, in_last_year, (partial(_later_years, _widths(cases)), "cell"))


def rest_of_life(force: Quantity) -> Quantity:
    """`lifetime` of 1 a year, summed back from the last band.

    A workbook needs that function's columns. Draws are much faster without them.
    """
    ages = Ages(bands_of(force.axes["age"]))
    half = ages.width / 2
    args = [years_survived(force, half, ages), 1 - chance_of_dying(force, half)]
    return Quantity(LOOP, args, (_rest_of_life, ""))


def combined(shares: Sequence[Share]) -> Share:
    """Items are independent: 1 − Π(1 − share), in a form that keeps the digits of small shares."""
    total = shares[0]
    for share in shares[1:]:
        total = total + share * (1 - total)
    return total


def _evaluate(loop: Operation) -> Array:
    def dimensions(quantity: Operation) -> list[str]:
        return ["row" if name in ("year", "cell") else name for name in quantity.axes]

    function, _ = loop.detail
    args = [aligned(arg.values, dimensions(arg), LAYOUT) for arg in loop.args]
    with np.errstate():  # which puts the buffer's size back
        np.setbufsize(BUFFER_SIZE)
        result = function(*args)
    kept = dimensions(loop)
    result = result[tuple(slice(None) if name in kept else 0 for name in LAYOUT)]
    result = aligned(result, filter(kept.__contains__, LAYOUT), kept)
    return np.broadcast_to(result, shape(loop.axes))


WHOLE_ARRAY[LOOP] = _evaluate


def _widths(cases: Quantity) -> Integers:
    """Of each age band. Any width would do for the open one."""
    closed = [int(band.end) - band.start for band in bands_of(cases.axes["age"])[:-1]]
    return np.array([*closed, max(closed, default=1)])


class _Cohort:
    """People by their position within each age band, which stands for a single year of age.

    A band is a ring: each year its oldest leave, and those who enter take their position. The
    oldest of the open band enter it again. In `year` 0 the oldest are at position 0.
    Along `entry`, patients are as `_people_and_successes` gives them.
    """

    def __init__(self, widths: Integers, people: Array, year: int = 0) -> None:
        self.widths = widths
        self.people = people
        self.year = year
        self.total: Array = people.sum(axis=0)

    @classmethod
    def empty(cls, widths: Integers, cells: Sequence[int], year: int = 0) -> Self:
        return cls(widths, np.zeros((widths[-1], len(widths), *cells)), year)

    @property
    def covered(self) -> Array:
        return self.total[:, :1]

    @property
    def successes(self) -> Array:
        return self.total[:, -1:]

    def add(self, by_band: Array) -> None:
        """Evenly over each band's ages."""
        self.total += by_band
        self.people += by_band * aligned(1 / self.widths, ["age"], CELL)
        for band in np.flatnonzero(self.widths < len(self.people)):
            self.people[self.widths[band] :, band] = 0

    def grow_older(self, survival: Array, entering: Array | float = 0) -> None:
        self.people *= survival
        bands = np.arange(len(self.widths))
        oldest = self.year % self.widths
        leaving = self.people[oldest, bands]
        self.people[oldest[0], 0] = entering
        self.people[oldest[1:], bands[1:]] = leaving[:-1]
        self.people[oldest[-1], -1] += leaving[-1]
        self.year += 1
        self.total = self.people.sum(axis=0)

    def keep_within(self, cases: Array) -> None:
        """No more stay covered than their band has cases: the rest would have recovered."""
        for band in np.flatnonzero((self.covered > cases).reshape(len(cases), -1).any(axis=1)):
            kept = _share(cases[band], self.covered[band])
            self.total[band] *= kept
            self.people[:, band] *= kept

    def drop_first_band(self) -> None:
        self.widths = self.widths[1:]
        self.people = self.people[:, 1:]
        self.total = self.total[1:]


def _treat(
    widths: Integers,
    pool_of_cell: Integers | None,
    _outputs: Array,
    cases: Array,
    aim: Array,
    success: Array,
    stays: Array,
) -> Array:
    years = len(cases)
    cells = np.broadcast_shapes(cases.shape, aim.shape, success.shape, stays.shape)[3:]
    outputs = np.zeros((years + widths.max(), len(widths), 2, *cells))
    first = _first_band(aim)
    for_each_treated = _people_and_successes(np.ones_like(success), success)
    cohort = _Cohort.empty(widths[first:], (for_each_treated.shape[2], *cells), 1 - years)
    for year in range(years):
        now = _at(cases, year, first)
        if year:
            cohort.grow_older(_at(stays, year - 1, first))
            cohort.keep_within(now)
        if pool_of_cell is None:
            new = np.maximum(_at(aim, year, first) * now - cohort.covered, 0)
        else:
            left = np.maximum(now - cohort.covered, 0)
            in_pool = _pooled(left, _at(pool_of_cell, year, first))
            new = left * _share(_at(aim, year, first), in_pool)
        cohort.add(new * _at(for_each_treated, year, first))
        outputs[year, first:, :1] = new
        outputs[year, first:, 1:] = cohort.successes
    outputs[years:, first:] = cohort.people
    return outputs


def _later_years(
    widths: Integers,
    cases: Array,
    population: Array,
    survival: Array,
    rate: Array,
    *of_courses: Array,
) -> Array:
    cases, population, survival = map(np.ascontiguousarray, (cases, population, survival))
    of_courses = tuple(map(np.ascontiguousarray, of_courses))
    size = len(Course._fields)
    people, successes, stays, removed = (of_courses[each::size] for each in range(size))
    first = min(map(_first_band, people))
    items = [
        _Cohort(widths[first:], _people_and_successes(*pair)[:, first:].copy())
        for pair in zip(people, successes, strict=True)
    ]

    gains = np.zeros(np.broadcast_shapes(*(each.shape[1:] for each in (cases, rate, *of_courses))))
    least = NEGLIGIBLE * sum(item.total.sum() for item in items)
    for years, growth in enumerate(_growth(widths, population[0], survival[0]), 1):
        now = cases[0, first:] * growth[first:]
        relieved = []
        for item, item_stays, item_removed in zip(items, stays, removed, strict=True):
            item.grow_older(_at(item_stays, 0, first))
            item.keep_within(now)
            relieved.append(item.successes * _at(item_removed, 0, first))
        if len(items) > 1:
            relieved = [now * combined([_share(each, now) for each in relieved])]
        discount = (1 + rate[0]) ** -years
        gains[first:] += relieved[0] * discount

        if not sum(item.total.sum() for item in items) * discount.max() > least:
            break
        while not any(item.total[0].any() for item in items):
            first += 1
            for item in items:
                item.drop_first_band()
    return gains[np.newaxis]


def _rest_of_life(lived: Array, survival: Array) -> Array:
    """From the middle of each band. Both are for half a band, or for all of the open one."""
    result = np.empty_like(lived)  # laid out in memory as the steps after it are
    lived, survival = map(np.ascontiguousarray, (lived, survival))
    from_middle = lived.copy()
    from_start = lived[:, -1]
    for band in reversed(range(lived.shape[1] - 1)):
        from_middle[:, band] += survival[:, band] * from_start
        from_start = lived[:, band] + survival[:, band] * from_middle[:, band]
    result[:] = from_middle
    return result


def _people_and_successes(people: Array, successes: Array) -> Array:
    """The first and the last along `entry`. If they are the same, they are followed once."""
    if np.array_equal(people, successes):
        return people
    return np.concatenate([people, successes], axis=LAYOUT.index("entry"))


def _growth(widths: Integers, population: Array, survival: Array) -> Iterator[Array]:
    """Each later year's population, over this one's. As many enter its first age as do now."""
    people = _Cohort.empty(widths, np.broadcast_shapes(population.shape, survival.shape)[1:])
    people.add(population)
    entering = population[0] / widths[0]
    if len(widths) == 1:  # no ages to go by, so those who die are replaced
        entering = (population * (1 - survival))[0]
    for_each_person = 1 / np.where(population > 0, population, np.inf)
    for _ in range(MAX_YEARS):
        people.grow_older(survival, entering)
        yield people.total * for_each_person


def _at(values: NDArray[Element], year: int, first: int) -> NDArray[Element]:
    """One year's values, from the age band `first` on."""
    by_band = values[min(year, len(values) - 1)]
    return np.ascontiguousarray(by_band[first:] if len(by_band) > 1 else by_band)


def _first_band(values: Array) -> int:
    """The youngest in which some value is not 0, so that no time is spent on those below."""
    return next((band for band in range(values.shape[1]) if values[:, band].any()), 0)


def _numbered(pools: Pools) -> Integers:
    return aligned(np.reshape(pools.pool_of_cell, shape(pools.axes)), pools.axes, LAYOUT)


def _pooled(amount: Array, pool_of_cell: Integers) -> Array:
    """For each cell, the sum over its pool."""
    draw = CELL.index("draw")
    alike = [axis for axis, length in enumerate(pool_of_cell.shape) if length == 1]
    amount = amount.sum(axis=tuple(set(alike) - {draw}), keepdims=True)
    draws = amount.shape[draw]
    bins = pool_of_cell * draws + aligned(np.arange(draws), ["draw"], CELL)
    return np.asarray(np.bincount(bins.ravel(), amount.ravel())[bins])


def _share(part: Array, whole: Array) -> Array:
    """It is 1 at most, and 0 where the part is."""
    return np.asarray(part / np.maximum(np.maximum(whole, part), TINY))
