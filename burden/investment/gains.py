"""What a scenario's treatments gain: in each year of the horizon, and after it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property

from burden.cost.causes import AVERTED
from burden.cost.counts import Count
from burden.cost.measures import DALYS, DEATHS, YLD, YLL, Measure
from burden.cost.model import Model
from burden.cost.stage import DEATH_RATES, Stages
from burden.cost.stages.programme import Item, Programme
from burden.dimensions import ALL
from burden.investment.cases import NOTHING, WHOLE, Cases, per
from burden.investment.cohorts import treat
from burden.investment.equations import chance_of_lasting, reduction
from burden.investment.patients import Patients, Treatment
from burden.quantity import Quantity, constant, maximum, stack

MONEY, HEALTH = "money", "health"  # what each discount rate is for
Chosen = Callable[[Stages], Iterable[Count]]  # picks the counts to add up from a model's stages


class Gains:
    """Those of items with `treated` or `coverage`, and those of averted cases after the horizon.

    Within the horizon, what is averted is in the scenario's own results.
    """

    def __init__(
        self, scenario: Model, averted_in_base: Quantity, rates: Mapping[str, Quantity]
    ) -> None:
        self.scenario = scenario
        self.averted_in_base = averted_in_base
        self.health_rate = rates[HEALTH]
        self.rate = rates[MONEY] if rates[MONEY] is rates[HEALTH] else stack("entry", rates)
        self.programme = scenario.stages.get(Programme)
        self.items = self.programme.choices if self.programme else ()
        self.aimed = [item for item in self.items if item.aim]
        self._cases = cache(
            lambda causes: Cases(scenario, causes, scenario.shares.of_cause, self.health_rate)
        )

    def yearly(self, chosen: Chosen) -> Quantity:
        """By place and year."""
        gains = (each.gain(count) for each in self.treated for count in chosen(each.stages))
        return sum(gains, NOTHING)

    def later(self, chosen: Chosen) -> Quantity:
        """By place, and discounted to the last year: at each rate along `entry`, if they differ."""
        patients = [*self.treated, *self.averted]
        gains = (each.later_gain(count) for each in patients for count in chosen(each.stages))
        return sum(gains, NOTHING)

    @cached_property
    def treatments(self) -> dict[str, Treatment]:
        """Of each item with `treated` or `coverage`."""
        return {item.name: self._treatment(item) for item in self.aimed}

    def _treatment(self, item: Item) -> Treatment:
        assert self.programme
        cases = self._cases(item.causes)
        stays = cases.survival * self._lasting([item])
        success = self.programme.number(item, "success") or WHOLE
        by_year, steady = (success, WHOLE) if "year" in success.axes else (WHOLE, success)
        aim = self.scenario.inputs[".".join(item.key(item.aim))]
        treated = treat(cases.number, aim, item.pools.get("treated"), by_year, stays)
        effects = {name: self.programme.effect(item, name) for name in item.effects}
        return Treatment(*treated, stays, steady, effects or {ALL: WHOLE})

    def _lasting(self, items: Iterable[Item]) -> Quantity:
        """The chance that none of their treatments lapses in a year."""
        chance = constant(1)
        for item in items:
            lasts = self.scenario.stages[Programme].number(item, "lasts")
            chance = chance * chance_of_lasting(lasts)
        return chance

    @cached_property
    def treated(self) -> list[Patients]:
        """The causes that have the same items go together."""
        patients = []
        for items, causes in _together(self.scenario.structure.causes, self.aimed).items():
            if items:
                treatments = [self.treatments[name].among(causes) for name in items]
                patients.append(Patients(self._cases(causes), treatments, self.rate))
        return patients

    @cached_property
    def averted(self) -> list[Patients]:
        """The cases that an item has averted in the last year, as if they were treated in it."""
        if not self._averted_causes:
            return []
        model = _in_last_year(self.scenario)
        shares = model.shares.before_averting
        in_base = self.averted_in_base.only("year", model.structure.years)
        coverage = per(maximum(reduction(model.inputs[AVERTED], in_base), 0), 1 - in_base)
        patients = []
        for names, causes in _together(self._averted_causes, self._treating_averted).items():
            cases = Cases(model, causes, shares * (1 - in_base), self.health_rate)
            lasting = self._lasting(item for item in self.items if item.name in names)
            stays = cases.survival * lasting.only("year", model.structure.years)
            treated = treat(cases.number, cases.only(coverage), None, WHOLE, stays)
            treatment = Treatment(*treated, stays, WHOLE, {ALL: WHOLE})
            patients.append(Patients(cases, [treatment], self.rate))
        return patients

    @cached_property
    def _treating_averted(self) -> list[Item]:
        return [item for item in self.items if item.is_treatment and not item.aim]

    @cached_property
    def _averted_causes(self) -> list[str]:
        """Those that some item pays to avert in the last year."""
        structure = self.scenario.structure
        if not structure.has_prevalence:
            return []
        extra = reduction(self.scenario.inputs[AVERTED], self.averted_in_base)
        extra = extra.select("year", structure.years[-1])
        paid_for: set[str] = set()
        for item in self.items:
            if not item.aim:
                paid_for.update(item.causes or structure.causes)
        causes = filter(paid_for.__contains__, structure.causes)
        return [cause for cause in causes if (extra.select("cause", cause).values > 0).any()]

    @cached_property
    def obstacle(self) -> str:
        """The input without which those covered cannot be followed for life, if one is missing."""
        if not self.aimed and not self._averted_causes:
            return ""
        measures = self.scenario.stages.measures
        if DEATHS not in measures and _has_years_lost(measures):
            return "counts.deaths"
        lapsing = [item for item in self.items if "lasts" in item.places_lacking]
        lapsing_causes = {cause for item in lapsing if not item.aim for cause in item.causes}
        all_lapse = all(map(lapsing.__contains__, self.aimed))
        all_lapse &= lapsing_causes.issuperset(self._averted_causes)
        return "" if all_lapse or DEATH_RATES in self.scenario.inputs else DEATH_RATES


def _has_years_lost(measures: Sequence[Measure]) -> bool:
    """As YLL, or within DALYs that are given whole."""
    return YLL in measures or (DALYS in measures and YLD not in measures)


def _together(
    causes: Sequence[str], items: Sequence[Item]
) -> dict[tuple[str, ...], tuple[str, ...]]:
    """The causes, under the names of the items that they have."""
    together: dict[tuple[str, ...], tuple[str, ...]] = {}
    for cause in causes:
        names = tuple(item.name for item in items if cause in item.causes)
        together[names] = (*together.get(names, ()), cause)
    return together


def _in_last_year(model: Model) -> Model:
    years = model.structure.years[-1:]
    inputs = {key: quantity.only("year", years) for key, quantity in model.inputs.items()}
    return Model(inputs, replace(model.structure, years=years))
