"""A formula's tree as part of the study's graph.

A name is a *count*, such as `people` or a cost, or else a *rate*. Each term must have exactly one
count as a factor. Otherwise `people * 5 + 100` would add 100 once for each age band.
"""

import operator
import re
from collections.abc import Callable

import numpy as np

from burden.cost.counts import Count, Detail
from burden.cost.limits import cells_where
from burden.cost.lines.functions import FUNCTIONS, Calls
from burden.cost.lines.syntax import Expression, FormulaError
from burden.problems import some_of, suggestion
from burden.quantity import Quantity, constant

Term = Count | Quantity
OPERATORS: dict[str, Callable[..., Quantity]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "negative": operator.neg,
}
ONE_COUNT = (
    "Each term needs exactly one count, such as people, deaths, dalys or a cost, as a factor."
)
# Of a formula together with the lines that it uses.
MAX_TERMS = 500
MAX_DEPTH = 150


class FormulaGraph:
    """Builds one formula. `rates` keeps each rate in it with its text, innermost first."""

    def __init__(self, label: str, calls: Calls, meaning_of: Callable[[Expression], Term]) -> None:
        self.label = label
        self.calls = calls
        self.meaning_of = meaning_of
        self.rates: list[tuple[str, Quantity]] = []

    def count(self, formula: Expression) -> Count:
        built = self._built(formula)
        if not isinstance(built, Count):
            raise _no_count(formula)
        if built.terms > MAX_TERMS or built.depth > MAX_DEPTH:
            raise FormulaError(
                f"with the lines that it uses, this formula has more than {MAX_TERMS} terms or is "
                f"more than {MAX_DEPTH} operations deep. Write it in terms of fewer lines."
            )
        return built

    def rate(self, formula: Expression) -> Quantity:
        built = self._built(formula)
        if isinstance(built, Count):
            raise FormulaError(
                "a value is the same for one person as for many, so it cannot use a count such as "
                "people. Put this under 'counts' or 'costs'."
            )
        return built

    def mistake(self, whole: Term) -> str:
        """The innermost part that is not a finite number, if there is one."""
        amount = whole.by(Detail()) if isinstance(whole, Count) else whole
        for text, quantity in [*self.rates, ("the whole line", amount)]:
            is_wrong = ~np.isfinite(quantity.values)
            if is_wrong.any():
                cells = some_of(cells_where(quantity, is_wrong), 3)
                return (
                    f"'{text}' is not a finite number{cells and ' in '}{cells}. Check for a "
                    "division by 0, a power or logarithm of a negative number, or a number that "
                    "is too large."
                )
        return ""

    def _built(self, expression: Expression) -> Term:
        if expression.op == "name":
            built = self.meaning_of(expression)
        elif expression.op == "number":
            built = constant(expression.number)
        elif expression.op == "call":
            built = self._call(expression)
        else:
            built = self._operation(expression)
        if isinstance(built, Quantity):
            self.rates.append((expression.text, built))
        return built

    def _operation(self, expression: Expression) -> Term:
        op = expression.op
        operands = [self._built(arg) for arg in expression.args]
        match op, operands:
            case "negative", [Count() as count]:
                return count * constant(-1)
            case "+", [Count() as first, Count() as second]:
                return first + second
            case "-", [Count() as first, Count() as second]:
                return first - second
            case "*", [Count() as count, Quantity() as rate]:
                return self.times(count, _step(rate, expression.args[1]))
            case "*", [Quantity() as rate, Count() as count]:
                return self.times(count, _step(rate, expression.args[0]))
            case "/", [Count() as count, Quantity() as rate]:
                reciprocal = 1 / _step(rate, expression.args[1])
                self.rates.append((expression.text, reciprocal))
                return self.times(count, reciprocal)
        if not any(isinstance(operand, Count) for operand in operands):
            return OPERATORS[op](*operands)
        raise _misused_count(expression, operands)

    def times(self, count: Count, rate: Quantity) -> Count:
        return count.times(rate, f"Population weighted for {self.label}")

    def _call(self, call: Expression) -> Quantity:
        if call.name not in FUNCTIONS:
            advice = suggestion(call.name, FUNCTIONS)
            raise FormulaError(f"there is no function '{call.name}', in '{call.text}'. {advice}")
        apply, arguments, example = FUNCTIONS[call.name]
        if len(call.args) not in arguments:
            message = f"'{call.text}' has the wrong number of arguments."
            raise FormulaError(f"{message} Write it as in {example}.")
        may_be_split = len(call.args) > arguments.start
        if may_be_split and (number := re.search(r"[0-9]+,[0-9]+", call.text)):
            raise FormulaError(
                f"'{number[0]}' in '{call.text}' may be one number or two. Write a number with a "
                "decimal point and no thousands mark, and put a space after a comma."
            )
        rates = []
        for arg in call.args:
            rate = self._built(arg)
            if isinstance(rate, Count):
                raise FormulaError(
                    f"'{arg.text}' is a count, and cannot go inside {call.name}(). Apply the "
                    f"function to the amount for each case, as in people * {example}."
                )
            rates.append(_step(rate, arg))
        return apply(self.calls, call.text, *rates).named(call.text)


def _step(rate: Quantity, expression: Expression) -> Quantity:
    """Arithmetic gets a line in `explain` and a column in the live workbook, under its own text."""
    return rate.named(expression.text) if expression.op in OPERATORS else rate


def _no_count(term: Expression) -> FormulaError:
    remedy = (
        f"For an amount for each case, write people * ({term.text}). For a lump sum, use 'total'."
    )
    return FormulaError(f"the term '{term.text}' has no count. {ONE_COUNT} {remedy}")


def _misused_count(expression: Expression, operands: list[Term]) -> FormulaError:
    if expression.op in ("+", "-"):
        index = [isinstance(operand, Count) for operand in operands].index(False)
        return _no_count(expression.args[index])
    faults = {
        "*": "multiplies two counts",
        "/": "divides by a count",
        "^": "has a count in a power",
    }
    remedy = "Keep one, and give the rest as a rate under 'values'."
    return FormulaError(f"'{expression.text}' {faults[expression.op]}. {ONE_COUNT} {remedy}")
