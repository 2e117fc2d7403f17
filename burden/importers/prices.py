"""A table of deflators and currency rates for every year, from the series that were read."""

from collections.abc import Iterator, Mapping

from burden.importers.collector import Collector
from burden.importers.locations import list_countries
from burden.importers.request import format_years
from burden.importers.series import IMPLIED_RATES, PRICE_INDICES
from burden.importers.summary import Imported
from burden.problems import refuse, some_of
from burden.tables.countries import country_name
from burden.tables.write import csv_bytes

ByYear = dict[int, float]
ByPlace = dict[str, ByYear]
COLUMNS = ("deflator", "ppp", "exchange_rate")
BASE_LEVEL = 100.0


def price_table(collector: Collector) -> Imported:
    request = collector.request
    summary = collector.summary
    columns = {column: _column(collector, column) for column in COLUMNS}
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


def _series(collector: Collector, column: str) -> dict[str, ByPlace]:
    found: dict[str, ByPlace] = {}
    for series, figures in collector.series.items():
        if figures.form.column != column:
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
