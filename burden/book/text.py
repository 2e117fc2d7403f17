"""Numbers and sheets as plain text."""

import math
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from burden.book.contents import Row, Sheet, Value

LONGEST_VALUE = 32  # of a setting, such as a note, in a column of numbers
NO_VALUE = "-"


def number_text(value: float, style: int | str) -> str:
    return format(value, _format_spec(style))


@cache
def _format_spec(style: int | str) -> str:
    """Python's equivalent of some decimals, or of an Excel format such as `+#,##0.0` or `0.0%`."""
    if isinstance(style, int):
        return f"z,.{style}f"
    if style in ("text", "general"):
        return ".10g"
    pattern = style.partition(";")[0]
    sign = "+" if pattern.startswith("+") else ""
    grouping = "," if "," in pattern else ""
    decimals = pattern.partition(".")[2].count("0")
    notation = "%" if "%" in pattern else "f"
    return f"{sign}z{grouping}.{decimals}{notation}"


def sheet_lines(sheet: "Sheet", most_rows: int | None = None) -> list[str]:
    """The title, the table in aligned columns, and a count of any rows left out."""
    headings = [column.heading for column in sheet.columns]
    body = [_row_texts(sheet, row) for row in sheet.rows[:most_rows]]
    widths = [max(map(len, texts)) for texts in zip(headings, *body, strict=True)]
    rule = ["-" * width for width in widths]

    lines = [sheet.title]
    for texts in [headings, rule, *body]:
        lines.append(_aligned(sheet, texts, widths))
    left_out = len(sheet.rows) - len(body)
    if left_out:
        lines.append(f"... and {left_out:,} more")
    return lines


def _row_texts(sheet: "Sheet", row: "Row") -> list[str]:
    cells = zip(row.cells, sheet.columns, strict=True)
    return [cell_text(cell, row.style_in(column)) for cell, column in cells]


def _aligned(sheet: "Sheet", texts: list[str], widths: list[int]) -> str:
    padded = []
    for text, column, width in zip(texts, sheet.columns, widths, strict=True):
        align = str.ljust if column.style == "text" else str.rjust
        padded.append(align(text, width))
    return "  ".join(padded).rstrip()


def cell_text(cell: "Value", style: int | str) -> str:
    value = getattr(cell, "value", cell)
    if value is None:
        return NO_VALUE
    if isinstance(value, float | int):
        return number_text(value, style) if math.isfinite(value) else NO_VALUE
    text = str(value)
    if style == "general" and len(text) > LONGEST_VALUE:
        return text[: LONGEST_VALUE - 3] + "..."
    return text
