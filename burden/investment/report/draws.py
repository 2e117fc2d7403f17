"""The sheets that draws add: intervals, tornadoes and each option's chance of being the best."""

from collections.abc import Iterator

from burden.book.contents import Chart, Column, Row, Series, Sheet
from burden.investment import figures
from burden.investment.appraisal import Absent
from burden.investment.draws import Uncertainty
from burden.investment.report.context import SOURCE, InvestmentContext
from burden.uncertainty.report.context import format_value

MAX_BARS = 15


def draws_sheets(context: InvestmentContext, uncertainty: Uncertainty) -> list[Sheet]:
    return [
        intervals_sheet(context, uncertainty),
        *tornado_sheets(context, uncertainty),
        acceptability_sheet(context, uncertainty),
    ]


def tornado_sheets(context: InvestmentContext, uncertainty: Uncertainty) -> Iterator[Sheet]:
    """One for each scenario that some range moves."""
    for number, (name, tornado) in enumerate(uncertainty.tornadoes.items(), 1):
        if tornado is None:
            continue
        figure = tornado.figure
        estimate = context.case.scenarios[name].total[figure]
        assert not isinstance(estimate, Absent)
        size, unit = 1.0, context.symbol
        if figure.kind == "money":
            size, unit = context.money.size, context.money.label
        rows = []
        for bar in tornado.bars:
            label = bar.name
            if bar.ends:
                label += f" ({' to '.join(map(format_value, bar.ends))})"
            amounts = (bar.at_low, bar.at_high, bar.at_low - estimate, bar.at_high - estimate)
            rows.append(Row([label, *(amount / size for amount in amounts)]))
        headings = ("With it low", "With it high", "Change at low", "Change at high")
        columns = [Column("Assumption (low to high)")]
        columns += [Column(heading, context.style(figure)) for heading in headings]
        chart = Chart(
            "bar",
            f"Change in the {figure.in_sentence}, from {context.amount(estimate)}",
            f"Tornado chart. The widest bar is {tornado.bars[0].name}. The table has its figures.",
            [Series(3), Series(4)],
            category_title="Assumption",
            value_title=f"Change ({unit})",
            rows=range(min(len(rows), MAX_BARS)),
            layout="overlapping",
        )
        notes = [
            f"Units: {unit}. {context.discounting}",
            "Each row moves one assumption, or one group, to each end of its range, and leaves "
            "the others be. Those that move nothing are left out.",
            SOURCE,
        ]
        title = context.titled(f"Tornado: what moves the {figure.in_sentence} of '{name}'")
        sheet_name = f"Tornado {number}" if len(uncertainty.tornadoes) > 1 else "Tornado"
        yield Sheet(sheet_name, title, notes, columns, rows, [chart])


def intervals_sheet(context: InvestmentContext, uncertainty: Uncertainty) -> Sheet:
    rows = []
    for name, intervals in uncertainty.intervals.items():
        total = context.case.scenarios[name].total
        for figure in (*figures.HEADLINES, *filter(context.totals, figures.FURTHER)):
            if interval := intervals.get(figure):
                values = (total[figure], interval.mean, interval.low, interval.high)
                cells = [context.cell(figure, value) for value in values]
                heading = context.heading(figure)
                rows.append(Row([name, heading, *cells], style=context.style(figure)))
    columns = [Column("Scenario"), Column("Figure")]
    columns += [Column(heading, 1) for heading in ("Estimate", "Mean", "2.5%", "97.5%")]
    notes = [
        f"Units: as given in each row. {context.discounting}",
        "A ratio has no interval if some draw leaves nothing to divide by.",
        *uncertainty.notes,
        SOURCE,
    ]
    title = context.titled(f"Intervals: from {uncertainty.draws:,} draws that all scenarios share")
    return Sheet("Intervals", title, notes, columns, rows)


def acceptability_sheet(context: InvestmentContext, uncertainty: Uncertainty) -> Sheet:
    case = context.case
    names = [case.base_name, *case.scenarios]
    value_title = f"Value of a DALY ({context.symbol})"
    choices = uncertainty.choices
    money = context.unit_for([max(choice.evpi for choice in choices) / 10])
    rows = [
        Row([each.value_of_a_daly, *each.chance_best, each.evpi / money.size]) for each in choices
    ]
    is_whole = all(choice.value_of_a_daly.is_integer() for choice in choices)
    columns = [Column(value_title, 0 if is_whole else 2)]
    columns += [Column(name, "0%") for name in names]
    columns.append(Column(f"EVPI ({money.label})", 1))
    chart = Chart(
        "scatter",
        "The chance that each option is the best",
        "Acceptability curves: each option's chance of being the best, by the value of a DALY. "
        "The table has its figures.",
        [Series(column, "line") for column in range(1, len(names) + 1)],
        category_title=value_title,
        value_title="Chance of being the best",
        value_range=(0, 1),
        category_range=(0, choices[-1].value_of_a_daly),
    )
    notes = [
        f"Units: the share of {uncertainty.draws:,} draws in which an option is the best. "
        "The best has the most savings, plus the value of its DALYs, less its cost.",
        "EVPI, the expected value of perfect information, is the most that it could be worth to "
        "settle every uncertain assumption before choosing.",
        SOURCE,
    ]
    title = context.titled("Acceptability: the chance that each option is the best")
    return Sheet("Acceptability", title, notes, columns, rows, [chart] if len(rows) > 1 else [])
