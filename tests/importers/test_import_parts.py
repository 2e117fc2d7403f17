"""Downloads that hold only some ages or parts, that come in sheets, or that were saved again."""

import csv
import io

import pytest
import xlsxwriter
from downloads import (
    GBD_AGES,
    followed,
    gbd,
    gbd_rows,
    imported,
    lines,
    refused,
    with_remedy,
    world_bank,
)
from support import outside, save

from burden.tables.files import InputFile
from burden.tables.rows import read_rows

PART = "IHME-GBD_2023_DATA-0a1b2c3d-{}.csv"
GDP = ("GDP per capita, PPP (current international $)", "NY.GDP.PCAP.PP.CD")


@pytest.mark.parametrize("cause", ["Other direct maternal disorders", "Ectopic pregnancy"])
def test_what_gbd_does_not_estimate_is_zero_with_no_warning(cause):
    table, printed = imported("prevalence", gbd(gbd_rows(cause, 10, GBD_AGES[2:11], ["Female"])))
    assert {key.split()[2] for key, rate in table.items() if rate} == {"female"}
    assert len(table) == 22
    assert "Warning" not in printed


@pytest.mark.parametrize("kind", [["prevalence"], ["count", "--measure", "deaths"]])
def test_children_who_were_not_downloaded_are_not_zeros(kind):
    rows = [gbd_rows("Asthma", 5, GBD_AGES[4:], measure=one) for one in ("Prevalence", "Deaths")]
    table, printed = imported(*kind, gbd(*rows))
    assert (len(table), set(table.values())) == (32, {5e-5})
    assert "aged 20 and over" in printed


def test_a_population_may_start_later():
    rows = [f"KEN,2020,{age},10,20" for age in ("50-59", "60+")]
    file = lines("p.csv", ["place,year,age,female,male", *rows])
    table, printed = followed("population", file)
    assert (len(table), table["KEN 2020 male 50-59"]) == (4, 20)
    assert "aged 50 and over" in printed


def test_a_country_that_starts_later_than_the_others_is_refused():
    rows = ["KEN,2020,0-49,5", "KEN,2020,50+,5", "UGA,2020,50+,5"]
    file = lines("p.csv", ["place,year,age,population", *rows])
    assert "Uganda, 2020, both sexes at ages 0-49" in refused("population", file)


def test_the_raab_population_by_the_suggested_command():
    file = outside("publishers") / "RAAB7_population_50_plus.csv"
    table, _ = followed("population", file, "--place", "Kenya", "--year", 2020)
    assert sum(table.values()) == 33_759
    assert sum(people for key, people in table.items() if "female" in key) == 14_519


def test_a_missing_part_is_named():
    causes = {1: "Gout", 2: "Stroke", 3: "Asthma"}
    parts = [gbd(gbd_rows(cause, 5), name=PART.format(number)) for number, cause in causes.items()]
    assert "missing" not in imported("prevalence", *parts)[1]
    assert "missing part 2" in imported("prevalence", parts[0], parts[2])[1]
    cut = gbd(gbd_rows("Asthma", 5, GBD_AGES[15:]), name=PART.format(2))
    assert "missing part 1" in refused("prevalence", cut)


def census(sheets, title=None):
    with xlsxwriter.Workbook("census.xlsx") as book:
        for name, people in sheets.items():
            sheet = book.add_worksheet(None if title else name)
            sheet.write("A1", title and title.format(name))
            sheet.write_row("A3", ["Code", "Name", "All ages", "0-49", "50+"])
            sheet.write_row("A4", ["X1", "North", people, people / 2, people / 2])
            sheet.write_row("A5", ["X0", "KENYA", 2 * people, people, people])
    return "census.xlsx"


@pytest.mark.parametrize("title", [None, "Population estimates: {}"])
def test_a_sheet_for_each_sex(title):
    file = census({"Persons": 3000, "Males": 1000, "Females": 2000}, title)
    table, _ = followed("population", file, "--year", 2020)
    assert (len(table), table["KEN 2020 male 50+"], table["KEN 2020 female 0-49"]) == (
        4,
        1000,
        2000,
    )


def test_a_sheet_for_each_sex_and_year():
    sheets = {"M 2019": 1000, "F 2019": 2000, "M 2020": 3000, "F 2020": 4000}
    table, _ = followed("population", census(sheets))
    assert (table["KEN 2019 female 50+"], table["KEN 2020 male 50+"]) == (2000, 3000)


def test_a_file_for_each_country():
    sizes = {"Sudan": 1000, "South Sudan": 2000}
    files = [
        lines(f"{name} ages.csv", ["age,population", f"0-49,{people}", "50+,1"])
        for name, people in sizes.items()
    ]
    table, _ = imported("population", *files, "--year", 2020)
    assert (table["SDN 2020 all 0-49"], table["SSD 2020 all 0-49"]) == (1000, 2000)


