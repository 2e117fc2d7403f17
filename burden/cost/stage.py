"""What a stage is. docs/architecture.md shows how to add one."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, ClassVar, TypeVar

from burden.assumptions.context import BuildContext
from burden.assumptions.document import Document
from burden.assumptions.fields import Section
from burden.assumptions.mappings.table import ages_named
from burden.cost.ages import Ages
from burden.cost.counts import Count
from burden.cost.life_table import death_rate_in
from burden.cost.limits import Ascending, BeforeOpenBand, Limit
from burden.cost.measures import POPULATION, Measure, in_report_order, parts_of, reported
from burden.cost.structure import Structure
from burden.dimensions import ALL
from burden.problems import Problem, refuse, suggestion
from burden.quantity import Quantity, otherwise

DEATH_RATES = "inputs.mortality"
HEALTH_RATE = "health_discount_rate"

Inputs = Mapping[str, Quantity]
Caveats = dict[str, tuple[str, ...]]  # each note, with the keys of the measures that it is about
AnyStage = TypeVar("AnyStage", bound="Stage")


@dataclass(frozen=True)
class StageInputs:
    """What a stage has read from the assumptions."""

    inputs: Inputs
    choices: Any = None  # whatever it read that is not a number, such as a list of severities
    needs_gdp_in: Sequence[str] | None = None  # the places whose GDP per capita it uses


class Stage:
    """One part of the method, with its keys, its equations and the measures that they give.

    The class reads a study's assumptions. An instance holds the equations over what was read.
    """

    title: ClassVar[str]  # of its workings in the live workbook
    Keys: ClassVar[type[Section]]  # the top-level keys that it adds to an assumptions file
    also_reads: ClassVar[tuple[str, ...]] = ()  # top-level keys that belong to others
    measures: ClassVar[tuple[Measure, ...]] = ()
    # Limits on its single numbers. Each holds in a study that reads those numbers.
    ascending: ClassVar[tuple[Ascending, ...]] = ()
    before_open_band: ClassVar[tuple[BeforeOpenBand, ...]] = ()

    @classmethod
    def is_in(cls, assumptions: Section) -> bool:
        return any(getattr(assumptions, key) for key in cls.Keys.model_fields)

    @classmethod
    def reads(cls) -> tuple[str, ...]:
        return (*cls.Keys.model_fields, *cls.also_reads)

    @classmethod
    def age_limits(cls, context: BuildContext) -> Iterable[float]:
        """The ages at which the population's bands must not be merged."""
        return list(ages_named(context, [(key,) for key in cls.Keys.model_fields]))

    @classmethod
    def population_years(cls, context: BuildContext) -> Iterable[int]:
        """The years whose population it needs, beyond the study's own."""
        return ()

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        raise NotImplementedError

    @classmethod
    def caveats_without(cls, stages: Stages) -> Caveats:
        """What a reader must know of a study that lacks this stage."""
        return {}

    def __init__(self, stages: Stages, choices: Any) -> None:
        self.stages = stages
        self.choices = choices
        self.inputs = stages.inputs
        self.structure = stages.structure

    @property
    def declared(self) -> Sequence[Measure]:
        """`measures`, unless they depend on the study."""
        return self.measures

    @cached_property
    def counts(self) -> Mapping[Measure, Count]:
        """Its measures, before anything is averted."""
        return {}

    def count(self, measure: Measure) -> Count:
        """One of them. A stage whose measures use each other makes each only when it is asked."""
        return self.counts[measure]

    @cached_property
    def derived(self) -> Inputs:
        """What the evidence gives for each of its assumptions that is derived unless it is set."""
        return {}

    @cached_property
    def payers(self) -> Mapping[Measure, Mapping[str, Count]]:
        """The part of each cost that each payer bears, where that is known."""
        return {}

    def used_elsewhere(self) -> Iterable[str]:
        """The keys whose numbers count though no measure depends on them, as payers' shares do.

        A key stands for all those under it. Any other number that reaches no measure is warned of.
        """
        return ()

    def check(self, document: Document[Any], changed: Collection[str]) -> None:
        """Raise the mistakes that show only once the equations are put together.

        The inputs that are not in `changed` have passed this check with the same equations.
        """

    def caveats(self) -> Caveats:
        """What a reader must know to quote its figures."""
        return {}

    def limits(self) -> Iterable[Limit]:
        """Limits on what it works out. The run gives their warnings, and the page checks all."""
        return ()

    def warnings(self, document: Document[Any]) -> Iterable[Problem]:
        """Any other warnings, which the page does not work out again after an edit."""
        return ()

    def in_use(self, key: str) -> Quantity:
        """An assumption that may be left to be derived."""
        assumed = self.inputs[key]
        if key not in self.derived:
            return assumed
        return otherwise(assumed, self.derived[key]).named(f"{assumed.name} in use", assumed.unit)

    def stated_or(self, key: str, derived: Quantity) -> Quantity:
        """The values at `key` wherever they are given, and elsewhere the derived ones."""
        if key not in self.inputs:
            return derived
        return otherwise(self.inputs[key], derived)


