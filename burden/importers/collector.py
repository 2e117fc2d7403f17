"""The figures and labels that an import collects from its sheets, before it makes its table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from burden.dimensions import SEXES, AgeBand
from burden.importers.batches import Batch
from burden.importers.download_sheet import ANY_FIGURE, DownloadSheet
from burden.importers.labels import band_of, sex_of
from burden.importers.locations import Locations
from burden.importers.profiles import BOUNDS, ProfileKey, Profiles
from burden.importers.request import ImportRequest, option, year_span
from burden.importers.series import (
    COUNTS,
    INDICATORS,
    OF_A_CONDITION,
    IndicatorSeries,
    SeriesFigures,
)
from burden.importers.summary import ImportSummary
from burden.problems import InputError, refuse, some_of
from burden.tables.age_dates import possible_bands
from burden.tables.layout import Field
from burden.tables.table import Coded, Mask
from burden.tables.text import quoted
from burden.tables.units import StatedUnit

# The highest figure that a study accepts, for each kind that is read by age.
LIMITS = {"population": 1e12, "mortality": 5, "prevalence": 1, **dict.fromkeys(COUNTS, 1e6)}
# What is known of each kind's figures, for a file that does not show its decimal mark.
FIELDS = {
    **{kind: Field(kind, maximum=limit) for kind, limit in LIMITS.items()},
    **{
        kind: Field(kind, maximum=one.maximum * 10.0**one.power) for kind, one in INDICATORS.items()
    },
    "population": Field("population", unit="people"),
    "gdp": Field("gdp", unit="money"),
}
BOTH_SEXES = (
    "the figures are for both sexes together, so the table has sex 'all', "
    "and results will be less exact."
)


@dataclass
class Collector:
    request: ImportRequest
    summary: ImportSummary
    locations: Locations
    profiles: Profiles = field(default_factory=Profiles)
    cases: Profiles = field(default_factory=Profiles)  # GBD's counts, beside its rates
    rates: Profiles = field(default_factory=Profiles)  # GBD's rates, once its counts are chosen
    tidy_profiles: Profiles = field(default_factory=Profiles)  # whose ages may overlap
    age_labels: dict[AgeBand, str] = field(default_factory=dict)  # as tidy tables write them
    series: dict[IndicatorSeries, SeriesFigures] = field(default_factory=dict)
    estimates_after: dict[tuple[IndicatorSeries, str], int] = field(default_factory=dict)
    years: set[int] = field(default_factory=set)  # in the file, wanted or not
    seen: dict[str, dict[str, None]] = field(default_factory=dict)  # the labels in each dimension
    has_counts: bool = False  # `profiles` holds numbers, where it might hold rates
    missing_parts: list[str] = field(default_factory=list)  # of GBD's numbered files
    _periods: dict[str, list[int]] = field(default_factory=dict)

    @property
    def figures_are(self) -> str:
        """The KIND, or `population` for any count of people."""
        return "population" if self.has_counts else self.request.kind

    def figure(
        self, sheet: DownloadSheet, column: int, unit: StatedUnit | None, text: str = ""
    ) -> float | None:
        """`sheet.number`, for a figure of the KIND that the file gives in this unit."""
        field = FIELDS.get(self.figures_are, ANY_FIGURE)
        if self.has_counts and self.request.kind in COUNTS:
            field = FIELDS["gdp"]  # like money and unlike people, an estimate may have decimals
        return sheet.number(column, field, power_of(unit), text)

    @cached_property
    def aside(self) -> "Collector":
        """For figures whose use depends on rows that are yet to be read."""
        return replace(
            self, profiles=Profiles(), cases=Profiles(), rates=Profiles(), years=set(), _periods={}
        )

    def take_back(self, keys: Iterable[ProfileKey]) -> None:
        """Use these of the figures that were set aside."""
        for key in keys:
            self.profiles.copy_from(self.aside.profiles, key)
            self.cases.copy_from(self.aside.cases, key)
            self.rates.copy_from(self.aside.rates, key)

    def see(self, dimension: str, label: str) -> None:
        self.seen.setdefault(dimension, {})[label] = None

    def wanted_years(self, sheet: DownloadSheet, text: str) -> list[int]:
        if text not in self._periods:
            years = self.years_of(sheet, text)
            self.years.update(years)
            self._periods[text] = [year for year in years if self.request.wants(year)]
        return self._periods[text]

    def years_of(self, sheet: DownloadSheet, text: str) -> Sequence[int]:
        """A period such as 2005-2010 stands for its middle year, or for those asked for in it."""
        span = year_span(text)
        if not span:
            if text not in sheet.row:
                raise refuse(sheet.label, f"expected a year, found {quoted(text)}. Correct it.")
            raise unknown_label(sheet, sheet.row.index(text), "a year", "2020")
        if len(span) == 1:
            return span
        years: Sequence[int]
        if self.request.years:
            years = span[:-1]
            which = "the years asked for"
        else:
            years = [span[len(span) // 2]]
            which = "the middle year (2008 for 2005-2010)"
        self.summary.taken["Periods"] = f"each period's figures stand for {which}"
        return years

    def add(
        self, sheet: DownloadSheet, key: ProfileKey, band: AgeBand, column: int, scale: float = 1
    ) -> None:
        """Keep the figure in a column of the sheet's current row."""
        value = sheet.number(column)
        if value is None:
            return
        if not 0 <= value * scale <= LIMITS[self.request.kind]:
            limit = LIMITS[self.request.kind] / scale
            message = f"expected 0 to {limit:,.0f}, found {value:g}. Download the file again."
            raise refuse(sheet.where(column), message)
        if not self.profiles.add(key, band, value * scale):
            remedy = "Import one release at a time, and one location of each name."
            message = f"this is a second, different figure for {key}, {band.label}. {remedy}"
            raise refuse(sheet.where(column), message)

    def add_all(
        self,
        batch: Batch,
        keys: Coded[ProfileKey],
        bands: Coded[AgeBand],
        column: int,
        scale: float = 1,
    ) -> None:
        """`add` for every row of a batch."""
        values = batch.figures(column) * scale
        agrees = self.profiles.add_all(keys, bands, values)
        for position in np.flatnonzero(~agrees | self.exceeds_limits(values)):
            batch.visit(position)
            self.add(
                batch.sheet, keys.at(position), bands.at(position), column, scale
            )  # refuses it

    def exceeds_limits(self, values: NDArray[np.float64]) -> Mask:
        return (values < 0) | (values > LIMITS[self.request.kind])

    def sexes(self) -> tuple[str, ...]:
        """Female and male, or else both together. A tidy table may be of one sex."""
        found = self.profiles.labels("sex")
        if "female" in found and "male" in found:
            self.summary.taken["Sexes"] = "female and male"
            return SEXES
        if "all" not in found and "tidy tables" in self.seen:
            self.summary.taken["Sexes"] = f"{found[0]} only"
            remedy = "For everyone, give the other sex's figures too, as in a second FILE."
            if not (self.request.for_new_study and self.request.kind in OF_A_CONDITION):
                self.summary.warn(f"it holds only the {found[0]} figures. {remedy}")
            return (found[0],)
        if "all" not in found:
            remedy = "Give the other sex's file as a second FILE, or download both sexes."
            message = f"it holds only the {some_of(found)} figures. {remedy}"
            raise refuse(self.request.label, message)
        self.summary.taken["Sexes"] = "both together"
        self.summary.warn(BOTH_SEXES)
        return ("all",)


