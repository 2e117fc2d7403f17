"""What a study reports. Each stage declares its own measures, and the totals are declared here."""

import operator
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

from burden.quantity import Quantity


class MeasureKind(NamedTuple):
    rank: int  # results list the kinds in this order
    unit: str


PEOPLE = MeasureKind(0, "people")
EVENTS = MeasureKind(0, "number")
MONEY = MeasureKind(1, "money")
LIVES = MeasureKind(2, "people")
YEARS = MeasureKind(3, "years")
GROUPS = ("direct", "indirect", "wellbeing", "transfer")


def in_sentence(label: str) -> str:
    """A label for the middle of a sentence. An abbreviation keeps its capitals."""
    if label[:2].isupper():
        return label
    return label[:1].lower() + label[1:]


@dataclass(frozen=True)
class Measure:
    """One row of the results. A measure that others are `part_of` is their sum."""

    key: str  # in results.csv
    label: str = field(compare=False)  # a study may give its deaths a name of its own
    kind: MeasureKind
    part_of: "Measure | None" = None
    headline: bool = False  # it has a row in the summary tables
    by_severity: bool = False  # it is reported for each severity too
    stands_alone: bool = True  # if not, it alone is no reason to report the sum
    group: str = ""  # of a cost: one of GROUPS

    @property
    def is_money(self) -> bool:
        return self.kind == MONEY

    @property
    def in_sentence(self) -> str:
        return in_sentence(self.label)

    def unit(self, currency: str) -> str:
        return currency if self.is_money else self.kind.unit


POPULATION = Measure("population", "Population", PEOPLE)
PREVALENCE = Measure("prevalence", "Prevalence", PEOPLE, headline=True, by_severity=True)
TOTAL_WITH_WELLBEING = Measure("total_with_wellbeing", "Total cost with wellbeing", MONEY)
TOTAL_COST = Measure("total_cost", "Total cost", MONEY, TOTAL_WITH_WELLBEING, stands_alone=False)
DALYS = Measure("dalys", "DALYs", YEARS, headline=True)
DEATHS = Measure("deaths", "Deaths", LIVES)
YLD = Measure("yld", "YLD", YEARS, part_of=DALYS, by_severity=True)
# Years of life lost alone would pass for DALYs, and mislead.
YLL = Measure("yll", "YLL", YEARS, part_of=DALYS, stands_alone=False)
NEW_CASES = "new_cases"  # the key of a count, though a study may have a cost line of that name
TOTALS = (TOTAL_COST, TOTAL_WITH_WELLBEING, DALYS)


def in_report_order(of_stages: Iterable[Measure]) -> list[Measure]:
    """The population, the stages' measures and then the totals, all sorted by their kind."""
    parts = [measure for measure in of_stages if measure not in (POPULATION, *TOTALS)]
    return sorted([POPULATION, *parts, *TOTALS], key=lambda measure: measure.kind.rank)


def reported(declared: Sequence[Measure], counted: Collection[Measure]) -> list[Measure]:
    """Those that a stage has counted, and the sums of them."""

    def is_reported(measure: Measure) -> bool:
        parts = [part for part in parts_of(measure, declared) if part.stands_alone]
        return measure in counted or any(map(is_reported, parts))

    return list(filter(is_reported, declared))


def parts_of(whole: Measure, measures: Iterable[Measure]) -> list[Measure]:
    return [measure for measure in measures if measure.part_of == whole]


def with_sums(
    measures: Collection[Measure],
    counted: Mapping[Measure, Quantity],
    unit: Callable[[Measure], str],
) -> dict[str, Quantity]:
    """Every measure under its key: as it was counted, or else as the sum of its parts."""
    known = dict(counted)

    def amount(measure: Measure) -> Quantity:
        if measure not in known:
            parts = [amount(part).sum("severity") for part in parts_of(measure, measures)]
            known[measure] = reduce(operator.add, parts).named(measure.label, unit(measure))
        return known[measure]

    return {measure.key: amount(measure) for measure in measures}
