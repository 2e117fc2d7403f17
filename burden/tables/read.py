"""The reader for tables: as a checked Table of a layout, or as text under any headings."""

import itertools
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from burden.problems import Findings, Problem, refuse, some_of
from burden.quantity import Label
from burden.tables.body import (
    MAX_TITLE_ROWS,
    Body,
    count_titles,
    footnote_warning,
    is_marked,
    is_sentence,
    read_body,
)
from burden.tables.files import InputFile
from burden.tables.headings import Headings, check_headings, find_headings
from burden.tables.labels import read_labels
from burden.tables.layout import Field, Layout
from burden.tables.margins import Margins, check_extra_columns, check_value_heading
from burden.tables.names import keys_of
from burden.tables.rows import filled_sheets, only_sheet
from burden.tables.sheet import (
    MAX_ROWS,
    RECALCULATE,
    TOO_LONG,
    UNCALCULATED,
    HeadedSheet,
    NumberedRow,
    RawSheet,
    TextColumn,
    column_letters,
    count_filled,
)
from burden.tables.table import MAX_PROBLEMS, Coded, Table
from burden.tables.text import quoted
from burden.tables.values import FieldCells, ValueReader

# The tables still in use that gave no warning, by all that decides how a file is read.
_IN_USE: WeakValueDictionary[Hashable, Table] = WeakValueDictionary()


@dataclass(frozen=True, eq=False, kw_only=True)
class MoneyTable(Table):
    """One that names a currency, which only the study can tell to be right or wrong."""

    currencies: Mapping[str, str]  # each heading, title or sign that names one, by where it is


class _Found(NamedTuple):
    sheet: RawSheet
    headings: Headings
    titles: list[NumberedRow]


def read_table(file: InputFile, layout: Layout) -> Table:
    """Read and check a table.

    It is parsed once for each layout, however many studies share the file or have a copy of it.
    """
    if layout not in file.parsed:
        _ = file.content  # so that the copy kept with a run's results is what was read
        try:
            file.parsed[layout] = _parse_unless_in_use(file, layout)
        except MemoryError:
            message = "this table does not fit in memory. Keep only the rows that you need."
            raise refuse(file.label, message) from None
    table: Table = file.parsed[layout]
    return table


def _parse_unless_in_use(file: InputFile, layout: Layout) -> Table:
    key = (file.sha256, file.path.name, file.sheet, file.decimal, layout)
    if same := _IN_USE.get(key):
        sheet_label = same.sheet_label.replace(same.file.label, file.label, 1)
        table = replace(same, file=file, sheet_label=sheet_label)
    else:
        table = _parse(file, layout, _find(file, layout))
    if not table.warnings and not isinstance(table, MoneyTable):
        _IN_USE[key] = table
    return table


def columns_in(file: InputFile, layout: Layout) -> frozenset[str] | None:
    """The fields that have a column of their own, or None if the headings do not fit the layout."""
    if (layout, "columns") not in file.parsed:
        _ = file.content
        found = (find_headings(sheet.rows(), layout)[0] for sheet in filled_sheets(file))
        fitting = next((headings for headings in found if not headings.missing), None)
        file.parsed[layout, "columns"] = frozenset(fitting.columns) if fitting else None
    columns: frozenset[str] | None = file.parsed[layout, "columns"]
    return columns


def _find(file: InputFile, layout: Layout) -> _Found:
    """The one sheet that has the layout's headings."""
    tried = {}
    for sheet in filled_sheets(file):
        tried[sheet] = _Found(sheet, *find_headings(sheet.rows(), layout))
    complete = [sheet for sheet, found in tried.items() if not found.headings.missing]
    if complete:
        best = tried[only_sheet(file, complete)]
    else:
        best = max(tried.values(), key=lambda found: len(found.headings.columns))
    check_headings(best.headings, layout, best.sheet)
    return best


