"""A study as a few text files that stand alone, for a workbook to carry."""

import hashlib
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from burden.assumptions.dump import RESOLVED, resolved_yaml
from burden.assumptions.fields import TableFile
from burden.assumptions.shape import Key
from burden.cost.study import Study, load_study
from burden.live.record import Origin
from burden.problems import InputError
from burden.tables.excel import cell_text
from burden.tables.files import InputFile
from burden.tables.read import read_text_table
from burden.tables.table import Table
from burden.tables.write import csv_bytes, csv_cell


def origin_of(study: Study) -> Origin:
    document = study.document
    table_digests = {}
    for key, table in document.tables.items():
        if document.setting(key).line:  # named in a file, and not by --set
            table_digests[key] = digest(table.file)
    return Origin(
        name=document.files[-1].path.name,
        digests=[digest(file) for file in document.files],
        tables=table_digests,
        files=portable_files(study),
    )


def digest(file: InputFile) -> str:
    """The same whichever line ends the file was checked out with."""
    return hashlib.sha256(file.content.replace(b"\r\n", b"\n")).hexdigest()


def portable_files(study: Study) -> dict[str, str]:
    """The resolved assumptions, and each table under `tables/`."""
    paths = {key: f"tables/{table_name(key)}" for key in study.document.tables}
    settings = dict(study.document.settings)
    for key, setting in study.document.settings.items():
        if isinstance(setting.value, TableFile):
            settings[key] = replace(setting, value=as_copied(study, ".".join(key)))
    document = replace(study.document, settings=settings)
    files = {RESOLVED: resolved_yaml(document, paths).decode()}
    for dotted, path in paths.items():
        files[path] = table_text(study, dotted)
    return files


def table_name(key: str) -> str:
    stem = key.removeprefix("inputs.").removesuffix(".table")
    return re.sub(r"[^a-z0-9]+", "-", stem) + ".csv"


def as_copied(study: Study, key: str) -> TableFile:
    """A table's setting, without the options that its copy does not need."""
    table = study.document.tables[key]
    decimal = None if key in study.tables else table.file.decimal
    file = InputFile(table.file.path, decimal=decimal)
    return TableFile(file, table.source, table.prices, table.currency)


def table_text(study: Study, key: str) -> str:
    """Only the table is copied, and never the other sheets of a workbook that holds it."""
    if key in study.tables:
        return records_text(study.tables[key], study.tables[key].numbers)
    file = study.document.tables[key].file
    with suppress(UnicodeDecodeError):
        if file.path.suffix.casefold() == ".csv" and b"\0" not in file.content:
            return file.content.decode()
    try:
        text = read_text_table(file)
    except InputError:  # a table that the study names but does not read need not be readable
        return ""
    return csv_bytes(text.header, zip(*text.columns, strict=True)).decode()


def records_text(table: Table, numbers: Mapping[str, NDArray[np.float64]]) -> str:
    """The table as CSV, with these as its columns of numbers. They keep every digit."""
    columns = {}
    for name, (labels, codes) in table.labels.items():
        label_cells = [csv_cell(label) for label in labels]
        columns[name] = [label_cells[code] for code in codes.tolist()]
    for name, values in numbers.items():
        columns[name] = ["" if math.isnan(value) else cell_text(value) for value in values.tolist()]
    header = [field.name for field in table.layout.fields if field.name in columns]
    rows = zip(*(columns[name] for name in header), strict=True)
    lines = [",".join(map(csv_cell, header)), *map(",".join, rows)]
    return "\n".join(lines) + "\n"


def embedded_study(files: Mapping[str, str], workbook: InputFile) -> Study:
    """Its files are named as if the workbook were their folder. Nothing is read from the disk."""

    def read(path: Path) -> bytes:
        name = path.relative_to(workbook.path).as_posix()
        if name not in files:
            raise FileNotFoundError("the workbook does not hold it")
        return files[name].encode()

    return load_study(InputFile(workbook.path / RESOLVED, read, workbook.prefix))


def comparable_values(study: Study) -> dict[Key, Any]:
    """Each setting's value, in a form that is equal for equal studies, however they are kept."""
    values = {}
    for key, setting in study.document.settings.items():
        if isinstance(setting.value, TableFile):
            dotted = ".".join(key)
            copy = as_copied(study, dotted)
            lines = table_text(study, dotted).splitlines()
            values[key] = (lines, copy.source, copy.file.decimal)
        else:
            values[key] = setting.value
    return values


def differing_keys(first: Mapping[Key, Any], second: Mapping[Key, Any]) -> list[Key]:
    return [key for key in {**second, **first} if first.get(key) != second.get(key)]
