"""Putting a study together from its document and tables, stage by stage.

A mistake in one stage does not stop the next being checked.
"""

import itertools
from collections.abc import Callable, Collection, Mapping, Sequence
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
from burden.cost.case_counts import rates_of
from burden.cost.economy import read_gdp, read_gdp_for_ratios, read_health_spending
from burden.cost.method_2010 import cause_sets
from burden.cost.prevalence_table import OWN_RATES
from burden.cost.rates import SHARES, Rates, read_rates
from burden.cost.schema import Assumptions
from burden.cost.spreads import spread_warnings, unsplit_errors
from burden.cost.stage import Stage, StageInputs, Stages
from burden.cost.stages import STAGES, built_in_measures
from burden.cost.structure import Structure
from burden.dimensions import AgeBand, bands_of
from burden.problems import Findings, Note, Problem, refuse, suggestion
from burden.quantity import Quantity
from burden.quantity.graph import same_values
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
    notes: tuple[Problem, ...]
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
    changed = []
    for key, value in assembly.inputs.items():
        if key not in checked or not same_values(value, checked[key]):
            changed.append(key)
    for stage in stages:
        stage.check(document, changed)
    findings.errors += unsplit_errors(stages, document)
    findings.raise_errors()
    findings.warnings += spread_warnings(stages, document)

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
    found = dict.fromkeys([*document.warnings, *findings.warnings])
    return AssembledStudy(
        document,
        context.places,
        structure,
        MappingProxyType(assembly.inputs),
        MappingProxyType(numbers),
        MappingProxyType(tables),
        tuple(each for each in found if not isinstance(each, Note)),
        tuple(each for each in found if isinstance(each, Note)),
        cache.done,
        assembly.context,
    )


def private_sections() -> set[str]:
    """The top-level keys that only some parts of a study read."""
    of_stages = itertools.chain(*(stage.Keys.model_fields for stage in STAGES))
    return {*of_stages, "discount_rate", "health_discount_rate", "economy", "sensitivity"}


class Assembly:
    def __init__(self, cache: BuildCache, context: BuildContext) -> None:
        self.cache = cache
        reserved = tuple(measure.key for measure in built_in_measures())
        self.context = replace(context, reserved_names=reserved)
        self.assumptions = cache.document.assumptions
        self.stages = [stage for stage in STAGES if stage.is_in(self.assumptions)]
        self.inputs: dict[str, Quantity] = {}
        self.population: Quantity | None = None

    def structure(self) -> Structure:
        """Read everything into `inputs`."""
        inputs = self.assumptions.inputs
        has_prevalence = bool(inputs.prevalence or inputs.who_prevalence)
        reads = ["prevalence"] if has_prevalence else ["prevalence", "counts"]
        rates = self._part("rates", reads, read_rates)
        self.inputs |= rates.inputs
        ages = self._read_population(rates)
        causes = tuple(itertools.chain(*rates.groups.values()))
        sets = cause_sets(causes)
        members = {each.key: each.causes for each in sets}
        spellings = self.cache.done["rates"].builder.spellings()
        strata = Strata(
            ages, rates.severities, causes, members, spellings, self._labels(), has_prevalence
        )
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
            spread=rates.counts.spread if rates.counts else None,
        )

    def _labels(self) -> dict[str, str]:
        """Those that say more than their keys. The 2010 method's files name entries by key."""
        if self.assumptions.inputs.who_prevalence and not self.assumptions.inputs.prevalence:
            return {}
        labels = {**self.assumptions.labels.causes, **self.assumptions.labels.severities}
        return {key: label for key, label in labels.items() if label.casefold() != key.casefold()}

    def _part(
        self, name: str, reads: Collection[str], build: Callable[..., Made], *arguments: object
    ) -> Made:
        """`build(context, *arguments)`, which may read the private sections in `reads`."""

        def in_context(builder: InputBuilder, _context: object, *rest: Any) -> Made:
            return build(replace(self.context, builder=builder), *rest)

        fitted_to = (self.context.strata, self.population)
        return self.cache.get(name, reads, in_context, fitted_to, *arguments)

    def _read_population(self, rates: Rates) -> tuple[AgeBand, ...]:
        with self.cache.findings.collecting():
            limits: set[float] = {band.start for band in rates.bands}
            if has_narrow_bands(self.context):
                for stage in self.stages:
                    limits.update(
                        self._part(f"{stage.title} ages", stage.reads(), stage.age_limits)
                    )
            years = set(self.context.years)
            if rates.counts:
                years.update(rates.counts.population_years.values())
            for stage in self.stages:
                years.update(
                    self._part(f"{stage.title} years", stage.reads(), stage.population_years)
                )
            people = self._part("population", [], _population, tuple(sorted(years)), limits)
            self.population = people
            self.context = replace(self.context, population=people)
            self.inputs["inputs.population"] = people.only("year", self.context.years)
            ages = bands_of(people.axes["age"])
            _check_bands(ages, self.context.places.population, rates)
            if rates.counts:
                self.inputs[OWN_RATES] = self._part("counts", [], rates_of, rates.counts)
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


def _population(context: BuildContext, years: tuple[int, ...], ages: set[float]) -> Quantity:
    return population(replace(context, years=years), ages)


def _check_bands(ages: Sequence[AgeBand], people: Table, rates: Rates) -> None:
    for band, age in itertools.product(rates.bands, ages):
        if rates.table and age.start < band.start < age.end:
            message = (
                f"ages {band.label} start inside the population's band {age.label} "
                f"({people.file.label}). Merge these rates into the band before, or split the "
                "population."
            )
            raise refuse(rates.table.where_first("age", band.label), message)
