"""A table's columns of numbers, in the units and within the limits of their fields."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import NDArray

from burden.problems import Findings, refuse
from burden.tables.currencies import currencies_in, price_year
from burden.tables.files import InputFile
from burden.tables.headings import qualifier
from burden.tables.intervals import INTERVAL
from burden.tables.layout import ANY_UNIT, Field
from burden.tables.numbers import (
    AMBIGUOUS_POINT,
    MONEY,
    OTHER,
    PERCENT,
    ROUNDED,
    NumberColumn,
    Where,
    likely_mark,
)
from burden.tables.sheet import NumberedRow, RawSheet, TextColumn
from burden.tables.table import MAX_PROBLEMS
from burden.tables.text import quoted
from burden.tables.units import spelt_out, stated_units, states_base_unit
from burden.tables.wording import other_measure, unknown_words


@dataclass(frozen=True)
class FieldCells:
    """One field's cells, with the headings that they stand under."""

    field: Field
    cells: TextColumn
    headings: Mapping[str, str]  # by where each is
    where: Where
    is_across: bool = False  # the headings are labels of a key


class ValueReader:
    """Reads a table's numbers. Mistakes and warnings gather in `findings`."""

    def __init__(
        self,
        file: InputFile,
        sheet: RawSheet,
        titles: Sequence[NumberedRow],
        notes: Sequence[NumberedRow],
        subject: str = "",
    ) -> None:
        self.subject = subject  # what the table is of
        self.spells_out = True
        self.currencies: dict[str, str] = {}  # each text that names one, by where it is
        self.file = file
        self.sheet = sheet
        self.titles = titles
        self.notes = notes
        self.findings = Findings()
        option = ", or set decimal: '.' or ',' beside the table's path" if file.named_at else ""
        self.remedy = f"Write thousands without a mark and decimals with a fourth digit{option}."

    def read(self, columns: Sequence[FieldCells]) -> dict[str, NDArray[np.float64]]:
        """A short form of money, such as `£m`, that cannot be applied is questioned instead."""
        values = self.read_columns(columns)
        if not self.findings.errors or not any(map(_may_be_money, columns)):
            return values
        in_full = self.findings
        self.findings = Findings()
        self.spells_out = False
        values = self.read_columns(columns)
        if self.findings.errors:
            self.findings = in_full
        else:
            where, message = astuple(in_full.errors[0])
            self.findings.warn(where, f"{message} Until then, the table's unit is not applied.")
        return values

    def read_columns(self, columns: Sequence[FieldCells]) -> dict[str, NDArray[np.float64]]:
        figures = [column for column in columns if column.field.name not in INTERVAL] or columns
        share_a_unit = len(figures) == 1 or all(column.field.is_fraction for column in columns)
        in_workbook = not self.sheet.delimiter
        parsed = []
        bounds = {}  # those that state no unit of their own
        for column in columns:
            with self.findings.collecting():
                missing = [""] if column.field.may_be_empty else []
                shift = self.heading_shift(column)
                is_bound = shift is None and column not in figures
                if shift is None:
                    shift = 0 if is_bound else self.title_shift(column, share_a_unit)
                self.check_number_format(shift)
                numbers = NumberColumn(column.cells, column.where, missing, shift, in_workbook)
                parsed.append((column.field, numbers))
                if is_bound:
                    bounds[column.field.name] = numbers
                self.question_words(column, numbers)

        marks = {numbers.evident_mark() for _, numbers in parsed} - {None}
        common_mark = marks.pop() if len(marks) == 1 else None
        values = {}
        for field, numbers in parsed:
            with self.findings.collecting():
                decimal = (
                    self.file.decimal
                    or numbers.evident_mark()
                    or common_mark
                    or self.likely_mark(field, numbers)
                )
                values[field.name] = numbers.read_with(decimal, self.remedy)
                _check_symbols(field, numbers)
                self.warn_of_bare_fractions(numbers)
                self.warn_of_lost_digits(field, numbers)
        if bounds and len(values) == len(columns):
            values = _with_bounds_in_unit(values, bounds, _shift_in_use(parsed[0][1]))
        for field, numbers in parsed:
            if field.name in values:
                self.check_limits(field, numbers, values[field.name])
        return values

    def in_full(self, text: str, column: FieldCells) -> str:
        """Over what may be money, its short forms are spelt out."""
        if not self.spells_out or not _may_be_money(column):
            return text
        return spelt_out(text, is_money=column.field.unit == "money")

    def heading_shift(self, column: FieldCells) -> int | None:
        """The power of ten that the headings state. None where they say nothing of a unit."""
        shifts = {}
        for where, heading in column.headings.items():
            shifts[where] = _shift_in(where, self.in_full(heading, column), column.field)
        stated = [shift for shift in shifts.values() if shift is not None]
        for where, shift in shifts.items():
            if stated and (shift or 0) != stated[0]:
                message = "the columns are not all headed with the same unit."
                raise refuse(where, f"{message} Give them all one unit.")
        return stated[0] if stated else None

    def check_number_format(self, shift: int) -> None:
        if shift > 0 and self.sheet.scaled_rows:
            message = (
                "a number format hides digits here, so the stated unit may not be that of the "
                "stored numbers. Use the General format."
            )
            raise refuse(f"{self.sheet.label}, row {self.sheet.scaled_rows[0]}", message)

    def question_words(self, column: FieldCells, numbers: NumberColumn) -> None:
        """Warn of words that are not applied, and keep any currency for the study to check."""
        field = column.field
        texts = dict(column.headings)
        for row in (*self.titles, *self.notes):
            if not _sentence(row).casefold().startswith("source"):
                texts[self.where(row)] = _sentence(row)
        for where, text in texts.items():
            if fault := other_measure(text, field, self.subject):
                self.findings.warn(where, f"{fault}. Convert them, and correct these words.")
            elif where in column.headings and not column.is_across:
                self.question_heading(where, text, column)
        if field.unit == "money":
            self.question_overruled_title(column)
        if _may_be_money(column):
            texts |= {numbers.where(index): sign for sign, index in numbers.currencies.items()}
            for where, text in texts.items():
                if currencies_in(text) or price_year(text):
                    self.currencies[where] = text

    def question_heading(self, where: str, heading: str, column: FieldCells) -> None:
        if words := unknown_words(self.in_full(heading, column), column.field, self.subject):
            message = (
                f"burden does not know the words {quoted(words)}, and reads the numbers as "
                "they are. If these words are a unit, convert the numbers."
            )
            if _may_be_money(column):
                message += f" If not, head the column '{column.field.name}'."
            self.findings.warn(where, message)

    def question_overruled_title(self, column: FieldCells) -> None:
        """`Cost (per person)` counts as being in units, which may not have been meant of money."""
        mentions = self.units_around_table(column)
        is_meant = any("units" in heading.casefold() for heading in column.headings.values())
        if mentions and not is_meant and self.heading_shift(column) == 0:
            row, words, _ = mentions[0]
            message = f"this says {quoted(words)}, and the column's heading does not."
            self.findings.warn(self.where(row), f"{message} Add it there to have it applied.")

    def where(self, row: NumberedRow) -> str:
        return f"{self.sheet.label}, row {row[0]}"

    def title_shift(self, column: FieldCells, share_a_unit: bool) -> int:
        """A title's unit is trusted only if it is the one unit stated, and fits every column."""
        field = column.field
        mentions = self.units_around_table(column)
        if not mentions or all(map(_needs_no_unit, column.cells)):
            return 0
        row, words, shift = mentions[0]
        is_disputed = any(other != shift for _, _, other in mentions)
        if row not in self.titles or not share_a_unit or is_disputed:
            base = "fraction" if field.is_fraction else "units"
            message = (
                f"this says {quoted(words)}, which may or may not be the unit of {field.name}. "
                f"Head the column '{field.name} ({words})' or '{field.name} ({base})', "
                "or remove these words."
            )
            raise refuse(self.where(row), message)
        decimals = max(-shift, 0)
        message = (
            f"the title says {quoted(words)}, so the numbers are multiplied by "
            f"{10.0**shift:,.{decimals}f}. If that is wrong, correct the title."
        )
        self.findings.warn(self.where(row), message)
        return shift

    def units_around_table(self, column: FieldCells) -> list[tuple[NumberedRow, str, int]]:
        """The row, words and shift of each unit in a title or note that would scale a column."""
        mentions = []
        for row in (*self.titles, *self.notes):
            for unit in stated_units(self.in_full(_sentence(row), column), in_sentence=True):
                if shift := unit.shift_for(column.field):
                    mentions.append((row, unit.words, shift))
        return mentions

    def likely_mark(self, field: Field, numbers: NumberColumn) -> str | None:
        """The decimal mark of a column whose only marks could be of either kind."""
        marks = numbers.ambiguous_marks()
        if len(marks) != 1:
            return None
        decimal, is_assumed = likely_mark(
            numbers.all_flags,
            field,
            self.sheet.delimiter,
            as_thousands=np.nanmax(numbers.read_with(OTHER[marks[0]])),
            is_scaled=bool(numbers.shift),
        )
        if is_assumed:
            message = (
                "which is ambiguous: its point is read as a decimal point, though it could mark "
                f"thousands. {self.remedy}"
            )
            self.findings.warn(*_at_first(numbers, AMBIGUOUS_POINT, message))
        return decimal

    def warn_of_bare_fractions(self, numbers: NumberColumn) -> None:
        """Among percentages, 0.3 may have been meant as 0.3%."""
        if not numbers.has(PERCENT) or numbers.shift:
            return
        lacks_sign = (numbers.flags & PERCENT) == 0
        is_bare = lacks_sign & (numbers.values > 0) & (numbers.values < 1)
        if is_bare.any():
            index = int(np.argmax(is_bare))
            message = (
                f"{numbers.found(index)} among percentages, and read it as "
                f"{numbers.values[index] * 100:g}%. If that is wrong, add its % sign."
            )
            self.findings.warn(numbers.where(index), message)

    def warn_of_lost_digits(self, field: Field, numbers: NumberColumn) -> None:
        if not numbers.has(ROUNDED) or field.unit != "people":
            return
        cell = numbers.cells[numbers.first(ROUNDED)]
        if re.search(r"^\d[.,]?\d{0,5}E", cell):
            message = "which has lost digits. Format the column as Number, and save it again."
            self.findings.warn(*_at_first(numbers, ROUNDED, message))

    def check_limits(
        self, field: Field, numbers: NumberColumn, values: NDArray[np.float64]
    ) -> None:
        outside = np.flatnonzero((values < field.minimum) | (values > field.maximum))
        for index in outside[:MAX_PROBLEMS].tolist():
            message = _outside_limits(field, numbers, index, values[index])
            self.findings.error(numbers.where(index), message)


