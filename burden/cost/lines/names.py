"""What each name in a formula stands for."""

import graphlib
import operator
from collections.abc import Mapping, Sequence
from functools import cached_property, reduce

from burden.cost.counts import Count
from burden.cost.economy import GDP
from burden.cost.lines.formulas import Term
from burden.cost.lines.functions import FUNCTIONS
from burden.cost.lines.line import Line, LineError
from burden.cost.lines.syntax import Expression, FormulaError
from burden.cost.measures import POPULATION, PREVALENCE, Measure, parts_of
from burden.cost.stage import Stages
from burden.problems import suggestion
from burden.quantity import Quantity, constant

PEOPLE = "people"
ASSUMPTIONS = {"gdp_per_capita": GDP, "discount_rate": "discount_rate"}
BUILT_IN_NAMES = (PEOPLE, *ASSUMPTIONS, "age", "year", *FUNCTIONS)


class Names:
    """`counts` starts with the other stages' measures, and gains each line as it is built."""

    def __init__(
        self,
        stages: Stages,
        declared: Sequence[Measure],
        counts: Mapping[Measure, Count],
        values: Sequence[str],
    ) -> None:
        self.stages = stages
        self.declared = declared
        self.counts = dict(counts)
        self.measures = {measure.key.casefold(): measure for measure in declared}
        del self.measures[POPULATION.key]
        self.measures[PEOPLE] = self.measures.pop(PREVALENCE.key)
        self.input_keys = ASSUMPTIONS | {name.casefold(): f"values.{name}" for name in values}

    def in_order(self, lines: Sequence[Line]) -> list[Line]:
        """Each line after those that it uses, directly or through a total."""
        uses = {measure: parts_of(measure, self.declared) for measure in self.declared}
        for line in lines:
            names = sorted(line.names & self.measures.keys())
            uses[line.measure] = [self.measures[name] for name in names]
        try:
            order = list(graphlib.TopologicalSorter(uses).static_order())
        except graphlib.CycleError as error:
            raise _loop(error.args[1][::-1], lines) from None
        return sorted(lines, key=lambda line: order.index(line.measure))

    def meaning_of(self, expression: Expression) -> Term:
        name = expression.name
        if name in self.measures:
            return self._count(self.measures[name])
        if name in self.input_keys:
            return self.stages.inputs[self.input_keys[name]]
        if name == "age":
            return self.stages.ages.middle
        if name == "year":
            return self._year
        raise FormulaError(self._unknown(expression))

    def _count(self, measure: Measure) -> Count:
        if measure not in self.counts:
            parts = map(self._count, parts_of(measure, self.declared))
            unit = measure.unit(self.stages.structure.currency)
            self.counts[measure] = reduce(operator.add, parts).named(measure.label, unit)
        return self.counts[measure]

    @cached_property
    def _year(self) -> Quantity:
        years = self.stages.structure.years
        return constant(years, {"year": years}, "Calendar year")

    def _unknown(self, expression: Expression) -> str:
        name = expression.name
        if name in FUNCTIONS:
            return f"'{name}' is a function. Write it as in {FUNCTIONS[name].example}."
        if name in (POPULATION.key, PREVALENCE.key):
            return f"'{name}' cannot be used in a formula. Write 'people' for those affected."
        if name in self.stages.structure.severities:
            remedy = f"Give a value by severity, such as {{{name}: 1, all: 0}}, and multiply by it."
            return f"'{name}' is a severity, and not a count. {remedy}"
        known = [*self.measures, *self.input_keys, "age", "year"]
        return (
            f"this study has no '{expression.text}'. {suggestion(name, known)} A number of your "
            "own goes under 'values', and a built-in measure needs its stage."
        )


def _loop(loop: Sequence[Measure], lines: Sequence[Line]) -> LineError:
    """Each measure of `loop` uses the next, and the last is the first again."""
    line = next(line for line in lines if line.measure in loop)
    start = loop.index(line.measure)
    path = " uses ".join(measure.key for measure in [*loop[start:-1], *loop[: start + 1]])
    remedy = "Name the lines that it depends on, and neither itself nor a total that holds it."
    return LineError(line, f"this formula goes round in a loop: {path}. {remedy}")
