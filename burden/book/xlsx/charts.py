"""Native Excel charts."""

from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from burden.book.contents import Chart, Series, Sheet
from burden.book.xlsx.sheets import PORTRAIT_WIDTH, Placed
from burden.book.xlsx.styles import DARK, number_format
from burden.book.xlsx.text import chart_title, clean

# From the UK Analysis Function's categorical palette. Lines also differ in dash and marker, so no
# meaning is in colour.
COLOURS = (DARK, "#F46A25", "#28A197", "#801650", "#3D3D3D", "#A285D1")
# Behind labels, which sit inside stacked bars.
TINTS = ("#B7C7DD", "#FAB592", "#93D9D2", "#E3B1CC", "#CFCFCF", "#D5C8EB")
DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash", "square_dot")
MARKERS = ("circle", "square", "diamond", "triangle", "x", "plus")
FONT = {"name": "Arial", "size": 10}
ROW_PIXELS = 20
CHARACTER_PIXELS = 8
BESIDE_FROM = 45  # rows


def draw_charts(workbook: Any, sheet: Sheet, placed: Placed) -> None:
    """Under a short table and beside a long one, so that a chart is never far from the top."""
    is_long = len(sheet.rows) >= BESIDE_FROM
    has_room = sum(placed.widths) <= PORTRAIT_WIDTH
    is_beside = is_long or (has_room and any(chart.beside for chart in sheet.charts))
    if is_beside:
        row = placed.heading_row + 1
        column = len(sheet.columns) + 1
        width = 720
    else:
        row = placed.heading_row + len(sheet.rows) + 2
        column = 0
        table_width = int(sum(placed.widths) * CHARACTER_PIXELS)
        width = min(max(table_width - 40, 620), 1100)
    for chart in sheet.charts:
        rows = chart.rows or range(len(sheet.rows))
        # With less room, LibreOffice drops every other bar's label.
        margins = 250 if _has_legend(chart) else 160
        height = max(22 * len(rows) + margins, 360) if chart.kind == "bar" else 420
        drawn = _chart(workbook, chart, sheet, placed, rows)
        drawn.set_size({"width": width, "height": height})
        options = {"description": clean(chart.alt_text), "object_position": 2}
        placed.worksheet.insert_chart(row, column, drawn, options)
        row += height // ROW_PIXELS + 4
    if sheet.charts and not is_long:
        placed.worksheet.fit_to_pages(1, 1)
        if is_beside:
            placed.worksheet.set_landscape()
        else:
            placed.worksheet.set_portrait()


def _chart(workbook: Any, chart: Chart, sheet: Sheet, placed: Placed, rows: range) -> Any:
    chart_type: dict[str, str] = {"type": chart.kind}
    if chart.layout == "stacked":
        chart_type["subtype"] = "stacked"
    drawn = workbook.add_chart(chart_type)
    name = placed.worksheet.name
    first_row = placed.heading_row + 1 + rows[0]
    last_row = placed.heading_row + 1 + rows[-1]

    def cells(column: int) -> list[object]:
        return [name, first_row, column, last_row, column]

    def reference(column: int) -> str:
        return f"={quote_sheetname(name)}!{xl_range_abs(first_row, column, last_row, column)}"

    visible = [series for series in chart.series if series.look != "gap"]
    for series in chart.series:
        options = {
            "name": [name, placed.heading_row, series.column],
            "categories": cells(chart.category_column),
            "values": cells(series.column),
            **_series_format(chart, series, _palette_index(series, visible)),
        }
        if series.labelled:
            style = series.label_style or number_format(sheet.columns[series.column].style)
            options["data_labels"] = {"value": True, "font": FONT, "num_format": style}
        if series.label_column is not None:
            # LibreOffice ignores a label that refers to a cell, so each is given as text.
            names = [str(sheet.rows[row].cells[series.label_column]) for row in rows]
            custom = [{"value": chart_title(name), "font": FONT} for name in names]
            options["data_labels"] = {"value": True, "custom": custom, "position": "above"}
        if series.error_columns:
            below, above = series.error_columns
            options["y_error_bars"] = {
                "type": "custom",
                "minus_values": reference(below),
                "plus_values": reference(above),
                "line": {"color": "#000000"},
            }
        drawn.add_series(options)
    _set_title_and_axes(drawn, chart, sheet)
    if _has_legend(chart):
        drawn.set_legend({"position": "bottom", "font": FONT})
    else:
        drawn.set_legend({"none": True})
    return drawn


def _has_legend(chart: Chart) -> bool:
    """LibreOffice drops the wrong entry from one, so a chart with a gap relies on its labels."""
    return len(chart.series) > 1 and all(series.look != "gap" for series in chart.series)


def _palette_index(series: Series, visible: list[Series]) -> int:
    if series.colour is not None:
        return series.colour % len(COLOURS)
    if series in visible:
        return visible.index(series) % len(COLOURS)
    return 0  # a gap has no colour


def _series_format(chart: Chart, series: Series, index: int) -> dict[str, Any]:
    colour = COLOURS[index]
    if chart.kind in ("line", "scatter"):
        if series.look == "markers":
            paint = {"fill": {"color": colour}, "border": {"color": colour}}
            return {"line": {"none": True}, "marker": {"type": MARKERS[index], "size": 7, **paint}}
        return {
            "line": {"color": colour, "width": 2.25, "dash_type": DASHES[index]},
            "marker": {"type": "none"},
        }
    if series.labelled and chart.layout == "stacked":
        colour = TINTS[index]
    return {
        "gap": 5 if chart.layout == "touching" else 45,
        "overlap": 0 if chart.layout == "clustered" else 100,
        "fill": {"none": True} if series.look == "gap" else {"color": colour},
        "border": {"none": True},
    }


def _set_title_and_axes(drawn: Any, chart: Chart, sheet: Sheet) -> None:
    title_font = {**FONT, "size": 12, "bold": True}
    drawn.set_title({"name": chart_title(chart.title), "name_font": title_font})

    style = chart.value_style
    if style is None:
        style = sheet.columns[chart.series[-1].column].style
    categories = _axis(chart.category_title, chart.category_range)
    values = _axis(chart.value_title, chart.value_range)
    values["num_format"] = number_format(style)
    values["major_gridlines"] = {"visible": True, "line": {"color": "#D9D9D9"}}
    if chart.kind == "scatter" and sheet.columns[chart.category_column].style == 0:
        categories["num_format"] = number_format(0)
    if chart.kind == "bar":  # the first row is on top, and the scale stays underneath
        categories["reverse"] = True
        categories["interval_unit"] = 1
        values["label_position"] = "high"
        drawn.set_x_axis(values)
        drawn.set_y_axis(categories)
    else:
        drawn.set_x_axis(categories)
        drawn.set_y_axis(values)


def _axis(title: str, limits: tuple[float | None, float | None]) -> dict[str, Any]:
    lowest, highest = limits
    return {
        "name": chart_title(title),
        "name_font": {**FONT, "bold": False},
        "num_font": FONT,
        "label_position": "low",
        "min": lowest,
        "max": highest,
    }
