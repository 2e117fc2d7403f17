"""Tables i-iii and chapter 6: the headline measures by year."""

from collections.abc import Iterator, Sequence

import numpy as np

from burden.book.contents import Column, Ref, Row, Sheet, sentence_case
from burden.book.units import BILLION, Unit, decimals_for, fitting_size
from burden.cost.cases import BASE, OneWay
from burden.cost.report.chapters.shared import versions_by_cause
from burden.cost.report.context import ReportContext, headline_unit, money_symbol
from burden.cost.results import Results
from burden.cost.stages.own_counts import OwnCounts
from burden.dimensions import ALL
from burden.quantity.axes import Array

SMALLEST = 0.01  # of the shared unit
MAX_DECIMALS = 9


def summary_tables(context: ReportContext, with_totals: bool = False) -> Iterator[Sheet]:
    """The 2010 report prints no total cost."""
    structure = context.structure
    measures = context.results.measures
    units = _headline_units(context, with_totals)
    scaled = {measure: measures[measure] / unit.size for measure, unit in units.items()}
    for version in versions_by_cause(context, "i", "ii", "iii"):
        at = {"place": structure.total, "cause": version.cause, "severity": ALL}
        rows = []
        for measure, unit in units.items():
            cells = [Ref(scaled[measure], {**at, "year": year}) for year in structure.years]
            decimals = _decimals(context, measure, [cell.value for cell in cells])
            heading = context.measure_heading(measure, unit)
            rows.append(Row([heading, *cells], measure, style=decimals))
        name = f"Table {version.number}"
        title = f"{name}: Summary of results for {version.topic}"
        if structure.total != ALL:
            title += f", {structure.total}"
        notes = context.notes("as given in each row", *units)
        columns = [Column("Measure"), *_year_columns(context)]
        yield Sheet(name, title, notes, columns, rows)


def sensitivity_tables(context: ReportContext, one_way: OneWay) -> Iterator[Sheet]:
    """Money is in a unit a thousand times finer than Table i's, as in the report."""
    sensitivity = context.assumptions.sensitivity
    units = _headline_units(context)
    for measure, unit in units.items():
        if unit.symbol:
            units[measure] = Unit(max(unit.size / 1000, 1), unit.symbol)

    cases_by_table: dict[str, list[str]] = {}
    for name in one_way.totals:
        if name != BASE:
            cases_by_table.setdefault(sensitivity.cases[name].table, []).append(name)

    for number, names in cases_by_table.items():
        rows = _case_rows(context, BASE, "Base case", one_way.totals[BASE], units)
        notes = context.notes("as given in each row", *units)
        for name in names:
            case = sensitivity.cases[name]
            label = sentence_case(case.label or name)
            rows += _case_rows(context, name, label, one_way.totals[name], units)
            changes = ", ".join(f"{key} = {value}" for key, value in case.set.items())
            notes.append(f"{label}: {changes}.")
        title = f"Table {number}: Sensitivity analysis"
        if number in sensitivity.tables:
            title += f" for {sensitivity.tables[number]}"
        columns = [Column("Case"), Column("Measure"), *_year_columns(context)]
        yield Sheet(f"Table {number}", title, notes, columns, rows)


def _case_rows(
    context: ReportContext, name: str, label: str, totals: dict[str, Array], units: dict[str, Unit]
) -> list[Row]:
    """A row for each headline measure that the case has. The first is bold."""
    rows: list[Row] = []
    for measure, unit in units.items():
        if measure in totals:
            values = (totals[measure] / unit.size).tolist()
            cells = [label, context.measure_heading(measure, unit), *values]
            decimals = _decimals(context, measure, values)
            rows.append(Row(cells, f"{name}: {measure}", bold=not rows, style=decimals))
    return rows


def _headline_units(context: ReportContext, with_totals: bool = False) -> dict[str, Unit]:
    """The money shares one unit, so that the rows can be compared at a glance.

    A cost that would show next to nothing in that unit keeps its own.
    """
    shared = Unit(_shared_size(context), context.symbol)
    shown = [key for key, measure in context.results.declared.items() if measure.headline]
    if with_totals or context.stages.get(OwnCounts):
        shown = [*context.results.main_measures, *context.results.bottom_lines]
    units = {}
    for key, declared in context.results.declared.items():
        if key not in shown:
            continue
        results = context.results_for_unit(key)
        is_small = 0 < _largest(results, key) < SMALLEST * shared.size
        if declared.is_money and not is_small:
            units[key] = Unit(shared.size, money_symbol(results.study))
        else:
            units[key] = headline_unit(results, key)
    return units


def _shared_size(context: ReportContext) -> float:
    """That of the smallest built-in cost, or else of the median own line."""
    built_in = []
    for cost in context.results.costs:
        if cost.headline and cost.key not in context.lines:
            built_in.append(headline_unit(context.results_for_unit(cost.key), cost.key).size)
    if built_in:
        return min(built_in)
    like = context.units_like
    lines = [_largest(like, cost.key) for cost in like.costs if cost.headline]
    return fitting_size(BILLION, np.array(lines), 10)


def _largest(results: Results, measure: str) -> float:
    return max(abs(results.value(measure, year)) for year in results.structure.years)


def _decimals(context: ReportContext, measure: str, values: Sequence[float]) -> int | None:
    """The 2010 report's rows have none. Own lines, and totals, have as many as they need."""
    is_own = measure in context.lines or context.stages.get(OwnCounts)
    if not is_own and context.results.declared[measure].headline:
        return None
    return decimals_for(np.array(values), digits=2, most=MAX_DECIMALS)


def _year_columns(context: ReportContext) -> list[Column]:
    return [Column(str(year), 0, str(year)) for year in context.structure.years]
