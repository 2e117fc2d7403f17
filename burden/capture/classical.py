"""Classical estimates: Petersen's and Chapman's from two lists, and M0, Mt, Mb, Mh and Mth."""

import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from burden.capture.estimate import (
    MAX_RATIO,
    NONE_MISSED,
    TOO_FAR,
    Estimate,
    IntervalMethod,
    Z,
    goodness_of_fit,
    lognormal_limits,
)
from burden.capture.histories import Floats, Histories
from burden.capture.partial_history import Trials
from burden.capture.poisson import fit_batch
from burden.capture.profile import profile

FEW_IN_COMMON = 7  # with more, Chapman's estimate has next to no bias

NEEDS_THREE = "Not identified: it needs three lists or more."
BY_ORDER = "It depends on the order of the lists."


class Pair(NamedTuple):
    lists: tuple[str, str]
    sizes: tuple[float, float]
    both: float
    petersen: Estimate
    chapman: Estimate


def pairs(histories: Histories) -> list[Pair]:
    found = []
    for first, second in itertools.combinations(range(len(histories.lists)), 2):
        names = histories.lists[first], histories.lists[second]
        sizes = histories.on_all(first), histories.on_all(second)
        both = histories.on_all(first, second)
        suffix = f"[{':'.join(names)}]" if len(histories.lists) > 2 else ""
        petersen = _petersen(f"petersen{suffix}", *sizes, both)
        chapman = _chapman(f"chapman{suffix}", *sizes, both)
        found.append(Pair(names, sizes, both, petersen, chapman))
    return found


def _petersen(name: str, first: float, second: float, both: float) -> Estimate:
    if not both:
        return Estimate(name, "two_lists", note="No estimate: nobody is on both lists.")
    variance = first * second * (first - both) * (second - both) / both**3
    return _symmetric(name, first * second / both, variance, first + second - both, "")


def _chapman(name: str, first: float, second: float, both: float) -> Estimate:
    """With Seber's variance."""
    product = (first + 1) * (second + 1)
    variance = product * (first - both) * (second - both) / ((both + 1) ** 2 * (both + 2))
    total = product / (both + 1) - 1
    note = ""
    if both <= FEW_IN_COMMON:
        note = f"With {both:.0f} on both lists, it may be too low."
    return _symmetric(name, total, variance, first + second - both, note)


def _symmetric(name: str, total: float, variance: float, seen: float, note: str) -> Estimate:
    if total > MAX_RATIO * seen:
        return Estimate(name, "two_lists", note=TOO_FAR)
    if not variance:
        note = "One list lies within the other, so there is no interval."
        return Estimate(name, "two_lists", total, note=note)
    se = math.sqrt(variance)
    low = total - Z * se
    high = total + Z * se
    if low < seen:
        note = f"{note} The symmetric interval starts below the {seen:,.0f} people seen.".strip()
    return Estimate(name, "two_lists", total, se, max(low, 0), high, "symmetric", note=note)


def classical(histories: Histories, interval: IntervalMethod) -> list[Estimate]:
    intercept = np.ones(len(histories.counts))
    m0_design = np.column_stack([intercept, histories.captures])
    mt_design = np.column_stack([intercept, histories.marks])
    estimates = [
        _fit(histories, "M0", m0_design, interval),
        _fit(histories, "Mt", mt_design, interval),
        _mb(histories, interval),
    ]
    if len(histories.lists) < 3:
        for name in ("Mh_Chao", "Mth_Chao", "Mth_Darroch"):
            estimates.append(_no_estimate(name, NEEDS_THREE))
        return estimates
    darroch_design = np.column_stack([mt_design, histories.captures**2 / 2])
    return [
        *estimates,
        _chao(histories, "Mh_Chao", m0_design, interval),
        _chao(histories, "Mth_Chao", mt_design, interval),
        _fit(histories, "Mth_Darroch", darroch_design, interval),
    ]


def _no_estimate(name: str, note: str) -> Estimate:
    return Estimate(name, "classical", note=note)


def _fit(histories: Histories, name: str, design: Floats, interval: IntervalMethod) -> Estimate:
    fitted = fit_batch(histories, design, np.ones((1, design.shape[1]), dtype=bool))
    return fitted.estimates([name], "classical", interval)[0]


def _chao(histories: Histories, name: str, base: Floats, interval: IntervalMethod) -> Estimate:
    """Differences between people can only bend the log counts upwards, so no bend may be negative.

    The best fit under that limit has some bends free and the rest at zero, so every such choice is
    fitted.
    """
    if not histories.frequencies[1:3].all():
        return _no_estimate(name, "No estimate: it needs people on just one list, and on just two.")
    knots = np.arange(2, len(histories.lists))
    bends = np.maximum(histories.captures[:, None] - knots, 0)
    design = np.column_stack([base, bends])
    base_columns = base.shape[1]
    free_bends = itertools.product((False, True), repeat=len(knots))
    used = np.array([(True,) * base_columns + free for free in free_bends])
    fitted = fit_batch(histories, design, used)

    bends_upwards = (fitted.coefficients[:, base_columns:] > -1e-9).all(axis=1)
    same_support = (fitted.models.cells == fitted.models.cells[0]).all(axis=1)
    allowed = np.flatnonzero(bends_upwards & same_support)
    best = min(allowed, key=lambda index: round(fitted.fits[index].deviance, 8))
    estimate = _fit(histories, name, design[:, used[best]], interval)
    return replace(estimate, note=estimate.note or "A lower bound on the total.")


def _mb(histories: Histories, interval: IntervalMethod) -> Estimate:
    """One chance for those not yet listed, and another for the rest.

    Only first listings bear on the total.
    """
    from scipy.optimize import brentq

    seen = histories.seen
    order = np.arange(len(histories.lists))
    mean_first = histories.counts @ histories.marks.argmax(axis=1) / seen
    if mean_first >= order.mean():
        note = f"No estimate: later lists do not add fewer new people. {BY_ORDER}"
        return _no_estimate("Mb", note)
    if not mean_first:
        return _no_estimate("Mb", f"{NONE_MISSED} {BY_ORDER}")

    def score(escape: float) -> float:
        """`escape` is the probability that one list misses someone who is not yet listed."""
        return float(np.average(order, weights=escape**order) - mean_first)

    escape = brentq(score, 0, 1, xtol=1e-15)
    never_listed = escape ** len(order)
    if (1 - never_listed) * MAX_RATIO < 1:
        return _no_estimate("Mb", f"{TOO_FAR} {BY_ORDER}")
    missed = seen * never_listed / (1 - never_listed)

    # The delta method, on the people seen and on log(escape), which are independent.
    information = seen * np.average((order - mean_first) ** 2, weights=escape**order)
    log_variance = 1 / seen + (len(order) / (1 - never_listed)) ** 2 / information
    se = math.sqrt(missed + missed**2 * log_variance)

    listed_before = histories.marks.cumsum(axis=1) > histories.marks
    trials = Trials(histories, listed_before.astype(np.intp))
    if interval == "profile":
        _, low, high = profile(trials.refit, seen, np.array([missed]), np.sqrt([log_variance]))
    else:
        low, high = lognormal_limits(seen, np.array([missed]), np.array([log_variance]))
    fit = goodness_of_fit(histories, trials.history_probabilities(missed), 3)
    total = seen + missed
    return Estimate(
        "Mb", "classical", total, se, float(low[0]), float(high[0]), interval, fit, BY_ORDER
    )
