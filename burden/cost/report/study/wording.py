"""The paragraphs of the Methods sheet, and what they quote of a study: its values and sources."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from burden.book.words import listed
from burden.cost.economy import GDP
from burden.cost.lines.line import Line
from burden.cost.lines.syntax import Expression
from burden.cost.measures import PREVALENCE
from burden.cost.report.context import ReportContext
from burden.cost.report.study.phrases import formula_text, label_text, value_text
from burden.cost.stage import HEALTH_RATE
from burden.cost.stages.formulas import ASSUMPTIONS, PEOPLE, Formulas
from burden.quantity import Label, Quantity

MOST_NAMED = 12
BUILT_IN_NAMES = {
    PEOPLE: "the people affected",
    "gdp_per_capita": "GDP per capita",
    "discount_rate": "the discount rate",
    HEALTH_RATE: "the discount rate for health",
    "year": "the calendar year",
    "age": "the age at the middle of each band",
}


class Paragraph(NamedTuple):
    topic: str
    sentences: Sequence[str]
    sources: Sequence[str] | None = None  # None where it needs none


class Wording:
    def __init__(self, context: ReportContext) -> None:
        self.context = context
        self.results = context.results
        self.structure = context.structure
        self.stages = context.stages
        self.inputs = context.inputs
        self.condition = context.condition

    def value(self, key: str, only: Mapping[str, Sequence[Label]] | None = None) -> str:
        """An input as the model uses it, at the labels where it is used."""
        quantity = self.inputs[key]
        for dimension, labels in (only or {}).items():
            present = [label for label in labels if label in quantity.axes.get(dimension, ())]
            quantity = quantity.only(dimension, present) if present else quantity
        meaning = self.context.study.document.meaning(tuple(key.split(".")))
        return self.figure(quantity, meaning.unit == "share")

    def figure(self, quantity: Quantity, is_share: bool = False) -> str:
        return value_text(self.context, quantity, is_share)

    def sources(self, *keys: str) -> list[str]:
        """Of the inputs at these keys and under them."""
        prefixes = tuple(f"{key}." for key in keys)
        return self.context.sources(key for key in self.inputs if f"{key}.".startswith(prefixes))

    def names(self, dimension: str, labels: Iterable[Label], plural: str) -> str:
        """Some labels by name, or their number where they are many."""
        names = [label_text(self.context, dimension, label) for label in labels]
        return listed(names) if len(names) <= MOST_NAMED else f"{len(names)} {plural}"

    def affected(self, severities: Sequence[str]) -> str:
        """As in `people affected`, or `people affected (moderate and blind only)`."""
        if tuple(severities) == self.structure.severities:
            return "people affected"
        names = [label_text(self.context, "severity", each) for each in severities]
        return f"people affected ({listed(names)} only)"

    def formula(self, formula: Expression) -> str:
        return formula_text(formula, self._name)

    def _name(self, name: str) -> str:
        """A study's own name wins, as it does in a formula."""
        if key := self.stages[Formulas].choices.values.get(name):
            return f"'{key.removeprefix('values.').replace('_', ' ')}'"
        for measure in self.results.declared.values():
            if measure.key.casefold() == name and measure != PREVALENCE:
                return measure.in_sentence
        return BUILT_IN_NAMES[name]

    def formulas_behind(self, formula: Expression) -> dict[str, Expression]:
        """The formulas of the values that it uses, however indirectly, under their names."""
        values, formulas = self.stages[Formulas].choices
        behind: dict[str, Expression] = {}
        pending = [formula]
        for expression in pending:
            for name in sorted((expression.names & values.keys() & formulas.keys()) - set(behind)):
                behind[name] = formulas[name].expression
                pending.append(behind[name])
        return behind

    def operations(self, line: Line) -> set[str]:
        """The functions and signs in a line's formula, and in those of its values."""
        if not line.formula:
            return set()
        formulas = [line.formula, *self.formulas_behind(line.formula).values()]
        parts = [part for formula in formulas for part in formula.walk()]
        return {part.name if part.op == "call" else part.op for part in parts}

    def inputs_behind(self, formula: Expression) -> dict[str, str]:
        """The keys of the inputs that it uses, through any values, under their names."""
        keys = {**ASSUMPTIONS, **self.stages[Formulas].choices.values}
        measures = {key.casefold() for key in self.results.declared}
        behind = {}
        for expression in (formula, *self.formulas_behind(formula).values()):
            for part in expression.walk():
                is_input = part.op == "name" and part.name not in measures
                if is_input and keys.get(part.name) in self.inputs:
                    behind[part.name] = keys[part.name]
        return behind

    def definitions(self, formula: Expression) -> Iterator[str]:
        """A sentence for each value that a formula uses."""
        for name, expression in self.formulas_behind(formula).items():
            yield f"We took {self._name(name)} to be {self.formula(expression)}."
        for name, key in self.inputs_behind(formula).items():
            unit = f" ({self.structure.currency})" if key == GDP else ""
            yield f"We took {self._name(name)} to be {self.value(key)}{unit}."

    def sources_of_values(self, formula: Expression) -> Iterator[str]:
        """Each after the name of its value, since the formula's other values may have none."""
        for name, key in self.inputs_behind(formula).items():
            if sources := self.sources(key):
                yield f"For {self._name(name)}: {', '.join(sources)}"
