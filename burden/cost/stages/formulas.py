"""A study's own values, and what each name in a formula stands for.

Values, counts and cost lines may use each other, so all their formulas are built here, in order.
"""

import graphlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from pydantic import Field

from burden.assumptions.context import BuildContext
from burden.assumptions.demography import death_rates
from burden.assumptions.document import Document
from burden.assumptions.fields import Section, in_words
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.mappings.resolver import resolve
from burden.cost.counts import Count, Detail
from burden.cost.economy import GDP
from burden.cost.limits import Limit
from burden.cost.lines.formulas import FormulaGraph, Term
from burden.cost.lines.functions import FUNCTIONS, Calls, typed_ages
from burden.cost.lines.line import OwnValue, check_names, read_formula
from burden.cost.lines.syntax import Expression, FormulaError
from burden.cost.measures import DEATHS, POPULATION, PREVALENCE, YLL, Measure, parts_of
from burden.cost.stage import DEATH_RATES, HEALTH_RATE, Stage, StageInputs, Stages
from burden.dimensions import DIMENSIONS
from burden.problems import Findings, Problem, refuse, suggestion
from burden.quantity import Quantity, constant, substitute, walk

PEOPLE = "people"
ASSUMPTIONS = {"gdp_per_capita": GDP, "discount_rate": "discount_rate", HEALTH_RATE: HEALTH_RATE}
# Stored studies may have any other name, so nothing is added here: a study's own name wins.
RESERVED = (
    *(PEOPLE, "gdp_per_capita", "discount_rate", *DIMENSIONS),
    *("share_aged", "min", "max", "exp", "annuity"),
)
OLD_AGE = 80  # an open band that starts earlier is too wide for one age to stand for it


class Formula(NamedTuple):
    name: str  # as it is written
    key: str
    expression: Expression


class Names(NamedTuple):
    """Each under its name in lower case."""

    values: Mapping[str, str]  # the key of each
    formulas: Mapping[str, Formula]  # of the counts and lines, and of the values that they use


class MistakenFormula(ValueError):
    def __init__(self, formula: Formula, message: str) -> None:
        super().__init__(message)
        self.key = formula.key


