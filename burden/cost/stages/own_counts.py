"""Whatever a study counts beside its cases: deaths, new cases, episodes, admissions, lost years."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated, Any

from pydantic import Field

from burden.assumptions.context import BuildContext
from burden.assumptions.demography import death_rates
from burden.assumptions.document import Document
from burden.assumptions.fields import Meaning, NumberMap, Section, above
from burden.cost.count_rates import UNIT, population_years, read_number, read_rate
from burden.cost.counts import Count, Detail, People, product
from burden.cost.limits import ROUNDING, Limit, cells_where
from burden.cost.lines.line import GIVEN_MEASURES, NAME, Line, count_measure, form_of, read_formula
from burden.cost.measures import DALYS, DEATHS, NEW_CASES, YLD, YLL, Measure
from burden.cost.pools import pooled
from burden.cost.stage import DEATH_RATES, Stage, StageInputs
from burden.cost.stages.formulas import Formulas
from burden.cost.stages.prevalence import Prevalence
from burden.cost.structure import Spread
from burden.dimensions import CASE_DIMENSIONS, DIMENSIONS
from burden.problems import Problem, refuse, some_of
from burden.quantity import Quantity, stack, where

FORMS = ("number", "rate", "formula")
PER_PERSON = (
    "It is taken to be for each person. Write 250 per 100,000 as 0.0025, or put 'per 100,000' in "
    "a table's heading."
)
# For each count, the keys that would work out the same thing.
RIVALS = {
    DEATHS.key: ("mortality",),
    YLL.key: ("mortality",),
    YLD.key: ("disability_weights",),
    DALYS.key: ("disability_weights", "mortality", "counts.yld", "counts.yll"),
}


class CountKeys(Section):
    number: Annotated[
        NumberMap | None, Meaning("{1}", "a year", maximum=1e12, by=DIMENSIONS, takes_interval=True)
    ] = None
    """The yearly number for all that an entry covers. Give one of this, `rate` and `formula`."""
    rate: Annotated[
        NumberMap | None,
        Meaning(
            "{1} for each person",
            "ratio",
            0,
            1000,
            above(10),
            PER_PERSON,
            by=DIMENSIONS,
            takes_interval=True,
        ),
    ] = None
    """The yearly number for each member of the population. It may pass 1."""
    formula: str | None = None
    """Arithmetic over other counts, such as `episodes * 0.5%`."""
    label: str | None = None
    """The count's name in the report. Its key, if this is left out."""
    source: str = ""
    """Where the count comes from."""


@dataclass(frozen=True)
class CountLine(Line):
    spread: Spread | None = field(default=None, compare=False)


