"""Finding the row of headings, and which column holds each field of a layout."""

import difflib
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from burden.problems import InputError, Problem, refuse, some_of
from burden.tables.age_dates import possible_bands
from burden.tables.body import MAX_TITLE_ROWS, count_titles, is_marked
from burden.tables.labels import YEAR, parse_label
from burden.tables.layout import Field, Layout
from burden.tables.sheet import NumberedRow, RawSheet, column_letters, count_filled
from burden.tables.text import as_name, quoted
from burden.tables.units import spelt_out, without_units

MAX_TITLE_CELLS = 5_000
ROWS_AHEAD = 10  # that are searched for headings, below a title that could pass for them
REMARK = re.compile(
    r"(?:.*_)?(?:(?:foot)?note|comment|remark|source|reference)s?(?:_\d+)?|name|id|index|unnamed_\d+"
)
FILLER = {"in", "of", "x", "people", "persons", "population", "pop", "year", "years"}
NEVER_VALUES = ("year", "region", "code")
FIGURE = re.compile(r"[-$£€]?\d[\d., ]*(?:[eE][-+]?\d+)?%?")
SPLIT_THE_CELLS = "Put commas between the cells of each row. In Excel, use Text to Columns."


@dataclass(frozen=True)
class Headings:
    row: int
    cells: Sequence[str]
    columns: dict[str, int]  # of each field that has a column of its own
    across: Field | None  # the key whose labels head the columns
    labels: dict[int, str]  # those columns, each with its label
    missing: tuple[Field, ...]
    duplicates: tuple[tuple[int, int], ...]  # pairs of columns that claim one field

    @property
    def extra_columns(self) -> list[int]:
        used = {*self.columns.values(), *self.labels}
        return [index for index in range(len(self.cells)) if index not in used]

    def named(self, index: int) -> str:
        heading = self.cells[index] if index < len(self.cells) else ""
        return f"column {quoted(heading) if heading else column_letters(index)}"


def find_headings(
    rows: Iterator[NumberedRow], layout: Layout
) -> tuple[Headings, list[NumberedRow]]:
    """The first row that has every heading, or else the nearest to that.

    The rows above it come with it.
    """
    tried: list[Headings] = []
    above: list[NumberedRow] = []
    cells_above = 0
    headed_width = 0  # of the widest row so far that could head some table
    for number, cells in rows:
        headings = _match(number, cells, layout)
        is_data = count_filled(cells) <= headed_width and _could_be_data(headings, layout)
        if not is_data:
            if not headings.missing:
                following = list(itertools.islice(rows, ROWS_AHEAD))
                skipped = _rows_before_better_headings(following, headings, layout)
                if skipped is None:
                    return headings, above
                above += [(number, cells), *following[:skipped]]
                return _match(*following[skipped], layout), above
            tried.append(headings)
        if _could_head_a_table(cells):
            headed_width = max(headed_width, len(cells))
        above.append((number, cells))
        cells_above += count_filled(cells)
        if len(above) > MAX_TITLE_ROWS or cells_above > MAX_TITLE_CELLS:
            break
    usual_row, _ = above[count_titles(above)]

    def nearness(headings: Headings) -> tuple[int, bool]:
        is_usual = headings.row == usual_row
        is_title = count_filled(headings.cells) == 1 and not is_usual
        return 0 if is_title else _count_named(headings, layout), is_usual

    return max(tried, key=nearness), []


def _rows_before_better_headings(
    following: Sequence[NumberedRow], headings: Headings, layout: Layout
) -> int | None:
    """Where any names may head the columns, so could a title. None if these are no title."""
    width = count_filled(headings.cells)
    if width > 1 and _count_named(headings, layout):
        return None
    for index, (number, cells) in enumerate(following):
        candidate = _match(number, cells, layout)
        names_a_field = _count_named(candidate, layout) > 0
        if any(map(_is_amount if names_a_field else _is_figure, cells)):
            break
        follows_lone_cell = width == 1 and _could_head_a_table(cells)
        fits = index == 0 and not candidate.missing
        if count_filled(cells) > width and (follows_lone_cell or fits):
            return index
    return None


def _count_named(headings: Headings, layout: Layout) -> int:
    """How many fields the row names outright."""
    columns, _ = _named_columns(list(headings.cells), layout)
    return len(columns)


