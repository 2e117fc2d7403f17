"""A column of numbers, and what `1,234` means in it, for a study's tables and for downloads."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.problems import Findings, InputError, refuse
from burden.tables.layout import Field
from burden.tables.sheet import RECALCULATE, UNCALCULATED, TextColumn
from burden.tables.table import MAX_PROBLEMS
from burden.tables.text import quoted
from burden.tables.units import is_bare_unit

# Flags for how a cell is written. They are bits, so that a whole column can be judged at once.
POINT = 1  # it can be read only with a decimal point
COMMA = 2  # ... or only with a decimal comma
AMBIGUOUS_POINT = 4  # 1.234
AMBIGUOUS_COMMA = 8  # 1,234
PLAIN = 16  # as a program writes it, or as a workbook stores it
PERCENT = 32
ENDS_IN_ZERO = 64  # 1,230
SHORT_WHOLE = 128  # 987
LONG_WHOLE = 256  # 9876
ROUNDED = 512  # 1.23E+07, as Excel saves a number that is too wide for its column
MONEY = 1024

EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
CURRENCY = r"(?:[A-Z]{0,3}|Int|Intl)\.? ?\$|[£€¥₹₦₩]|USD|EUR|GBP|AUD|CAD|NZD|CHF|JPY|CNY|INR|ZAR"
NUMERAL = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{CURRENCY})? ?(?P<later_sign>-?)"
    r"(?P<digits>[0-9.,](?:[0-9.,' ]{0,400}[0-9.])?)"
    r"(?:[eE](?P<exponent>[-+]?[0-9]{1,3}))?"
    rf" ?(?:(?P<percent>[%‰])|(?P<after>{CURRENCY}))?"
)
ARABIC_DIGITS = "".join(map(chr, range(0x660, 0x66A)))
PERSIAN_DIGITS = "".join(map(chr, range(0x6F0, 0x6FA)))
DEVANAGARI_DIGITS = "".join(map(chr, range(0x966, 0x970)))
FULL_WIDTH_DIGITS = "".join(map(chr, range(0xFF10, 0xFF1A)))
OTHER_DIGITS = ARABIC_DIGITS + PERSIAN_DIGITS + DEVANAGARI_DIGITS + FULL_WIDTH_DIGITS
TO_ASCII = {
    **str.maketrans("\xa0\u2007\u2009\u202f", "    "),
    **str.maketrans("−–’％，．", "--'%,."),
    **str.maketrans(OTHER_DIGITS, "0123456789" * 4),
}


def _written_with(decimal: str, thousands: str) -> re.Pattern[str]:
    groups = rf"[1-9][0-9]{{0,2}}(?P<mark>[{thousands} '])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
    lakhs = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if thousands == "," else ""
    return re.compile(
        rf"(?=.*[0-9])(?P<whole>[0-9]*|{groups}{lakhs})(?:[{decimal}](?P<fraction>[0-9]*))?"
    )


WITH_POINT = _written_with(decimal=".", thousands=",")
WITH_COMMA = _written_with(decimal=",", thousands=".")
NO_MARKS = str.maketrans("", "", ",. '")


class Numeral(NamedTuple):
    value: float  # with a mark that could be either kind taken as the decimal mark
    flags: int
    currency: str


def parse_numeral(text: str, shift: int = 0) -> Numeral:
    """`shift` moves the decimal point of a cell that has no % sign of its own.

    Raises ValueError for other text.
    """
    if not text.isascii():
        text = text.translate(TO_ASCII)
    text = text.removeprefix("'")
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    match = NUMERAL.fullmatch(text)
    if not match:
        raise ValueError(text)
    has_two_units = match["before"] and (match["percent"] or match["after"])
    has_two_signs = match["sign"] and match["later_sign"]
    if has_two_units or has_two_signs:
        raise ValueError(text)

    currency = match["before"] or match["after"] or ""
    parts, flags = _split_at_decimal_mark(match["digits"], currency)
    fraction = parts["fraction"] or ""
    exponent = int(match["exponent"] or 0)
    if currency:
        flags |= MONEY
    if match["percent"]:
        shift = -2 if match["percent"] == "%" else -3
        flags |= PERCENT
    if exponent > len(fraction):
        flags |= ROUNDED
    if match["exponent"] and flags & (AMBIGUOUS_POINT | AMBIGUOUS_COMMA):
        # Before an exponent, the mark can only be a decimal one.
        mark = POINT if flags & AMBIGUOUS_POINT else COMMA
        flags &= ~(AMBIGUOUS_POINT | AMBIGUOUS_COMMA | ENDS_IN_ZERO)
        flags |= mark

    sign = match["sign"] or match["later_sign"]
    whole = parts["whole"].translate(NO_MARKS)
    value = float(f"{sign}0{whole}.{fraction or 0}e{exponent + shift}")
    return Numeral(value + 0.0, flags, currency)


def _split_at_decimal_mark(digits: str, currency: str) -> tuple[re.Match[str], int]:
    """A match with the groups `whole` and `fraction`, and the flags for the marks."""
    point = WITH_POINT.fullmatch(digits)
    comma = WITH_COMMA.fullmatch(digits)
    if point and comma and EITHER_WAY.fullmatch(digits):
        # Money is not counted in thousandths, so beside its usual sign the mark is one of
        # thousands.
        if "," in digits and currency in ("$", "US$", "£", "¥", "₹", "USD", "GBP"):
            return point, POINT
        if "." in digits and currency in ("€", "EUR"):
            return comma, COMMA
        zero = ENDS_IN_ZERO if digits.endswith("0") else 0
        if "." in digits:
            return point, AMBIGUOUS_POINT | zero
        return comma, AMBIGUOUS_COMMA | zero
    if point and comma:
        return point, SHORT_WHOLE if len(digits) <= 3 else LONG_WHOLE
    if point:
        is_ungrouped = not point["whole"] or point["whole"].isdecimal()
        return point, (POINT | PLAIN) if is_ungrouped else POINT
    if comma:
        return comma, COMMA
    raise ValueError(digits)


Where = Callable[[int], str]
Parsed = tuple[NDArray[np.float64], NDArray[np.int_]]  # the values of some cells, and their flags
SURE = {".": POINT, ",": COMMA}
AMBIGUOUS = {".": AMBIGUOUS_POINT, ",": AMBIGUOUS_COMMA}
OTHER = {".": ",", ",": "."}
NAMES = {".": "point", ",": "comma"}
PLAIN_BYTES = b"0123456789.-\0"
IN_DOUBT = re.compile(r"\0-?[1-9][0-9]{0,2}\.[0-9]{3}\0")


def parse_numbers(
    cells: Sequence[str],
    where: Where,
    decimal: str | None = None,
    missing: Collection[str] = (),
    shift: int = 0,
) -> NDArray[np.float64]:
    """Cells among `missing` become NaN, and the rest are multiplied by 10 ** `shift`.

    `where` names a cell by index.
    """
    numbers = NumberColumn(TextColumn(cells), where, missing, shift)
    return numbers.read_with(decimal or numbers.evident_mark())


class LikelyMark(NamedTuple):
    decimal: str | None
    is_assumed: bool = False  # nothing but custom speaks for it


def likely_mark(
    flags: int,
    field: Field,
    delimiter: str,
    *,
    as_thousands: float,
    is_scaled: bool,
    is_download: bool = False,
) -> LikelyMark:
    """The decimal mark of a column with these flags, where no cell of the table settles it.

    `as_thousands` is the largest value, in the field's unit, if the mark is one of thousands.
    A download differs from a typed table: no publisher gives people or GDP per capita in
    thousandths, and each writes a decimal point.
    """
    marks = [mark for mark, flag in AMBIGUOUS.items() if flags & flag]
    if len(marks) != 1:
        return LikelyMark(None)
    mark = marks[0]
    if as_thousands > field.maximum and field.maximum < 1e6:
        return LikelyMark(mark)

    # A file with semicolons has decimal commas, and others have points.
    is_usual = mark == ("," if delimiter == ";" else ".")
    is_people = field.unit == "people"
    if is_people and not is_scaled and (is_download or not is_usual):
        return LikelyMark(OTHER[mark])
    if field.unit == "money" and is_download and not is_usual:
        return LikelyMark(OTHER[mark])
    if mark == "." and is_usual and (is_download or (delimiter in (",", "\t") and not is_people)):
        return LikelyMark(mark, is_assumed=True)

    # Were 1,230 a decimal, then either its zero would be left off or 987 would be written 987,000.
    looks_grouped = flags & ENDS_IN_ZERO and flags & SHORT_WHOLE and not flags & LONG_WHOLE
    return LikelyMark(OTHER[mark] if looks_grouped and not field.is_fraction else None)


class NumberColumn:
    """A column's cells, parsed but for those that depend on the decimal mark.

    In a workbook, a stored number says nothing about how the numbers that are text were typed.
    """

    def __init__(
        self,
        cells: TextColumn,
        where: Where,
        missing: Collection[str] = (),
        shift: int = 0,
        in_workbook: bool = False,
    ) -> None:
        self.cells = cells
        self.where = where
        self.missing = missing
        self.shift = shift
        self.currencies: dict[str, int] = {}  # each with the first cell that has it
        self.findings = Findings()

        value_chunks = [np.zeros(0)]
        flag_chunks = [np.zeros(0, np.uint16)]
        start = 0
        for packed, chunk in zip(cells.packed, cells.chunks(), strict=True):
            values, flags = self._parse_plain(packed, chunk) or self._parse_typed(chunk, start)
            value_chunks.append(values)
            flag_chunks.append(flags.astype(np.uint16))
            start += len(chunk)
        self.findings.raise_errors()

        self.values: NDArray[np.float64] = np.concatenate(value_chunks)
        self.flags: NDArray[np.uint16] = np.concatenate(flag_chunks)
        if in_workbook:
            is_stored = (self.flags & PLAIN) > 0
            self.flags[is_stored] &= ~np.uint16(POINT)
        self.all_flags = int(np.bitwise_or.reduce(self.flags))

    def has(self, flags: int) -> bool:
        """Whether any cell has one of these flags."""
        return bool(self.all_flags & flags)

    def first(self, flags: int) -> int:
        """The index of the first cell that has one of these flags."""
        return int(np.argmax((self.flags & flags) > 0))

    def found(self, index: int) -> str:
        return f"found {quoted(self.cells[index])}"

    def evident_mark(self) -> str | None:
        """The decimal mark, where the column shows it."""
        sure = [mark for mark, flag in SURE.items() if self.has(flag)]
        return max(sure, key=lambda mark: np.count_nonzero(self.flags & SURE[mark]), default=None)

    def ambiguous_marks(self) -> list[str]:
        return [mark for mark, flag in AMBIGUOUS.items() if self.has(flag)]

    def read_with(
        self, decimal: str | None, remedy: str = "Write it without a thousands mark."
    ) -> NDArray[np.float64]:
        if decimal is None:
            if self.ambiguous_marks():
                raise self.ambiguous(remedy)
            return self.values
        other = OTHER[decimal]
        if self.has(SURE[other]):
            raise self._mixed(decimal)
        values = self.values.copy()
        grouped = np.flatnonzero(self.flags & AMBIGUOUS[other])
        values[grouped] = [float(f"{value * 1000:.12g}") for value in values[grouped].tolist()]
        return values

    def ambiguous(self, remedy: str) -> InputError:
        index = self.first(AMBIGUOUS_POINT | AMBIGUOUS_COMMA)
        digits = re.sub(r"\D", "", self.cells[index])
        message = (
            f"{self.found(index)}, which is ambiguous: it could be {digits} or "
            f"{digits[:-3]}.{digits[-3:]}, and no other cell settles it. {remedy}"
        )
        return refuse(self.where(index), message)

    def _mixed(self, decimal: str) -> InputError:
        name = NAMES[decimal]
        if self.has(SURE[decimal]):
            witness = self.first(SURE[decimal])
            reason = f"{quoted(self.cells[witness])} ({self.where(witness)}) needs a decimal {name}"
        else:
            reason = f"the decimal mark is set to a {name}"
        index = self.first(SURE[OTHER[decimal]])
        message = f"{self.found(index)}, but {reason}. Write the whole column one way."
        return refuse(self.where(index), message)

    def _parse_plain(self, packed: str, chunk: list[str]) -> Parsed | None:
        """The quick way, for a chunk that holds only what a program would write."""
        other_bytes = packed.encode().lower().replace(b"e-", b"").translate(None, PLAIN_BYTES)
        if other_bytes or ("." in packed and IN_DOUBT.search(f"\0{packed}\0")):
            return None
        if any(cell in chunk for cell in self.missing):
            return None
        shifted = [f"{cell}e{self.shift}" for cell in chunk] if self.shift else chunk
        try:
            values = np.fromiter(map(float, shifted), float, len(chunk)) + 0.0
        except ValueError:
            return None
        if not np.isfinite(values).all():
            return None
        is_short = abs(values) < 10.0 ** (3 + self.shift)
        flags = np.where(is_short, SHORT_WHOLE, LONG_WHOLE)
        if "." in packed:
            has_point = ["." in cell for cell in chunk]
            flags[has_point] = POINT | PLAIN
        return values, flags

    def _parse_typed(self, chunk: list[str], start: int) -> Parsed:
        """The careful way, for numbers as people type them. `start` is the first cell's index."""
        parsed = dict.fromkeys(self.missing, (math.nan, 0))
        for index, cell in enumerate(chunk, start):
            if cell in parsed:
                continue
            try:
                value, flags, currency = parse_numeral(cell.strip(), self.shift)
                if not math.isfinite(value):
                    raise ValueError(cell)
            except ValueError:
                self._not_a_number(index, cell)
                continue
            parsed[cell] = value, flags
            if currency:
                self.currencies.setdefault(currency, index)
        pairs = np.array([parsed.get(cell, (math.nan, 0)) for cell in chunk])
        return pairs[:, 0], pairs[:, 1].astype(int)

    def _not_a_number(self, index: int, cell: str) -> None:
        if cell == UNCALCULATED:
            message = RECALCULATE
        elif not cell:
            message = "this cell is empty. Give its number, or 0 if that is the value."
        elif is_bare_unit(cell):
            message = (
                f"found {quoted(cell)}, which is a unit. "
                "Put it in brackets after the column's heading, and remove this row."
            )
        elif any(character.isdigit() for character in cell) and not cell.startswith("#"):
            message = (
                f"found {quoted(cell)}, which is not a number. "
                "Write one number alone, such as 1234.5."
            )
        else:
            message = (
                f"found {quoted(cell)} where a number is needed. "
                "Give the number, or 0 if that is the value."
            )
        self.findings.error(self.where(index), message)
        if len(self.findings.errors) >= MAX_PROBLEMS:
            self.findings.raise_errors()
