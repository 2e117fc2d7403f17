"""Each figure, for the study in invest_support.py."""

import math

import pytest
from invest_support import (
    SURGERY,
    figures_of,
    flow_of,
    invest,
    save_death_rates,
    surgery,
    warnings_in,
)
from pytest import approx
from support import read_csv, save


def test_every_figure_of_one_treatment():
    assert invest(SURGERY, base="economy.gdp_per_capita: {A: 3000, B: 1000}").code == 0
    assert flow_of("year") == [2026, 2027, 2028]  # the study lists only two of them
    assert flow_of("cases_averted") == approx([150, 150, 150])
    assert flow_of("treatments") == [approx(150), 0, 0]
    assert flow_of("programme_cost") == [approx(22_500), 0, 0]
    assert flow_of("savings") == approx([15_000] * 3)
    assert flow_of("dalys_averted", "B") == approx([10] * 3)
    assert figures_of() == approx(
        {
            "treatments": 150,
            "treatments.surgery": 150,
            "programme_cost": 22_500,
            "programme_cost.surgery": 22_500,
            "savings": 15_000 * 2.44,
            "savings.care": 36_600,
            "savings_by_payer.unassigned": 36_600,
            "net_present_value": 14_100,
            "benefit_cost_ratio": 36_600 / 22_500,
            "wellbeing_gains": None,
            "benefit_cost_ratio_with_wellbeing": None,
            "dalys_averted": 30 * 2.44,
            "cost_per_daly": 22_500 / 73.2,
            "net_cost_per_daly": -14_100 / 73.2,
            "gdp_per_capita": 2000,
            "cost_of_inaction": 300_000 * 2.44,
            "savings_after_horizon": None,  # there are no death rates
            "dalys_averted_after_horizon": None,
            "payback_year": 2027,  # the balance is -7,500, and then 4,500
            "internal_rate_of_return": math.sqrt(3),  # -1 + 2 / (1 + r) + 2 / (1 + r)^2 = 0
        }
    )


@pytest.mark.parametrize(
    ("keys", "treatments"),
    [
        ("success: 100%", [100, 100, 100]),
        ("success: 1%", [10_000] * 3),
        ("success: {2026: 50%, 2028: 100%}", [200, 100 / 0.75, 100]),
        ("lasts: 1", [100, 200, 300]),
        ("lasts: 4", [100, 125, 150]),
        ("lasts: 4, success: 80%", [125, 156.25, 187.5]),
    ],
)
def test_treatments(keys, treatments):
    plan = f"""
    prevalence.averted.cataract: {{2026: 10%, 2028: 30%}}
    programme.surgery: {{cause: cataract, cost_per_treatment: 2, {keys}}}
    """
    assert "has no death rates" in invest(plan).err
    assert flow_of("treatments", "A") == approx(treatments)
    assert flow_of("programme_cost", "A") == approx([2 * each for each in treatments])


def test_a_falling_share_refunds_nothing():
    invest(surgery("{2026: 20%, 2027: 10%}"))
    assert flow_of("treatments", "A") == [approx(200), 0, 0]


@pytest.mark.parametrize(
    "stage",
    ["", "mortality: {relative_risk: 2, etiological_fraction: 1, death_probability: five_year}"],
)
def test_the_treated_die_at_the_yearly_rates_of_their_ages(stage):
    outcome = invest(SURGERY, base=save_death_rates(0.01, 0.2) + stage)
    survival = 0.25 * math.exp(-0.01) + 0.75 * math.exp(-0.2)
    assert flow_of("treatments", "A") == approx([100, *[100 * (1 - survival)] * 2])
    assert "has no death rates" not in outcome.err


@pytest.mark.parametrize(
    ("cost", "in_a", "in_b"),
    [
        ("300", [200, 200, 200], [100, 100, 100]),
        ("{2026: 300, 2028: 600}", [200, 0, 400], [100, 0, 200]),
        ("{2027: 300, scale: 2}", [0, 400, 0], [0, 200, 0]),
        ("{B: {2027: 50}}", [0, 0, 0], [0, 50, 0]),
        ("{A: 70, B: {2028: 50}}", [70, 70, 70], [0, 0, 50]),
        ("costs.csv", [0, 90, 0], [0, 0, 0]),
    ],
)
def test_a_cost_falls_once_and_only_in_the_years_named(cost, in_a, in_b):
    save("costs.csv", "place,year,cost\nA,2027,90")
    plan = f"""
    prevalence.averted.cataract: 10%
    programme.campaign: {{cause: cataract, cost: {cost}}}
    """
    assert warnings_in(invest(plan)) == []
    assert flow_of("programme_cost", "A") == approx(in_a)
    assert flow_of("programme_cost", "B") == approx(in_b)


def test_a_programme_in_one_place_costs_the_other_nothing():
    plan = """
    prevalence.averted.cataract.A: {2026: 10%, 2028: 30%}
    programme:
      surgery: {cause: cataract, cost_per_treatment: {A: 10}, success: {A: 50%}, lasts: {A: 2}}
      training: {cost: {2026: 1000}}
    """
    assert warnings_in(invest(plan)) == []
    assert flow_of("programme_cost") == approx([3000, 3000, 4000])
    in_b = figures_of("B")
    assert in_b["programme_cost"] == in_b["savings"] == in_b["dalys_averted"] == 0
    assert in_b["cost_per_daly"] is in_b["benefit_cost_ratio"] is in_b["rank"] is None


def test_only_what_the_base_does_not_avert_is_paid_for():
    invest(SURGERY, base="prevalence.averted: {cataract: 4%, glaucoma: 50%}")
    assert flow_of("cases_averted", "A") == approx([60] * 3)
    assert figures_of("A")["programme_cost"] == approx(9000)


