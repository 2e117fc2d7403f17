"""The seven families of distribution, each fitted to a low and a high."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy import special

from burden.quantity.axes import Array

GRID = special.expit(np.linspace(-7, 7, 351))  # from 0.001 to 0.999, and finest at the ends


def pert_quantile(a: float, b: float, p: Any) -> Any:
    """`betaincinv(a, b, p)` for shapes from 1 to 5, to about 12 digits and several times faster.

    An interpolated guess is corrected by one step of Halley's method.
    """
    grid_logits = _grid_logits(a, b)
    logits = special.logit(p)
    x = special.expit(np.interp(logits, grid_logits, special.logit(GRID)))

    density = x ** (a - 1) * (1 - x) ** (b - 1) / special.beta(a, b)
    step = (special.betainc(a, b, x) - p) / density
    curvature = (a - 1) / x - (b - 1) / (1 - x)
    x = np.array(x - step / (1 - step * curvature / 2))

    off_grid = (logits < grid_logits[0]) | (logits > grid_logits[-1])
    x[off_grid] = special.betaincinv(a, b, np.asarray(p)[off_grid])
    return x


@lru_cache(maxsize=1024)
def _grid_logits(a: float, b: float) -> Array:
    """On the logit scale, the quantile function is nearly straight in both tails."""
    return np.asarray(np.log(special.betainc(a, b, GRID) / special.betainc(b, a, 1 - GRID)))


TAIL = 0.025
INTERVAL_PERCENTILES = np.array([TAIL, 1 - TAIL])
BISECTION_STEPS = 60


@dataclass(frozen=True)
class Distribution:
    """Both functions take a number or an array."""

    quantile: Callable[[Any], Any]
    cdf: Callable[[Any], Any]

    def rescaled(self, location: float, scale: float) -> "Distribution":
        """The distribution of `location + scale * x`."""
        return Distribution(
            quantile=lambda p: location + scale * self.quantile(p),
            cdf=lambda x: self.cdf((x - location) / scale),
        )


def _uniform(_mode: float) -> Distribution:
    return Distribution(quantile=lambda p: p, cdf=lambda x: np.clip(x, 0, 1))


def _triangular(mode: float) -> Distribution:
    def quantile(p: Any) -> Any:
        return np.where(p < mode, np.sqrt(p * mode), 1 - np.sqrt((1 - p) * (1 - mode)))

    def cdf(x: Any) -> Any:
        x = np.clip(x, 0, 1)
        below_mode = x**2 / (mode or 1)
        above_mode = 1 - (1 - x) ** 2 / (1 - mode or 1)
        return np.where(x < mode, below_mode, above_mode)

    return Distribution(quantile, cdf)


def _beta(a: float, b: float) -> Distribution:
    return Distribution(
        quantile=lambda p: special.betaincinv(a, b, p),
        cdf=lambda x: special.betainc(a, b, np.clip(x, 0, 1)),
    )


def _pert(mode: float) -> Distribution:
    a = 1 + 4 * mode
    b = 5 - 4 * mode
    return Distribution(partial(pert_quantile, a, b), _beta(a, b).cdf)


# Each takes a mode, and gives a distribution from 0 to 1.
STANDARD_BOUNDED = {"uniform": _uniform, "triangular": _triangular, "pert": _pert}


def between_ends(name: str, mode: float, low: float, high: float) -> Distribution:
    """A uniform, triangular or PERT distribution from low to high."""
    width = high - low
    standard = STANDARD_BOUNDED[name]((mode - low) / width)
    return standard.rescaled(low, width)


def around_interval(
    name: str, mode: float, low: float, high: float, tail: float = TAIL
) -> Distribution:
    """A uniform, triangular or PERT distribution with `tail` below low and as much above high."""
    family = STANDARD_BOUNDED[name]
    percentiles = np.array([tail, 1 - tail])

    def position_in_interval(standard_mode: float) -> float:
        start, end = family(standard_mode).quantile(percentiles)
        return float((standard_mode - start) / (end - start))

    position = (mode - low) / (high - low)
    standard = family(bisect(position_in_interval, position, 0, 1))
    start, end = standard.quantile(percentiles)
    scale = (high - low) / (end - start)
    return standard.rescaled(low - start * scale, scale)


def normal(low: float, high: float, tail: float = TAIL) -> Distribution:
    mean = (low + high) / 2
    standard_deviation = (high - low) / (2 * float(special.ndtri(1 - tail)))
    standard = Distribution(quantile=special.ndtri, cdf=special.ndtr)
    return standard.rescaled(mean, standard_deviation)


def lognormal(low: float, high: float, tail: float = TAIL) -> Distribution:
    return _exponential_of(normal(math.log(low), math.log(high), tail))


def _exponential_of(logarithm: Distribution) -> Distribution:
    return Distribution(
        quantile=lambda p: np.exp(logarithm.quantile(p)),
        cdf=lambda x: logarithm.cdf(np.log(np.fmax(x, 1e-300))),
    )


def gamma(low: float, high: float, tail: float = TAIL) -> Distribution:
    """The ratio of the two percentiles fixes the shape."""

    def ratio(log_shape: float) -> float:
        start, end = special.gammaincinv(math.exp(log_shape), [tail, 1 - tail])
        return float(start / end)

    shape = math.exp(bisect(ratio, low / high, -5, 40))
    standard = _gamma(shape)
    return standard.rescaled(0, high / standard.quantile(1 - tail))


def _gamma(shape: float) -> Distribution:
    return Distribution(
        quantile=lambda p: special.gammaincinv(shape, p),
        cdf=lambda x: special.gammainc(shape, np.fmax(x, 0)),
    )


def beta(low: float, high: float, tail: float = TAIL) -> Distribution:
    """Each `a` has one `b` that leaves `tail` below low. One such pair leaves it above high too."""

    def b_for(a: float) -> float:
        def cdf_at_low(log_b: float) -> Any:
            return special.betainc(a, math.exp(log_b), low)

        return math.exp(bisect(cdf_at_low, tail, -10, 45))

    def cdf_at_high(log_a: float) -> float:
        a = math.exp(log_a)
        return float(special.betainc(a, b_for(a), high))

    a = math.exp(bisect(cdf_at_high, 1 - tail, -6, 25))
    return _beta(a, b_for(a))


# Half the width of each symmetric distribution whose standard deviation is 1.
HALF_WIDTHS = {"uniform": math.sqrt(3), "triangular": math.sqrt(6), "pert": math.sqrt(7)}


def with_moments(
    name: str, mean: float, deviation: float, beta_support: tuple[float, float]
) -> Distribution:
    """The distribution that has this mean and standard deviation."""
    if name in HALF_WIDTHS:
        half_width = HALF_WIDTHS[name] * deviation
        return between_ends(name, mean, mean - half_width, mean + half_width)
    if name == "normal":
        return Distribution(special.ndtri, special.ndtr).rescaled(mean, deviation)
    if name == "gamma":
        return _gamma((mean / deviation) ** 2).rescaled(0, deviation**2 / mean)
    if name == "lognormal":
        variance = math.log1p((deviation / mean) ** 2)
        logarithm = (math.log(mean) - variance / 2, math.sqrt(variance))
        return _exponential_of(with_moments("normal", *logarithm, beta_support))
    start, end = beta_support
    share = (mean - start) / (end - start)
    size = (mean - start) * (end - mean) / deviation**2 - 1
    return _beta(share * size, (1 - share) * size).rescaled(start, end - start)


def bisect(increasing: Callable[[float], Any], target: float, start: float, end: float) -> float:
    """Where a function reaches `target`. Importing scipy.optimize takes longer than every fit."""
    for _ in range(BISECTION_STEPS):
        middle = (start + end) / 2
        if increasing(middle) < target:
            start = middle
        else:
            end = middle
    return (start + end) / 2
