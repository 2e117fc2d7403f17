"""Numbering tables and figures 1, 2, 3, in place of the 2010 report's numbers."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from burden.book.contents import NUMBERED, Link, Row, Sheet
from burden.cost.schema import Report

REFERENCE = re.compile(r"(?:Table|Figure) \w+(?:\.\w+)*")
SEQUENCE_NOTE = (
    "Tables and figures are numbered in sequence. A number in a source, or in one of the study's "
    "own notes, is as its author gave it."
)


class CrossReference(str):
    """A note that names another of our sheets. In any other, `Table 2.7` is a publication's."""


def numbered(sheets: Sequence[Sheet], report: Report) -> list[Sheet]:
    """The sheets as the report numbers them. Each keeps its first name as its key."""
    if not report.is_in_sequence:
        return list(sheets)
    counts: Counter[str] = Counter()
    names = []
    new_names: dict[str, str] = {}
    for sheet in sheets:
        name = sheet.name
        if match := NUMBERED.match(name):
            counts[match[1]] += 1
            name = f"{match[1]} {counts[match[1]]}"
        names.append(name)
        new_names.setdefault(sheet.name, name)
    return [_renamed(sheet, name, new_names) for sheet, name in zip(sheets, names, strict=True)]


def _renamed(sheet: Sheet, name: str, new_names: Mapping[str, str]) -> Sheet:
    notes = list(sheet.notes)
    for index, note in enumerate(notes):
        if isinstance(note, CrossReference):
            notes[index] = REFERENCE.sub(lambda match: new_names[match[0]], note)
    title = sheet.title.replace(sheet.name, name, 1)
    rows = [_relinked(row, new_names) for row in sheet.rows]
    return replace(sheet, name=name, title=title, notes=notes, rows=rows, key=sheet.identity)


def _relinked(row: Row, new_names: Mapping[str, str]) -> Row:
    cells = list(row.cells)
    for index, cell in enumerate(cells):
        if isinstance(cell, Link):
            cells[index] = Link(new_names[cell.sheet])
    return row._replace(cells=cells)
