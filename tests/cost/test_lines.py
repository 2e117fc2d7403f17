"""A study's own cost lines. The figures are in lines_support."""

import math

import numpy as np
import pytest
from lines_support import line, refusal, run_towns, towns
from pytest import approx
from support import cli, read_csv, save

from burden import InputError
from burden.cost.results import Results

GROUPS = """
    disability_weights: 0.1
    values: {life_year: 100}
    costs:
      aids: {group: direct, per_person: 2, payers: {government: 25%, individuals: 75%}}
      carers: {group: indirect, total: 1000, payers: {individuals: 100%}}
      travel: {group: direct, per_person: 1}
      wellbeing: {group: wellbeing, formula: dalys * life_year}
      benefits: {group: transfer, formula: 10% * total_cost}
"""


def test_each_group_goes_into_its_own_totals():
    results = run_towns(GROUPS)
    assert results.value("total_cost", 2020) == approx(3970)
    assert results.value("total_with_wellbeing", 2020) == approx(3970 + 9900)
    assert results.value("benefits", 2020) == approx(397)
    assert set(results.frame.query("measure == 'benefits'").unit) == {"EUR"}
    assert "total_with_wellbeing" not in run_towns(line("per_person: 1")).measures


def test_payers_share_each_cost_and_the_rest_is_unassigned():
    payers = run_towns(GROUPS).payers["total_cost"]
    found = {payer: amount.sum("place").at(year=2020) for payer, amount in payers.items()}
    assert found == approx({"government": 495, "individuals": 2485, "unassigned": 990})


def test_payers_may_differ_by_age():
    shares = "payers: {state: {65+: 100%, all: 0}, family: {65+: 0, all: 100%}}"
    payers = run_towns(line(f"per_person: 1, {shares}")).payers["x"]
    assert payers["state"].sum("place").at(year=2020) == approx(900)


@pytest.mark.parametrize(
    ("total", "labels", "expected"),
    [
        ("99", {}, 99),
        ("99", {"place": "A"}, 66),
        ("99", {"cause": "cataract"}, 24.75),
        ("{A: 5, B: 7}", {"place": "B"}, 7),
        ("{blind: 33, moderate: 0}", {"place": "A"}, 22),
        ("{65+: 9, 0-64: 90}", {"place": "B"}, 33),
        ("{cataract: 30, glaucoma: 3}", {"place": "A", "cause": "cataract"}, 20),
        ("{North: {female: 4, male: 6}, South: 1}", {}, 11),
    ],
)
def test_a_total_is_shared_over_the_cases_that_it_covers(total, labels, expected):
    results = run_towns(line(f"total: {total}"))
    assert results.value("x", 2020, **labels) == approx(expected)
    assert results.value("x", 2030, **labels) == approx(expected)
    assert not results.warnings
    assert cli("explain", "x", "towns.yaml").code == 0


def test_a_total_is_shared_before_anything_is_averted():
    results = run_towns(line("total: 100", "prevalence.averted.cataract: 100%"))
    assert results.value("x", 2020) == approx(75)


def test_a_total_beside_a_narrower_one_says_that_they_are_added():
    results = run_towns(line("total: {all: 100, A: 10}"))
    assert results.value("x", 2020) == approx(110)
    assert "is added to it" in str(results.warnings[0])


def test_some_places_alone_keep_their_share_of_a_total():
    results = run_towns(line("total: 99"))
    assert results.within(["B"]).overall["x"].at(place="B", year=2020) == approx(33)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=PEOPLE * 30%", 297),
        ("2 ^ 3 × people ÷ 4", 1980),
        ("people * 2**-1", 495),
        ("-people * -(1 + 2 * 3)", 6930),
        ("(people + people) * 3 - people", 4950),
        ("people * (8 - 2 - 1) / 5 / 2", 495),
        ("people * share_aged(15, 65)", 90),
        ("people * share_aged(40, 120)", 45 + 900),
        ("people * share_aged(15, 65) * lost * gdp_per_capita", 30 * 0.9 * 1000),
        ("people * age", 90 * 40 + 900 * 67.5),
        ("people / age * age", 990),
        ("people * (year - 2019)", 990),
        ("people * max(1, 2, 3) * min(lost, 0.5)", 3 * 165),
        ("people * exp(1)", 990 * math.e),
        ("people * annuity(2, discount_rate)", 990 * (1 / 1.25 + 1 / 1.25**2)),
        ("people * annuity(2, 0)", 1980),
        ("people * annuity(-2, 3%)", 0),
        ("people * annuity(1, -50%)", 1980),
    ],
)
def test_formulas_on_paper(formula, expected):
    more = "values.lost: {blind: 90%, all: 0}\neconomy.gdp_per_capita: 1000\ndiscount_rate: 25%"
    assert run_towns(line(f'formula: "{formula}"', more)).value("x", 2020) == approx(expected)


