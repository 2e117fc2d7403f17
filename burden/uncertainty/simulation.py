"""The Monte Carlo analysis: every assumption that has a range, drawn at once.

Threads summarise the places, since NumPy lets others run while it multiplies and sorts.
"""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, fields
from functools import partial
from typing import Self

import numpy as np

from burden.quantity.axes import Array
from burden.uncertainty.draw_batches import TARGET_ARRAY_SIZE, BatchEvaluator, BatchOutcome
from burden.uncertainty.sampler import Sampler
from burden.uncertainty.summary import DrawAccumulator, DrawSummary, numbers_kept
from burden.uncertainty.variance import Regression, VarianceShares

MAX_THREADS = 4  # each needs arrays of its own, and what is left to gain is small


class _Part:
    """A few places of one measure: so few that a batch of them stays in the cache."""

    def __init__(self, places: slice, draws: int) -> None:
        self.places = places
        self.draws = draws
        self.draws_added = 0
        self.accumulator: DrawAccumulator | None = None  # only from the first batch to the last
        self.summary: DrawSummary

    def add(self, outcome: BatchOutcome) -> int:
        """Gives the number of draws added."""
        values = outcome.within(self.places)
        *cells, count = values.shape
        if self.accumulator is None:
            self.accumulator = DrawAccumulator((1, *cells), self.draws)
        self.accumulator.add(values)
        self.draws_added += count
        if self.draws_added == self.draws:
            self.summary = self.accumulator.summary()
            self.accumulator = None
        return int(count)


