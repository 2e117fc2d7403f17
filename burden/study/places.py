"""A study's places, their regions, and which of a table's rows applies to each."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property

from burden.bundle import bundled
from burden.problems import Findings, refuse, some_of, suggestion
from burden.tables.files import InputFile
from burden.tables.layout import Field, Layout
from burden.tables.read import read_table
from burden.tables.table import MOST_PROBLEMS, Coded, Table

ALL = "all"
MOST_PLACES = 5_000
PLACE = Field("place", "text", aliases=("country", "location", "area", "subregion"))
PLACES = Layout(
    "places",
    (Field("place", "text"),),
    (
        Field("name", "text", required=False, may_be_empty=True),
        Field("region", "text", required=False, may_be_empty=True),
        Field("population", required=False, maximum=1e12, may_be_empty=True, unit="people"),
    ),
)


@dataclass(frozen=True, eq=False)
class Places:
    labels: tuple[str, ...]  # the study's places
    regions: Mapping[str, str]  # of every place in the places table that has one
    names: Mapping[str, str]  # of every place in the places table
    population: Table

    @cached_property
    def known(self) -> dict[str, str]:
        """Every name that an input may use, by its lower case. A country or subregion is never a misspelling."""
        names, regions = _standard_places()
        groups = (names, regions.values(), self.names, self.regions.values(), self.labels, [ALL])
        return {label.casefold(): label for group in groups for label in group}

    def chain(self, place: str) -> tuple[str, ...]:
        """What an input may be given for, to reach this place, most specific first."""
        return (place, self.regions[place], ALL) if place in self.regions else (place, ALL)

    def recognised(self, table: Table, column: str = "place") -> Table:
        """The table with its places spelt as the study spells them. An unknown place is refused."""
        if column not in table.labels:
            return table
        spellings = {name.casefold(): place for place, name in self.names.items()} | self.known
        findings = Findings()
        for label in table.labels[column].labels:
            if label and str(label).casefold() not in spellings and len(findings.errors) < MOST_PROBLEMS:
                findings.error(table.where_first(column, label), self.unknown(str(label)))
        findings.raise_errors()
        return _respelt(table, column, spellings)

    def unknown(self, name: str) -> str:
        in_use = dict.fromkeys(area for place in self.labels for area in self.chain(place))
        advice = suggestion(name, [label for label in in_use if label != name])
        by_name = next((place for place, long in self.names.items() if long.casefold() == name.casefold()), None)
        return f"unknown place '{name}'. " + (f"Did you mean '{by_name}'?" if by_name else advice)

    def areas(self, table: Table) -> dict[str, str]:
        """For each place, the most specific of the table's places that applies to it."""
        available = set(table.labels["place"].labels)
        areas = {place: next((a for a in self.chain(place) if a in available), "") for place in self.labels}
        self.refuse_missing([place for place, area in areas.items() if not area], table.file.label, "rows")
        return areas

    def refuse_missing(self, places: Collection[str], where: str, what: str) -> None:
        """A place that no table but the population has heard of is probably misspelt there."""
        standard = _standard_places()
        listed = {*self.names, *self.regions.values(), *standard[0], *standard[1].values()}
        for place in places:
            if place not in listed and (hint := suggestion(place, listed)).startswith("Did"):
                message = f"unknown place '{place}'. {hint} If it is right, give its region in inputs.places."
                raise refuse(self.population.where_first("place", place), message)
        if places:
            first = self.population.where_first("place", next(iter(places)))
            remedy = "Add it for the place, its region or 'all', or correct the place's name"
            raise refuse(where, f"no {what} for {some_of(places)}. {remedy} ({first}).")


def read_places(population: Table, listing: Table | None, total_label: str) -> Places:
    names, regions = _listed(listing) if listing else ({}, {})
    spellings = {name.casefold(): place for place, name in names.items()}
    spellings |= {label.casefold(): label for label in (*regions.values(), *names)}
    population = _respelt(population, "place", spellings)
    labels = tuple(sorted(map(str, population.labels["place"].labels)))
    if len(labels) > MOST_PLACES:
        raise refuse(population.file.label, f"{len(labels):,} places is more than {MOST_PLACES:,}. Split the study.")
    regions_in_use = {regions[place]: place for place in labels if regions.get(place, place) != place}
    for place in labels:
        if place.casefold() in (ALL, "total", "world", total_label.casefold()) and len(labels) > 1:
            raise refuse(population.where_first("place", place), f"'{place}' is a total. Remove its rows.")
        if place in (ALL, total_label):
            message = f"'{place}' is also the name of the total. Rename the place, or set labels.total."
            raise refuse(population.where_first("place", place), message)
        if place in regions_in_use:
            message = f"{regions_in_use[place]} is part of {place}, so its people would count twice. Remove one."
            raise refuse(population.where_first("place", place), message)
    return Places(labels, {place: region for place, region in regions.items() if place != region}, names, population)


def _respelt(table: Table, column: str, spellings: Mapping[str, str]) -> Table:
    old = table.labels[column]
    new = [spellings.get(str(label).casefold(), label) for label in old.labels]
    if column == "place" and len(set(new)) < len(new):
        first, second = [label for label, place in zip(old.labels, new, strict=True) if new.count(place) > 1][:2]
        raise refuse(table.where_first(column, second), f"'{first}' and '{second}' are one place. Use one name.")
    return replace(table, labels={**table.labels, column: Coded(tuple(new), old.codes)})


def _listed(table: Table) -> tuple[dict[str, str], dict[str, str]]:
    records = list(table.records())
    names = {record["place"]: record.get("name") or record["place"] for record in records}
    return names, {record["place"]: record["region"] for record in records if record.get("region")}


@cache
def _standard_places() -> tuple[dict[str, str], dict[str, str]]:
    return _listed(read_table(InputFile(bundled("inputs/places.csv")), PLACES))
