"""Own lines in the report, and how tables are numbered. The figures are in lines_support."""

import re

import openpyxl
import pytest
from lines_support import line, run_towns, towns
from pytest import approx
from support import cli, save

from burden.book.contents import Link, Ref
from burden.book.text import sheet_lines
from burden.book.xlsx.read import read_book
from burden.cost.cases import one_way
from burden.cost.report.book import cost_report, result_tables
from burden.cost.report.context import ReportContext
from burden.cost.results import Results
from burden.tables.files import InputFile

STUDY = """
    disability_weights: 0.1
    values: {price: {value: 3, low: 2, high: 4, source: Table 2.1 of a survey}}
    costs:
      aids: {group: direct, label: Aids, per_person: {value: 2, source: A price list}}
      dogs: {group: transfer, formula: = people * price, source: Our method, payers: {state: 1}}
    sensitivity.cases.dear: {table: "6.1", set: {values.price: 5}}
"""
SEQUENCE = "    report.numbering: sequence\n"


def tables(results):
    return {sheet.name: sheet for sheet in result_tables(ReportContext(results))}


def figures(sheet):
    rows = [[cell.value for cell in row.cells if isinstance(cell, Ref)] for row in sheet.rows]
    return dict(zip([row.key for row in sheet.rows], rows, strict=True))


def titles(path):
    book = read_book(InputFile(path.absolute()))
    return {name: sheet.title for name, sheet in book.items() if re.match("Table|Figure", name)}


def test_each_line_has_a_table_and_a_row_in_the_list():
    sheets = tables(run_towns(STUDY))
    aids, dogs = [row.cells for row in sheets["Cost lines"].rows]
    assert aids[2:6] == ["Direct", "An amount for each case", "not stated", "A price list"]
    assert dogs[2:5] == ["Transfer", "people * price", "state"]
    assert dogs[5:] == ["Our method; Table 2.1 of a survey", Link("Table L.2")]
    assert sheets["Table L.2"].title == "Table L.2: Dogs (EUR)"
    assert figures(sheets["Table L.2"]) == {
        "A": approx([1980, 2970, 3960]),
        "B": approx([990, 1485, 1980]),
        "all": approx([2970, 4455, 5940]),
    }


def test_a_small_amount_in_a_lines_table_does_not_show_as_zero():
    sheet = tables(run_towns(line("total: {A: 5e7, B: 2e4}")))["Table L.1"]
    assert sheet_lines(sheet)[4].split()[:2] == ["B", "0.020"]


def test_a_built_in_key_by_year_is_shown_for_the_first_year_and_says_so():
    sheets = tables(run_towns("direct_costs.cost_per_person: {2020: 10, 2030: 30}"))
    assert sheets["Table 3.4"].columns[1].heading.endswith("in 2020")
    assert "differs by year" in sheets["Table 3.4"].notes[-1]
    assert figures(sheets["Table 3.4"])["A"] == approx([10, 6.6, 19.8, 39.6])


@pytest.mark.parametrize(
    ("dimension", "cost", "mean"),
    [
        ("sex", "{female: 10, male: 30}", 20),
        ("age", "{0-64: 120, 65+: 10}", 20),
        ("cause", "{cataract: 50, glaucoma: 10}", 20),
    ],
)
def test_a_built_in_key_with_no_one_value_for_a_place_says_so(dimension, cost, mean):
    more = "deadweight_loss: {government_share: 50%, marginal_excess_burden: 0.2}"
    sheets = tables(run_towns(f"direct_costs.cost_per_person: {cost}\n{more}"))
    for name in ("Table 3.3", "Table 3.4", "Table 4.11"):
        assert f"differs by {dimension}, so it has no column" in " ".join(sheets[name].notes)
    assert figures(sheets["Table 3.3"])["A"] == approx([mean])
    assert figures(sheets["Table 3.4"])["A"] == approx([13.2, 19.8, 26.4])


def test_tables_in_sequence_keep_their_figures_and_their_references(base_study, base_results):
    study = base_study.with_changes({"report.numbering": "sequence"})
    cases = one_way(study)
    sheets = cost_report(Results(study), cases).sheets
    for word in ("Table", "Figure"):
        names = [sheet.name for sheet in sheets if sheet.name.startswith(word)]
        assert names == [f"{word} {number}" for number in range(1, len(names) + 1)]
    by_key = {sheet.identity: sheet for sheet in sheets}
    for old in cost_report(base_results, cases).sheets:
        assert by_key[old.name].bare_title == old.bare_title
        assert figures(by_key[old.name]) == figures(old)
    assert f"{by_key['Table 5.4'].name} has the DALYs" in by_key["Table 5.1"].notes[-1]
    assert "Source: Table 2.7, from" in by_key["Table 2.7"].notes[1]


def test_a_table_has_one_number_in_every_workbook(tmp_path):
    towns(STUDY + SEQUENCE)
    outcome = cli("run", "towns.yaml", "--formulas")
    assert outcome.out.startswith("Table 1: Summary")
    assert cli("sensitivity", "towns.yaml", "--draws", 200).code == 0
    folder = tmp_path / "outputs/towns"
    report = titles(folder / "report.xlsx")
    for other in ("model.xlsx", "sensitivity.xlsx"):
        assert titles(folder / other)
        assert titles(folder / other).items() <= report.items()
        listed = read_book(InputFile(folder / other)).get("Cost lines")
        assert not listed or "Dogs" in report[listed.rows[1].cells[-1]]


@pytest.mark.parametrize("numbering", ["", SEQUENCE])
@pytest.mark.parametrize("before", ["towns.yaml", "stored.xlsx"])
def test_a_diff_pairs_like_tables_when_their_numbers_shift(tmp_path, numbering, before):
    towns(STUDY + numbering)
    assert cli("run", "towns.yaml").code == 0
    (tmp_path / "outputs/towns/report.xlsx").rename("stored.xlsx")
    save("child.yaml", "extends: towns.yaml\ncosts.aids: null\nvalues.price: 4")
    assert cli("diff", before, "child.yaml").code == 0
    changes = {}
    for sheet in openpyxl.load_workbook("outputs/diff/diff.xlsx"):
        subject = sheet["A1"].value.partition(": ")[2]
        for row in sheet.iter_rows(values_only=True):
            if row[:2] == ("Total", "Change"):
                changes[subject] = row[2]
    assert changes.pop("Dogs (EUR)") == approx(990)
    assert changes["DALYs for the condition due to all causes (number)"] == 0
    assert set(changes.values()) == {0}
