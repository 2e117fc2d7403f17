"""What every table of a cost report shares: names, units, and the rows of a table by place."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import repeat
from typing import ClassVar, NamedTuple

import numpy as np

from burden.assumptions.prices.labels import symbol_of
from burden.book.contents import Column, Ref, Row, Sheet, Value
from burden.book.context import Context
from burden.book.units import BILLION, MILLION, Unit, fitting_size
from burden.cost.lines.line import Line
from burden.cost.measures import PREVALENCE, Measure
from burden.cost.method_2010 import CAUSE_NAMES
from burden.cost.report.evidence import Evidence, read_evidence
from burden.cost.results import Results
from burden.cost.stages.own_counts import CountLine, OwnCounts
from burden.cost.stages.own_lines import OwnLines
from burden.cost.study import Study
from burden.dimensions import ALL
from burden.quantity import Grouping, Label, Quantity, join, walk

POPULATION_TABLE = "inputs.population"


class PlaceColumn(NamedTuple):
    """A column of a table by place: a quantity, at fixed labels of its other dimensions."""

    column: Column
    quantity: Quantity
    at: dict[str, Label]

    def cells(self, rows: Sequence["PlaceRow"], has_total: bool) -> list[Value]:
        """The values are looked up together, which is quicker than one by one."""
        places = [row.label for row in rows if has_total or not row.is_total]
        index: list[int | list[int]] = []
        for dimension, positions in self.quantity.positions.items():
            if dimension == "place":
                index.append([positions[place] for place in places])
            else:
                index.append(positions[self.at[dimension]])
        values = np.broadcast_to(self.quantity.values[tuple(index)], len(places))
        refs = {
            place: Ref(self.quantity, {**self.at, "place": place}, value)
            for place, value in zip(places, values.astype(float).tolist(), strict=True)
        }
        return [refs[row.label] if has_total or not row.is_total else None for row in rows]


class Remark(NamedTuple):
    """A note that comes with a table's columns, or stands in for one."""

    text: str


TablePart = PlaceColumn | Remark


class PlaceRow(NamedTuple):
    """A row of a table by place: a place, a region's subtotal or the total."""

    label: str
    name: str
    is_total: bool = False


