"""The population and its death rates, and warnings of a population that looks wrong."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.assumptions.bands import age_bands, sexes_of
from burden.assumptions.context import BuildContext
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.places import PLACE, PLACES, Places, read_places
from burden.assumptions.standard_places import standard_places
from burden.dimensions import AgeBand, bands_of
from burden.problems import Problem, refuse, some_of
from burden.quantity import Grouping, Quantity
from burden.quantity.axes import Array
from burden.tables.layout import Field, Layout
from burden.tables.table import Table

YEAR = Field("year", "year")
SEX = Field("sex", "sex", aliases=("gender",))
AGE = Field("age", "age", aliases=("age_group", "age_band", "age_range", "age_grp", "ages"))
ANY_YEAR = Field("year", "year", required=False)
PEOPLE = Field(
    "population",
    aliases=("people", "persons", "pop", "count", "value"),
    maximum=1e12,
    unit="people",
)
POPULATION = Layout(
    "population", (PLACE, YEAR, SEX, AGE), (PEOPLE,), across="year", imported_as="population"
)
DEATH_RATE = Field("death_rate", aliases=("mx", "nmx", "mortality_rate"), maximum=5)
MORTALITY = Layout(
    "mortality", (PLACE, ANY_YEAR, SEX, AGE), (DEATH_RATE,), across="year", imported_as="mortality"
)
STANDARD_WIDTH = 5


def read_context(builder: InputBuilder) -> BuildContext:
    """A cost study may be of the older ages alone."""
    context = context_for(builder, _listed_years)
    youngest, *_ = bands_of(context.places.population.labels["age"].labels)
    return replace(context, first_age=youngest.start)


def context_for(
    builder: InputBuilder, years_of: Callable[[InputBuilder, Table], tuple[int, ...]]
) -> BuildContext:
    """The places, years and sexes of a study, from its population table."""
    table = builder.table("inputs.population", POPULATION)
    listing = None
    if builder.value("inputs.places"):
        listing = builder.table("inputs.places", PLACES)
    places = read_places(table, listing, builder.value("labels.total"))
    sexes = sexes_of(table)
    if sexes == ("all",):
        message = "the population is not split by sex, so neither are the results."
        builder.findings.warn(table.file.label, message)
    elif len(sexes) == 1:
        message = f"the population is all {sexes[0]}, so every result is for that sex alone."
        builder.findings.warn(table.file.label, message)
    return BuildContext(builder, places, years_of(builder, table), sexes)


def _listed_years(builder: InputBuilder, table: Table) -> tuple[int, ...]:
    years = builder.value("years")
    where = builder.document.setting("years").where
    table_years = [int(year) for year in table.labels["year"].labels]
    first = min(table_years)
    last = max(table_years)
    outside = [year for year in years if not first <= year <= last]
    if outside:
        message = f"{table.file.label} covers {first} to {last}, not {some_of(outside)}."
        remedy = "Choose years in that span, or add their population."
        builder.findings.error(where, f"{message} {remedy}")
    if len(set(years)) < len(years):
        builder.findings.error(where, "a year is listed twice. Keep one.")
    return tuple(sorted(set(years)))


def has_narrow_bands(context: BuildContext) -> bool:
    """Whether `population` may merge some of the table's bands."""
    bands = age_bands(context.places.population, context.first_age)
    return any(band.end - band.start < STANDARD_WIDTH for band in bands)


def population(context: BuildContext, boundaries: Iterable[float]) -> Quantity:
    """People by place, year, sex and age.

    Bands narrower than five years are merged, except at `boundaries`.
    """
    builder = context.builder
    table = context.places.population
    people = context.cube("inputs.population", table, "population", "Population", "people")

    total_label = builder.value("labels.total")
    total_where = builder.document.setting("labels.total").where
    builder.findings.warnings += context.places.warnings
    builder.findings.warnings += population_warnings(context.places, total_label, total_where)

    bands = age_bands(table, context.first_age)
    merged = _merged_bands(bands, set(boundaries))
    if merged == bands:
        return people
    members = {}
    for wide in merged:
        members[wide.label] = [band.label for band in bands if wide.holds(band)]
    merged_people = people.sum(by=Grouping("age", "age", members))
    return merged_people.named("Population in five-year bands", "people")


