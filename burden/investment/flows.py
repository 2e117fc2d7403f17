"""One scenario against the base, as formulas: its yearly flows, and their present values."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from burden.assumptions.fields import in_words
from burden.cost.causes import AVERTED
from burden.cost.counts import Count, Detail, product
from burden.cost.life_table import chance_of_dying
from burden.cost.measures import (
    DALYS,
    DEATHS,
    POPULATION,
    PREVALENCE,
    TOTAL_COST,
    TOTALS,
    Measure,
    parts_of,
)
from burden.cost.model import UNASSIGNED, Model
from burden.cost.results import Results
from burden.cost.stage import DEATH_RATES, Stages
from burden.cost.stages.mortality import health_rate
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
from burden.investment.gains import HEALTH, MONEY, Chosen, Gains
from burden.investment.horizon import DISCOUNT_RATE
from burden.quantity import Axes, Quantity, constant, join, maximum, where
from burden.quantity.axes import shape

FIGURE_OF_GROUP = {"wellbeing": figures.WELLBEING_GAINS, "transfer": figures.TRANSFERS_AVOIDED}


class Benefit(NamedTuple):
    """The fall in a measure."""

    yearly: Quantity  # by place and year, undiscounted
    within: Quantity  # the horizon. It is discounted, and by place with the total last
    after: Quantity  # likewise


class Flows:
    """A flow is by place and year, and undiscounted. One that the study cannot give is None.

    With `lifetime`, the present values include what is gained after the horizon.
    """

    def __init__(self, base: Results, scenario: Results, lifetime: bool = False) -> None:
        self.base = base
        self.scenario = scenario
        self.lifetime = lifetime
        self.structure = base.structure
        numbers = base.study.numbers
        self.rates = {MONEY: numbers[DISCOUNT_RATE], HEALTH: health_rate(numbers)}
        self.discount = discount_factors(self.rates[MONEY], self.structure.years)
        averted_in_base = base.inputs[AVERTED].only("cause", scenario.structure.causes)
        self.gains = Gains(scenario, averted_in_base, self.rates)
        self.items = self.gains.items
        cells: Axes = {"place": self.structure.places, "year": self.structure.years}
        self.nothing = constant(np.zeros(shape(cells)), cells)

    @cached_property
    def before(self) -> Model:
        """The base. An item's ages may split a band, and that must not pass for a saving."""
        scenario = self.scenario
        if not self.gains.aimed or scenario.structure.ages == self.structure.ages:
            return self.base
        return Model({**scenario.inputs, AVERTED: self.gains.averted_in_base}, scenario.structure)

    def cases(self, model: Model, measure: Measure | None = None) -> Quantity:
        """The cases, or else the nearest count, by place, year and cause, less any averted."""
        count = model.counts.get(measure or self.base.main_count)
        amount = count.by(Detail()) if count else self.nothing
        by_cause = product(model.structure, amount, model.shares.of_cause)
        return by_cause.only("cause", self.structure.causes)

    @cached_property
    def averted_by_cause(self) -> Quantity:
        """By a share averted, or by a change of exposure."""
        return reduction(self.cases(self.before), self.cases(self.scenario))

    @cached_property
    def cases_averted(self) -> Quantity | None:
        if not self.structure.has_prevalence:
            return None
        return self.averted_by_cause.sum("cause") + self.gains.yearly(_measure(PREVALENCE))

    @cached_property
    def survival(self) -> Quantity:
        """The chance that a case of each cause lives a year, at the population's death rates."""
        scenario = self.scenario
        if DEATH_RATES not in scenario.inputs:
            return constant(1)
        people = scenario.prevalence.people
        cases = people.by(Detail())
        dying = people.times(chance_of_dying(scenario.stages.death_rate)).by(Detail())
        survival = where(cases > 0, 1 - dying / cases, 1)
        return survival.take("group", "cause", scenario.structure.group_of)

    @cached_property
    def treatments_by_cause(self) -> dict[str, Quantity]:
        """Of each item that is a treatment, by place, year and cause."""
        treatments = {}
        for item in self.items:
            if item.aim:
                given = self.gains.treatments[item.name].given
                treatments[item.name] = given.sum("sex", "age", "severity")
            elif item.is_treatment:
                treatments[item.name] = treatments_needed(
                    self.averted_by_cause.only("cause", item.causes),
                    self.survival.only("cause", item.causes),
                    self.number(item, "success"),
                    self.number(item, "lasts"),
                )
        return treatments

    @cached_property
    def treatments_by_item(self) -> dict[str, Quantity]:
        return {name: each.sum("cause") for name, each in self.treatments_by_cause.items()}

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
    def savings(self) -> Benefit | None:
        return self._fall_in(TOTAL_COST) if TOTAL_COST.key in self.base.declared else None

    @cached_property
    def net_savings(self) -> Quantity | None:
        return reduction(self.savings.yearly, self.cost) if self.savings else None

    @cached_property
    def dalys_averted(self) -> Benefit | None:
        return self._fall_in(DALYS, HEALTH) if DALYS.key in self.base.declared else None

    @cached_property
    def deaths_averted(self) -> Quantity | None:
        has_deaths = all(DEATHS in each.stages.measures for each in (self.base, self.scenario))
        return self._fall_in(DEATHS).yearly if has_deaths else None

    @cached_property
    def savings_by_line(self) -> dict[Measure, Benefit]:
        """Of each line of money, in the total cost or not. A line's own parts are left out."""
        declared = {**self.scenario.declared, **self.base.declared}
        money = [each for each in declared.values() if each.is_money and each not in TOTALS]
        return {line: self._fall_in(line) for line in money if line.part_of in (None, *TOTALS)}

    @cached_property
    def totals(self) -> dict[Figure, Quantity]:
        """By place, and then for all places. A ratio may be NaN."""
        cost = self.discounted(self.cost)
        totals = {figures.TREATMENTS: self._undiscounted(self.treatments)}
        totals[figures.PROGRAMME_COST] = cost
        if self.savings:
            savings = self._counted(self.savings)
            totals[figures.SAVINGS] = savings
            totals[figures.NET_PRESENT_VALUE] = reduction(savings, cost)
            totals[figures.BENEFIT_COST_RATIO] = ratio(savings, cost)
            totals[figures.COST_OF_INACTION] = self.discounted(self.base.overall[TOTAL_COST.key])
        lines = self.savings_by_line.items()
        if of_lines := [self._counted(gain) for line, gain in lines if line.group == "wellbeing"]:
            gains = sum(of_lines[1:], of_lines[0])
            benefits = gains + totals.get(figures.SAVINGS, 0)
            totals[figures.WELLBEING_GAINS] = gains
            totals[figures.RATIO_WITH_WELLBEING] = ratio(benefits, cost)
        if self.deaths_averted:
            totals[figures.DEATHS_AVERTED] = self._undiscounted(self.deaths_averted)
        if self.dalys_averted:
            dalys = self._counted(self.dalys_averted)
            totals[figures.DALYS_AVERTED] = dalys
            totals[figures.COST_PER_DALY] = ratio(cost, dalys)
            if self.savings:
                totals[figures.NET_COST_PER_DALY] = ratio(-totals[figures.NET_PRESENT_VALUE], dalys)
        return totals | self.after_horizon if self.lifetime else totals

    @cached_property
    def after_horizon(self) -> dict[Figure, Quantity]:
        """As `totals`, whether or not they count it. It is empty if no one can be followed."""
        benefits = {figures.SAVINGS_AFTER: self.savings, figures.DALYS_AFTER: self.dalys_averted}
        if self.gains.obstacle:
            return {}
        return {figure: benefit.after for figure, benefit in benefits.items() if benefit}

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
            parts[whole.part(line.key, line.label)] = self._counted(savings)
        before = self.before.payers.get(TOTAL_COST.key, {})
        after = self.scenario.payers.get(TOTAL_COST.key, {})
        for payer in {**before, **after}:
            fall = reduction(before.get(payer, self.nothing), after.get(payer, self.nothing))
            savings = self._benefit(fall, partial(_borne_by, payer), MONEY)
            parts[figures.SAVINGS_BY_PAYER.part(payer, in_words(payer))] = self._counted(savings)
        return parts

    def with_total(self, amount: Quantity) -> Quantity:
        return join("place", amount, (self.structure.total, amount.sum("place")))

    def discounted(self, flow: Quantity) -> Quantity:
        return self.with_total(present_value(flow, self.discount))

    def _undiscounted(self, flow: Quantity) -> Quantity:
        return self.with_total(flow.sum("year"))

    def number(self, item: Item, name: str) -> Quantity | None:
        return self.scenario.stages[Programme].number(item, name)

    def _cost_of(self, item: Item) -> Quantity:
        cost = self.nothing
        population = self.base.overall[POPULATION.key]
        if unit_cost := self.number(item, "cost_per_treatment"):
            cost = self.treatments_by_item[item.name] * unit_cost
        if per_head := self.number(item, "cost_per_head"):
            cost = cost + population * per_head
        if amount := self.number(item, "cost"):
            reached = self._reached(item.causes or self.structure.causes)
            pools = item.pools["cost"]
            cost = cost + shared_among_places(amount, pools, reached, population.sum("year"))
        return cost

    def _reached(self, causes: tuple[str, ...]) -> Quantity:
        """The cases averted and the people treated in each place, over the horizon."""
        reached = maximum(self.averted_by_cause.only("cause", causes).sum("cause", "year"), 0)
        for item in self.gains.aimed:
            if shared := [cause for cause in item.causes if cause in causes]:
                treated = self.treatments_by_cause[item.name].only("cause", shared)
                reached = reached + treated.sum("cause", "year")
        return reached

    def _fall_in(self, measure: Measure, kind: str = MONEY) -> Benefit:
        """What one side lacks is 0 there."""
        models = (self.before, self.scenario)
        before, after = (each.overall.get(measure.key, self.nothing) for each in models)
        return self._benefit(reduction(before, after), _measure(measure), kind)

    def _benefit(self, averted: Quantity, chosen: Chosen, kind: str) -> Benefit:
        years = self.structure.years
        discount = discount_factors(self.rates[kind], years)
        yearly = averted + self.gains.yearly(chosen)
        later = self.gains.later(chosen).select("entry", kind) * discount.select("year", years[-1])
        within = self.with_total(present_value(yearly, discount))
        return Benefit(yearly, within, self.with_total(self.nothing.sum("year") + later))

    def _counted(self, benefit: Benefit) -> Quantity:
        return benefit.within + benefit.after if self.lifetime else benefit.within


def _measure(measure: Measure) -> Chosen:
    return lambda stages: [stages.count(measure)] if measure in stages.measures else []


def _borne_by(payer: str, stages: Stages) -> Iterator[Count]:
    for line in parts_of(TOTAL_COST, stages.measures):
        of_stages = (stage.payers[line] for stage in stages if line in stage.payers)
        payers = next(of_stages, {UNASSIGNED: stages.count(line)})
        if payer in payers:
            yield payers[payer]
