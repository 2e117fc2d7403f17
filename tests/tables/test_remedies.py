"""Each remedy that the reader prints gives the right numbers when it is followed."""

import io

import openpyxl
import pytest
from support import convert

from burden.assumptions.demography import POPULATION
from burden.cost.prevalence_table import RATES
from burden.tables.layout import Field, Layout

PEOPLE = Layout("population", (Field("place", "text"),), POPULATION.values)
MONEY = Layout("costs", (Field("place", "text"),), (Field("cost", unit="money"),))
WIDE = "place,sex,age,2010,2015\nA,f,0+,12500,900\n"
TWO = "place,population\nA,12500\nB,900\n"
COSTS = "place,cost\nA,12500\nB,900\n"
RATE = "age,prevalence\n0-9,0.02\n10+,0.05\n"
EXPECTED = {
    PEOPLE: [12500, 900],
    POPULATION: [12500, 900],
    MONEY: [12500, 900],
    RATES: [0.02, 0.05],
}

# The layout, a faulty table, the remedy that it gets, and the edits that follow that remedy.
CASES = [
    (PEOPLE, "", "Give a row of headings and then the data", {"": TWO}),
    (PEOPLE, "place,population\n", "Add the data under them", {"n\n": "n\nA,12500\nB,900\n"}),
    (PEOPLE, "A,12500\nB,900\n", "Add a row of headings", {"A,": "place,population\nA,"}),
    (PEOPLE, TWO.replace("place", "geo"), "Give its column that heading", {"geo": "place"}),
    (PEOPLE, TWO.replace("popu", "pop"), "correct its heading", {"popl": "popul"}),
    (PEOPLE, TWO.replace(",", " "), "Put commas between the cells", {" ": ","}),
    (PEOPLE, TWO.replace("A,", '"A,'), "Close it", {'"A': '"A"'}),
    (PEOPLE, TWO.replace("A,", '"A,'), "or remove it", {'"': ""}),
    (PEOPLE, TWO.replace("B", "B\0"), "remove that character", {"\0": ""}),
    (PEOPLE, "place,population\nA,12,500\nB,900\n", "Put quotation", {"12,500": '"12,500"'}),
    (PEOPLE, "place,population,\nA,12,500\nB,900\n", "Put quotation", {"12,500": '"12,500"'}),
    (PEOPLE, "place,population\n1,A,12500\n2,B,900\n", "give it one", {"place": "id,place"}),
    (
        PEOPLE,
        "place,population\n,thousands\nA,12.5\nB,0.9\n",
        "Put it in brackets after the column's heading, and remove this row",
        {"\n,thousands": " (thousands)"},
    ),
    (PEOPLE, TWO + "B,900\n", "Keep one", {"B,900\nB": "B"}),
    (PEOPLE, TWO.replace("B,", ","), "Give the place in every row", {"\n,": "\nB,"}),
    (PEOPLE, TWO + ",7\n", "or remove the row", {",7\n": ""}),
    (PEOPLE, TWO.replace("B", "#N/A"), "Mend its formula", {"#N/A": "B"}),
    (PEOPLE, TWO.replace("900", ""), "Give its number", {"B,": "B,900"}),
    (PEOPLE, TWO.replace("900", "n/a"), "Give the number", {"n/a": "900"}),
    (PEOPLE, TWO.replace("900", "900*"), "Write one number alone", {"*": ""}),
    (PEOPLE, TWO.replace("900", "-900"), "Correct it", {"-": ""}),
    (PEOPLE, TWO.replace("900", "9%"), "Give the number itself", {"9%": "900"}),
    (PEOPLE, TWO.replace("12500", "1e13"), "Check its unit", {"1e13": "12500"}),
    (PEOPLE, "place,population\nA,12.500\nB,0900\n", "Write thousands without a mark", {".": ""}),
    (
        PEOPLE,
        "place;population (thousands)\nA;12.5\nB;0,9\n",
        "Write the whole column one way",
        {"0,9": "0.9"},
    ),
    (
        PEOPLE,
        "place,population,unit\nA,12.5,Thousands\nB,0.9,Thousands\n",
        "Remove the column, and put the unit in the heading, as in 'population (Thousands)'",
        {",Thousands": "", "population,unit": "population (Thousands)"},
    ),
    (
        PEOPLE,
        "place,population\nA,12.5\nB,0.9\nNote: in thousands\n",
        "Head the column 'population (thousands)'",
        {"population": "population (thousands)"},
    ),
    (PEOPLE, TWO + "Note: in thousands\n", "'population (units)'", {"tion": "tion (units)"}),
    (PEOPLE, TWO + "Note: in thousands\n", "or remove these words", {"in thousands": ""}),
    (
        PEOPLE,
        "place,population,Population\nA,12500,1\nB,900,1\n",
        "Keep one",
        {",Population": "", "0,1": "0"},
    ),
    (MONEY, "place,cost\nA,$12500\nB,€800\n", "Convert it to one currency", {"€800": "$900"}),
    (POPULATION, WIDE.replace("2015", "2010"), "Keep one", {"2010\n": "2015\n"}),
    (POPULATION, WIDE.replace("2015", "2015 (est.)"), "Write only the year", {" (est.)": ""}),
    (POPULATION, WIDE.replace(",f,", ",2,"), "expected female, male or all", {",2,": ",female,"}),
    (
        POPULATION,
        "place,sex,age,2010 (thousands),2015\nA,f,0+,12.5,0.9\n",
        "Give them all one unit",
        {"2015": "2015 (thousands)"},
    ),
    (RATES, RATE.replace("0.0", ""), "add the % sign", {",2": ",2%", ",5": ",5%"}),
    (RATES, RATE.replace("0.0", ""), "head the column 'prevalence (%)'", {"nce": "nce (%)"}),
    (RATES, RATE + "All ages,0.03\n", "Remove its rows", {"All ages,0.03\n": ""}),
    (RATES, RATE.replace("0-9", "09-May"), "as in '5 to 9'", {"09-May": "5 to 9"}),
    (
        RATES,
        "age,severty,prevalence\n0+,mild,0.02\n0+,blind,0.05\n",
        "Give it that heading",
        {"severty": "severity"},
    ),
    (
        RATES,
        "age,cause,prevalence\n0+,A/B,0.02\n0+,A&B,0.05\n",
        "tell them apart in words",
        {"A&B": "A and B"},
    ),
]
# The same, for tables that are read with a warning.
DOUBTFUL = [
    (PEOPLE, "place,population,x\nA,12500,a\nB,900,b\n", "head it 'notes'", {",x": ",notes"}),
    (
        PEOPLE,
        "A,12500\nplace,population\nB,900\n",
        "Move them",
        {"A,12500\n": "", "B": "A,12500\nB"},
    ),
    (PEOPLE, "Residents (thousands)\n" + TWO, "correct the title", {" (thousands)": ""}),
    (
        PEOPLE,
        TWO.replace("B,900", "those in the far north"),
        "fill in the row",
        {"th\n": "th,900\n"},
    ),
    (PEOPLE, TWO.replace("12500", "1E+04"), "Format the column as Number", {"1E+04": "12500"}),
    (MONEY, COSTS.replace("12500", "12.500"), "Write thousands without a mark", {".": ""}),
    (RATES, "age,prevalence\n0-9,2%\n10+,0.05\n", "add its % sign", {"0.05": "5%"}),
]


