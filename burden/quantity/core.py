"""The Quantity: an operation on others, worked out when its values are first asked for."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from burden.quantity.axes import Array, Axes, Grouping, Label, merged, shape, without
from burden.quantity.evaluate import LOOP, evaluate, operands_of


@dataclass(frozen=True, eq=False)
class Given:
    """Where an input came from: one assumption, or one column of an input table."""

    key: str
    source: str = ""
    set_in: str = ""
    options: tuple[str, ...] = ()  # for a switch, whose value is an index into these
    column: str = ""  # for a table
    records: NDArray[np.intp] | None = None  # for a table: the index of each cell's record


class Quantity:
    """A labelled array with the operation that made it.

    | `op`                | `args`                   | `detail`                            |
    | given               |                          | Given                               |
    | constant            |                          |                                     |
    | step                | the formula it names     |                                     |
    | sum                 | what is summed           | (dimensions, Grouping or None)      |
    | take                | what is taken from       | Grouping of one member a label      |
    | join                | the parts                | (dimension, each part's new label)  |
    | reshape             | what is reshaped         | (axes before, axes after)           |
    | choose              | switch, then each branch |                                     |
    | loop                | its function's arguments | (function, a dimension it uses up)  |
    | any other           | cell-by-cell operands    |                                     |
    """

    def __init__(
        self,
        op: str,
        args: Sequence[Quantity] = (),
        detail: Any = None,
        name: str = "",
        unit: str = "",
        axes: Axes | None = None,
    ) -> None:
        self.op = op
        self.args = tuple(args)
        self.detail = detail
        self.name = name
        self.unit = unit
        if op in ("take", "join", "sum", "reshape") and not unit:
            self.unit = self.args[0].unit
        self.axes: Axes = _result_axes(op, self.args, detail) if axes is None else axes

    @cached_property
    def values(self) -> Array:
        """Operands are worked out first, in a loop, since a user's formulas may nest deeply."""
        pending = _without_values(operands_of(self))
        while pending:
            if waiting := _without_values(operands_of(pending[-1])):
                pending += waiting
            else:
                _ = pending.pop().values
        return evaluate(self)

    @cached_property
    def positions(self) -> dict[str, dict[Label, int]]:
        """For each dimension, the index of each label."""
        positions = {}
        for dimension, labels in self.axes.items():
            positions[dimension] = {label: i for i, label in enumerate(labels)}
        return positions

    def at(self, **labels: Label) -> float:
        """One cell's value. Labels of dimensions that it does not vary along are ignored."""
        cell = [index[labels[dimension]] for dimension, index in self.positions.items()]
        return float(self.values.item(*cell))

    @property
    def option(self) -> str:
        """The one that a switch is set to."""
        return str(self.detail.options[int(self.at())])

    def named(self, name: str, unit: str = "") -> Quantity:
        """Mark this as a step: a line in `burden explain` and a column in the live workbook."""
        return Quantity("step", [self], name=name, unit=unit, axes=self.axes)

    def sum(self, *dimensions: str, by: Grouping | None = None) -> Quantity:
        """Sum over those of `dimensions` that it has, and within the groups of `by`."""
        over = tuple(dimension for dimension in dimensions if dimension in self.axes)
        return Quantity("sum", [self], (over, by)) if over or by else self

    def take(self, dimension: str, into: str, origin: Mapping[Any, Label]) -> Quantity:
        """Make the dimension `into`. Each of its labels takes the values of its `origin`."""
        if dimension not in self.axes:
            return self
        is_unchanged = list(origin) == list(origin.values()) == list(self.axes[dimension])
        if dimension == into and is_unchanged:
            return self
        members = {new: (old,) for new, old in origin.items()}
        return Quantity("take", [self], Grouping(dimension, into, members))

    def only(self, dimension: str, labels: Sequence[Label]) -> Quantity:
        """Keep some labels of a dimension."""
        return self.take(dimension, dimension, {label: label for label in labels})

    def select(self, dimension: str, label: Label) -> Quantity:
        """Keep one label and drop the dimension."""
        if dimension not in self.axes:
            return self
        return Quantity("take", [self], Grouping(dimension, "", {"": (label,)}))

    def lookup(self, dimension: str, axes: Axes, labels: NDArray[Any]) -> Quantity:
        """Replace a dimension by `axes`, each of whose cells takes the values of one label."""
        chosen = labels.ravel().tolist()
        if dimension not in self.axes or not axes:
            return self.select(dimension, chosen[0])
        if len(axes) == 1:
            ((into, new_labels),) = axes.items()
            return self.take(dimension, into, dict(zip(new_labels, chosen, strict=True)))
        cells = self.take(dimension, "cell", dict(enumerate(chosen)))
        return Quantity("reshape", [cells], ({"cell": cells.axes["cell"]}, axes))

    def flattened(self, axes: Axes) -> Quantity:
        """Run some dimensions together as `cell`, whose labels count from 0."""
        cells = tuple(range(math.prod(shape(axes))))
        return Quantity("reshape", [self], (axes, {"cell": cells}))

    def __add__(self, other: Operand) -> Quantity:
        return apply("add", self, other)

    def __sub__(self, other: Operand) -> Quantity:
        return apply("subtract", self, other)

    def __rsub__(self, other: Operand) -> Quantity:
        return apply("subtract", other, self)

    def __mul__(self, other: Operand) -> Quantity:
        return apply("multiply", self, other)

    def __truediv__(self, other: Operand) -> Quantity:
        return apply("divide", self, other)

    def __rtruediv__(self, other: Operand) -> Quantity:
        return apply("divide", other, self)

    def __pow__(self, other: Operand) -> Quantity:
        return apply("power", self, other)

    def __neg__(self) -> Quantity:
        return apply("negative", self)

    def __gt__(self, other: Operand) -> Quantity:
        return apply("greater", self, other)

    def __repr__(self) -> str:
        return f"<Quantity {self.name or self.op} by {', '.join(self.axes) or 'nothing'}>"


Operand = Quantity | float


def leaf(
    op: str, values: object, axes: Axes, detail: Given | None = None, name: str = "", unit: str = ""
) -> Quantity:
    """A quantity with no formula. `values` has its dimensions in the order of `axes`."""
    result = Quantity(op, detail=detail, name=name, unit=unit, axes=merged([axes]))
    order = [list(axes).index(dimension) for dimension in result.axes]
    array = np.array(values, dtype=np.float64).transpose(order)
    array.flags.writeable = False
    result.values = array
    return result


def apply(op: str, *operands: Operand) -> Quantity:
    return Quantity(op, [_as_quantity(operand) for operand in operands])


def _without_values(quantities: Sequence[Quantity]) -> list[Quantity]:
    return [quantity for quantity in quantities if "values" not in vars(quantity)]


def _as_quantity(operand: Operand) -> Quantity:
    return operand if isinstance(operand, Quantity) else leaf("constant", operand, {})


def _result_axes(op: str, args: Sequence[Quantity], detail: Any) -> Axes:
    if op == "sum":
        over, by = detail
        return _regrouped(without(args[0].axes, *over), by)
    if op == "take":
        return _regrouped(args[0].axes, detail)
    if op == "reshape":
        before, after = detail
        return merged([without(args[0].axes, *before), after])
    if op == "join":
        dimension, new_labels = detail
        labels: list[Label] = []
        for part, new_label in zip(args, new_labels, strict=True):
            labels += part.axes[dimension] if new_label is None else [new_label]
        others = [without(part.axes, dimension) for part in args]
        return merged([{dimension: tuple(labels)}, *others])
    if op == LOOP:
        return without(merged(arg.axes for arg in args), detail[1])
    return merged(arg.axes for arg in args)


def _regrouped(axes: Axes, by: Grouping | None) -> Axes:
    if by is None:
        return axes
    kept = without(axes, by.dimension)
    if not by.into:
        return kept
    return merged([kept, {by.into: tuple(by.members)}])


def given(values: object, axes: Axes, origin: Given, name: str, unit: str = "") -> Quantity:
    """An input that users can change. NaN stands for a value that is left to be derived."""
    return leaf("given", values, axes, origin, name, unit)


def constant(values: object, axes: Axes | None = None, name: str = "", unit: str = "") -> Quantity:
    """A number that follows from the study's layout, such as the width of each age band."""
    return leaf("constant", values, axes or {}, None, name, unit)


def exp(power: Quantity) -> Quantity:
    return apply("exp", power)


def log(value: Quantity) -> Quantity:
    return apply("log", value)


def maximum(first: Operand, second: Operand) -> Quantity:
    return apply("maximum", first, second)


def minimum(first: Operand, second: Operand) -> Quantity:
    return apply("minimum", first, second)


def where(condition: Quantity, if_true: Operand, if_false: Operand) -> Quantity:
    return apply("where", condition, if_true, if_false)


def otherwise(assumed: Quantity, derived: Quantity) -> Quantity:
    """The assumption where it is set, and the derived value where it is not."""
    return apply("otherwise", assumed, derived)


def choose(switch: Quantity, **branches: Quantity) -> Quantity:
    """The branch that a switch names."""
    return apply("choose", switch, *(branches[option] for option in switch.detail.options))


def join(dimension: str, *parts: Quantity | tuple[Label, Quantity]) -> Quantity:
    """Set quantities end to end. A part that lacks the dimension comes with its label."""
    labelled = [(None, part) if isinstance(part, Quantity) else part for part in parts]
    new_labels, quantities = zip(*labelled, strict=True)
    return Quantity("join", quantities, (dimension, new_labels))


def stack(dimension: str, parts: Mapping[Any, Quantity]) -> Quantity:
    return join(dimension, *parts.items())
