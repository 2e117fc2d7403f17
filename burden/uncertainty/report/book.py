"""The sensitivity workbook: its sheets in order, and what was drawn or held fixed."""

import math
from collections.abc import Iterator, Sequence

from burden.book.contents import Book, Column, Row, Sheet, Value, sentence_case
from burden.book.provenance import assumptions_sheet, notes_sheet, run_record_sheet
from burden.book.summary import Summary
from burden.cost.causes import AVERTED
from burden.cost.report.book import glossary_of, left_out_note, one_way_tables
from burden.problems import Problem
from burden.quantity import Quantity
from burden.uncertainty.analysis import SensitivityAnalysis
from burden.uncertainty.correlations import GROUP_PREFIX
from burden.uncertainty.families import INTERVAL_PERCENTILES
from burden.uncertainty.intervals import distribution_name
from burden.uncertainty.limits import keys_of_keywords
from burden.uncertainty.plan import Plan
from burden.uncertainty.ranges import value_in_use
from burden.uncertainty.report import draws
from burden.uncertainty.report.context import SensitivityContext
from burden.uncertainty.report.one_at_a_time import grid_sheet, tornado_sheet
from burden.uncertainty.table_interval import is_deviate, table_of

UNITS = "Units: those of the Assumptions sheet. A share is a fraction, so 0.03 is 3%."
SOURCE = "Source: the Assumptions sheet, which gives each key's own."
DEVIATES = (
    "The prevalence table is drawn in standard errors: its cells are at their own values at 0, "
    "at their 'low' at -1.96, and at their 'high' at 1.96."
)


def sensitivity_report(
    analysis: SensitivityAnalysis, folder_warnings: Sequence[Problem] = ()
) -> Book:
    context = SensitivityContext(analysis)
    headlines = analysis.headlines
    results = context.results
    study = results.study

    sheets = [draws.summary_sheet(context, context.simulation.measures)]
    sheets += [tornado_sheet(context, measure) for measure in headlines]
    if analysis.grid:
        sheets += [grid_sheet(context, analysis.grid, measure) for measure in headlines]
    for measure in headlines:
        sheets += draws.histogram_sheets(context, measure)
    for measure in headlines:
        sheets += draws.variance_sheets(context, measure)
    sheets += [
        draws.places_sheet(context),
        draws.error_sheet(context),
        *one_way_tables(context, analysis.cases),
    ]
    sheets = [
        notes_sheet(_notes(context), [*analysis.warnings, *folder_warnings]),
        *map(context.with_scope, sheets),
        ranges_sheet(context),
        *correlations_sheets(context),
        fixed_sheet(context),
        assumptions_sheet(study.document, study.numbers, results.stages.derived),
        run_record_sheet(study.document, "sensitivity"),
    ]
    return Book(f"Sensitivity analysis: {results.title}", list(results.caveats), sheets)


def _notes(context: SensitivityContext) -> dict[str, str]:
    notes = {
        "Base case": "The result with every assumption at its stated value, as in the main report.",
        "Draws": context.intervals.draws_note,
        "Mean and base case": context.mean_note,
        "Distributions": context.intervals.default_note,
        "Prevalence": context.intervals.prevalence_note,
        "Variance": _variance_note(context),
        "Cases left out": left_out_note(context.analysis.cases),
        **glossary_of(context.results),
    }
    return {topic: note for topic, note in notes.items() if note}


def _variance_note(context: SensitivityContext) -> str:
    """Empty when every headline measure has shares of its variance."""
    shares = context.simulation.shares
    declared = context.results.declared
    lacking = " or ".join(declared[measure].label for measure in shares if shares[measure] is None)
    if not lacking:
        return ""
    return f"No shares are given for {lacking}: it does not vary, or the draws are too few."


def sensitivity_summary(analysis: SensitivityAnalysis) -> Summary:
    """An analysis in brief, for a terminal or a notebook."""
    context = SensitivityContext(analysis)
    notes = [
        context.intervals.draws_note,
        context.mean_note,
        context.intervals.default_note,
        context.intervals.prevalence_note,
        *analysis.plan.results.caveats,
    ]
    headlines = context.with_scope(draws.summary_sheet(context, analysis.headlines))
    return Summary([headlines], notes=list(filter(None, notes)))