def assert_mended(read, layout, content, edits):
    for old, new in edits.items():
        assert old in content
        content = content.replace(old, new)
    table = read(content, layout)
    assert table.numbers[layout.values[0].name].tolist() == EXPECTED[layout]
    assert table.warnings == ()


@pytest.mark.parametrize(("layout", "content", "remedy", "edits"), CASES, ids=[c[2] for c in CASES])
def test_the_remedy_for_a_refusal(read, refusal, layout, content, remedy, edits):
    assert remedy in refusal(content, layout)
    assert_mended(read, layout, content, edits)


@pytest.mark.parametrize(("layout", "content", "remedy", "edits"), DOUBTFUL)
def test_the_remedy_for_a_warning(read, layout, content, remedy, edits):
    assert remedy in str(*read(content, layout).warnings)
    assert_mended(read, layout, content, edits)


@pytest.mark.parametrize(
    ("content", "decimal", "value"), [("1.234", ",", 1234), ("1,234", ",", 1.234)]
)
def test_the_remedies_for_an_ambiguous_mark(read, refusal, content, decimal, value):
    table = f"place;cost\nA;{content}\n"
    assert "decimals with a fourth digit, or set decimal" in refusal(table, MONEY)
    assert read(table, MONEY, decimal=decimal).numbers["cost"].tolist() == [value]
    assert read(f"place;cost\nA;{content}0\n", MONEY).numbers["cost"].tolist() == [1.234]


@pytest.mark.parametrize(
    "content",
    [
        'place,population\nA,"12,500"\nB,"13,301"\n',
        'place,population\nA,"12,500"\nB,13301\n',
        "place\tpopulation\nA\t12,500\nB\t13,301\n",
        "place;population\nA;12.500\nB;13.301\n",
    ],
)
def test_a_mark_among_people_groups_thousands(read, content):
    assert read(content, PEOPLE).numbers["population"].tolist() == [12500, 13301]


@pytest.mark.parametrize(
    "content", ['place,population (thousands)\nA,"12,500"\n', "place;population\nA;12,500\n"]
)
def test_unless_it_could_well_be_the_decimal_mark(refusal, content):
    assert "ambiguous" in refusal(content, PEOPLE)


def test_saving_again_in_libreoffice(read, refusal, tmp_path):
    book = openpyxl.Workbook()
    for row in (["place", "population"], ["A", "=125*100"], ["B", 900]):
        book.active.append(row)
    stream = io.BytesIO()
    book.save(stream)
    assert "recalculate it and save it" in refusal(stream.getvalue(), PEOPLE)
    (tmp_path / "book.xlsx").write_bytes(stream.getvalue())
    document = convert(tmp_path / "book.xlsx", "ods", tmp_path)
    assert "Open it in Excel or LibreOffice" in refusal(document.read_bytes(), PEOPLE)
    saved = convert(document, "xlsx", tmp_path / "saved")
    assert read(saved.read_bytes(), PEOPLE).numbers["population"].tolist() == [12500, 900]
