"""A study's places, their regions, and which of a table's rows applies to each."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from burden.assumptions.standard_places import CODES, PLACES, names_and_regions, standard_places
from burden.dimensions import ALL
from burden.problems import Findings, Problem, refuse, some_of, suggestion
from burden.tables.countries import country_code
from burden.tables.labels import TOTAL
from burden.tables.layout import Field
from burden.tables.table import MAX_PROBLEMS, Coded, Table
from burden.tables.text import as_name

__all__ = ["MAX_PLACES", "PLACE", "PLACES", "Places", "read_places"]

MAX_PLACES = 5_000
MAX_LEFT_OUT = 0.05  # of a region's people, before an amount for it no longer fits a study
NAMES = ("country", "country_name", "location", "location_name", "area", "subregion", "region")
PLACE = Field("place", "text", aliases=(*CODES, *NAMES))


@dataclass(frozen=True, eq=False)
class Places:
    labels: tuple[str, ...]  # the study's places
    regions: Mapping[str, str]  # of every place in the places table that has one
    names: Mapping[str, str]  # of every place in the places table
    population: Table
    # The alpha-3 code of each country that is not labelled with it.
    countries: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()

    @cached_property
    def known(self) -> dict[str, str]:
        """Every name that an input may use, by its lower case.

        A country or subregion is never a misspelling.
        """
        standard = standard_places()
        labels = itertools.chain(
            standard.names,
            standard.regions.values(),
            self.names,
            self.regions.values(),
            self.labels,
            [ALL],
        )
        return {label.casefold(): label for label in labels}

    def chain(self, place: str) -> tuple[str, ...]:
        """What an input may be given for, to reach this place, most specific first."""
        areas = (place, self.countries.get(place), self.regions.get(place), ALL)
        return tuple(filter(None, areas))

    @cached_property
    def members(self) -> dict[str, list[int]]:
        """The index of each place that an input for an area reaches."""
        members: dict[str, list[int]] = {}
        for index, place in enumerate(self.labels):
            for area in self.chain(place):
                members.setdefault(area, []).append(index)
        return members

    @cached_property
    def ranks(self) -> dict[str, int]:
        """How specific each area is, from 0 for all places to 3 for one of the study's own."""
        ranks = {}
        for place in self.labels:
            region = self.regions.get(place)
            for area in self.chain(place):
                ranks[area] = {place: 3, region: 1, ALL: 0}.get(area, 2)
        return ranks

    def usual_population(self, place: str) -> float:
        """A country's or subregion's rough size today.

        NaN for any other place, even one that borrows a country's code.
        """
        standard = standard_places()
        code = self.countries.get(place, place)
        name = self.names.get(place, place)
        is_borrowed = code == place and name not in (place, standard.names.get(code))
        if is_borrowed:
            return math.nan
        return standard.people.get(code, math.nan)

    def left_out_of(self, region: str) -> list[str]:
        """A region's places that the study lacks, if they hold a notable share of its people."""
        if region in self.labels:
            return []
        members = [place for place, its in self.regions.items() if its == region]
        in_study = {*self.labels, *self.countries.values()}
        left_out = [place for place in members if place not in in_study]
        sizes = {place: self.usual_population(place) for place in members}
        known = {place: size for place, size in sizes.items() if not math.isnan(size)}
        absent = sum(known.get(place, 0) for place in left_out)
        return [] if known and absent <= MAX_LEFT_OUT * sum(known.values()) else left_out

    def recognised(self, table: Table, column: str = "place") -> Table:
        """The table with its places spelt as the study spells them. An unknown place is refused."""
        if column not in table.labels:
            return table
        labels = table.labels[column].labels
        spellings = {name.casefold(): place for place, name in self.names.items()}
        spellings |= self.known
        unlisted = (label for label in labels if str(label).casefold() not in spellings)
        spellings |= _country_codes(unlisted)
        place_of_code = {code: place for place, code in self.countries.items()}
        spellings = {name: place_of_code.get(place, place) for name, place in spellings.items()}

        findings = Findings()
        unknown = (label for label in labels if label and str(label).casefold() not in spellings)
        for label in itertools.islice(unknown, MAX_PROBLEMS):
            findings.error(table.where_first(column, label), self.unknown(str(label)))
        findings.raise_errors()
        return _respelt(table, column, spellings)

    def unknown(self, name: str) -> str:
        """The message for a name that is not one of the study's places."""
        areas = itertools.chain.from_iterable(map(self.chain, self.labels))
        in_use = dict.fromkeys(areas)
        if label := self._label_for(name, in_use):
            advice = f"Did you mean '{label}'?"
        else:
            advice = suggestion(name, [area for area in in_use if area != name])
        return f"unknown place '{name}'. {advice}"

    def _label_for(self, name: str, in_use: Collection[str]) -> str | None:
        """The label of the place that has this full name or alpha-2 code."""
        for place, full_name in self.names.items():
            if full_name.casefold() == name.casefold():
                return place
        code = _country_codes([name]).get(name.casefold())
        if code in in_use and code != name:
            return code
        return None

    def areas(self, table: Table) -> dict[str, str]:
        """For each place, the most specific of the table's places that applies to it."""
        available = set(table.labels["place"].labels)
        areas = {}
        missing = []
        for place in self.labels:
            for area in self.chain(place):
                if area in available:
                    areas[place] = area
                    break
            else:
                missing.append(place)
        self.refuse_missing(missing, table.file.label, "rows")
        return areas

    def refuse_missing(self, places: Collection[str], where: str, what: str) -> None:
        """A place that no table but the population has heard of is probably misspelt there."""
        if not places:
            return
        place, hint = self._likely_misspelling(places)
        first_row = self.population.where_first("place", place)
        if hint and what == "rows":
            remedy = "If it is right, give its region in inputs.places."
            raise refuse(first_row, f"unknown place '{place}'. {hint} {remedy}")
        message = (
            f"no {what} for {some_of(places)}. Add it for the place, its region or 'all', "
            f"or correct the place's name ({first_row}). {hint}"
        )
        raise refuse(where, message.rstrip())

    def _likely_misspelling(self, places: Collection[str]) -> tuple[str, str]:
        """The first place that is close to a listed name, with a hint. Else the first, and none."""
        standard = standard_places()
        listed = {
            *self.names,
            *self.regions.values(),
            *self.countries,
            *standard.names,
            *standard.regions.values(),
        }
        for place in itertools.islice(places, MAX_PROBLEMS):
            if place in listed:
                continue
            hint = suggestion(place, listed)
            if hint.startswith("Did"):
                return place, hint
        return next(iter(places)), ""


