"""The cost report's sheets, in order."""

from dataclasses import replace

from burden.assumptions.prices.labels import notes_of
from burden.book.contents import Book, Sheet
from burden.book.context import ROUNDING_NOTE
from burden.book.provenance import assumptions_sheet, notes_sheet, run_record_sheet
from burden.book.summary import Summary
from burden.book.words import listed
from burden.cost.cases import OneWay
from burden.cost.measures import DALYS, YLL
from burden.cost.report.chapters import costs, health, shared, summary
from burden.cost.report.context import ReportContext
from burden.cost.report.detail import age_and_sex_sheet, all_results_sheet, country_sheets
from burden.cost.report.evidence import EVIDENCE_FOR
from burden.cost.report.lines import count_tables, fraction_sheets, line_sheets
from burden.cost.report.numbering import SEQUENCE_NOTE, numbered
from burden.cost.report.overview import summary_sheet
from burden.cost.results import Results

GLOSSARY = {
    "Health measures": (
        "A DALY (disability-adjusted life year) is a year of healthy life lost: "
        "the sum of years lived with disability (YLD) and years of life lost (YLL)."
    ),
    "Rounding": ROUNDING_NOTE,
}
ONLY_IN_CHAPTERS = ("highlight_cause", "all_age_rates", *EVIDENCE_FOR)


def glossary_of(results: Results) -> dict[str, str]:
    """Without the terms that the study has no use for."""
    if DALYS.key in results.declared:
        return GLOSSARY
    yll = {"Health measures": "YLL are years of life lost."} if YLL.key in results.declared else {}
    return {**yll, "Rounding": ROUNDING_NOTE}


def result_tables(context: ReportContext) -> list[Sheet]:
    """The tables from the summary to the burden of disease. Their figures keep their formulas."""
    return numbered(_result_tables(context), context.units_like.study.assumptions.report)


def one_way_tables(context: ReportContext, one_way: OneWay) -> list[Sheet]:
    """The tables of one-way cases, under the numbers that they have in the report."""
    report = context.assumptions.report
    tables = list(summary.sensitivity_tables(context, one_way))
    earlier = _result_tables(context) if tables and report.is_in_sequence else []
    return numbered([*earlier, *tables], report)[len(earlier) :]


def left_out_note(one_way: OneWay) -> str:
    return " ".join(f"{name}: {reason}." for name, reason in one_way.left_out.items())


def _result_tables(context: ReportContext) -> list[Sheet]:
    if context.layout == "study":
        from burden.cost.report.study.tables import study_tables

        return list(map(context.with_scope, study_tables(context)))
    summaries = [*summary.summary_tables(context), *fraction_sheets(context)]
    results = [
        *health.prevalence_tables(context),
        *count_tables(context),
        *costs.direct_cost_tables(context),
        *costs.indirect_cost_tables(context),
        *line_sheets(context),
        *health.burden_tables(context),
    ]
    return [
        *map(context.with_scope, summaries),
        *health.input_tables(context),
        *map(context.with_scope, results),
    ]


def cost_report(results: Results, one_way: OneWay) -> Book:
    context = ReportContext(results)
    study = results.study
    report = study.assumptions.report
    notes = {**notes_of(study.document), **glossary_of(results)}
    if report.is_in_sequence:
        notes["Numbering"] = SEQUENCE_NOTE
    methods = []
    appendices = []
    if report.layout == "study":
        from burden.cost.report.study.methods import methods_sheet

        methods = [methods_sheet(context)]
        if unused := [f"report.{key}" for key in ONLY_IN_CHAPTERS if getattr(report, key)]:
            notes["Layout"] = f"Only the 2010 report's layout shows {listed(unused)}."
    else:
        appendices = [
            *map(context.with_scope, health.figures(context)),
            *shared.appendix_tables(context),
        ]
    if one_way.left_out:
        notes["Cases left out"] = left_out_note(one_way)
    sheets = [
        context.with_scope(summary_sheet(context)),
        *methods,
        notes_sheet(notes, [*results.warnings, *one_way.warnings]),
        *_result_tables(context),
        *map(context.with_scope, summary.sensitivity_tables(context, one_way)),
        *appendices,
        *map(context.with_scope, country_sheets(context)),
        context.with_scope(all_results_sheet(context)),
        context.with_scope(age_and_sex_sheet(context)),
        assumptions_sheet(study.document, study.numbers, results.stages.derived),
        run_record_sheet(study.document, "report"),
    ]
    return Book(results.title, list(results.caveats), numbered(sheets, report))


def run_summary(results: Results) -> Summary:
    """A run in brief, for a terminal or a notebook."""
    context = ReportContext(results)
    first = context.with_scope(next(summary.summary_tables(context, with_totals=True)))
    if context.layout == "study":  # which has no such numbered table
        first = replace(first, name="Summary", title=first.bare_title)
    return Summary(numbered([first], context.assumptions.report), notes=list(results.caveats))
