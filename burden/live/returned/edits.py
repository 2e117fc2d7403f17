"""The edits to a returned workbook's input cells."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from burden.assumptions.fields import DERIVED, parse_number
from burden.assumptions.shape import Key
from burden.book.provenance import NO_SOURCE
from burden.live.inputs import ASSUMPTIONS, SOURCE, VALUE
from burden.live.record import NumberCell, TableColumn
from burden.live.returned.align import AlignedSheet, as_label, is_number, same_value
from burden.live.returned.read import FormulaText, ReturnedWorkbook
from burden.problems import Findings, refuse, some_of, suggestion
from burden.tables.numbers import EITHER_WAY

MAX_ROWS_NAMED = 10
RESTORE = "Undo that, or copy it back from the model.xlsx that was sent out."


@dataclass(frozen=True)
class NumberEdit:
    key: Key
    where: str
    before: float | str
    value: float | str
    source: str  # empty unless the user gave a new one


@dataclass(frozen=True)
class TableEdit:
    column: TableColumn
    record: int
    where: str
    before: float | str
    value: float


@dataclass
class Edits:
    numbers: list[NumberEdit] = field(default_factory=list)
    cells: list[TableEdit] = field(default_factory=list)


def input_columns(book: ReturnedWorkbook) -> dict[str, list[int]]:
    """For each sheet of inputs, the columns that edits are taken from."""
    headings = next(sheet.headings for sheet in book.record.sheets if sheet.name == ASSUMPTIONS)
    columns = {ASSUMPTIONS: [headings.index(VALUE), headings.index(SOURCE)]}
    for column in book.record.tables:
        columns.setdefault(column.sheet, []).append(column.index)
    return columns


def find_edits(
    book: ReturnedWorkbook, sheets: Mapping[str, AlignedSheet], findings: Findings
) -> Edits:
    """A sheet whose inputs cannot all be found is refused. A bad cell goes to `findings`."""
    columns = input_columns(book)
    for name, indices in columns.items():
        with findings.collecting():
            if name not in sheets:
                message = f"the sheet '{name}' is missing, and it held inputs."
                raise refuse(book.label, f"{message} {RESTORE}")
            _check_columns(sheets[name], indices)
            _check_rows(sheets[name], indices, findings)
    findings.raise_errors()

    edits = Edits()
    assumptions = sheets[ASSUMPTIONS]
    for row, number in enumerate(book.record.numbers):
        with findings.collecting():
            if edit := _number_edit(assumptions, row, columns[ASSUMPTIONS], number, findings):
                edits.numbers.append(edit)
    for column in book.record.tables:
        edits.cells += _table_edits(sheets[column.sheet], column, findings)
    return edits


def _check_columns(sheet: AlignedSheet, inputs: Sequence[int]) -> None:
    where = sheet.book.where(sheet.name)
    headings = sheet.record.headings
    needed = [*sheet.record.labels, *inputs]
    missing = [f"'{headings[index]}'" for index in needed if index not in sheet.columns]
    if missing:
        message = f"the column {some_of(missing)} has been deleted, or has another heading."
        raise refuse(where, f"{message} {RESTORE}")
    repeated = [f"'{headings[index]}'" for index in needed if index in sheet.repeated_columns]
    if repeated:
        message = f"two columns have the heading {some_of(repeated)}."
        raise refuse(where, f"{message} Give the copy another heading.")


def _check_rows(sheet: AlignedSheet, inputs: Sequence[int], findings: Findings) -> None:
    where = sheet.book.where(sheet.name)
    if missing := sheet.missing_rows():
        message = f"the row for {some_of(missing)} has been deleted, or has other labels."
        findings.error(where, f"{message} {RESTORE}")

    def has_input(row: int) -> bool:
        return any((row, sheet.columns[index]) in sheet.cells for index in inputs)

    added = [row for row in sheet.new_rows if has_input(row)]
    for row in added[:MAX_ROWS_NAMED]:
        message = "this row is new or repeats another, and no formula uses it."
        remedy = "Delete it here. To add a key or a row, put it in the scenario or its table."
        findings.error(f"{where}, row {row + 1}", f"{message} {remedy}")


def _table_edits(sheet: AlignedSheet, column: TableColumn, findings: Findings) -> list[TableEdit]:
    originals = sheet.record.columns[column.index]
    edits = []
    for row, (record, before) in enumerate(zip(column.records, originals, strict=True)):
        content = sheet.cells.get(sheet.position(row, column.index))
        if same_value(content, before):
            continue
        with findings.collecting():
            where = sheet.where(row, column.index)
            typed = _typed_value(sheet, row, column.index, findings)
            value = _as_number(typed, where)
            if not same_value(value, before):
                edits.append(TableEdit(column, record, where, before, value))
    return edits


def _number_edit(
    sheet: AlignedSheet, row: int, columns: Sequence[int], number: NumberCell, findings: Findings
) -> NumberEdit | None:
    value_column, source_column = columns
    where = sheet.where(row, value_column)
    before = sheet.record.columns[value_column][row]
    old_source = sheet.record.columns[source_column][row]
    typed = _typed_value(sheet, row, value_column, findings)
    source = _typed_value(sheet, row, source_column, findings)
    value = _as_assumption(typed, number.options, where)

    new_source = ""
    if not same_value(source, old_source) and as_label(source) not in ("", NO_SOURCE):
        if number.options:
            message = f"a switch has no source, so '{source}' was not imported."
            findings.warn(sheet.where(row, source_column), message)
        else:
            new_source = as_label(source)

    if not same_value(value, before):
        return NumberEdit(tuple(number.key), where, before, value, new_source)
    if new_source:
        return NumberEdit(tuple(number.key), where, before, before, new_source)
    return None


def _typed_value(sheet: AlignedSheet, row: int, column: int, findings: Findings) -> object:
    """A formula in an input cell stands for the value that it had when the workbook was saved."""
    position = sheet.position(row, column)
    content = sheet.cells.get(position)
    if not isinstance(content, FormulaText):
        return content
    where = sheet.where(row, column)
    value = sheet.book.cells(sheet.name, stored_values=True).get(position)
    if value is None:
        raise refuse(
            where,
            f"the formula {content} was saved without its value. "
            "Type the value in its place, or open and save the workbook in Excel or LibreOffice.",
        )
    message = f"this input is the formula {content}."
    findings.warn(where, f"{message} Its value, {as_label(value)}, is imported without it.")
    return value


def _as_assumption(typed: object, options: Sequence[str], where: str) -> float | str:
    """One of a switch's options, or else a number or the word `derived`."""
    word = as_label(typed).casefold()
    if not options:
        return word if word == DERIVED else _as_number(typed, where)
    if word not in options:
        expected = " or ".join(options)
        found = f"found '{as_label(typed)}'" if word else "and the cell is empty"
        raise refuse(where, f"expected {expected}, {found}. {suggestion(word, options)}")
    return word


def _as_number(typed: object, where: str) -> float:
    """Text is taken only where it can mean just one number, such as `5%`."""
    if typed is None:
        remedy = "Type a number, or copy its original value from beside it."
        raise refuse(where, f"this input is empty. {remedy}")
    if isinstance(typed, str) and not EITHER_WAY.fullmatch(typed.strip()):
        try:
            typed = parse_number(typed.strip())
        except ValueError:
            typed = as_label(typed)
    if is_number(typed) and math.isfinite(typed):
        return float(typed)

    if isinstance(typed, str):
        found = f"the text '{typed}'"
    elif isinstance(typed, int | float):
        found = str(typed).upper()
    else:
        found = f"the date or time {str(typed).upper()}"
    remedy = "Give the cell the General format, and type the number."
    raise refuse(where, f"expected a number, found {found}. {remedy}")
