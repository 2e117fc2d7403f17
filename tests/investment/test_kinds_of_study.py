"""Shares averted for life, risks, studies with no prevalence, and the two discount rates."""

import math
import re
from pathlib import Path

import openpyxl
import pytest
from invest_support import (
    SURGERY,
    case_of,
    figures_of,
    flow_of,
    invest,
    save_death_rates,
    surgery,
    warnings_in,
)
from pytest import approx
from support import read_csv, save

import burden
from burden.investment import figures

SURVIVAL = math.exp(-0.1)
LATER = 0.64 * SURVIVAL * 0.8 / (1 - SURVIVAL * 0.8)  # the years after 2028, discounted to 2026


def rates():
    return save_death_rates(0.1, 0.1)


def test_cases_averted_in_the_last_year_are_followed():
    base = rates() + "counts.new_cases.rate: 1%\ncosts.tests: {group: direct, formula: new_cases}"
    outcome = invest(SURGERY, base=base)
    within = figures_of()
    assert within["savings_after_horizon"] == approx(15_000 * LATER)
    assert within["dalys_averted_after_horizon"] == approx(30 * LATER)
    assert "Savings after 2028, left out" in outcome.out

    outcome = invest(SURGERY, "--lifetime", base=base)
    for_life = figures_of()
    assert for_life["savings"] == approx(within["savings"] + 15_000 * LATER)
    assert for_life["savings.tests"] == approx(within["savings.tests"])
    assert for_life["dalys_averted"] == approx(30 * (2.44 + LATER))
    for same in ("payback_year", "internal_rate_of_return", "programme_cost", "cost_of_inaction"):
        assert for_life[same] == within[same]
    assert float(read_csv("out/frontier.csv")[0]["net_cost"]) == -for_life["net_present_value"]
    assert "use only the years to 2028" in outcome.err
    assert "are left out" not in outcome.err
    with pytest.warns(UserWarning, match="unlikely"):
        python = burden.invest("base.yaml", "plan.yaml", lifetime=True).investment
    assert python.query("measure == 'savings'").value.max() == approx(for_life["savings"])


def test_another_verdict_for_life_is_warned_of():
    dear = surgery(unit_cost=250)
    assert "sign of the net present value of 'plan'" in invest(dear, base=rates()).err
    assert warnings_in(invest(dear, "--lifetime", base=rates())) == []
    assert warnings_in(invest(SURGERY, base=rates())) == []

    drug = surgery("12%", 55) + "programme.surgery.lasts: 1"
    case = case_of({"cure": SURGERY, "drug": drug}, rates())
    assert "best options, from 'drug' to 'cure'" in str(case.warnings)


@pytest.mark.parametrize(
    ("plan", "base", "words"),
    [
        (surgery("{2026: 10%, 2027: 0%}"), "", "they vanish"),
        (surgery("{2026: 10%, 2027: 0%}") + "programme.surgery.lasts: 1", "", None),
        (surgery("40%", "150, success: 20%, lasts: 1"), "", "than there are cases"),
        (SURGERY, "counts.deaths.formula: people * 50%", "more deaths than it gives treatments"),
        (SURGERY + "programme.surgery.lasts: 1", "counts.deaths.formula: people * 50%", None),
        ("programme.x: {cause: cataract, treated: 5}", "", "treated at no cost"),
        ("programme: {x: {cause: cataract, treated: 5}, y: {cost: 9}}", "", None),
        (SURGERY, "discount_rate: 0%", "The usual rate is 3%"),
        (SURGERY, "counts.yll.rate: 1%", "not within the life"),
        (SURGERY, "counts.yll.rate: 1%\nhealth_discount_rate: 0%", None),
    ],
)
def test_warnings(plan, base, words):
    outcome = invest(plan, base=base)
    assert outcome.code == 0, outcome.err
    assert [words in warning for warning in warnings_in(outcome)] == [True] * bool(words)


def test_health_has_its_own_discount_rate():
    rate = "health_discount_rate: {value: 0%, low: 0%, high: 4%, distribution: uniform}\n"
    outcome = invest(SURGERY, "--lifetime", "--draws", 500, base=rates() + rate)
    found = figures_of()
    assert found["savings"] == found["savings_high"] == approx(15_000 * (2.44 + LATER))
    assert found["dalys_averted"] == approx(30 * (2 + 1 / (1 - SURVIVAL)))
    at_most = 30 * (1 + 1 / 1.039 + 1.039**-2 / (1 - SURVIVAL / 1.039))
    assert found["dalys_averted_low"] == approx(at_most, rel=0.01)
    assert "at 25% a year, and DALYs at 0%" in outcome.out


