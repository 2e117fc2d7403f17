"""`burden explain`: the tree of named steps behind a figure, as lines of text or as a table."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from burden.assumptions.context import Strata
from burden.assumptions.flat import value_of
from burden.cost.results import Results
from burden.cost.study import Study
from burden.dimensions import ALL
from burden.problems import refuse, some_of, suggestion
from burden.quantity import Label, Quantity
from burden.quantity.axes import Array, shape
from burden.tables.table import Table
from burden.tables.write import CsvTable

# The labels of each dimension that the result depends on.
Selection = Mapping[str, Sequence[Label]]

# Each operator's symbol and precedence.
INFIX = {
    "greater": (">", 0),
    "add": ("+", 1),
    "subtract": ("-", 1),
    "multiply": ("*", 2),
    "divide": ("/", 2),
    "power": ("^", 3),
}
FUNCTIONS = {
    "exp": "exp",
    "log": "ln",
    "maximum": "max",
    "minimum": "min",
    "where": "if",
    "otherwise": "first_given",
}
NEGATION = 2  # the precedence of a leading minus
ATOM = 4  # the precedence of what never needs brackets
DIMENSION_NAMES = {"group": "cause group", "band": "age band", "area": "place"}


@dataclass(frozen=True)
class Step:
    """A named step or an input, at those of its labels that the result depends on."""

    quantity: Quantity
    labels: tuple[tuple[Label, ...], ...]

    @property
    def selection(self) -> dict[str, tuple[Label, ...]]:
        return dict(zip(self.quantity.axes, self.labels, strict=True))

    @property
    def values(self) -> Array:
        return _selected_values(self.quantity, self.selection)

    def cells(self) -> list[tuple[dict[str, Label], float]]:
        """Each value, after its label in each dimension."""
        values = self.values.ravel().tolist()
        cells = []
        for labels, value in zip(itertools.product(*self.labels), values, strict=True):
            at = dict(zip(self.quantity.axes, labels, strict=True))
            cells.append((at, value))
        return cells

    def workings(self) -> tuple[str, list["Step"]]:
        """The formula in words, and the steps and inputs in it."""
        if self.quantity.op != "step":
            return "", []
        reader = _FormulaReader()
        formula = reader.read(self.quantity.args[0], self.selection)
        return formula.text, reader.steps()


def step_of(quantity: Quantity, at: Mapping[str, Label]) -> Step:
    """The step that gives one cell of a measure."""
    reader = _FormulaReader()
    reader.read(quantity, {dimension: [label] for dimension, label in at.items()})
    return reader.steps()[0]


def _selected_values(quantity: Quantity, selection: Selection) -> Array:
    indices = []
    for dimension, positions in quantity.positions.items():
        indices.append([positions[label] for label in selection[dimension]])
    return np.asarray(quantity.values[np.ix_(*indices)])


class _Expression(NamedTuple):
    text: str
    precedence: int = ATOM


class _FormulaReader:
    """Reads a formula as far as the next names. A branch that is not taken is left out."""

    def __init__(self) -> None:
        self.used_labels: dict[Quantity, dict[str, set[Label]]] = {}

    def steps(self) -> list[Step]:
        """The named steps and inputs that have been read, in the order that they came up."""
        steps = []
        for quantity, used in self.used_labels.items():
            in_order = []
            for dimension, labels in quantity.axes.items():
                in_order.append(tuple(label for label in labels if label in used[dimension]))
            steps.append(Step(quantity, tuple(in_order)))
        return steps

    def read(self, quantity: Quantity, selection: Selection) -> _Expression:
        op = quantity.op
        if op == "constant" and not quantity.name:
            values = np.unique(_selected_values(quantity, selection))
            return _Expression(", ".join(f"{value:g}" for value in values))
        if op in ("step", "given", "constant"):
            return self._name(quantity, selection)
        if op == "sum":
            return self._sum(quantity, selection)
        if op == "take":
            return self._take(quantity, selection)
        if op == "join":
            return self._join(quantity, selection)
        if op == "reshape":
            return self._reshape(quantity, selection)
        if branch := self._branch_taken(quantity, selection):
            return self.read(branch, selection)
        if op == "negative":
            return _Expression("-" + self._operand(quantity.args[0], selection, ATOM), NEGATION)
        if op in INFIX:
            return self._infix(quantity, selection)
        arguments = ", ".join(self.read(arg, selection).text for arg in quantity.args)
        return _Expression(f"{FUNCTIONS[op]}({arguments})")

    def _name(self, quantity: Quantity, selection: Selection) -> _Expression:
        used = self.used_labels.setdefault(quantity, {})
        for dimension in quantity.axes:
            used.setdefault(dimension, set()).update(selection[dimension])
        return _Expression(f"[{quantity.name}]")

    def _infix(self, quantity: Quantity, selection: Selection) -> _Expression:
        symbol, precedence = INFIX[quantity.op]
        left_precedence = precedence
        right_precedence = precedence
        if quantity.op == "power":
            left_precedence += 1
        if quantity.op in ("subtract", "divide", "power"):
            right_precedence += 1
        left = self._operand(quantity.args[0], selection, left_precedence)
        right = self._operand(quantity.args[1], selection, right_precedence)
        return _Expression(f"{left} {symbol} {right}", precedence)

    def _operand(self, quantity: Quantity, selection: Selection, precedence: int) -> str:
        """The operand's text, in brackets if its own precedence is lower."""
        operand = self.read(quantity, selection)
        if operand.precedence < precedence:
            return f"({operand.text})"
        return operand.text

    def _branch_taken(self, quantity: Quantity, selection: Selection) -> Quantity | None:
        """The branch of a condition that every selected cell takes, if they all take one."""
        if quantity.op not in ("choose", "where", "otherwise"):
            return None
        condition, *options = quantity.args
        values = _selected_values(condition, selection)
        if quantity.op == "choose":
            self.read(condition, selection)  # so that the switch is listed among the inputs
            return options[int(values.item())]
        holds = ~np.isnan(values) if quantity.op == "otherwise" else values.astype(bool)
        if_true, if_false = quantity.args[-2:]
        if holds.all():
            return if_true
        if not holds.any():
            return if_false
        return None

    def _sum(self, quantity: Quantity, selection: Selection) -> _Expression:
        (summand,) = quantity.args
        dimensions, grouping = quantity.detail
        inner = dict(selection)
        names = []
        for dimension in dimensions:
            inner[dimension] = summand.axes[dimension]
            names.append(DIMENSION_NAMES.get(dimension, dimension))
        if grouping:
            groups = [grouping.members[label] for label in selection[grouping.into]]
            members = list(dict.fromkeys(itertools.chain.from_iterable(groups)))
            if not members:
                return _Expression("0")
            inner[grouping.dimension] = members
            group_name = DIMENSION_NAMES.get(grouping.into, grouping.into)
            names.append(f"{grouping.dimension} (for each {group_name})")
        text = self.read(summand, inner).text
        return _Expression(f"sum over {' and '.join(names)} of ({text})")

    def _take(self, quantity: Quantity, selection: Selection) -> _Expression:
        grouping = quantity.detail
        labels = selection[grouping.into] if grouping.into else [""]
        origins = dict.fromkeys(grouping.members[label][0] for label in labels)
        return self.read(quantity.args[0], {**selection, grouping.dimension: list(origins)})

    def _reshape(self, quantity: Quantity, selection: Selection) -> _Expression:
        before, after = quantity.detail
        cells = np.arange(math.prod(shape(after))).reshape(shape(after))
        indices = []
        for dimension in after:
            indices.append([quantity.positions[dimension][label] for label in selection[dimension]])
        origins = np.unravel_index(cells[np.ix_(*indices)].ravel(), shape(before))
        inner = dict(selection)
        for (dimension, labels), used in zip(before.items(), origins, strict=True):
            inner[dimension] = [labels[index] for index in np.unique(used)]
        return self.read(quantity.args[0], inner)

    def _join(self, quantity: Quantity, selection: Selection) -> _Expression:
        dimension, new_labels = quantity.detail
        selected = set(selection[dimension])
        expressions = []
        for part, new_label in zip(quantity.args, new_labels, strict=True):
            part_labels = part.axes[dimension] if new_label is None else [new_label]
            labels = [label for label in part_labels if label in selected]
            if labels:
                expressions.append(self.read(part, {**selection, dimension: labels}))
        if len(set(expressions)) == 1:
            return expressions[0]
        names = list(dict.fromkeys(_mapping_name(expression.text) for expression in expressions))
        if len(names) == 1:
            return _Expression(names[0])
        return _Expression("{" + " | ".join(names) + "}")


