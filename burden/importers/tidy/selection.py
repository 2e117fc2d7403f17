"""Which of a tidy table's series a KIND takes, and in what unit."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from burden.importers.collector import Collector
from burden.importers.download_sheet import DownloadSheet
from burden.importers.request import option
from burden.importers.series import (
    COUNTS,
    INDICATORS,
    PER_CENT,
    SUBJECTS,
    IndicatorSeries,
    SeriesForm,
    form_of,
    import_command,
    kinds_of,
    stated_form,
)
from burden.importers.tidy.description import ANY_TABLE, RATE, Description, ValueColumn
from burden.problems import InputError, refuse, some_of
from burden.tables.units import StatedUnit, stated_units, states_base_unit

AMOUNTS = ("population", "gdp")
SDMX_UNITS = {"THS": "thousands", "THS_PER": "thousands", "MIO": "millions", "PC": "%", "PT": "%"}
SeriesKey = tuple[tuple[str, str, str], int]  # the cells that name a row's series, and a column


class Selected(NamedTuple):
    series: IndicatorSeries
    form: SeriesForm
    unit: StatedUnit | None
    is_rate: bool  # of a count, which may be a number or a rate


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
    are_people = collector.has_counts and request.kind == "prevalence"
    if are_people and not _is_one_series(found):
        raise _several_series(sheet, description, found)
    values = {value.column: value for value in description.values}
    forms = {}
    for key, series in found.items():
        name = values[key[1]].name
        is_named_index = request.kind == "price-indices" and name not in ("", "value")
        if is_named_index or are_people:
            forms[key] = stated_form(request.kind, name)
        elif form := form_of(series, request.kind):
            forms[key] = form
    if not forms or (all(value.name for value in description.values) and _is_one_series(found)):
        forms = _on_trust(sheet, description, collector, found, forms)

    others = [str(series) for key, series in found.items() if key not in forms]
    collector.summary.leave_out("Other series", filter(None, others))
    selected = {}
    for key, form in forms.items():
        value = values[key[1]]
        unit = _unit(sheet, collector, found[key], key[0][2], value)
        selected[key] = Selected(found[key], form, unit, _is_rate(found[key], value, unit))
    return selected


def _is_rate(series: IndicatorSeries, value: ValueColumn, unit: StatedUnit | None) -> bool:
    if value.name in ("number", "rate"):
        return value.name == "rate"
    if unit:
        return unit.power < 0 or unit.words.startswith(("fraction", "proportion"))
    return bool(RATE.search(series.name))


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
            remedy = f"For this file, try '{import_command(kinds[0])}'."
            return refuse(sheet.label, f"{message} {remedy}")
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
    held = some_of(f"'{label}'" for label in labels[role])
    remedy = sheet.where_option(description.columns[role], labels[role][0])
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
        if request.unit.power and not _fits(request.unit, value, collector):
            problem = f"'{request.unit.words}' is no unit of {SUBJECTS[request.kind].what}."
            raise refuse("--unit", f"{problem} Give another, or leave it out.")
        return request.unit
    if request.kind == "price-indices":
        return None
    units = stated_units(SDMX_UNITS.get(cell.partition(":")[0], cell))
    units += stated_units(sheet.header[value.column])
    units += stated_units(series.name, in_sentence=True)
    says_number = request.kind in COUNTS and states_base_unit(f"{cell} {series.name}")
    for title in sheet.cells_above:
        in_title = stated_units(title, in_sentence=True)
        units += [unit for unit in in_title if unit.power > 0 or not says_number]
    fitting = [unit for unit in units if _fits(unit, value, collector)]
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


def _fits(unit: StatedUnit, value: ValueColumn, collector: Collector) -> bool:
    """A count may be a number or a rate, but its percentages are usually shares of a total."""
    if collector.request.kind not in COUNTS:
        return (unit.power > 0) == (collector.figures_are in AMOUNTS)
    if value.name in ("number", "rate"):
        return (unit.power > 0) == (value.name == "number")
    return unit.power != PER_CENT.power or unit == collector.request.unit
