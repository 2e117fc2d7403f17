"""Reading in batches gives the table, account and errors that reading each row in turn does."""

import itertools
from pathlib import Path

import pytest
from downloads import FIVE_YEARS, GBD_AGES, GBD_HEADER

from burden.importers.convert import convert
from burden.importers.download_sheet import DownloadSheet
from burden.importers.request import ImportRequest
from burden.problems import InputError
from burden.tables import delimited
from burden.tables.grid import CellGrid

PLACES = {"World": 900, "Kenya": 404, '"Korea, Rep."': 410, "Georgia": 268, "Curaçao": 531}
LATE = 330  # an index among the lines, which is beyond those that are sampled
FIGURE = -3  # the column of a figure in both layouts


def un_lines():
    lines = ["LocID,Location,Variant,Time,AgeGrp,PopMale,PopFemale,PopTotal"]
    cells = itertools.product(range(2019, 2023), PLACES.items(), FIVE_YEARS)
    for year, (name, code), (label, age, _) in cells:
        lines.append(f"{code},{name},Medium,{year},{label},{code + age}.5,{year - age}.25,1")
    return lines


def gbd_lines():
    lines = [GBD_HEADER]
    cells = itertools.product(enumerate(GBD_AGES), PLACES, ("Male", "Female"), ("Rate", "Number"))
    for (index, age), name, sex, metric in cells:
        lines.append(f"Prevalence,{name},{sex},{age},Glaucoma,{metric},2020,{index}.5,99,0.1")
    return lines


LAYOUTS = {"population": un_lines, "prevalence": gbd_lines}


def with_cell(line, column, text):
    cells = line.split(",")
    cells[column] = text
    return ",".join(cells)


def figure(text):
    return lambda line, header: with_cell(line, FIGURE, text)


CHANGES = {
    "none": lambda line, header: line,
    "quoted figure": figure('"12.5"'),
    "spaced figure": figure(" 12.5\xa0"),
    "thousands": figure('"1,234.5"'),
    "protected figure": figure('="12.5"'),
    "missing figure": figure("..."),
    "underscore": figure("1_0"),
    "not a number": figure("nan"),
    "negative": figure("-1"),
    "overflow": figure("1e308"),
    "unknown label": lambda line, header: with_cell(line, -4, "5-Sep"),
    "short row": lambda line, header: line.rpartition(",")[0],
    "long row": lambda line, header: f"{line},7",
    "blank rows": lambda line, header: f"\n{',' * header.count(',')}\n{line}",
    "note": lambda line, header: f'"See note 1,\nbelow"\n{line}',
    "joined files": lambda line, header: f"\ufeff{header}\n{line}",
    "same row twice": lambda line, header: f"{line}\n{line}",
    "conflict": lambda line, header: f"{line}\n{with_cell(line, FIGURE, '77')}",
    "unclosed quote": lambda line, header: f'"{line}',
    "lost row": lambda line, header: "",
}


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    monkeypatch.setattr(delimited, "FIRST_BLOCK", 256)
    monkeypatch.setattr(delimited, "PANDAS_FROM", 0)


def saved(lines):
    path = Path("download.csv")
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def outcome(request):
    try:
        imported = convert(request)
    except InputError as error:
        return str(error)
    return imported.content, repr(imported.summary)  # which shows the order too


def one_row_at_a_time(sheet):
    return ([(sheet.row_number, row)] for row in sheet)


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("kind", LAYOUTS)
def test_both_routes_agree(kind, change, monkeypatch):
    lines = LAYOUTS[kind]()
    for index in range(LATE, LATE + 60, 5):
        lines[index] = CHANGES[change](lines[index], lines[0])
    request = ImportRequest(kind, (saved(lines),), intervals=kind == "prevalence")
    in_batches = outcome(request)
    monkeypatch.setattr(DownloadSheet, "blocks", one_row_at_a_time)
    assert in_batches == outcome(request)


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("population", "KOR,2022,male,100+,510500"),
        ("prevalence", "KOR,2020,male,95+,glaucoma,0.000195"),
    ],
)
def test_a_clean_file_is_read_from_grids(kind, row, monkeypatch):
    columns_read = []
    column = CellGrid.column
    monkeypatch.setattr(CellGrid, "column", lambda *given: columns_read.append(1) or column(*given))
    content, _ = outcome(ImportRequest(kind, (saved(LAYOUTS[kind]()),), places=("KOR",)))
    assert content.decode().splitlines()[-1] == row
    assert columns_read


@pytest.mark.parametrize("later", ["unknown label", "not a number", "long row", "unclosed quote"])
def test_the_first_faulty_row_is_blamed_whichever_column_is_read_first(later):
    lines = un_lines()
    lines[340] = with_cell(lines[340], FIGURE, "-2")
    lines[341] = CHANGES[later](lines[341], lines[0])
    message = outcome(ImportRequest("population", (saved(lines),)))
    assert "row 341, column 'PopMale'" in message
    assert "found -2" in message


def test_a_faulty_figure_of_another_country_is_not_read():
    lines = un_lines()
    lines[340] = with_cell(lines[340], FIGURE, "many")
    assert "row 341" in outcome(ImportRequest("population", (saved(lines),), places=("KEN",)))
    content, _ = outcome(ImportRequest("population", (saved(lines),), places=("KOR",)))
    assert content.count(b"\nKOR,") == 4 * 2 * len(FIVE_YEARS)
