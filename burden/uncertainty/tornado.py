"""Each assumption at its low and at its high, with all the others as in the base case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from burden.quantity.axes import Array
from burden.uncertainty.draw_batches import BatchEvaluator
from burden.uncertainty.plan import Plan
from burden.uncertainty.table_interval import table_of


@dataclass(frozen=True)
class Bar:
    """The totals over all places and causes, by measure and along the study's years."""

    stream: str  # the key, or the group whose keys all move
    keys: tuple[str, ...]
    at_low: Mapping[str, Array]
    at_high: Mapping[str, Array]

    def swing(self, measure: str, year_index: int) -> float:
        return float(abs(self.at_high[measure][year_index] - self.at_low[measure][year_index]))


def tornado(plan: Plan) -> list[Bar]:
    """A bar for each key or table with a range, and one more for each group."""
    keys_moved: dict[str, list[str]] = {}
    for key in plan.ranges:
        keys_moved.setdefault(table_of(key) or key, []).append(key)
    for stream, keys in plan.streams.items():
        if len(keys) > 1:
            keys_moved[stream] = keys

    evaluator = BatchEvaluator(plan.results, plan.ranges)
    bars_per_batch = max(evaluator.batch_size // 2, 1)
    streams = list(keys_moved)
    bars = []
    for start in range(0, len(streams), bars_per_batch):
        batch = streams[start : start + bars_per_batch]
        values = _low_and_high_values(plan, [keys_moved[stream] for stream in batch])
        totals = evaluator.totals(evaluator.outcomes(2 * len(batch), values))
        for i, stream in enumerate(batch):
            at_low = dict(zip(evaluator.measures, totals[..., 2 * i], strict=True))
            at_high = dict(zip(evaluator.measures, totals[..., 2 * i + 1], strict=True))
            bars.append(Bar(stream, tuple(keys_moved[stream]), at_low, at_high))
    return bars


def _low_and_high_values(plan: Plan, keys_by_bar: Sequence[Sequence[str]]) -> dict[str, Array]:
    """Every key's values in two runs for each bar: one with its keys low, and one with them high.

    A number that is left to be derived holds NaN, and so follows its evidence when that moves.
    """
    runs = 2 * len(keys_by_bar)
    values = {key: np.full(runs, key_range.leaf.at()) for key, key_range in plan.ranges.items()}
    for i, keys in enumerate(keys_by_bar):
        for key in keys:
            values[key][2 * i] = plan.ranges[key].low
            values[key][2 * i + 1] = plan.ranges[key].high
    return values
