from dataclasses import asdict

import numpy as np
import pytest
from scipy import stats

from burden.cost.results import Results
from burden.problems import InputError
from burden.uncertainty import draw_batches, simulation
from burden.uncertainty.sampler import share_of_saturated_draws
from burden.uncertainty.simulation import simulate
from burden.uncertainty.summary import DrawAccumulator, numbers_kept

WAGE = "informal_care.hourly_wage"
RISK = "mortality.relative_risk"
FRACTION = "mortality.etiological_fraction"
MODERATE = "disability_weights.moderate"
BLIND = "disability_weights.blind"


def uniform(value, low, high):
    return {"value": value, "low": low, "high": high, "distribution": "uniform"}


@pytest.mark.parametrize("draws", [1, 2, 3, 5, 6, 40, 41, 1100, 1130, 2500, 60_000])
@pytest.mark.parametrize("size", [97, 5000])
def test_an_accumulator_gives_the_exact_percentiles_of_all_the_draws(draws, size):
    noise = np.random.default_rng(draws).standard_normal(draws)
    awkward = [
        np.sort(noise),
        -np.sort(noise),
        noise.round(),
        np.fmax(noise, 0),
        np.full(draws, 0.1),
        1e12 + noise,
    ]
    values = np.array([noise, *awkward])
    accumulator = DrawAccumulator((7,), draws)
    for start in range(0, draws, size):
        accumulator.add(values[:, start : start + size])
    summary = accumulator.summary()
    expected = np.quantile(values, [0.025, 0.975], axis=1)
    np.testing.assert_allclose([summary.low, summary.high], expected, rtol=1e-13, atol=1e-12)
    np.testing.assert_allclose(summary.mean, values.mean(axis=1), rtol=1e-13, atol=1e-12)
    assert (summary.mean[5], summary.low[5], summary.high[5]) == (0.1, 0.1, 0.1)
    if draws > 1:
        assert summary.standard_deviation[0] == pytest.approx(noise.std(ddof=1))


def test_an_accumulator_keeps_a_small_part_of_many_draws():
    assert numbers_kept(1_000_000) < 80_000


def test_the_monte_carlo_errors_match_the_scatter_between_runs():
    accumulator = DrawAccumulator((1000,), 4000)
    accumulator.add(np.random.default_rng(1).lognormal(0, 0.5, (1000, 4000)))
    summary = asdict(accumulator.summary())
    for figure in ("mean", "low", "high"):
        assert summary[f"{figure}_error"].mean() == pytest.approx(summary[figure].std(), rel=0.1)


def test_a_result_in_proportion_to_a_lognormal_wage_is_lognormal(certain, sampler_of):
    stated = {"value": 20, "low": 10, "high": 40, "distribution": "lognormal"}
    found = simulate(sampler_of(certain, {WAGE: stated}), 20_000, ["total_cost", "dalys"], 2010)
    care = found.measures.index("informal_care")
    summary = found.summary
    mean = stats.lognorm(np.log(2) / stats.norm.ppf(0.975)).mean()
    for name, multiple in {"mean": mean, "low": 0.5, "high": 2}.items():
        distance = abs(getattr(summary, name)[care] - multiple * found.base[care])
        assert (distance < 3.5 * getattr(summary, f"{name}_error")[care]).all()
    assert found.shares["total_cost"].of_stream == pytest.approx({WAGE: 1})
    assert found.shares["dalys"] is None


def test_the_variance_shares_of_a_product_are_its_sobol_indices(certain, sampler_of):
    """Deaths are in proportion to XY, whose variances are 1/3 and 1/12 of their means squared."""
    changes = {
        RISK: uniform(2, 1, 3),
        FRACTION: uniform(0.02, 0.01, 0.03),
        WAGE: uniform(20, 10, 30),
    }
    shares = simulate(sampler_of(certain, changes), 20_000, ["deaths"], 2015).shares["deaths"]
    assert shares.of_stream == pytest.approx({RISK: 12 / 16, FRACTION: 3 / 16, WAGE: 0}, abs=0.01)
    assert shares.of_stream[WAGE] == 0
    assert shares.interactions == pytest.approx(1 / 16, abs=0.005)
    assert sum(shares.of_stream.values()) + shares.interactions == pytest.approx(1)


