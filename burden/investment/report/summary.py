"""The one page for a reader who will read no other."""

from dataclasses import replace

from burden.book.contents import Chart, Column, Row, Series, Sheet, Value
from burden.book.summary import Summary
from burden.investment import figures
from burden.investment.appraisal import NO_COSTS, NO_DALYS, NO_GDP, NO_WELLBEING, Absent, Appraisal
from burden.investment.case import InvestmentCase
from burden.investment.figures import Figure
from burden.investment.report.context import InvestmentContext, in_brief
from burden.problems import some_of

NOT_IN_STUDY = (NO_COSTS, NO_DALYS, NO_WELLBEING, NO_GDP)
MAIN = (figures.NET_PRESENT_VALUE, figures.BENEFIT_COST_RATIO, figures.COST_PER_DALY)
CHARTED = (figures.PROGRAMME_COST, figures.SAVINGS, figures.NET_PRESENT_VALUE)
MAX_SENTENCES = 5  # with more scenarios than this, the table alone must speak
VERDICTS = {
    "efficient": "not outdone",
    "dominated": "outdone by another",
    "extended dominated": "outdone by a mix",
}
TERMS = {
    figures.NET_PRESENT_VALUE: "Net present value is savings less cost.",
    figures.BENEFIT_COST_RATIO: "The benefit-cost ratio is the saving for each 1 spent.",
    figures.PAYBACK_YEAR: "From the payback year, savings so far cover the cost so far.",
    figures.DALYS_AVERTED: "A DALY is a year of healthy life lost.",
    figures.COST_OF_INACTION: "The cost of inaction is that of the illness with no programme.",
}


def investment_summary(case: InvestmentCase) -> Summary:
    """A case in brief, for a terminal or a notebook."""
    context = InvestmentContext(case)
    sentences = [*findings(context), *missing_figures(context), context.discounting]
    if context.has_later_gains and not case.lifetime:
        sentences.append(f"To count what is gained after {case.years[-1]}, add --lifetime.")
    notes = [*case.notes, *(case.uncertainty.notes if case.uncertainty else ())]
    return Summary([summary_table(context)], sentences, notes)


def summary_sheet(context: InvestmentContext) -> Sheet:
    case = context.case
    table = summary_table(context)
    shown = _shown(context)
    notes = [*_what_is_compared(context), *findings(context)]
    notes += [f"{context.discounting} {terms(context)}", " ".join(case.notes)]
    notes += missing_figures(context)
    if case.uncertainty:
        notes.append("The intervals cover only the assumptions that were given a range.")
    if case.warnings:
        notes.append("This run gave warnings. Read the Notes sheet before quoting these figures.")

    keys = [row.key for row in table.rows]
    charted = [keys.index(figure.key) for figure in CHARTED if figure in shown]
    chart = Chart(
        "column",
        context.titled(f"Cost and return, {context.counted}"),
        "Column chart of each scenario's cost and savings. The table above has its figures.",
        [Series(column) for column in range(1, len(table.columns))],
        category_title="",
        value_title=context.money.label,
        rows=range(charted[0], charted[-1] + 1),
        value_style=0,
    )
    return replace(table, notes=notes, charts=[chart])


def summary_table(context: InvestmentContext) -> Sheet:
    case = context.case
    rows = []
    for figure in _shown(context):
        cells = [_cell(context, figure, appraisal) for appraisal in case.scenarios.values()]
        heading = context.heading(figure)
        rows.append(Row([heading, *cells], figure.key, figure in MAIN, context.style(figure)))
        if case.uncertainty and figure in MAIN:
            rows.append(_interval_row(context, figure))
    if case.uncertainty and (chances := case.uncertainty.chance_of_net_saving):
        rows.append(Row(["Chance that savings exceed the cost", *chances.values()], style="0%"))
    if case.frontier and len(case.scenarios) > 1:
        verdicts = {each.option.name: VERDICTS[each.status] for each in case.frontier}
        rows.append(Row(["Value for money", *(verdicts[name] for name in case.scenarios)]))
    columns = [Column("Figure"), *(Column(name, 0) for name in case.scenarios)]
    title = context.titled(f"Summary: cost and return, {context.counted}")
    return Sheet("Summary", title, [], columns, rows)


def terms(context: InvestmentContext) -> str:
    return " ".join(TERMS[figure] for figure in _shown(context) if figure in TERMS)


def findings(context: InvestmentContext) -> list[str]:
    """A sentence for each scenario, and one on the choice among them."""
    scenarios = context.case.scenarios
    sentences = []
    if len(scenarios) <= MAX_SENTENCES:
        sentences = [_finding(context, name, each) for name, each in scenarios.items()]
    if len(scenarios) > 1 and context.case.frontier:
        sentences.append(choice(context))
    return sentences


