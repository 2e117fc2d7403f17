"""Risk factors. A study that has them reports what is attributable to them.

It is one factor on every measure. The study's counts and costs are those of the whole population.
"""

import math
from collections.abc import Collection, Iterator
from functools import cached_property, reduce
from operator import mul
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from burden.assumptions.context import BuildContext
from burden.assumptions.document import Document
from burden.assumptions.fields import Meaning, NumberMap, Section, above
from burden.assumptions.mappings.resolver import resolve, resolve_schedule
from burden.assumptions.shape import Key
from burden.book.words import listed
from burden.cost.causes import AVERTED
from burden.cost.limits import ROUNDING, Limit, cells_where
from burden.cost.stage import Caveats, Stage, StageInputs
from burden.dimensions import POPULATION_DIMENSIONS
from burden.problems import refuse, some_of
from burden.quantity import Quantity, constant, otherwise

RISKS = "risks"


class LevelKeys(Section):
    share: Annotated[NumberMap, Meaning("{1}, {2}: share", "share", 0, 1, by=POPULATION_DIMENSIONS)]
    """The share of the population that is at this level today."""
    relative_risk: Annotated[
        NumberMap,
        Meaning(
            "{1}, {2}: relative risk",
            "ratio",
            1e-6,
            1000,
            above(100),
            "Check its source.",
            by=("place", "cause", "year", "sex", "age"),
        ),
    ]
    """The risk of each cause at this level, relative to that of people at none of the levels."""
    becomes: Annotated[
        NumberMap | None,
        Meaning("{1}, {2}: new share", "share", 0, 1, by=POPULATION_DIMENSIONS, is_schedule=True),
    ] = None
    """The share that a scenario brings about. It is `share` before its first year."""
    source: str = ""
    """Where the level's figures come from."""


class Risks(Stage):
    title = "Risks"
    also_reads = ("prevalence",)
    choices: dict[str, tuple[str, ...]]  # each risk's levels

    class Keys(Section):
        risks: dict[str, dict[str, LevelKeys]] = Field(default_factory=dict)
        """Risk factors, each with its levels of exposure, under names of your own. Every result is
        then the part that is attributable to them."""

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        builder = context.builder
        if builder.value(AVERTED):
            message = (
                "a study of risks has only the attributable cases, so it cannot avert a share of "
                "all. Remove this, and give the new exposure under a level's 'becomes'."
            )
            raise refuse(builder.where(AVERTED), message)
        levels = {risk: tuple(levels) for risk, levels in builder.value(RISKS).items()}
        inputs: dict[str, Quantity] = {}
        for risk, names in levels.items():
            for level in names:
                with builder.findings.collecting():
                    inputs |= _read_level(context, (RISKS, risk, level))
        return StageInputs(inputs, levels)

    def _share(self, risk: str, level: str, in_scenario: bool) -> Quantity:
        share = self.inputs[f"{RISKS}.{risk}.{level}.share"]
        becomes = self.inputs.get(f"{RISKS}.{risk}.{level}.becomes")
        return otherwise(becomes, share) if in_scenario and becomes else share

    def _has_scenario(self, risk: str) -> bool:
        return any(f"{RISKS}.{risk}.{level}.becomes" in self.inputs for level in self.choices[risk])

    def _mean_risk(self, risk: str, in_scenario: bool) -> Quantity:
        """The population's risk, relative to that of the unexposed."""
        mean = constant(1)
        for level in self.choices[risk]:
            relative_risk = self.inputs[f"{RISKS}.{risk}.{level}.relative_risk"]
            mean = mean + self._share(risk, level, in_scenario) * (relative_risk - 1)
        when = " in the scenario" if in_scenario else ""
        return mean.named(f"Mean relative risk from {_in_words(risk)}{when}", "ratio")

    @cached_property
    def fraction(self) -> Quantity:
        """With no `becomes` it is Levin's attributable fraction. Risks multiply."""
        observed = {risk: self._mean_risk(risk, in_scenario=False) for risk in self.choices}
        changed = {
            risk: self._mean_risk(risk, True) for risk in filter(self._has_scenario, observed)
        }
        remaining = reduce(mul, (observed | changed).values())
        fraction = (remaining - 1) / reduce(mul, observed.values())
        return fraction.named("Attributable fraction", "share")

    @property
    def names(self) -> str:
        return listed(map(_in_words, self.choices))

    def _limits(self) -> Iterator[tuple[Key, Limit]]:
        for risk, levels in self.choices.items():
            for in_scenario in sorted({False, self._has_scenario(risk)}):
                total = sum(
                    (self._share(risk, level, in_scenario) for level in levels), constant(0)
                )
                key = "becomes" if in_scenario else "share"
                keys = [(RISKS, risk, level, key) for level in levels]
                *_, last = (each for each in keys if ".".join(each) in self.inputs)
                fault = f"the levels of {_in_words(risk)} come to more than 100% of people"
                yield last, Limit(total, 0, 1 + ROUNDING, fault)

    def limits(self) -> Iterator[Limit]:
        return (limit for _, limit in self._limits())

    def check(self, document: Document[Any], changed: Collection[str]) -> None:
        for key, limit in self._limits():
            if limit.is_broken.any():
                cells = some_of(cells_where(limit.quantity, limit.is_broken), 3)
                remedy = "A person is at one level at most, so lower a share."
                message = f"{limit.fault}{cells and ' in '}{cells}. {remedy}"
                raise refuse(document.setting(key).where, message)

    def caveats(self) -> Caveats:
        measures = tuple(measure.key for measure in self.stages.measures[1:])
        notes = [f"Every figure but the population is the part attributable to {self.names}."]
        if any(map(self._has_scenario, self.choices)):
            notes.append("They are what remains attributable once the exposure has changed.")
        if (self.fraction.values < -ROUNDING).any():
            notes.append(
                "Where a relative risk is under 1 the exposure protects, and the figure is "
                "negative: it is the burden that the exposure prevents."
            )
        return {" ".join(notes): measures}


def _in_words(risk: str) -> str:
    return risk.replace("_", " ")


def _read_level(context: BuildContext, root: Key) -> dict[str, Quantity]:
    key = ".".join(root)
    relative_risk = resolve(context, (*root, "relative_risk"), fallback=math.nan)
    context.builder.findings.raise_errors()
    if np.isnan(relative_risk.values).any():
        lacking = relative_risk.sum("year")
        cells = some_of(cells_where(lacking, np.isnan(lacking.values))) or "the study's places"
        message = f"there is no relative risk for {cells}. Add it, with 1 for no added risk."
        raise refuse(context.builder.where((*root, "relative_risk")), message)
    inputs = {
        f"{key}.share": resolve(context, (*root, "share")),
        f"{key}.relative_risk": relative_risk,
    }
    if context.builder.value((*root, "becomes")):
        inputs[f"{key}.becomes"] = resolve_schedule(context, (*root, "becomes"), math.nan)
    return inputs
