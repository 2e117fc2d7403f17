import re
import zipfile
from itertools import product
from pathlib import Path

import openpyxl
import pytest
from live_support import awkward_study, bare_study, named, write_model
from support import cli, save

from burden.book.xlsx import bulk
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.live import blocks, size
from burden.live.formulas import Formulas
from burden.live.grid import Grid
from burden.live.record import decode_record
from burden.quantity import Grouping, constant, exp, walk

SHARED_FUNCTIONS = {
    "COUNT",
    "EXP",
    "IF",
    "IFERROR",
    "ISERROR",
    "LN",
    "MAX",
    "MIN",
    "NA",
    "SQRT",
    "SUM",
    "SUMPRODUCT",
}


@pytest.fixture(scope="module")
def workbook(model):
    return openpyxl.load_workbook(model)


@pytest.fixture(scope="module")
def study(project):
    return load_study(project / "assumptions/study.yaml")


def cells_of(sheets):
    for sheet in sheets:
        for row in sheet.iter_rows():
            yield from row


def test_run_writes_the_model_only_when_asked():
    study = bare_study(".")
    assert cli("run", study, "--out", "plain").code == 0
    assert cli("run", study, "--out", "live", "--formulas").code == 0
    assert not Path("plain/model.xlsx").exists()
    assert Path("live/model.xlsx").exists()


def test_each_number_has_a_name_that_follows_its_key(workbook, study):
    rows = workbook["Assumptions"].iter_rows(min_row=6, values_only=True)
    keys = {row[6]: row[7] for row in rows}
    assert keys.keys() == study.numbers.keys()
    assert keys["mortality.relative_risk"] == "mortality.relative_risk"
    assert keys["economy.gdp_per_capita.Île"] == "economy.gdp_per_capita.Île"
    share = "deadweight_loss.government_share"
    assert keys[f"{share}.St. Anne's"] == f"{share}.St._Anne_s"
    assert named(workbook, keys["direct_costs.cost_per_person.North-1"]).value == 700
    assert named(workbook, "informal_care.curve.exponent").value == "derived"


def test_keys_that_would_share_a_name_are_numbered():
    sets = ["informal_care.hours.North_1=30"]
    workbook = openpyxl.load_workbook(write_model(awkward_study("."), "model.xlsx", sets))
    first = named(workbook, "informal_care.hours.North_1")
    second = named(workbook, "informal_care.hours.North_1_2")
    assert {first.value, second.value} == {30, 40}


def validation_rules(sheet):
    return sheet.data_validations.dataValidation


def test_inputs_are_guarded(workbook):
    rules = {str(rule.sqref): rule for rule in validation_rules(workbook["Assumptions"])}
    switch = rules[named(workbook, "mortality.death_probability").coordinate]
    risk = rules[named(workbook, "mortality.relative_risk").coordinate]
    assert (switch.type, switch.formula1) == ("list", '"annual,five_year"')
    assert (risk.type, float(risk.formula1), float(risk.formula2)) == ("decimal", 1, 100)
    population_rules = validation_rules(workbook["Population input"])
    assert [str(rule.sqref) for rule in population_rules] == ["E6:E69"]


def test_formulas_are_plain_and_keep_their_values(workbook, model):
    cells = [cell for cell in cells_of(workbook) if cell.data_type == "f"]
    stored = openpyxl.load_workbook(model, data_only=True)
    for cell in cells:
        assert isinstance(cell.value, str)  # an array formula is read as an object
        functions = set(re.findall(r"([A-Z][A-Z.]*)\(", cell.value))
        assert functions <= SHARED_FUNCTIONS
        assert stored[cell.parent.title][cell.coordinate].value is not None
    st_annes_in_2020 = sum(1000 + 37 * i for i in range(32, 40))
    assert stored["Results"]["D5"].value == st_annes_in_2020


def test_every_step_is_shown_and_none_is_pasted(workbook, study):
    sheets = [sheet for sheet in workbook if "Workings" in sheet["A1"].value]
    shown = "\n".join(str(cell.value) for cell in cells_of(sheets))
    quantities = walk(Results(study).measures.values())
    steps = [quantity.name for quantity in quantities if quantity.op == "step"]
    assert [name for name in steps if name not in shown] == []

    pasted = set()
    for sheet in sheets[1:]:
        for heading, *cells in sheet.iter_cols(min_row=5):
            if any(cell.data_type == "n" and cell.value for cell in cells):
                pasted.add(heading.value)
    assert {heading for heading in pasted if "fixed" not in heading} == {"Year"}


def test_a_users_text_is_never_a_formula(workbook):
    source = workbook["Assumptions"].cell(named(workbook, "discount_rate").row, 6)
    assert (source.value, source.data_type) == ("=Made up", "s")


def test_each_sheet_is_one_titled_table_with_no_gaps(workbook):
    links = {cell.value for cell in cells_of([workbook["Contents"]]) if cell.hyperlink}
    assert links == set(workbook.sheetnames[1:])
    for sheet in workbook:
        (table,) = sheet.tables.values()
        assert sheet["A1"].value
        assert sheet.sheet_state == "visible"
        assert not sheet.merged_cells.ranges
        for row in sheet[table.ref]:
            assert all(cell.value is not None for cell in row), sheet.title


