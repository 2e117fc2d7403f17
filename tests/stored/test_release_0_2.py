"""The kinds of study that release 0.2 added must give their stored figures in every later release.

Never regenerate `release-0.2/`. Each `output/` is from `burden run study.yaml --formulas`.
"""

import shutil
from pathlib import Path

import pytest
from pytest import approx
from support import cli, read_csv

KINDS = ("counts", "lifetimes", "risk", "spent-in", "programme", "study-layout")


@pytest.fixture(autouse=True)
def stored(in_empty_folder):
    shutil.copytree(Path(__file__).parent / "release-0.2", "stored")


def figures(path, *columns):
    """Each row's figures, under its other cells. A later release may add rows."""
    found = {}
    for row in read_csv(path):
        labels = tuple(cell for heading, cell in row.items() if heading not in columns)
        found |= {(*labels, column): float(row[column]) for column in columns if row[column]}
    return found


def assert_same(stored_file, new_file, *columns):
    before, after = figures(stored_file, *columns), figures(new_file, *columns)
    assert before
    assert {key: after.get(key) for key in before} == approx(before)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("side", ["study.yaml", "output/assumptions.yaml", "output/model.xlsx"])
def test_each_stored_file_gives_the_stored_results(kind, side):
    outcome = cli("diff", f"stored/{kind}/output", f"stored/{kind}/{side}", "--check")
    assert outcome.code == 0, outcome.out + outcome.err


@pytest.mark.parametrize(
    ("kind", "options", "file", "columns"),
    [
        ("risk", [], "fractions.csv", ["fraction"]),
        ("study-layout", ["--draws", 200], "intervals.csv", ["value", "low", "high"]),
    ],
)
def test_a_stored_folder_can_be_run_into_again(kind, options, file, columns):
    shutil.copytree(f"stored/{kind}/output", "again")
    assert cli("run", f"stored/{kind}/study.yaml", "--out", "again", *options).code == 0
    assert_same(f"stored/{kind}/output/{file}", f"again/{file}", *columns)


def test_a_programme_that_treats_people_gives_the_stored_case():
    shutil.copytree("stored/programme/investment", "again")
    files = "stored/programme/study.yaml", "stored/programme/plan.yaml"
    assert cli("invest", *files, "--years", "2025-2027", "--lifetime", "--out", "again").code == 0
    assert_same("stored/programme/investment/investment.csv", "again/investment.csv", "value")
