"""All that is particular to the model of the 2010 report on visual impairment.

It keeps uncorrected refractive error (URE) apart, makes three severities from the WHO's survey
rates (its chapter 2), and imputes health care costs from five costing studies (chapter 3).
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from burden.assumptions.context import BuildContext
from burden.assumptions.demography import AGE
from burden.assumptions.places import PLACE
from burden.cost.prevalence_table import ANY_SEX, refuse_above_one
from burden.cost.structure import CauseSet, Structure
from burden.quantity import Grouping, Quantity, constant, stack, where
from burden.tables.layout import Field, Layout
from burden.tables.table import Table

URE = "ure"
EXCLUDING_URE = "excluding_ure"
CAUSE_NAMES = {EXCLUDING_URE: "all causes excluding URE"}
WHO_SEVERITIES = ("mild", "moderate", "blind")


def cause_sets(causes: Sequence[str]) -> tuple[CauseSet, ...]:
    """A study that has URE also reports all its other causes together."""
    if URE not in causes or EXCLUDING_URE in causes:
        return ()
    others = tuple(cause for cause in causes if cause != URE)
    return (CauseSet(EXCLUDING_URE, "excluding URE", others),)


WHO_TABLE = "inputs.who_prevalence"
MODERATE_SHARE = "prevalence.moderate_share_of_low_vision"
MILD_RATIO = "prevalence.mild_to_moderate_ratio"
COLUMNS = {
    "blindness": "Best-corrected blindness rate",
    "low_vision": "Best-corrected low vision rate",
    "ure_blindness": "URE blindness rate",
    "ure_low_vision": "URE low vision rate",
}
WHO_RATES = Layout(
    "WHO prevalence", (PLACE, ANY_SEX, AGE), tuple(Field(name, maximum=1) for name in COLUMNS)
)


class WhoRates(NamedTuple):
    blindness: Quantity
    low_vision: Quantity


def read_who_rates(context: BuildContext) -> tuple[dict[str, Quantity], Table]:
    builder = context.builder
    table = context.places.recognised(builder.table(WHO_TABLE, WHO_RATES))
    totals = np.sum([table.numbers[column] for column in COLUMNS], axis=0)
    refuse_above_one(table, totals, "low_vision")
    inputs = {}
    for column, name in COLUMNS.items():
        inputs[f"{WHO_TABLE}.{column}"] = context.cube(
            WHO_TABLE, table, column, name, "share", age="band"
        )
    for key in (MODERATE_SHARE, MILD_RATIO):
        builder.require(key, "WHO rates are converted with it")
        inputs[key] = builder.number(key)
    return inputs, table


def who_rates(inputs: Mapping[str, Quantity]) -> WhoRates:
    """URE adds to the best-corrected rate. The two stay apart, to be costed apart."""

    def by_group(column: str) -> Quantity:
        best_corrected = inputs[f"{WHO_TABLE}.{column}"]
        uncorrected = inputs[f"{WHO_TABLE}.ure_{column}"]
        return stack("group", {EXCLUDING_URE: best_corrected, URE: uncorrected})

    return WhoRates(
        by_group("blindness").named("WHO blindness rate", "share"),
        by_group("low_vision").named("WHO low vision rate", "share"),
    )


def rates_by_severity(who: WhoRates, moderate_share: Quantity, mild_ratio: Quantity) -> Quantity:
    """In the report's definitions, blindness starts at 6/60 and mild loss counts."""
    moderate = (who.low_vision * moderate_share).named("Moderate prevalence rate", "share")
    blind = who.blindness + who.low_vision * (1 - moderate_share)
    blind = blind.named("Blindness prevalence rate", "share")
    mild = (moderate * mild_ratio).named("Mild prevalence rate", "share")
    return stack("severity", {"mild": mild, "moderate": moderate, "blind": blind})


STUDIES_TABLE = "inputs.cost_studies"
NUMBERS = {
    Field("people", minimum=1e-6, maximum=1e12, unit="people"): "People in the study's country",
    Field("cost_per_person", unit="money"): "Observed cost per person",
    Field("gdp_per_capita", minimum=1e-6, unit="money"): "GDP per capita of the study's country",
    Field(
        "population_share", maximum=1, unit="share"
    ): "The country's share of its region's people",
}
COST_STUDIES = Layout(
    "cost studies",
    (Field("country", "text"),),
    (*NUMBERS, Field("region", "text", may_be_empty=True)),
)


class StudiedPlaces(NamedTuple):
    """The countries that have a costing study, and the region that each is part of."""

    region_of: Mapping[str, str]

    def of(self, places: Sequence[str]) -> dict[str, list[str]]:
        """For each place, the study of the place itself, if there is one."""
        return {place: [place] if place in self.region_of else [] for place in places}

    def within(self, places: Sequence[str]) -> dict[str, list[str]]:
        """For each place, the studies of countries that are part of it."""
        studies: dict[str, list[str]] = {place: [] for place in places}
        for country, region in sorted(self.region_of.items()):
            if region in studies:
                studies[region].append(country)
        return studies


def read_cost_studies(context: BuildContext) -> tuple[dict[str, Quantity], StudiedPlaces]:
    builder = context.builder
    table = builder.table(STUDIES_TABLE, COST_STUDIES)
    table = context.places.recognised(table, "region")
    table = context.places.recognised(table, "country")
    builder.tables[STUDIES_TABLE] = table
    region_of = {record["country"]: record["region"] for record in table.records()}
    countries = {"country": sorted(region_of)}
    inputs = {}
    for field, name in NUMBERS.items():
        inputs[f"{STUDIES_TABLE}.{field.name}"] = builder.column(
            STUDIES_TABLE, table, field.name, countries, name, field.unit, {"country": "study"}
        )
    return inputs, StudiedPlaces(region_of)


class CostStudies:
    def __init__(self, inputs: Mapping[str, Quantity], studied: StudiedPlaces) -> None:
        self.people = inputs[f"{STUDIES_TABLE}.people"]
        self.cost_per_person = inputs[f"{STUDIES_TABLE}.cost_per_person"]
        self.gdp_per_capita = inputs[f"{STUDIES_TABLE}.gdp_per_capita"]
        self.population_share = inputs[f"{STUDIES_TABLE}.population_share"]
        self.studied = studied

    def mean(self, value: Quantity) -> Quantity:
        """Weighted by the number of people that each study covers."""
        return (value * self.people).sum("study") / self.people.sum("study")

    @cached_property
    def observed_ratio(self) -> Quantity:
        ratio = self.cost_per_person / self.gdp_per_capita
        return ratio.named("Observed cost to GDP ratio", "share")

    @cached_property
    def mean_ratio(self) -> Quantity:
        return self.mean(self.observed_ratio).named(
            "Mean cost to GDP ratio of the studies", "share"
        )

    def with_own_costs(self, cost: Quantity, ratio: Quantity, structure: Structure) -> Quantity:
        """An imputed cost, but a country with a study keeps its own cost whatever the ratio."""
        within = self.studied.within(structure.places)
        if any(within.values()):
            excess = self.cost_per_person - ratio * self.gdp_per_capita
            correction = self.population_share * excess
            correction = correction.named("Correction to the region's cost", structure.currency)
            cost = cost + correction.sum(by=Grouping("study", "place", within))
        own = self.studied.of(structure.places)
        if any(own.values()):
            flags = [bool(studies) for studies in own.values()]
            has_study = constant(flags, {"place": structure.places}, "Has its own study", "1 or 0")
            observed = self.cost_per_person.sum(by=Grouping("study", "place", own))
            cost = where(has_study > 0, observed, cost)
        return cost
