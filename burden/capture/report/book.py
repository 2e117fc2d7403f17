"""The workbook, the findings in words, and the summary for a terminal or a notebook."""

import math
import textwrap

from burden.book.contents import Book, Sheet, text_sheet
from burden.book.provenance import record_sheet, without_folders
from burden.book.summary import Summary
from burden.capture.analysis import CaptureAnalysis
from burden.capture.report.lists import (
    completeness_sheet,
    matching_sheet,
    overlaps_sheet,
    pairs_sheet,
    per_cent_digits,
    rate_sheets,
    source,
)
from burden.capture.report.models import (
    brief_sheets,
    estimates_sheet,
    models_sheet,
    other_methods_sheet,
    partial_history_sheets,
)
from burden.capture.strata import StratumFigure, figure_of

WIDTH = 118

ASSUMPTIONS = (
    "Nobody joins or leaves the population while the lists are made, everyone listed has the "
    "condition, records are matched without error, and the lists depend on each other only as the "
    "model allows."
)


def capture_summary(analysis: CaptureAnalysis) -> Summary:
    sheets = []
    if analysis.records.tallies:
        sheets.append(matching_sheet(analysis))
    sheets.append(completeness_sheet(analysis))
    sheets += brief_sheets(analysis)
    sheets += rate_sheets(analysis, with_lists=False)
    wrapper = textwrap.TextWrapper(WIDTH, subsequent_indent="  ", break_long_words=False)
    return Summary(sheets, [wrapper.fill(f"{topic}: {text}") for topic, text in findings(analysis)])


def _with_interval(figure: StratumFigure, style: str, unit: str = "") -> str:
    high = "no upper limit" if math.isnan(figure.high) else format(figure.high, style)
    return f"{figure.value:{style}}{unit} (95% interval {figure.low:{style}} to {high})"


def findings(analysis: CaptureAnalysis) -> list[tuple[str, str]]:
    """Each under its topic."""
    choice = analysis.choice
    seen = analysis.histories.seen
    rows = []
    if chosen := choice.chosen:
        estimate = _with_interval(figure_of(chosen), ",.0f", " people")
        rows.append(("Estimate", f"{estimate}, of whom {seen:,.0f} are on a list."))
        rows.append(("Model", f"{chosen.model}, {choice.reason}."))
    else:
        failed = choice.asked_for or analysis.log_linear[0]
        rows.append(("Estimate", f"none under {failed.model}. {failed.note}"))
        rows.append(("Seen", f"{seen:,.0f} people are on a list, so the total is at least that."))

    plausible = choice.plausible
    tried = len(analysis.log_linear)
    if len(plausible) > 1:
        span = f"from {plausible[0].total:,.0f} to {plausible[-1].total:,.0f}"
        spread = f"the {len(plausible):,} plausible models of {tried:,} give {span}."
        rows.append(("Spread", spread))
    elif plausible and tried > 1:
        rows.append(("Spread", f"only {plausible[0].model} is plausible, of {tried:,} models."))

    if analysis.prevalence:
        crude = analysis.prevalence.crude
        share = _with_interval(crude.share, f".{per_cent_digits(crude.share.value)}%")
        rows.append(("Prevalence", f"{share}, in a population of {crude.population:,.0f}."))
    return rows + [("Caution", caution) for caution in analysis.cautions]


def _summary(analysis: CaptureAnalysis) -> Sheet:
    rows = findings(analysis)
    rows += [("Warning", without_folders(warning)) for warning in analysis.warnings]
    rows.append(("Assumptions", ASSUMPTIONS))
    return text_sheet("Summary", "The findings", [source(analysis)], ["Topic", "Finding"], rows)


def _run_record(analysis: CaptureAnalysis) -> Sheet:
    files = [("Input file", file) for file in analysis.request.inputs]
    about = "the version, the options and the input files"
    return record_sheet("capture", about, files, analysis.request.flags)


def capture_book(analysis: CaptureAnalysis) -> Book:
    sheets = [_summary(analysis), estimates_sheet(analysis), *rate_sheets(analysis)]
    if analysis.records.tallies:
        sheets.append(matching_sheet(analysis))
    sheets += [
        completeness_sheet(analysis),
        overlaps_sheet(analysis),
        pairs_sheet(analysis),
        models_sheet(analysis),
        other_methods_sheet(analysis),
        *partial_history_sheets(analysis),
        _run_record(analysis),
    ]
    lists = ", ".join(analysis.histories.lists)
    return Book("Capture-recapture estimate", [f"Lists: {lists}."], sheets)
