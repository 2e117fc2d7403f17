"""What a study defines itself: its counts, its cost lines and the fractions due to its risks."""

from collections.abc import Iterator
from dataclasses import replace

from burden.assumptions.fields import in_words
from burden.book.contents import Column, Link, Ref, Row, Sheet, Value, sentence_case, text_sheet
from burden.book.units import BILLION, THOUSAND, decimals_for
from burden.cost.lines.line import GIVEN_MEASURES, Line
from burden.cost.report.context import ReportContext
from burden.dimensions import ALL
from burden.quantity import Label, where

FORM_NAMES = {
    "per_person": "An amount for each case",
    "total": "A total, shared among the cases in proportion",
}
GROUP_NOTES = {
    "direct": "This is a direct cost, and is part of the total cost.",
    "indirect": "This is an indirect cost, and is part of the total cost.",
    "wellbeing": "This is lost wellbeing, and is counted only in the total cost with wellbeing.",
    "transfer": "This is a transfer between payers, and is in no total.",
}
MAX_DECIMALS = 3


def count_tables(context: ReportContext) -> Iterator[Sheet]:
    """Deaths and lost years have their tables with the burden of disease."""
    own = [line.measure for key, line in context.count_lines.items() if key not in GIVEN_MEASURES]
    for number, measure in enumerate(own, 1):
        sheet = context.measure_table(f"C.{number}", measure.label, measure.key, THOUSAND)
        yield replace(sheet, key=f"counts.{measure.key}")


def fraction_sheets(context: ReportContext) -> Iterator[Sheet]:
    """Each main measure's attributable part over the whole, for all places in the first year."""
    results = context.results
    if not results.fraction:
        return
    year = context.structure.years[0]
    at: dict[str, Label] = {"place": context.structure.total, "year": year, "severity": ALL}
    keys = list(dict.fromkeys([*results.main_measures, *results.bottom_lines]))
    fractions = []
    for key in keys:
        whole = results.observed.measures[key]
        fractions.append(where(whole, results.measures[key] / whole * 100, 0))
    rows = []
    for cause in [*results.axes["cause"][1:], ALL]:
        cells = [Ref(fraction, {**at, "cause": cause}) for fraction in fractions]
        name = sentence_case(context.cause_name(cause))
        rows.append(Row([name, *cells], str(cause), bold=cause == ALL))
    columns = [Column("Cause"), *(Column(results.declared[key].label, 1, key) for key in keys)]
    notes = context.notes("per cent of each cause's whole burden", *keys)
    notes.append("fractions.csv has the fraction for each place, year, sex and age.")
    title = f"The share of each cause in {year} (%)"
    yield Sheet("Attributable fractions", title, notes, columns, rows)


def line_sheets(context: ReportContext) -> Iterator[Sheet]:
    lines = context.lines.values()
    tables = [_line_table(context, line, f"L.{number}") for number, line in enumerate(lines, 1)]
    for sheet in list_of_lines(context):
        rows = zip(sheet.rows, tables, strict=True)
        linked = [Row([*row.cells, Link(table.name)]) for row, table in rows]
        yield replace(sheet, columns=[*sheet.columns, Column("Table")], rows=linked)
    yield from tables


def _line_table(context: ReportContext, line: Line, number: str) -> Sheet:
    measure = line.measure
    amounts, unit = context.scaled(measure.key, BILLION)
    decimals = decimals_for(amounts.select("cause", ALL).values, digits=2, most=MAX_DECIMALS)
    columns, _ = context.year_columns(measure.key, BILLION, decimals)
    notes = context.notes(unit.label, measure.key)
    notes += [GROUP_NOTES[measure.group], f"Method: {_method(context, line)}."]
    sheet = context.table(number, context.measure_heading(measure.key, unit), notes, columns)
    return replace(sheet, key=f"costs.{measure.key}")


def list_of_lines(context: ReportContext) -> Iterator[Sheet]:
    rows: list[list[Value]] = []
    for line in context.lines.values():
        measure = line.measure
        payers = ", ".join(payer.replace("_", " ") for payer in line.payers)
        rows.append(
            [
                measure.key,
                measure.label,
                in_words(measure.group),
                _method(context, line),
                payers or "not stated",
                "; ".join(_sources(context, line)) or "not stated",
            ]
        )
    headings = ["Key", "Line", "Group", "Form or formula", "Payers", "Source"]
    notes = ["Source: the study's assumptions. The Assumptions sheet has each number."]
    if rows:
        yield text_sheet("Cost lines", "The study's own cost lines", notes, headings, rows)


def _method(context: ReportContext, line: Line) -> str:
    if line.formula:
        return line.formula.text
    if not context.structure.has_prevalence:
        return "A total, shared in proportion to the population"
    return FORM_NAMES[line.form]


def _sources(context: ReportContext, line: Line) -> list[str]:
    """The line's own source, and then those of its amounts or of the values in its formula."""
    keys = [key for key in context.inputs if key == line.key or _is_value_in(key, line)]
    return list(filter(None, dict.fromkeys([line.source, *context.sources(keys)])))


def _is_value_in(key: str, line: Line) -> bool:
    section, _, name = key.partition(".")
    return section == "values" and name.casefold() in line.names
