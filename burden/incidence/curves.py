"""Section 2.1.1: a curve of prevalence by age for each place, sex, cause and total of causes.

Each is logistic, P(age) = 1 / (1 + exp(-a - b * age)), and is fitted by least squares with the
Levenberg-Marquardt method over whole arrays. A study of many places has thousands of curves, and
SciPy, which fits one at a time, takes longer to import than they all take here.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from burden.cost.ages import Ages
from burden.dimensions import ALL
from burden.incidence.study.prevalence import PERMANENT
from burden.incidence.study.study import OPEN_BAND_AGE, IncidenceStudy
from burden.incidence.years import SingleYears
from burden.quantity import Axes, Grouping, Quantity, constant, otherwise, where
from burden.quantity.axes import Array, aligned, shape

STEEPEST = 0.5  # without a limit, rates that are 0 until the last band would have no best curve
# Ages are measured from here while fitting, which keeps the level and the slope apart.
CENTRE = 70.0
MAX_STEPS = 300
SMALLEST_STEP = 1e-13
# Near the best curve, the sum of squares is too flat to tell a good step from a bad one.
ROUNDING = 1e-13
TINY = 1e-300


def logistic(logit: Array) -> Array:
    return np.asarray(np.exp(-np.logaddexp(0, -logit)))


@dataclass(frozen=True)
class Bands:
    """A band's fitted rate is the weighted sum of the curve at some ages.

    Each row belongs to one curve.
    """

    ages: Array
    weights: Array
    starts: NDArray[np.intp]  # the column at which each band begins

    def average(self, values: Array) -> Array:
        return np.asarray(np.add.reduceat(values * self.weights, self.starts, axis=1))

    def rows(self, index: NDArray[np.intp]) -> "Bands":
        return Bands(self.ages[index], self.weights[index], self.starts)

    def curve(self, intercept: Array, slope: Array) -> Array:
        return logistic(intercept[:, None] + slope[:, None] * self.ages)


@dataclass(frozen=True)
class _LeastSquares:
    level: Array  # the logit at age CENTRE
    slope: Array
    error: Array  # the sum of squares


def fit_logistic(observed: Array, bands: Bands) -> tuple[Array, Array]:
    """Each row's a and b. A row of zeros has an a of minus infinity."""
    has_cases = np.flatnonzero(observed.any(axis=1))
    rates = observed[has_cases]
    centred = Bands(bands.ages - CENTRE, bands.weights, bands.starts).rows(has_cases)

    # Rates that rise and fall can have more than one local minimum, so the search starts twice.
    first = _levenberg_marquardt(rates, centred, *_starting_line(rates, centred, power=2))
    second = _levenberg_marquardt(rates, centred, *_starting_line(rates, centred, power=0))
    second_is_better = second.error < first.error * (1 - 1e-9)
    level = np.where(second_is_better, second.level, first.level)
    slope = np.where(second_is_better, second.slope, first.slope)

    intercepts = np.full(len(observed), -np.inf)
    intercepts[has_cases] = level - CENTRE * slope
    slopes = np.zeros(len(observed))
    slopes[has_cases] = slope
    return intercepts, slopes


def _starting_line(rates: Array, bands: Bands, power: int) -> tuple[Array, Array]:
    """A straight line through the logits, each weighted by a power of the curve's steepness at its
    rate.
    """
    floor = rates.max(axis=1, keepdims=True) / 1000
    rates = np.minimum(np.maximum(rates, floor), 0.999)
    logits = np.log(rates / (1 - rates))
    ages = bands.average(bands.ages)
    steepness = rates * (1 - rates)
    weights = (steepness / steepness.max(axis=1, keepdims=True)) ** power
    mean_age = np.average(ages, axis=1, weights=weights)
    mean_logit = np.average(logits, axis=1, weights=weights)
    distance = ages - mean_age[:, None]
    slope = (weights * distance * logits).sum(axis=1) / (weights * distance**2).sum(axis=1)
    slope = np.clip(slope, -STEEPEST, STEEPEST)
    return mean_logit - slope * mean_age, slope


def _levenberg_marquardt(rates: Array, bands: Bands, level: Array, slope: Array) -> _LeastSquares:
    """Step from the given level and slope until no step does better."""
    error = _sum_of_squares(rates, bands, level, slope)
    damping = np.full(len(rates), 1e-3)
    active = np.arange(len(rates))  # the curves that have not converged
    for _ in range(MAX_STEPS):
        if not active.size:
            break
        active_rates = rates[active]
        active_bands = bands.rows(active)
        level_step, slope_step = _step(
            active_rates, active_bands, level[active], slope[active], damping[active]
        )
        new_level = level[active] + level_step
        new_slope = np.clip(slope[active] + slope_step, -STEEPEST, STEEPEST)
        new_error = _sum_of_squares(active_rates, active_bands, new_level, new_slope)

        is_better = new_error < error[active] * (1 + ROUNDING)
        improved = active[is_better]
        level[improved] = new_level[is_better]
        slope[improved] = new_slope[is_better]
        error[improved] = new_error[is_better]
        damping[active] = np.maximum(damping[active] * np.where(is_better, 0.2, 10), 1e-12)
        active = active[abs(level_step) + abs(slope_step) > SMALLEST_STEP]
    return _LeastSquares(level, slope, error)


