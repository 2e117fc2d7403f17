"""The functions that a formula may call."""

import math
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from burden.cost.ages import OPEN_WIDTH
from burden.cost.life_table import annuity, force_of_loss, lifetime
from burden.cost.limits import Limit
from burden.cost.lines.syntax import FormulaError, parse_formula
from burden.cost.stage import Stages
from burden.quantity import Quantity, constant, exp, log, maximum, minimum, walk, where

# An age from this one on stands for the end of life.
OLDEST = 100
HIGHEST_RATE = 0.5  # as for `discount_rate`
LEAST_FORCE = 1e-9


class Calls:
    """Applies functions for one study, and keeps the limits that their arguments must stay in."""

    def __init__(self, stages: Stages) -> None:
        self.stages = stages
        self.limits: list[Limit] = []
        self.lifetimes: set[Quantity] = set()

    def share_aged(self, _text: str, first_age: Quantity, end_age: Quantity) -> Quantity:
        """The last band has no width to share out, so an age is before it or at the end of life."""
        ages = self.stages.ages
        last = ages.bands[-1]
        end_of_life = constant(max(OLDEST, last.start + OPEN_WIDTH))
        for age in (first_age, end_age):
            inside = where(age > last.start, where(end_of_life > age, age, 0), 0)
            fault = f"an age in a formula cannot be inside the last age band, {last.label}"
            self._require(
                Limit(inside, 0, 0, fault),
                f"age {{:g}} is inside the population's last band, {last.label}, which has no "
                f"width to share out. Write {last.start}, or 120 for the end of life.",
            )
        width = end_age - first_age
        if "draw" not in width.axes and (width.values < 0).all():
            raise FormulaError("share_aged takes the younger age first, as in share_aged(15, 65).")
        return ages.span(first_age, end_age).share

    def annuity(self, text: str, years: Quantity, rate: Quantity) -> Quantity:
        self._require_a_rate(text, rate, "The years come first, as in annuity(10, 3%).")
        return annuity(maximum(years, 0), rate)

    def lifetime(
        self, text: str, amount: Quantity, rate: Quantity, relative_risk: Quantity | None = None
    ) -> Quantity:
        if self.lifetimes.intersection(walk(filter(None, [amount, rate, relative_risk]))):
            raise FormulaError(
                f"'{text}' has a lifetime inside a lifetime, which would count later years many "
                "times over. Give it the amount for one year."
            )
        self._require_a_rate(text, rate, "The amount comes first, as in lifetime(900, 3%).")
        death_rate = self.stages.death_rate
        if relative_risk:
            limit = Limit(relative_risk, 0, math.inf, f"the relative risk in {text} is negative")
            self._require(limit, f"the relative risk in '{text}' is {{:g}}. Give 0 or more.")
            death_rate = death_rate * relative_risk
        suffix = f", for {text}"
        force = force_of_loss(death_rate, rate, suffix)
        last = self.stages.ages.bands[-1].label
        self._require(
            Limit(force.select("age", last), LEAST_FORCE, math.inf, f"{text} never converges"),
            f"'{text}' never converges: at ages {last} the amount grows as fast as people die. "
            "Give a higher rate, or a higher relative risk.",
        )
        value = lifetime(amount, force, suffix)
        self.lifetimes.add(value)
        return value

    def _require_a_rate(self, text: str, rate: Quantity, order: str) -> None:
        self._require(
            Limit(rate, -1, HIGHEST_RATE, f"the rate in {text} must be from -100% to 50%"),
            f"the rate in '{text}' is {{0:g}}, which is {{0:.0%}} a year. Did you mean {{0:g}}%? "
            + order,
        )

    def _require(self, limit: Limit, message: str) -> None:
        """`message` has a place for the first value that breaks the limit."""
        self.limits.append(limit)
        if "draw" not in limit.quantity.axes and limit.is_broken.any():
            raise FormulaError(message.format(limit.quantity.values[limit.is_broken].flat[0]))


class Function(NamedTuple):
    apply: Callable[..., Quantity]  # to the study's Calls, the call's text, and then the arguments
    arguments: range
    example: str


ONE = range(1, 2)
TWO = range(2, 3)
SEVERAL = range(2, 1000)
FUNCTIONS = {
    "share_aged": Function(Calls.share_aged, TWO, "share_aged(15, 65)"),
    "min": Function(lambda _, __, *rates: reduce(minimum, rates), SEVERAL, "min(age, 65)"),
    "max": Function(lambda _, __, *rates: reduce(maximum, rates), SEVERAL, "max(65 - age, 0)"),
    "exp": Function(lambda _, __, power: exp(power), ONE, "exp(-0.02 * age)"),
    "ln": Function(lambda _, __, value: log(value), ONE, "ln(gdp_per_capita)"),
    "annuity": Function(Calls.annuity, TWO, "annuity(10, discount_rate)"),
    "lifetime": Function(Calls.lifetime, range(2, 4), "lifetime(900, discount_rate)"),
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
