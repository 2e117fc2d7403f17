"""Items with `treated` or `coverage`: on paper, and what must hold of any programme."""

import math

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from invest_support import (
    case_of,
    figures_of,
    flow_of,
    invest,
    save_base,
    save_death_rates,
    save_plan,
    warnings_in,
)
from pytest import approx
from support import ROOT, cli, save

import burden
from burden.cost.life_table import lifetime
from burden.cost.results import Results
from burden.investment import figures
from burden.investment.batches import Evaluator
from burden.investment.case import investment_case
from burden.investment.cohorts import rest_of_life
from burden.investment.flows import Flows
from burden.investment.horizon import over_horizon
from burden.quantity import constant
from burden.quantity.graph import without_twins
from burden.uncertainty.factoring import factored

BANDS = ("0-4", "5-9", "10-29", "30-59", "60+")
BASE = """\
years: [2026, 2030]
currency: EUR
inputs: {population: people.csv, prevalence: rates.csv, mortality: deaths.csv}
"""
COSTS = "discount_rate: 3%\ndisability_weights: 0.2\ncosts.care: {group: direct, per_person: 500}\n"
examples = settings(
    max_examples=15, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


def stationary(more, death_rate=0.05, prevalence=(0.1,) * 5, bands=BANDS, sex="all"):
    """A population that its births and deaths keep as it is."""
    rows = ["place,year,sex,age,population"]
    for band in bands:
        first, _, last = band.rstrip("+").partition("-")
        leaving = math.exp(-death_rate * (int(last) + 1)) if last else 0
        people = 1e6 * (math.exp(-death_rate * int(first)) - leaving) / death_rate
        rows += [f"A,{year},{sex},{band},{people}" for year in (2026, 2126)]
    save("people.csv", "\n".join(rows))
    rates = [f"{band},{rate}" for band, rate in zip(bands, prevalence, strict=False)]
    save("rates.csv", "\n".join(["age,prevalence", *rates]))
    rates = [f"all,all,{band},{death_rate}" for band in bands]
    save("deaths.csv", "\n".join(["place,sex,age,death_rate", *rates]))
    return burden.load(save("base.yaml", BASE + more))


def appraised(base, item, years=5, **options):
    plan = burden.load(save("plan.yaml", f"extends: base.yaml\nprogramme.x: {{{item}}}"))
    case = investment_case(base, [plan], range(2026, 2026 + years), **options)
    return case.scenarios["plan"]


@pytest.mark.parametrize("people", [{}, {"sex": "female"}, {"bands": BANDS[3:]}])
def test_one_campaign_on_paper(people):
    base = stationary(COSTS, **people)
    item = "treated: {2026: 1000}, success: 80%, cost_per_treatment: 100"
    within = appraised(base, item).total
    for_life = appraised(base, item, lifetime=True).total
    assert within[figures.SAVINGS] == approx(1_716_608, abs=1)
    assert within[figures.SAVINGS_AFTER] == approx(5_230_379 - 1_716_608, abs=1)
    assert for_life[figures.SAVINGS] == approx(5_230_379, abs=1)
    assert for_life[figures.DALYS_AVERTED] == approx(2_092.15, abs=0.01)
    assert for_life[figures.BENEFIT_COST_RATIO] == approx(52.30379)
    assert for_life[figures.PAYBACK_YEAR] == within[figures.PAYBACK_YEAR]


@pytest.mark.parametrize("years_lost", ["", "counts.yll: {rate: 0.5}"])
def test_a_death_made_less_likely_gains_an_ill_persons_life(years_lost):
    more = f"discount_rate: 0%\ndisability_weights: 0\ncounts.deaths: {{rate: 0.01}}\n{years_lost}"
    base = stationary(more, death_rate=0.02)
    total = appraised(base, "treated: {2026: 1}, effect: {deaths: 50%}", lifetime=True).total
    years_covered = 1 / (1 - math.exp(-0.02) * 0.9)
    assert total[figures.DALYS_AVERTED] == approx(years_covered * 0.05 / 0.07)  # about 6


@pytest.mark.parametrize("bands", [BANDS, BANDS[3:], ("0+",)])
def test_a_survivors_life_is_the_formulas_lifetime(bands):
    rates = np.random.default_rng(1).uniform(0.001, 0.4, (3, len(bands)))
    rates[0, :-1] = 0
    force = constant(rates, {"place": tuple("ABC"), "age": bands})
    expected = lifetime(constant(1), force, "").values
    assert rest_of_life(force).values == approx(expected, rel=1e-12)


def test_no_more_stay_covered_than_their_band_has_cases():
    """A fifth of the children reach 5 in a year, when nearly all of them have outgrown it."""
    base = stationary(COSTS, prevalence=(0.2, 0.001, 0, 0, 0))
    under_five, to_ten = (1e6 * (math.exp(-a) - math.exp(-a - 0.25)) / 0.05 for a in (0, 0.25))
    found = appraised(base, "coverage: {0-4: {2026: 100%, 2027: 0%}}", years=11).cash_flow
    still_young = 0.2 * under_five * 0.8 * math.exp(-0.05)
    assert found.cases_averted[-1, 1] == approx(still_young + 0.001 * to_ten)
    assert found.cases_averted[-1, 10] == 0


AIMS = st.one_of(
    st.builds("treated: {{2026: {}}}".format, st.integers(1, 3_000_000)),
    st.builds("treated: {}".format, st.integers(1, 3_000_000)),
    st.builds(
        "coverage: {{2026: {}%, 2030: {}%}}".format, st.integers(1, 100), st.integers(0, 100)
    ),
)


@examples
@given(AIMS, st.floats(0.001, 3), st.sampled_from(["", ", lasts: 1", ", lasts: 7"]))
def test_no_one_is_saved_twice_and_no_gain_passes_the_burden(aim, fatality, lasts):
    prevalence = (0.3, 0.01, 0, 0.05, 0.2)
    base = stationary(f"{COSTS}counts.deaths.formula: people * {fatality}", prevalence=prevalence)
    text = f"extends: base.yaml\nprogramme: {{x: {{{aim}{lasts}}}, y: {{{aim}, effect: 60%}}}}"
    both = investment_case(base, [burden.load(save("both.yaml", text))]).scenarios["both"]
    results = Results(base)
    assert both.cash_flow.savings.max() <= results.value("total_cost", 2026) * (1 + 1e-9)
    assert both.cash_flow.dalys_averted.max() <= results.value("dalys", 2026) * (1 + 1e-9)

    total = appraised(base, aim + lasts, years=60).total
    assert 0 < total[figures.DEATHS_AVERTED] <= total[figures.TREATMENTS] * (1 + 1e-9)


@examples
@given(
    st.sampled_from(["treated: {2026: 200000}", "coverage: {2026: 90%, 2027: 0%}"]),
    st.sampled_from([(0.2, 0.02, 0.002, 0.001, 0.001), (0, 0.01, 0.02, 0.1, 0.3), (0.1,) * 5]),
    st.sampled_from(["", ", lasts: 4", ", effect: 30%"]),
    st.integers(2, 60),
)
def test_a_longer_horizon_hardly_changes_a_campaign_for_life(aim, prevalence, more, years):
    """The first prevalence is of a condition that most children outgrow."""
    deaths = "mortality: {relative_risk: 3, etiological_fraction: 50%}"
    base = stationary(COSTS + deaths, death_rate=0.01, prevalence=prevalence)
    short, long = (appraised(base, aim + more, each, lifetime=True).total for each in (1, years))
    for figure in (figures.SAVINGS, figures.DALYS_AVERTED):
        assert short[figure] == approx(long[figure], rel=0.02)


def item(keys, more=""):
    return f"programme.x: {{cause: cataract, cost_per_treatment: 1, {keys}}}\n{more}"


@pytest.mark.parametrize(
    ("keys", "in_a", "in_b"),
    [
        ("treated: 30", [20] * 3, [10] * 3),
        ("treated: {2026: 30, 2028: 90}", [20, 40, 60], [10, 20, 30]),
        ("treated: {2027: 30}", [0, 20, 0], [0, 10, 0]),
        ("treated: {table: numbers.csv}", [0, 7, 0], [0, 0, 0]),
        ("treated: {A: {female: {50+: 5}}, B: {2028: 3}}", [5] * 3, [0, 0, 3]),
        ("treated: {B: {50+: 200}}", [0] * 3, [200, 175, 0]),
        ("treated: {B: 300}, lasts: 1", [0] * 3, [300] * 3),
        ("coverage: {2027: 10%}, lasts: 1", [0, 100, 100], [0, 50, 50]),
        ("coverage: {50+: 10%}, lasts: 2, success: 50%", [75, 37.5, 37.5], [37.5, 18.75, 18.75]),
    ],
)
def test_who_is_treated(keys, in_a, in_b):
    save("numbers.csv", "place,year,value\nA,2027,7")
    outcome = invest(item(keys))
    assert outcome.code == 0, outcome.err
    assert flow_of("treatments", "A") == approx(in_a)
    assert flow_of("treatments", "B") == approx(in_b)
    assert ("too few cases are left" in outcome.err) == (175 in in_b)


LINES = """
counts:
  new_cases: {rate: 1%}
  visits: {formula: people * 2}
costs:
  clinic: {group: direct, formula: visits * 10 + people * 5 - yld * 5, payers: {state: 100%}}
  diagnosis: {group: direct, formula: new_cases * 1000}
  lives: {group: wellbeing, formula: dalys * 100}
"""


@pytest.mark.parametrize(
    ("effect", "care", "clinic", "dalys"),
    [
        ("50%", 50, 12, 0.1),
        ("{yld: 50%}", 0, -0.5, 0.1),
        ("{dalys: 50%, visits: 10%}", 0, 1.5, 0.1),
        ("{visits: 10%, clinic: 50%}", 0, 12, 0),
        ("{total_cost: 50%, care: 20%}", 20, 12, 0),
        ("{all: 50%, yld: 0%}", 50, 12.5, 0),
    ],
)
def test_an_effect_reaches_what_is_computed_from_it(effect, care, clinic, dalys):
    outcome = invest(item(f"treated: {{2026: 1}}, lasts: 1, effect: {effect}"), base=LINES)
    assert warnings_in(outcome) == []
    found = figures_of()
    assert found["savings.care"] == found["savings_by_payer.unassigned"] == approx(care)
    assert found["savings.clinic"] == found["savings_by_payer.state"] == approx(clinic)
    assert found["savings"] == approx(care + clinic)
    assert found["dalys_averted"] == approx(dalys)
    assert found["wellbeing_gains"] == approx(dalys * 100)
    assert found["savings.diagnosis"] == 0
    assert "does not fall: new cases, diagnosis" in outcome.err


def test_a_package_with_a_campaign_and_a_share_averted():
    more = """\
programme.y: {cause: all, coverage: 50%, lasts: 1, effect: 40%}
programme.campaign: {cost_per_head: {2027: 0.5}}
programme.training: {cause: glaucoma, cost: {2026: 300}}
prevalence.averted.glaucoma: 20%
"""
    assert warnings_in(invest(item("coverage: 50%, lasts: 1", more))) == []
    cataract = 1500 * (1 - 0.5 * 0.8)
    glaucoma = 1500 * (1 - 0.8 * 0.8)
    assert flow_of("savings") == approx([100 * (cataract + glaucoma)] * 3)
    assert flow_of("programme_cost") == approx([750 + 300, 750 + 10_000, 750])


def test_covering_a_share_for_a_year_gains_what_averting_it_does():
    """The two take different routes through every stage of the 2010 study."""
    base = burden.load(ROOT / "assumptions/base.yaml")
    keys = {"cause": "excluding_ure", "lasts": 1, "cost_per_treatment": 9}
    plans = {
        "averts": {"programme.x": keys, "prevalence.averted.excluding_ure": 0.3},
        "covers": {"programme.x": {**keys, "coverage": 0.3}},
    }
    plans = {name: base.with_changes(changes) for name, changes in plans.items()}
    averts, covers = investment_case(base, plans, range(2010, 2012)).scenarios.values()
    for place, found in averts.figures.items():
        numbers = {figure: each for figure, each in found.items() if isinstance(each, float)}
        assert {figure: covers.figures[place][figure] for figure in numbers} == approx(numbers)


def test_deaths_for_all_ages_fall_as_the_cases_do():
    base = "counts.deaths: {number: {cataract: 150, glaucoma: 0}}"
    invest(item("treated: {2026: {50+: 10}}"), base=base)
    assert figures_of("A")["deaths_averted"] + figures_of("B")["deaths_averted"] == approx(
        sum(treated * (1 - (1 - f) ** 3) for treated, f in [(20 / 3, 0.075), (10 / 3, 0.15)])
    )


def test_ages_that_split_a_band_are_no_saving():
    ages = [*map(str, range(40)), "40+"]
    more = "discount_rate: 3%\ndisability_weights: 0.2\nmortality.relative_risk: 2\n"
    stationary(more + "mortality.etiological_fraction: 100%")
    rows = [f"A,{year},all,{age},1000" for year in (2026, 2030) for age in ages]
    save("people.csv", "\n".join(["place,year,sex,age,population", *rows]))
    save("rates.csv", "age,prevalence\n0+,10%")
    base = burden.load("base.yaml")
    total = appraised(base, "treated: {18+: 1}, lasts: 1, effect: {yld: 50%}", years=1).total
    assert total[figures.DALYS_AVERTED] == approx(0.1)


RISK = "risks.smoking.current: {share: 20%, relative_risk: 3}\n"
GIVEN = "counts.deaths: {rate: 0.1%}\ncounts.yll: {rate: 2%}\n"


@pytest.mark.parametrize(
    ("plan", "base", "place", "words"),
    [
        (item("treated: 1, coverage: 5%"), "", "x.coverage", "Keep one"),
        (item("effect: 5%"), "", "x.effect", "add 'treated' or 'coverage'"),
        (item("treated: 1, effect: {ylds: 5%}"), "", "x.effect.ylds", "Did you mean 'yld'"),
        (item("treated: 1, effect: {new_cases: 5%}"), LINES, "new_cases", "prevents no case"),
        (item("treated: 1, effect: {yld: {A: 5%}}"), "", "effect.yld.A", "item of their own"),
        (item("treated: 1, effect: 45"), "", "x.effect", "Did you mean 45%"),
        (item("treated: {2040: 1}"), "", "x.treated", "--years 2026-2040"),
        (item("treated: 1, success: {A: 5%}"), "", "x.success", "no value for B"),
        (item("treated: 1"), RISK, "x.treated", "'becomes'"),
        (item("coverage: 1%"), RISK, "x.coverage", "'becomes'"),
        (item("treated: 1"), "counts.yll: {rate: 1%}", "x.treated", "Add counts.deaths"),
        (item("treated: 1, effect: 50%"), GIVEN, "x.effect", "Add inputs.mortality"),
        (
            item("lasts: 2", "programme.y: {cause: all, treated: 1}"),
            "",
            "programme.x",
            "for the same cause",
        ),
    ],
)
def test_refusals(plan, base, place, words):
    outcome = invest(plan, base=base)
    assert outcome.code == 2
    assert place in outcome.err
    assert words in outcome.err


@pytest.mark.parametrize(("treated", "is_doubted"), [("20%", True), ("0.2", True), ("1", False)])
def test_a_share_given_as_treated_is_warned_of(treated, is_doubted):
    warnings = case_of(item(f"treated: {treated}")).warnings
    doubts = [each for each in warnings if "treated" in each.where and "coverage" in each.message]
    assert len(doubts) == is_doubted


def test_a_lifetime_needs_death_rates_unless_every_treatment_lapses():
    assert "Add inputs.mortality" in invest(item("treated: 1"), "--lifetime").err
    assert invest(item("treated: {2028: 1}, lasts: 2"), "--lifetime").code == 0
    assert figures_of()["savings"] == approx(100 * 0.64 / (1 - 0.4))


def test_the_other_commands_say_that_only_invest_follows_it():
    invest(item("treated: 1, effect: {yld: 50%}"))
    outcome = cli("run", "plan.yaml", "--formulas", "--html")
    assert "only 'burden invest' follows" in outcome.err
    assert warnings_in(outcome) == []
    assert cli("diff", "base.yaml", "plan.yaml").code == 0
    assert cli("invest", "base.yaml", "outputs/plan/assumptions.yaml", "--out", "out").code == 0
    assert figures_of(scenario="assumptions")["dalys_averted"] == approx(0.1 + 0.16 + 0.192)


@pytest.mark.parametrize("key", ["success", "effect", "coverage"])
def test_a_range_gives_the_dalys_an_interval(key):
    ranged = "{value: 60%, low: 40%, high: 80%, distribution: uniform}"
    keys = {"coverage": "60%", "lasts": "3", key: ranged}
    plan = item(", ".join(f"{name}: {value}" for name, value in keys.items()))
    case = case_of(plan, save_death_rates(0.01, 0.1), draws=2000, lifetime=True)
    estimate = case.scenarios["plan"].total[figures.DALYS_AVERTED]
    interval = case.uncertainty.intervals["plan"][figures.DALYS_AVERTED]
    assert np.array(interval) / estimate == approx([1, 41 / 60, 79 / 60], rel=0.02)


@pytest.mark.parametrize("draws", [3, 40])
def test_each_draw_is_the_run_at_its_values(draws):
    """Few draws and many are laid out differently in memory, and must not mix in a pool."""
    plan = """
    programme.x: {{cause: cataract, treated: {{50+: 400}}, success: {{2026: 50%, 2028: 90%}}}}
    programme.y: {{cause: cataract, coverage: 30%, effect: 60%}}
    programme.x.lasts: {}
    """
    base = save_death_rates(0.01, 0.1) + "mortality: {relative_risk: 3, etiological_fraction: 20%}"

    def flows(lasts):
        studies = [save_base(base), save_plan(plan.format(lasts))]
        results = [Results(over_horizon(burden.load(each), range(2026, 2029))) for each in studies]
        return Flows(*results, lifetime=True)

    def dalys(flows):
        return flows.totals[figures.DALYS_AVERTED].select("place", "B")

    drawn = flows(3)
    leaves = [drawn.scenario.study.numbers["programme.x.lasts"]]
    values = np.linspace(2, 9, draws)
    roots = factored(without_twins([dalys(drawn)], leaves), {leaves[0]: lambda: values})
    (outcome,) = Evaluator(roots, leaves).outcomes([(draws, [values])])
    assert outcome[0, [0, -1]] == approx([dalys(flows(lasts)).at() for lasts in (2, 9)], rel=1e-7)


def test_the_tornado_is_the_run_at_each_end_of_a_range():
    rates = save_death_rates(0.01, 0.1)
    care = "costs.care.per_person: {value: 100, low: 90, high: 120}"
    plan = item("treated: 50, lasts: {value: 3, low: 2, high: 9}")
    case = case_of(plan, rates + care, draws=20, lifetime=True)
    lasts, cost = case.uncertainty.tornadoes["plan"].bars

    def value(years, per_person):
        base = f"{rates}costs.care.per_person: {per_person}"
        total = case_of(item(f"treated: 50, lasts: {years}"), base, lifetime=True).scenarios["plan"]
        return approx(total.total[figures.NET_PRESENT_VALUE])

    assert lasts[1:] == ((2, 9), value(2, 100), value(9, 100))
    assert cost[1:] == ((90, 120), value(3, 90), value(3, 120))

    ranged = item("treated: 50, success: {value: 80%, low: 50%, high: 90%}")
    invest(ranged, "--draws", 20, base="costs.care: null")
    assert "cost per DALY" in openpyxl.load_workbook("out/investment.xlsx")["Tornado"]["A1"].value
