"""The UN's World Population Prospects: population and life tables, as CSV and as Excel.

A file has estimates of past years, and variants of the projection that follows them. Some say
what they hold only in their title rows and their names.
"""

import re
from collections.abc import Callable
from functools import cache, partial

from burden.dimensions import AgeBand
from burden.importers.batches import Batch, Row, StopReading, read_in_batches
from burden.importers.collector import Collector, age_in, sex_in
from burden.importers.download_sheet import DownloadSheet
from burden.importers.labels import band_from, bands_in
from burden.importers.request import format_years, year_span
from burden.problems import refuse, some_of, suggestion
from burden.tables.age_dates import possible_bands
from burden.tables.table import Coded

THOUSANDS = 1000
CODE = ("locid", "location_code", "country_code")
YEAR = ("time", "year", "period", "reference_date_as_of_1_july", "reference_date_as_of_1_january")
DEATH_RATE = ("mx", "central_death_rate_m_x_n")
NAME = re.compile(r"location$|country$|.*country_or_area")
CSV_SEXES = {"female": "popfemale", "male": "popmale"}
CSV_SUBJECTS = {
    "deathtotal": "deaths by age",
    "asfr": "fertility rates",
    "lex": "demographic indicators, without ages",
    "poptotal": "total population, without ages",
}
NOT_PEOPLE = re.compile(
    r"percent|per.cent|expectancy|deaths|births|fertility|survivors|ratio\b|mort_", re.IGNORECASE
)
FEWEST_IN_THE_WORLD = 1e9  # of one sex, in any year that the UN covers
WORLD = "900"
NOT_MID_YEAR = (
    "this is the population on 1 January, and a study takes it for the whole year's. "
    "For the mid-year population, download the UN's file for 1 July."
)


def is_wpp(sheet: DownloadSheet) -> bool:
    return sheet.has(*CODE) and sheet.has(*YEAR) and sheet.has("variant")


def describe(sheet: DownloadSheet) -> tuple[str, str]:
    """The KIND that a sheet serves, if any, and what it holds."""
    if sheet.has(*DEATH_RATE):
        return "mortality", "a UN life table"
    if sheet.has("agegrp", "agegrpstart") and sheet.has("poptotal", *CSV_SEXES.values()):
        return "population", "the UN's population by age"
    title = title_of(sheet)
    ages = list(_age_columns(sheet).values())
    if title:
        is_people = "population" in title.casefold() and not NOT_PEOPLE.search(title)
        if ages and is_people:
            return "population", "the UN's population by age"
        return "", f"the UN's table '{title}'"
    if not ages:
        subjects = (text for name, text in CSV_SUBJECTS.items() if sheet.has(name))
        subject = next(subjects, "other figures")
        return "", f"the UN's {subject}"
    if ages[:3] == [AgeBand(0, 1), AgeBand(1, 2), AgeBand(5, 6)]:
        return "", "a UN table by exact age, such as life expectancy"
    if sheet.has("period") or NOT_PEOPLE.search(sheet.file_name):
        evidence = "whose name or periods show that it does not count living people"
        return "", f"a UN table with no title, {evidence}"
    return "population", "the UN's population by age"


def read(sheet: DownloadSheet, collector: Collector) -> None:
    summary = collector.summary
    summary.source = "UN World Population Prospects"
    if revision := revision_of(sheet):
        summary.source += f" {revision}"
        collector.see("revisions", revision)
    if sheet.has(*DEATH_RATE):
        summary.taken["Figures"] = "the central death rate m(x,n), in deaths a person a year"
        sex = _fixed_sex(sheet, collector)
        _read_by_row(sheet, collector, {sex: sheet.require(*DEATH_RATE)}, scale=1)
        return
    summary.taken["Figures"] = "population in thousands, converted to people"
    if is_first_of_january(sheet):
        summary.warn(NOT_MID_YEAR)
    if sheet.has("agegrp", "agegrpstart"):
        sexes = {sex: sheet.require(name) for sex, name in CSV_SEXES.items() if sheet.has(name)}
        if len(sexes) < len(CSV_SEXES) and sheet.has("poptotal"):
            sexes = {"" if sheet.has("sex") else "all": sheet.require("poptotal")}
        _read_by_row(sheet, collector, sexes, scale=THOUSANDS)
    else:
        _read_ages_across(sheet, collector)


def _read_by_row(
    sheet: DownloadSheet, collector: Collector, columns: dict[str, int], scale: float
) -> None:
    """One age a row. `columns` has each sex's column, under no name if the row gives the sex."""
    start = sheet.find("agegrpstart", "age_x")
    width = sheet.find("agegrpspan", "age_interval_n")
    label = sheet.require("agegrp", "agegrpstart", "age_x")
    if "" in columns:
        sheet.require("sex")
    labelled = bands_in(row[label] for row in sheet.sample)

    def band_in(row: Row) -> AgeBand:
        band = None
        if start is not None and width is not None:
            band = band_from(row[start], row[width])
        return band or labelled.get(row[label]) or age_in(sheet, label)

    def add(kept_in: Collector, batch: Batch) -> None:
        batch = batch.label("band", band_in, start, width, label)
        for sex, column in columns.items():
            keys = _with_sex(batch, sex).profile_keys()
            kept_in.add_all(batch, keys, batch.labels["band"], column, scale)

    _read_wanted_rows(sheet, collector, add)


