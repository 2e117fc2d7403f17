"""An interval for the difference between two studies, from shared draws."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from burden.analysis.uncertainty.passes import Passes
from burden.analysis.uncertainty.plan import Plan, plan_of
from burden.analysis.uncertainty.ranges import Range
from burden.analysis.uncertainty.sampler import Sampler
from burden.analysis.uncertainty.summary import Tally, check_draws
from burden.model.results import Results
from burden.problems import some_of
from burden.study.study import Study


class Interval(NamedTuple):
    mean: float
    low: float  # the 2.5th percentile
    high: float  # the 97.5th


def difference_intervals(
    before: Study, after: Study, draws: int, seed: int, advance: Callable[[float], None] | None = None
) -> dict[tuple[str, int], Interval]:
    """After minus before, over all places and causes, by each measure and year that both studies have.

    In a draw, a key takes the same percentile of its distribution in both, so the uncertainty that they share cancels.
    `advance` is called with each number of draws done.
    """
    check_draws(draws)
    samplers = [Sampler(plan_of(Results(study)), seed) for study in (before, after)]
    first, second = (Passes(sampler.plan.results, sampler.plan.ranges) for sampler in samplers)
    measures = [measure for measure in first.measures if measure in second.measures]
    years = [year for year in before.structure.years if year in after.structure.years]
    tally, size = Tally((len(measures), len(years)), draws), min(first.size, second.size)
    for chunks in zip(*(sampler.chunks(draws, size) for sampler in samplers), strict=True):
        totals = []
        for passes, chunk in zip((first, second), chunks, strict=True):
            rows = [list(passes.measures).index(measure) for measure in measures]
            columns = [passes.study.structure.years.index(year) for year in years]
            totals.append(passes.totals(passes.by_place(*chunk)).take(rows, 0).take(np.array(columns, int), 1))
        tally.add(totals[1] - totals[0])
        if advance:
            advance(chunks[0][0])
    summary = tally.summary()
    return {
        (measure, year): Interval(*(float(values[i, j]) for values in (summary.mean, summary.low, summary.high)))
        for i, measure in enumerate(measures)
        for j, year in enumerate(years)
    }


def difference_notes(before: Study, after: Study) -> list[str]:
    """What a reader must know about those intervals."""
    first, second = (plan_of(Results(study)) for study in (before, after))
    if not first.ranges and not second.ranges:
        return ["Neither study gives any assumption a range, so the intervals have no width."]
    notes = ["The intervals cover only the assumptions that have a range. All others are held fixed."]
    shared = [key for key in first.ranges if key in second.ranges]
    if moved := [key for key in shared if _stated(first.ranges[key]) != _stated(second.ranges[key])]:
        notes.append(
            f"These differ between the studies and are also drawn in both: {some_of(moved)}. The interval compares "
            "their distributions, not their two values, so it need not hold the change in the base case. To compare "
            "the values, set 'low' and 'high' to null in both studies."
        )
    if lone := [*_drawn_only_in(first, second), *_drawn_only_in(second, first)]:
        notes.append(
            f"These are drawn in one study and fixed in the other, which widens the interval: {some_of(lone)}."
        )
    if apart := [key for key in shared if first.group_of.get(key) != second.group_of.get(key)]:
        notes.append(
            f"These are not in the same group in both studies, so their draws are not shared: {some_of(apart)}."
        )
    return notes


def _stated(spread: Range) -> tuple[object, ...]:
    return spread.centre, spread.low, spread.high, spread.distribution, spread.is_interval


def _drawn_only_in(plan: Plan, other: Plan) -> list[str]:
    return [key for key in plan.ranges if key not in other.ranges and key in other.results.study.numbers]
