"""What each column of one sheet holds, by its layout and by the user's --column."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import NamedTuple

from burden.dimensions import DIMENSIONS, SEXES
from burden.importers.download_sheet import DownloadSheet
from burden.importers.labels import YEAR_IN_HEADING, band_from_code, is_label, labels_in, sex_from
from burden.importers.series import COUNTS, IndicatorSeries, form_of, kinds_of
from burden.tables.countries import country_code

# Each role that a column can have, with its usual headings, the likeliest first.
USUAL_HEADINGS = {
    "place": "place country country_name countries location entity geo ref_area ref_area_label "
    "reference_area countries_territories_and_areas country_or_area",
    "place_code": "iso3 iso3_code iso3c iso_code iso country_code",
    "year": "year time_period time period",
    "sex": "sex sex_label gender sexe sexo sesso geschlecht geslacht kön kjønn køn płeć",
    "age": "age age_group agegroup age_band age_class ages",
    "cause": "cause",
    "severity": "severity",
    "series": "indicator_name indicator_label indicator indicators series_name series",
    "series_code": "indicator_code series_code",
    "unit": "unit units unit_measure",
    "multiplier": "unit_mult",
    "value": "value obs_value",
}


@dataclass(frozen=True)
class TidyLayout:
    """Headings are separated by spaces."""

    source: str
    marks: tuple[str, ...] = ()  # a sheet in this layout has a heading from each
    headings: Mapping[str, str] = field(default_factory=dict)  # tried before the usual ones

    def fits(self, sheet: DownloadSheet) -> bool:
        return all(_find(sheet, choices) is not None for choices in self.marks)

    def columns(self, sheet: DownloadSheet) -> dict[str, int]:
        """The column of each role that the sheet has."""
        columns = {}
        for role in {**USUAL_HEADINGS, **self.headings}:
            choices = f"{self.headings.get(role, '')} {USUAL_HEADINGS.get(role, '')}"
            column = _find(sheet, choices)
            if column is not None:
                columns[role] = column
        return columns


ANY_TABLE = TidyLayout("")
SDMX = TidyLayout(
    "SDMX-CSV",
    marks=("obs_value", "time_period", "geo ref_area"),
    headings={
        "place": "geopolitical_entity_reporting",
        "place_code": "geo ref_area",
        "year": "time_period",
        "series": "structure_name",
        "series_code": "indic_de indicator structure_id dataflow",
        "value": "obs_value",
    },
)
HMD = TidyLayout(
    "Human Mortality Database layout",
    marks=("year", "age", "total mx", "female mx", "male qx"),
    headings={"place": "popname", "value": "mx"},
)
OWID = TidyLayout(
    "Our World in Data", marks=("entity", "code", "year"), headings={"place_code": "code"}
)
LAYOUTS = (
    SDMX,
    OWID,
    TidyLayout(
        "UN Data Portal",
        marks=("indicatorname", "locationid", "value"),
        headings={
            "place_code": "locationid",
            "series": "indicatorname",
            "variant": "variant",
            "method": "estimatemethod",
        },
    ),
    TidyLayout(
        "WHO Global Health Observatory",
        marks=(
            "indicator indicatorcode gho gho_code gho_display",
            "factvaluenumeric numericvalue numeric",
        ),
        headings={
            "place": "location country_display",
            "place_code": "spatialdimvaluecode spatialdimensionvaluecode spatialdim",
            "year": "period timedim year_display year_code",
            "sex": "sex_display sex_code",
            "age": "agegroup_display agegroup_code",
            "series": "gho_display",
            "series_code": "indicatorcode gho_code gho",
            "value": "factvaluenumeric numericvalue numeric",
        },
    ),
    TidyLayout(
        "WHO Global Health Expenditure Database",
        marks=("code", "year", "che_gdp gghed_che"),
        headings={"place_code": "code"},
    ),
)


def layout_of(sheet: DownloadSheet) -> TidyLayout:
    if sheet.above and sheet.column_names[0] in ("year", "popname") and HMD.fits(sheet):
        return HMD
    return next((layout for layout in LAYOUTS if layout.fits(sheet)), ANY_TABLE)


def _find(sheet: DownloadSheet, choices: str) -> int | None:
    """SDMX may write a heading as `geo: Geopolitical entity`."""
    for name in choices.split():
        if sheet.has(name):
            return sheet.find(name)
        for column, heading in enumerate(sheet.header):
            if heading.casefold().startswith(f"{name}:"):
                return column
    return None


PEOPLE = "people"  # the NAME of a column that counts cases
RATE = re.compile(r"(?<![a-z])(rates?|per)(?![a-z])|%", re.IGNORECASE)
DATAFLOW = re.compile(r"\w+:(\w+)\([\d.]+\).*")  # as in ESTAT:DEMO_PJAN(1.0)


class ValueColumn(NamedTuple):
    column: int
    labels: dict[str, str]  # what its heading says of the dimensions that have no column
    series: str = ""  # what its heading says that it holds
    name: str = ""  # the NAME that --column gave it


@dataclass
class Description:
    layout: TidyLayout
    source: str
    columns: dict[str, int]  # by role
    constants: dict[str, str] = field(default_factory=dict)  # what a title or name says of all rows
    values: list[ValueColumn] = field(default_factory=list)

    @property
    def has_counts(self) -> bool:
        return any(value.name == PEOPLE for value in self.values)

    def cell(self, row: Sequence[str], role: str) -> str:
        if role in self.columns:
            return row[self.columns[role]]
        return self.constants.get(role, "")

    def has(self, role: str) -> bool:
        is_across = any(role in value.labels for value in self.values)
        return role in self.columns or role in self.constants or is_across

    def series_cells(self, row: Sequence[str]) -> tuple[str, str, str]:
        return self.cell(row, "series"), self.cell(row, "series_code"), self.cell(row, "unit")

    def series(self, cells: tuple[str, str, str], value: ValueColumn) -> IndicatorSeries:
        name, code, unit = cells
        name = name or value.series
        if dataflow := DATAFLOW.fullmatch(code):
            code = dataflow[1]
        if name and unit:
            name = f"{name} ({unit})"
        return IndicatorSeries(self.source, name, code.partition(":")[0])


def describe_columns(sheet: DownloadSheet, named: Sequence[tuple[str, str]] = ()) -> Description:
    """`named` holds each NAME and HEADING of --column."""
    layout = layout_of(sheet)
    columns = layout.columns(sheet)
    chosen = [(name, sheet.column_headed(heading, "--column")) for name, heading in named]
    taken = {index for _, index in chosen}
    columns = {role: index for role, index in columns.items() if index not in taken}
    columns |= {name: index for name, index in chosen if name in DIMENSIONS}
    if "place" in dict(chosen):
        columns.pop("place_code", None)
    usual_value = columns.pop("value", None)
    _find_by_content(sheet, columns, taken)

    description = Description(layout, layout.source or sheet.file_name, columns)
    if layout is SDMX and sheet.has("geo"):
        description.source = "Eurostat"
    if layout is HMD:
        description.constants = _from_hmd_title(sheet)
    figures = [(name, index) for name, index in chosen if name not in DIMENSIONS]
    if figures:
        description.values = [_value(sheet, columns, index, name) for name, index in figures]
    elif usual_value is not None:
        description.values = [ValueColumn(usual_value, {})]
    else:
        indices = _columns_of_figures(sheet, description)
        description.values = [_value(sheet, columns, index) for index in indices]
    people = sheet.find(PEOPLE, "prevalent_cases")
    names_a_condition = "cause" in columns or "severity" in columns
    has_other_figures = any(value.column != people for value in description.values)
    if people is not None and names_a_condition and not (figures or has_other_figures):
        description.values = [ValueColumn(people, {}, sheet.header[people], PEOPLE)]
    for role, label in sheet.labels.items():
        is_said = description.has(role) or (role == "place" and "place_code" in columns)
        if not is_said:
            description.constants[role] = label
    return description


def label_by_name(sheets: Sequence[DownloadSheet]) -> None:
    """Sheets or files may be one for each sex, year or country, as their names or titles say."""
    for texts in (
        [PurePath(sheet.name).stem if sheet.delimiter else sheet.name for sheet in sheets],
        [" ".join(sheet.cells_above) for sheet in sheets],
        [PurePath(sheet.file_name).stem for sheet in sheets],
    ):
        labels = [_labels_in_name(text) for text in texts]
        for role in ("place", "year", "sex"):
            if len({its_labels[role] for its_labels in labels} - {""}) < 2:
                continue
            for sheet, its_labels in zip(sheets, labels, strict=True):
                if its_labels[role]:
                    sheet.labels.setdefault(role, its_labels[role])


def _labels_in_name(text: str) -> dict[str, str]:
    years = set(YEAR_IN_HEADING.findall(text))
    return {
        "place": country_named(text),
        "year": years.pop() if len(years) == 1 else "",
        "sex": labels_in(text).get("sex", ""),
    }


def country_named(text: str) -> str:
    """The code of the one country in a name or a title, if there is one."""
    if not text.strip().isdecimal() and len(text.strip()) > 2 and (code := country_code(text)):
        return code
    words = re.findall(r"[^\W\d_]+", text)
    countries = set()
    while words:
        # The longest name first, so that South Sudan is not taken for Sudan.
        names = (" ".join(words[:length]) for length in range(min(len(words), 6), 0, -1))
        name = next((name for name in names if _is_country(name)), "")
        countries.add(country_code(name) if name else None)
        del words[: max(1, len(name.split()))]
    codes = list(filter(None, countries))
    return codes[0] if len(codes) == 1 else ""


def _is_country(name: str) -> bool:
    return (len(name) > 3 or name in ("US", "USA", "UK")) and bool(country_code(name))


def count_columns(sheet: DownloadSheet, kind: str) -> list[ValueColumn]:
    """Those headed as this count. Beside a column of numbers, one of rates is not needed."""
    if kind not in COUNTS:
        return []
    columns = [
        ValueColumn(index, {}, heading)
        for index, heading in enumerate(sheet.header)
        if form_of(IndicatorSeries("", heading, ""), kind)
    ]
    return [column for column in columns if not RATE.search(column.series)] or columns


def _find_by_content(sheet: DownloadSheet, columns: dict[str, int], taken: set[int]) -> None:
    """A column of sexes is never passed over, whatever its heading.

    The WHO and the ILO also keep ages under headings such as `Dim2` and `classif1`.
    """
    for index, name in enumerate(sheet.column_names):
        if index in taken or index in columns.values():
            continue
        cells = sheet.sampled(index)
        sexes = {sex_from(cell) for cell in cells}
        is_numbered = re.match(r"(disaggregating)?dim(ension)?\d|classif\d", name)
        is_one_letter = len(cells) == 1 and len(cells[0]) == 1  # such as M for monthly
        is_sex = sexes.issuperset(SEXES) or (sexes & set(SEXES) and None not in sexes)
        if is_sex and not is_one_letter:
            columns.setdefault("sex", index)
        elif is_numbered and any(_is_age_group(cell) for cell in cells):
            columns.setdefault("age", index)


def _is_age_group(cell: str) -> bool:
    return bool(band_from_code(cell) and re.search(r"\d", cell) and not cell.isdecimal())


def _from_hmd_title(sheet: DownloadSheet) -> dict[str, str]:
    """As in `Sweden, Life tables (period 1x1), Females`."""
    title = ", ".join(filter(None, sheet.above[0])).partition("Last modified")[0]
    parts = [part.strip() for part in title.split(",") if part.strip()]
    subjects = [part for part in parts if "(" in part]
    constants = {"series": subjects[-1] if subjects else title}
    if len(parts) > 1:
        constants["place"] = parts[0]
    if sheet.has("mx"):
        constants["sex"] = parts[-1] if parts else title
    return constants


def _columns_of_figures(sheet: DownloadSheet, description: Description) -> list[int]:
    """Those whose headings are years, sexes or ages, or else the names of series."""
    columns = description.columns
    free = [
        index
        for index, heading in enumerate(sheet.header)
        if heading and index not in columns.values()
    ]
    labelled = [
        index
        for index in free
        if is_label(sheet.header[index]) and _value(sheet, columns, index).labels
    ]
    labelled = _without_margins([_value(sheet, columns, index) for index in labelled])
    known = [index for index in free if kinds_of(IndicatorSeries("", sheet.header[index], ""))]
    if description.layout is OWID:
        return free
    if description.layout is ANY_TABLE and len(labelled) < 2:
        return known or labelled
    return labelled or known


def _without_margins(values: list[ValueColumn]) -> list[int]:
    """A column headed `Total` beside ages or years adds them up, and is not a sex."""
    others = [value.column for value in values if value.labels != {"sex": "all"}]
    has_sexes = any(value.labels.get("sex") in SEXES for value in values)
    return others if others and not has_sexes else [value.column for value in values]


def _value(
    sheet: DownloadSheet, columns: dict[str, int], index: int, name: str = ""
) -> ValueColumn:
    heading = sheet.header[index]
    labels = labels_in(heading)
    if name in SEXES:
        labels["sex"] = name
    if "constant" in heading.casefold():
        labels.pop("year", None)  # that of its prices
    labels = {role: label for role, label in labels.items() if role not in columns}
    if labels.get("sex") == "all" and "sex" in sheet.labels:
        del labels["sex"]  # as in `Total`, on the sheet of one sex
    if is_label(heading):
        return ValueColumn(index, labels, _caption(sheet, index), name)
    return ValueColumn(index, labels, heading, name)


def _caption(sheet: DownloadSheet, index: int) -> str:
    """The cell above a heading. A merged cell is filled only at its left end."""
    cells = sheet.above[-1][: index + 1] if sheet.above else []
    return next((cell for cell in reversed(cells) if cell), "")
