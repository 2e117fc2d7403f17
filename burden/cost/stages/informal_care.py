"""The value of unpaid care (the 2010 report's section 4.2)."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Annotated

from pydantic import Field

from burden.assumptions.context import BuildContext
from burden.assumptions.fields import Meaning, Names, Number, NumberMap, Section
from burden.assumptions.mappings.resolver import resolve
from burden.assumptions.prices.basis import is_on_other_basis, on_study_basis
from burden.cost.counts import Count
from burden.cost.economy import GDP
from burden.cost.limits import Ascending, Limit
from burden.cost.measures import MONEY, TOTAL_COST, Measure
from burden.cost.stage import Inputs, Stage, StageInputs, chosen_severities, require_prevalence
from burden.cost.stages.prevalence import Prevalence
from burden.dimensions import DIMENSIONS
from burden.quantity import Quantity, log

INFORMAL_CARE = Measure(
    "informal_care", "Informal care", MONEY, part_of=TOTAL_COST, headline=True, group="indirect"
)
WAGE = "informal_care.hourly_wage"
WAGE_GDP = "informal_care.wage_gdp_per_capita"
HOURS = "informal_care.hours"
CARE_INDEX = "informal_care.care_index"
MULTIPLIER = "informal_care.hours_multiplier"
CURVE = "informal_care.curve"
HOURS_A_YEAR = 366 * 24


class CareCurve(Section):
    low_index: Annotated[Number, Meaning("Lower care index", "per 1,000", 1e-6, 1000)]
    """The care index at the curve's first point."""
    hours_at_low_index: Annotated[
        Number, Meaning("Hours at the lower index", "hours", 1e-6, HOURS_A_YEAR)
    ]
    """Hours of care a person a year at that point."""
    high_index: Annotated[Number, Meaning("Higher care index", "per 1,000", 1e-6, 1000)]
    """The care index at the curve's second point."""
    hours_at_high_index: Annotated[
        Number, Meaning("Hours at the higher index", "hours", 1e-6, HOURS_A_YEAR)
    ]
    """Hours of care a person a year at that point."""
    exponent: Annotated[Number | None, Meaning("Care curve exponent", "", -2, 2, derived=True)] = (
        None
    )
    """The curve's power. Derived from the two points unless it is set."""
    hours_at_index_one: Annotated[
        Number | None, Meaning("Hours at an index of one", "hours", 0, HOURS_A_YEAR, derived=True)
    ] = None
    """The curve's coefficient. Derived from the two points unless it is set."""


class InformalCareKeys(Section):
    severities: Names | None = None
    """The severities that need care. All of them, if this is left out."""
    hourly_wage: Annotated[NumberMap, Meaning("Hourly wage", "money", by=("place", "year"))]
    """The value of an hour of care."""
    wage_gdp_per_capita: Annotated[
        Number | None, Meaning("GDP per capita behind the wage", "money", 1e-6)
    ] = None
    """GDP per capita where that wage is earned. If it is given, each place's wage is scaled by
    its own GDP."""
    hours: Annotated[
        NumberMap | None,
        Meaning("Stated hours of care", "hours", 0, HOURS_A_YEAR, by=DIMENSIONS),
    ] = None
    """Hours of care a person a year. Where they are given, `informal_care.curve` is not used."""
    care_index: Annotated[
        NumberMap | None, Meaning("Care index", "per 1,000", 1e-6, 1000, by=("place",))
    ] = None
    """Community and traditional health workers for each 1,000 people. Needed with the curve."""
    curve: CareCurve | None = None
    """The 2010 report's way to estimate hours of care: a power of `care_index`, fitted through two
    countries' observed hours."""
    hours_multiplier: Annotated[
        NumberMap, Meaning("Hours multiplier", "ratio", 0, 100, by=("place",))
    ] = Field(default_factory=lambda: NumberMap({(): Number(value=1)}))
    """A factor on the hours of care that the curve gives."""