RISK = "risks.smoking.current: {share: 62%, relative_risk: 1.9}\n"
CAMPAIGN = "programme: {ads: {cost_per_head: 0.1}, law: {cause: cataract, cost: {2026: 500}}}\n"


def test_a_change_of_exposure_is_what_a_programme_achieves():
    quitting = "risks.smoking.current.becomes: {2027: 55.8%}\n"
    outcome = invest(quitting + CAMPAIGN, "--lifetime", base=RISK)
    assert warnings_in(outcome) == []
    impact = 0.062 * 0.9 / (1 + 0.62 * 0.9)  # 3.58% of the whole burden
    assert flow_of("savings") == approx([0, 300_000 * impact, 300_000 * impact])
    assert flow_of("cases_averted") == approx([0, 3000 * impact, 3000 * impact])
    assert flow_of("programme_cost") == approx([2500, 2000, 2000])
    assert figures_of()["savings_after_horizon"] == 0
    assert "gains nothing after 2028" in outcome.err
    workbook = openpyxl.load_workbook("out/investment.xlsx")
    for name in ("Summary", "Running balance", "Costs and savings", "Places", "Cash flow"):
        assert "attributable to smoking" in workbook[name]["A1"].value
    assert "changes at no cost" in invest(quitting, base=RISK).err


@pytest.mark.parametrize("change", ["share: 30%", "relative_risk: 1.5"])
def test_a_change_of_evidence_is_warned_of(change):
    outcome = invest(f"risks.smoking.current.{change}\nprogramme.ads.cost: 1", base=RISK)
    (warning,) = warnings_in(outcome)
    assert "change of evidence" in warning
    assert "'becomes'" in warning


def test_a_scenario_cannot_add_a_risk():
    assert "its risks differ" in invest(RISK + CAMPAIGN).err


def test_a_study_of_deaths_alone():
    base = """
    inputs.prevalence: null
    disability_weights: null
    costs.care: null
    counts.deaths.number: {A: {2026: 300}, B: {2026: 100}}
    costs.funerals: {group: direct, formula: deaths * 50}
    """
    plan = "prevalence.averted: 10%\nprogramme.barriers.cost: {2026: 4000}"
    outcome = invest(plan, "--lifetime", "--html", base=base)
    assert outcome.code == 0, outcome.err
    assert figures_of()["deaths_averted"] == approx(120)
    assert figures_of()["savings"] == approx(2000 * 2.44)
    assert figures_of("A")["programme_cost"] == approx(3000)
    assert {row["cases_averted"] for row in read_csv("out/cash_flow.csv")} == {""}
    assert "It averts 120 deaths" in outcome.out

    outcome = invest("prevalence.averted: 10%\nprogramme.x.cost_per_treatment: 5", base=base)
    assert outcome.code == 2
    assert "no cases to treat" in outcome.err


def test_places_have_their_names():
    save("places.csv", "place,name\nA,Ashby\nB,Birch")
    assert invest(SURGERY, base="inputs.places: places.csv").code == 0
    workbook = openpyxl.load_workbook("out/investment.xlsx")
    for name in ("Places", "Cash flow"):
        cells = {cell for row in workbook[name].values for cell in row}
        assert "Ashby" in cells
        assert "A" not in cells


def test_the_payback_year_has_an_interval():
    cost = "{value: 150, low: 50, high: 400, distribution: uniform}"
    case = case_of(surgery(unit_cost=cost), draws=200)
    assert case.scenarios["plan"].total[figures.PAYBACK_YEAR] == 2027
    assert case.uncertainty.payback["plan"] == (2026, math.inf)


def test_the_page_opens_on_the_answer_and_names_no_key():
    cost = "{value: 250, low: 200, high: 300}"
    base = rates() + "counts.deaths.rate: 0\ncounts.yll.rate: 0"
    assert invest(surgery(unit_cost=cost), "--draws", 50, "--html", base=base).code == 0
    page = Path("out/investment.html").read_text("utf-8")
    answer, _, caveats = page.partition("<main")[2].partition("Before you quote this")
    labels = re.findall("<dt>(.*)</dt>", answer)
    assert labels == ["Cost", "Return on each 1 EUR", "Healthy years gained", "Pays back"]
    assert "42,600 EUR" in answer  # 150 treatments at 250, and more as those treated die
    assert answer.count("95% interval") == 4
    caveats = caveats.partition("</ul>")[0]
    assert "sign of the net present value" in caveats
    assert "_" not in caveats
