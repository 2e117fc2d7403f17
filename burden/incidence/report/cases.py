"""Chapter 3 and Appendix A: new cases and lifetime risk."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from burden.book.contents import Chart, Column, Row, Series, Sheet
from burden.dimensions import ALL
from burden.incidence.report.context import SEX_NAMES, IncidenceContext, band_rows, total
from burden.incidence.study.prevalence import PERMANENT
from burden.quantity import Quantity

CASES = "new cases a year"
RATES = "new cases a year per 100,000 people, counting those already affected"
AGE = Column("Age")
PERCENT = "0.0%"
RISK_NOTE = (
    "First onset is the chance that a newborn ever develops the condition. Cumulative, the measure "
    "of Deloitte Access Economics (2017), keeps people at risk after they are affected, so it is "
    "higher."
)


def age_chart(
    title: str, about: str, columns: Sequence[int], rows: Sequence[Row], stacked: bool = False
) -> Chart:
    """Columns of new cases by age. Its alt text says where they peak."""
    cases_by_age = {}
    for row in rows[:-1]:
        cells = [row.cells[column] for column in columns]
        cases_by_age[str(row.cells[0])] = sum(cell for cell in cells if isinstance(cell, float))
    peak = max(cases_by_age, key=lambda age: cases_by_age[age])
    alt_text = (
        f"Column chart of {about}. Most are at ages {peak}: {cases_by_age[peak]:,.0f}. "
        "The table has every figure."
    )
    return Chart(
        "column",
        title,
        alt_text,
        series=[Series(column) for column in columns],
        category_title="Age",
        value_title="New cases a year",
        rows=band_rows(rows),
        layout="stacked" if stacked else "clustered",
    )


def by_age_and_sex(context: IncidenceContext) -> Sheet:
    results = context.results
    sexes = context.sexes
    columns = [AGE]
    for sex in sexes:
        columns.append(Column(f"New cases, {SEX_NAMES[sex].lower()}", 0, f"{sex} cases"))
    for sex in sexes:
        columns.append(Column(f"Per 100,000, {SEX_NAMES[sex].lower()}", 1, f"{sex} per_100000"))

    def cells(age: str) -> list[float]:
        shown = itertools.product((results.cases, results.per_100000), sexes)
        return [total(measure, cause=PERMANENT, sex=sex, age=age) for measure, sex in shown]

    rows = context.age_rows(cells)
    subject = f"New cases of {context.permanent}"
    about = f"new cases of {context.permanent} by age"
    charts = [age_chart(f"Chart i: {subject} by age", about, [len(sexes)], rows)]
    if len(context.own_sexes) > 1:
        chart_title = f"Chart 3.1: {subject} by age and sex"
        charts.append(age_chart(chart_title, f"{about} and sex", [1, 2], rows))
    title = context.title("Table 3.1", f"{subject} by age and sex")
    notes = context.notes(f"{CASES}, and {RATES}")
    return Sheet("Table 3.1", title, notes, columns, rows, charts)


def by_severity(context: IncidenceContext) -> Iterator[Sheet]:
    if len(context.severities) == 1:
        return
    results = context.results
    shown = list(itertools.product(context.severities, context.own_sexes))

    def cells(measure: Quantity, age: str = ALL) -> list[float]:
        return [
            total(measure, cause=PERMANENT, severity=severity, sex=sex, age=age)
            for severity, sex in shown
        ]

    columns = [
        Column(f"{context.severity_name(severity)}, {SEX_NAMES[sex].lower()}", 0)
        for severity, sex in shown
    ]
    rows = context.age_rows(lambda age: cells(results.cases, age))
    rows.append(Row(["Cases a day", *cells(results.per_day)], bold=True, style=1))
    title = context.title("Table 3.3", f"New cases of {context.permanent} by age and severity")
    yield Sheet("Table 3.3", title, context.notes(CASES), [AGE, *columns], rows)


def permanent_and_reversible(context: IncidenceContext) -> Iterator[Sheet]:
    if not context.study.reversible:
        return

    def cells(age: str) -> list[float]:
        cases = context.results.cases
        permanent = total(cases, cause=PERMANENT, age=age)
        reversible = [total(cases, cause=cause, age=age) for cause in context.study.reversible]
        return [permanent, sum(reversible), sum([permanent, *reversible])]

    rows = context.age_rows(cells)
    columns = [AGE, *(Column(f"{name} causes", 0) for name in ("Permanent", "Reversible", "All"))]
    subject = f"New cases of {context.condition} from any cause by age"
    about = "new cases by age, with reversible causes stacked on permanent"
    chart = age_chart(f"Chart 3.3: {subject}", about, [1, 2], rows, stacked=True)
    title = context.title("Chart 3.3", subject)
    yield Sheet("Chart 3.3", title, context.notes(CASES), columns, rows, [chart])


def appendix(context: IncidenceContext) -> Iterator[Sheet]:
    results = context.results
    for first, measure, digits, what, units in (
        (1, results.cases, 0, "New cases", CASES),
        (4, results.per_100000, 1, "New cases per 100,000", RATES),
    ):
        for index, severity in enumerate(context.severities):
            name = _appendix_name(first, index)
            subject = f"{what} by cause, sex and age"
            if len(context.severities) > 1:
                subject += f" ({context.severity_name(severity)})"
            of_severity = measure.select("severity", severity)
            yield _by_cause(context, name, subject, units, of_severity, digits)
    subject = "New cases a day by cause, sex and age"
    units = "new cases a day, in a year of 365 days"
    yield _by_cause(context, "Cases a day", subject, units, results.per_day, digits=2)


def _appendix_name(first_table: int, severity_index: int) -> str:
    """The report has three severities. Any more follow the third, as A.3b, A.3c and so on."""
    if severity_index <= 2:
        return f"Table A.{first_table + severity_index}"
    letter = chr(ord("a") + severity_index - 2)
    return f"Table A.{first_table + 2}{letter}"


def _by_cause(
    context: IncidenceContext, name: str, subject: str, units: str, measure: Quantity, digits: int
) -> Sheet:
    causes = [*context.causes, *reversed(context.groups)]
    columns = [Column("Sex"), AGE]
    columns += [Column(context.cause_name(cause), digits, cause) for cause in causes]

    def cells(sex: str, age: str) -> list[float]:
        return [total(measure, cause=cause, sex=sex, age=age) for cause in causes]

    rows = []
    for sex in context.sexes:
        rows += context.age_rows(partial(cells, sex), sex=sex)
    caveats = []
    if len(causes) > 2:
        caveats.append(
            "A cause's figures are its share of a total, and are less sure than the total."
        )
    return Sheet(name, context.title(name, subject), context.notes(units, *caveats), columns, rows)


def one_in(risk: float) -> float | None:
    """A cumulative risk above 1 is not one in anything."""
    return 1 / risk if 0 < risk <= 1 else None


def risk_tables(context: IncidenceContext) -> list[Sheet]:
    return [
        _risk_table(context, "Table 3.4", "per cent", "%", lambda risk: 100 * risk),
        _risk_table(context, "Table 3.5", "people for each one affected", "1 in X", one_in),
    ]


def _risk_table(
    context: IncidenceContext,
    name: str,
    units: str,
    short_units: str,
    convert: Callable[[float], float | None],
) -> Sheet:
    results = context.results
    causes = [*context.causes, *reversed(context.groups)]
    has_severities = len(context.severities) > 1
    risks = {"Cumulative": results.cumulative, "First onset": results.first_onset}
    rows = []
    for measure, severity, sex in itertools.product(risks, context.severities, context.sexes):
        risk = risks[measure]
        labels = [measure, SEX_NAMES[sex]]
        if has_severities:
            labels.insert(1, context.severity_name(severity))
        values = [total(risk, cause=cause, sex=sex, severity=severity) for cause in causes]
        key = f"{sex} {severity}" if risk is results.cumulative else ""
        rows.append(Row([*labels, *map(convert, values)], key, bold=sex == context.sexes[-1]))
    columns = [Column("Measure"), Column("Sex")]
    if has_severities:
        columns.insert(1, Column("Severity"))
    columns += [Column(context.cause_name(cause), 1, cause) for cause in causes]
    title = context.title(name, f"Lifetime risk of {context.condition} ({short_units})")
    return Sheet(name, title, context.notes(units, RISK_NOTE), columns, rows)
