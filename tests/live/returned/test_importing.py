import shutil
from pathlib import Path

import pytest
import yaml
from live_support import assert_same_results, awkward_study, edited, named, write_model
from support import cli, read_csv, save

from burden.cost.study import load_study
from burden.live.returned.non_input_edits import tokens
from burden.live.workbook import study_of_workbook

RISK = {"mortality.relative_risk": 3}


@pytest.fixture
def study(project):
    """A copy of the study in the current folder."""
    return shutil.copytree(project / "assumptions", Path("assumptions").absolute()) / "study.yaml"


def imported(path, out="scenario.yaml"):
    outcome = cli("import", "workbook", path, "--out", out)
    assert outcome.code == 0, outcome.err
    return outcome, yaml.safe_load(Path(out).read_text(encoding="utf-8"))


def test_the_scenario_holds_only_the_edits(model, study):
    changes = {
        "discount_rate": " 4% ",
        "mortality.years_lost": "Life_expectancy_at_birth",
        "informal_care.curve.exponent": -0.2,
        "deadweight_loss.government_share": 0.5,
        "deadweight_loss.government_share.St._Anne_s": 0.1,
    }
    outcome, scenario = imported(edited(model, changes), "new/folder/scenario.yaml")
    assert outcome.err == ""
    assert scenario == {
        "format": 1,
        "extends": "../../assumptions/study.yaml",
        "discount_rate": 0.04,
        "deadweight_loss": {"government_share": {"all": 0.5, "St. Anne's": 0.1}},
        "informal_care": {"curve": {"exponent": -0.2}},
        "mortality": {"years_lost": "life_expectancy_at_birth"},
    }


def test_a_new_source_is_an_edit(model, study):
    def change(workbook):
        row = named(workbook, "mortality.relative_risk").row
        workbook["Assumptions"].cell(row, 6).value = "A new survey"

    _, scenario = imported(edited(model, change))
    assert scenario["mortality"] == {"relative_risk": {"value": 2, "source": "A new survey"}}


def test_a_changed_table_is_written_whole_beside_the_scenario(model, study):
    changes = {"Population input!E6": 1.234, "GDP per capita input!B6": 8000}
    _, scenario = imported(edited(model, changes))
    before = read_csv("assumptions/population.csv")
    after = read_csv("scenario-population.csv")
    assert float(after[0]["population"]) == 1.234
    assert after[1:] == before[1:]
    assert scenario["inputs"]["population"]["source"] == "1 cell changed in the live workbook"
    gdp = load_study("scenario.yaml").inputs["economy.gdp_per_capita"]
    assert gdp.at(place="St. Anne's") == 8000
    assert gdp.at(place="Île") == 9000  # Île's own entry still wins


def test_a_table_that_set_left_unread_is_not_copied(study):
    _, scenario = imported(write_model(study, "model.xlsx", ["mortality=null"]))
    assert scenario == {"format": 1, "extends": "assumptions/study.yaml", "mortality": None}


def test_what_set_changed_is_kept(study):
    save("elsewhere/gdp.csv", "place,value\nall,100\n")
    sets = [
        "discount_rate=9%",
        "informal_care=null",
        "years=[2021]",
        "deadweight_loss.government_share=0.3",
        "economy.gdp_per_capita.table=elsewhere/gdp.csv",
    ]
    model = write_model(study, "model.xlsx", sets)
    shutil.move("elsewhere", "gone")
    outcome, scenario = imported(edited(model, {"discount_rate": 0.02}))
    assert scenario["extends"] == "assumptions/study.yaml"
    assert scenario["informal_care"] is None
    assert "keeps what --set had changed" in outcome.out
    shutil.move("gone", "elsewhere")
    assert_same_results(load_study("scenario.yaml"), load_study(study, [*sets, "discount_rate=2%"]))


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("study.yaml", "hourly_wage: 5", "hourly_wage: 6"),
        ("gdp.csv", "5000", "5001"),
        ("study.yaml", "title:", "titel:"),
    ],
)
def test_an_original_that_has_changed_is_not_extended(model, study, file, old, new):
    expected = load_study(study).with_changes(RISK)
    path = study.with_name(file)
    save(path, path.read_text(encoding="utf-8").replace(old, new))
    outcome, scenario = imported(edited(model, RISK, "inbox/2/3/edited.xlsx"))
    assert "study.yaml is not as it was" in outcome.err
    assert scenario == {
        "format": 1,
        "extends": "scenario-original/assumptions.yaml",
        "mortality": {"relative_risk": 3},
    }
    assert_same_results(load_study("scenario.yaml"), expected)


def test_a_new_comment_or_line_ending_is_not_a_change(model, study):
    study.write_bytes(b"# A remark\r\n" + study.read_bytes().replace(b"\n", b"\r\n"))
    _, scenario = imported(shutil.copy(model, "."))
    assert scenario["extends"] == "assumptions/study.yaml"


def test_a_workbook_imports_far_from_its_original(model, project):
    outcome, _ = imported(edited(model, {**RISK, "Population input!E6": 7}))
    assert "its original, study.yaml, was not found" in outcome.err
    assert_same_results(load_study("scenario.yaml"), study_of_workbook(Path("edited.xlsx")))


def test_the_original_is_found_from_the_workbooks_own_folder(model, project):
    _, scenario = imported(model)
    assert Path(scenario["extends"]).resolve() == project / "assumptions/study.yaml"


def test_whatever_else_was_changed_is_reported_and_kept_in_the_scenario(model, study):
    def change(workbook):
        workbook["Table i"]["B8"] = 5
        workbook["Single figures"]["B5"] = "=1+1"
        workbook["Disability 1"]["C6"] = None
        workbook["Population input"]["F6"] = 99
        workbook["Population input"]["J9"] = "Ask about this"
        workbook.create_sheet("My notes")
        for row in range(5, 35):
            workbook["Results"][f"E{row}"] = 0

    outcome, _ = imported(edited(model, change))
    for report in (
        "sheet 'Table i', cell B8: the formula ='Results'!",
        "was overwritten with =1+1.",
        "sheet 'Disability 1', cell C6: the formula",
        "which is not an input, was overwritten with 99.",
        "cell J9: 'Ask about this' was added",
        "sheet 'My notes': this sheet was added",
        "10 more cells within E25:E34 were overwritten",
    ):
        assert report in outcome.err
        assert report in Path("scenario.yaml").read_text(encoding="utf-8")


def test_a_formula_is_the_same_however_a_program_spells_it():
    written = tokens("=IF('Results'!D5>1E-09,SUM(A1:B2),x.EUR_B1*\"a\")", "Own")
    respelt = '=if(Results!$D$5 > 0.000000001, SUM(Own!A1:Own!B2), X.eur_b1*"a")'
    assert tokens(respelt, "Own") == written
    for other in (
        '=IF(Results!D6>1E-09,SUM(A1:B2),x.EUR_B1*"a")',
        '=IF(Results!D5>1E-09,SUM(A1:B2),x.EUR_B2*"a")',
    ):
        assert tokens(other, "Own") != written


def test_diff_takes_an_edited_workbook_as_a_side():
    study = awkward_study(".")
    workbook = edited(write_model(study, "model.xlsx"), RISK)
    outcome = cli("diff", study, workbook, "--out", "diff")
    assert outcome.code == 0, outcome.err
    assert [row["key"] for row in read_csv("diff/changes.csv")] == ["mortality.relative_risk"]
