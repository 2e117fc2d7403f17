"""The Summary sheet: what the condition costs, in what parts, and who pays."""

import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from burden.assumptions.fields import in_words
from burden.book.contents import Chart, Column, Ref, Row, Series, Sheet, Value
from burden.book.units import Unit, decimals_for
from burden.cost.measures import GROUPS, TOTAL_COST, TOTAL_WITH_WELLBEING, Measure
from burden.cost.model import UNASSIGNED
from burden.cost.ratios import Ratios
from burden.cost.report.context import ReportContext, headline_unit
from burden.dimensions import ALL
from burden.quantity import Quantity

SIGNIFICANT_DIGITS = 3
MAX_DECIMALS = 12


def summary_sheet(context: ReportContext) -> Sheet:
    results = context.results
    if results.costs:
        costs = _Costs(context)
        rows = costs.total_rows()
        first_bar = len(rows)
        rows += costs.part_rows()
        bars = range(first_bar, len(rows))
        rows += [*costs.ratio_rows(), *costs.payer_rows(), *_health_rows(context)]
        notes = list(costs.notes())
        subject = f"The cost of {context.condition}"
        chart = _chart(context, f"{subject}, by part", costs.unit.label, rows, bars)
    else:
        main = results.main_count
        rows = list(_health_rows(context))
        by_severity = list(_severity_rows(context))
        rows[1:1] = by_severity
        bars = range(1 + len(by_severity))
        notes = ["This study estimates no costs."]
        subject = context.subject_of(main)
        chart = _chart(context, subject, _unit(context, main.key).label, rows, bars)
    title = f"Summary: {subject}"
    if context.structure.total != ALL:
        title += f", {context.structure.total}"
    shown = [*results.main_measures, *results.bottom_lines]
    notes = [*context.notes("as given in each row", *shown), *notes]
    columns = [Column("Measure"), *(Column(str(year), 0) for year in context.structure.years)]
    charts = [chart] if len(bars) > 1 or context.layout != "study" else []
    return Sheet("Summary", title, notes, columns, rows, charts)


class _Costs:
    """The rows of money. All amounts share one unit, so that they add up as they stand."""

    def __init__(self, context: ReportContext) -> None:
        self.context = context
        self.results = context.results
        self.totals = [cost for cost in self.results.costs if cost.key in self.results.bottom_lines]
        self.parts: dict[str, list[Measure]] = {}
        for group in GROUPS:
            members = [cost for cost in self.results.costs if cost.group == group and cost.headline]
            if members:
                self.parts[group] = members
        widest = self.totals[-1] if self.totals else self.results.costs[0]
        self.unit = _unit(context, widest.key)
        self.ratios = Ratios(self.results)

    def total_rows(self) -> list[Row]:
        """Each total, after which come the groups that it adds."""
        rows = []
        for total in self.totals:
            rows.append(self._amount_row(total.label, self._amount(total), bold=True))
            for group, members in self.parts.items():
                if members[0].part_of == total:
                    amount = reduce(operator.add, map(self._amount, members))
                    rows.append(self._amount_row(f"Of which {group} costs", amount))
        return rows

    def part_rows(self) -> Iterator[Row]:
        for group, members in self.parts.items():
            for cost in members:
                yield self._amount_row(f"{in_words(group)}: {cost.label}", self._amount(cost))

    def ratio_rows(self) -> Iterator[Row]:
        symbol = self.context.symbol
        for total in self.totals:
            ratios = self.ratios.of(total.key)
            headings = {}
            if self.results.structure.has_prevalence:
                headings[f"for each case ({symbol})"] = ratios.per_case
            if not self.results.first_age:
                headings[f"for each head of population ({symbol})"] = ratios.per_head
                headings["as a share of GDP (%)"] = ratios.share_of_gdp * 100
            for heading, ratio in headings.items():
                yield _row(self.context, f"{total.label} {heading}", ratio)

    def payer_rows(self) -> Iterator[Row]:
        """Who pays the total cost, or the total with wellbeing in a study that has only that."""
        for total in self.totals[:1]:
            by_payer = self.results.payers[total.key]
            for payer in sorted(by_payer, key=lambda payer: payer == UNASSIGNED):
                label = f"Who pays the {total.in_sentence}: {payer.replace('_', ' ')}"
                amount = by_payer[payer].named(label, self.context.structure.currency)
                yield self._amount_row(label, amount.sum("place"))

    def notes(self) -> Iterator[str]:
        if "wellbeing" in self.parts:
            yield f"Lost wellbeing is counted only in the {TOTAL_WITH_WELLBEING.in_sentence}."
        if "transfer" in self.parts:
            yield "A transfer moves money between payers, and is in no total."
        if UNASSIGNED in self.results.payers.get(TOTAL_COST.key, ()):
            yield f"A cost is '{UNASSIGNED}' where the study does not say who pays it."
        if self.totals and self.results.first_age:
            yield "A cost for each head, or as a share of GDP, needs the population of all ages."
        elif self.totals and self.results.only_sex:
            yield "A share of GDP needs the population of both sexes."
        elif self.totals and not self.ratios.gdp.values[-1].all():
            yield "A share of GDP needs economy.gdp_per_capita for every place."

    def _amount(self, cost: Measure) -> Quantity:
        return self.results.measures[cost.key]

    def _amount_row(self, label: str, amount: Quantity, bold: bool = False) -> Row:
        return _row(self.context, f"{label} ({self.unit.label})", amount / self.unit.size, bold)


