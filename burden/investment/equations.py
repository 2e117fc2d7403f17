"""The equations of an investment case. They serve the point estimate and the draws alike."""

import math

import numpy as np

from burden.cost.pools import Pools
from burden.quantity import Grouping, Label, Quantity, constant, maximum, where

ROUNDING = 1e-12  # of an amount: two ways to sum the same figures differ by less


def reduction(before: Quantity, after: Quantity) -> Quantity:
    """Before less after. Rounding alone gives exactly 0, so that no ratio is divided by it."""
    change = before - after
    return where(maximum(change, -change) > maximum(before, -before) * ROUNDING, change, 0)


def year_before(amount: Quantity) -> Quantity:
    """Each year has the amount of the year before, and the first has 0."""
    years = amount.axes["year"]
    previous = dict(zip(years, [years[0], *years[:-1]], strict=True))
    is_after_first = constant(np.arange(len(years)) > 0, {"year": years})
    return amount.take("year", "year", previous) * is_after_first


def still_averted(averted: Quantity, survival: Quantity, lasts: Quantity | None) -> Quantity:
    """Those of the year before who are alive, and whose treatment has not lapsed."""
    return year_before(maximum(averted, 0) * survival) * chance_of_lasting(lasts)


def chance_of_lasting(lasts: Quantity | None) -> Quantity:
    """For a year. Where no one is treated, `lasts` may have been left at 0."""
    return constant(1) if lasts is None else 1 - 1 / maximum(lasts, 1)


def treatments_needed(
    averted: Quantity, survival: Quantity, success: Quantity | None, lasts: Quantity | None
) -> Quantity:
    """Enough for the cases averted, beyond last year's who are alive and still treated."""
    shortfall = reduction(maximum(averted, 0), still_averted(averted, survival, lasts))
    attempts = shortfall if success is None else shortfall / success
    return where(shortfall > 0, attempts, 0)


def shared_among_places(
    amount: Quantity, pools: Pools, averted: Quantity, population: Quantity
) -> Quantity:
    """The places of a pool share its amount as they do its cases averted, or else its people."""
    places = population.axes["place"]
    pool_numbers = pools.pool_of_cell if pools.axes else [0] * len(places)
    pool_of = dict(zip(places, pool_numbers, strict=True))
    members: dict[int, list[Label]] = {}
    for place, pool in pool_of.items():
        members.setdefault(pool, []).append(place)

    def in_pool(weight: Quantity) -> Quantity:
        by_pool = weight.sum(by=Grouping("place", "entry", members))
        return by_pool.take("entry", "place", pool_of)

    weight = where(in_pool(averted) > 0, averted, maximum(population, 1))
    return amount * (weight / in_pool(weight))


def discount_factors(rate: Quantity, years: tuple[int, ...]) -> Quantity:
    """To the first year, whose factor is 1."""
    return (rate + 1) ** constant([years[0] - year for year in years], {"year": years})


def present_value(flow: Quantity, factors: Quantity) -> Quantity:
    return (flow * factors).sum("year")


def ratio(numerator: Quantity, denominator: Quantity) -> Quantity:
    """NaN where there is nothing to divide by."""
    return where(denominator > 0, numerator / denominator, math.nan)
