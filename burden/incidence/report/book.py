"""The incidence report: its sheets in order, its notes and its headline figures."""

import itertools
from collections.abc import Iterable

from burden.book.contents import Book, Column, Row, Sheet
from burden.book.context import ROUNDING_NOTE
from burden.book.provenance import assumptions_sheet, notes_sheet, run_record_sheet
from burden.book.summary import Summary
from burden.incidence.report import cases, curves, detail
from burden.incidence.report.cases import PERCENT, RISK_NOTE, one_in
from burden.incidence.report.context import SEX_NAMES, IncidenceContext, total
from burden.quantity import Quantity

METHOD = (
    "A logistic curve is fitted to prevalence by age, and new cases are those needed to keep each "
    "year of age on it (Leske, Ederer and Podgor, 1981). The table numbers are those of Incidence "
    "and risk of sight loss and blindness in the UK (Deloitte Access Economics for RNIB, 2017)."
)
MINUTES_A_DAY = 24 * 60


def incidence_report(context: IncidenceContext) -> Book:
    study = context.study
    sheets = [
        notes_sheet({**_notes(context), **study.assumptions.report.notes}, context.checks.warnings),
        summary_table(context),
        curves.prevalence_table(context),
        *curves.corrections_table(context),
        curves.demography_table(context),
        cases.by_age_and_sex(context),
        *detail.by_age_and_area(context),
        *cases.by_severity(context),
        *cases.permanent_and_reversible(context),
        *cases.risk_tables(context),
        *cases.appendix(context),
        *detail.by_place(context),
        *curves.fit_sheets(context),
        detail.all_results_sheet(context),
        assumptions_sheet(study.document, study.numbers),
        run_record_sheet(study.document, "incidence"),
    ]
    return Book(study.assumptions.title, [*context.checks.caveats, *left_out(context)], sheets)


def left_out(context: IncidenceContext) -> list[str]:
    study = context.study
    reasons = []
    if study.areas is None and len(study.places.labels) == 1:
        reasons.append(
            "Table 3.2 is left out: it needs the population of each area (inputs.areas)."
        )
    if study.severity_shares is None:
        reasons.append(
            "Tables 3.3, A.2, A.3, A.5 and A.6 are left out: "
            "they need each severity's share of cases (inputs.severity_shares)."
        )
    return reasons


def _notes(context: IncidenceContext) -> dict[str, str]:
    oldest = context.results.years.ages.bands[-1].start
    permanent = ", ".join(map(context.cause_name, context.study.permanent))
    reversible = ", ".join(map(context.cause_name, context.study.reversible))
    notes = {
        "Method": METHOD,
        "Caveats": " ".join(context.checks.caveats),
        "Permanent causes": permanent or "None",
        "Reversible causes": reversible or "None",
        "Lifetime risk": (
            f"{RISK_NOTE} Both run to the end of age {oldest}, and leave out people born affected."
        ),
        "Tables left out": " ".join(left_out(context)),
        "Rounding": ROUNDING_NOTE,
    }
    return {topic: note for topic, note in notes.items() if note}


def incidence_summary(context: IncidenceContext) -> Summary:
    """A study in brief, for a terminal or a notebook."""
    return Summary([summary_table(context)], notes=[*context.checks.caveats, *left_out(context)])


def summary_table(context: IncidenceContext) -> Sheet:
    results = context.results
    shown = list(itertools.product(context.groups, context.sexes))
    first = context.study.numbers["first_working_age"].at()
    last = context.study.numbers["retirement_age"].at() - 1

    def figures(measure: Quantity) -> list[float]:
        return [total(measure, cause=group, sex=sex) for group, sex in shown]

    def row(name: str, style: int | str, values: Iterable[float | None]) -> Row:
        return Row([name, *values], style=style)

    per_day = figures(results.per_day)
    cumulative = figures(results.cumulative)
    first_onset = figures(results.first_onset)
    rows = [
        row("New cases a year", 0, figures(results.cases)),
        row("Per 100,000 people", 1, figures(results.per_100000)),
        row("Cases a day", 1, per_day),
        row("Minutes between cases", 2, [one_in(cases / MINUTES_A_DAY) for cases in per_day]),
        row(f"Working age ({first:g}-{last:g}), cases", 0, figures(results.working_age_cases)),
        row("Working age, share", PERCENT, figures(results.working_age_share)),
        row("Lifetime risk, cumulative", PERCENT, cumulative),
        row("Cumulative, 1 in", 1, map(one_in, cumulative)),
        row("Lifetime risk, first onset", PERCENT, first_onset),
        row("First onset, 1 in", 1, map(one_in, first_onset)),
    ]
    columns = [Column("Measure")]
    for group, sex in shown:
        group_name = context.cause_name(group).removesuffix(" causes")
        columns.append(Column(f"{group_name}, {SEX_NAMES[sex].lower()}", 0))
    title = context.title("Summary", f"New cases and lifetime risk of {context.condition}")
    units = "as given in each row, for permanent causes and for all causes"
    return Sheet("Summary", title, context.notes(units, RISK_NOTE), columns, rows)
