"""One sheet of a download, read in rows or in blocks of them from below its headings."""

import contextlib
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import chain, islice, starmap
from operator import or_

from burden.importers.request import option
from burden.problems import InputError, refuse, some_of
from burden.tables.grid import CellGrid
from burden.tables.layout import Field
from burden.tables.numbers import (
    AMBIGUOUS,
    AMBIGUOUS_COMMA,
    AMBIGUOUS_POINT,
    COMMA,
    EITHER_WAY,
    LONG_WHOLE,
    OTHER,
    PERCENT,
    POINT,
    SURE,
    likely_mark,
    parse_numeral,
)
from burden.tables.sheet import HeadedSheet, NumberedRow, RawSheet, column_letters, count_filled
from burden.tables.text import as_name, quoted

SAMPLED_ROWS = 300
CELLS_IN_BLOCK = 100_000
MAX_LISTED = 40
MISSING = frozenset(
    ("", ".", ":", "..", "...", "…", "-", "--", "—", "n/a", "na", "n.a.", "#n/a", "no data")
)
AS_DOWNLOADED = "Import the file as it was downloaded."
ANY_FIGURE = Field("figure")


def plain_code(text: str) -> str:
    """A program that saves a table may write the code 1 as `1.0`."""
    return text.casefold().removesuffix(".0")


