"""The study layout's tables as formulas, which LibreOffice recalculates after edits."""

import openpyxl
from lines_support import towns
from live_support import spoiled, write_model
from office_support import assert_shows, office_work
from support import cli

from burden.cost.study import load_study

STUDY = """
    report.layout: study
    disability_weights: {blind: 0.2, moderate: 0.1}
    counts.deaths.number: {0-64: 3, 65+: 9}
    values: {price: 3}
    costs:
      aids: {group: direct, per_person: {blind: 10, moderate: 1}, payers: {state: 75%, family: 25%}}
      travel: {group: indirect, formula: people * price}
      lives: {group: wellbeing, formula: deaths * 1000}
    risks.sun.high: {share: {male: 50%, female: 20%}, relative_risk: {cataract: 2, glaucoma: 1.5}}
"""
NUMBERS = {"values.price": 5, "risks.sun.high.share.male": 0.3, "Population input!E8": 2500}


def test_every_table_follows_an_edit_and_the_edit_comes_back(tmp_path):
    study = towns(STUDY)
    model = spoiled(write_model(study, "model.xlsx"))
    steps = [*(["type", place, number] for place, number in NUMBERS.items()), ["recalculate"]]
    office_work([{"open": model, "steps": steps, "save": tmp_path / "edited.xlsx"}])
    outcome = cli("import", "workbook", "edited.xlsx", "--out", "scenario.yaml")
    assert "Found 3 edits" in outcome.out, outcome.err
    assert "differ" not in outcome.err
    assert_shows("edited.xlsx", load_study("scenario.yaml"), study)
    workbook = openpyxl.load_workbook(model, read_only=True)
    for name in ("Summary", "Results", "Table 3"):
        assert workbook[name]["A1"].value.endswith("attributable to sun")
    workbook.close()


def test_a_large_study_leaves_out_its_tables_by_age_and_keeps_the_others_numbers(monkeypatch):
    study = towns(STUDY)
    whole = openpyxl.load_workbook(write_model(study, "whole.xlsx"))
    monkeypatch.setattr("burden.live.write.MOST_BY_AGE", 10)
    part = openpyxl.load_workbook(write_model(study, "part.xlsx"))
    titles = {name: whole[name]["A1"].value for name in whole.sheetnames if "Table" in name}
    kept = {name: title for name, title in titles.items() if "by age" not in title}
    assert {name: part[name]["A1"].value for name in part.sheetnames if "Table" in name} == kept
    notes = " ".join(str(cell.value) for cell in part["Contents"]["A"])
    assert "Only in report.xlsx, since the study is large: Table 3," in notes
