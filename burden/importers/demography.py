"""A population or mortality table from the figures that were read."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from burden.bundle import bundled
from burden.dimensions import AgeBand
from burden.importers.collector import Collector
from burden.importers.locations import list_countries
from burden.importers.profiles import (
    Profile,
    ProfileKey,
    check_joined_up,
    describe_bands,
    table_by_age,
)
from burden.importers.request import format_years
from burden.importers.summary import Imported
from burden.importers.wpp import THOUSANDS, account_for_variants
from burden.problems import refuse
from burden.tables.countries import country_name
from burden.tables.files import InputFile
from burden.tables.read import read_text_table

COLUMNS = {"population": "population", "mortality": "death_rate"}
# A population that spans these years suits every study that ships with burden.
SHIPPED_YEARS = range(2010, 2031, 5)


def demography_table(collector: Collector) -> Imported:
    request = collector.request
    summary = collector.summary
    profiles = collector.profiles
    account_for_variants(collector)
    collector.locations.check()
    request.check_years(collector.years)
    places = profiles.labels("place")
    collector.locations.report(places)
    summary.taken["Years"] = format_years(profiles.years)
    sexes = collector.sexes()
    bands = sorted(profiles.slots)
    _check_same_ages(collector)
    check_joined_up(bands, summary.first_age, request.label)
    summary.taken["Ages"] = describe_bands(bands)
    if request.kind == "population":
        if not request.for_new_study:
            places = _in_subregions(collector, places)
        _account_for_people(collector, places, sexes)
    header = ("place", "year", "sex", "age", COLUMNS[request.kind])
    rows = _profiles(collector, list(profiles.grid(places, sexes)), bands)
    content = table_by_age(header, bands, rows)
    return Imported(f"inputs.{request.kind}", content, summary)


def _profiles(
    collector: Collector, keys: Sequence[ProfileKey], bands: Sequence[AgeBand]
) -> Iterator[Profile]:
    where = collector.request.label
    for key, figures in zip(keys, collector.profiles.complete(keys, bands, where), strict=True):
        if collector.request.kind == "mortality" and not figures[-1]:
            problem = (
                f"the death rate at {bands[-1].label} is 0 for {key}, so life would be endless"
            )
            raise refuse(where, f"{problem}. Choose others with --place and --year.")
        yield Profile((key.place, key.year, key.sex), (), figures)


def _check_same_ages(collector: Collector) -> None:
    """Older revisions of the UN's end at 80+ before 1990, and at 100+ from then on."""
    profiles = collector.profiles
    if not _overlap(profiles.slots):
        return
    by_year: dict[int, set[AgeBand]] = {year: set() for year in profiles.years}
    for key in profiles.rows:
        by_year[key.year].update(profiles.of(key))
    if any(map(_overlap, by_year.values())):
        return  # no choice of years would help
    sets = []
    options = []
    for bands, run in groupby(by_year, key=by_year.__getitem__):
        years = list(run)
        span = format_years(range(years[0], years[-1] + 1))
        sets.append(f"{span} ({describe_bands(sorted(bands))})")
        options.append(f"--year {span}")
    message = (
        f"its age groups overlap, since they differ between {' and '.join(sets)}. "
        f"Import one set at a time: give {' or '.join(options)}."
    )
    raise refuse(collector.request.label, message)


def _overlap(bands: Iterable[AgeBand]) -> bool:
    return any(earlier.overlaps(later) for earlier, later in pairwise(sorted(bands)))


def _in_subregions(collector: Collector, places: list[str]) -> list[str]:
    """A place in no subregion inherits no rates or costs, and would stop a study of them all."""
    listing = read_text_table(InputFile(bundled("inputs/places.csv")))
    columns = dict(zip(listing.header, listing.columns, strict=True))
    regions = dict(zip(columns["place"], columns["region"], strict=True))
    kept = [place for place in places if regions.get(place)]
    outside = [place for place in places if place not in kept]
    if outside and (collector.request.places or not kept):
        collector.summary.warn(
            f"there is no WHO subregion to inherit values from for {list_countries(outside)}. "
            "Give the study its own values, or a region for it in inputs.places."
        )
        return places
    reason = "Places in no WHO subregion (see --place)"
    collector.summary.leave_out(reason, map(country_name, outside))
    collector.summary.took_places(kept)
    return kept


def _account_for_people(collector: Collector, places: Sequence[str], sexes: Sequence[str]) -> None:
    years = collector.profiles.years
    shown_year = min(years, key=lambda year: abs(year - SHIPPED_YEARS[-1]))
    first_totals = [_people_by_sex(collector, place, years[0], sexes) for place in places]
    shown_totals = [_people_by_sex(collector, place, shown_year, sexes) for place in places]
    if all(_are_percentages(by_sex) for by_sex in [*first_totals, *shown_totals]):
        message = (
            "its figures add up to 100, so they are percentages, not people. "
            "Download the population in thousands."
        )
        raise refuse(collector.request.label, message)
    total = sum(sum(by_sex) for by_sex in shown_totals)
    collector.summary.taken["Total"] = f"{total:,.0f} people in {shown_year}"

    spanned = [year for year in SHIPPED_YEARS if years[0] <= year <= years[-1]]
    if len(spanned) == len(SHIPPED_YEARS):
        return
    if len(years) <= len(SHIPPED_YEARS):
        collector.summary.settings["years"] = years
    else:
        collector.summary.settings["years"] = spanned or [shown_year]


def _people_by_sex(
    collector: Collector, place: str, year: int, sexes: Sequence[str]
) -> list[float]:
    keys = [ProfileKey(place, year, sex) for sex in sexes]
    return [sum(collector.profiles.of(key).values()) for key in keys]


def _are_percentages(by_sex: Sequence[float]) -> bool:
    """The UN's percentages have the same headings as its thousands."""
    return _is_hundred(sum(by_sex)) or all(_is_hundred(people) for people in by_sex)


def _is_hundred(people: float) -> bool:
    """Whether the file's own figures summed to 100, before any conversion from thousands."""
    return any(math.isclose(people, 100 * scale, rel_tol=5e-4) for scale in (1, THOUSANDS))
