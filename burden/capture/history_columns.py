"""Which columns of a table of histories are lists.

The others may hold names, so messages give them by number.
"""

import itertools
import re
from collections.abc import Sequence

from burden.capture.request import CaptureRequest
from burden.capture.spelling import HEADINGS, meaning_of, normalise, parse_each
from burden.problems import refuse
from burden.tables.read import TextTable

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