def _mapping_name(text: str) -> str:
    """`[Care index]` for its entry `[Care index, EUR-A]`. Any other text stays as it is."""
    is_one_name = text.count("[") == 1 and text.startswith("[") and text.endswith("]")
    if not is_one_name:
        return text
    return text.partition(", ")[0].rstrip("]") + "]"


def find_figure(
    results: Results, measure: str, place: str | None, year: str | None, cause: str
) -> Step:
    """Labels are as typed, in any letter case. By default, all places in the first year."""
    structure = results.structure
    chosen_measure = _chosen("MEASURE", measure, _by_name(results.measures))
    quantity = results.measures[str(chosen_measure)]

    places = _by_name([*structure.places, structure.total])
    for label in structure.places:
        places[results.study.places.names.get(label, label)] = label
    places[ALL] = structure.total
    at = {
        "place": _chosen("--place", place or structure.total, places),
        "year": _chosen("--year", year or str(structure.years[0]), _by_name(structure.years)),
        "cause": _chosen("--cause", cause, _by_name(quantity.axes.get("cause", [ALL]))),
        "severity": ALL,
    }
    return step_of(quantity, at)


def _by_name(labels: Iterable[Label]) -> dict[str, Label]:
    return {str(label): label for label in labels}


def _chosen(option: str, typed: str, valid: Mapping[str, Label]) -> Label:
    for name, label in valid.items():
        if name.casefold() == typed.strip().casefold():
            return label
    if option == "--year":
        advice = f"Its years are {', '.join(valid)}; add one with --set."
    else:
        advice = suggestion(typed, valid)
    raise refuse(option, f"the study has no '{typed}'. {advice}")