def read_places(population: Table, listing: Table | None, total_label: str) -> Places:
    """The population table's places, with their names and regions from the places table."""
    given = [str(label) for label in population.labels["place"].labels]
    if len(given) > MAX_PLACES:
        message = f"{len(given):,} places is more than {MAX_PLACES:,}. Split the study."
        raise refuse(population.label, message)
    names, regions = names_and_regions(listing) if listing else ({}, {})

    spellings = {name.casefold(): place for place, name in names.items()}
    spellings |= {label.casefold(): label for label in (*regions.values(), *names)}
    unlisted = [label for label in given if label.casefold() not in spellings]
    if names:
        codes = _country_codes(label for label in unlisted if len(label) > 3)
        spellings |= {name: code for name, code in codes.items() if code in names}
    population = _respelt(population, "place", spellings)
    labels = tuple(sorted(map(str, population.labels["place"].labels)))

    still_unlisted = [label for label in unlisted if label in labels]
    countries = _alpha_2_places(population, still_unlisted, names)
    countries |= _named_countries(labels, names, taken={*labels, *countries.values()})
    inferred_regions = {}
    for place, code in countries.items():
        if code in regions and place not in names:
            inferred_regions[place] = regions[code]
    regions |= inferred_regions
    regions = {place: region for place, region in regions.items() if place != region}
    _refuse_totals(population, labels, regions, total_label)

    warnings = []
    if inferred_regions:
        readings = some_of(
            f"{place} is {names[countries[place]]} ({region})"
            for place, region in inferred_regions.items()
        )
        where = population.where_first("place", next(iter(inferred_regions)))
        remedy = "If they are not, list them in inputs.places."
        warnings.append(Problem(where, f"these are read as country codes: {readings}. {remedy}"))
    return Places(labels, regions, names, population, countries, tuple(warnings))