def _sentence(row: NumberedRow) -> str:
    _, cells = row
    return ", ".join(filter(None, cells))


def _may_be_money(column: FieldCells) -> bool:
    return column.field.unit in ("money", ANY_UNIT)


def _shift_in(where: str, heading: str, field: Field) -> int | None:
    units = stated_units(heading)
    shifts = {unit.shift_for(field) for unit in units}
    if None in shifts or len(shifts) > 1:
        words = " and ".join(quoted(unit.words) for unit in units)
        remedy = "Check that this is the right column."
        raise refuse(where, f"{field.name} cannot be given in {words}. {remedy}")
    if shifts:
        return shifts.pop()
    return 0 if states_base_unit(qualifier(heading)) else None


def _shift_in_use(numbers: NumberColumn) -> int:
    """That of the heading or title, or that of a % sign in every cell."""
    is_all_percentages = numbers.has(PERCENT) and all(map(_needs_no_unit, numbers.cells))
    return -2 if is_all_percentages else numbers.shift


def _with_bounds_in_unit(
    values: dict[str, NDArray[np.float64]], bounds: Mapping[str, NumberColumn], shift: int
) -> dict[str, NDArray[np.float64]]:
    """Bounds take the unit of their value, unless they hold it only as they are written."""
    shifted = dict(values)
    for name, numbers in bounds.items() if shift else ():
        scaled = [float(f"{each * 10.0**shift:.15g}") for each in values[name].tolist()]
        shifted[name] = np.where(numbers.flags & PERCENT, values[name], scaled)
    return values if _is_outside_bounds(shifted) and not _is_outside_bounds(values) else shifted


