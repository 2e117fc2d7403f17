import hashlib
import json
import shlex
import shutil
from pathlib import Path

import openpyxl
import pytest
from pytest import approx
from support import BASE, ROOT, cli, convert, git, read_csv, save, scenario

import burden

WAGE = "informal_care.hourly_wage"


def changes():
    rows = read_csv("outputs/diff/changes.csv")
    return {row["key"]: (row["before"], row["after"]) for row in rows}


def causes():
    rows = read_csv("outputs/diff/attribution.csv")
    return {row["key"] for row in rows if float(row["contribution"])}


def edit(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new, 1), encoding="utf-8")


def test_two_files(base_results):
    code, out, _ = cli("diff", BASE, scenario(f"{WAGE}: 41.74\ntitle: Mine\n"))
    assert code == 0
    assert changes() == {
        WAGE: ("20.87", "41.74"),
        "title": ("The global economic cost of visual impairment", "Mine"),
    }
    assert next(line for line in out.splitlines() if line.startswith("title")).endswith("no effect")
    rows = read_csv("outputs/diff/differences.csv")
    assert ",".join(rows[0]) == "measure,cause,severity,place,year,before,after,change"
    assert {row["measure"] for row in rows} == {"informal_care", "total_cost"}
    book = openpyxl.load_workbook("outputs/diff/diff.xlsx")
    assert len(book["Waterfall, Total cost"]._charts) == 1
    figures = [row[2] for row in book["Table i"].values if str(row[0]).startswith("Informal")]
    before, after, change = figures
    billions = base_results.value("informal_care", 2010) / 1e9
    assert (before, after, change) == approx([billions, 2 * billions, billions])


def test_check_exits_1_only_when_results_differ():
    assert cli("diff", BASE, scenario("title: Mine\n"), "--check").code == 0
    assert read_csv("outputs/diff/differences.csv") == []
    assert cli("diff", BASE, scenario("discount_rate: 3.0001%\n"), "--check").code == 1


def test_a_change_that_moves_only_causes_is_not_called_idle(base_study):
    shares = (ROOT / "inputs/cause-shares.csv").read_text()
    save("shares.csv", shares.replace("AFR-D,0.5,0.15", "AFR-D,0.4,0.25"))
    after = base_study.with_changes(
        {"inputs.cause_shares": "shares.csv", "productivity.employment_gap.AFR-D": 0.5}
    )
    diff = burden.diff(base_study, after)
    assert diff.attributed.no_effect == {"productivity.employment_gap.AFR-D"}
    assert set(diff.differences["cause"]) == {"cataract", "glaucoma"}
    assert "inputs.cause_shares[AFR-D, cataract]" in set(diff.changes["key"])


def test_a_folder_stands_alone_after_it_moves_and_its_inputs_change():
    cli("init", ".")
    cli("run")
    shutil.move("outputs/base", "last week")
    first_row = Path("inputs/population.csv").read_text().splitlines()[1]
    edit("inputs/population.csv", first_row, first_row + "0")
    edit("assumptions/base.yaml", "20.87", "25")
    assert cli("diff", "last week", "assumptions/base.yaml").code == 0
    assert set(changes()) == {WAGE, "inputs.population[AFR-D, 2010, female, 0-4]"}
    assert causes() == {WAGE, "inputs.population"}
    assert cli("diff", "last week/report.xlsx", "assumptions/base.yaml").code == 0
    assert causes() == {WAGE, "inputs.population"}


def test_a_folder_that_was_edited_is_refused():
    cli("run")
    edit("outputs/base/assumptions.yaml", "20.87", "25")
    outcome = cli("diff", "outputs/base", BASE)
    assert outcome.code == 2
    assert "assumptions.yaml" in outcome.err


IDLE = "productivity.employment_gap.AFR-D: 50%\n"


