"""Chapters 3 and 4: direct and indirect costs."""

from collections.abc import Iterator, Sequence

from burden.book.contents import Column, Ref, Row, Sheet
from burden.book.units import BILLION, MILLION, THOUSAND
from burden.cost.method_2010 import CostStudies
from burden.cost.report.chapters.shared import evidence_table, versions_by_cause
from burden.cost.report.context import PlaceColumn, ReportContext, TablePart
from burden.cost.stages.direct_costs import DirectCosts
from burden.cost.stages.informal_care import InformalCare
from burden.cost.stages.productivity import RULE_NOTES, Productivity
from burden.quantity import where


def direct_cost_tables(context: ReportContext) -> Iterator[Sheet]:
    if "direct_cost" not in context.results.measures:
        return
    if studies := context.stages[DirectCosts].studies:
        title = "Health care costs in the costing studies"
        yield from evidence_table(context, "cost_components", "3.1", title)
        yield _studies_table(context, studies)
    per_person = _cost_per_person_columns(context)
    title = f"Health care cost per person with {context.condition}"
    notes = context.notes(f"{context.symbol} a person a year", "direct_cost")
    has_column = any(isinstance(part, PlaceColumn) for part in per_person)
    means = [] if has_column else _mean_cost_columns(context)
    yield context.table("3.3", title, notes, [*per_person, *means])
    yield from _tables_by_cause(
        context,
        numbers=("3.4", "3.5", "3.6"),
        title="Health care system expenditure for",
        measure="direct_cost",
        heading="Health care costs",
        leading_columns=per_person,
        decimals=(1, 1, 1),
    )


def indirect_cost_tables(context: ReportContext) -> Iterator[Sheet]:
    measures = context.results.measures
    if "productivity_loss" in measures:
        yield from _productivity_tables(context)
    if "informal_care" in measures:
        yield from _informal_care_tables(context)
    if "deadweight_loss" in measures:
        yield from _deadweight_loss_tables(context)


def _productivity_tables(context: ReportContext) -> Iterator[Sheet]:
    inputs = context.inputs
    places = context.structure.places
    counted = [place for place in places if inputs["productivity.places"].at(place=place)]
    if not counted:
        return
    scope_notes = []
    if len(counted) < len(places):
        scope_notes.append("Lost work is counted only in the places shown.")

    title = "Employment gaps in the country studies"
    yield from evidence_table(context, "employment_studies", "4.1", title)

    gdp = inputs["economy.gdp_per_capita"]
    ratio = inputs["productivity.employment_ratio"] * 100
    heading = f"GDP per capita ({context.symbol})"
    gdp_columns = context.rate_columns(heading, "gdp_per_capita", gdp, 0)
    if "productivity_loss_employment" in context.results.measures:
        gap = inputs["productivity.employment_gap"] * 100
        yield from _tables_by_cause(
            context,
            numbers=("4.2", "4.3", "4.4"),
            title="Productivity lost to lower employment with",
            measure="productivity_loss_employment",
            heading="Productivity loss",
            leading_columns=[
                *gdp_columns,
                *context.rate_columns(
                    "Employment to population ratio (%)", "employment_ratio", ratio, 1
                ),
                *context.rate_columns("Employment gap (%)", "employment_gap", gap, 1),
            ],
            places=counted,
            notes=scope_notes
            + _severity_notes(context, context.stages[Productivity].choices.severities),
        )

    if "productivity_loss_mortality" in context.results.measures:
        rule = context.stages[Productivity].choices.rule
        employment = ratio
        heading = "Employment to population ratio (%)"
        if rule == "working_age":
            employment = context.stages[Productivity].employment * 100
            heading = "Employment with the condition (%)"
            scope_notes = [*scope_notes, RULE_NOTES[rule]]
        employment_columns = context.rate_columns(heading, "employment_with_vi", employment, 1)
        yield from _tables_by_cause(
            context,
            numbers=("4.5", "4.6", "4.7"),
            title="Productivity lost to early death from",
            measure="productivity_loss_mortality",
            heading="Productivity loss",
            leading_columns=gdp_columns + employment_columns,
            decimals=(1, 1, 1),
            size=MILLION,
            places=counted,
            notes=scope_notes,
        )


