"""Several studies side by side."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from burden.assumptions.flat import flat_assumptions
from burden.book.contents import Book, Column, Row, Sheet, Value
from burden.comparison.differences import differ
from burden.comparison.report.summary import ABSENT, PERCENT, unit_for
from burden.cost.measures import Measure, in_report_order
from burden.cost.results import Results
from burden.cost.stages import built_in_measures
from burden.cost.study import Study


class ComparisonRow(NamedTuple):
    study: str
    measure: str
    year: int
    value: float
    unit: str


def comparison_rows(runs: Mapping[str, Results]) -> Iterator[ComparisonRow]:
    """Every measure of every study, for all its places and causes."""
    for name, results in runs.items():
        for measure, unit in results.units.items():
            for year in results.structure.years:
                yield ComparisonRow(name, measure, year, results.value(measure, year), unit)


def side_by_side(runs: Mapping[str, Results], relative: bool = False) -> Sheet:
    """Money in different currencies gets different rows."""
    values: dict[tuple[str, str], dict[int, dict[str, float]]] = {}
    for row in comparison_rows(runs):
        by_year = values.setdefault((row.measure, row.unit), {})
        by_year.setdefault(row.year, {})[row.study] = row.value

    first, *others = runs
    declared = _declared(runs)
    measure_order = list(declared)
    rows = []
    for measure, unit in sorted(values, key=lambda key: measure_order.index(key[0])):
        by_year = values[measure, unit]
        label = declared[measure].label
        largest = max(max(by_study.values()) for by_study in by_year.values())
        size, heading = unit_for(largest, label, unit)
        for year, by_study in sorted(by_year.items()):
            cells: list[Value]
            if relative:
                cells = [label, year]
                cells += [_relative(by_study.get(first), by_study.get(name)) for name in others]
            else:
                cells = [heading, year]
                cells += [by_study[name] / size if name in by_study else None for name in runs]
            rows.append(Row(cells, measure))

    columns = [Column("Measure"), Column("Year", "0")]
    source = "Source: each study's own output folder. Figures are for all of its places and causes."
    notes = [source]
    if len({results.structure.places for results in runs.values()}) > 1:
        notes.append("The studies do not all cover the same places.")
    scopes = {name: results.scope for name, results in runs.items()}
    scope = "; ".join(f"{scope} ({name})" for name, scope in scopes.items() if scope)
    if len(set(scopes.values())) == 1:
        scope = scopes[first]
    if relative:
        columns += [Column(name, PERCENT) for name in others]
        notes = ["Units: per cent.", *notes]
        sheet = Sheet("Against the first", f"Change against {first}", notes, columns, rows)
        return sheet.with_scope(scope)
    columns += [Column(name, 1) for name in runs]
    notes = ["Units: as given in each row.", *notes]
    return Sheet("Side by side", "The studies side by side", notes, columns, rows).with_scope(scope)


def _declared(runs: Mapping[str, Results]) -> dict[str, Measure]:
    """Every measure that any of the studies may have, in the order of the results."""
    declared = {measure.key: measure for measure in built_in_measures()}
    for results in runs.values():
        declared |= results.declared
    return {measure.key: measure for measure in in_report_order(declared.values())}


def _relative(before: float | None, after: float | None) -> float | None:
    if not before or after is None:
        return None
    return (after / before - 1) * differ(before, after)


def _assumptions_sheet(runs: Mapping[str, Results]) -> Sheet:
    stated = [_stated_inputs(results.study) for results in runs.values()]
    rows = []
    for key in dict.fromkeys(chain.from_iterable(stated)):
        is_note = ":" in key
        values = [inputs.get(key, ABSENT) for inputs in stated]
        if not is_note and len(set(values)) > 1:
            rows.append(Row([key, *values]))
    columns = [Column("Key"), *(Column(name, "general") for name in runs)]
    notes = [
        "Units: those of each key. A share is a fraction, so 0.03 is 3%.",
        "Source: each study's assumptions.",
    ]
    title = "Assumptions that differ between the studies"
    return Sheet("Assumptions that differ", title, notes, columns, rows)


def _stated_inputs(study: Study) -> dict[str, float | str]:
    """The assumptions, with each table as its file's name and hash."""
    tables = {
        key: f"{table.file.path.name} ({table.file.sha256[:8]})"
        for key, table in study.document.tables.items()
    }
    return flat_assumptions(study.document, study.numbers) | tables


def comparison_book(runs: Mapping[str, Results]) -> Book:
    notes = []
    for name, results in runs.items():
        notes += [f"{name}: {caveat}" for caveat in results.caveats]
    sheets = [side_by_side(runs), side_by_side(runs, relative=True), _assumptions_sheet(runs)]
    return Book("Comparison of studies", notes, sheets)


def main_measures_side_by_side(runs: Mapping[str, Results]) -> Sheet:
    sheet = side_by_side(runs)
    main: set[str] = set()
    for results in runs.values():
        main.update(results.main_measures, results.bottom_lines)
    return replace(sheet, rows=[row for row in sheet.rows if row.key in main])