class InformalCare(Stage):
    title = "Informal care"
    measures = (INFORMAL_CARE,)
    ascending = (
        Ascending(
            f"{CURVE}.low_index",
            f"{CURVE}.high_index",
            "the higher care index must be above the lower",
            "the curve would run from an index of {:g} to one of {:g}",
        ),
    )
    choices: tuple[str, ...]  # the severities that need care

    class Keys(Section):
        informal_care: InformalCareKeys | None = None
        """The value of unpaid care. Optional."""

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        require_prevalence(context, "informal_care", "Write a formula over a count, under 'costs'.")
        builder = context.builder
        severities = chosen_severities(context, "informal_care.severities")
        if builder.value(WAGE_GDP):
            inputs = _read_scaled_wage(context)
            needs_gdp_in = context.places.labels
        else:
            inputs = {WAGE: resolve(context, WAGE)}
            needs_gdp_in = None
        inputs |= _read_hours(context, severities)
        return StageInputs(inputs, severities, needs_gdp_in)

    @cached_property
    def derived(self) -> Inputs:
        """The coefficient and exponent of the power curve through the two points."""
        if CARE_INDEX not in self.inputs:
            return {}
        low_index = self.inputs[f"{CURVE}.low_index"]
        high_index = self.inputs[f"{CURVE}.high_index"]
        hours_at_low = self.inputs[f"{CURVE}.hours_at_low_index"]
        hours_at_high = self.inputs[f"{CURVE}.hours_at_high_index"]
        exponent = log(hours_at_high / hours_at_low) / log(high_index / low_index)
        exponent = exponent.named("Exponent through the points")
        coefficient = hours_at_low / low_index**exponent
        coefficient = coefficient.named("Coefficient through the points", "hours")
        return {f"{CURVE}.hours_at_index_one": coefficient, f"{CURVE}.exponent": exponent}

    @cached_property
    def hours(self) -> Quantity:
        """Families give more care where there are fewer community health workers."""
        if CARE_INDEX not in self.inputs:
            return self.inputs[HOURS]
        coefficient = self.in_use(f"{CURVE}.hours_at_index_one")
        exponent = self.in_use(f"{CURVE}.exponent")
        curve = coefficient * self.inputs[CARE_INDEX] ** exponent * self.inputs[MULTIPLIER]
        return self.stated_or(HOURS, curve).named("Hours of care per person", "hours")

    @cached_property
    def wage(self) -> Quantity:
        wage = self.inputs[WAGE]
        if WAGE_GDP not in self.inputs:
            return wage
        local_wage = wage * self.inputs[GDP] / self.inputs[WAGE_GDP]
        return local_wage.named("Value of an hour of care", self.structure.currency)

    @cached_property
    def cost_per_person(self) -> Quantity:
        return (self.hours * self.wage).named("Informal care per person", self.structure.currency)

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        people = self.stages[Prevalence].people.only(self.choices, "severities that need care")
        cost = people * self.cost_per_person
        return {INFORMAL_CARE: cost.named("Informal care", self.structure.currency)}

    def limits(self) -> Iterator[Limit]:
        if CARE_INDEX in self.inputs:
            fault = "the curve gives more hours of care than a year has"
            yield Limit(self.hours, 0, HOURS_A_YEAR, fault, CURVE, "Check its two points.")


def _read_scaled_wage(context: BuildContext) -> dict[str, Quantity]:
    """The wage and the GDP behind it are converted through the country where it is earned."""
    builder = context.builder
    wages = builder.value(WAGE)
    amounts = [*wages.entries.values(), wages.table, builder.value(WAGE_GDP)]
    stated = [amount.prices for amount in amounts if amount and amount.prices]
    countries = [prices.spent_in for prices in stated] + [prices.place for prices in stated]
    earned_in = next(filter(None, countries), None)

    wage = resolve(context, WAGE, country=earned_in)
    gdp = builder.number(WAGE_GDP)
    key = tuple(WAGE_GDP.split("."))
    if is_on_other_basis(builder, key):
        name = builder.document.meaning(key).name
        gdp = on_study_basis(context, gdp, name, builder.where(key), earned_in)
    return {WAGE: wage, WAGE_GDP: gdp}


def _read_hours(context: BuildContext, severities: Sequence[str]) -> dict[str, Quantity]:
    """The stated hours, and the curve if they leave anyone out."""
    builder = context.builder
    curve = builder.value(CURVE)
    inputs = {}
    if builder.value(HOURS):
        fallback = math.nan if curve else None
        inputs[HOURS] = resolve(context, HOURS, severities, fallback=fallback)
        if not math.isnan(inputs[HOURS].values.sum()):
            return inputs
    if curve is None:
        builder.require(HOURS, "there is no curve to derive it from")
    builder.require(CARE_INDEX, "the curve is a function of it")
    inputs[CARE_INDEX] = resolve(context, CARE_INDEX)
    inputs[MULTIPLIER] = resolve(context, MULTIPLIER, fallback=1)
    return inputs | builder.numbers_in(CURVE, *CareCurve.model_fields)
