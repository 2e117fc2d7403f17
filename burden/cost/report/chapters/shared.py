"""What several chapters have: three versions of a table, and evidence that enters no equation."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from burden.book.contents import NOT_AVAILABLE, Column, Row, Sheet, Value
from burden.book.words import in_sentence, listed
from burden.cost.method_2010 import EXCLUDING_URE, URE
from burden.cost.rates import SEVERAL_CAUSES
from burden.cost.report.context import ReportContext
from burden.dimensions import ALL

MOST_CAUSES_NAMED = 3
PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")


class Version(NamedTuple):
    number: str  # of its table
    cause: str
    topic: str  # for its title


def versions_by_cause(context: ReportContext, *numbers: str) -> Iterator[Version]:
    """Each version of a table that the study has.

    The versions are for all causes, for all but URE, and for the highlighted cause.
    """
    causes = context.results.axes["cause"]
    highlight = context.assumptions.report.highlight_cause
    for number, cause in zip(numbers, (ALL, EXCLUDING_URE, highlight), strict=True):
        if not cause or cause not in causes:
            continue
        topic = context.condition
        if cause != ALL or not _goes_without_saying(context, causes):
            topic += f" due to {_causes_in(context, cause)}"
        yield Version(number, cause, topic)


def _causes_in(context: ReportContext, cause: str) -> str:
    """A table of some causes need not have them all, so they are named or counted."""
    structure = context.structure
    is_whole = any(group in SEVERAL_CAUSES for group in structure.groups)
    if is_whole or cause not in SEVERAL_CAUSES:
        return context.cause_name(cause)
    members = [each for each in structure.causes if cause == ALL or each != URE]
    if len(members) > MOST_CAUSES_NAMED:
        return f"{len(members)} causes"
    return listed(in_sentence(context.cause_name(each)) for each in members)


def _goes_without_saying(context: ReportContext, causes: Iterable[object]) -> bool:
    """Whether "all causes" would add nothing: there is one, or the condition's name lists them."""
    if len(set(causes) - {ALL}) <= 1:
        return True
    names = [context.cause_name(str(cause)) for cause in set(causes) - {ALL, EXCLUDING_URE}]
    return all(name.casefold() in context.condition.casefold() for name in names)


def appendix_tables(context: ReportContext) -> Iterator[Sheet]:
    return evidence_table(context, "regions", "A.1", "Subregions and their members")


def evidence_table(context: ReportContext, key: str, number: str, title: str) -> Iterator[Sheet]:
    """The table under `report.<key>`, if the study has one."""
    text = context.evidence.tables.get(key)
    if text is None:
        return
    columns = []
    column_values = []
    for heading, cells in zip(text.header, text.columns, strict=True):
        column, values = _parse_column(heading, cells)
        columns.append(column)
        column_values.append(values)
    rows = [Row(cells, str(cells[0])) for cells in zip(*column_values, strict=True)]
    notes = context.notes("as given in the headings", source=context.source_of(f"report.{key}"))
    notes.append("This table is for reference, and no result depends on it.")
    yield Sheet(f"Table {number}", f"Table {number}: {title}", notes, columns, rows)


def _parse_column(heading: str, cells: Sequence[str]) -> tuple[Column, list[Value]]:
    """A column of plain numbers keeps the digits that it was typed with. Any other stays text."""
    present = [cell for cell in cells if cell and cell != NOT_AVAILABLE]
    if not present or not all(map(PLAIN_NUMBER.fullmatch, present)):
        return Column(heading), [cell or NOT_AVAILABLE for cell in cells]
    decimals = max(len(cell.partition(".")[2]) for cell in present)
    values: list[Value] = [float(cell) if cell in present else NOT_AVAILABLE for cell in cells]
    return Column(heading, decimals, heading), values
