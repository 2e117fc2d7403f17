"""The rows of a tidy table, whoever published it, and what the user is told of how it was read."""

import math
import re
from collections.abc import Sequence

from burden.dimensions import ALL_AGES, DIMENSIONS, SEXES, AgeBand
from burden.importers.collector import LIMITS, Collector, bound_columns, power_of
from burden.importers.download_sheet import MISSING, DownloadSheet
from burden.importers.gbd import ATTRIBUTED_TO
from burden.importers.gbd_causes import hierarchy_of
from burden.importers.labels import UNKNOWN_AGE
from burden.importers.profiles import ProfileKey
from burden.importers.request import option
from burden.importers.series import (
    COUNTS,
    INDICATORS,
    MARKET_GDP,
    OF_A_CONDITION,
    UNDATED,
    IndicatorSeries,
    SeriesFigures,
    kinds_of,
    supplied_kinds,
)
from burden.importers.tidy.advice import second_figure, unknown_layout
from burden.importers.tidy.ages import FIRST_SPARSE_AGE
from burden.importers.tidy.cells import Cells
from burden.importers.tidy.description import (
    ANY_TABLE,
    HMD,
    PEOPLE,
    SDMX,
    Description,
    ValueColumn,
    count_columns,
    describe_columns,
)
from burden.importers.tidy.selection import Selected, select, series_in
from burden.importers.wpp import plain_variant
from burden.problems import refuse, some_of
from burden.tables.sheet import count_filled
from burden.tables.text import quoted
from burden.tables.units import StatedUnit

WORKING_AGES = AgeBand(15, math.inf)


def is_tidy(sheet: DownloadSheet) -> bool:
    """A publisher's tidy table, or any other whose headings leave no doubt."""
    description = describe_columns(sheet)
    if description.layout is not ANY_TABLE:
        return bool(description.values)
    if not description.columns.keys() & {"place", "place_code", "age"}:
        return False
    if description.has_counts or _counts_in(sheet):
        return True
    return any(map(kinds_of, series_in(description, sheet.reread()).values()))


def kinds(sheet: DownloadSheet) -> set[str]:
    description = describe_columns(sheet)
    if description.has_counts:
        return {"prevalence"} | _counts_in(sheet)
    found = supplied_kinds(series_in(description, sheet.sample).values())
    if not description.has("age"):
        found -= LIMITS.keys()
    return found | _counts_in(sheet)


def _counts_in(sheet: DownloadSheet) -> set[str]:
    """Deaths in a life table, or beside a population, are of all causes."""
    names = [IndicatorSeries("", heading, "") for heading in sheet.header]
    is_demography = supplied_kinds(names) & {"population", "mortality"}
    if is_demography and not sheet.has("cause"):
        return set()
    return {kind for kind in COUNTS if count_columns(sheet, kind)}


def describe(sheet: DownloadSheet) -> tuple[str, str]:
    found = series_in(describe_columns(sheet), sheet.sample).values()
    names = dict.fromkeys(f"'{series}'" for series in found)
    served = kinds(sheet) - {MARKET_GDP}
    kind = min(served - COUNTS.keys() or served, default="")
    return kind, f"a table of {some_of(names, 2) or sheet.listed_headings}"


def read(sheet: DownloadSheet, collector: Collector) -> None:
    named = (
        collector.request.columns if sheet.has_headings(collector.request.named_headings) else ()
    )
    description = describe_columns(sheet, named)
    if all(name in DIMENSIONS for name, _ in named):
        description.values = count_columns(sheet, collector.request.kind) or description.values
    if collector.request.kind not in OF_A_CONDITION:
        description.columns.pop("cause", None)
        description.columns.pop("severity", None)
    if not description.values:
        raise unknown_layout(sheet, collector.request)
    if collector.request.kind == "prevalence":
        _settle_counts(sheet, {value.name == PEOPLE for value in description.values}, collector)
    selected = select(sheet, description, collector)
    if collector.request.kind in COUNTS:
        _check_not_by_risk(sheet, collector)
        _settle_counts(sheet, {not one.is_rate for one in selected.values()}, collector)
    taken = {index for _, index in selected}
    description.values = [value for value in description.values if value.column in taken]
    _check_dimensions(sheet, description, collector)
    reader = _TidyRowReader(sheet, description, collector)
    for row in sheet:
        if count_filled(row) < 2 or not reader.is_wanted_variant():
            continue
        cells = description.series_cells(row)
        for value in description.values:
            if (cells, value.column) in selected:
                reader.read(value, selected[cells, value.column])
    reader.check()
    account_for_table(sheet, description, list(selected.values()), collector)


