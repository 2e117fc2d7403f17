"""What a death or a new case costs over a life."""

import numpy as np
import pytest
from counts_support import DEATH_RATES, refusal, run, study_of_everything, warnings_of
from pytest import approx
from support import save

import burden

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
STARTS = np.array([0, 15, 40, 65])
WORK = """
inputs.mortality: dying.csv
discount_rate: 3%
economy.gdp_per_capita: 1000
productivity: {employment_ratio: 60%, first_working_age: 15, retirement_age: 65}
"""


def one_case(formula, band="0-14", more=""):
    return f"""
inputs.mortality: dying.csv
counts.new_cases.number: {{{band}: 1, all: 0}}
costs.x: {{group: direct, formula: "new_cases * {formula}"}}
{more}"""


def simulated(age, amounts, rate, relative_risk=1, people=200_000):
    """The mean present value and its standard error, over lives drawn one by one."""
    generator = np.random.default_rng(1)
    ends = [*STARTS[1:], np.inf]
    value = np.zeros(people)
    alive = np.ones(people, bool)
    for start, end, hazard, amount in zip(STARTS, ends, DEATH_RATES.values(), amounts, strict=True):
        start = max(start, age)
        if start >= end:
            continue
        death = start + generator.exponential(1 / (hazard * relative_risk), people)
        lived = np.minimum(death, end) - start
        moment = start + generator.uniform(0, lived)  # one moment of each life in the band
        value += alive * amount * lived * (1 + rate) ** (age - moment)
        alive &= death > end
    return value.mean(), value.std() / people**0.5


def test_the_figure_on_paper():
    flat = dict.fromkeys(DEATH_RATES, 0.05)
    results = run(one_case("lifetime(1000, 3%)"), rates=flat)
    assert results.value("x", 2020) == approx(12_569.32, abs=0.005)


@pytest.mark.parametrize(("band", "age"), [("0-14", 7.5), ("40-64", 52.5), ("65+", 65)])
@pytest.mark.parametrize("rate", [0.03, -0.02])
def test_it_agrees_with_a_cohort_of_individuals(band, age, rate):
    care = "values.care: {0-14: 100, 15-39: 50, 40-64: 400, 65+: 900}"
    results = run(one_case(f"lifetime(care, {rate}, 2.5)", band, care))
    mean, error = simulated(age, [100, 50, 400, 900], rate, 2.5)
    assert results.value("x", 2020) == approx(mean, abs=4 * error)


def test_undiscounted_it_is_life_expectancy():
    deaths = "counts.deaths.formula: new_cases\ndiscount_rate: 0"
    results = run(one_case("lifetime(1, 0)", "15-39", deaths))
    assert results.value("x", 2020) == approx(results.value("yll", 2020), rel=1e-12)


def test_splitting_an_older_band_changes_nothing():
    split = {
        "0-14": 0.004,
        "15-39": 0.002,
        "40-49": 0.01,
        "50-64": 0.01,
        "65-79": 0.08,
        "80+": 0.08,
    }
    text = one_case("lifetime(10, 3%, 2)")
    assert run(text, rates=split).value("x", 2020) == approx(run(text).value("x", 2020), rel=1e-12)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("lifetime(1, -10%)", "never converges"),
        ("lifetime(1, 0, 0)", "never converges"),
        ("lifetime(lifetime(1, 0), 3%)", "inside a lifetime"),
        ("lifetime(span, 3%)", "inside a lifetime"),
        ("lifetime(3%, 900)", "The amount comes first"),
        ("lifetime(1, 3%, -1)", "relative risk"),
        ("lifetime(1)", "wrong number of arguments"),
        ("annuity(10, 3)", "Did you mean 3%?"),
        ("annuity(3%, 10)", "The years come first"),
    ],
)
def test_a_mistake_names_its_line(formula, words):
    message = refusal(one_case(formula, more="values.span.formula: lifetime(1, 0)"))
    assert "line 6, costs.x.formula" in message
    assert words in message


def test_it_needs_death_rates():
    message = refusal(one_case("lifetime(1, 0)").replace("inputs.mortality: dying.csv", "#"))
    assert "line 6, costs.x.formula" in message
    assert "inputs.mortality" in message


def lost_to_a_death(band, keys):
    results = run(f"{WORK}counts.deaths.number: {{{band}: 1, all: 0}}\n{keys}")
    return results.value("productivity_loss_mortality", 2020), results


def test_the_2010_rule_gives_a_child_nothing_and_says_so():
    lost, results = lost_to_a_death("0-14", "")
    assert lost == 0
    assert "100% of the deaths" in warnings_of(results)
    assert "productivity.deaths: lifetime" in warnings_of(results)
    assert "too young" not in warnings_of(lost_to_a_death("40-64", "")[1])


def test_human_capital_agrees_with_a_cohort_of_individuals():
    keys = "productivity.deaths: lifetime\nproductivity.output_growth: 2%"
    lost, results = lost_to_a_death("0-14", keys)
    mean, error = simulated(7.5, [0, 600, 600, 0], 1.03 / 1.02 - 1)
    assert lost == approx(mean, abs=4 * error)
    assert "human capital" in " ".join(results.caveats)


def test_friction_costs_part_of_a_year_at_working_ages():
    keys = "productivity.deaths: friction\nproductivity.friction_period: 0.25"
    assert lost_to_a_death("15-39", keys)[0] == approx(150)
    assert lost_to_a_death("65+", keys)[0] == 0
    assert "friction_period" in refusal(
        f"{WORK}counts.deaths.rate: 0\nproductivity.deaths: friction"
    )


def test_a_key_of_another_rule_is_named():
    _, results = lost_to_a_death("40-64", "productivity.output_growth: 2%")
    assert "output_growth: this has no effect until" in warnings_of(results)


def test_health_has_a_discount_rate_of_its_own():
    lost, results = lost_to_a_death("65+", "health_discount_rate: 0%")
    assert (lost, results.value("yll", 2020)) == approx((0, 12.5))


def test_a_total_that_counts_some_twice_says_so():
    save("cases.csv", "age,prevalence\n0+,0.1")
    more = "inputs.prevalence: cases.csv\ncosts.y: {group: direct, per_person: 1}"
    for formula, is_twice in (("lifetime(1, 0)", True), ("5", False)):
        caveats = run(one_case(formula, more=more)).caveats
        notes = [note for note, about in caveats.items() if "total_cost" in about]
        assert ("lifetime costs of new cases" in " ".join(notes)) == is_twice
    _, results = lost_to_a_death("15-39", "costs.v: {group: wellbeing, formula: deaths * 1e6}")
    (note,) = (
        note for note, about in results.caveats.items() if about == ("total_with_wellbeing",)
    )
    assert "value of a life" in note


def test_draws_of_the_discount_rate_and_a_risk_give_what_runs_at_their_ends_do():
    path = study_of_everything()
    study = burden.load(path)
    tornado = burden.sensitivity(study, draws=100).tornado
    for key, high in (("discount_rate", 0.05), ("risks.smoking.current.share", 0.4)):
        bars = tornado.query("key == @key and measure == 'total_cost' and year == 2020")
        expected = burden.run(study.with_changes({key: high})).value("total_cost", 2020)
        assert bars.iloc[0].at_high == approx(expected)
