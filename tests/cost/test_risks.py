"""The cost of a risk factor."""

import numpy as np
import openpyxl
import pytest
from counts_support import country, refusal, run
from pytest import approx
from support import cli, read_csv

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
INACTIVITY = """
counts.new_cases.rate: 0.125
costs.care: {group: direct, total: 1000, payers: {state: 60%, family: 40%}}
risks.inactivity.inactive: {share: 62%, relative_risk: 1.9}
"""
TWO_RISKS = """
counts.deaths.number: {cancer: 1000, stroke: 1000}
risks:
  smoking:
    current: {share: 30%, relative_risk: {cancer: 20, stroke: 2}}
    former: {share: 10%, relative_risk: {cancer: 4, stroke: 1.2}}
  salt:
    high: {share: 50%, relative_risk: {cancer: 1, stroke: 1.8}}
"""


def test_levins_fraction_applies_to_every_measure_after_totals_are_shared():
    results = run(INACTIVITY)
    assert results.value("new_cases", 2020) == approx(358.2, abs=0.05)
    assert results.value("care", 2020) == approx(358.2, abs=0.05)
    assert results.payers["care"]["state"].values.sum() == approx(0.6 * 358.15, abs=0.01)
    assert results.value("population", 2020) == 8000


def test_a_change_of_exposure_saves_the_potential_impact_fraction():
    after = run(INACTIVITY + "risks.inactivity.inactive.becomes: 55.8%")
    assert run(INACTIVITY).value("care", 2020) - after.value("care", 2020) == approx(35.8, abs=0.05)


def test_the_new_exposure_follows_years_and_is_the_share_before_its_first():
    becomes = "risks.inactivity.inactive.becomes: {male: {2024: 42%, 2028: 22%}}"
    results = run(f"years: [2020, 2024, 2026, 2030]{INACTIVITY}{becomes}")
    men = np.array([0.62, 0.42, 0.32, 0.22])
    expected = 1000 * (men + 0.62) / 2 * 0.9 / 1.558
    assert [results.value("care", year) for year in results.structure.years] == approx(expected)


def test_it_agrees_with_a_population_of_individuals():
    """One uniform number decides each person's stroke, with and without their exposures."""
    generator = np.random.default_rng(2)
    people = 2_000_000
    smoking = generator.choice([2, 1.2, 1], people, p=[0.3, 0.1, 0.6])
    salt = generator.choice([1.8, 1], people)
    quits = (smoking == 2) & (generator.random(people) < 0.5)
    luck = generator.random(people) / 0.1
    observed = (luck < smoking * salt).sum()
    attributable = 1 - (luck < 1).sum() / observed
    prevented = 1 - (luck < np.where(quits, 1.2, smoking) * salt).sum() / observed
    error = 4 * 0.5 / observed**0.5

    scenario = "risks.smoking.current.becomes: 15%\nrisks.smoking.former.becomes: 25%"
    before = run(TWO_RISKS).value("deaths", 2020, cause="stroke") / 1000
    after = run(TWO_RISKS + scenario).value("deaths", 2020, cause="stroke") / 1000
    assert (before, before - after) == approx((attributable, prevented), abs=error)


@pytest.mark.parametrize(
    ("old", "new", "place", "words"),
    [
        ("share: 10%", "share: {male: 80%, female: 1%}", "line 8", "100% of people in male"),
        ("share: 30%", "share: 30%, becomes: 95%", "line 7", "more than 100%"),
        ("cancer: 4, ", "", "line 8", "no relative risk for cancer"),
        ("risks:", "prevalence.averted: 5%\nrisks:", "line 5", "becomes"),
    ],
)
def test_a_mistake_is_refused_with_its_place(old, new, place, words):
    message = refusal(TWO_RISKS.replace(old, new))
    assert place in message
    assert words in message


def test_a_protective_effect_is_negative_with_a_note():
    results = run(INACTIVITY.replace("1.9", "0.5"))
    assert results.value("care", 2020) == approx(1000 * -0.31 / 0.69)
    assert "protects" in " ".join(results.caveats)
    assert not results.warnings


def test_the_outputs_say_what_the_figures_are():
    country(TWO_RISKS)
    outcome = cli("run", "study.yaml", "--formulas", "--html", "--out", "a")
    assert "attributable to smoking and salt" in outcome.out
    rows = read_csv("a/fractions.csv")
    assert list(rows[0]) == ["cause", "place", "year", "sex", "age", "fraction"]
    assert (len(rows), float(rows[0]["fraction"])) == (16, approx(6 / 7))
    book = openpyxl.load_workbook("a/report.xlsx")
    for name in ("Summary", "Table i", "Table 5.2", "All results", "By age and sex"):
        assert "attributable to smoking and salt" in book[name]["A1"].value
    assert ("Cancer", approx(600 / 7)) in [row[:2] for row in book["Attributable fractions"].values]

    cli("run", "study.yaml", "--set", "risks.salt.high.becomes=0%", "--out", "b")
    cli("diff", "a", "b/assumptions.yaml", "--out", "d")
    rows = [row for row in read_csv("d/attribution.csv") if row["measure"] == "deaths"]
    assert [row["key"] for row in rows] == ["risks.salt.high.becomes"]
