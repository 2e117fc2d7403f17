"""One value for each country, from the series that were read."""

import re
from collections.abc import Collection, Mapping

from burden.importers.collector import Collector
from burden.importers.locations import list_countries
from burden.importers.request import format_years
from burden.importers.series import (
    INDICATORS,
    PER_CENT,
    PRICE_YEAR,
    UNDATED,
    IndicatorSeries,
    SeriesFigures,
    SeriesForm,
)
from burden.importers.summary import Imported
from burden.problems import InputError, refuse, some_of
from burden.tables.countries import country_name
from burden.tables.write import csv_bytes

LOWEST_LIKELY_GDP = 100
IMF_ESTIMATES = "IMF estimates, not outturns"


def indicator_table(collector: Collector) -> Imported:
    request = collector.request
    summary = collector.summary
    indicator = INDICATORS[request.kind]
    series, form = _best_series(collector)
    collector.locations.check()
    figures = collector.series[series].values
    scale = _scale(collector, collector.series[series])
    years = _years(collector, {year for _, year in figures})
    latest_years = {place: year for place, year in sorted(figures) if year in years}
    if request.or_earlier and request.years and UNDATED not in years:
        latest_years |= _earlier_years(collector, figures, latest_years)
        years = set(latest_years.values())

    values = {}
    unusable = []
    for place, year in latest_years.items():
        figure = figures[place, year]
        value = figure * scale
        if indicator.minimum <= value <= indicator.maximum:
            values[place] = value
        else:
            unusable.append(place)
            described = f"{country_name(place)} ({figure:g})"
            summary.leave_out("Values that a study cannot use", [described])
    year_of = {place: latest_years[place] for place in values}
    summary.form = form
    summary.years = year_of

    when = format_years(years) if len(years) == 1 else f"{min(years)}-{max(years)}"
    summary.source = ": ".join(filter(None, (series.publisher, str(series))))
    if UNDATED not in years:
        summary.source += f", {when}"
        summary.taken["Year"] = _describe_years(collector, set(year_of.values()))
    if form.caution:
        summary.warn(form.caution)
    if values and not request.places:
        collector.locations.countries.difference_update(unusable)
    collector.locations.report(values, "" if UNDATED in years else f" for {when}")
    others = [str(other) for other in collector.series if other != series]
    summary.leave_out("Other series", [*others, *collector.seen.get("other series", ())])
    _account_for_estimates(collector, series, year_of)
    if request.kind == "care-index" and "community" in series.name.casefold():
        summary.taken["Scope"] = (
            "community workers only; the shipped care curve's index also counts traditional ones"
        )
    if request.kind == "gdp":
        _account_for_prices(collector, series, form, max(years))
        _warn_of_low_gdp(collector, values)

    header = ("place", indicator.key.rpartition(".")[2])
    return Imported(indicator.key, csv_bytes(header, values.items()), summary)


def _scale(collector: Collector, figures: SeriesFigures) -> float:
    """The factor to the study's unit. Shares with no unit are per cent if any is above 1."""
    indicator = INDICATORS[collector.request.kind]
    unit = figures.unit
    note = figures.form.unit
    if unit is None and indicator.unit == PER_CENT:
        if max(figures.values.values(), default=0) > 1:
            unit = PER_CENT
        note += " (the file states no unit, so it goes by the figures' size: see --unit)"
    power = unit.power - indicator.power if unit else 0
    if unit and power:
        note += f", converted from {unit.words}"
    collector.summary.taken["Unit"] = note
    return 10.0**power


def _earlier_years(
    collector: Collector, figures: Collection[tuple[str, int]], settled: Collection[str]
) -> dict[str, int]:
    """For each country with nothing in the years asked for, its latest year before them."""
    last = max(span[-1] for span in collector.request.years)
    earlier = {
        place: year for place, year in sorted(figures) if year < last and place not in settled
    }
    if earlier:
        listed = some_of(f"{country_name(place)} ({year})" for place, year in earlier.items())
        note = f"there is no figure for {last}, so an earlier year's is taken for {listed}."
        if collector.request.kind == "gdp" and not collector.request.for_new_study:
            note += " Each stays in the prices that the file gives it."
        collector.summary.warn(note)
    return earlier


def _best_series(collector: Collector) -> tuple[IndicatorSeries, SeriesForm]:
    """The most suitable series that has figures."""
    request = collector.request
    indicator = INDICATORS[request.kind]
    forms = [form for form in indicator.forms if form.at_market_rates == request.market_rates]
    fitting = []
    for form in forms:
        fitting += [(series, form) for series, one in collector.series.items() if one.form is form]
    if not fitting:
        raise _wrong_series(collector, forms[0])
    with_figures = [(series, form) for series, form in fitting if collector.series[series].values]
    series, form = (with_figures or fitting)[0]
    same_form = [other for other, other_form in fitting if other_form is form]
    if len(same_form) > 1:
        message = f"it has both '{same_form[0]}' and '{same_form[1]}'. "
        raise refuse(request.label, message + "Import one file at a time, or choose with --where.")
    return series, form