class PlaceSummaries:
    """Each part gets the same batches in the same order, however many threads there are."""

    def __init__(
        self,
        shape: tuple[int, int, int],
        draws: int,
        batch_size: int,
        advance: Callable[[float], None],
    ) -> None:
        """`advance` is called, in the caller's thread, with amounts that sum to `draws`."""
        measure_count, place_count, year_count = shape
        width = max(TARGET_ARRAY_SIZE // (year_count * min(batch_size, draws)), 1)
        starts = range(0, place_count, width)
        slices = [slice(start, min(start + width, place_count)) for start in starts]
        self.parts_by_measure: list[list[_Part]] = []
        for _ in range(measure_count):
            self.parts_by_measure.append([_Part(places, draws) for places in slices])
        self.part_count = measure_count * len(slices)
        self.advance = advance
        self.pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_THREADS))
        self.pending: list[Future[int]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.pool.shutdown(cancel_futures=True)

    def add(self, outcomes: Sequence[BatchOutcome]) -> None:
        """Does not wait for this batch, so that the next is worked out meanwhile."""
        self._wait()
        for outcome, parts in zip(outcomes, self.parts_by_measure, strict=True):
            self.pending += [self.pool.submit(part.add, outcome) for part in parts]

    def summary(self) -> DrawSummary:
        """By measure, place and year, once all the draws are added."""
        self._wait()
        by_measure = []
        for parts in self.parts_by_measure:
            by_measure.append(joined([part.summary for part in parts], axis=1))
        return joined(by_measure, axis=0)

    def _wait(self) -> None:
        for future in self.pending:
            self.advance(future.result() / self.part_count)
        self.pending.clear()


def joined(summaries: Sequence[DrawSummary], axis: int) -> DrawSummary:
    figures = {}
    for field in fields(DrawSummary):
        blocks = [getattr(summary, field.name) for summary in summaries]
        figures[field.name] = np.concatenate(blocks, axis=axis)
    return DrawSummary(**figures)


# The most numbers that the tails of the results by place may take. A study that needs more is
# computed a block of places at a time.
MAX_NUMBERS_KEPT = 45_000_000

ResultIndex = tuple[int, int, int]  # of a measure, place and year


@dataclass(frozen=True)
class Simulation:
    draws: int
    seed: int
    measures: tuple[str, ...]
    places: tuple[str, ...]  # with the total last
    years: tuple[int, ...]
    base: Array  # by measure, place and year, as is each array of the summary
    summary: DrawSummary
    headline_draws: Mapping[str, Array]  # each headline measure's total in the chosen year
    shares: Mapping[str, VarianceShares | None]  # of the variance of those
    mean_drawn: Mapping[str, float]  # of each key

    def rows(self) -> Iterator[tuple[str, str, int, ResultIndex]]:
        """Each measure, place and year, with its index in the arrays."""
        for i, j, k in np.ndindex(self.base.shape):
            yield self.measures[i], self.places[j], self.years[k], (i, j, k)


def simulate(
    sampler: Sampler,
    draws: int,
    headlines: Sequence[str],
    year: int,
    advance: Callable[[float], None] | None = None,
) -> Simulation:
    """`advance` is called with amounts that sum to `draws`."""
    plan = sampler.plan
    structure = plan.results.structure
    evaluator = BatchEvaluator(plan.results, plan.ranges, all_draws=sampler.all_draws(draws))
    measures = tuple(evaluator.measures)
    measure_count, place_count, year_count = evaluator.shape
    kept_per_place = measure_count * year_count * numbers_kept(draws)
    block_size = min(max(MAX_NUMBERS_KEPT // kept_per_place, 1), place_count)

    def report_progress(places_done: int, draws_done: float) -> None:
        # Places after the first block are computed twice: for the total, and for themselves.
        if advance:
            advance(draws_done * places_done / (2 * place_count - block_size))

    base_by_place = BatchEvaluator(plan.results, ()).by_place(1, {})[..., 0]
    base_total = base_by_place.sum(axis=1, keepdims=True)
    base = np.concatenate([base_by_place, base_total], axis=1)
    headline_rows = [measures.index(measure) for measure in headlines]
    year_index = structure.years.index(year)

    regression = Regression(plan, draws, base_total[headline_rows, 0, year_index])
    totals = DrawAccumulator((measure_count, 1, year_count), draws)
    headline_batches = []
    sum_drawn = dict.fromkeys(plan.ranges, 0.0)
    batch_size = evaluator.batch_size
    block_shape = (measure_count, block_size, year_count)
    advance_first = partial(report_progress, place_count)
    with PlaceSummaries(block_shape, draws, batch_size, advance_first) as first_block:
        for count, values in sampler.batches(draws, batch_size):
            outcomes = evaluator.outcomes(count, values)
            total = evaluator.totals(outcomes)
            first_block.add(outcomes)
            totals.add(total[:, None])
            headline_totals = total[headline_rows, year_index]
            headline_batches.append(headline_totals)
            regression.add(values, headline_totals)
            for key in sum_drawn:
                sum_drawn[key] += float(values[key].sum())
        place_summaries = [first_block.summary()]

    for start in range(block_size, place_count, block_size):
        places = structure.places[start : start + block_size]
        advance_block = partial(report_progress, len(places))
        place_summaries.append(_summarise_places(sampler, draws, places, advance_block))

    headline_draws = np.concatenate(headline_batches, axis=-1)
    shares = {
        measure: regression.shares(i, evaluator.keys_affecting(measure))
        for i, measure in enumerate(headlines)
    }
    return Simulation(
        draws=draws,
        seed=sampler.seed,
        measures=measures,
        places=(*structure.places, structure.total),
        years=structure.years,
        base=base,
        summary=joined([*place_summaries, totals.summary()], axis=1),
        headline_draws=dict(zip(headlines, headline_draws, strict=True)),
        shares=shares,
        mean_drawn={key: total / draws for key, total in sum_drawn.items()},
    )


def _summarise_places(
    sampler: Sampler,
    draws: int,
    places: Sequence[str],
    advance: Callable[[float], None],
) -> DrawSummary:
    plan = sampler.plan
    evaluator = BatchEvaluator(plan.results, plan.ranges, places, sampler.all_draws(draws))
    batch_size = evaluator.batch_size
    with PlaceSummaries(evaluator.shape, draws, batch_size, advance) as summaries:
        for count, values in sampler.batches(draws, batch_size):
            summaries.add(evaluator.outcomes(count, values))
        return summaries.summary()
