"""The text of a `base.yaml` that stands alone, with commented lines for what it does not guess."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from burden.assumptions.fields import in_words
from burden.assumptions.prices.layers import DOLLAR
from burden.book.words import in_sentence
from burden.cost.method_2010 import EXCLUDING_URE, URE
from burden.dimensions import ALL
from burden.importers.series import COUNTS, SUBJECTS
from burden.starter import vision
from burden.starter.gather import Gathered
from burden.tables.countries import country_name


@dataclass(frozen=True)
class Money:
    """The currency and price year of a new study, which are those of its GDP."""

    unit: str
    basis: str
    year: int | None  # None for constant prices whose year the file does not give
    converted: dict[str, int] = field(default_factory=dict)  # places with GDP in earlier prices
    unconverted: dict[str, int] = field(default_factory=dict)  # the same, with no deflator

    @property
    def label(self) -> str:
        label = f"{self.year or 'constant'} {self.unit}"
        others = [f"{country_name(place)}: {year}" for place, year in self.unconverted.items()]
        return f"{label} ({'; '.join(others)})" if others else label


def money_of(gathered: Gathered) -> Money:
    gdp = gathered.tables.get("gdp")
    if not gdp or not gdp.summary.form:
        return Money("international $", "ppp", gathered.year)
    form = gdp.summary.form
    basis = "market" if form.at_market_rates else "ppp"
    if form.is_constant:
        return Money(form.unit, basis, gdp.summary.base_year)

    year = max(gdp.summary.years.values())
    money = Money(form.unit, basis, year)
    deflated = _years_with_a_deflator(gathered)
    for place, its_year in gdp.summary.years.items():
        if its_year != year:
            places = money.converted if {its_year, year} <= deflated else money.unconverted
            places[place] = its_year
    return money


def _years_with_a_deflator(gathered: Gathered) -> set[int]:
    indices = gathered.tables.get("price-indices")
    records = indices.records if indices else []
    return {int(row["year"]) for row in records if row["place"] == DOLLAR and row["deflator"]}


INPUTS = ("prevalence", "population", "mortality", "price-indices")
TABLES = (*INPUTS, *COUNTS)


def base_yaml(gathered: Gathered, money: Money, notes: Mapping[str, str]) -> str:
    sections = [
        _heading(gathered, money),
        _inputs(gathered),
        _counts(gathered),
        _economy(gathered, money),
        _lost_work(gathered),
        _weights(gathered),
        offers(gathered, money),
        _labels(gathered),
        _report(notes),
    ]
    blocks = ("\n".join(lines) for lines in sections)
    return "\n\n".join(filter(None, blocks)) + "\n"


def _heading(gathered: Gathered, money: Money) -> Iterator[str]:
    name = gathered.condition.name
    yield "format: 1"
    yield f"title: {text(f'The cost of {name} in {gathered.countries}')}"
    yield f"condition: {text(name)}"
    yield f"years: [{gathered.year}]"
    if money.year:
        yield f"prices: {prices(money.year, money)}"
    if money.unconverted or not money.year:
        yield f"currency: {text(money.label)}"
    yield "discount_rate: 3%   # for money: the usual rate in health economics"
    yield "health_discount_rate: 0%   # for years of life: GBD does not discount DALYs"


def _inputs(gathered: Gathered) -> Iterator[str]:
    yield "inputs:"
    yield "  places: ../inputs/places.csv"
    for kind in INPUTS:
        if kind in gathered.tables:
            yield f"  {SUBJECTS[kind].key.removeprefix('inputs.')}: {_table(gathered, kind)}"


def _counts(gathered: Gathered) -> Iterator[str]:
    counts = [kind for kind in COUNTS if kind in gathered.tables]
    if counts:
        yield "counts:"
    for kind in counts:
        form = "number" if gathered.tables[kind].is_in_numbers else "rate"
        yield f"  {kind}:"
        yield f"    {form}: {_table(gathered, kind)}"


def _economy(gathered: Gathered, money: Money) -> Iterator[str]:
    lines = [
        *indicator_lines(gathered, "gdp", money),
        *indicator_lines(gathered, "health-spending"),
    ]
    if lines:
        yield "economy:"
        yield from lines


def _lost_work(gathered: Gathered) -> Iterator[str]:
    if not counts_lost_work(gathered):
        return
    yield "productivity:"
    places = working_places(gathered)
    if len(places) < len(gathered.places):
        yield f"  places: [{', '.join(places)}]   # add a country once it has GDP and employment"
    for key, value in {**work_keys(gathered), **death_keys(gathered), **WORKING_AGES}.items():
        yield f"  {key}: {value}"
    yield from indicator_lines(gathered, "employment")


def _weights(gathered: Gathered) -> Iterator[str]:
    weights = gathered.condition.weights
    if not weights or not gathered.needs_weights:
        return
    yield "disability_weights:"
    for name, weight in weights.items():
        yield f"  {name}: {flow({**weight._asdict(), 'interval': '95%'})}"
    yield f"  source: {vision.WEIGHTS_SOURCE}"


def _labels(gathered: Gathered) -> Iterator[str]:
    condition = gathered.condition
    yield "labels:"
    yield "  place: Country"
    causes = dict(condition.causes)
    if len(causes) > 1:  # a download need not have every cause
        causes[ALL] = "these causes together"
        if URE in causes:
            causes[EXCLUDING_URE] = f"these causes except {in_sentence(causes[URE])}"
    for key, labels in {"severities": condition.severities, "causes": causes}.items():
        if labels:
            yield f"  {key}:"
            yield from (f"    {name}: {text(label)}" for name, label in labels.items())


def _report(notes: Mapping[str, str]) -> Iterator[str]:
    yield "report:"
    yield "  layout: study"
    yield "  notes:"
    yield from (f"    {name}: {text(note)}" for name, note in notes.items())


WORKING_AGES = {"first_working_age": 15, "retirement_age": 65}


def work_keys(gathered: Gathered) -> dict[str, str]:
    """Who loses work to vision loss, and how much, after Marques et al. (2021).

    Nothing, if the prevalence cannot tell.
    """
    condition = gathered.condition
    if not condition.is_vision_loss or not gathered.is_by_age("prevalence"):
        return {}
    gap = {"value": vision.EMPLOYMENT_GAP, "source": text(vision.GAP_SOURCE)}
    if condition.weights:
        distance = [name for name, weight in condition.weights.items() if weight != vision.NEAR]
        keys = {"severities": f"[{', '.join(distance)}]", "employment_gap": flow(gap)}
        return keys if distance else {}
    if condition.severities or condition.causes.keys().isdisjoint(vision.DISTANCE_CAUSES):
        return {}
    if vision.NEAR_CAUSE in condition.causes:
        gap = {"all": gap["value"], vision.NEAR_CAUSE: "0%", "source": gap["source"]}
    return {"employment_gap": flow(gap)}


def death_keys(gathered: Gathered) -> dict[str, str]:
    """Nothing, unless the study has the ages at death and can tell how long each would live."""
    if not gathered.is_by_age("deaths") or "mortality" not in gathered.tables:
        return {}
    return {"deaths": "lifetime   # a death loses all that the person would still have produced"}


def counts_lost_work(gathered: Gathered) -> bool:
    return bool((work_keys(gathered) or death_keys(gathered)) and working_places(gathered))


def working_places(gathered: Gathered) -> list[str]:
    """Those that have the figures which lost work needs."""
    lacking = gathered.lacking("gdp", "employment")
    return [place for place in gathered.places if place not in lacking]


LOWER_EMPLOYMENT = "the share by which the condition lowers employment"


def offers(gathered: Gathered, money: Money) -> Iterator[str]:
    """Each is a comment on what to look up, and then lines that run with no other offer."""
    has_cases = "prevalence" in gathered.tables
    each_severity = dict.fromkeys(gathered.condition.severities if has_cases else (), "?")
    if len(each_severity) < 2:
        each_severity = {"value": "?"}
    figures = "?" if "value" in each_severity else flow(each_severity)

    yield from _introduction(gathered, money)
    if count := next(filter(gathered.tables.__contains__, HEALTH_CARE), None):
        yield from HEALTH_CARE[count].lines("health_care", "direct", each_severity, money)
    if has_cases:
        wage = amount({"value": "?"}, money)
        yield "\n# Carers. Look up a year's unpaid hours for each case, and a carer's hourly wage."
        yield f"# informal_care: {flow({'hours': figures, 'hourly_wage': wage})}"
    if not counts_lost_work(gathered):
        yield from _work_offer(gathered, figures, money)
    elif gathered.is_by_age("prevalence") and not work_keys(gathered):
        yield f"\n# Lost work of the living. Look up {LOWER_EMPLOYMENT}."
        yield f"# productivity.employment_gap: {figures}"
    if gathered.needs_weights and not gathered.condition.weights:
        yield "\n# DALYs. Look up GBD's disability weights, and average them over the cases."
        yield f"# disability_weights: {figures}"
    if count := _wellbeing_count(gathered):
        entries = each_severity if count == "prevalence" else {"value": "?"}
        yield from WELLBEING[count].lines("wellbeing", "wellbeing", entries, money)
    has_deaths = not gathered.tables.keys().isdisjoint({"deaths", "yll", "dalys"})
    if gathered.is_by_age("prevalence") and "mortality" in gathered.tables and not has_deaths:
        yield (
            "\n# Early death. Look up the risk of death relative to the population's, in a cohort "
            "study,\n# and the share of the extra deaths that the condition itself causes."
        )
        yield f"# mortality: {flow({'relative_risk': '?', 'etiological_fraction': '?'})}"


def _introduction(gathered: Gathered, money: Money) -> Iterator[str]:
    yield "# Not counted yet. To count one, remove the '# ' from its lines and replace each '?'."
    yield "# A figure may have a range and a source, as in"
    yield "#   {value: 120, low: 90, high: 160, source: Smith 2022}"
    if not money.year:
        yield f"# Money is in {money.label}."
        return
    place = gathered.places[0]
    yield f"# Each amount's prices now say {money.year} {money.unit}. Make them its source's:"
    yield f"#   US$ are {{place: {DOLLAR}, year: ..., basis: market, spent_in: {place}}}"
    yield f"#   and local money is {{place: {place}, year: ..., basis: {money.basis}}}"


class CostOffer(NamedTuple):
    """A cost line that multiplies a count by an amount under `values`."""

    multiplied: str
    value: str
    advice: str

    def lines(
        self, key: str, group: str, entries: Mapping[str, str], money: Money
    ) -> Iterator[str]:
        yield f"\n# {in_words(key)}. {self.advice}"
        yield f"# values.{self.value}: {amount(entries, money)}"
        yield f"# costs.{key}: {{group: {group}, formula: {self.multiplied} * {self.value}}}"


# Each under the KIND that it needs. A study is offered one, since two would overlap.
HEALTH_CARE = {
    "prevalence": CostOffer(
        "people", "yearly_care", "Look up a year's mean cost for each case, treated or not."
    ),
    "new_cases": CostOffer(
        "new_cases", "care_of_a_case", "Look up the mean cost of a new case, treated or not."
    ),
    "deaths": CostOffer(
        "deaths", "care_before_death", "Look up the mean cost of care for each person who dies."
    ),
}
HEALTHY_YEAR = "Look up your government's value of a healthy year of life."
WELLBEING = {
    "dalys": CostOffer("dalys", "value_of_a_life_year", HEALTHY_YEAR),
    "prevalence": CostOffer(
        "people",
        "yearly_wellbeing",
        "Multiply the disability weight by the value of a healthy year of life.",
    ),
    "deaths": CostOffer(
        "deaths", "value_of_a_life", "Look up your government's value of a statistical life."
    ),
}


def _wellbeing_count(gathered: Gathered) -> str | None:
    if gathered.condition.weights or not gathered.tables.keys().isdisjoint({"yld", "dalys"}):
        return "dalys"
    return next((kind for kind in ("deaths", "prevalence") if kind in gathered.tables), None)


def _work_offer(gathered: Gathered, each_severity: str, money: Money) -> Iterator[str]:
    keys = work_keys(gathered)
    wanted = []
    if gathered.is_by_age("prevalence") and not keys:
        wanted.append(LOWER_EMPLOYMENT)
        keys = {"employment_gap": each_severity}
    keys |= death_keys(gathered)
    if not keys:
        return
    lack_gdp = gathered.lacking("gdp")
    lack_employment = gathered.lacking("employment")
    if lack_gdp:
        wanted.append("GDP per capita")
    if lack_employment:
        wanted.append("the share of people aged 15 and over who are employed")
    yield f"\n# Lost work. Look up {'; '.join(wanted)}."
    gdp = amount({"value": "?"}, money)
    yield from (f"# economy.gdp_per_capita.{place}: {gdp}" for place in lack_gdp)
    yield "# productivity:"
    for key, value in {**keys, **WORKING_AGES}.items():
        yield f"#   {key}: {value}"
    known = list(indicator_lines(gathered, "employment")) or ["  employment_ratio:"]
    yield from (f"# {line}" for line in known)
    yield from (f"#     {place}: ?" for place in lack_employment)


def text(words: str) -> str:
    return json.dumps(words, ensure_ascii=False)


def flow(entries: Mapping[str, object]) -> str:
    return "{" + ", ".join(f"{key}: {value}" for key, value in entries.items()) + "}"


def prices(year: int, money: Money) -> str:
    return flow({"place": DOLLAR, "year": year, "basis": money.basis})


def amount(entries: Mapping[str, str], money: Money) -> str:
    """With its prices, so that it follows a change of the study's."""
    return flow({**entries, "prices": prices(money.year, money)} if money.year else entries)


def file_of(kind: str) -> str:
    return f"inputs/{kind.replace('_', '-')}.csv"


def _table(gathered: Gathered, kind: str) -> str:
    return flow({"path": f"../{file_of(kind)}", "source": text(gathered.tables[kind].source)})


def indicator_lines(gathered: Gathered, kind: str, money: Money | None = None) -> Iterator[str]:
    """Each country's figure: an amount of `money`, or else a share."""
    table = gathered.tables.get(kind)
    if not table:
        return
    name = SUBJECTS[kind].key.partition(".")[2]
    yield f"  {name}:"
    for record in table.records:
        place = record["place"]
        figure = record[name] if money else f"{float(record[name]) * 100:.13g}%"
        if money and place in money.converted:
            figure = flow({"value": figure, "prices": prices(money.converted[place], money)})
        yield f"    {place}: {figure}"
    if money and money.year:  # so that it follows a change of prices
        yield f"    prices: {prices(money.year, money)}"
    yield f"    source: {text(table.source)}"