def _wrong_series(collector: Collector, wanted: SeriesForm) -> InputError:
    request = collector.request
    indicator = INDICATORS[request.kind]
    download = f"the World Bank's series {wanted.codes[0]}"
    if collector.series:
        held = f"it holds '{next(iter(collector.series))}'"
        if request.market_rates:
            message = f"{held}, not GDP at market exchange rates. Leave --market-rates out."
        else:
            message = (
                f"{held}, which is at market exchange rates, not at purchasing power parity (PPP). "
                f"Download {download}, or add --market-rates to use this one."
            )
        return refuse(request.label, message)
    others = [name for name in collector.seen.get("other series", ()) if name]
    if not others:
        collector.locations.check()
        return refuse(request.label, "it has headings but no figures. Download it again.")
    related = [name for name in others if re.search(indicator.related, name, re.IGNORECASE)]
    held = some_of((f"'{name}'" for name in related or others), 3)
    remedy = f"Download {download}. If it does hold that, name its columns with --column."
    return refuse(request.label, f"it holds {held}, not {indicator.what}. {remedy}")


def _years(collector: Collector, found: Collection[int]) -> set[int]:
    """Each country takes its latest figure among these years."""
    request = collector.request
    if not found:
        message = "the series has no figures for these countries. Download another."
        raise refuse(request.label, message)
    if request.years and UNDATED not in found:
        if request.kind == "gdp" and sum(map(len, request.years)) > 1:
            raise refuse("--year", "GDP from several years would mix their prices. Give one year.")
        has_earlier = min(found) < max(span[-1] for span in request.years)
        if not (request.or_earlier and has_earlier):
            request.check_years(found)
        return {year for year in found if request.wants(year)}
    # Care workers are counted only now and then.
    if request.kind == "care-index" or len(found) == 1:
        return set(found)
    if PRICE_YEAR not in found:
        remedy = f"Give --year from its years: {format_years(found)}."
        raise refuse(request.label, f"it has nothing for {PRICE_YEAR}, the default year. {remedy}")
    return {PRICE_YEAR}


def _describe_years(collector: Collector, years: set[int]) -> str:
    if len(years) > 1:
        text = f"each country's latest, from {min(years)} to {max(years)}"
    else:
        text = format_years(years)
    if collector.request.years:
        return text
    if years == {PRICE_YEAR}:
        text += ", as in the studies that ship with burden"
    return f"{text} (see --year)"


def _account_for_estimates(
    collector: Collector, series: IndicatorSeries, year_of: Mapping[str, int]
) -> None:
    estimated = []
    for place, year in year_of.items():
        last_actual = collector.estimates_after.get((series, place), year)
        if year > last_actual:
            estimated.append(place)
    if estimated:
        collector.summary.taken[IMF_ESTIMATES] = list_countries(estimated)


def _account_for_prices(
    collector: Collector, series: IndicatorSeries, form: SeriesForm, year: int
) -> None:
    """Every cost follows GDP per capita, so its prices become the study's."""
    summary = collector.summary
    if form.is_constant:
        base_year = re.search(r"\b(19|20)\d\d\b", series.name)
        prices = base_year[0] if base_year else "constant"
        summary.base_year = int(prices) if base_year else None
    else:
        prices = str(year)
    currency = f"{prices} {form.unit}"
    basis = "market exchange rates" if form.at_market_rates else "purchasing power parity"
    summary.taken["Unit"] = f"{currency} a person, at {basis}"
    if collector.request.for_new_study:
        return
    if prices != str(PRICE_YEAR) or form.at_market_rates:
        summary.settings["currency"] = currency
        constant = " (constant prices)" if form.is_constant else ""
        summary.warn(
            f"these figures are in {currency}{constant} at {basis}, and the studies that ship "
            f"with burden are in {PRICE_YEAR} prices at purchasing power parity. Nothing is "
            "converted: a country with no row here, and any cost that the study states or takes "
            "from inputs.cost_studies, keeps its prices until you replace it."
        )


def _warn_of_low_gdp(collector: Collector, values: Mapping[str, float]) -> None:
    low = [
        f"{country_name(place)} ({value:g})"
        for place, value in values.items()
        if value < LOWEST_LIKELY_GDP
    ]
    if low:
        remedy = "Check it before you use it."
        collector.summary.warn(f"GDP per capita is implausibly low for {some_of(low)}. {remedy}")
