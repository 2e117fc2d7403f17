"""The sheets that users change: the assumptions, and each input table."""

import math
from collections.abc import Iterable, Sequence

from burden.assumptions.fields import DERIVED, Meaning
from burden.assumptions.prices.conversion import INDICES
from burden.assumptions.shape import Key
from burden.book.contents import NOT_APPLICABLE, sentence_case
from burden.book.provenance import NO_SOURCE
from burden.book.xlsx.text import clean
from burden.book.xlsx.write import sheet_names
from burden.cost.study import Study
from burden.live import blocks
from burden.live.formulas import Formulas
from burden.live.grid import CellValue, DefinedNames, Grid, GridColumn, ValidationRule
from burden.live.record import NumberCell, TableColumn
from burden.quantity import Quantity

ASSUMPTIONS = "Assumptions"
VALUE = "Value (input)"
SOURCE = "Source"
ROW = "Row"
KEEP_ORDER = "Do not sort, add or delete rows: the formulas find each input by its position."


def assumptions_grid(
    study: Study, formulas: Formulas, names: DefinedNames
) -> tuple[Grid, list[NumberCell]]:
    notes = [
        f"Change the yellow cells under '{VALUE}'. "
        "One that differs from its original turns bold and orange.",
        "Units: as given in each row. A share is a fraction, so 0.03 is 3%. "
        f"{NOT_APPLICABLE} means not applicable.",
        KEEP_ORDER,
    ]
    grid = Grid(ASSUMPTIONS, "Assumptions: The single numbers and switches", notes)
    keys = _ordered_keys(study)
    numbers = [study.numbers[dotted] for dotted in keys]

    rules = []
    defined_names = []
    recorded = []
    for row, (dotted, number) in enumerate(zip(keys, numbers, strict=True)):
        key = keys[number.detail.key]
        options = number.detail.options
        rules.append(_validation_rule(study.document.shape.at(key).meaning, options))
        name = names.define(dotted, grid.cell(row, 1))
        formulas.put_name(number, name)
        defined_names.append(name)
        recorded.append(NumberCell(list(key), list(options)))

    values = [_cell_value(number) for number in numbers]
    grid.columns = [
        GridColumn("Assumption", "text", [number.name for number in numbers]),
        GridColumn(VALUE, "input", values, "general", rules=rules),
        GridColumn("Original value", "original", values, "general"),
        GridColumn("Unit", "text", [number.unit or NOT_APPLICABLE for number in numbers]),
        GridColumn("Allowed", "text", [rule.description for rule in rules]),
        GridColumn(SOURCE, "text", [number.detail.source or NO_SOURCE for number in numbers]),
        GridColumn("Key", "label", list(keys)),
        GridColumn("Name in formulas", "text", defined_names),
        _row_numbers(len(keys)),
    ]
    return grid, recorded


def _ordered_keys(study: Study) -> dict[str, Key]:
    """Each number's key, in the schema's order, with a mapping's own number before its entries."""
    written = {".".join(key): key for key in study.document.settings}
    keys = {dotted: written.get(dotted, tuple(dotted.split("."))) for dotted in study.numbers}
    order = {key: index for index, (key, _) in enumerate(study.document.shape.fixed_keys())}

    def position(dotted: str) -> tuple[int, bool]:
        key = keys[dotted]
        prefixes = (key[:length] for length in range(len(key), 0, -1))
        schema_key = next(prefix for prefix in prefixes if prefix in order)
        is_entry = schema_key != key
        return order[schema_key], is_entry

    return {dotted: keys[dotted] for dotted in sorted(keys, key=position)}


def _cell_value(number: Quantity) -> CellValue:
    value = number.at()
    if options := number.detail.options:
        return str(options[int(value)])
    return DERIVED if math.isnan(value) else value


def _validation_rule(meaning: Meaning, options: Sequence[str] = ()) -> ValidationRule:
    if options:
        return ValidationRule(None, tuple(options), " or ".join(options))
    limits = (meaning.minimum, meaning.maximum)
    description = f"a number {meaning.limits}"
    if meaning.derived:
        return ValidationRule(limits, (DERIVED,), f"{description}, or {DERIVED}")
    return ValidationRule(limits, (), description)


def _row_numbers(count: int) -> GridColumn:
    return GridColumn(ROW, "text", range(1, count + 1), "0")


def table_grid(
    study: Study, quantities: Sequence[Quantity], formulas: Formulas, taken: Sequence[str]
) -> tuple[Grid, list[TableColumn]]:
    """One input table, from the columns that the model reads. The originals follow the inputs."""
    origin = quantities[0].detail
    rows = blocks.row_axes(quantities[0])
    layout = study.tables[origin.key].layout
    subject = quantities[0].name if origin.key == INDICES else sentence_case(layout.what)
    name = _input_sheet_name(subject, taken)
    title = f"Input table: {subject}, {blocks.describe_rows(rows)}"
    notes = [
        "Change the yellow cells, whose headings start with 'Input'. "
        "Units: as given in the headings.",
        f"Source: {origin.source or origin.set_in}.",
        KEEP_ORDER,
    ]
    grid = Grid(name, title, notes, blocks.label_columns(rows))

    originals = []
    recorded = []
    for quantity in quantities:
        field = next(field for field in layout.values if field.name == quantity.detail.column)
        rules = [_validation_rule(Meaning(field.name, "", field.minimum, field.maximum))]
        headings = blocks.headings(blocks.Block(quantity, quantity.name, quantity.unit), rows)
        first = len(grid.columns)
        indices = range(first, first + len(headings))
        formulas.put(quantity, blocks.references(grid, quantity, rows, indices, formulas.templates))

        value_columns = blocks.by_column(quantity.values, quantity, rows)
        record_columns = blocks.by_column(quantity.detail.records, quantity, rows).tolist()
        columns = zip(indices, headings, value_columns, record_columns, strict=True)
        for index, heading, numbers, records in columns:
            style = "general" if blocks.decimals(numbers) else 0
            values = numbers.tolist()
            recorded.append(TableColumn(grid.name, index, origin.key, field.name, records))
            inputs = GridColumn(f"Input. {heading}", "input", values, style, rules=rules)
            grid.columns.append(inputs)
            originals.append(GridColumn(f"Original. {heading}", "original", values, style))
    grid.columns += [*originals, _row_numbers(grid.length)]
    return grid, recorded


def _input_sheet_name(subject: str, taken: Sequence[str]) -> str:
    """Own values may have names that start alike. Every such sheet's name ends in `input`."""
    name = sheet_names([f"{clean(subject, 25).strip()} input"])[0]
    count = 1
    while name.casefold() in map(str.casefold, taken):
        count += 1
        name = sheet_names([f"{clean(subject, 19).strip()} ({count}) input"])[0]
    return name


def inputs_by_table(quantities: Iterable[Quantity]) -> list[list[Quantity]]:
    """The inputs that come from tables, table by table. Columns with gaps stand apart."""
    tables: dict[tuple[str, str], list[Quantity]] = {}
    for quantity in quantities:
        if quantity.op == "given" and quantity.detail.column:
            apart = quantity.name if quantity.detail.key == INDICES else ""
            tables.setdefault((quantity.detail.key, apart), []).append(quantity)
    return list(tables.values())
