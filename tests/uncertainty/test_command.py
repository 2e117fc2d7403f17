import io
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from support import BASE, cli, convert, read_csv, save, scenario

from burden.cli.app import invoke
from burden.cost.results import Results
from burden.uncertainty.report.draws import bin_edges

GRID = (
    "--grid",
    "direct_costs.cost_to_gdp_ratio",
    "--grid",
    "informal_care.hourly_wage=10, 20.87,30",
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sensitivity")
    outcome = cli("sensitivity", BASE, "--draws", 2000, "--year", 2015, *GRID, "--out", folder)
    assert outcome.code == 0
    return folder


def cell_values(row):
    return [cell.value for cell in row]


def matching(rows, fields):
    """The rows that have these values under these headings."""
    return [row for row in rows if fields.items() <= row.items()]


def file_bytes(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def tables(path):
    """Each sheet's rows, by the headings of its table."""
    found = {}
    for sheet in openpyxl.load_workbook(path):
        (table,) = sheet.tables.values()
        headings, *rows = map(cell_values, sheet[table.ref])
        found[sheet.title] = [dict(zip(headings, row, strict=True)) for row in rows]
    return found


@pytest.fixture(scope="module")
def sheets(folder):
    return tables(folder / "sensitivity.xlsx")


def test_the_one_way_file_has_the_base_and_every_case(folder, base_results):
    rows = read_csv(folder / "one_way.csv")
    assert list(rows[0]) == ["case", "measure", "year", "value"]
    assert len(rows) == 17 * 13 * 3
    for row in matching(rows, {"case": "base"}):
        expected = base_results.value(row["measure"], int(row["year"]))
        assert float(row["value"]) == pytest.approx(expected, rel=1e-12)


def test_the_probabilistic_file_has_every_measure_place_and_year(folder, sheets):
    rows = read_csv(folder / "probabilistic.csv")
    assert list(rows[0]) == ["measure", "place", "year", "mean", "low", "high"]
    distinct = {(row["measure"], row["place"], row["year"]) for row in rows}
    assert len(distinct) == len(rows) == 13 * 19 * 3
    assert all(float(row["low"]) <= float(row["mean"]) <= float(row["high"]) for row in rows)
    (total,) = matching(rows, {"measure": "total_cost", "place": "World", "year": "2020"})
    (shown,) = matching(sheets["Intervals"], {"Measure": "Total cost ($ billion)", "Year": "2020"})
    assert shown["95% interval, high"] * 1e9 == pytest.approx(float(total["high"]))
    assert len(sheets["Intervals by place"]) == len(rows)


def test_the_ends_of_the_bars_are_the_reports_own_cases(folder):
    cases = {}
    for row in read_csv(folder / "one_way.csv"):
        cases[row["case"], row["measure"], row["year"]] = float(row["value"])
    ends = {
        "direct_costs.cost_to_gdp_ratio": ("cost ratio 0.071", "cost ratio 0.531"),
        "prevalence.moderate_share_of_low_vision": ("moderate share 0.56", "moderate share 0.94"),
        "productivity.employment_gap.scale": ("employment gap -20%", "employment gap +20%"),
        "mortality.relative_risk": ("relative risk 1", "base"),
        "together: disability weights": ("base", "GBD weights"),
    }
    rows = [row for row in read_csv(folder / "tornado.csv") if row["key"] in ends]
    assert len(rows) == 5 * 13 * 3
    for row in rows:
        names = ("base", *ends[row["key"]])
        expected = [cases[name, row["measure"], row["year"]] for name in names]
        found = [float(row[column]) for column in ("base", "at_low", "at_high")]
        assert found == pytest.approx(expected, rel=1e-11)


def test_the_tornado_is_sorted_and_keeps_bars_that_run_backwards(sheets, base_results):
    rows = sheets["Tornado, DALYs"]
    assert len(rows) == 11
    swings = [round(row["Swing"], 9) for row in rows]
    assert swings == sorted(swings, reverse=True)
    label = "Assumption (low to high)"
    (backwards,) = (row for row in rows if row[label].startswith("Discount rate"))
    assert backwards["Change at low"] > 0 > backwards["Change at high"]
    base = backwards["With the assumption low"] - backwards["Change at low"]
    assert base * 1e6 == pytest.approx(base_results.value("dalys", 2015))


def test_each_cell_of_the_grid_is_an_ordinary_run(folder, sheets, base_study):
    rows = matching(read_csv(folder / "two_way.csv"), {"measure": "total_cost", "year": "2015"})
    assert len(rows) == 6 * 3
    for row in rows[::4]:
        changes = {row["row_key"]: row["row_value"], row["column_key"]: row["column_value"]}
        run = Results(base_study.with_changes(changes))
        assert float(row["value"]) == pytest.approx(run.value("total_cost", 2015))
    shown = []
    for row in sheets["Grid, total cost"]:
        shown += list(row.values())[1:]
    assert shown == pytest.approx([float(row["value"]) / 1e9 for row in rows])
    assert "Hourly wage: 20.87 (base)" in sheets["Grid, total cost"][0]


def test_a_grid_takes_switches_and_whole_mappings(base_study):
    grid = ("--grid", "mortality.death_probability", "--grid", "disability_weights=10%,20%")
    assert cli("sensitivity", BASE, "--draws", 1, *grid).code == 0
    cell = next(row for row in read_csv("outputs/base/two_way.csv") if row["measure"] == "dalys")
    changes = {"mortality.death_probability": "annual", "disability_weights": 0.1}
    run = Results(base_study.with_changes(changes))
    assert float(cell["value"]) == pytest.approx(run.value("dalys", 2010))


def test_the_workbook_says_what_was_drawn_and_what_was_not(sheets, base_study):
    assert {row["Distribution"] for row in sheets["Ranges"]} == {"PERT (assumed)"}
    drawn = {row["Key"] for row in sheets["Ranges"]}
    fixed = {row["Key"] for row in sheets["Held fixed"]}
    assert not drawn & fixed
    numbers = {key for key in base_study.numbers if "averted" not in key}
    assert drawn | fixed >= numbers | {"inputs.population"}
    notes = {row["Topic"]: row["Note"] for row in sheets["Notes"]}
    assert "one side of their value: disability_weights.blind" in notes["Mean and base case"]
    assert sum(row["Draws"] for row in sheets["Histogram, total cost"]) == 2000
    assert sum(row["Share of variance"] for row in sheets["Variance, DALYs"]) == pytest.approx(1)


def test_libreoffice_keeps_all_six_charts(folder, tmp_path):
    with zipfile.ZipFile(convert(folder / "sensitivity.xlsx", "xlsx", tmp_path)) as saved:
        assert sum(name.startswith("xl/charts/chart") for name in saved.namelist()) == 6


def test_a_long_tail_goes_into_an_open_bin():
    draws = np.random.default_rng(1).lognormal(0, 1.5, 10_000)
    edges = bin_edges(draws)
    assert edges[-1] == np.inf and edges[-2] < draws.max() / 2
    assert np.histogram(draws, edges)[0].sum() == 10_000


def test_the_same_seed_gives_the_same_bytes():
    for name, seed in {"a": 5, "b": 5, "c": 6}.items():
        assert cli("sensitivity", BASE, "--draws", 20, "--seed", seed, "--out", name).code == 0
    a, b, c = map(file_bytes, "abc")
    assert a == b
    assert a["probabilistic.csv"] != c["probabilistic.csv"]


def test_it_shares_a_folder_with_a_run_and_leaves_no_stale_grid():
    assert cli("run", BASE).code == 0
    before = {path: path.read_bytes() for path in Path("outputs/base").glob("*.*")}
    assert cli("sensitivity", BASE, "--draws", 1, *GRID).code == 0
    assert cli("sensitivity", BASE, "--draws", 1, "--set", "discount_rate=4%").code == 0
    assert {path: path.read_bytes() for path in before} == before
    assert not Path("outputs/base/two_way.csv").exists()
    ranges = tables("outputs/base/sensitivity.xlsx")["Ranges"]
    (rate,) = matching(ranges, {"Key": "discount_rate"})
    assert rate["Base case"] == 0.04


def test_a_study_with_no_ranges_or_costs_has_intervals_of_no_width():
    save(
        "people.csv",
        "place,year,sex,age,population\nTestland,2030,male,0+,500\nTestland,2030,female,0+,500\n",
    )
    save("rates.csv", "age,prevalence\n0+,0.1\n")
    file = save(
        "small.yaml",
        "format: 1\nyears: [2030]\ninputs: {population: people.csv, prevalence: rates.csv}\n",
    )
    outcome = cli("sensitivity", file)
    assert outcome.code == 0
    assert "no assumption has a range" in outcome.err
    row = read_csv("outputs/small/probabilistic.csv")[-1]
    assert list(row.values()) == ["prevalence", "all", "2030", "100", "100", "100"]


def test_a_very_large_study_shows_only_its_headlines_by_place(monkeypatch):
    monkeypatch.setattr("burden.uncertainty.report.draws.MAX_ROWS", 700)
    assert cli("sensitivity", BASE, "--draws", 1).code == 0
    assert len(tables("outputs/base/sensitivity.xlsx")["Intervals by place"]) == 2 * 19 * 3
    assert len(read_csv("outputs/base/probabilistic.csv")) == 13 * 19 * 3


def test_names_from_a_file_stay_text():
    group = 'sensitivity.together: {"=1+1 [b]": [discount_rate, mortality.relative_risk]}'
    assert cli("sensitivity", scenario(group), "--draws", 400).code == 0
    rows = tables("outputs/scenario/sensitivity.xlsx")["Variance, DALYs"]
    assert "=1+1 [b], together" in [row["Assumption"] for row in rows]
    with zipfile.ZipFile("outputs/scenario/sensitivity.xlsx") as saved:
        worksheets = [name for name in saved.namelist() if "worksheets" in name]
        assert not [name for name in worksheets if b"<f>" in saved.read(name)]


def test_a_terminal_gets_a_progress_bar(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", Terminal())
    assert invoke(["sensitivity", str(BASE), "--draws", "10"]) == 0
    for stage in ("Reading", "Drawing", "Writing"):
        assert stage in sys.stderr.getvalue()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--draws 1000001", "from 1 to 1,000,000"),
        ("--draws 0", "from 1 to 1,000,000"),
        ("--year 2011", "Choose from: 2010, 2015, 2020"),
        ("--grid discount_rate", "a grid needs two keys"),
        ("--grid discount_rate --grid discount_rate", "both keys are"),
        (
            "--grid discount_rate --grid mortality.relative_rsk",
            "Did you mean 'mortality.relative_risk'?",
        ),
        ("--grid discount_rate --grid years=2010,2015", "not a number or a switch"),
        ("--grid discount_rate --grid informal_care.hourly_wage", "no range to step across"),
        ("--grid discount_rate --grid informal_care.hourly_wage=20", "expected 2 to 12"),
        ("--grid discount_rate --grid informal_care.hourly_wage=1,000,2,000", "no thousands mark"),
        ("--grid discount_rate --grid informal_care.hourly_wage=1,two", "expected a number"),
        ("--grid discount_rate --grid informal_care.hourly_wage=1,null", "null"),
        ("--grid discount_rate --grid mortality.relative_risk=0.5,2", "from 1 to 100"),
        ("--grid discount_rate --grid economy.gdp_per_capita.AFRD=1,2", "unknown place"),
        (
            "--grid discount_rate --grid productivity.employment_gap.scale=1,3",
            "takes an entry to 1.41",
        ),
        (
            "--set productivity.employment_gap.AMR-A=0.9",
            "Narrow the range of productivity.employment_gap.scale",
        ),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(arguments, message):
    outcome = cli("sensitivity", BASE, *arguments.split())
    assert outcome.code == 2
    assert message in outcome.err
    assert not Path("outputs").exists()