def _merged_bands(bands: Sequence[AgeBand], boundaries: set[float]) -> tuple[AgeBand, ...]:
    merged = [bands[0]]
    for band in bands[1:]:
        previous = merged[-1]
        if _in_same_five_years(previous, band) and band.start not in boundaries:
            merged[-1] = AgeBand(previous.start, band.end)
        else:
            merged.append(band)
    return tuple(merged)


def _in_same_five_years(younger: AgeBand, older: AgeBand) -> bool:
    if older.is_open:
        return False
    return younger.start // STANDARD_WIDTH == (older.end - 1) // STANDARD_WIDTH


def death_rates(context: BuildContext) -> Quantity:
    """Deaths a person a year, in the mortality table's own age bands."""
    context.builder.require("inputs.mortality", "the mortality stage needs death rates")
    table = context.places.recognised(context.builder.table("inputs.mortality", MORTALITY))
    rates = context.cube("inputs.mortality", table, "death_rate", "Death rate", "a year")
    ages = table.labels["age"]
    is_last_band = ages.codes == len(ages.labels) - 1
    bad_records = np.flatnonzero(is_last_band & (table.numbers["death_rate"] == 0))
    if bad_records.size:
        message = "a death rate of 0 in the last band makes life endless. Give the band's rate."
        raise refuse(table.where(int(bad_records[0]), "death_rate"), message)
    return rates


SUSPECT_RATIO = 100  # more than growth explains, and well short of a thousand
MIN_PEOPLE = 1_000  # in a place whose size is not known
MAX_THOUSANDS = 2_000_000  # the largest country's
THOUSANDS_REMEDY = (
    "If the numbers are in thousands, head the column 'population (thousands)' or multiply them."
)
KEYS = ("place", "year", "sex")
WORLD_NAMES = ("world", "global", "the world", "worldwide")


class _Suspect(NamedTuple):
    """The first place that fails a check."""

    position: int
    name: str
    where: str
    others: str  # a sentence that names the other places that fail it, if any do


def population_warnings(places: Places, total_label: str, total_where: str) -> Iterator[Problem]:
    table = places.population
    sexes = table.labels["sex"].labels
    by_sex = _people_by_place_year_and_sex(table)
    counted_sexes = [index for index, sex in enumerate(sexes) if sex != "all"] or [0]
    by_year = by_sex[:, :, counted_sexes].sum(axis=2)
    people = by_year.max(axis=1)
    labels = table.labels["place"].labels
    expected = np.array([places.usual_population(str(place)) for place in labels])

    is_of_all_ages = bands_of(table.labels["age"].labels)[0].start == 0
    yield from _wrong_unit(table, people, expected if is_of_all_ages else expected * np.nan)
    yield from _mixed_units(table, by_sex)
    if len(sexes) == 3:
        yield from _sexes_do_not_add_up(table, by_sex[:, :, sexes.index("all")], by_year)
    if len(labels) > 2:
        yield from _total_among_places(table, people)
    if total_label.casefold() in WORLD_NAMES:
        yield from _short_of_the_world(people, expected, total_label, total_where)


def _people_by_place_year_and_sex(table: Table) -> Array:
    keys = [table.labels[key] for key in KEYS]
    shape = [len(key.labels) for key in keys]
    cells = np.ravel_multi_index([key.codes for key in keys], shape)
    totals = np.bincount(cells, table.numbers["population"], minlength=int(np.prod(shape)))
    return totals.reshape(shape).astype(float)


