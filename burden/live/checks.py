"""Every figure of results.csv, once as a formula and once as Python gave it.

Two more sheets say whether they agree, and which inputs have changed.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from burden.book.contents import NOT_APPLICABLE
from burden.cost.report.context import ReportContext
from burden.dimensions import ALL
from burden.live import blocks
from burden.live.blocks import Block
from burden.live.formulas import Formulas, rearranged
from burden.live.grid import ColumnRole, Grid, GridCell, GridColumn
from burden.live.record import ResultColumn
from burden.live.templates import ColumnFormula
from burden.live.workings import SOURCE, figure_columns
from burden.quantity import Axes, Quantity
from burden.quantity.axes import shape

RESULTS = "Results"
FROM_PYTHON = "Results from Python"
UNITS = f"Units: as given in the headings, not in thousands. {NOT_APPLICABLE} means not applicable."
PYTHON_SOURCE = (
    "Source: burden, from the original inputs. These are fixed numbers, kept for the check."
)

CHECK = "Check"
INPUT_CHECK = "Input check"
TOLERANCE = 1e-9
MATCHES = "Matches Python"
UNCHANGED = "As written"
# The style of each column, by its heading. The formulas below name these columns by their letters.
INPUT_CHECK_COLUMNS: dict[str, int | str] = {
    "Sheet": "text",
    "Inputs": 0,
    "Changed": 0,
    "Not a number": 0,
    "Out of order": 0,
    "Verdict": "text",
}
CHECK_COLUMNS: dict[str, int | str] = {
    "Measure": "text",
    "Figures": 0,
    "That differ": 0,
    "Largest relative difference": "0.0E+00",
    "Verdict": "text",
}


@dataclass(frozen=True)
class ResultGrids:
    live: Grid
    python: Grid
    columns: list[ResultColumn]


def result_rows(context: ReportContext) -> Axes:
    """The places of a region stand together, so that its subtotal is one range."""
    axes = context.results.axes
    places = dict.fromkeys(chain(*context.regions.values(), axes["place"]))
    return {"cause": axes["cause"], "year": axes["year"], "place": tuple(places)}


def result_grids(context: ReportContext, formulas: Formulas) -> ResultGrids:
    results = context.results
    rows = result_rows(context)
    row_count = math.prod(shape(rows))
    scope = f", {context.results.scope}" if context.results.scope else ""
    live_title = f"Results: Every measure by cause, year and place{scope}"
    live = Grid(RESULTS, live_title, [UNITS, SOURCE], blocks.label_columns(rows))
    python_title = f"Results from Python, for the original inputs{scope}"
    python = Grid(FROM_PYTHON, python_title, [UNITS, PYTHON_SOURCE], blocks.label_columns(rows))

    recorded = []
    for name, measure in results.measures.items():
        ordered = measure.only("place", rows["place"])
        block = Block(ordered, results.declared[name].label, results.units[name])
        columns = figure_columns(live, block, rows, formulas)
        severities = measure.axes.get("severity", (ALL,))
        first = len(live.columns)
        indices = range(first, first + len(columns))
        for index, severity, column in zip(indices, severities, columns, strict=True):
            recorded.append(ResultColumn(index, name, str(severity), len(column.values)))
            _pad(column, row_count)
            live.columns.append(column)
            python.columns.append(GridColumn(column.heading, "figure", column.values, column.style))
        _refer_to(live, indices, measure, ordered, rows, formulas)
    return ResultGrids(live, python, recorded)


def _pad(column: GridColumn, length: int) -> None:
    """A measure that is not split by cause fills only the first rows."""
    missing = length - len(column.values)
    column.values = list(column.values) + [NOT_APPLICABLE] * missing


def _refer_to(
    grid: Grid, columns: range, measure: Quantity, ordered: Quantity, rows: Axes, formulas: Formulas
) -> None:
    """From here on the measure means its cells on this sheet, which the report's tables use."""
    cells = blocks.references(grid, ordered, rows, columns, formulas.templates)
    in_own_order = ordered.only("place", measure.axes["place"])
    if in_own_order is not ordered:
        cells = rearranged(in_own_order, [cells])
    formulas.put(measure, cells)


def input_check_grid(inputs: Sequence[Grid]) -> Grid:
    notes = [
        "Units: cells. "
        "Source: each input sheet, against its own columns of original values and row numbers."
    ]
    grid = Grid(INPUT_CHECK, "Input check: What has been changed", notes)
    total_row = grid.first_row + 1  # from 1, as in a formula
    first = total_row + 1
    last = total_row + len(inputs)
    totals: list[GridCell] = [
        ("All inputs", None),
        (sum(map(_input_count, inputs)), f"=SUM(B{first}:B{last})"),
        (0, f"=SUM(C{first}:C{last})"),
        (0, f"=SUM(D{first}:D{last})"),
        (0, f"=SUM(E{first}:E{last})"),
    ]
    rows = [totals, *map(_input_check_row, inputs)]
    for row, cells in enumerate(rows, total_row):
        verdict = (
            f'=IF(E{row}>0,"FAULT: rows have been sorted or moved. Undo that.",'
            f'IF(D{row}>0,"FAULT: an input is empty or is text.",'
            f'IF(C{row}>0,"Changed","{UNCHANGED}")))'
        )
        cells.append((UNCHANGED, verdict))
    _fill(grid, INPUT_CHECK_COLUMNS, rows)
    return grid