class OwnCounts(Stage):
    title = "Counts"
    also_reads = ("mortality", "disability_weights")
    choices: tuple[CountLine, ...]

    class Keys(Section):
        counts: dict[str, CountKeys] = Field(default_factory=dict)
        """Anything that happens to people in a year, each under its key in the results. `deaths`,
        `yld`, `yll` and `dalys` take the place of those that burden would work out."""

    @classmethod
    def population_years(cls, context: BuildContext) -> Iterable[int]:
        years: list[int] = []
        for name, keys in context.builder.value("counts").items():
            if keys.number:
                years += population_years(context, ("counts", name, "number")).values()
        return years

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        builder = context.builder
        lines = []
        inputs = {}
        for name in filter(NAME.fullmatch, builder.value("counts")):
            with builder.findings.collecting():
                _refuse_rivals(context, name)
                line, rate = _read_count(context, name)
                lines.append(line)
                if rate:
                    inputs[line.key] = rate
        if DEATHS.key in builder.value("counts") and builder.value(DEATH_RATES):
            inputs[DEATH_RATES] = death_rates(context)
        return StageInputs(inputs, tuple(lines))

    @property
    def declared(self) -> Sequence[Measure]:
        return [line.measure for line in self.choices]

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        return {measure: self.stages.count(measure) for measure in self.declared}

    def count(self, measure: Measure) -> Count:
        line = next(line for line in self.choices if line.measure == measure)
        if line.formula:
            return self.stages[Formulas].built(measure)
        # A number may be shared with places that this model leaves out.
        whole = self.stages.whole[OwnCounts]
        overall, by_severity = (
            rate.only("place", self.structure.places) for rate in whole.rates(line)
        )
        population = self.inputs["inputs.population"]
        people = People(self.structure, by_severity, population, line.spread, overall)
        return people.named(measure.label, measure.kind.unit, measure.by_severity)

    def rates(self, line: Line) -> tuple[Quantity, Quantity]:
        """For all severities and for each. Those that it lacks share it as they share the cases."""
        rate = self.inputs[line.key]
        cases = self._cases(line)
        label = line.measure.label
        if "cause" in rate.axes:
            rate = self._for_whole_groups(rate)
        elif len(self.structure.groups) > 1:
            of_cause = cases if "severity" in rate.axes else cases.sum("severity")
            rate = (rate * _shares(of_cause, "group")).named(f"{label}, rate by cause", UNIT)
        else:
            rate = stack("group", dict.fromkeys(self.structure.groups, rate))

        if "severity" in rate.axes:
            return rate.sum("severity"), rate
        if len(self.structure.severities) == 1:
            return rate, stack("severity", dict.fromkeys(self.structure.severities, rate))
        by_severity = product(self.structure, _shares(cases, "severity"), rate)
        return rate, by_severity.named(f"{label}, rate by severity", UNIT)

    def _cases(self, line: Line) -> Quantity:
        """By severity and cause, among all whom each entry of a count covers."""
        cases = self._case_mix(line).by(Detail(severity=True, age_and_sex=True))
        if "cause" in self.inputs[line.key].axes and self._has_shared_groups:
            cases = cases.take("group", "cause", self.structure.group_of)
        if not line.pools:
            return cases
        name = f"Cases that share the {line.measure.in_sentence}"
        return pooled(cases, line.pools.over_people(), name, "group", "cause", "severity")

    def _case_mix(self, line: Line) -> Count:
        """The cases or, without prevalence, a count that is split as the study is."""
        basis = self._basis
        if basis and basis.measure != line.measure:
            return self.stages.count(basis.measure)
        return self.stages[Prevalence].people

    @cached_property
    def _basis(self) -> Line | None:
        """New cases are the nearest thing to cases."""
        if self.structure.has_prevalence:
            return None
        lines = sorted(self.choices, key=lambda line: line.measure.key != NEW_CASES)
        return next((line for line in lines if not line.formula and not self._lacks(line)), None)

    def _lacks(self, line: Line) -> list[str]:
        """The dimensions of the study that a number or a rate does not have."""
        sizes = {"severity": len(self.structure.severities), "cause": len(self.structure.groups)}
        axes = self.inputs[line.key].axes
        return [each for each in CASE_DIMENSIONS if sizes[each] > 1 and each not in axes]

    @property
    def _has_shared_groups(self) -> bool:
        return self.structure.causes != tuple(self.structure.groups)

    def _for_whole_groups(self, rate: Quantity) -> Quantity:
        """A Count holds the amount for a whole group, of which each cause then takes its share."""
        if not self._has_shared_groups:
            return rate.take("cause", "group", {cause: cause for cause in self.structure.groups})
        share = self.stages[Prevalence].shares.before_averting
        return where(share > 0, rate / share, 0)

    def check(self, document: Document[Any], changed: Collection[str]) -> None:
        share = self.stages[Prevalence].shares.before_averting
        for line in self.choices:
            if line.formula or "cause" not in self.inputs[line.key].axes:
                continue
            lost = where(share > 0, 0, self.inputs[line.key]).sum("year", "sex", "age", "severity")
            if cells := cells_where(lost, lost.values > 0):
                message = (
                    f"inputs.cause_shares has no cases for this in {some_of(cells, 3)}. "
                    "Give that cause a share, or give 0 here."
                )
                raise refuse(document.setting(line.key).where, message)

    def used_elsewhere(self) -> Iterable[str]:
        return (DEATH_RATES,) if DEATHS in self.declared else ()  # which check the deaths

    def limits(self) -> Iterator[Limit]:
        for line in self.choices:
            if line.formula:
                amount = self.counts[line.measure].by(Detail()).sum("group", "cause")
                fault = f"{line.measure.label}: this count is negative"
                yield Limit(amount, -ROUNDING, math.inf, fault, line.key, "Check its signs.")

    def warnings(self, document: Document[Any]) -> Iterator[Problem]:
        for line in self.choices:
            if line.measure == DEATHS:
                for limit in self._limits_on_deaths(line):
                    yield from limit.warnings(document)
            if not line.formula and not self.structure.has_prevalence and self._lacks(line):
                how = f"as the {self._basis.measure.in_sentence} are" if self._basis else "equally"
                message = (
                    f"this is not given by {' or '.join(self._lacks(line))}, and the study has no "
                    f"prevalence, so it is shared among them {how}. Give each its own if you can."
                )
                yield Problem(document.setting(line.key).where, message)

    def _limits_on_deaths(self, line: CountLine) -> Iterator[Limit]:
        """They are compared by age and sex only where they were given so."""
        deaths = self._everyone(self.counts[DEATHS])
        spreads = self.counts[DEATHS].spreads
        summed = {dimension for spread in spreads for dimension in spread.unsplit}
        if any(band not in self.structure.ages for spread in spreads for band in spread.bands):
            summed.add("age")
        remedy = "Check the units of both, and that this is for one year."
        most = self.inputs["inputs.population"]
        fault = "these come to more than the population"
        if DEATH_RATES in self.inputs:
            most = most * self.stages.death_rate
            fault = "these come to more than all deaths"
        excess = (deaths - most * (1 + ROUNDING)).sum(*summed)
        yield Limit(excess, -math.inf, ROUNDING, fault, line.key, remedy)
        # Some die in the year that they fall ill, so new cases count too.
        cases = [self.counts[measure] for measure in self.declared if measure.key == NEW_CASES]
        if self.structure.has_prevalence:
            cases.append(self.stages[Prevalence].people)
        else:
            summed |= {"age", "sex"}
        if cases:
            excess = sum((-self._everyone(count) for count in cases), deaths).sum(*summed)
            fault = "more people die of the condition in a year than have it"
            yield Limit(excess, -math.inf, ROUNDING, fault, line.key, remedy)

    def _everyone(self, count: Count) -> Quantity:
        """By place, year, sex and age, before any is averted."""
        shares = self.stages[Prevalence].shares.before_averting
        amount = product(self.structure, count.by(Detail(age_and_sex=True)), shares)
        return amount.sum("cause")


