"""Putting a study together from its document and tables, stage by stage.

A mistake in one stage does not stop the next being checked.
"""

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, TypeVar

from burden.assumptions.build_cache import BuildCache, Part
from burden.assumptions.context import BuildContext, Strata
from burden.assumptions.demography import has_narrow_bands, population, read_context
from burden.assumptions.document import Document
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.places import Places
from burden.assumptions.shape import Key
from burden.cost.case_counts import population_for, rates_of
from burden.cost.counts import Count
from burden.cost.economy import read_gdp, read_gdp_for_ratios, read_health_spending
from burden.cost.method_2010 import cause_sets
from burden.cost.prevalence_table import OWN_RATES
from burden.cost.rates import SHARES, Rates, read_rates
from burden.cost.schema import Assumptions
from burden.cost.stage import Stage, StageInputs, Stages
from burden.cost.stages import STAGES, built_in_measures
from burden.cost.structure import Structure
from burden.dimensions import AgeBand, bands_of
from burden.problems import Findings, Problem, refuse, some_of, suggestion
from burden.quantity import Quantity, walk
from burden.tables.table import Table

Made = TypeVar("Made")


@dataclass(frozen=True, eq=False, repr=False)
class AssembledStudy:
    """Validated assumptions with their tables, before anything is said of their edits."""

    document: Document[Assumptions]
    places: Places
    structure: Structure
    inputs: Mapping[str, Quantity]  # what the model reads, at the study's places and years
    numbers: Mapping[str, Quantity]  # each single number or switch behind those, by its key
    tables: Mapping[str, Table]
    build_warnings: tuple[Problem, ...]
    parts: Mapping[str, Part]
    context: BuildContext

    @property
    def assumptions(self) -> Assumptions:
        return self.document.assumptions


def assemble(
    document: Document[Assumptions],
    findings: Findings | None = None,
    like: AssembledStudy | None = None,
) -> AssembledStudy:
    """Read the tables and check everything that the schema cannot, raising every mistake at once.

    Whatever is made from the same settings as in the study `like` is shared with it.
    """
    findings = findings or Findings()
    cache = BuildCache(document, findings, like.parts if like else {}, private_sections())
    for table in document.tables.values():
        with findings.collecting():
            _ = table.file.content
    with findings.collecting():
        context = cache.get("context", (), read_context)
        cache.read_prices()
        assembly = Assembly(cache, context)
        structure = assembly.structure()
    findings.raise_errors()
    stages = Stages(assembly.inputs, structure)
    checked = like.inputs if like and like.structure == structure else {}
    changed = [key for key, value in assembly.inputs.items() if value is not checked.get(key)]
    for stage in stages:
        stage.check(document, changed)
    check_unsplit(stages, document, findings)
    findings.raise_errors()

    numbers: dict[str, Quantity] = {}
    tables: dict[str, Table] = {}
    overridden: set[Key] = set()
    for part in cache.done.values():
        numbers |= part.builder.numbers
        tables |= part.builder.tables
        overridden |= part.builder.overridden
    if overridden:
        kept = {key: setting for key, setting in document.settings.items() if key not in overridden}
        document = document.with_settings(kept)
    warnings = [*document.warnings, *findings.warnings]
    return AssembledStudy(
        document,
        context.places,
        structure,
        MappingProxyType(assembly.inputs),
        MappingProxyType(numbers),
        MappingProxyType(tables),
        tuple(dict.fromkeys(warnings)),
        cache.done,
        assembly.context,
    )


def private_sections() -> set[str]:
    """The top-level keys that only some parts of a study read."""
    of_stages = itertools.chain(*(stage.Keys.model_fields for stage in STAGES))
    return {*of_stages, "discount_rate", "economy", "sensitivity"}


