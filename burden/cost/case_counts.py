"""Prevalence given as numbers of people, which become rates over the population that they count."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from burden.assumptions.context import BuildContext
from burden.assumptions.interpolation import interpolated
from burden.cost.ages import Ages
from burden.cost.limits import ROUNDING
from burden.cost.prevalence_table import OWN_RATES
from burden.cost.structure import Spread
from burden.dimensions import ALL, AgeBand, bands_of
from burden.problems import refuse, some_of
from burden.quantity import Grouping, Quantity, walk, where
from burden.tables.table import Table

RATE = "Prevalence rate"


@dataclass(frozen=True, eq=False)
class CaseCounts:
    table: Table
    people: Quantity  # as the table has them
    bands: tuple[AgeBand, ...]
    areas: Mapping[str, str]  # for each place, the place or region whose count covers it
    population_years: Mapping[int, int]  # for each year of the counts, that of their population
    spread: Spread


def read_counts(context: BuildContext, table: Table, bands: tuple[AgeBand, ...]) -> CaseCounts:
    """Counts with no year are for the study's first."""
    stated = context.years[:1]
    if "year" in table.labels:
        stated = tuple(map(int, table.labels["year"].labels))
    nearest = tuple(within(stated, year) for year in context.years)
    people = replace(context, years=nearest).stated(
        OWN_RATES, table, "people", "People counted", "people", age="band", cause="group"
    )
    if "age" in table.labels:
        people = people.only("band", [band.label for band in bands])
        if (
            bands[0].start < context.first_age
            and people.select("band", bands[0].label).values.any()
        ):
            raise refuse(table.where_first("age", bands[0].label), too_young(bands[0], context))
    areas = dict.fromkeys(context.places.labels, ALL)
    if "place" in table.labels:
        areas = context.places.areas(table)
    covered = tuple(map(int, context.places.population.labels["year"].labels))
    years = map(int, people.axes.get("year", stated))
    population_years = {year: within(covered, year) for year in years}

    unsplit = []
    if len(people.axes.get("sex", (ALL,))) < len(context.sexes):
        unsplit.append("sex")
    if len(bands) == 1:
        unsplit.append("age")

    counted = [band for band in bands if people.select("band", band.label).values.any()]
    spread = Spread(table.file.label, tuple(unsplit), tuple(counted))
    counts = CaseCounts(table, people, bands, areas, population_years, spread)
    _check_regions(context, counts)
    for message in _assumptions_made(context, counts):
        context.builder.findings.warn(table.file.label, message)
    return counts


def too_young(band: AgeBand, context: BuildContext) -> str:
    return (
        f"this counts ages {band.label}, and the population starts at {context.first_age}. "
        "Give the count from that age, or add the younger population."
    )


def within(years: Sequence[int], year: int) -> int:
    """The nearest year in the span of some others."""
    return min(max(year, min(years)), max(years))


def rates_of(context: BuildContext, counts: CaseCounts) -> Quantity:
    """Everyone that a count covers has the same rate. Between years it moves in a line."""
    people = counts.people
    if people.axes.get("sex") == (ALL,):
        people = people.select("sex", ALL)
    elif context.sexes == (ALL,):
        people = people.sum("sex")
    covered = _population_covered(counts, context.population, people)
    _refuse_more_than_everyone(counts, people, covered)
    rates = where(covered > 0, people / covered, 0).named(RATE, "share")
    return interpolated(rates.take("area", "place", counts.areas), context.years, RATE, "share")