def _first_suspect(table: Table, fails: NDArray[np.bool_]) -> _Suspect | None:
    """`fails` is by place, and perhaps by year and then by sex."""
    if not fails.any():
        return None
    places = table.labels["place"]
    first, *rest = np.unique(np.nonzero(fails)[0]).tolist()
    codes = tuple(table.labels[key].codes for key in KEYS[: fails.ndim])
    first_record = int(np.argmax(fails[codes] & (places.codes == first)))
    others = ""
    if rest:
        names = [places.labels[index] for index in rest]
        others = f" The same goes for {some_of(names, 4)}."
    where = table.where(first_record, "population")
    return _Suspect(first, str(places.labels[first]), where, others)


def _wrong_unit(table: Table, people: Array, expected: Array) -> Iterator[Problem]:
    is_unknown = np.isnan(expected)
    far_below_usual = people < expected / SUSPECT_RATIO
    too_small = np.where(is_unknown, _look_like_thousands(table, people), far_below_usual)
    too_large = people > expected * SUSPECT_RATIO
    checks = ((too_small, "small", THOUSANDS_REMEDY), (too_large, "large", "Check the unit."))
    for fails, size, remedy in checks:
        if suspect := _first_suspect(table, fails):
            message = (
                f"{suspect.name} has {people[suspect.position]:,.0f} people, "
                f"which looks a thousand times too {size}"
            )
            if not is_unknown[suspect.position]:
                message += f" beside its usual {expected[suspect.position]:,.0f}"
            yield Problem(suspect.where, f"{message}.{suspect.others} {remedy}")


def _look_like_thousands(table: Table, people: Array) -> NDArray[np.bool_]:
    """Very few people, or mostly fractions of up to three decimals, as thousands are published."""
    counts = table.numbers["population"]
    places = table.labels["place"].codes
    is_fraction = counts % 1 > 0
    has_three_decimals = abs(counts * 1000 - np.round(counts * 1000)) < 1e-6
    fractions = np.bincount(places, is_fraction & has_three_decimals)
    mostly_fractions = fractions > np.bincount(places) / 2
    looks: NDArray[np.bool_] = (people < MIN_PEOPLE) | (mostly_fractions & (people < MAX_THOUSANDS))
    return looks


def _mixed_units(table: Table, by_sex: Array) -> Iterator[Problem]:
    largest = by_sex.max(axis=(1, 2), keepdims=True)
    is_tiny = (by_sex > 0) & (by_sex * 3 * SUSPECT_RATIO < largest)
    if suspect := _first_suspect(table, is_tiny):
        message = (
            f"one year or sex of {suspect.name} looks a thousand times too small "
            f"beside the others.{suspect.others} Give every row in people."
        )
        yield Problem(suspect.where, message)


def _sexes_do_not_add_up(table: Table, stated: Array, summed: Array) -> Iterator[Problem]:
    differs = (stated > 0) & (abs(stated - summed) > 0.01 * stated)
    if suspect := _first_suspect(table, differs):
        message = (
            f"the rows for both sexes in {suspect.name} are not the sum of female and male, "
            f"which are used.{suspect.others} Check all three."
        )
        yield Problem(suspect.where, message)


def _total_among_places(table: Table, people: Array) -> Iterator[Problem]:
    equals_the_rest = abs(2 * people - people.sum()) < 1e-4 * people
    if suspect := _first_suspect(table, equals_the_rest):
        message = f"{suspect.name} has as many people as the other places together."
        yield Problem(suspect.where, f"{message} If it is a total, remove its rows.")


def _short_of_the_world(
    people: Array, expected: Array, label: str, where: str
) -> Iterator[Problem]:
    """Known places count at their usual size, so that the study's years do not matter.

    A study with other places gets a wider margin.
    """
    is_known = ~np.isnan(expected)
    share = np.where(is_known, expected, people).sum() / standard_places().world
    least_share = 0.95 if is_known.all() else 0.7
    if share < least_share:
        amount = f"about {share:.0%}" if share >= 0.01 else "under 1%"
        message = (
            f"the total is called '{label}', but the study's places hold {amount} "
            "of the world's people. Set labels.total to a name for them."
        )
        yield Problem(where, message)