def _shares(cases: Quantity, dimension: str) -> Quantity:
    """They are equal where there are no cases."""
    total = cases.sum(dimension)
    return where(total > 0, cases / total, 1 / len(cases.axes[dimension]))


def _refuse_rivals(context: BuildContext, name: str) -> None:
    builder = context.builder
    for rival in filter(builder.value, RIVALS.get(name, ())):
        message = (
            f"this takes the place of what {builder.where(rival)} gives, so the study cannot have "
            f"both. Remove one: '{rival}: null' drops an inherited key."
        )
        raise refuse(builder.where(("counts", name)), message)


def _read_count(context: BuildContext, name: str) -> tuple[CountLine, Quantity | None]:
    keys: CountKeys = context.builder.value(("counts", name))
    form = form_of(context, ("counts", name), FORMS)
    root = ("counts", name, form)
    measure = count_measure(name, keys.label)
    if keys.formula is not None:
        formula = read_formula(context.builder, ".".join(root), keys.formula)
        return CountLine(measure, form, (), keys.source, formula), None
    read = (
        read_number(context, root, measure.in_sentence) if keys.number else read_rate(context, root)
    )
    if "severity" in read.rate.axes and name not in GIVEN_MEASURES:
        measure = replace(measure, by_severity=True)
    return CountLine(measure, form, (), keys.source, None, read.pools, read.spread), read.rate