def _is_outside_bounds(values: Mapping[str, NDArray[np.float64]]) -> bool:
    value = next(iter(values.values()))
    low, high = (values.get(name, value) for name in INTERVAL)
    return bool(((value < low) | (value > high)).any())


def _needs_no_unit(cell: str) -> bool:
    """A percentage has its own, and nothing or zero is the same in any."""
    return cell.endswith("%") or not cell.strip("0.,")


def _check_symbols(field: Field, numbers: NumberColumn) -> None:
    """Refuse % signs and currencies that do not suit the field."""
    if field.unit == ANY_UNIT:
        return
    if numbers.has(PERCENT) and not field.is_fraction:
        message = f"but {field.name} is not a percentage. Give the number itself."
        raise refuse(*_at_first(numbers, PERCENT, message))
    may_be_money = not field.is_fraction and field.unit in ("", "money")
    if numbers.has(MONEY) and not may_be_money:
        message = f"but {field.name} is not money. Check that this is the right column."
        raise refuse(*_at_first(numbers, MONEY, message))
    if len(numbers.currencies) > 1:
        one, other, *_ = numbers.currencies
        where = numbers.where(numbers.currencies[other])
        raise refuse(where, f"this column mixes {one} and {other}. Convert it to one currency.")


def _at_first(numbers: NumberColumn, flag: int, message: str) -> tuple[str, str]:
    """Where the first cell with a flag is, and a message that starts by quoting it."""
    index = numbers.first(flag)
    return numbers.where(index), f"{numbers.found(index)}, {message}"


def _outside_limits(field: Field, numbers: NumberColumn, index: int, value: float) -> str:
    found = numbers.found(index)
    if value < 0 <= field.minimum:
        return f"{found}, and {field.name} cannot be negative. Correct it."
    if field.maximum == 1 and value > 1:
        if numbers.shift or numbers.flags[index] & PERCENT:
            remedy = "Correct it."
        else:
            remedy = (
                f"If it is a percentage, add the % sign, or head the column '{field.name} (%)'."
            )
        return f"{found}, which is above 100%. {remedy}"
    limits = f"from {field.minimum:,g} to {field.maximum:,g}"
    return f"{found}: expected a number {limits}. Check its unit."
