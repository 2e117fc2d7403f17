"""A table of the user's own, without the rows that are totals of its other rows."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from burden.cost.total_rows import (
    LEVELS,
    OPEN_ENDED,
    OVERALL_ROUNDING,
    Parts,
    is_called_total,
    terms_of,
)
from burden.dimensions import CASE_DIMENSIONS, DIMENSIONS
from burden.importers.gbd_causes import hierarchy_of
from burden.problems import some_of
from burden.starter.imports import ImportedTable
from burden.tables.text import as_name

HEADINGS = {"severity": "Severities", "cause": "Causes"}


def without_totals(table: ImportedTable) -> ImportedTable:
    for column in CASE_DIMENSIONS:
        figures = _figures_by(column, table)
        totals = dict(_totals(column, figures))
        if not totals:
            continue
        kept = [label for label in figures if label not in totals]
        table.summary.taken[HEADINGS[column]] = "; ".join(kept)
        records = [record for record in table.records if record[column] in kept]
        notes = [_note(total, totals, figures) for total in totals]
        table = replace(table, records=records, changes=(*table.changes, *notes))
    return table


def _figures_by(column: str, table: ImportedTable) -> Parts:
    cells: dict[tuple[str, ...], dict[str, float]] = {}
    for record in table.records if table.labels(column) else ():
        cell = tuple(record.get(other, "") for other in DIMENSIONS if other != column)
        cells.setdefault(cell, {})[record[column]] = float(record[table.figure])
    labels = table.labels(column)
    return {label: np.array([cell.get(label, 0) for cell in cells.values()]) for label in labels}


def _totals(column: str, figures: Parts) -> Iterator[tuple[str, list[str]]]:
    """Each with its parts. A total is known by its name, or else by its figures."""
    hierarchy = hierarchy_of(column)
    remaining = dict(figures)
    for label in sorted(figures, key=lambda label: -figures[label].sum()):
        others = {other: values for other, values in remaining.items() if other != label}
        parts = [other for other in others if hierarchy.holds(label, other)]
        if is_called_total(as_name(label), column):
            parts = list(others)
        elif not _may_be_a_sum_by_chance(column, label, figures):
            with_cases = {other: values for other, values in others.items() if values.any()}
            parts = terms_of(figures[label], with_cases) or parts
        if parts:
            del remaining[label]
            yield label, parts


def _may_be_a_sum_by_chance(column: str, label: str, figures: Parts) -> bool:
    """A part may equal the others where they all keep one proportion, as in a single row."""
    if np.linalg.matrix_rank(np.array(list(figures.values()))) > 1:
        return False
    is_one_level = sum(level in label.casefold() for level in LEVELS) == 1
    return column == "cause" or (is_one_level and not OPEN_ENDED.search(label.casefold()))


def _note(total: str, totals: Mapping[str, list[str]], figures: Parts) -> str:
    parts = [part for part in totals[total] if part not in totals]
    note = f"'{total}' is left out, as a total of {some_of(parts)}."
    whole = figures[total].sum()
    share = sum(figures[part].sum() for part in parts) / whole if whole else 1
    if abs(share - 1) > OVERALL_ROUNDING:
        note += f" They come to {share:.0%} of it: give any others rows of their own."
    return note
