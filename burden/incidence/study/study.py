"""The IncidenceStudy, and how one is put together from a document and its tables."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from burden.assumptions.demography import population
from burden.assumptions.document import Document, Set, load_document
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.places import Places
from burden.cost.limits import working_ages
from burden.dimensions import AgeBand, bands_of
from burden.incidence.study.demography import (
    read_areas,
    read_context,
    read_death_rates,
    read_population,
)
from burden.incidence.study.prevalence import ObservedPrevalence, read_prevalence, reversible_causes
from burden.incidence.study.schema import IncidenceAssumptions
from burden.incidence.study.severity import read_severity_shares
from burden.problems import Findings, Problem
from burden.quantity import Quantity
from burden.tables.files import InputFile
from burden.tables.table import Table

UK = Path("assumptions/uk-incidence.yaml")  # the study that ships with burden
OPEN_BAND_AGE = "curve.open_band_age"
NUMBERS = ("mortality.relative_risk", "first_working_age", "retirement_age", OPEN_BAND_AGE)


@dataclass(frozen=True, eq=False, repr=False)
class IncidenceStudy:
    """Validated assumptions with their tables, for one year. Each table is in its own age bands."""

    document: Document[IncidenceAssumptions]
    places: Places
    year: int
    sexes: tuple[str, ...]
    ages: tuple[AgeBand, ...]  # the bands that results are reported in
    population: Quantity
    death_rates: Quantity
    prevalence: ObservedPrevalence
    reversible: tuple[str, ...]
    severity_shares: Quantity | None
    areas: Quantity | None
    numbers: Mapping[str, Quantity]  # each single number or switch, by its key
    tables: Mapping[str, Table]
    warnings: tuple[Problem, ...]

    @property
    def assumptions(self) -> IncidenceAssumptions:
        return self.document.assumptions

    @property
    def permanent(self) -> tuple[str, ...]:
        return tuple(cause for cause in self.prevalence.causes if cause not in self.reversible)


def load_incidence(
    file: InputFile | str | os.PathLike[str], sets: Iterable[Set] = ()
) -> IncidenceStudy:
    findings = Findings()
    if not isinstance(file, InputFile):
        file = InputFile(Path(file).absolute())
    document = load_document(file, IncidenceAssumptions, sets, findings)
    return build_incidence(document, findings)


def build_incidence(
    document: Document[IncidenceAssumptions], findings: Findings | None = None
) -> IncidenceStudy:
    """Read the tables and check everything that the schema cannot.

    Every mistake found is raised at once.
    """
    findings = findings or Findings()
    builder = InputBuilder(document, findings)
    inputs = document.assumptions.inputs
    for table in document.tables.values():
        with findings.collecting():
            _ = table.file.content
    _read_numbers(builder)
    with findings.collecting():
        context = read_context(builder)
        with findings.collecting():
            people = read_population(context)
        with findings.collecting():
            areas = read_areas(context) if inputs.areas else None
        with findings.collecting():
            death_rates = read_death_rates(context)
        prevalence = read_prevalence(context)
        reversible = reversible_causes(context, prevalence.causes)
        _check_open_band_age(builder, prevalence.bands[-1])
        shares = None
        if inputs.severity_shares:
            shares = read_severity_shares(context, prevalence.causes)
    findings.raise_errors()
    ages = bands_of(population(context, ()).axes["age"])
    warnings = tuple(dict.fromkeys([*document.warnings, *findings.warnings]))
    return IncidenceStudy(
        document=document,
        places=context.places,
        year=context.years[0],
        sexes=context.sexes,
        ages=ages,
        population=people,
        death_rates=death_rates,
        prevalence=prevalence,
        reversible=reversible,
        severity_shares=shares,
        areas=areas,
        numbers=builder.numbers,
        tables=builder.tables,
        warnings=warnings,
    )


def _read_numbers(builder: InputBuilder) -> None:
    for key in NUMBERS:
        builder.number(key)
    builder.switch("spread_within_bands")
    builder.switch("curve.fit_to")
    with builder.findings.collecting():
        working_ages("first_working_age", "retirement_age").check(builder.document, builder.numbers)


def _check_open_band_age(builder: InputBuilder, band: AgeBand) -> None:
    number = builder.value(OPEN_BAND_AGE)
    where = builder.document.setting(OPEN_BAND_AGE).where
    if number is None or number.value is None:
        return
    if number.value < band.start:
        message = f"the last band is {band.label}. Give an age of {band.start} or more."
        builder.findings.error(where, message)
    elif builder.value("curve.fit_to") != "midpoint":
        builder.findings.warn(where, "this has no effect unless curve.fit_to is midpoint.")
