"""Which tables a study gets: its counts, its costs, the health lost, and then places and years."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from burden.assumptions.fields import in_words
from burden.book.contents import Column, Row, Sheet, Value, sentence_case
from burden.book.units import MILLION, Unit, fitting_size
from burden.book.words import listed
from burden.cost.measures import (
    GROUPS,
    POPULATION,
    PREVALENCE,
    TOTAL_COST,
    TOTAL_WITH_WELLBEING,
    YEARS,
    Measure,
    in_sentence,
    parts_of,
)
from burden.cost.ratios import Ratios
from burden.cost.report.context import ReportContext, money_symbol
from burden.cost.report.lines import fraction_sheets, list_of_lines
from burden.cost.report.study.splits import Splits
from burden.cost.report.study.table import (
    COUNT,
    MONEY,
    RATIO,
    SHARE,
    Digits,
    Figures,
    Split,
    cell,
    charts_of,
    decimals_of,
    percent,
    split_table,
    table,
)
from burden.quantity import Quantity

RATE = "For each 100,000 people"
MOST_SERIES = 6  # the colours of a chart
MOST_COLUMNS = 10  # of cost lines. With more, a table has only the totals


def study_tables(context: ReportContext) -> list[Sheet]:
    tables = _Tables(context)
    return [
        *tables.health_burden(),
        *tables.attributable(),
        *tables.counts(),
        *tables.costs(),
        *tables.health_lost(),
        *tables.places_and_years(),
    ]


def _name(measure: Measure) -> str:
    return "People affected" if measure == PREVALENCE else measure.label


class _Tables:
    def __init__(self, context: ReportContext) -> None:
        self.context = context
        self.results = context.results
        self.splits = Splits(context)
        self.year = self.splits.year
        self.measures = [each for each in self.results.declared.values() if each != POPULATION]
        self.ratios = Ratios(self.results, context.regions)

    # What the study has

    @cached_property
    def lines(self) -> list[Measure]:
        """The costs that are not totals, by group."""
        costs = self.results.costs
        return [cost for group in GROUPS for cost in costs if cost.group == group]

    @cached_property
    def totals(self) -> list[Measure]:
        return [cost for cost in self.results.costs if cost in (TOTAL_COST, TOTAL_WITH_WELLBEING)]

    def _parts(self, measure: Measure) -> list[Measure]:
        """All that it adds up, or itself if it is no sum."""
        parts = parts_of(measure, self.measures)
        return [leaf for part in parts for leaf in self._parts(part)] or [measure]

    def _without_repeats(self, measures: Sequence[Measure]) -> list[Measure]:
        """A sum of one part would repeat it."""
        first_of: dict[tuple[Measure, ...], Measure] = {}
        for measure in measures:
            first_of.setdefault(tuple(self._parts(measure)), measure)
        return list(first_of.values())

    @cached_property
    def headlines(self) -> list[Measure]:
        keys = [self.results.main_count.key, *self.results.main_measures]
        health = [each for each in self.measures if each.key in keys and not each.is_money]
        return [*health, *(self.totals or self.lines)]

    # The chapters

    def health_burden(self) -> Iterator[Sheet]:
        measures = self._without_repeats([each for each in self.measures if not each.is_money])
        population = self._overall(POPULATION)
        by_row: dict[Measure, list[Quantity | None]] = {}
        for measure in measures:
            amount = self._overall(measure)
            by_row[measure] = [amount, amount / population * 100_000]
        title = f"The health burden of {self.context.condition} in {self.year}"
        if len(measures) > 1:
            yield from self._measure_rows(
                "health burden", title, {"Number": Digits(4), RATE: Digits(7)}, by_row
            )

    def attributable(self) -> Iterator[Sheet]:
        if not self.results.fraction:
            return
        by_row: dict[Measure, list[Quantity | None]] = {}
        for measure in self.headlines:
            size = self._unit(measure).size
            whole = self.splits.along(self.results.observed.measures[measure.key])
            part = self._overall(measure)
            by_row[measure] = [whole / size, part / size, percent(part, whole)]
        title = f"The part of the burden of {self.context.condition} in {self.year}"
        headings = {"Whole burden": MONEY, "Attributable": MONEY, "Attributable (%)": SHARE}
        note = "The whole burden is the exception: it is everyone's, before any change in exposure."
        for sheet in self._measure_rows("attributable part", title, headings, by_row):
            yield replace(sheet, notes=[*sheet.notes, note])
        if len(self.context.structure.causes) > 1:
            for sheet in fraction_sheets(self.context):
                lead = (self.totals or self.headlines)[0].label
                title = f"{lead}: the share of each cause in {self.year} (%)"
                yield replace(sheet, charts=charts_of(sheet, title, "Per cent", [lead]))

    def counts(self) -> Iterator[Sheet]:
        counts = [each for each in self.measures if not each.is_money and each.kind != YEARS]
        yield from self._by_age_and_sex(counts)
        yield from self._by_cause_and_severity(counts)

    def costs(self) -> Iterator[Sheet]:
        if not self.lines:
            return
        yield from self._cost_lines()
        yield from list_of_lines(self.context)
        lines = self.lines if len(self.lines) <= MOST_COLUMNS or not self.totals else []
        shown = self._without_repeats([*lines, *self.totals])
        yield from self._by(self.splits.cause(shown), shown)
        age, sex = self.splits.age_and_sex(shown)
        is_by_both = age.divides and sex.divides
        if is_by_both:
            yield from self._across(age, sex, (self.totals or shown)[0])
        if len(shown) > 1 or not is_by_both:
            yield from self._by(age if age.divides else sex, shown)
        if not age.divides:  # a line that was not given by age need not hide the others
            by_age = [line for line in self.lines if len(self.splits.bands([line])) > 1]
            yield from self._by(self.splits.age_and_sex(by_age)[0], by_age[:MOST_COLUMNS])
        yield from self._by(self.splits.payer, shown)

    def health_lost(self) -> Iterator[Sheet]:
        years = self._without_repeats([each for each in self.measures if each.kind == YEARS])
        yield from self._by_age_and_sex(years[-1:])
        yield from self._by_cause_and_severity(years)

    def places_and_years(self) -> Iterator[Sheet]:
        splits = self.splits
        lead = (self.totals or self.headlines)[0]
        for split in (splits.region, splits.place, splits.years):
            yield from self._by(split, self.headlines, lead, is_main=True)
        if splits.place.divides and splits.years.divides:
            yield from self._across(splits.place, splits.years, lead)

    # The kinds of table

    def _by_age_and_sex(self, measures: Sequence[Measure]) -> Iterator[Sheet]:
        """A table for each measure that has both. Those that have the same one share a table."""
        alike: dict[tuple[object, ...], list[Measure]] = {}
        for measure in measures:
            age, sex = self.splits.age_and_sex([measure])
            if age.divides and sex.divides:
                yield from self._across(age, sex, measure)
            else:
                alike.setdefault((*age.names, *sex.names), []).append(measure)
        for group in alike.values():
            age, sex = self.splits.age_and_sex(group)
            yield from self._by(age if age.divides else sex, group)

    def _by_cause_and_severity(self, measures: Sequence[Measure]) -> Iterator[Sheet]:
        graded = [measure for measure in measures if measure.by_severity]
        severity = self.splits.severity(graded)
        cause = self.splits.cause(measures)
        if not (cause.divides and severity.divides):
            yield from self._by(severity, graded)
            yield from self._by(cause, measures)
            return
        for measure in graded:
            splits = self.splits.cause([measure]), self.splits.severity([measure])
            yield from self._across(*splits, measure)
        if graded != measures:
            yield from self._by(cause, measures)

    def _by(
        self,
        split: Split,
        measures: Sequence[Measure],
        lead: Measure | None = None,
        is_main: bool = False,
    ) -> Iterator[Sheet]:
        """A column for each measure. The chart and the shares are those of `lead`.

        That is the first sum among the measures, or else the first of them. A table of the main
        results has its ratios in place of its shares.
        """
        if not measures or not split.divides:
            return
        sums = [measure for measure in measures if len(self._parts(measure)) > 1]
        lead = lead or next((each for each in sums if not each.group), measures[0])
        amounts = {
            measure: self.splits.along(split.amount(measure), split.dimension)
            for measure in measures
        }
        figures = [self._figures(self._heading(each), each, amounts[each]) for each in measures]
        if is_main and lead.is_money:
            for heading, ratio in self._ratios(lead).items():
                ratio = self.splits.along(ratio, split.dimension)
                figures.append(Figures(f"{lead.label} {in_sentence(heading)}", ratio, RATIO))
        else:
            figures += self._share(split, amounts[lead], f"Share of {in_sentence(_name(lead))} (%)")

        subject = self._subject(measures)
        if measures[0].is_money:
            subject = f"Costs of {self.context.condition}"
        if is_main:
            subject = f"Main results for {self.context.condition}"
        by = f"by {in_sentence(split.heading)}"
        key = f"{'results' if is_main else measures[0].kind.unit} {by}"
        if split.dimension != "year":
            by += f", {self.year}"
        parts = parts_of(lead, self.measures)
        bars = parts if set(parts) <= set(measures) and 1 < len(parts) <= MOST_SERIES else [lead]
        for sheet in split_table(key, f"{subject}, {by}", self._notes(measures), split, figures):
            title = f"{self._subject([lead])}, {by}"
            headings = list(map(self._heading, bars))
            charts = charts_of(sheet, title, self._heading(lead), headings, stacked=True)
            yield replace(sheet, charts=charts)

    def _across(self, down: Split, across: Split, measure: Measure) -> Iterator[Sheet]:
        """One measure, by two splits."""
        dimension = across.dimension
        amount = self.splits.along(down.amount(measure), down.dimension, dimension)
        unit = f" ({self._unit(measure).label})" if measure.is_money else ""
        figures = [
            self._figures(name + unit, measure, amount.select(dimension, label))
            for label, name in across.with_total.items()
        ]
        if across.total:
            total = amount.select(dimension, across.total[0])
            figures += self._share(down, total, "Share of the total (%)")
        if down.dimension == "age" and not measure.is_money:
            population = self.splits.along(down.amount(POPULATION), "age")
            figures.append(Figures(RATE, total / population * 100_000, RATIO))

        by = f"by {in_sentence(down.heading)} and {in_sentence(across.heading)}"
        when = "" if dimension == "year" else f", {self.year}"
        title = f"{self._subject([measure])}, {by}{when}"
        notes = [*self._notes([measure]), *across.notes]
        bars = [name + unit for name in across.names.values()]
        for sheet in split_table(f"{measure.key} {by}", title, notes, down, figures):
            has_chart = across.total and len(bars) <= MOST_SERIES
            stacked = dimension != "sex"
            charts = charts_of(sheet, title, self._heading(measure), bars, stacked)
            yield replace(sheet, charts=charts if has_chart else [])

    def _cost_lines(self) -> Iterator[Sheet]:
        """The lines, with the parts of any that has several, and then the totals."""
        groups: dict[Measure, str] = {}
        for line in self.lines:
            parts = self._parts(line)
            groups |= dict.fromkeys(parts if len(parts) > 1 else [line], in_words(line.group))
        totals = [total for total in self.totals if len(self._parts(total)) > 1]

        by_row: dict[Measure, list[Quantity | None]] = {}
        for cost in [*groups, *totals]:
            amount = self._overall(cost)
            by_row[cost] = [amount / self._unit(cost).size]
            for total in totals:
                is_part = set(self._parts(cost)) <= set(self._parts(total))
                by_row[cost].append(percent(amount, self._overall(total)) if is_part else None)
            by_row[cost] += map(self.splits.along, self._ratios(cost).values())

        amounts = f"Amount ({self._unit(self.lines[0]).label})"
        headings = {amounts: Digits(6)}
        headings |= {f"Share of {total.in_sentence} (%)": SHARE for total in totals}
        headings |= dict.fromkeys(self._ratios(self.lines[0]), RATIO)
        title = f"The cost of {self.context.condition}, by line, {self.year}"
        for sheet in self._measure_rows("cost lines", title, headings, by_row, groups):
            yield replace(sheet, charts=charts_of(sheet, title, amounts, [amounts]))

    def _measure_rows(
        self,
        key: str,
        title: str,
        headings: dict[str, Digits],
        by_row: dict[Measure, list[Quantity | None]],
        groups: dict[Measure, str] | None = None,
    ) -> Iterator[Sheet]:
        """A row for each measure. With `groups`, those that are in none are totals."""
        cells: dict[Measure, list[Value]] = {
            measure: [cell(quantity, {}) if quantity else None for quantity in quantities]
            for measure, quantities in by_row.items()
        }
        columns = [Column("Cost"), Column("Group")] if groups else [Column("Measure")]
        for index, (heading, digits) in enumerate(headings.items()):
            in_column = [figures[index] for figures in cells.values()]
            columns.append(Column(heading, decimals_of(in_column, digits)))
        rows = []
        for measure, figures in cells.items():
            labels: list[Value] = [self._heading(measure)]
            if groups:
                labels = [measure.label, groups.get(measure, "Total")]
            is_total = groups is not None and measure not in groups
            rows.append(Row([*labels, *figures], measure.key, is_total))
        return table(key, title, self._notes(list(by_row)), columns, rows)

    # Their parts

    def _overall(self, measure: Measure) -> Quantity:
        return self.splits.along(self.results.measures[measure.key])

    def _ratios(self, cost: Measure) -> dict[str, Quantity]:
        """A table leaves out any that the study has no denominator for."""
        ratios = self.ratios.of(cost.key)
        return {
            f"For each case ({self.context.symbol})": ratios.per_case,
            f"For each head of population ({self.context.symbol})": ratios.per_head,
            "As a share of GDP (%)": ratios.share_of_gdp * 100,
        }

    def _share(self, split: Split, amount: Quantity, heading: str) -> list[Figures]:
        if split.total is None:
            return []
        whole = amount.select(split.dimension, split.total[0])
        return [Figures(heading, percent(amount, whole), SHARE)]

    def _figures(self, heading: str, measure: Measure, amount: Quantity) -> Figures:
        if not measure.is_money:
            return Figures(heading, amount, COUNT, measure.key)
        return Figures(heading, amount / self._money_unit.size, MONEY, "money")

    def _unit(self, measure: Measure) -> Unit:
        return self._money_unit if measure.is_money else Unit(1)

    @cached_property
    def _money_unit(self) -> Unit:
        """All money shares one unit, so that it adds up as it stands."""
        widest = (self.totals or self.lines)[-1].key
        like = self.context.results_for_unit(widest)
        by_year = np.array([like.value(widest, year) for year in like.structure.years])
        return Unit(fitting_size(MILLION, by_year, 100), money_symbol(like.study))

    def _heading(self, measure: Measure) -> str:
        if measure.is_money:
            return self.context.measure_heading(measure.key, self._money_unit)
        return _name(measure)

    def _subject(self, measures: Sequence[Measure]) -> str:
        first, *others = measures
        condition = self.context.condition
        if first.is_money:
            return f"{first.label} {'of' if first in self.totals else 'for'} {condition}"
        if not others:
            return self.context.subject_of(first)
        if first.kind == YEARS:
            return f"Health lost to {condition}"
        names = [in_sentence(self._heading(measure)) for measure in measures]
        return f"{sentence_case(condition)}: {listed(names) if len(names) <= 3 else 'counts'}"

    def _notes(self, measures: Sequence[Measure]) -> list[str]:
        keys = [measure.key for measure in measures]
        notes = self.context.notes("as given in the headings; counts are not in thousands", *keys)
        if all(measure.is_money for measure in measures):
            notes = self.context.notes("as given in the headings", *keys)
        groups = {measure.group for measure in measures}
        if "wellbeing" in groups:
            notes.append(f"Lost wellbeing is only in the {TOTAL_WITH_WELLBEING.in_sentence}.")
        if "transfer" in groups:
            notes.append("A transfer moves money between payers, and is in no total.")
        return notes
