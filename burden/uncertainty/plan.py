"""What a study says about its uncertainty, checked and ready to draw from.

Nothing here imports SciPy.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from burden.cost.results import Results
from burden.cost.study import Study
from burden.problems import Findings, InputError, Problem
from burden.uncertainty.correlations import (
    GaussianCopula,
    GroupKeys,
    RankCorrelation,
    copulas_of,
    correlations_of,
    groups_of,
    stream_of,
)
from burden.uncertainty.limits import JointLimits
from burden.uncertainty.ranges import Range, ranges_of

WILL_REFUSE = "sensitivity analysis will refuse"


@dataclass(frozen=True, eq=False)
class Plan:
    results: Results  # the base case
    ranges: Mapping[str, Range]
    unused: Mapping[str, str]  # why each other range in the files is not used
    group_of: Mapping[str, str]
    correlations: tuple[RankCorrelation, ...]
    copulas: tuple[GaussianCopula, ...]
    warnings: tuple[Problem, ...]

    @property
    def streams(self) -> dict[str, list[str]]:
        """Each source of randomness, with the keys that it moves: one key, or those of a group."""
        streams: dict[str, list[str]] = {}
        for key in self.ranges:
            streams.setdefault(stream_of(key, self.group_of), []).append(key)
        return streams


def plan_of(results: Results, held: Collection[str] = ()) -> Plan:
    """Every mistake is raised at once. Keys in `held` keep their values, whatever their ranges."""
    plan, conflicts = _plan_and_conflicts(results, held)
    if conflicts:
        raise InputError(*conflicts)
    return plan


def check_uncertainty(study: Study) -> tuple[Problem, ...]:
    """Raise the mistakes in a study's distributions, groups and correlations, and give warnings.

    Ranges that conflict are only a warning here: they are often inherited, and `burden run` does
    not use them.
    """
    plan, conflicts = _plan_and_conflicts(Results(study))
    already_warned = {warning.where for warning in study.warnings if WILL_REFUSE in warning.message}
    warnings = list(plan.warnings)
    for conflict in conflicts:
        if conflict.where not in already_warned:
            warnings.append(Problem(conflict.where, f"a {WILL_REFUSE} this: {conflict.message}"))
    return tuple(warnings)


def _plan_and_conflicts(results: Results, held: Collection[str] = ()) -> tuple[Plan, list[Problem]]:
    study = results.study
    findings = Findings()
    ranges, unused = ranges_of(results, findings)
    group_keys = GroupKeys(study, ranges, findings)
    group_of = groups_of(study, group_keys, findings)
    correlations = correlations_of(study, group_keys, group_of, findings)
    copulas = copulas_of(correlations, findings)
    findings.raise_errors()

    ranges = {key: key_range for key, key_range in ranges.items() if key not in held}
    conflicts = Findings()
    JointLimits(study, ranges, conflicts).apply(group_of)
    plan = Plan(
        results=results,
        ranges=ranges,
        unused=unused,
        group_of=group_of,
        correlations=tuple(correlations),
        copulas=tuple(copulas),
        warnings=tuple(findings.warnings),
    )
    return plan, conflicts.errors
