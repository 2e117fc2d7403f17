"""Everything that a new study takes from the downloads, or else from the shipped tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from burden.book.words import listed
from burden.dimensions import SEXES
from burden.importers.gbd_causes import RENAMED_CAUSES, is_all_causes, quoted_names
from burden.importers.request import ImportRequest, format_years
from burden.importers.series import SUBJECTS
from burden.problems import InputError, Problem, refuse, some_of
from burden.starter import sites
from burden.starter.age_fit import in_population_bands
from burden.starter.condition import Condition, condition_of
from burden.starter.downloads import Download
from burden.starter.imports import (
    ImportedTable,
    best_of,
    import_together,
    shipped_table,
)
from burden.starter.parts import check_none_is_left_over, import_each
from burden.starter.totals import without_totals
from burden.tables.countries import country_name
from burden.tables.intervals import INTERVAL
from burden.tables.text import as_name

INDICATORS = {
    "gdp": "GDP per capita",
    "employment": "employment ratio",
    "health-spending": "health spending",
}
DEMOGRAPHY = {"population": "population", "mortality": "life table"}
SEVERAL_CONDITIONS = "it holds several conditions. Choose with --cause from:"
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
    def has_ages(self) -> bool:
        return bool(self.tables["prevalence"].labels("age"))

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
    prevalence = _prevalence(replace(request, causes=tuple(causes)), downloads, year)
    year = year or prevalence.years[-1]
    found: dict[str, ImportedTable | None] = {"prevalence": prevalence}
    for kind in DEMOGRAPHY:
        found[kind] = _demography(replace(request, kind=kind), downloads, year)
    population = found["population"]
    if not population:
        raise _no_population(downloads, places, year)
    in_bands = in_population_bands(_around(prevalence, year), population)
    found["prevalence"] = _with_both_sexes(in_bands, population)
    for kind in INDICATORS:
        found[kind] = _indicator(replace(request, kind=kind), downloads, year)
    found["price-indices"] = _price_indices(downloads, year)
    tables = {kind: table for kind, table in found.items() if table}
    return Gathered(places, year, condition_of(prevalence), tables)


def _prevalence(
    request: ImportRequest, downloads: Sequence[Download], year: int | None
) -> ImportedTable:
    tables = []
    request = replace(request, intervals=True)
    for table in map(without_totals, import_each(request, downloads)):
        if reason := _why_unusable(table, request, year):
            table.set_aside(reason)
        else:
            tables.append(table)
    named = [table for table in tables if table.is_named]
    _check_one_condition(named or tables)
    check_none_is_left_over(request, named or tables)
    merits = {
        "has disability weights": lambda table: bool(condition_of(table).weights),
        "is by age": lambda table: bool(table.labels("age")),
        "has the year asked for": lambda table: year in table.years,
        "is of a later year": lambda table: table.years[-1],
        "has more severities": lambda table: len(table.labels("severity")),
        "has more causes": lambda table: len(table.labels("cause")),
        "is by sex": lambda table: len(table.labels("sex")),
    }
    best = best_of(tables, "prevalence", merits)
    if best is None:
        raise _no_prevalence(downloads, request.places, year)
    return best


def _why_unusable(table: ImportedTable, request: ImportRequest, year: int | None) -> str:
    condition = condition_of(table)
    if year and year < table.years[0]:
        return f"it has nothing for {year} or earlier. Its years are {format_years(table.years)}."
    if condition.is_mixture and condition.severities:
        return "it holds more than one impairment. Download one at a time."
    if condition.is_mixture and not request.causes:
        causes = list(condition.causes.values())
        for reason, names in table.summary.left_out.items():
            if reason.startswith("Totals"):
                causes += [name for name in names if not is_all_causes(name)]
        return f"{SEVERAL_CONDITIONS} {quoted_names(sorted(causes), 24)}."
    return ""


def _check_one_condition(tables: Sequence[ImportedTable]) -> None:
    files = {}
    for table in tables:
        condition = condition_of(table)
        subject = "" if condition.is_vision_loss else condition.name
        files[subject] = f"{condition.name} in {table.label}"
    if len(files) > 1:
        problem = f"there is prevalence of more than one condition: {'; '.join(files.values())}"
        remedy = "Add a --from that names the file to use, or a --cause for each to add up."
        raise refuse("--from", f"{problem}. {remedy}")


def _no_prevalence(
    downloads: Sequence[Download], places: Sequence[str], year: int | None
) -> InputError:
    problems = _reasons(downloads, "prevalence")
    if choices := [problem for problem in problems if "--cause" in problem.message]:
        return InputError(*choices)
    countries = countries_named(places)
    steps = sites.any_gbd_steps(countries, year)
    message = f"no file here gives prevalence for {countries}. {steps}"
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


def _reasons(downloads: Sequence[Download], kind: str) -> list[Problem]:
    """Why each file that offered this KIND, or that may have, was of no use."""
    problems = []
    for download in downloads:
        if kind in download.kinds or not download.kinds:
            problems += [Problem(download.label, reason) for reason in download.reasons]
    return problems


def _around(prevalence: ImportedTable, year: int) -> ImportedTable:
    """The rows of the year, or else of the nearest on either side, under the study's names."""
    before = [other for other in prevalence.years if other <= year]
    after = [other for other in prevalence.years if other >= year]
    kept = {*before[-1:], *after[:1]}
    records = [record for record in prevalence.records if int(record["year"]) in kept]
    for index, record in enumerate(records):
        if renamed := RENAMED_CAUSES.get(as_name(record.get("cause", ""))):
            records[index] = {**record, "cause": renamed}
    return replace(prevalence, records=records)


def _with_both_sexes(prevalence: ImportedTable, population: ImportedTable) -> ImportedTable:
    """The other sex stays in the study with no cases, so that a head and GDP are everyone's."""
    absent = [sex for sex in SEXES if sex not in prevalence.labels("sex")]
    if len(absent) != 1:
        return prevalence
    (present,) = prevalence.labels("sex")
    (other,) = absent
    if population.labels("sex") == [present]:
        return prevalence
    if population.labels("sex") == [other]:
        message = (
            f"it is of {present}s, and the population in {population.label} is of {other}s. "
            "Give a population of both sexes."
        )
        raise refuse(prevalence.label, message)
    no_cases = {"sex": other, prevalence.figure: "0"}
    no_cases |= {end: "" for end in INTERVAL if end in prevalence.records[0]}
    records = [*prevalence.records, *(record | no_cases for record in prevalence.records)]
    note = (
        f"The source is of {present}s only, so {other}s are counted as having no cases. "
        f"If {other}s can have the condition, every total is too low until their rows are added."
    )
    return replace(prevalence, records=records, changes=(*prevalence.changes, note))


def _demography(
    request: ImportRequest, downloads: Sequence[Download], year: int
) -> ImportedTable | None:
    """Death rates hold beyond their years, and a population does not."""
    span = range(year - YEARS_BEFORE, year + YEARS_AFTER + 1)
    what = DEMOGRAPHY[request.kind]

    def serves(table: ImportedTable) -> bool:
        return request.kind == "mortality" or table.years[0] <= year <= table.years[-1]

    tables = []
    for table in import_each(replace(request, years=(span,)), downloads):
        if serves(table):
            tables.append(table)
        else:
            table.set_aside(f"its {what} is for {format_years(table.years)}, not {year}.")
    merits = {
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
