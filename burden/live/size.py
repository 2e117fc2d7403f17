"""What a spreadsheet can hold."""

import math
from collections.abc import Iterable, Sequence

from burden.live.blocks import describe_rows
from burden.live.formula_parts import LONGEST_FORMULA, MAX_NESTING, nesting
from burden.problems import InputError, refuse
from burden.quantity import Axes, Quantity
from burden.quantity.axes import shape

# Excel's limits, less room for the title and the labels.
MAX_ROWS = 1_048_576 - 400
MAX_COLUMNS = 16_384 - 10
# Ours. A workbook of this many figures takes gigabytes to write and to open.
MAX_FIGURES = 3_000_000
REMEDY = "Run it with fewer years, places or causes, or without --formulas."

SheetPlan = tuple[Axes, Sequence[Quantity]]  # a sheet's rows, and the quantities in its columns


def refuse_if_too_large(where: str, sheets: Iterable[SheetPlan]) -> None:
    figures = 0
    for rows, quantities in sheets:
        row_count = math.prod(shape(rows))
        cell_count = sum(math.prod(shape(quantity.axes)) for quantity in quantities)
        figures += cell_count
        limits = [
            (row_count, MAX_ROWS, "rows"),
            (cell_count // row_count, MAX_COLUMNS, "columns"),
        ]
        for count, most, what in limits:
            if count > most:
                need = f"its sheet {describe_rows(rows)} needs {count:,} {what}"
                raise _too_large(where, f"{need}, and there is room for {most:,}")
    if figures > MAX_FIGURES:
        raise _too_large(where, f"it needs {figures:,} figures, and the most is {MAX_FIGURES:,}")


def refuse_long_formulas(where: str, sheet: str, cells: Iterable[object]) -> None:
    formulas = [cell for cell in cells if isinstance(cell, str) and cell.startswith("=")]
    longest = max(map(len, formulas), default=0)
    if longest > LONGEST_FORMULA:
        need = f"a formula on '{sheet}' needs {longest:,} characters"
        raise _too_large(where, f"{need}, and Excel allows {LONGEST_FORMULA:,}")
    deepest = max((nesting(each) for each in formulas if each.count("(") > MAX_NESTING), default=0)
    if deepest > MAX_NESTING:
        message = (
            f"a formula on '{sheet}' has functions nested {deepest} deep, and Excel allows "
            f"{MAX_NESTING}. Make a part of it one of 'values', or run it without --formulas."
        )
        raise refuse(where, message)


def _too_large(where: str, reason: str) -> InputError:
    return refuse(where, f"this study is too large for a live workbook: {reason}. {REMEDY}")
