"""Everything about a study that is not a number."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from burden.dimensions import AgeBand
from burden.quantity import Grouping


class CauseSet(NamedTuple):
    """Some causes that are also reported together."""

    key: str
    name: str  # as it follows the name of a measure
    causes: tuple[str, ...]


class Spread(NamedTuple):
    """How a number was spread evenly over the people that it counts."""

    origin: str  # the file or the key that gives it
    unsplit: tuple[str, ...]  # `sex` or `age`, if the study has it and the number does not
    bands: tuple[AgeBand, ...]  # in which it counts anyone


@dataclass(frozen=True)
class Structure:
    """Two studies of equal structure have the same formulas, and differ only in their inputs."""

    places: tuple[str, ...]
    total: str  # the label of the total over places
    years: tuple[int, ...]
    ages: tuple[AgeBand, ...]
    bands: tuple[AgeBand, ...]  # of the prevalence rates. There are none without prevalence
    severities: tuple[str, ...]  # just `all` when the rates are not split
    groups: Mapping[str, tuple[str, ...]]  # each set of causes that has rates of its own
    cause_sets: tuple[CauseSet, ...]
    currency: str
    stages: Mapping[type, Any]  # the class of each stage that the study has, with its choices
    spread: Spread | None = field(default=None, compare=False)  # if the cases were counted

    @property
    def has_prevalence(self) -> bool:
        return bool(self.bands)

    @property
    def causes(self) -> tuple[str, ...]:
        """The causes that do not overlap, and sum to all."""
        return tuple(itertools.chain(*self.groups.values()))

    @property
    def group_of(self) -> dict[str, str]:
        """The group whose rates each cause shares."""
        return Grouping("cause", "group", self.groups).reversed()
