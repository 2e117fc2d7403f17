"""The equations, against the report's own and against SciPy."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares
from scipy.special import expit

from burden.incidence.checks import Checks
from burden.incidence.curves import STEEPEST, Bands, fit_logistic
from burden.incidence.report.context import total
from burden.incidence.results import IncidenceResults
from burden.incidence.study.study import load_incidence

MIDPOINTS = np.arange(2.5, 95, 5)


def fitted(rates):
    bands = Bands(MIDPOINTS[None], np.ones((1, len(MIDPOINTS))), np.arange(len(MIDPOINTS)))
    return [value[0] for value in fit_logistic(np.array([rates]), bands)]


@given(st.floats(-14, -2), st.floats(-0.03, 0.15))
def test_rates_on_a_curve_give_that_curve(a, b):
    assert fitted(expit(a + b * MIDPOINTS)) == pytest.approx([a, b], abs=1e-6)


@settings(max_examples=40)
@given(st.floats(-13, -5), st.floats(0.01, 0.12), st.integers(0, 10_000))
def test_noisy_rates_are_fitted_as_well_as_scipy_fits_them(a, b, seed):
    noise = np.random.default_rng(seed).lognormal(0, 0.3, len(MIDPOINTS))
    rates = np.minimum(expit(a + b * MIDPOINTS) * noise, 1)

    def residuals(line):
        return (expit(line[0] + line[1] * MIDPOINTS) - rates) / rates.max()

    theirs = least_squares(
        residuals, [a, b], bounds=([-np.inf, -STEEPEST], [np.inf, STEEPEST]), xtol=1e-13, ftol=1e-13
    )
    assert (residuals(fitted(rates)) ** 2).sum() <= 2 * theirs.cost * (1 + 1e-7)


@pytest.mark.parametrize(
    ("sex", "a", "b"), [("male", -11.4518, 0.11004), ("female", -13.6044, 0.13889)]
)
def test_the_uk_curves_of_permanent_causes(uk, sex, a, b):
    at = {"place": "GBR", "sex": sex, "cause": "permanent"}
    assert uk.curves.intercept.at(**at) == pytest.approx(a, abs=5e-5)
    assert uk.curves.slope.at(**at) == pytest.approx(b, abs=5e-6)


@pytest.mark.parametrize(("age", "q"), [(30, 0.0004), (67, 0.0096), (95, 0.1906)])
def test_incidence_is_equation_1_as_the_report_prints_it(uk, age, q):
    at = {"place": "GBR", "sex": "female", "cause": "permanent"}
    a = uk.curves.intercept.at(**at)
    b = uk.curves.slope.at(**at)
    now, later = expit(a + b * np.array([age, age + 1]))
    pi = (later - now) / (1 - now)
    printed = (
        np.log(1 - pi) / (np.log(1 - q) + np.log(1 - pi)) * (1 - (1 - pi) * (1 - q)) / (1 - 0.5 * q)
    )
    assert uk.onset.incidence.at(age=str(age), **at) == pytest.approx(printed, rel=1e-8)


@pytest.mark.parametrize("measure", ["cases", "cumulative", "first_onset", "working_age_cases"])
def test_the_causes_add_up_to_their_totals(uk, measure):
    quantity = getattr(uk, measure)
    for name, causes in (("permanent", uk.study.permanent), ("all", uk.study.prevalence.causes)):
        assert quantity.only("cause", causes).sum("cause").values == pytest.approx(
            quantity.select("cause", name).values
        )
    assert quantity.values.min() >= 0


def test_the_totals_are_those_of_the_two_curves(uk):
    for cause in ("permanent", "all"):
        assert total(uk.cases, cause=cause) == pytest.approx(
            uk.cases_of_curves.select("cause", cause).values.sum()
        )


def test_a_cause_has_no_cases_until_the_band_before_its_first_prevalence(uk):
    assert (
        total(uk.cases, cause="amd", age="45-49") == 0 < total(uk.cases, cause="amd", age="50-54")
    )


def test_the_risk_for_persons_is_weighted_by_babies(uk):
    male, female = (total(uk.cumulative, sex=sex) for sex in ("male", "female"))
    assert total(uk.cumulative) == pytest.approx(
        (male * 2047.9 + female * 1947.4) / (2047.9 + 1947.4)
    )


def test_with_no_deaths_first_onset_is_the_rise_in_prevalence(synthetic):
    rows = [("all", "all", "0-109", 0), ("all", "all", "110+", 1)]
    mortality = synthetic.table("none", "place,sex,age,death_rate", rows)
    results = synthetic.results({"mortality": mortality})
    at = {"place": "Testland", "sex": "male", "cause": "all"}
    a = results.curves.intercept.at(**at)
    b = results.curves.slope.at(**at)
    born, oldest = expit(a + b * np.array([0, 101]))
    assert total(results.first_onset, **at) == pytest.approx(oldest - born)


def test_working_age_is_15_to_64_unless_it_is_set(uk, uk_file):
    bands = [f"{age}-{age + 4}" for age in range(15, 65, 5)]
    assert total(uk.working_age_cases) == pytest.approx(
        sum(total(uk.cases, age=band) for band in bands)
    )
    later = IncidenceResults(load_incidence(uk_file, ["retirement_age=70"]))
    assert total(later.working_age_cases) == pytest.approx(
        total(uk.working_age_cases) + total(uk.cases, age="65-69")
    )


@pytest.mark.parametrize(
    ("change", "cause", "low", "high"),
    [
        ("corrections.female_refractive_error=null", "all", 1.05, 1.15),
        ("corrections.female_refractive_error=null", "permanent", 1 - 1e-12, 1 + 1e-12),
        ("mortality.relative_risk=2", "permanent", 1.4, 1.6),
        ("curve.open_band_age=94.5", "permanent", 0.95, 0.98),
        ("curve.fit_to=band_average", "permanent", 0.98, 0.999),
        ("reversible_causes=[ure]", "permanent", 1.2, 1.6),
    ],
)
def test_each_choice_moves_the_cases_as_it_should(uk, uk_file, change, cause, low, high):
    changed = IncidenceResults(load_incidence(uk_file, [change]))
    assert low < total(changed.cases, cause=cause) / total(uk.cases, cause=cause) < high


def test_single_years_of_population_are_used_and_reported_in_fives(synthetic):
    def results(name, size):
        rows = [
            ("Testland", 2020, "all", age if age < 100 else "100+", size(age)) for age in range(101)
        ]
        return synthetic.results(
            {"population": synthetic.table(name, "place,year,sex,age,population", rows)},
            curve={"fit_to": "midpoint", "open_band_age": 95},
        )

    def all_in_the_bands_last_year(age):
        if age == 100:
            return 1000
        return 5000 if age % 5 == 4 else 0

    even = results("even", lambda age: 1000)
    older = results("older", all_in_the_bands_last_year)
    assert even.cases.axes["age"][:2] == ("0-4", "5-9")
    assert total(even.population, age="60-64") == total(older.population, age="60-64")
    assert total(older.cases, age="60-64") > 1.1 * total(even.cases, age="60-64")


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from([0, 0, 1e-9, 0.001, 0.05, 0.25, 0.5]), min_size=20, max_size=20),
    st.booleans(),
)
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_rates_give_finite_cases_and_no_negative_ones(synthetic, rates, midpoint):
    cells = itertools.product(("lasting", "mendable"), synthetic.bands)
    rows = [(*cell, rate) for cell, rate in zip(cells, rates, strict=True)]
    table = synthetic.table("odd", "cause,age,prevalence", rows)
    curve = {"fit_to": "midpoint" if midpoint else "band_average"}
    results = synthetic.results({"prevalence": table}, reversible_causes=["mendable"], curve=curve)
    for measure in (results.cases, results.cumulative, results.first_onset):
        assert np.isfinite(measure.values).all()
        assert measure.values.min() >= 0
    assert results.first_onset.values.max() <= 1 + 1e-9


def warnings_of(results):
    return " ".join(problem.message for problem in Checks(results).warnings)


def test_rates_that_suit_the_method_raise_no_warning(synthetic):
    assert warnings_of(synthetic.results()) == ""


def test_falling_prevalence_gives_a_warning_and_no_cases(synthetic):
    results = synthetic.results(synthetic.with_rates(np.linspace(0.1, 0.01, 10)))
    assert not results.cases.values.any()
    assert "falls with age" in warnings_of(results)
    assert "does not rise" in warnings_of(results)


@pytest.mark.parametrize(
    "rates", [[0.01, 0.2, 0.01, 0.2, 0.01, 0.2, 0.01, 0.2, 0.01, 0.3], [0] * 9 + [0.3]]
)
def test_a_zigzag_or_a_step_fits_badly(synthetic, rates):
    results = synthetic.results(synthetic.with_rates(rates))
    assert "fits badly for all causes" in warnings_of(results)


def test_reversible_cases_that_would_be_negative_are_none_with_a_warning(uk_file):
    results = IncidenceResults(load_incidence(uk_file, ["mortality.relative_risk=2"]))
    assert total(results.cases, cause="cataract", sex="female", age="90+") == 0
    assert "at ages 90+, the curve for all causes gives fewer" in warnings_of(results)


def test_nobody_affected_gives_no_cases_and_no_warning(synthetic):
    results = synthetic.results(synthetic.with_rates([0] * 10))
    assert not results.cases.values.any()
    assert not warnings_of(results)


def test_the_last_digit_of_the_rates_moves_only_the_last_digits_of_the_curve(uk):
    """Processors differ in that digit, and `burden diff` must not see a change between them."""
    for rates in uk.curves.observed.values[0].transpose(0, 2, 1).reshape(-1, len(MIDPOINTS)):
        assert fitted(rates * (1 + 3e-16)) == pytest.approx(fitted(rates), rel=1e-12)
