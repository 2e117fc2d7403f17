"""However a table was saved, it gives what the clean file gives."""

import datetime
import gzip
import io
import itertools
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from support import BASE, convert

from burden.assumptions.demography import POPULATION
from burden.assumptions.places import PLACE
from burden.cost.method_2010 import WHO_RATES
from burden.cost.prevalence_table import RATES
from burden.cost.rates import CAUSE_SHARES
from burden.tables.layout import Field, Layout

GDP = Layout("GDP", (PLACE,), (Field("gdp", unit="money"),), any_value_name=True)
SHARE = Layout("share", (PLACE,), (Field("share", maximum=1, unit="share"),), any_value_name=True)
HEADER = ["place", "year", "sex", "age", "population"]
AGES = {"0-4": 1234567, "5-9": 987, "10-14": 45678, "15-19": 1234, "20+": 5000}


def population(place, year, sex, age):
    """A different count for each row."""
    count = AGES[age] + year - 2010
    if place == "Côte":
        count += 3
    if sex == "male":
        count += 1
    return count


KEYS = itertools.product(("NA", "Côte"), (2010, 2015), ("female", "male"), AGES)
ROWS = [[*key, population(*key)] for key in KEYS]
EXPECTED = {tuple(row[:4]): row[4] for row in ROWS}


def text(rows=ROWS, header=HEADER, delimiter=","):
    lines = []
    for row in (header, *rows):
        cells = [f'"{cell}"' if delimiter in str(cell) else str(cell) for cell in row]
        lines.append(delimiter.join(cells) + "\n")
    return "".join(lines)


def changed(column, change):
    index = HEADER.index(column)
    return [[*row[:index], change(row[index]), *row[index + 1 :]] for row in ROWS]


def grouped(mark):
    return changed("population", lambda count: f"{count:,}".replace(",", mark))


def across(column, heading=str):
    index = HEADER.index(column)
    labels = list(dict.fromkeys(row[index] for row in ROWS))
    rows = {}
    for row in ROWS:
        rows.setdefault((*row[:index], *row[index + 1 : 4]), []).append(row[4])
    header = [name for name in HEADER[:4] if name != column] + [heading(label) for label in labels]
    return text([[*key, *values] for key, values in rows.items()], header)


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def figures(table):
    keys = [field.name for field in table.layout.keys if field.name in table.labels]
    value = table.layout.values[0].name
    found = {}
    for record in table.records():
        labels = tuple(record[key] for key in keys)
        found[labels] = record[value]
    return found


