"""Many Poisson regressions at once, and whether each has an estimate.

They share one design, which has a row for each cell, and `used` says which of its columns each has.

Empty cells can let the likelihood rise for ever along some direction of the coefficients. The cells
that such a direction empties are fitted as zero, and the rest are the model's support. The total
has an estimate only if the support determines the intercept (Fienberg and Rinaldo's extended
maximum likelihood). That is decided before any fitting.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import xlogy

from burden.capture.estimate import (
    MAX_RATIO,
    NONE_MISSED,
    NOT_CONVERGED,
    NOT_IDENTIFIED,
    TOO_FAR,
    UNBOUNDED,
    Estimate,
    Family,
    Fit,
    IntervalMethod,
    cell_deviance,
    information_criteria,
    lognormal_limits,
)
from burden.capture.histories import Flags, Floats, Histories, Indices
from burden.capture.profile import profile

ROUNDING = 1e-8

MAX_ITERATIONS = 200
MAX_STEP = 3.0  # in any cell's logarithm
STEP_TOLERANCE = 1e-5  # the step after one this small would be near 1e-10


def cross_products(design: Floats, used: Flags, weights: Floats) -> Floats:
    """X'WX for every model, in one matrix product.

    The rows and columns that a model lacks are zero.
    """
    size = design.shape[1]
    outer = (design[:, :, None] * design[:, None, :]).reshape(len(design), -1)
    products: Floats = (weights @ outer).reshape(-1, size, size)
    products *= used[:, :, None] & used[:, None, :]
    return products


def free_directions(design: Floats, used: Flags, cells: Flags) -> Floats:
    """For each model, the projection on the null space of these cells' rows of the design."""
    products = cross_products(design, used, cells.astype(float))
    diagonal = np.arange(design.shape[1])
    products[:, diagonal, diagonal] += ~used
    free = np.zeros_like(products)
    # Most models have no such change, and a solve with a tiny ridge shows that far sooner than
    # eigenvectors do.
    probe = np.sqrt(diagonal + np.pi)[None, :, None]
    ridged = products + 1e-11 * np.eye(len(diagonal))
    probes = np.broadcast_to(probe, (len(used), len(diagonal), 1))
    solutions = np.linalg.solve(ridged, probes)
    maybe_singular = abs(solutions).max(axis=(1, 2)) > 1e5
    values, vectors = np.linalg.eigh(products[maybe_singular])
    null_vectors = vectors * (values < ROUNDING)[:, None, :]
    free[maybe_singular] = null_vectors @ vectors.transpose(0, 2, 1)
    return free


def support(design: Floats, used: Flags, filled: Flags) -> Flags:
    """The cells that each model fits as more than zero. `filled` are those with people in them."""
    kept = np.ones((len(used), len(design)), dtype=bool)
    if filled.all():
        return kept
    empty_terms = used & ~design[filled].any(axis=0)
    kept &= empty_terms @ design.T == 0
    free = free_directions(design, used & ~empty_terms, np.broadcast_to(filled, kept.shape))
    moves = (design @ free) * kept[:, :, None]
    moves[abs(moves) < ROUNDING] = 0
    undecided = moves.any(axis=(1, 2))
    if undecided.any():
        kept[undecided] &= ~_emptied(moves[undecided])
    return kept


def _emptied(moves: Floats) -> Flags:
    """The cells that some combination of these moves lowers while it raises none.

    One linear programme serves all the models.
    """
    from scipy.optimize import linprog
    from scipy.sparse import coo_array, eye_array, hstack

    # Singular vectors give each model the fewest unknowns.
    bases, sizes, _ = np.linalg.svd(moves, full_matrices=False)
    bases *= (sizes > ROUNDING)[:, None, :] & (abs(bases) > ROUNDING)
    model, cell, direction = np.nonzero(bases)
    cells, row = np.unique(model * moves.shape[1] + cell, return_inverse=True)
    unknowns, column = np.unique(model * moves.shape[2] + direction, return_inverse=True)
    changes = coo_array((bases[model, cell, direction], (row, column)))
    # SciPy takes a sparse matrix here, though its type stubs do not say so.
    constraints: Any = hstack([changes, eye_array(len(cells))])
    objective = np.concatenate([np.zeros(len(unknowns)), -np.ones(len(cells))])
    bounds = [(-1e5, 1e5)] * len(unknowns) + [(0.0, 1.0)] * len(cells)
    solution = linprog(objective, A_ub=constraints, b_ub=np.zeros(len(cells)), bounds=bounds)
    if solution.x is None:
        raise ArithmeticError(solution.message)
    emptied = np.zeros(moves.shape[:2], dtype=bool)
    emptied.flat[cells] = solution.x[len(unknowns) :] > 0.5
    return emptied