class Stages:
    """The stages of one study, through which each reaches the others.

    Where they cover only some of the study's places, `whole` covers them all.
    """

    def __init__(self, inputs: Inputs, structure: Structure, whole: Stages | None = None) -> None:
        self.whole = whole or self
        self.inputs = inputs
        self.structure = structure
        self.ages = Ages(structure.ages)
        self._counts: dict[Measure, Count] = {}
        self._stages: dict[type, Any] = {
            stage: stage(self, choices) for stage, choices in structure.stages.items()
        }

    def __iter__(self) -> Iterator[Stage]:
        return iter(self._stages.values())

    def __getitem__(self, stage: type[AnyStage]) -> AnyStage:
        found: AnyStage = self._stages[stage]
        return found

    def get(self, stage: type[AnyStage]) -> AnyStage | None:
        return self._stages.get(stage)

    @cached_property
    def death_rate(self) -> Quantity:
        """Of the whole population, in its own age bands."""
        return death_rate_in(self.ages, self.inputs[DEATH_RATES])

    @cached_property
    def measures(self) -> list[Measure]:
        """The population, the measures that the stages count and the sums of them, in order."""
        of_stages = list(itertools.chain(*(stage.declared for stage in self)))
        counted = [measure for measure in of_stages if not parts_of(measure, of_stages)]
        return reported(in_report_order(of_stages), {POPULATION, *counted})

    def count(self, measure: Measure) -> Count:
        """Any measure but the population: from its stage, or as the sum of its parts."""
        if measure not in self._counts:
            if parts := parts_of(measure, self.measures):
                total: Count = reduce(operator.add, map(self.count, parts))
                count = total.named(measure.label, measure.unit(self.structure.currency))
            else:
                count = next(stage for stage in self if measure in stage.declared).count(measure)
            self._counts[measure] = count
        return self._counts[measure]

    @cached_property
    def unsplit(self) -> list[str]:
        """`sex` or `age`, if something was counted without it."""
        spreads = itertools.chain(*(count.spreads for count in self.counts.values()))
        return sorted({dimension for spread in spreads for dimension in spread.unsplit})

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        """Every stage's measures. One that its stage has not declared is a mistake in the code."""
        counts: dict[Measure, Count] = {}
        for stage in self:
            for measure in stage.counts:
                if measure not in stage.declared:
                    raise LookupError(f"{stage.title} has not declared the measure {measure.key}")
            counts |= stage.counts
        return counts

    @property
    def ascending(self) -> list[Ascending]:
        pairs = itertools.chain(*(stage.ascending for stage in self))
        return [pair for pair in pairs if pair.lower in self.inputs]

    @property
    def before_open_band(self) -> list[BeforeOpenBand]:
        ages = itertools.chain(*(stage.before_open_band for stage in self))
        return [age for age in ages if age.key in self.inputs]

    def limits(self) -> Iterator[Limit]:
        for pair in self.ascending:
            yield pair.limit(self.inputs)
        for age in self.before_open_band:
            yield age.limit(self.structure.ages[-1], self.inputs)
        for stage in self:
            yield from stage.limits()

    def warnings(self, document: Document[Any]) -> Iterator[Problem]:
        for stage in self:
            yield from stage.warnings(document)
            for limit in stage.limits():
                if limit.warns_at:
                    yield from limit.warnings(document)

    @cached_property
    def derived(self) -> dict[str, Quantity]:
        derived: dict[str, Quantity] = {}
        for stage in self:
            derived |= stage.derived
        return derived


def chosen_severities(context: BuildContext, key: str) -> tuple[str, ...]:
    """Those listed at `key`, or else all of them."""
    builder = context.builder
    severities = context.strata.severities
    listed = builder.value(key)
    if listed is None:
        return severities
    if not listed:
        message = "the list is empty. To skip a stage, set the whole stage to null."
        builder.findings.error(builder.where(key), message)
    for name in listed:
        if name in severities:
            continue
        advice = suggestion(name, severities)
        if severities == (ALL,):
            advice = "Set this to null, for all cases."
        message = f"the prevalence rates have no severity '{name}'. {advice}"
        builder.findings.error(builder.where(key), message)
    return tuple(name for name in severities if name in listed) or severities


def require_prevalence(context: BuildContext, key: str, remedy: str) -> None:
    if not context.strata.has_prevalence:
        message = "this is about the people affected, and the study has no prevalence."
        raise refuse(context.builder.where(key), f"{message} {remedy} Or add inputs.prevalence.")
