"""A quantity as an array of formulas. Whole arrays go through each operation, as numbers do.

Sums become ranges: SUM over a run of adjacent cells, and SUMPRODUCT over two such runs.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import chain
from typing import Any, cast

import numpy as np

from burden.book.contents import Ref
from burden.live.formula_parts import (
    MAX_ARGUMENTS,
    OPERATIONS,
    PRODUCT,
    SUM,
    FormulaPart,
    choose,
    literal,
    multiply,
    power,
)
from burden.live.templates import CELL_MASK, FormulaArray, Templates
from burden.quantity import Axes, Quantity
from burden.quantity.axes import aligned, shape, without

Factors = Sequence[FormulaPart]  # one term of a sum
CellOffset = tuple[int, int]  # rows and columns, from one term's cell to the next one's
DOWN = (1, 0)
ACROSS = (0, 1)


def total(terms: Sequence[Factors]) -> FormulaPart:
    if all(factor.address for factor in chain.from_iterable(terms)):
        in_sheet_order = sorted(terms, key=lambda term: term[0].address or ())
        runs = list(_adjacent_runs(in_sheet_order))
    else:
        runs = [[term] for term in terms]

    is_plain_sum = len(terms[0]) == 1
    has_a_range = len(runs) < len(terms)
    if is_plain_sum and has_a_range and len(runs) <= MAX_ARGUMENTS:
        ranges = [_cell_range(run[0][0], run[-1][0]) for run in runs]
        return FormulaPart(f"SUM({','.join(ranges)})")

    subtotals = [_subtotal(run) for run in runs]
    if len(subtotals) == 1:
        return subtotals[0]
    return FormulaPart("+".join([part.within(PRODUCT) for part in subtotals]), SUM)


def _adjacent_runs(terms: Sequence[Factors]) -> Iterator[list[Factors]]:
    """Runs of terms whose factors all move one cell at a time, in one direction.

    SUMPRODUCT needs ranges of one shape.
    """
    run = [terms[0]]
    direction = None
    for term in terms[1:]:
        offsets = set(map(_offset, run[-1], term))
        offset = offsets.pop() if len(offsets) == 1 else None
        allowed = (direction,) if direction else (DOWN, ACROSS)
        if offset in allowed:
            run.append(term)
            direction = offset
        else:
            yield run
            run = [term]
            direction = None
    yield run


def _offset(first: FormulaPart, second: FormulaPart) -> CellOffset | None:
    if not first.address or not second.address:
        return None
    sheet, row, column = first.address
    next_sheet, next_row, next_column = second.address
    if sheet != next_sheet:
        return None
    return next_row - row, next_column - column


def _cell_range(first: FormulaPart, last: FormulaPart) -> str:
    if first is last or not first.address or not last.address:
        return first.text
    sheet, _, _ = last.address
    return f"{first.text}:{last.text.removeprefix(sheet)}"


def _subtotal(run: Sequence[Factors]) -> FormulaPart:
    if len(run) == 1:
        return reduce(multiply, run[0])
    function = "SUM" if len(run[0]) == 1 else "SUMPRODUCT"
    ranges = map(_cell_range, run[0], run[-1])
    return FormulaPart(f"{function}({','.join(ranges)})")


class Formulas:
    """A quantity that has cells is referred to. Any other is written out in terms of those."""

    def __init__(self) -> None:
        self.templates = Templates()
        self._known: dict[Quantity, FormulaArray] = {}

    def put(self, quantity: Quantity, references: FormulaArray) -> None:
        self._known[quantity] = references

    def put_name(self, quantity: Quantity, name: str) -> None:
        """Refer to a single number by its defined name."""
        self.put(quantity, np.array(self.templates.add(FormulaPart(name)), dtype=np.int64))

    def of(self, quantity: Quantity) -> FormulaArray:
        if quantity not in self._known:
            self._known[quantity] = self.definition(quantity)
        return self._known[quantity]

    def at(self, ref: Ref) -> FormulaPart:
        quantity = ref.quantity
        position = [index[ref.at[dimension]] for dimension, index in quantity.positions.items()]
        return self.templates.part(self.of(quantity).item(*position))

    def definition(self, quantity: Quantity) -> FormulaArray:
        """What the quantity's own cells hold."""
        if quantity.op == "given":
            raise LookupError(f"the input '{quantity.name}' has no cell")
        if quantity.op == "constant":
            return self._literals(quantity)
        if quantity.op == "step":
            return self.of(quantity.args[0])
        if quantity.op in ("take", "join", "reshape"):
            return rearranged(quantity, [self.of(arg) for arg in quantity.args])
        if quantity.op == "sum":
            return self._sum(quantity)
        operands = [aligned(self.of(arg), arg.axes, quantity.axes) for arg in quantity.args]
        if quantity.op == "choose":
            options = quantity.args[0].detail.options
            return self._elementwise(partial(choose, options), operands)
        if quantity.op == "power" and _is_one_plus_a_rate(quantity.args[0]):
            return self._elementwise(power, operands)
        return self._elementwise(OPERATIONS[quantity.op], operands)

    def _literals(self, constant: Quantity) -> FormulaArray:
        numbers, which = np.unique(constant.values, return_inverse=True)
        literals = [self.templates.add(literal(number)) for number in numbers.tolist()]
        return np.array(literals, dtype=np.int64)[which.ravel()].reshape(constant.values.shape)

    def _elementwise(
        self, function: Callable[..., FormulaPart], operands: Sequence[FormulaArray]
    ) -> FormulaArray:
        by_cell = np.stack(np.broadcast_arrays(*operands), axis=-1)
        combined = self.templates.combine(function, by_cell.reshape(-1, len(operands)))
        return combined.reshape(by_cell.shape[:-1])

    def _sum(self, quantity: Quantity) -> FormulaArray:
        (summand,) = quantity.args
        over, grouping = quantity.detail
        summed = list(over)
        if grouping:
            summed.append(grouping.dimension)
        kept = without(summand.axes, *summed)
        summed_axes = {dimension: summand.axes[dimension] for dimension in summed}
        terms = self._terms(summand, {**kept, **summed_axes})
        if grouping is None:
            return self._totals(terms, kept)

        positions = summand.positions[grouping.dimension]
        group_totals = []
        for members in grouping.members.values():
            indices = np.array([positions[member] for member in members], dtype=np.intp)
            group_totals.append(self._totals(terms.take(indices, axis=-2), kept))
        return aligned(np.stack(group_totals), [grouping.into, *kept], quantity.axes)

    def _terms(self, summand: Quantity, axes: Axes) -> FormulaArray:
        """An array over `axes`, with one more dimension for each term's factors."""
        factors = summand.args if summand.op == "multiply" else [summand]
        arrays = []
        for factor in factors:
            parts = aligned(self.of(factor), factor.axes, axes)
            arrays.append(np.broadcast_to(parts, shape(axes)))
        return np.stack(arrays, axis=-1)

    def _totals(self, terms: FormulaArray, kept: Axes) -> FormulaArray:
        """`terms` has the kept dimensions, then those to sum over, and last each term's factors."""
        if not terms.size:
            return np.full(shape(kept), self.templates.add(literal(0)), dtype=np.int64)
        cell_count = math.prod(shape(kept))
        factor_count = terms.shape[-1]
        terms = terms.reshape(cell_count, -1, factor_count)

        def total_of(*factors: FormulaPart) -> FormulaPart:
            starts = range(0, len(factors), factor_count)
            return total([factors[start : start + factor_count] for start in starts])

        # Two sums have the same ranges only if their terms lie the same distances from their first.
        kinds = terms - (terms[:, :1] & CELL_MASK)
        totals = self.templates.combine(
            total_of, terms.reshape(cell_count, -1), kinds.reshape(cell_count, -1)
        )
        return totals.reshape(shape(kept))


def _is_one_plus_a_rate(base: Quantity) -> bool:
    """As in discounting and growth, whose powers need no guard against 0^0."""
    if base.op != "add":
        return False
    has_one = any(term.op == "constant" and (term.values == 1).all() for term in base.args)
    return has_one and bool((base.values > 0).all())


def rearranged(quantity: Quantity, operands: Sequence[FormulaArray]) -> FormulaArray:
    """Taking and joining only move cells, so the code that moves numbers can move formulas too."""
    stand_ins = [Quantity("constant", axes=arg.axes) for arg in quantity.args]
    for stand_in, formulas in zip(stand_ins, operands, strict=True):
        stand_in.values = cast("Any", formulas)
    moved = Quantity(quantity.op, stand_ins, quantity.detail, axes=quantity.axes)
    return cast("FormulaArray", moved.values)