class DownloadSheet(HeadedSheet):
    """`first_rows` are the sheet's first rows, with its header among them.

    Unlike a study's table, it may be huge and mostly unwanted, so a cell is judged only when it is
    asked for, and a figure may be marked as missing.
    """

    def __init__(
        self, sheet: RawSheet, file_name: str, first_rows: Sequence[NumberedRow], header_index: int
    ) -> None:
        super().__init__(sheet, *first_rows[header_index])
        self.name = sheet.name
        self.file_name = file_name
        self.above = [cells for _, cells in first_rows[:header_index]]
        self.row_number = self.header_number
        self.column_names = [as_name(text) for text in self.header]
        self.row = self.header
        self._below = first_rows[header_index + 1 :]
        self._header_index = header_index
        self.is_publishers = False  # whether it is in a publisher's own layout
        self.labels: dict[str, str] = {}  # the place, year or sex that sets it apart from others
        self.filters: dict[int, list[str]] = {}  # the values that --where allows in a column
        self.meanings: dict[int, dict[str, str]] = {}  # of a column's plain codes
        self.decoded: set[tuple[int, str]] = set()  # the codes that were met

    def __iter__(self) -> Iterator[list[str]]:
        return filter(None, starmap(self._checked, self.rows()))

    def blocks(self) -> Iterator[CellGrid | list[NumberedRow]]:
        """The same rows, many at a time. Those before a faulty row come before its error."""
        most_rows = 1  # at first, since a reader may find that it wants none of the sheet
        rows: list[NumberedRow] = []
        try:
            for piece in self.rows_and_grids(lambda _: not self.filters and not self.meanings):
                if isinstance(piece, CellGrid):
                    yield from filter(None, (rows, piece))
                    rows = []
                    continue
                if row := self._checked(*piece):
                    rows.append((self.row_number, row))
                if len(rows) >= most_rows:
                    yield rows
                    rows = []
                    most_rows = min(16 * most_rows, CELLS_IN_BLOCK // len(self.header))
        except InputError:
            if rows:
                yield rows
            raise
        if rows:
            yield rows

    def _checked(self, number: int, cells: list[str]) -> list[str] | None:
        """Make this the current row, and give it unless it is passed over."""
        self.row_number = number
        self.row = cells if len(cells) == len(self.header) else self._fitted(cells)
        if self.filters and not self._passes(self.row):
            return None
        if self.meanings:
            self.row = self._decoded(self.row)
        return self.row

    def reread(self) -> Iterator[list[str]]:
        """The same rows from the start, in a pass of its own."""
        rows = self._all_rows()
        return (self._decoded(row) for row in rows if self._passes(row))

    def parts(self) -> Iterator["DownloadSheet"]:
        """The whole sheet, as short ones that each fit in their sample."""
        rows = self.raw.rows()
        top = list(islice(rows, self._header_index + 1))
        while part := list(islice(rows, SAMPLED_ROWS)):
            yield DownloadSheet(self.raw, self.file_name, top + part, self._header_index)

    def _all_rows(self) -> Iterator[list[str]]:
        return (self.padded(cells) for _, cells in self.rows())

    def _passes(self, row: list[str]) -> bool:
        """--where may give a code or its meaning."""
        for column, allowed in self.filters.items():
            cell = plain_code(row[column])
            meaning = self.meanings.get(column, {}).get(cell, cell).casefold()
            if not any(plain_code(value) in (cell, meaning) for value in allowed):
                return False
        return True

    def _decoded(self, row: list[str]) -> list[str]:
        for column, meanings in self.meanings.items():
            code = plain_code(row[column])
            if code in meanings:
                row = [*row[:column], meanings[code], *row[column + 1 :]]
                self.decoded.add((column, code))
        return row

    def check_filters(self) -> None:
        """Refuse a --where that no row meets. A value may be as `where_option` writes it."""
        for column, allowed in self.filters.items():
            cells = dict.fromkeys(row[column] for row in self._all_rows())
            known = {*cells, *self.meanings.get(column, {}).values()}
            for index, value in enumerate(allowed):
                if plain_code(value) in map(plain_code, known):
                    continue
                alike = [cell for cell in cells if as_name(cell) == value]
                if len(alike) == 1:
                    allowed[index] = alike[0]
                else:
                    problem = f"no row has {quoted(value)} under {quoted(self.header[column])}."
                    choices = some_of(map(quoted, cells), MAX_LISTED)
                    raise refuse(self.label, f"{problem} Give --where one of: {choices}.")
        if self.filters and next(self.reread(), None) is None:
            raise refuse(self.label, "no row meets every --where together. Leave one out.")

    def _fitted(self, row: list[str]) -> list[str]:
        if any(row[len(self.header) :]):
            message = (
                "this row has more cells than there are headings. "
                "Give every column a heading, or download the file again."
            )
            raise refuse(self.where(), message)
        return self.padded(row)

    @cached_property
    def sample(self) -> list[list[str]]:
        return [self.padded(cells) for _, cells in self._below]

    def sampled(self, column: int) -> list[str]:
        """The distinct cells of a column's first rows, footnotes aside."""
        cells = (row[column] for row in self.sample if count_filled(row) > 1)
        return list(dict.fromkeys(filter(None, cells)))

    @property
    def listed_headings(self) -> str:
        return some_of((quoted(heading) for heading in self.header if heading), MAX_LISTED)

    def headed(self, heading: str) -> int | None:
        """The column that a user means, whatever the case and punctuation."""
        if heading in self.header:
            return self.header.index(heading)
        return self.find(as_name(heading)) if as_name(heading) else None

    def has_headings(self, headings: Iterable[str]) -> bool:
        return all(self.headed(heading) is not None for heading in headings)

    def column_headed(self, heading: str, option: str) -> int:
        column = self.headed(heading)
        if column is None:
            remedy = f"Give {option} one of its headings: {self.listed_headings}."
            raise refuse(self.label, f"it has no column {quoted(heading)}. {remedy}")
        return column

    def heading_to_type(self, column: int) -> str:
        """A heading, without any marks that a shell or an option would take for its own."""
        heading = self.header[column]
        return self.column_names[column] if re.search(r'[$`"!%=:\n]', heading) else heading

    def where_option(self, column: int, value: str) -> str:
        """The option that takes these rows, in a form that no shell would change."""
        typable = as_name(value) if re.search(r'[`"!\n]|\$[^ )]|%.*%', value) else value
        return option("--where", f"{self.heading_to_type(column)}={typable}")

    @property
    def cells_above(self) -> list[str]:
        """Every cell of the rows above the header."""
        return list(chain.from_iterable(self.above))

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the sheet has."""
        for name in names:
            if name in self.column_names:
                return self.column_names.index(name)
        return None

    def has(self, *names: str) -> bool:
        return self.find(*names) is not None

    def require(self, *names: str) -> int:
        column = self.find(*names)
        if column is None:
            raise refuse(self.label, f"the column '{names[0]}' is missing. {AS_DOWNLOADED}")
        return column

    def where(self, column: int | None = None) -> str:
        where = f"{self.label}, row {self.row_number}"
        if column is None:
            return where
        heading = self.header[column]
        if self.header.count(heading) == 1:
            return f"{where}, column {quoted(heading)}"
        return f"{where}, column {column_letters(column)}"

    @cached_property
    def decimal(self) -> str:
        """The decimal mark, if the first rows show it.

        Publishers use a point, but a spreadsheet may save a comma.
        """
        cells = set(chain.from_iterable(self.sample))
        votes = Counter((_flags_of(cell) or 0) & (POINT | COMMA) for cell in cells)
        if votes[POINT] == votes[COMMA]:
            return ""
        return "." if votes[POINT] > votes[COMMA] else ","

    def number(
        self, column: int, field: Field = ANY_FIGURE, power: int = 0, text: str = ""
    ) -> float | None:
        """The figure in a column of the current row, or None where it is marked as missing.

        It is a `field`, in units of 10 ** `power`, which may settle what `1,234` means.
        `text` stands in for the cell, if a unit has been taken off it.
        """
        text = text or self.row[column]
        if self.decimal == "." or (not self.decimal and not EITHER_WAY.search(text)):
            with contextlib.suppress(ValueError):
                if math.isfinite(value := float(text)) and "_" not in text:
                    return value
        if text.casefold() in MISSING:
            return None
        try:
            value, flags, _ = parse_numeral(text)
        except ValueError:
            value, flags = math.nan, 0
        if flags & PERCENT or not math.isfinite(value):
            raise self._refuse(
                column, " where a plain number is needed. Correct it, or empty the cell."
            )

        ambiguous = flags & (AMBIGUOUS_POINT | AMBIGUOUS_COMMA)
        decimal: str | None = self.decimal
        if ambiguous and not decimal:
            decimal = self._decimal_in_all_rows(column, field, value * 10.0 ** (3 + power), power)
        if (ambiguous and not decimal) or (decimal and flags & SURE[OTHER[decimal]]):
            raise self._refuse(
                column, f", and the other rows do not settle its decimal mark. {AS_DOWNLOADED}"
            )
        is_grouped = decimal and flags & AMBIGUOUS[OTHER[decimal]]
        return float(round(value * 1000)) if is_grouped else value

    def _refuse(self, column: int, message: str) -> InputError:
        return refuse(self.where(column), f"found {quoted(self.row[column])}{message}")

    def _decimal_in_all_rows(
        self, column: int, field: Field, as_thousands: float, power: int
    ) -> str | None:
        """As in a study's table: by the column, the other columns of figures, or the field.

        A column may hold several series, so only this cell is held against the field's limit.
        """
        by_column, of_figures = self._flags
        for flags in (by_column[column], of_figures):
            if marks := [mark for mark, flag in SURE.items() if flags & flag]:
                return marks[0] if len(marks) == 1 else None
        likely = likely_mark(
            by_column[column],
            field,
            self.delimiter,
            as_thousands=as_thousands,
            is_scaled=bool(power),
            is_download=True,
        )
        # A publisher's decimals vary in length, so a decimal comma would have shown itself.
        is_grouped = not by_column[column] & LONG_WHOLE
        has_thousands_commas = self.is_publishers and self.delimiter != ";" and is_grouped
        return likely.decimal or ("." if has_thousands_commas else None)

    @cached_property
    def _flags(self) -> tuple[list[int], int]:
        """How each column's numbers are written, and those of all columns that hold no words."""
        by_column = [0] * len(self.header)
        with_words = set()
        rows = self._all_rows()
        while part := list(islice(rows, SAMPLED_ROWS)):
            for column, cells in enumerate(zip(*part, strict=True)):
                for cell in set(cells):
                    flags = _flags_of(cell)
                    by_column[column] |= flags or 0
                    if flags is None and cell.casefold() not in MISSING:
                        with_words.add(column)
        of_figures = (flags for column, flags in enumerate(by_column) if column not in with_words)
        return by_column, reduce(or_, of_figures, 0)


def _flags_of(cell: str) -> int | None:
    """None for a cell that is not a number."""
    try:
        return parse_numeral(cell).flags
    except ValueError:
        return None
