"""What a study cannot know from numbers that are not split by age, or by sex.

Such a number is spread evenly over the people that it counts. That is harmless until it meets a
factor that differs among them.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from burden.assumptions.document import Document
from burden.cost.counts import Count
from burden.cost.stage import DEATH_RATES, Stages
from burden.cost.stages.own_counts import OwnCounts
from burden.cost.stages.risks import RISKS, Risks
from burden.cost.structure import Spread
from burden.dimensions import AgeBand
from burden.problems import Problem, some_of
from burden.quantity import Quantity, walk

WIDEST_BAND = 20  # in years. Over a wider one, rates differ too much for an even spread to serve
OLDEST = 100


class Use(NamedTuple):
    """A factor that is applied to a number that was spread."""

    key: str  # of the stage or the line
    factor: Quantity
    spread: Spread


def unsplit_errors(stages: Stages, document: Document[Any]) -> Iterator[Problem]:
    for key, factor, spread in _uses(stages, document):
        if "age" in spread.unsplit and "age" in factor.axes:
            message = (
                f"{_inputs_by_age(stages, factor)} depends on age, and the counts in "
                f"{spread.origin} are for all ages. Give the counts by age, or leave this out (set "
                f"{key} to null if it is inherited)."
            )
            yield Problem(document.setting(key).where, message)


def spread_warnings(stages: Stages, document: Document[Any]) -> Iterator[Problem]:
    """Between the sexes, and within a band, an even spread can serve."""
    by_sex: dict[str, dict[str, None]] = {}
    by_age: dict[tuple[str, AgeBand], dict[str, None]] = {}
    for key, factor, spread in _uses(stages, document):
        if "sex" in spread.unsplit and "sex" in factor.axes:
            by_sex.setdefault(spread.origin, {})[key] = None
        for band in spread.bands:
            if min(band.end, OLDEST) - band.start > WIDEST_BAND and _differs(stages, factor, band):
                by_age.setdefault((spread.origin, band), {})[key] = None
    for origin, keys in by_sex.items():
        message = (
            f"the counts are for both sexes, so each is given the same rate in {some_of(keys)}. "
            "Give counts by sex if you have them."
        )
        yield Problem(origin, message)
    for (origin, band), keys in by_age.items():
        message = (
            f"the count for ages {band.label} is spread evenly over those ages, and "
            f"{some_of(keys)} differs among them. If it is mostly of the old, work and years of "
            "life are overstated. Split the band, as at the retirement age."
        )
        yield Problem(origin, message)


def _differs(stages: Stages, factor: Quantity, band: AgeBand) -> bool:
    if "age" not in factor.axes:
        return False
    inside = factor.only("age", [age.label for age in stages.ages.bands if band.holds(age)])
    return bool(np.ptp(inside.values, axis=list(inside.axes).index("age")).any())


def _uses(stages: Stages, document: Document[Any]) -> Iterator[Use]:
    if not stages.structure.spread and not stages.get(OwnCounts):
        return  # before the equations are put together, which one-way cases are spared
    users: dict[str, list[Count]] = {}
    for stage in stages:
        section = next(iter(stage.Keys.model_fields))
        for measure, count in stage.counts.items():
            key = f"{section}.{measure.key}" if section in ("costs", "counts") else section
            if key == "mortality" and not document.setting(key).value:  # the deaths are given
                key = DEATH_RATES
            users.setdefault(key, []).extend([count, *stage.payers.get(measure, {}).values()])
            if risks := stages.get(Risks):
                yield from (Use(RISKS, risks.fraction, spread) for spread in sorted(count.spreads))
    for key, counts in users.items():
        others = {count for other in users if other != key for count in users[other]}
        for count in counts:
            for factor, multiplied in count.factors(stop_at=others):
                yield from (Use(key, factor, spread) for spread in sorted(multiplied.spreads))


def _inputs_by_age(stages: Stages, factor: Quantity) -> str:
    steps = set(walk([factor]))
    names = []
    for name, value in stages.inputs.items():
        if value in steps and "age" in value.axes and not name.startswith("inputs."):
            names.append(name)
    return some_of(names) or "this"
