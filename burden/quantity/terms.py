"""The formula of one cell, for showing to a reader or writing into a spreadsheet."""

import itertools
from collections.abc import Mapping
from typing import NamedTuple

from burden.quantity.axes import Label
from burden.quantity.core import Quantity


class Cell(NamedTuple):
    """One value of a step, an input or a constant. `labels` follow the order of the quantity's axes."""

    quantity: Quantity
    labels: tuple[Label, ...]

    @property
    def at(self) -> dict[str, Label]:
        return dict(zip(self.quantity.axes, self.labels, strict=True))

    @property
    def value(self) -> float:
        return self.quantity.at(**self.at)


class Term(NamedTuple):
    """An operation on cells and other terms. `sum` has any number of operands, or none."""

    op: str
    operands: "tuple[Term | Cell, ...]"


def formula(step: Cell) -> Term | Cell:
    """A step's formula in terms of earlier steps and inputs."""
    return expand(step.quantity.args[0], step.at)


def expand(quantity: Quantity, at: Mapping[str, Label]) -> Term | Cell:
    """A quantity at some labels, down to the nearest steps and inputs. Taking and joining leave no trace."""
    if quantity.op in ("step", "given", "constant"):
        return Cell(quantity, tuple(at[dimension] for dimension in quantity.axes))
    if quantity.op == "take":
        by = quantity.detail
        return expand(quantity.args[0], {**at, by.dimension: by.members[at[by.into] if by.into else ""][0]})
    if quantity.op == "join":
        dimension, new_labels = quantity.detail
        for part, new in zip(quantity.args, new_labels, strict=True):
            if at[dimension] == new or (new is None and at[dimension] in part.positions[dimension]):
                return expand(part, at)
        raise KeyError(at[dimension])
    if quantity.op == "sum":
        (arg,), (over, by) = quantity.args, quantity.detail
        ranges = {dimension: arg.axes[dimension] for dimension in over}
        if by:
            ranges[by.dimension] = by.members[at[by.into]]
        cells = (dict(zip(ranges, labels, strict=True)) for labels in itertools.product(*ranges.values()))
        return Term("sum", tuple(expand(arg, {**at, **cell}) for cell in cells))
    return Term(quantity.op, tuple(expand(arg, at) for arg in quantity.args))
