"""Years lived with disability (YLD)."""

from functools import cached_property
from typing import Annotated

from burden.assumptions.context import BuildContext
from burden.assumptions.fields import Meaning, NumberMap, Section
from burden.assumptions.mappings.resolver import resolve
from burden.cost.counts import Count
from burden.cost.measures import YLD, Measure
from burden.cost.stage import Stage, StageInputs, require_prevalence
from burden.cost.stages.prevalence import Prevalence

WEIGHTS = "disability_weights"


class Disability(Stage):
    title = "Disability"
    measures = (YLD,)

    class Keys(Section):
        disability_weights: Annotated[
            NumberMap | None,
            Meaning(
                "Disability weight",
                "share",
                0,
                1,
                by=("severity", "place", "cause", "year", "sex", "age"),
            ),
        ] = None
        """The share of a healthy year lost at each severity. Optional: without them there are no
        years lived with disability (YLD) or disability-adjusted life years (DALYs)."""

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        require_prevalence(context, "disability_weights", "Give YLD under counts.yld.")
        return StageInputs({WEIGHTS: resolve(context, WEIGHTS)})

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        years = self.stages[Prevalence].people * self.inputs[WEIGHTS]
        return {YLD: years.named("YLD", "years", by_severity=True)}