MAX_LISTED = 6
UNSTATED_UNITS = ("", "share", "ratio", "1 or 0")
COLUMNS = ("level", "step", "labels", "value", "lowest", "highest", "unit", "formula", "origin")


class _Visit(NamedTuple):
    """A step at its place in the tree."""

    step: Step
    are_last: tuple[bool, ...]  # on the way down, whether each step is the last of its siblings
    is_repeat: bool = False
    formula: str = ""
    has_branches: bool = False


def _walk(root: Step, depth: int | None) -> Iterator[_Visit]:
    """A step that comes up twice is worked through once."""
    seen: set[Step] = set()

    def visit(step: Step, are_last: tuple[bool, ...]) -> Iterator[_Visit]:
        if step in seen:
            yield _Visit(step, are_last, is_repeat=True)
            return
        formula, operands = step.workings()
        if operands and depth is not None and len(are_last) >= depth:
            operands = []  # cut short here, so it may yet be worked through nearer the root
        else:
            seen.add(step)
        yield _Visit(step, are_last, formula=formula, has_branches=bool(operands))
        for number, operand in enumerate(operands, 1):
            yield from visit(operand, (*are_last, number == len(operands)))

    return visit(root, ())


def explanation(root: Step, study: Study, depth: int | None = None) -> Iterator[str]:
    for visit in _walk(root, depth):
        margins = ["   " if is_last else "|  " for is_last in visit.are_last]
        bullet = "".join(margins[:-1]) + "+- " if margins else ""
        heading, *details = _value_lines(visit.step, study.context.strata)
        if visit.is_repeat:
            yield f"{bullet}{heading} (see above)"
            continue
        yield bullet + heading

        if visit.formula:
            details.append(f"= {visit.formula}")
        else:
            details += _origin_lines(visit.step, study.tables)
        margins.append("|  " if visit.has_branches else "   ")
        for detail in details:
            yield "".join(margins) + detail


