"""The live model as the bytes of an xlsx file."""

import io
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from burden.book.contents import Ref, Sheet, text_sheet
from burden.book.provenance import run_record_sheet, without_folders
from burden.book.words import listed
from burden.book.xlsx import bulk
from burden.book.xlsx.sheets import write_sheet
from burden.book.xlsx.styles import Styles
from burden.book.xlsx.text import table_headings
from burden.book.xlsx.write import CONTENTS, contents_sheet, new_workbook
from burden.cost.report.book import result_tables
from burden.cost.report.context import ReportContext
from burden.cost.report.overview import summary_sheet
from burden.cost.results import Results
from burden.live import blocks, inputs, size
from burden.live.checks import CHECK, check_grid, input_check_grid, result_grids, result_rows
from burden.live.formulas import Formulas
from burden.live.grid import CellValue, DefinedNames, Grid
from burden.live.record import (
    RECORD,
    RECORD_TITLE,
    Origin,
    PackedColumn,
    Record,
    SheetRecord,
    encode_record,
)
from burden.live.render import SheetBody, render_grid, with_bodies
from burden.live.report_tables import write_report_table
from burden.live.workings import Workings
from burden.quantity import Quantity, walk

GUIDE = (
    f"This is a live model. Change the yellow cells on '{inputs.ASSUMPTIONS}' "
    "and on the sheets whose names end in 'input', and every result follows. "
    f"'{CHECK}' says whether the formulas agree with Python.",
    "To keep your changes, save the workbook and run: "
    "burden import workbook model.xlsx --out scenario.yaml",
    "The headings of the inputs and workings are frozen. "
    "To free them, use View, then Freeze Panes.",
)
MOST_BY_AGE = 2_500  # cells of the population
RECORD_NOTES = (
    "burden reads this sheet to find your edits. "
    "It is not meant for people: please neither change nor delete it.",
    "Source: this run. It holds the assumptions, the input tables and the formulas, compressed.",
)


def model_bytes(results: Results, origin: Origin) -> bytes:
    study = results.study
    where = study.document.files[-1].label
    context = ReportContext(results)
    report_tables = [context.with_scope(summary_sheet(context)), *result_tables(context)]
    left_out = [table.name for table in report_tables if _is_too_detailed(table, results)]
    report_tables = [table for table in report_tables if table.name not in left_out]
    reported = _quantities_in(report_tables)
    workings = Workings(results, reported)
    input_tables = inputs.inputs_by_table(walk([*results.measures.values(), *reported]))
    size.refuse_if_too_large(where, _sheet_plans(context, workings, input_tables))

    formulas = Formulas()
    names = DefinedNames()
    assumptions, number_cells = inputs.assumptions_grid(study, formulas, names)
    input_grids = [assumptions]
    table_columns = []
    for table in input_tables:
        taken = [grid.name for grid in input_grids]
        grid, columns = inputs.table_grid(study, table, formulas, taken)
        input_grids.append(grid)
        table_columns += columns
    working_grids = workings.grids(formulas, names)
    figures = result_grids(context, formulas)
    input_check = input_check_grid(input_grids)
    check = check_grid(figures, input_check)
    names.define("check.results", check.cell(0, check.last_column))
    names.define("check.inputs", input_check.cell(0, input_check.last_column))
    sheets: list[Grid | Sheet] = [
        *input_grids,
        check,
        input_check,
        *report_tables,
        figures.live,
        *working_grids,
        figures.python,
    ]
    run_record = run_record_sheet(study.document, "model")

    stream = io.BytesIO()
    bodies: list[SheetBody] = []
    grid_worksheet = bulk.BulkWorksheet if bulk.IS_AVAILABLE else None
    with new_workbook(stream, study.assumptions.title) as workbook:
        styles = Styles(workbook)
        contents = _contents(results, [*sheets, run_record], left_out)
        write_sheet(workbook.add_worksheet(CONTENTS), styles, contents)
        written = []
        for sheet in sheets:
            if isinstance(sheet, Grid):
                worksheet = workbook.add_worksheet(sheet.name, grid_worksheet)
                if body := render_grid(worksheet, styles, sheet):
                    bodies.append(body)
                written.append(_grid_record(sheet))
            else:
                written.append(write_report_table(workbook, styles, sheet, formulas))
            size.refuse_long_formulas(where, sheet.name, _longest_cells(sheet, written[-1]))
        write_sheet(workbook.add_worksheet(run_record.name), styles, run_record)
        unread = [CONTENTS, run_record.name, RECORD]
        record = Record(origin, number_cells, table_columns, figures.columns, written, unread)
        _write_record(workbook.add_worksheet(RECORD), styles, record)
        for worksheet in workbook.worksheets():
            # Headings that repeat on each printed page make LibreOffice several times slower to
            # open a large workbook.
            worksheet.repeat_row_range = ""
        for name, target in names.targets.items():
            workbook.define_name(name, f"={target}")
    return with_bodies(stream, bodies)


