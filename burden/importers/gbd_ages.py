"""One set of age bands from GBD's many overlapping ones, and a condition's rates in each.

The rate is 0 at ages that GBD does not model.
"""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from itertools import compress, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.dimensions import ALL_AGES, AgeBand
from burden.importers.collector import Collector
from burden.importers.gbd_causes import OTHER_SEX, are_of_one_sex, estimated_ages
from burden.importers.labels import band_of, longest_chains
from burden.importers.profiles import ProfileKey, missing_figures
from burden.problems import refuse

UNDER_FIVE = AgeBand(0, 5)
YEAR = 365
FIVE_YEARS = 5 * YEAR
INFANT_DAYS = {
    **dict.fromkeys(("0-6 days", "early neonatal"), (0, 7)),
    **dict.fromkeys(("7-27 days", "late neonatal"), (7, 28)),
    **dict.fromkeys(("<28 days", "neonatal"), (0, 28)),
    **dict.fromkeys(("28-364 days", "post neonatal"), (28, YEAR)),
    "1-5 months": (28, 183),
    "6-11 months": (183, YEAR),
    "12-23 months": (YEAR, 2 * YEAR),
}


@cache
def gbd_band(text: str) -> AgeBand | None:
    """The band that GBD's label stands for.

    A part of the first five years is counted in days from the fifth birthday, so its ends are not
    above 0.
    """
    plain = " ".join(text.casefold().split())
    plain = re.sub(r"\s+to\s+", "-", plain)
    band = ALL_AGES if plain == "all ages" else band_of(text)
    days = INFANT_DAYS.get(plain)
    if band and band != UNDER_FIVE and UNDER_FIVE.holds(band):
        days = (band.start * YEAR, int(band.end) * YEAR)
    if days:
        start, end = days
        return AgeBand(start - FIVE_YEARS, end - FIVE_YEARS)
    return band


def with_under_five(
    figures: Mapping[AgeBand, float], are_rates: bool = True
) -> dict[AgeBand, float]:
    """The first five years as one band, since a population in five-year bands cannot be split.

    If the file has only its parts, counts are added and rates are weighted by length. Ages before
    the first part add 0: see `first_day`.
    """
    whole = {band: figure for band, figure in figures.items() if band.start >= 0}
    if UNDER_FIVE in whole:
        return whole
    young = [band for band in figures if band.start < 0]
    if not young:
        return whole
    terms = []
    for part in _longest_chain(young, min(young).start, 0):
        weight = (part.end - part.start) / FIVE_YEARS if are_rates else 1
        terms.append(figures[part] * weight)
    if terms:
        whole[UNDER_FIVE] = sum(terms)
    return whole


def first_day(bands: Collection[AgeBand]) -> int | None:
    """The age in days from which these bands run unbroken to the fifth birthday.

    None if they break off. With no band under five, it is the fifth birthday.
    """
    if UNDER_FIVE in bands:
        return 0
    young = [band for band in bands if band.start < 0]
    if not young:
        return FIVE_YEARS
    start = min(young).start
    return start + FIVE_YEARS if _longest_chain(young, start, 0) else None


def ages_before(day: int) -> str:
    if day % YEAR == 0:
        return f"ages {AgeBand(0, day // YEAR).label}"
    return f"the first {day} days of life"


def finest_bands(found: Collection[AgeBand], where: str) -> tuple[AgeBand, ...]:
    """The most bands that join end to end, from the youngest ages in the file to the oldest."""
    bands = {band if band.start >= 0 else UNDER_FIVE for band in found} - {ALL_AGES}
    if not bands:
        remedy = "Download it again with five-year age groups, from '<5 years' to '95+ years'."
        otherwise = "For a count of all ages, tick the metric Number."
        raise refuse(where, f"it has no rates by age group. {remedy} {otherwise}")
    first_end = min(band.end for band in bands)
    last_end = max(band.end for band in bands)
    starts = sorted({band.start for band in bands if band.start < first_end})
    best = max((_longest_chain(bands, start, last_end) for start in starts), key=len)
    if not best:
        ends = {band.end for band in bands}
        gap = max(end for start, end in product(starts, ends) if _longest_chain(bands, start, end))
        remedy = "Download it again with every five-year age group."
        raise refuse(where, f"no age group starts at {gap:g}. {remedy}")
    return best


def _longest_chain(bands: Collection[AgeBand], start: float, end: float) -> tuple[AgeBand, ...]:
    return longest_chains(bands, start).get(end, ())


