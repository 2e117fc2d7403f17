"""A diff's headlines, changes, attribution and largest movers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from burden.book.contents import Column, Row, Sheet, Value, sentence_case, text_sheet
from burden.book.provenance import without_folders
from burden.book.summary import Summary
from burden.book.units import BILLION, WORDS
from burden.comparison.compare import Diff
from burden.comparison.differences import Differences, differ, one_sided
from burden.comparison.run import Headline, HeadlineFigure
from burden.problems import some_of
from burden.quantity import Label

PERCENT = "+0.00%;-0.00%;0.00%"
MAX_ROWS = 2_000
ABSENT = "(not set)"
MAX_CHANGES = 20
MAX_HEADLINES = 40


def signed(decimals: int) -> str:
    """An Excel number format that shows the sign of a rise too."""
    digits = "#,##0"
    if decimals:
        digits += "." + "0" * decimals
    return f"+{digits};-{digits};{digits}"


def sides_note(diff: Diff) -> str:
    return f"Before: {diff.before.label}. After: {diff.after.label}."


def figures_of(
    diff: Diff, headline: Headline
) -> tuple[HeadlineFigure | None, HeadlineFigure | None]:
    return diff.before.outcome.headlines.get(headline), diff.after.outcome.headlines.get(headline)


def scale_of(diff: Diff, measure: str) -> tuple[float, str]:
    """The size of unit that suits a measure, and the measure's name with that unit."""
    figures = []
    for headline in diff.headlines:
        if headline.measure == measure:
            figures += [figure for figure in figures_of(diff, headline) if figure]
    largest = max(abs(figure.value) for figure in figures)
    return unit_for(largest, figures[0].name, figures[0].unit)


def unit_for(largest: float, name: str, unit: str) -> tuple[float, str]:
    if unit == "share":
        return 0.01, f"{name} (%)"
    size = BILLION
    while size > 1 and largest < 10 * size:
        size /= 1000
    if size > 1:
        return size, f"{name} ({unit}, {WORDS[size]})"
    return size, f"{name} ({unit})"


def headline_sheet(diff: Diff, only_changed: bool = False) -> Sheet:
    rows = []
    for headline in diff.headlines:
        size, name = scale_of(diff, headline.measure)
        before, after = figures_of(diff, headline)
        old = before.value / size if before else None
        new = after.value / size if after else None
        change = None
        relative = None
        if old is not None and new is not None:
            change = (new - old) * differ(old, new)
            relative = change / abs(old) if old else None
        if not only_changed or change != 0:
            rows.append(Row([name, headline.year, old, new, change, relative]))
    columns = [
        Column("Before", 2),
        Column("After", 2),
        Column("Change", signed(2)),
        Column("Relative", PERCENT),
    ]
    notes = [
        "Units: as given in each row, for all places and causes.",
        sides_note(diff),
        *diff.notes,
    ]
    sheet = _by_headline("Headlines", "Headline results, before and after", notes, columns, rows)
    return sheet.with_scope(diff.scope)


def changes_sheet(diff: Diff) -> Sheet:
    rows = []
    for change in diff.changed[:MAX_ROWS]:
        if not change.setting or change.setting in diff.attributed.no_effect:
            effect = "no effect"
        elif diff.attributed.contributions:
            effect = "moves results"
        else:
            effect = "not known"
        before = ABSENT if change.before is None else change.before
        after = ABSENT if change.after is None else change.after
        rows.append(Row([change.key, before, after, effect]))
    notes = ["Units: those of each key. A share is a fraction, so 0.03 is 3%.", sides_note(diff)]
    if len(diff.changed) > MAX_ROWS:
        notes.append(f"These are the first of {len(diff.changed):,}. changes.csv has all.")
    columns = [
        Column("Key"),
        Column("Before", "general"),
        Column("After", "general"),
        Column("Effect"),
    ]
    return Sheet("Changes", "Assumptions and table cells that differ", notes, columns, rows)


def warnings_sheet(diff: Diff) -> Sheet:
    """A warning that both sides have is given once."""
    before = list(map(without_folders, diff.before.warnings()))
    after = list(map(without_folders, diff.after.warnings()))
    rows = []
    for warning in dict.fromkeys([*before, *after]):
        if warning not in after:
            side = "Before"
        elif warning not in before:
            side = "After"
        else:
            side = "Both"
        rows.append([side, warning])
    title = "Warnings about either side's inputs"
    return text_sheet("Warnings", title, [sides_note(diff)], ["Side", "Warning"], rows)


def one_sided_lines(diff: Diff) -> Iterator[list[Value]]:
    for side, column, labels in one_sided(diff.before, diff.after, diff.moved):
        yield [f"Only {side}", column, some_of(labels, 200)]


def one_sided_sheet(diff: Diff) -> Sheet:
    notes = [
        "Their results are in differences.csv, with the other side left empty.",
        sides_note(diff),
    ]
    headings = ["Side", "Kind", "Labels"]
    rows = list(one_sided_lines(diff))
    return text_sheet("One side only", "What only one side has", notes, headings, rows)


def contributions_to(diff: Diff, headline: Headline) -> list[tuple[str, float]]:
    """The changes that moved a headline, from the largest down."""
    size = max((abs(figure.value) for figure in figures_of(diff, headline) if figure), default=0)
    contributions = []
    for key, by_headline in diff.attributed.contributions.items():
        value = by_headline.get(headline, 0)
        if differ(size, size + value):
            contributions.append((key, value))
    return sorted(contributions, key=lambda contribution: -abs(contribution[1]))