def _health_rows(context: ReportContext) -> Iterator[Row]:
    results = context.results
    for key in dict.fromkeys([results.main_count.key, *results.main_measures]):
        if not results.declared[key].is_money:
            unit = _unit(context, key)
            heading = context.measure_heading(key, unit)
            yield _row(context, heading, results.measures[key] / unit.size)


def _severity_rows(context: ReportContext) -> Iterator[Row]:
    key = context.results.main_count.key
    unit = _unit(context, key)
    people = context.results.measures[key] / unit.size
    for severity in map(str, people.axes.get("severity", ())):
        if severity != ALL:
            heading = f"Of which {context.severity_name(severity).lower()} ({unit.label})"
            yield _row(context, heading, people.select("severity", severity))


def _unit(context: ReportContext, measure: str) -> Unit:
    return headline_unit(context.results_for_unit(measure), measure)


def _row(context: ReportContext, heading: str, quantity: Quantity, bold: bool = False) -> Row:
    """The figure for all places and causes in each year, with enough decimals to be read."""
    at = {"place": context.structure.total, "cause": ALL, "severity": ALL}
    refs = [Ref(quantity, {**at, "year": year}) for year in context.structure.years]
    values = np.array([ref.value for ref in refs])
    cells: list[Value] = [ref if math.isfinite(ref.value) else math.nan for ref in refs]
    decimals = decimals_for(values, SIGNIFICANT_DIGITS, MAX_DECIMALS)
    return Row([heading, *cells], bold=bold, style=decimals)


def _chart(
    context: ReportContext, subject: str, unit: str, rows: Sequence[Row], bars: range
) -> Chart:
    title = f"{subject}, {context.structure.years[0]} ({unit})"
    figures = {}
    for index in bars:
        heading, first_year, *_ = rows[index].cells
        if isinstance(first_year, Ref):
            figures[str(heading).removesuffix(f" ({unit})")] = first_year.value
    largest = max(figures, key=figures.__getitem__, default="none")
    alt_text = (
        f"Bar chart. {title}. The largest is '{largest}'. The table on this sheet has every figure."
    )
    chart = Chart("bar", title, alt_text, [Series(1)], "Measure", unit, rows=bars)
    # Left to itself, a spreadsheet starts the axis just under bars that are nearly equal.
    return replace(chart, value_range=(0, None)) if min(figures.values(), default=0) > 0 else chart
