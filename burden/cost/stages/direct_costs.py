"""Health care costs: stated for each person, or scaled from costing studies by GDP per capita."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated

from burden.assumptions.context import BuildContext
from burden.assumptions.fields import Meaning, Number, NumberMap, Section, above
from burden.assumptions.mappings.resolver import resolve
from burden.cost import method_2010
from burden.cost.counts import Count
from burden.cost.economy import GDP
from burden.cost.limits import ROUNDING, Limit
from burden.cost.measures import MONEY, TOTAL_COST, Measure
from burden.cost.method_2010 import URE, CostStudies
from burden.cost.stage import Inputs, Stage, StageInputs, require_prevalence
from burden.cost.stages.prevalence import Prevalence
from burden.dimensions import DIMENSIONS
from burden.quantity import Quantity, constant, stack

DIRECT_COST = Measure(
    "direct_cost", "Direct cost", MONEY, part_of=TOTAL_COST, headline=True, group="direct"
)
RATIO = "direct_costs.cost_to_gdp_ratio"
STATED = "direct_costs.cost_per_person"
URE_SHARE = "direct_costs.ure_cost_share"


class DirectCostKeys(Section):
    cost_to_gdp_ratio: Annotated[
        Number | None,
        Meaning("Cost to GDP ratio", "share", 0, 20, above(3), "Is it a percentage?", derived=True),
    ] = None
    """A person's yearly health care cost over GDP per capita. Derived from `inputs.cost_studies`
    unless it is set."""
    cost_per_person: Annotated[
        NumberMap | None, Meaning("Stated cost per person", "money", by=DIMENSIONS)
    ] = None
    """A person's yearly health care cost. Where it is given, the cost is not scaled from GDP."""
    ure_cost_share: Annotated[Number, Meaning("URE cost share", "share", 0, 1)] = Number(value=1)
    """The cost of a person with uncorrected refractive error, as a share of anyone else's."""


class DirectCosts(Stage):
    title = "Direct costs"
    measures = (DIRECT_COST,)
    choices: method_2010.StudiedPlaces | None

    class Keys(Section):
        direct_costs: DirectCostKeys | None = None
        """Health care costs. Leave it out, or set it to `null`, to count none here."""

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        require_prevalence(context, "direct_costs", "Write a formula over a count, under 'costs'.")
        builder = context.builder
        inputs = {URE_SHARE: builder.number(URE_SHARE)}
        ratio = builder.value(RATIO)
        has_studies = bool(builder.value(method_2010.STUDIES_TABLE))
        has_ratio = has_studies or bool(ratio and ratio.value is not None)
        if builder.value(STATED):
            fallback = math.nan if has_ratio else None
            inputs[STATED] = resolve(context, STATED, fallback=fallback)
            if not math.isnan(inputs[STATED].values.sum()):
                return StageInputs(inputs)
        if not has_ratio:
            reason = "there is no cost_to_gdp_ratio or inputs.cost_studies to derive it from"
            builder.require(STATED, reason)
        inputs[RATIO] = builder.number(RATIO)
        studied = None
        if has_studies:
            columns, studied = method_2010.read_cost_studies(context)
            inputs |= columns
        return StageInputs(inputs, studied, needs_gdp_in=context.places.labels)

    @cached_property
    def studies(self) -> CostStudies | None:
        return CostStudies(self.inputs, self.choices) if self.choices else None

    @cached_property
    def derived(self) -> Inputs:
        return {RATIO: self.studies.mean_ratio} if self.studies else {}

    @cached_property
    def cost_per_person(self) -> Quantity:
        if RATIO not in self.inputs:
            return self.inputs[STATED]
        ratio = self.in_use(RATIO)
        imputed = ratio * self.inputs[GDP]
        if self.studies:
            imputed = self.studies.with_own_costs(imputed, ratio, self.structure)
        return self.stated_or(STATED, imputed).named("Cost per person", self.structure.currency)

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        """People times the cost of each. Those with URE may be given a part of it."""
        cost = self.stages[Prevalence].people * self.cost_per_person
        if URE in self.structure.groups:
            shares = dict.fromkeys(self.structure.groups, constant(1))
            shares[URE] = self.inputs[URE_SHARE]
            cost = cost * stack("group", shares)
        return {DIRECT_COST: cost.named("Direct cost", self.structure.currency)}

    def limits(self) -> Iterator[Limit]:
        if self.studies:
            yield Limit(
                self.cost_per_person,
                -ROUNDING,
                math.inf,
                fault="the cost per person is negative",
                warns_at=method_2010.STUDIES_TABLE,
                remedy="GDP per capita there is below what its studied countries alone would give "
                "it. Change one of them.",
            )
