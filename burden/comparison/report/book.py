"""diff.xlsx: its sheets in order, its waterfalls, and each table as before, after and change."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from operator import attrgetter

from burden.book.contents import Book, Chart, Column, Row, Series, Sheet, number_in
from burden.comparison.compare import Diff
from burden.comparison.differences import differ
from burden.comparison.report import summary
from burden.comparison.report.summary import (
    contributions_to,
    figures_of,
    scale_of,
    sides_note,
    signed,
)
from burden.comparison.run import Headline

MAX_STEPS = 12
MAX_CHARTS = 2
# A step smaller than this share of the total would vanish on an axis that starts at zero.
SMALLEST_VISIBLE = 0.25
# The format of each visible bar's label. It hides zeros, and shows the sign so that a rise and a
# fall differ in more than colour.
BAR_LABELS = {"Total": "#,##0.00;;", "Rise": "+#,##0.00;;", "Fall": "-#,##0.00;;"}
GAP_COLUMN = 3  # the visible bars' columns follow it
TableFigures = dict[tuple[str, ...], dict[str, float | None]]  # by labels, and then by heading
# What two tables may have in common, from the surest sign that they are the same table.
LIKENESSES: tuple[Callable[[Sheet], object], ...] = (
    attrgetter("identity", "bare_title"),
    attrgetter("bare_title"),
    lambda sheet: (sheet.identity, [column.heading for column in sheet.columns[:1]]),
)


def diff_book(
    diff: Diff, before: Sequence[Sheet], after: Sequence[Sheet], extra: Sequence[Sheet] = ()
) -> Book:
    """`before` and `after` are each side's report tables."""
    sheets = [
        summary.headline_sheet(diff),
        *(sheet.with_scope(diff.scope) for sheet in extra),
        summary.changes_sheet(diff),
        summary.warnings_sheet(diff),
        summary.attribution_sheet(diff),
        *(sheet.with_scope(diff.scope) for sheet in waterfalls(diff)),
        summary.movers_sheet(diff, 200),
        summary.one_sided_sheet(diff),
        *compared_tables(before, after, summary.sides_note(diff)),
    ]
    notes = [
        summary.sides_note(diff),
        f"Results that differ: {len(diff.moved):,}.",
        diff.attributed.method,
        *diff.notes,
    ]
    if before and after and not _pairs(before, after):
        notes.append("The two reports have no table in common, so none is set side by side.")
    title = ", ".join(filter(None, ["What changed, by how much, and why", diff.scope]))
    filled = [sheet for sheet in sheets if sheet.rows]
    return Book(title, notes, filled)


def latest_year(diff: Diff) -> int | str:
    common = [headline.year for headline in diff.headlines if all(figures_of(diff, headline))]
    return max(common, default="")


def waterfalls(diff: Diff) -> Iterator[Sheet]:
    """For the leading measures that moved, in the last year that both sides have."""
    year = latest_year(diff)
    charted = [Headline(measure, year) for measure in diff.before.study_kind.charted]
    shared = [headline for headline in charted if all(figures_of(diff, headline))]
    moved = [headline for headline in shared if _steps(diff, headline)]
    if moved:
        for headline in moved[:MAX_CHARTS]:
            yield _waterfall(diff, headline)
    elif shared:
        yield _waterfall(diff, shared[0])


def _steps(diff: Diff, headline: Headline) -> list[tuple[str, float]]:
    """Rises come first, so that the running total never falls below both ends."""
    steps = contributions_to(diff, headline)
    before, after = figures_of(diff, headline)
    assert before and after
    if not steps and differ(before.value, after.value):
        return [("All changes, not attributed", after.value - before.value)]
    if len(steps) > MAX_STEPS:
        others = [value for _, value in steps[MAX_STEPS - 1 :]]
        steps = steps[: MAX_STEPS - 1]
        steps.append((f"{len(others)} other changes", sum(others)))
    return sorted(steps, key=lambda step: step[1] < 0)


def _waterfall(diff: Diff, headline: Headline) -> Sheet:
    size, name = scale_of(diff, headline.measure)
    before, after = figures_of(diff, headline)
    assert before and after
    old = before.value / size
    new = after.value / size

    rows = [_total_row("Before", old)]
    levels = [old]
    for key, value in _steps(diff, headline):
        step = value / size
        level = levels[-1] + step
        levels.append(level)
        gap = min(level, level - step)
        rise = max(step, 0)
        fall = max(-step, 0)
        rows.append(Row([key, step, level, gap, 0.0, rise, fall]))
    rows.append(_total_row("After", new))

    when = f" in {headline.year}" if headline.year else ""
    title = f"{name}{when}, from before to after"
    alt_text = (
        f"Waterfall chart. {title}: {old:,.2f} to {new:,.2f}. "
        "The table on this sheet has each step."
    )
    chart = _chart(title, alt_text, name, _axis_start(min(levels), max(levels)))
    columns = [
        Column("Step"),
        Column("Change", signed(2)),
        Column("Running total", 2),
        Column("Bar starts at", 2),
    ]
    columns += [Column(heading, 2) for heading in BAR_LABELS]
    notes = [
        f"Units: {name}. The last four columns draw the chart.",
        diff.attributed.method,
        sides_note(diff),
    ]
    return Sheet(f"Waterfall, {before.name}", title, notes, columns, rows, [chart])


