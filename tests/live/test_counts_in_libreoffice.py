"""Counts, lifetimes and risks in the live workbook, which LibreOffice recalculates after edits."""

from pathlib import Path

import pytest
from counts_support import study_of_everything
from live_support import figures, spoiled, write_model
from office_support import assert_shows, office_work
from support import cli

from burden.cost.study import load_study

NUMBERS = {
    "discount_rate": 0.05,
    "health_discount_rate": 0,
    "productivity.output_growth": 0.02,
    "values.care": 1200,
    "counts.new_cases.rate.cancer": 0.03,
    "risks.smoking.current.share": 0.35,
    "risks.smoking.current.relative_risk.stroke": 3,
    "risks.smoking.current.becomes.male.2030": 0,
    "Deaths input!B7": 0.9,
}


def test_edits_give_pythons_figures_and_come_back():
    original = study_of_everything()
    model = spoiled(write_model(original, "model.xlsx"))
    typing = [["type", place, number] for place, number in NUMBERS.items()]
    edited = Path("edited.xlsx").absolute()
    office_work([{"open": model, "steps": [*typing, ["recalculate"]], "save": edited}])
    outcome = cli("import", "workbook", edited, "--out", "scenario.yaml")
    assert f"Found {len(NUMBERS)} edits" in outcome.out, outcome.err
    assert "differ" not in outcome.err
    study = load_study("scenario.yaml")
    assert_shows(edited, study, original)
    assert figures(study) != pytest.approx(figures(load_study(original)), rel=1e-3)
