"""Against a simulated cohort, numpy-financial and dampack, and by property."""

import itertools

import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from invest_support import SURGERY, case_of, figures_of, flow_of, invest, save_death_rates, surgery
from pytest import approx

from burden.investment import figures
from burden.investment.appraisal import Absent, internal_rate_of_return
from burden.investment.decision import Option, frontier
from burden.investment.rows import frontier_rows, investment_rows


def test_treatments_match_a_cohort_of_individuals():
    """Each year some of the treated die and some pairs wear out. People are then treated, one at
    a time and not always with success, until the target is met. There are 1,000 for each case.
    """
    plan = """
    prevalence.averted.cataract: {2026: 10%, 2029: 40%}
    programme.spectacles: {cause: cataract, cost_per_treatment: 1, success: 70%, lasts: 3}
    """
    invest(plan, "--years", "2026-2030", base=save_death_rates(0.1, 0.1))
    random = np.random.default_rng(1)
    deaths = np.empty(0)  # the time at which each person with a working treatment will die
    given_each_year = []
    for year, target in enumerate([100_000, 200_000, 300_000, 400_000, 400_000]):
        deaths = deaths[deaths > year]
        deaths = deaths[random.random(len(deaths)) > 1 / 3]
        needed = target - len(deaths)
        successes = np.flatnonzero(random.random(1_000_000) < 0.7)
        given_each_year.append((successes[needed - 1] + 1) / 1000)
        deaths = np.concatenate([deaths, year + random.exponential(10, needed)])
    # The standard error of each year's count is about 0.2%.
    assert flow_of("treatments", "A") == approx(given_each_year, rel=0.008)


def test_npv_and_irr_match_numpy_financial():
    plan = SURGERY + "programme.surgery.lasts: 5\nprogramme.training.cost: {2026: 9000, 2027: 7000}"
    invest(plan, "--years", "2026-2030", base="discount_rate: 3%")
    for place in ("A", "all"):
        net = np.subtract(flow_of("savings", place), flow_of("programme_cost", place))
        assert figures_of(place)["net_present_value"] == approx(npf.npv(0.03, net))
        assert figures_of(place)["internal_rate_of_return"] == approx(npf.irr(net))


@given(
    st.lists(st.floats(-1e9, -1e3), min_size=1, max_size=5),
    st.lists(st.floats(1e3, 1e9), min_size=1, max_size=30),
)
def test_irr_of_any_outlay_and_returns(outlays, returns):
    flows = np.array([0, *outlays, *returns, 0])
    assert internal_rate_of_return(flows) == approx(npf.irr(flows), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(
    ("flows", "reason"),
    [
        ([-100, 230, -132], "more than one"),  # at 10% and at 20%
        ([-100, 100, -100], "loses money at every"),
        ([100, -150], "come before"),
        ([0, 5, 5], "in every year"),
    ],
)
def test_flows_with_no_one_rate(flows, reason):
    outcome = internal_rate_of_return(np.array(flows, float))
    assert isinstance(outcome, Absent)
    assert reason in outcome.reason


def standings(names, costs, effects):
    options = [Option(*each) for each in zip(names, costs, effects, strict=True)]
    return [(each.option.name, each.status, each.icer) for each in frontier(options)]


def test_the_example_that_dampack_tests_itself_on():
    """The inputs and results are from test_calculate_icers.R in dampack (DARTH workgroup)."""
    costs = [55000, 35000, 25000, 10000, 12000, 5000]
    assert standings(["E", "D", "C", "B", "A", "UC"], costs, [5, 4, 3, 2, 1.5, 1]) == [
        ("UC", "efficient", None),
        ("B", "efficient", 5000),
        ("D", "efficient", 12500),
        ("E", "efficient", 20000),
        ("C", "extended dominated", None),
        ("A", "dominated", None),
    ]


def test_dampacks_example_of_hiv_screening():
    """The inputs are from its vignette basic_cea, in months. The ICERs are worked out here."""
    names = ["status quo", "one time", "5yr", "3yr", "annual"]
    effects = [months / 12 for months in (277.25, 277.57, 277.78, 277.83, 277.76)]
    assert standings(names, [26000, 27000, 28020, 28440, 29440], effects) == [
        ("status quo", "efficient", None),
        ("one time", "efficient", approx(37_500)),
        ("5yr", "efficient", approx(1020 / 0.21 * 12)),
        ("3yr", "efficient", approx(100_800)),
        ("annual", "dominated", None),
    ]


@given(st.lists(st.tuples(st.integers(-6, 6), st.integers(-3, 6)), min_size=1, max_size=7))
def test_the_efficient_options_are_those_that_some_value_of_a_daly_makes_best(points):
    options = [Option(str(i), *point) for i, point in enumerate(points)]
    best = set()
    values = [(1, 1000), (1000, 1), *itertools.product(range(1, 13), range(1, 10))]
    for numerator, denominator in values:
        benefits = [numerator * dalys - denominator * cost for cost, dalys in points]
        best |= {str(i) for i, benefit in enumerate(benefits) if benefit == max(benefits)}
    found = frontier(options)
    assert {each.option.name for each in found if each.status == "efficient"} == best
    assert frontier(options[::-1]) == found


def test_one_programme_at_three_sizes_is_efficient_at_each():
    case = case_of(
        {"small": surgery(0.07, 900), "medium": surgery(0.11, 900), "large": surgery(0.29, 900)}
    )
    assert [each.status for each in case.frontier] == ["efficient"] * 4
    assert [each.icer for each in case.frontier[1:]] == approx([(900 - 244) / 0.488] * 3)


@settings(max_examples=8)
@given(st.floats(0, 1), st.floats(0, 1), st.integers(0, 10**6))
def test_nothing_averted_gives_no_savings(share, other_share, cost):
    """The scenario spells the base's shares in another way, so that its sums round differently."""
    plan = f"""
    prevalence.averted.cataract: {{A: {{2020: {share}, 2040: {share}}}, B: {share}}}
    programme.office.cost: {cost}
    """
    base = f"prevalence.averted: {{cataract: {share}, glaucoma: {other_share}}}"
    case = case_of(plan, base)
    for outcomes in case.scenarios["plan"].figures.values():
        assert outcomes[figures.SAVINGS] == outcomes[figures.DALYS_AVERTED] == 0
        assert outcomes[figures.COST_PER_DALY] == Absent("no DALYs are averted")
    assert case.scenarios["plan"].total[figures.NET_PRESENT_VALUE] == approx(-2.44 * cost)


@settings(max_examples=4)
@given(st.permutations(["a", "b", "twin"]))
def test_the_order_of_scenarios_is_irrelevant(order):
    uncertain = "{value: 900, low: 100, high: 2000}"
    plans = {"a": surgery(0.1, uncertain), "b": surgery(0.3, 1200), "twin": surgery(0.1, uncertain)}
    base = "costs.care.per_person: {value: 100, low: 50, high: 400}"
    first = case_of(plans, base, draws=40)
    second = case_of({name: plans[name] for name in order}, base, draws=40)
    assert set(investment_rows(first)) == set(investment_rows(second))
    assert list(frontier_rows(first)) == list(frontier_rows(second))
    for one, other in zip(first.uncertainty.choices, second.uncertainty.choices, strict=True):
        chances = dict(zip(["base", *order], other.chance_best, strict=True))
        assert one.chance_best == approx([chances[name] for name in ["base", *plans]])
        assert one.evpi == approx(other.evpi)
