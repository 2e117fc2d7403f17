"""Some causes' cases, with what each case costs, loses and risks in a year."""

from collections.abc import Sequence
from functools import cached_property, reduce

from burden.cost.counts import Detail, People, Term
from burden.cost.life_table import force_of_loss
from burden.cost.measures import DEATHS
from burden.cost.model import Model
from burden.cost.stage import DEATH_RATES
from burden.cost.stages.mortality import FRACTION, RELATIVE_RISK
from burden.investment.cohorts import rest_of_life
from burden.quantity import Quantity, constant, exp, join, maximum, minimum, where

NOTHING = constant(0)
WHOLE = constant(1)
BY_CELL = Detail(severity=True, age_and_sex=True)


class Cases:
    """`number` is by place, year, sex, age, cause and severity. The rest have only what they need.

    `share_of_group` is each cause's share of its group's cases, less any that are averted.
    """

    def __init__(
        self, model: Model, causes: Sequence[str], share_of_group: Quantity, health_rate: Quantity
    ) -> None:
        self.model = model
        self.causes = causes
        self.health_rate = health_rate
        self.people = model.prevalence.people
        rates = self.only(self.people.rates_by_age) * self.only(share_of_group)
        self.number = rates * model.inputs["inputs.population"]
        self._per_case: dict[tuple[People, tuple[Quantity, ...]], Quantity] = {}

    def only(self, amount: Quantity) -> Quantity:
        group_of = self.model.structure.group_of
        groups = {cause: group_of[cause] for cause in self.causes}
        return amount.only("cause", self.causes).take("group", "cause", groups)

    def per_case(self, term: Term) -> Quantity:
        """A term's amount, over the cases."""
        key = (term.people, term.factors)
        if key not in self._per_case:
            factors = [self._for_each_case(term.people), *map(self.only, term.factors)]
            covered = term.people.rates.axes["severity"]
            factors = [factor.only("severity", covered) for factor in factors]
            factors.sort(key=lambda factor: len(factor.axes))
            self._per_case[key] = self._every_severity(reduce(times, factors), covered)
        return self._per_case[key]

    def _for_each_case(self, people: People) -> Quantity:
        """A number that is for all ages, or for both sexes, falls among them as the cases do."""
        if people.draws_on(self.people):
            return WHOLE
        unsplit = {dimension for spread in people.spreads for dimension in spread.unsplit}
        amount, cases = (self.only(each.by(BY_CELL)) for each in (people, self.people))
        return per(amount.sum(*unsplit), cases.sum(*unsplit))

    def _every_severity(self, amount: Quantity, covered: Sequence[str | int]) -> Quantity:
        severities = self.model.structure.severities
        if len(covered) == len(severities):
            return amount
        parts = [
            (each, amount.select("severity", each) if each in covered else NOTHING)
            for each in severities
        ]
        return join("severity", *parts)

    @cached_property
    def death_rate(self) -> Quantity:
        return self.model.stages.death_rate if DEATH_RATES in self.model.inputs else NOTHING

    @cached_property
    def deaths_per_case(self) -> Quantity:
        if DEATHS not in self.model.stages.measures:
            return NOTHING
        first, *others = map(self.per_case, self.model.stages.count(DEATHS).multiplied_out())
        return sum(others, first)

    @cached_property
    def fatality(self) -> Quantity:
        """No one dies twice in a year, as the deaths from a short illness might suggest."""
        return minimum(self.deaths_per_case, 1)

    @cached_property
    def deaths_that_count(self) -> Quantity:
        """The share of the deaths that `fatality` leaves."""
        return 1 / maximum(self.deaths_per_case, 1)

    @cached_property
    def survival(self) -> Quantity:
        """The chance of living a year untreated, so that no one is saved from death twice."""
        inputs = self.model.inputs
        risk = WHOLE
        if RELATIVE_RISK in inputs:
            risk = (self.only(inputs[RELATIVE_RISK]) - 1) * (1 - inputs[FRACTION]) + 1
        return exp(-self.death_rate * risk) * (1 - self.fatality)

    def life_of_a_survivor(self, effect_on_deaths: Quantity) -> Quantity:
        """Someone whose death is made less likely is still ill: their life, over anyone else's."""
        if effect_on_deaths in (WHOLE, NOTHING) or DEATH_RATES not in self.model.inputs:
            return WHOLE
        still_dying = self.fatality * (1 - effect_on_deaths)
        return self._life(self.death_rate + still_dying) / self._healthy_life

    @cached_property
    def _healthy_life(self) -> Quantity:
        return self._life(self.death_rate)

    def _life(self, death_rate: Quantity) -> Quantity:
        return rest_of_life(force_of_loss(death_rate, self.health_rate, ""))


def times(first: Quantity, second: Quantity) -> Quantity:
    """It takes no step over an array to multiply by `WHOLE`."""
    if WHOLE in (first, second):
        return second if first is WHOLE else first
    return first * second


def per(amount: Quantity, cases: Quantity) -> Quantity:
    return where(cases > 0, amount / cases, 0)
