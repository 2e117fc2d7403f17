"""What a new study's readers must know, and what its author has yet to download."""

from collections.abc import Iterator

from burden.book.contents import sentence_case
from burden.book.words import in_sentence, listed
from burden.cost.stages.productivity import PLACES
from burden.importers.request import format_years
from burden.importers.series import ACCOUNTS_RATE, SUBJECTS
from burden.problems import some_of
from burden.starter import sites, vision
from burden.starter.base_yaml import counts_lost_work, work_keys
from burden.starter.gather import INDICATORS, Gathered
from burden.starter.measures import NAMES
from burden.tables.countries import country_name

PRICE_SERIES = {"deflator": "NY.GDP.DEFL.ZS", "ppp": "PA.NUS.PPP", "exchange_rate": ACCOUNTS_RATE}
OFFICIAL_RATE = "PA.NUS.FCRF"
USES = {
    "gdp": "lost work, and costs as a share of GDP",
    "employment": "lost work",
    "health-spending": "checking the size of health care costs",
}
NO_SEVERITIES = "the prevalence has no severities, which DALYs need"


def report_notes(gathered: Gathered) -> dict[str, str]:
    """Each stays true when a commented line is put to use."""
    notes = {
        "Left out": "Health care, carers' time, lost work, lost wellbeing and early death are "
        "each left out unless the Summary lists them.",
    }
    for kind in gathered.measures:
        if kind == "prevalence":
            notes["Cases"] = " ".join(_about_cases(gathered))
        else:
            notes[f"Source of {NAMES[kind]}"] = " ".join(_about_count(gathered, kind))
    if counts_lost_work(gathered) and work_keys(gathered):
        notes["Lost work"] = (
            "After Marques et al. (2021), people of working age with moderate or worse loss of "
            "distance vision are less often employed, and a job is valued at GDP per capita. "
            "Near vision loss loses no work."
        )
    for kind, name in INDICATORS.items():
        table = gathered.tables.get(kind)
        if table and table.summary.warnings:
            notes[sentence_case(name)] = " ".join(map(sentence_case, table.summary.warnings))
    return notes


def _about_cases(gathered: Gathered) -> Iterator[str]:
    condition = gathered.condition
    prevalence = gathered.tables["prevalence"]
    if prevalence.figure == "people":
        yield "Cases are the source's counts."
    else:
        yield "Cases are the source's rates times this study's population, not its own counts."
    yield from case_warnings(gathered, "prevalence")
    if _lacks_severities(gathered):
        yield f"{sentence_case(NO_SEVERITIES)}: GBD's export by impairment has them."
    if condition.is_vision_loss and condition.weights:
        yield f"The study counts {listed(map(in_sentence, condition.severities.values()))}."
        if vision.BLIND in condition.weights.values():
            yield "Blindness starts at 3/60, and mild loss of distance vision is not counted."
    if len(condition.causes) > 1:
        yield "Only the causes that the tables list are counted."


def _about_count(gathered: Gathered, kind: str) -> Iterator[str]:
    table = gathered.tables[kind]
    yield f"{table.source}: {table.summary.taken.get('Figures', NAMES[kind])}."
    if not table.is_in_numbers:
        yield "Its rates are applied to this study's population."
    if kind in ("yll", "dalys") and table.summary.condition:
        yield "GBD counts years of life lost from its reference life table, with no discounting."
    yield from case_warnings(gathered, kind)


def _lacks_severities(gathered: Gathered) -> bool:
    condition = gathered.condition
    return gathered.needs_weights and condition.is_vision_loss and not condition.weights


def case_warnings(gathered: Gathered, kind: str) -> Iterator[str]:
    table = gathered.tables[kind]
    yield from table.changes
    years = table.years
    if len(years) > 1:
        yield f"The rates for {gathered.year} are interpolated between {years[0]} and {years[1]}."
    elif years != [gathered.year]:
        yield f"The rates are those of {format_years(years)}, held constant."
    if gathered.condition.is_mixture and kind == "prevalence":
        yield "The causes are added together, so a person with two of them counts twice."


def gap_warnings(gathered: Gathered, kind: str) -> Iterator[str]:
    """What is left out where a download lacks some of the countries."""
    lacking = gathered.lacking(kind) if kind in INDICATORS else []
    if not lacking:
        return
    countries = some_of(map(country_name, lacking))
    remedy = f"Add the figure to {SUBJECTS[kind].key} in assumptions/base.yaml"
    effect = f"It is needed for {USES[kind]}"
    if kind != "health-spending" and counts_lost_work(gathered):
        effect = "Lost work is left out there"
        effect += ", as are costs as a share of GDP" if kind == "gdp" else ""
        remedy += f", and the country to {PLACES}"
    yield f"it has no figure for {countries}. {effect}. {remedy}."


def missing(gathered: Gathered) -> Iterator[str]:
    """Each thing that is missing with what it is for, and then the steps on its site."""
    condition = gathered.condition
    lacks_severities = _lacks_severities(gathered)
    if lacks_severities:
        needs = "DALYs" if work_keys(gathered) else "DALYs and lost work"
        yield f"Severities, for {needs}."
    lack_ages = [kind for kind in ("prevalence", "deaths") if kind in gathered.tables]
    lack_ages = [kind for kind in lack_ages if not gathered.is_by_age(kind)]
    yield from (
        f"{sentence_case(kind)} by age, for lost work and early death." for kind in lack_ages
    )
    if lacks_severities or lack_ages:
        subject = sites.BY_IMPAIRMENT if condition.is_vision_loss else sites.BY_CAUSE
        yield sites.gbd_steps(gathered.countries, subject)

    codes = []
    for kind, name in INDICATORS.items():
        if kind not in gathered.tables:
            codes.append(sites.series_of(kind))
            yield f"{sentence_case(name)}, for {USES[kind]}."
    indices = gathered.tables.get("price-indices")
    absent = [
        code
        for column, code in PRICE_SERIES.items()
        if not (indices and any(indices.labels(column)))
    ]
    if absent:
        yield "Price indices, only for converting costs from another year or currency."
    elif indices and OFFICIAL_RATE in indices.summary.taken.get("exchange_rate", ""):
        absent = [ACCOUNTS_RATE]
        yield "The exchange rate of the national accounts: the official one may not agree with GDP."
    if codes or absent:
        yield sites.world_bank_steps(gathered.countries, [*codes, *absent])
