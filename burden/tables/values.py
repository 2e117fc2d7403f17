"""A table's columns of numbers, in the units and within the limits of their fields."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from burden.problems import Findings, refuse
from burden.tables.files import InputFile
from burden.tables.headings import qualifier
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
from burden.tables.units import stated_units, states_base_unit, without_units

# Words beside a heading that cannot change what its numbers mean.
HARMLESS = re.compile(
    r"\b(?:in|of|at|x|a|per|people|persons?|population|total|numbers?|counts?|units|fractions?"
    r"|proportions?|share|rate|mid|years?|annual|hours?|\d{4}|0 ?(?:-|to) ?1)\b|\W"
)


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
    ) -> None:
        self.file = file
        self.sheet = sheet
        self.titles = titles
        self.notes = notes
        self.findings = Findings()
        option = ", or set decimal: '.' or ',' beside the table's path" if file.named_at else ""
        self.remedy = f"Write thousands without a mark and decimals with a fourth digit{option}."

    def read(self, columns: Sequence[FieldCells]) -> dict[str, NDArray[np.float64]]:
        share_a_unit = len(columns) == 1 or all(column.field.is_fraction for column in columns)
        in_workbook = not self.sheet.delimiter
        parsed = []
        for column in columns:
            with self.findings.collecting():
                missing = [""] if column.field.may_be_empty else []
                shift = self.shift(column, share_a_unit)
                numbers = NumberColumn(column.cells, column.where, missing, shift, in_workbook)
                parsed.append((column.field, numbers))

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
                self.check_limits(field, numbers, values[field.name])
        return values

    def shift(self, column: FieldCells, share_a_unit: bool) -> int:
        """The power of ten that the headings state, or else the title."""
        shifts = {}
        for where, heading in column.headings.items():
            shifts[where] = self.heading_shift(where, heading, column)
        stated = [shift for shift in shifts.values() if shift is not None]
        for where, shift in shifts.items():
            if stated and (shift or 0) != stated[0]:
                message = "the columns are not all headed with the same unit."
                raise refuse(where, f"{message} Give them all one unit.")
        shift = stated[0] if stated else self.title_shift(column, share_a_unit)
        if shift > 0 and self.sheet.scaled_rows:
            message = (
                "a number format hides digits here, so the stated unit may not be that of the "
                "stored numbers. Use the General format."
            )
            raise refuse(f"{self.sheet.label}, row {self.sheet.scaled_rows[0]}", message)
        return shift

    def heading_shift(self, where: str, heading: str, column: FieldCells) -> int | None:
        """None where the heading says nothing of a unit."""
        field = column.field
        units = stated_units(heading)
        shifts = {unit.shift_for(field) for unit in units}
        if None in shifts or len(shifts) > 1:
            words = " and ".join(quoted(unit.words) for unit in units)
            remedy = "Check that this is the right column."
            raise refuse(where, f"{field.name} cannot be given in {words}. {remedy}")

        extra_words = qualifier(heading)
        has_unknown_words = bool(HARMLESS.sub("", without_units(extra_words)))
        if has_unknown_words and field.unit != "money" and not column.is_across:
            message = (
                f"burden does not know the words {quoted(extra_words)}, and reads the numbers as "
                "they are. If these words are a unit, convert the numbers."
            )
            self.findings.warn(where, message)
        if shifts:
            return shifts.pop()
        return 0 if states_base_unit(extra_words) else None

    def title_shift(self, column: FieldCells, share_a_unit: bool) -> int:
        """A title's unit is trusted only if it is the one unit stated, and fits every column."""
        field = column.field
        mentions = self.units_around_table(field)
        if not mentions or all(map(_needs_no_unit, column.cells)):
            return 0
        row, words, shift = mentions[0]
        where = f"{self.sheet.label}, row {row[0]}"
        is_disputed = any(other != shift for _, _, other in mentions)
        if row not in self.titles or not share_a_unit or is_disputed:
            base = "fraction" if field.is_fraction else "units"
            message = (
                f"this says {quoted(words)}, which may or may not be the unit of {field.name}. "
                f"Head the column '{field.name} ({words})' or '{field.name} ({base})', "
                "or remove these words."
            )
            raise refuse(where, message)
        decimals = max(-shift, 0)
        message = (
            f"the title says {quoted(words)}, so the numbers are multiplied by "
            f"{10.0**shift:,.{decimals}f}. If that is wrong, correct the title."
        )
        self.findings.warn(where, message)
        return shift

    def units_around_table(self, field: Field) -> list[tuple[NumberedRow, str, int]]:
        """The row, words and shift of each unit in a title or note that would scale the field."""
        mentions = []
        for row in (*self.titles, *self.notes):
            _, cells = row
            sentence = ", ".join(filter(None, cells))
            for unit in stated_units(sentence, in_sentence=True):
                if shift := unit.shift_for(field):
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
