"""The table of price indices: its cells, and the exchange rates in it that cannot be trusted."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

from burden.assumptions.places import PLACE
from burden.problems import InputError, Problem, refuse
from burden.tables.countries import country_code, place_code
from burden.tables.currencies import INTERNATIONAL, currencies_in
from burden.tables.layout import Field, Layout
from burden.tables.table import Table

INDICES = "inputs.price_indices"
DEFLATOR = "deflator"
PPP = "ppp"
EXCHANGE_RATE = "exchange_rate"
NAMES_AND_UNITS = {
    DEFLATOR: ("GDP deflator", "index"),
    PPP: ("Purchasing power parity", "for an international $"),
    EXCHANGE_RATE: ("Exchange rate", "for a US$"),
}
PRICE_INDICES = Layout(
    "price indices",
    (PLACE, Field("year", "year")),
    tuple(
        Field(column, required=False, maximum=1e30, may_be_empty=True) for column in NAMES_AND_UNITS
    ),
    imported_as="price-indices",
)

# In the World Bank's national accounts since 2005, PPP over the exchange rate is within these.
PRICE_LEVELS = (0.11, 1.7)
LARGEST_FALL = 1.8  # of a rate from one year to the next, unless the currency has changed
# Each country's first year in the euro, and its old currency's fixed rate to the euro.
EURO_ENTRIES = {
    "SVN": (2007, 239.64),
    "CYP": (2008, 0.585274),
    "MLT": (2008, 0.4293),
    "SVK": (2009, 30.126),
    "EST": (2011, 15.6466),
    "LVA": (2014, 0.702804),
    "LTU": (2015, 3.4528),
    "HRV": (2023, 7.5345),
    "BGR": (2026, 1.95583),
}
EUROS_A_DOLLAR = 0.8  # roughly: enough to tell a rate in euros from one in an older currency
USE_ACCOUNTS_RATE = (
    "Import the World Bank's PA.NUS.ATLS with the other price indices, and give amounts in the "
    "currency that its GDP is in."
)


class Index(NamedTuple):
    """One cell of the table."""

    column: str
    place: str
    year: int

    @property
    def label(self) -> str:
        return f"{self.place}, {self.year}"


class IndexTable:
    """The table may hold places that the study does not. With no table, every index is missing."""

    def __init__(self, table: Table | None) -> None:
        self.table = table
        self._records = _records_of(table) if table else {}

    def record(self, index: Index) -> int | None:
        return self._records.get(index.place.casefold(), {}).get(index.year)

    def value(self, index: Index) -> float:
        """NaN for one that is missing, or is not above 0."""
        record = self.record(index)
        if self.table is None or record is None or index.column not in self.table.numbers:
            return math.nan
        return float(self.table.numbers[index.column][record]) or math.nan

    def has(self, index: Index) -> bool:
        return self.value(index) > 0

    def missing(self, index: Index, where: str) -> InputError:
        if mistake := _currency_for_place(index.place):
            return refuse(where, mistake)
        need = f"converting this needs the {index.column} of {index.place} in {index.year}"
        if self.table is None:
            remedy = "'burden import price-indices' makes the table from the World Bank's."
            return refuse(where, f"{need}. Add {INDICES}: {remedy}")
        record = self.record(index)
        if record is None or index.column not in self.table.numbers:
            return refuse(where, f"{need}, and {self.table.label} has none. Add it there.")
        cell = self.table.where(record, index.column)
        return refuse(where, f"{need}. Give it, as a number above 0, in {cell}.")

    def doubts(self, place: str, year: int, amount_year: int) -> Iterator[Problem]:
        """Why a place's rates of one year may not be in the currency of an amount of some year."""
        rate = Index(EXCHANGE_RATE, place, year)
        record = self.record(rate)
        if self.table is None or record is None or not self.has(rate):
            return
        fault = (
            self._impossible_level(rate)
            or self._change_of_currency(rate, amount_year)
            or self._before_the_euro(rate)
        )
        if fault:
            message = f"the rates of {place} in {year} may convert wrongly: {fault}."
            yield Problem(self.table.where(record, EXCHANGE_RATE), f"{message} {USE_ACCOUNTS_RATE}")

    def _impossible_level(self, rate: Index) -> str:
        level = self.value(rate._replace(column=PPP)) / self.value(rate)
        lowest, highest = PRICE_LEVELS
        if not (level < lowest or level > highest):
            return ""
        return (
            f"its ppp over its exchange rate is a price level of {level:.2g}, and real ones are "
            f"from {lowest} to {highest}, so the two may be in different currencies"
        )

    def _change_of_currency(self, rate: Index, amount_year: int) -> str:
        first, last = sorted((rate.year, amount_year))
        rates = [rate._replace(year=year) for year in sorted(self._records[rate.place.casefold()])]
        between = [each for each in rates if first <= each.year <= last and self.has(each)]
        for before, after in itertools.pairwise(between):
            has_joined = self._is_in_old_currency(before) and not self._is_in_old_currency(after)
            if has_joined or self.value(before) > LARGEST_FALL * self.value(after):
                return (
                    f"its exchange rate goes from {self.value(before):.4g} in {before.year} to "
                    f"{self.value(after):.4g} in {after.year}, so its currency changed between "
                    "the amount's year and the study's"
                )
        return ""

    def _before_the_euro(self, rate: Index) -> str:
        if not self._is_in_old_currency(rate):
            return ""
        return (
            "its exchange rate is in the currency that it had before the euro, and the World "
            "Bank now gives its ppp and GDP in euros"
        )

    def _is_in_old_currency(self, rate: Index) -> bool:
        first_year, to_euro = EURO_ENTRIES.get(rate.place, (0, 1))
        in_euros = self.value(rate) / EUROS_A_DOLLAR
        is_nearer_old = abs(math.log(in_euros / to_euro)) < abs(math.log(in_euros))
        return rate.year < first_year and is_nearer_old


def _currency_for_place(place: str) -> str:
    """What to write in place of a currency, such as `USD`, that was given as a place."""
    named = [each for each in currencies_in(place) if each.words == place]
    if not named or country_code(place):
        return ""
    countries = named[0].countries
    if "USA" in countries:
        example = "place: USA, basis: market"
    elif INTERNATIONAL in countries:
        example = "place: USA, basis: ppp"
    else:
        example = f"place: {'GBR' if 'GBR' in countries else min(countries)}"
    fault = f"'{place}' is a currency, and 'place' is the country whose currency it is."
    return f"{fault} Write that country, as in '{example}'."


def _records_of(table: Table) -> dict[str, dict[int, int]]:
    """The record of each place, in lower case, and year."""
    places = table.labels["place"]
    years = table.labels["year"]
    codes = [place_code(str(label)).casefold() for label in places.labels]
    records: dict[str, dict[int, int]] = {}
    for record, (place, year) in enumerate(zip(places.codes, years.codes, strict=True)):
        first = records.setdefault(codes[place], {}).setdefault(int(years.labels[year]), record)
        if first != record:
            message = f"this is the same place and year as row {table.rows[first]}. Keep one."
            raise refuse(table.where(record, "place"), message)
    return records
