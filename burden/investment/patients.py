"""The part of each measure that treatments remove from those whom they cover."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from burden.cost.counts import Count, Term
from burden.cost.measures import DEATHS, NEW_CASES, YLL, Measure, parts_of
from burden.dimensions import ALL
from burden.investment.cases import NOTHING, WHOLE, Cases, per, times
from burden.investment.cohorts import Course, Covered, combined, later_years
from burden.quantity import Quantity, exp

WITHIN_A_PLACE = ("sex", "age", "cause", "severity")


class Treatment(NamedTuple):
    """One item's treatments among some cases, by cell.

    A success that is the same in every year is kept out of the loops, which draws of it then skip.
    """

    given: Quantity
    covered: Quantity  # people, each weighted by any success that differs by year
    at_the_end: Covered
    stays: Quantity  # the chance of being covered a year later
    success: Quantity  # any that does not
    effects: Mapping[str, Quantity]  # under the keys of measures, and `all` for the rest

    def among(self, causes: Sequence[str]) -> "Treatment":
        by_cell = (self.given, self.covered, self.stays, *self.at_the_end)
        given, covered, stays, *at_the_end = (each.only("cause", causes) for each in by_cell)
        return Treatment(given, covered, Covered(*at_the_end), stays, self.success, self.effects)

    def effect_named(self, measure: Measure | None) -> Quantity | None:
        """An effect on a total is one on each of its parts."""
        while measure and measure.key not in self.effects:
            measure = measure.part_of
        return self.effects[measure.key] if measure else None


# For each treatment that lowers a term, its index and the share that it removes from those covered.
Removed = tuple[tuple[int, Quantity], ...]


class Patients:
    """Some cases, with every treatment that is given among them.

    `rate` discounts the years after the model's last. It may hold several rates, along `entry`.
    """

    def __init__(self, cases: Cases, treatments: Sequence[Treatment], rate: Quantity) -> None:
        self.cases = cases
        self.treatments = treatments
        self.rate = rate
        self.stages = cases.model.stages
        self.last_year = cases.model.structure.years[-1]
        measures = self.stages.measures[1:]
        counted = [measure for measure in measures if not parts_of(measure, measures)]
        self._measures = {self.stages.count(measure): measure for measure in counted}
        # The same formula is made once, so that it is worked out once.
        self._times = cache(times)
        self._summed = cache(Quantity.sum)
        self._life_of_a_survivor = cache(cases.life_of_a_survivor)
        self._relieved = cache(self._relieved_in_each_year)
        self._relieved_later = cache(self._relieved_after_the_last)

    def gain(self, count: Count) -> Quantity:
        """The fall in a count, by place and year."""
        return self._gain(count, self._relieved, lambda amount: amount)

    def later_gain(self, count: Count) -> Quantity:
        """Its fall after the last year, by place, and discounted to that year."""
        return self._gain(count, self._relieved_later, lambda x: x.select("year", self.last_year))

    def _gain(
        self,
        count: Count,
        relieved: Callable[[Removed], Quantity],
        in_its_years: Callable[[Quantity], Quantity],
    ) -> Quantity:
        """People are summed as early as each term allows, which keeps draws fast."""
        gain = NOTHING
        for term in count.multiplied_out():
            per_case = self.cases.per_case(term)
            is_of_deaths = self._is_of_deaths(term)
            if is_of_deaths:
                per_case = self._times(per_case, self.cases.deaths_that_count)
            removed = self._removed(term, is_of_deaths and self._measures.get(count) != DEATHS)
            if not removed:
                continue
            (index, share), *others = removed
            if not others:  # the same people then serve every term
                per_case = self._times(per_case, share)
                removed = ((index, WHOLE),)
            alike = [dimension for dimension in WITHIN_A_PLACE if dimension not in per_case.axes]
            people = self._summed(relieved(removed), *alike)
            gain = gain + (people * in_its_years(per_case)).sum(*WITHIN_A_PLACE)
        return gain

    def _relieved_in_each_year(self, removed: Removed) -> Quantity:
        """The burden that is removed, in whole cases."""
        each = [times(self.treatments[index].covered, share) for index, share in removed]
        if len(each) == 1:
            return each[0]
        return self.cases.number * combined([per(people, self.cases.number) for people in each])

    def _relieved_after_the_last(self, removed: Removed) -> Quantity:
        courses = []
        for index, share in removed:
            treatment = self.treatments[index]
            courses.append(Course(*treatment.at_the_end, treatment.stays, share))
        population = self.cases.model.inputs["inputs.population"]
        survival = exp(-self.cases.death_rate)
        return later_years(self.cases.number, population, survival, self.rate, courses)

    def _removed(self, term: Term, is_a_life: bool) -> Removed:
        removed = []
        for index, effect in enumerate(self._effects(term)):
            if effect is NOTHING:
                continue
            share = self._times(self.treatments[index].success, effect)
            if is_a_life:
                share = self._times(share, self._life_of_a_survivor(self._effects_on_deaths[index]))
            removed.append((index, share))
        return tuple(removed)

    def _effects(self, term: Term) -> list[Quantity]:
        """Each treatment's. Of the measures that a term goes through, the last named decides."""
        if self.rests_on_new_cases(term):
            return [NOTHING] * len(self.treatments)
        effects = []
        for index, treatment in enumerate(self.treatments):
            named = filter(None, map(treatment.effect_named, self._through(term)))
            otherwise = treatment.effects.get(ALL, NOTHING)
            if self._follows_deaths(term):
                otherwise = self._effects_on_deaths[index]
            effects.append(next(named, otherwise))
        return effects

    def _through(self, term: Term) -> list[Measure]:
        return [self._measures[step] for step in term.steps if step in self._measures]

    def rests_on_new_cases(self, term: Term) -> bool:
        """It then does not fall, since a treatment prevents no case."""
        return any(each.key == NEW_CASES and not each.is_money for each in self._through(term))

    def _is_of_deaths(self, term: Term) -> bool:
        return DEATHS in self._through(term) or self._follows_deaths(term)

    def _follows_deaths(self, term: Term) -> bool:
        """YLL that are given beside the deaths."""
        through = self._through(term)
        return YLL in through and DEATHS not in through and DEATHS in self.stages.measures

    @cached_property
    def _effects_on_deaths(self) -> list[Quantity]:
        """Each treatment's. Where it differs among the deaths' terms, it is the mean over them."""
        terms = self.stages.count(DEATHS).multiplied_out()
        means = []
        for effects in zip(*map(self._effects, terms), strict=True):
            averted = sum(map(times, map(self.cases.per_case, terms), effects), NOTHING)
            is_alike = len(set(effects)) == 1
            means.append(effects[0] if is_alike else per(averted, self.cases.deaths_per_case))
        return means

    @cached_property
    def leaves_survivors_ill(self) -> bool:
        """Whether a death is made less likely, but not ruled out, and something rests on it."""
        others = [count for count, measure in self._measures.items() if measure != DEATHS]
        if not any(self._is_of_deaths(term) for each in others for term in each.multiplied_out()):
            return False
        pairs = zip(self.treatments, self._effects_on_deaths, strict=True)
        return any(
            (each.covered * (self.cases.fatality * effect * (1 - effect))).values.any()
            for each, effect in pairs
            if effect not in (WHOLE, NOTHING)
        )