def test_a_cost_of_some_severities_is_zero_at_the_others():
    more = """informal_care: {severities: [blind], hours: 1, hourly_wage: 1}
values: {v: {blind: 2, moderate: 100}}"""
    results = run_towns(line("formula: (informal_care + people) * v", more))
    assert results.value("x", 2020) == approx(660 * 2 + 660 * 100)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("peple * 2", "no 'peple'. Did you mean 'people'?"),
        ("deaths * 2", "no 'deaths'"),
        ("blind * 2", "is a severity"),
        ("people * 5 + 100", "the term '100' has no count"),
        ("5 * age", "the term '5 * age' has no count"),
        ("people * people", "'people * people' multiplies two counts"),
        ("1 / people", "divides by a count"),
        ("people ^ 2", "count in a power"),
        ("min(people, 5)", "cannot go inside min()"),
        ("people / (age - 40)", "'people / (age - 40)' is not a finite number in 15-64"),
        ("people * min(1 / 0, 5)", "'1 / 0' is not a finite number"),
        ("people * (0 - 1) ^ 0.5", "not a finite number"),
        ("people * 1e300 * 1e300", "not a finite number"),
        ("people * 1e999", "too large"),
        ("x * 2", "loop: x uses x"),
        ("total_cost * 2", "loop: x uses total_cost uses x"),
        ("people * 1,000", "no thousands mark"),
        ("people * min(age, 1,000)", "may be one number or two"),
        ("people * -2^2", "two ways"),
        ("people * 2^2^2", "two ways"),
        ("people 2", "Put an operator"),
        ("(people", "not closed"),
        ("people *", "ends too soon"),
        ("people * log(2)", "no function 'log'"),
        ("people * exp(1, 2)", "wrong number of arguments"),
        ("people * share_aged(15, 70)", "inside the population's last band"),
        ("__import__('os')", "did not expect"),
        ("people.real", "did not expect"),
        ("people" + " * 1" * 300, "1,000 characters"),
        ("(" * 50 + "people" + ")" * 50, "40 operations or brackets deep"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_formula_is_refused_with_its_place_and_part(formula, words):
    towns(line(f'formula: "{formula}"'))
    outcome = cli("run", "towns.yaml")
    assert outcome.code == 2
    assert "towns.yaml, line 4, costs.x.formula" in outcome.err
    assert words in outcome.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("costs: {direct_cost: {group: direct, total: 1}}", "already the name"),
        ("costs: {DALYs: {group: direct, total: 1}}", "already the name"),
        (line("total: 1", "values: {X: 1}"), "already the name of values.X"),
        ("costs: {nursing homes: {group: direct, total: 1}}", "as in nursing_homes"),
        ("costs: {x: {group: direct}}", "has no amount"),
        ("costs: {x: {total: 1}}", "costs.x.group: this key is missing"),
        (line("total: 1, per_person: 1"), "one form"),
        (line("total: 1, payers: {a: 40%, b: 50%}"), "sum to 90%"),
        (line("total: {0-14: 5, 15+: 5}"), "no cases to share this total among"),
        (line("formula: people * gdp_per_capita"), "economy.gdp_per_capita: this key is missing"),
        (line("formula: people * discount_rate"), "discount_rate: this key is missing"),
    ],
)
def test_a_bad_line_is_refused(text, words):
    assert words in refusal(text)


def test_lines_that_multiply_each_other_out_are_refused_and_long_chains_run():
    def chain(formula, length):
        lines = [
            f"  x{n}: {{group: direct, formula: {formula.format(n - 1)}}}" for n in range(1, length)
        ]
        return "\n".join(["costs:", "  x0: {group: direct, per_person: 1}", *lines])

    assert "500 terms" in refusal(chain("x{0} * age + x{0}", 40))
    assert run_towns(chain("x{0} * 1", 70)).value("total_cost", 2020) == approx(70 * 990)
    assert cli("run", "towns.yaml", "--formulas").code == 0
    assert cli("explain", "total_cost", "towns.yaml").code == 0


def test_a_value_that_no_formula_uses_and_a_negative_cost_are_named():
    warnings = run_towns(line("formula: people * -1", "values: {spare: 1}")).warnings
    assert "no formula under 'costs' uses 'spare'" in warnings[0].message
    assert "this cost is negative" in warnings[1].message


