"""Random values for the assumptions.

A draw depends only on the seed, its number, and its stream: the name of its key or group.
"""

import hashlib
import itertools
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from scipy import special

from burden.problems import Findings, Problem
from burden.quantity import walk
from burden.quantity.axes import Array, aligned
from burden.uncertainty import families
from burden.uncertainty.correlations import stream_of
from burden.uncertainty.draw_batches import TARGET_ARRAY_SIZE, EvaluationPlan
from burden.uncertainty.factoring import EveryValue, factored
from burden.uncertainty.families import Distribution
from burden.uncertainty.limits import overlapping_weights, weights_in_order
from burden.uncertainty.plan import Plan
from burden.uncertainty.ranges import BOUNDED, Range

NOTABLE_TRUNCATION = 0.01  # in probability
FIT_TOLERANCE = 1e-6  # in probability


@dataclass(frozen=True)
class TruncatedDistribution:
    untruncated: Distribution
    floor: float
    ceiling: float

    @cached_property
    def cdf_at_limits(self) -> tuple[float, float]:
        """The untruncated probabilities below the floor and below the ceiling."""
        cdf = self.untruncated.cdf
        return float(cdf(self.floor)), float(cdf(self.ceiling))

    def quantile(self, percentiles: Array) -> Array:
        """What is cut off is shared out over the rest, so draws never pile up at a limit."""
        start, end = self.cdf_at_limits
        values = self.untruncated.quantile(start + (end - start) * percentiles)
        # Only rounding takes a value outside the limits.
        return np.asarray(np.clip(values, self.floor, self.ceiling))


def fit_distribution(key_range: Range, findings: Findings) -> TruncatedDistribution:
    """Warns where the draws will not be what the file suggests."""
    untruncated = _fit_untruncated(key_range)
    distribution = TruncatedDistribution(untruncated, key_range.floor, key_range.ceiling)
    name = key_range.distribution
    if name in BOUNDED and not key_range.is_interval:
        return distribution

    where = key_range.setting.where
    reached = untruncated.cdf(np.array([key_range.low, key_range.high]))
    tails = [key_range.tail, 1 - key_range.tail]
    is_fitted_to_ends = key_range.standard_error is None
    if is_fitted_to_ends and not np.allclose(reached, tails, rtol=0, atol=FIT_TOLERANCE):
        message = f"no {name} distribution fits {key_range.low:g} to {key_range.high:g}. Use pert."
        findings.error(where, message)
        return distribution

    percentiles = np.array([*tails, 0.25, 0.5, 0.75])
    low, high, lower_quartile, median, upper_quartile = distribution.quantile(percentiles)
    start, end = distribution.cdf_at_limits
    if key_range.is_interval and end - start < 1 - NOTABLE_TRUNCATION:
        message = (
            f"{1 - end + start:.1%} of this {name} distribution is past the key's limits and is "
            f"cut off, so {key_range.level * 100:g}% of its draws are from {low:.3g} to "
            f"{high:.3g}. To avoid that, choose another distribution."
        )
        findings.warn(where, message)
    is_central = lower_quartile <= key_range.centre <= upper_quartile
    if is_fitted_to_ends and name not in BOUNDED and not is_central:
        message = (
            f"the {name} distribution fitted to 'low' and 'high' has a median of {median:.3g}, "
            f"far from the value {key_range.centre:g}. To peak at the value, use pert."
        )
        findings.warn(where, message)
    return distribution


def _fit_untruncated(key_range: Range) -> Distribution:
    name = key_range.distribution
    low = key_range.low
    high = key_range.high
    tail = key_range.tail
    if error := key_range.standard_error:
        return families.with_moments(name, key_range.centre, error, key_range.beta_support)
    if name in BOUNDED and key_range.is_interval:
        return families.around_interval(name, key_range.centre, low, high, tail)
    if name in BOUNDED:
        return families.between_ends(name, key_range.centre, low, high)
    if name == "beta":
        start, end = key_range.beta_support
        width = end - start
        standard = families.beta((low - start) / width, (high - start) / width, tail)
        return standard.rescaled(start, width)
    fits = {"normal": families.normal, "lognormal": families.lognormal, "gamma": families.gamma}
    return fits[name](low, high, tail)


DrawnValues = dict[str, Array]  # by key, along the draws
BITS = 52
SMALLEST_UNIFORM = 0.5 / 2**BITS
DRAWS_PER_BLOCK = 4096  # generated at once, however small the batches are
DRAWS_TO_CHECK = 10_000


def uniforms(seed: int, stream: str, draws: range) -> Array:
    """Numbers strictly between 0 and 1.

    NumPy promises that PCG64's raw output for a seed will never change.
    """
    name = unicodedata.normalize("NFC", f"{seed} {stream}").encode(errors="backslashreplace")
    stream_seed = int.from_bytes(hashlib.sha256(name).digest())
    generator = np.random.PCG64(stream_seed).advance(draws.start)
    integers = generator.random_raw(len(draws)) >> np.uint64(64 - BITS)
    return np.asarray((integers + 0.5) / 2**BITS)


