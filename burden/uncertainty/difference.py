"""An interval for the difference between two studies, from shared draws."""

import itertools
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from burden.assumptions.document import DEFAULT
from burden.cost.results import Results
from burden.cost.study import Study
from burden.problems import Findings
from burden.quantity import Quantity, constant, substitute
from burden.quantity.axes import Array
from burden.uncertainty.draw_batches import BatchEvaluator
from burden.uncertainty.limits import WEIGHTS, overlapping_weights
from burden.uncertainty.plan import Plan, plan_of
from burden.uncertainty.ranges import Range, ranges_of, value_in_use
from burden.uncertainty.sampler import Sampler
from burden.uncertainty.summary import DrawAccumulator, check_draws

ROUNDING = 1e-12  # of a total. Two ways to sum the same figures differ by less, which is no change
# A programme and a new exposure, which no other study is expected to draw.
SCENARIOS_OWN = re.compile(r"programme\.|risks\.[^.]+\.[^.]+\.becomes\b")


class DifferenceInterval(NamedTuple):
    mean: float
    low: float  # the 2.5th percentile
    high: float  # the 97.5th


def difference_intervals(
    before: Study,
    after: Study,
    draws: int,
    seed: int,
    advance: Callable[[float], None] | None = None,
) -> dict[tuple[str, int], DifferenceInterval]:
    """After minus before, over all places and causes, by each measure and year that both have.

    In a draw, a key takes the same percentile of its distribution in both studies, so the
    uncertainty that they share cancels. `advance` is called with each number of draws done.
    """
    check_draws(draws)
    plans = shared_plans(Results(before), [Results(after)]).plans
    samplers = [Sampler(plan, seed) for plan in plans]
    first, second = (
        BatchEvaluator(each.plan.results, each.plan.ranges, all_draws=each.all_draws(draws))
        for each in samplers
    )
    measures = [measure for measure in first.measures if measure in second.measures]
    years = [year for year in before.structure.years if year in after.structure.years]

    def shared_totals(evaluator: BatchEvaluator, count: int, values: Mapping[str, Array]) -> Array:
        rows = [list(evaluator.measures).index(measure) for measure in measures]
        columns = [evaluator.study.structure.years.index(year) for year in years]
        totals = evaluator.totals(evaluator.outcomes(count, values))
        return totals.take(rows, axis=0).take(np.array(columns, int), axis=1)

    differences = DrawAccumulator((len(measures), len(years)), draws)
    batch_size = min(first.batch_size, second.batch_size)
    batches = [sampler.batches(draws, batch_size) for sampler in samplers]
    for (count, values_before), (_count, values_after) in zip(*batches, strict=True):
        totals_before = shared_totals(first, count, values_before)
        totals_after = shared_totals(second, count, values_after)
        change = totals_after - totals_before
        differences.add(np.where(abs(change) > ROUNDING * abs(totals_before), change, 0))
        if advance:
            advance(count)

    summary = differences.summary()
    intervals = {}
    for (i, measure), (j, year) in itertools.product(enumerate(measures), enumerate(years)):
        intervals[measure, year] = DifferenceInterval(
            mean=float(summary.mean[i, j]),
            low=float(summary.low[i, j]),
            high=float(summary.high[i, j]),
        )
    return intervals


def difference_notes(before: Study, after: Study) -> list[str]:
    """What a reader must know about those intervals."""
    return shared_plans(Results(before), [Results(after)]).notes()