def test_formulas_rebuild_the_built_in_costs(base_study):
    def built_in(key):
        prefix = tuple(key.split("."))
        settings = base_study.document.settings.items()
        return {k[2]: s.value.value for k, s in settings if k[:2] == prefix and k[2] != "scale"}

    lost_work = "people * share_aged(15, 65) * loses_work * gdp_per_capita * employed * gap"
    changes = {
        "values.public": built_in("deadweight_loss.government_share"),
        "values.employed": {"all": 0, **built_in("productivity.employment_ratio")},
        "values.gap": {"all": 0, **built_in("productivity.employment_gap")},
        "values.loses_work": {"mild": 0, "all": 1},
        "costs.own_loss": {"group": "transfer", "formula": "direct_cost * public * 20%"},
        "costs.own_work": {"group": "transfer", "formula": lost_work},
        "prevalence.averted.cataract": "30%",
    }
    measures = Results(base_study.with_changes(changes)).measures
    pairs = {"own_loss": "deadweight_loss", "own_work": "productivity_loss_employment"}
    for own, original in pairs.items():
        np.testing.assert_allclose(measures[own].values, measures[original].values, rtol=1e-12)


def attribution(measure):
    rows = read_csv("outputs/diff/attribution.csv")
    chosen = [row for row in rows if (row["measure"], row["year"]) == (measure, "2020")]
    return {row["key"]: float(row["contribution"]) for row in chosen if float(row["contribution"])}


def test_a_diff_attributes_new_changed_and_reformed_lines():
    towns(GROUPS)
    save(
        "child.yaml",
        """
        extends: towns.yaml
        values: {price: {blind: 3, moderate: 0}, life_year: 200}
        costs:
          dogs: {group: direct, formula: people * price}
          travel: {per_person: null, total: 10}
          aids: {per_person: 3, payers: {government: 50%, individuals: 50%}}
        """,
    )
    assert cli("diff", "towns.yaml", "child.yaml").code == 0
    expected = {"costs.dogs": 990, "costs.travel": -980, "costs.aids.per_person": 990}
    assert attribution("total_cost") == approx(expected)
    assert attribution("wellbeing") == approx({"values.life_year": 9900})
    assert cli("diff", "child.yaml", "towns.yaml").code == 0
    assert attribution("total_cost") == approx({key: -part for key, part in expected.items()})


def test_stored_runs_with_lines_give_their_own_results_again():
    towns(GROUPS)
    assert cli("run", "towns.yaml", "--formulas").code == 0
    for stored in ("", "/assumptions.yaml", "/report.xlsx", "/model.xlsx"):
        assert cli("diff", f"outputs/towns{stored}", "towns.yaml", "--check").code == 0


def test_lines_and_values_are_drawn_and_explained():
    values = "values: {v: {65+: {value: 2, low: 1, high: 3, distribution: uniform}, all: 0}}"
    together = "sensitivity.together.both: [values.v, costs.y.total]"
    total = "costs.y: {group: direct, total: {value: 10, low: 5, high: 15, distribution: uniform}}"
    towns(line("formula: people * v", f"{values}\n{together}\n{total}"))
    assert cli("sensitivity", "towns.yaml", "--draws", 2000).code == 0
    rows = read_csv("outputs/towns/probabilistic.csv")
    wanted = ("total_cost", "all", "2020")
    (row,) = [row for row in rows if (row["measure"], row["place"], row["year"]) == wanted]
    assert float(row["high"]) == approx(905 * 2.95, rel=0.01)
    assert "values.v.65+, set in towns.yaml, line 5" in cli("explain", "x", "towns.yaml").out


@pytest.mark.parametrize("key", ["values.v", "discount_rate", "economy.gdp_per_capita"])
def test_a_change_that_makes_a_formula_divide_by_zero_is_refused(key):
    more = "values.v: 1\ndiscount_rate: 3%\neconomy.gdp_per_capita: 5"
    study = run_towns(line("formula: people / v / discount_rate / gdp_per_capita", more)).study
    with pytest.raises(InputError, match="not a finite number"):
        study.with_changes({key: 0})


def test_a_line_with_another_measures_label_is_named():
    (warning,) = run_towns(line("label: Total cost, total: 1")).warnings
    assert "line 4" in warning.where
    assert "also called 'Total cost'" in warning.message


def test_the_age_that_is_taken_for_a_wide_last_band_is_stated():
    (warning,) = run_towns(line("formula: people * age")).warnings
    assert "everyone aged 65+ is taken to be 67.5" in warning.message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (line("total: 7, prices: {place: GBR, year: 2019}"), "An amount's own prices go with it"),
        (line("total: 7, currency: GBP"), "An amount's own prices go with it"),
        (line("total: 7, growth: 2%"), "It goes with a year's value"),
        (line("total: {value: 7, growth: 2%}"), "It goes with a year's value"),
        (line("per_person: 1.2k"), "expected a number"),
        (line("formula: people * cost", "values: {cost: 1.2k}"), "expected a number"),
        (line("formula: 'people * share_aged(65, 15)'"), "the younger age first"),
    ],
)
def test_one_slip_gets_one_error(text, words):
    (message,) = refusal(text).splitlines()
    assert words in message
