"""The study that a returned workbook describes, and whether it gives the figures shown there.

Its edits pass the same checks as a file's, and each problem names the cell that caused it.
"""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from burden.assumptions.document import Document
from burden.assumptions.dump import nest
from burden.assumptions.fields import Number, TableFile
from burden.assumptions.settings import Layer, Setting
from burden.assumptions.shape import Key
from burden.cost.results import Results
from burden.cost.study import Study, build_study
from burden.live.checks import RESULTS, TOLERANCE
from burden.live.inputs import ASSUMPTIONS
from burden.live.record import Origin
from burden.live.returned.align import AlignedSheet, aligned_sheets, as_label
from burden.live.returned.edits import Edits, NumberEdit, TableEdit, find_edits, input_columns
from burden.live.returned.non_input_edits import non_input_edits
from burden.live.returned.portable import embedded_study, records_text
from burden.live.returned.read import ReturnedWorkbook
from burden.problems import Findings, InputError, Problem
from burden.tables.files import InputFile
from burden.tables.intervals import INTERVAL

CAUSES = (
    "The workbook may not have been recalculated, a formula or the order of rows may have been "
    "changed, or an edit may change more than its formulas can follow. "
    "Quote the figures of 'burden run', not the workbook's."
)

ROW_AND_COLUMN = re.compile(r", (?:near )?row ([0-9]+)(?:, column '([^']*)')?")
FIRST_RECORD_ROW = 2


def disagreement(sheets: Mapping[str, AlignedSheet], study: Study) -> Iterator[Problem]:
    """A workbook that was saved without values shows no figures, and so has none that disagree."""
    if RESULTS not in sheets:
        return
    differing = list(_differing_cells(sheets[RESULTS], Results(study)))
    if not differing:
        return
    where, shown, expected = differing[0]
    message = f"this shows {as_label(shown)} where the inputs give {expected:.12g}"
    if len(differing) > 1:
        message += f", and {len(differing) - 1:,} more results differ"
    yield Problem(where, f"{message}. {CAUSES}")


def _differing_cells(sheet: AlignedSheet, results: Results) -> Iterator[tuple[str, object, float]]:
    """Where each is, what it shows, and what it should show."""
    stored = sheet.book.cells(sheet.name, stored_values=True)
    labels = [sheet.labels(row) for row in range(sheet.length)]
    places = sheet.record.columns[sheet.record.labels[-1]]  # as written, with all their spaces
    for column in sheet.book.record.results:
        if column.index not in sheet.columns:
            continue
        for row in sheet.rows:
            if row >= column.length:
                continue
            cause, year, _ = labels[row]
            place = str(places[row])
            expected = results.value(column.measure, int(year), place, cause, column.severity)
            shown = stored.get(sheet.position(row, column.index))
            if shown is not None and not _agrees(shown, expected):
                yield sheet.where(row, column.index), shown, expected


def _agrees(shown: object, expected: float) -> bool:
    if not isinstance(shown, int | float):
        return False
    return math.isclose(shown, expected, rel_tol=TOLERANCE, abs_tol=1e-9)


@dataclass(frozen=True)
class EditedStudy:
    origin: Origin
    unedited: Study
    study: Study
    edits: Edits
    warnings: list[Problem]


def read_edited(file: InputFile) -> EditedStudy:
    book = ReturnedWorkbook(file)
    sheets = aligned_sheets(book)
    findings = Findings()
    edits = find_edits(book, sheets, findings)
    unedited = embedded_study(book.record.origin.files, file)

    document = unedited.document.with_settings(_settings(unedited, book, sheets, edits))
    for edit in edits.numbers:
        with findings.collecting():
            key = overlay_key(edit.key, document, document.settings)
            change = nest({key: _yaml_value(edit, document)}, document.shape)
            layer = Layer(edit.where, file.path.name, 1, Path())
            document = document.with_layer(change, layer)
            findings.warnings += document.notes
            document = _with_scale_kept(document, edit.key, layer)
    try:
        study = build_study(document)
    except InputError as error:
        problems = [_at_cell(problem, book, sheets) for problem in error.problems]
        raise InputError(*findings.errors, *problems) from None
    findings.raise_errors()

    warnings = list(findings.warnings)
    already_known = {warning.message for warning in unedited.warnings}
    for warning in study.warnings:
        if warning.message not in already_known:
            warnings.append(_at_cell(warning, book, sheets))
    warnings += non_input_edits(book, sheets)
    warnings += disagreement(sheets, study)
    return EditedStudy(book.record.origin, unedited, study, edits, list(dict.fromkeys(warnings)))


