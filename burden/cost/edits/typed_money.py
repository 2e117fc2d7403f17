"""Money that is typed into a formula, which stays as it is when the study's currency changes.

A cost is money to the power of one. Where a formula's names do not make it so, a number in it does.
"""

import itertools
import math
from collections.abc import Collection, Iterator

from burden.assumptions.fields import Number
from burden.assumptions.prices.layers import CURRENCY, PRICES, study_prices
from burden.assumptions.settings import Setting, Settings
from burden.cost.edits.inheritance import is_same_currency
from burden.cost.edits.used_inputs import UsedInputs
from burden.cost.lines.syntax import Expression, parse_formula
from burden.cost.stages.own_lines import OwnLines
from burden.problems import Problem

MAX_UNKNOWN_VALUES = 8
ALIKE = ("+", "-", "max", "min")  # their operands have one unit


def amounts_in_formulas(usage: UsedInputs) -> Iterator[Problem]:
    stage = usage.model.stages.get(OwnLines)
    settings = usage.document.settings
    new = usage.study.structure.currency
    for line in stage.choices if stage else ():
        if line.formula is None:
            continue
        setting = usage.document.setting(line.key)
        formula = Formula(usage, line.formula)
        written = [setting, *formula.values_written_out.values()]
        olds = filter(None, (_earlier_currency(settings, each) for each in written))
        if (old := next(olds, "")) and formula.has_typed_money():
            message = (
                f"a number in '{line.formula.text}' is money in {old}, and is counted unconverted "
                f"in results that are in {new}. Put it under 'values' with its 'prices', and use "
                "its name here. If it is not money, give the formula again as it is."
            )
            yield Problem(setting.where, message)


def _earlier_currency(settings: Settings, written: Setting) -> str:
    """The study's currency when something was written. Empty if it had none, or has it still."""
    earlier = {}
    for key, latest in settings.items():
        setting = latest if key[0] == PRICES or key == CURRENCY else None
        while setting and setting.layer.follows(written.layer):
            setting = setting.replaced
        if setting:
            earlier[setting.key] = setting
    old_prices = study_prices(earlier)
    new_prices = study_prices(settings)
    if old_prices and new_prices:
        return "" if old_prices.currency == new_prices.currency else old_prices.currency
    old = (
        str(earlier[CURRENCY].value) if CURRENCY in earlier else old_prices and old_prices.currency
    )
    new = (
        str(settings[CURRENCY].value)
        if CURRENCY in settings
        else new_prices and new_prices.currency
    )
    return old if old and new and not is_same_currency(old, new) else ""


class Formula:
    """A line's formula, with those of the values that it uses."""

    def __init__(self, usage: UsedInputs, expression: Expression) -> None:
        self.expression = expression
        self.money = {"gdp_per_capita"}
        self.money |= {
            key.casefold() for key, each in usage.model.declared.items() if each.is_money
        }
        formulas = {}
        for key, setting in usage.document.settings.items():
            if key[0] != "values":
                continue
            if setting.value.prices:
                self.money.add(key[1].casefold())
            elif isinstance(setting.value, Number) and setting.value.formula:
                formulas[key[1].casefold()] = setting

        self.values_written_out: dict[str, Setting] = {}
        self.meanings: dict[str, Expression] = {}
        self.parts = expression.walk()
        for part in self.parts:  # which grows, as each value's formula is found
            if part.op == "name" and part.name in formulas and part.name not in self.meanings:
                self.values_written_out[part.name] = formulas[part.name]
                self.meanings[part.name] = parse_formula(formulas[part.name].value.formula)
                self.parts += self.meanings[part.name].walk()
        self.sizes = {
            key.removeprefix("values.").casefold(): float(abs(value.values).max())
            for key, value in usage.study.inputs.items()
            if key.startswith("values.")
        }

    def has_typed_money(self) -> bool:
        """A value with no `prices` may be the money, if it is larger than every typed number."""
        largest = max((part.number for part in self.parts), default=0)
        if not largest:
            return False
        names = {part.name for part in self.parts} - self.money - self.meanings.keys()
        unknown = sorted(name for name in names if self.sizes.get(name, 0) > largest)
        for count in range(min(len(unknown), MAX_UNKNOWN_VALUES) + 1):
            for chosen in itertools.combinations(unknown[:MAX_UNKNOWN_VALUES], count):
                if math.isclose(self._power(self.expression, {*self.money, *chosen}), 1):
                    return False
        return True

    def _power(self, expression: Expression, money: Collection[str]) -> float:
        """The power of money in its unit. NaN where it adds or compares money and a number."""
        if expression.op == "name" and expression.name in self.meanings:
            return self._power(self.meanings[expression.name], money)
        if not expression.args:
            return float(expression.name in money)
        first, *others = powers = [self._power(arg, money) for arg in expression.args]
        if expression.op in ALIKE or expression.name in ALIKE:
            pairs = zip(expression.args, powers, strict=True)
            alike = {power for arg, power in pairs if arg.op != "number" or arg.number}
            return math.nan if len(alike) > 1 else max(alike, default=0)
        if expression.op == "^" and first:
            exponent = expression.args[1]
            return first * exponent.number if exponent.op == "number" else math.nan
        if expression.op == "/":
            return first - others[0]
        return first + sum(others)
