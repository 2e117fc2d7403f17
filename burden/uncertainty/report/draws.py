"""What the draws show: intervals and their errors, histograms, and shares of the variance."""

import itertools
import math
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from burden.book.contents import Chart, Column, Row, Series, Sheet, Value, sentence_case
from burden.book.units import MILLION, THOUSAND
from burden.cost.report.context import unit_of
from burden.problems import some_of
from burden.quantity.axes import Array
from burden.uncertainty.report.context import SensitivityContext, round_above
from burden.uncertainty.report.one_at_a_time import MAX_BARS
from burden.uncertainty.simulation import ResultIndex, Simulation

INTERVAL_COLUMNS = (
    Column("Base case", 1),
    Column("Mean of the draws", 1),
    Column("95% interval, low", 1),
    Column("95% interval, high", 1),
)
MAX_ROWS = 100_000
UNITS_IN_EACH_ROW = "as given in each row"
MAX_BINS = 36
# The share of draws at each end that may go into an open bin, so that a long tail hides nothing.
OUTLIERS = 0.001


class Estimate(NamedTuple):
    """The figures under INTERVAL_COLUMNS."""

    base: float
    mean: float
    low: float
    high: float


def _estimate(simulation: Simulation, index: ResultIndex, unit_size: float) -> Estimate:
    summary = simulation.summary
    arrays = (simulation.base, summary.mean, summary.low, summary.high)
    return Estimate._make(float(array[index]) / unit_size for array in arrays)


def _totals(
    simulation: Simulation, measures: Collection[str]
) -> Iterator[tuple[str, int, ResultIndex]]:
    """Each of these measures in each year, with the index of its total over all places."""
    for i, measure in enumerate(simulation.measures):
        if measure in measures:
            for k, year in enumerate(simulation.years):
                yield measure, year, (i, -1, k)


def summary_sheet(context: SensitivityContext, measures: Collection[str]) -> Sheet:
    simulation = context.simulation
    rows = []
    for measure, year, index in _totals(simulation, measures):
        estimate = _estimate(simulation, index, context.units[measure].size)
        gap = round(estimate.mean / estimate.base - 1, 12) if estimate.base else None
        cells: list[Value] = [context.heading(measure), str(year), *estimate, gap]
        rows.append(Row(cells, bold=measure in context.analysis.headlines))

    columns = [
        Column("Measure"),
        Column("Year"),
        *INTERVAL_COLUMNS,
        Column("Mean against base case", "+0.0%;-0.0%;0.0%"),
    ]
    notes = context.notes_on_ranges(UNITS_IN_EACH_ROW, list(measures), context.intervals.draws_note)
    if context.mean_note:
        notes.append(context.mean_note)
    title = f"Means and 95% intervals: {context.total_name}"
    return Sheet("Intervals", title, notes, columns, rows)


def places_sheet(context: SensitivityContext) -> Sheet:
    simulation = context.simulation
    measures = simulation.measures
    if simulation.base.size > MAX_ROWS:
        measures = context.analysis.headlines

    units = {}
    headings = {}
    for measure in measures:
        declared = context.results.declared[measure]
        unit_size = MILLION if declared.is_money else THOUSAND
        units[measure] = unit_of(context.results, measure, unit_size, True)
        headings[measure] = context.measure_heading(measure, units[measure])

    rows = []
    for measure, place, year, index in simulation.rows():
        if measure in units:
            labels = [headings[measure], context.place_name(place), str(year)]
            figures = _estimate(simulation, index, units[measure].size)
            rows.append(Row([*labels, *figures], bold=place == simulation.places[-1]))

    columns = [Column("Measure"), Column(context.place_heading), Column("Year"), *INTERVAL_COLUMNS]
    adding_up = "The places' means add up to the total's. The ends of their intervals need not."
    notes = context.notes_on_ranges(
        UNITS_IN_EACH_ROW, measures, context.intervals.draws_note, adding_up
    )
    if measures != simulation.measures:
        notes.append(
            "The other measures would make this sheet too long. They are in probabilistic.csv."
        )
    title = "Means and 95% intervals by measure, place and year"
    return Sheet("Intervals by place", title, notes, columns, rows)


def error_sheet(context: SensitivityContext) -> Sheet:
    simulation = context.simulation
    summary = simulation.summary
    arrays = (
        summary.mean,
        summary.standard_deviation,
        summary.mean_error,
        summary.low_error,
        summary.high_error,
    )
    rows = []
    for measure, year, index in _totals(simulation, simulation.measures):
        unit_size = context.units[measure].size
        figures = [float(array[index]) / unit_size for array in arrays]
        mean = float(summary.mean[index]) / unit_size
        mean_error = float(summary.mean_error[index]) / unit_size
        relative_error = mean_error / abs(mean) if mean else None
        cells: list[Value] = [context.heading(measure), str(year), *figures, relative_error]
        rows.append(Row(cells, bold=measure in context.analysis.headlines))

    columns = [
        Column("Measure"),
        Column("Year"),
        Column("Mean of the draws", 1),
        Column("Standard deviation of the draws", 2),
        Column("Error of the mean", 3),
        Column("Error of the interval's low", 3),
        Column("Error of the interval's high", 3),
        Column("Error of the mean, as a share of it", "0.00%"),
    ]
    explanation = (
        f"Each error is a standard error, and comes only of stopping at {simulation.draws:,} "
        "draws. In 19 runs of 20 a figure is within two errors of what endless draws would give. "
        "Four times the draws halves the error."
    )
    notes = context.notes_on_ranges(UNITS_IN_EACH_ROW, simulation.measures, explanation)
    return Sheet("Monte Carlo error", "Monte Carlo error of the totals", notes, columns, rows)


