"""Chapters 2 and 5, prevalence and the burden of disease, and their figures in chapter 7."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from string import ascii_lowercase

from burden.book.contents import Chart, Column, Ref, Row, Series, Sheet, sentence_case
from burden.book.units import THOUSAND
from burden.cost.method_2010 import EXCLUDING_URE, WhoRates
from burden.cost.report.chapters.shared import evidence_table, versions_by_cause
from burden.cost.report.context import PlaceColumn, ReportContext
from burden.cost.report.numbering import CrossReference
from burden.dimensions import ALL
from burden.quantity import Label, Quantity, where

MAX_RATE_COLUMNS = 14
WHO_NAMES = {"blindness": "Blindness", "low_vision": "Low vision"}
WHO_DEFINITIONS = (
    "WHO blindness is a visual acuity below 3/60, and low vision from 3/60 up to 6/18."
)
MAX_BARS = 40


def input_tables(context: ReportContext) -> Iterator[Sheet]:
    """The population and the prevalence rates, as they were given."""
    population = context.measure_table("2.1", "Total population", "population", THOUSAND)
    first_age = context.results.first_age
    yield population.with_scope(f"ages {first_age} and over" if first_age else "")
    if who_rates := context.results.prevalence.who_rates:
        yield from _who_tables(context, who_rates)
        title = "Studies of the moderate share of low vision"
        yield from evidence_table(context, "moderate_share_studies", "2.4", title)
        title = "Studies of the prevalence of mild impairment"
        yield from evidence_table(context, "mild_ratio_studies", "2.5", title)
    if context.structure.has_prevalence:
        yield _rates_table(context)
    if "inputs.cause_shares" in context.inputs:
        yield _shares_table(context)


def prevalence_tables(context: ReportContext) -> Iterator[Sheet]:
    if not context.structure.has_prevalence:
        return
    has_several_causes = len(context.structure.causes) > 1
    if has_several_causes:
        yield _distribution_table(context)
    yield from _severity_tables(context)
    if has_several_causes:
        yield _people_by_cause_table(context)


def _severity_tables(context: ReportContext) -> Iterator[Sheet]:
    """A table of prevalence for each severity, and one for all of them."""
    severities = [severity for severity in context.structure.severities if severity != ALL]
    subject = f"Prevalence of {context.condition}"
    for number, severity in zip(_severity_numbers(len(severities)), severities, strict=True):
        title = f"{subject}: {context.severity_name(severity).lower()}"
        yield context.measure_table(number, title, "prevalence", THOUSAND, severity=severity)
    title = f"{subject}: all severities" if severities else subject
    yield context.measure_table("2.12", title, "prevalence", THOUSAND)


def _severity_numbers(count: int) -> list[str]:
    """The report has numbers for three severities. More than three share the first number."""
    if count <= 3:
        return ["2.9", "2.10", "2.11"][:count]
    if count <= len(ascii_lowercase):
        return [f"2.9{letter}" for letter in ascii_lowercase[:count]]
    return [f"2.9.{part}" for part in range(1, count + 1)]


def _band_columns(
    context: ReportContext, rate: Quantity, name: str, key: str, **at: Label
) -> list[PlaceColumn]:
    """A rate in the first year, in per cent, with a column for each sex and age band."""
    percent = rate * 100
    year = context.structure.years[0]
    columns = []
    for sex, band in itertools.product(rate.axes.get("sex", [ALL]), rate.axes["band"]):
        who = "" if sex == ALL else f"{sex}, "
        column = Column(f"{name}, {who}ages {band}", 2, f"{key} {who}{band}")
        columns.append(PlaceColumn(column, percent, {**at, "sex": sex, "band": band, "year": year}))
    return columns


def _who_tables(context: ReportContext, who_rates: WhoRates) -> Iterator[Sheet]:
    all_ages = context.evidence.all_age_rates
    best_corrected = []
    with_ure = []
    for (key, name), rate in zip(WHO_NAMES.items(), who_rates, strict=True):
        if key in all_ages:
            column = Column(f"{name}, all ages", 2, f"{key} all ages")
            best_corrected.append(PlaceColumn(column, all_ages[key], {}))
        best_corrected += _band_columns(context, rate.select("group", EXCLUDING_URE), name, key)
        with_ure += _band_columns(context, rate.sum("group"), name, key)
    notes = context.notes("per cent of people", source=context.source_of("inputs.who_prevalence"))
    notes.append(WHO_DEFINITIONS)
    subject = "Prevalence of low vision and blindness"
    yield context.table("2.2", f"{subject}, best corrected (%)", notes, best_corrected)
    yield context.table("2.3", f"{subject}, including URE (%)", notes, with_ure)


def _rates_table(context: ReportContext) -> Sheet:
    rates = context.results.prevalence.rates.sum("group")
    columns = []
    for severity in reversed(context.structure.severities):
        name = context.severity_name(severity)
        columns += _band_columns(context, rates, name, severity, severity=severity)
    when = f" in {context.structure.years[0]}" if "year" in rates.axes else ""
    title = f"Prevalence rates for {context.condition}{when} (%)"
    notes = context.notes("per cent of people, before any cases are averted")
    sheet = context.table("2.6", title, notes, columns)
    if len(columns) > MAX_RATE_COLUMNS:
        return _long_format(context, sheet, rates * 100)
    return sheet


def _long_format(context: ReportContext, wide: Sheet, percent: Quantity) -> Sheet:
    """Rates in many bands get a row for each sex and age."""
    severities = context.structure.severities[::-1]
    year = context.structure.years[0]
    places = context.place_rows(context.structure.places, totals=False)
    sexes = percent.axes.get("sex", [ALL])
    rows = []
    for place, sex, band in itertools.product(places, sexes, percent.axes["band"]):
        at = {"place": place.label, "sex": sex, "band": band, "year": year}
        cells = [Ref(percent, {**at, "severity": severity}) for severity in severities]
        rows.append(Row([place.name, sentence_case(str(sex)), band, *cells]))
    columns = [wide.columns[0], Column("Sex"), Column("Age")]
    columns += [Column(context.severity_name(severity), 2) for severity in severities]
    return replace(wide, columns=columns, rows=rows)


def _shares_table(context: ReportContext) -> Sheet:
    shares = context.inputs["inputs.cause_shares"] * 100
    columns = [_cause_column(context, shares, str(cause), 1) for cause in shares.axes["cause"]]
    columns.append(PlaceColumn(Column("Total", 1, "total"), shares.sum("cause"), {}))
    subject = context.condition
    if EXCLUDING_URE in context.structure.groups:
        subject += " other than URE"
    notes = context.notes("per cent of cases", source=context.source_of("inputs.cause_shares"))
    return context.table("2.7", f"Distribution of {subject} by cause (%)", notes, columns)


def _distribution_table(context: ReportContext) -> Sheet:
    people = context.results.measures["prevalence"].only("place", context.structure.places)
    everyone = people.select("cause", ALL)
    percent = where(everyone > 0, people / everyone * 100, 0)
    columns = _cause_columns(context, percent, 1)
    title = f"Distribution of all {context.condition} by cause in {context.structure.years[0]} (%)"
    return context.table("2.8", title, context.notes("per cent of cases"), columns)


def _people_by_cause_table(context: ReportContext) -> Sheet:
    people, unit = context.scaled("prevalence", THOUSAND)
    year = context.structure.years[0]
    title = f"Prevalence of {context.condition} by cause in {year} ({unit.label})"
    notes = context.notes(f"people ({unit.label})")
    return context.table("2.13", title, notes, _cause_columns(context, people, 0))


def _cause_columns(context: ReportContext, quantity: Quantity, decimals: int) -> list[PlaceColumn]:
    causes = (*context.structure.causes, ALL)
    return [_cause_column(context, quantity, cause, decimals) for cause in causes]


def _cause_column(
    context: ReportContext, quantity: Quantity, cause: str, decimals: int
) -> PlaceColumn:
    if cause == ALL:
        column = Column("Total", decimals, "total")
    else:
        column = Column(sentence_case(context.cause_name(cause)), decimals, cause)
    at: dict[str, Label] = {"cause": cause, "severity": ALL, "year": context.structure.years[0]}
    return PlaceColumn(column, quantity, at)


def burden_tables(context: ReportContext) -> Iterator[Sheet]:
    measures = context.results.measures
    if "yld" in measures:
        yield _yld_table(context)
    if "deaths" in measures:
        title = f"Deaths due to {context.condition}"
        yield context.measure_table("5.2", title, "deaths", THOUSAND)
    if "yll" in measures:
        title = f"Years of life lost (YLL) due to {context.condition}"
        yield context.measure_table("5.3", title, "yll", THOUSAND)
    if "dalys" in measures:
        for version in versions_by_cause(context, "5.4", "5.5", "5.6"):
            title = f"DALYs for {version.topic}"
            yield context.measure_table(
                version.number, title, "dalys", THOUSAND, cause=version.cause
            )


def _yld_table(context: ReportContext) -> Sheet:
    yld, unit = context.scaled("yld", THOUSAND)
    severities = dict.fromkeys((*context.structure.severities, ALL))
    columns = []
    for year in context.structure.years:
        for severity in severities:
            if severity == ALL:
                column = Column(f"{year} Total", 0, f"{year} total")
            else:
                name = context.severity_name(severity)
                column = Column(f"{year} {name}", 0, f"{year} {severity}")
            at: dict[str, Label] = {"year": year, "severity": severity, "cause": ALL}
            columns.append(PlaceColumn(column, yld, at))
    title = f"Years lived with disability (YLD) due to {context.condition} ({unit.label})"
    notes = context.notes(f"years ({unit.label})")
    notes.append(CrossReference("The totals are YLD alone. Table 5.4 has the DALYs."))
    return context.table("5.1", title, notes, columns)


def figures(context: ReportContext) -> Iterator[Sheet]:
    """Bars by place, so a study of one place has none."""
    if len(context.structure.places) == 1:
        return
    main = context.results.main_count
    yield _figure(context, "7.1", context.subject_of(main), main.key, ALL)
    worst = context.structure.severities[-1]
    if worst != ALL and context.structure.has_prevalence:
        subject = f"People with {context.condition}: {context.severity_name(worst).lower()}"
        yield _figure(context, "7.2", subject, "prevalence", worst)
    if "dalys" in context.results.measures:
        yield _figure(context, "7.3", f"DALYs due to {context.condition}", "dalys", ALL)


def _figure(
    context: ReportContext, number: str, subject: str, measure: str, severity: str
) -> Sheet:
    year = context.structure.years[0]
    quantity, unit = context.scaled(measure, THOUSAND)
    heading, places = _bar_categories(context)
    at: dict[str, Label] = {"year": year, "cause": ALL, "severity": severity}
    refs = {place: Ref(quantity, {"place": place, **at}) for place in places}
    ranked = sorted(places, key=lambda place: -refs[place].value)

    notes = context.notes(f"{context.results.units[measure]} ({unit.label})", measure)
    if len(places) > MAX_BARS:
        places = ranked[:MAX_BARS]
        notes.append(f"The {MAX_BARS} largest are shown.")

    title = f"{subject}, {year} ({unit.label})"
    value_title = context.measure_heading(measure, unit)
    largest = f"{context.place_name(ranked[0])} has the most, at {refs[ranked[0]].value:,.0f}."
    alt_text = f"Bar chart. {title}. {largest} The table on this sheet has every figure."
    chart = Chart("bar", title, alt_text, [Series(1, labelled=True)], heading, value_title)
    columns = [Column(heading), Column(value_title, 0)]
    rows = [Row([context.place_name(place), refs[place]], place) for place in places]
    return Sheet(f"Figure {number}", f"Figure {number}: {title}", notes, columns, rows, [chart])


def _bar_categories(context: ReportContext) -> tuple[str, list[str]]:
    """A heading and the bars' labels: places, or their regions where places are too many."""
    places = list(context.structure.places)
    if len(places) <= MAX_BARS or not context.regions:
        return context.place_heading, places
    grouped = set().union(*context.regions.values())
    ungrouped = [place for place in places if place not in grouped]
    return "Region", [*context.regions, *ungrouped]