def _informal_care_tables(context: ReportContext) -> Iterator[Sheet]:
    columns = []
    if index := context.inputs.get("informal_care.care_index"):
        heading = "Community health workers per 1,000 people"
        columns += context.rate_columns(heading, "care_index", index, 2)
    cost = context.stages[InformalCare].cost_per_person
    heading = f"Informal care cost per person ({context.symbol})"
    columns += context.rate_columns(heading, "cost_per_person", cost, 0)
    return _tables_by_cause(
        context,
        numbers=("4.8", "4.9", "4.10"),
        title="Informal care costs for",
        measure="informal_care",
        heading="Informal care cost",
        leading_columns=columns,
        notes=_severity_notes(context, context.stages[InformalCare].choices),
    )


def _deadweight_loss_tables(context: ReportContext) -> Iterator[Sheet]:
    share = context.inputs["deadweight_loss.government_share"] * 100
    columns = _cost_per_person_columns(context)
    heading = "Government share of health spending (%)"
    columns += context.rate_columns(heading, "government_share", share, 0)
    return _tables_by_cause(
        context,
        numbers=("4.11", "4.12", "4.13"),
        title="Deadweight loss from health spending on",
        measure="deadweight_loss",
        heading="Deadweight loss",
        leading_columns=columns,
    )


def _severity_notes(context: ReportContext, severities: Sequence[str]) -> list[str]:
    """A note of the severities that a cost counts, unless it counts them all."""
    if len(severities) >= len(context.structure.severities):
        return []
    names = ", ".join(context.severity_name(severity).lower() for severity in severities)
    return [f"Severities counted: {names}."]


def _cost_per_person_columns(context: ReportContext) -> list[TablePart]:
    heading = f"Health care cost per person ({context.symbol})"
    cost = context.stages[DirectCosts].cost_per_person
    return context.rate_columns(heading, "cost_per_person", cost, 0)


def _mean_cost_columns(context: ReportContext) -> list[TablePart]:
    """For a cost that differs by sex, age or cause."""
    overall = context.results.overall
    cases = overall["prevalence"]
    mean = where(cases > 0, overall["direct_cost"] / cases, 0)
    heading = f"Mean health care cost per person ({context.symbol})"
    return context.rate_columns(heading, "cost_per_person", mean, 0)


def _tables_by_cause(
    context: ReportContext,
    *,
    numbers: Sequence[str],
    title: str,
    measure: str,
    heading: str,
    leading_columns: Sequence[TablePart],
    decimals: Sequence[int] = (1, 1, 2),
    size: float = BILLION,
    places: Sequence[str] | None = None,
    notes: Sequence[str] = (),
) -> Iterator[Sheet]:
    """A cost for all causes, for all but URE, and for the highlighted cause."""
    decimals_of = dict(zip(numbers, decimals, strict=True))
    for version in versions_by_cause(context, *numbers):
        shown = decimals_of[version.number]
        year_columns, _ = context.year_columns(measure, size, shown, heading, version.cause)
        columns = [*leading_columns, *year_columns]
        all_notes = [*context.notes("as given in the headings", measure), *notes]
        yield context.table(version.number, f"{title} {version.topic}", all_notes, columns, places)


def _studies_table(context: ReportContext, studies: CostStudies) -> Sheet:
    columns = [
        Column("Country"),
        Column("Prevalence (000s)", 0, "people"),
        Column(f"Direct cost per person ({context.symbol}) (A)", 0, "cost_per_person"),
        Column(f"GDP per capita ({context.symbol}) (B)", 0, "gdp_per_capita"),
        Column("A ÷ B", 3, "ratio"),
    ]
    quantities = (
        studies.people / THOUSAND,
        studies.cost_per_person,
        studies.gdp_per_capita,
        studies.observed_ratio,
    )
    rows = []
    for country in studies.people.axes["study"]:
        cells = [Ref(quantity, {"study": country}) for quantity in quantities]
        rows.append(Row([context.place_name(country), *cells], str(country)))

    means = (
        studies.mean(studies.cost_per_person),
        studies.mean(studies.gdp_per_capita),
        studies.mean_ratio,
    )
    cells = [Ref(mean, {}) for mean in means]
    rows.append(Row(["Mean, weighted by prevalence", None, *cells], "mean", bold=True))

    source = context.source_of("inputs.cost_studies")
    notes = context.notes("as given in the headings", "direct_cost", source=source)
    title = "Table 3.2: Data used to impute health care costs"
    return Sheet("Table 3.2", title, notes, columns, rows)