def _check_not_by_risk(sheet: DownloadSheet, collector: Collector) -> None:
    column = sheet.find(*ATTRIBUTED_TO)
    risks = [] if column is None else sheet.sampled(column)
    if column is None or all(map(hierarchy_of("severity").knows, risks)):
        return
    problem = "its figures are attributed to risk factors, and none is a disease's whole burden."
    if len(sheet.filters.get(column, ())) == 1:
        collector.summary.warn(f"{problem} The table holds only the part that --where chose.")
        return
    one_risk = sheet.where_option(column, risks[0])
    remedy = f"Download the figures by cause. For a study of one risk alone, add {one_risk}"
    raise refuse(sheet.label, f"{problem} {remedy}")


def _settle_counts(sheet: DownloadSheet, are_counts: set[bool], collector: Collector) -> None:
    """One table cannot have both rates and counts."""
    if collector.tidy_profiles.rows:
        are_counts.add(collector.has_counts)
    if len(are_counts) > 1:
        message = "some figures are counts of people and some are rates. Import one or the other."
        raise refuse(sheet.label, message)
    collector.has_counts = are_counts.pop()


def _check_dimensions(sheet: DownloadSheet, description: Description, collector: Collector) -> None:
    if collector.request.kind not in LIMITS:
        return
    if not description.has("age") and not collector.has_counts:
        remedy = "Name their column with --column age=HEADING, or download figures by age."
        raise refuse(sheet.label, f"burden finds no ages among {sheet.listed_headings}. {remedy}")
    sexes = {value.labels.get("sex", "") for value in description.values}
    lacks_a_sex = len(sexes.intersection(SEXES)) == 1 and "all" in sexes
    if lacks_a_sex or ("" in sexes and sexes.intersection(SEXES)):
        message = (
            f"burden cannot tell the sex of every column among {sheet.listed_headings}. "
            "Name them with --column female=HEADING --column male=HEADING."
        )
        raise refuse(sheet.label, message)


