"""One table with a column for each list.

Its other columns may hold names, so messages give them by number.
"""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from burden.capture.histories import Flags, Floats, Indices
from burden.capture.records import OUTSIDE, Records, band_indices, sex_indices
from burden.capture.request import CaptureRequest
from burden.capture.spelling import (
    HEADINGS,
    MISSING,
    age_of,
    meaning_of,
    normalise,
    parse_each,
    sexes,
)
from burden.dimensions import AgeBand
from burden.problems import Findings, InputError, refuse
from burden.tables.age_dates import recovered
from burden.tables.numbers import parse_numbers
from burden.tables.read import TextTable, read_text_table

ON = re.compile(
    r"1([.,]0+)?(e\+?0+)?|true|yes|y|x|present|✓|✔|sim|si|oui|ja|verdadeiro|verdadero|vrai|wahr"
)
OFF = re.compile(r"0([.,]0+)?(e\+?0+)?|false|no|n|absent|nao|non|nein|falso|faux|falsch")
BLANK = ("", "-", "–", "—")
COUNT_HEADINGS = ("count", "counts", "freq", "frequency", "people", "cases", "number", "n")
ID_HEADINGS = ("id", "person", "personid", "patientid", "record", "row")
# Files of people are not read with these, since two lists' row numbers must never be taken for one
# identifier.
TABLE_HEADINGS = {
    **dict.fromkeys(COUNT_HEADINGS, "count"),
    **dict.fromkeys(ID_HEADINGS, "id"),
}

MAX_PEOPLE = 1e9
NOT_KNOWN = MISSING | {"na"}


def _is_list(cells: Sequence[str]) -> bool:
    """Most of its cells are marks, so that one mistyped cell is reported as such."""
    marks = sum(parse_each(_is_mark, cells))
    filled = sum(cell not in BLANK for cell in cells)
    return 2 * marks > filled or not any(cells)


def _is_mark(cell: str) -> bool:
    text = normalise(cell)
    return bool(ON.fullmatch(text) or OFF.fullmatch(text))


def _evident_lists(table: TextTable, known: dict[int, str]) -> list[int]:
    """A column that is neither a list nor known could be the counts, and so is refused."""
    rest = [index for index in range(len(table.header)) if index not in known]
    lists = [index for index in rest if table.header[index] and _is_list(table.columns[index])]
    for index, meaning in known.items():
        may_be_list = meaning != "sex" and normalise(table.header[index]) != "count"
        if may_be_list and set(table.columns[index]) == {"0", "1"}:
            message = (
                f"its heading means '{meaning}', but it looks like a list. "
                "Name the lists with --list."
            )
            raise refuse(f"{table.file.label}, column {index + 1}", message)
    if len(lists) < 2:
        remedy = (
            "Give each list a heading and a column of 0 and 1, "
            "or give one file of people for each list."
        )
        raise refuse(table.file.label, f"the table needs two or more lists. {remedy}")
    for index in rest:
        if index not in lists:
            remedy = (
                "If it holds numbers of people, head it 'count'. "
                "To ignore it, name the lists with --list."
            )
            raise refuse(
                f"{table.file.label}, column {index + 1}",
                f"this is not a headed list of 0 and 1. {remedy}",
            )
    return lists


def columns_of(table: TextTable, request: CaptureRequest) -> tuple[list[int], dict[str, int]]:
    """The lists, and the columns that have another meaning."""
    label = table.file.label
    headings = [normalise(heading) for heading in table.header]
    meanings = _meanings(headings, request)
    for name in request.lists:
        if normalise(name) not in headings:
            message = f"no column is headed '{name}', as --list says. Check the spelling."
            raise refuse(label, message)
    named = dict.fromkeys(map(normalise, request.lists))
    lists = [headings.index(heading) for heading in named]

    known = {}
    for index, meaning in enumerate(meanings):
        if meaning in {*HEADINGS, "count", "id"} and index not in lists:
            known[index] = meaning
    lists = lists or _evident_lists(table, known)

    headed_by_marks = any(headings[index] in ("0", "1") for index in lists)
    headings_repeat = len(set(headings)) < len(headings)
    if headed_by_marks and headings_repeat:
        raise refuse(label, "the table has no headings. Add a first row that names each list.")
    for one, other in itertools.combinations(sorted([*lists, *known]), 2):
        names = meanings if one in known else headings
        if names[one] == names[other]:
            message = f"columns {one + 1} and {other + 1} have the same meaning."
            raise refuse(label, f"{message} Rename or remove one.")
    return lists, {meaning: index for index, meaning in known.items()}


