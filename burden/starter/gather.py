"""Everything that a new study takes from the downloads, or else from the shipped tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from burden.book.words import listed
from burden.dimensions import SEXES
from burden.importers.gbd_causes import RENAMED_CAUSES
from burden.importers.request import ImportRequest, format_years
from burden.importers.series import OF_A_CONDITION, SUBJECTS
from burden.problems import InputError, Problem, refuse, some_of
from burden.starter import sites
from burden.starter.age_fit import first_age, from_age, in_population_bands
from burden.starter.condition import Condition, condition_of
from burden.starter.downloads import Download
from burden.starter.imports import (
    ImportedTable,
    best_of,
    import_together,
    shipped_table,
)
from burden.starter.measures import measures_in
from burden.starter.parts import import_each
from burden.tables.countries import country_name
from burden.tables.intervals import INTERVAL
from burden.tables.text import as_name

INDICATORS = {
    "gdp": "GDP per capita",
    "employment": "employment ratio",
    "health-spending": "health spending",
}
DEMOGRAPHY = {"population": "population", "mortality": "life table"}
AT_MARKET_RATES = (
    "it is at market exchange rates, not at purchasing power parity, "
    "so costs in poorer countries come out smaller."
)
YEARS_BEFORE = 10  # of population that is kept, and after it:
YEARS_AFTER = 30
FIRST_PRICE_YEAR = 1990


@dataclass(frozen=True)
class Gathered:
    places: tuple[str, ...]
    year: int
    condition: Condition
    tables: dict[str, ImportedTable]  # by KIND

    @property
    def countries(self) -> str:
        return countries_named(self.places)

    @property
    def measures(self) -> dict[str, ImportedTable]:
        """The prevalence and the counts."""
        return {kind: table for kind, table in self.tables.items() if kind in OF_A_CONDITION}

    @property
    def needs_weights(self) -> bool:
        """Whether years lived with disability are left to be worked out from the cases."""
        return "prevalence" in self.tables and self.tables.keys().isdisjoint({"yld", "dalys"})

    @property
    def first_age(self) -> int:
        return self.tables["population"].bands[0].start

    def is_by_age(self, kind: str) -> bool:
        return kind in self.tables and bool(self.tables[kind].labels("age"))

    def lacking(self, *kinds: str) -> list[str]:
        """The places that have no figure in one of these tables, or no such table."""
        lacking: set[str] = set()
        for kind in kinds:
            table = self.tables.get(kind)
            lacking |= set(self.places).difference(table.labels("place") if table else ())
        return [place for place in self.places if place in lacking]


def countries_named(places: Sequence[str]) -> str:
    names = sorted(map(country_name, places))
    return listed(names) if len(names) <= 4 else f"{len(names)} countries"


def gather(
    downloads: Sequence[Download], places: tuple[str, ...], year: int | None, causes: Sequence[str]
) -> Gathered:
    request = ImportRequest("prevalence", (), places, for_new_study=True)
    measures = measures_in(downloads, replace(request, causes=tuple(causes)), year)
    if not measures:
        raise _no_measures(downloads, places, year)
    first, *_ = measures.values()
    year = year or first.years[-1]
    population = _demography(replace(request, kind="population"), downloads, year)
    if not population:
        raise _no_population(downloads, places, year)
    start = first_age(measures.values(), population)
    population = from_age(start, population)
    found: dict[str, ImportedTable | None] = {}
    for kind in filter(measures.__contains__, OF_A_CONDITION):
        in_bands = in_population_bands(from_age(start, _around(measures[kind], year)), population)
        found[kind] = _with_both_sexes(in_bands, population)
    found["population"] = population
    if "deaths" not in measures or measures["deaths"].labels("age"):  # as a life table needs
        found["mortality"] = _demography(replace(request, kind="mortality"), downloads, year, start)
    for kind in INDICATORS:
        found[kind] = _indicator(replace(request, kind=kind), downloads, year)
    found["price-indices"] = _price_indices(downloads, year)
    tables = {kind: table for kind, table in found.items() if table}
    return Gathered(places, year, condition_of(measures.get("prevalence", first)), tables)


def _no_measures(
    downloads: Sequence[Download], places: Sequence[str], year: int | None
) -> InputError:
    problems = _reasons(downloads, *OF_A_CONDITION)
    if choices := [problem for problem in problems if "--cause" in problem.message]:
        return InputError(*choices)
    countries = countries_named(places)
    steps = sites.any_gbd_steps(countries, year)
    message = f"no file here gives prevalence, deaths or new cases for {countries}. {steps}"
    return InputError(*problems, Problem("--from", message))


def _no_population(downloads: Sequence[Download], places: Sequence[str], year: int) -> InputError:
    shipped = shipped_table("population")
    lacking = [place for place in places if place not in shipped.labels("place")]
    first, *_, last = shipped.years
    problem = f"burden ships populations for {first} to {last}, not {year}"
    if lacking:
        problem = f"burden ships no population for {some_of(map(country_name, lacking))}"
    message = f"{problem}, and no file here gives one. {sites.un_steps()}"
    return InputError(*_reasons(downloads, "population"), Problem("--from", message))


def _reasons(downloads: Sequence[Download], *kinds: str) -> list[Problem]:
    """Why each file that offered one of these KINDs, or that may have, was of no use."""
    problems = []
    for download in downloads:
        if download.kinds.intersection(kinds) or not download.kinds:
            problems += [Problem(download.label, reason) for reason in download.reasons]
    return problems


def _around(table: ImportedTable, year: int) -> ImportedTable:
    """The rows of the year, or else of the nearest on either side, under the study's names."""
    before = [other for other in table.years if other <= year]
    after = [other for other in table.years if other >= year]
    kept = {*before[-1:], *after[:1]}
    records = [record for record in table.records if int(record["year"]) in kept]
    for index, record in enumerate(records):
        if renamed := RENAMED_CAUSES.get(as_name(record.get("cause", ""))):
            records[index] = {**record, "cause": renamed}
    return replace(table, records=records)