CLEAN = text()
TITLE = "Population by age, sex and year\nMid-year estimates, rounded to the nearest thousand\n\n"
FOOTNOTES = (
    "\nSource: UN, 2024, table 3, sheet 1, rows 2, 3\n* Estimated\nFigures are provisional,,,,\n"
)
THOUSANDS = changed("population", lambda count: f"{count / 1000:.3f}")
FORMS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    **{f"line ends {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n")},
    **{f"delimiter {mark!r}": text(delimiter=mark) for mark in "\t;|"},
    **{f"thousands {mark!r}": text(grouped(mark)) for mark in ",. \xa0\u202f'"},
    "a stray byte": CLEAN.encode() + b"Source: \xa9 made up\n",
    "no last line end": CLEAN.rstrip(),
    "declared delimiter": "sep=;\n" + text(delimiter=";"),
    "Unicode text from Excel": text(delimiter="\t").replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": text(changed("population", lambda count: f"{count},00"), delimiter=";"),
    "points and decimal commas": text(
        changed("population", lambda n: f"{n:,}".replace(",", ".") + ",0"), delimiter=";"
    ),
    "title": TITLE + CLEAN,
    "padded title": "Table 1;;;;\n;;;;\n" + text(delimiter=";"),
    "comments": "# Made in 2024, by hand\n" + CLEAN.replace("\nCôte", "\n# The coast\nCôte", 1),
    "blank rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "index column": "".join(
        f"{n - 1 if n else ''},{line}\n" for n, line in enumerate(CLEAN.splitlines())
    ),
    "footnotes": CLEAN + FOOTNOTES,
    "notes column": text([[*row, "see\nover, too"] for row in ROWS], [*HEADER, "Notes"]),
    "joined files": text(ROWS[:20]) + "\ufeff" + text(ROWS[20:]),
    "letter case": text(changed("sex", str.upper), [name.title() for name in HEADER]),
    "one place in other case": CLEAN.replace("Côte", "CÔTE", 1),
    "decomposed accent": CLEAN.replace("ô", "o\u0302", 3),
    "spaces": CLEAN.replace(",", " ,\xa0 ").replace("\n", " \n"),
    "any order": text([row[::-1] for row in ROWS[::-1]], HEADER[::-1]),
    "other headings": text(
        header=["Country", "Year", "Gender", "Age group (years)", "Population (persons)"]
    ),
    "years across": across("year"),
    "years across with words": across("year", "Population {}".format),
    "sexes across": across("sex", lambda sex: sex.title() + "s"),
    "ages across": across("age"),
    "M and F": text(changed("sex", lambda sex: sex[0].upper())),
    "Men and Women": text(changed("sex", {"male": "Men", "female": "Women"}.get)),
    "ages in words": text(
        changed("age", lambda age: age.replace("0-4", "<5").replace("-", " to ") + " years")
    ),
    "ages with dashes": text(changed("age", lambda age: age.replace("-", "–"))),
    "ages kept from Excel": text(changed("age", '="{}"'.format)),
    "years as floats": text(changed("year", float)),
    **{
        f"heading {unit}": text(THOUSANDS, [*HEADER[:4], f"Population{unit}"])
        for unit in (
            " (thousands)",
            " ('000)",
            " in 000s",
            "_thousands",
            ", thousands",
            " (x 1,000)",
            " [1000]",
            " (k)",
        )
    },
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(
        table=CLEAN, citation="Cite this as you like, with thanks", licence=b"%PDF-1.4\0"
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_population_reads_as_the_clean_one(read, form):
    table = read(FORMS[form], POPULATION)
    assert figures(table) == EXPECTED
    assert table.labels["age"].labels == tuple(AGES)
    assert table.warnings == ()


def test_a_unit_in_the_title_is_applied_with_a_warning(read):
    table = read("Population by age (in thousands)\n" + text(THOUSANDS), POPULATION)
    assert figures(table) == EXPECTED
    warning = str(*table.warnings)
    assert "row 1: the title says 'thousands', so the numbers are multiplied by 1,000" in warning


def test_a_workbook_is_read_from_the_sheet_that_has_the_headings(read, workbook):
    rows = [["Population"], [], *([None, *row] for row in (HEADER, *ROWS)), [], ["Source: made up"]]
    content = workbook(About=[["Read me"]], Data=rows, Old=[HEADER, ROWS[0]], hidden=["Old"])
    for packed in (content, gzip.compress(content), zipped(book=content)):
        assert figures(read(packed, POPULATION)) == EXPECTED
    assert len(read(content, POPULATION, sheet="old").rows) == 1


def test_a_stored_number_is_never_ambiguous(read, workbook):
    content = workbook(Data=[["place", "gdp"], ["A", 1.234], ["B", "2.345,5"], ["C", "3.456"]])
    assert figures(read(content, GDP)) == {("A",): 1.234, ("B",): 2345.5, ("C",): 3456}


@pytest.mark.parametrize("heading", ["share", "share (%)"])
def test_a_cell_shown_as_a_percentage_is_that_percentage(read, workbook, heading):
    rows = [
        ["place", heading],
        ["A", (0.071, "0.0%")],
        ["B", (7.1, '0.0"%"')],
        [(36, "000"), (0.01234, "0%")],
    ]
    table = read(workbook(Data=rows), SHARE)
    assert figures(table) == {("A",): 0.071, ("B",): 0.071, ("036",): 0.01234}
    assert table.warnings == ()


def test_libreoffice_files_with_formulas_and_dates(read, workbook):
    rows = [
        [*row[:3], datetime.date(2024, 5, 9) if row[3] == "5-9" else row[3], f"={row[4]}+0"]
        for row in ROWS
    ]
    Path("book.xlsx").write_bytes(
        workbook(Data=[HEADER, *rows], Shares=[["place", "share"], ["A", (0.12, "0%")]])
    )
    for kind in ("xlsx", "xls"):
        content = convert("book.xlsx", kind, "saved").read_bytes()
        assert figures(read(content, POPULATION)) == EXPECTED
        assert figures(read(content, SHARE, sheet="Shares")) == {("A",): 0.12}


@pytest.mark.parametrize(
    ("five", "ten"),
    [
        ("09-May", "Oct-14"),
        ("5-Sep", "14-Oct"),
        ("2024-05-09", "2014-10-01 00:00:00"),
        ("05.09.2024", "Okt 14"),
        ("5/9/2024", "10/1/2014"),
        (45421, 41913),
    ],
)
def test_ages_that_became_dates_are_recovered_with_a_warning(read, five, ten):
    dates = {"5-9": five, "10-14": ten}
    rows = changed("age", lambda age: dates.get(age, age))
    table = read(text(rows), POPULATION)
    assert figures(table) == EXPECTED
    assert "row 3, column 'age': a spreadsheet turned age bands into dates" in str(*table.warnings)
    assert f"'{five}' as 5-9" in str(*table.warnings)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('place,gdp\nA,"$1,115"\n', [1115]),
        ("place;gdp\nA;1.115 €\nB;2.000 €\n", [1115, 2000]),
        ("place;gdp\nA;1,234\nB;0,5\n", [1.234, 0.5]),
        ('place,gdp\nA,"1,234"\nB,12.5\n', [1234, 12.5]),
        ('place,gdp\nA,"12,000"\nB,987\n', [12000, 987]),
        ('place,gdp\nA,"12,34,567"\n', [1234567]),
        ("place,GDP (US$ thousands)\nA,45.5\n", [45500]),
        ("place,name,2008\nA,Some place,1e3\n", [1000]),
    ],
)
def test_money(read, content, expected):
    table = read(content, GDP)
    assert (table.numbers["gdp"].tolist(), table.warnings) == (expected, ())


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("prevalence", "1.2%"),
        ("prevalence", "1,2 %"),
        ("prevalence", "1,200%"),
        ("Prevalence (%)", "1.2"),
        ("prevalence_pct", "1.2"),
        ("Prevalence, per cent", "1.2%"),
        ("Rate per 100,000", "1200"),
        ("prevalence (per 1000 people)", "12"),
        ("prevalence_per_100k", "1200"),
    ],
)
def test_rates(read, heading, cell):
    table = read(f"age;{heading}\n0+;{cell}\n", RATES)
    assert (table.numbers["prevalence"].tolist(), table.warnings) == ([0.012], ())


