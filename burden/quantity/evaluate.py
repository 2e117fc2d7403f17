"""The numbers behind each operation."""

import itertools
import math
import string
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from burden.quantity.axes import Array, Axes, Grouping, Label, aligned, shape, without

LOOP = "loop"  # a function over plain arrays, which only an investment case has
MANY_DRAWS = 16


class Factor(NamedTuple):
    values: Array
    dimensions: list[str]


def contract(factors: Sequence[Factor], over: Sequence[str]) -> Factor:
    """One factor, or the product of two, summed over some dimensions."""
    if len(factors) == 1:
        return _add_up(factors[0], over)
    left, right = factors
    shared = [dimension for dimension in left.dimensions if dimension in right.dimensions]
    in_one_only = [dimension for dimension in over if dimension not in shared]
    left = _add_up(left, in_one_only)
    right = _add_up(right, in_one_only)

    inner = [dimension for dimension in shared if dimension in over]
    batch = [dimension for dimension in shared if dimension not in over]
    rows = [dimension for dimension in left.dimensions if dimension not in shared]
    columns = [dimension for dimension in right.dimensions if dimension not in shared]
    kept = batch + rows + columns
    if "draw" in batch:  # a stack of tiny matrices, one for each draw, would be slower
        kept.remove("draw")
        return _einsum(left, right, [*kept, "draw"])
    sizes = _sizes(left) | _sizes(right)
    # Later steps loop along what is last in memory. That should be the draws, unless they are few.
    has_many_draws = sizes.get("draw", 0) >= MANY_DRAWS
    wrong_side = rows if has_many_draws else columns
    if "draw" in wrong_side:
        return contract([right, left], inner)

    product = _matrices(left, batch, rows, inner) @ _matrices(right, batch, inner, columns)
    return Factor(product.reshape([sizes[dimension] for dimension in kept]), kept)


def _sizes(factor: Factor) -> dict[str, int]:
    return dict(zip(factor.dimensions, factor.values.shape, strict=True))


def _matrices(factor: Factor, *blocks: list[str]) -> Array:
    """The factor with each block of dimensions run together as one."""
    sizes = _sizes(factor)
    lengths = [math.prod(map(sizes.__getitem__, block)) for block in blocks]
    return aligned(*factor, itertools.chain(*blocks)).reshape(lengths)


def _einsum(left: Factor, right: Factor, kept: list[str]) -> Factor:
    letters = dict(zip(_sizes(left) | _sizes(right), string.ascii_letters, strict=False))

    def spelt(dimensions: list[str]) -> str:
        return "".join(letters[dimension] for dimension in dimensions)

    subscripts = f"{spelt(left.dimensions)},{spelt(right.dimensions)}->{spelt(kept)}"
    return Factor(np.einsum(subscripts, left.values, right.values), kept)


def _add_up(factor: Factor, over: Sequence[str]) -> Factor:
    summed = tuple(i for i, dimension in enumerate(factor.dimensions) if dimension in over)
    if not summed:
        return factor
    kept = [dimension for dimension in factor.dimensions if dimension not in over]
    return Factor(np.asarray(factor.values.sum(axis=summed)), kept)


class Operation(Protocol):
    """What evaluation needs of a Quantity."""

    op: str
    detail: Any
    axes: Axes

    @property
    def args(self) -> Sequence[Self]: ...

    @property
    def values(self) -> Array: ...

    @property
    def positions(self) -> Mapping[str, Mapping[Label, int]]: ...


MANY_TIMES = 4  # that a label is in a group, on average
AnyOperation = TypeVar("AnyOperation", bound=Operation)

CELL_BY_CELL: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "power": np.power,
    "negative": np.negative,
    "exp": np.exp,
    "log": np.log,
    "maximum": np.maximum,
    "minimum": np.minimum,
    "greater": np.greater,
    "where": np.where,
    "otherwise": lambda first, second: np.where(np.isnan(first), second, first),
}


def evaluate(quantity: Operation) -> Array:
    if quantity.op == "step":
        return quantity.args[0].values
    if quantity.op not in CELL_BY_CELL:
        return WHOLE_ARRAY[quantity.op](quantity)
    operands = [_spread(arg, quantity) for arg in quantity.args]
    with np.errstate(all="ignore"):  # the branch that `where` discards may divide by zero
        return np.asarray(CELL_BY_CELL[quantity.op](*operands))


def operands_of(quantity: AnyOperation) -> Sequence[AnyOperation]:
    """What `evaluate` reads. The sum of a product reads its two factors, and not the product."""
    if quantity.op == "sum" and quantity.args[0].op == "multiply":
        return quantity.args[0].args
    return quantity.args


