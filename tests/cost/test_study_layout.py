"""`report.layout: study`: its tables and its Methods sheet. The figures are in lines_support."""

import itertools
import re
import shutil
import subprocess
import sys

import openpyxl
import pytest
from lines_support import run_towns, towns
from pytest import approx
from support import BASE, ROOT, cli, save

from burden.book.contents import Ref
from burden.book.xlsx.read import read_book
from burden.cost.cases import one_way
from burden.cost.lines.syntax import parse_formula
from burden.cost.report.book import cost_report
from burden.cost.report.study.phrases import formula_text
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.tables.files import InputFile

LAYOUT = "    report.layout: study\n"
COSTS = """
    condition: sight loss
    disability_weights: {blind: 0.2, moderate: 0.1, source: A survey}
    values: {price: {value: 3, source: A price list}}
    costs:
      aids: {group: direct, per_person: {blind: 10, moderate: 1}, payers: {state: 75%, family: 25%}}
      travel: {group: indirect, formula: people * price}
      benefits: {group: transfer, per_person: 2, payers: {state: 1}}
"""
EXAMPLES = ROOT / "assumptions/examples"
NAMED = {"Summary", "Methods", "Notes", "All results", "By age and sex", "Assumptions"}


def report(results):
    return {sheet.identity: sheet for sheet in cost_report(results, one_way(results.study)).sheets}


def report_of(file, *sets):
    return report(Results(load_study(file, ["report.layout=study", *sets])))


def figures(sheet):
    def values(row):
        return [cell.value for cell in row.cells if isinstance(cell, Ref)]

    return {row.cells[0]: values(row) for row in sheet.rows}


def methods(sheets):
    return {row.cells[0]: row.cells[1:] for row in sheets["Methods"].rows}


def deaths_alone(more=""):
    towns("")
    cells = itertools.product("AB", ("female", "male"), ("0-14", "15-64", "65+"))
    rows = [f"{place},{sex},{age},0.05" for place, sex, age in cells]
    save("rates.csv", "\n".join(["place,sex,age,death_rate", *rows]))
    text = """
        years: [2020]
        condition: rabies
        discount_rate: 3%
        inputs: {population: people.csv}
        counts.deaths: {number: {0-64: 30, 65+: 10}, source: A register}
    """
    return save("deaths.yaml", text + more)


def test_cases_by_age_sex_cause_and_severity():
    sheets = report(run_towns(COSTS + LAYOUT))
    by_age = figures(sheets["prevalence by age and sex"])
    assert by_age["65+"] == approx([450, 450, 900, 900 / 9.9, 22_500])
    assert by_age["Total"] == approx([495, 495, 990, 100, 8250])
    by_cause = sheets["prevalence by cause and severity"]
    assert [column.heading for column in by_cause.columns[1:3]] == ["Blind", "Moderate"]
    assert figures(by_cause)["Cataract"] == approx([82.5, 165, 247.5, 25])
    assert figures(sheets["yld by cause and severity"])["Total"] == approx([66, 66, 132, 100])


def test_each_line_has_its_group_its_share_and_its_amount_for_each_case():
    lines = report(run_towns(COSTS + LAYOUT))["cost lines"]
    assert [row.cells[1] for row in lines.rows] == ["Direct", "Indirect", "Transfer", "Total"]
    assert figures(lines) == {
        "Aids": approx([3960, 400 / 7, 4, 0.33]),
        "Travel": approx([2970, 300 / 7, 3, 0.2475]),
        "Benefits": approx([1980, 2, 0.165]),
        "Total cost": approx([6930, 100, 7, 0.5775]),
    }
    assert lines.charts[0].rows == range(3)


def test_costs_by_cause_age_payer_place_and_year():
    sheets = report(run_towns(COSTS + LAYOUT))
    assert figures(sheets["money by cause"])["Cataract"] == approx([990, 742.5, 495, 1732.5, 25])
    assert figures(sheets["money by age"])["15-64"][:4] == approx([360, 270, 180, 630])
    assert figures(sheets["money by payer"])["State"][:4] == approx([2970, 0, 1980, 2970])
    assert figures(sheets["money by payer"])["Unassigned"][:4] == approx([0, 2970, 0, 2970])
    assert figures(sheets["results by place"])["B"][:3] == approx([330, 44, 2310])
    assert figures(sheets["total_cost by place and year"])["A"] == approx([4620, 6930, 9240])