ALL_CASES = 0.9999  # the share of a count that is taken to be all of it, after rounding
AGAIN = "Download it again with every five-year age group, from '<5 years' to '95+ years'."


class GbdCondition(NamedTuple):
    cause: str
    severity: str

    def __str__(self) -> str:
        return ", ".join(filter(None, self))


class AgeGrid(NamedTuple):
    keys: Sequence[ProfileKey]  # each place, year and sex
    bands: Sequence[AgeBand]

    def of(self, condition: GbdCondition) -> list[ProfileKey]:
        return [ProfileKey(key.place, key.year, key.sex, *condition) for key in self.keys]


def whole_life(bands: Sequence[AgeBand]) -> list[AgeBand]:
    """The bands, with one more at either end that they do not reach."""
    padded = list(bands)
    if bands[0].start:
        padded.insert(0, AgeBand(0, bands[0].start))
    if not bands[-1].is_open:
        padded.append(AgeBand(int(bands[-1].end), math.inf))
    return padded


def rates_of(collector: Collector, grid: AgeGrid, condition: GbdCondition) -> NDArray[np.float64]:
    """By key and band, with NaN where the file has no row."""
    return _with_gaps(collector, grid.bands, grid.of(condition))


def figures_of(
    collector: Collector, bands: Sequence[AgeBand], keys: Sequence[ProfileKey]
) -> Iterator[list[float]]:
    """Each key's figure in each band, with 0 where the file has no row."""
    return (profile.tolist() for profile in np.nan_to_num(_with_gaps(collector, bands, keys)))


def _with_gaps(
    collector: Collector, bands: Sequence[AgeBand], keys: Sequence[ProfileKey]
) -> NDArray[np.float64]:
    profiles = collector.profiles
    figures = profiles.matrix(keys, bands)
    if UNDER_FIVE in bands:
        column = bands.index(UNDER_FIVE)
        for row in np.flatnonzero(np.isnan(figures[:, column])).tolist():
            joined = with_under_five(profiles.of(keys[row]), are_rates=not collector.has_counts)
            figures[row, column] = joined.get(UNDER_FIVE, math.nan)
    return figures


def implied_populations(
    collector: Collector, grid: AgeGrid, rates: Mapping[GbdCondition, NDArray[np.float64]]
) -> dict[tuple[str, int, str], dict[AgeBand, float]]:
    """Each count over its rate, in the bands that have both."""
    populations: dict[tuple[str, int, str], dict[AgeBand, float]] = {}
    for condition, figures in rates.items():
        counts = collector.cases.matrix(grid.of(condition), grid.bands)
        its_rates = figures
        if collector.has_counts:
            its_rates = collector.rates.matrix(grid.of(condition), grid.bands)
        for row, column in np.argwhere((counts > 0) & (its_rates > 0)).tolist():
            by_age = populations.setdefault(grid.keys[row][:3], {})
            by_age.setdefault(grid.bands[column], counts[row, column] / its_rates[row, column])
    return populations


def lacks_the_young(
    collector: Collector, grid: AgeGrid, rates: Mapping[GbdCondition, NDArray[np.float64]]
) -> bool:
    """Whether the file starts at a later age than GBD's estimates, with no count to check by."""
    keys = [key for condition in rates for key in grid.of(condition)]
    found = collector.profiles.bands_of(keys) - {ALL_AGES}
    if not found or min(found).start < grid.bands[0].end:
        return False
    for condition, figures in rates.items():
        estimated = estimated_ages(condition.cause, collector.request.kind)
        starts_earlier = estimated is not None and estimated.start < grid.bands[0].end
        if starts_earlier and _share_of_cases(collector, grid, condition, figures >= 0) is None:
            return True
    return False