def _total_row(name: str, total: float) -> Row:
    return Row([name, None, total, 0.0, total, 0.0, 0.0], bold=True)


def _chart(title: str, alt_text: str, value_title: str, axis_start: float) -> Chart:
    series = [Series(GAP_COLUMN, "gap")]
    for column, style in enumerate(BAR_LABELS.values(), start=GAP_COLUMN + 1):
        series.append(Series(column, labelled=True, label_style=style))
    if axis_start:
        value_title += f"; the axis starts at {axis_start:,.10g}"
    return Chart(
        "bar",
        title,
        alt_text,
        series,
        category_title="Step",
        value_title=value_title,
        layout="stacked",
        value_range=(axis_start, None),
    )


def _axis_start(low: float, high: float) -> float:
    span = high - low
    if not 0 < span < SMALLEST_VISIBLE * high:
        return 0
    step = 10.0 ** math.floor(math.log10(span))
    return math.floor((low - span / 2) / step) * step


def compared_tables(
    before: Sequence[Sheet], after: Sequence[Sheet], sides_note: str
) -> Iterator[Sheet]:
    """Each table that both sides have, with three rows for each of its own."""
    for old, new in _pairs(before, after):
        if any(column.style != "text" for column in old.columns):
            yield _compared(old, new, sides_note)


def _pairs(before: Sequence[Sheet], after: Sequence[Sheet]) -> list[tuple[Sheet, Sheet]]:
    """Like with like, though numbers shift when a side has more lines, severities or stages."""
    unpaired = dict(enumerate(after))
    partners: dict[int, Sheet] = {}
    for likeness in LIKENESSES:
        for position, old in enumerate(before):
            alike = [index for index, new in unpaired.items() if likeness(new) == likeness(old)]
            if alike and position not in partners:
                partners[position] = unpaired.pop(alike[0])
    return [(before[position], partners[position]) for position in sorted(partners)]


def _compared(old: Sheet, new: Sheet, sides_note: str) -> Sheet:
    """Headings and titles carry the units, so figures are subtracted only where both match."""
    label_columns = [column for column in old.columns if column.style == "text"]
    all_columns = [*old.columns, *new.columns]
    figure_columns = {column.heading: column for column in all_columns if column.style != "text"}
    old_figures = _figures(old, len(label_columns))
    new_figures = _figures(new, len(label_columns))
    is_same_table = old.bare_title == new.bare_title

    rows = []
    for labels in dict.fromkeys([*old_figures, *new_figures]):
        before = list(map(old_figures.get(labels, {}).get, figure_columns))
        after = list(map(new_figures.get(labels, {}).get, figure_columns))
        if is_same_table:
            changes = list(map(_change, before, after))
        else:
            changes = [None] * len(figure_columns)
        rows.append(Row([*labels, "Before", *before]))
        rows.append(Row([*labels, "After", *after]))
        rows.append(Row([*labels, "Change", *changes], bold=True))

    notes = [*old.notes[:1], sides_note]
    if not is_same_table:
        notes.append(f"After is another table, so no change is given: {new.title}.")
    elif old.name != new.name:
        notes.append(f"In the report of After, this is {new.name}.")
    columns = [*label_columns, Column("Version"), *figure_columns.values()]
    return Sheet(old.name, old.title, notes, columns, rows)


def _change(before: float | None, after: float | None) -> float | None:
    if before is None or after is None:
        return None
    return after - before if differ(before, after) else 0.0


def _figures(sheet: Sheet, label_count: int) -> TableFigures:
    """Each row's labels are padded or cut to `label_count`."""
    padding = ["-"] * label_count
    is_label = [column.style == "text" for column in sheet.columns]
    headings = [column.heading for column in sheet.columns]
    figures: TableFigures = {}
    for row in sheet.rows:
        labels = map(str, compress(row.cells, is_label))
        key = (*labels, *padding)[:label_count]
        figures[key] = dict(zip(headings, map(number_in, row.cells), strict=True))
    return figures