def _meanings(headings: Sequence[str], request: CaptureRequest) -> list[str]:
    """A heading that --column names wins over the usual ones."""
    renamed = {normalise(heading): meaning_of(holds) for holds, heading in request.column}
    meanings = []
    for heading in headings:
        usual = meaning_of(heading)
        usual = TABLE_HEADINGS.get(usual, usual)
        meanings.append(renamed.get(heading, usual))
    return meanings


def read_history_table(request: CaptureRequest, findings: Findings) -> Records:
    table = read_text_table(request.files[0])
    findings.warnings += table.warnings
    lists, others = columns_of(table, request)
    marks = np.column_stack([_marks(table, column) for column in lists])
    counts = _counts(table, others.get("count"), marks)
    if "count" in others:
        _refuse_repeats(table, others["count"])
    bands, age = _ages(table, others, request, findings)
    sex = None
    if "sex" in others:
        sex = _sexes(table, others["sex"], grouped="count" in others)

    by = request.by
    if by is None:
        by = ("age", "sex") if len(bands) > 1 else ("sex",)
    elif "age" in by and age is None:
        raise _not_split(table, "age", "Give it a column of bands, or of ages with --ages.")
    elif "sex" in by and sex is None:
        raise _not_split(table, "sex", "Add that column.")

    if age is not None:
        if outside := counts @ (age == OUTSIDE):
            message = f"{outside:,.0f} people are outside the ages asked for, and are left out."
            findings.warn(table.file.label, message)
        counts *= age != OUTSIDE
    return Records(
        lists=tuple(table.header[column] for column in lists),
        marks=marks,
        counts=counts,
        bands=bands,
        age=age if "age" in by else None,
        sex=sex if "sex" in by else None,
    )


def _not_split(table: TextTable, name: str, remedy: str) -> InputError:
    return refuse(table.file.label, f"the table is not split by {name}, as --by asks. {remedy}")


def _where(table: TextTable, record: int, column: int) -> str:
    """For a list, or a column whose heading was recognised."""
    return f"{table.file.label}, row {table.rows[record]}, column '{table.header[column]}'"


def _marks(table: TextTable, column: int) -> Flags:
    """Who is on this list.

    An empty cell means `not on the list` only in a column of ticks, which never says so in another
    way.
    """
    cells = table.columns[column]
    spelt = {cell: normalise(cell) for cell in dict.fromkeys(cells)}
    is_ticks = not any(OFF.fullmatch(text) for text in spelt.values())
    for cell, text in spelt.items():
        if not (ON.fullmatch(text) or OFF.fullmatch(text) or (is_ticks and cell in BLANK)):
            message = (
                "this is neither 1 (on the list) nor 0 (not on it). "
                "Correct it, or remove the row if it is a total."
            )
            raise refuse(_where(table, cells.index(cell), column), message)
    is_on = {cell: bool(ON.fullmatch(text)) for cell, text in spelt.items()}
    return np.array([is_on[cell] for cell in cells], dtype=bool)


def _counts(table: TextTable, column: int | None, marks: Flags) -> Floats:
    on_no_list = ~np.asarray(marks.any(axis=1))
    counts = np.ones(len(marks))
    if column is not None:
        counts = _parse_counts(table, column, on_no_list)
    bad_records = np.flatnonzero(on_no_list & (counts > 0))
    if bad_records.size:
        raise refuse(
            f"{table.file.label}, row {table.rows[int(bad_records[0])]}",
            "these people are on no list, and that is the number to be estimated. Remove the row.",
        )
    return counts