def _sum_of_squares(rates: Array, bands: Bands, level: Array, slope: Array) -> Array:
    residual = bands.average(bands.curve(level, slope)) - rates
    return np.asarray((residual**2).sum(axis=1))


def _step(
    rates: Array, bands: Bands, level: Array, slope: Array, damping: Array
) -> tuple[Array, Array]:
    """Solve the damped normal equations. A slope that presses on its limit stays there."""
    curve = bands.curve(level, slope)
    residual = rates - bands.average(curve)
    steepness = curve * (1 - curve)
    # The Jacobian: the derivatives of each band's fitted rate.
    by_level = bands.average(steepness)
    by_slope = bands.average(steepness * bands.ages)

    level_square = (by_level**2).sum(axis=1) * (1 + damping) + TINY
    slope_square = (by_slope**2).sum(axis=1) * (1 + damping) + TINY
    cross = (by_level * by_slope).sum(axis=1)
    level_gradient = (by_level * residual).sum(axis=1)
    slope_gradient = (by_slope * residual).sum(axis=1)

    multiplier = cross / level_square
    pivot = slope_square - multiplier * cross
    slope_step = (slope_gradient - multiplier * level_gradient) / pivot
    presses_on_limit = (abs(slope) >= STEEPEST) & (slope_step * slope > 0)
    slope_step = np.where(presses_on_limit, 0, slope_step)
    level_step = (level_gradient - cross * slope_step) / level_square
    return level_step, slope_step


@dataclass(frozen=True, eq=False)
class Curves:
    """By place, sex and cause. The causes end with `permanent` and `all`."""

    intercept: Quantity
    slope: Quantity
    observed: Quantity  # also by band
    fitted: Quantity  # what the curve gives for each observed rate

    def logit(self, age: Quantity) -> Quantity:
        return self.intercept + self.slope * age


def with_cause_totals(study: IncidenceStudy) -> Grouping:
    groups = {cause: (cause,) for cause in study.prevalence.causes if cause != ALL}
    totals = {PERMANENT: study.permanent, ALL: study.prevalence.causes}
    return Grouping("cause", "cause", {**groups, **totals})


def fit_curves(study: IncidenceStudy, years: SingleYears) -> Curves:
    observed = study.prevalence.corrected.sum(by=with_cause_totals(study))
    axes = {"place": study.places.labels, "sex": study.sexes, "cause": observed.axes["cause"]}
    rates = _rows(observed, axes, "band")
    bands = _bands(study, years, axes)
    intercept, slope = fit_logistic(rates, bands)
    fitted = bands.average(bands.curve(intercept, slope))
    by_band = {**axes, "band": observed.axes["band"]}
    return Curves(
        intercept=_labelled(intercept, axes),
        slope=_labelled(slope, axes),
        observed=_labelled(rates, by_band),
        fitted=_labelled(fitted, by_band),
    )


def _labelled(values: Array, axes: Axes) -> Quantity:
    return constant(values.reshape(shape(axes)), axes)


def _bands(study: IncidenceStudy, years: SingleYears, axes: Axes) -> Bands:
    """The ages at which each curve is compared with each band's rate, and their weights."""
    bands = study.prevalence.bands
    mid_year = years.ages.start + 0.5
    share = years.share_of_band(years.people, bands)
    if study.assumptions.curve.fit_to == "band_average":
        weights = _rows(share, axes, "age")
        ages = np.broadcast_to(mid_year.values, weights.shape)
        return Bands(ages, weights, starts=np.array([band.start for band in bands]))

    band_ages = Ages(bands)
    mean_age = (share * mid_year).sum(by=years.into(bands))
    open_band_age = otherwise(study.numbers[OPEN_BAND_AGE], mean_age)
    midpoint = where(band_ages.is_open, open_band_age, band_ages.start + band_ages.width / 2)
    ages = _rows(midpoint, axes, "age")
    return Bands(ages, np.ones_like(ages), starts=np.arange(len(bands)))


def _rows(quantity: Quantity, axes: Axes, along: str) -> Array:
    """One row for each curve."""
    values = aligned(quantity.values, quantity.axes, [*axes, along])
    for_every_curve = np.broadcast_to(values, (*shape(axes), values.shape[-1]))
    return for_every_curve.reshape(math.prod(shape(axes)), -1)