class SharedPlans(NamedTuple):
    plans: list[Plan]  # of a base, and then of each study that is compared with it
    held: list[str]  # the keys that are held although they have a range

    def notes(self) -> list[str]:
        notes = []
        if any(plan.ranges for plan in self.plans):
            notes.append(
                "The intervals cover only the assumptions that have a range. Where a range is "
                "uneven around its value, the mean of the draws is not the change in the base case."
            )
        else:
            notes.append("No assumption is drawn, so the intervals have no width.")

        restated = []
        regrouped = []
        drawn_in_part = []
        drawn_in_one: list[str] = []
        for first, second in itertools.combinations(self.plans, 2):
            for key in filter(second.ranges.__contains__, first.ranges):
                if _stated(first.ranges[key]) != _stated(second.ranges[key]):
                    restated.append(key)
                if first.group_of.get(key) != second.group_of.get(key):
                    regrouped.append(key)
                if _covers_other_cells(key, first.results.study, second.results.study):
                    drawn_in_part.append(key)
            drawn_in_one += first.ranges.keys() ^ second.ranges.keys()
        drawn_in_one = [key for key in drawn_in_one if not SCENARIOS_OWN.match(key)]
        topics = {
            "Held at each study's own value, since that is what is compared": self.held,
            "Drawn from a different distribution in each study, at the same percentile": restated,
            "Drawn in one study and fixed in the other": drawn_in_one,
            "Drawn for some places or groups in one study only": drawn_in_part,
            "Not in the same group in both studies, so their draws are not shared": regrouped,
        }
        for topic, keys in topics.items():
            if keys:
                notes.append(f"{topic}: {', '.join(sorted(set(keys)))}.")
        return notes


def shared_plans(base: Results, others: Sequence[Results]) -> SharedPlans:
    """A key that is compared between the base and any other study is held in all of them."""
    runs = [base, *others]
    ranges_by_run = [ranges_of(results, Findings())[0] for results in runs]
    keys = sorted(set().union(*ranges_by_run))
    compared = set()
    for other, ranges in zip(others, ranges_by_run[1:], strict=True):
        for key in {*ranges_by_run[0], *ranges}:
            if _is_compared(key, [base, other], [ranges_by_run[0], ranges]):
                compared.add(key)
    held = sorted(compared)
    plans = [plan_of(results, held) for results in runs]
    if any(key.startswith(WEIGHTS) for key in held) and any(map(_weights_overlap, plans)):
        # A weight that is still drawn could pass one that is held.
        held = [key for key in keys if key in held or key.startswith(WEIGHTS)]
        plans = [plan_of(results, held) for results in runs]
    return SharedPlans(plans, held)


def _weights_overlap(plan: Plan) -> bool:
    return bool(overlapping_weights(plan.results.study, plan.ranges, plan.group_of))


def _is_compared(
    key: str, runs: Sequence[Results], ranges_by_run: Sequence[Mapping[str, Range]]
) -> bool:
    """Whether the studies give a key two values, and not two ranges.

    Drawing such a key would blur the very change that is measured. A key that only one study sets,
    such as a share averted, keeps its range.
    """
    leaves = [results.study.numbers.get(key) for results in runs]
    if any(leaf is None or leaf.detail.set_in == DEFAULT.name for leaf in leaves):
        return False
    stated = [ranges[key] for ranges in ranges_by_run if key in ranges]
    if len({each.standard_error or (each.low, each.high) for each in stated}) == 2:
        return False
    value_before, value_after = (value_in_use(results, key) for results in runs)
    return not math.isclose(value_before, value_after, rel_tol=1e-12)


def _stated(key_range: Range) -> tuple[object, ...]:
    return (
        key_range.centre,
        key_range.low,
        key_range.high,
        key_range.distribution,
        key_range.is_interval,
        key_range.level,
        key_range.standard_error,
    )


def _covers_other_cells(key: str, before: Study, after: Study) -> bool:
    """Whether a number stands for cells in one study that have another value in the other."""
    if key not in before.numbers or key not in after.numbers:  # a table's intervals
        return False
    for name in before.inputs.keys() & after.inputs.keys():
        if key != name and not key.startswith(f"{name}."):
            continue
        first, second = (_cells_moved(study, name, key) for study in (before, after))
        for dimension in first.axes.keys() & second.axes.keys():
            common = [label for label in first.axes[dimension] if label in second.axes[dimension]]
            first = first.only(dimension, common)
            second = second.only(dimension, common)
        if (first - second).values.any():
            return True
    return False


def _cells_moved(study: Study, name: str, key: str) -> Quantity:
    """1 in each cell of an input that a number reaches, and otherwise 0."""
    number = study.numbers[key]
    before = study.inputs[name]
    after = substitute({name: before}, {number: constant(np.nan_to_num(number.at()) + 1)})[name]
    return constant(~np.isclose(before.values, after.values, 0, 0, equal_nan=True), before.axes)