def _population_covered(counts: CaseCounts, everyone: Quantity, people: Quantity) -> Quantity:
    """The population along the same dimensions as `people`."""
    if "year" in people.axes:
        covered = everyone.take("year", "year", counts.population_years)
    else:
        (year,) = counts.population_years.values()
        covered = everyone.select("year", year)
    ages = Ages(bands_of(everyone.axes["age"]))
    bands = ages.grouped(counts.bands, "band", AgeBand.holds)
    covered = covered.sum(*([] if "sex" in people.axes else ["sex"]), by=bands)
    if "place" not in people.axes:
        covered = covered.named("Population in the counts' ages and years", "people")
    if "area" in people.axes:
        members = {area: _places_in(counts, str(area)) for area in people.axes["area"]}
        covered = covered.sum(by=Grouping("place", "area", members))
    elif "place" not in people.axes:
        covered = covered.sum("place")
    return covered.named("Population that the counts cover", "people")


def _places_in(counts: CaseCounts, area: str) -> list[str]:
    return [place for place, its_area in counts.areas.items() if its_area == area]


def _refuse_more_than_everyone(counts: CaseCounts, people: Quantity, covered: Quantity) -> None:
    cases = people.sum("group", "severity")
    excess = cases - covered * (1 + ROUNDING)
    if excess.values.max() <= 0:
        return
    worst = np.unravel_index(np.argmax(excess.values), excess.values.shape)
    cell = {name: excess.axes[name][int(i)] for name, i in zip(excess.axes, worst, strict=True)}
    (stated,) = (each for each in walk([people]) if each.op == "given")
    index = tuple(stated.positions[name].get(cell.get(name, ""), 0) for name in stated.axes)
    message = (
        f"the counts for this place and age add up to {cases.at(**cell):,.0f} people, in a "
        f"population of {covered.at(**cell):,.0f}. Check the units of both tables."
    )
    raise refuse(counts.table.where(int(stated.detail.records[index]), "people"), message)


def _check_regions(context: BuildContext, counts: CaseCounts) -> None:
    """A region's cases must not all be put into the few of its places that a study has."""
    for region in sorted(set(counts.areas.values())):
        if left_out := context.places.left_out_of(region):
            message = (
                f"this counts the people of all {region}, and the study leaves out "
                f"{some_of(left_out)}. Give counts for the study's own places, or give rates."
            )
            raise refuse(counts.table.where_first("place", region), message)


def _assumptions_made(context: BuildContext, counts: CaseCounts) -> Iterable[str]:
    """What is assumed so that the counts reach every place, year and sex of the study."""
    places = context.places
    shared = []
    for area in dict.fromkeys(counts.areas.values()):
        takers = _places_in(counts, area)
        members = [place for place in places.labels if area in places.chain(place)]
        if len(takers) > 1 or (area != ALL and area == places.regions.get(takers[0])):
            shared.append("all places" if area == ALL else area)
        if own := [place for place in members if place not in takers]:
            yield (
                f"the count for {area} is taken to leave out {some_of(own)}, which has its own. "
                "If it includes those people, subtract them."
            )
    if shared:
        yield (
            f"the count for {some_of(shared)} is shared among its places in proportion to their "
            "population. Give each place's own if you have it."
        )
    yield from _years_assumed(context, counts)
    is_for_both_sexes = counts.people.axes.get("sex", (ALL,)) == (ALL,)
    if is_for_both_sexes and context.sexes in (("female",), ("male",)):
        yield f"everyone counted is taken to be {context.sexes[0]}, as the population is."
    if 0 < counts.table.numbers["people"].max() < 1:
        yield "every count is under one person. If they are rates, head the column 'prevalence'."


def _years_assumed(context: BuildContext, counts: CaseCounts) -> Iterable[str]:
    years = list(counts.population_years)
    if others := [year for year in context.years if not min(years) <= year <= max(years)]:
        is_dated = "year" in counts.table.labels
        yield (
            f"the counts are {'' if is_dated else 'taken to be '}for {some_of(years)}. In "
            f"{some_of(others)} their rates are held, so cases follow the population. "
            + ("Add years to avoid this." if is_dated else "Add a 'year' column to date them.")
        )
    for year, nearest in counts.population_years.items():
        if year != nearest:
            yield (
                f"there is no population for {year}, so its counts are set against that of "
                f"{nearest}. Add the population of {year} to avoid this."
            )