def _read_ages_across(sheet: DownloadSheet, collector: Collector) -> None:
    ages = _age_columns(sheet)
    _check_headings(sheet, ages)
    sex = _fixed_sex(sheet, collector)

    def add(kept_in: Collector, batch: Batch) -> None:
        keys = _with_sex(batch, sex).profile_keys()
        for column, band in ages.items():
            kept_in.add_all(batch, keys, Coded.repeating(band, len(batch)), column, THOUSANDS)

    _read_wanted_rows(sheet, collector, add, world_ages=list(ages))


def _with_sex(batch: Batch, sex: str) -> Batch:
    """Labelled with this sex, or else with each row's own."""
    if sex:
        return batch.label_all("sex", sex)
    column = batch.sheet.require("sex")
    return batch.label("sex", lambda _: sex_in(batch.sheet, column), column)


def _fixed_sex(sheet: DownloadSheet, collector: Collector) -> str:
    """Empty if each row gives its own."""
    return "" if sheet.has("sex") else sex_of_sheet(sheet, collector)


def _check_headings(sheet: DownloadSheet, ages: dict[int, AgeBand]) -> None:
    others = [text for column, text in enumerate(sheet.header) if column not in ages]
    if dates := [f"'{text}'" for text in others if possible_bands(text)]:
        message = (
            f"a spreadsheet has turned ages into dates in the headings {some_of(dates)}. "
            "Import the file as it was downloaded."
        )
        raise refuse(sheet.where(), message)


def _read_wanted_rows(
    sheet: DownloadSheet,
    collector: Collector,
    add: Callable[[Collector, Batch], None],
    world_ages: list[int] | None = None,
) -> None:
    """`add` is given where some wanted rows go, and those rows, labelled by place and year."""
    code = sheet.require(*CODE)
    time = sheet.require(*YEAR)
    variant = sheet.require("variant")
    name_columns = (column for column, text in enumerate(sheet.column_names) if NAME.match(text))
    name = next(name_columns, code)
    locations = collector.locations

    def has_figures(row: Row) -> bool:
        """There may be headings among the rows, and notes below them."""
        return bool(row[time] and (row[code] or year_span(row[time])))

    @cache
    def collector_of(text: str) -> Collector | None:
        kept_in = collector_for(text, collector)
        if kept_in is None and plain_variant(text) == plain_variant(sheet.name):
            raise StopReading  # a workbook has a sheet for each variant
        return kept_in

    def read_batch(batch: Batch) -> None:
        batch = batch.keep(has_figures, time, code)
        batch = batch.label("collector", lambda row: collector_of(row[variant]), variant)
        if world_ages:
            world = batch.keep(lambda row: row[code] == WORLD, code)
            for position in range(len(world)):
                world.visit(position)
                _check_world(sheet, world_ages)
        batch = batch.label("place", lambda row: locations.place(row[name], row[code]), name, code)
        for kept_in, part in batch.split("collector"):
            add_years(kept_in, part)

    def add_years(kept_in: Collector, batch: Batch) -> None:
        batch = batch.label_each("year", lambda row: kept_in.wanted_years(sheet, row[time]), time)
        batch.read_in_order(partial(add, kept_in))

    read_in_batches(sheet, read_batch)


def _check_world(sheet: DownloadSheet, ages: list[int]) -> None:
    total = sum(sheet.number(column) or 0 for column in ages)
    if 0 < total * THOUSANDS < FEWEST_IN_THE_WORLD:
        message = (
            f"the world's figures add up to {total:,.0f}, so they are not its population in "
            "thousands. Download the UN's population by age and sex."
        )
        raise refuse(sheet.where(), message)


def _age_columns(sheet: DownloadSheet) -> dict[int, AgeBand]:
    bands = bands_in(sheet.header)
    return {column: bands[text] for column, text in enumerate(sheet.header) if text in bands}


SEX_WORDS = {"female": {"female", "females", "women"}, "male": {"male", "males", "men"}}
BOTH_SEXES = re.compile(r"\bboth\b|\bsexes combined\b|\btotal population\b")
FIRST_OF_JANUARY = re.compile(r"(?<![0-9])0?1(st)?[ _-]?jan|january 1(st)?\b", re.IGNORECASE)
NAME_THE_SEX = "Add MALE, FEMALE or BOTH to the file's name, after a space."


def title_of(sheet: DownloadSheet) -> str:
    """The line that starts `File POP/7-1:`, or else the caption above the ages."""
    for cell in sheet.cells_above:
        if re.match(r"File \S+:", cell):
            return cell.partition(":")[2].strip()
    captions = [cell for cell in sheet.cells_above if re.search(r"\bage\b", cell)]
    return captions[-1] if captions else ""


