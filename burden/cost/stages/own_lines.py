"""A study's own values and cost lines. Each line is a measure."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from pydantic import Field

from burden.assumptions.context import BuildContext
from burden.assumptions.document import Document
from burden.assumptions.fields import Section
from burden.assumptions.mappings.resolver import resolve
from burden.cost.counts import Count, Detail
from burden.cost.limits import ROUNDING, Limit
from burden.cost.lines.formulas import BuiltLine, FormulaGraph
from burden.cost.lines.functions import open_band_limit, typed_ages
from burden.cost.lines.line import (
    CostLineKeys,
    Line,
    LineError,
    OwnValue,
    check_names,
    payers_limit,
    read_line,
)
from burden.cost.lines.names import ASSUMPTIONS, BUILT_IN_NAMES, Names
from burden.cost.lines.syntax import FormulaError
from burden.cost.lines.totals import SharedTotal
from burden.cost.measures import Measure
from burden.cost.stage import Stage, StageInputs
from burden.cost.stages.prevalence import Prevalence
from burden.dimensions import DIMENSIONS
from burden.problems import Findings, Problem, refuse
from burden.quantity import Quantity

MAX_LINES = 100
OLD_AGE = 80  # an open band that starts earlier is too wide for one age to stand for it


class OwnChoices(NamedTuple):
    lines: tuple[Line, ...]
    values: tuple[str, ...]


class OwnLines(Stage):
    title = "Cost lines"
    also_reads = ("discount_rate",)
    choices: OwnChoices

    class Keys(Section):
        values: dict[str, OwnValue] = Field(default_factory=dict)
        """The study's own assumptions, each under the name that formulas use."""
        costs: dict[str, CostLineKeys] = Field(default_factory=dict)
        """The study's own cost lines, each under its key in the results."""

    @classmethod
    def age_limits(cls, context: BuildContext) -> Iterable[float]:
        """Also the ages that are typed into `share_aged`."""
        limits = list(super().age_limits(context))
        for keys in context.builder.value("costs").values():
            limits += typed_ages(keys.formula or "")
        return limits

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        builder = context.builder
        _check_keys(context)
        lines = []
        inputs: dict[str, Quantity] = {}
        for name in builder.value("costs"):
            with builder.findings.collecting():
                line, line_inputs = read_line(context, name)
                lines.append(line)
                inputs |= line_inputs

        used = set().union(*(line.names for line in lines))
        for name in builder.value("values"):
            if name.casefold() not in used:
                continue
            with builder.findings.collecting():
                inputs[f"values.{name}"] = resolve(context, ("values", name))
        if "discount_rate" in used:
            builder.require("discount_rate", "a formula uses it")
            inputs["discount_rate"] = builder.number("discount_rate")
        needs_gdp_in = context.places.labels if "gdp_per_capita" in used else None
        choices = OwnChoices(tuple(lines), tuple(builder.value("values")))
        return StageInputs(inputs, choices, needs_gdp_in)

    @property
    def declared(self) -> Sequence[Measure]:
        return [line.measure for line in self.choices.lines]

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        return {line.measure: self._built[line.measure].count for line in self.choices.lines}

    @cached_property
    def payers(self) -> dict[Measure, dict[str, Count]]:
        payers: dict[Measure, dict[str, Count]] = {}
        for line in self.choices.lines:
            for payer in line.payers:
                name = f"{line.measure.label}, borne by {payer}"
                share = self.inputs[line.payer_key(payer)]
                part = self.counts[line.measure].times(share, f"Population weighted for {name}")
                payers.setdefault(line.measure, {})[payer] = part.named(
                    name, self.structure.currency
                )
        return payers

    @cached_property
    def _built(self) -> dict[Measure, BuiltLine]:
        others: dict[Measure, Count] = {}
        for stage in self.stages:
            if stage is not self:
                others |= stage.counts
        declared = self.stages.reported({*others, *self.declared})
        names = Names(self.stages, declared, others, self.choices.values)
        built = {}
        for line in names.in_order(self.choices.lines):
            built[line.measure] = self._build(line, names)
            names.counts[line.measure] = built[line.measure].count
        return built

    def _build(self, line: Line, names: Names) -> BuiltLine:
        label = line.measure.label
        graph = FormulaGraph(label, self.stages.ages, names.meaning_of)
        if line.formula:
            try:
                count = graph.count(line.formula)
            except FormulaError as error:
                raise LineError(line, str(error)) from None
        else:
            count = graph.times(self.stages[Prevalence].people, self._per_case(line))
        return BuiltLine(count.named(label, self.structure.currency), graph.rates)

    def _per_case(self, line: Line) -> Quantity:
        if line.form == "per_person":
            return self.inputs[line.key]
        # A total may be shared with places that this model leaves out.
        shared = self.stages.whole[OwnLines].shared_totals[line.measure]
        return shared.per_case.only("place", self.structure.places)

    @cached_property
    def shared_totals(self) -> dict[Measure, SharedTotal]:
        prevalence = self.stages[Prevalence]
        shared = {}
        for line in self.choices.lines:
            if line.pools:
                total = self.inputs[line.key]
                shared[line.measure] = SharedTotal(
                    total,
                    line.pools,
                    prevalence.people,
                    prevalence.shares.before_averting,
                    line.measure.label,
                )
        return shared

    def used_elsewhere(self) -> Iterable[str]:
        return [f"costs.{line.measure.key}.payers" for line in self.choices.lines]

    def check(self, document: Document[Any], changed: Collection[str]) -> None:
        """Formulas are built again only if what they use is new, which spares one-way cases."""
        try:
            built = self._built if any(map(_is_used_by_lines, changed)) else {}
        except LineError as error:
            raise refuse(document.setting(error.line.key).where, str(error)) from None
        findings = Findings()
        for line in self.choices.lines:
            shared = self.shared_totals.get(line.measure)
            formula = built.get(line.measure)
            if mistake := (shared and shared.mistake()) or (formula and formula.mistake()):
                findings.error(document.setting(line.key).where, mistake)
        findings.raise_errors()

    def warnings(self, document: Document[Any]) -> Iterator[Problem]:
        declared = self.stages.reported(self.stages.counts)
        labels = Counter(measure.label for measure in declared)
        for line in self.choices.lines:
            if labels[line.measure.label] > 1:
                message = (
                    f"another measure is also called '{line.measure.label}', so tables cannot "
                    "tell them apart. Give this line another label."
                )
                yield Problem(document.setting(("costs", line.measure.key)).where, message)
            if "age" in line.names:
                yield from self._open_band_warnings(document.setting(line.key).where)

    def limits(self) -> Iterator[Limit]:
        for line in self.choices.lines:
            label = line.measure.label
            if line.payers:
                yield payers_limit(
                    label, [self.inputs[line.payer_key(payer)] for payer in line.payers]
                )
            if shared := self.shared_totals.get(line.measure):
                yield shared.limit
            amount = self.counts[line.measure].by(Detail()).sum("group", "cause")
            remedy = "Unless it is meant as a saving, check its signs."
            yield Limit(
                amount, -ROUNDING, math.inf, f"{label}: this cost is negative", line.key, remedy
            )
        for age in self.stages.ages.span_ends:
            yield open_band_limit(self.stages.ages, age)

    def _open_band_warnings(self, where: str) -> Iterator[Problem]:
        ages = self.stages.ages
        last = ages.bands[-1]
        if last.is_open and last.start < OLD_AGE:
            message = (
                f"everyone aged {last.label} is taken to be {ages.middle.at(age=last.label):g}, "
                "since the population's last band has no middle. Split that band, or give a value "
                "by age band in place of 'age'."
            )
            yield Problem(where, message)


def _is_used_by_lines(key: str) -> bool:
    is_own = key.partition(".")[0] in OwnLines.Keys.model_fields
    return is_own or key in (*ASSUMPTIONS.values(), "inputs.population")


def _check_keys(context: BuildContext) -> None:
    builder = context.builder
    check_names(builder, [*BUILT_IN_NAMES, *DIMENSIONS, *context.reserved_names])
    names = list(builder.value("costs"))
    if len(names) > MAX_LINES:
        message = f"a study may have {MAX_LINES} cost lines. Join some, or give them by cause."
        builder.findings.error(builder.where(("costs", names[MAX_LINES])), message)
    builder.findings.raise_errors()
