"""One set of age bands for a tidy table, whose own may overlap or differ from year to year."""

import math
from collections.abc import Collection
from itertools import pairwise

from burden.dimensions import ALL_AGES, AgeBand
from burden.importers.collector import LIMITS, Collector
from burden.importers.labels import OLDEST_AGES, longest_chains
from burden.importers.profiles import ProfileKey
from burden.importers.request import option
from burden.importers.series import OF_A_CONDITION
from burden.problems import refuse

ByAge = dict[AgeBand, float]
# From this age, a small population's death rates may be missing, 0 or absurd.
FIRST_SPARSE_AGE = 95


def settle_ages(collector: Collector) -> None:
    """Move the tidy tables' figures to `collector.profiles`.

    People are added up into the bands that every profile can give. A rate is repeated in each
    part of its band.
    """
    found = collector.tidy_profiles
    sexes = found.labels("sex")
    has_each_sex = "female" in sexes and "male" in sexes
    keys = [key for key in found.rows if key.sex != "all" or not has_each_sex]
    if not keys:
        return
    bands_found = found.bands_of(keys) - {ALL_AGES, OLDEST_AGES}
    first_age = min((band.start for band in bands_found), default=0)
    if collector.request.kind in OF_A_CONDITION:
        collector.summary.first_age = first_age
        first_age = 0
    elif first_age:
        collector.summary.starts_at(first_age)
    profiles = {key: _joined_up(key, found.of(key), first_age, collector) for key in keys}
    starts = [{band.start for band in profile} for profile in profiles.values()]
    is_count = collector.figures_are == "population"
    shared = set.intersection(*starts) if is_count else set.union(*starts)
    if is_count and shared != set.union(*starts):
        note = "added up where some countries or years have wider bands than others"
        collector.summary.taken["Narrow bands"] = note
    ordered = sorted(shared)
    bands = list(map(AgeBand, ordered, [*ordered[1:], math.inf]))
    for key, profile in profiles.items():
        for band in bands:
            figure = profile.get(band)
            if figure is None:
                figure = sum(value for own, value in profile.items() if own.overlaps(band))
            if not collector.profiles.add(key, band, figure):
                message = f"the files give two figures for {key}, {band.label}. Import one."
                raise refuse(collector.request.label, message)


def _joined_up(key: ProfileKey, figures: ByAge, first_age: int, collector: Collector) -> ByAge:
    """The most bands that join end to end, from the first age to an open band."""
    if len(figures) > 1:
        figures.pop(ALL_AGES, None)
    if OLDEST_AGES in figures:
        oldest = figures.pop(OLDEST_AGES)
        start = max((band.end for band in figures if not band.is_open), default=0)
        figures[AgeBand(int(start), math.inf)] = oldest
    figures = _from_first_ages(figures, collector)
    if collector.request.kind == "mortality":
        figures = _closed_early(figures, collector)
    youngest = AgeBand(0, min(figures).start)
    if collector.request.kind in OF_A_CONDITION and youngest.end:
        figures[youngest] = 0
        collector.summary.warn(
            f"it has no rows for ages {youngest.label}, so their rate is set to 0. "
            "If there are cases at those ages, add their rows."
        )

    chains = longest_chains(figures, first_age)
    if math.inf not in chains:
        raise refuse(collector.request.label, _gap(key, figures, int(max(chains)), collector))
    return {band: figures[band] for band in chains[math.inf]}


def _from_first_ages(figures: ByAge, collector: Collector) -> ByAge:
    """Ages 0, 5, 10 and so on, with or without 1, each name the start of a band."""
    bands = sorted(figures)
    starts = [band.start for band in bands if band.start != 1]
    are_single = all(band.end == band.start + 1 for band in bands[:-1])
    if not are_single or len(starts) < 4 or {b - a for a, b in pairwise(starts)} != {5}:
        return figures
    collector.summary.warn("the ages 0, 5, 10 and so on are read as the first ages of bands.")
    widened = {AgeBand(band.start, after.start): figures[band] for band, after in pairwise(bands)}
    return widened | {bands[-1]: figures[bands[-1]]}


def _closed_early(rates: ByAge, collector: Collector) -> ByAge:
    """Where the oldest ages have no usable rates, the last good one stands for them."""
    kept: ByAge = {}
    last = AgeBand(0, 0)
    for band in sorted(rates):
        is_usable = 0 < rates[band] <= LIMITS["mortality"] and band.start <= last.end
        if band.start >= FIRST_SPARSE_AGE and not is_usable:
            break
        kept[band] = rates[band]
        last = band
    has_open_band = any(band.is_open for band in kept)
    if has_open_band or last.end < FIRST_SPARSE_AGE:
        return kept if has_open_band else rates
    kept[AgeBand(last.start, math.inf)] = kept.pop(last)
    collector.summary.warn(
        f"some death rates above age {FIRST_SPARSE_AGE - 1} are missing, 0 or above "
        f"{LIMITS['mortality']}. The last usable rate stands for all older ages."
    )
    return kept


def _gap(key: ProfileKey, bands: Collection[AgeBand], reached: int, collector: Collector) -> str:
    later = [band.start for band in bands if band.start > reached]
    remedy = "Add their rows, or choose others with --place and --year."
    if later:
        return f"it has no figures for {key} at ages {AgeBand(reached, min(later)).label}. {remedy}"
    last = max(bands)
    label = collector.age_labels.get(last, last.label)
    code = option("--code", f"age:{label}={last.start}+")
    return (
        f"it has no figures for {key} from age {reached}. {remedy} If {last.label} stands for "
        f"everyone older too, head its column {last.start}+, or for rows add {code}"
    )
