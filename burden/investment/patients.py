"""The burden of a case, and the part of it that treatments remove."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from burden.cost.counts import Count, Detail, product
from burden.cost.life_table import force_of_loss, lifetime
from burden.cost.measures import DEATHS, NEW_CASES, YLL, Measure, parts_of
from burden.cost.model import Model
from burden.cost.stage import DEATH_RATES
from burden.cost.stages.mortality import FRACTION, RELATIVE_RISK, health_rate
from burden.dimensions import ALL
from burden.investment.cohorts import Course, combined, later_share
from burden.quantity import Quantity, constant, exp, maximum, minimum, where

NOTHING = constant(0)
WHOLE = constant(1)
BY_CELL = Detail(severity=True, age_and_sex=True)


class Basis(NamedTuple):
    """What a term of a measure is computed from."""

    effects: tuple[Quantity | None, ...]  # of each treatment, if it names something on the way
    deaths: bool = False
    new_cases: bool = False
    unsplit: tuple[str, ...] = ()  # `sex` or `age`, if it was counted without that


class Cases:
    """The cases of some causes, by place, year, sex, age, cause and severity."""

    def __init__(self, model: Model, causes: Sequence[str], share_of_group: Quantity) -> None:
        self.model = model
        self.causes = causes
        self.share_of_group = self.only(share_of_group)
        self.in_group = self.only(model.prevalence.people.by(BY_CELL))
        self.number = self.in_group * self.share_of_group
        self._burdens: dict[Count, Quantity] = {}

    def only(self, amount: Quantity) -> Quantity:
        group_of = self.model.structure.group_of
        groups = {cause: group_of[cause] for cause in self.causes}
        return amount.only("cause", self.causes).take("group", "cause", groups)

    def burden(self, count: Count, unsplit: Sequence[str]) -> Quantity:
        """For the whole of each cause's group. What has no ages or sexes falls as the cases do."""
        if count not in self._burdens:
            amount = self.only(count.by(BY_CELL))
            if unsplit:
                per_case = _per(amount.sum(*unsplit), self.in_group.sum(*unsplit))
                amount = self.in_group * per_case
            self._burdens[count] = amount
        return self._burdens[count]

    def unsplit(self, count: Count) -> tuple[str, ...]:
        """What a count that the study gives as a number is not split by."""
        spreads = count.spreads - self.model.prevalence.people.spreads
        return tuple(sorted({dimension for spread in spreads for dimension in spread.unsplit}))

    @cached_property
    def death_rate(self) -> Quantity:
        return self.model.stages.death_rate if DEATH_RATES in self.model.inputs else NOTHING

    @cached_property
    def deaths_per_case(self) -> Quantity:
        if DEATHS not in self.model.stages.measures:
            return NOTHING
        deaths = self.model.stages.count(DEATHS)
        return _per(self.burden(deaths, self.unsplit(deaths)), self.in_group)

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
        other_deaths = self.death_rate
        if RELATIVE_RISK in inputs:
            excess = (self.only(inputs[RELATIVE_RISK]) - 1) * (1 - inputs[FRACTION])
            other_deaths = other_deaths * (excess + 1)
        return exp(-other_deaths) * (1 - self.fatality)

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
        return lifetime(WHOLE, force_of_loss(death_rate, health_rate(self.model.inputs), ""), "")


