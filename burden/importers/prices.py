"""A table of deflators and currency rates for every year, from the series that were read."""

import math
from collections.abc import Iterable, Iterator, Mapping

from burden.assumptions.prices.indices import PRICE_LEVELS
from burden.importers.collector import Collector
from burden.importers.locations import list_countries
from burden.importers.request import format_years
from burden.importers.series import ACCOUNTS_RATE, IMPLIED_RATES, PRICE_INDICES
from burden.importers.summary import Imported
from burden.problems import refuse, some_of
from burden.tables.countries import country_name
from burden.tables.write import csv_bytes

ByYear = dict[int, float]
ByPlace = dict[str, ByYear]
COLUMNS = ("deflator", "ppp", "exchange_rate")
BASE_LEVEL = 100.0
ROUNDING = 0.01  # an official rate this near the implied one is the same, with more digits
FAR_OFF = 0.25
IMPLIED_BY_PPP = "implied by PPP and GDP per capita"


def price_table(collector: Collector) -> Imported:
    request = collector.request
    summary = collector.summary
    columns = {column: _column(collector, column) for column in COLUMNS}
    _prefer_accounts_rates(collector, columns)
    others = [*collector.seen.get("other series", ())]
    if not any(columns.values()) and (others or collector.locations.countries):
        if collector.series:
            collector.locations.check()
        held = some_of((f"'{name}'" for name in [*others, *collector.series] if name), 3)
        message = f"it holds {held}, and no figures for {PRICE_INDICES.what}."
        raise refuse(request.label, f"{message} Download {PRICE_INDICES.download}.")
    collector.locations.check()

    keys: set[tuple[str, int]] = set()
    for by_place in columns.values():
        for place, by_year in by_place.items():
            keys.update((place, year) for year in by_year)
    request.check_years({year for _, year in keys})
    wanted = [(place, year) for place, year in sorted(keys) if request.wants(year)]
    rows = []
    for place, year in wanted:
        cells = [by_place.get(place, {}).get(year) for by_place in columns.values()]
        rows.append((place, year, *cells))

    places = {place for place, _ in wanted}
    collector.locations.report(places)
    summary.source = some_of(dict.fromkeys(series.publisher for series in collector.series))
    summary.taken["Years"] = format_years(year for _, year in wanted)
    summary.leave_out("Other series", others)
    _warn_of_impossible_levels(collector, columns)
    for column, by_place in columns.items():
        if by_place:
            lacking = sorted(map(country_name, places - by_place.keys()))
            summary.leave_out(f"Countries with no {column}", lacking)
        else:
            remedy = f"If a study needs it, import {PRICE_INDICES.download} together."
            summary.warn(f"the column '{column}' is empty. {remedy}")
    content = csv_bytes(("place", "year", *COLUMNS), rows)
    return Imported(PRICE_INDICES.key, content, summary)


def _column(collector: Collector, column: str) -> ByPlace:
    """Each country takes all its years from one series, since two may differ in their base."""
    chosen: ByPlace = {}
    sources: dict[str, str] = {}
    for source, by_place in _candidates(collector, column):
        for place, by_year in by_place.items():
            positive = {year: value for year, value in by_year.items() if value > 0}
            unusable = [f"{place} {year} {column}" for year in by_year if year not in positive]
            collector.summary.leave_out("Values that are not above 0", unusable)
            if len(positive) > len(chosen.get(place, ())):
                chosen[place] = positive
                sources[place] = source
    used = list(dict.fromkeys(sources.values()))
    if used:
        collector.summary.taken[column] = "; ".join(used)
    if len(used) > 1:
        collector.summary.taken[column] += " (for each country, the one with the most years)"
    return chosen


def _prefer_accounts_rates(collector: Collector, columns: Mapping[str, ByPlace]) -> None:
    """The World Bank restates GDP and PPP in a country's new currency, but not its official rate.

    Nor is that rate always the one at which the country trades.
    """
    summary = collector.summary
    rates = columns["exchange_rate"]
    sources = _series(collector, "exchange_rate", of_accounts=True)
    accounts = _rates_implied_by_ppp(collector, columns["ppp"], rates)
    names = [*sources, IMPLIED_BY_PPP] if accounts else [*sources]
    for by_place in sources.values():
        for place, by_year in by_place.items():
            positive = {year: rate for year, rate in by_year.items() if rate > 0}
            accounts[place] = accounts.get(place, {}) | positive

    far_off = {}
    for place in sorted(filter(accounts.get, accounts)):
        official = rates.get(place, {})
        ratios = _ratios(official, accounts[place])
        wrong = {year for year, ratio in ratios.items() if abs(ratio - 1) > FAR_OFF}
        # A year that the accounts lack keeps its official rate, if the nearest that they have does.
        kept = {
            year: rate for year, rate in official.items() if _nearest(ratios, year) not in wrong
        }
        rates[place] = kept | accounts[place]
        if years := list(filter(collector.request.wants, wrong)):
            far_off[place] = years
    if names:
        others = summary.taken.get("exchange_rate")
        summary.taken["exchange_rate"] = "; or else ".join(filter(None, [*names, others]))
    if far_off:
        summary.warn(
            "the official exchange rate is far from that of the national accounts, which is used, "
            f"in {_by_place_and_year(far_off)}. Give these countries' amounts in the currency that "
            "their GDP is in: it may be a newer one, or the US dollar."
        )