def _with_both_sexes(table: ImportedTable, population: ImportedTable) -> ImportedTable:
    """The other sex stays in the study with no cases, so that a head and GDP are everyone's."""
    absent = [sex for sex in SEXES if sex not in table.labels("sex")]
    if len(absent) != 1:
        return table
    (present,) = table.labels("sex")
    (other,) = absent
    if population.labels("sex") == [present]:
        return table
    if population.labels("sex") == [other]:
        message = (
            f"it is of {present}s, and the population in {population.label} is of {other}s. "
            "Give a population of both sexes."
        )
        raise refuse(table.label, message)
    none = {"sex": other, table.figure: "0"}
    none |= {end: "" for end in INTERVAL if end in table.records[0]}
    no_cases = [record | none for record in table.records]
    note = (
        f"The source is of {present}s only, so {other}s are counted as having no cases. "
        f"If {other}s can have the condition, every total is too low until their rows are added."
    )
    return replace(table, records=[*table.records, *no_cases], changes=(*table.changes, note))


def _demography(
    request: ImportRequest, downloads: Sequence[Download], year: int, start: float = math.inf
) -> ImportedTable | None:
    """It must have the ages from `start`. Death rates hold beyond their years, unlike people."""
    span = range(year - YEARS_BEFORE, year + YEARS_AFTER + 1)
    what = DEMOGRAPHY[request.kind]

    def serves(table: ImportedTable) -> bool:
        return request.kind == "mortality" or table.years[0] <= year <= table.years[-1]

    tables = []
    for table in import_each(replace(request, years=(span,)), downloads):
        if table.bands[0].start > start:
            table.set_aside(f"its {what} starts at age {table.bands[0].start}, not {start}.")
        elif serves(table):
            tables.append(table)
        else:
            table.set_aside(f"its {what} is for {format_years(table.years)}, not {year}.")
    merits = {
        "has younger ages": lambda table: -table.bands[0].start,
        "is by sex": lambda table: len(table.labels("sex")),
        f"is nearer to {year}": lambda table: -min(abs(other - year) for other in table.years),
    }
    if best := best_of(tables, what, merits):
        return best
    shipped = shipped_table(request.kind, request.places)
    is_complete = len(shipped.labels("place")) == len(request.places)
    return shipped if is_complete and serves(shipped) else None


def _indicator(
    request: ImportRequest, downloads: Sequence[Download], year: int
) -> ImportedTable | None:
    years = (range(year, year + 1),)
    request = replace(request, years=years, or_earlier=True, may_lack_places=True)
    tables = import_each(request, downloads)
    if request.kind == "gdp":
        is_complete = any(len(table.records) == len(request.places) for table in tables)
        in_dollars = [one for one in downloads if "gdp" not in one.kinds or not is_complete]
        tables += import_each(replace(request, market_rates=True), in_dollars)
    forms = SUBJECTS[request.kind].forms
    merits = {
        "has more of the countries": lambda table: len(table.records),
        "is a known series": lambda table: not table.summary.form.caution,
        "is of a later year": lambda table: min(table.summary.years.values()),
        "is the preferred series": lambda table: -forms.index(table.summary.form),
    }
    best = best_of(tables, INDICATORS[request.kind], merits)
    if best and best.summary.form and best.summary.form.at_market_rates:
        best.summary.warn(AT_MARKET_RATES)
    return best


def _price_indices(downloads: Sequence[Download], year: int) -> ImportedTable | None:
    """Of every country, since the study may come to quote a cost from any."""
    years = range(min(FIRST_PRICE_YEAR, year), year + YEARS_AFTER + 1)
    request = ImportRequest("price-indices", (), years=(years,), for_new_study=True)
    table = import_together(request, downloads)
    if table:
        table.use()
        table.summary.warnings.clear()  # a run names any index that it needs and lacks
    return table