class Treatment(NamedTuple):
    """One item's treatments among some cases, by cell.

    A success that is the same in every year is kept out of the loops, which draws of it then skip.
    """

    given: Quantity
    covered: Quantity  # the share of the cases, each weighted by `success_by_year`
    stays: Quantity
    success_by_year: Quantity
    success: Quantity
    effects: Mapping[str, Quantity]  # under the keys of measures, and `all` for the rest

    def among(self, causes: Sequence[str]) -> "Treatment":
        by_cell = (self.given, self.covered, self.stays)
        given, covered, stays = (each.only("cause", causes) for each in by_cell)
        return self._replace(given=given, covered=covered, stays=stays)

    def effect_named(self, measure: Measure | None) -> Quantity | None:
        """An effect on a total is one on each of its parts."""
        while measure and measure.key not in self.effects:
            measure = measure.part_of
        return self.effects[measure.key] if measure else None

    def course(self, removed: Quantity) -> Course:
        return Course(self.given, self.success_by_year, self.stays, removed)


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
        counted = [each for each in self.stages.measures[1:] if not self._is_a_sum(each)]
        self._measures = {self.stages.count(each): each for each in counted}
        self._terms: dict[Count, dict[Basis, Count]] = {}
        self._removed: dict[tuple[int, Quantity, bool], Quantity] = {}
        self._shares: dict[Removed, Quantity] = {}
        self._later_shares: dict[Removed, Quantity] = {}

    def gain(self, count: Count) -> Quantity:
        """The fall in a count, by place and year."""
        gain = NOTHING
        for burden, removed in self._lowered(count):
            gain = gain + self._part_of(burden, self._share(removed)) * self.cases.share_of_group
        return gain.sum("cause")

    def later_gain(self, count: Count) -> Quantity:
        """Its fall after the last year, by place, and discounted to that year."""
        gain = NOTHING
        for burden, removed in self._lowered(count):
            part = self._part_of(self._last(burden), self._later_share(removed))
            gain = gain + part * self._last(self.cases.share_of_group)
        return gain.sum("cause")

    def _is_a_sum(self, measure: Measure) -> bool:
        return bool(parts_of(measure, self.stages.measures))

    def _part_of(self, burden: Quantity, share: Quantity) -> Quantity:
        return product(self.stages.structure, burden, share).sum("sex", "age", "severity")

    def _last(self, amount: Quantity) -> Quantity:
        return amount.select("year", self.last_year)

    def _share(self, removed: Removed) -> Quantity:
        if removed not in self._shares:
            shares = [_times(self.treatments[index].covered, share) for index, share in removed]
            self._shares[removed] = combined(shares)
        return self._shares[removed]

    def _later_share(self, removed: Removed) -> Quantity:
        (index, share), *others = removed
        if not others and share is not WHOLE:  # one loop then serves every measure
            return self._later_share(((index, WHOLE),)) * self._last(share)
        if removed not in self._later_shares:
            courses = [self.treatments[index].course(share) for index, share in removed]
            cases = self.cases
            population = cases.model.inputs["inputs.population"]
            self._later_shares[removed] = later_share(
                cases.number, population, exp(-cases.death_rate), self.rate, courses
            )
        return self._later_shares[removed]

    def _lowered(self, count: Count) -> list[tuple[Quantity, Removed]]:
        """The burden of each of a count's terms that some treatment lowers."""
        lowered = []
        for basis, term in self.terms(count).items():
            is_from_deaths = basis.deaths and self._measures.get(count) != DEATHS
            removed = tuple(
                (index, self._removed_by(index, effect, is_from_deaths))
                for index, effect in enumerate(self._effects(basis))
                if effect is not NOTHING
            )
            burden = self.cases.burden(term, basis.unsplit)
            if basis.deaths:
                burden = product(self.stages.structure, burden, self.cases.deaths_that_count)
            if removed:
                lowered.append((burden, removed))
        return lowered

    def _removed_by(self, index: int, effect: Quantity, is_from_deaths: bool) -> Quantity:
        key = (index, effect, is_from_deaths)
        if key not in self._removed:
            removed = _times(self.treatments[index].success, effect)
            if is_from_deaths:
                life = self.cases.life_of_a_survivor(self.effects_on_deaths[index])
                removed = _times(removed, life)
            self._removed[key] = removed
        return self._removed[key]

    def terms(self, count: Count) -> dict[Basis, Count]:
        if count not in self._terms:
            self._terms[count] = count.split(Basis((None,) * len(self.treatments)), self._passing)
        return self._terms[count]

    def _passing(self, count: Count, basis: Basis) -> Basis:
        """Of the measures that a term is computed through, the last that is named has its say."""
        if not count.parts:
            return basis._replace(unsplit=self.cases.unsplit(count))
        measure = self._measures.get(count)
        if measure is None:
            return basis
        if measure.key == NEW_CASES and not measure.is_money:
            return basis._replace(new_cases=True)
        named = [treatment.effect_named(measure) for treatment in self.treatments]
        follows_deaths = measure == YLL and self._is_beside_deaths(count)
        if follows_deaths:
            named = _or_else(named, self.effects_on_deaths)
        is_of_deaths = basis.deaths or follows_deaths or measure == DEATHS
        return basis._replace(effects=tuple(_or_else(basis.effects, named)), deaths=is_of_deaths)

    def _is_beside_deaths(self, count: Count) -> bool:
        return DEATHS in self.stages.measures and not count.draws_on(self.stages.count(DEATHS))

    def _effects(self, basis: Basis) -> list[Quantity]:
        """A treatment prevents no case, so what rests on new cases does not fall."""
        if basis.new_cases:
            return [NOTHING] * len(self.treatments)
        pairs = zip(basis.effects, self.treatments, strict=True)
        return [named or treatment.effects.get(ALL, NOTHING) for named, treatment in pairs]

    @cached_property
    def leaves_survivors_ill(self) -> bool:
        """Whether a death is made less likely, but not ruled out, and something rests on it."""
        others = [count for count, measure in self._measures.items() if measure != DEATHS]
        if not any(basis.deaths for count in others for basis in self.terms(count)):
            return False
        pairs = zip(self.treatments, self.effects_on_deaths, strict=True)
        return any(
            (each.covered * self.cases.fatality * effect * (1 - effect)).values.any()
            for each, effect in pairs
            if effect not in (WHOLE, NOTHING)
        )

    @cached_property
    def effects_on_deaths(self) -> list[Quantity]:
        """Of each treatment. Where the deaths have several terms, it is the mean over them."""
        deaths = self.stages.count(DEATHS)
        (basis, _), *others = terms = self.terms(deaths).items()
        if not others:
            return self._effects(basis)
        burdens = [self.cases.burden(term, basis.unsplit) for basis, term in terms]
        means = []
        for effects in zip(*(self._effects(basis) for basis, _ in terms), strict=True):
            averted = sum(map(_times, burdens, effects), NOTHING)
            means.append(_per(averted, sum(burdens, NOTHING)))
        return means


def _or_else(
    firsts: Sequence[Quantity | None], seconds: Sequence[Quantity | None]
) -> list[Quantity | None]:
    return [first or second for first, second in zip(firsts, seconds, strict=True)]


def _times(first: Quantity, second: Quantity) -> Quantity:
    """It takes no step over an array to multiply by 1."""
    if WHOLE in (first, second):
        return second if first is WHOLE else first
    return first * second


def _per(amount: Quantity, cases: Quantity) -> Quantity:
    return where(cases > 0, amount / cases, 0)
