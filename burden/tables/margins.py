"""What lies around a table's data: titles, footnotes, a total, and columns of no use to it.

A column that would change what the numbers mean is refused.
"""

import re
from collections.abc import Callable, Iterator, Sequence

from burden.dimensions import SEXES
from burden.problems import Findings, Problem, some_of
from burden.tables.body import Body, footnote_warning, is_marked, is_sentence
from burden.tables.currencies import currencies_in
from burden.tables.headings import Headings, is_remark, resembles
from burden.tables.labels import SEX_OF_WORD, TOTAL
from burden.tables.layout import Layout
from burden.tables.sheet import NumberedRow, RawSheet, count_filled
from burden.tables.text import as_name, quoted
from burden.tables.units import is_bare_unit, spelt_out, stated_unit

FIGURE = re.compile(r"\W*\d[\d\W]*")


class Margins:
    def __init__(self, layout: Layout, headings: Headings) -> None:
        columns = headings.columns
        self.key_columns = [columns[key.name] for key in layout.keys if key.name in columns]
        self.number_columns = list(headings.labels)
        for field in layout.values:
            if field.kind == "number" and field.name in columns:
                self.number_columns.append(columns[field.name])
        self.has_several_keys = len(self.key_columns) > 1

    def is_note(self, row: NumberedRow) -> bool:
        """Whether a row is a title, a footnote or a total.

        A row with a number where numbers go is data. So is a bare place, whose number was left out.
        """
        _, cells = row
        first = next(filter(None, cells))
        if self.is_total(row):
            return True
        if is_marked(cells) and (":" in first or first.startswith("#")):
            return True
        if any(map(_is_figure, _cells_at(cells, self.number_columns))):
            return False
        is_alone = count_filled(cells) == 1
        if self.has_several_keys and is_alone and " " in first:
            return True
        if is_marked(cells) and (self.number_columns or is_alone):
            return True
        return is_sentence([first])

    def is_total(self, row: NumberedRow) -> bool:
        """`Total` in one key, and nothing in the others."""
        _, cells = row
        labels = [cell for cell in _cells_at(cells, self.key_columns) if cell]
        if not self.has_several_keys or len(labels) != 1:
            return False
        return bool(TOTAL.fullmatch(as_name(labels[0])))

    def is_data(self, row: NumberedRow) -> bool:
        """Whether a row has every key and number, and is no note."""
        _, cells = row
        keys = _cells_at(cells, self.key_columns)
        numbers = _cells_at(cells, self.number_columns)
        if not numbers or not all(keys + numbers):
            return False
        return _is_figure(numbers[0]) and not self.is_note(row)

    def check_titles(self, label: str, rows: Sequence[NumberedRow], findings: Findings) -> None:
        """Sorting a sheet can leave its headings among the data."""
        if misplaced := next(filter(self.is_data, rows), None):
            number, _ = misplaced
            report = findings.error if self.has_several_keys else findings.warn
            message = "this looks like data, but is above the headings. Move them to the top."
            report(f"{label}, row {number}", message)

    def blaming_total(self, label: str, body: Body, errors: list[Problem]) -> list[Problem]:
        """With one key, `Total` may be a place like any other. If its numbers fail, it is a sum."""
        if len(self.key_columns) != 1 or not errors:
            return errors
        last_label = body.columns[self.key_columns[0]][len(body.rows) - 1]
        if not TOTAL.fullmatch(as_name(last_label)):
            return errors
        where = f"{label}, row {body.rows[-1]}"
        total = Problem(where, "this is a total of the other rows. Remove it.")
        return [total if error.where.startswith(f"{where},") else error for error in errors]

    def warnings(self, label: str, rows: Sequence[NumberedRow]) -> Iterator[Problem]:
        for row in rows:
            number, cells = row
            if self.is_total(row):
                message = "this total is left out, since burden adds up the rows itself."
                yield Problem(f"{label}, row {number}", message)
            elif len(self.key_columns) == 1 and not is_marked(cells):
                # With more keys, a lost row leaves a hole, which is refused later.
                yield footnote_warning(label, number)


def _cells_at(cells: Sequence[str], columns: Sequence[int]) -> list[str]:
    """A short row's missing cells count as empty."""
    return [cells[index] if index < len(cells) else "" for index in columns]


def _is_figure(cell: str) -> bool:
    return bool(FIGURE.fullmatch(cell[:100]))


UNIT_HEADING = re.compile(r"(?:.*_)?(?:units?|scale|multiplier|metric|per|denominator)(?:_.*)?")
MAX_SAMPLED = 50


