"""Series by country and year, from the World Bank and the IMF's World Economic Outlook."""

import re
from typing import NamedTuple

from burden.importers.collector import Collector
from burden.importers.download_sheet import DownloadSheet
from burden.importers.request import year_span
from burden.importers.series import (
    IMF,
    INDICATORS,
    MARKET_GDP,
    WORLD_BANK,
    IndicatorSeries,
    SeriesFigures,
    form_of,
    kinds_of,
    supplied_kinds,
)
from burden.problems import refuse, some_of

COUNTRY = ("country_name", "country")
COUNTRY_CODE = ("country_code", "iso", "country_id")
SERIES = ("indicator_name", "series_name", "subject_descriptor", "indicator")
SERIES_CODE = ("indicator_code", "weo_subject_code", "series_code")
TIME = ("time", "year")
ANNUAL_KINDS = (*INDICATORS, "price-indices")
BRACKETED = re.compile(r"(.*?)\s*\[([^\[\]]+)\]", re.DOTALL)


class Heading(NamedTuple):
    """What a column's heading says. DataBank can lay years, series or countries across columns."""

    year: int | None = None
    series: tuple[str, str] | None = None
    country: tuple[str, str] | None = None


def is_series(sheet: DownloadSheet) -> bool:
    """A table with these headings from anyone else is read as any tidy table is."""
    if not _publisher(sheet):
        return False
    has_country = sheet.has(*COUNTRY, *COUNTRY_CODE)
    has_series = sheet.has(*SERIES, *SERIES_CODE)
    if not sheet.has(*TIME):
        return has_country and has_series and bool(_headings(sheet))
    is_databank = sheet.has("time_code", "country_name", "series_name")
    return is_databank and (has_country or has_series) and bool(_headings(sheet))


def describe(sheet: DownloadSheet) -> tuple[str, str]:
    found = _sampled_series(sheet)
    listed = some_of((f"'{series}'" for series in found if str(series)), 2)
    served = [kind for series in found for kind in kinds_of(series)]
    what = f"the {_publisher(sheet)}'s"
    return next((kind for kind in served if kind in ANNUAL_KINDS), ""), f"{what} {listed}"


def kinds(sheet: DownloadSheet) -> set[str]:
    return supplied_kinds(_sampled_series(sheet)).intersection([*ANNUAL_KINDS, MARKET_GDP])


def _sampled_series(sheet: DownloadSheet) -> list[IndicatorSeries]:
    across = [heading.series for heading in _headings(sheet).values() if heading.series]
    found = [IndicatorSeries(_publisher(sheet), *series) for series in across]
    if not found:
        columns = _SeriesColumns(sheet)
        found = [columns.series(row) for row in sheet.sample]
    return list(dict.fromkeys(found))


def read(sheet: DownloadSheet, collector: Collector) -> None:
    headings = _headings(sheet)
    columns = _SeriesColumns(sheet)
    publisher = _publisher(sheet)
    name = sheet.find(*COUNTRY)
    code = sheet.find(*COUNTRY_CODE)
    time = sheet.find(*TIME)
    estimates = sheet.find("estimates_start_after", "latest_actual_annual_data")
    has_series_across = any(heading.series for heading in headings.values())
    for row in sheet:
        if sum(bool(cell) for cell in row[:8]) < 2:
            continue  # a footer
        row_series = columns.series(row)
        if not has_series_across and not _is_usable(row_series, collector):
            continue
        row_country = (_cell(row, name), _cell(row, code) or columns.country(row))
        for column, heading in headings.items():
            series = IndicatorSeries(publisher, *heading.series) if heading.series else row_series
            if not _is_usable(series, collector):
                continue
            country = heading.country or row_country
            place = collector.locations.place(*country)
            if not place:
                continue
            year = heading.year or _year(sheet, _cell(row, time))
            _keep(sheet, collector, series, (place, year), column)
            if last_actual := year_span(_cell(row, estimates)):
                collector.estimates_after[series, place] = last_actual[0]


def _is_usable(series: IndicatorSeries, collector: Collector) -> bool:
    if series not in collector.series and str(series) not in collector.seen.get("other series", ()):
        kind = collector.request.kind
        if form := form_of(series, kind):
            unit = INDICATORS[kind].unit if kind in INDICATORS else None
            collector.series[series] = SeriesFigures(form, unit)
        else:
            collector.see("other series", str(series))
    return series in collector.series


def _keep(
    sheet: DownloadSheet,
    collector: Collector,
    series: IndicatorSeries,
    key: tuple[str, int],
    column: int,
) -> None:
    figures = collector.series[series]
    value = collector.figure(sheet, column, figures.unit)
    if value is not None and figures.values.setdefault(key, value) != value:
        place, year = key
        message = f"this is a second, different figure for {place} in {year}."
        raise refuse(sheet.where(column), f"{message} Import one release at a time.")


def _year(sheet: DownloadSheet, text: str) -> int:
    span = year_span(text)
    if len(span) != 1:
        raise refuse(sheet.where(), f"expected a year, found '{text}'. Download yearly figures.")
    return span[0]


def _publisher(sheet: DownloadSheet) -> str:
    is_imf = sheet.has("subject_descriptor", "weo_subject_code", "obs_measure")
    if is_imf:
        return IMF
    is_world_bank = sheet.has("country_name", "series_name", "indicator_code", "series_code")
    return WORLD_BANK if is_world_bank else ""


def _headings(sheet: DownloadSheet) -> dict[int, Heading]:
    """The heading of each column of figures."""
    pairs = [_name_and_code(text) for text in sheet.header]
    if not sheet.has(*TIME):
        years = [year_span(name) for name, _ in pairs]
        return {column: Heading(span[0]) for column, span in enumerate(years) if len(span) == 1}
    keys = {*COUNTRY, *COUNTRY_CODE, *SERIES, *SERIES_CODE, *TIME, "time_code", ""}
    others = {
        column: pair for column, pair in enumerate(pairs) if sheet.column_names[column] not in keys
    }
    if not sheet.has(*SERIES, *SERIES_CODE):
        return {column: Heading(series=pair) for column, pair in others.items()}
    if not sheet.has(*COUNTRY, *COUNTRY_CODE):
        return {column: Heading(country=pair) for column, pair in others.items()}
    return {sheet.require("value"): Heading()} if sheet.has("value") else {}


def _name_and_code(heading: str) -> tuple[str, str]:
    """DataBank writes `Kenya [KEN]`."""
    if match := BRACKETED.fullmatch(heading):
        return match[1], match[2]
    return heading, ""


class _SeriesColumns:
    """The columns that name a row's series.

    The IMF's data portal puts the country in the code: `KEN.PPPPC.A`.
    """

    def __init__(self, sheet: DownloadSheet) -> None:
        self.publisher = _publisher(sheet)
        self.is_portal = sheet.has("obs_measure")
        self.name = sheet.find(*SERIES)
        self.unit = sheet.find("units", "unit")
        self.code = sheet.find(*SERIES_CODE)

    def series(self, row: list[str]) -> IndicatorSeries:
        name = _cell(row, self.name)
        if unit := _cell(row, self.unit):
            name = f"{name} ({unit})"
        code = _cell(row, self.code)
        if self.is_portal:
            after_country = code.partition(".")[2]
            code = after_country.partition(".")[0]
        return IndicatorSeries(self.publisher, name, code)

    def country(self, row: list[str]) -> str:
        return _cell(row, self.code).partition(".")[0] if self.is_portal else ""


def _cell(row: list[str], column: int | None) -> str:
    return "" if column is None else row[column]