def test_a_confidence_level_in_a_title_is_no_unit(read):
    title = "Prevalence with 95% limits, from 2 million people"
    table = read(f"{title}\nage,prevalence\n0+,0.3\n", RATES)
    assert (table.numbers["prevalence"].tolist(), table.warnings) == ([0.3], ())


def test_an_index_keeps_its_own_unit(read):
    index = Field("index", maximum=1000, unit="per 1,000")
    layout = Layout("index", (PLACE,), (index,), any_value_name=True)
    for heading, cell in (("Workers (per 1,000 people)", 0.5), ("Workers per 100,000", 50)):
        assert read(f"place;{heading}\nA;{cell}\n", layout).numbers["index"].tolist() == [0.5]


def test_causes_across_the_columns(read):
    table = read("Place,Cataract (%),Vitamin K lack (%),Source\nA,75,25,made up\n", CAUSE_SHARES)
    assert figures(table) == {("A", "cataract"): 0.75, ("A", "vitamin_k_lack"): 0.25}


def test_one_column_settles_the_decimal_mark_of_another(read):
    content = "place;age;blindness;low vision;URE blindness;URE low vision\nA;0+;1,234%;0,5%;0;0\n"
    assert read(content, WHO_RATES).numbers["blindness"].tolist() == [0.01234]


def test_a_table_longer_than_a_chunk_keeps_its_rows_and_footnotes_apart(read, refusal):
    content = "place,gdp\n" + "".join(f"P{n},{n}\n" for n in range(30_000)) + "Source: made up\n"
    assert read(content, GDP).numbers["gdp"].tolist() == list(range(30_000))
    assert "row 27002, column 'gdp'" in refusal(content.replace(",27000\n", ",x\n"), GDP)


def test_clean_files_need_no_heavy_library():
    program = f"import sys, burden; burden.load({str(BASE)!r}); print(*sys.modules)"
    command = [sys.executable, "-c", program]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "burden.tables.read" in loaded
    assert not {"pandas", "openpyxl", "xlrd", "pycountry"} & set(loaded)