def check_extra_columns(
    sheet: RawSheet, layout: Layout, headings: Headings, body: Body, findings: Findings
) -> None:
    where = f"{sheet.label}, row {headings.row}"
    unused = []
    for index in headings.extra_columns:
        if body.columns[index].is_empty:
            continue
        heading = headings.cells[index]
        cells = _distinct(body, index)
        if split := _split_number(sheet, layout, headings, body, index):
            findings.errors.append(split)
            continue
        mistake = (
            _misnamed_field(heading, cells, layout, headings)
            or _unclear_year(heading, headings)
            or _unit_column(heading, cells, layout)
        )
        of_money = _unit_column(heading, cells, layout, spelt_out) if _is_money(cells) else None
        is_row_index = index == 0 and not heading
        if mistake:
            findings.error(f"{where}, {headings.named(index)}", of_money or mistake)
        elif of_money:
            findings.warn(f"{where}, {headings.named(index)}", f"not used: {of_money}")
        elif not is_remark(heading) and not is_row_index:
            unused.append(headings.named(index))
    if body.stray_column is not None:
        unused.append(headings.named(body.stray_column))
    if unused:
        message = f"not used: {some_of(unused)}. Remove what is not needed, or head it 'notes'."
        findings.warn(where, message)


def check_value_heading(
    sheet: RawSheet, layout: Layout, headings: Headings, findings: Findings
) -> None:
    """Where the values may have any heading, one that names a sex does not limit them to it."""
    index = headings.columns.get(layout.values[0].name) if layout.any_value_name else None
    if index is None or "sex" in headings.columns or not _is_one_sex(headings.cells[index]):
        return
    where = f"{sheet.label}, row {headings.row}, {headings.named(index)}"
    findings.warn(where, "these values are used for both sexes. If that is right, head it 'value'.")


def _distinct(body: Body, index: int) -> set[str]:
    cells: set[str] = set()
    for chunk in body.columns[index].chunks():
        cells.update(chunk)
        if len(cells) > MAX_SAMPLED:
            break
    return cells - {""}


def _misnamed_field(
    heading: str, cells: set[str], layout: Layout, headings: Headings
) -> str | None:
    for field in layout.fields:
        if field.required or field.name in headings.columns or field is headings.across:
            continue
        holds_sexes = field.kind == "sex" and all(map(_is_one_sex, cells))
        if holds_sexes or resembles(heading, field):
            return f"this looks like the column '{field.name}'. Give it that heading, or remove it."
    return None


def _is_one_sex(cell: str) -> bool:
    return SEX_OF_WORD.get(as_name(cell)) in SEXES


def _unclear_year(heading: str, headings: Headings) -> str | None:
    has_years_across = headings.across and headings.across.kind == "year"
    if has_years_across and re.search(r"(?<!\d)(?:19|20|21)\d\d(?!\d)", heading):
        return "this heading is not one year alone. Write only the year, or remove the column."
    return None


def _is_money(cells: set[str]) -> bool:
    return any(map(currencies_in, sorted(cells)[:MAX_SAMPLED]))


def _unit_column(
    heading: str, cells: set[str], layout: Layout, read: Callable[[str], str] = str
) -> str | None:
    if not any(field.kind == "number" for field in layout.values):
        return None
    is_headed_as_unit = bool(UNIT_HEADING.fullmatch(as_name(heading)))
    for cell in sorted(cells)[:MAX_SAMPLED]:
        if is_bare_unit(read(cell)) or (is_headed_as_unit and stated_unit(read(cell))):
            example = quoted(f"{layout.values[0].name} ({cell})")
            remedy = f"Remove the column, and put the unit in the heading, as in {example}."
            return f"this column gives a unit, {quoted(cell)}. {remedy}"
    return None


def _split_number(
    sheet: RawSheet, layout: Layout, headings: Headings, body: Body, index: int
) -> Problem | None:
    """An unquoted `1,234` falls into two cells.

    The row is not too long if an extra column takes the second.
    """
    number_columns = {
        headings.columns.get(field.name) for field in layout.values if field.kind == "number"
    }
    number_columns.update(headings.labels)
    if sheet.delimiter != "," or index - 1 not in number_columns:
        return None
    heading = headings.cells[index]
    if not heading:
        second_part = re.compile(r"[0-9][0-9.]*%?")
    elif is_remark(heading):
        second_part = re.compile(r"[0-9]{3}(?:\.[0-9]+)?|[0-9]{2,3}%")
    else:
        return None
    neighbours = zip(body.rows, body.columns[index - 1], body.columns[index], strict=True)
    for row, before, cell in neighbours:
        if second_part.fullmatch(cell) and re.fullmatch(r"\D{0,4}[0-9]{1,3}", before):
            remedy = "Put quotation marks round the number."
            where = f"{sheet.label}, row {row}, {headings.named(index - 1)}"
            return Problem(where, f"found '{before},{cell}', which falls into two cells. {remedy}")
    return None