def ranges_sheet(context: SensitivityContext) -> Sheet:
    distributions = context.analysis.sampler.distributions
    rows = []
    for key, key_range in context.plan.ranges.items():
        distribution = sentence_case(distribution_name(key_range.distribution))
        if key_range.is_assumed:
            distribution += " (assumed)"
        percentiles = distributions[key].quantile(INTERVAL_PERCENTILES).tolist()
        cells: list[Value] = [
            key,
            key_range.centre,
            key_range.low,
            key_range.high,
            key_range.described,
            distribution,
            context.simulation.mean_drawn[key],
            *percentiles,
            context.plan.group_of.get(key),
        ]
        rows.append(Row(cells))

    columns = [
        Column("Key"),
        Column("Base case", 4),
        Column("Low", 4),
        Column("High", 4),
        Column("Low and high are"),
        Column("Distribution"),
        Column("Mean of the draws", 4),
        Column("2.5th percentile", 4),
        Column("97.5th percentile", 4),
        Column("Drawn together in"),
    ]
    notes = [UNITS, SOURCE]
    if context.intervals.default_note:
        notes.append(context.intervals.default_note)
    if any(map(is_deviate, context.plan.ranges)):
        notes.append(DEVIATES)
    if context.plan.group_of:
        notes.append("Keys in one group take the same percentile in each draw.")
    title = "The assumptions that vary, and how they are drawn"
    return Sheet("Ranges", title, notes, columns, rows)


def correlations_sheets(context: SensitivityContext) -> Iterator[Sheet]:
    """There is none for a study without correlations."""
    if not context.plan.correlations:
        return
    streams = context.plan.streams
    rows = []
    for correlation in context.plan.correlations:
        pair = [stream.removeprefix(GROUP_PREFIX) for stream in sorted(correlation.streams)]
        both_vary = correlation.streams.issubset(streams)
        applies = "Yes" if both_vary else "No: one of them does not vary in this study"
        rows.append(Row([correlation.name, *pair, correlation.rank, applies]))

    columns = [
        Column("Name"),
        Column("Between"),
        Column("And"),
        Column("Rank correlation", 2),
        Column("Applies"),
    ]
    notes = ["Units: Spearman's rank correlation. Every other pair is drawn independently.", SOURCE]
    yield Sheet("Correlations", "Correlations between assumptions", notes, columns, rows)


def fixed_sheet(context: SensitivityContext) -> Sheet:
    study = context.study
    plan = context.plan
    rows = []
    for key, leaf in study.numbers.items():
        is_unset_share_averted = key.startswith(AVERTED) and leaf.detail.set_in == "default"
        if key not in plan.ranges and not is_unset_share_averted:
            rows.append(_fixed_number_row(plan, key, leaf))
    for key, reason in plan.unused.items():
        if key not in study.numbers:
            rows.append(Row([key, None, reason]))
    for key, table in study.tables.items():
        if key in map(table_of, plan.ranges):
            continue
        rows.append(Row([key, table.file.path.name, "It is a table" + _scaled_by(plan, key)]))

    columns = [Column("Key"), Column("Value", "general"), Column("Why it is not drawn")]
    caveat = "No range is ever invented, so any error in these is left out of the intervals."
    title = "The assumptions and tables that are held fixed"
    return Sheet("Held fixed", title, [UNITS, SOURCE, caveat], columns, rows)


def _fixed_number_row(plan: Plan, key: str, leaf: Quantity) -> Row:
    if leaf.detail.options:
        return Row([key, leaf.option, "It is a choice of method"])
    reason = plan.unused.get(key, "It has no range")
    if math.isnan(leaf.at()):
        reason += ", and follows its evidence"
    reason += _scaled_by(plan, key)
    return Row([key, value_in_use(plan.results, key), reason])


def _scaled_by(plan: Plan, key: str) -> str:
    """A clause for each drawn scale that multiplies this key."""
    clauses = ""
    for drawn in keys_of_keywords(plan.results.study, "scale"):
        if drawn in plan.ranges and f"{key}.".startswith(drawn.removesuffix("scale")):
            clauses += f", but moves with {drawn}"
    return clauses
