"""The place, year, sex, age and number of each figure in a tidy table."""

from functools import cached_property

from burden.dimensions import ALL_AGES, AgeBand
from burden.importers.collector import Collector, power_of, unknown_label
from burden.importers.download_sheet import DownloadSheet
from burden.importers.labels import NUMBERED_SEXES, band_from_code, readings_of, sex_from
from burden.importers.request import option
from burden.importers.series import (
    PER_CENT,
)
from burden.importers.tidy.description import HMD, OWID, Description, ValueColumn
from burden.problems import refuse, some_of
from burden.tables.age_dates import recovered
from burden.tables.text import quoted
from burden.tables.units import StatedUnit


class Cells:
    """Reads the sheet's current row."""

    def __init__(
        self, sheet: DownloadSheet, description: Description, collector: Collector
    ) -> None:
        self.sheet = sheet
        self.description = description
        self.collector = collector
        self.request = collector.request

    def label(self, role: str, value: ValueColumn) -> str:
        return value.labels.get(role) or self.description.cell(self.sheet.row, role)

    def has(self, role: str, value: ValueColumn) -> bool:
        description = self.description
        return role in description.columns or role in description.constants or role in value.labels

    def place(self, value: ValueColumn) -> str | None:
        locations = self.collector.locations
        if not self.has("place", value) and not self.has("place_code", value):
            return locations.place(self.request.only_place(self.sheet.label))
        name = self.label("place", value)
        code = self.label("place_code", value)
        meanings = self.sheet.meanings.get(self.description.columns.get("place", -1), {})
        is_owids_own = self.description.layout is OWID and code.startswith("OWID_")
        if is_owids_own or name in meanings.values():
            code = ""
        if ":" in code:
            code, name = readings_of(code)[1], readings_of(code)[-1]
        if not name and not code:
            self.collector.summary.leave_out("Rows with no place", [str(self.sheet.row_number)])
        return locations.place(name, code)

    def years(self, value: ValueColumn) -> list[int]:
        if not self.has("year", value):
            return self.collector.wanted_years(
                self.sheet, str(self.request.only_year(self.sheet.label))
            )
        text = self.label("year", value)
        if self.description.layout is HMD:
            # Where borders moved, `1959-` is the population before and `1959+` the one after.
            if text.endswith("-"):
                return []
            text = text.removesuffix("+")
        return self.collector.wanted_years(self.sheet, text)

    def sex(self, value: ValueColumn) -> str:
        if not self.has("sex", value):
            return "all"
        text = self.label("sex", value)
        if sex := sex_from(text):
            return sex
        column = self.description.columns.get("sex")
        if column is None:
            heading = self.sheet.heading_to_type(value.column)
            remedy = f"Say which it is, as in {option('--column', f'female={heading}')}"
            raise refuse(self.sheet.label, f"expected a sex, found {quoted(text)}. {remedy}")
        example = NUMBERED_SEXES.get(text, "female")
        raise unknown_label(self.sheet, column, "Female, Male or Both", example)

    @cached_property
    def ages_as_dates(self) -> dict[str, AgeBand]:
        """The bands that a spreadsheet took for dates, where their neighbours settle them."""
        labels = {self.description.cell(row, "age") for row in self.sheet.reread()}
        known = set(filter(None, map(band_from_code, labels))) - {ALL_AGES}
        bands = recovered([label for label in labels if label and not band_from_code(label)], known)
        if bands:
            read_as = some_of(f"{quoted(text)} as {band.label}" for text, band in bands.items())
            self.collector.summary.warn(f"a spreadsheet turned ages into dates. Read {read_as}.")
        return bands

    def band(self, value: ValueColumn) -> AgeBand:
        if self.collector.has_counts and not self.has("age", value):
            return ALL_AGES
        text = self.label("age", value)
        if band := band_from_code(text) or self.ages_as_dates.get(text):
            self.collector.age_labels[band] = text
            return band
        column = self.description.columns.get("age")
        if column is None:
            message = "burden cannot tell this column's ages. Put them in its heading, as in 5-9."
            raise refuse(self.sheet.where(value.column), message)
        example = "total" if text.isdecimal() else "5-9"  # such as 999
        raise unknown_label(self.sheet, column, "ages such as 5-9, total or unknown", example)

    def figure(
        self, value: ValueColumn, unit: StatedUnit | None
    ) -> tuple[float, StatedUnit | None]:
        """The cell's number and its unit."""
        text = self.sheet.row[value.column]
        if text.endswith("%") and self.collector.figures_are not in ("population", "gdp"):
            text = text.removesuffix("%").strip()
            unit = PER_CENT
        figure = self.collector.figure(self.sheet, value.column, unit, text) or 0.0
        multiplier = self.label("multiplier", value).partition(":")[0]
        if multiplier.isdecimal() and power_of(unit) <= 0:
            figure *= 10 ** int(multiplier)
        return figure, unit