def test_savings_by_line_and_payer_and_with_wellbeing():
    lines = """
    costs.care.payers: {government: 30%, households: 70%}
    costs.hospital: {group: direct, total: 60000}
    costs.pension: {group: transfer, per_person: 7}
    costs.wellbeing: {group: wellbeing, formula: dalys * 1000}
    """
    invest(SURGERY, base=lines)
    years_averted = 150 * 2.44
    expected = {
        "savings.care": 100 * years_averted,
        "savings.hospital": 20 * years_averted,  # 60,000 over 3,000 cases
        "savings": 120 * years_averted,
        "savings_by_payer.government": 30 * years_averted,
        "savings_by_payer.households": 70 * years_averted,
        "savings_by_payer.unassigned": 20 * years_averted,
        "transfers_avoided.pension": 7 * years_averted,
        "wellbeing_gains": 200 * years_averted,
        "benefit_cost_ratio": 120 * years_averted / 22_500,
        "benefit_cost_ratio_with_wellbeing": 320 * years_averted / 22_500,
    }
    figures = figures_of()
    assert {key: figures[key] for key in expected} == approx(expected)


def test_places_are_ranked_by_return():
    invest(surgery(unit_cost="{A: 200, B: 100}"))
    assert [figures_of(place)["rank"] for place in "AB"] == [2, 1]
    invest(SURGERY)
    assert [figures_of(place)["rank"] for place in "AB"] == [1, 1]


def test_a_later_horizon_is_discounted_to_its_own_first_year():
    invest(SURGERY, "--years", "2029-2030")
    assert flow_of("treatments") == [approx(150), 0]
    assert figures_of()["savings"] == approx(15_000 * 1.8)


def test_payback_waits_until_the_balance_stays_up():
    invest(SURGERY + "programme.refit.cost: {2028: 30000}", "--years", "2026-2030")
    assert figures_of()["payback_year"] == 2029  # -7,500, 4,500, -5,100, 2,580, 8,724


def test_a_programme_that_never_pays_back():
    outcome = invest(SURGERY + "programme.staff.cost: 20000")
    assert figures_of()["payback_year"] is figures_of()["internal_rate_of_return"] is None
    assert "No payback year: it has not paid back by 2028." in outcome.out
    assert "savings exceed the cost in no year" in outcome.out


def test_a_study_without_dalys():
    outcome = invest(SURGERY, "--draws", "5", base="disability_weights: null")
    figures = figures_of()
    assert figures["net_present_value"] == approx(14_100)
    assert figures["dalys_averted"] is figures["cost_per_daly"] is None
    assert "the study counts no DALYs" in outcome.out
    assert [row["status"] for row in read_csv("out/frontier.csv")] == ["", ""]


def test_a_study_without_costs():
    outcome = invest(SURGERY, "--draws", "5", base="costs: null")
    figures = figures_of()
    assert figures["cost_per_daly"] == approx(22_500 / 73.2)
    assert figures["savings"] is figures["net_present_value"] is figures["payback_year"] is None
    assert "the study counts no costs of illness" in outcome.out
    assert float(read_csv("out/frontier.csv")[1]["icer"]) == approx(22_500 / 73.2)


def test_a_study_of_cases_alone():
    invest(SURGERY, "--draws", "5", base="costs: null\ndisability_weights: null")
    assert figures_of()["programme_cost"] == approx(22_500)


def test_amounts_in_other_prices():
    """By 2024, prices rose by 25% in dollars and 10% in euros, and a dollar buys 0.6 euros."""
    indices = ["USA,2020,100,1", "USA,2024,125,1", "FRA,2020,100,0.7", "FRA,2024,110,0.6"]
    save("prices.csv", "\n".join(["place,year,deflator,ppp", *indices]))
    plan = """
    inputs.price_indices: prices.csv
    prevalence.averted.cataract: 10%
    programme:
      surgery:
        cause: cataract
        cost_per_treatment: {value: 200, low: 100, high: 300, prices: {place: USA, year: 2020}}
      training: {cost: {2027: 1000, prices: {place: FRA, year: 2020}}}
    """
    base = "prices: {place: FRA, year: 2024}\ncurrency: EUR"
    assert warnings_in(invest(plan, "--draws", "2000", base=base)) == []
    assert flow_of("programme_cost") == approx([150 * 200 * 1.25 * 0.6, 1100, 0])
    assert figures_of()["programme_cost_mean"] == approx(22_500 + 880, rel=0.02)


def test_a_study_with_no_causes_and_one_year():
    save("one.csv", "age,prevalence\n0+,0.1")
    plan = "prevalence.averted: 10%\nprogramme.pill.cost_per_treatment: 30"
    assert warnings_in(invest(plan, base="inputs.prevalence: one.csv\nyears: [2027]")) == []
    assert figures_of()["net_present_value"] == approx(200 * (100 - 30))
    assert figures_of()["payback_year"] == 2027


def test_a_scenario_may_list_its_causes_in_another_order():
    outcome = invest(SURGERY + "labels.causes: {glaucoma: Glaucoma, cataract: Cataract}")
    assert warnings_in(outcome) == []
    assert figures_of()["net_present_value"] == approx(14_100)


def test_cases_of_unknown_age_are_said_to_die_at_the_populations_rate():
    save("counts.csv", "place,cause,people\nA,cataract,1000\nB,cataract,500")
    outcome = invest(SURGERY, base=save_death_rates(0.01, 0.2) + "inputs.prevalence: counts.csv")
    survival = (math.exp(-0.01) + math.exp(-0.2)) / 2
    assert flow_of("treatments", "A") == approx([100, *[100 * (1 - survival)] * 2])
    assert "not counted by age" in outcome.err