def _parse(file: InputFile, layout: Layout, found: _Found) -> Table:
    sheet, headings, titles = found
    margins = Margins(layout, headings)
    body = read_body(HeadedSheet(sheet, headings.row, headings.cells), margins.is_note)
    records_per_row = max(len(headings.labels), 1)
    if len(body.rows) * records_per_row > MAX_ROWS:
        raise refuse(sheet.label, f"with a row for each number across its columns, {TOO_LONG}")

    findings = Findings()
    findings.warnings += sheet.warnings
    findings.warnings += margins.warnings(sheet.label, body.notes)
    margins.check_titles(sheet.label, titles, findings)
    check_extra_columns(sheet, layout, headings, body, findings)
    check_value_heading(sheet, layout, headings, findings)

    table = Table(
        file,
        layout,
        labels={},
        numbers={},
        rows=np.tile(body.rows, records_per_row),
        sheet_label=sheet.label,
        columns=_column_names(layout, headings),
    )
    labels = _labels(table, headings, body, findings)
    footnotes = [row for row in body.notes if not margins.is_total(row)]
    reader = ValueReader(file, sheet, titles, footnotes, layout.what)
    numbers = reader.read(list(_number_columns(table, headings, body)))
    findings.errors += margins.blaming_total(sheet.label, body, reader.findings.errors)
    findings.warnings += reader.findings.warnings
    findings.raise_errors()

    warnings = tuple(dict.fromkeys(findings.warnings))
    spellings = _spellings(layout, labels, headings, body)
    table = replace(table, labels=labels, numbers=numbers, warnings=warnings, spellings=spellings)
    _refuse_repeats(table, headings, body)
    return MoneyTable(**vars(table), currencies=reader.currencies) if reader.currencies else table


def _column_names(layout: Layout, headings: Headings) -> dict[str, tuple[str, ...]]:
    """Each field's columns, as messages name them."""
    names: dict[str, tuple[str, ...]] = {}
    for name, index in headings.columns.items():
        names[name] = (headings.named(index),)
    if headings.across:
        names_across = tuple(map(headings.named, headings.labels))
        names[headings.across.name] = names_across
        names[layout.values[0].name] = names_across
    return names


def _where_heading(table: Table, headings: Headings, index: int) -> str:
    return f"{table.label}, row {headings.row}, {headings.named(index)}"


def _labels(
    table: Table, headings: Headings, body: Body, findings: Findings
) -> dict[str, Coded[Label]]:
    records_per_row = len(table.rows) // len(body.rows)
    labels = {}
    for field in table.layout.fields:
        if field is headings.across:
            coded = _labels_across(table, headings, field, findings)
            labels[field.name] = Coded(coded.labels, np.repeat(coded.codes, len(body.rows)))
        elif field.kind != "number" and field.name in headings.columns:
            cells = body.columns[headings.columns[field.name]]
            if field.required or not cells.is_empty:
                where = partial(table.where, column=field.name)
                coded = read_labels(cells, field, where, findings)
                labels[field.name] = Coded(coded.labels, np.tile(coded.codes, records_per_row))
    return labels


def _labels_across(
    table: Table, headings: Headings, field: Field, findings: Findings
) -> Coded[Label]:
    """The labels that head the columns of a wide table, with a code for each column."""
    locations = [_where_heading(table, headings, index) for index in headings.labels]
    cells = TextColumn(list(headings.labels.values()))
    coded = read_labels(cells, field, locations.__getitem__, findings)
    seen = set()
    for where, code in zip(locations, coded.codes.tolist(), strict=True):
        if coded.labels and code in seen:
            findings.error(where, f"there are two columns for {coded.labels[code]}. Keep one.")
        seen.add(code)
    return coded


def _spellings(
    layout: Layout, labels: dict[str, Coded[Label]], headings: Headings, body: Body
) -> dict[str, dict[str, str]]:
    spellings = {}
    for field in layout.fields:
        if field.kind != "name" or field.name not in labels:
            continue
        if field is headings.across:
            texts = set(headings.labels.values())
        else:
            texts = set(body.columns[headings.columns[field.name]])
        spellings[field.name] = {key: text for text, key in keys_of(sorted(texts)).items()}
    return spellings


def _number_columns(table: Table, headings: Headings, body: Body) -> Iterator[FieldCells]:
    for field in table.layout.values:
        if field.name in headings.columns:
            indices = [headings.columns[field.name]]
        else:
            indices = list(headings.labels)
        if field.kind != "number" or not indices:
            continue
        yield FieldCells(
            field,
            cells=TextColumn.joined(body.columns[index] for index in indices),
            headings={_where_heading(table, headings, i): headings.cells[i] for i in indices},
            where=partial(table.where, column=field.name),
            is_across=bool(headings.labels),
        )


