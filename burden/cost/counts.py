"""Amounts that are proportional to the population, as cases and deaths are. Every measure is one.

A stage writes `people * cost`, and need not know whether the cost differs by age, sex, severity or
cause. A Count gives the Quantity for that product, summed as early as the algebra allows, which
keeps draws fast and the live workbook small. A factor that differs by age or sex is handed down as
a *weight* on the population, so that the sum over ages still comes before the prevalence rates.
"""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from burden.cost.ages import Ages
from burden.cost.structure import Spread, Structure
from burden.dimensions import AgeBand
from burden.quantity import Grouping, Quantity, constant, join


class Detail(NamedTuple):
    """What is kept apart, beyond place, year and cause."""

    severity: bool = False
    age_and_sex: bool = False


class Weight(NamedTuple):
    """A factor by age or sex, with the name and unit of the population once it is applied."""

    factor: Quantity
    name: str
    unit: str


Weights = tuple[Weight, ...]


class Term(NamedTuple):
    """One of the products that a count is the sum of."""

    people: People
    factors: tuple[Quantity, ...]
    steps: tuple[Count, ...]  # the named counts that it is computed through, from the last


class Count(ABC):
    """Its quantities are by `group`, or by `cause` once a factor differs by cause.

    Each holds the amount for the whole of a group. `causes.py` shares that among the causes.
    """

    def __init__(self, structure: Structure, *parts: Count) -> None:
        self.structure = structure
        self.parts = parts
        self.terms: int = sum(part.terms for part in parts) or 1
        self.depth: int = 1 + max((part.depth for part in parts), default=0)
        self.spreads: set[Spread] = set().union(*(part.spreads for part in parts))
        self._known: dict[tuple[Detail, Weights], Quantity] = {}

    def by(self, detail: Detail, weights: Weights = ()) -> Quantity:
        if (detail, weights) not in self._known:
            self._known[detail, weights] = self._worked_out(detail, weights)
        return self._known[detail, weights]

    @abstractmethod
    def _worked_out(self, detail: Detail, weights: Weights) -> Quantity: ...

    def times(self, factor: Quantity, name: str = "Weighted population", unit: str = "") -> Count:
        """If the factor differs by age or sex, `name` is that of the population times it."""
        return _Product(self, Weight(factor, name, unit))

    def named(self, name: str, unit: str, by_severity: bool = False) -> Count:
        """Mark this as a step. With `by_severity`, the step always keeps the severities apart."""
        return _Step(self, name, unit, by_severity)

    def draws_on(self, other: Count, stop_at: Container[Count] = ()) -> bool:
        """Other than through the counts in `stop_at`."""
        parts = [part for part in self.parts if part not in stop_at]
        return self is other or any(part.draws_on(other, stop_at) for part in parts)

    def factors(self, stop_at: Container[Count]) -> Iterator[tuple[Quantity, Count]]:
        """Each factor, with what it multiplies, other than within the counts in `stop_at`."""
        for part in self.parts:
            if part not in stop_at:
                yield from part.factors(stop_at)

    @abstractmethod
    def multiplied_out(self) -> list[Term]: ...

    def __mul__(self, factor: Quantity) -> Count:
        return self.times(factor)

    def __add__(self, other: Count) -> Count:
        return _Sum(operator.add, self, other)

    def __sub__(self, other: Count) -> Count:
        return _Sum(operator.sub, self, other)


def on_same_causes(structure: Structure, *quantities: Quantity) -> Sequence[Quantity]:
    """If one of them is by cause, those that are by group give each cause its group's values."""
    if not any("cause" in quantity.axes for quantity in quantities):
        return quantities
    return [quantity.take("group", "cause", structure.group_of) for quantity in quantities]


def product(structure: Structure, amount: Quantity, factor: Quantity) -> Quantity:
    """The factor may cover more severities than the amount does."""
    factor = factor.only("severity", amount.axes.get("severity", ()))
    amount, factor = on_same_causes(structure, amount, factor)
    return amount * factor


class _Product(Count):
    def __init__(self, count: Count, weight: Weight) -> None:
        super().__init__(count.structure, count)
        self.weight = weight

    def factors(self, stop_at: Container[Count]) -> Iterator[tuple[Quantity, Count]]:
        yield self.weight.factor, self.parts[0]
        yield from super().factors(stop_at)

    def multiplied_out(self) -> list[Term]:
        terms = self.parts[0].multiplied_out()
        return [term._replace(factors=(*term.factors, self.weight.factor)) for term in terms]

    def _worked_out(self, detail: Detail, weights: Weights) -> Quantity:
        (count,) = self.parts
        factor = self.weight.factor
        if "age" in factor.axes or "sex" in factor.axes:
            return count.by(detail, (self.weight, *weights))
        if detail.severity or "severity" not in factor.axes:
            return product(self.structure, count.by(detail, weights), factor)
        by_severity = count.by(detail._replace(severity=True), weights)
        return product(self.structure, by_severity, factor).sum("severity")