class _TidyRowReader:
    """Keeps the figures of the sheet's current row."""

    def __init__(
        self, sheet: DownloadSheet, description: Description, collector: Collector
    ) -> None:
        self.sheet = sheet
        self.description = description
        self.collector = collector
        self.request = collector.request
        self.cells = Cells(sheet, description, collector)
        self.bounds: dict[str, int] = {}
        if len(description.values) == 1:
            self.bounds = bound_columns(sheet, collector)
        self.parts: dict[str, None] = {}  # the sexes and ages that an indicator passed over
        self.has_whole = False

    def is_wanted_variant(self) -> bool:
        """The UN's Data Portal files its estimates under the median projection."""
        variant = self.description.cell(self.sheet.row, "variant")
        if not variant:
            return True
        method = self.description.cell(self.sheet.row, "method")
        is_median = plain_variant(variant) in ("median", "medium")
        if plain_variant(self.request.variant) in ("", "median", "medium"):
            is_wanted = is_median
        else:
            is_estimate = is_median and method not in ("", "Projection")
            is_wanted = is_estimate or plain_variant(variant) == plain_variant(self.request.variant)
        self.collector.see("variants" if is_wanted else "other variants", variant)
        return is_wanted

    def read(self, value: ValueColumn, selected: Selected) -> None:
        if self.sheet.row[value.column].casefold() in MISSING:
            return
        place = self.cells.place(value)
        if not place:
            return
        if self.request.kind in LIMITS:
            self.read_by_age(place, value, selected.unit)
        elif self.is_everyone(value):
            self.read_indicator(place, value, selected)

    def read_by_age(self, place: str, value: ValueColumn, unit: StatedUnit | None) -> None:
        band = self.cells.band(value)
        if band == ALL_AGES and not self.collector.has_counts:
            self.parts["all ages together"] = None
            return
        self.has_whole = True
        for year in self.cells.years(value):
            conditions = (self.cells.label("cause", value), self.cells.label("severity", value))
            key = ProfileKey(place, year, self.cells.sex(value), *conditions)
            figure, unit = self.cells.figure(value, unit)
            figure *= 10.0 ** power_of(unit)
            if band == UNKNOWN_AGE:
                if figure:
                    self.collector.summary.leave_out("Unknown ages", [f"{key} ({figure:,.12g})"])
                continue
            self.check_range(figure, band, value)
            if not self.collector.tidy_profiles.add(key, band, figure):
                raise second_figure(self.sheet, self.description, value, f"{key}, {band.label}")
            for bound, column in self.bounds.items():
                end = figure
                if self.sheet.row[column].casefold() not in MISSING:
                    end, its_unit = self.cells.figure(value._replace(column=column), unit)
                    end *= 10.0 ** power_of(its_unit)
                self.collector.tidy_profiles.add(key._replace(bound=bound), band, end)

    def read_indicator(self, place: str, value: ValueColumn, selected: Selected) -> None:
        is_dated_by_user = self.request.years and not self.request.for_new_study
        if self.cells.has("year", value):
            years = list(self.collector.years_of(self.sheet, self.cells.label("year", value)))
        elif is_dated_by_user or self.request.kind in ("gdp", "price-indices"):
            years = [self.request.only_year(self.sheet.label)]
        else:
            years = [UNDATED]
        figure, unit = self.cells.figure(value, selected.unit)
        figures = self.collector.series.setdefault(
            selected.series, SeriesFigures(selected.form, unit)
        )
        if self.request.kind in INDICATORS and power_of(unit) != power_of(figures.unit):
            message = "some figures have a % sign and others do not. Write them all one way."
            raise refuse(self.sheet.where(value.column), message)
        for year in years:
            if figures.values.setdefault((place, year), figure) != figure:
                which = f"{place} in {year}" if year else place
                raise second_figure(self.sheet, self.description, value, which)

    def is_everyone(self, value: ValueColumn) -> bool:
        """An indicator is for both sexes and all ages, unless --where chooses a part."""
        whole_ages = [ALL_AGES]
        if self.request.kind == "employment":
            whole_ages.append(WORKING_AGES)
        if value.labels.get("sex") in SEXES and not value.name:
            self.collector.summary.leave_out(
                "Columns for one sex", [self.sheet.header[value.column]]
            )
            return False
        if self.description.constants.get("sex") in SEXES:
            self.collector.summary.leave_out("Sheets for one sex", [self.sheet.label])
            return False
        for role in ("sex", "age"):
            column = self.description.columns.get(role)
            if column is None or column in self.sheet.filters or not self.sheet.row[column]:
                continue
            if role == "sex":
                is_whole = self.cells.sex(value) == "all"
            else:
                is_whole = self.cells.band(value) in whole_ages
            if not is_whole:
                self.parts[f"{self.sheet.header[column]}={self.sheet.row[column]}"] = None
                return False
        self.has_whole = True
        return True

    def check(self) -> None:
        if self.request.kind not in LIMITS:
            self.collector.summary.leave_out("Parts of the population", self.parts)
        if self.has_whole or not self.parts:
            return
        remedy = "Download figures by age."
        if self.request.kind not in LIMITS:
            example = option("--where", next(iter(self.parts)))
            remedy = f"Download figures for everyone, or take a part for the whole with {example}"
        raise refuse(self.sheet.label, f"it has figures only for {some_of(self.parts)}. {remedy}")

    def check_range(self, figure: float, band: AgeBand, value: ValueColumn) -> None:
        limit = LIMITS[self.collector.figures_are]
        is_sparse = self.request.kind == "mortality" and band.start >= FIRST_SPARSE_AGE
        if figure < 0 or (figure > limit and not is_sparse):
            message = (
                f"expected 0 to {limit:,.0f}, found {figure:g}. Correct it, or give the figures' "
                'unit, as in --unit % or --unit "per 100,000".'
            )
            raise refuse(self.sheet.where(value.column), message)