def bin_edges(draws: Array) -> list[float]:
    """Round and evenly spaced, with an open bin at an end where some draws lie beyond."""
    start, end = np.quantile(draws, [OUTLIERS, 1 - OUTLIERS]).tolist()
    width = round_above((end - start) / MAX_BINS, (1, 2, 5, 10))
    first_step = math.floor(start / width)
    last_step = math.floor(end / width) + 1
    edges = [step * width for step in range(first_step, last_step + 1)]
    if draws.min() < edges[0]:
        edges.insert(0, -math.inf)
    if draws.max() >= edges[-1]:
        edges.append(math.inf)
    return edges


def _bin_labels(edges: list[float]) -> Iterator[str]:
    width = min(end - start for start, end in itertools.pairwise(edges))
    decimals = max(-math.floor(math.log10(width * 1.01)), 0)
    style = f"z,.{decimals}f"
    for start, end in itertools.pairwise(edges):
        if math.isinf(start):
            yield f"Under {end:{style}}"
        elif math.isinf(end):
            yield f"{start:{style}} or more"
        else:
            yield f"{start:{style}} to {end:{style}}"


def histogram_sheets(context: SensitivityContext, measure: str) -> Iterator[Sheet]:
    """There is none for a measure that does not vary."""
    unit = context.units[measure]
    estimate = _estimate(context.simulation, context.total_index(measure), unit.size)
    base = estimate.base
    if estimate.high - estimate.low <= 1e-9 * abs(base):
        return

    draws = context.simulation.headline_draws[measure] / unit.size
    edges = bin_edges(draws)
    counts = np.histogram(draws, edges)[0].tolist()
    bins = zip(_bin_labels(edges), counts, itertools.pairwise(edges), strict=True)
    marks = {
        "base case": base,
        "mean": estimate.mean,
        "interval's low": estimate.low,
        "interval's high": estimate.high,
    }
    rows = []
    for label, count, (start, end) in bins:
        marks_in_bin = [name for name, value in marks.items() if start <= value < end]
        holds = sentence_case(", ".join(marks_in_bin)) or None
        rows.append(Row([label, count, count / len(draws), holds], bold=start <= base < end))

    description = (
        f"The base case is {context.amount(measure, base)}, the mean {estimate.mean:,.1f}, "
        f"and the 95% interval {estimate.low:,.1f} to {estimate.high:,.1f}."
    )
    title = f"Histogram of {context.for_title(measure)}"
    chart = Chart(
        kind="column",
        title=title,
        alt_text=f"{title}. {description}",
        series=[Series(2)],
        category_title=context.heading(measure),
        value_title="Share of draws",
        layout="touching",
    )
    columns = [
        Column(context.heading(measure)),
        Column("Draws", 0),
        Column("Share of draws", "0.0%"),
        Column("Holds the"),
    ]
    notes = context.notes_on_ranges(
        unit.label, [measure], description, context.intervals.draws_note
    )
    yield Sheet(f"Histogram, {context.in_sentence(measure)}", title, notes, columns, rows, [chart])


def variance_sheets(context: SensitivityContext, measure: str) -> Iterator[Sheet]:
    """There is none for a measure that does not vary, or when the draws are too few."""
    shares = context.simulation.shares[measure]
    if shares is None:
        return
    streams = context.plan.streams
    rows = []
    for stream, share in sorted(shares.of_stream.items(), key=lambda item: -item[1]):
        keys = streams[stream]
        rows.append(Row([context.stream_name(stream, keys), share, some_of(keys)]))
    largest = f"The largest is {rows[0].cells[0]}, with {max(shares.of_stream.values()):.0%}."
    rows.append(Row(["Assumptions acting on each other", shares.interactions, None]))

    title = f"Shares of the variance of {context.for_title(measure)}"
    chart = Chart(
        kind="bar",
        title=title,
        alt_text=f"Bar chart. {title}. {largest}",
        series=[Series(1, labelled=True)],
        category_title="Assumption",
        value_title="Share of variance",
        rows=range(min(len(rows), MAX_BARS)),
    )
    explanation = (
        "A large share marks the assumption where better evidence would narrow the interval most. "
        "The shares are estimated from the draws, and add up to 100%. "
        "The last row is what no assumption explains alone."
    )
    notes = context.notes_on_ranges("per cent", [measure], explanation)
    if context.plan.correlations:
        notes.append(
            "Correlated assumptions share their joint effect, so a share can be below zero."
        )
    columns = [Column("Assumption"), Column("Share of variance", "0.0%"), Column("Key")]
    yield Sheet(f"Variance, {context.in_sentence(measure)}", title, notes, columns, rows, [chart])
