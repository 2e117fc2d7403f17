"""Standard errors, and intervals of any level."""

import numpy as np
import pytest

from burden.assumptions.dump import written
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.problems import Findings, InputError
from burden.uncertainty.plan import plan_of
from burden.uncertainty.sampler import fit_distribution

PERCENTILES = (np.arange(40_000) + 0.5) / 40_000
COST = "costs.care.per_person"


def study(folder, key, number, *sets):
    (folder / "pop.csv").write_text("place,year,sex,age,population\nNorth,2020,all,0+,1000\n")
    (folder / "prev.csv").write_text("age,prevalence\n0+,0.1\n")
    numbers = {COST: 1, "disability_weights": 0.1, key: number}
    (folder / "study.yaml").write_text(
        "years: [2020]\ninputs: {population: pop.csv, prevalence: prev.csv}\n"
        "costs.care.group: direct\n" + "".join(f"{k}: {v}\n" for k, v in numbers.items())
    )
    return load_study(folder / "study.yaml", sets)


def drawn(folder, key, number):
    key_range = plan_of(Results(study(folder, key, number))).ranges[key]
    return key_range, fit_distribution(key_range, Findings()).quantile(PERCENTILES)


@pytest.mark.parametrize(
    "name", ["null", "normal", "gamma", "lognormal", "beta", "uniform", "triangular", "pert"]
)
def test_draws_have_the_stated_mean_and_standard_error(tmp_path, name):
    number = f"{{value: 20%, standard_error: 4%, distribution: {name}}}"
    key_range, draws = drawn(tmp_path, "disability_weights", number)
    assert (draws.mean(), draws.std()) == pytest.approx((0.2, 0.04), rel=1e-3)
    ends = np.quantile(draws, [0.025, 0.975])
    assert (key_range.low, key_range.high) == pytest.approx(ends, rel=1e-3)


@pytest.mark.parametrize(("error", "name"), [(6, "normal"), (30, "gamma")])
def test_a_cost_is_never_drawn_below_zero(tmp_path, error, name):
    key_range, draws = drawn(tmp_path, COST, f"{{value: 40, standard_error: {error}}}")
    assert key_range.distribution == name
    assert draws.min() > 0
    assert (draws.mean(), draws.std()) == pytest.approx((40, error), rel=1e-3)


@pytest.mark.parametrize(
    "name", ["null", "normal", "gamma", "lognormal", "beta", "uniform", "triangular", "pert"]
)
def test_an_interval_has_its_stated_level(tmp_path, name):
    number = f"{{value: 0.4, low: 0.33, high: 0.48, interval: 90%, distribution: {name}}}"
    key_range, draws = drawn(tmp_path, "disability_weights", number)
    assert np.quantile(draws, [0.05, 0.95]) == pytest.approx([0.33, 0.48], rel=1e-3)
    assert key_range.described == "90% interval"


ERROR = {"value": 40, "standard_error": 6}
RANGE = {"value": 40, "low": 30, "high": 50, "interval": "90%"}


@pytest.mark.parametrize(
    ("number", "change", "expected"),
    [
        (ERROR, "45", {**ERROR, "value": 45}),
        (ERROR, "400", 400),
        (ERROR, "{low: 30, high: 50, interval: 0.9}", RANGE),
        (ERROR, "{low: null, high: null}", 40),
        (RANGE, "{standard_error: 6}", ERROR),
    ],
)
def test_inheritance(tmp_path, number, change, expected):
    document = study(tmp_path, COST, number, f"{COST}={change}").document
    assert written(document.setting(COST).value) == expected


@pytest.mark.parametrize(
    ("key", "number", "words"),
    [
        (COST, "{value: 40, standard_error: 10%}", "write 4"),
        (COST, "{value: 40, standard_error: -1}", "negative"),
        (COST, "{value: 40, standard_error: 1, low: 30, high: 50}", "Keep one"),
        (COST, "{value: 40, low: 30, high: 50, interval: 90}", "mean 90%"),
        ("disability_weights", "{value: 20%, standard_error: 2}", "mean 2%"),
        ("disability_weights", "{value: 20%, standard_error: 50%}", "Check its units"),
    ],
)
def test_mistakes(tmp_path, key, number, words):
    with pytest.raises(InputError, match=f"line .*{words}"):
        drawn(tmp_path, key, number)