class Sampler:
    def __init__(self, plan: Plan, seed: int) -> None:
        self.plan = plan
        self.seed = seed
        findings = Findings()
        self.distributions = {
            key: fit_distribution(key_range, findings) for key, key_range in plan.ranges.items()
        }
        findings.raise_errors()
        study = plan.results.study
        overlapping = overlapping_weights(study, plan.ranges, plan.group_of)
        ordered = [] if overlapping else weights_in_order(study)
        self._weights = [key for key in ordered if key in plan.ranges]
        self.warnings = (
            *findings.warnings,
            *self._crossing_warnings(),
            *self._overlap_warnings(overlapping),
        )

    def values(self, draws: range) -> DrawnValues:
        """Where the disability weights keep an order, one that would pass another is held level."""
        values = self.raw_values(self.plan.ranges, draws)
        for heavier, lighter in itertools.pairwise(reversed(self._weights)):
            values[lighter] = np.minimum(values[lighter], values[heavier])
        return values

    def batches(self, draws: int, batch_size: int) -> Iterator[tuple[int, DrawnValues]]:
        """All the draws in order, at most `batch_size` at a time, each batch with its count."""
        block_size = batch_size * max(DRAWS_PER_BLOCK // batch_size, 1)
        for block_start in range(0, draws, block_size):
            block = range(block_start, min(block_start + block_size, draws))
            values = self.values(block)
            for start in range(0, len(block), batch_size):
                end = min(start + batch_size, len(block))
                batch = {key: drawn[start:end] for key, drawn in values.items()}
                yield end - start, batch

    def all_draws(self, draws: int) -> dict[str, EveryValue]:
        """A key's draws are made only if they are asked for."""

        @cache
        def values_of(key: str) -> Array:
            if key in self._weights:
                return self.values(range(draws))[key]
            return self.raw_values([key], range(draws))[key]

        return {key: partial(values_of, key) for key in self.plan.ranges}

    def raw_values(self, keys: Iterable[str], draws: range) -> DrawnValues:
        """Some keys' values, before the disability weights are put in order."""
        streams = {key: stream_of(key, self.plan.group_of) for key in keys}
        percentiles = self._percentiles(set(streams.values()), draws)
        return {
            key: self.distributions[key].quantile(percentiles[stream])
            for key, stream in streams.items()
        }

    def _percentiles(self, streams: set[str], draws: range) -> Mapping[str, Array]:
        """The percentile that each stream takes in each draw.

        A correlated key that this study fixes keeps its stream, so that the others get the same
        draws as in the parent study.
        """
        percentiles: dict[str, Array] = {}
        for copula in self.plan.copulas:
            independent = [uniforms(self.seed, stream, draws) for stream in copula.streams]
            scores = [special.ndtri(uniform) for uniform in independent]
            for stream, weights in zip(copula.streams, copula.square_root, strict=True):
                # A matrix product would round differently for different numbers of draws.
                mixed = sum(weight * score for weight, score in zip(weights, scores, strict=True))
                correlated = special.ndtr(np.asarray(mixed))
                percentiles[stream] = np.clip(correlated, SMALLEST_UNIFORM, 1 - SMALLEST_UNIFORM)
        for stream in streams - percentiles.keys():
            percentiles[stream] = uniforms(self.seed, stream, draws)
        return percentiles

    def _crossing_warnings(self) -> Iterator[Problem]:
        """The weights' stated ranges are in order, but tails and unlike shapes may still cross."""
        ranges = self.plan.ranges
        for lighter, heavier in itertools.pairwise(self._weights):
            if ranges[lighter].ceiling <= ranges[heavier].floor:
                continue
            values = self.raw_values((lighter, heavier), range(DRAWS_TO_CHECK))
            if share := np.mean(values[lighter] > values[heavier]):
                message = (
                    f"in about {share:.2%} of draws this would pass {heavier}, and is held level "
                    "with it. To avoid that, draw them together from the same kind of "
                    "distribution, or narrow them."
                )
                yield Problem(ranges[lighter].setting.where, message)

    def _overlap_warnings(self, pairs: Iterable[tuple[str, str]]) -> Iterator[Problem]:
        """Published 95% intervals often overlap. Other ranges that do may be an oversight."""
        ranges = self.plan.ranges
        for lighter, heavier in pairs:
            drawn = [ranges[key] for key in (lighter, heavier) if key in ranges]
            if bounded := [key_range for key_range in drawn if not key_range.is_interval]:
                message = (
                    f"{lighter} can pass {heavier} in a draw, since each is taken as it is stated. "
                    "If this range is a published 95% interval, add 'interval: 95%'. "
                    "Otherwise narrow it."
                )
                yield Problem(bounded[0].setting.where, message)


def share_of_saturated_draws(sampler: Sampler, draws: int) -> float:
    """The share of the first draws in which some place and age has more cases than people."""
    rates = sampler.plan.results.prevalence.rates.sum("group", "severity")
    steps = set(walk([rates]))
    ranges = sampler.plan.ranges
    leaves = {key: key_range.leaf for key, key_range in ranges.items() if key_range.leaf in steps}
    if not leaves:
        return 0

    checked = min(draws, DRAWS_TO_CHECK)
    all_draws = sampler.all_draws(checked)
    (formula,) = factored([rates], {leaf: all_draws[key] for key, leaf in leaves.items()})
    batch_size = max(TARGET_ARRAY_SIZE // rates.values.size, 1)
    saturated = 0
    for start in range(0, checked, batch_size):
        batch = range(start, min(start + batch_size, checked))
        values = sampler.raw_values(leaves, batch)
        evaluation = EvaluationPlan([formula], list(leaves.values()), len(batch))
        (drawn_rates,) = evaluation.run(list(values.values()))
        by_draw = aligned(drawn_rates.values, drawn_rates.axes, [*rates.axes, "draw"])
        is_over_one = (by_draw > 1).any(axis=tuple(range(len(rates.axes))))
        saturated += int(np.broadcast_to(is_over_one, len(batch)).sum())
    return saturated / checked
