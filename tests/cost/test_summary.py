"""The Summary sheet, ratios.csv and payers.csv. The figures are in lines_support."""

from pathlib import Path

import openpyxl
import pytest
from lines_support import line, run_towns, towns
from pytest import approx
from support import cli, read_csv, save

from burden.book.text import sheet_lines
from burden.cost.report.chapters.summary import summary_tables
from burden.cost.report.context import ReportContext
from burden.cost.report.overview import summary_sheet
from burden.cost.results import Results

GROUPS = """
    economy.gdp_per_capita: {A: 10, B: 30}
    costs:
      aids: {group: direct, per_person: 2, payers: {government: 25%, individuals: 75%}}
      benefits: {group: transfer, per_person: 5}
      carers: {group: indirect, total: 1000, payers: {individuals: 100%}}
      pain: {group: wellbeing, per_person: 10}
      travel: {group: direct, per_person: 1}
"""


def run(text):
    outcome = cli("run", towns(text))
    assert outcome.code == 0, outcome.err
    return outcome


def in_2020(file, measure):
    rows = read_csv(f"outputs/towns/{file}")
    return [row for row in rows if (row["measure"], row["year"]) == (measure, "2020")]


def shown(sheet):
    """The first year's figure of each row, as a reader sees it."""
    rows = [text.rsplit(maxsplit=len(sheet.columns) - 1) for text in sheet_lines(sheet)[3:]]
    return {heading: first_year for heading, first_year, *_ in rows}


def test_ratios_are_given_for_places_regions_and_the_total():
    run(GROUPS)
    ratios = {row["place"]: row for row in in_2020("ratios.csv", "aids")}
    assert list(ratios) == ["A", "B", "North", "South", "all"]
    assert list(ratios["A"]) == ["measure", "place", "year", "per_case", "per_head", "share_of_gdp"]
    assert list(map(float, list(ratios["South"].values())[3:])) == approx([2, 0.11, 0.11 / 30])
    assert list(map(float, list(ratios["all"].values())[3:])) == approx([2, 0.165, 0.165 / 20])


@pytest.mark.parametrize(
    ("gdp", "having"),
    [("", []), ("economy.gdp_per_capita: {A: 10}", ["A", "North"])],
)
def test_a_share_of_gdp_is_empty_unless_every_place_in_it_has_gdp(gdp, having):
    run(line("per_person: 2", gdp))
    assert [row["place"] for row in in_2020("ratios.csv", "x") if row["share_of_gdp"]] == having


def test_a_place_with_no_cases_has_no_cost_for_each_case():
    run(line("per_person: 2", "prevalence.averted.all: {A: 100%, B: 0}"))
    per_case = {row["place"]: row["per_case"] for row in in_2020("ratios.csv", "x")}
    assert per_case == {"A": "", "B": "2", "North": "", "South": "2", "all": "2"}


def test_payers_add_up_to_each_cost():
    run(GROUPS)
    rows = in_2020("payers.csv", "total_cost")
    assert list(rows[0]) == ["measure", "payer", "place", "year", "value"]
    in_total = {row["payer"]: float(row["value"]) for row in rows if row["place"] == "all"}
    assert in_total == approx({"government": 495, "individuals": 2485, "unassigned": 990})


def test_the_summary_has_totals_parts_ratios_and_payers():
    sheet = summary_sheet(ReportContext(run_towns(GROUPS)))
    figures = {row.cells[0]: row.cells[1].value for row in sheet.rows}
    expected = {
        "Total cost (EUR thousand)": 3.97,
        "Of which direct costs (EUR thousand)": 2.97,
        "Of which indirect costs (EUR thousand)": 1,
        "Total cost with wellbeing (EUR thousand)": 13.87,
        "Transfer: Benefits (EUR thousand)": 4.95,
        "Total cost for each case (EUR)": 3970 / 990,
        "Total cost for each head of population (EUR)": 3970 / 12_000,
        "Total cost as a share of GDP (%)": 3970 / 2400,
        "Who pays the total cost: individuals (EUR thousand)": 2.485,
    }
    assert {heading: figures[heading] for heading in expected} == approx(expected)
    bars = [sheet.rows[index].cells[1].value for index in sheet.charts[0].rows]
    assert bars == approx([1.98, 0.99, 1, 9.9, 4.95])


@pytest.mark.parametrize(
    "text",
    ["", GROUPS, line("per_person: 0"), "costs.x: {group: transfer, total: 5}"],
    ids=["no costs", "every group", "nothing to pay", "no total"],
)
def test_every_study_has_a_summary_with_a_chart_after_its_contents(text):
    run(text)
    workbook = openpyxl.load_workbook("outputs/towns/report.xlsx")
    assert workbook.sheetnames[:2] == ["Contents", "Summary"]
    assert len(workbook["Summary"]._charts) == 1
    assert Path("outputs/towns/payers.csv").exists()


def test_the_terminal_shows_the_total_cost():
    assert ["Total", "cost", "(EUR)", "3,970"] in [
        text.split()[:4] for text in run(GROUPS).out.splitlines()
    ]
    save("other.yaml", "extends: towns.yaml")
    assert "Total cost" in cli("run", "towns.yaml", "other.yaml").out


def test_small_lines_leave_table_i_as_it_was_and_do_not_show_as_zero(base_study, base_results):
    lines = {
        "costs.aids": {"group": "direct", "total": 2.5e8},
        "costs.dogs": {"group": "direct", "total": 40_000},
    }
    printed = shown(next(summary_tables(ReportContext(base_results))))
    context = ReportContext(Results(base_study.with_changes(lines)))
    assert "Total cost ($ billion)" not in printed
    own = {"Aids ($ billion)": "0.25", "Dogs ($ thousand)": "40"}
    assert shown(next(summary_tables(context))) == printed | own
    assert shown(summary_sheet(context))["Direct: Dogs ($ billion)"] == "0.0000400"
