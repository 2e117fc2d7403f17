"""The tornado charts and the two-way grids."""

from typing import NamedTuple

from burden.book.contents import Chart, Column, Row, Series, Sheet
from burden.uncertainty.grid import GridAxis, GridValue, TwoWayGrid
from burden.uncertainty.report.context import (
    SensitivityContext,
    format_value,
    round_above,
)
from burden.uncertainty.table_interval import is_deviate
from burden.uncertainty.tornado import Bar

MAX_BARS = 25


class TornadoRow(NamedTuple):
    label: str
    low: float
    high: float
    change_at_low: float
    change_at_high: float
    swing: float


def tornado_sheet(context: SensitivityContext, measure: str) -> Sheet:
    """Bars start from the base case, so one that runs backwards or past zero is no special case."""
    unit = context.units[measure]
    base = context.base(measure)
    year_index = context.year_index

    def rounded_swing(bar: Bar) -> float:
        """Swings that differ only by rounding error keep the order of their keys."""
        return float(f"{bar.swing(measure, year_index) / unit.size:.9f}")

    bars = sorted(context.analysis.bars, key=rounded_swing, reverse=True)
    rows = []
    for bar in bars:
        low = float(bar.at_low[measure][year_index]) / unit.size
        high = float(bar.at_high[measure][year_index]) / unit.size
        label = _bar_label(context, bar)
        rows.append(TornadoRow(label, low, high, low - base, high - base, abs(high - low)))

    columns = [
        Column("Assumption (low to high)"),
        Column("With the assumption low", 2),
        Column("With the assumption high", 2),
        Column("Change at low", 2),
        Column("Change at high", 2),
        Column("Swing", 2),
    ]
    explanation = (
        f"The base case is {context.amount(measure, base)}. Each row moves one assumption, or one "
        "group, to each end of its range and leaves the others be. Where a high value lowers the "
        "result, the bar runs backwards."
    )
    notes = context.notes_on_ranges(unit.label, [measure], explanation)
    if len(rows) > MAX_BARS:
        notes.append(f"The chart shows the first {MAX_BARS} rows.")
    charts = []
    if bars and bars[0].swing(measure, year_index):
        charts.append(_tornado_chart(context, measure, rows))
    name = f"Tornado, {context.in_sentence(measure)}"
    title = f"Tornado: how far each assumption moves {context.for_title(measure)}"
    return Sheet(name, title, notes, columns, list(map(Row, rows)), charts)


def _tornado_chart(context: SensitivityContext, measure: str, rows: list[TornadoRow]) -> Chart:
    subject = context.for_title(measure)
    base_amount = context.amount(measure, context.base(measure))
    widest = rows[0]
    alt_text = (
        f"Tornado chart of {subject}, around the base case of {base_amount}. The widest bar is "
        f"{widest.label}, from {widest.low:,.1f} to {widest.high:,.1f}. "
        "The table on this sheet has every figure."
    )

    shown = rows[:MAX_BARS]
    bar_lengths = [max(abs(row.change_at_low), abs(row.change_at_high)) for row in shown]
    axis_limit = round_above(max(bar_lengths))
    return Chart(
        kind="bar",
        title=f"Change in {subject} from the base case of {base_amount}",
        alt_text=alt_text,
        series=[Series(TornadoRow._fields.index(f"change_at_{end}")) for end in ("low", "high")],
        category_title="Assumption",
        value_title=f"Change from the base case ({context.units[measure].label})",
        rows=range(len(shown)),
        layout="overlapping",
        value_range=(-axis_limit, axis_limit),
    )


def _bar_label(context: SensitivityContext, bar: Bar) -> str:
    name = context.stream_name(bar.stream, bar.keys)
    if len(bar.keys) > 1 or is_deviate(bar.stream):
        return name
    key_range = context.plan.ranges[bar.keys[0]]
    return f"{name} ({format_value(key_range.low)} to {format_value(key_range.high)})"


def grid_sheet(context: SensitivityContext, grid: TwoWayGrid, measure: str) -> Sheet:
    unit = context.units[measure]
    totals = grid.totals[measure][..., context.year_index] / unit.size
    rows = []
    for value, cells in zip(grid.rows.values, totals.tolist(), strict=True):
        rows.append(Row([_axis_label(grid.rows, value), *cells], bold=value == grid.rows.base))

    columns = [Column(grid.rows.name)]
    for value in grid.columns.values:
        columns.append(Column(f"{grid.columns.name}: {_axis_label(grid.columns, value)}", 2))

    base_amount = context.amount(measure, context.base(measure))
    explanation = (
        f"Down: {grid.rows.key}. Across: {grid.columns.key}. Every other assumption is as in the "
        f"base case, which is {base_amount}."
    )
    notes = [*context.notes(unit.label, measure), explanation]
    title = f"Two-way grid of {context.for_title(measure)}"
    return Sheet(f"Grid, {context.in_sentence(measure)}", title, notes, columns, rows)


def _axis_label(axis: GridAxis, value: GridValue) -> str:
    label = format_value(value)
    return f"{label} (base)" if value == axis.base else label
