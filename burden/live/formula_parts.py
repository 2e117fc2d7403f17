"""Parts of a spreadsheet formula, and how each operation joins them."""

import math
import re
from collections.abc import Callable, Iterator, Sequence

from burden.assumptions.fields import DERIVED

# Operator precedence, lowest first. A part that is lower than the operator beside it is bracketed.
COMPARISON, SUM, PRODUCT, SIGNED, POWER, ATOM = range(6)

# Excel's limits on one formula.
LONGEST_FORMULA = 8_192
MAX_ARGUMENTS = 255
MAX_NESTING = 64

QUOTED = re.compile(r""""[^"]*"|'[^']*'""")
PUNCTUATION = re.compile(r"[A-Z]?\(|[),]")

CellAddress = tuple[str, int, int]  # a sheet's prefix, such as 'Results'!, row and column from 0


class FormulaPart:
    """The text of an expression.

    `address` is set for a bare reference to a cell, and `fixed` for a literal value.
    """

    __slots__ = ("address", "fixed", "precedence", "text")

    def __init__(
        self,
        text: str,
        precedence: int = ATOM,
        address: CellAddress | None = None,
        fixed: float | str | None = None,
    ) -> None:
        self.text = text
        self.precedence = precedence
        self.address = address
        self.fixed = fixed

    def within(self, precedence: int) -> str:
        """The text, in brackets if it needs them where that precedence is required."""
        return self.text if self.precedence >= precedence else f"({self.text})"


LEFT_TO_DERIVE = FormulaPart(f'"{DERIVED}"', fixed=DERIVED)


def literal(number: float) -> FormulaPart:
    if math.isnan(number):
        return LEFT_TO_DERIVE
    precedence = SIGNED if number < 0 else ATOM
    return FormulaPart(f"{number + 0.0:.15G}", precedence, fixed=number)


def add(left: FormulaPart, right: FormulaPart) -> FormulaPart:
    if right.fixed == 0:
        return left
    return FormulaPart(f"{left.within(SUM)}+{right.within(PRODUCT)}", SUM)


def subtract(left: FormulaPart, right: FormulaPart) -> FormulaPart:
    return FormulaPart(f"{left.within(SUM)}-{right.within(PRODUCT)}", SUM)


def multiply(left: FormulaPart, right: FormulaPart) -> FormulaPart:
    if right.fixed == 1 or left is LEFT_TO_DERIVE:
        return left
    if left.fixed == 1:
        return right
    return FormulaPart(f"{left.within(PRODUCT)}*{right.within(POWER)}", PRODUCT)


def divide(left: FormulaPart, right: FormulaPart) -> FormulaPart:
    if right.fixed == 1:
        return left
    return FormulaPart(f"{left.within(PRODUCT)}/{right.within(POWER)}", PRODUCT)


def power(base: FormulaPart, exponent: FormulaPart) -> FormulaPart:
    return FormulaPart(f"{base.within(ATOM)}^{exponent.within(ATOM)}", POWER)


def power_of_any_base(base: FormulaPart, exponent: FormulaPart) -> FormulaPart:
    """Excel gives an error for 0^0, where Python gives 1."""
    if exponent.fixed == 0:
        return literal(1)
    raised = power(base, exponent)
    is_refused_anyway = len(exponent.text) > LONGEST_FORMULA  # a tower of powers would only double
    if base.fixed or exponent.fixed or is_refused_anyway:
        return raised
    return FormulaPart(f"IF({exponent.within(SUM)}=0,1,{raised.text})")


def negative(part: FormulaPart) -> FormulaPart:
    """A spreadsheet reads -a^b as (-a)^b, so anything but an atom is put in brackets."""
    if part.fixed == 0:
        return part
    return FormulaPart(f"-{part.within(ATOM)}", SIGNED)


def greater(left: FormulaPart, right: FormulaPart) -> FormulaPart:
    return FormulaPart(f"{left.within(SUM)}>{right.within(SUM)}", COMPARISON)


def otherwise(assumed: FormulaPart, derived: FormulaPart) -> FormulaPart:
    """Any other word in the cell gives an error, where a test for a number would hide the slip."""
    if assumed is LEFT_TO_DERIVE:
        return derived
    return FormulaPart(f"IF({assumed.text}={LEFT_TO_DERIVE.text},{derived.text},{assumed.text})")


def choose(options: Sequence[str], switch: FormulaPart, *branches: FormulaPart) -> FormulaPart:
    cases = list(zip(options, branches, strict=True))
    text = "NA()"
    for option, branch in reversed(cases):
        text = f'IF({switch.text}="{option}",{branch.text},{text})'
    return FormulaPart(text)


def _function(name: str) -> Callable[..., FormulaPart]:
    def call(*operands: FormulaPart) -> FormulaPart:
        arguments = ",".join([operand.text for operand in operands])
        return FormulaPart(f"{name}({arguments})")

    return call


def _extreme(name: str) -> Callable[..., FormulaPart]:
    """MIN(MIN(a,b),c) is written MIN(a,b,c), since Excel limits how deep functions nest."""

    def call(left: FormulaPart, right: FormulaPart) -> FormulaPart:
        is_same_function = left.precedence == ATOM and left.text.startswith(f"{name}(")
        if is_same_function and _count_arguments(left.text) < MAX_ARGUMENTS:
            return FormulaPart(f"{left.text[:-1]},{right.text})")
        return _function(name)(left, right)

    return call


def _count_arguments(call: str) -> int:
    return 1 + sum(mark == "," and depth == 1 for mark, depth in _punctuation(call))


def nesting(formula: str) -> int:
    """How deep its functions are within each other."""
    return max((depth for _, depth in _punctuation(formula)), default=0)


def _punctuation(formula: str) -> Iterator[tuple[str, int]]:
    """Each bracket and comma outside quotes, with the number of functions that are open there."""
    depths = [0]
    for mark in PUNCTUATION.findall(QUOTED.sub("", formula)):
        if mark.endswith("("):
            depths.append(depths[-1] + (mark != "("))
        elif mark == ")" and len(depths) > 1:
            depths.pop()
        yield mark, depths[-1]


OPERATIONS: dict[str, Callable[..., FormulaPart]] = {
    "add": add,
    "subtract": subtract,
    "multiply": multiply,
    "divide": divide,
    "power": power_of_any_base,
    "negative": negative,
    "exp": _function("EXP"),
    "log": _function("LN"),
    "maximum": _extreme("MAX"),
    "minimum": _extreme("MIN"),
    "greater": greater,
    "where": _function("IF"),
    "otherwise": otherwise,
}
