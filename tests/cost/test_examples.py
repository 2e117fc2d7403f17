"""The published studies under assumptions/examples."""

import pytest
from pytest import approx
from support import ROOT, cli, read_csv

import burden

EXAMPLES = ROOT / "assumptions/examples"


def totals(name):
    outcome = cli("run", EXAMPLES / f"{name}.yaml")
    assert outcome.code == 0
    assert "Warning" not in outcome.err
    rows = read_csv(f"outputs/{name}/results.csv")
    overall = [row for row in rows if row["place"] == row["cause"] == row["severity"] == "all"]
    return {row["measure"]: float(row["value"]) for row in overall}


def test_india_gives_the_papers_total_and_cost_for_each_person():
    found = totals("india-blindness")
    assert found["prevalence"] == approx(4.95e6)
    assert found["total_cost"] == approx(271_587 * (4.71e6 * (0.6 + 0.1 - 0.05) + 0.24e6 * 0.2))
    assert found["total_cost"] == approx(845e9, rel=1e-3)
    *_, total = read_csv("outputs/india-blindness/ratios.csv")
    assert float(total["per_case"]) == approx(170_624, rel=1e-3)


def test_the_uk_layout_puts_each_of_the_papers_figures_in_the_right_total():
    found = totals("uk-sight-loss")
    assert found["prevalence"] == approx(1.93e6, rel=1e-5)
    assert (found["inpatient"], found["outpatient"]) == approx((735e6, 771e6))
    assert found["total_cost"] == approx(3.0e9 + 5.65e9)
    assert found["healthy_life"] == approx(19.5e9, abs=0.05e9)
    assert found["total_with_wellbeing"] == approx(28.1e9, abs=0.05e9)
    assert found["benefits"] > 0


def test_every_uk_number_says_whether_it_is_the_papers():
    numbers = burden.load(EXAMPLES / "uk-sight-loss.yaml").numbers.values()
    sources = [number.detail.source for number in numbers if number.detail.set_in != "default"]
    assert len(sources) > 15
    assert all(source.startswith(("The paper", "Illustrative")) for source in sources)


def test_foodborne_illness_gives_what_the_authors_point_inputs_do():
    """Their own median, of a simulation, is A$2,107 million."""
    with pytest.warns(UserWarning, match="not split by sex"):
        results = burden.run(burden.load(EXAMPLES / "australia-foodborne.yaml"))
    assert results.value("total_with_wellbeing", 2019) == approx(2027e6, rel=1e-3)
    assert results.value("episodes", 2019) == approx(4.667e6, rel=0.01)


def test_smoking_gives_levins_fractions():
    found = totals("smoking")
    lung = 0.13 * 19 + 0.25 * 3
    stroke = 0.13 * 1 + 0.25 * 0.2
    assert found["deaths"] == approx(35_000 * lung / (1 + lung) + 34_000 * stroke / (1 + stroke))