@pytest.mark.parametrize("file", [BASE, *sorted(EXAMPLES.glob("*.yaml"))], ids=lambda f: f.stem)
def test_no_table_is_trivial_its_totals_add_up_and_methods_has_no_key(file):
    sheets = report_of(file)
    assert sheets.keys() >= NAMED
    tables = [sheet for sheet in sheets.values() if sheet.name.startswith("Table")]
    assert [sheet.name for sheet in tables] == [f"Table {n + 1}" for n in range(len(tables))]
    for sheet in tables:
        if "Sensitivity" in sheet.title:
            continue
        *parts, last = rows = list(figures(sheet).values())
        assert sum(map(len, rows)) > 1
        if sheet.rows[-1].bold:
            assert len(parts) > 1
        if sheet.rows[-1].bold and sheet.identity != "cost lines":
            assert sum(part[0] for part in parts) == approx(last[0])
    for text, _ in methods(sheets).values():
        assert not re.search(r"[a-z][_.][a-z]", text)
    assert any("Sensitivity" in sheet.title for sheet in tables) == bool(
        load_study(file).assumptions.sensitivity.cases
    )


def test_one_place_and_one_year_have_no_tables_of_their_own():
    sheets = report_of(EXAMPLES / "australia-foodborne.yaml")
    assert [key for key in sheets if re.search("by (place|year|cause|payer)", key)] == []


def test_a_count_is_split_no_more_finely_than_it_was_given():
    sheets = report_of(deaths_alone())
    assert figures(sheets["people by age"]) == {
        "0-64": approx([30, 75]),
        "65+": approx([10, 25]),
        "Total": approx([40, 100]),
    }
    notes = " ".join(sheets["By age and sex"].notes)
    assert "Deaths were not counted by sex" in notes
    assert "cases" not in notes
    assert "Health measures" not in [row.cells[0] for row in sheets["Notes"].rows]


def test_deaths_for_all_ages_do_not_hide_the_cases_by_age():
    sheets = report(run_towns("    counts.deaths.number: 9\n" + LAYOUT))
    assert figures(sheets["prevalence by age and sex"])["65+"][2] == approx(900)
    assert "deaths by age and sex" not in sheets


def test_a_total_that_is_shared_by_population_is_not_shown_by_age():
    assert [key for key in report_of(EXAMPLES / "smoking.yaml") if " by age" in key] == []


def test_a_study_of_risks_has_its_fractions_and_says_so_in_every_title():
    sheets = report_of(EXAMPLES / "smoking.yaml")
    lung_cancer = 1 - 1 / (1 + 0.13 * 19 + 0.25 * 3)
    stroke = 1 - 1 / (1 + 0.13 * 1 + 0.25 * 0.2)
    deaths = 35_000 * lung_cancer + 34_000 * stroke
    assert figures(sheets["attributable part"])["Deaths"] == approx([69_000, deaths, deaths / 690])
    assert figures(sheets["Attributable fractions"])["Stroke"][0] == approx(stroke * 100)
    for sheet in sheets.values():
        if any(isinstance(cell, Ref) for row in sheet.rows for cell in row.cells):
            titles = [sheet.title, *(chart.title for chart in sheet.charts)]
            assert all(title.endswith("attributable to smoking") for title in titles)
    assert "20 for lung cancer and 2 for stroke" in methods(sheets)["Smoking: current"][0]


def test_methods_gives_each_line_its_values_and_sources():
    said = methods(report(run_towns(COSTS + LAYOUT)))
    assert "sight loss in A and B, for 2020, 2025 and 2030" in said["Who is counted"][0]
    assert "10 for blind and 1 for moderate" in said["Aids"][0]
    assert "state (75%) and family (25%)" in said["Aids"][0]
    assert "the people affected × 'price'. We took 'price' to be 3." in said["Travel"][0]
    assert "A price list" in said["Travel"][1]
    assert [said["YLD"][1], said["Benefits"][1]] == ["A survey", "Not stated"]
    assert "societal" in said["Perspective"][0]
    assert "no discounting" in said["Discounting"][0]
    assert "deaths or years of life lost" in said["What is left out"][0]