def _is_too_detailed(table: Sheet, results: Results) -> bool:
    """A table by age or sex needs every step worked out again for each place, year, sex and age."""
    is_by_age_or_sex = table.columns[0].heading in ("Age", "Sex")
    return is_by_age_or_sex and results.inputs["inputs.population"].values.size > MOST_BY_AGE


def _quantities_in(tables: Iterable[Sheet]) -> list[Quantity]:
    """Those that the tables show, each once, in the order that they first appear."""
    quantities = []
    for table in tables:
        for row in table.rows:
            quantities += [cell.quantity for cell in row.cells if type(cell) is Ref]
    return list(dict.fromkeys(quantities))


def _sheet_plans(
    context: ReportContext, workings: Workings, input_tables: Iterable[list[Quantity]]
) -> list[size.SheetPlan]:
    plans: list[size.SheetPlan] = []
    for sheet in workings.sheets:
        plans.append((sheet.rows, [step.quantity for step in sheet.steps]))
    for table in input_tables:
        inputs_and_originals = table * 2
        plans.append((blocks.row_axes(table[0]), inputs_and_originals))
    results = (result_rows(context), list(context.results.measures.values()))
    plans += [results, results]  # as formulas, and as Python gave them
    return plans


def _contents(results: Results, sheets: Iterable[Grid | Sheet], left_out: list[str]) -> Sheet:
    caveats = [f"As it was written: {caveat}" for caveat in results.caveats]
    caveats += [f"Warning, as it was written: {without_folders(each)}" for each in results.warnings]
    if left_out:
        caveats.append(f"Only in report.xlsx, since the study is large: {listed(left_out)}.")
    entries = []
    for sheet in sheets:
        description = sheet.title
        if isinstance(sheet, Grid) and sheet.about:
            description += f". {sheet.about}."
        entries.append((sheet.name, description))
    entries.append((RECORD, RECORD_TITLE))
    return contents_sheet(results.title, [*GUIDE, *caveats], entries)


def _grid_record(grid: Grid) -> SheetRecord:
    columns: list[list[CellValue]] = []
    packed = {}
    for index, column in enumerate(grid.columns):
        if column.formulas:
            packed[index] = PackedColumn.of(column.plain_values(), column.formulas)
            columns.append([])
        else:
            columns.append(list(column.values))
    headings = table_headings(column.heading for column in grid.columns)
    labels = grid.indices_of("label")
    return SheetRecord(grid.name, grid.title, grid.heading_row, headings, labels, columns, packed)


def _longest_cells(sheet: Grid | Sheet, record: SheetRecord) -> Iterator[CellValue]:
    """The sheet's longest formula is among these."""
    if isinstance(sheet, Grid):
        for column in sheet.columns:
            yield from (formula.longest() for formula in column.formulas)
    else:
        yield from chain.from_iterable(record.columns)


def _write_record(worksheet: Any, styles: Styles, record: Record) -> None:
    """The table is laid out around short placeholders, which the long texts then replace.

    The last column keeps each text from spilling over.
    """
    parts = encode_record(record)
    rows = [["data", f"{number} of {len(parts)}"] for number in range(1, len(parts) + 1)]
    sheet = text_sheet(RECORD, RECORD_TITLE, RECORD_NOTES, ["Data", "Part"], rows)
    placed = write_sheet(worksheet, styles, sheet)
    for row, part in enumerate(parts, placed.heading_row + 1):
        worksheet.write_string(row, 0, part, styles.cell("text"))