def _nearest(years: Iterable[int], year: int) -> int | None:
    return min(years, key=lambda other: abs(other - year), default=None)


def _rates_implied_by_ppp(collector: Collector, ppp: ByPlace, official: ByPlace) -> ByPlace:
    """PPP times GDP per capita in international dollars, over that in US dollars."""
    at_ppp = next(iter(_series(collector, "gdp_at_ppp").values()), {})
    in_dollars = next(iter(_series(collector, "gdp_in_dollars").values()), {})
    rates: ByPlace = {}
    for place in ppp.keys() & at_ppp.keys() & in_dollars.keys():
        for year, ratio in _ratios(at_ppp[place], in_dollars[place]).items():
            if year in ppp[place] and ratio > 0:
                implied = ppp[place][year] * ratio
                stated = official.get(place, {}).get(year, 0)
                is_same = math.isclose(stated, implied, rel_tol=ROUNDING)
                rates.setdefault(place, {})[year] = stated if is_same else implied
    return rates


def _warn_of_impossible_levels(collector: Collector, columns: Mapping[str, ByPlace]) -> None:
    lowest, highest = PRICE_LEVELS
    impossible: dict[str, list[int]] = {}
    for place, rates in sorted(columns["exchange_rate"].items()):
        for year, level in _ratios(columns["ppp"].get(place, {}), rates).items():
            if not lowest <= level <= highest and collector.request.wants(year):
                impossible.setdefault(place, []).append(year)
    if impossible:
        collector.summary.warn(
            f"the exchange rate and PPP give an impossible price level, so may be in different "
            f"currencies, in {_by_place_and_year(impossible)}. Download the World Bank's "
            f"{ACCOUNTS_RATE}, and import it with these files."
        )


def _by_place_and_year(years: Mapping[str, list[int]]) -> str:
    return some_of(f"{country_name(place)} ({format_years(years[place])})" for place in years)


def _candidates(collector: Collector, column: str) -> Iterator[tuple[str, ByPlace]]:
    """Each series that could fill a column, the preferred one first."""
    yield from _series(collector, column).items()
    if column == "deflator":
        for source, growth in _series(collector, "deflator_growth").items():
            yield f"{source}, chained", _chained(collector, growth)
    if column == "exchange_rate":
        for in_currency, in_dollars in IMPLIED_RATES:
            local = next(iter(_series(collector, in_currency).values()), {})
            dollars = next(iter(_series(collector, in_dollars).values()), {})
            rates = {place: _ratios(local[place], dollars.get(place, {})) for place in local}
            yield "implied by GDP in national currency and in US$", rates


def _series(collector: Collector, column: str, of_accounts: bool = False) -> dict[str, ByPlace]:
    found: dict[str, ByPlace] = {}
    for series, figures in collector.series.items():
        if figures.form.column != column or (ACCOUNTS_RATE in figures.form.codes) != of_accounts:
            continue
        by_place = found.setdefault(str(series) or series.publisher, {})
        for (place, year), value in figures.values.items():
            by_place.setdefault(place, {})[year] = value
    return found


def _ratios(local: ByYear, dollars: ByYear) -> ByYear:
    return {year: local[year] / dollars[year] for year in local if dollars.get(year)}


def _chained(collector: Collector, growth: Mapping[str, ByYear]) -> ByPlace:
    """Levels from yearly growth in per cent. A chain cannot cross a gap."""
    levels: ByPlace = {}
    broken = []
    for place, rates in growth.items():
        first = max(rates)
        while first - 1 in rates:
            first -= 1
        if first > min(rates):
            broken.append(place)
        level = {first - 1: BASE_LEVEL}
        for year in range(first, max(rates) + 1):
            level[year] = level[year - 1] * (1 + rates[year] / 100)
        levels[place] = level
    if broken:
        collector.summary.warn(
            f"the deflator's growth has gaps for {list_countries(broken)}, so only the years "
            "since the last gap are chained. NY.GDP.DEFL.ZS has the levels themselves."
        )
    return levels