class _Sum(Count):
    def __init__(self, combine: Callable[..., Quantity], first: Count, second: Count) -> None:
        super().__init__(first.structure, first, second)
        self.combine = combine

    def _worked_out(self, detail: Detail, weights: Weights) -> Quantity:
        terms = [self._every_severity(part.by(detail, weights)) for part in self.parts]
        return self.combine(*on_same_causes(self.structure, *terms))

    def multiplied_out(self) -> list[Term]:
        first, second = self.parts
        if self.combine is operator.sub:
            second = second * constant(-1)
        return [*first.multiplied_out(), *second.multiplied_out()]

    def _every_severity(self, term: Quantity) -> Quantity:
        """A term is 0 at the severities that it does not cover."""
        severities = self.structure.severities
        covered = term.axes.get("severity", severities)
        zeros = [(severity, constant(0)) for severity in severities if severity not in covered]
        if not zeros:
            return term
        return join("severity", term, *zeros).only("severity", severities)


class _Step(Count):
    def __init__(self, count: Count, name: str, unit: str, by_severity: bool) -> None:
        super().__init__(count.structure, count)
        self.name = name
        self.unit = unit
        self.by_severity = by_severity

    def multiplied_out(self) -> list[Term]:
        terms = self.parts[0].multiplied_out()
        return [term._replace(steps=(self, *term.steps)) for term in terms]

    def _worked_out(self, detail: Detail, weights: Weights) -> Quantity:
        (count,) = self.parts
        if weights:  # a weighted amount is no longer what the name says
            return count.by(detail, weights)
        if self.by_severity and not detail.severity:
            return self.by(detail._replace(severity=True)).sum("severity")
        name = self.name
        if detail.severity and not self.by_severity:
            name += ", by severity"
        return count.by(detail).named(name, self.unit)


class People(Count):
    """Rates applied to the population: the Count that every other starts from.

    The rates are by severity, and by prevalence `band` or by the population's own ages. Where they
    were made by sharing an `overall` rate among the severities, that is used wherever it will do.
    """

    def __init__(
        self,
        structure: Structure,
        rates: Quantity,
        population: Quantity,
        spread: Spread | None = None,
        overall: Quantity | None = None,
    ) -> None:
        super().__init__(structure)
        self.rates = rates
        self.population = population
        self.who = "any severity"
        self.spreads = {spread} if spread else set()
        self.overall = overall
        self.everyone: People | None = None  # if these are only some of the severities
        self._populations: dict[Weights, Quantity] = {(): population}

    def only(self, severities: Sequence[str], who: str) -> People:
        """`who` describes these severities, as in `severities that lose work`."""
        rates = self.rates.only("severity", severities)
        some = People(self.structure, rates, self.population, next(iter(self.spreads), None))
        some.who = who
        some.everyone = self
        return some

    def draws_on(self, other: Count, stop_at: Container[Count] = ()) -> bool:
        return other in (self, self.everyone)

    def multiplied_out(self) -> list[Term]:
        return [Term(self, (), ())]

    @cached_property
    def rates_by_age(self) -> Quantity:
        """The rates in the population's age bands."""
        return self.rates.take("band", "age", self._bands.reversed())

    @cached_property
    def _bands(self) -> Grouping:
        return Ages(self.structure.ages).grouped(self.structure.bands, "band", AgeBand.holds)

    @cached_property
    def _overall_rate(self) -> Quantity:
        if self.overall:
            return self.overall
        return self.rates.sum("severity").named(f"Prevalence rate of {self.who}", "share")

    def _worked_out(self, detail: Detail, weights: Weights) -> Quantity:
        if weights:
            return self._weighted(detail, weights)
        if not detail.severity and self.overall:
            return self._applied(self.overall, self.population, detail, "Population", "people")
        if not detail.severity:
            return self.by(detail._replace(severity=True)).sum("severity")
        if self.everyone:
            return self.everyone.by(detail).only("severity", self.rates.axes["severity"])
        people = self._applied(self.rates, self.population, detail, "Population", "people")
        return people if self.overall else people.named("People affected", "people")

    def _weighted(self, detail: Detail, weights: Weights) -> Quantity:
        *earlier, last = weights
        population = self._times(self._population(tuple(earlier)), last.factor)
        is_by_severity = detail.severity or "severity" in population.axes
        rates = self.rates if is_by_severity else self._overall_rate
        return self._applied(rates, population, detail, last.name, last.unit)

    def _population(self, weights: Weights) -> Quantity:
        if weights not in self._populations:
            *earlier, last = weights
            weighted = self._times(self._population(tuple(earlier)), last.factor)
            self._populations[weights] = weighted.named(last.name, last.unit)
        return self._populations[weights]

    def _times(self, population: Quantity, factor: Quantity) -> Quantity:
        factor = factor.only("severity", self.rates.axes["severity"])
        population, factor = on_same_causes(self.structure, population, factor)
        return population * factor

    def _applied(
        self, rates: Quantity, population: Quantity, detail: Detail, name: str, unit: str
    ) -> Quantity:
        """Rates times a population, which is first summed into the rates' own age bands."""
        structure = self.structure
        bands = self._bands
        summed = [] if detail.severity else ["severity"]
        if detail.age_and_sex:
            rates = rates.take("band", "age", bands.reversed())
            return product(structure, rates, population).sum(*summed)
        if "band" not in rates.axes:
            return product(structure, rates, population).sum("age", "sex", *summed)
        sexes = [] if "sex" in rates.axes else ["sex"]
        banded = population.sum(*sexes, by=bands).named(f"{name}, by prevalence band", unit)
        return product(structure, rates, banded).sum("band", "sex", *summed)
