"""Life tables from the WHO's Global Health Observatory, with years and sexes across the columns."""

import re

from burden.importers.collector import Collector, age_in, sex_in
from burden.importers.download_sheet import DownloadSheet
from burden.importers.labels import sex_from
from burden.importers.profiles import ProfileKey
from burden.importers.request import year_span
from burden.problems import InputError, refuse, some_of
from burden.tables.countries import country_code
from burden.tables.text import quoted

INDICATOR = ("indicator", "gho_display", "gho")
AGE = ("age_group", "agegroup_display", "agegroup")
VALUE = ("factvaluenumeric", "numeric", "value", "obs_value")
COUNTRY = ("location", "country_display", "country")
CODE = ("spatialdimvaluecode", "country_code")
YEAR = ("period", "year_display", "year")
OTHER_FUNCTIONS = "Other life table functions"


def is_cross_table(sheet: DownloadSheet) -> bool:
    return sheet.has(*INDICATOR) and sheet.has(*AGE) and not sheet.has(*VALUE)


def describe(sheet: DownloadSheet) -> tuple[str, str]:
    indicators = dict.fromkeys(row[sheet.require(*INDICATOR)] for row in sheet.sample)
    is_life_table = any(re.match(r"n?[mqldte]x\b", name, re.IGNORECASE) for name in indicators)
    if is_life_table:
        return "mortality", "a WHO life table"
    return "", f"the WHO's '{some_of(indicators, 2)}'"


def read(sheet: DownloadSheet, collector: Collector) -> None:
    collector.summary.source = "WHO Global Health Observatory, life tables"
    collector.summary.taken["Figures"] = (
        "the age-specific death rate nMx, in deaths a person a year"
    )
    indicator = sheet.require(*INDICATOR)
    age = sheet.require(*AGE)
    name = sheet.find(*COUNTRY)
    code = sheet.find(*CODE)
    time = sheet.find(*YEAR)
    sex_column = sheet.find("sex")
    columns = _cross_table(sheet)

    has_rates = False
    for row in sheet:
        if not row[age]:
            continue
        if not row[indicator].casefold().startswith("nmx"):
            function = row[indicator].partition(" - ")[0]
            collector.summary.leave_out(OTHER_FUNCTIONS, [function])
            continue
        has_rates = True
        for column, heading in columns.items():
            country = heading.get("place", "") if name is None else row[name]
            if name is None and code is None and not country:
                country = collector.request.only_place(sheet.label)
            place = collector.locations.place(country, "" if code is None else row[code])
            if not place:
                continue
            period = heading.get("year") if time is None else row[time]
            if not period:
                period = str(collector.request.only_year(sheet.label))
            for year in collector.wanted_years(sheet, period):
                sex = heading.get("sex", "all") if sex_column is None else sex_in(sheet, sex_column)
                collector.add(sheet, ProfileKey(place, year, sex), age_in(sheet, age), column)
    if not has_rates:
        found = some_of(collector.summary.left_out.get(OTHER_FUNCTIONS, ["no rows"]))
        message = f"this life table has {found}, but no death rates. Download it again with nMx."
        raise refuse(sheet.label, message)


def _cross_table(sheet: DownloadSheet) -> dict[int, dict[str, str]]:
    """Each column of figures, with the sex, year and country that are stacked above it."""
    label_columns = [sheet.find(name) for name in (*INDICATOR, *AGE, *COUNTRY, *YEAR, "sex")]
    first = 1 + max(column for column in label_columns if column is not None)
    columns: dict[int, dict[str, str]] = {}
    for row in (*sheet.above, sheet.header):
        label = ""
        for column in range(first, len(sheet.header)):
            # A merged cell is filled only once, so an empty cell keeps the label on its left.
            if column < len(row) and row[column]:
                label = row[column]
            if not label or not sheet.header[column]:
                continue
            found = columns.setdefault(column, {})
            if sex := sex_from(label):
                found["sex"] = sex
            elif year_span(label):
                found["year"] = label
            elif row is not sheet.header or country_code(label):
                found["place"] = label
            else:
                raise _unknown_sex(sheet, column)
    without_sex = [column for column, found in columns.items() if "sex" not in found]
    if 0 < len(without_sex) < len(columns):
        raise _unknown_sex(sheet, without_sex[0])
    return columns


def _unknown_sex(sheet: DownloadSheet, column: int) -> InputError:
    problem = f"expected a sex, a year or a country, found {quoted(sheet.header[column])}."
    remedy = "Head the columns Female, Male or Both sexes, or download it in English."
    return refuse(sheet.label, f"{problem} {remedy}")
