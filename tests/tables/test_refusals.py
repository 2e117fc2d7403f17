"""A table that cannot be read with certainty is refused, with the place and the remedy."""

import gzip
import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from burden.assumptions.demography import POPULATION
from burden.assumptions.places import PLACE
from burden.cost.method_2010 import COST_STUDIES
from burden.cost.prevalence_table import RATES
from burden.problems import InputError
from burden.tables import delimited, rows
from burden.tables.files import InputFile
from burden.tables.layout import Field, Layout
from burden.tables.read import read_table, read_text_table

GDP = Layout("GDP", (PLACE,), (Field("gdp", unit="money"),), any_value_name=True)
HEAD = "place,year,sex,age,population\n"
STUDIES = ",".join(field.name for field in COST_STUDIES.fields)
FIRST = HEAD + "A,2010,male,0-4,500\n"


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("A,2010,male,5+,", "column 'population': this cell is empty. Give its number"),
        ("A,2010,male,5+", "column 'population': this cell is empty"),
        ("A,2010,male,5+,-3", "column 'population': found '-3', and population cannot be negative"),
        ("A,2010,male,5+,(3)", "cannot be negative"),
        *(
            (f"A,2010,male,5+,{gap}", "where a number is needed")
            for gap in ("NA", "..", "-", "nan", "inf", "#REF!")
        ),
        *(
            (f"A,2010,male,5+,{bad}", "which is not a number")
            for bad in ("1_000", "12*", "<5", "1 2", "1e999", "1.2.3")
        ),
        ("A,2010,male,5+,12%", "population is not a percentage"),
        ("A,2010,male,5+,$12", "population is not money"),
        ("A,2010,male,5+,1.234", "ambiguous: it could be 1234 or 1.234"),
        ("A,2010,male,5+,1.234", "set decimal: '.' or ','"),
        ("A,2010,male,5+,1,234", "column F: this row has more cells than there are headings"),
        ("A,2010,M,0 to 4,7", "this repeats row 2 (place A, year 2010, sex male, age 0-4)"),
        (",2010,male,5+,7", "column 'place': this cell is empty"),
        ("#N/A,2010,male,5+,7", "a spreadsheet's error"),
        ("A,2010-15,male,5+,7", "column 'year': found '2010-15': expected one year"),
        ("A,2010,1,5+,7", "column 'sex': found '1': expected female, male or all"),
        ("A,2010,male,49-45,7", "expected an age band"),
        ("A,2010,male,Total,7", "'Total' is a total of other rows"),
        ("A,2010,male,All ages,7", "is a total of other rows"),
        ("A,2010,male,Oct-14,7", "its neighbours do not settle it"),
        ("KEN,,,,", "this cell is empty"),
        ('"A,2010,male,5+,7\nB,2010,male,5+,7', "quotation mark"),
        ("Note: figures are in thousands", "may or may not be the unit of population"),
    ],
)
def test_a_bad_row(refusal, row, expected):
    message = refusal(f"{FIRST}{row}\n", POPULATION)
    assert message.startswith("table.csv, row 3")
    assert expected in message