def _refuse_repeats(table: Table, headings: Headings, body: Body) -> None:
    keys = [
        field.name
        for field in table.layout.keys
        if field.name in headings.columns and field.name in table.labels
    ]
    groups = table.groups(keys)[: len(body.rows)]
    order = np.argsort(groups, kind="stable")
    repeats = np.flatnonzero(groups[order[1:]] == groups[order[:-1]])
    repeats_in_file_order = repeats[np.argsort(order[repeats + 1])]

    findings = Findings()
    for position in repeats_in_file_order[:MAX_PROBLEMS]:
        earlier = int(order[position])
        later = int(order[position + 1])
        about = _described(table, keys, later) or "no column tells them apart"
        remedy = _remedy_for_repeat(table.layout, headings, body, earlier, later)
        where = f"{table.label}, row {body.rows[later]}"
        findings.error(where, f"this repeats row {body.rows[earlier]} ({about}). {remedy}")
    unreported = len(repeats) - MAX_PROBLEMS
    if unreported > 0:
        findings.error(table.label, f"{unreported:,} more rows are repeats.")
    findings.raise_errors()


def _described(table: Table, keys: list[str], record: int) -> str:
    """As in `place KEN, year 2010`."""
    parts = []
    for key in keys:
        labels, codes = table.labels[key]
        parts.append(f"{key} {labels[codes[record]]}")
    return ", ".join(parts)


def _remedy_for_repeat(
    layout: Layout, headings: Headings, body: Body, earlier: int, later: int
) -> str:
    for field in layout.keys:
        if field.kind == "name" and field.name in headings.columns:
            cells = body.columns[headings.columns[field.name]]
            if cells[earlier].casefold() != cells[later].casefold():
                both = f"{quoted(cells[earlier])} and {quoted(cells[later])}"
                return f"{both} are read as one name. Keep one, or tell them apart in words."
    differing = []
    for index in headings.extra_columns:
        heading = headings.cells[index]
        cells = body.columns[index]
        if heading and cells[earlier] != cells[later]:
            differing.append(quoted(heading))
    if not differing:
        return "Keep one."
    names = some_of(differing)
    return f"They differ in {names}, which burden does not use. Keep one, or combine them."


NOT_HEADINGS = (
    "this is taken for a title. If it is the row of headings, give every column a heading."
)


@dataclass(frozen=True, eq=False)
class TextTable:
    """A table with any columns, as trimmed text. A date cell is written `1950-12-31`."""

    file: InputFile
    header: tuple[str, ...]
    columns: tuple[Sequence[str], ...]
    rows: Sequence[int]  # each record's row in the file, counted from 1
    notes: tuple[tuple[int, str], ...] = ()  # the title and footnotes, each with its row
    warnings: tuple[Problem, ...] = ()


def read_text_table(file: InputFile) -> TextTable:
    """No message quotes a cell, since the table may be a list of people."""
    sheet = only_sheet(file, filled_sheets(file))
    first_rows = list(itertools.islice(sheet.rows(), MAX_TITLE_ROWS))
    header_index = count_titles(first_rows)
    titles = first_rows[:header_index]
    header_number, header = first_rows[header_index]
    if not sheet.delimiter:
        width = max(len(cells) for _, cells in first_rows[header_index:])
        header += [""] * (width - len(header))
    heading_count = count_filled(header)

    body = read_body(HeadedSheet(sheet, header_number, header), partial(_is_note, heading_count))
    row_numbers = body.rows.tolist()
    kept = [i for i, column in enumerate(body.columns) if header[i] or not column.is_empty]
    columns = tuple(list(body.columns[index]) for index in kept)
    for index, cells in zip(kept, columns, strict=True):
        if UNCALCULATED in cells:
            row = row_numbers[cells.index(UNCALCULATED)]
            raise refuse(f"{sheet.label}, row {row}, column {column_letters(index)}", RECALCULATE)

    warnings = list(sheet.warnings)
    for number, cells in titles:
        if count_filled(cells) > 1 or heading_count == 1:
            warnings.append(Problem(f"{sheet.label}, row {number}", NOT_HEADINGS))
    warnings += [footnote_warning(sheet.label, number) for number, _ in body.notes]
    notes = [(number, " ".join(filter(None, cells))) for number, cells in titles + body.notes]
    kept_header = tuple(header[index] for index in kept)
    return TextTable(file, kept_header, columns, row_numbers, tuple(notes), tuple(warnings))


def _is_note(heading_count: int, row: NumberedRow) -> bool:
    _, cells = row
    if heading_count == 1:
        return is_marked(cells) and " " in "".join(cells)
    filled = count_filled(cells)
    if filled < heading_count and is_marked(cells):
        return True
    return filled == 1 and is_sentence(cells)
