"""Which of a tidy table's series a KIND takes, and in what unit."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from burden.importers.collector import Collector
from burden.importers.download_sheet import DownloadSheet
from burden.importers.request import option
from burden.importers.series import (
    INDICATORS,
    SUBJECTS,
    IndicatorSeries,
    SeriesForm,
    form_of,
    kinds_of,
    stated_form,
)
from burden.importers.tidy.description import ANY_TABLE, Description, ValueColumn
from burden.problems import InputError, refuse, some_of
from burden.tables.units import StatedUnit, stated_units

COUNTS = ("population", "gdp")
SDMX_UNITS = {"THS": "thousands", "THS_PER": "thousands", "MIO": "millions", "PC": "%", "PT": "%"}
SeriesKey = tuple[tuple[str, str, str], int]  # the cells that name a row's series, and a column


class Selected(NamedTuple):
    series: IndicatorSeries
    form: SeriesForm
    unit: StatedUnit | None


def series_in(
    description: Description, rows: Iterable[list[str]]
) -> dict[SeriesKey, IndicatorSeries]:
    filled = (row for row in rows if any(row[value.column] for value in description.values))
    found = {}
    for cells in dict.fromkeys(map(description.series_cells, filled)):
        for value in description.values:
            found[cells, value.column] = description.series(cells, value)
    return found


def select(
    sheet: DownloadSheet, description: Description, collector: Collector
) -> dict[SeriesKey, Selected]:
    """The series that burden knows for this KIND, or else the one that the user points to."""
    request = collector.request
    found = series_in(description, sheet.reread())
    if not found:
        sheet.check_filters()
        raise refuse(sheet.label, "it has headings but no figures. Download it again.")
    if collector.has_counts and not _is_one_series(found):
        raise _several_series(sheet, description, found)
    values = {value.column: value for value in description.values}
    forms = {}
    for key, series in found.items():
        name = values[key[1]].name
        is_named_index = request.kind == "price-indices" and name not in ("", "value")
        if is_named_index or collector.has_counts:
            forms[key] = stated_form(request.kind, name)
        elif form := form_of(series, request.kind):
            forms[key] = form
    if not forms or (all(value.name for value in description.values) and _is_one_series(found)):
        forms = _on_trust(sheet, description, collector, found, forms)

    others = [str(series) for key, series in found.items() if key not in forms]
    collector.summary.leave_out("Other series", filter(None, others))
    selected = {}
    for key, form in forms.items():
        unit = _unit(sheet, collector, found[key], key[0][2], values[key[1]])
        selected[key] = Selected(found[key], form, unit)
    return selected


def _is_one_series(found: dict[SeriesKey, IndicatorSeries]) -> bool:
    """Whether every row is of the same series and unit."""
    return len({cells for cells, _ in found}) == 1


def _on_trust(
    sheet: DownloadSheet,
    description: Description,
    collector: Collector,
    found: dict[SeriesKey, IndicatorSeries],
    known: dict[SeriesKey, SeriesForm],
) -> dict[SeriesKey, SeriesForm]:
    """Take figures that burden cannot identify, if the user names them or the file is silent."""
    request = collector.request
    unknown = {key: series for key, series in found.items() if key not in known}
    names = list(dict.fromkeys(filter(None, map(str, unknown.values()))))
    if not unknown:
        return known
    if request.kind == "price-indices" or (names and not request.columns):
        raise _other_figures(sheet, description, request.kind, found)
    if not _is_one_series(found):
        raise _several_series(sheet, description, found)
    subject = SUBJECTS[request.kind].what
    held = some_of((f"'{name}'" for name in names), 3) if names else "this"
    collector.summary.warn(f"burden cannot tell whether {held} is {subject}. Check that it is.")
    forms = dict(known)
    for key, series in unknown.items():
        forms[key] = stated_form(request.kind, series.name, request.market_rates)
    return forms


def _other_figures(
    sheet: DownloadSheet,
    description: Description,
    kind: str,
    found: dict[SeriesKey, IndicatorSeries],
) -> InputError:
    subject = SUBJECTS[kind]
    names = dict.fromkeys(f"'{series}'" for series in found.values() if str(series))
    held = some_of(names, 3) or "a series with no name"
    message = f"it holds {held}, which burden does not know as {subject.what}."
    for series in found.values():
        if kinds := kinds_of(series):
            return refuse(sheet.label, f"{message} For this file, try 'burden import {kinds[0]}'.")
    headings = [sheet.heading_to_type(value.column) for value in description.values]
    options = [option("--column", f"{subject.columns[0]}={heading}") for heading in headings]
    if description.layout is ANY_TABLE or kind == "price-indices":
        return refuse(sheet.label, f"{message} Name the column of figures, as in {options[0]}")
    return refuse(sheet.label, f"{message} Download that. If this is it, add {' '.join(options)}")


def _several_series(
    sheet: DownloadSheet, description: Description, found: dict[SeriesKey, IndicatorSeries]
) -> InputError:
    labels = {}
    for position, role in enumerate(("series", "series_code", "unit")):
        labels[role] = list(dict.fromkeys(cells[position] for cells, _ in found))
    role = next(role for role in labels if len(labels[role]) > 1)
    heading = sheet.heading_to_type(description.columns[role])
    held = some_of(f"'{label}'" for label in labels[role])
    remedy = option("--where", f"{heading}={labels[role][0]}")
    return refuse(sheet.label, f"it holds several series: {held}. Choose one, as in {remedy}")


def _unit(
    sheet: DownloadSheet,
    collector: Collector,
    series: IndicatorSeries,
    cell: str,
    value: ValueColumn,
) -> StatedUnit | None:
    """The unit that --unit gives, or else the row, the heading, the series or the title."""
    request = collector.request
    if request.unit:
        collector.see("options", "--unit")
        if request.unit.power and (request.unit.power > 0) != (collector.figures_are in COUNTS):
            problem = f"'{request.unit.words}' is no unit of {SUBJECTS[request.kind].what}."
            raise refuse("--unit", f"{problem} Give another, or leave it out.")
        return request.unit
    if request.kind == "price-indices":
        return None
    units = stated_units(SDMX_UNITS.get(cell.partition(":")[0], cell))
    units += stated_units(sheet.header[value.column])
    units += stated_units(series.name, in_sentence=True)
    for title in sheet.cells_above:
        units += stated_units(title, in_sentence=True)
    is_count = collector.figures_are in COUNTS
    fitting = [unit for unit in units if (unit.power > 0) == is_count]
    if units and not fitting:
        message = (
            f"its figures seem to be in '{units[0].words}', which is no unit of "
            f"{SUBJECTS[request.kind].what}. If they are not, give their unit with --unit."
        )
        raise refuse(sheet.label, message)
    if fitting:
        return fitting[0]
    is_known_code = series.code or re.fullmatch(r"[\w.]+\.\w+|che_gdp|gghed_che", series.name)
    if is_known_code and form_of(series, request.kind) and request.kind in INDICATORS:
        return INDICATORS[request.kind].unit
    return None
