"""`burden run --draws`, in each thing that a run writes."""

import csv
from pathlib import Path

import openpyxl
import pytest
from counts_support import study_of_everything
from lines_support import line, towns
from page_support import accessibility_faults, choose, page_of
from support import cli, save

RANGED = "per_person: {value: 100, low: 50, high: 250, distribution: uniform}"


def ends_in(path):
    with Path(path).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    return {
        (row["measure"], row["place"], row["year"]): (float(row["low"]), float(row["high"]))
        for row in rows
    }


def test_the_intervals_are_those_of_sensitivity():
    study = study_of_everything()
    assert cli("run", study, "--draws", 300, "--formulas", "--out", "out").code == 0
    assert cli("sensitivity", study, "--draws", 300, "--out", "out").code == 0
    assert ends_in("out/intervals.csv") == ends_in("out/probabilistic.csv")
    assert cli("diff", "out", study, "--check").code == 0
    assert cli("run", study, "--out", "out").code == 0
    assert not Path("out/intervals.csv").exists()


def test_the_terminal_and_the_summary_have_each_headlines_interval():
    outcome = cli("run", towns(line(RANGED)), "--draws", 4000, "--out", "out")
    low, high = ends_in("out/intervals.csv")["total_cost", "all", "2020"]
    assert (low, high) == pytest.approx((990 * 55, 990 * 245), rel=0.02)  # 990 cases
    (shown,) = (text for text in outcome.out.splitlines() if text.startswith("Total cost"))
    assert f"99 ({low / 1000:.0f} to {high / 1000:.0f})" in shown
    assert "990 (no range)" in outcome.out
    rows = {row[0]: row[1:4] for row in openpyxl.load_workbook("out/report.xlsx")["Summary"].values}
    (total,) = (row for name, row in rows.items() if str(name).startswith("Total cost ("))
    assert total == pytest.approx((99, low / 1000, high / 1000))
    (ratio,) = (row for name, row in rows.items() if "for each case" in str(name))
    assert ratio == (pytest.approx(100), "[x]", "[x]")


def test_several_studies_each_get_intervals_and_one_with_no_range_is_told():
    first = towns(line("per_person: 100"))
    second = save("ranged.yaml", f"extends: towns.yaml\ncosts.x.{RANGED}")
    outcome = cli("run", first, second, "--draws", 1000)
    assert "towns.yaml: no assumption has a range" in outcome.err
    assert "ranged.yaml: no assumption" not in outcome.err
    assert "ranged, with intervals" in outcome.out
    assert Path("outputs/ranged/intervals.csv").exists()
    assert "--draws: expected from 1" in cli("run", first, "--draws", 0).err


def test_the_page_says_when_the_intervals_are_not_of_its_figures(visit):
    page = page_of(visit, towns(line(RANGED)), "--draws", 1000)
    ends = ends_in("out/intervals.csv")

    def shown():
        script = "output => [Number(output.dataset.low), Number(output.dataset.high)]"
        return page.eval_on_selector("[name=total_cost]", script)

    assert shown() == pytest.approx(ends["total_cost", "all", "2020"])
    assert page.is_hidden("#own-intervals")
    choose(page, place="A", year=2030)
    page.fill("[type=number][name='costs.x.per_person']", "7")
    assert shown() == pytest.approx(ends["total_cost", "A", "2030"])
    assert "study’s own" in page.inner_text("#own-intervals")
    assert accessibility_faults(page) == []
    page.click("#reset")
    choose(page, cause="Cataract")
    assert page.get_attribute("[name=total_cost]", "data-low") is None
    assert "all causes together" in page.inner_text("#own-intervals")