def _parse_counts(table: TextTable, column: int, on_no_list: Flags) -> Floats:
    cells = list(table.columns[column])
    for record in np.flatnonzero(on_no_list).tolist():
        if cells[record] in BLANK or normalise(cells[record]) in NOT_KNOWN:
            cells[record] = "0"
    decimal = _decimal_mark(cells)
    counts = parse_numbers(cells, lambda record: _where(table, record, column), decimal)
    bad_records = np.flatnonzero((counts < 0) | (counts > MAX_PEOPLE) | (counts % 1 != 0))
    if bad_records.size:
        message = f"a count is a whole number of people, from 0 to {MAX_PEOPLE:,.0f}. Correct it."
        raise refuse(_where(table, int(bad_records[0]), column), message)
    return counts


def _decimal_mark(cells: Sequence[str]) -> str | None:
    """People are whole, so the mark in 1,466 can only group thousands."""
    for cell in cells:
        if grouped := re.fullmatch(r"[1-9]\d{0,2}([.,])(?!000)\d{3}", cell):
            return "," if grouped[1] == "." else "."
    return None


def _refuse_repeats(table: TextTable, count: int) -> None:
    first: dict[tuple[str, ...], int] = {}
    others = (column for index, column in enumerate(table.columns) if index != count)
    for row, cells in zip(table.rows, zip(*others, strict=True), strict=True):
        if first.setdefault(cells, row) != row:
            message = (
                f"this repeats the history in row {first[cells]}. "
                "Keep one row, with their total if both count."
            )
            raise refuse(f"{table.file.label}, row {row}", message)


def _refuse_unreadable(
    table: TextTable, column: int, readable: Sequence[object], grouped: bool, wanted: str
) -> None:
    """Among counts, an empty cell may mean `as above`, and `all` would count people twice."""
    for record, (cell, value) in enumerate(zip(table.columns[column], readable, strict=True)):
        if value:
            continue
        if normalise(cell) not in NOT_KNOWN or (grouped and not cell):
            message = (
                f"expected {wanted}, or 'unknown'. Correct it, or remove the row if it is a total."
            )
            raise refuse(_where(table, record, column), message)


def _sexes(table: TextTable, column: int, grouped: bool) -> Indices | None:
    found = sexes(table.columns[column], _where(table, 0, column))
    if set(found) == {"all"}:
        return None
    readable = [sex not in ("", "all") for sex in found]
    _refuse_unreadable(table, column, readable, grouped, "female or male")
    return sex_indices(found)


def _is_all_ages(cells: Sequence[str]) -> bool:
    return all(normalise(cell) in ("all", "all ages") for cell in cells)


def _ages(
    table: TextTable, others: dict[str, int], request: CaptureRequest, findings: Findings
) -> tuple[tuple[AgeBand, ...], Indices | None]:
    """The bands, and each record's index among them.

    They are the table's own unless others are asked for.
    """
    column = others.get("age")
    if column is None or _is_all_ages(table.columns[column]):
        if len(request.ages) > 1:
            raise refuse(
                table.file.label,
                "the table has no ages for --ages to split. Add a column headed 'age'.",
            )
        return tuple(request.ages), None
    cells = table.columns[column]
    ages = parse_each(age_of, cells)
    unreadable = {cell for cell in set(cells) if not age_of(cell)}
    if were_bands := recovered(unreadable, set(filter(None, ages))):
        findings.warn(
            table.file.label,
            "a spreadsheet turned some age bands into dates. Their neighbours settle them.",
        )
        ages = [were_bands.get(cell, age) for cell, age in zip(cells, ages, strict=True)]
    _refuse_unreadable(table, column, ages, "count" in others, "an age or a band such as 50-64")
    bands = tuple(request.ages or sorted(set(filter(None, ages))))
    if not request.ages and all(band.end == band.start + 1 for band in bands):
        findings.warn(
            table.file.label,
            "its ages are not used. To use them, give bands, as in --ages 0-14,15-49,50+.",
        )
        return (), None
    for earlier, later in itertools.pairwise(bands):
        if earlier.overlaps(later):
            message = (
                f"ages {later.label} overlap {earlier.label}, which may count people twice. "
                "Remove one of them."
            )
            raise refuse(_where(table, ages.index(later), column), message)
    return bands, band_indices(ages, bands, lambda record: _where(table, record, column))
