"""From rates to people. It is read before the other stages, since it names their strata."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from burden.assumptions.context import BuildContext
from burden.assumptions.fields import Meaning, Number, NumberMap, Section, above
from burden.cost import method_2010
from burden.cost.causes import AVERTED, CauseShares, averted_shares, cause_shares
from burden.cost.counts import Count, People
from burden.cost.limits import ROUNDING, Limit
from burden.cost.measures import PREVALENCE, Measure
from burden.cost.prevalence_table import OWN_RATES
from burden.cost.rates import SHARES
from burden.cost.stage import Stage, StageInputs
from burden.quantity import Quantity, constant, join
from burden.quantity.axes import shape


class PrevalenceKeys(Section):
    moderate_share_of_low_vision: Annotated[
        Number | None, Meaning("Moderate share of low vision", "share", 0, 1)
    ] = None
    """The share of WHO low vision that is moderate. The rest counts as blind. Needed with
    `inputs.who_prevalence`."""
    mild_to_moderate_ratio: Annotated[
        Number | None,
        Meaning("Mild to moderate ratio", "ratio", 0, 20, above(5), "Surveys give about 1 to 2."),
    ] = None
    """People with mild impairment for each one with moderate. Needed with
    `inputs.who_prevalence`."""
    averted: Annotated[
        NumberMap | None,
        Meaning("Share averted", "share", 0, 1, by=("cause", "place", "year"), is_schedule=True),
    ] = None
    """The share of a cause's cases that a scenario treats or prevents."""


class Prevalence(Stage):
    title = "Prevalence"
    measures = (PREVALENCE,)

    class Keys(Section):
        prevalence: PrevalenceKeys = Field(default_factory=PrevalenceKeys)
        """How the prevalence table becomes cases by severity, and the share of them averted."""

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        return StageInputs({AVERTED: averted_shares(context)})

    @property
    def declared(self) -> Sequence[Measure]:
        return self.measures if self.structure.has_prevalence else ()

    @cached_property
    def who_rates(self) -> method_2010.WhoRates | None:
        return method_2010.who_rates(self.inputs) if method_2010.MILD_RATIO in self.inputs else None

    @cached_property
    def rates(self) -> Quantity:
        """By prevalence band, group of causes and severity.

        Without prevalence they share out the whole population, for totals to be shared by.
        """
        if not self.structure.has_prevalence:
            axes = {"group": tuple(self.structure.groups), "severity": self.structure.severities}
            return constant(np.full(shape(axes), 1 / math.prod(shape(axes))), axes)
        if self.who_rates:
            moderate_share = self.inputs[method_2010.MODERATE_SHARE]
            mild_ratio = self.inputs[method_2010.MILD_RATIO]
            return method_2010.rates_by_severity(self.who_rates, moderate_share, mild_ratio)
        rates = self.inputs[OWN_RATES]
        if "group" not in rates.axes:
            (group,) = self.structure.groups
            rates = join("group", (group, rates))
        if "severity" not in rates.axes:
            (severity,) = self.structure.severities
            rates = join("severity", (severity, rates))
        return rates

    @cached_property
    def people(self) -> People:
        return People(
            self.structure, self.rates, self.inputs["inputs.population"], self.structure.spread
        )

    @cached_property
    def shares(self) -> CauseShares:
        return cause_shares(self.inputs.get(SHARES), self.inputs[AVERTED], self.structure)

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        return dict.fromkeys(self.declared, self.people)

    def limits(self) -> Iterator[Limit]:
        """It is no refusal, since one of the 2010 report's own cases takes prevalence past 100%."""
        rates = self.rates.sum("group", "severity")
        fault = "prevalence comes to more than 100%"
        remedy = "Lower this ratio or the rates."
        yield Limit(rates, 0, 1 + ROUNDING, fault, method_2010.MILD_RATIO, remedy)
