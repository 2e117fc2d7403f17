"""An investment case's figures for many values of its assumptions, a batch at a time."""

import math
import os
import threading
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from burden.quantity import Quantity, substitute
from burden.quantity.axes import Array, shape
from burden.quantity.evaluate import LOOP
from burden.quantity.graph import without_twins
from burden.uncertainty.draw_batches import MAX_BATCH_SIZE, EvaluationPlan
from burden.uncertainty.plan import Plan
from burden.uncertainty.table_interval import TableInterval

# How many numbers a batch's largest array holds, where there are loops. They work on a year at a
# time, and threads wait for each other if that is too little.
LOOP_SIZE = 6_000_000
MAX_THREADS = 3  # each holds a batch, which takes about 200 MB

Batch = tuple[int, Sequence[Array]]  # a number of runs, and each leaf's values in them


def ready_to_draw(roots: Sequence[Quantity], plans: Sequence[Plan]) -> list[Quantity]:
    """The same figures, as functions of what the plans draw, including the deviates of tables."""
    named = {str(index): root for index, root in enumerate(roots)}
    for plan in plans:
        interval = TableInterval(plan.results.study)
        leaves = {deviate: plan.ranges[key].leaf for key, deviate in interval.deviates.items()}
        named = substitute(interval.applied(named), leaves)
    drawn = [key_range.leaf for plan in plans for key_range in plan.ranges.values()]
    return without_twins(list(named.values()), drawn)


class Evaluator:
    """Single figures, as functions of some leaves. Threads share the batches of a long loop."""

    def __init__(self, roots: Sequence[Quantity], leaves: Sequence[Quantity]) -> None:
        self.roots = roots
        self.leaves = leaves
        self._plans: dict[tuple[int, int], EvaluationPlan] = {}
        plan = EvaluationPlan(roots, leaves, 1)
        self.batch_size = plan.batch_size
        self.threads = 1
        if any(step.op == LOOP for step in plan.steps):
            largest = max(math.prod(shape(step.axes)) for step in plan.steps)
            self.batch_size = min(max(LOOP_SIZE // largest, 1), MAX_BATCH_SIZE)
            self.threads = min(os.cpu_count() or 1, MAX_THREADS)

    def outcomes(self, batches: Iterable[Batch]) -> Iterator[Array]:
        """For each batch in turn, by root and run."""
        pending: deque[Future[Array]] = deque()
        with ThreadPoolExecutor(self.threads) as pool:
            for number, batch in enumerate(batches):
                pending.append(pool.submit(self._run, *batch))
                # The first is run alone, since it also works out all that no batch changes.
                if number == 0 or len(pending) > self.threads:
                    yield pending.popleft().result()
            for future in pending:
                yield future.result()

    def _run(self, count: int, values: Sequence[Array]) -> Array:
        key = (threading.get_ident(), count)  # a plan holds the values of its last run
        if key not in self._plans:
            self._plans[key] = EvaluationPlan(self.roots, self.leaves, count)
        roots = self._plans[key].run(values)
        return np.array([np.broadcast_to(root.values, count) for root in roots])
