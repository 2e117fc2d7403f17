"""A file reads the same as a study's table, as text and through `burden import`."""

from itertools import product
from pathlib import Path

import pytest
from downloads import imported, lines, refused, world_bank

from burden.assumptions.demography import MORTALITY, POPULATION
from burden.tables import delimited
from burden.tables.files import InputFile
from burden.tables.numbers import parse_numbers
from burden.tables.read import read_table, read_text_table

AGES = [*(f"{age}-{age + 4}" for age in range(0, 100, 5)), "100+"]
KEYS = list(product(["KEN"], map(str, range(2000, 2012)), ("female", "male"), AGES))
HEADER = ("place", "year", "sex", "age", "death_rate (per 1000)")
NAMED = ["--column", f"death_rate={HEADER[-1]}"]
# Only the last, which is far below the rows that an import samples, shows the decimal mark.
RATES = [*(f"{row % 400 + 1}.250" for row in range(len(KEYS) - 1)), "400.5"]
ROWS = [(*key, rate) for key, rate in zip(KEYS, RATES, strict=True)]
EXPECTED = {" ".join(row[:4]): float(row[4]) / 1000 for row in ROWS}
LAYOUTS = {
    "plain": lambda header, rows: [header, *rows],
    "reversed": lambda header, rows: [header, *reversed(rows)],
    "titles": lambda header, rows: ["Deaths in Kenya", "", header, *rows, "", "Source: invented"],
    "long title": lambda header, rows: [*["# About this file"] * 60, header, *rows],
    "joined": lambda header, rows: [header, *rows[:250], f"\ufeff{header}", *rows[250:]],
    "blank rows": lambda header, rows: [header, *rows[:250], "", *rows[250:]],
}


def from_study_table(path, layout):
    records = [list(record.values()) for record in read_table(InputFile(path), layout).records()]
    return {" ".join(map(str, record[:-1])): record[-1] for record in records}


def from_text_table(path):
    *labels, cells = read_text_table(InputFile(path)).columns
    keys = map(" ".join, zip(*labels, strict=True))
    return dict(zip(keys, parse_numbers(cells, str, shift=-3), strict=True))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("delimiter", "decimal", "quote", "is_large"),
    [(",", ".", "", False), (";", ",", "", True), (",", ",", '"', True), ("\t", ",", "", False)],
)
def test_every_route_reads_the_same(layout, delimiter, decimal, quote, is_large, monkeypatch):
    monkeypatch.setattr(delimited, "FIRST_BLOCK", 64)
    if is_large:
        monkeypatch.setattr(delimited, "PANDAS_FROM", 0)
    header, *rows = (
        delimiter.join(quote + cell.replace(".", decimal) + quote for cell in row)
        for row in (HEADER, *ROWS)
    )
    path = Path(lines("deaths.csv", LAYOUTS[layout](header, rows)))
    assert from_study_table(path, MORTALITY) == pytest.approx(EXPECTED)
    assert from_text_table(path) == pytest.approx(EXPECTED)
    assert imported("mortality", path, *NAMED)[0] == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("delimiter", "usual", "last", "people"),
    [
        (",", '"12,500"', "987", 12_500),
        (";", "12.500", "987", 12_500),
        ("\t", "12.500", "1.234.567", 12_500),
        (",", "12.500", "0.5", 12.5),
    ],
)
def test_people_are_whole_unless_a_late_row_shows_decimals(delimiter, usual, last, people):
    header = (*HEADER[:4], "population")
    rows = [header, *((*key, usual) for key in KEYS[:-1]), (*KEYS[-1], last)]
    path = Path(lines("people.csv", list(map(delimiter.join, rows))))
    table, _ = imported("population", path)
    assert table["KEN 2000 female 0-4"] == people
    assert table == from_study_table(path, POPULATION)


def test_a_limit_settles_the_mark_by_either_route():
    rows = [HEADER, *((*key, "12,250") for key in KEYS)]
    path = Path(lines("deaths.csv", list(map(";".join, rows))))
    table, _ = imported("mortality", path, *NAMED)
    assert table["KEN 2000 female 0-4"] == 0.01225
    assert table == from_study_table(path, MORTALITY)


def test_a_figure_that_nothing_settles_is_refused():
    rows = [HEADER, *((*key, "1,250") for key in KEYS)]
    path = lines("deaths.csv", list(map(";".join, rows)))
    assert "decimal mark" in refused("mortality", path, *NAMED)


def test_a_download_saved_with_thousands_commas():
    figures = {"Kenya,KEN": '"3,900","4,000","4,100"', "Chad,TCD": "900,950,990"}
    series = "GDP per capita, PPP (current international $)"
    table, _ = imported("gdp", world_bank(series, "NY.GDP.PCAP.PP.CD", figures))
    assert table == {"KEN": 4000, "TCD": 950}
