"""The functions that a formula may call."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from burden.cost.ages import OPEN_WIDTH, Ages
from burden.cost.life_table import annuity
from burden.cost.limits import Limit
from burden.cost.lines.syntax import FormulaError, parse_formula
from burden.quantity import Quantity, constant, exp, maximum, minimum, where

# An age from this one on stands for the end of life.
OLDEST = 100


class Function(NamedTuple):
    apply: Callable[..., Quantity]  # to the study's ages, and then the arguments
    arguments: int | None  # None for two or more
    example: str


def open_band_limit(ages: Ages, age: Quantity) -> Limit:
    """The last band has no width to share out, so an age is before it or at the end of life."""
    last = ages.bands[-1]
    end_of_life = constant(max(OLDEST, last.start + OPEN_WIDTH))
    inside = where(age > last.start, where(end_of_life > age, age, 0), 0)
    fault = f"an age in a formula cannot be inside the last age band, {last.label}"
    return Limit(inside, 0, 0, fault)


def share_aged(ages: Ages, first_age: Quantity, end_age: Quantity) -> Quantity:
    last = ages.bands[-1]
    for bound in (first_age, end_age):
        limit = open_band_limit(ages, bound)
        inside = bound.values[limit.is_broken]
        if inside.size and "draw" not in bound.axes:
            raise FormulaError(
                f"age {inside[0]:g} is inside the population's last band, {last.label}, which has "
                f"no width to share out. Write {last.start}, or 120 for the end of life."
            )
    width = end_age - first_age
    if "draw" not in width.axes and (width.values < 0).all():
        raise FormulaError("share_aged takes the younger age first, as in share_aged(15, 65).")
    return ages.span(first_age, end_age).share


FUNCTIONS = {
    "share_aged": Function(share_aged, 2, "share_aged(15, 65)"),
    "min": Function(lambda _, *rates: reduce(minimum, rates), None, "min(age, 65)"),
    "max": Function(lambda _, *rates: reduce(maximum, rates), None, "max(65 - age, 0)"),
    "exp": Function(lambda _, power: exp(power), 1, "exp(-0.02 * age)"),
    "annuity": Function(
        lambda _, years, rate: annuity(maximum(years, 0), rate), 2, "annuity(10, discount_rate)"
    ),
}


def typed_ages(formula: str) -> list[float]:
    """The plain numbers that a formula gives to `share_aged`."""
    try:
        parts = parse_formula(formula).walk()
    except FormulaError:  # it is reported when the line is read
        return []
    ages = []
    for part in parts:
        if part.op == "call" and part.name == "share_aged":
            ages += [arg.number for arg in part.args if arg.op == "number"]
    return ages
