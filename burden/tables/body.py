"""A sheet's rows: the titles above its headings, the data as columns, and the footnotes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from burden.problems import Problem, refuse
from burden.tables.grid import CellGrid
from burden.tables.sheet import (
    MAX_ROWS,
    HeadedSheet,
    NumberedRow,
    RawSheet,
    TextColumn,
    column_letters,
    count_filled,
)

CHUNK_CELLS = 5_000  # few enough to stay in the processor's cache
MAX_FOOTNOTES = 200
NOTE_WORDS = (
    "(?:data |foot)?(?:sources?|notes?)|n\\.?b|last updated|updated|generated|exported|downloaded"
    "|extracted|retrieved|accessed|printed|prepared|data from|citation|copyright|licen[cs]e|units?"
    "|fuente|fonte|quelle|notas?"
)
WORDS_IN_NAMES = ("of", "the", "and", "de", "da", "du", "la")
MARKED = re.compile(
    rf"(?:{NOTE_WORDS})\b ?(?:\d? ?[:.]|$| \w)|[*†‡§©¹²³⁴]|#(?:#* |$)|-{{3}}"
    r"|[(\[]\w{1,2}[)\]] |(?-i:[a-z0-9])[.)/] |https?:",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Body:
    rows: NDArray[np.intp]
    columns: list[TextColumn]
    notes: list[NumberedRow]
    stray_column: int | None  # of the first cell to the right of the headings


def is_marked(cells: Sequence[str]) -> bool:
    """Whether a row starts as footnotes do: with `Source:`, `*`, `(a)` and the like."""
    return bool(MARKED.match(next(filter(None, cells))))


def is_sentence(cells: Sequence[str]) -> bool:
    """Whether a row reads as prose.

    A country's long name has few words that start in lower case.
    """
    text = " ".join(filter(None, cells))
    words = re.findall(r"\b[^\W\d_]{2,}", text)
    lower_case = [word for word in words if word.islower() and word not in WORDS_IN_NAMES]
    return len(words) >= 3 and (len(lower_case) >= 2 or ": " in text)


def read_body(sheet: HeadedSheet, is_note: Callable[[NumberedRow], bool]) -> Body:
    """Notes are the rows that pass `is_note` and are at the very end, or are `#` comments."""
    width = len(sheet.header)
    builder = _BodyBuilder(sheet.raw, width)
    pending: list[NumberedRow] = []
    notes: list[NumberedRow] = []
    most_pending = MAX_FOOTNOTES + CHUNK_CELLS // width
    for row in sheet.rows_and_grids(_holds_no_notes):
        if isinstance(row, CellGrid):
            builder.add(pending)
            pending = builder.add_grid(row)
            continue
        cells = row[1]
        if cells[0][:1] == "#" and is_marked(cells) and is_note(row):
            if len(notes) < MAX_FOOTNOTES:
                notes.append(row)
            continue
        if len(cells) != width:
            builder.fit(row)
        pending.append(row)
        if len(pending) > most_pending:
            builder.add(pending[:-MAX_FOOTNOTES])
            del pending[:-MAX_FOOTNOTES]
    while pending and is_note(builder.with_overflow(pending[-1])):
        notes.append(builder.with_overflow(pending.pop()))
    builder.add(pending)
    if not builder.row_numbers:
        raise refuse(sheet.label, "the table has headings but no rows. Add the data under them.")
    row_numbers = np.concatenate(builder.row_numbers)
    return Body(row_numbers, builder.columns, sorted(notes), builder.stray_column)


def _holds_no_notes(grid: CellGrid) -> bool:
    """Its last rows aside, which `add_grid` gives back."""
    return len(grid) > MAX_FOOTNOTES and not grid.may_hold("#")


class _BodyBuilder:
    """Turns rows into columns. Cells to the right of the headings are a row's overflow."""

    def __init__(self, sheet: RawSheet, width: int) -> None:
        self.sheet = sheet
        self.width = width
        self.columns = [TextColumn() for _ in range(width)]
        self.row_numbers: list[NDArray[np.intp]] = []
        self.overflow: dict[int, dict[int, str]] = {}  # by row and column, for rows not yet added
        self.stray_column: int | None = None
        self.padded_cells = 0

    def fit(self, row: NumberedRow) -> None:
        """Cut or pad a row, in place, to the width of the headings."""
        number, cells = row
        beyond = cells[self.width :]
        if any(beyond):
            filled = [(index, cell) for index, cell in enumerate(beyond, self.width) if cell]
            self.overflow[number] = dict(filled[:100])
        del cells[self.width :]
        lacking = self.width - len(cells)
        self.padded_cells += lacking
        if self.padded_cells > MAX_ROWS * 5:
            message = "most rows are far shorter than the headings. Remove the empty columns."
            raise refuse(self.sheet.label, message)
        cells.extend([""] * lacking)

    def with_overflow(self, row: NumberedRow) -> NumberedRow:
        number, cells = row
        overflow = self.overflow.get(number, {})
        return number, [*cells, *overflow.values()]

    def add(self, rows: list[NumberedRow]) -> None:
        if self.overflow:
            for number, _ in rows:
                self.check_overflow(number)
            rows = [(number, cells) for number, cells in rows if any(cells)]
        if not rows:
            return
        numbers, cells = zip(*rows, strict=True)
        self.row_numbers.append(np.array(numbers, np.intp))
        chunks = zip(*cells, strict=True)
        for column, chunk in zip(self.columns, chunks, strict=True):
            column.extend(chunk)

    def add_grid(self, grid: CellGrid) -> list[NumberedRow]:
        """Add all but the last rows, which may be footnotes, and give those back."""
        count = len(grid) - MAX_FOOTNOTES
        self.row_numbers.append(grid.first_number + np.arange(count))
        for start in range(0, count, CHUNK_CELLS):
            rows = slice(start, min(start + CHUNK_CELLS, count))
            for index, column in enumerate(self.columns):
                column.extend(list(map(str.strip, grid.column(index, rows).tolist())))
        return [grid[index] for index in range(count, len(grid))]

    def check_overflow(self, number: int) -> None:
        """In text, a cell too many means that one was split.

        In a workbook it is only something beside the table.
        """
        overflow = self.overflow.pop(number, None)
        if not overflow:
            return
        index = min(overflow)
        if self.sheet.delimiter:
            where = f"{self.sheet.label}, row {number}, column {column_letters(index)}"
            message = (
                "this row has more cells than there are headings. "
                "Put quotation marks round any number or text that holds "
                f"{self.sheet.delimiter!r}. If a column has no heading, give it one."
            )
            raise refuse(where, message)
        if self.stray_column is None:
            self.stray_column = index


