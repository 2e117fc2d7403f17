import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import ROOT, save

import burden
from burden.comparison.attribution import shapley
from burden.cost.results import Results

CHANGES = {
    "discount_rate": 0.05,
    "prevalence.mild_to_moderate_ratio": 1.1,
    "prevalence.moderate_share_of_low_vision": 0.8,
    "prevalence.averted.ure": 0.2,
    "prevalence.averted.ure.SEAR-D": 0.5,
    "prevalence.averted.cataract.2020": 0.3,
    "direct_costs.cost_to_gdp_ratio": 0.2,
    "direct_costs.cost_per_person.EUR-A": 9000,
    "economy.gdp_per_capita.EUR-A": 40000,
    "productivity.employment_gap.EUR-A": 0.3,
    "productivity.employment_gap.scale": 1.1,
    "productivity.severities": ["blind"],
    "mortality.death_probability": "annual",
    "informal_care.hourly_wage": 25,
}
some_changes = st.lists(st.sampled_from(list(CHANGES)), min_size=1, max_size=4, unique=True)


def parts(diff, measure, year=2020):
    rows = diff.attribution.query("measure == @measure and year == @year")
    return dict(zip(rows["key"], rows["contribution"], strict=True))


def only(keys, changes=CHANGES):
    return {key: value for key, value in changes.items() if key in keys}


def changed(study, keys):
    return study.with_changes(only(keys))


def negated(contributions):
    return {key: -value for key, value in contributions.items()}


def by_definition(study, changes, measure):
    """The mean over every order, with an ordinary run for each step."""
    worth = {}
    for size in range(len(changes) + 1):
        for keys in itertools.combinations(changes, size):
            results = Results(study.with_changes(only(keys, changes)))
            worth[frozenset(keys)] = results.value(measure, 2020)
    shares = dict.fromkeys(changes, 0.0)
    for order in itertools.permutations(changes):
        for i, key in enumerate(order):
            earlier = frozenset(order[:i])
            gain = worth[earlier | {key}] - worth[earlier]
            shares[key] += gain / math.factorial(len(order))
    return shares


def assert_whole(diff):
    assert len(diff.attribution)
    for (measure, year), rows in diff.attribution.groupby(["measure", "year"]):
        before = diff.before.outcome.headlines[measure, year].value
        after = diff.after.outcome.headlines[measure, year].value
        assert rows["contribution"].sum() == approx(after - before, abs=1e-11 * before)
    assert not any("another version" in key for key in diff.attribution["key"])


def test_two_factors_share_their_interaction_equally(base_study, base_results):
    after = base_study.with_changes(
        {"mortality.relative_risk": 3.3, "mortality.etiological_fraction": 3 * 0.0073}
    )
    deaths = base_results.value("deaths", 2020)  # doubled by the first and tripled by the second
    expected = {
        "mortality.relative_risk": deaths * (1 + 1),
        "mortality.etiological_fraction": deaths * (2 + 1),
    }
    assert parts(burden.diff(base_study, after), "deaths") == approx(expected)


def test_changes_to_separate_stages_each_get_their_own_effect(base_study, base_results):
    after = base_study.with_changes(
        {"informal_care.hourly_wage": 41.74, "deadweight_loss.marginal_excess_burden": 0.1}
    )
    informal_care = base_results.value("informal_care", 2020)
    deadweight_loss = base_results.value("deadweight_loss", 2020)
    expected = {
        "informal_care.hourly_wage": informal_care,
        "deadweight_loss.marginal_excess_burden": -deadweight_loss / 2,
    }
    assert parts(burden.diff(base_study, after), "total_cost") == approx(expected)


@settings(max_examples=25)
@given(some_changes)
def test_it_equals_the_definition(base_study, base_results, keys):
    expected = by_definition(base_study, only(keys), "total_cost")
    found = parts(burden.diff(base_study, changed(base_study, keys)), "total_cost")
    assert found == approx(expected, abs=1e-11 * base_results.value("total_cost", 2020))


