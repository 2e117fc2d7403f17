"""Results in detail: for each place or area, and every result on one sheet."""

import itertools
from collections.abc import Iterator
from operator import attrgetter

from burden.book.contents import Chart, Column, Row, Series, Sheet
from burden.dimensions import ALL
from burden.incidence.report.cases import AGE, CASES, PERCENT, RISK_NOTE, age_chart
from burden.incidence.report.context import IncidenceContext, total
from burden.incidence.rows import LABEL_COLUMNS, MEASURES, FigureKey
from burden.incidence.study.prevalence import PERMANENT
from burden.quantity import Label, Quantity

MAX_STACKED = 6
MAX_BARS = 40
ALL_RESULTS = "All results"
PARTIAL = "The places are listed by their totals alone. incidence_detail.csv has the rest."
STYLES = {"cases": 0, "per_100000": 1, "working_age_cases": 0, "cumulative": 4, "first_onset": 4}


def by_age_and_area(context: IncidenceContext) -> Iterator[Sheet]:
    whole = context.results.cases.select("cause", PERMANENT).select("severity", ALL)
    parts = context.results.area_cases or whole
    names = parts.axes["place"][:-1]
    if parts is whole and len(names) == 1:
        return

    def cells(age: str) -> list[float]:
        of_parts = [total(parts, place=name, age=age) for name in names]
        return [*of_parts, total(whole, age=age)]

    rows = context.age_rows(cells)
    columns = [AGE, *(Column(context.place_name(name), 0) for name in (*names, ALL))]
    if parts is whole:
        subject = f"New cases of {context.permanent} by age and place"
        method = "Each place has its own curves."
    else:
        subject = f"New cases of {context.permanent} by age and area"
        method = "Each area takes the whole's rates by sex and age."
    charts = []
    if len(names) <= MAX_STACKED:
        about = "new cases by age, with the places stacked"
        charted = range(1, len(names) + 1)
        charts.append(age_chart(f"Chart 3.2: {subject}", about, charted, rows, stacked=True))
    title = context.title("Table 3.2", subject)
    yield Sheet("Table 3.2", title, context.notes(CASES, method), columns, rows, charts)


def by_place(context: IncidenceContext) -> Iterator[Sheet]:
    results = context.results
    places = context.study.places.labels
    if len(places) == 1:
        return
    measures: tuple[tuple[Quantity, str, int | str], ...] = (
        (results.cases, "new cases", 0),
        (results.per_100000, "per 100,000", 1),
        (results.cumulative, "cumulative lifetime risk", PERCENT),
        (results.first_onset, "lifetime risk of first onset", PERCENT),
    )
    columns = [Column(context.place_heading)]
    shown = []
    for group, (measure, name, style) in itertools.product(context.groups, measures):
        columns.append(Column(f"{context.cause_name(group)}: {name}", style))
        shown.append((group, measure))
    rows = []
    for place in (*places, ALL):
        figures = [total(measure, cause=group, place=place) for group, measure in shown]
        rows.append(Row([context.place_name(place), *figures], bold=place == ALL))
    charts = []
    if len(places) <= MAX_BARS:
        charts.append(_rates_chart(context))
    title = context.title("By place", "New cases and lifetime risk")
    notes = context.notes(f"{CASES}, per 100,000 people, and per cent", RISK_NOTE)
    yield Sheet("By place", title, notes, columns, rows, charts)


def _rates_chart(context: IncidenceContext) -> Chart:
    title = f"New cases of {context.permanent} per 100,000"
    return Chart(
        "bar",
        title,
        alt_text=f"Bar chart by place. {title}. The table has every figure.",
        series=[Series(2)],
        category_title=context.place_heading,
        value_title="Per 100,000",
        rows=range(len(context.study.places.labels)),
    )


def all_results_sheet(context: IncidenceContext) -> Sheet:
    """`burden diff` reads these back from a workbook on its own."""
    is_partial = len(context.study.places.labels) > 1
    labels_of = attrgetter(*LABEL_COLUMNS)
    by_cell: dict[tuple[Label, ...], dict[Label, float]] = {}
    for labels, value in context.figures.items():
        key = FigureKey._make(labels)
        is_total = key.cause in context.groups and key.severity == key.sex == key.age == ALL
        if not is_partial or key.place == ALL or is_total:
            by_cell.setdefault(labels_of(key), {})[key.measure] = value
    rows = [Row([*cell, *map(values.get, MEASURES)]) for cell, values in by_cell.items()]
    columns = [Column(dimension) for dimension in LABEL_COLUMNS]
    columns += [Column(measure, STYLES[measure]) for measure in MEASURES]
    units = "new cases a year, the same per 100,000 people, and risks as fractions"
    notes = context.notes(units, PARTIAL) if is_partial else context.notes(units)
    title = "Every result, labelled as in incidence_detail.csv"
    return Sheet(ALL_RESULTS, title, notes, columns, rows)
