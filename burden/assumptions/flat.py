"""A study's assumptions as one plain value for each dotted key."""

import math
from collections.abc import Mapping
from typing import Any

from burden.assumptions.document import Document
from burden.assumptions.fields import DERIVED, Number, TableFile
from burden.assumptions.forms import RANGE_KEYS
from burden.quantity import Quantity

NOTES = (*RANGE_KEYS, "source")


def as_text(value: object) -> str:
    """A plain setting on one line."""
    if isinstance(value, dict):
        return "; ".join(f"{key} = {as_text(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(as_text, value))
    return str(value)


def value_of(number: Quantity) -> float | str:
    """A single number or switch as the user would write it."""
    value = number.at()
    if number.detail.options:
        return number.option
    return DERIVED if math.isnan(value) else value


def flat_assumptions(
    document: Document[Any], numbers: Mapping[str, Quantity]
) -> dict[str, float | str]:
    """Each key's value, with the defaults that the study used.

    A number's notes have keys such as `discount_rate:low`.
    """
    flat: dict[str, float | str] = {}
    for path, setting in document.settings.items():
        key = ".".join(path)
        value = setting.value
        if isinstance(value, Number):
            flat[key] = value.stated
            notes = value.model_dump(exclude_defaults=True)
            flat |= {f"{key}:{note}": notes[note] for note in NOTES if note in notes}
        elif isinstance(value, TableFile):
            if value.source:
                flat[f"{key}:source"] = value.source
        else:
            flat[key] = as_text(value)
        if isinstance(value, Number | TableFile) and value.prices:
            flat[f"{key}:prices"] = value.prices.described
    defaults = {key: value_of(number) for key, number in numbers.items() if key not in flat}
    return flat | defaults | made_labels(document)


def made_labels(document: Document[Any]) -> dict[str, str]:
    """The label of a study's money, if it was made from the study's prices."""
    is_made = ("prices", "year") in document.settings and ("currency",) not in document.settings
    return {"currency": document.assumptions.currency} if is_made else {}
