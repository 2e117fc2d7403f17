"""The investment case for some scenarios against a base."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from burden.cost.results import Results
from burden.cost.stage import DEATH_RATES
from burden.cost.study import Study
from burden.investment import checks, figures
from burden.investment.appraisal import Absent, Appraisal, appraise
from burden.investment.decision import Option, Standing, frontier, values_of_a_daly
from burden.investment.flows import Flows
from burden.investment.horizon import DISCOUNT_RATE, horizon_of, over_horizon
from burden.problems import Findings, Problem, refuse
from burden.uncertainty.summary import check_draws

if TYPE_CHECKING:
    from burden.investment.draws import Uncertainty


@dataclass(frozen=True)
class InvestmentCase:
    base: Study  # over the horizon
    scenarios: Mapping[str, Appraisal]
    frontier: Sequence[Standing]  # of the base and the scenarios. Empty if there are no DALYs.
    notes: Sequence[str]  # what a reader must know to quote the figures
    warnings: Sequence[Problem]
    uncertainty: Uncertainty | None = None

    @property
    def base_name(self) -> str:
        return name_of(self.base)

    @property
    def years(self) -> tuple[int, ...]:
        return self.base.structure.years

    @property
    def places(self) -> tuple[str, ...]:
        """With the total last."""
        return (*self.base.structure.places, self.base.structure.total)

    @property
    def discount_rate(self) -> float:
        return self.base.numbers[DISCOUNT_RATE].at()


def name_of(study: Study) -> str:
    return study.document.files[-1].path.stem


def investment_case(
    base: Study,
    scenarios: Sequence[Study] | Mapping[str, Study],
    years: range | None = None,
    draws: int | None = None,
    advance: Callable[[float], None] | None = None,
) -> InvestmentCase:
    """Scenarios that come without names take those of their files. Nothing is written.

    `years` is the horizon. `advance` is called with each number of draws done.
    """
    if draws is not None:
        check_draws(draws)
    findings = Findings()
    flows = _checked_flows(base, _named(base, scenarios), horizon_of(base, years), findings)
    base_results = next(iter(flows.values())).base
    appraisals = {name: appraise(each) for name, each in flows.items()}
    case = InvestmentCase(
        base=base_results.study,
        scenarios=appraisals,
        frontier=_frontier(name_of(base), appraisals),
        notes=[*_method_notes(flows), *base_results.caveats],
        warnings=tuple(dict.fromkeys(findings.warnings)),
    )
    if draws is None:
        return case

    from burden.investment.draws import simulate  # it brings in SciPy

    uncertainty = simulate(flows, draws, _values_of_a_daly(case), advance)
    warnings = tuple(dict.fromkeys([*case.warnings, *uncertainty.warnings]))
    return replace(case, uncertainty=uncertainty, warnings=warnings)


def _named(base: Study, scenarios: Sequence[Study] | Mapping[str, Study]) -> dict[str, Study]:
    if isinstance(scenarios, Mapping):
        pairs = list(scenarios.items())
    else:
        pairs = [(name_of(scenario), scenario) for scenario in scenarios]
    if not pairs:
        raise refuse(checks.file_label(base), "there is nothing to compare. Name a scenario too.")
    named: dict[str, Study] = {}
    for name, scenario in pairs:
        if name in named or name == name_of(base):
            message = f"two of the studies are called '{name}'. Give each once, or rename one."
            raise refuse(checks.file_label(scenario), message)
        named[name] = scenario
    return named


def _checked_flows(
    base: Study, scenarios: Mapping[str, Study], horizon: range, findings: Findings
) -> dict[str, Flows]:
    checks.check_base(base, findings)
    for scenario in scenarios.values():
        checks.check_comparable(base, scenario, findings)
    findings.raise_errors()

    base_results = Results(over_horizon(base, horizon))
    findings.warnings += base_results.warnings
    flows = {}
    for name, scenario in scenarios.items():
        with findings.collecting():
            results = Results(over_horizon(scenario, horizon))
            flows[name] = Flows(base_results, results)
            findings.warnings += results.warnings
            checks.check_programme(flows[name], findings)
            checks.warn_of_other_changes(base_results.study, results.study, findings)
    findings.raise_errors()
    return flows


def _frontier(base_name: str, appraisals: Mapping[str, Appraisal]) -> list[Standing]:
    options = [Option(base_name, 0.0, 0.0)]
    for name, appraisal in appraisals.items():
        dalys_averted = appraisal.total[figures.DALYS_AVERTED]
        if isinstance(dalys_averted, Absent):
            return []
        options.append(Option(name, appraisal.net_cost, dalys_averted))
    return frontier(options)


def _method_notes(scenarios: Mapping[str, Flows]) -> list[str]:
    first = next(iter(scenarios.values()))
    notes = [f"Benefits after {first.structure.years[-1]} are left out."]
    if first.savings is None:
        notes.append("The study counts no costs of illness, so net cost is the programme's cost.")
    else:
        notes.insert(0, "An averted case is taken to save the average cost of a case.")
    if first.dalys_averted is None:
        notes.append("The study counts no DALYs, so there is no efficient frontier.")
    treating = [flows for flows in scenarios.values() if flows.treatments_by_item]
    if any(DEATH_RATES not in flows.scenario.inputs for flows in treating):
        notes.append(
            "The study has no death rates, so everyone treated is taken to survive, and too few "
            "treatments are counted."
        )
    elif any("age" in flows.base.stages.unsplit for flows in treating):
        notes.append(
            "The cases are not counted by age, so those treated are taken to die at the whole "
            "population's rate. If they are older than most, too few treatments are counted."
        )
    return notes


def _values_of_a_daly(case: InvestmentCase) -> list[float]:
    """Past every ICER, and up to GDP per capita. Without DALYs, only money can decide."""
    if not case.frontier:
        return [0.0]
    to_cover = [2 * standing.icer for standing in case.frontier if standing.icer]
    for appraisal in case.scenarios.values():
        outcome = appraisal.total[figures.GDP_PER_CAPITA]
        if isinstance(outcome, Absent):
            outcome = appraisal.total[figures.COST_PER_DALY]
        if not isinstance(outcome, Absent):
            to_cover.append(outcome)
    return values_of_a_daly(to_cover)
