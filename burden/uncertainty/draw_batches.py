"""Draws of the assumptions put through the model's own equations, a batch at a time."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from burden.cost.results import Results
from burden.problems import refuse
from burden.quantity import Quantity, substitute, walk
from burden.quantity.axes import Array, aligned, shape
from burden.quantity.evaluate import evaluate, operands_of
from burden.tables.files import shown
from burden.uncertainty.factoring import EveryValue, factored, factors_of
from burden.uncertainty.polynomial import TERM
from burden.uncertainty.table_interval import TableInterval

# How many numbers a batch's largest array holds. Larger batches spend less time in Python, and
# smaller ones stay in the cache.
TARGET_ARRAY_SIZE = 500_000
MAX_ARRAY_SIZE = 4_000_000
# The results, and the terms of polynomials, may all be held at once.
MAX_NUMBERS_HELD = 15_000_000
# NumPy's inner loops run along the draws, and are slow when they are short.
MIN_BATCH_SIZE = 96
MAX_BATCH_SIZE = 10_000


class EvaluationPlan:
    """The steps from `leaves` to `roots`, in order.

    Each step's values are freed as soon as nothing needs them, which keeps a batch in the
    processor's cache. The steps are copies, so the study's own values are never touched.
    """

    def __init__(self, roots: Sequence[Quantity], leaves: Sequence[Quantity], draws: int) -> None:
        self.leaves = [
            Quantity("given", (), leaf.detail, axes={"draw": range(draws)}) for leaf in leaves
        ]
        replacements = dict(zip(leaves, self.leaves, strict=True))
        copies = substitute(dict(enumerate(roots)), replacements)
        self.roots = list(copies.values())

        # Working backwards, the first step found to use an operand is the last to need it.
        needed = set(self.roots)
        last_user: dict[Quantity, Quantity] = {}
        self.steps: list[Quantity] = []
        for step in reversed(walk(self.roots)):
            if step in needed and step.args and "draw" in step.axes:
                self.steps.append(step)
                for operand in operands_of(step):
                    if operand not in needed:
                        last_user[operand] = step
                        needed.add(operand)
        self.steps.reverse()

        self.freed_after: dict[Quantity, list[Quantity]] = {step: [] for step in self.steps}
        for step in self.steps:
            if step in last_user:
                self.freed_after[last_user[step]].append(step)

    @property
    def batch_size(self) -> int:
        """How many draws to take at a time. Ask this of a plan for one draw."""
        largest = 1
        held = len(self.leaves) + 1
        for step in self.steps:
            size = math.prod(shape(step.axes))
            is_array = size > 1 and TERM not in step.axes
            if is_array:
                largest = max(largest, size)
            if not is_array or step in self.roots:
                held += size
        preferred = min(max(TARGET_ARRAY_SIZE // largest, MIN_BATCH_SIZE), MAX_BATCH_SIZE)
        affordable = min(MAX_ARRAY_SIZE // largest, MAX_NUMBERS_HELD // held)
        return max(min(preferred, affordable), 1)

    def run(self, leaf_values: Sequence[Array]) -> Sequence[Quantity]:
        """The roots, which hold their values for these values of the leaves until the next run."""
        for leaf, drawn in zip(self.leaves, leaf_values, strict=True):
            leaf.values = drawn
        for step in self.steps:
            step.values = evaluate(step)
            for operand in self.freed_after[step]:
                del operand.values
        return self.roots


class BatchOutcome(NamedTuple):
    """One measure in a batch. It is multiplied out only for the places that are asked for."""

    drawn: Array  # by place, year and draw, or by term and draw if there are coefficients
    coefficients: Array | None = None  # by place, year and term

    def within(self, places: slice) -> Array:
        """By place, year and draw."""
        if self.coefficients is None:
            return self.drawn[places]
        by_term = self.coefficients[places]
        rows = by_term.reshape(-1, len(self.drawn)) @ self.drawn
        return rows.reshape(*by_term.shape[:2], -1)

    def total(self) -> Array:
        """By year and draw."""
        if self.coefficients is None:
            return np.asarray(self.drawn.sum(axis=0))
        return np.asarray(self.coefficients.sum(axis=0) @ self.drawn)


class BatchEvaluator:
    """The measures of a study, or of some of its places, as a function of the numbers at `keys`.

    With `all_draws` it is much faster, and must be given no other values.
    """

    def __init__(
        self,
        results: Results,
        keys: Collection[str],
        places: Sequence[str] | None = None,
        all_draws: Mapping[str, EveryValue] | None = None,
    ) -> None:
        self.study = results.study
        interval = TableInterval(self.study)
        numbers = {**self.study.numbers, **interval.deviates}
        self.leaves = {key: numbers[key] for key in keys}
        model = results if places is None else results.within(places)
        self.measures = interval.applied(model.overall)
        self.shape = (len(self.measures), len(model.structure.places), len(model.structure.years))
        self._plans_by_count: dict[int, EvaluationPlan] = {}

        formulas = list(self.measures.values())
        if all_draws:
            formulas = factored(formulas, {self.leaves[key]: all_draws[key] for key in keys})
        self._drawn: list[Quantity] = []
        self._coefficients: list[Array | None] = []
        for formula in formulas:
            if factors := factors_of(formula):
                coefficients, terms = factors
                self._drawn.append(terms)
                self._coefficients.append(self._by_place_and_year(coefficients, TERM))
            else:
                self._drawn.append(formula)
                self._coefficients.append(None)

    @property
    def batch_size(self) -> int:
        """How many draws to take at a time."""
        return self._evaluation_plan(1).batch_size

    def keys_affecting(self, measure: str) -> set[str]:
        steps = set(walk([self.measures[measure]]))
        return {key for key, leaf in self.leaves.items() if leaf in steps}

    def outcomes(self, count: int, values: Mapping[str, Array]) -> list[BatchOutcome]:
        """Each measure, for all causes and severities."""
        roots = self._evaluation_plan(count).run([values[key] for key in self.leaves])
        outcomes = []
        for root, coefficients in zip(roots, self._coefficients, strict=True):
            if coefficients is None:
                drawn = self._by_place_and_year(root, "draw")
            else:
                drawn = aligned(root.values, root.axes, (TERM, "draw"))
            outcomes.append(
                BatchOutcome(np.broadcast_to(drawn, (*drawn.shape[:-1], count)), coefficients)
            )
        return outcomes

    def by_place(self, count: int, values: Mapping[str, Array]) -> Array:
        """By measure, place, year and draw."""
        return np.stack([outcome.within(slice(None)) for outcome in self.outcomes(count, values)])

    def totals(self, outcomes: Sequence[BatchOutcome]) -> Array:
        """By measure, year and draw. One that is not finite is refused: it would spoil a mean."""
        with np.errstate(all="ignore"):
            totals = np.stack([outcome.total() for outcome in outcomes])
        if not np.isfinite(totals).all():
            where = shown(self.study.document.files[-1].path)
            message = (
                "some values within the ranges give a result too large to work out. "
                "Narrow the ranges."
            )
            raise refuse(where, message)
        return totals

    def _by_place_and_year(self, quantity: Quantity, last: str) -> Array:
        values = aligned(quantity.values, quantity.axes, ("place", "year", last))
        return np.broadcast_to(values, (*self.shape[1:], values.shape[-1]))

    def _evaluation_plan(self, count: int) -> EvaluationPlan:
        if count not in self._plans_by_count:
            leaves = list(self.leaves.values())
            self._plans_by_count[count] = EvaluationPlan(self._drawn, leaves, count)
        return self._plans_by_count[count]