def revision_of(sheet: DownloadSheet) -> str:
    captions = " ".join([*sheet.cells_above, sheet.file_name])
    revision = re.search(r"(?:Prospects |WPP)(\d{4})", captions)
    return revision[1] if revision else ""


def is_first_of_january(sheet: DownloadSheet) -> bool:
    """The CSV files date 1 July 2020 as 2020.5, and 1 January as 2020."""
    mid_period = sheet.find("midperiod")
    if mid_period is not None and sheet.sample:
        date = sheet.sample[0][mid_period]
        time = sheet.find("time")
        if time is not None and re.sub(r"[.,]0+$", "", date) == sheet.sample[0][time]:
            return True
    captions = [*sheet.cells_above, *sheet.header, sheet.file_name]
    return any(map(FIRST_OF_JANUARY.search, captions))


def sex_of_sheet(sheet: DownloadSheet, collector: Collector) -> str:
    """A workbook holds one sex, or both together, and says which only in its title and its name."""
    title = title_of(sheet)
    sex = _sex_named_in(title) or _sex_named_in(sheet.file_name)
    if title and not sex:
        problem = f"neither its title ('{title}') nor its name says which sex it holds"
        raise refuse(sheet.label, f"{problem}. {NAME_THE_SEX}")
    if not sex:
        problem = "the UN's title rows are missing, so the file was taken for both sexes together"
        collector.summary.warn(f"{problem}. {NAME_THE_SEX}")
    elif not title:
        assumed = "both sexes together" if sex == "all" else f"the {sex} population"
        message = f"the UN's title rows are missing, so check that the file holds {assumed}."
        collector.summary.warn(message)
    return sex or "all"


def _sex_named_in(text: str) -> str | None:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    words = re.findall(r"[a-z]+", spaced.casefold())
    sexes = [sex for sex, spellings in SEX_WORDS.items() if spellings.intersection(words)]
    if len(sexes) == 1:
        return sexes[0]
    return "all" if sexes or BOTH_SEXES.search(" ".join(words)) else None


ESTIMATES = "estimates"
MEDIUM = "medium"


def plain_variant(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold().replace("variant", "")))


def collector_for(variant: str, collector: Collector) -> Collector | None:
    """Where a variant's rows go, if they may be wanted.

    The CSV files label the estimates Medium, so those rows wait until it is known in which year
    the variant that was asked for starts.
    """
    if plain_variant(variant) in (ESTIMATES, plain_variant(collector.request.variant or MEDIUM)):
        collector.see("variants", variant)
        return collector
    collector.see("other variants", variant)
    if plain_variant(variant) == MEDIUM and not _has_estimates(collector):
        return collector.aside
    return None


def account_for_variants(collector: Collector) -> None:
    taken = collector.seen.get("variants", {})
    others = collector.seen.get("other variants", {})
    asked = collector.request.variant
    where = collector.request.label
    if asked and plain_variant(asked) not in map(plain_variant, taken):
        advice = suggestion(asked, [*taken, *others]) if taken or others else "Leave --variant out."
        if list(map(plain_variant, others)) == [MEDIUM]:
            advice = (
                "Give the UN's file of other variants as a second FILE, or leave --variant out."
            )
        raise refuse(where, f"it has no variant '{asked}'. {advice}")
    if others and not taken:
        remedy = f"Give --variant from: {some_of(others, 24)}."
        raise refuse(where, f"it has neither estimates nor the medium variant. {remedy}")
    if taken:
        collector.summary.taken["Variants"] = some_of(taken)
        collector.summary.source += f" ({some_of(taken)})"
    collector.summary.leave_out("Other variants (see --variant)", others)
    if (
        plain_variant(asked or MEDIUM) != MEDIUM
        and collector.years
        and not _has_estimates(collector)
    ):
        _take_earlier_years(collector)


def _has_estimates(collector: Collector) -> bool:
    return ESTIMATES in map(plain_variant, collector.seen.get("variants", ()))


def _take_earlier_years(collector: Collector) -> None:
    """The Medium rows from before the variant starts are the estimates."""
    medium = collector.aside
    start = min(collector.years)
    projected = set(collector.profiles.labels("place") or medium.profiles.labels("place"))
    keys = [key for key in medium.profiles.rows if key.year < start and key.place in projected]
    collector.take_back(keys)
    collector.years.update(year for year in medium.years if year < start)
    if keys:
        _account_for_earlier_years(collector, {key.year for key in keys}, start)
    elif not medium.years and any(span[0] < start for span in collector.request.years):
        collector.summary.warn(
            f"the variant starts in {start}, so the table has no earlier years. "
            "For those, give the UN's Medium file as a second FILE."
        )


def _account_for_earlier_years(collector: Collector, years: set[int], start: int) -> None:
    collector.summary.taken["Earlier years"] = (
        f"{format_years(years)}, from the rows labelled Medium, since the variant starts in {start}"
    )
    revision = max(map(int, collector.seen.get("revisions", ())), default=start)
    if projected := [year for year in years if year > revision]:
        collector.summary.warn(
            f"the variant has no rows for {format_years(projected)}, so those years are the "
            "medium projection. Download the variant again with every year."
        )