def _input_count(sheet: Grid) -> int:
    return sheet.length * len(sheet.indices_of("input"))


def _input_check_row(sheet: Grid) -> list[GridCell]:
    inputs = sheet.role_range("input")
    originals = sheet.role_range("original")
    return [
        (sheet.name, None),
        (_input_count(sheet), None),
        (0, f"=SUMPRODUCT(--({inputs}<>{originals}))"),
        (0, _non_number_formula(sheet)),
        (0, _out_of_order_formula(sheet)),
    ]


def _non_number_formula(sheet: Grid) -> str:
    """A cell that may hold a word is not counted: any other word there gives errors downstream."""
    column = sheet.indices_of("input")[0]
    rules = sheet.columns[column].rules
    exempt_cells = [sheet.cell(row, column) for row, rule in enumerate(rules) if rule.words]
    expected = _input_count(sheet) - len(exempt_cells)
    exempt_numbers = "".join(f"+COUNT({cell})" for cell in exempt_cells)
    return f"={expected}-COUNT({sheet.role_range('input')}){exempt_numbers}"


def _out_of_order_formula(sheet: Grid) -> str | None:
    """Counts the row numbers, in the last column, that are greater than the next one."""
    if sheet.length <= 1:
        return None
    earlier = sheet.column_range(sheet.last_column, stop=sheet.length - 1)
    later = sheet.column_range(sheet.last_column, start=1)
    return f"=IFERROR(SUMPRODUCT(({earlier}>{later})*({later}>0)),1)"


def check_grid(results: ResultGrids, input_check: Grid) -> Grid:
    notes = [
        f"Every figure on '{RESULTS}' is compared with its twin on '{FROM_PYTHON}', "
        "to one part in a billion.",
        "Python's figures are for the original inputs, so a changed input shows here. "
        f"See '{INPUT_CHECK}'.",
        "The values stored with the formulas are Python's own, "
        "so this proves nothing until they are recalculated.",
        "Excel does that when editing is enabled. "
        "In LibreOffice, use Data, Calculate, Recalculate Hard.",
    ]
    grid = Grid(CHECK, "Check: The formulas against Python", notes)
    total_row = grid.first_row + 1  # from 1, as in a formula
    first = total_row + 1
    last = total_row + len(results.columns)
    totals: list[GridCell] = [
        ("All results", None),
        (sum(column.length for column in results.columns), f"=SUM(B{first}:B{last})"),
        (0, f"=SUM(C{first}:C{last})"),
        (0, f"=MAX(D{first}:D{last})"),
    ]
    rows = [totals, *(_check_row(results, column) for column in results.columns)]

    changed = input_check.cell(0, 2)
    non_numbers = input_check.cell(0, 3)
    out_of_order = input_check.cell(0, 4)
    for row, cells in enumerate(rows, total_row):
        verdict = (
            f'=IF({non_numbers}+{out_of_order}>0,"FAULT: see {INPUT_CHECK}",'
            f'IF(ISERROR(C{row}),"FAULT: a formula gives an error",'
            f'IF(C{row}=0,"{MATCHES}",'
            f'IF({changed}>0,"Differs, and inputs have been changed",'
            '"FAULT: differs, though no input has been changed"))))'
        )
        cells.append((MATCHES, verdict))
    _fill(grid, CHECK_COLUMNS, rows)
    return grid


def _check_row(results: ResultGrids, column: ResultColumn) -> list[GridCell]:
    """Differences are squared to lose their sign, since IronCalc misreads ABS of a range."""
    live = results.live.column_range(column.index, stop=column.length)
    python = results.python.column_range(column.index, stop=column.length)
    relative_difference = f"({live}-{python})/({python}+({python}=0))"
    return [
        (results.live.columns[column.index].heading, None),
        (column.length, None),
        (0, f"=SUMPRODUCT(--(({relative_difference}/{TOLERANCE:G})^2>1))"),
        (0, f"=SQRT(SUMPRODUCT(MAX(({relative_difference})^2)))"),
    ]


def _fill(grid: Grid, styles: Mapping[str, int | str], rows: Sequence[Sequence[GridCell]]) -> None:
    columns = zip(*rows, strict=True)
    for (heading, style), cells in zip(styles.items(), columns, strict=True):
        values, texts = zip(*cells, strict=True)
        formulas = [ColumnFormula(text, np.array([row])) for row, text in enumerate(texts) if text]
        role: ColumnRole = "figure" if grid.columns else "label"
        grid.columns.append(GridColumn(heading, role, values, style, formulas))
