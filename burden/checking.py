"""`burden check`: everything that the other commands would refuse or warn of."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from burden.assumptions.chain import kind_of, read_chain
from burden.cost.cases import one_way
from burden.cost.report.evidence import read_evidence
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.problems import Findings, Problem, some_of
from burden.tables.files import InputFile, shown
from burden.uncertainty.plan import check_uncertainty


class Checked(NamedTuple):
    verdict: str
    warnings: Sequence[Problem]


def check_study(path: Path, sets: Sequence[str]) -> Checked:
    if kind_of(read_chain(InputFile(path), Findings())) == "incidence":
        return _check_incidence(path, sets)
    return _check_costs(path, sets)


def _check_incidence(path: Path, sets: Sequence[str]) -> Checked:
    from burden.incidence.checks import Checks
    from burden.incidence.results import IncidenceResults
    from burden.incidence.study.study import load_incidence

    results = IncidenceResults(load_incidence(path, sets))
    return Checked(f"{shown(path)} is a valid incidence study.", Checks(results).warnings)


def _check_costs(path: Path, sets: Sequence[str]) -> Checked:
    results = Results(load_study(path, sets))
    findings = Findings()
    with findings.collecting():
        findings.warnings += check_uncertainty(results.study)
    with findings.collecting():
        findings.warnings += one_way(results.study).warnings
    with findings.collecting():
        read_evidence(results.study)
    findings.raise_errors()
    places = some_of(results.structure.places, 4)
    years = some_of(results.structure.years)
    verdict = f"{shown(path)} is valid. Places: {places}. Years: {years}."
    return Checked(verdict, [*results.warnings, *findings.warnings])
