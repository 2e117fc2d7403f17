"""The long body of a table as ready-made XML.

XlsxWriter spends about ten microseconds on a cell, which would be a third of a run. This goes round
it through its private parts, so it is used only where they exist, and tests compare
the result with XlsxWriter's own.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import Any, NamedTuple

from pydantic_core import to_json
from xlsxwriter.format import Format
from xlsxwriter.sharedstrings import SharedStringTable
from xlsxwriter.utility import xl_col_to_name, xl_range
from xlsxwriter.worksheet import Worksheet

IS_AVAILABLE = (
    hasattr(Worksheet, "_write_rows")
    and hasattr(Format, "_get_xf_index")
    and hasattr(SharedStringTable, "_get_shared_string_index")
)
NO_FORMULA = "><v>"
SHARED_TEXT = ' t="s"><v>'


class BulkColumn(NamedTuple):
    """Each sequence has an item for each cell. A column with no formula needs no `formulas`."""

    values: Sequence[float | str]
    styles: Sequence[str]  # from `style_xml`
    formulas: Sequence[str] = ()  # from `formula_xml`


def style_xml(cell_format: Any) -> str:
    return f'" s="{cell_format._get_xf_index()}"'


def formula_xml(formula: str | None) -> str:
    return f"><f>{_escaped(formula[1:])}</f><v>" if formula else NO_FORMULA


class BulkWorksheet(Worksheet):  # type: ignore[misc]
    """A worksheet whose body is given to `add_row`, or else added to the file from `rows_xml`.

    Nothing else may be written at or below the first such row, and charts cannot see those rows.
    """

    def __init__(self) -> None:
        super().__init__()
        self.formulas: dict[int, list[str]] = {}  # those of the added rows, by column
        self._rows: list[tuple[Sequence[float | str], list[str], float]] = []
        self._styles: dict[tuple[Any, ...], list[str]] = {}
        self._text_numbers: dict[str, str] = {}  # among the workbook's shared strings

    def add_table(
        self, first_row: int, first_col: int, last_row: int, last_col: int, options: Any
    ) -> None:
        """XlsxWriter visits each cell, to guard against an overlap, so it is given just one row."""
        super().add_table(first_row, first_col, first_row + 1, last_col, options)
        table = self.tables[-1]
        for key in table.keys() & {"range", "a_range", "autofilter"}:
            table[key] = xl_range(first_row, first_col, last_row, last_col)

    def share_text(self, text: str, shown: str) -> None:
        """Each text that is not a formula's value must be shared before the workbook is closed."""
        self._text_numbers[text] = str(self.str_table._get_shared_string_index(shown))

    def add_row(
        self, row: int, values: Sequence[float | str], formats: Sequence[Any], height: float
    ) -> None:
        """Add the row under the last one."""
        key = tuple(formats)
        if key not in self._styles:
            self._styles[key] = list(map(style_xml, formats))
        for value in values:
            if type(value) is not str:
                continue
            if value in self._text_numbers:
                self.str_table.count += 1  # of uses, which the file states
            else:
                self.share_text(value, value)
        self._rows.append((values, self._styles[key], height))
        self.dim_rowmax = row

    def _write_rows(self) -> None:
        if not self._rows:
            super()._write_rows()
            return
        self.dim_rowmax -= len(self._rows)
        super()._write_rows()
        values, styles, heights = zip(*self._rows, strict=True)
        by_column = zip(zip(*values, strict=True), zip(*styles, strict=True), strict=True)
        columns = [
            BulkColumn(cells, cell_styles, self.formulas.get(index, ()))
            for index, (cells, cell_styles) in enumerate(by_column)
        ]
        self.fh.write("".join(self.rows_xml(self.dim_rowmax + 1, columns, heights)))

    def rows_xml(
        self, first_row: int, columns: Iterable[BulkColumn], heights: Sequence[float]
    ) -> Iterator[str]:
        """Each row is joined straight from its pieces. A height of 0 is the usual one."""
        numbers = [str(row + 1) for row in range(first_row, first_row + len(heights))]
        sizes = [f'" ht="{height:g}" customHeight="1"' if height else '"' for height in heights]
        pieces: list[Iterable[str]] = [repeat('<row r="'), numbers, sizes]
        before = ">"
        for index, column in enumerate(columns):
            start = f'{before}<c r="{xl_col_to_name(index)}'
            pieces += [repeat(start), numbers, column.styles, *self._contents(column)]
            before = "</v></c>"
        pieces.append(repeat(f"{before}</row>"))
        return map("".join, zip(*pieces, strict=False))

    def _contents(self, column: BulkColumn) -> tuple[list[str], list[str]]:
        """For each cell: what comes between its style and its value, and the value."""
        openings = list(column.formulas) or [NO_FORMULA] * len(column.values)
        if not any(issubclass(kind, str) for kind in set(map(type, column.values))):
            return openings, _numerals(column.values, column.formulas)
        numbers = [0 if isinstance(value, str) else value for value in column.values]
        values = _numerals(numbers, column.formulas)
        for cell, text in enumerate(column.values):
            if not isinstance(text, str):
                continue
            if openings[cell] == NO_FORMULA:
                openings[cell] = SHARED_TEXT
                values[cell] = self._text_numbers[text]
            else:
                kind = "e" if text.startswith("#") else "str"
                openings[cell] = f' t="{kind}"{openings[cell]}'
                values[cell] = _escaped(text)
        return openings, values


def _numerals(numbers: Sequence[object], formulas: Sequence[str]) -> list[str]:
    """As XlsxWriter gives them: a formula's value in full, and any other to 16 digits."""
    if not formulas:
        return (",".join(["%.16G"] * len(numbers)) % tuple(numbers)).split(",")
    numerals = to_json(numbers).decode().strip("[]").split(",")  # several times as fast as repr
    if NO_FORMULA in formulas:
        for cell, formula in enumerate(formulas):
            if formula == NO_FORMULA:
                numerals[cell] = f"{numbers[cell]:.16G}"
    return numerals


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
