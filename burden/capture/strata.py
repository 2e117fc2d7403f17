"""The total within each age band and sex, and weighted sums of those totals."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from burden.capture import loglinear
from burden.capture.estimate import NAN, Estimate, IntervalMethod, lognormal_limits
from burden.capture.histories import Flags, Floats, Histories, Indices
from burden.capture.records import Records
from burden.dimensions import SEXES, AgeBand

Group = TypeVar("Group")

NOBODY = "No estimate: nobody here is on any list."


class StratumFigure(NamedTuple):
    value: float
    low: float
    high: float

    def times(self, factor: float) -> "StratumFigure":
        return StratumFigure(self.value * factor, self.low * factor, self.high * factor)


def figure_of(estimate: Estimate) -> StratumFigure:
    return StratumFigure(estimate.total, estimate.low, estimate.high)


@dataclass(frozen=True)
class Stratum:
    """`band` or `sex` is None where the strata are not by it."""

    band: AgeBand | None
    sex: str | None
    histories: Histories
    estimate: Estimate

    @property
    def label(self) -> str:
        parts = []
        if self.sex:
            parts.append(self.sex)
        if self.band:
            parts.append(f"ages {self.band.label}")
        return ", ".join(parts)


@dataclass(frozen=True)
class StrataEstimates:
    """With `pooled`, the overall estimate was shared out in proportion to the people seen."""

    each: list[Stratum]
    pooled: Estimate | None
    seen: float  # in no stratum as well

    @property
    def filled(self) -> list[Stratum]:
        return [stratum for stratum in self.each if stratum.histories.seen]

    @property
    def unplaced(self) -> float:
        return self.seen - sum(stratum.histories.seen for stratum in self.each)

    def weighted(self, weights: Floats) -> StratumFigure:
        """The weighted sum of the `filled` strata's totals.

        The missed part is taken to be log-normal.
        """
        seen = np.array([stratum.histories.seen for stratum in self.filled])
        if self.pooled:
            return _pooled(self.pooled, self.seen, seen, weights)
        pairs = zip(weights.tolist(), self.filled, strict=True)
        counted = [(weight, stratum.estimate) for weight, stratum in pairs if weight]
        total = sum(weight * estimate.total for weight, estimate in counted)
        variance = sum((weight * estimate.se) ** 2 for weight, estimate in counted)
        weighted_seen = float(weights @ seen)
        missed = total - weighted_seen
        return _figure(weighted_seen, missed, math.log1p(variance / missed**2))


def _figure(seen: float, missed: float, log_variance: float) -> StratumFigure:
    low, high = lognormal_limits(seen, np.array(missed), np.array(log_variance))
    return StratumFigure(seen + missed, float(low), float(high))


def _pooled(overall: Estimate, everyone: float, seen: Floats, weights: Floats) -> StratumFigure:
    """A weighted sum of strata that share out the overall estimate.

    The mean weight of the people missed is taken from that of the people seen, and both vary by
    chance.
    """
    missed = overall.total - everyone
    mean = float(weights @ seen) / everyone
    unevenness = float(weights**2 @ seen) / everyone / mean**2 - 1
    relative_variance = (overall.se / missed) ** 2 + unevenness * (1 / everyone + 1 / missed)
    return _figure(mean * everyone, mean * missed, math.log1p(relative_variance))


def _groups(
    indices: Indices | None, labels: Sequence[Group]
) -> list[tuple[Group | None, Flags | bool]]:
    """Each label with the records that have it, or one group of all if there are no indices."""
    if indices is None:
        return [(None, True)]
    return [(label, indices == index) for index, label in enumerate(labels)]


def stratify(
    records: Records, chosen: Estimate, model: Flags, interval: IntervalMethod, pool: bool
) -> StrataEstimates | None:
    """The chosen model is fitted afresh in each stratum.

    The Western Australian study did so for ages 50 and over.
    """
    if records.age is None and records.sex is None:
        return None
    sexes = _groups(records.sex, SEXES)
    bands = _groups(records.age, records.bands)
    everyone = float(records.counts.sum())
    found = []
    for (sex, of_sex), (band, of_age) in itertools.product(sexes, bands):
        histories = records.histories(of_sex & of_age)
        if not histories.seen:
            estimate = Estimate(chosen.model, "log_linear", note=NOBODY)
        elif pool:
            total, low, high = _pooled(chosen, everyone, np.array([histories.seen]), np.ones(1))
            estimate = Estimate(chosen.model, "log_linear", total, NAN, low, high)
        else:
            estimate = loglinear.estimates(histories, model[None], interval)[0]
        found.append(Stratum(band, sex, histories, estimate))
    return StrataEstimates(found, chosen if pool else None, everyone)
