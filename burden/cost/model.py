"""The formulas of every measure. Nothing is worked out until its values are asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from burden.cost.causes import CauseShares, all_causes, by_cause, remaining_shares
from burden.cost.counts import Count, Detail
from burden.cost.measures import POPULATION, Measure, parts_of, with_sums
from burden.cost.stage import Inputs, Stages
from burden.cost.stages.prevalence import Prevalence
from burden.cost.stages.risks import Risks
from burden.cost.structure import Structure
from burden.dimensions import ALL
from burden.quantity import Grouping, Quantity, join

UNASSIGNED = "unassigned"


class Model:
    def __init__(self, inputs: Inputs, structure: Structure, whole: Stages | None = None) -> None:
        self.inputs = inputs
        self.structure = structure
        self.stages = Stages(inputs, structure, whole)
        self.prevalence = self.stages[Prevalence]

    def within(self, places: Sequence[str]) -> "Model":
        """Some of the places, as a smaller model with the same figures for them."""
        inputs = {key: quantity.only("place", places) for key, quantity in self.inputs.items()}
        return Model(inputs, replace(self.structure, places=tuple(places)), self.stages)

    def with_cause_weights(self, weights: Quantity) -> "Model":
        """The same model, in which each cause counts as much as its weight."""
        model = Model(self.inputs, self.structure)
        model.stages = self.stages
        of_cause = self.shares.of_cause * weights
        model.shares = remaining_shares(self.shares.before_averting, of_cause, self.structure)
        return model

    @cached_property
    def shares(self) -> CauseShares:
        return self.prevalence.shares

    @cached_property
    def only_sex(self) -> str | None:
        """`female` or `male`, if the population leaves out the other."""
        first, *others = self.inputs["inputs.population"].axes["sex"]
        return None if others or first == ALL else str(first)

    @property
    def first_age(self) -> int:
        return self.structure.ages[0].start

    @cached_property
    def only_some(self) -> str:
        """Whom the study is of, as in `females aged 50 and over`. Empty if it is of everyone."""
        who = f"{self.only_sex}s" if self.only_sex else "people"
        if self.first_age:
            return f"{who} aged {self.first_age} and over"
        return who if self.only_sex else ""

    @cached_property
    def fraction(self) -> Quantity | None:
        """The part of each count that is reported, in a study of risks."""
        risks = self.stages.get(Risks)
        return risks.fraction if risks else None

    @cached_property
    def observed(self) -> "Model":
        """The whole burden, whatever is attributable to the study's risks."""
        model = Model(self.inputs, self.structure)
        model.stages = self.stages
        model.fraction = None
        return model

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        counts = self.stages.counts.items()
        return {measure: self._attributable(count, measure) for measure, count in counts}

    def _attributable(self, count: Count, measure: Measure) -> Count:
        if self.fraction is None:
            return count
        part = count.times(self.fraction, "Population times the attributable fraction", "people")
        return part.named(
            f"{measure.label}, attributable", self._unit(measure), measure.by_severity
        )

    @cached_property
    def declared(self) -> dict[str, Measure]:
        """What each of this study's measures is, in the order of the results."""
        return {measure.key: measure for measure in self.stages.measures}

    @cached_property
    def units(self) -> dict[str, str]:
        return {key: self._unit(measure) for key, measure in self.declared.items()}

    @cached_property
    def overall(self) -> dict[str, Quantity]:
        """Each measure by place and year alone, with no total: the least to work out."""
        measures = self._with_sums(self._population, self._all_causes)
        return {key: measure.sum("severity") for key, measure in measures.items()}

    @cached_property
    def measures(self) -> dict[str, Quantity]:
        """Each measure by place, year and cause, and some by severity, all with their totals."""
        split = {}
        for measure, amount in self._by_group.items():
            total = self._all_causes[measure]
            split[measure] = by_cause(amount, total, self.shares, self.structure)
        measures = self._with_sums(self._population, split)
        return {key: self._with_totals(key, amount) for key, amount in measures.items()}

    @cached_property
    def as_spread(self) -> dict[str, Quantity]:
        """Each measure by place, year, sex and age, over which a number may be only spread."""
        counted = {}
        for measure, count in self.counts.items():
            amount = count.by(Detail(age_and_sex=True))
            counted[measure] = all_causes(amount, self.shares)
        return self._with_sums(self.inputs["inputs.population"], counted)

    @cached_property
    def by_age_and_sex(self) -> dict[str, Quantity]:
        """The same, with only `all` along a dimension that something was not counted by."""
        measures = self.as_spread
        population = self.inputs["inputs.population"]
        for dimension in self.stages.unsplit:
            together = Grouping(dimension, dimension, {ALL: population.axes[dimension]})
            measures = {key: measure.sum(by=together) for key, measure in measures.items()}
        return measures

    @cached_property
    def payers(self) -> dict[str, dict[str, Quantity]]:
        """Each measure of money by payer, place and year. What has no payer is `unassigned`."""
        costs = (measure for measure in self.declared.values() if measure.is_money)
        return {cost.key: self._by_payer(cost) for cost in costs}

    def _by_payer(self, cost: Measure) -> dict[str, Quantity]:
        by_payer: dict[str, Quantity] = {}
        for part in parts_of(cost, self.declared.values()):
            for payer, amount in self._by_payer(part).items():
                by_payer[payer] = by_payer[payer] + amount if payer in by_payer else amount
        for stage in self.stages:
            for payer, count in stage.payers.get(cost, {}).items():
                by_payer[payer] = all_causes(
                    self._attributable(count, cost).by(Detail()), self.shares
                )
        return by_payer or {UNASSIGNED: self.overall[cost.key]}

    @cached_property
    def _population(self) -> Quantity:
        everyone = self.inputs["inputs.population"].sum("sex", "age")
        return everyone.named("Population, all ages", "people")

    @cached_property
    def _by_group(self) -> dict[Measure, Quantity]:
        counts = self.counts.items()
        return {measure: count.by(Detail(measure.by_severity)) for measure, count in counts}

    @cached_property
    def _all_causes(self) -> dict[Measure, Quantity]:
        by_group = self._by_group.items()
        return {measure: all_causes(amount, self.shares) for measure, amount in by_group}

    def _unit(self, measure: Measure) -> str:
        return measure.unit(self.structure.currency)

    def _with_sums(
        self, population: Quantity, counted: Mapping[Measure, Quantity]
    ) -> dict[str, Quantity]:
        return with_sums(self.declared.values(), {POPULATION: population, **counted}, self._unit)

    def _with_totals(self, key: str, amount: Quantity) -> Quantity:
        """Add `all` before the severities, and the total after the places."""
        label = self.declared[key].label
        unit = self.units[key]
        if amount.axes.get("severity", (ALL,)) != (ALL,):
            all_severities = amount.sum("severity").named(f"{label}, all severities", unit)
            amount = join("severity", (ALL, all_severities), amount)
        all_places = amount.sum("place").named(f"{label}, all places", unit)
        return join("place", amount, (self.structure.total, all_places))
