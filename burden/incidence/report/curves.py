"""The inputs (chapter 2), and the curves that were fitted to them."""

import itertools
import math
from collections.abc import Iterator
from functools import partial

from burden.book.contents import Chart, Column, Row, Series, Sheet, Value
from burden.book.provenance import NO_SOURCE
from burden.book.units import THOUSAND, Unit, fitting_size
from burden.cost.life_table import chance_of_dying
from burden.dimensions import ALL
from burden.incidence.report.context import SEX_NAMES, IncidenceContext, band_rows, total
from burden.quantity import Label, Quantity

PER_THOUSAND = "People affected per 1,000"
FITTED = "fitted to Table 2.1 by least squares"


def per_thousand(context: IncidenceContext, rates: Quantity) -> Quantity:
    """Rates by prevalence band, averaged over the people of every total."""
    results = context.results
    by_year = results.years.each(rates, "band")
    return results.per_person(by_year, context.study.prevalence.bands) * THOUSAND


def prevalence_table(context: IncidenceContext) -> Sheet:
    prevalence = context.study.prevalence
    rates = per_thousand(context, context.results.curves.observed)
    shown = list(itertools.product(context.causes or [ALL], context.own_sexes))
    if (ALL, ALL) not in shown:
        shown.append((ALL, ALL))
    columns = [
        Column(f"{context.cause_name(cause)}, {SEX_NAMES[sex].lower()}", 2, f"{sex} {cause}")
        for cause, sex in shown
    ]

    def cells(age: str) -> list[float]:
        return [total(rates, cause=cause, sex=sex, age=age) for cause, sex in shown]

    rows = context.age_rows(cells, prevalence.bands)
    corrected = []
    if prevalence.factors:
        corrected.append("Some rates are corrected. The Corrections sheet has them as given.")
    source = context.study.assumptions.inputs.prevalence.source or NO_SOURCE
    notes = context.notes("people affected per 1,000", *corrected, source=source)
    title = context.title("Table 2.1", f"Prevalence of {context.condition} by age, cause and sex")
    return Sheet("Table 2.1", title, notes, [Column("Age"), *columns], rows)


def corrections_table(context: IncidenceContext) -> Iterator[Sheet]:
    prevalence = context.study.prevalence
    if not prevalence.factors:
        return
    given = per_thousand(context, prevalence.given)
    used = per_thousand(context, prevalence.corrected)
    rows = []
    sources = []
    for name, factors in prevalence.factors.items():
        source = context.study.assumptions.corrections[name].source or "no source is given"
        sources.append(f"{name}: {source}.")
        cells = itertools.product(prevalence.causes, context.own_sexes, factors.axes["band"])
        for cause, sex, band in cells:
            factor = factors.at(cause=cause, sex=sex, band=band)
            if factor == 1:
                continue
            labels = [name, context.cause_name(cause), SEX_NAMES[sex], str(band)]
            before = total(given, cause=cause, sex=sex, age=band)
            after = total(used, cause=cause, sex=sex, age=band)
            rows.append(Row([*labels, before, factor, after]))
    columns = [Column(heading) for heading in ("Correction", "Cause", "Sex", "Age")]
    columns += [Column("Rate as given", 2), Column("Factor", 4), Column("Rate used", 2)]
    notes = context.notes(
        "people affected per 1,000", *sources, source="the corrections on the Assumptions sheet"
    )
    yield Sheet("Corrections", "Corrections to the prevalence rates", notes, columns, rows)


def demography_table(context: IncidenceContext) -> Sheet:
    results = context.results
    totals = results.population.select("place", ALL).values.ravel()
    unit = Unit(fitting_size(THOUSAND, totals, 10))
    people = results.population / unit.size
    deaths = results.per_person(chance_of_dying(results.years.death_rate)) * THOUSAND
    digits = 1 if unit.size > 1 else 0
    columns = []
    for sex in context.sexes:
        heading = f"Population ({unit.label}), {SEX_NAMES[sex].lower()}"
        columns.append(Column(heading, digits, f"{sex} population"))
    for sex in context.sexes:
        columns.append(Column(f"Deaths per 1,000, {SEX_NAMES[sex].lower()}", 1, f"{sex} deaths"))

    def cells(age: str) -> list[float]:
        shown = itertools.product((people, deaths), context.sexes)
        return [total(measure, sex=sex, age=age) for measure, sex in shown]

    rows = context.age_rows(cells)
    inputs = context.study.assumptions.inputs
    sources = [table.source or NO_SOURCE for table in (inputs.population, inputs.mortality)]
    units = "people, and deaths within a year for each 1,000 alive at its start"
    notes = context.notes(units, source="; ".join(dict.fromkeys(sources)))
    title = context.title("Table 2.2", "Population and mortality by age and sex")
    return Sheet("Table 2.2", title, notes, [Column("Age"), *columns], rows)


def fit_sheets(context: IncidenceContext) -> Iterator[Sheet]:
    yield _curves(context)
    yield _fitted_and_observed(context)
    yield _single_years(context)


