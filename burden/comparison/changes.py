"""The assumptions and table cells that differ between two sides.

Entries that are only spelt differently, such as `KEN.blind` and `blind.KEN`, are matched.
"""

import math
from codecs import BOM_UTF8
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from burden.assumptions.flat import NOTES
from burden.assumptions.shape import Key
from burden.assumptions.spellings import Spellings
from burden.comparison.run import ComparedRun
from burden.tables.table import Table

ALWAYS_KEPT = ("low", "high")  # the notes that a workbook gives back


def respelt_like(model: ComparedRun, side: ComparedRun) -> ComparedRun:
    """The side, with each entry under the key that the other side has for it."""
    either = side.document or model.document
    if either is None:
        return side
    own_keys = _keys_of(side)
    model_keys = _keys_of(model)
    spellings = Spellings(model_keys - own_keys, either.shape)
    new_keys = {}
    for key in own_keys - model_keys:
        if same := spellings.same(key):
            new_keys[key] = same[0]
    if not new_keys:
        return side

    dotted = {".".join(old): ".".join(new) for old, new in new_keys.items()}
    assumptions = {}
    for name, value in side.assumptions.items():
        key_text, colon, note = name.partition(":")
        assumptions[dotted.get(key_text, key_text) + colon + note] = value
    side = replace(side, assumptions=assumptions)
    if side.document is None:
        return side
    settings = {}
    for key, setting in side.document.settings.items():
        new_key = new_keys.get(key, key)
        settings[new_key] = replace(setting, key=new_key)
    return replace(side, document=side.document.with_settings(settings))


def _keys_of(side: ComparedRun) -> set[Key]:
    if side.document:
        return set(side.document.settings)
    return {tuple(name.split(".")) for name in side.assumptions if ":" not in name}


class Change(NamedTuple):
    """None stands for absent."""

    key: str
    before: float | str | None
    after: float | str | None
    setting: str  # the key that can move results, or empty for a note such as a source


def changes_between(before: ComparedRun, after: ComparedRun) -> list[Change]:
    """A new source is not listed beside a new value, which nearly always has one."""
    changes = []
    have_all_notes = before.document is not None and after.document is not None
    for name in dict.fromkeys([*before.assumptions, *after.assumptions]):
        old = before.assumptions.get(name)
        new = after.assumptions.get(name)
        if _same(old, new):
            continue
        key, _, note = name.rpartition(":")
        if note == "prices":
            if have_all_notes:
                changes.append(Change(f"{key}.{note}", old, new, setting=key))
        elif note not in NOTES:
            changes.append(Change(name, old, new, setting=name))
        elif (have_all_notes or note in ALWAYS_KEPT) and not _has_new_value(key, before, after):
            changes.append(Change(f"{key}.{note}", old, new, setting=""))
    for key in dict.fromkeys([*before.hashes, *after.hashes]):
        changes.extend(_table_changes(key, before, after))
    return changes


def _has_new_value(key: str, before: ComparedRun, after: ComparedRun) -> bool:
    is_new_setting = before.assumptions.get(key) != after.assumptions.get(key)
    is_new_table = before.hashes.get(key) != after.hashes.get(key)
    return is_new_setting or is_new_table


def _same(old: float | str | None, new: float | str | None) -> bool:
    """A spreadsheet keeps 15 digits."""
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-14)
    return old == new


def _table_changes(key: str, before: ComparedRun, after: ComparedRun) -> Iterator[Change]:
    old = before.tables.get(key)
    new = after.tables.get(key)
    is_same_file = before.hashes.get(key) == after.hashes.get(key)
    if old is None or new is None:
        if not is_same_file and not _is_same_text(key, before, after):
            yield Change(key, _short_hash(before, key), _short_hash(after, key), key)
        return
    is_read_alike = old.file.sheet == new.file.sheet and old.file.decimal == new.file.decimal
    if is_same_file and is_read_alike:
        return
    old_cells = _cells(old)
    new_cells = _cells(new)
    for cell in dict.fromkeys([*old_cells, *new_cells]):
        if old_cells.get(cell) != new_cells.get(cell):
            yield Change(f"{key}[{cell}]", old_cells.get(cell), new_cells.get(cell), key)


def _is_same_text(key: str, before: ComparedRun, after: ComparedRun) -> bool:
    """Whether a table's two files differ only in a byte-order mark or in their line ends."""
    texts = []
    for side in (before, after):
        if side.document is None or key not in side.document.tables:
            return False
        content = side.document.tables[key].file.content
        texts.append(content.removeprefix(BOM_UTF8).replace(b"\r\n", b"\n"))
    return texts[0] == texts[1]


def _short_hash(side: ComparedRun, key: str) -> str | None:
    digest = side.hashes.get(key)
    return digest and f"table {digest[:12]}"


def _cells(table: Table) -> dict[str, float | str]:
    """Each value under its row's labels, and its column's name too where there may be several."""
    present = {*table.labels, *table.numbers}
    key_columns = [field.name for field in table.layout.keys if field.name in table.labels]
    value_columns = [field.name for field in table.layout.values if field.name in present]
    names_column = len(table.layout.values) > 1
    cells = {}
    for record in table.records():
        labels = [str(record[column]) for column in key_columns]
        for column in value_columns:
            value = record[column]
            if isinstance(value, float) and math.isnan(value):  # an empty cell
                continue
            address = [*labels, column] if names_column else labels
            cells[", ".join(address)] = value
    return cells