class Assembly:
    def __init__(self, cache: BuildCache, context: BuildContext) -> None:
        self.cache = cache
        reserved = tuple(measure.key for measure in built_in_measures())
        self.context = replace(context, reserved_names=reserved)
        self.assumptions = cache.document.assumptions
        self.stages = [stage for stage in STAGES if stage.is_in(self.assumptions)]
        self.inputs: dict[str, Quantity] = {}

    def structure(self) -> Structure:
        """Read everything into `inputs`."""
        rates = self._part("rates", ["prevalence"], read_rates)
        self.inputs |= rates.inputs
        ages = self._read_population(rates)
        causes = tuple(itertools.chain(*rates.groups.values()))
        sets = cause_sets(causes)
        members = {each.key: each.causes for each in sets}
        spellings = self.cache.done["rates"].builder.spellings()
        strata = Strata(ages, rates.severities, causes, members, spellings, self._labels())
        self.context = replace(self.context, strata=strata)

        read = self._read_stages()
        self._read_gdp(read.values())
        if self.assumptions.economy.health_spending:
            self.inputs |= self._part("health spending", ["economy"], read_health_spending)
        self._check_highlight(causes)
        return Structure(
            places=self.context.places.labels,
            total=self.assumptions.labels.total,
            years=self.context.years,
            ages=ages,
            bands=rates.bands,
            severities=rates.severities,
            groups=rates.groups,
            cause_sets=sets,
            currency=self.assumptions.currency,
            stages={stage: found.choices for stage, found in read.items()},
            unsplit=rates.counts.unsplit if rates.counts else (),
        )

    def _labels(self) -> dict[str, str]:
        """Those that say more than their keys. The 2010 method's files name entries by key."""
        if not self.assumptions.inputs.prevalence:
            return {}
        labels = {**self.assumptions.labels.causes, **self.assumptions.labels.severities}
        return {key: label for key, label in labels.items() if label.casefold() != key.casefold()}

    def _part(
        self, name: str, reads: Collection[str], build: Callable[..., Made], *arguments: object
    ) -> Made:
        """`build(context, *arguments)`, which may read the private sections in `reads`."""

        def in_context(builder: InputBuilder, _strata: Strata, *rest: Any) -> Made:
            return build(replace(self.context, builder=builder), *rest)

        return self.cache.get(name, reads, in_context, self.context.strata, *arguments)

    def _read_population(self, rates: Rates) -> tuple[AgeBand, ...]:
        with self.cache.findings.collecting():
            limits: set[float] = {band.start for band in rates.bands}
            if has_narrow_bands(self.context):
                for stage in self.stages:
                    limits.update(
                        self._part(f"{stage.title} ages", stage.reads(), stage.age_limits)
                    )
            if rates.counts:
                people = self._part("population", [], population_for, rates.counts, limits)
            else:
                people = self._part("population", [], population, limits)
            self.inputs["inputs.population"] = people.only("year", self.context.years)
            ages = bands_of(people.axes["age"])
            _check_bands(ages, self.context.places.population, rates)
            if rates.counts:
                self.inputs[OWN_RATES] = self._part("counts", [], rates_of, rates.counts, people)
            return ages
        return ()

    def _read_stages(self) -> dict[type[Stage], StageInputs]:
        read = {}
        for stage in self.stages:
            with self.cache.findings.collecting():
                read[stage] = self._part(stage.title, stage.reads(), stage.read)
                self.inputs |= read[stage].inputs
                self._check_limits(stage)
        return read

    def _check_limits(self, stage: type[Stage]) -> None:
        for pair in stage.ascending:
            if pair.lower in self.inputs:
                pair.check(self.cache.document, self.inputs)
        for age in stage.before_open_band:
            if age.key in self.inputs:
                age.check(self.context, self.inputs)

    def _read_gdp(self, read: Collection[StageInputs]) -> None:
        needs = [found.needs_gdp_in for found in read if found.needs_gdp_in is not None]
        if needs:
            places = frozenset(itertools.chain(*needs))
            self.inputs |= self._part("economy", ["economy"], read_gdp, places)
        elif self.assumptions.economy.gdp_per_capita:
            self.inputs |= self._part("economy", ["economy"], read_gdp_for_ratios)

    def _check_highlight(self, causes: Sequence[str]) -> None:
        """An inherited choice may name a cause that this study's own tables do not have."""
        document = self.cache.document
        cause = self.assumptions.report.highlight_cause
        setting = document.setting("report.highlight_cause")
        tables_rank = max(document.setting(key).layer.rank for key in (OWN_RATES, SHARES))
        is_inherited = setting.layer.rank < tables_rank or len(causes) < 3
        if cause and cause not in causes and not is_inherited:
            message = f"there is no cause '{cause}'. {suggestion(cause, causes)}"
            self.cache.findings.warn(setting.where, message)


def _check_bands(ages: Sequence[AgeBand], people: Table, rates: Rates) -> None:
    for band, age in itertools.product(rates.bands, ages):
        if age.start < band.start < age.end:
            message = (
                f"ages {band.label} start inside the population's band {age.label} "
                f"({people.file.label}). Merge these rates into the band before, or split the "
                "population."
            )
            raise refuse(rates.table.where_first("age", band.label), message)


def check_unsplit(stages: Stages, document: Document[Any], findings: Findings) -> None:
    """Prevalence differs too much by age for an even spread to serve. Between the sexes it can."""
    unsplit = stages.structure.unsplit
    if not unsplit:
        return
    table = document.tables[OWN_RATES].file.label
    if "age" in unsplit:
        for key, subject in _users_of("age", stages, document):
            message = (
                f"{subject} depends on age, and the counts in {table} are for all ages. Give the "
                f"counts by age, or leave this out (set {key} to null if it is inherited)."
            )
            findings.error(document.setting(key).where, message)
    if "sex" in unsplit and (keys := [key for key, _ in _users_of("sex", stages, document)]):
        message = (
            f"the counts are for both sexes, so each is given the same rate in {some_of(keys)}. "
            "Give counts by sex if you have them."
        )
        findings.warn(table, message)


def _users_of(dimension: str, stages: Stages, document: Document[Any]) -> Iterator[tuple[str, str]]:
    """The key of each stage or line that differs along a dimension, with words for what does."""
    users: dict[str, list[Count]] = {}
    for stage in stages:
        for measure, count in stage.counts.items():
            is_line = ("costs", measure.key, "group") in document.settings
            key = f"costs.{measure.key}" if is_line else next(iter(stage.Keys.model_fields))
            users.setdefault(key, []).extend([count, *stage.payers.get(measure, {}).values()])

    for key, counts in users.items():
        others = {count for other in users if other != key for count in users[other]}
        factors = [factor for count in counts for factor in count.factors(stop_at=others)]
        steps = set(walk(factor for factor in factors if dimension in factor.axes))
        if not steps:
            continue
        values = [
            name
            for name, value in stages.inputs.items()
            if value in steps and dimension in value.axes and not name.startswith("inputs.")
        ]
        yield key, some_of(values) if values else "this"
