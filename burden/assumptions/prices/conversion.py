"""From an amount's own prices to the study's, through the country where it is spent.

There are two steps. The first, on the amount's own basis, is the same for every place. The second
changes the basis, by the price level of each place's country.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from burden.assumptions.document import Document
from burden.assumptions.fields import Prices
from burden.assumptions.places import Places
from burden.assumptions.prices.indices import (
    DEFLATOR,
    EXCHANGE_RATE,
    INDICES,
    NAMES_AND_UNITS,
    PPP,
    Index,
    IndexTable,
)
from burden.assumptions.prices.layers import DOLLAR
from burden.assumptions.settings import Setting
from burden.problems import Findings, refuse, some_of
from burden.quantity import Given, Quantity, constant, given, join
from burden.tables.countries import country_code
from burden.tables.table import Table

__all__ = ["INDICES", "PriceConverter", "countries_of", "prices_stated"]

RATE_OF_BASIS = {"ppp": PPP, "market": EXCHANGE_RATE}


class Ratio(NamedTuple):
    """One factor of a conversion. An index of None is 1."""

    name: str
    numerator: Index | None
    denominator: Index | None


def ratios_between(stated: Prices, study: Prices) -> Iterator[Ratio]:
    """Back to the currency that was spent, then its inflation, and then to the study's currency."""
    column = _rate_of(stated, study)
    place = stated.place
    if stated.year != study.year:
        place = stated.spent_in or place
        yield from _exchange(column, stated.place, place, stated.year)
        name = f"Price rise in {place} from {stated.year} to {study.year}"
        yield Ratio(name, Index(DEFLATOR, place, study.year), Index(DEFLATOR, place, stated.year))
    yield from _exchange(column, place, study.place, study.year)


def _rate_of(stated: Prices, study: Prices) -> str:
    return RATE_OF_BASIS[stated.basis or study.basis or "ppp"]


def _exchange(column: str, source: str, target: str, year: int) -> Iterator[Ratio]:
    if source != target:
        rate_name, _ = NAMES_AND_UNITS[column]
        rates = (None if each == DOLLAR else Index(column, each, year) for each in (target, source))
        yield Ratio(f"{rate_name} from {source} to {target} in {year}", *rates)


def prices_stated(document: Document[Any]) -> frozenset[Prices]:
    """The prices of every amount that has its own."""
    stated = (getattr(setting.value, "prices", None) for setting in document.settings.values())
    return frozenset(prices for prices in stated if prices)


def countries_of(places: Places) -> dict[str, str]:
    """The country that each place is, or lies in. Any other place stands for itself."""
    countries = {}
    for place in places.labels:
        region = places.regions.get(place)
        is_country = place in places.countries or country_code(place) == place
        within = None if is_country or not region else country_code(region)
        countries[place] = within or places.countries.get(place, place)
    return countries


