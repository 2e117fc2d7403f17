"""The one reader for tables."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from burden.problems import Findings, refuse
from burden.quantity import Label
from burden.tables.ages import parse_age
from burden.tables.files import InputFile
from burden.tables.layout import Field, Layout
from burden.tables.table import MOST_PROBLEMS, Coded, Table
from burden.tables.text import decode


@dataclass(frozen=True, eq=False)
class TextTable:
    """A table with any columns, as trimmed text. A date cell is written `1950-12-31`."""

    file: InputFile
    header: tuple[str, ...]
    columns: tuple[Sequence[str], ...]
    rows: Sequence[int]  # each record's row in the file, counted from 1


def as_name(text: str) -> str:
    return re.sub(r"\W+", "_", text.casefold()).strip("_")


def read_text_table(file: InputFile) -> TextTable:
    lines = [(n, row) for n, row in enumerate(csv.reader(io.StringIO(decode(file.content))), 1) if any(row)]
    if len(lines) < 2:
        raise refuse(file.label, "the table has no rows. Give a row of headings and then the data.")
    header = tuple(cell.strip() for cell in lines[0][1])
    for number, row in lines:
        if len(row) != len(header):
            raise refuse(f"{file.label}, row {number}", f"expected {len(header)} cells, as in the headings.")
    columns = tuple([cell.strip() for cell in column] for column in zip(*(row for _, row in lines[1:]), strict=True))
    return TextTable(file, header, columns, [number for number, _ in lines[1:]])


def read_table(file: InputFile, layout: Layout) -> Table:
    """Read and check a table. It is parsed once for each layout, however many studies share the file."""
    if layout not in file.parsed:
        file.parsed[layout] = _parse(read_text_table(file), layout)
    table: Table = file.parsed[layout]
    return table


def _parse(text: TextTable, layout: Layout) -> Table:
    file, rows = text.file, list(text.rows)
    spare = dict(zip(map(as_name, text.header), text.columns, strict=True))
    fields = {field.name: field for field in layout.keys + layout.values}
    found = {
        field.name: spare.pop(name)
        for field in fields.values()
        for name in (field.name, *field.aliases)
        if name in spare
    }
    value = layout.values[0].name
    if value not in found and layout.any_value_name and len(spare) == 1:
        found[value] = spare.popitem()[1]
    elif value not in found and layout.across and layout.across not in found and spare:
        found = {name: list(column) * len(spare) for name, column in found.items()}
        found[layout.across] = [heading for heading in spare for _ in rows]
        found[value] = [cell for column in spare.values() for cell in column]
        rows *= len(spare)
    findings = Findings()
    for field in fields.values():
        if field.required and field.name not in found:
            findings.error(f"{file.label}, row 1", f"the column '{field.name}' is missing. Add it.")
    findings.raise_errors()
    labels, numbers = {}, {}
    for name, column in found.items():
        parsed = {}
        for cell in dict.fromkeys(column):
            try:
                parsed[cell] = _cell(cell, fields[name])
            except ValueError as error:
                if len(findings.errors) < MOST_PROBLEMS:
                    where = f"{file.label}, row {rows[column.index(cell)]}, column '{name}'"
                    findings.error(where, f"found '{cell}': {error}.")
        findings.raise_errors()
        if fields[name].kind == "number":
            numbers[name] = np.array([parsed[cell] for cell in column], dtype=float)
        else:
            labels[name] = _coded([parsed[cell] for cell in column], fields[name])  # type: ignore[misc]
    table = Table(file, layout, labels, numbers, np.array(rows))
    first: dict[tuple[int, ...], int] = {}
    keys = [labels[field.name].codes.tolist() for field in layout.keys if field.name in labels]
    for row, key in zip(rows, zip(*keys, strict=True), strict=True):
        if first.setdefault(key, row) != row:
            raise refuse(f"{file.label}, row {row}", f"this repeats row {first[key]}. Keep one of them.")
    return table


def _coded(cells: Sequence[Label], field: Field) -> Coded:
    distinct = sorted(set(cells), key=(lambda label: parse_age(str(label))) if field.kind == "age" else str)
    index = {label: i for i, label in enumerate(distinct)}
    return Coded(tuple(distinct), np.array([index[cell] for cell in cells], dtype=np.intp))


def _cell(text: str, field: Field) -> Label | float:
    if not text and not field.may_be_empty:
        raise ValueError("fill in this cell")
    if field.kind == "number":
        number = float(text.removesuffix("%"))
        number = float(Decimal(text[:-1]) / 100) if text.endswith("%") else number
        if not field.minimum <= number <= field.maximum:
            raise ValueError(f"expected a number from {field.minimum:g} to {field.maximum:g}")
        return number
    if field.kind == "sex" and text not in ("female", "male", "all"):
        raise ValueError("expected female, male or all")
    if field.kind == "age":
        return parse_age(text).label
    if field.kind == "year":
        return int(text)
    return as_name(text) if field.kind == "name" else text
