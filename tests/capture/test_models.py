import itertools
import math

import numpy as np
import pytest
from capture_support import histories
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from burden.capture import loglinear
from burden.capture.choice import cautions, choose
from burden.capture.classical import classical, pairs
from burden.capture.estimate import NONE_MISSED, NOT_IDENTIFIED, TOO_FAR, UNBOUNDED
from burden.capture.histories import Histories, combination_of
from burden.capture.mixtures import mixtures
from burden.capture.partial_history import scenarios

WESTERN_AUSTRALIA = histories(A=1466, B=100, C=79, AB=47, AC=68, BC=6, ABC=5)


def searched(counts, interval="profile"):
    models = loglinear.models_to_try(counts, loglinear.default_search(len(counts.lists)))
    return loglinear.estimates(counts, models, interval)


def by_name(estimates):
    return {estimate.model: estimate for estimate in estimates}


def history_probabilities(lists, own, together=()):
    """The probability of each history.

    The odds of the `together` pairs are three times what independence gives.
    """
    marks = (np.arange(2**lists)[:, None] >> np.arange(lists)) & 1
    weights = np.where(marks, own, 1 - np.array(own)).prod(axis=1)
    for first, second in together:
        weights *= 3.0 ** (marks[:, first] * marks[:, second])
    return weights / weights.sum()


def seen_only(counts):
    lists = len(counts).bit_length() - 1
    return Histories(tuple("ABCDEFGH"[:lists]), np.append(0.0, counts[1:]))


@pytest.mark.parametrize(
    ("lists", "largest", "count"), [(2, 1, 1), (3, 2, 8), (4, 3, 113), (5, 2, 1024), (5, 4, 6893)]
)
def test_the_number_of_models(lists, largest, count):
    assert len(np.unique(loglinear.every_model(lists, largest), axis=0)) == count


def test_a_model_with_a_closed_form():
    estimate = by_name(searched(WESTERN_AUSTRALIA))["A:C+B:C"]
    assert estimate.total == pytest.approx(1771 + 1466 * 100 / 47, rel=1e-9)


def test_profile_limits_are_where_the_multinomial_likelihood_has_fallen_by_1_92():
    def fall(total):
        lists = np.array([60, 11]) / total
        cells = [total - 65, 54, 5, 6]
        ways = math.lgamma(total + 1) - math.lgamma(total - 64)
        return -(ways + cells @ np.log(history_probabilities(2, lists)))

    estimate = searched(histories(A=54, B=5, AB=6))[0]
    least = optimize.minimize_scalar(fall, bounds=(66, 300)).fun
    falls = [fall(estimate.low) - least, fall(estimate.high) - least]
    assert falls == pytest.approx([1.920729] * 2, abs=1e-5)


@pytest.mark.parametrize(
    ("own", "together", "total"),
    [
        ([0.4, 0.3], [], 500),
        ([0.45, 0.05, 0.05], [(0, 1)], 3400),
        ([0.2, 0.15, 0.1, 0.25], [(0, 1), (2, 3)], 1000),
    ],
)
def test_profile_intervals_cover_a_known_total_95_times_in_100(own, together, total):
    """Of 500 samples, 461 to 487 should be covered: the central 99% of the binomial."""
    random = np.random.default_rng(2012)
    lists = len(own)
    models = loglinear.model_with(lists, map(combination_of, together))[None]
    samples = random.multinomial(total, history_probabilities(lists, own, together), 500)
    found = [loglinear.estimates(seen_only(counts), models, "profile")[0] for counts in samples]
    assert 461 <= sum(one.low <= total <= one.high for one in found) <= 487


@pytest.mark.parametrize(
    ("counts", "model", "reason"),
    [
        (histories(A=54, B=5), "independence", UNBOUNDED),
        (histories(A=54, AB=5), "independence", NONE_MISSED),
        (histories(A=40, B=30, C=25, AB=4), "A:B", UNBOUNDED),
        (histories(A=40, B=30, C=25, AB=4), "A:B+A:C+B:C", NOT_IDENTIFIED),
        (histories(A=100_000, B=100_000, AB=1), "independence", TOO_FAR),
    ],
)
def test_where_there_is_no_estimate_the_reason_is_given(counts, model, reason):
    estimate = by_name(searched(counts))[model]
    assert estimate.note == reason
    assert np.isnan([estimate.total, estimate.se, estimate.low, estimate.high]).all()


def test_two_lists_that_never_overlap_can_leave_the_total_finite():
    estimate = by_name(searched(histories(A=40, B=30, C=25, AB=4)))["A:C+B:C"]
    assert estimate.total == pytest.approx(99 + 40 * 30 / 4)
    assert (estimate.fit.df, estimate.fit.effective_df) == (1, 0)


def is_estimable(design, counts):
    """One cell at a time, with no short cut.

    A cell is kept if some table with the same margins fills it.
    """
    margins = design.T @ counts
    cells = np.eye(len(counts))
    kept = [
        count > 0 or optimize.linprog(-cell, A_eq=design.T, b_eq=margins).fun < -1e-7
        for count, cell in zip(counts, cells, strict=True)
    ]
    with_missed = np.vstack([design[kept], np.eye(design.shape[1])[0]])
    return np.linalg.matrix_rank(with_missed) == np.linalg.matrix_rank(design[kept])


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from([0, 0, 1, 3, 40]), min_size=15, max_size=15).filter(any),
    st.integers(0, 36),
)
def test_existence_agrees_with_a_plain_linear_programme(counts, first):
    sample = seen_only(np.array([0, *counts], dtype=float))
    models = loglinear.every_model(4, 3)[first::37]
    for model, estimate in zip(models, loglinear.estimates(sample, models, "profile"), strict=True):
        estimable = is_estimable(
            loglinear.full_design(4)[1:, model].astype(float), sample.counts[1:]
        )
        assert (estimate.exists or estimate.note == TOO_FAR) == estimable
        assert not estimate.exists or sample.seen <= estimate.low <= estimate.total


