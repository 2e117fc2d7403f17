"""The ages that a new study covers, and its tables in bands that do not cut the population's."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from burden.dimensions import AgeBand, bands_of, parse_age
from burden.importers.profiles import describe_bands
from burden.problems import InputError, refuse, some_of
from burden.starter.imports import ImportedTable, Record, shipped_table
from burden.tables.countries import country_name
from burden.tables.intervals import INTERVAL
from burden.tables.write import csv_cell

ByAge = dict[AgeBand, Record]
BY_COUNTS = "the population that GBD's own counts imply"
BY_SHIPPED = "the UN population that ships with burden"
# What an import says of younger ages, which does not hold once the study is without them.
OF_THE_YOUNG = re.compile(r"no rows for ages 0-\d+, so|no figures under age")


def first_age(measures: Collection[ImportedTable], population: ImportedTable) -> int:
    """The youngest that every table covers. Zeros for ages that all of them lack are no cover."""
    starts = [band.start for band in population.bands]
    with_rows = max(table.bands[0].start for table in measures)
    with_figures = min(table.summary.first_age for table in measures)
    at_least = min((start for start in starts if start >= with_rows), default=with_rows)
    return max([at_least, *(start for start in starts if start <= with_figures)])


def from_age(start: int, table: ImportedTable) -> ImportedTable:
    """A rate holds for the part of its band that is left. A number cannot be split."""
    if not start or not table.labels("age"):
        return table
    labels = {}
    for label in table.labels("age"):
        band = parse_age(label)
        if band.start < start < band.end and table.is_in_numbers:
            message = (
                f"its numbers for ages {label} cannot be split at {start}, where another table "
                "starts. Give tables that start at the same age."
            )
            raise refuse(table.label or "--from", message)
        if band.end > start:
            labels[label] = AgeBand(start, band.end).label if band.start < start else label
    records = [row | {"age": labels[row["age"]]} for row in table.records if row["age"] in labels]
    warnings = {each: None for each in table.summary.warnings if not OF_THE_YOUNG.search(each)}
    changes = table.changes
    if table.first_age < start:
        changes += (f"Its figures under age {start} are left out.",)
    summary = replace(table.summary, warnings=warnings)
    cut = replace(table, records=records, summary=summary, changes=changes)
    summary.taken = summary.taken | {"Ages": describe_bands(cut.bands)}
    return cut


def in_population_bands(table: ImportedTable, population: ImportedTable) -> ImportedTable:
    """Counts are added up. Rates are averaged, weighted by the people of each age."""
    bands = table.bands
    ages = population.bands
    starts = {band.start for band in bands}
    cut = [age for age in ages if any(age.start < start < age.end for start in starts)]
    if not cut:
        return table

    figure = table.figure
    kept = starts.intersection(age.start for age in ages)
    if not table.is_in_numbers:
        kept |= {int(end) for age in cut for end in (age.start, age.end) if math.isfinite(end)}
    ordered = sorted(kept)
    fitted = list(map(AgeBand, ordered, [*ordered[1:], math.inf]))

    weights = _Weights(table, population)
    records = []
    for profile in _profiles(table):
        for band in fitted:
            parts = {own: record for own, record in profile.items() if own.overlaps(band)}
            records.append(_merged(band, list(parts.values()), weights.of(band, parts), figure))

    merged = some_of(band.label for band in fitted if sum(map(band.overlaps, bands)) > 1)
    how = "counts are added up" if table.is_in_numbers else "rates are averaged"
    note = f"The source's {how} for ages {merged}, to fit the population's age bands"
    if weights.sources:
        note += f". They are weighted by {', or else '.join(sorted(weights.sources, reverse=True))}"
    return replace(table, records=records, changes=(*table.changes, f"{note}."))


def _profiles(table: ImportedTable) -> Iterator[ByAge]:
    """The rows that differ only in their age."""
    not_labels = ("age", table.figure, *INTERVAL)
    profiles: dict[tuple[str, ...], ByAge] = {}
    for record in table.records:
        labels = tuple(cell for column, cell in record.items() if column not in not_labels)
        (band,) = bands_of([record["age"]])
        profiles.setdefault(labels, {})[band] = record
    return iter(profiles.values())


def _merged(
    band: AgeBand, parts: Sequence[Record], weights: Sequence[float], figure: str
) -> Record:
    """The ends of intervals are merged as the figures are, since all move together in a draw."""
    merged = {**parts[0], "age": band.label}
    for column in (figure, *INTERVAL):
        if any(part.get(column) for part in parts):
            values = (float(part[column] or part[figure]) for part in parts)
            terms = (value * weight for value, weight in zip(values, weights, strict=True))
            merged[column] = csv_cell(sum(terms))
    return merged


class _Weights:
    """What each row counts for in a merged band."""

    def __init__(self, table: ImportedTable, population: ImportedTable) -> None:
        self.table = table
        self.population = population
        self.sources: set[str] = set()

    def of(self, band: AgeBand, parts: ByAge) -> list[float]:
        if self.table.is_in_numbers:
            return [1] * len(parts)
        figures = {
            tuple(map(record.get, (self.table.figure, *INTERVAL))) for record in parts.values()
        }
        if len(figures) == 1:
            return [1 / len(parts)] * len(parts)
        first, *_ = parts.values()
        cell = (first["place"], int(first["year"]), first["sex"])
        implied = self.table.summary.populations.get(cell, {})
        if all(own in implied and band.holds(own) for own in parts):
            self.sources.add(BY_COUNTS)
            people = [implied[own] for own in parts]
        else:
            self.sources.add(BY_SHIPPED)
            shipped = self._shipped_in(*cell)
            people = [_people_in(shipped, own, band) for own in parts]
        if not sum(people):
            raise self._no_weights(band, first["place"])
        return [each / sum(people) for each in people]

    @cached_property
    def _shipped(self) -> dict[tuple[str, int, str], dict[AgeBand, float]]:
        """By place, year and sex, and for both sexes together."""
        people: dict[tuple[str, int, str], dict[AgeBand, float]] = {}
        for record in shipped_table("population", self.table.labels("place")).records:
            (band,) = bands_of([record["age"]])
            for sex in (record["sex"], "all"):
                by_age = people.setdefault((record["place"], int(record["year"]), sex), {})
                by_age[band] = by_age.get(band, 0) + float(record["population"])
        return people

    def _shipped_in(self, place: str, year: int, sex: str) -> Mapping[AgeBand, float]:
        """In the nearest year that it has."""
        years = sorted({its_year for _, its_year, _ in self._shipped})
        nearest = min(years, key=lambda other: abs(other - year), default=year)
        return self._shipped.get((place, nearest, sex), {})

    def _no_weights(self, band: AgeBand, place: str) -> InputError:
        message = (
            f"its rates must be averaged for ages {band.label}, to fit the population in "
            f"{self.population.label or 'burden'}, and nothing gives the people of each age in "
            f"{country_name(place)}. Download it from GBD with the metric Number as well as Rate, "
            "or give a population whose age bands are as narrow as its own."
        )
        return refuse(self.table.label, message)


def _people_in(people: Mapping[AgeBand, float], one: AgeBand, other: AgeBand) -> float:
    """Those in both bands. People are spread evenly within each band but the open one."""
    start = max(one.start, other.start)
    end = min(one.end, other.end)
    total = 0.0
    for band, count in people.items():
        if band.is_open:
            total += count if start <= band.start < end else 0
        else:
            years = max(min(end, band.end) - max(start, band.start), 0)
            total += count * years / (band.end - band.start)
    return total
