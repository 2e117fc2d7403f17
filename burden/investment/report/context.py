"""The units and wording that the sheets share."""

import math
import re
from collections.abc import Iterable

import numpy as np

from burden.book.contents import Value
from burden.book.context import Context
from burden.book.units import BILLION, WORDS, Unit, fitting_size, with_symbol
from burden.cost.report.context import money_symbol
from burden.cost.results import Results
from burden.investment import figures
from burden.investment.appraisal import Absent, Outcome
from burden.investment.case import InvestmentCase
from burden.investment.figures import Figure
from burden.problems import some_of

STYLES: dict[str, int | str] = {"money": 1, "count": 0, "ratio": 2, "year": "0", "share": "0%"}
HIGHEST_RATE = 10  # beyond this, a rate of return says only that the first outlay is small
SOURCE = "Source: this run."


class InvestmentContext(Context):
    def __init__(self, case: InvestmentCase) -> None:
        self.case = case
        assumptions = case.base.assumptions
        super().__init__(assumptions.condition, assumptions.labels, case.base.places)
        self.currency = case.base.structure.currency
        self.symbol = money_symbol(case.base)
        self.period = f"{case.years[0]} to {case.years[-1]}"
        if len(case.years) == 1:
            self.period = str(case.years[0])
        self.results = Results(case.base)
        self.where = some_of(map(self.place_name, case.base.structure.places), 3)
        self.discounting = f"Money is in {self.currency}. {_discounting(case)}"
        self.has_later_gains = any(map(self.totals, figures.AFTER_HORIZON.values()))
        self.is_for_life = case.lifetime and self.has_later_gains
        self.counted = f"{self.period}, with later gains" if self.is_for_life else self.period
        amounts = self.totals(figures.PROGRAMME_COST) or self.totals(figures.SAVINGS)
        self.money = self.unit_for(amounts)

    def totals(self, figure: Figure) -> list[float]:
        """The scenarios' figures that exist and are not 0."""
        outcomes = (appraisal.total.get(figure, 0) for appraisal in self.case.scenarios.values())
        return [outcome for outcome in outcomes if not isinstance(outcome, Absent) and outcome]

    def unit_for(self, amounts: Iterable[float]) -> Unit:
        """One in which the smallest of these still shows two digits."""
        smallest = min(filter(None, map(abs, amounts)), default=1)
        return Unit(fitting_size(BILLION, np.array([smallest]), 1), self.symbol)

    def titled(self, title: str) -> str:
        """With what every title must add, as in `attributable to smoking`."""
        return ", ".join(filter(None, [title, self.results.scope]))

    def label(self, figure: Figure) -> str:
        """One that says which years a figure is for, where they are not those of the rest."""
        last = self.case.years[-1]
        for whole, after in figures.AFTER_HORIZON.items():
            if figure == after:
                counted = "included" if self.case.lifetime else "left out"
                return f"{whole.label} after {last}, {counted}"
        if self.is_for_life and figure in (figures.DEATHS_AVERTED, figures.COST_OF_INACTION):
            return f"{figure.label} to {last}"
        return figure.label

    def heading(self, figure: Figure, money: Unit | None = None) -> str:
        if figure.kind == "money":
            return f"{self.label(figure)} ({(money or self.money).label})"
        if figure.kind == "money per":
            return f"{self.label(figure)} ({self.symbol})"
        return self.label(figure)

    def style(self, figure: Figure) -> int | str:
        if figure.kind != "money per":
            return STYLES[figure.kind]
        is_small = any(abs(value) < 10 for value in self.totals(figure))
        return 2 if is_small else 0

    def cell(self, figure: Figure, outcome: Outcome | None, money: Unit | None = None) -> Value:
        if outcome is None or isinstance(outcome, Absent):
            return None
        if figure == figures.RATE_OF_RETURN and outcome > HIGHEST_RATE:
            return f"over {HIGHEST_RATE:,.0%}"
        if figure.kind == "money":
            return outcome / (money or self.money).size
        return float(outcome)

    def amount(self, value: float) -> str:
        """Without the year of the prices, which would read as a second number."""
        return with_symbol(in_brief(value), re.sub(r"^\d{4} ", "", self.symbol))


def _discounting(case: InvestmentCase) -> str:
    money, health = (f"{rate * 100:g}%" for rate in (case.discount_rate, case.health_discount_rate))
    if money == health:
        return f"Money and DALYs are discounted to {case.years[0]} at {money} a year."
    return f"It is discounted to {case.years[0]} at {money} a year, and DALYs at {health}."


def in_brief(value: float) -> str:
    """To three figures, as in `12.5 million`, `45,600` or `2.35`."""
    rounded = float(f"{value:.3g}")
    size = max((size for size in WORDS if 1e6 <= size <= abs(rounded)), default=1.0)
    shown = rounded / size
    decimals = max(2 - math.floor(math.log10(abs(shown))), 0) if shown else 0
    digits = f"{shown:z,.{min(decimals, 2)}f}".removesuffix(".00")
    return f"{digits} {WORDS[size]}".strip()