@pytest.mark.parametrize(
    ("layout", "content", "expected"),
    [
        (POPULATION, "", "has no rows"),
        (POPULATION, HEAD, "has headings but no rows"),
        (
            POPULATION,
            "A,2010,male,0-4,500\n",
            "row 1: this looks like data, and there are no headings",
        ),
        (
            POPULATION,
            "Title\n" + FIRST.replace("popu", "pop"),
            "row 2: the column 'population' is missing. If 'pop",
        ),
        (
            POPULATION,
            FIRST.replace("population", "population (%)"),
            "population cannot be given in '%'",
        ),
        (
            POPULATION,
            "place,year,sex,age,population,Population\nA,2010,m,0+,1,2\n",
            "columns E ('population') and F",
        ),
        (POPULATION, "place,sex,age,2010,2010\nA,m,0+,1,2\n", "two columns for 2010"),
        (
            POPULATION,
            "place,sex,age,2010,2015\nA,m,0+,1,\n",
            "row 2, column '2015': this cell is empty",
        ),
        (POPULATION, "place,sex,age,2010,2015 (est.)\nA,m,0+,1,2\n", "not one year alone"),
        (
            POPULATION,
            "place,sex,age,2010 (thousands),2015\nA,m,0+,1,2\n",
            "not all headed with the same unit",
        ),
        (
            POPULATION,
            "place,year,sex,age,population,unit\nA,2010,m,0+,5,Thousands\n",
            "this column gives a unit",
        ),
        (
            POPULATION,
            "place,year,sex,age,population,\nA,2010,m,0+,5,000\n",
            "'5,000', which falls into two cells",
        ),
        (
            POPULATION,
            "place,year,sex,age,population,notes\nA,2010,m,0+,5,123\n",
            "falls into two cells",
        ),
        (
            POPULATION,
            "variant," + HEAD + "low,A,2010,m,0+,5\nhigh,A,2010,m,0+,6\n",
            "differ in 'variant'",
        ),
        (
            POPULATION,
            "B,2010,m,0+,9\n" + FIRST,
            "row 1: this looks like data, but is above the headings",
        ),
        (
            RATES,
            "age,prevalence\n0+,12\n",
            "found '12', which is above 100%. If it is a percentage",
        ),
        (RATES, "age,prevalence\n0+,120%\n", "above 100%"),
        (RATES, "age,severty,prevalence\n0+,blind,0.1\n", "looks like the column 'severity'"),
        (RATES, "age,group,prevalence\n0+,Women,0.1\n", "looks like the column 'sex'"),
        (RATES, "age,prevalence,basis\n0+,0.5,per 1000\n", "this column gives a unit"),
        (
            RATES,
            "age;prevalence\n0-4;0.1\n5-9;0.2\n10+;0,3\n",
            "row 4, column 'prevalence': found '0,3', but '0.1'",
        ),
        (GDP, "place,gdp\nKEN,5\nUGA,\n", "row 3, column 'gdp': this cell is empty"),
        (
            GDP,
            "place,gdp\nKEN,5\n\nUnited Republic of Tanzania\n",
            "row 4, column 'gdp': this cell is empty",
        ),
        (GDP, 'place,gdp\nKEN,5\n"Korea, Dem. People\'s Rep.",n/a\n', "where a number is needed"),
        (GDP, "place,gdp\nKEN,$5\nUGA,€5\n", "mixes $ and €"),
        (GDP, "place;gdp\nKEN;1.234\n", "ambiguous"),
        (GDP, "place,2008,2009\nKEN,1,2\n", "the column 'gdp' is missing"),
        (GDP, "place,GDP growth (annual %)\nKEN,3\n", "gdp cannot be given in '%'"),
        (GDP, 'place,gdp,notes\nA,1,"a\nB,2,b\nC,3,c"\n', "row 2: a quotation mark"),
        (COST_STUDIES, f"In thousands\n{STUDIES}\nA,1,1,1,1,B\n", "may or may not"),
        (GDP, "<html><table><tr><td>1</td></tr></table></html>", "a table saved as HTML"),
        (GDP, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "this is a picture"),
        (GDP, gzip.compress(b"place,gdp\nA,1\n")[:-9], "damaged, cut short"),
        (GDP, b"PK\x03\x04 cut short", "damaged, cut short"),
        (GDP, b"\xd0\xcf\x11\xe0 cut short", "damaged or has a password"),
    ],
    ids=lambda value: value.what if isinstance(value, Layout) else str(value)[-30:],
)
def test_a_bad_table(refusal, layout, content, expected):
    message = refusal(content, layout)
    assert message.startswith("table.csv")
    assert expected in message


@pytest.mark.parametrize(("decimal", "expected"), [(".", 1234), (",", 1.234)])
def test_the_decimal_option_settles_a_doubt(read, decimal, expected):
    assert read("place;gdp\nA;1,234\n", GDP, decimal=decimal).numbers["gdp"].tolist() == [expected]


