"""Exports from IHME's Global Burden of Disease (GBD) results tool, and their locations."""

import re
from collections.abc import Iterable
from functools import cache
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from burden.bundle import bundled_rows
from burden.dimensions import AgeBand
from burden.importers.batches import Batch, Row, read_in_batches
from burden.importers.collector import Collector, age_in, bound_columns, sex_in
from burden.importers.download_sheet import DownloadSheet
from burden.importers.gbd_ages import gbd_band
from burden.importers.gbd_causes import hierarchy_of
from burden.importers.profiles import Profiles
from burden.importers.series import COUNTS
from burden.problems import refuse, some_of
from burden.tables.countries import country_code, country_name
from burden.tables.table import Mask

FAULTY_COUNTS = "faulty counts"
PER_PERSON = 1 / 100_000
VALUE = ("val", "value")
COMPARE_CAUSE = "cause_of_death_or_injury"
MEASURES = {
    "prevalence": "prevalence|prevalent cases",
    "deaths": "deaths",
    "new_cases": "incidence|new cases",
    "yld": "ylds?|years lived with disability",
    "yll": "ylls?|years of life lost",
    "dalys": "dalys?|disability.adjusted life years",
}
# GBD Compare has no column of metrics, and names the metric with the measure.
MEASURE = r"(?P<Percent>percent of total )?(?:{})(?: \([a-z -]+\))?(?P<Rate> per 100,000)?"
# A risk, an impairment or an aetiology, to which the row's figure is attributed.
ATTRIBUTED_TO = ("rei_name", "rei", "rei_group_name", "risk_factor", "risk", "etiology", "rei_id")
RISKS = "Figures attributed to a risk factor, which are only part of a cause's"
PART = re.compile(r"(IHME-GBD_\d+_DATA-[0-9a-z]+)-(\d{1,3})(?!\d)", re.IGNORECASE)
CHANGES = (
    "these are changes between two years, not rates. Download it again for single years, "
    "with the rate of change turned off."
)


def is_gbd(sheet: DownloadSheet) -> bool:
    dimensions = ["measure", "location"]
    if not sheet.has(COMPARE_CAUSE):
        dimensions.append("metric")
    has_dimensions = all(sheet.has(*_names(name), f"{name}_id") for name in dimensions)
    return has_dimensions and sheet.has(*VALUE)


def describe(sheet: DownloadSheet) -> tuple[str, str]:
    measure = sheet.find(*_names("measure"))
    if measure is None:
        return "prevalence", "a GBD export"
    measures = dict.fromkeys(row[measure] for row in sheet.sample if row[measure])
    held = set(map(kind_of, measures))
    kind = next((kind for kind in MEASURES if kind in held), "")
    return kind, f"a GBD export of {some_of(measures, 3)}"


def kinds(sheet: DownloadSheet) -> set[str]:
    """The KIND of each measure in the whole sheet."""
    measure = sheet.find(*_names("measure"))
    if measure is None:
        return {"prevalence"}  # so that the import says what it lacks
    found: set[str] = set()

    def note_measures(batch: Batch) -> None:
        batch.keep(lambda row: found.add(kind_of(row[measure])), measure)

    read_in_batches(sheet, note_measures)
    return found


def kind_of(measure: str) -> str:
    """Nothing, for a measure that no study takes."""
    return next((kind for kind in MEASURES if _parse_measure(measure, kind)), "")


def _parse_measure(measure: str, kind: str) -> re.Match[str] | None:
    return re.fullmatch(MEASURE.format(MEASURES[kind]), measure, re.IGNORECASE)


def missing_parts(names: Iterable[str]) -> list[str]:
    """GBD splits a large export into numbered files. Nothing shows that the last is missing."""
    numbers: dict[str, set[int]] = {}
    for part in filter(None, map(PART.search, names)):
        numbers.setdefault(part[1], set()).add(int(part[2]))
    return [
        f"part {number} ({export}-{number})"
        for export, found in numbers.items()
        for number in range(1, max(found))
        if number not in found
    ]


def read(sheet: DownloadSheet, collector: Collector) -> None:
    measure = sheet.find(*_names("measure"))
    if measure is None:
        message = "this GBD export has ID numbers but no names. Download it again with names."
        raise refuse(sheet.label, message)
    if _holds_changes(sheet):
        raise refuse(sheet.label, CHANGES)
    collector.summary.source = "IHME Global Burden of Disease"
    if release := re.search(r"GBD_(\d{4})", f"{sheet.file_name} {sheet.name}"):
        collector.summary.source += f" {release[1]}"

    read_in_batches(sheet, _Reader(sheet, collector, measure).read)


