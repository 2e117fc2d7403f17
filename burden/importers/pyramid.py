"""populationpyramid.net: one country in one year, neither of which the file names."""

from burden.importers.collector import Collector, age_in
from burden.importers.download_sheet import AS_DOWNLOADED, DownloadSheet
from burden.importers.profiles import ProfileKey
from burden.problems import Findings, refuse


def is_pyramid(sheet: DownloadSheet) -> bool:
    return all(map(sheet.has, ("age", "m", "f"))) and not sheet.has("year", "country", "place")


def describe(sheet: DownloadSheet) -> tuple[str, str]:
    return "population", "a population from populationpyramid.net"


def read(sheet: DownloadSheet, collector: Collector) -> None:
    findings = Findings()
    with findings.collecting():
        place = collector.request.only_place(sheet.label)
    with findings.collecting():
        year = collector.request.only_year(sheet.label)
    findings.raise_errors()
    collector.summary.source = "populationpyramid.net"
    collector.summary.taken["Figures"] = "people"
    collector.locations.place(place)
    collector.years.add(year)
    age = sheet.require("age")
    columns = {"female": sheet.require("f"), "male": sheet.require("m")}
    for row in sheet:
        has_figures = any(row[column] for column in columns.values())
        if row[age].casefold() == "total" or not has_figures:
            continue
        for sex, column in columns.items():
            people = sheet.number(column) or 0
            if people % 1:
                message = f"expected whole people, found '{row[column]}'. {AS_DOWNLOADED}"
                raise refuse(sheet.where(column), message)
            collector.add(sheet, ProfileKey(place, year, sex), age_in(sheet, age), column)