def _could_be_data(headings: Headings, layout: Layout) -> bool:
    """Figures can pass for ages across the columns, and a cell such as `Rate` for a heading."""
    named = _count_named(headings, layout)
    extra_cells = [headings.cells[index] for index in headings.extra_columns]
    if any(map(_is_figure, extra_cells)):
        return True
    if named == 0 and (any(extra_cells) or not headings.across):
        return True
    return named <= 1 and any(map(_is_amount, headings.cells))


def _could_head_a_table(cells: Sequence[str]) -> bool:
    """A title does not, nor does one heading that is repeated over a row of others."""
    filled = [cell for cell in cells if cell]
    is_full = len(set(filled)) >= max(len(cells) - (not cells[0]), 2)
    if not is_full or filled[0].endswith(":") or is_marked(cells):
        return False
    return not any(map(_is_amount, filled))


def _is_figure(cell: str) -> bool:
    return bool(FIGURE.fullmatch(cell[:100]))


def _is_amount(cell: str) -> bool:
    return _is_figure(cell) and not YEAR.fullmatch(cell)


def check_headings(headings: Headings, layout: Layout, sheet: RawSheet) -> None:
    where = f"{sheet.label}, row {headings.row}"
    if headings.missing:
        messages = _missing_messages(headings, layout)
        raise InputError(*(Problem(where, message) for message in messages))
    if headings.duplicates:
        pair = headings.duplicates[0]
        one, other = (f"{column_letters(i)} ({quoted(headings.cells[i])})" for i in pair)
        raise refuse(where, f"columns {one} and {other} hold the same thing. Keep one.")


def is_remark(heading: str) -> bool:
    return bool(REMARK.fullmatch(as_name(heading)))


def resembles(heading: str, field: Field) -> bool:
    name = as_name(re.split(r"[(\[]", heading)[0])
    close = difflib.get_close_matches(name, [field.name, *field.aliases], n=1, cutoff=0.75)
    return bool(close) and not is_remark(heading)


def qualifier(heading: str) -> str:
    """What follows the name, as in `population (2010 census)` or `population, total`."""
    return "".join(re.split(r"([(\[:]|,(?![0-9]{3}\b))", heading, maxsplit=1)[1:])


def _missing_messages(headings: Headings, layout: Layout) -> list[str]:
    filled = [cell for cell in headings.cells if cell]
    needed = ", ".join(field.name for field in layout.fields if field.required)
    found = some_of(map(quoted, filled), 24)
    needs = f"The {layout.what} table needs {needed}, and this row has {found}."
    if len(filled) == 1 and _holds_every_heading(filled[0], layout):
        return [f"the headings are all in one cell, {found}. {SPLIT_THE_CELLS}"]
    if not _count_named(headings, layout) and any(map(_is_amount, filled)):
        remedy = "Add a row of headings above it."
        return [f"this looks like data, and there are no headings. {needs} {remedy}"]
    return [
        f"the column '{field.name}' is missing. {_remedy(field, headings, layout, needs)}"
        for field in headings.missing
    ]


def _holds_every_heading(cell: str, layout: Layout) -> bool:
    parts = re.split(r"[,;|\s]+", cell[:1000])
    return _count_named(_match(0, parts, layout), layout) >= 2


def _remedy(field: Field, headings: Headings, layout: Layout, needs: str) -> str:
    for index in headings.extra_columns:
        heading = headings.cells[index]
        if heading and resembles(heading, field):
            return f"If {quoted(heading)} is it, correct its heading. {needs}"
    remedy = f"{needs} Give its column that heading, or add one."
    if layout.imported_as:
        remedy += f" A publisher's download is converted by 'burden import {layout.imported_as}'."
    return remedy


