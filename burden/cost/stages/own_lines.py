"""A study's own cost lines. Each is a measure."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from pydantic import Field

from burden.assumptions.context import BuildContext
from burden.assumptions.document import Document
from burden.assumptions.fields import Section
from burden.cost.counts import Count, Detail
from burden.cost.limits import ROUNDING, Limit
from burden.cost.lines.line import (
    NAME,
    CostLineKeys,
    Line,
    payers_limit,
    read_line,
)
from burden.cost.measures import (
    DALYS,
    DEATHS,
    NEW_CASES,
    TOTAL_COST,
    TOTAL_WITH_WELLBEING,
    YLL,
    Measure,
    parts_of,
)
from burden.cost.pools import SharedTotal
from burden.cost.rates import SHARES
from burden.cost.stage import Caveats, Stage, StageInputs, require_prevalence
from burden.cost.stages.formulas import Formulas
from burden.cost.stages.prevalence import Prevalence
from burden.problems import Findings, Problem, refuse, some_of
from burden.quantity import Quantity

MAX_LINES = 100


class OwnLines(Stage):
    title = "Cost lines"
    choices: tuple[Line, ...]

    class Keys(Section):
        costs: dict[str, CostLineKeys] = Field(default_factory=dict)
        """The study's own cost lines, each under its key in the results."""

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        builder = context.builder
        names = list(builder.value("costs"))
        if len(names) > MAX_LINES:
            message = f"a study may have {MAX_LINES} cost lines. Join some, or give them by cause."
            raise refuse(builder.where(("costs", names[MAX_LINES])), message)
        lines = []
        inputs: dict[str, Quantity] = {}
        for name in filter(NAME.fullmatch, names):  # any other is refused with the formulas
            with builder.findings.collecting():
                line, line_inputs = read_line(context, name)
                if line.form == "per_person":
                    require_prevalence(context, line.key, "Write a formula over a count.")
                lines.append(line)
                inputs |= line_inputs
        return StageInputs(inputs, tuple(lines))

    @property
    def declared(self) -> Sequence[Measure]:
        return [line.measure for line in self.choices]

    def count(self, measure: Measure) -> Count:
        line = next(line for line in self.choices if line.measure == measure)
        if line.formula:
            return self.stages[Formulas].built(measure)
        name = f"Population weighted for {measure.label}"
        cost = self.stages[Prevalence].people.times(self._per_case(line), name)
        return cost.named(measure.label, self.structure.currency)

    @cached_property
    def counts(self) -> dict[Measure, Count]:
        return {measure: self.stages.count(measure) for measure in self.declared}

    @cached_property
    def payers(self) -> dict[Measure, dict[str, Count]]:
        payers: dict[Measure, dict[str, Count]] = {}
        for line in self.choices:
            for payer in line.payers:
                name = f"{line.measure.label}, borne by {payer}"
                share = self.inputs[line.payer_key(payer)]
                part = self.counts[line.measure].times(share, f"Population weighted for {name}")
                payers.setdefault(line.measure, {})[payer] = part.named(
                    name, self.structure.currency
                )
        return payers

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
        for line in self.choices:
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
        return [f"costs.{line.measure.key}.payers" for line in self.choices]

    def check(self, document: Document[Any], changed: Collection[str]) -> None:
        findings = Findings()
        for line in self.choices:
            shared = self.shared_totals.get(line.measure)
            if shared and (mistake := shared.mistake()):
                findings.error(document.setting(line.key).where, mistake)
        findings.raise_errors()

    def warnings(self, document: Document[Any]) -> Iterator[Problem]:
        labels = Counter(measure.label for measure in self.stages.measures)
        for line in self.choices:
            if labels[line.measure.label] > 1:
                message = (
                    f"another measure is also called '{line.measure.label}', so tables cannot "
                    "tell them apart. Give this line another label."
                )
                yield Problem(document.setting(("costs", line.measure.key)).where, message)
            if message := self._counted_twice(line) or self._shared_equally(line):
                yield Problem(document.setting(line.key).where, message)

    def _counted_twice(self, line: Line) -> str:
        """A line that adds up others, which its total holds already."""
        added = line.formula.added_names() if line.formula else []
        repeated = []
        for measure in self.stages.measures:
            is_in_a_total = measure.part_of and line.measure.part_of
            if measure.key.casefold() in added and measure.is_money and is_in_a_total:
                repeated.append(measure.key)
        if not repeated:
            return ""
        return (
            f"this adds up {some_of(repeated)}, which the total holds already, and so counts them "
            "twice. Remove them here: the report adds up each group itself."
        )

    def _shared_equally(self, line: Line) -> str:
        structure = self.structure
        if not line.pools or structure.has_prevalence or "cause" in line.pools.axes:
            return ""
        if len(structure.causes) == 1 or SHARES in self.inputs:
            return ""
        return "with no prevalence, this is shared equally among the causes. Give it by cause."

    def limits(self) -> Iterator[Limit]:
        for line in self.choices:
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

    def caveats(self) -> Caveats:
        return self._lifetime_caveat() | self._value_of_life_caveat()

    def _lifetime_caveat(self) -> Caveats:
        new_cases = self._counts_of(NEW_CASES)
        if not new_cases or not self.structure.has_prevalence:
            return {}
        parts = [self.stages.count(part) for part in parts_of(TOTAL_COST, self.stages.measures)]
        from_onset = [part for part in parts if part.draws_on(new_cases[0])]
        for_life = list(filter(self.stages[Formulas].is_for_life, from_onset))
        deaths = self._counts_of(DEATHS.key)
        people = self.stages[Prevalence].people
        yearly = [part for part in parts if part.draws_on(people, stop_at=[*new_cases, *deaths])]
        if not for_life or not yearly:
            return {}
        note = (
            "Total cost adds the lifetime costs of new cases to one year's costs of all cases, "
            "and so counts some costs twice. Quote the two apart."
        )
        return {note: (TOTAL_COST.key, TOTAL_WITH_WELLBEING.key)}

    def _value_of_life_caveat(self) -> Caveats:
        lives = self._counts_of(DEATHS.key, YLL.key, DALYS.key)
        if DEATHS not in self.stages.measures:
            return {}
        groups = set()
        for cost in self.stages.measures:
            if cost.group and any(map(self.stages.count(cost).draws_on, lives)):
                groups.add(cost.group)
        if not groups >= {"indirect", "wellbeing"}:
            return {}
        note = (
            "The value of a life includes what that person would have produced, so the total cost "
            "with wellbeing counts the output lost to deaths twice."
        )
        return {note: (TOTAL_WITH_WELLBEING.key,)}

    def _counts_of(self, *keys: str) -> list[Count]:
        counts = [each for each in self.stages.measures if not each.is_money]
        return [self.stages.count(measure) for measure in counts if measure.key in keys]