@pytest.mark.parametrize(
    ("rule", "words", "discounted"),
    [
        ("working_age", "years to retirement", "YLL and productivity loss from early death."),
        ("lifetime", "human capital", "YLL and productivity loss from early death."),
        ("friction, friction_period: 0.25", "takes 0.25 years", "in YLL."),
    ],
)
def test_methods_follows_the_rule_for_deaths(rule, words, discounted):
    work = f"deaths: {rule}, employment_ratio: 60%, first_working_age: 15, retirement_age: 65"
    sets = ["inputs.mortality=rates.csv", "economy.gdp_per_capita=900", f"productivity={{{work}}}"]
    said = methods(report_of(deaths_alone(), *sets))
    assert words in said["Productivity loss from early death"][0]
    assert said["Discounting"][0].endswith(discounted)
    assert said["Deaths"][1] == "A register"


def test_methods_says_what_was_converted_and_what_was_averted():
    save("indices.csv", "place,year,deflator\nUSA,2019,100\nUSA,2020,110")
    text = """
    prices: {place: USA, year: 2020}
    inputs.price_indices: {path: indices.csv, source: The bank}
    costs.aids: {group: direct, per_person: {value: 10, prices: {place: USA, year: 2019}}}
    prevalence.averted.cataract: 50%
"""
    said = methods(report(run_towns(text + LAYOUT)))
    assert "a yearly cost of 11 " in said["Aids"][0]
    assert "converted with GDP deflators." in said["Prices"][0]
    assert said["Prices"][1] == "The bank"
    assert "50% for cataract and 0% for glaucoma" in said["Scenario"][0]


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("a - (b - c)", "a − (b − c)"),
        ("a / (b * c) + (d)", "a ÷ (b × c) + d"),
        ("(a ^ b) ^ c", "(a to the power of b) to the power of c"),
        ("a * max(b, c + 5%)", "a × (the greatest of b and (c + 5%))"),
    ],
)
def test_a_formula_in_words_keeps_its_meaning(formula, words):
    assert formula_text(parse_formula(formula), str) == words


def compared(*sides):
    outcome = cli("diff", *sides, "--out", "diff")
    assert outcome.code in (0, 1), outcome.err
    workbook = openpyxl.load_workbook("diff/diff.xlsx")
    return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in workbook}


def changes_in(book, title):
    (rows,) = [rows for name, rows in book.items() if "Table" in name and title in rows[0][0]]
    return {row[0]: row[row.index("Change") + 1] for row in rows if "Change" in row}


def test_a_diff_between_layouts_has_the_tables_of_the_first():
    towns(COSTS + LAYOUT)
    towns(COSTS.replace("value: 3", "value: 4"), "chapters.yaml")
    assert changes_in(compared("towns.yaml", "chapters.yaml"), "by line")["Travel"] == approx(990)
    assert changes_in(compared("chapters.yaml", "towns.yaml"), "Travel")["B"] == approx(-330)


def test_a_diff_reads_the_counts_and_the_scope_of_a_lone_workbook():
    file = EXAMPLES / "smoking.yaml"
    for name, visits in (("old", 2), ("new", 3)):
        count = f"counts.visits={{formula: deaths * {visits}, label: Visits made}}"
        assert cli("run", file, "--set", count, "--out", name).code == 0
        shutil.copy(f"{name}/report.xlsx", f"{name}.xlsx")
    book = compared("old.xlsx", "new.xlsx")
    for name in ("Contents", "Headlines", "Largest movers", "Table 1"):
        assert book[name][0][0].endswith(", attributable to smoking")
    assert any(str(row[0]).startswith("Visits made") for row in book["Headlines"])
    assert changes_in(book, "health burden")["Visits made"] == approx(31_893, abs=1)


def test_a_diff_says_which_side_alone_is_of_a_risk():
    towns(COSTS + LAYOUT)
    save("risk.yaml", "extends: towns.yaml\nrisks.sun.high: {share: 50%, relative_risk: 2}")
    title = compared("towns.yaml", "risk.yaml")["Headlines"][0][0]
    assert title.endswith("attributable to sun (after)")


def test_the_page_has_the_tables_and_the_workbook_reads_back(tmp_path):
    assert cli("run", towns(COSTS + LAYOUT), "--html", "--out", "out").code == 0
    assert "Costs of sight loss, by payer" in (tmp_path / "out/report.html").read_text("utf-8")
    assert read_book(InputFile(tmp_path / "out/report.xlsx")).keys() >= NAMED


def test_the_layout_is_loaded_only_when_it_is_asked_for():
    code = "import sys, burden.cost.report.book; print('burden.cost.report.study' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
