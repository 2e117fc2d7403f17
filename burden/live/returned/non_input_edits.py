"""What was done to a returned workbook outside its inputs. None of it can go into a scenario."""

import re
from collections.abc import Collection, Iterator, Mapping

from xlsxwriter.utility import xl_cell_to_rowcol, xl_range

from burden.live.record import RECORD_TITLE
from burden.live.returned.align import AlignedSheet, as_label, same_value
from burden.live.returned.edits import input_columns
from burden.live.returned.read import CellPosition, FormulaText, ReturnedWorkbook
from burden.problems import Problem, some_of

CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]+"
SHEET = r"'(?:[^']|'')+'|[\w.]+"
TOKEN = re.compile(
    rf'(?P<text>"(?:[^"]|"")*")'
    rf"|(?:(?P<sheet>{SHEET})!)?(?P<first>{CELL})(?::(?:(?:{SHEET})!)?(?P<last>{CELL}))?(?![\w.(])"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|[\w.]+|\S"
)
RangeReference = tuple[str, CellPosition, CellPosition]  # the sheet, the first cell and the last
FormulaToken = str | float | RangeReference

MAX_NAMED = 20  # cells of one sheet; the rest are counted
LONGEST_QUOTE = 160
CellMessages = list[tuple[CellPosition, str]]


class FormulaComparer:
    """Ignores spaces, case, quotes, `$`, how numbers are spelt, and references to moved cells."""

    def __init__(self, sheets: Mapping[str, AlignedSheet]) -> None:
        self._by_current_name = {sheet.name.casefold(): sheet for sheet in sheets.values()}

    def same(self, current: str, original: str, sheet: AlignedSheet) -> bool:
        if current == original:
            return True
        current_tokens = tokens(current, sheet.name)
        original_tokens = tokens(original, sheet.record.name)
        if len(current_tokens) != len(original_tokens):
            return False
        return all(map(self._same_token, current_tokens, original_tokens))

    def _same_token(self, current: FormulaToken, original: FormulaToken) -> bool:
        if current == original:
            return True
        if not isinstance(current, tuple):
            return False
        name, (top, left), (bottom, right) = current
        sheet = self._by_current_name.get(name)
        if sheet is None:
            return False
        columns = sheet.original_columns
        for rows in sheet.original_rows:
            first = (rows.get(top), columns.get(left))
            last = (rows.get(bottom), columns.get(right))
            if original == (sheet.record.name.casefold(), first, last):
                return True
        return False


def tokens(formula: str, own_sheet: str) -> list[FormulaToken]:
    return [_token(match, own_sheet) for match in TOKEN.finditer(formula)]


def _token(match: re.Match[str], own_sheet: str) -> FormulaToken:
    if match["first"]:
        sheet = match["sheet"] or own_sheet
        if sheet.startswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        first = match["first"]
        last = match["last"] or first
        return sheet.casefold(), xl_cell_to_rowcol(first.upper()), xl_cell_to_rowcol(last.upper())
    if match["number"]:
        return float(match["number"])
    return match["text"] or match[0].casefold()


def non_input_edits(
    book: ReturnedWorkbook, sheets: Mapping[str, AlignedSheet]
) -> Iterator[Problem]:
    deleted = [f"'{sheet.name}'" for sheet in book.record.sheets if sheet.name not in sheets]
    if deleted:
        yield Problem(book.label, f"deleted, and so not checked for edits: {some_of(deleted)}.")
    known = {sheet.name for sheet in sheets.values()}.union(book.record.unread)
    for name in book.names:
        if name not in known and RECORD_TITLE not in book.cells(name).values():
            yield Problem(book.where(name), "this sheet was added. Nothing on it is imported.")

    inputs = input_columns(book)
    comparer = FormulaComparer(sheets)
    for name, sheet in sheets.items():
        yield from _layout_changes(sheet, has_inputs=name in inputs)
        overwritten = _overwritten_cells(sheet, inputs.get(name, ()), comparer)
        yield from _as_problems(sheet, overwritten, "were overwritten")
        yield from _as_problems(sheet, _added_cells(sheet), "were added")


def _layout_changes(sheet: AlignedSheet, has_inputs: bool) -> Iterator[Problem]:
    where = sheet.book.where(sheet.name)
    if sheet.is_reordered:
        message = (
            "the rows are in another order. If they were sorted, the workbook's figures are wrong."
        )
        if has_inputs:
            message += " Each input is imported by its labels."
        yield Problem(where, message)
    headings = enumerate(sheet.record.headings)
    missing_columns = [f"'{heading}'" for index, heading in headings if index not in sheet.columns]
    if missing_columns:
        message = f"the column {some_of(missing_columns)} was deleted or renamed."
        yield Problem(where, f"{message} That is not imported.")
    if missing_rows := sheet.missing_rows():
        message = f"the row for {some_of(missing_rows)} was deleted or relabelled."
        yield Problem(where, f"{message} That is not imported.")


def _overwritten_cells(
    sheet: AlignedSheet, inputs: Collection[int], comparer: FormulaComparer
) -> CellMessages:
    found = []
    for column_index in sheet.columns.keys() - inputs:
        originals = sheet.record.columns[column_index]
        column = sheet.columns[column_index]
        for row_index, row in sheet.rows.items():
            original = originals[row_index]
            current = sheet.cells.get((row, column))
            if isinstance(current, FormulaText):
                is_same = isinstance(original, str) and comparer.same(current, original, sheet)
            else:
                is_same = same_value(current, original)
            if not is_same:
                found.append(((row, column), _describe_overwrite(original, current)))
    return sorted(found)


def _describe_overwrite(original: float | str, current: object) -> str:
    if str(original).startswith("="):
        subject = f"the formula {_quoted(original)}"
    else:
        subject = f"{_quoted(original)}, which is not an input,"
    if isinstance(current, FormulaText) and "#REF!" in current:
        return f"{subject} has lost a cell that it refers to."
    change = "was deleted" if current is None else f"was overwritten with {_quoted(current)}"
    return f"{subject} {change}. That is not imported: change an input instead."


def _added_cells(sheet: AlignedSheet) -> CellMessages:
    rows = {*sheet.rows.values(), sheet.heading_row}
    columns = set(sheet.columns.values())
    found = []
    for (row, column), value in sheet.cells.items():
        if row in rows and column in columns:
            continue
        is_note = row < sheet.heading_row and column == 0 and type(value) is str
        if not is_note:
            message = f"{_quoted(value)} was added outside the model's cells. It is not imported."
            found.append(((row, column), message))
    return found


def _as_problems(sheet: AlignedSheet, found: CellMessages, what: str) -> Iterator[Problem]:
    for position, message in found[:MAX_NAMED]:
        yield Problem(sheet.book.where(sheet.name, position), message)
    rest = [position for position, _ in found[MAX_NAMED:]]
    if rest:
        rows, columns = zip(*rest, strict=True)
        cell_range = xl_range(min(rows), min(columns), max(rows), max(columns))
        message = f"{len(rest):,} more cells within {cell_range} {what}. None is imported."
        yield Problem(sheet.book.where(sheet.name), message)


def _quoted(content: object) -> str:
    text = as_label(content)
    if len(text) > LONGEST_QUOTE:
        text = text[:LONGEST_QUOTE] + "..."
    if isinstance(content, str) and not text.startswith("="):
        return f"'{text}'"
    return text