def warnings_in_workbook():
    rows = openpyxl.load_workbook("outputs/diff/diff.xlsx")["Warnings"].values
    return [row for row in rows if row[0] in ("Before", "After", "Both")]


def test_an_edit_with_no_effect_is_warned_of_in_every_form_of_a_side():
    cli("run", scenario(IDLE))
    shutil.copy("outputs/scenario/report.xlsx", "alone.xlsx")
    for side in ("scenario.yaml", "outputs/scenario", "alone.xlsx"):
        _, _, err = cli("diff", BASE, side)
        assert err.count("Warning: scenario.yaml, line 2") == 1
        assert "this has no effect until AFR-D is added" in err
        ((which, warning),) = warnings_in_workbook()
        assert which == "After"
        assert f"Warning: {warning}" in err


def test_a_warning_of_both_sides_is_given_once():
    _, _, err = cli("diff", scenario(IDLE), "scenario.yaml")
    assert err.count("this has no effect") == 1
    assert [side for side, _ in warnings_in_workbook()] == ["Both"]
    with pytest.warns(UserWarning, match="this has no effect"):
        burden.diff(BASE, "scenario.yaml")


def test_stored_results_are_read_only_if_a_new_run_gives_other_figures(monkeypatch):
    cli("run")
    with monkeypatch.context() as patched:
        patched.delattr("burden.comparison.readers.cost.stored_figures")
        assert cli("diff", "outputs/base", BASE, "--check").code == 0

    resolved = Path("outputs/base/assumptions.yaml")
    edit(resolved, "20.87", "21")
    manifest = json.loads(Path("outputs/base/run.json").read_text())
    manifest["files"][resolved.name] = hashlib.sha256(resolved.read_bytes()).hexdigest()
    Path("outputs/base/run.json").write_text(json.dumps(manifest))
    code, _, err = cli("diff", "outputs/base", BASE, "--check")
    assert code == 0
    assert "Its stored results are compared" in err


def test_results_stored_by_another_version_are_compared_as_they_are():
    cli("run")
    results = Path("outputs/base/results.csv")
    deaths = [row for row in read_csv(results) if row["measure"] == "deaths"]
    world = next(row for row in deaths if row["place"] == "World")
    edit(results, world["value"], "600000")
    manifest = json.loads(Path("outputs/base/run.json").read_text())
    manifest["files"]["results.csv"] = hashlib.sha256(results.read_bytes()).hexdigest()
    Path("outputs/base/run.json").write_text(json.dumps(manifest))
    assert cli("diff", "outputs/base", BASE, "--check").code == 1
    assert causes() == {"(another version of burden)"}


@pytest.mark.parametrize("is_resaved", [False, True])
def test_a_workbook_alone_gives_all_but_the_attribution(is_resaved):
    cli("run")
    report = "outputs/base/report.xlsx"
    shutil.copy(convert(report, "xlsx", "resaved") if is_resaved else report, "sent.xlsx")
    assert cli("diff", "sent.xlsx", BASE, "--check").code == 0
    assert changes() == {}
    code, out, _ = cli("diff", "sent.xlsx", scenario(f"{WAGE}: 25\n"))
    assert code == 0
    assert "workbook without its input tables" in out
    assert changes() == {WAGE: ("20.87", "25")}
    from_workbook = read_csv("outputs/diff/differences.csv")
    book = openpyxl.load_workbook("outputs/diff/diff.xlsx", read_only=True)
    assert "Table 4.8" in book.sheetnames
    cli("diff", BASE, "scenario.yaml")
    assert len(from_workbook) == len(read_csv("outputs/diff/differences.csv"))


def test_a_live_workbook_is_its_study_with_the_edits():
    cli("run", "--formulas")
    book = openpyxl.load_workbook("outputs/base/model.xlsx")
    ((sheet, cell),) = book.defined_names[WAGE].destinations
    book[sheet][cell.replace("$", "")] = 25
    book.save("edited.xlsx")
    assert cli("diff", BASE, "edited.xlsx").code == 0
    assert causes() == {WAGE}


