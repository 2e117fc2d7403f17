"""`burden run --draws`: an interval beside each headline of a run's summaries.

A summary has a heading and then a column for each year. Its figures remember their formulas, so
a headline is known by being a whole measure, in some unit.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from burden.book.contents import Book, Column, Ref, Row, Sheet, Value
from burden.book.summary import Summary
from burden.book.text import cell_text
from burden.dimensions import ALL
from burden.uncertainty.intervals import Intervals

YEARS_ACROSS = 3  # as many as fit a terminal
NO_INTERVAL = "Only totals and measures have intervals. intervals.csv has those of each place."


def book_with_intervals(book: Book, intervals: Intervals) -> Book:
    sheets = list(book.sheets)
    index = [sheet.name for sheet in sheets].index("Summary")
    sheets[index] = _with_interval_columns(sheets[index], intervals)
    return replace(book, sheets=sheets)


def summary_with_intervals(summary: Summary, intervals: Intervals) -> Summary:
    sheets = [part for sheet in summary.sheets for part in _in_brackets(sheet, intervals)]
    return summary._replace(sheets=sheets, notes=[*summary.notes, *intervals.notes])


def _ends(cell: Value, intervals: Intervals) -> tuple[float, float] | None:
    """A headline's low and high, in its own unit. None for any other cell."""
    if not isinstance(cell, Ref) or cell.quantity.op != "divide":
        return None
    amount, unit = cell.quantity.args
    is_whole = all(cell.at.get(dimension, ALL) == ALL for dimension in ("cause", "severity"))
    for key, measure in intervals.sampler.plan.results.measures.items():
        if measure is amount and unit.op == "constant" and is_whole:
            low, high = intervals.ends[key, str(cell.at["place"]), int(cell.at["year"])]
            return low / unit.at(), high / unit.at()
    return None


def _with_interval_columns(sheet: Sheet, intervals: Intervals) -> Sheet:
    """The first year's column stays where the sheet's chart looks for it."""
    columns = [sheet.columns[0]]
    for year in sheet.columns[1:]:
        columns.append(year)
        for end in ("low", "high"):
            columns.append(Column(f"{year.heading}: 95% interval, {end}", year.style))
    rows = []
    for row in sheet.rows:
        cells = [row.cells[0]]
        for cell in row.cells[1:]:
            cells += [cell, *(_ends(cell, intervals) or (math.nan, math.nan))]
        rows.append(row._replace(cells=cells))
    notes = [*sheet.notes, *intervals.notes, NO_INTERVAL]
    return replace(sheet, notes=notes, columns=columns, rows=rows)


def _in_brackets(sheet: Sheet, intervals: Intervals) -> Iterator[Sheet]:
    """The table as text, a few years at a time."""
    for start in range(1, len(sheet.columns), YEARS_ACROSS):
        some = slice(start, start + YEARS_ACROSS)
        years = sheet.columns[some]
        rows = []
        for row in sheet.rows:
            cells = zip(row.cells[some], years, strict=True)
            texts = [_text(cell, row.style_in(year), intervals) for cell, year in cells]
            rows.append(Row([row.cells[0], *texts]))
        headings = [Column(f"{year.heading} (95% interval)") for year in years]
        yield replace(sheet, columns=[sheet.columns[0], *headings], rows=rows)


def _text(cell: Value, style: int | str, intervals: Intervals) -> str:
    """As in `2,953 (1,937 to 3,906)`."""
    ends = _ends(cell, intervals)
    if ends is None:
        return cell_text(cell, style)
    if math.isclose(*ends):
        return f"{cell_text(cell, style)} (no range)"
    if isinstance(style, int):  # with enough decimals to tell the ends apart
        style = max(style, -math.floor(math.log10(ends[1] - ends[0])))
    value, low, high = (cell_text(figure, style) for figure in (cell, *ends))
    return f"{value} ({low} to {high})"
