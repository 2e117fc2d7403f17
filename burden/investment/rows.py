"""An investment case as the rows of its CSV files. None is a figure that does not exist."""

from collections.abc import Iterator
from typing import NamedTuple

from burden.investment.appraisal import Absent, Outcome
from burden.investment.case import InvestmentCase
from burden.tables.write import CsvTable


class CashFlowRow(NamedTuple):
    scenario: str
    place: str
    year: int
    cases_averted: float | None
    treatments: float | None
    programme_cost: float | None
    savings: float | None
    dalys_averted: float | None


class InvestmentRow(NamedTuple):
    scenario: str
    place: str
    measure: str
    value: float | None


class FrontierRow(NamedTuple):
    scenario: str
    net_cost: float | None
    dalys_averted: float | None = None
    icer: float | None = None
    status: str | None = None


class AcceptabilityRow(NamedTuple):
    scenario: str
    value_of_a_daly: float
    probability_best: float
    evpi: float


FLOWS = [name for name in CashFlowRow._fields if name not in ("scenario", "place", "year")]


def investment_tables(case: InvestmentCase) -> dict[str, CsvTable]:
    tables = {
        "investment": CsvTable(InvestmentRow._fields, investment_rows(case)),
        "cash_flow": CsvTable(CashFlowRow._fields, cash_flow_rows(case)),
        "frontier": CsvTable(FrontierRow._fields, frontier_rows(case)),
    }
    if case.uncertainty:
        tables["acceptability"] = CsvTable(AcceptabilityRow._fields, acceptability_rows(case))
    return tables


def number_or_none(outcome: Outcome) -> float | None:
    return None if isinstance(outcome, Absent) else outcome


def cash_flow_rows(case: InvestmentCase) -> Iterator[CashFlowRow]:
    for name, appraisal in case.scenarios.items():
        flows = [getattr(appraisal.cash_flow, flow) for flow in FLOWS]
        for row, place in enumerate(case.places):
            for column, year in enumerate(case.years):
                values = [None if flow is None else float(flow[row, column]) for flow in flows]
                yield CashFlowRow(name, place, year, *values)


def investment_rows(case: InvestmentCase) -> Iterator[InvestmentRow]:
    for name, appraisal in case.scenarios.items():
        for place, outcomes in appraisal.figures.items():
            for figure, outcome in outcomes.items():
                yield InvestmentRow(name, place, figure.key, number_or_none(outcome))
        if not case.uncertainty:
            continue
        total = case.places[-1]
        for figure, interval in case.uncertainty.intervals[name].items():
            for statistic, value in interval._asdict().items():
                yield InvestmentRow(name, total, f"{figure.key}_{statistic}", value)
        chance = case.uncertainty.chance_of_net_saving.get(name)
        yield InvestmentRow(name, total, "probability_of_net_saving", chance)


def frontier_rows(case: InvestmentCase) -> Iterator[FrontierRow]:
    for standing in case.frontier:
        option = standing.option
        yield FrontierRow(
            option.name, option.net_cost, option.dalys_averted, standing.icer, standing.status
        )
    if not case.frontier:
        yield FrontierRow(case.base_name, 0.0)
        for name, appraisal in case.scenarios.items():
            yield FrontierRow(name, appraisal.net_cost)


def acceptability_rows(case: InvestmentCase) -> Iterator[AcceptabilityRow]:
    choices = case.uncertainty.choices if case.uncertainty else ()
    for option, name in enumerate([case.base_name, *case.scenarios]):
        for choice in choices:
            yield AcceptabilityRow(
                name, choice.value_of_a_daly, choice.chance_best[option], choice.evpi
            )