def missing_figures(context: InvestmentContext) -> list[str]:
    """Why each figure that a reader would look for does not exist."""
    scenarios = context.case.scenarios
    names_by_gap: dict[tuple[Figure, Absent], list[str]] = {}
    for name, appraisal in scenarios.items():
        for figure in figures.HEADLINES:
            outcome = appraisal.total[figure]
            if isinstance(outcome, Absent):
                names_by_gap.setdefault((figure, outcome), []).append(name)

    labels_by_reason: dict[tuple[str, str], list[str]] = {}
    for (figure, absent), names in names_by_gap.items():
        whose = "" if len(names) == len(scenarios) else f" for {some_of(names)}"
        labels_by_reason.setdefault((whose, absent.reason), []).append(figure.in_sentence)
    return [
        f"No {' or '.join(labels)}{whose}: {reason}."
        for (whose, reason), labels in labels_by_reason.items()
    ]


def _what_is_compared(context: InvestmentContext) -> list[str]:
    """A scenario's own title may say that it is made up."""
    case = context.case
    title = case.base.assumptions.title
    where = "" if context.where in title else f" ({context.where})"
    lines = [f"Each option is set against '{case.base_name}': {context.results.title}{where}."]
    for name, appraisal in case.scenarios.items():
        if appraisal.study.assumptions.title != title:
            lines.append(f"'{name}' is: {appraisal.study.assumptions.title}.")
    return lines


def _shown(context: InvestmentContext) -> list[Figure]:
    total = next(iter(context.case.scenarios.values())).total
    shown = [figure for figure in figures.HEADLINES if total[figure] not in NOT_IN_STUDY]
    if not context.totals(figures.TREATMENTS):
        shown.remove(figures.TREATMENTS)
    return [*shown, *filter(context.totals, figures.FURTHER)]


def _cell(context: InvestmentContext, figure: Figure, appraisal: Appraisal) -> Value:
    outcome = appraisal.total.get(figure)
    if outcome is None or isinstance(outcome, Absent):
        return "none"
    if figure == figures.NET_COST_PER_DALY and outcome < 0:
        return "saves money"
    return context.cell(figure, outcome)


def _interval_row(context: InvestmentContext, figure: Figure) -> Row:
    assert context.case.uncertainty
    size = context.money.size if figure.kind == "money" else 1
    decimals = context.style(figure)
    cells = []
    for intervals in context.case.uncertainty.intervals.values():
        if interval := intervals.get(figure):
            ends = (f"{end / size:z,.{decimals}f}" for end in (interval.low, interval.high))
            cells.append(" to ".join(ends))
        else:
            cells.append("none")
    return Row([f"{figure.label}: 95% interval", *cells])


def _finding(context: InvestmentContext, name: str, appraisal: Appraisal) -> str:
    total = {key: value for key, value in appraisal.total.items() if not isinstance(value, Absent)}
    sentence = f"'{name}' costs {context.amount(total[figures.PROGRAMME_COST])}"
    if (savings := total.get(figures.SAVINGS)) is not None:
        if savings < 0:
            sentence += f" and adds {context.amount(-savings)} to the costs of illness"
        else:
            sentence += f" and saves {context.amount(savings)}"
    if (ratio := total.get(figures.BENEFIT_COST_RATIO, 0)) > 0:
        sentence += f", or {context.amount(ratio)} for each {context.amount(1)} spent"
    if (per_daly := total.get(figures.COST_PER_DALY)) is not None:
        dalys = in_brief(total[figures.DALYS_AVERTED])
        sentence += f". It averts {dalys} DALYs, at {context.amount(per_daly)} each"
    elif (deaths := total.get(figures.DEATHS_AVERTED, 0)) > 0:
        sentence += f". It averts {in_brief(deaths)} deaths"
    return f"{sentence}."


def choice(context: InvestmentContext) -> str:
    """The efficient options, with the value of a DALY from which each is the best."""
    efficient = [each for each in context.case.frontier if each.status == "efficient"]
    cheapest = [f"'{each.option.name}'" for each in efficient if each.icer is None]
    best = " or ".join(cheapest)
    if len(cheapest) == len(efficient):
        return f"The best option is {best}: no other has a lower net cost or averts more DALYs."
    steps = [f"The lowest net cost is that of {best}."]
    for standing in efficient:
        if standing.icer is not None:
            worth = context.amount(standing.icer)
            steps.append(f"If a DALY is worth over {worth}, '{standing.option.name}' is better.")
    return " ".join(steps)
