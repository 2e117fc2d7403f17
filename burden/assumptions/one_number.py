"""One number: what it keeps of the range that it inherits, and how it may not suit its key."""

from typing import Any

from burden.assumptions.fields import Meaning, Number, is_figure, parse_number
from burden.assumptions.forms import ENDS, NO_VALUE, RANGE_KEYS
from burden.assumptions.nodes import Node

AMOUNTS = ("money", "hours", "years", "people")
FORMULA_IN_VALUES = (
    "a formula can only be the whole of one of 'values', as in values.name: {formula: a * 2}, or "
    "of a cost line. Give a number here."
)


def drop_replaced_spread(inherited: dict[str, Any], own: dict[str, Any]) -> None:
    """A standard error and a low and high each take the other's place."""
    if "standard_error" in own and own["standard_error"] is not None:
        inherited |= dict.fromkeys(ENDS)
    elif "low" in own or "high" in own:
        inherited["standard_error"] = None
    spread = [(inherited | own).get(name) for name in ("low", "high", "standard_error")]
    if spread == [None, None, None]:
        inherited["distribution"] = None


def drop_outgrown_range(earlier: Number, inherited: dict[str, Any], own: dict[str, Any]) -> str:
    """Remove an inherited range that the new value falls outside, and return a warning of it."""
    if own.keys() & {"low", "high", "standard_error"} or not is_figure(own.get("value")):
        return ""
    value = parse_number(own["value"])
    if earlier.is_within_spread(value):
        return ""
    inherited |= dict.fromkeys(RANGE_KEYS)
    if earlier.standard_error is not None:
        return (
            f"{value:g} is over two standard errors from the inherited {earlier.value:g}, so the "
            "standard error is dropped. Give 'standard_error' to vary it in a sensitivity analysis."
        )
    return (
        f"{value:g} is outside the inherited range ({earlier.low:g} to {earlier.high:g}), so the "
        "range is dropped. Give 'low' and 'high' to vary it in a sensitivity analysis."
    )


def _standard_error_mistake(number: Number, meaning: Meaning, node: Node) -> str:
    """A paper's "10%" may be of the value, and its "2" beside a percentage is in points."""
    written = node.at("standard_error")
    if not isinstance(written, str) or not number.standard_error or number.value is None:
        return ""
    is_percentage = meaning.unit == "share" or str(node.at("value")).endswith("%")
    is_amount = meaning.unit in AMOUNTS or abs(number.value) >= 1
    if written.endswith("%") and is_amount and not is_percentage:
        amount = abs(number.value) * number.standard_error
        return (
            "a standard error is in the units of its value. "
            f"If you mean {written} of {number.value:g}, write {amount:g}."
        )
    if is_percentage and not written.endswith("%") and number.standard_error >= 1:
        return f"a standard error is in the units of its value. Did you mean {written}%?"
    return ""


def number_mistakes(number: Number, meaning: Meaning, node: Node) -> list[str]:
    """The ways in which a well-formed number does not suit its key."""
    mistakes = []
    for value in (number.value, number.low, number.high):
        if value is None:
            continue
        if mistake := meaning.mistake(value):
            mistakes.append(mistake)
    written = (node.value, node.at("value"), node.at("low"), node.at("high"))
    has_percentage = any(isinstance(text, str) and text.endswith("%") for text in written)
    if has_percentage and meaning.unit in AMOUNTS:
        mistake = f"this is an amount of {meaning.unit}, not a percentage. Give the amount itself."
        mistakes.append(mistake)
    if mistake := _standard_error_mistake(number, meaning, node):
        mistakes.append(mistake)
    if number.currency and meaning.unit not in ("money", ""):
        mistakes.append("this is not an amount of money. Remove 'currency'.")
    if number.formula is not None:
        mistakes.append(FORMULA_IN_VALUES)
    if number.value is None and not meaning.derived:
        mistakes.append(NO_VALUE)
    return mistakes