def _curves(context: IncidenceContext) -> Sheet:
    places = context.study.places.labels
    causes = [*context.groups, *context.causes]
    rows = []
    for place, cause, sex in itertools.product(places, causes, context.own_sexes):
        names = [context.place_name(place), context.cause_name(cause), SEX_NAMES[sex]]
        cells = _curve_cells(context, {"place": place, "cause": cause, "sex": sex})
        rows.append(Row([*names, *cells]))
    columns = [
        Column(context.place_heading),
        Column("Cause"),
        Column("Sex"),
        Column("a", 4),
        Column("b", 5),
        Column("R squared", 3),
        Column("People affected, fitted over observed", 2),
        Column("Finding"),
    ]
    notes = context.notes(
        "a and b of prevalence = 1 / (1 + exp(-a - b × age)), with age in years",
        "The curves for permanent causes and for all causes give the new cases. "
        "Each cause's curve gives its share.",
        source=FITTED,
    )
    title = context.title("Curves", "Logistic curves of prevalence by age")
    return Sheet("Curves", title, notes, columns, rows)


def _curve_cells(context: IncidenceContext, at: dict[str, Label]) -> list[Value]:
    curves = context.results.curves
    checks = context.checks
    if curves.intercept.at(**at) == -math.inf:
        return [None, None, None, None, "No cases"]
    measures = (curves.intercept, curves.slope, checks.r_squared, checks.people_ratio)
    return [*(measure.at(**at) for measure in measures), _finding(context, at)]


def _finding(context: IncidenceContext, at: dict[str, Label]) -> str:
    checks = context.checks
    bands = [band.label for band in context.study.prevalence.bands]
    findings = []
    if checks.fits_badly.at(**at):
        findings.append("Fits badly.")
    if checks.does_not_rise.at(**at):
        findings.append("Does not rise with age.")
    if falls := [band for band in bands if checks.falls.at(band=band, **at)]:
        findings.append(f"Observed rate falls at {', '.join(falls)}.")
    return " ".join(findings) or "None"


def _fitted_and_observed(context: IncidenceContext) -> Sheet:
    curves = context.results.curves
    rates = {
        "observed": per_thousand(context, curves.observed),
        "fitted": per_thousand(context, curves.fitted),
    }
    shown = list(itertools.product(context.own_sexes, rates))
    columns = [Column("Cause"), Column("Age")]
    series = []
    for sex, kind in shown:
        colour = context.own_sexes.index(sex)
        series.append(
            Series(len(columns), "markers" if kind == "observed" else "line", colour=colour)
        )
        columns.append(Column(f"{SEX_NAMES[sex]}, {kind}", 2))

    def cells(cause: str, age: str) -> list[float]:
        return [total(rates[kind], cause=cause, sex=sex, age=age) for sex, kind in shown]

    rows: list[Row] = []
    charts = []
    for cause in (*context.groups, *context.causes):
        name = context.cause_name(cause)
        cause_rows = context.age_rows(partial(cells, cause), context.study.prevalence.bands)
        if cause in context.groups:
            charted_rows = range(len(rows), len(rows) + len(band_rows(cause_rows)))
            charts.append(_fit_chart(name, series, charted_rows))
        rows += [Row([name, *row.cells], bold=row.bold) for row in cause_rows]
    title = context.title("Fit", "Fitted and observed prevalence by cause, age and sex")
    notes = context.notes("people affected per 1,000", source=FITTED)
    return Sheet("Fit", title, notes, columns, rows, charts)


def _fit_chart(cause_name: str, series: list[Series], rows: range) -> Chart:
    title = f"{cause_name}: fitted and observed prevalence"
    alt_text = (
        f"Line chart by age. {title}, with markers for the observed rates. "
        "The table has every figure."
    )
    return Chart(
        "line",
        title,
        alt_text,
        series,
        category_title="Age",
        value_title=PER_THOUSAND,
        category_column=1,
        rows=rows,
        value_style="general",
    )


def _single_years(context: IncidenceContext) -> Sheet:
    results = context.results
    ages = results.years.ages.bands
    measures = {
        "Prevalence": results.per_person(results.onset.prevalence, ages) * THOUSAND,
        "New cases": results.in_bands(results.cases_by_year, ages),
    }
    shown = list(itertools.product(measures, context.groups, context.own_sexes))
    columns = [Column("Age", 0)]
    for name, group, sex in shown:
        heading = f"{name}: {context.cause_name(group).lower()}, {SEX_NAMES[sex].lower()}"
        columns.append(Column(heading, 1))

    def cells(age: str) -> list[float]:
        return [total(measures[name], cause=group, sex=sex, age=age) for name, group, sex in shown]

    rows = [Row([age.start, *cells(age.label)]) for age in ages]
    curve_count = len(context.groups) * len(context.own_sexes)
    chart = Chart(
        "scatter",
        "Fitted prevalence by year of age",
        alt_text="Line chart of fitted prevalence at each year of age. The table has every figure.",
        series=[Series(column, "line") for column in range(1, curve_count + 1)],
        category_title="Age",
        value_title=PER_THOUSAND,
        category_range=(0, ages[-1].start),
        value_style="general",
    )
    title = context.title("Single years", "Fitted prevalence and new cases by year of age")
    units = "people affected per 1,000 on their birthday, and new cases a year"
    method = []
    if len(context.study.places.labels) > 1:
        method.append(
            "Prevalence is the mean of the places' curves, weighted by their people of each age."
        )
    return Sheet("Single years", title, context.notes(units, *method), columns, rows, [chart])