@pytest.mark.parametrize(
    ("layout", "content", "expected"),
    [
        (GDP, "place,gdp\nA,45.557\n", "row 2, column 'gdp': found '45.557', which is ambiguous"),
        (
            GDP,
            "place,gdp\nA,1\nThese were typed in by hand\n",
            "row 3: this is taken for a footnote",
        ),
        (GDP, "KEN,5\nplace,gdp\nUGA,1\n", "row 1: this looks like data"),
        (RATES, "age,prevalence,level\n0+,0.1,blind\n", "not used: column 'level'"),
        (
            RATES,
            "age,prevalence\n0-4,5%\n5+,0.3\n",
            "found '0.3' among percentages, and read it as 30%",
        ),
        (POPULATION, FIRST + "Total,,,,500\n", "row 3: this total is left out"),
        (
            GDP,
            "place,gdp\nМосква,1\n".encode("cp1251"),
            "read as Windows-1252, and its words may be garbled",
        ),
        (POPULATION, HEAD + "A,2010,m,0+,1.23E+07\n", "has lost digits"),
        (
            POPULATION,
            "place,year,sex,age,population (myriads)\nA,2010,m,0+,5\n",
            "does not know the words '(myriads)'",
        ),
    ],
)
def test_a_doubtful_table_gets_a_warning(read, layout, content, expected):
    assert expected in str(*read(content, layout).warnings)


def test_several_sheets_that_could_be_the_table(read, refusal, workbook):
    content = workbook(Low=[["place", "gdp"], ["A", 1]], High=[["place", "gdp"], ["A", "x"]])
    assert "several sheets could be the table: 'Low', 'High'" in refusal(content, GDP)
    assert "Did you mean 'High'?" in refusal(content, GDP, sheet="Hihg")
    assert "table.csv, sheet 'High', row 2, column 'gdp'" in refusal(content, GDP, sheet="High")
    assert read(content, GDP, sheet="Low").numbers["gdp"].tolist() == [1]


def test_a_formula_with_no_stored_value(refusal, workbook):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:  # it stores 0 for a formula
        sheet = book.add_worksheet("Data")
        sheet.write_row(0, 0, ["place", "gdp"])
        sheet.write_row(1, 0, ["A", "=1+1"])
    for content in (stream.getvalue(), workbook(Data=[["place", "gdp"], ["A", "=1+1"]])):
        assert "row 2, column 'gdp': this formula has no stored value" in refusal(content, GDP)
        with pytest.raises(InputError, match="row 2, column B: this formula has no stored value"):
            read_text_table(InputFile(Path("table.csv")))


def test_a_format_that_shows_thousands_is_not_multiplied_again(read, refusal, workbook):
    row = ["A", (45_000, "#,##0,")]
    assert read(workbook(Data=[["place", "gdp"], row]), GDP).numbers["gdp"].tolist() == [45_000]
    content = workbook(Data=[["place", "gdp ('000)"], row])
    assert "row 2: a number format hides digits" in refusal(content, GDP)


def test_a_sheet_that_understates_its_size_is_read_whole(read, workbook):
    content = workbook(Data=[["place", "gdp"], ["A", 1], ["B", 2]])
    source = zipfile.ZipFile(io.BytesIO(content))
    stream = io.BytesIO()
    assert b'ref="A1:B3"' in source.read("xl/worksheets/sheet1.xml")
    with zipfile.ZipFile(stream, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(b'ref="A1:B3"', b'ref="A1:B2"'))
    assert read(stream.getvalue(), GDP).numbers["gdp"].tolist() == [1, 2]


def test_many_mistakes_are_reported_together_but_not_without_end(refusal):
    message = refusal(HEAD + "".join(f"A,2010,x,{age},-1\n" for age in range(50)), POPULATION)
    assert len(message.splitlines()) == 11


def test_too_many_rows(refusal):
    assert "10,000,000 rows at most" in refusal(b"place,gdp\n" + b"A,1\n" * 10_000_001, GDP)


def test_too_many_bytes_on_the_disk():
    with Path("huge.csv").open("wb") as file:
        file.truncate(1_000_000_001)
    with pytest.raises(InputError, match="1 GB at most"):
        read_table(InputFile(Path("huge.csv")), GDP)
    Path("huge.csv").unlink()


def test_too_many_bytes_once_unpacked(refusal, workbook, monkeypatch):
    for module in (delimited, rows):
        monkeypatch.setattr(module, "MAX_BYTES", 5000)
    assert "once unpacked" in refusal(gzip.compress(b"place,gdp\n" * 600), GDP)
    assert "once unpacked" in refusal(workbook(Data=[["place", "gdp"]]), GDP)
