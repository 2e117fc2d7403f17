"""The lists' matching, overlaps and completeness, and the strata and prevalence."""

import math

from burden.book.contents import Column, Row, Sheet, Value, sentence_case
from burden.capture.analysis import CaptureAnalysis
from burden.capture.estimate import NAN
from burden.capture.histories import lists_in
from burden.capture.prevalence import PrevalenceRates, Rate
from burden.capture.request import DEFAULT_KEY
from burden.capture.strata import StrataEstimates

PER_CENT = "0.0%"
LIMITS = ("95% low", "95% high")
ESTIMATE_COLUMNS = (Column("Estimate", 0), *(Column(limit, 0) for limit in LIMITS))


def per_cent_digits(share: float) -> int:
    """Enough to show two figures of a rare condition's rate, and never fewer than two."""
    if share > 0:
        return max(2, -1 - math.floor(math.log10(share)))
    return 2


def strata_sheet(
    analysis: CaptureAnalysis, strata: StrataEstimates, with_lists: bool = True
) -> Sheet:
    lists = analysis.histories.lists if with_lists else ()
    rows = []
    for stratum in strata.each:
        model = stratum.estimate
        histories = stratum.histories
        shares = [histories.on_all(index) / model.total for index in range(len(lists))]
        figures = [histories.seen, model.total, model.low, model.high, model.fit.p, *shares]
        rows.append(Row([sentence_case(stratum.label), *figures, model.remarks or None]))
    columns = [Column("Stratum"), Column("People seen", 0), *ESTIMATE_COLUMNS, Column("p", 3)]
    columns += [*(Column(f"Completeness of {name}", PER_CENT) for name in lists), Column("Note")]
    if strata.pooled:
        method = "The overall estimate is shared out by people seen."
    else:
        method = "The chosen model is fitted in each."
    notes = [f"Units: people. {method}", source(analysis)]
    return Sheet("Strata", "Estimates by stratum", notes, columns, rows)


def prevalence_sheet(analysis: CaptureAnalysis, prevalence: PrevalenceRates) -> Sheet:
    rates = [prevalence.crude, *prevalence.others]
    smallest = min(rate.share.value for rate in rates if rate.share.value > 0)
    style = f"0.{'0' * per_cent_digits(smallest)}%"
    rows = [
        Row([rate.label, *_counts(rate), *rate.share], bold=rate is prevalence.crude)
        for rate in rates
    ]
    columns = [Column("Rate"), Column("Population", 0), Column("People affected", 0)]
    columns += [Column(heading, style) for heading in ("Prevalence", *LIMITS)]
    notes = ["Units: people, and per cent of the population."]
    if prevalence.others:
        notes.append(
            "The crude rate is from the overall estimate. "
            "The rest, and prevalence.csv, are from the strata."
        )
    notes.append(source(analysis))
    return Sheet("Prevalence", "Prevalence", notes, columns, rows)


def _counts(rate: Rate) -> list[Value]:
    if math.isnan(rate.population):
        return [None, None]
    return [rate.population, rate.population * rate.share.value]


def extrapolation_sheet(analysis: CaptureAnalysis, prevalence: PrevalenceRates) -> Sheet:
    rows = [
        Row([rate.label, rate.population, *rate.share.times(rate.population)])
        for rate in prevalence.extrapolated
    ]
    notes = [
        "Units: people. The interval does not allow for the two populations' being unlike.",
        source(analysis),
    ]
    columns = [Column("Method"), Column("Population", 0), *ESTIMATE_COLUMNS]
    return Sheet("Extrapolation", "People affected in the larger population", notes, columns, rows)


def rate_sheets(analysis: CaptureAnalysis, with_lists: bool = True) -> list[Sheet]:
    sheets = []
    if analysis.strata:
        sheets.append(strata_sheet(analysis, analysis.strata, with_lists))
    if prevalence := analysis.prevalence:
        sheets.append(prevalence_sheet(analysis, prevalence))
        if prevalence.extrapolated:
            sheets.append(extrapolation_sheet(analysis, prevalence))
    return sheets


def source(analysis: CaptureAnalysis) -> str:
    return f"Source: {', '.join(file.path.name for file in analysis.request.files)}."


def matching_sheet(analysis: CaptureAnalysis) -> Sheet:
    headings = ("Records", "Cannot be keyed", "Repeated", "Dead", "Outside the ages", "People kept")
    notes = [
        "Units: records. records.csv gives the row number of each record that was left out.",
        f"{source(analysis)} Matched on {', '.join(analysis.request.match or DEFAULT_KEY)}.",
    ]
    columns = [Column("File"), *(Column(heading, 0) for heading in headings)]
    rows = [Row(tally) for tally in analysis.records.tallies]
    return Sheet("Matching", "From records to people", notes, columns, rows)


def completeness_sheet(analysis: CaptureAnalysis) -> Sheet:
    histories = analysis.histories
    chosen = analysis.choice.chosen
    totals = (chosen.total, chosen.high, chosen.low) if chosen else (NAN, NAN, NAN)

    def cells(name: str, size: float) -> list[Value]:
        return [name, size, *(size / total for total in totals)]

    rows = [Row(cells(name, histories.on_all(index))) for index, name in enumerate(histories.lists)]
    rows.append(Row(cells("Any list", histories.seen), bold=True))
    columns = [
        Column("List"),
        Column("People", 0),
        *(Column(name, PER_CENT) for name in ("Completeness", *LIMITS)),
    ]
    notes = ["Units: people, and their share of the chosen model's estimate.", source(analysis)]
    return Sheet("Lists", "The lists, and how complete each is", notes, columns, rows)


def overlaps_sheet(analysis: CaptureAnalysis) -> Sheet:
    histories = analysis.histories
    observable = range(1, len(histories.counts))
    rows = []
    for history in sorted(observable, key=lambda history: (history.bit_count(), lists_in(history))):
        marks = ["yes" if mark else "no" for mark in histories.marks[history]]
        rows.append(Row([*marks, history.bit_count(), float(histories.counts[history])]))
    columns = [
        *(Column(f"On {name}") for name in histories.lists),
        Column("Number of lists", 0),
        Column("People", 0),
    ]
    notes = ["Units: people. Each person is counted in one row.", source(analysis)]
    return Sheet("Overlaps", "People on each combination of lists", notes, columns, rows)


def pairs_sheet(analysis: CaptureAnalysis) -> Sheet:
    rows = []
    for pair in analysis.pairs:
        lists = " and ".join(pair.lists)
        for method, model in (("Petersen", pair.petersen), ("Chapman", pair.chapman)):
            counts = [*pair.sizes, pair.both]
            figures = [model.total, model.se, model.low, model.high]
            rows.append(Row([lists, method, *counts, *figures, model.remarks or None]))
    headings = ("On the first", "On the second", "On both", "Estimate", "Standard error", *LIMITS)
    columns = [
        Column("Lists"),
        Column("Method"),
        *(Column(heading, 0) for heading in headings),
        Column("Note"),
    ]
    notes = [
        "Units: people. The interval is the estimate plus or minus 1.96 standard errors.",
        "A pair with a much lower estimate than the rest tends to find the same people.",
        source(analysis),
    ]
    return Sheet("Pairs", "Estimates from two lists at a time", notes, columns, rows)
