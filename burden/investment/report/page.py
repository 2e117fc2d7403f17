"""investment.html: the answer first, then what to know of it, and then the workbook's tables."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from burden.book.contents import Book
from burden.book.html.tables import reworded, tables_of
from burden.book.html.write import render
from burden.book.provenance import RUN_RECORD
from burden.investment import figures
from burden.investment.appraisal import Absent
from burden.investment.case import InvestmentCase
from burden.investment.figures import Figure
from burden.investment.report import summary
from burden.investment.report.context import SOURCE, InvestmentContext, in_brief
from burden.page.words import Wording

HERE = Path(__file__).parent
OPEN_SHEETS = ("Running balance", "Summary")  # in this order. The rest are folded
RECORDS = ("Scenarios", "Assumptions", RUN_RECORD)  # which keep the keys as they were written


class Headline(NamedTuple):
    label: str
    value: str
    interval: str = ""
    detail: str = ""


class Answer(NamedTuple):
    name: str
    title: str  # the scenario's own, if it has one
    headlines: list[Headline]


def investment_page(case: InvestmentCase, book: Book) -> bytes:
    context = InvestmentContext(case)
    notes = [summary.terms(context), *summary.missing_figures(context), SOURCE]
    sheets = {sheet.name: sheet for sheet in book.sheets}
    sheets["Summary"] = replace(sheets["Summary"], notes=list(filter(None, notes)), charts=())
    shown = [sheets.pop(name) for name in OPEN_SHEETS if name in sheets]
    in_order = [*shown, *sheets.values()]
    words = Wording(context.results)
    tables = [
        table if sheet.name in RECORDS else reworded(table, words.text)
        for sheet, table in zip(in_order, tables_of(in_order), strict=True)
    ]
    has_choice = len(case.scenarios) > 1 and case.frontier
    return render(
        HERE,
        "investment",
        title=book.title,
        context=context,
        answers=[_answer(context, name) for name in case.scenarios],
        choice=summary.choice(context) if has_choice else "",
        warnings=list(dict.fromkeys(map(words.warning, case.warnings))),
        notes=list(map(words.text, case.notes)),
        tables=tables,
        open_tables=tables[: len(shown)],
        folded_tables=tables[len(shown) :],
    )


def _answer(context: InvestmentContext, name: str) -> Answer:
    title = context.case.scenarios[name].study.assumptions.title
    is_own = title != context.case.base.assumptions.title
    return Answer(name, title if is_own else "", list(_headlines(context, name)))


def _headlines(context: InvestmentContext, name: str) -> Iterator[Headline]:
    case = context.case
    outcomes = case.scenarios[name].total
    total = {figure: each for figure, each in outcomes.items() if not isinstance(each, Absent)}
    intervals = case.uncertainty.intervals[name] if case.uncertainty else {}
    money = context.amount

    def headline(label: str, figure: Figure, text: Callable[[float], str], detail: str) -> Headline:
        interval = intervals.get(figure)
        ends = [text(interval.low), text(interval.high)] if interval else []
        if interval and math.isclose(interval.low, interval.high):
            ends = ["no range"]
        return Headline(label, text(total[figure]), " to ".join(dict.fromkeys(ends)), detail)

    treatments = total[figures.TREATMENTS]
    detail = f"It pays for {in_brief(treatments)} treatments." if treatments else ""
    yield headline("Cost", figures.PROGRAMME_COST, money, detail)

    if (savings := total.get(figures.SAVINGS, 0)) > 0 and figures.BENEFIT_COST_RATIO in total:
        net = total[figures.NET_PRESENT_VALUE]
        balance = f"{money(abs(net))} {'more' if net >= 0 else 'less'} than it costs"
        label = f"Return on each {money(1)}"
        detail = f"It saves {money(savings)}, which is {balance}."
        yield headline(label, figures.BENEFIT_COST_RATIO, money, detail)
    elif figures.SAVINGS in total:
        yield headline("Savings", figures.SAVINGS, money, "")

    if figures.DALYS_AVERTED in total:
        per_daly = total.get(figures.COST_PER_DALY)
        detail = "These are DALYs averted"
        detail += "." if per_daly is None else f", at {money(per_daly)} each."
        label = "Healthy years gained"
        yield headline(label, figures.DALYS_AVERTED, in_brief, detail)
    elif figures.DEATHS_AVERTED in total:
        label = context.label(figures.DEATHS_AVERTED)
        yield headline(label, figures.DEATHS_AVERTED, in_brief, "")

    if figures.SAVINGS in total:
        yield _payback(case, name)


def _payback(case: InvestmentCase, name: str) -> Headline:
    last = case.years[-1]
    ends = case.uncertainty.payback[name] if case.uncertainty else ()
    years = (f"{end:.0f}" if math.isfinite(end) else f"after {last}, if ever" for end in ends)
    interval = " to ".join(dict.fromkeys(years))
    year = case.scenarios[name].total[figures.PAYBACK_YEAR]
    if isinstance(year, Absent):
        return Headline("Pays back", f"Not by {last}", interval)
    return Headline("Pays back", str(year), interval, "From then, savings so far cover the cost.")