def _refuse_totals(
    population: Table, labels: Sequence[str], regions: Mapping[str, str], total_label: str
) -> None:
    """Refuse a place that holds others, or that has the name of the study's total."""
    total_names = (ALL, "world", "global", total_label.casefold())
    member_of_region = {regions[place]: place for place in labels if place in regions}
    for place in labels:
        is_total = place.casefold() in total_names or TOTAL.fullmatch(as_name(place))
        if is_total and len(labels) > 1:
            message = f"'{place}' is a total. Remove its rows."
        elif place in (ALL, total_label):
            remedy = "Rename the place, or set labels.total."
            message = f"'{place}' is also the name of the total. {remedy}"
        elif place in member_of_region:
            member = member_of_region[place]
            message = f"{member} is part of {place}, so its people would count twice. Remove one."
        else:
            continue
        raise refuse(population.where_first("place", place), message)


def _named_countries(
    labels: Sequence[str], names: Mapping[str, str], taken: Collection[str]
) -> dict[str, str]:
    """The code of each unlisted place that has a country's name, unless that code is taken."""
    countries = {}
    for label in labels:
        if label in names:
            continue
        code = standard_places().codes.get(label.casefold())
        if code and code not in taken:
            countries[label] = code
    return countries


def _alpha_2_places(
    population: Table, unlisted: Collection[str], names: Mapping[str, str]
) -> dict[str, str]:
    """The alpha-3 code of each place that is labelled with a country's alpha-2 code.

    `SA` is Saudi Arabia beside `NO`, but not beside `NSW`, nor where the places table gives it
    another name.
    """
    labels = [str(label) for label in population.labels["place"].labels]
    two_letter = [label for label in labels if len(label) == 2]
    their_names = [names[label] for label in two_letter if label in names]
    codes = _country_codes([*two_letter, *their_names])
    all_are_codes = all(len(label) == 2 and label.casefold() in codes for label in unlisted)
    countries: dict[str, str] = {}
    for label in two_letter:
        code = codes.get(label.casefold())
        if label in unlisted:
            is_country = all_are_codes
        else:
            name = names.get(label, label)
            is_country = name != label and codes.get(name.casefold()) == code
        if not code or not is_country:
            continue
        if code in labels or code in countries.values():
            message = f"'{label}' and '{code}' are one place. Use one name."
            raise refuse(population.where_first("place", label), message)
        countries[label] = code
    return countries


def _country_codes(labels: Iterable[object]) -> dict[str, str]:
    """The alpha-3 code of each country name or alpha-2 code among the labels, by its lower case."""
    texts = (text for text in map(str, labels) if text and not text.isdecimal())
    codes = {}
    for text in itertools.islice(texts, 2 * MAX_PLACES):
        if code := country_code(text):
            codes[text.casefold()] = code
    return codes


def _respelt(table: Table, column: str, spellings: Mapping[str, str]) -> Table:
    old = table.labels[column]
    new = [spellings.get(str(label).casefold(), label) for label in old.labels]
    if column == "place" and len(set(new)) < len(new):
        repeated = Counter(new).most_common(1)[0][0]
        pairs = zip(old.labels, new, strict=True)
        first, second, *_ = [label for label, place in pairs if place == repeated]
        message = f"'{first}' and '{second}' are one place. Use one name."
        raise refuse(table.where_first(column, second), message)
    labels = {**table.labels, column: Coded(tuple(new), old.codes)}
    return replace(table, labels=labels)
