"""The workings: every named step, on a sheet with the others of its stage that share its rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from burden.cost.measures import POPULATION
from burden.cost.results import Results
from burden.cost.stages.prevalence import Prevalence
from burden.live import blocks
from burden.live.blocks import Block
from burden.live.formulas import Formulas
from burden.live.grid import DefinedNames, Grid, GridColumn, step_key
from burden.quantity import Axes, Quantity, walk

TOTALS = "Totals"
SOURCE = "Source: calculated from the input sheets. To try a number, change it there and not here."
NOTES = (
    "Each column is one step. Units: as given in the headings.",
    SOURCE,
    "A column marked 'fixed' follows from the study's layout, "
    "and changes only in the assumptions file.",
)


@dataclass
class WorkingsSheet:
    """What one sheet of workings will hold."""

    stage: str
    rows: Axes
    steps: list[Block] = field(default_factory=list)


class Workings:
    """Plans the sheets without making their cells, so that a study can be refused for its size."""

    def __init__(self, results: Results, others: Iterable[Quantity]) -> None:
        self._scalars: list[tuple[str, Quantity]] = []  # steps that are one figure, by stage
        self._constants: dict[tuple[object, ...], Quantity] = {}
        # A constant that the model makes twice is shown once. This leads from a copy to the first.
        self._duplicates: dict[Quantity, Quantity] = {}

        behind_results = set(walk(results.measures.values()))
        sheets: dict[tuple[object, ...], WorkingsSheet] = {}
        for stage, step in self._steps(results, others):
            is_total = _is_total_over_places(step.quantity)
            if is_total:
                stage = TOTALS
            if not step.quantity.axes:
                self._scalars.append((stage, step.quantity))
                continue
            rows = blocks.row_axes(step.quantity, is_total)
            key = (stage, *rows.items())
            sheets.setdefault(key, WorkingsSheet(stage, rows)).steps.append(step)
            # A sheet moves to the end when it gains a step, so that it follows those that it uses.
            # A step that only the report's tables need does not renumber the sheets.
            if step.quantity in behind_results:
                sheets[key] = sheets.pop(key)
        stage_order = [*(stage.title for stage in results.stages), TOTALS]
        self.sheets = sorted(sheets.values(), key=lambda sheet: stage_order.index(sheet.stage))

    def _steps(self, results: Results, others: Iterable[Quantity]) -> Iterator[tuple[str, Block]]:
        """A step belongs to the first stage whose measures need it."""
        roots = {}
        for owner in results.stages:
            roots[owner.title] = [results.measures[measure.key] for measure in owner.counts]
        roots[Prevalence.title].insert(0, results.measures[POPULATION.key])
        roots[TOTALS] = [*results.measures.values(), *others]
        by_place = _assumptions_by_place(results)
        seen = set()
        for stage, measures in roots.items():
            for quantity in walk(measures):
                if quantity in seen:
                    continue
                seen.add(quantity)
                is_named_constant = quantity.op == "constant" and quantity.name
                if quantity.op == "step":
                    yield stage, Block(quantity, quantity.name, quantity.unit)
                elif quantity in by_place:
                    yield stage, by_place[quantity]
                elif is_named_constant and self._register_constant(quantity):
                    yield stage, Block(quantity, f"{quantity.name}, fixed", quantity.unit)

    def _register_constant(self, constant: Quantity) -> bool:
        """Whether it is the first with its name, rows and values."""
        identity = (constant.name, *blocks.row_axes(constant).items(), constant.values.tobytes())
        first = self._constants.setdefault(identity, constant)
        if first is not constant:
            self._duplicates[constant] = first
        return first is constant

    def grids(self, formulas: Formulas, names: DefinedNames) -> list[Grid]:
        """Every step is given its cells first, since a formula may refer to any sheet."""
        notes = ["Units: as given in each row.", SOURCE]
        scalar_grid = Grid("Single figures", "Workings: Steps that are one figure", notes)
        scalar_names = []
        for row, (_, step) in enumerate(self._scalars):
            name = names.define(step_key(step.name), scalar_grid.cell(row, 1))
            formulas.put_name(step, name)
            scalar_names.append(name)
        grids = [self._lay_out(sheet, formulas) for sheet in self.sheets]
        for duplicate, first in self._duplicates.items():
            formulas.put(duplicate, formulas.of(first))

        for grid, sheet in zip(grids, self.sheets, strict=True):
            for block in sheet.steps:
                grid.columns += figure_columns(grid, block, sheet.rows, formulas)
        if not self._scalars:
            return grids
        scalar_grid.columns = self._scalar_columns(scalar_grid, scalar_names, formulas)
        return [scalar_grid, *grids]

    def _lay_out(self, sheet: WorkingsSheet, formulas: Formulas) -> Grid:
        """The sheet's grid with only its labels. `formulas` learns where each step will be."""
        siblings = [other for other in self.sheets if other.stage == sheet.stage]
        number = next(number for number, other in enumerate(siblings, 1) if other is sheet)
        name = f"{sheet.stage} {number}"
        title = f"{name}: Workings {blocks.describe_rows(sheet.rows)}"
        about = "; ".join(step.name for step in sheet.steps)
        grid = Grid(name, title, NOTES, blocks.label_columns(sheet.rows), about)

        first = len(sheet.rows)
        for step in sheet.steps:
            width = len(blocks.headings(step, sheet.rows))
            columns = range(first, first + width)
            cells = blocks.references(grid, step.quantity, sheet.rows, columns, formulas.templates)
            formulas.put(step.quantity, cells)
            first += width
        return grid

    def _scalar_columns(self, grid: Grid, names: list[str], formulas: Formulas) -> list[GridColumn]:
        stages, steps = zip(*self._scalars, strict=True)
        values = np.array([step.at() for step in steps])
        cells = np.array([formulas.definition(step) for step in steps])
        figures = blocks.figure_column(grid, "Value", values, cells, formulas.templates)
        figures.style = "general"
        return [
            GridColumn("Step", "text", [step.name for step in steps]),
            figures,
            GridColumn("Unit", "text", [step.unit or "none" for step in steps]),
            GridColumn("Stage", "text", stages),
            GridColumn("Name in formulas", "label", names),
        ]


def figure_columns(grid: Grid, step: Block, rows: Axes, formulas: Formulas) -> list[GridColumn]:
    quantity = step.quantity
    headings = blocks.headings(step, rows)
    value_columns = blocks.by_column(quantity.values, quantity, rows)
    formula_columns = blocks.by_column(formulas.definition(quantity), quantity, rows)
    return [
        blocks.figure_column(grid, heading, values, cells, formulas.templates)
        for heading, values, cells in zip(headings, value_columns, formula_columns, strict=True)
    ]


def _is_total_over_places(quantity: Quantity) -> bool:
    if quantity.op != "step":
        return False
    formula = quantity.args[0]
    return formula.op == "sum" and "place" in formula.detail[0]


def _assumptions_by_place(results: Results) -> dict[Quantity, Block]:
    """Each gets a column, which shows whether a place has its own value or its region's."""
    study = results.study
    document = study.document
    meanings = {".".join(key): document.meaning(key) for key in document.number_keys()}
    found = {}
    for key, quantity in study.inputs.items():
        if (
            key in meanings
            and quantity.op in ("take", "join", "reshape")
            and "place" in quantity.axes
        ):
            meaning = meanings[key]
            unit = study.structure.currency if meaning.unit == "money" else meaning.unit
            found[quantity] = Block(quantity, meaning.name, unit)
    return found
