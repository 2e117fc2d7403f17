"""The sheets of investment.xlsx: their order, and each one that follows the summary."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np

from burden.book.contents import Book, Chart, Column, Row, Series, Sheet, Value
from burden.book.provenance import SET_IN, assumptions_sheet, input_files, notes_sheet, record_sheet
from burden.cost.results import Results
from burden.cost.study import Study
from burden.investment import figures
from burden.investment.appraisal import Absent
from burden.investment.case import InvestmentCase
from burden.investment.figures import Figure
from burden.investment.report.context import SOURCE, InvestmentContext
from burden.investment.report.summary import summary_sheet
from burden.investment.rows import cash_flow_rows
from burden.tables.files import InputFile

WHOLES = {
    figures.TREATMENTS: "Treatments (number)",
    figures.PROGRAMME_COST: "Programme cost",
    figures.SAVINGS: "Savings by cost line",
    figures.SAVINGS_BY_PAYER: "Savings by payer",
    figures.WELLBEING_GAINS: "Wellbeing gains",
    figures.TRANSFERS_AVOIDED: "Transfers avoided (in no total)",
}
BY_PLACE = (
    figures.PROGRAMME_COST,
    figures.SAVINGS,
    figures.NET_PRESENT_VALUE,
    figures.BENEFIT_COST_RATIO,
    figures.DALYS_AVERTED,
    figures.COST_PER_DALY,
    figures.GDP_PER_CAPITA,
    figures.PAYBACK_YEAR,
    figures.RATE_OF_RETURN,
)


def investment_book(case: InvestmentCase) -> Book:
    context = InvestmentContext(case)
    sheets = [summary_sheet(context), *balance_sheets(context), parts_sheet(context)]
    if case.frontier:
        sheets.append(frontier_sheet(context))
    if case.uncertainty:
        from burden.investment.report.draws import draws_sheets  # it brings in SciPy

        sheets += draws_sheets(context, case.uncertainty)
    if len(case.base.structure.places) > 1:
        sheets.append(places_sheet(context))
    sheets.append(cash_flow_sheet(context))

    assumptions = _assumptions(case.base)
    sheets.append(_scenarios_sheet(case, assumptions))
    sheets.append(replace(assumptions, title="Assumptions: those of the base, with their sources"))
    sheets.append(notes_sheet(case.base.assumptions.report.notes, case.warnings))
    sheets.append(_run_record(context))
    return Book(f"Investment case: {context.results.title}", case.notes, sheets)


def _assumptions(study: Study) -> Sheet:
    return assumptions_sheet(study.document, study.numbers, Results(study).stages.derived)


def _scenarios_sheet(case: InvestmentCase, base: Sheet) -> Sheet:
    """The rows of each scenario's assumptions that say something other than the base's do."""
    is_compared = [column != SET_IN for column in base.columns]
    in_base = {tuple(compress(row.cells, is_compared)) for row in base.rows}
    rows = []
    for name, appraisal in case.scenarios.items():
        for row in _assumptions(appraisal.study).rows:
            if tuple(compress(row.cells, is_compared)) not in in_base:
                rows.append(Row([name, *row.cells]))
    title = "Scenarios: what each one changes, with its sources"
    return Sheet("Scenarios", title, base.notes, [Column("Scenario"), *base.columns], rows)


def _run_record(context: InvestmentContext) -> Sheet:
    case = context.case
    files: dict[tuple[str, str], tuple[str, InputFile]] = {}
    for study in (case.base, *(appraisal.study for appraisal in case.scenarios.values())):
        files |= {(item, file.sha256): (item, file) for item, file in input_files(study.document)}
    options = [("Years", context.period)]
    if case.uncertainty:
        options.append(("Draws", str(case.uncertainty.draws)))
    return record_sheet("invest", "the version and the input files", files.values(), options)


def balance_sheets(context: InvestmentContext) -> list[Sheet]:
    """None, in a study that has no savings."""
    case = context.case
    balances = []
    for appraisal in case.scenarios.values():
        if appraisal.cash_flow.balance is None:
            return []
        balances.append((appraisal.cash_flow.balance[-1] / context.money.size).tolist())
    rows = [Row([str(year), *cells]) for year, *cells in zip(case.years, *balances, strict=True)]
    columns = [Column("Year"), *(Column(name, 1) for name in case.scenarios)]
    chart = Chart(
        "line" if len(rows) > 1 else "column",
        "Savings so far, less the cost so far",
        "Chart of each scenario's running balance by year. The table has its figures.",
        [Series(column) for column in range(1, len(columns))],
        category_title="Year",
        value_title=context.money.label,
        value_style=0,
    )
    notes = [
        f"Units: {context.money.label}. {context.discounting}",
        "A programme has paid back once its balance stays at or above 0.",
        SOURCE,
    ]
    if context.has_later_gains:
        notes.insert(-1, f"It leaves out what is saved after {case.years[-1]}.")
    title = context.titled("Running balance: savings less cost, to the end of each year")
    return [Sheet("Running balance", title, notes, columns, rows, [chart])]


def cash_flow_sheet(context: InvestmentContext) -> Sheet:
    """With one place, its rows would only repeat the total's."""
    case = context.case
    columns = {
        "scenario": Column("Scenario"),
        "place": Column(context.place_heading),
        "year": Column("Year", "0"),
        "cases_averted": Column("Cases averted", 0),
        "treatments": Column("Treatments", 0),
        "programme_cost": Column(f"Programme cost ({context.symbol})", 0),
        "savings": Column(f"Savings ({context.symbol})", 0),
        "dalys_averted": Column("DALYs averted", 1),
    }
    if not case.base.structure.has_prevalence:
        del columns["cases_averted"], columns["treatments"]
    totals = []
    by_place = []
    for flow in cash_flow_rows(case):
        named = flow._replace(place=context.place_name(flow.place))
        row = Row([getattr(named, name) for name in columns])
        if flow.place == case.places[-1]:
            totals.append(row)
        else:
            by_place.append(row)
    rows = [*totals, *by_place] if len(case.places) > 2 else by_place
    notes = [
        f"Units: as given in each heading. Money is in {context.currency}. Nothing is discounted.",
        SOURCE,
    ]
    if "cases_averted" in columns:
        note = "Cases averted are all who would be cases in that year, whenever they were treated."
        notes.insert(1, note)
    title = context.titled("Cash flow: each year's cost and savings")
    return Sheet("Cash flow", title, notes, list(columns.values()), rows)