def account_for_gaps(
    collector: Collector, grid: AgeGrid, condition: GbdCondition, rates: NDArray[np.float64]
) -> None:
    """GBD has no rows for a sex, or the youngest or oldest ages, that cannot have a cause.

    Other gaps are refused.
    """
    keys = grid.of(condition)
    is_given = ~np.isnan(rates)
    given_bands = np.flatnonzero(is_given.any(axis=0))
    if not given_bands.size:
        in_file = (GbdCondition(key.cause, key.severity) for key in collector.profiles.rows)
        if condition in in_file:
            raise missing_figures(keys[0], (), collector.request.label)
        reason = "Causes with no rows for a severity, whose rate is set to 0"
        collector.summary.leave_out(reason, [str(condition)])
        return
    youngest_day = _youngest_day(collector, keys) if UNDER_FIVE in grid.bands else 0
    given_sexes = {key.sex for key in compress(keys, is_given.sum(axis=1))}
    first = int(given_bands[0])
    last = int(given_bands[-1])
    for row, column in np.argwhere(~is_given[:, first : last + 1]):
        if keys[row].sex in given_sexes:
            raise missing_figures(keys[row], [grid.bands[first + column]], collector.request.label)

    absent_sexes = {key.sex for key in keys} - given_sexes
    gaps = [f"{sex}s" for sex in sorted(absent_sexes)]
    start = grid.bands[first].start
    end = grid.bands[last].end
    if first:
        gaps.append(f"ages {AgeBand(grid.bands[0].start, start).label}")
    elif youngest_day:
        gaps.append(ages_before(youngest_day))
    if math.isfinite(end):
        gaps.append(f"ages {end:g}+")
    if not gaps:
        return
    share = _share_of_cases(collector, grid, condition, is_given)
    given = AgeBand(start if first else math.ceil(youngest_day / YEAR), end)
    if share is None and _is_all_estimated(collector, condition, given, absent_sexes):
        note = f"no rows for {' and '.join(gaps)}, so their rate is set to 0, as it is in GBD"
        collector.summary.taken[f"Not estimated for {condition}"] = note
    else:
        _account_for_zeros(collector, condition, " and ".join(gaps), share)


def _is_all_estimated(
    collector: Collector, condition: GbdCondition, given: AgeBand, absent_sexes: set[str]
) -> bool:
    """Whether GBD estimates nothing for the sex and ages that the file lacks."""
    if any(not are_of_one_sex([condition.cause], OTHER_SEX[sex]) for sex in absent_sexes):
        return False
    return given.holds(estimated_ages(condition.cause, collector.request.kind) or ALL_AGES)


def _youngest_day(collector: Collector, keys: Sequence[ProfileKey]) -> int:
    """The age in days at which the rows start.

    The parts of the first five years must join up, and start at one age for every key.
    """
    profiles = collector.profiles
    is_in_parts = np.isnan(profiles.matrix(keys, [UNDER_FIVE])[:, 0])
    days = {
        key: first_day(profiles.of(key)) if in_parts else 0
        for key, in_parts in zip(keys, is_in_parts, strict=True)
        if key in profiles.rows
    }
    youngest = min((day for day in days.values() if day is not None), default=0)
    for key, day in days.items():
        if day != youngest:
            problem = f"for {key} it lacks some or all of the age groups under 5"
            raise refuse(collector.request.label, f"{problem}. {AGAIN}")
    return youngest


def _account_for_zeros(
    collector: Collector, condition: GbdCondition, gaps: str, share: float | None
) -> None:
    """Rows may also be absent because the user did not tick them. The file's counts can tell."""
    where = collector.request.label
    absent = f"for '{condition}' it has no rows for {gaps}"
    if share is None:
        if collector.missing_parts:
            raise refuse(where, f"{absent}.")
        has_oldest_ages = any(band.is_open and band.start for band in collector.profiles.slots)
        if not has_oldest_ages:
            otherwise = "If GBD has none there, add 'All ages' and the metric Number."
            raise refuse(where, f"{absent}. {AGAIN} {otherwise}")
        collector.summary.warn(
            f"{absent}, so their rate is set to 0. That is right only if GBD has no cases there: "
            "if you left those rows out, or their figures are empty, download them."
        )
    elif share < ALL_CASES:
        percent = math.floor(share * 1000) / 10
        held = f"the other ages hold only {percent:g}% of its count for all ages"
        otherwise = "For a study of older people only, leave out 'All ages'."
        raise refuse(where, f"{absent} (or empty ones), and {held}. {AGAIN} {otherwise}")
    else:
        note = f"{gaps}, which have no rows and, by its counts, no cases"
        collector.summary.taken[f"Set to 0 for {condition}"] = note


def _share_of_cases(
    collector: Collector, grid: AgeGrid, condition: GbdCondition, has_rate: NDArray[np.bool_]
) -> float | None:
    """The lowest share of a count for all ages that is in bands with a rate. None with no count."""
    shares = []
    for key, is_counted in zip(grid.of(condition), has_rate, strict=True):
        cases = with_under_five(collector.cases.of(key), are_rates=False)
        if cases.get(ALL_AGES):
            in_bands = sum(cases.get(band, 0) for band in compress(grid.bands, is_counted))
            shares.append(in_bands / cases[ALL_AGES])
    return min(shares, default=None)