def footnote_warning(label: str, row: int) -> Problem:
    message = "this is taken for a footnote. If it is data, fill in the row."
    return Problem(f"{label}, row {row}", message)


MAX_TITLE_ROWS = 100


def count_titles(rows: Sequence[NumberedRow]) -> int:
    """How many rows stand above the headings.

    The headings are the first row that reaches as far as most rows do, and is not a lone cell or a
    remark.
    """
    last_columns = sorted(_last_filled(cells) for _, cells in rows)
    usual_last_column = last_columns[len(rows) // 2]
    counts = sorted(count_filled(cells) for _, cells in rows)
    usual_count = counts[len(rows) * 3 // 4]
    for index, (_, cells) in enumerate(rows[:-1]):
        filled = count_filled(cells)
        is_comment = cells[0].startswith("# ")
        is_set_apart = _is_set_apart(rows, index)
        if usual_count == 1:
            is_phrase = len(" ".join(cells).split()) > 2
            is_title = is_comment or (index < 5 and is_set_apart and is_phrase)
        elif usual_count == 2 and filled == 1 and not cells[0] and not is_set_apart:
            is_title = False  # one heading, beside a column of row numbers that has none
        else:
            is_sparse = filled <= usual_count / 2
            ends_early = len(cells) <= usual_last_column
            is_short = filled < usual_count and (ends_early or is_set_apart)
            is_title = is_comment or is_sparse or is_short
        if not is_title:
            return index
    return 0


def _last_filled(cells: Sequence[str]) -> int:
    return max(index for index, cell in enumerate(cells) if cell)


def _is_set_apart(rows: Sequence[NumberedRow], index: int) -> bool:
    """Whether a blank row follows this one, in a table that is not double-spaced."""
    number, _ = rows[index]
    next_number, _ = rows[index + 1]
    last_number, _ = rows[-1]
    later_steps = len(rows) - index - 2
    is_double_spaced = last_number - next_number >= 2 * later_steps
    return next_number > number + 1 and not is_double_spaced
