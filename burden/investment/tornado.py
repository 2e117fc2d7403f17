"""How far each assumption moves a scenario's result, with all the others at their values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from burden.book.contents import sentence_case
from burden.investment import figures
from burden.investment.figures import Figure
from burden.investment.flows import Flows
from burden.quantity import Quantity, substitute
from burden.uncertainty.correlations import GROUP_PREFIX
from burden.uncertainty.draw_batches import EvaluationPlan
from burden.uncertainty.plan import Plan
from burden.uncertainty.table_interval import TableInterval, name_of, table_of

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
    if figure not in flows.totals:
        return None
    total = flows.totals[figure].select("place", flows.structure.total)
    (root,) = with_tables_drawn([total], plans)
    moved = _moved_together(plans)
    runs = 2 * len(moved)
    leaves = []
    values = []
    for plan in plans:
        for key, key_range in plan.ranges.items():
            ends = np.full((len(moved), 2), key_range.leaf.at())
            ends[[key in keys for keys in moved.values()]] = key_range.low, key_range.high
            leaves.append(key_range.leaf)
            values.append(ends.ravel())

    outcomes = np.empty(runs)
    size = EvaluationPlan([root], leaves, 1).batch_size
    for start in range(0, runs, size):
        batch = [each[start : start + size] for each in values]
        (outcome,) = EvaluationPlan([root], leaves, len(batch[0])).run(batch)
        outcomes[start : start + size] = outcome.values

    pairs = zip(moved.items(), outcomes.reshape(-1, 2).tolist(), strict=True)
    bars = [Bar(*_described(stream, keys, plans), *ends) for (stream, keys), ends in pairs]
    bars = [bar for bar in bars if bar.swing > ROUNDING * abs(total.at())]
    return Tornado(figure, sorted(bars, key=lambda bar: -bar.swing)) if bars else None


def with_tables_drawn(roots: Sequence[Quantity], plans: Sequence[Plan]) -> list[Quantity]:
    """The same figures, as functions of the deviates that the plans draw for their tables."""
    named = {str(index): root for index, root in enumerate(roots)}
    for plan in plans:
        interval = TableInterval(plan.results.study)
        leaves = {deviate: plan.ranges[key].leaf for key, deviate in interval.deviates.items()}
        named = substitute(interval.applied(named), leaves)
    return list(named.values())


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
        return f"{name_of(plan.results.study, stream)} (the table's low to its high)", None
    if stream not in keys:
        return f"{sentence_case(stream.removeprefix(GROUP_PREFIX))}, together", None
    key_range = plan.ranges[stream]
    return sentence_case(key_range.leaf.name.replace("_", " ")), (key_range.low, key_range.high)