def _spread(arg: Operation, result: Operation) -> Array:
    return aligned(arg.values, arg.axes, result.axes)


def _choose(quantity: Operation) -> Array:
    switch, *branches = quantity.args
    if switch.axes:
        indices = _spread(switch, quantity).astype(int)
        chosen = np.choose(indices, [_spread(branch, quantity) for branch in branches])
    else:
        chosen = _spread(branches[int(switch.values)], quantity)
    return np.broadcast_to(chosen, shape(quantity.axes))


def _take(quantity: Operation) -> Array:
    (arg,) = quantity.args
    by = quantity.detail
    indices = [arg.positions[by.dimension][origin] for (origin,) in by.members.values()]
    axis = list(arg.axes).index(by.dimension)
    if not by.into:
        return np.moveaxis(arg.values, axis, 0)[indices[0], ...]
    renamed = list(arg.axes)
    renamed[axis] = by.into
    return aligned(_taken(arg.values, indices, axis), renamed, quantity.axes)


def _taken(values: Array, indices: list[int], axis: int) -> Array:
    """What is already one block of memory is not copied."""
    is_outermost = values.strides[axis] == max(values.strides)
    if is_outermost and indices and indices == list(range(indices[0], indices[-1] + 1)):
        return values[(slice(None),) * axis + (slice(indices[0], indices[-1] + 1),)]
    return values.take(indices, axis)


def _join(quantity: Operation) -> Array:
    dimension, new_labels = quantity.detail
    parts = []
    for part, new_label in zip(quantity.args, new_labels, strict=True):
        labels = part.axes[dimension] if new_label is None else [new_label]
        part_shape = shape({**quantity.axes, dimension: labels})
        spread = _spread(part, quantity)
        parts.append(spread if spread.shape == part_shape else np.broadcast_to(spread, part_shape))
    return np.concatenate(parts, axis=list(quantity.axes).index(dimension))


def _reshape(quantity: Operation) -> Array:
    (arg,) = quantity.args
    before, after = quantity.detail
    others = without(arg.axes, *before)
    values = aligned(arg.values, arg.axes, [*before, *others])
    reshaped = values.reshape(shape(after) + shape(others))
    return aligned(reshaped, [*after, *others], quantity.axes)


def _sum(quantity: Operation) -> Array:
    over, by = quantity.detail
    operands = operands_of(quantity)
    if by is None:
        factors = [Factor(operand.values, list(operand.axes)) for operand in operands]
        return aligned(*contract(factors, over), quantity.axes)

    if _suits_a_matrix(quantity, operands):
        return _sum_by_matrix(quantity, operands[0])

    kept = without(quantity.axes, by.into)
    groups = [tuple(members) for members in by.members.values()]
    sums = {}
    for members in set(groups):  # groups are often alike: most places have no costing study
        factors = [_at_members(operand, by, members) for operand in operands]
        sums[members] = aligned(*contract(factors, (*over, by.dimension)), kept)
    return np.stack([sums[members] for members in groups], axis=list(quantity.axes).index(by.into))


def _suits_a_matrix(quantity: Operation, operands: Sequence[Operation]) -> bool:
    """Groups that overlap much, as "all older bands" do. A matrix's 0 would not hide a NaN."""
    over, by = quantity.detail
    first, *others = operands
    if others or over or by.into != by.dimension or by.dimension not in first.axes:
        return False
    members = sum(map(len, by.members.values()))
    overlap_much = members > MANY_TIMES * len(first.axes[by.dimension])
    return overlap_much and bool(np.isfinite(first.values).all())


def _sum_by_matrix(quantity: Operation, operand: Operation) -> Array:
    _, by = quantity.detail
    positions = operand.positions[by.dimension]
    is_member = np.zeros((len(positions), len(by.members)))
    for group, members in enumerate(by.members.values()):
        is_member[[positions[member] for member in members], group] = 1
    axis = list(operand.axes).index(by.dimension)
    return np.moveaxis(np.tensordot(operand.values, is_member, (axis, 0)), -1, axis)


def _at_members(operand: Operation, by: Grouping, members: Sequence[Label]) -> Factor:
    dimensions = list(operand.axes)
    if by.dimension not in dimensions:
        return Factor(operand.values, dimensions)
    positions = operand.positions[by.dimension]
    indices = np.array([positions[member] for member in members], dtype=np.intp)
    return Factor(operand.values.take(indices, dimensions.index(by.dimension)), dimensions)


WHOLE_ARRAY: dict[str, Callable[[Operation], Array]] = {
    "sum": _sum,
    "take": _take,
    "join": _join,
    "reshape": _reshape,
    "choose": _choose,
}
