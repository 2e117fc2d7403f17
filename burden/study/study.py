"""The Study, and how one is put together from a document and its tables."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import MappingProxyType
from typing import Any

from burden.problems import Findings, Problem, refuse, suggestion
from burden.quantity import Quantity
from burden.study import stages
from burden.study.assumptions.document import Document, load_document
from burden.study.averted import averted_shares
from burden.study.by_place import by_place
from burden.study.cubes import Frame
from burden.study.demography import population, read_frame
from burden.study.leaves import Leaves
from burden.study.places import Places
from burden.study.rates import Rates, read_rates
from burden.study.schema import Assumptions
from burden.study.structure import Structure
from burden.tables.ages import AgeBand, bands_of
from burden.tables.files import InputFile
from burden.tables.table import Table


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Validated assumptions with their tables. Only `with_changes` and `warnings` are public."""

    document: Document[Assumptions]
    places: Places
    structure: Structure
    inputs: Mapping[str, Quantity]  # what the model reads, resolved to the study's places and years
    numbers: Mapping[str, Quantity]  # each single number or switch that those are made of, by its key
    tables: Mapping[str, Table]
    warnings: tuple[Problem, ...]

    @property
    def assumptions(self) -> Assumptions:
        return self.document.assumptions

    def with_changes(self, changes: Mapping[str, Any]) -> "Study":
        """A new study with some keys changed, as in `{"discount_rate": "5%"}`, and validated like a file."""
        return build_study(self.document.with_changes(changes))

    def __repr__(self) -> str:
        return f"<Study {self.assumptions.title!r}: {len(self.structure.places)} places, {self.structure.years}>"


def load_study(file: InputFile | str | os.PathLike[str], sets: Iterable[str] = ()) -> Study:
    findings = Findings()
    file = file if isinstance(file, InputFile) else InputFile(Path(file).absolute())
    return build_study(load_document(file, Assumptions, sets, findings), findings)


def build_study(document: Document[Assumptions], findings: Findings | None = None) -> Study:
    """Read the tables and check everything that the schema cannot. Every mistake found is raised at once."""
    findings = findings or Findings()
    leaves = Leaves(document, findings)
    for table in document.tables.values():
        with findings.collecting():
            _ = table.file.content
    with findings.collecting():
        frame = read_frame(leaves)
        structure, inputs = _inputs(frame)
    findings.raise_errors()
    if leaves.overridden:
        kept = {key: setting for key, setting in document.settings.items() if key not in leaves.overridden}
        document = document.with_settings(kept)
    warnings = tuple(dict.fromkeys([*document.warnings, *findings.warnings]))
    numbers, tables = MappingProxyType(leaves.numbers), MappingProxyType(leaves.tables)
    return Study(document, frame.places, structure, MappingProxyType(inputs), numbers, tables, warnings)


def _inputs(frame: Frame) -> tuple[Structure, dict[str, Quantity]]:
    leaves = frame.leaves
    assumptions: Assumptions = leaves.document.assumptions
    rates = read_rates(frame)
    severities = rates.severities
    structure = Structure(
        frame.places.labels, assumptions.labels.total, frame.years, (), rates.bands, severities, rates.groups,
        assumptions.currency, severities, severities, {}, {},
    )  # fmt: skip
    inputs = dict(rates.inputs)
    with leaves.findings.collecting():
        inputs["inputs.population"], ages = _population(frame, rates)
        structure = replace(structure, ages=ages)
    inputs["prevalence.averted"] = averted_shares(frame, structure.causes)
    # Productivity comes first: it needs GDP in some places only, and a later stage may need it in all.
    if assumptions.productivity:
        with leaves.findings.collecting():
            inputs |= stages.productivity(frame)
            structure = replace(structure, work_severities=stages.listed(frame, "productivity.severities", severities))
    if assumptions.direct_costs:
        with leaves.findings.collecting():
            inputs |= stages.direct_costs(frame, severities)
            structure = _with_cost_studies(structure, leaves.tables.get("inputs.cost_studies"))
    if assumptions.deadweight_loss:
        with leaves.findings.collecting():
            inputs |= stages.deadweight_loss(frame)
    if assumptions.informal_care:
        with leaves.findings.collecting():
            structure = replace(structure, care_severities=stages.listed(frame, "informal_care.severities", severities))
            inputs |= stages.informal_care(frame, structure.care_severities, severities)
    if assumptions.mortality:
        with leaves.findings.collecting():
            inputs |= stages.mortality(frame)
    if assumptions.disability_weights:
        inputs["disability_weights"] = by_place(frame, "disability_weights", severities)
    _check_highlight(leaves, structure)
    return structure, inputs


def _population(frame: Frame, rates: Rates) -> tuple[Quantity, tuple[AgeBand, ...]]:
    work = frame.leaves.value("productivity")
    working_ages = [work.first_working_age.value, work.retirement_age.value] if work else []
    people = population(frame, [*(band.start for band in rates.bands), *working_ages])
    ages, table = bands_of(people.axes["age"]), frame.places.population
    for band in rates.bands:
        if cut := next((age for age in ages if age.start < band.start < age.end), None):
            message = f"ages {band.label} start inside the population's band {cut.label} ({table.file.label})."
            remedy = "Merge these rates into the band before, or split the population."
            raise refuse(rates.table.where_first("age", band.label), f"{message} {remedy}")
    if work and ages[-1].start < work.retirement_age.value:
        message = f"the band {ages[-1].label} mixes people of working age with the retired. Split it at retirement."
        raise refuse(table.where_first("age", ages[-1].label), message)
    return people, ages


def _with_cost_studies(structure: Structure, table: Table | None) -> Structure:
    records = sorted(table.records(), key=lambda record: record["country"]) if table else []
    own = {place: tuple(r["country"] for r in records if r["country"] == place) for place in structure.places}
    within = {place: tuple(r["country"] for r in records if r["region"] == place) for place in structure.places}
    return replace(structure, studies_of_place=own, studies_within_place=within)


def _check_highlight(leaves: Leaves, structure: Structure) -> None:
    """An inherited choice may name a cause that this study's own tables do not have."""
    cause, document = leaves.value("report.highlight_cause"), leaves.document
    setting = document.setting("report.highlight_cause")
    tables = [document.setting(key) for key in ("inputs.prevalence", "inputs.cause_shares")]
    is_inherited = setting.layer.rank < max(table.layer.rank for table in tables) or len(structure.causes) < 3
    if cause and cause not in structure.causes and not is_inherited:
        leaves.findings.warn(setting.where, f"there is no cause '{cause}'. {suggestion(cause, structure.causes)}")