def test_each_rule_picks_its_own_model():
    models = searched(WESTERN_AUSTRALIA)
    picks = {rule: choose(models, rule).chosen.model for rule in ("simplest", "aic", "bic")}
    assert picks == {"simplest": "A:B", "aic": "A:C+B:C", "bic": "independence"}
    assert "fits the overlaps poorly" in cautions(choose(models, "bic"))[0]


def test_when_no_model_fits_aic_decides_and_the_user_is_told():
    counts = histories(A=500, B=500, C=500, AB=50, AC=50, BC=50, ABC=200)
    choice = choose(searched(counts), "simplest")
    assert choice.chosen.model == "A:B+A:C+B:C"
    assert choice.reason == "the lowest AIC, since no model passes the test of fit"


@pytest.mark.parametrize("lists", [6, 8])
def test_the_stepwise_search_finds_the_pairs_that_depend(lists):
    expected = np.round(200_000 * history_probabilities(lists, [0.2] * lists, [(0, 1), (2, 5)]))
    chosen = choose(searched(seen_only(expected), "wald"), "bic").chosen
    assert (chosen.model, chosen.total) == ("A:B+C:F", pytest.approx(200_000, rel=1e-3))


def from_frequencies(shares, total):
    lists = len(shares) - 1
    captures = [history.bit_count() for history in range(2**lists)]
    counts = [total * shares[on] / math.comb(lists, on) for on in captures]
    return seen_only(np.array(counts))


def test_the_mixtures_recover_the_total_that_made_the_counts():
    on = np.arange(7)
    two_classes = 0.7 * stats.binom.pmf(on, 6, 0.1) + 0.3 * stats.binom.pmf(on, 6, 0.6)
    found = by_name(mixtures(from_frequencies(two_classes, 5000)))
    assert found["binomial_mixture_2"].total == pytest.approx(5000, rel=1e-4)
    assert found["binomial_mixture_2"].low < 5000 < found["binomial_mixture_2"].high
    assert found["binomial_mixture_3"].note.startswith("Not identified")
    beta_shares = stats.betabinom.pmf(on, 6, 1.5, 4)
    beta = by_name(mixtures(from_frequencies(beta_shares, 5000)))["beta_binomial"]
    assert beta.total == pytest.approx(5000, rel=1e-4)
    assert beta.fit.deviance == pytest.approx(0, abs=1e-6)


def test_the_mixture_is_where_the_thesis_em_algorithm_ends():
    counts = np.array([0.0, 210, 120, 70, 55, 25])
    on = np.arange(6)[:, None]
    weights = np.array([0.5, 0.5])
    probabilities = np.array([0.2, 0.7])
    for _ in range(2000):
        parts = weights * probabilities**on * (1 - probabilities) ** (5 - on)
        counts[0] = 480 / (1 - parts[0].sum()) - 480
        members = counts[:, None] * parts / parts.sum(axis=1, keepdims=True)
        weights = members.sum(axis=0) / counts.sum()
        probabilities = (on * members).sum(axis=0) / members.sum(axis=0) / 5
    assert mixtures(from_frequencies(counts, 1))[0].total == pytest.approx(counts.sum(), rel=1e-4)


def test_chao_with_equal_lists_is_his_closed_form():
    counts = histories(A=50, B=50, C=50, AB=10, AC=10, BC=10, ABC=20)
    estimate = by_name(classical(counts, "wald"))["Mh_Chao"]
    assert estimate.total == pytest.approx(200 + 2 / 3 * 150**2 / (2 * 30))


def test_mb_with_two_lists_is_the_removal_estimate():
    estimate = by_name(classical(histories(A=70, AB=30, B=40), "profile"))["Mb"]
    assert estimate.total == pytest.approx(100**2 / 60)
    assert estimate.se == pytest.approx(100 * 40 * 140**0.5 / 60**2)
    assert not by_name(classical(histories(A=20, AB=10, B=40), "profile"))["Mb"].exists


def test_a_partial_history_curve_is_the_likelihood_of_the_regression_written_out():
    counts = histories(A=9, B=7, C=5, AB=3, AC=2, BC=4, ABC=1)
    seen = np.repeat(counts.marks, counts.counts.astype(int), axis=0)
    missed = np.zeros((50 - len(seen), 3))
    outcomes = {}
    for marks, index in itertools.product([*seen, *missed], range(3)):
        depends_on_earlier = index == 2 and marks[:2].any()
        trial_class = tuple(marks[:2]) if depends_on_earlier else ()
        outcomes.setdefault(trial_class, []).append(marks[index])
    likelihood = math.log(math.comb(50, 31))
    for trials in outcomes.values():
        likelihood += stats.bernoulli.logpmf(trials, np.mean(trials)).sum()
    scenario = next(one for one in scenarios(counts) if one.name == "A:C+B:C")
    assert scenario.trials.curve(np.array([50.0]))[0] == pytest.approx(likelihood)


def test_each_pair_counts_people_whatever_else_they_are_on():
    pair = pairs(WESTERN_AUSTRALIA)[0]
    assert pair.petersen.model == "petersen[A:B]"
    assert pair.petersen.total == pytest.approx(1586 * 158 / 52)
    assert pair.chapman.total == pytest.approx(1587 * 159 / 53 - 1)