def bound_columns(sheet: DownloadSheet, collector: Collector) -> dict[str, int]:
    """The column of each end of the interval, if that is wanted and the sheet has both."""
    if not collector.request.intervals:
        return {}
    columns = {}
    for bound, headings in BOUNDS.items():
        column = sheet.find(*headings, *(f"{heading}_bound" for heading in headings))
        if column is None:
            return {}
        columns[bound] = column
    return columns


def age_in(sheet: DownloadSheet, column: int) -> AgeBand:
    if band := band_of(sheet.row[column]):
        return band
    raise unknown_label(sheet, column, "ages such as 5-9", "5-9")


def sex_in(sheet: DownloadSheet, column: int) -> str:
    if sex := sex_of(sheet.row[column]):
        return sex
    raise unknown_label(sheet, column, "Female, Male or Both", "female")


def unknown_label(sheet: DownloadSheet, column: int, expected: str, example: str) -> InputError:
    cell = sheet.row[column]
    message = f"expected {expected}, found {quoted(cell)}."
    if possible_bands(cell) and band_of(example):
        message += " A spreadsheet can turn ages into dates: import the file as it was downloaded."
    code = option("--code", f"{sheet.heading_to_type(column)}:{cell}={example}")
    remedy = f"Take other rows with --where, or say what it means, as in {code}"
    return refuse(sheet.where(column), f"{message} {remedy}")


def power_of(unit: StatedUnit | None) -> int:
    return unit.power if unit else 0