def attribution_sheet(
    diff: Diff, year: int | str | None = None, measures: tuple[str, ...] | None = None
) -> Sheet:
    rows = []
    for headline in diff.headlines:
        is_wanted_year = year is None or headline.year == year
        is_wanted_measure = not measures or headline.measure in measures
        if is_wanted_year and is_wanted_measure:
            rows += _attribution_rows(diff, headline)
    columns = [Column("Due to"), Column("Contribution", signed(2)), Column("Relative", PERCENT)]
    notes = [
        "Units: as given in each row, for all places and causes.",
        diff.attributed.method,
        sides_note(diff),
    ]
    sheet = _by_headline("Attribution", "Why each headline changed", notes, columns, rows)
    return sheet.with_scope(diff.scope)


def _attribution_rows(diff: Diff, headline: Headline) -> list[Row]:
    contributions = contributions_to(diff, headline)
    if not contributions:
        return []
    size, name = scale_of(diff, headline.measure)
    before = diff.before.outcome.headlines[headline].value

    def row(key: str, value: float, bold: bool = False) -> Row:
        relative = value / abs(before) if before else None
        return Row([name, headline.year, key, value / size, relative], bold=bold)

    rows = [row(key, value) for key, value in contributions]
    if len(contributions) > 1:
        total = sum(value for _, value in contributions)
        rows.append(row("All changes", total, bold=True))
    return rows


def _by_headline(
    name: str, title: str, notes: list[str], columns: list[Column], rows: list[Row]
) -> Sheet:
    """Rows that start with a measure and a year. A study with no years gets no column for them."""
    has_years = any(row.cells[1] for row in rows)
    if has_years:
        return Sheet(name, title, notes, [Column("Measure"), Column("Year", "0"), *columns], rows)
    rows = [row._replace(cells=[row.cells[0], *row.cells[2:]]) for row in rows]
    return Sheet(name, title, notes, [Column("Measure"), *columns], rows)


def movers_sheet(diff: Diff, most: int) -> Sheet:
    movers = _largest_movers(diff, most)
    rows = []
    for cells, before, change in zip(
        movers.rows(), movers.before.tolist(), movers.change.tolist(), strict=True
    ):
        relative = change / abs(before) if before else None
        rows.append(Row([*cells, relative]))

    columns = []
    for name in diff.before.study_kind.columns:
        style = "0" if name == "year" else "text"
        columns.append(Column(sentence_case(name), style))
    are_large = (abs(movers.change) >= 10).all()
    decimals = 0 if are_large else 3
    columns += [
        Column("Before", decimals),
        Column("After", decimals),
        Column("Change", signed(decimals)),
        Column("Relative", PERCENT),
    ]
    notes = [
        "Units: as in the results' CSV files, not in thousands. "
        "differences.csv has every result that differs.",
        "Rows are ranked by their change as a share of the total that they are part of.",
        sides_note(diff),
    ]
    sheet = Sheet("Largest movers", "The results that moved most", notes, columns, rows)
    return sheet.with_scope(diff.scope)


def _largest_movers(diff: Diff, most: int) -> Differences:
    """Results below the headlines, ranked by change as a share of the largest of their kind."""
    moved = diff.moved
    columns = dict(zip(diff.before.study_kind.columns, moved.columns, strict=True))
    rows = np.flatnonzero(moved.in_both & columns["place"].is_among(diff.places))
    largest = _largest_by_measure(diff)
    measures, codes = columns["measure"].take(rows)
    sizes = np.array([largest[measure] for measure in measures])[codes]
    importance = np.round(abs(moved.change[rows]) / sizes, 9)
    ranked = np.argsort(-importance, kind="stable")
    return moved.take(rows[ranked[:most]])


def _largest_by_measure(diff: Diff) -> dict[Label, float]:
    """The largest result of each measure, or of all the measures that add up with it."""
    largest: dict[Label, float] = {}
    for side in (diff.before, diff.after):
        figures = side.outcome.figures
        measures, codes = figures.columns[0]
        for code, measure in enumerate(measures):
            sizes = abs(figures.values[codes == code])
            largest[measure] = np.fmax.reduce(sizes, initial=largest.get(measure, 0))
    units = {}
    for headline in diff.headlines:
        for figure in figures_of(diff, headline):
            if figure:
                units[headline.measure] = figure.unit
    # Amounts of money add up to one total, as do years. Cases and deaths do not.
    for measure, unit in units.items():
        if unit != "people":
            largest[measure] = max(largest.get(other, 0) for other in units if units[other] == unit)
    return largest


def diff_summary(diff: Diff, intervals: Sheet | None = None) -> Summary:
    """A diff in brief. It leaves out the attribution, which can take long."""
    sheets = []
    findings = []
    if diff.changed:
        sheets.append(_first_rows(changes_sheet(diff), MAX_CHANGES))
    else:
        findings.append("No assumption or table differs.")
    headlines = headline_sheet(diff, only_changed=True)
    if headlines.rows:
        sheets.append(_first_rows(headlines, MAX_HEADLINES))
    if intervals:
        sheets.append(intervals.with_scope(diff.scope))
        findings += intervals.notes
    findings.append(f"Results that differ: {len(diff.moved):,}.")
    return Summary(sheets, findings, diff.notes)


def _first_rows(sheet: Sheet, most: int) -> Sheet:
    if len(sheet.rows) <= most:
        return sheet
    title = f"{sheet.title} (the first {most} of {len(sheet.rows):,})"
    return replace(sheet, title=title, rows=sheet.rows[:most], charts=())