class _Reader:
    def __init__(self, sheet: DownloadSheet, collector: Collector, measure: int) -> None:
        self.sheet = sheet
        self.collector = collector
        self.measure = measure
        self.location = sheet.require(*_names("location"))
        self.metric = sheet.find(*_names("metric"))
        self.sex = sheet.require(*_names("sex"))
        self.age = sheet.require(*_names("age"))
        self.time = sheet.require("year", "year_id")
        self.value = sheet.require(*VALUE)
        self.conditions = {
            "cause": sheet.find(*_names("cause"), COMPARE_CAUSE),
            "severity": sheet.find(*_names("rei"), *_names("impairment")),
        }
        self.risk = None if collector.request.kind == "prevalence" else sheet.find(*ATTRIBUTED_TO)
        self.group = sheet.find(*_names("population_group"))
        self.location_id = sheet.find("location_id")
        self.bounds = bound_columns(sheet, collector)
        self.places: dict[tuple[str, str], str | None] = {}

    def read(self, batch: Batch) -> None:
        if self.collector.request.kind in COUNTS:
            batch.keep(self.note_cause, self.conditions["cause"])
        batch = batch.label("unit", self.unit_in, self.measure, self.metric, self.group)
        if self.risk is not None:
            batch = batch.keep(self.is_not_by_risk, self.risk)
        batch = batch.label("place", self.place_in, self.location, self.location_id)
        batch = batch[batch.labels["unit"].matching(lambda unit: unit in ("Rate", "Number"))]
        batch = batch.label("band", self.band_in, self.age)
        batch = batch.label_each("year", self.years_in, self.time)
        batch = batch.label("sex", lambda _: sex_in(self.sheet, self.sex), self.sex)
        for field, column in self.conditions.items():
            if column is not None:
                batch = batch.label(field, itemgetter(column), column)
        batch = batch.label("collector", self.collector_in, self.location, self.location_id)

        faulty_counts = []
        is_rate = batch.labels["unit"].matching(lambda unit: unit == "Rate")
        for kept_in, rates in batch[is_rate].split("collector"):
            self.add_rates(kept_in, rates)
        for kept_in, counts in batch[~is_rate].split("collector"):
            faulty_counts += self.add_counts(kept_in, counts)
        if faulty_counts:
            self.sheet.row_number = min(faulty_counts)
            self.collector.see(FAULTY_COUNTS, self.sheet.where(self.value))

    def note_cause(self, row: Row) -> None:
        if self.conditions["cause"] is not None:
            self.collector.see("causes", row[self.conditions["cause"]])

    def unit_in(self, row: Row) -> str | None:
        """None unless the row is the wanted measure, in the whole population."""
        measure = row[self.measure]
        if not measure or not (self.metric is None or row[self.metric]):
            return None  # a note below the rows
        parsed = _parse_measure(measure, self.collector.request.kind)
        if not parsed:
            self.collector.see("other measures", measure)
            return None
        self.collector.see("measures", measure)
        if self.group is not None and row[self.group].casefold() != "all population":
            self.collector.summary.leave_out("Population groups", [row[self.group]])
            return None
        unit = _metric_in(parsed) if self.metric is None else row[self.metric].capitalize()
        self.collector.see("metrics", unit)
        return unit

    def is_not_by_risk(self, row: Row) -> bool:
        """Risks share a column with impairments, which have only prevalence and YLDs."""
        name = "" if self.risk is None else row[self.risk]
        may_be_impairment = self.collector.request.kind == "yld"
        if not name or (may_be_impairment and hierarchy_of("severity").knows(name)):
            return True
        self.collector.see(RISKS, name)
        return False

    def name_and_id(self, row: Row) -> tuple[str, str]:
        return row[self.location], "" if self.location_id is None else row[self.location_id]

    def place_in(self, row: Row) -> str | None:
        name_and_id = self.name_and_id(row)
        if name_and_id not in self.places:
            self.places[name_and_id] = place_of(*name_and_id, self.collector)
        return self.places[name_and_id]

    def collector_in(self, row: Row) -> Collector:
        return self.collector.aside if may_be_a_state(*self.name_and_id(row)) else self.collector

    def band_in(self, row: Row) -> AgeBand | None:
        label = row[self.age]
        self.collector.see("ages", label)
        band = gbd_band(label)
        if not band and not re.search("standardi[sz]ed|birth", label, re.IGNORECASE):
            age_in(self.sheet, self.age)  # refuses it
        return band

    def years_in(self, row: Row) -> list[int]:
        return self.collector.wanted_years(self.sheet, row[self.time])

    def add_rates(self, kept_in: Collector, batch: Batch) -> None:
        keys = batch.profile_keys()
        bands = batch.labels["band"]
        rates = batch.figures(self.value) * PER_PERSON
        agrees = kept_in.profiles.add_all(keys, bands, rates)
        is_repeat = self.note_repeats(kept_in, batch, agrees)
        is_faulty = ~is_repeat & (~agrees | kept_in.exceeds_limits(rates))
        for position in np.flatnonzero(is_faulty):
            batch.visit(position)
            key = keys.at(position)
            kept_in.add(self.sheet, key, bands.at(position), self.value, PER_PERSON)  # refuses it
        self.add_bounds(kept_in.profiles, batch, rates, PER_PERSON)

    def add_counts(self, kept_in: Collector, batch: Batch) -> list[int]:
        """Gives the number of the first faulty row, if any. It matters only if counts are used."""
        counts = batch.figures(self.value)
        agrees = kept_in.cases.add_all(batch.profile_keys(), batch.labels["band"], counts)
        is_repeat = self.note_repeats(kept_in, batch, agrees)
        is_faulty = ~is_repeat & (~agrees | (counts < 0))
        self.add_bounds(kept_in.cases, batch, counts, 1)
        if not is_faulty.any():
            return []
        batch.visit(is_faulty.argmax())
        return [self.sheet.row_number]

    def note_repeats(self, kept_in: Collector, batch: Batch, agrees: Mask) -> Mask:
        """A second figure is no fault where the name is both a country's and a state's."""
        is_repeat = ~agrees & (kept_in is not self.collector)
        for place in set(batch.labels["place"].take(is_repeat).cells()):
            self.collector.see(REPEATED, place)
        return is_repeat

    def add_bounds(
        self, profiles: Profiles, batch: Batch, estimates: NDArray[np.float64], scale: float
    ) -> None:
        """A missing end of an interval is at its estimate."""
        is_given = ~np.isnan(estimates)
        for bound, column in self.bounds.items():
            given = batch[is_given].label_all("bound", bound)
            ends = given.figures(column) * scale
            ends = np.where(np.isnan(ends), estimates[is_given], ends)
            profiles.add_all(given.profile_keys(), given.labels["band"], ends)


