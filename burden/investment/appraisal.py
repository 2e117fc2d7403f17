"""One scenario's figures in each place and in total, or the reason that one does not exist."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from burden.cost.economy import GDP
from burden.cost.measures import POPULATION
from burden.cost.study import Study
from burden.investment import figures
from burden.investment.figures import Figure
from burden.investment.flows import Flows
from burden.quantity import Quantity
from burden.quantity.axes import Array

ROUNDING = 1e-9


class Absent(NamedTuple):
    """Stands for a figure that does not exist."""

    reason: str


def years_to_pay_back(balance: Array) -> Array:
    """Those before the discounted running balance stays at or above 0, or else infinity.

    The balance's first axis is the year. The years before anything is spent or saved pay nothing.
    """
    rounding = ROUNDING * abs(balance).max(axis=0)
    has_moved = np.logical_or.accumulate(abs(balance) > rounding)
    is_behind = (balance < -rounding) | ~has_moved
    years = np.logical_or.accumulate(is_behind[::-1]).sum(axis=0)
    return np.where(years < len(balance), years, np.inf)


def payback_year(balance: Array, years: Sequence[int]) -> int | Absent:
    if not balance.any():
        return Absent("the balance never moves from 0")
    wait = years_to_pay_back(balance)
    return years[int(wait)] if np.isfinite(wait) else Absent(f"it has not paid back by {years[-1]}")


def internal_rate_of_return(net_flows: Array) -> float | Absent:
    """The one discount rate at which an outlay and the yearly flows after it are worth nothing."""
    flows = np.trim_zeros(net_flows)
    if not (flows < 0).any():
        return Absent("savings cover the cost in every year")
    if not (flows > 0).any():
        return Absent("savings exceed the cost in no year")
    if flows[0] > 0:
        return Absent("the savings come before the cost")

    # Their value at the last year is a polynomial in 1 + rate, with the flows as its coefficients.
    roots = np.roots(flows)
    rates = roots[(roots.imag == 0) & (roots.real > 0)].real - 1
    if not rates.size:
        return Absent("it loses money at every discount rate")
    if rates.size > 1:
        return Absent("it breaks even at more than one discount rate")
    return float(rates[0])


Outcome = float | Absent
NO_COSTS = Absent("the study counts no costs of illness")
NO_DALYS = Absent("the study counts no DALYs")
NO_WELLBEING = Absent("the study puts no value on wellbeing")
NO_GDP = Absent("the study does not give it")
COSTS_NOTHING = Absent("the programme costs nothing")
AVERTS_NO_DALYS = Absent("no DALYs are averted")
CANNOT_FOLLOW = Absent("the study does not say how long those treated live")
EXPECTED = (*figures.HEADLINES, *figures.AFTER_HORIZON.values(), figures.COST_OF_INACTION)


@dataclass(frozen=True)
class CashFlow:
    """Each is by place, with the total last, and year. One that the study cannot give is None."""

    cases_averted: Array | None
    treatments: Array
    programme_cost: Array
    savings: Array | None
    dalys_averted: Array | None
    balance: Array | None  # savings less cost so far. It alone is discounted.


@dataclass(frozen=True)
class Appraisal:
    study: Study  # over the horizon
    cash_flow: CashFlow
    figures: Mapping[str, Mapping[Figure, Outcome]]  # by place, with the total last
    net_cost: float

    @property
    def total(self) -> Mapping[Figure, Outcome]:
        return list(self.figures.values())[-1]


def appraise(flows: Flows) -> Appraisal:
    structure = flows.structure
    net_flows = None
    balance = None
    if flows.net_savings:
        net = flows.with_total(flows.net_savings)
        net_flows = net.values
        balance = (net * flows.discount).values.cumsum(axis=1)
    gdp_per_capita = _gdp_per_capita(flows)

    by_place: dict[str, dict[Figure, Outcome]] = {}
    for row, place in enumerate((*structure.places, structure.total)):
        found: dict[Figure, Outcome] = {}
        for figure, amount in {**flows.totals, **flows.after_horizon, **flows.parts}.items():
            value = float(amount.values[row])
            found[figure] = _why_undefined(figure) if math.isnan(value) else value
        if net_flows is not None and balance is not None:
            found[figures.PAYBACK_YEAR] = payback_year(balance[row], structure.years)
            found[figures.RATE_OF_RETURN] = internal_rate_of_return(net_flows[row])
        found[figures.GDP_PER_CAPITA] = gdp_per_capita[row]
        by_place[place] = {each: _why_left_out(each, flows) for each in EXPECTED} | found
    if len(structure.places) > 1:
        _rank([by_place[place] for place in structure.places], flows.savings is not None)

    def yearly(flow: Quantity | None) -> Array | None:
        return None if flow is None else flows.with_total(flow).values

    cash_flow = CashFlow(
        cases_averted=yearly(flows.cases_averted),
        treatments=flows.with_total(flows.treatments).values,
        programme_cost=flows.with_total(flows.cost).values,
        savings=yearly(flows.savings.yearly if flows.savings else None),
        dalys_averted=yearly(flows.dalys_averted.yearly if flows.dalys_averted else None),
        balance=balance,
    )
    return Appraisal(flows.scenario.study, cash_flow, by_place, float(flows.net_cost.values[-1]))


def _why_undefined(figure: Figure) -> Absent:
    """Why a ratio has nothing to divide by."""
    is_per_daly = figure in (figures.COST_PER_DALY, figures.NET_COST_PER_DALY)
    return AVERTS_NO_DALYS if is_per_daly else COSTS_NOTHING


def _why_left_out(figure: Figure, flows: Flows) -> Outcome:
    """What a study must lack, if it does not give this figure."""
    if figure in (figures.WELLBEING_GAINS, figures.RATIO_WITH_WELLBEING):
        return NO_WELLBEING
    needs_dalys = (figures.DALYS_AVERTED, figures.COST_PER_DALY, figures.NET_COST_PER_DALY)
    if figure in (*needs_dalys, figures.DALYS_AFTER) and flows.dalys_averted is None:
        return NO_DALYS
    if figure == figures.DALYS_AFTER or (figure == figures.SAVINGS_AFTER and flows.savings):
        return CANNOT_FOLLOW
    return NO_COSTS


def _gdp_per_capita(flows: Flows) -> list[Outcome]:
    """In the first year, for each place and then for all of their people together."""
    structure = flows.structure
    if GDP not in flows.base.inputs:
        return [NO_GDP] * (len(structure.places) + 1)
    first_year = structure.years[0]
    gdp = flows.base.inputs[GDP]
    values = [gdp.at(place=place, year=first_year) for place in structure.places]
    people = flows.base.overall[POPULATION.key].select("year", first_year).values
    overall = float(np.average(values, weights=people)) if all(values) and people.any() else 0
    return [value or NO_GDP for value in (*values, overall)]


def _rank(places: list[dict[Figure, Outcome]], has_savings: bool) -> None:
    """By benefit-cost ratio or, failing that, by cost per DALY. Equal returns share a rank."""
    basis = figures.BENEFIT_COST_RATIO if has_savings else figures.COST_PER_DALY
    sign = 1 if has_savings else -1
    scores = {}
    for index, place in enumerate(places):
        outcome = place[basis]
        if isinstance(outcome, Absent):
            place[figures.RANK] = outcome
        else:
            scores[index] = sign * float(f"{outcome:.9g}")
    for index, score in scores.items():
        places[index][figures.RANK] = 1 + sum(other > score for other in scores.values())
