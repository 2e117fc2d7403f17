"""Excel workbooks, with each cell as the text that says what it holds."""

import datetime
import io
import itertools
import math
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property, lru_cache, partial
from typing import Any

from burden.problems import InputError, refuse
from burden.tables.numbers import EITHER_WAY
from burden.tables.sheet import MAX_ROWS, TOO_LONG, UNCALCULATED, NumberedRow, RawSheet
from burden.tables.text import visible

MAX_CELLS = 100_000_000
DAMAGED = (
    "this workbook is damaged or has a password. "
    "Open it in Excel and save it again, without a password."
)
FORMULA_TAG = re.compile(rb"[<:]f[ >/]")
SCALING = re.compile(r"[0#],+(?![0#?,])")  # a format such as #,##0, shows a number in thousands


class _Scaled(str):
    """A number that is stored in full, and shown in thousands or millions."""


def xlsx_sheets(content: bytes, label: str) -> list[RawSheet]:
    sheets = []
    with _reading(label):
        book = _Xlsx(content)
        for sheet in book.values.worksheets:
            cells = partial(book.cells, sheet.title)
            is_hidden = sheet.sheet_state != "visible"
            sheets.append(_sheet(label, sheet.title, cells, is_hidden))
    return sheets


def xls_sheets(content: bytes, label: str) -> list[RawSheet]:
    import xlrd

    with _reading(label):
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        value = bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
        return cell_text(value, style.format_str if style else "")

    def cells(sheet: Any) -> Iterator[list[str]]:
        for row in sheet.get_rows():
            yield [text(cell) for cell in row]

    return [
        _sheet(label, sheet.name, partial(cells, sheet), bool(sheet.visibility))
        for sheet in book.sheets()
    ]


def cell_text(value: object, number_format: str = "") -> str:
    """A number keeps every stored digit, and the % sign or leading zeros that its format shows."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if not isinstance(value, int | float) or not math.isfinite(value):
        return visible(str(value)).replace("\0", "").strip()
    text = repr(value).removesuffix(".0")
    is_times_100, sign, digits = _shown_as(number_format)
    if is_times_100:
        text = f"{Decimal(text).scaleb(2):f}"
    if EITHER_WAY.fullmatch(text.lstrip("-")):
        text += "0"  # a stored 1.234 is not in doubt, as a typed one is
    if SCALING.search(number_format):
        return _Scaled(text)
    return text.zfill(digits) + sign


@lru_cache(maxsize=256)
def _shown_as(number_format: str) -> tuple[bool, str, int]:
    """Whether a format multiplies by 100, the sign it adds, and the digits it pads a code to."""
    for_positives = number_format.partition(";")[0]
    shown = re.sub(r"[_*].|\[[^]]*\]", "", for_positives)
    without_literals = re.sub(r'"[^"]*"|\\.', "", shown)
    sign = "%" if "%" in shown else ""
    digits = len(shown) if set(shown) == {"0"} else 0
    return "%" in without_literals, sign, digits


def _sheet(
    label: str, name: str, cells: Callable[[], Iterator[list[str]]], hidden: bool
) -> RawSheet:
    label = f"{label}, sheet '{name}'"
    scaled_rows: list[int] = []

    def rows() -> Iterator[NumberedRow]:
        numbered = enumerate(cells(), 1)
        cell_count = 0
        while True:
            with _reading(label):
                batch = list(itertools.islice(numbered, 100))
            if not batch:
                return
            cell_count += sum(len(row) for _, row in batch)
            if cell_count > MAX_CELLS:
                raise refuse(label, "this sheet has too many cells. Save it as CSV.")
            last_number, _ = batch[-1]
            if last_number > MAX_ROWS:
                raise refuse(label, TOO_LONG)
            for number, row in batch:
                if not scaled_rows and _Scaled in map(type, row):
                    scaled_rows.append(number)
            yield from ((number, row) for number, row in batch if any(row))

    return RawSheet(name, label, rows, hidden=hidden, scaled_rows=scaled_rows)


@contextmanager
def _reading(label: str) -> Iterator[None]:
    """The libraries raise every kind of error for a damaged file, and warn of features that do not
    concern us.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception:
        raise refuse(label, DAMAGED) from None


class _Xlsx:
    """A workbook with formulas is read twice, as openpyxl gives formulas or values, never both."""

    def __init__(self, content: bytes) -> None:
        self.content = content
        self.archive = zipfile.ZipFile(io.BytesIO(content))
        self.values = self.load(data_only=True)

    def load(self, data_only: bool) -> Any:
        import openpyxl

        return openpyxl.load_workbook(
            io.BytesIO(self.content), read_only=True, data_only=data_only, keep_links=False
        )

    @cached_property
    def formulas(self) -> Any:
        parts = (name for name in self.archive.namelist() if "worksheets/" in name)
        if any(map(self.has_formula, parts)):
            return self.load(data_only=False)
        return None

    def has_formula(self, part: str) -> bool:
        with self.archive.open(part) as stream:
            end = b""
            while block := stream.read(1 << 20):
                if FORMULA_TAG.search(end + block):
                    return True
                end = block[-2:]
        return False

    @cached_property
    def awaits_calculation(self) -> bool:
        """A program that cannot calculate stores 0 for formulas, and asks Excel to do it."""
        parts = (name for name in self.archive.namelist() if name.endswith("workbook.xml"))
        return any(
            re.search(rb'fullCalcOnLoad="(1|true)"', self.archive.read(name)) for name in parts
        )

    def cells(self, name: str) -> Iterator[list[str]]:
        written = _all_rows(self.formulas[name]) if self.formulas else itertools.repeat(())
        for row, sources in zip(_all_rows(self.values[name]), written, strict=False):
            texts = [
                "" if cell.value is None else cell_text(cell.value, cell.number_format or "")
                for cell in row
            ]
            for index, source in enumerate(sources):
                if source.data_type == "f" and self.lacks_value(row[index]):
                    texts[index] = UNCALCULATED
            yield texts

    def lacks_value(self, cell: Any) -> bool:
        if cell.data_type != "n":
            return False
        return cell.value is None or (cell.value == 0 and self.awaits_calculation)


def _all_rows(sheet: Any) -> Iterable[Any]:
    # Some programs state a size that is too small, which would cut rows off.
    sheet.reset_dimensions()
    rows: Iterable[Any] = sheet.iter_rows()
    return rows
