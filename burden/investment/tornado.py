"""How far each assumption moves a scenario's result, with all the others at their values."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from burden.book.contents import sentence_case
from burden.investment import figures
from burden.investment.batches import Evaluator, ready_to_draw
from burden.investment.figures import Figure
from burden.investment.flows import Flows
from burden.uncertainty.correlations import GROUP_PREFIX
from burden.uncertainty.plan import Plan
from burden.uncertainty.table_interval import name_in_tornado, table_of

ROUNDING = 1e-9


class Bar(NamedTuple):
    name: str
    ends: tuple[float, float] | None  # of the assumption, if it is one number
    at_low: float
    at_high: float

    @property
    def swing(self) -> float:
        return abs(self.at_high - self.at_low)


class Tornado(NamedTuple):
    figure: Figure
    bars: list[Bar]  # from the widest


def tornado(flows: Flows, plans: Sequence[Plan]) -> Tornado | None:
    """Of the net present value or, with no costs, of the cost per DALY.

    `plans` are the base's and the scenario's. A key moves in both at once.
    """
    figure = figures.NET_PRESENT_VALUE if flows.savings else figures.COST_PER_DALY
    moved = _moved_together(plans)
    if figure not in flows.totals or not moved:
        return None
    total = flows.totals[figure].select("place", flows.structure.total)
    (root,) = ready_to_draw([total], plans)
    leaves = []
    values = []
    for plan in plans:
        for key, key_range in plan.ranges.items():
            ends = np.full((len(moved), 2), key_range.leaf.at())
            ends[[key in keys for keys in moved.values()]] = key_range.low, key_range.high
            leaves.append(key_range.leaf)
            values.append(ends.ravel())

    evaluator = Evaluator([root], leaves)
    parts = np.array_split(np.array(values), math.ceil(2 * len(moved) / evaluator.batch_size), 1)
    outcomes = np.hstack(list(evaluator.outcomes((part.shape[1], list(part)) for part in parts)))

    pairs = zip(moved.items(), outcomes.reshape(-1, 2).tolist(), strict=True)
    bars = [Bar(*_described(stream, keys, plans), *ends) for (stream, keys), ends in pairs]
    bars = [bar for bar in bars if bar.swing > ROUNDING * abs(total.at())]
    return Tornado(figure, sorted(bars, key=lambda bar: -bar.swing)) if bars else None


def _moved_together(plans: Sequence[Plan]) -> dict[str, set[str]]:
    """The keys of each number or table with a range, and of each group."""
    moved: dict[str, set[str]] = {}
    for plan in plans:
        for key in plan.ranges:
            moved.setdefault(table_of(key) or key, set()).add(key)
        for stream, keys in plan.streams.items():
            if len(keys) > 1:
                moved.setdefault(stream, set()).update(keys)
    return moved


def _described(
    stream: str, keys: set[str], plans: Sequence[Plan]
) -> tuple[str, tuple[float, float] | None]:
    plan = next(plan for plan in reversed(plans) if keys & plan.ranges.keys())
    if stream == table_of(stream):
        return name_in_tornado(plan.results.study, stream), None
    if stream not in keys:
        return f"{sentence_case(stream.removeprefix(GROUP_PREFIX))}, together", None
    key_range = plan.ranges[stream]
    return sentence_case(key_range.leaf.name.replace("_", " ")), (key_range.low, key_range.high)