class PriceConverter:
    """The parts of a study share one, so that each index and each factor is one quantity."""

    def __init__(
        self,
        study: Prices | None,
        stated: Collection[Prices],
        countries: Mapping[str, str],
        table: Table | None,
        source: str,
    ) -> None:
        self.study = study
        self.countries = countries
        self.table = IndexTable(table)
        self.source = source
        self.indices = {index for prices in stated for index in self._needed_by(prices, stated)}
        self._columns: dict[str, Quantity] = {}
        self._factors: dict[object, Quantity] = {}

    def _needed_by(self, prices: Prices, stated: Collection[Prices]) -> Iterator[Index]:
        for ratio in ratios_between(prices, self.study or prices):
            yield from filter(None, (ratio.numerator, ratio.denominator))
        if self.is_on_other_basis(prices):
            where_earned = (each.spent_in or each.place for each in stated)
            for country in {*self.countries.values(), *where_earned}:
                yield from self._price_level_rates(country)

    def is_on_other_basis(self, prices: Prices | None) -> bool:
        study = self.study
        return bool(prices and study and _rate_of(prices, study) != _rate_of(study, study))

    def on_own_basis(self, amount: Quantity, setting: Setting, findings: Findings) -> Quantity:
        """The first step, which is the only one for an amount that is on the study's basis."""
        stated = setting.value.prices
        if self.study is None:
            example = f"prices: {{place: {stated.place}, year: {stated.year}, basis: ppp}}"
            raise refuse(
                setting.where,
                "this has 'prices', but the study has none to convert it to. Give the study's own "
                f"at the left margin, as in '{example}'.",
            )
        for ratio in ratios_between(stated, self.study):
            amount = amount * self._factor(ratio, setting.where)
            for index in filter(None, (ratio.numerator, ratio.denominator)):
                is_own_currency = index.place in (stated.place, stated.spent_in)
                if index.column != DEFLATOR:
                    amount_year = stated.year if is_own_currency else index.year
                    findings.warnings += self.table.doubts(index.place, index.year, amount_year)
        return amount

    def change_of_basis(
        self, countries: Mapping[str, str], used_in: Collection[str], where: str, findings: Findings
    ) -> Quantity | None:
        """The second step's factor for each place, given its country. None if it is always 1.

        A place whose country lacks its rates is treated as if it were the study's own.
        """
        assert self.study is not None
        home = self.study.place
        through = {}
        lacking: dict[str, list[Index]] = {}
        for place, country in countries.items():
            rates = self._price_level_rates(country)
            missing = [index for index in rates if not self.table.has(index)]
            through[place] = home if missing else country
            if place in used_in and missing:
                lacking[country] = missing
            elif place in used_in:
                for index in rates:
                    findings.warnings += self.table.doubts(index.place, index.year, index.year)
        if lacking:
            findings.warn(where, self._unchanged_basis(lacking))
        if set(through.values()) == {home}:
            return None
        key = tuple(through.items())
        if key not in self._factors:
            factor = self._to_study_basis(through)
            if home != DOLLAR:
                factor = factor / self._to_study_basis({home: home}).select("place", home)
            name = f"Change to the {self.study.basis or 'ppp'} basis, where the money is spent"
            self._factors[key] = factor.named(name, "ratio")
        return self._factors[key]

    def _price_level_rates(self, country: str) -> list[Index]:
        """Those that compare a country's price level with that of the study's own."""
        assert self.study is not None
        if country == self.study.place:
            return []
        places = [place for place in (country, self.study.place) if place != DOLLAR]
        columns = RATE_OF_BASIS.values()
        return [Index(column, place, self.study.year) for place in places for column in columns]

    def _to_study_basis(self, countries: Mapping[str, str]) -> Quantity:
        """For each place, its country's rate on the other basis over that on the study's."""
        assert self.study is not None
        own = _rate_of(self.study, self.study)
        other = PPP if own == EXCHANGE_RATE else EXCHANGE_RATE
        year = self.study.year
        labels = {place: f"{country}, {year}" for place, country in countries.items()}

        def by_place(column: str) -> Quantity:
            rates = self._column(column)
            if DOLLAR in countries.values():
                rates = join("entry", rates, (f"{DOLLAR}, {year}", constant(1)))
            return rates.take("entry", "place", labels)

        return by_place(other) / by_place(own)

    def _unchanged_basis(self, lacking: Mapping[str, list[Index]]) -> str:
        assert self.study is not None
        missing = [index for indices in lacking.values() for index in indices]
        columns = " and ".join(dict.fromkeys(index.column for index in missing))
        places = some_of(dict.fromkeys(index.place for index in missing))
        remedy = f"Give the {columns} of {places} in {self.study.year} in {INDICES}"
        if not all(map(country_code, lacking)):
            remedy += ". For a part of a country, give that country as its region in inputs.places"
        return (
            f"this is not on the study's basis ({self.study.basis or 'ppp'}), and what is spent in "
            f"{some_of(lacking)} is converted as if prices there were those of "
            f"{self.study.place}. It may be several times out. {remedy}."
        )

    def _factor(self, ratio: Ratio, where: str) -> Quantity:
        if ratio not in self._factors:
            factor = self._index(ratio.numerator, where) if ratio.numerator else None
            if ratio.denominator:
                factor = (factor or 1) / self._index(ratio.denominator, where)
            assert factor is not None
            self._factors[ratio] = factor.named(ratio.name, "ratio")
        return self._factors[ratio]

    def _index(self, index: Index, where: str) -> Quantity:
        if not self.table.has(index):
            raise self.table.missing(index, where)
        return self._column(index.column).select("entry", index.label)

    def _column(self, column: str) -> Quantity:
        """The cells of one column that the study needs, as an input."""
        if column not in self._columns:
            table = self.table.table
            assert table is not None
            needed = [index for index in sorted(self.indices) if index.column == column]
            present = list(filter(self.table.has, needed))
            records = np.array(list(map(self.table.record, present)), np.intp)
            origin = Given(INDICES, self.source, table.file.path.name, (), column, records)
            axes = {"entry": tuple(index.label for index in present)}
            values = table.numbers[column][records]
            self._columns[column] = given(values, axes, origin, *NAMES_AND_UNITS[column])
        return self._columns[column]
