"""What an entry applies to, and which of two entries is the more specific."""

from collections.abc import Sequence
from typing import NamedTuple

from burden.assumptions.context import BuildContext
from burden.dimensions import ALL, ALL_AGES, AgeBand


class Scope(NamedTuple):
    place: str = ALL  # or a region
    sex: str = ALL
    age: AgeBand = ALL_AGES
    severity: str = ALL
    cause: str = ALL  # or a set of causes

    def named(self) -> dict[str, str]:
        """The dimensions that it narrows, each with its label."""
        labels = self._asdict()
        labels["age"] = ALL if self.age == ALL_AGES else self.age.label
        return {dimension: label for dimension, label in labels.items() if label != ALL}

    def described(self, *more: object) -> str:
        words = [*self.named().values(), *(str(word) for word in more if word)]
        return ", ".join(words) or ALL


class Coverage:
    """Which of a study's labels each label of a scope stands for."""

    def __init__(self, context: BuildContext, severities: Sequence[str]) -> None:
        strata = context.strata
        self.ages = strata.ages
        self.cause_sets = strata.cause_sets
        self.axes = {
            "place": context.places.labels,
            "sex": context.sexes,
            "age": tuple(band.label for band in strata.ages),
            "cause": strata.causes,
            "severity": tuple(severities),
        }
        self.places_in = context.places.members
        self.place_rank = context.places.ranks

    def indices(self, dimension: str, label: str | AgeBand) -> Sequence[int]:
        if isinstance(label, AgeBand):
            return [i for i, band in enumerate(self.ages) if label.holds(band)]
        if dimension == "place":
            return self.places_in.get(label, ())
        members = self.cause_sets.get(label, (label,)) if dimension == "cause" else (label,)
        labels = enumerate(self.axes[dimension])
        return [i for i, member in labels if label == ALL or member in members]

    def specificity(self, scope: Scope) -> tuple[int, ...]:
        """How narrow a scope is in each respect. A place outranks a severity, so they are one."""
        place_and_severity = 2 * self.place_rank[scope.place] + (scope.severity != ALL)
        cause = (scope.cause != ALL) + (scope.cause not in (ALL, *self.cause_sets))
        age_end = int(min(scope.age.end, 1000))
        return (place_and_severity, scope.sex != ALL, cause, scope.age.start, -age_end)