def _with_scale_kept(document: Document[Any], key: Key, layer: Layer) -> Document[Any]:
    """The reviewer saw the figures with their scale, so it is theirs too, and not left over."""
    scale = document.scale_over(key)
    if scale is None or not layer.follows(scale.layer):
        return document
    kept = replace(scale, layer=replace(scale.layer, rank=layer.rank))
    return document.with_settings({**document.settings, scale.key: kept})


def overlay_key(key: Key, document: Document[Any], others: Collection[Key]) -> Key:
    """Where an overlay sets a key.

    A mapping's own number goes under `all` if it has entries, which a bare number would replace.
    """
    has_entries = any(other[: len(key)] == key and other != key for other in others)
    if has_entries and document.shape.at(key).kind == "numbers":
        return (*key, "all")
    return key


def _yaml_value(edit: NumberEdit, document: Document[Any]) -> Any:
    """The new number is in the prices that its row shows."""
    data: dict[str, Any] = {"value": edit.value}
    if edit.source:
        data["source"] = edit.source
    setting = document.settings.get(edit.key)
    if setting and isinstance(setting.value, Number) and setting.value.prices:
        data["prices"] = setting.value.prices.model_dump(exclude_none=True)
    if setting and isinstance(setting.value, Number) and setting.value.currency:
        data["currency"] = setting.value.currency
    return data if len(data) > 1 else edit.value


def _settings(
    study: Study, book: ReturnedWorkbook, sheets: Mapping[str, AlignedSheet], edits: Edits
) -> dict[Key, Setting]:
    """The study's settings, each labelled with its cell or sheet, and with its tables edited."""
    settings = dict(study.document.settings)
    value_column, _ = input_columns(book)[ASSUMPTIONS]
    for row, number in enumerate(book.record.numbers):
        if setting := settings.get(tuple(number.key)):
            layer = replace(setting.layer, label=sheets[ASSUMPTIONS].where(row, value_column))
            settings[setting.key] = replace(setting, layer=layer, line=0)
    sheet_of_table = {column.key: sheets[column.sheet] for column in book.record.tables}
    for key, sheet in sheet_of_table.items():
        setting = study.document.setting(key)
        table = _edited_table(study, key, edits, label=book.where(sheet.name))
        settings[setting.key] = replace(setting, value=table)
    return settings


def _edit_record(numbers: Mapping[str, NDArray[np.float64]], edit: TableEdit) -> None:
    """The workbook does not show a row's interval, which moves in proportion to its value."""
    column = edit.column.column
    before = numbers[column][edit.record]
    numbers[column][edit.record] = edit.value
    if "low" in numbers:
        ceiling = 1 if column == "prevalence" else math.inf
        for end in INTERVAL:
            ratio = numbers[end][edit.record] / before if before else math.nan
            numbers[end][edit.record] = min(edit.value * ratio, ceiling)


def _edited_table(study: Study, key: str, edits: Edits, label: str) -> TableFile:
    numbers = {name: values.copy() for name, values in study.tables[key].numbers.items()}
    changes = [edit for edit in edits.cells if edit.column.key == key]
    for edit in changes:
        _edit_record(numbers, edit)

    original = study.document.setting(key).value
    file = InputFile(original.file.path)
    file.content = records_text(study.tables[key], numbers).encode()
    file.label = label
    sources = []
    if original.source:
        sources.append(original.source)
    if changes:
        noun = "cell" if len(changes) == 1 else "cells"
        sources.append(f"{len(changes):,} {noun} changed in the live workbook")
    return TableFile(file, "; ".join(sources), original.prices, original.currency)


def _at_cell(
    problem: Problem, book: ReturnedWorkbook, sheets: Mapping[str, AlignedSheet]
) -> Problem:
    """A table's reader names a row of the CSV that it was given. This names the workbook's cell."""
    for column in book.record.tables:
        sheet = sheets[column.sheet]
        within_sheet = problem.where.removeprefix(book.where(sheet.name))
        match = ROW_AND_COLUMN.match(within_sheet)
        if not match:
            continue
        csv_row, csv_column = match.groups()
        record = int(csv_row) - FIRST_RECORD_ROW
        if csv_column in (None, column.column) and record in column.records:
            row = column.records.index(record)
            return Problem(sheet.where(row, column.index), problem.message)
    return Problem(ROW_AND_COLUMN.sub("", problem.where), problem.message)