def steps_table(root: Step, tables: Mapping[str, Table], depth: int | None = None) -> CsvTable:
    """A step that has several values gives only the lowest and the highest."""
    rows = []
    for visit in _walk(root, depth):
        if visit.is_repeat:
            continue
        step = visit.step
        formula = visit.formula
        origin = "" if formula else "; ".join(_origin_lines(step, tables))
        figures = [None, float(step.values.min()), float(step.values.max())]
        if step.values.size == 1:
            value = _only_value(step)
            if isinstance(value, str):  # a switch
                formula = value
                figures = [None, None, None]
            else:
                figures = [float(value)] * 3
        labels = (len(visit.are_last), step.quantity.name, ", ".join(_fixed_labels(step)))
        rows.append((*labels, *figures, step.quantity.unit, formula, origin))
    return CsvTable(COLUMNS, rows)


def _fixed_labels(step: Step) -> list[str]:
    return [str(labels[0]) for labels in step.labels if len(labels) == 1]


def _only_value(step: Step) -> float | str:
    is_single_input = step.quantity.op == "given" and not step.quantity.axes
    return value_of(step.quantity) if is_single_input else float(step.values.item())


def _format_number(value: float) -> str:
    return f"{value:z,.0f}" if abs(value) >= 1e5 else f"{value:z,.6g}"


def _value_lines(step: Step, strata: Strata) -> list[str]:
    """The step's name with its one value, a list of its few values, or the range of its many."""
    quantity = step.quantity
    values = step.values
    varying = [dimension for dimension, labels in step.selection.items() if len(labels) > 1]
    fixed = strata.named(*_fixed_labels(step))
    name = f"{quantity.name} ({fixed})" if fixed else quantity.name
    unit = "" if quantity.unit in UNSTATED_UNITS else f" {quantity.unit}"

    if not varying:
        value = _only_value(step)
        if isinstance(value, str):
            return [f"{name}: {value}"]
        return [f"{name}: {_format_number(value)}{unit}"]

    if values.size <= MAX_LISTED:
        lines = [name]
        for at, number in step.cells():
            labels = strata.named(*(at[dimension] for dimension in varying))
            lines.append(f"{labels}: {_format_number(number)}{unit}")
        return lines

    dimensions = ", ".join(DIMENSION_NAMES.get(dimension, dimension) for dimension in varying)
    lowest = _format_number(values.min())
    highest = _format_number(values.max())
    return [f"{name}: {values.size:,} values by {dimensions}, from {lowest} to {highest}{unit}"]


def _origin_lines(step: Step, tables: Mapping[str, Table]) -> list[str]:
    """Where an input was given, and its source."""
    origin = step.quantity.detail
    if origin is None:
        return []
    if origin.records is not None:
        table = tables[origin.key]
        lines = [f"{origin.key}: {table.file.label}, {_rows_text(step, table)}, {origin.column}"]
    elif origin.set_in == "default":
        lines = [f"{origin.key}, by default"]
    else:
        lines = [f"{origin.key}, set in {origin.set_in}"]
    if origin.source:
        lines.append(f"source: {origin.source}")
    return lines


def _rows_text(step: Step, table: Table) -> str:
    """The rows of its table that an input was read from, as in "rows 2 to 9"."""
    positions = step.quantity.positions
    records = []
    for at, _ in step.cells():
        index = tuple(positions[dimension][label] for dimension, label in at.items())
        records.append(step.quantity.detail.records[index])
    rows = sorted(set(table.rows[records].tolist()))
    is_consecutive = len(rows) > 2 and rows[-1] - rows[0] == len(rows) - 1
    if is_consecutive:
        return f"rows {rows[0]} to {rows[-1]}"
    noun = "rows" if len(rows) > 1 else "row"
    return f"{noun} {some_of(rows, MAX_LISTED)}"