def test_other_sheets_that_disagree_are_chosen_by_name():
    file = census({"First count": 1000, "Revised": 2000})
    columns = ("--column", "place=Name", "--column", "value=0-49", "--column", "value=50+")
    table, _ = with_remedy("population", file, *columns, "--year", 2020)
    assert table["KEN 2020 all 50+"] == 2000


@pytest.mark.parametrize("header", ["country,code", "pays,x"])
def test_the_suggested_command_prefers_codes_to_names(header):
    file = lines("g.csv", [f"{header},2015,2016", "Angola,AGO,30,31", "Belgique,BEL,40,41"])
    assert followed("gdp", file, "--year", 2016)[0] == {"AGO": 31, "BEL": 41}


def test_thousands_commas_in_a_download_that_was_saved_again():
    file = gbd(gbd_rows("Stroke", '"1,426"', measure="Deaths", metric="Number"))
    assert set(imported("count", file, "--measure", "deaths")[0].values()) == {1426}
    assert set(imported("prevalence", gbd(gbd_rows("Gout", '"2,500"')))[0].values()) == {0.025}
    file = world_bank(*GDP, {"Kenya,KEN": '"3,900","4,001","4,200"'})
    assert imported("gdp", file)[0] == {"KEN": 4001}


ROWS = [
    ["Country", "Series", "2020"],
    ["Kenya", "GDP", "5200"],
    ["Korea, Rep.", "GDP, PPP", "44000"],
    ["Chad", "GDP; PPP", "1500"],
    ["Mali", "GDP", "2100"],
    ["Togo", "GDP", "2000"],
]


def as_text(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def opened_with_semicolons(text):
    rows = list(csv.reader(text.splitlines(), delimiter=";"))
    return [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]


def rows_of(path):
    return [cells for _, cells in read_rows(InputFile(path))]


def test_lines_that_were_saved_in_one_cell(tmp_path):
    cells = opened_with_semicolons(as_text(ROWS, quoting=csv.QUOTE_ALL))
    expected = [*ROWS[:3], ["Chad", "GDP;PPP", "1500"], *ROWS[4:]]  # cells are trimmed
    assert rows_of(save("saved.csv", as_text(cells, delimiter=";"))) == expected
    with xlsxwriter.Workbook("saved.xlsx") as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(cells):
            sheet.write_row(index, 0, row)
    assert rows_of(tmp_path / "saved.xlsx") == expected


@pytest.mark.parametrize("inner", [",", ";", "\t"])
def test_lines_that_a_program_quoted(inner):
    one_cell_each = [[line] for line in as_text(ROWS, delimiter=inner).splitlines()]
    assert rows_of(save("q.csv", as_text(one_cell_each, quoting=csv.QUOTE_ALL))) == ROWS


def test_a_cause_is_not_lost_when_only_its_lines_are_in_one_cell():
    plain = [row.replace('"', "") for row in gbd_rows("Gout", 5)]
    lung = gbd_rows("Tracheal, bronchus, and lung cancer", 7)
    quoted = as_text([[row] for row in lung], delimiter=";").splitlines()
    table, _ = imported("prevalence", gbd(plain, quoted))
    assert table["KEN 2021 male 5-9 tracheal_bronchus_and_lung_cancer"] == 7e-5


def test_a_column_of_names_with_commas_stays_whole():
    rows = [["name"], ["Smith, Jane"], ["Smith, John"], ["Doe, Ann"]]
    assert rows_of(save("names.csv", as_text(rows))) == rows


def test_a_short_table_among_many_notes_stays_as_it_is():
    notes = [[f"Source: {name}, 2020", ""] for name in ("UN", "WHO", "IMF", "ILO")]
    rows = [["place", "gdp"], ["KEN", "5200"], *notes]
    assert rows_of(save("noted.csv", as_text(rows))) == rows


def test_the_suggested_command_keeps_the_users_choice_of_rows():
    rows = [
        f"KEN,{area},{age},{people}"
        for area, people in (("Urban", 100), ("Rural", 200))
        for age in ("0-49", "50+")
    ]
    file = lines("p.csv", ["Land,Area,Alter,Anzahl", *rows])
    table, _ = followed("population", file, "--year", 2020, "--where", "Area=Rural")
    assert set(table.values()) == {200}


def test_the_suggested_command_holds_nothing_that_a_shell_would_expand():
    file = lines("g.csv", ["Land,Basis,Wert", "KEN,US$current,2000", "KEN,Shillings,300000"])
    assert "--where Basis=us_current" in refused("gdp", file, "--year", 2020)
    assert followed("gdp", file, "--year", 2020)[0] == {"KEN": 2000}


def test_the_suggested_command_takes_cases_for_people():
    file = lines("Kenya 2020.csv", ["Alter,Number of cases", "0-49,1200", "50+,3400"])
    assert followed("prevalence", file)[0]["KEN 2020 all 50+"] == 3400
