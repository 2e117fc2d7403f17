"""Against closed forms, and against scipy.stats, which the product does not use."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from burden.problems import InputError
from burden.uncertainty import families

SHARE = "direct_costs.ure_cost_share"
WAGE = "informal_care.hourly_wage"
RISK = "mortality.relative_risk"
NAMES = ("uniform", "triangular", "pert", "beta", "gamma", "lognormal", "normal")
PERCENTILES = np.linspace(0.001, 0.999, 41)


def number(value, low, high, distribution=None, interval=None):
    return {
        "value": value,
        "low": low,
        "high": high,
        "distribution": distribution,
        "interval": interval,
    }


@pytest.mark.parametrize(
    ("name", "reference"),
    [
        ("uniform", stats.uniform(10, 30)),
        ("triangular", stats.triang(1 / 3, 10, 30)),
        ("pert", stats.beta(1 + 4 / 3, 1 + 8 / 3, 10, 30)),
        (None, stats.beta(1 + 4 / 3, 1 + 8 / 3, 10, 30)),
    ],
)
def test_a_range_gives_the_textbook_distribution(certain, sampler_of, name, reference):
    sampler = sampler_of(certain, {WAGE: number(20, 10, 40, name)})
    quantiles = sampler.distributions[WAGE].quantile(PERCENTILES)
    assert quantiles == pytest.approx(reference.ppf(PERCENTILES))
    assert stats.kstest(sampler.values(range(5000))[WAGE], reference.cdf).pvalue > 0.001
    assert sampler.warnings == ()


@pytest.mark.parametrize(
    ("name", "key", "reference"),
    [
        ("normal", WAGE, stats.norm(100, 7)),
        ("lognormal", WAGE, stats.lognorm(0.4, scale=20)),
        ("gamma", WAGE, stats.gamma(3.5, scale=6)),
        ("gamma", WAGE, stats.gamma(0.6, scale=6)),
        ("beta", SHARE, stats.beta(3, 17)),
        ("beta", SHARE, stats.beta(900, 4)),
        ("beta", RISK, stats.beta(5, 300, 1, 99)),
    ],
)
def test_an_interval_gives_back_the_distribution_that_it_came_from(
    certain, sampler_of, name, key, reference
):
    value, low, high = reference.ppf([0.5, 0.025, 0.975]).tolist()
    sampler = sampler_of(certain, {key: number(value, low, high, name)})
    quantiles = sampler.distributions[key].quantile(PERCENTILES)
    assert quantiles == pytest.approx(reference.ppf(PERCENTILES), rel=1e-8)
    assert sampler.warnings == ()


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("value", [0.4, 0.47, 0.6])
def test_every_distribution_takes_an_interval_or_a_range(certain, sampler_of, name, value):
    sampler = sampler_of(certain, {SHARE: number(value, 0.4, 0.6, name, "95%")})
    interval = sampler.distributions[SHARE]
    assert interval.quantile(np.array([0.025, 0.975])) == pytest.approx([0.4, 0.6], abs=1e-8)
    bounded = sampler_of(certain, {SHARE: number(value, 0.4, 0.6, name, "range")})
    assert bounded.distributions[SHARE].quantile(np.array([0, 1])) == pytest.approx([0.4, 0.6])
    draws = bounded.values(range(3000))[SHARE]
    assert 0.4 < draws.min() < draws.max() < 0.6


@pytest.mark.parametrize("name", ["triangular", "pert"])
def test_an_interval_keeps_the_peak_at_the_value(name):
    grid = np.linspace(0, 60, 6001)
    density = np.diff(families.around_interval(name, 17, 10, 40).cdf(grid))
    assert grid[density.argmax()] == pytest.approx(17, abs=0.02)


@given(st.floats(-12, 8), st.floats(0.001, 4))
def test_beta_and_gamma_fit_narrow_wide_and_extreme_intervals(logit, width):
    low, high = (1 / (1 + math.exp(-x)) for x in (logit, logit + width))
    beta = families.beta(low, high)
    assert beta.cdf(np.array([low, high])) == pytest.approx([0.025, 0.975], abs=1e-6)
    ends = np.exp([logit, logit + width])
    assert families.gamma(*ends).cdf(ends) == pytest.approx([0.025, 0.975], abs=1e-6)


def test_a_tail_past_the_limit_is_cut_off_and_not_piled_up(certain, sampler_of):
    sampler = sampler_of(certain, {RISK: number(1.5, 1, 2, "normal")})
    reference = stats.truncnorm(stats.norm.ppf(0.025), np.inf, 1.5, 0.5 / stats.norm.ppf(0.975))
    quantiles = sampler.distributions[RISK].quantile(PERCENTILES)
    assert quantiles == pytest.approx(reference.ppf(PERCENTILES))
    assert sampler.values(range(20_000))[RISK].min() > 1
    message = sampler.warnings[0].message
    assert "2.5% of this normal distribution is past the key's limits" in message


@pytest.mark.parametrize(
    ("key", "stated", "expected"),
    [
        (SHARE, (0.5, 0.4, 0.6), "beta"),
        (SHARE, (0.1, 0, 0.2), "normal"),
        (WAGE, (20, 15, 27), "lognormal"),
    ],
)
def test_the_default_for_an_interval_suits_the_key(certain, sampler_of, key, stated, expected):
    key_range = sampler_of(certain, {key: number(*stated, interval="95%")}).plan.ranges[key]
    assert (key_range.distribution, key_range.is_assumed) == (expected, True)


def test_a_fit_far_from_the_value_is_pointed_out(certain, sampler_of):
    (warning,) = sampler_of(certain, {WAGE: number(20, 19, 40, "normal")}).warnings
    assert "a median of 29.5, far from the value 20" in warning.message


@pytest.mark.parametrize(
    ("key", "stated", "message"),
    [
        (WAGE, (20, 0, 40, "lognormal"), "needs 'low' above 0"),
        (WAGE, (20, 0, 40, "gamma"), "needs 'low' above 0"),
        (WAGE, (20, 10, 40, "beta"), "needs an upper limit"),
        (SHARE, (1, 0.5, 1, "beta"), "'high' below 1"),
        (WAGE, (20, 1e-300, 40, "gamma"), "no gamma distribution fits"),
    ],
)
def test_a_distribution_that_cannot_fit_is_refused(certain, sampler_of, key, stated, message):
    with pytest.raises(InputError, match=message):
        sampler_of(certain, {key: number(*stated)})
