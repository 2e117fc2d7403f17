"""Going through the quantities behind a result: to redo it, or to find which cells count."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from burden.quantity.axes import Array, Grouping, aligned, shape, without
from burden.quantity.core import Quantity
from burden.quantity.evaluate import LOOP

Name = TypeVar("Name")


def walk(roots: Iterable[Quantity]) -> list[Quantity]:
    """Every quantity that the roots are made of, once each, operands before their results."""
    seen: dict[Quantity, None] = {}
    pending = [(root, False) for root in reversed(list(roots))]
    while pending:
        quantity, operands_are_seen = pending.pop()
        if operands_are_seen:
            seen[quantity] = None
        elif quantity not in seen:
            pending.append((quantity, True))
            pending += [(arg, False) for arg in reversed(quantity.args)]
    return list(seen)


def substitute(
    roots: Mapping[Name, Quantity], replacements: Mapping[Quantity, Quantity]
) -> dict[Name, Quantity]:
    """The same formulas over other inputs, which may add the `draw` dimension.

    Whatever does not depend on a replaced input is shared, with any values that it has already.
    """
    redone = dict(replacements)
    for old in walk(roots.values()):
        if old not in redone and any(arg in redone for arg in old.args):
            args = [redone.get(arg, arg) for arg in old.args]
            redone[old] = Quantity(old.op, args, old.detail, old.name, old.unit)
    return {name: redone.get(root, root) for name, root in roots.items()}


def without_twins(roots: Sequence[Quantity], leaves: Iterable[Quantity]) -> list[Quantity]:
    """The same formulas, in which a step that depends on the leaves is made only once."""
    varying = set(leaves)
    kept = {leaf: leaf for leaf in varying}
    first_made: dict[object, Quantity] = {}
    for old in walk(roots):
        args = tuple(kept[arg] for arg in old.args)
        step = old  # with any values that it has already
        if not varying.isdisjoint(args):
            step = Quantity(old.op, args, old.detail, old.name, old.unit)
            varying.add(step)
        if old not in kept:
            kept[old] = first_made.setdefault(_signature(old, args), step)
    return [kept[root] for root in roots]


def _signature(step: Quantity, args: tuple[Quantity, ...]) -> object:
    """What twins have in common. Small constants, such as 2, are made anew wherever needed."""
    if step.op == "constant" and len(step.axes) <= 1:
        return repr(step.axes), step.values.tobytes()
    if step.op == LOOP or not args:
        return step
    return step.op, args, repr(step.detail)


# It has a quantity's dimensions, with length 1 along those where it is the same throughout.
Mask = NDArray[np.bool_]
EVERY_CELL: Mask = np.array(True)


def reached(wanted: Mapping[Quantity, Mask]) -> dict[Quantity, Mask]:
    """The quantities that some cells of others depend on, each with the cells that count.

    A cell does not count where it is multiplied by 0, or is on the branch that is not taken.
    """
    masks = {root: np.array(mask, ndmin=len(root.axes)) for root, mask in wanted.items()}
    for quantity in reversed(walk(wanted)):
        if quantity not in masks:
            continue
        mask = masks[quantity] = _compact(masks[quantity])
        for position, operand in enumerate(quantity.args):
            cells = _operand_cells(quantity, position, mask)
            if cells.any():
                masks[operand] = masks[operand] | cells if operand in masks else cells
    return masks


def _operand_cells(quantity: Quantity, position: int, mask: Mask) -> Mask:
    operand = quantity.args[position]
    dimensions = list(quantity.axes)
    if quantity.op == "reshape":
        return _before_reshaping(quantity, mask)
    if quantity.op == "take":
        return _before_grouping(quantity, quantity.detail, mask)
    if quantity.op == "sum" and quantity.detail[1]:
        return _before_grouping(quantity, quantity.detail[1], mask)
    if quantity.op == "join":
        mask = _part_of_join(quantity, position, mask)
    else:
        mask = mask & _compact(np.asarray(_matters(quantity, position)))
    return _fitted(mask, dimensions, operand)


def _matters(quantity: Quantity, position: int) -> Mask:
    """The cells of an operation in which another value of one operand would change it."""

    def operand(index: int) -> Array:
        arg = quantity.args[index]
        return aligned(arg.values, arg.axes, quantity.axes)

    matters: Mask = EVERY_CELL
    match quantity.op, position:
        case ("multiply", _) | ("divide", 1) | ("power", 0):
            matters = operand(1 - position) != 0
        case "power", 1:
            matters = operand(0) != 1
        case "maximum", _:
            matters = ~(operand(position) < operand(1 - position))
        case "minimum", _:
            matters = ~(operand(position) > operand(1 - position))
        case "otherwise", _:
            matters = np.isnan(operand(0)) == (position == 1)
        case "where", 1 | 2:
            matters = (operand(0) != 0) == (position == 1)
        case "choose", _ if position > 0:
            matters = operand(0) == position - 1
    return matters


def _part_of_join(quantity: Quantity, position: int, mask: Mask) -> Mask:
    dimension, new_labels = quantity.detail
    axis = list(quantity.axes).index(dimension)
    if mask.shape[axis] == 1:
        return mask
    new_label = new_labels[position]
    labels = quantity.args[position].axes[dimension] if new_label is None else [new_label]
    positions = quantity.positions[dimension]
    return mask.take([positions[label] for label in labels], axis)


def _before_grouping(quantity: Quantity, by: Grouping, mask: Mask) -> Mask:
    """A label counts wherever a group that holds it does."""
    (operand,) = quantity.args
    if by.dimension not in operand.axes:
        return _fitted(mask, list(quantity.axes), operand)
    others = list(without(quantity.axes, by.into))
    by_group = aligned(mask, quantity.axes, [by.into, *others])
    by_group = np.broadcast_to(by_group, (len(by.members), *by_group.shape[1:]))
    positions = operand.positions[by.dimension]
    by_label = np.zeros((len(positions), *by_group.shape[1:]), dtype=bool)
    for group, members in enumerate(by.members.values()):
        for member in members:
            by_label[positions[member]] |= by_group[group]
    return _fitted(by_label, [by.dimension, *others], operand)


def _before_reshaping(quantity: Quantity, mask: Mask) -> Mask:
    before, after = quantity.detail
    others = without(quantity.axes, *after)
    whole = np.broadcast_to(mask, shape(quantity.axes))
    ordered = aligned(whole, quantity.axes, [*after, *others])
    restored = ordered.reshape(shape(before) + shape(others))
    return _fitted(restored, [*before, *others], quantity.args[0])


def _fitted(mask: Mask, dimensions: Sequence[str], operand: Quantity) -> Mask:
    """The mask along an operand's dimensions. A cell counts if any that it is spread over does."""
    absent = tuple(axis for axis, name in enumerate(dimensions) if name not in operand.axes)
    kept = [name for name in dimensions if name in operand.axes]
    return aligned(np.asarray(mask.any(axis=absent)), kept, operand.axes)


def _compact(mask: Mask) -> Mask:
    for axis, length in enumerate(mask.shape):
        if length > 1:
            first = mask.take([0], axis)
            if (mask == first).all():
                mask = first
    return mask


def same_values(first: Quantity, second: Quantity) -> bool:
    if first is second:
        return True
    return first.axes == second.axes and np.array_equal(first.values, second.values, equal_nan=True)