@settings(max_examples=12)
@given(some_changes, some_changes)
def test_parts_sum_to_the_whole_and_swapping_flips_their_signs(base_study, first, second):
    a = changed(base_study, first).with_changes({"informal_care.hourly_wage": 20})
    b = changed(base_study, [*second, "informal_care.hourly_wage"])
    forward = burden.diff(a, b)
    backward = burden.diff(b, a)
    assert_whole(forward)
    assert parts(forward, "total_cost") == approx(negated(parts(backward, "total_cost")), abs=1)


def test_a_table_is_one_change(base_study):
    text = (ROOT / "inputs/mortality.csv").read_text().replace(",0.0", ",0.00")
    changes = {"inputs.mortality": str(save("lower.csv", text)), "mortality.relative_risk": 3}
    diff = burden.diff(base_study, base_study.with_changes(changes))
    assert parts(diff, "yll") == approx(by_definition(base_study, changes, "yll"))


def test_ten_changes_are_exact_and_more_are_sampled_and_say_so(base_study):
    exact = burden.diff(base_study, changed(base_study, list(CHANGES)[:10]))
    assert exact.attribution.attrs["method"].startswith("Exact")
    assert_whole(exact)
    after = changed(base_study, CHANGES)
    forward = burden.diff(base_study, after)
    backward = burden.diff(after, base_study)
    assert forward.attribution.attrs["method"].startswith("Sampled")
    assert_whole(forward)
    assert parts(forward, "dalys") == approx(negated(parts(backward, "dalys")), abs=1e-4)


def test_sampling_comes_within_its_stated_error_of_the_closed_form():
    """Player i multiplies by 1 + g[i].

    Its Shapley value is g[i] times the integral of the product of the others' (1 + t g).
    """
    growth = np.linspace(-0.3, 0.6, 14)
    t = (np.arange(10_000) + 0.5) / 10_000
    shares = shapley(14, lambda coalitions: (1 + coalitions * growth).prod(axis=1, keepdims=True))
    exact = [
        g * (1 + np.outer(t, np.delete(growth, i))).prod(axis=1).mean()
        for i, g in enumerate(growth)
    ]
    assert (abs(shares.values[:, 0] - exact) < 4 * shares.errors[:, 0]).all()
    assert shares.values[:, 0] == approx(exact, rel=0.05)


@pytest.mark.parametrize(
    ("changes", "players"),
    [
        ({"informal_care": None}, {"informal_care"}),
        ({"productivity.employment_gap": 0.3}, {"productivity.employment_gap"}),
        ({"direct_costs": None, "deadweight_loss": None}, {"deadweight_loss + direct_costs"}),
        (
            {
                "productivity.places": ["AMR-A", "SEAR-D"],
                "productivity.employment_gap.SEAR-D": 0.3,
                "productivity.employment_ratio.SEAR-D": 0.5,
            },
            {
                "productivity.employment_gap.SEAR-D + productivity.employment_ratio.SEAR-D"
                " + productivity.places"
            },
        ),
    ],
)
def test_changes_that_only_work_together_are_taken_as_one(base_study, changes, players):
    diff = burden.diff(base_study, base_study.with_changes({**changes, "discount_rate": 0.04}))
    assert set(parts(diff, "total_cost")) == {*players, "discount_rate"}
    assert_whole(diff)


def test_a_change_that_is_hidden_on_both_sides_still_counts_in_between(base_study):
    before = base_study.with_changes({"prevalence.averted.amd": 0.9})
    after = base_study.with_changes({"prevalence.averted": {"excluding_ure": 0.5, "all": 0.2}})
    changes = {
        "prevalence.averted.amd": None,
        "prevalence.averted.excluding_ure": 0.5,
        "prevalence.averted.all": 0.2,
    }
    expected = by_definition(before, changes, "dalys")
    expected["prevalence.averted"] = expected.pop("prevalence.averted.all")
    assert parts(burden.diff(before, after), "dalys") == approx(expected)