def _holds_changes(sheet: DownloadSheet) -> bool:
    """GBD estimates single years, so two years in a row are the ends of a change."""
    time = sheet.find("year", "year_id")
    if time is None:
        return sheet.has("year_start", "year_start_id", "start_year")
    return any(len(re.findall("[0-9]{4}", row[time])) > 1 for row in sheet.sample)


def _names(dimension: str) -> tuple[str, ...]:
    return (f"{dimension}_name", dimension, f"{dimension}_group_name")


def _metric_in(measure: re.Match[str]) -> str:
    if measure[0].casefold() in ("prevalence", "incidence"):
        return "an unnamed metric"
    return measure.lastgroup or "Number"


# Each name's country, and the country that has a state of that name.
NAMESAKES = {"georgia": ("GEO", "US"), "niger": ("NER", "NG"), "mexico": ("MEX", "MX")}
STATE_OF_MEXICO = "méxico"  # GBD writes the country without the accent
OTHER_STATE_NAMES = {"MX": {"Mexico City", "Coahuila"}}  # where GBD's differ from ISO 3166-2's
REPEATED = "repeated names"
WITH_IDS = "Download it again with both IDs and names."


def place_of(name: str, number: str, collector: Collector) -> str | None:
    """A wanted country's ISO code. `number` is GBD's `location_id`, if the export has one."""
    locations = collector.locations
    numbered = _countries_by_id().get(number.removesuffix(".0"))
    named = country_code(name)
    if numbered and named and numbered != named:
        collector.summary.warn(
            f"location_id {number} is GBD's number for {country_name(numbered)}, but the file "
            f"names it {name}. The name was followed."
        )
    elif numbered:
        return locations.place(name, numbered)
    elif name.casefold() == STATE_OF_MEXICO or (number and name.casefold() in NAMESAKES):
        return locations.place(f"{name} (the state)")
    return locations.place(name)


def may_be_a_state(name: str, number: str) -> bool:
    return not number and name.casefold() in NAMESAKES


def settle_namesakes(collector: Collector) -> None:
    """Take the rows that were set aside as a country's, unless the file suggests the state."""
    summary = collector.summary
    locations = collector.locations
    set_aside = collector.aside.profiles.labels("place")
    for place, federation in NAMESAKES.values():
        if place not in set_aside:
            continue
        name = country_name(place)
        is_repeated = place in collector.seen.get(REPEATED, ())
        has_states = not _states_of(federation).isdisjoint(locations.others)
        is_needed = bool(collector.request.places) or locations.countries == {place}
        if place in collector.profiles.labels("place"):  # under its formal name
            summary.leave_out("States with the name of a country", [name])
        elif is_repeated and is_needed:
            message = (
                f"it has two sets of figures for {name}, which is both a country and a state. "
                f"{WITH_IDS} Or import one release at a time, and one location of each name."
            )
            raise refuse(collector.request.label, message)
        elif is_repeated:
            summary.leave_out("Both a country and a state (download IDs with the names)", [name])
            locations.countries.remove(place)
        elif has_states and not collector.request.places:
            summary.leave_out("Names of both a country and a state (see --place)", [name])
            locations.countries.remove(place)
        else:
            if has_states:
                summary.warn(f"{name} was taken as the country, but may be the state. {WITH_IDS}")
            collector.take_back(
                [key for key in collector.aside.profiles.rows if key.place == place]
            )


@cache
def _countries_by_id() -> dict[str, str]:
    return {row[0]: row[1] for row in bundled_rows("inputs/gbd/locations.csv")}


def _states_of(federation: str) -> set[str]:
    import pycountry

    names = {state.name for state in pycountry.subdivisions if state.country_code == federation}
    return names | OTHER_STATE_NAMES.get(federation, set())