JANUARY = re.compile(r"\b0?1(st)?\.? (of )?jan|january 1\b|[p2]jan|\d{4}-01-01", re.IGNORECASE)
BASE_UNITS = {"population": "people", "mortality": "deaths a person", "prevalence": "fractions"}
BASE_UNITS |= dict.fromkeys(COUNTS, "a rate for each person")


def account_for_table(
    sheet: DownloadSheet,
    description: Description,
    selected: Sequence[Selected],
    collector: Collector,
) -> None:
    summary = collector.summary
    kind = collector.figures_are
    _account_for_columns(sheet, description, collector)
    if kind not in LIMITS:
        return
    names = list(dict.fromkeys(str(one.series) for one in selected if str(one.series)))
    summary.source = description.source
    if names:
        summary.source += f": {some_of(names, 2)}"
    units = dict.fromkeys(one.unit.words for one in selected if one.unit and one.unit.power)
    has_signs = any(cell.endswith("%") for cell in sheet.sampled(description.values[0].column))
    if has_signs:
        units["%"] = None
    are_events = collector.has_counts and collector.request.kind in COUNTS
    base_unit = "yearly numbers" if are_events else BASE_UNITS[kind]
    summary.taken["Figures"] = f"read as {base_unit} (see --unit)"
    if units:
        summary.taken["Figures"] = f"converted from '{some_of(units)}' to {base_unit}"
    if kind in OF_A_CONDITION and not any(one.unit for one in selected) and not has_signs:
        half = "half of all people" if kind == "prevalence" else "one for every two people"
        summary.warn(f"the file states no unit, so 0.5 is read as {half}. See --unit.")
    if not description.has("sex"):
        summary.warn(
            "burden finds no sexes here. If a column gives them, add --column sex=HEADING."
        )
    if collector.request.kind == "population":
        _warn_of_january(sheet, description, names, collector)


def _account_for_columns(
    sheet: DownloadSheet, description: Description, collector: Collector
) -> None:
    """A column with one label throughout may show that the table is of only some people."""
    if description.layout not in (ANY_TABLE, SDMX):
        return
    figures = [value.column for value in description.values]
    read_as = [
        f"{role.replace('_', ' ')} from {quoted(sheet.header[column])}"
        for role, column in description.columns.items()
        if role != "place" or column != description.columns.get("place_code")
    ]
    read_as += [f"{role} from each sheet's or file's name" for role in description.constants]
    read_as.append("figures from " + some_of((quoted(sheet.header[one]) for one in figures), 3))
    collector.summary.taken["Columns"] = ", ".join(read_as)
    used = {*description.columns.values(), *figures, *sheet.filters}
    used.update(bound_columns(sheet, collector).values())
    for column, heading in enumerate(sheet.header):
        cells = sheet.sampled(column)
        if cells and column not in used:
            name = f"{heading} ({quoted(cells[0])})" if len(cells) == 1 else heading
            collector.summary.leave_out("Other columns", [name])


def _warn_of_january(
    sheet: DownloadSheet, description: Description, names: list[str], collector: Collector
) -> None:
    first_year = description.cell(sheet.sample[0], "year")
    captions = " ".join([*names, *sheet.cells_above, *sheet.header, first_year]).replace("_", " ")
    if description.layout is HMD or JANUARY.search(captions):
        counted = "these are populations on 1 January"
    elif description.source == "Eurostat" and not names:
        counted = "Eurostat's populations are usually those of 1 January"
    else:
        return
    collector.summary.warn(
        f"{counted}, and a study takes each as the year's mid-year population. "
        "They are not adjusted, so they are half a year early."
    )
