"""A two-way grid: the totals for every pair of values of two keys."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from burden.assumptions.fields import parse_number
from burden.cost.batch import totals_of
from burden.cost.study import Study, build_study
from burden.problems import InputError, Problem, refuse, suggestion
from burden.quantity.axes import Array
from burden.uncertainty.plan import Plan
from burden.uncertainty.ranges import Range, value_in_use

FLAG = "--grid"
STEPS = 5
MAX_VALUES = 12
GridValue = float | str


@dataclass(frozen=True)
class GridAxis:
    key: str
    name: str
    values: tuple[GridValue, ...]
    base: GridValue | None  # the key's value in the base case, if it has just one


@dataclass(frozen=True)
class TwoWayGrid:
    rows: GridAxis
    columns: GridAxis
    totals: Mapping[str, Array]  # by measure: by row, column and year, over all places and causes
    warnings: tuple[Problem, ...]


def two_way(plan: Plan, arguments: Sequence[str]) -> TwoWayGrid:
    """Each argument is `KEY`, for steps across its range, or `KEY=VALUE,VALUE...`.

    Each cell is validated as a study.
    """
    if len(arguments) != 2:
        message = (
            f"a grid needs two keys, and has {len(arguments)}. Give the option twice, "
            f"as in {FLAG} discount_rate {FLAG} informal_care.hourly_wage=15,20,25."
        )
        raise refuse(FLAG, message)
    rows = _parse_axis(plan, arguments[0])
    columns = _parse_axis(plan, arguments[1])
    if rows.key == columns.key:
        raise refuse(FLAG, f"both keys are {rows.key}. Change one.")

    totals = _cell_totals(plan.results.study, rows, columns)
    warnings = []
    for dimension, axis in enumerate((rows, columns)):
        if all(_is_constant(total, dimension) for total in totals.values()):
            message = "these values all give the same results. Check that the study uses this key."
            warnings.append(Problem(f"{FLAG} {axis.key}", message))
    return TwoWayGrid(rows, columns, totals, tuple(warnings))


def _is_constant(totals: Array, dimension: int) -> bool:
    return np.allclose(totals, totals.take([0], dimension), rtol=1e-12, atol=0)


def _cell_totals(study: Study, rows: GridAxis, columns: GridAxis) -> dict[str, Array]:
    cells = []
    for row_value in rows.values:
        changes = [{rows.key: row_value, columns.key: value} for value in columns.values]
        cells += totals_of([_cell_study(study, change) for change in changes])

    totals = {}
    for measure in cells[0]:
        by_cell = np.array([cell[measure] for cell in cells])
        totals[measure] = by_cell.reshape(len(rows.values), len(columns.values), -1)
    return totals


def _cell_study(study: Study, changes: Mapping[str, GridValue]) -> Study:
    """A whole mapping is set before any entry of it, which it would otherwise replace."""
    try:
        return build_study(study.document.with_changes(sorted(changes.items()), FLAG))
    except InputError as error:
        cell = " and ".join(f"{key}={value}" for key, value in changes.items())
        problems = []
        for problem in error.problems:
            if problem.where.startswith(FLAG):
                problems.append(problem)
            else:
                problems.append(Problem(f"{FLAG} at {cell}", str(problem)))
        raise InputError(*problems) from None


def _parse_axis(plan: Plan, argument: str) -> GridAxis:
    key, equals, listed = (part.strip() for part in argument.partition("="))
    study = plan.results.study
    where = f"{FLAG} {key}"
    name = _name_of(study, key, where)
    base = _base_value(plan, key)
    leaf = study.numbers.get(key)
    if equals:
        values = _parse_values(listed, where)
    elif leaf and leaf.detail.options:
        values = leaf.detail.options
    elif key in plan.ranges:
        values = _steps_across(plan.ranges[key])
    else:
        remedy = f"List its values, as in {key}=VALUE,VALUE,VALUE."
        raise refuse(where, f"this key has no range to step across. {remedy}")
    return GridAxis(key, name, values, base)


def _steps_across(key_range: Range) -> tuple[float, ...]:
    """Even steps from low to high, with the base case among them."""
    values = {key_range.centre}
    for step in np.linspace(key_range.low, key_range.high, STEPS):
        rounded = float(f"{step:.12g}")
        if not np.isclose(rounded, key_range.centre, rtol=1e-9, atol=0):
            values.add(rounded)
    return tuple(sorted(values))


def _name_of(study: Study, key: str, where: str) -> str:
    if key in study.numbers:
        return study.numbers[key].name or key
    for path, shape in study.document.number_keys().items():
        root = ".".join(path)
        if shape.kind == "numbers" and f"{key}.".startswith(f"{root}.") and root in study.inputs:
            labels = key.split(".")[len(path) :]
            return study.context.strata.named(study.document.meaning(path).name, *labels)
    advice = suggestion(key, study.numbers)
    raise refuse(where, f"this is not a number or a switch that the study uses. {advice}")


def _base_value(plan: Plan, key: str) -> GridValue | None:
    numbers = plan.results.study.numbers
    leaf = numbers.get(key)
    if leaf is None or any(other.startswith(f"{key}.") for other in numbers):
        return None
    if leaf.detail.options:
        return leaf.option
    return value_in_use(plan.results, key)


def _parse_values(text: str, where: str) -> tuple[GridValue, ...]:
    items = [item.strip() for item in text.strip("[]").split(",")]
    if any(re.match(r"0\d", item) or ";" in item for item in items):
        message = "commas part the values. Use a point for decimals and no thousands mark."
        raise refuse(where, message)
    values = tuple(dict.fromkeys(_parse_value(item, where) for item in items))
    if not 2 <= len(values) <= MAX_VALUES:
        expected = f"2 to {MAX_VALUES} different values, parted by commas"
        raise refuse(where, f"expected {expected}, found {len(values)}.")
    return values


def _parse_value(item: str, where: str) -> GridValue:
    """A word is left for the study to judge: it may be a switch's option, or `derived`."""
    if re.fullmatch(r"[a-z]+(_[a-z]+)*", item):
        return item
    try:
        return float(parse_number(item))
    except ValueError as error:
        raise refuse(where, str(error)) from None
