"""A sheet of the live model, held column by column, and the names that formulas refer to."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Literal, NamedTuple, cast

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from burden.book.xlsx.measure import wrapped
from burden.book.xlsx.text import clean
from burden.live.templates import ColumnFormula

LONGEST_NAME = 240  # Excel allows 255, and a number may be added

NOTE_WIDTH = 105  # characters
CellValue = float | str
GridCell = tuple[CellValue, str | None]  # a value, and its formula if it has one
ColumnRole = Literal["label", "input", "original", "figure", "text"]


class DefinedNames:
    """The workbook's defined names, each with the cell that it stands for."""

    def __init__(self) -> None:
        self.targets: dict[str, str] = {}
        self._taken: set[str] = set()

    def define(self, key: str, target: str) -> str:
        """The key, with `_` for each character that a name cannot hold, and numbered if taken."""
        legal = "".join(char if _is_legal(char) else "_" for char in clean(key, LONGEST_NAME))
        name = legal
        count = 1
        while name.casefold() in self._taken:
            count += 1
            name = f"{legal}_{count}"
        self._taken.add(name.casefold())
        self.targets[name] = target
        return name


def _is_legal(char: str) -> bool:
    return char.isalpha() or char.isdecimal() or char == "."


def step_key(name: str) -> str:
    return "step." + re.sub(r"\W+", "_", name.lower()).strip("_")


def sheet_prefix(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'!"


class ValidationRule(NamedTuple):
    """What may be typed in an input cell: a number within limits, one of some words, or either."""

    limits: tuple[float, float] | None
    words: tuple[str, ...]
    description: str


@dataclass
class GridColumn:
    """One column, in one of these roles:

    label     says what its row is about, and so identifies the row when the workbook comes back
    input     is for the user to change
    original  is an input as it was written; a sheet has one for each input, in the same order
    figure    is a formula, or a number that follows from the study's layout
    text      is for reading
    """

    heading: str
    role: ColumnRole
    values: Sequence[CellValue]
    style: int | str = "text"
    formulas: Sequence[ColumnFormula] = ()
    rules: Sequence[ValidationRule] = ()  # for inputs: one for each value, or one for them all

    def formula_texts(self, spelt: Callable[[str], str] = str, missing: str = "") -> list[str]:
        """One for each cell. `spelt` may rewrite them, and is called once for each template."""
        texts = np.empty(len(self.values), dtype=object)
        texts.fill(missing)
        for formula in self.formulas:
            texts[formula.cells] = formula._replace(text=spelt(formula.text)).texts()
        return cast("list[str]", texts.tolist())

    def plain_values(self) -> list[CellValue]:
        """Those of the cells that have no formula."""
        is_plain = np.ones(len(self.values), dtype=bool)
        for formula in self.formulas:
            is_plain[formula.cells] = False
        return list(compress(self.values, is_plain.tolist()))


@dataclass
class Grid:
    """`heading_row`, `first_row` and `last_row` are rows of the worksheet, from 0."""

    name: str
    title: str
    notes: Sequence[str]
    columns: list[GridColumn] = field(default_factory=list)
    about: str = ""  # for the contents, after the title

    def __post_init__(self) -> None:
        """The notes are wrapped now, because formulas need to know where the rows start."""
        lines: list[str] = []
        for note in self.notes:
            lines += wrapped(note, NOTE_WIDTH)
        self.notes = lines
        self.prefix = sheet_prefix(self.name)
        self.heading_row = len(self.notes) + 1
        self.first_row = self.heading_row + 1

    @property
    def length(self) -> int:
        return len(self.columns[0].values)

    @property
    def last_row(self) -> int:
        return self.first_row + self.length - 1

    @property
    def last_column(self) -> int:
        return len(self.columns) - 1

    def indices_of(self, role: ColumnRole) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.role == role]

    def cell(self, row: int, column: int) -> str:
        """An absolute reference. `row` counts the table's own rows, from 0."""
        return f"{self.prefix}${xl_col_to_name(column)}${self.first_row + row + 1}"

    def column_range(self, column: int, start: int = 0, stop: int | None = None) -> str:
        """A reference to a column's cells, or to a slice of them."""
        if stop is None:
            stop = self.length
        letter = xl_col_to_name(column)
        return f"{self.prefix}{letter}{self.first_row + start + 1}:{letter}{self.first_row + stop}"

    def role_range(self, role: ColumnRole) -> str:
        """A reference to all the cells of one role, whose columns stand side by side."""
        indices = self.indices_of(role)
        top_left = f"{xl_col_to_name(indices[0])}{self.first_row + 1}"
        bottom_right = f"{xl_col_to_name(indices[-1])}{self.last_row + 1}"
        return f"{self.prefix}{top_left}:{bottom_right}"
