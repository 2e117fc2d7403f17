"""A study's numbers and formulas, as they read in a sentence."""

import itertools
import re
from collections.abc import Callable

import numpy as np

from burden.assumptions.standard_places import standard_places
from burden.book.words import in_sentence, listed
from burden.cost.lines.syntax import Expression
from burden.cost.report.context import ReportContext
from burden.dimensions import AgeBand
from burden.quantity import Label, Quantity

MOST_LISTED = 4  # values. Any more are given as a range
TAKES_THE = re.compile(r"^(United|Netherlands|Philippines|Bahamas|Gambia)|Republic$|Islands$")
SIGNS = {"+": "+", "-": "−", "*": "×", "/": "÷", "^": "to the power of"}
BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "negative": 2, "^": 3}
CALLS = {
    "share_aged": "the share aged from {0} to under {1}",
    "exp": "e to the power of {0}",
    "ln": "the natural logarithm of {0}",
    "annuity": "the present value of 1 a year for {0} years, discounted at {1}",
    "lifetime": "the present value of {0} a year for the rest of life, discounted at {1}",
    "min": "the least of {all}",
    "max": "the greatest of {all}",
}


def number_text(number: float, is_share: bool = False) -> str:
    """To four digits, or in full where it has more before the point."""
    if is_share:
        return number_text(number * 100) + "%"
    if abs(number) >= 1000:
        return f"{number:,.0f}"
    return np.format_float_positional(number, precision=4, fractional=False, trim="-")


def differs_by(quantity: Quantity) -> list[str]:
    """The dimensions along which its values are not all the same."""
    values = np.nan_to_num(quantity.values)
    return [
        dimension
        for axis, dimension in enumerate(quantity.axes)
        if not np.allclose(values, values.take([0], axis), rtol=1e-9, atol=0)
    ]


def value_text(context: ReportContext, quantity: Quantity, is_share: bool = False) -> str:
    """As in `30%`, `5 for mild and 9 for severe`, or `between 5 and 9, depending on age`.

    Values that are left to be derived are passed over.
    """
    known = quantity.values[np.isfinite(quantity.values)]
    lowest, highest = (number_text(float(end), is_share) for end in (known.min(), known.max()))
    dimensions = differs_by(quantity)
    if lowest == highest:
        return lowest
    if len(dimensions) == 1 and known.size == quantity.values.size:
        (dimension,) = dimensions
        first = {name: labels[0] for name, labels in quantity.axes.items()}
        runs = itertools.groupby(
            quantity.axes[dimension], lambda label: quantity.at(**{**first, dimension: label})
        )
        by_run = [(value, list(labels)) for value, labels in runs]
        is_short = dimension == "age" or len(quantity.axes[dimension]) <= MOST_LISTED
        if is_short and len(by_run) <= MOST_LISTED:
            return listed(
                f"{number_text(value, is_share)} {_for_whom(context, dimension, labels)}"
                for value, labels in by_run
            )
    return f"between {lowest} and {highest}, depending on {listed(dimensions)}"


def _for_whom(context: ReportContext, dimension: str, labels: list[Label]) -> str:
    if dimension == "age":
        bands = [band for band in context.structure.ages if band.label in labels]
        return f"at ages {AgeBand(bands[0].start, bands[-1].end).label}"
    names = [label_text(context, dimension, label) for label in labels]
    return f"{'in' if dimension in ('place', 'year') else 'for'} {' or '.join(names)}"


def label_text(context: ReportContext, dimension: str, label: Label) -> str:
    if dimension == "place":
        name = context.place_name(label)
        name = standard_places().names.get(name, name)  # if the study gives only its code
        return f"the {name}" if TAKES_THE.search(name) else name
    if dimension == "cause":
        return in_sentence(context.cause_name(label))
    if dimension == "severity":
        return in_sentence(context.severity_name(str(label)))
    return f"{label}s" if dimension == "sex" else str(label)


def formula_text(formula: Expression, name_of: Callable[[str], str]) -> str:
    """With words for its names and functions, and the brackets that its meaning needs."""

    def within(part: Expression, binding: int) -> str:
        text = formula_text(part, name_of)
        needs_brackets = part.op == "call" or BINDING.get(part.op, 9) < binding
        return f"({text})" if needs_brackets else text

    if formula.op == "number":
        return formula.text.strip("() ")
    if formula.op == "name":
        return name_of(formula.name)
    if formula.op == "negative":
        return "−" + within(formula.args[0], 4)
    if formula.op == "call":
        arguments = [within(argument, 4) for argument in formula.args]
        text = CALLS[formula.name].format(*arguments, all=listed(arguments))
        if formula.name == "lifetime" and arguments[2:]:
            text += f", with death rates multiplied by {arguments[2]}"
        return text
    binding = BINDING[formula.op]
    left, right = formula.args
    left_text = within(left, binding + (formula.op == "^"))
    return f"{left_text} {SIGNS[formula.op]} {within(right, binding + 1)}"
