"""The names, units and notes that the sensitivity workbook's sheets share."""

import math
from collections.abc import Sequence
from functools import cached_property

from burden.book.contents import sentence_case
from burden.book.units import WORDS, Unit, with_symbol
from burden.cost.report.context import ReportContext, headline_unit
from burden.dimensions import ALL
from burden.problems import some_of
from burden.uncertainty.analysis import SensitivityAnalysis
from burden.uncertainty.correlations import GROUP_PREFIX
from burden.uncertainty.simulation import ResultIndex
from burden.uncertainty.table_interval import name_in_tornado, table_of


class SensitivityContext(ReportContext):
    def __init__(self, analysis: SensitivityAnalysis) -> None:
        super().__init__(analysis.plan.results)
        self.analysis = analysis
        self.plan = analysis.plan
        self.intervals = analysis.intervals
        self.simulation = analysis.simulation
        self.year = analysis.year
        self.year_index = self.simulation.years.index(analysis.year)

    @cached_property
    def units(self) -> dict[str, Unit]:
        measures = self.simulation.measures
        return {measure: headline_unit(self.results, measure) for measure in measures}

    def heading(self, measure: str) -> str:
        """As in `Total cost ($ billion)`."""
        return self.measure_heading(measure, self.units[measure])

    def in_sentence(self, measure: str) -> str:
        """A measure's name for the middle of a sentence."""
        return self.results.declared[measure].in_sentence

    def for_title(self, measure: str) -> str:
        """As in `total cost (World, 2010)`."""
        name = self.in_sentence(measure)
        total = self.structure.total
        if total == ALL:
            return f"{name} ({self.year})"
        return f"{name} ({total}, {self.year})"

    def total_index(self, measure: str) -> ResultIndex:
        """Where the total of the charts' year is, in the simulation's arrays."""
        return self.simulation.measures.index(measure), -1, self.year_index

    def base(self, measure: str) -> float:
        return float(self.simulation.base[self.total_index(measure)]) / self.units[measure].size

    def amount(self, measure: str, value: float) -> str:
        """A value already in the measure's unit, as in `$2,953.2 billion` or `20.4 million EUR`."""
        unit = self.units[measure]
        return with_symbol(f"{value:z,.1f} {WORDS[unit.size]}".strip(), unit.symbol)

    def stream_name(self, stream: str, keys: Sequence[str]) -> str:
        if stream == table_of(stream):
            return name_in_tornado(self.study, stream)
        if len(keys) == 1:
            return self.plan.ranges[keys[0]].leaf.name
        return f"{sentence_case(stream.removeprefix(GROUP_PREFIX))}, together"

    def notes_on_ranges(self, units: str, measures: Sequence[str], *more: str) -> list[str]:
        return [*self.notes(units, *measures, source="calculated from the Ranges sheet"), *more]

    @property
    def mean_note(self) -> str:
        """Empty when nothing is drawn."""
        if not self.plan.ranges:
            return ""
        note = (
            "The mean is not the base case. Where a range is uneven around its value the two "
            "differ, however many draws are taken. Quote the base case with the interval."
        )
        one_sided = [
            key
            for key, key_range in self.plan.ranges.items()
            if key_range.centre in (key_range.low, key_range.high)
        ]
        if one_sided:
            note += f" These ranges lie wholly to one side of their value: {some_of(one_sided)}."
        return note


def format_value(value: float | str) -> str:
    """An assumption's value in a label."""
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def round_above(value: float, steps: Sequence[float] = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)) -> float:
    """The least round number that is at least this positive value."""
    power = 10.0 ** math.floor(math.log10(value))
    for step in steps:
        if step * power >= value:
            return step * power
    return 10 * power