def failure_reasons(design: Floats, used: Flags, filled: Flags, kept: Flags) -> list[str]:
    """Why each of these models has no estimate.

    Here cell 0 is the people missed, and `kept` is the support.
    """

    def has_same_support(any_missed: bool) -> Flags:
        other = support(design, used, np.concatenate([[any_missed], filled[1:]]))
        return np.asarray((other == kept)[:, 1:].all(axis=1))

    if_some_missed = has_same_support(any_missed=True)
    if_none_missed = has_same_support(any_missed=False)
    reasons = []
    for some_fit, none_fit in zip(if_some_missed, if_none_missed, strict=True):
        if some_fit:
            reasons.append(NOT_IDENTIFIED)
        elif none_fit:
            reasons.append(NONE_MISSED)
        else:
            reasons.append(UNBOUNDED)
    return reasons


@dataclass(frozen=True, eq=False)
class Regressions:
    """Row 0 of `design` is the people missed, and has only the intercept.

    `constraints` pins what no cell determines.
    """

    design: Floats
    used: Flags
    cells: Flags
    constraints: Floats

    def only(self, which: Indices) -> "Regressions":
        return Regressions(
            self.design, self.used[which], self.cells[which], self.constraints[which]
        )

    def fitted(self, coefficients: Floats) -> Floats:
        return np.exp(np.where(self.cells, coefficients @ self.design.T, -np.inf))

    def solve(self, weights: Floats, targets: Floats) -> Floats:
        information = cross_products(self.design, self.used, weights)
        information += self.constraints
        solutions = np.linalg.solve(information, (targets * self.used)[:, :, None])
        return np.asarray(solutions[:, :, 0], dtype=float)

    def starting_values(self, counts: Floats) -> Floats:
        weights = (counts + 0.5) * self.cells
        return self.solve(weights, (weights * np.log(counts + 0.5)) @ self.design)

    def maximise(self, counts: Floats, start: Floats) -> tuple[Floats, Flags]:
        """Newton's method, on the models that are still moving.

        Gives the coefficients, and which have converged.
        """
        coefficients = start.copy()
        moving = np.arange(len(start))
        models = self
        for _ in range(MAX_ITERATIONS):
            fitted = models.fitted(coefficients[moving])
            score = (counts[moving] * models.cells - fitted) @ self.design
            step = models.solve(fitted, score)
            length = abs(step @ self.design.T * models.cells).max(axis=1)
            damping = MAX_STEP / np.maximum(length, MAX_STEP)
            coefficients[moving] += step * damping[:, None]
            still_moving = np.flatnonzero(~(length < STEP_TOLERANCE))
            if len(still_moving) < len(moving):
                moving = moving[still_moving]
                models = models.only(still_moving)
            if not len(moving):
                break
        converged = ~np.isin(np.arange(len(start)), moving)
        return coefficients, converged