class Formulas(Stage):
    title = "Values"
    also_reads = ("counts", "costs", "discount_rate", HEALTH_RATE)
    choices: Names

    class Keys(Section):
        values: dict[str, OwnValue] = Field(default_factory=dict)
        """The study's own assumptions, each under the name that formulas use. A value may be a
        `formula` over other values."""

    @classmethod
    def is_in(cls, assumptions: Section) -> bool:
        return any(getattr(assumptions, key) for key in ("values", "counts", "costs"))

    @classmethod
    def age_limits(cls, context: BuildContext) -> Iterable[float]:
        """Also the ages that are typed into `share_aged`."""
        limits = list(super().age_limits(context))
        for _, _, text in _written_formulas(context.builder):
            limits += typed_ages(text)
        return limits

    @classmethod
    def read(cls, context: BuildContext) -> StageInputs:
        builder = context.builder
        check_names(builder, [*RESERVED, *context.reserved_names])
        builder.findings.raise_errors()
        values = {name.casefold(): f"values.{name}" for name in builder.value("values")}
        formulas = _formulas_in_use(builder, values)
        used = set().union(*(formula.expression.names for formula in formulas.values()))
        inputs = {}
        for name in builder.value("values"):
            if name.casefold() in used - formulas.keys():
                with builder.findings.collecting():
                    inputs[f"values.{name}"] = resolve(context, ("values", name))
        own = {name.casefold() for name in (*builder.value("costs"), *builder.value("counts"))}
        for key in sorted(used & {"discount_rate", HEALTH_RATE} - own - values.keys()):
            builder.require(key, "a formula uses it")
            inputs[key] = builder.number(key)
        for formula in formulas.values():
            if "lifetime" in formula.expression.functions and DEATH_RATES not in inputs:
                if not builder.value(DEATH_RATES):
                    message = f"lifetime() needs death rates. Add {DEATH_RATES}, or use annuity()."
                    raise refuse(builder.where(formula.key), message)
                inputs[DEATH_RATES] = death_rates(context)
        needs_gdp_in = context.places.labels if "gdp_per_capita" in used else None
        return StageInputs(inputs, Names(values, formulas), needs_gdp_in)

    def __init__(self, stages: Stages, choices: Names) -> None:
        super().__init__(stages, choices)
        self.calls = Calls(stages)
        self._built: dict[str, Term] = {}
        self._graphs: dict[str, FormulaGraph] = {}

    def built(self, measure: Measure) -> Count:
        """A count or a cost line that is given by a formula."""
        name = measure.key.casefold()
        self._build(self._order[: self._order.index(name) + 1])
        count = self._built[name]
        assert isinstance(count, Count)
        return count

    def _build(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self._built:
                formula = self.choices.formulas[name]
                try:
                    self._built[name] = self._term(name, formula)
                except FormulaError as error:
                    raise MistakenFormula(formula, str(error)) from None

    def _term(self, name: str, formula: Formula) -> Term:
        measure = self._measures.get(name)
        label = measure.label if measure else in_words(formula.name)
        graph = self._graphs[name] = FormulaGraph(label, self.calls, self._meaning_of)
        if measure is None:
            return graph.rate(formula.expression).named(label)
        unit = measure.unit(self.structure.currency)
        return graph.count(formula.expression).named(label, unit, measure.by_severity)

    @cached_property
    def _measures(self) -> dict[str, Measure]:
        measures = {measure.key.casefold(): measure for measure in self.stages.measures}
        del measures[POPULATION.key]
        if PREVALENCE.key in measures:
            measures[PEOPLE] = measures.pop(PREVALENCE.key)
        return measures

    @cached_property
    def _order(self) -> list[str]:
        """The formulas, each after those that it uses, and with the costs last."""
        formulas = self.choices.formulas
        costs = {name for name, measure in self._measures.items() if measure.is_money}
        uses = {}
        for name, measure in self._measures.items():
            uses[name] = [part.key.casefold() for part in parts_of(measure, self.stages.measures)]
        if not any(key.startswith("counts.yll.") for key in self.inputs):
            uses[YLL.key] = [DEATHS.key]
        for name, formula in formulas.items():
            uses[name] = sorted(formula.expression.names)
            if name not in costs and (used := costs.intersection(uses[name])):
                message = f"'{min(used)}' is a cost, and only a line under 'costs' may use one."
                raise MistakenFormula(formula, f"{message} Move this there.")
        try:
            order = list(graphlib.TopologicalSorter(uses).static_order())
        except graphlib.CycleError as error:
            raise self._loop(error.args[1][::-1]) from None
        return sorted(filter(formulas.__contains__, order), key=costs.__contains__)

    def _loop(self, loop: list[str]) -> MistakenFormula:
        """Each name of `loop` uses the next, and the last is the first again."""
        name = next(name for name in self.choices.formulas if name in loop)
        start = loop.index(name)
        path = " uses ".join([*loop[start:-1], *loop[: start + 1]])
        remedy = "Name the lines that it depends on, and neither itself nor a total that holds it."
        message = f"this formula goes round in a loop: {path}. {remedy}"
        return MistakenFormula(self.choices.formulas[name], message)

    def _meaning_of(self, expression: Expression) -> Term:
        name = expression.name
        if name in self._built:
            return self._built[name]
        if name in self._measures:
            return self.stages.count(self._measures[name])
        if key := self.choices.values.get(name) or ASSUMPTIONS.get(name):
            return self.inputs[key]
        if name == "age":
            return self.stages.ages.middle
        if name == "year":
            return self._year
        raise FormulaError(self._unknown(expression))

    @cached_property
    def _year(self) -> Quantity:
        years = self.structure.years
        return constant(years, {"year": years}, "Calendar year")

    def _unknown(self, expression: Expression) -> str:
        name = expression.name
        if name in FUNCTIONS:
            return f"'{name}' is a function. Write it as in {FUNCTIONS[name].example}."
        if name in (PEOPLE, POPULATION.key, PREVALENCE.key) and PEOPLE not in self._measures:
            return (
                f"the study has no prevalence, so a formula cannot use '{name}'. Use one of its "
                "counts, or add inputs.prevalence. A count with 'rate: 1' is the whole population."
            )
        if name in (POPULATION.key, PREVALENCE.key):
            return f"'{name}' cannot be used in a formula. Write 'people' for those affected."
        if name in self.structure.severities:
            remedy = f"Give a value by severity, such as {{{name}: 1, all: 0}}, and multiply by it."
            return f"'{name}' is a severity, and not a count. {remedy}"
        known = [*self._measures, *ASSUMPTIONS, *self.choices.values, "age", "year"]
        return (
            f"this study has no '{expression.text}'. {suggestion(name, known)} A number of your "
            "own goes under 'values', and a built-in measure needs its stage."
        )

    def check(self, document: Document[Any], changed: Collection[str]) -> None:
        """Formulas are built again only if what they use is new, which spares one-way cases."""
        if not any(map(_is_used_by_formulas, changed)):
            return
        try:
            self._build(self._order)
        except MistakenFormula as error:
            raise refuse(document.setting(error.key).where, str(error)) from None
        findings = Findings()
        for name, formula in self.choices.formulas.items():
            if mistake := self._graphs[name].mistake(self._built[name]):
                findings.error(document.setting(formula.key).where, mistake)
        findings.raise_errors()

    def limits(self) -> Iterable[Limit]:
        self._build(self._order)
        return self.calls.limits

    def warnings(self, document: Document[Any]) -> Iterator[Problem]:
        ages = self.stages.ages
        last = ages.bands[-1]
        if last.start >= OLD_AGE:
            return
        self._build(self._order)
        for name, formula in self.choices.formulas.items():
            if "age" in formula.expression.names and self._depends_on_last_age(self._built[name]):
                middle = ages.middle.at(age=last.label)
                message = (
                    f"everyone aged {last.label} is taken to be {middle:g}, since the "
                    "population's last band has no middle. Split that band, or give a "
                    "value by age band in place of 'age'."
                )
                yield Problem(document.setting(formula.key).where, message)

    def _depends_on_last_age(self, term: Term) -> bool:
        ages = self.stages.ages
        amount = term.by(Detail()) if isinstance(term, Count) else term
        older = substitute({"": amount}, {ages.middle: ages.middle + ages.is_open * OLD_AGE})[""]
        return bool((older.values != amount.values).any())

    def is_for_life(self, count: Count) -> bool:
        """Whether a `lifetime` is among its factors."""
        factors = [factor for factor, _ in count.factors(stop_at=())]
        return not self.calls.lifetimes.isdisjoint(walk(factors))


def _is_used_by_formulas(key: str) -> bool:
    is_own = key.partition(".")[0] in ("values", "counts", "costs")
    return is_own or key in (*ASSUMPTIONS.values(), "inputs.population", DEATH_RATES)


def _written_formulas(builder: InputBuilder) -> Iterator[tuple[str, str, str]]:
    """The name, key and text of each."""
    for section in ("counts", "costs"):
        for name, keys in builder.value(section).items():
            if keys.formula is not None:
                yield name, f"{section}.{name}.formula", keys.formula
    for name, value in builder.value("values").items():
        if () in value.entries and value.entries[()].formula:
            yield name, f"values.{name}", value.entries[()].formula


def _formulas_in_use(builder: InputBuilder, values: Collection[str]) -> dict[str, Formula]:
    written = {}
    for name, key, text in _written_formulas(builder):
        with builder.findings.collecting():
            written[name.casefold()] = Formula(name, key, read_formula(builder, key, text))
    in_use = [name for name in written if name not in values]
    for name in in_use:
        in_use += sorted((written[name].expression.names & written.keys()).difference(in_use))
    for name, formula in written.items():
        if name not in in_use:
            message = f"this has no effect: no count or cost uses '{name}'. Use it, or remove it."
            builder.findings.warn(builder.where(formula.key), message)
    return {name: formula for name, formula in written.items() if name in in_use}
