"""Labelled arrays that remember their formula."""

from burden.quantity.axes import Axes, Grouping, Label
from burden.quantity.core import (
    Given,
    Quantity,
    choose,
    constant,
    exp,
    given,
    join,
    log,
    maximum,
    minimum,
    otherwise,
    stack,
    where,
)
from burden.quantity.graph import substitute, walk

__all__ = [
    "Axes",
    "Given",
    "Grouping",
    "Label",
    "Quantity",
    "choose",
    "constant",
    "exp",
    "given",
    "join",
    "log",
    "maximum",
    "minimum",
    "otherwise",
    "stack",
    "substitute",
    "walk",
    "where",
]
