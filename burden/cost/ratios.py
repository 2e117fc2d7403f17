"""Each cost for each case, for each head of population and as a share of GDP."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from burden.cost.economy import GDP
from burden.cost.measures import POPULATION, PREVALENCE
from burden.cost.results import Results
from burden.dimensions import ALL
from burden.quantity import Grouping, Quantity, constant, join, where


class CostRatios(NamedTuple):
    """By place and year. A ratio is not finite where it has no denominator."""

    per_case: Quantity
    per_head: Quantity
    share_of_gdp: Quantity


class Ratios:
    """For the places, then any `regions`, and then the total."""

    def __init__(self, results: Results, regions: Iterable[str] = ()) -> None:
        self.results = results
        structure = results.structure
        members = {region: results.regions[region] for region in regions}
        self._areas = Grouping("place", "place", {**members, structure.total: structure.places})
        population = self._by_place(POPULATION.key)
        self.population = self._with_areas(population)
        self.cases = self.population * 0
        if structure.has_prevalence:
            self.cases = self._with_areas(self._by_place(PREVALENCE.key))
        if results.first_age:  # a cost for each head would pass for that of people of all ages
            self.population = self.population * 0
        self.gdp = self._gdp(population)

    def of(self, cost: str) -> CostRatios:
        amount = self._with_areas(self._by_place(cost))
        return CostRatios(amount / self.cases, amount / self.population, amount / self.gdp)

    def _by_place(self, measure: str) -> Quantity:
        overall = self.results.measures[measure].select("cause", ALL).select("severity", ALL)
        return overall.only("place", self.results.structure.places)

    def _with_areas(self, amount: Quantity) -> Quantity:
        return join("place", amount, amount.sum(by=self._areas))

    def _gdp(self, population: Quantity) -> Quantity:
        """It is 0 for a region or the total if one of its places has people but no GDP.

        It is 0 everywhere in a study of one sex or some ages, which is only part of the economy.
        """
        per_capita = self.results.inputs.get(GDP)
        if per_capita is None or self.results.only_some:
            per_capita = constant(0)
        by_place = (population * per_capita).named("GDP", self.results.structure.currency)
        gdp = self._with_areas(by_place)
        is_lacking = np.logical_and(population.values > 0, by_place.values == 0)
        if not is_lacking.any():
            return gdp
        return where(self._with_areas(constant(is_lacking, by_place.axes)) > 0, 0, gdp)
