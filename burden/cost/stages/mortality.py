"""Deaths that the condition causes, and the years of life lost (YLL) to them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal

from burden.assumptions.context import BuildContext
from burden.assumptions.demography import death_rates
from burden.assumptions.document import Document
from burden.assumptions.fields import Meaning, Number, NumberMap, Section, above
from burden.assumptions.mappings.resolver import resolve
from burden.cost.causes import AVERTED
from burden.cost.counts import Count, product
from burden.cost.life_table import (
    LifeTable,
    annuity,
    chance_of_dying,
    expectancy_at_birth,
    expectancy_at_mid_band,
    life_table,
)
from burden.cost.limits import ROUNDING, Limit
from burden.cost.measures import DALYS, DEATHS, YLD, YLL, Measure
from burden.cost.stage import (
    DEATH_RATES,
    HEALTH_RATE,
    Caveats,
    Inputs,
    Stage,
    StageInputs,
    Stages,
    require_prevalence,
)
from burden.cost.stages.prevalence import Prevalence
from burden.dimensions import DIMENSIONS, AgeBand
from burden.problems import Problem, refuse
from burden.quantity import Quantity, choose, maximum, where

CONVENTIONS = ("death_probability", "years_lost")
ADD_THE_SIGN = "That is over 30% of the extra deaths. If you meant under 1%, add the % sign."
RELATIVE_RISK = "mortality.relative_risk"
YEARS_LOST = "mortality.years_lost"
FRACTION = "mortality.etiological_fraction"
RELATIVE_TO = "mortality.risk_relative_to"
# Of all deaths at an age. The 2010 report overstates the deaths among those affected in its oldest
# bands, but attributes so few of them to the condition that no warning is due.
NOTABLE_SHARE = 0.05


class MortalityKeys(Section):
    relative_risk: Annotated[
        NumberMap,
        Meaning(
            "Relative risk of death", "ratio", 1, 100, above(10), "Check its source.", by=DIMENSIONS
        ),
    ]
    """The risk of death with the condition, relative to that of `risk_relative_to`."""
    risk_relative_to: Annotated[
        Literal["population", "unaffected"], Meaning("Whom the risk is relative to")
    ] = "population"
    """`unaffected` if the relative risk compares people with and without the condition, as a
    cohort study's does. `population` then overstates the deaths from a common condition."""
    etiological_fraction: Annotated[
        Number,
        Meaning(
            "Etiological fraction", "share", 0, 1, (0.3, 1), ADD_THE_SIGN, doubts_the_sign=True
        ),
    ]
    """The share of the extra deaths that the condition itself causes."""
    death_probability: Annotated[
        Literal["annual", "five_year"], Meaning("Death probability convention")
    ] = "annual"
    """`five_year` uses five years' risk as if it were one year's. It is unsound, and reproduces
    the 2010 report."""
    years_lost: Annotated[
        Literal["remaining_life_expectancy", "life_expectancy_at_birth"],
        Meaning("Years lost convention"),
    ] = "remaining_life_expectancy"
    """`life_expectancy_at_birth` less the age at death is unsound, and reproduces the 2010
    report."""


def health_rate(inputs: Inputs) -> Quantity:
    return inputs.get(HEALTH_RATE) or inputs["discount_rate"]


def death_probability(table: LifeTable, convention: Quantity) -> Quantity:
    """`five_year` is the life table's own probability, which is 1 in the open band."""
    five_year = where(table.ages.is_open, 1, chance_of_dying(table.death_rate, 5))
    annual = chance_of_dying(table.death_rate)
    probability = choose(convention, annual=annual, five_year=five_year)
    return probability.named("Probability of death", "share")


def attributable_risk(relative_risk: Quantity, etiological_fraction: Quantity) -> Quantity:
    """Deaths that the condition causes, for each death expected without it."""
    return ((relative_risk - 1) * etiological_fraction).named("Attributable excess risk", "ratio")