def _match(number: int, cells: list[str], layout: Layout) -> Headings:
    """One row, taken as the headings."""
    columns, duplicates = _named_columns(cells, layout)
    value = layout.values[0]
    across = None
    labels: dict[int, str] = {}
    has_plain_value = value.name in columns and not qualifier(cells[columns[value.name]])
    if len(layout.values) == 1 and not has_plain_value:
        key_columns = {index for name, index in columns.items() if name != value.name}
        free = _free_headings(cells, key_columns)
        across, labels = _across(layout, columns, free)
        if across:
            columns.pop(value.name, None)
            duplicates = [pair for pair in duplicates if pair[0] not in labels]
        elif layout.any_value_name and value.name not in columns:
            others = [index for index, cell in free.items() if as_name(cell) not in NEVER_VALUES]
            if len(others) == 1:
                columns[value.name] = others[0]

    present = set(columns)
    if across:
        present |= {across.name, value.name}
    missing = [field for field in layout.fields if field.required and field.name not in present]
    return Headings(number, cells, columns, across, labels, tuple(missing), tuple(duplicates))


def _named_columns(
    cells: list[str], layout: Layout
) -> tuple[dict[str, int], list[tuple[int, int]]]:
    """The column of each field that a heading names, and the pairs of columns that name one."""
    columns: dict[str, int] = {}
    duplicates = []
    names = [_names(cell) if cell else () for cell in cells]
    for field in layout.fields:
        matches = _best_matches(field, names, taken=set(columns.values()))
        if matches:
            columns[field.name] = matches[0]
            duplicates += [(matches[0], other) for other in matches[1:]]
    return columns, duplicates


def _free_headings(cells: list[str], key_columns: set[int]) -> dict[int, str]:
    """The headings that could stand over numbers, by column."""
    return {
        index: cell
        for index, cell in enumerate(cells)
        if cell and index not in key_columns and not is_remark(cell)
    }


def _names(heading: str) -> tuple[str, ...]:
    """A heading as it stands, without its unit, and without whatever qualifies it."""
    heading = heading[:200]
    unqualified = heading.removesuffix(qualifier(heading))
    forms = [heading]
    for text in (heading, unqualified):
        forms.append(re.sub(r"(?<=.)\b(?:in|x)\W*$", "", without_units(text)))
    return tuple(as_name(form).replace("_", "") for form in forms)


def _best_matches(field: Field, names: Sequence[tuple[str, ...]], taken: set[int]) -> list[int]:
    """The columns that match a field best. `names` has each heading's `_names`.

    The field's own name comes before an alias, and a heading with no qualifier before others.
    """
    free = {index: forms for index, forms in enumerate(names) if index not in taken}
    for spelling in (field.name, *field.aliases):
        name = spelling.replace("_", "")
        exact = [index for index, forms in free.items() if name in forms[:2]]
        qualified = [index for index, forms in free.items() if name in forms[2:]]
        if exact or qualified:
            return exact or qualified
    return []


def _across(
    layout: Layout, columns: dict[str, int], free: dict[int, str]
) -> tuple[Field | None, dict[int, str]]:
    """In a wide table, the key whose labels head the columns, and each such column's label."""
    value = layout.values[0]
    for key in sorted(layout.keys, key=lambda key: key.name != layout.across):
        may_be_across = key.name == layout.across or key.kind in ("sex", "age")
        if key.name in columns or not may_be_across:
            continue
        labels = {}
        for index, heading in free.items():
            if label := _label_in(heading, key, value):
                labels[index] = label
        # Names can be anything, and so can one lone heading such as `total` or `5`.
        if key.kind == "name" and value.name in columns:
            continue
        fewest_labels = 1 if key.kind == "year" else 2
        if len(labels) >= fewest_labels:
            return key, labels
    return None, {}


def _label_in(heading: str, key: Field, value: Field) -> str:
    """The label in a heading: `2010`, `population 2010`, `Males (thousands)` or `Cataract (%)`."""
    if key.kind in ("name", "text"):
        name, name_without_unit, _ = _names(heading)
        if name == name_without_unit:
            return heading
        return re.sub(r"\bin\W*$", "", without_units(heading))
    ignored = FILLER.union(*(name.split("_") for name in (value.name, *value.aliases)))
    in_full = spelt_out(heading) if value.unit == "money" else heading
    words = re.findall(r"[^\W_]+", without_units(in_full))
    remainder = " ".join(word for word in words if word not in ignored)
    for text in (heading, remainder):
        try:
            parse_label(text, key)
        except ValueError:
            continue
        return text
    is_decimal = re.fullmatch(r"\d+[.,]\d+", heading)
    if key.kind == "age" and possible_bands(heading) and not is_decimal:
        return heading
    return ""