class ReportContext(Context):
    """A study's results, with the names and units that its report shows them in.

    With `units_like`, figures take the units and the layout of those results, so that two reports
    can be set side by side.
    """

    cause_names: ClassVar[Mapping[str, str]] = {ALL: "all causes", **CAUSE_NAMES}

    def __init__(self, results: Results, units_like: Results | None = None) -> None:
        self.study = results.study
        self.assumptions = self.study.assumptions
        super().__init__(self.assumptions.condition, self.assumptions.labels, self.study.places)
        self.units_like = units_like or results
        self.layout = self.units_like.study.assumptions.report.layout
        self.results = results
        self.structure = results.structure
        self.stages = results.stages
        self.inputs = results.inputs
        self.symbol = money_symbol(results.study)

    @cached_property
    def evidence(self) -> Evidence:
        return read_evidence(self.study)

    @cached_property
    def lines(self) -> dict[str, Line]:
        """The study's own cost lines, under their keys."""
        stage = self.stages.get(OwnLines)
        return {line.measure.key: line for line in stage.choices} if stage else {}

    @cached_property
    def count_lines(self) -> dict[str, CountLine]:
        """The counts that the study gives, under their keys."""
        stage = self.stages.get(OwnCounts)
        return {line.measure.key: line for line in stage.choices} if stage else {}

    @cached_property
    def regions(self) -> dict[str, list[str]]:
        """The regions that get a subtotal, with their places."""
        regions = self.results.regions
        sizes = [len(places) for places in regions.values()]
        repeats_the_total = sizes == [len(self.structure.places)]
        repeats_the_places = all(size == 1 for size in sizes)
        if repeats_the_total or repeats_the_places:
            return {}
        return regions

    def notes(self, units: str, *measures: str, source: str = "") -> list[str]:
        """A table's units and source, and the caveats about the measures in it."""
        units_note = f"Units: {units}."
        if any(self.results.declared[measure].is_money for measure in measures):
            units_note += f" Money is in {self.structure.currency}."
        source = source or "calculated from the Assumptions sheet"
        notes = [units_note, f"Source: {source}."]
        for caveat, affected in self.results.caveats.items():
            if set(measures).intersection(affected):
                notes.append(caveat)
        return notes

    def source_of(self, key: str) -> str:
        table = self.study.document.tables[key]
        return table.source or table.file.path.name

    def sources(self, keys: Iterable[str]) -> list[str]:
        """Those that are stated for the numbers behind some inputs, once each.

        A count is not from the source of the population that makes it a rate.
        """
        sources: dict[str, None] = {}
        for key in keys:
            for leaf in (each.detail for each in walk([self.inputs[key]]) if each.op == "given"):
                if leaf.source and (leaf.key != POPULATION_TABLE or key == POPULATION_TABLE):
                    sources[leaf.source] = None
        return list(sources)

    def with_subtotals(self, measure: Quantity) -> Quantity:
        if not self.regions:
            return measure
        subtotals = measure.sum(by=Grouping("place", "place", self.regions))
        return join("place", measure, subtotals)

    def results_for_unit(self, measure: str) -> Results:
        """The results whose size decides a measure's unit."""
        return self.units_like if measure in self.units_like.measures else self.results

    def scaled(self, measure: str, size: float) -> tuple[Quantity, Unit]:
        """A measure with its regions' subtotals, in a unit no larger than `size`."""
        unit = unit_of(self.results_for_unit(measure), measure, size, by_place=True)
        quantity = self.with_subtotals(self.results.measures[measure])
        return quantity / unit.size, unit

    def year_columns(
        self,
        measure: str,
        size: float,
        decimals: int,
        heading: str = "",
        cause: str = ALL,
        severity: str = ALL,
    ) -> tuple[list[PlaceColumn], Unit]:
        quantity, unit = self.scaled(measure, size)
        columns = []
        for year in self.structure.years:
            title = f"{heading} in {year} ({unit.label})" if heading else str(year)
            at: dict[str, Label] = {"year": year, "cause": cause, "severity": severity}
            columns.append(PlaceColumn(Column(title, decimals, str(year)), quantity, at))
        return columns, unit

    def rate_columns(
        self, heading: str, key: str, quantity: Quantity, decimals: int
    ) -> list[TablePart]:
        """A column of a rate or an amount per person, or one for each severity that it has.

        It is for the first year. One that differs by sex, age or cause gets no column. A remark
        says so in either case.
        """
        differs_by = [name for name in ("year", "sex", "age", "cause") if name in quantity.axes]
        if not differs_by:
            return [*self._severity_columns(heading, key, quantity, decimals)]
        differs = f"{heading} differs by {' and '.join(differs_by)}"
        if differs_by != ["year"]:
            return [Remark(f"{differs}, so it has no column. The costs allow for that.")]
        year = self.structure.years[0]
        first = quantity.select("year", year)
        columns = self._severity_columns(f"{heading} in {year}", key, first, decimals)
        return [*columns, Remark(f"{differs}. Each year's cost uses that year's value.")]

    def _severity_columns(
        self, heading: str, key: str, quantity: Quantity, decimals: int
    ) -> list[PlaceColumn]:
        if "severity" not in quantity.axes:
            return [PlaceColumn(Column(heading, decimals, key), quantity, {})]
        columns = []
        for severity in quantity.axes["severity"]:
            name = self.severity_name(str(severity)).lower()
            column = Column(f"{heading}, {name}", decimals, f"{key} {severity}")
            columns.append(PlaceColumn(column, quantity, {"severity": severity}))
        return columns

    def place_rows(self, places: Sequence[str], totals: bool) -> list[PlaceRow]:
        """The places by region and then by name. Those in no region come last."""
        rows = []
        remaining = set(places)
        for region, members in self.regions.items():
            in_region = remaining.intersection(members)
            rows += self._rows_by_name(in_region)
            if totals and in_region:
                rows.append(PlaceRow(region, f"{region} subtotal", is_total=True))
            remaining -= in_region
        rows += self._rows_by_name(remaining)
        if totals:
            rows.append(PlaceRow(self.structure.total, self.total_name, is_total=True))
        return rows

    def _rows_by_name(self, places: set[str]) -> list[PlaceRow]:
        in_order = sorted(places, key=self.place_name)
        return [PlaceRow(place, self.place_name(place)) for place in in_order]

    def table(
        self,
        number: str,
        title: str,
        notes: Sequence[str],
        parts: Sequence[TablePart],
        places: Sequence[str] | None = None,
    ) -> Sheet:
        """A table by place. A column that has no total over places has none in the total rows."""
        columns = [part for part in parts if isinstance(part, PlaceColumn)]
        notes = [*notes, *(part.text for part in parts if isinstance(part, Remark))]
        if places is None:
            places = self.structure.places
        total = self.structure.total
        has_totals = [total in item.quantity.positions.get("place", ()) for item in columns]
        place_rows = self.place_rows(places, any(has_totals))
        by_column = map(PlaceColumn.cells, columns, repeat(place_rows), has_totals)
        rows = []
        for place, *cells in zip(place_rows, *by_column, strict=True):
            rows.append(Row([place.name, *cells], place.label, place.is_total))
        header = [Column(self.place_heading), *(item.column for item in columns)]
        return Sheet(f"Table {number}", f"Table {number}: {title}", notes, header, rows)

    def measure_table(
        self, number: str, title: str, measure: str, size: float, **labels: str
    ) -> Sheet:
        """Places down and years across."""
        columns, unit = self.year_columns(measure, size, decimals=0, **labels)
        notes = self.notes(f"{self.results.units[measure]} ({unit.label})", measure)
        return self.table(number, f"{title} ({unit.label})", notes, columns)

    def subject_of(self, measure: Measure) -> str:
        """As in `People with asthma`, or `Deaths due to asthma`."""
        if measure == PREVALENCE:
            return f"People with {self.condition}"
        link = "of" if measure.kind.rank == PREVALENCE.kind.rank else "due to"
        return f"{measure.label} {link} {self.condition}"

    def with_scope(self, sheet: Sheet) -> Sheet:
        """A sheet of results, whose titles say if those are of a risk, or of some ages only."""
        return sheet.with_scope(self.results.scope)

    def measure_heading(self, measure: str, unit: Unit) -> str:
        return f"{self.results.declared[measure].label} ({unit.label})"


def money_symbol(study: Study) -> str:
    return symbol_of(study.document) or study.structure.currency


def unit_of(results: Results, measure: str, size: float, by_place: bool = False) -> Unit:
    """A unit of `size`, or a smaller one where the study would show next to nothing in that."""
    values = results.measures[measure].select("cause", ALL).select("severity", ALL).values
    size = fitting_size(size, values[-1], 10)
    if by_place:
        size = fitting_size(size, values[:-1], 1)
    symbol = money_symbol(results.study) if results.declared[measure].is_money else ""
    return Unit(size, symbol)


def headline_unit(results: Results, measure: str) -> Unit:
    """Billions of money and millions of anything else, as far as the study is that large."""
    return unit_of(results, measure, BILLION if results.declared[measure].is_money else MILLION)