def years_lost(table: LifeTable, convention: Quantity) -> Quantity:
    return choose(
        convention,
        remaining_life_expectancy=expectancy_at_mid_band(table),
        life_expectancy_at_birth=maximum(expectancy_at_birth(table) - table.ages.start, 0),
    ).named("Years lost to a death", "years")


class Mortality(Stage):
    title = "Mortality"
    measures = (DEATHS, YLL)
    also_reads = ("discount_rate", HEALTH_RATE, "counts")

    class Keys(Section):
        mortality: MortalityKeys | None = None
        """Deaths and years of life lost. Optional, and needs `inputs.mortality`."""

    @classmethod
    def is_in(cls, assumptions: Any) -> bool:
        """Deaths that are given have their YLL from the life table, unless those are given too."""
        given = assumptions.counts.keys()
        needs_yll = DEATHS.key in given and given.isdisjoint([YLL.key, DALYS.key])
        return bool(assumptions.mortality or (needs_yll and assumptions.inputs.mortality))

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        builder = context.builder
        rate = HEALTH_RATE if builder.value(HEALTH_RATE) else "discount_rate"
        builder.require(rate, "the years that a death takes are discounted with it")
        inputs = {DEATH_RATES: death_rates(context), rate: builder.number(rate)}
        if not builder.value("mortality"):
            return StageInputs(inputs)
        require_prevalence(context, "mortality", "Give the deaths under counts.deaths.")
        if context.first_age and builder.value(YEARS_LOST) == "life_expectancy_at_birth":
            missing = AgeBand(0, context.first_age).label
            message = f"ages {missing} are missing, and {builder.where(YEARS_LOST)} needs them."
            raise refuse(context.places.population.label, f"{message} Add them, or remove that.")
        switches = [f"mortality.{name}" for name in CONVENTIONS]
        if "risk_relative_to" in builder.value("mortality").model_fields_set:
            switches.append(RELATIVE_TO)  # only then, since it adds steps to the workings
        inputs = {key: builder.switch(key) for key in switches} | inputs
        inputs[RELATIVE_RISK] = resolve(context, RELATIVE_RISK)
        inputs |= builder.numbers_in("mortality", "etiological_fraction")
        return StageInputs(inputs)

    @property
    def works_out_deaths(self) -> bool:
        return RELATIVE_RISK in self.inputs

    @property
    def declared(self) -> Sequence[Measure]:
        return self.measures if self.works_out_deaths else (YLL,)

    @cached_property
    def life_table(self) -> LifeTable:
        return life_table(self.stages.death_rate)

    def _over_cases(self, factor: Quantity) -> Quantity:
        """Prevalence times a factor, summed over severities and causes, before any is averted."""
        prevalence = self.stages[Prevalence]
        rates = prevalence.people.rates_by_age
        if "cause" in factor.axes:
            factor = factor * prevalence.shares.before_averting
        return product(self.structure, rates, factor).sum("severity", "group", "cause")

    @cached_property
    def population_risk(self) -> Quantity:
        """The population's risk of death, as a multiple of that of people without the condition."""
        excess = self._over_cases(self.inputs[RELATIVE_RISK] - 1)
        return (excess + 1).named("Population's risk, relative to the unaffected", "ratio")

    def reference_probability(self, probability: Quantity) -> Quantity:
        """The probability of death that the relative risk multiplies."""
        if RELATIVE_TO not in self.inputs:
            return probability
        unaffected = probability / self.population_risk
        reference = choose(self.inputs[RELATIVE_TO], population=probability, unaffected=unaffected)
        return reference.named("Probability of death that the risk is relative to", "share")

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        if self.works_out_deaths:
            deaths = self._deaths()
            years = years_lost(self.life_table, self.inputs[YEARS_LOST])
        else:
            deaths = self.stages.count(DEATHS)
            years = expectancy_at_mid_band(self.life_table)
        years = annuity(years, health_rate(self.inputs))
        years = years.named("Discounted years lost to a death", "years")
        yll = deaths.times(years, "Years lost in the population", "years").named("YLL", "years")
        return {DEATHS: deaths, YLL: yll} if self.works_out_deaths else {YLL: yll}

    def _deaths(self) -> Count:
        inputs = self.inputs
        people = self.stages[Prevalence].people
        probability = death_probability(self.life_table, inputs["mortality.death_probability"])
        probability = self.reference_probability(probability)
        expected = people.times(probability, "Deaths in the population", "people")
        risk = attributable_risk(inputs[RELATIVE_RISK], inputs[FRACTION])
        return expected.times(risk, "Deaths at that risk", "people").named("Deaths", "people")

    @property
    def _is_relative_to_unaffected(self) -> bool:
        return RELATIVE_TO in self.inputs and self.inputs[RELATIVE_TO].option == "unaffected"

    def warnings(self, document: Document[Any]) -> Iterator[Problem]:
        if not self.works_out_deaths:
            return
        risk = attributable_risk(self.inputs[RELATIVE_RISK], self.inputs[FRACTION])
        if not self._is_relative_to_unaffected:
            yield from self._within_all_deaths(risk).warnings(document)
        yield from self._within_the_cases(risk).warnings(document)

    def _within_all_deaths(self, risk: Quantity) -> Limit:
        anyone_dies = self.life_table.death_rate > 0
        among_affected = self._over_cases(self.inputs[RELATIVE_RISK]) * anyone_dies
        fails = (among_affected > 1 + ROUNDING) * (self._over_cases(risk) > NOTABLE_SHARE)
        fault = "deaths among those affected come to more than all deaths"
        remedy = (
            "If this risk is relative to people without the condition, set "
            f"{RELATIVE_TO} to unaffected. Otherwise lower it."
        )
        return Limit(fails, 0, 0, fault, RELATIVE_RISK, remedy)

    def _within_the_cases(self, risk: Quantity) -> Limit:
        probability = self.reference_probability(chance_of_dying(self.life_table.death_rate))
        fails = self._over_cases(probability * risk > 1) > 0
        fault = "the condition kills more people in a year than have it"
        remedy = "Give a lower risk at those ages: relative risks fall with age."
        return Limit(fails, 0, 0, fault, RELATIVE_RISK, remedy)

    def caveats(self) -> Caveats:
        if not self.works_out_deaths:
            return {}
        return self._convention_caveats() | self._averted_caveats()

    def _averted_caveats(self) -> Caveats:
        if not self._is_relative_to_unaffected or not self.inputs[AVERTED].values.any():
            return {}
        note = (
            "A case that is averted sheds the part of its excess risk of death that the condition "
            "causes. The risk of people without the condition stays as it was before any averting."
        )
        return {note: (DEATHS.key, YLL.key)}

    def _convention_caveats(self) -> Caveats:
        unsound = []
        for name in CONVENTIONS:
            chosen = self.inputs[f"mortality.{name}"].option
            if chosen != MortalityKeys.model_fields[name].default:
                unsound.append(f"{name}: {chosen}")
        if not unsound:
            return {}
        note = (
            "This run uses the unsound mortality conventions of Access Economics' 2010 report "
            f"({', '.join(unsound)}), which distort deaths and YLL. See corrected.yaml."
        )
        deaths = self.counts[DEATHS]
        counts = self.stages.counts.items()
        affected = [measure.key for measure, count in counts if count.draws_on(deaths)]
        return {note: (*affected, DALYS.key)}

    @classmethod
    def caveats_without(cls, stages: Stages) -> Caveats:
        measures = stages.measures
        if YLD not in measures or YLL in measures:
            return {}
        if DEATHS not in measures:
            return {"This study counts no deaths, so its DALYs are YLD alone.": (DALYS.key,)}
        note = (
            f"The DALYs are YLD alone. To count the years that its deaths take, add {DEATH_RATES} "
            "or counts.yll."
        )
        return {note: (DALYS.key,)}