def test_a_revision_brings_its_own_parents_and_tables():
    cli("init", ".")
    git("init")
    git("add", ".")
    git("commit", "-m", "First")
    edit("assumptions/base.yaml", "20.87", "25")
    edit("inputs/who-prevalence.csv", "AFR-D,50+,0.09", "AFR-D,50+,0.08")
    path = "assumptions/scenarios/corrected.yaml"
    assert cli("diff", f"HEAD:{path}", path).code == 0
    assert changes() == {
        WAGE: ("20.87", "25"),
        "inputs.who_prevalence[AFR-D, 50+, blindness]": ("0.09", "0.08"),
    }
    assert causes() == {WAGE, "inputs.who_prevalence"}
    assert "no revision 'HEAD~9'" in cli("diff", f"HEAD~9:{path}", path).err
    assert "not in revision HEAD" in cli("diff", "HEAD:absent.yaml", path).err


def test_a_repository_that_git_does_not_trust(monkeypatch, tmp_path):
    scenario("", "Ann's study/base.yaml")
    monkeypatch.chdir("Ann's study")
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", str(tmp_path / "gitconfig"))
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    git("init")
    git("add", ".")
    git("commit", "-m", "First")
    monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
    refusal = cli("diff", "HEAD:base.yaml", "base.yaml").err
    assert "another user owns it" in refusal
    git(*shlex.split(refusal.partition("run: git")[2]))
    assert cli("diff", "HEAD:base.yaml", "base.yaml", "--check").code == 0


def test_only_a_missing_repository_is_called_missing():
    git("--version")
    assert "not in a git repository" in cli("diff", "HEAD:base.yaml", BASE).err
    git("init")
    save(".git/config", "[damaged")
    assert "bad config line" in cli("diff", "HEAD:base.yaml", BASE).err


def test_a_revision_cannot_become_an_option():
    git("init")
    outcome = cli("diff", "--", "--output=written.txt:base.yaml", BASE)
    assert outcome.code == 2
    assert "expected a git revision" in outcome.err
    assert not Path("written.txt").exists()


def test_years_on_one_side_are_listed_and_the_rest_attributed():
    code, out, _ = cli("diff", BASE, scenario(f"years: [2010, 2012]\n{WAGE}: 25\n"))
    assert code == 0
    assert "Only before, under year: 2015, 2020" in out
    assert "Only after, under year: 2012" in out
    assert {row["year"] for row in read_csv("outputs/diff/attribution.csv")} == {"2010"}
    differences = read_csv("outputs/diff/differences.csv")
    assert {row["after"] for row in differences if row["year"] == "2020"} == {""}


def test_different_places_are_listed_and_explain_why_nothing_is_attributed():
    lines = (ROOT / "inputs/population.csv").read_text().splitlines()
    save("fewer.csv", "\n".join(line for line in lines if not line.startswith("EUR-C")))
    code, out, _ = cli("diff", BASE, scenario("inputs.population: fewer.csv\n"))
    assert code == 0
    assert "Only before, under place: EUR-C" in out
    assert "different places" in out


def test_draws_give_an_interval_around_the_change():
    after = ROOT / "assumptions/scenarios/gbd-weights.yaml"
    assert cli("diff", BASE, after, "--draws", 500).code == 0
    row = next(row for row in read_csv("outputs/diff/intervals.csv") if row["measure"] == "dalys")
    assert 0 < float(row["low"]) < float(row["change"]) < float(row["high"])


@pytest.mark.parametrize(
    ("side", "words"),
    [("absent.yaml", "cannot read"), (".", "holds no run"), ("other.xlsx", "did not write")],
)
def test_a_side_that_is_not_one_is_refused(side, words):
    openpyxl.Workbook().save("other.xlsx")
    outcome = cli("diff", side, BASE)
    assert outcome.code == 2
    assert words in outcome.err