def test_the_same_inputs_give_the_same_bytes_and_name_no_folder(model, workbook, project):
    assert write_model(awkward_study("elsewhere"), "model.xlsx").read_bytes() == model.read_bytes()
    texts = [cell.value for cell in workbook["Import record"]["A"]]
    parts = [text for text in texts if text.startswith("burden:")]
    assert project.name not in repr(decode_record(parts, ""))
    with zipfile.ZipFile(model) as archive:
        for name in archive.namelist():
            assert project.name not in archive.read(name).decode()


def test_the_quick_way_of_writing_cells_gives_what_xlsxwriter_gives(model, project, monkeypatch):
    def cells(path, **options):
        sheets = openpyxl.load_workbook(path, read_only=True, **options)
        return [
            (cell.value, cell.data_type, cell.number_format, cell.fill.fgColor.rgb)
            for cell in cells_of(sheets)
            if cell.fill
        ]

    def extents(path):
        with zipfile.ZipFile(path) as archive:
            parts = b"".join(map(archive.read, archive.namelist()))
        return re.findall(rb'<(?:dimension|table|autoFilter) [^>]*?ref="([^"]*)"', parts)

    monkeypatch.setattr(bulk, "IS_AVAILABLE", False)
    slow = write_model(project / "assumptions/study.yaml", "model.xlsx")
    assert slow.read_bytes() != model.read_bytes()
    assert extents(slow) == extents(model)
    assert cells(slow) == cells(model)
    assert cells(slow, data_only=True) == cells(model, data_only=True)


def test_a_study_too_long_for_a_sheet_is_refused_before_anything_is_written():
    ages = [*(f"{age}-{age + 4}" for age in range(0, 100, 5)), "100+"]
    labels = product(range(130), (1900, 2100), ("female", "male"), ages)
    rows = [f"P{place},{year},{sex},{age},10\n" for place, year, sex, age in labels]
    save("people.csv", "place,year,sex,age,population\n" + "".join(rows))
    years = ",".join(map(str, range(1900, 2101)))
    sets = ["--set", "inputs.population=people.csv", "--set", f"years=[{years}]"]
    outcome = cli("run", bare_study("."), *sets, "--formulas")
    assert outcome.code == 2
    assert "too large for a live workbook" in outcome.err
    assert "needs 1,097,460 rows" in outcome.err
    assert not Path("outputs").exists()


@pytest.mark.parametrize(
    ("limit", "word"),
    [("MAX_COLUMNS", "columns"), ("MAX_FIGURES", "figures"), ("LONGEST_FORMULA", "characters")],
)
def test_the_other_limits_are_refused_too(monkeypatch, limit, word):
    monkeypatch.setattr(size, limit, 1)
    outcome = cli("run", bare_study("."), "--formulas")
    assert outcome.code == 2
    assert word in outcome.err


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda a, b: a - (b - a), "A3-(B3-A3)"),
        (lambda a, b: a / (b * a), "A3/(B3*A3)"),
        (lambda a, b: -(a**b), "-IF(B3=0,1,A3^B3)"),
        (lambda a, b: (-a) ** b, "IF(B3=0,1,(-A3)^B3)"),
        (lambda a, b: -(a**2), "-(A3^2)"),
        (lambda a, b: (a + 1) ** b, "(A3+1)^B3"),
        (lambda a, b: a ** (b**2), "IF(B3^2=0,1,A3^(B3^2))"),
        (lambda a, b: (a + b) * -2, "(A3+B3)*(-2)"),
        (lambda a, b: a * 1 + 0, "A3"),
        (lambda a, b: a.sum("age"), "SUM(A3:A6)"),
        (lambda a, b: (a * b).sum("age"), "SUMPRODUCT(A3:A6,B3:B6)"),
        (lambda a, b: a.only("age", "wxz").sum("age"), "SUM(A3:A4,A6)"),
        (lambda a, b: (a * b.select("age", "w")).only("age", "wx").sum("age"), "A3*B3+A4*B3"),
        (lambda a, b: exp(a).only("age", "wx").sum("age"), "EXP(A3)+EXP(A4)"),
        (
            lambda a, b: b / a.sum(by=Grouping("age", "age", dict.fromkeys("wxyz", "xz"))),
            "B3/(A4+A6)",
        ),
        (lambda a, b: a.sum(by=Grouping("age", "band", {"none": ()})), "0"),
    ],
)
def test_formulas_keep_their_order_of_operations_and_use_ranges(make, expected):
    rows = {"age": tuple("wxyz")}
    formulas = Formulas()
    grid = Grid("S", "Title", [])
    operands = [constant([1, 2, 3, 4], rows) for _ in "ab"]
    for column, operand in enumerate(operands):
        formulas.put(operand, blocks.references(grid, operand, rows, [column], formulas.templates))
    formula = formulas.templates.part(formulas.of(make(*operands)).item(0))
    assert formula.text.replace(grid.prefix, "") == expected