def parts_sheet(context: InvestmentContext) -> Sheet:
    scenarios = context.case.scenarios
    totals = [appraisal.total for appraisal in scenarios.values()]
    found: dict[Figure, None] = {}
    for total in totals:
        found |= dict.fromkeys(total)

    rows = []
    for whole, heading in WHOLES.items():
        style = context.style(whole)
        parts = [figure for figure in found if figure.key.startswith(f"{whole.key}.")]
        for part in parts:
            cells = [context.cell(part, total.get(part)) for total in totals]
            rows.append(Row([heading, part.label, *cells], part.key, style=style))
        if len(parts) > 1 and whole in found:
            cells = [context.cell(whole, total[whole]) for total in totals]
            rows.append(Row([heading, "Total", *cells], whole.key, bold=True, style=style))
    columns = [Column("Figure"), Column("Part"), *(Column(name, 1) for name in scenarios)]
    notes = [f"Units: {context.money.label}, except for treatments. {context.discounting}", SOURCE]
    title = context.titled(f"Costs and savings: by item, cost line and payer, {context.counted}")
    return Sheet("Costs and savings", title, notes, columns, rows)


def places_sheet(context: InvestmentContext) -> Sheet:
    case = context.case
    places = case.places[:-1]
    costs = []
    for appraisal in case.scenarios.values():
        costs += [appraisal.figures[place][figures.PROGRAMME_COST] for place in places]
    money = context.unit_for(cost for cost in costs if not isinstance(cost, Absent))

    rows = []
    for name, appraisal in case.scenarios.items():
        ranks = {place: appraisal.figures[place][figures.RANK] for place in places}
        order = {place: math.inf if isinstance(r, Absent) else r for place, r in ranks.items()}
        for place in sorted(places, key=order.__getitem__):
            outcomes = appraisal.figures[place]
            cells: list[Value] = [name, context.cell(figures.RANK, ranks[place])]
            cells.append(context.place_name(place))
            cells += [context.cell(figure, outcomes[figure], money) for figure in BY_PLACE]
            gaps = [outcomes[figure] for figure in BY_PLACE]
            reasons = dict.fromkeys(gap.reason for gap in gaps if isinstance(gap, Absent))
            rows.append(Row([*cells, "; ".join(reasons) or None]))

    columns = [Column("Scenario"), Column("Rank", 0), Column(context.place_heading)]
    columns += [Column(context.heading(each, money), context.style(each)) for each in BY_PLACE]
    columns.append(Column("Why a figure is missing"))
    notes = [
        f"Units: as given in each heading. {context.discounting}",
        "The rank is by benefit-cost ratio or, in a study with no costs, by cost per DALY.",
        "A cost that covers several places is shared as those who benefit are.",
        SOURCE,
    ]
    title = context.titled(f"Places: ranked by return, {context.counted}")
    return Sheet("Places", title, notes, columns, rows)


def frontier_sheet(context: InvestmentContext) -> Sheet:
    money = context.money
    standings = sorted(context.case.frontier, key=lambda each: each.option.dalys_averted)
    efficient = [each.option for each in standings if each.status == "efficient"]
    efficient_dalys = [option.dalys_averted for option in efficient]
    efficient_costs = [option.net_cost for option in efficient]
    rows = []
    for standing in standings:
        option = standing.option
        least_cost = float(np.interp(option.dalys_averted, efficient_dalys, efficient_costs))
        cells: list[Value] = [option.name, standing.status, option.dalys_averted]
        cells += [option.net_cost / money.size, standing.icer, least_cost / money.size]
        rows.append(Row(cells, bold=standing.status == "efficient"))
    columns = [
        Column("Option"),
        Column("Status"),
        Column("DALYs averted", 0),
        Column(f"Net cost ({money.label})", 1),
        Column(f"ICER ({context.symbol} per DALY)", context.style(figures.COST_PER_DALY)),
        Column(f"Frontier ({money.label})", 1),
    ]
    chart = Chart(
        "scatter",
        "The cost-effectiveness plane",
        "Scatter chart of each option's net cost against DALYs averted, with the efficient "
        "frontier as a line. The table has its figures.",
        [Series(5, "line"), Series(3, "markers", label_column=0)],
        category_title="DALYs averted",
        value_title=f"Net cost ({money.label})",
        category_column=2,
        value_style=0,
    )
    notes = [
        f"Units: as given in each heading. {context.discounting}",
        "Net cost is the programme's cost less its savings, so below 0 it saves money.",
        "An option is dominated if another averts at least as many DALYs for less, and extended "
        "dominated if a mix of two others does. The frontier is the least net cost at which so "
        "many DALYs can be averted.",
        "The ICER (incremental cost-effectiveness ratio) is the extra net cost for each extra "
        "DALY, against the next cheaper efficient option.",
        SOURCE,
    ]
    title = context.titled(f"Frontier: the efficient options, {context.counted}")
    return Sheet("Frontier", title, notes, columns, rows, [chart])
