"""One scenario against the base, as formulas: its yearly flows, and their present values."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from burden.assumptions.fields import in_words
from burden.cost.counts import Detail, product
from burden.cost.life_table import chance_of_dying, death_rate_in
from burden.cost.measures import DALYS, POPULATION, TOTAL_COST, TOTALS, Measure
from burden.cost.results import Results
from burden.cost.stage import DEATH_RATES
from burden.cost.stages.programme import Item, Programme
from burden.investment import figures
from burden.investment.equations import (
    discount_factors,
    present_value,
    ratio,
    reduction,
    shared_among_places,
    treatments_needed,
)
from burden.investment.figures import Figure
from burden.investment.horizon import DISCOUNT_RATE
from burden.quantity import Axes, Quantity, constant, join, maximum, where
from burden.quantity.axes import shape

FIGURE_OF_GROUP = {"wellbeing": figures.WELLBEING_GAINS, "transfer": figures.TRANSFERS_AVOIDED}


class Flows:
    """A flow is by place and year, and undiscounted. One that the study cannot give is None."""

    def __init__(self, base: Results, scenario: Results) -> None:
        self.base = base
        self.scenario = scenario
        self.structure = base.structure
        self.programme = scenario.stages.get(Programme)
        self.items = self.programme.choices if self.programme else ()
        self.discount = discount_factors(base.study.numbers[DISCOUNT_RATE], self.structure.years)
        cells: Axes = {"place": self.structure.places, "year": self.structure.years}
        self.nothing = constant(np.zeros(shape(cells)), cells)

    @cached_property
    def averted_by_cause(self) -> Quantity:
        remaining = _cases(self.scenario).only("cause", self.structure.causes)
        return reduction(_cases(self.base), remaining)

    @cached_property
    def cases_averted(self) -> Quantity:
        return self.averted_by_cause.sum("cause")

    @cached_property
    def survival(self) -> Quantity:
        """The chance that a case of each cause lives a year, at the population's death rates."""
        scenario = self.scenario
        if DEATH_RATES not in scenario.inputs:
            return constant(1)
        death_rate = death_rate_in(scenario.stages.ages, scenario.inputs[DEATH_RATES])
        people = scenario.prevalence.people
        cases = people.by(Detail())
        dying = people.times(chance_of_dying(death_rate)).by(Detail())
        survival = where(cases > 0, 1 - dying / cases, 1)
        return survival.take("group", "cause", scenario.structure.group_of)

    @cached_property
    def treatments_by_item(self) -> dict[str, Quantity]:
        treatments = {}
        for item in self.items:
            if item.is_treatment:
                by_cause = treatments_needed(
                    self.averted_by_cause.only("cause", item.causes),
                    self.survival.only("cause", item.causes),
                    self._number(item, "success"),
                    self._number(item, "lasts"),
                )
                treatments[item.name] = by_cause.sum("cause")
        return treatments

    @cached_property
    def treatments(self) -> Quantity:
        return sum(self.treatments_by_item.values(), self.nothing)

    @cached_property
    def cost_by_item(self) -> dict[str, Quantity]:
        return {item.name: self._cost_of(item) for item in self.items}

    @cached_property
    def cost(self) -> Quantity:
        return sum(self.cost_by_item.values(), self.nothing)

    @cached_property
    def savings(self) -> Quantity | None:
        return self._fall_in_total(TOTAL_COST)

    @cached_property
    def dalys_averted(self) -> Quantity | None:
        return self._fall_in_total(DALYS)

    @cached_property
    def savings_by_line(self) -> dict[Measure, Quantity]:
        """Of each line of money, in the total cost or not. A line's own parts are left out."""
        declared = {**self.scenario.declared, **self.base.declared}
        money = [each for each in declared.values() if each.is_money and each not in TOTALS]
        lines = [each for each in money if each.part_of in (None, *TOTALS)]
        falls = self._falls(self.base.overall, self.scenario.overall, (each.key for each in lines))
        return {line: falls[line.key] for line in lines}

    @cached_property
    def wellbeing_gains(self) -> Quantity | None:
        gains = [gain for line, gain in self.savings_by_line.items() if line.group == "wellbeing"]
        return sum(gains, self.nothing) if gains else None

    @cached_property
    def totals(self) -> dict[Figure, Quantity]:
        """Over the horizon, by place and then for all places. A ratio may be NaN."""
        cost = self.discounted(self.cost)
        totals = {figures.TREATMENTS: self._undiscounted(self.treatments)}
        totals[figures.PROGRAMME_COST] = cost
        if self.savings is not None:
            savings = self.discounted(self.savings)
            totals[figures.SAVINGS] = savings
            totals[figures.NET_PRESENT_VALUE] = reduction(savings, cost)
            totals[figures.BENEFIT_COST_RATIO] = ratio(savings, cost)
        if self.wellbeing_gains is not None:
            gains = self.discounted(self.wellbeing_gains)
            benefits = gains + totals.get(figures.SAVINGS, 0)
            totals[figures.WELLBEING_GAINS] = gains
            totals[figures.RATIO_WITH_WELLBEING] = ratio(benefits, cost)
        if self.dalys_averted is not None:
            dalys = self.discounted(self.dalys_averted)
            totals[figures.DALYS_AVERTED] = dalys
            totals[figures.COST_PER_DALY] = ratio(cost, dalys)
            if self.savings is not None:
                totals[figures.NET_COST_PER_DALY] = ratio(-totals[figures.NET_PRESENT_VALUE], dalys)
        return totals

    @cached_property
    def net_cost(self) -> Quantity:
        """As `totals`. In a study with no costs of illness, it is the programme's cost."""
        if self.savings is None:
            return self.totals[figures.PROGRAMME_COST]
        return -self.totals[figures.NET_PRESENT_VALUE]

    @cached_property
    def parts(self) -> dict[Figure, Quantity]:
        """As `totals`, for each item of the programme, each cost line and each payer."""
        parts = {}
        for name, treatments in self.treatments_by_item.items():
            parts[figures.TREATMENTS.part(name, in_words(name))] = self._undiscounted(treatments)
        for name, cost in self.cost_by_item.items():
            parts[figures.PROGRAMME_COST.part(name, in_words(name))] = self.discounted(cost)
        for line, savings in self.savings_by_line.items():
            whole = FIGURE_OF_GROUP.get(line.group, figures.SAVINGS)
            parts[whole.part(line.key, line.label)] = self.discounted(savings)
        before = self.base.payers.get(TOTAL_COST.key, {})
        after = self.scenario.payers.get(TOTAL_COST.key, {})
        for payer, savings in self._falls(before, after, {**before, **after}).items():
            parts[figures.SAVINGS_BY_PAYER.part(payer, in_words(payer))] = self.discounted(savings)
        return parts

    def with_total(self, amount: Quantity) -> Quantity:
        return join("place", amount, (self.structure.total, amount.sum("place")))

    def discounted(self, flow: Quantity) -> Quantity:
        return self.with_total(present_value(flow, self.discount))

    def _undiscounted(self, flow: Quantity) -> Quantity:
        return self.with_total(flow.sum("year"))

    def _number(self, item: Item, name: str) -> Quantity | None:
        return self.scenario.stages[Programme].number(item, name)

    def _cost_of(self, item: Item) -> Quantity:
        cost = self.nothing
        if unit_cost := self._number(item, "cost_per_treatment"):
            cost = self.treatments_by_item[item.name] * unit_cost
        if amount := self._number(item, "cost"):
            assert item.pools is not None
            averted = self.averted_by_cause.only("cause", item.causes or self.structure.causes)
            averted = maximum(averted.sum("cause", "year"), 0)
            population = self.base.overall[POPULATION.key].sum("year")
            cost = cost + shared_among_places(amount, item.pools, averted, population)
        return cost

    def _fall_in_total(self, total: Measure) -> Quantity | None:
        if total.key not in self.base.declared:
            return None
        return reduction(self.base.overall[total.key], self.scenario.overall[total.key])

    def _falls(
        self, before: Mapping[str, Quantity], after: Mapping[str, Quantity], keys: Iterable[str]
    ) -> dict[str, Quantity]:
        """What one side lacks is 0 there."""
        falls = {}
        for key in keys:
            falls[key] = reduction(before.get(key, self.nothing), after.get(key, self.nothing))
        return falls


def _cases(results: Results) -> Quantity:
    """By place, year and cause, less any that the study averts."""
    prevalence = results.prevalence
    return product(results.structure, prevalence.people.by(Detail()), prevalence.shares.of_cause)