def test_correlated_keys_share_their_covariance(certain, sampler_of):
    changes = {
        MODERATE: uniform(0.2, 0.1, 0.3),
        BLIND: uniform(0.5, 0.45, 0.55),
        "sensitivity.correlations.weights": {"between": [MODERATE, BLIND], "rank": -0.8},
    }
    people = Results(certain).value
    x = 0.2 * people("prevalence", 2010, severity="moderate")
    y = 0.1 * people("prevalence", 2010, severity="blind")
    variance = x * x + y * y - 1.6 * x * y
    expected = {MODERATE: (x * x - 0.8 * x * y) / variance, BLIND: (y * y - 0.8 * x * y) / variance}
    shares = simulate(sampler_of(certain, changes), 20_000, ["dalys"], 2010).shares["dalys"]
    assert shares.of_stream == pytest.approx(expected, abs=0.02)
    assert shares.of_stream[BLIND] < 0


def test_smaller_batches_and_blocks_of_places_give_the_same_results(
    base_study, sampler_of, monkeypatch
):
    sampler = sampler_of(base_study)
    done = []
    whole = simulate(sampler, 300, ["total_cost"], 2020)
    monkeypatch.setattr(simulation, "MAX_NUMBERS_KEPT", 13 * 3 * 300 * 5)
    monkeypatch.setattr(draw_batches, "MAX_BATCH_SIZE", 70)
    in_blocks = simulate(sampler, 300, ["total_cost"], 2020, done.append)
    for name in ("mean", "low", "high"):
        expected = getattr(whole.summary, name)
        np.testing.assert_allclose(getattr(in_blocks.summary, name), expected, rtol=1e-12)
    assert sum(done) == pytest.approx(300)
    assert len(done) > 10


def test_the_interval_of_the_total_is_not_the_sum_of_the_places(certain, sampler_of):
    keys = ("economy.gdp_per_capita.AMR-A", "economy.gdp_per_capita.EUR-A")
    changes = {key: uniform(40000, 30000, 50000) for key in keys}
    found = simulate(sampler_of(certain, changes), 1000, ["total_cost"], 2010)
    total_cost = found.measures.index("total_cost")
    mean = found.summary.mean[total_cost, :, 0]
    high = found.summary.high[total_cost, :, 0]
    assert mean[:-1].sum() == pytest.approx(mean[-1])
    assert high[-1] == pytest.approx(np.quantile(found.headline_draws["total_cost"], 0.975))
    assert high[-1] < high[:-1].sum() * 0.999


def test_draws_with_more_cases_than_people_are_counted(certain, sampler_of):
    """Each rate is linear in the ratio, so two ordinary runs say where the highest reaches 100%."""
    key = "prevalence.mild_to_moderate_ratio"
    rates = [
        Results(certain.with_changes({key: r})).prevalence.rates.sum("group", "severity").values
        for r in (0, 1)
    ]
    with np.errstate(divide="ignore"):
        full_at = ((1 - rates[0]) / (rates[1] - rates[0])).min()
    sampler = sampler_of(certain, {key: uniform(1, 1, 3)})
    expected = np.mean(sampler.values(range(10_000))[key] > full_at)
    assert share_of_saturated_draws(sampler, 10_000) == expected > 0.4
    assert share_of_saturated_draws(sampler_of(certain), 100) == 0


def test_a_result_that_overflows_is_refused(certain, sampler_of):
    changes = {"informal_care.curve.high_index": {"value": 8, "low": 0.20000001, "high": 9}}
    sampler = sampler_of(certain, changes)
    run = draw_batches.BatchEvaluator(sampler.plan.results, changes)
    with pytest.raises(InputError, match="too large to work out"):
        run.totals(run.outcomes(1, {key: np.array([0.20000001]) for key in changes}))
