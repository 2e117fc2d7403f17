"""The investment case for some scenarios against a base."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from burden.cost.results import Results
from burden.cost.stages.mortality import health_rate
from burden.cost.study import Study
from burden.investment import checks, figures, item_checks
from burden.investment.appraisal import Absent, Appraisal, appraise
from burden.investment.decision import Option, Standing, frontier, values_of_a_daly
from burden.investment.flows import Flows
from burden.investment.horizon import DISCOUNT_RATE, horizon_of, over_horizon
from burden.investment.notes import method_notes
from burden.problems import Findings, Problem, refuse, some_of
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
    lifetime: bool = False  # whether the figures include the gains after the horizon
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

    @property
    def health_discount_rate(self) -> float:
        return health_rate(self.base.numbers).at()


def name_of(study: Study) -> str:
    return study.document.files[-1].path.stem


def investment_case(
    base: Study,
    scenarios: Sequence[Study] | Mapping[str, Study],
    years: range | None = None,
    draws: int | None = None,
    advance: Callable[[float], None] | None = None,
    lifetime: bool = False,
) -> InvestmentCase:
    """Scenarios that come without names take those of their files. Nothing is written.

    `years` is the horizon. `advance` is called with each number of draws done. With
    `lifetime`, those who are covered at its end are followed for the rest of their lives.
    """
    if draws is not None:
        check_draws(draws)
    findings = Findings()
    named = _named(base, scenarios)
    flows = _checked_flows(base, named, horizon_of(base, years), lifetime, findings)
    base_results = next(iter(flows.values())).base
    appraisals = {name: appraise(each) for name, each in flows.items()}
    if not lifetime:
        _warn_of_another_verdict(base_results.study, appraisals, findings)
    case = InvestmentCase(
        base=base_results.study,
        scenarios=appraisals,
        frontier=_frontier(name_of(base), appraisals),
        notes=[*method_notes(list(flows.values())), *base_results.caveats],
        warnings=tuple(dict.fromkeys(findings.warnings)),
        lifetime=lifetime,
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
    base: Study, scenarios: Mapping[str, Study], horizon: range, lifetime: bool, findings: Findings
) -> dict[str, Flows]:
    checks.check_base(base, findings)
    for scenario in scenarios.values():
        checks.check_comparable(base, scenario, findings)
    findings.raise_errors()

    base_results = Results(over_horizon(base, horizon))
    findings.warnings += base_results.warnings
    checks.warn_of_discounting(base_results, findings)
    flows = {}
    for name, scenario in scenarios.items():
        with findings.collecting():
            results = Results(over_horizon(scenario, horizon))
            flows[name] = Flows(base_results, results, lifetime)
            findings.warnings += results.warnings
            item_checks.check_programme(flows[name], findings)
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


def _warn_of_another_verdict(
    base: Study, appraisals: Mapping[str, Appraisal], findings: Findings
) -> None:
    """Deaths count for a whole life and disability does not, so the horizon can decide a choice."""
    within = [Option(name_of(base), 0.0, 0.0)]
    for_life = list(within)
    for name, appraisal in appraisals.items():
        wanted = (figures.DALYS_AVERTED, figures.SAVINGS_AFTER, figures.DALYS_AFTER)
        outcomes = (appraisal.total[figure] for figure in wanted)
        dalys, savings_after, dalys_after = (0 if isinstance(x, Absent) else x for x in outcomes)
        within.append(Option(name, appraisal.net_cost, dalys))
        for_life.append(Option(name, appraisal.net_cost - savings_after, dalys + dalys_after))

    changes = []
    pairs = zip(within, for_life, strict=True)
    if turned := [f"'{a.name}'" for a, b in pairs if (a.net_cost > 0) != (b.net_cost > 0)]:
        changes.append(f"the sign of the net present value of {some_of(turned)}")
    before, after = (_efficient(options) for options in (within, for_life))
    if len(appraisals) > 1 and before != after:
        changes.append(f"the best options, from {before} to {after}")
    if changes:
        message = (
            f"following people after {base.structure.years[-1]} would change "
            f"{' and '.join(changes)}. To count their whole lives, add --lifetime."
        )
        findings.warn(checks.file_label(base), message)


def _efficient(options: Sequence[Option]) -> str:
    """Those that are the best at some value of a DALY, from the cheapest."""
    efficient = [each.option for each in frontier(options) if each.status == "efficient"]
    return " then ".join(f"'{option.name}'" for option in efficient)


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