@dataclass(frozen=True, eq=False)
class FittedBatch:
    """A batch of models, fitted to the people who were seen.

    `missed` is NaN where there is no estimate.
    """

    histories: Histories
    models: Regressions
    coefficients: Floats
    missed: Floats
    log_variance: Floats  # of the number missed
    fits: list[Fit]
    notes: list[str]

    def estimates(
        self, names: list[str], family: Family, interval: IntervalMethod
    ) -> list[Estimate]:
        seen = self.histories.seen
        missed = self.missed
        se = np.sqrt(missed + missed**2 * self.log_variance)
        low, high = lognormal_limits(seen, missed, self.log_variance)
        exists = np.flatnonzero(np.isfinite(missed))
        if interval == "profile" and len(exists):
            low[exists], high[exists] = self._profile_limits(exists)
        figures = np.stack([seen + missed, se, low, high], axis=1).tolist()
        estimates = []
        for name, row, fit, note in zip(names, figures, self.fits, self.notes, strict=True):
            total, error, lower, upper = row
            method = "" if math.isnan(total) else interval
            estimates.append(Estimate(name, family, total, error, lower, upper, method, fit, note))
        return estimates

    def _profile_limits(self, exists: Indices) -> tuple[Floats, Floats]:
        models = self.models.only(exists)
        coefficients = self.coefficients[exists]
        models.cells[:, 0] = True

        def refit(which: Indices, missed: Floats) -> tuple[Floats, Floats]:
            counts = np.tile(self.histories.counts, (len(which), 1))
            counts[:, 0] = missed
            chosen = models.only(which)
            coefficients[which] = chosen.maximise(counts, coefficients[which])[0]
            fitted = chosen.fitted(coefficients[which])
            others = fitted[:, 1:].sum(axis=1)
            probabilities = fitted[:, 1:] / (others + fitted[:, 0])[:, None]
            of_seen = xlogy(counts[:, 1:], probabilities).sum(axis=1)
            of_one_missed = -np.log1p(others / fitted[:, 0])
            return of_seen, of_one_missed

        log_se = np.sqrt(self.log_variance[exists])
        limits = profile(refit, self.histories.seen, self.missed[exists], log_se)
        return limits.low, limits.high


def fit_batch(histories: Histories, design: Floats, used: Flags) -> FittedBatch:
    counts = histories.counts
    wanted = used.any(axis=0)
    design = design[:, wanted]
    used = used[:, wanted]

    cells = np.zeros((len(used), len(counts)), dtype=bool)
    cells[:, 1:] = support(design[1:], used, counts[1:] > 0)
    free = np.zeros((*used.shape, used.shape[1]))
    reduced = ~cells[:, 1:].all(axis=1)
    free[reduced] = free_directions(design, used[reduced], cells[reduced])
    constraints = free + np.eye(used.shape[1]) * ~used[:, None, :]
    models = Regressions(design, used, cells, constraints)

    start = models.starting_values(counts)
    coefficients, converged = models.maximise(np.broadcast_to(counts, cells.shape), start)
    fitted = models.fitted(coefficients)

    identified = free[:, 0, 0] < ROUNDING
    notes = _failure_notes(histories, models, coefficients[:, 0], converged, identified)
    exists = np.array([not note for note in notes])
    intercept = np.where(exists, coefficients[:, 0], np.nan)
    variance = np.where(exists, models.solve(fitted, design[:1])[:, 0], np.nan)
    fits = _fit_statistics(histories, models, fitted, free)
    return FittedBatch(histories, models, coefficients, np.exp(intercept), variance, fits, notes)


def _failure_notes(
    histories: Histories,
    models: Regressions,
    intercept: Floats,
    converged: Flags,
    identified: Flags,
) -> list[str]:
    """Why each model has no estimate, or nothing where it has one."""
    notes = ["" if done else NOT_CONVERGED for done in converged]
    unidentified = np.flatnonzero(~identified)
    if unidentified.size:
        used = models.used[unidentified]
        cells = models.cells[unidentified]
        reasons = failure_reasons(models.design, used, histories.counts > 0, cells)
        for index, reason in zip(unidentified, reasons, strict=True):
            notes[index] = reason
    too_large = intercept > np.log((MAX_RATIO - 1) * histories.seen)
    for index in np.flatnonzero(identified & too_large):
        notes[index] = TOO_FAR
    return notes


def _fit_statistics(
    histories: Histories, models: Regressions, fitted: Floats, free: Floats
) -> list[Fit]:
    """`free` projects on the directions of each model's coefficients that no cell determines."""
    deviance = cell_deviance(histories.counts, fitted).sum(axis=1)
    parameters = models.used.sum(axis=1).astype(float)
    df = len(histories.counts) - 1 - parameters
    undetermined = np.trace(free, axis1=1, axis2=2).round()
    effective_df = models.cells.sum(axis=1) - parameters + undetermined
    deviance[effective_df == 0] = 0
    aic, bic = information_criteria(histories, deviance, parameters)
    rows = np.stack([deviance, df, effective_df, parameters, aic, bic], axis=1)
    return [Fit(*row) for row in rows.tolist()]
