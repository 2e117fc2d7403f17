"""One file of people for each list. Everyone here is made up."""

import datetime
import zipfile
from pathlib import Path

import openpyxl
import pytest
from capture_support import analysed, capture, refusal, write_rows
from support import read_csv

from burden.capture.dates import read_dates
from burden.dimensions import parse_age

HEADER = ["First name", "Surname", "Date of birth", "Sex"]
BORN = datetime.date(1950, 5, 13)


def person(number, form="%Y-%m-%d"):
    born = BORN + datetime.timedelta(400 * number)
    return [f"Synthetic{number}", f"Testperson{number}", born.strftime(form), "FM"[number % 2]]


def two_lists(first=(), second=()):
    """Twenty and fifteen people, of whom five are on both."""
    write_rows("a.csv", HEADER, [*map(person, range(20)), *first])
    write_rows("b.csv", HEADER, [*map(person, range(15, 30)), *second])
    return "a.csv", "b.csv"


def overlaps(*files, **options):
    return analysed(*files, **options).histories.counts[1:].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "1950-05-13",
        "13/05/1950",
        "5/13/1950",
        "13.5.1950",
        "13 May 1950",
        "May 13th, 1950",
        "13-MAY-50",
        "13 de maio de 1950",
        "13. Mai 1950",
        "19500513",
        "13051950",
        "1950/5/13",
        "1950-05-13T00:00:00",
        "18396",
        "13May1950",
        "5/13/1950 12:00 AM",
    ],
)
def test_a_date_however_it_is_spelt(text):
    assert read_dates([text], str, None, datetime.date(2009, 9, 30)).days == [BORN]


@pytest.mark.parametrize(
    "text", ["", "unknown", "1950", "31/02/1950", "May 1950", "00/00/0000", "9999-12-31"]
)
def test_what_is_no_date(text):
    assert read_dates([text], str, None, None).days == [None]


def test_case_accents_and_layout_do_not_stop_a_match():
    write_rows("a.csv", HEADER, [["Éxample", "da Ñovelty", "1950-05-13", "F"], person(1)])
    rows = [
        ["ÑOVELTY, example madeup", "13 de maio de 1950", "Feminino"],
        ["Other Fiction", "1/1/1960", "masculino"],
    ]
    write_rows("b.csv", ["Nome", "Data de nascimento", "Sexo"], rows)
    write_rows(
        "c.csv",
        ["initials", "DOB (d/m/y)", "gender"],
        [["e.m.n.", "13051950", "2"], ["ZZ", "20011970", "1"]],
    )
    assert overlaps("a.csv", "b.csv", "c.csv") == [1, 1, 0, 1, 0, 0, 1]


def test_chosen_columns_tell_apart_people_who_share_initials():
    twin = ["Stranger", "Twin", *person(0)[2:]]
    files = two_lists(second=[twin])
    assert overlaps(*files) == [14, 10, 6]
    assert overlaps(*files, match=["first name", "Surname", "dob"]) == [15, 11, 5]


def test_an_identifier_under_different_headings():
    write_rows("a.csv", ["NHS number"], [["t1"], ["T2"], ["007"], ["n/a"]])
    rows = [["T1", "x"], ["t3", "x"], ["7", "x"], ["n/a", "x"]]
    write_rows("b.csv", ["Patient no", "Ward"], rows)
    options = "--match", "NHS number", "--column", "NHS number=Patient no"
    outcome, models = capture("a.csv", "b.csv", *options)
    assert float(models["petersen"]["estimate"]) == 9
    assert "1 more records would match if the zeros" in outcome.err


def test_day_and_month_are_asked_for_only_when_no_date_settles_them():
    write_rows("a.csv", HEADER, [["Made", "Up", "1950-04-03", "F"], person(1)])
    rows = [["Made", "Up", "03/04/1950", "F"], ["Not", "Real", "01/02/1960", "M"]]
    write_rows("b.csv", HEADER, rows)
    message = refusal("a.csv", "b.csv")
    assert "b.csv, row 2, column 'birth_date'" in message
    assert "--dates day-first" in message
    assert "1950" not in message
    assert overlaps("a.csv", "b.csv", dates={"": "day-first"}) == [1, 1, 1]
    assert overlaps("a.csv", "b.csv", dates={"": "day-first", "b": "month-first"}) == [2, 2, 0]


def test_a_column_that_mixes_day_first_and_month_first_is_refused():
    mixed = [["Made", "Up", "13/04/1950", "F"], ["Not", "Real", "04/13/1960", "M"]]
    message = refusal(*two_lists(second=mixed))
    assert "row 17" in message
    assert "row 18" in message


def test_dates_that_a_spreadsheet_has_half_swapped_are_refused():
    two_lists()
    born = [f"1950-{day:02}-05" if day <= 12 else f"{day}/05/1950" for day in range(1, 29)]
    write_rows("b.csv", HEADER, [["Made", "Up", day, "F"] for day in born])
    assert "swapped day and month" in refusal("a.csv", "b.csv")


def test_row_numbers_are_never_taken_for_the_identifier():
    write_rows("a.csv", ["ID", "Patient ID"], [[1, "T1"], [2, "T2"]])
    write_rows("b.csv", ["ID", "Ward"], [[1, "x"], [2, "y"]])
    message = refusal("a.csv", "b.csv", "--match", "Patient ID")
    assert "b.csv: no column is headed 'patientid'" in message


def test_two_digit_years_match_whole_ones():
    two_lists()
    write_rows("b.csv", HEADER, [person(number, "%d/%m/%y") for number in range(15, 30)])
    assert overlaps("a.csv", "b.csv") == [15, 10, 5]


def test_a_workbook_with_real_dates():
    two_lists()
    book = openpyxl.Workbook()
    book.active.append(HEADER)
    for first, last, born, sex in map(person, range(15, 30)):
        book.active.append([first, last, datetime.date.fromisoformat(born), sex])
    book.save("b.xlsx")
    assert overlaps("a.csv", "b.xlsx") == [15, 10, 5]


def test_every_record_left_out_is_reported_by_row_and_nobody_is_named():
    files = two_lists(first=[person(3), ["Synthetic99", "Testperson99", "31/02/1977", "F"]])
    write_rows("deaths.csv", HEADER, [person(16), person(40)])
    options = "--deaths", "deaths.csv", "--by", "sex", "--population", "10000"
    outcome, models = capture(*files, *options)
    assert float(models["petersen"]["estimate"]) == 19 * 14 / 4
    assert [(row["file"], row["row"], row["reason"]) for row in read_csv("out/records.csv")] == [
        ("a", "18", "the person is on the list of deaths"),
        ("a", "22", "it repeats row 5"),
        ("a", "23", "'birth_date' is empty or cannot be read"),
        ("b", "3", "the person is on the list of deaths"),
    ]
    assert "a.csv, row 23: left out" in outcome.err
    with zipfile.ZipFile("out/capture.xlsx") as book:
        written = [book.read(name) for name in book.namelist()]
    written += [path.read_bytes() for path in Path("out").iterdir()]
    everything = (b"".join(written).decode("latin-1") + outcome.out + outcome.err).casefold()
    birth_dates = [person(number)[2] for number in range(41)]
    for secret in ("synthetic", "testperson", "31/02", *birth_dates):
        assert secret not in everything


@pytest.mark.parametrize("files", [("a.csv",), ("a.csv", "b.csv")])
def test_a_file_without_headings_is_refused_without_quoting_its_first_person(files):
    two_lists()
    write_rows("a.csv", person(0), map(person, range(1, 9)))
    message = refusal(*files)
    assert "a.csv" in message
    assert not any(cell in message for cell in person(0)[:3])


def test_someone_who_died_after_the_day_still_counts():
    files = two_lists()
    write_rows(
        "deaths.csv",
        [*HEADER, "Date of death"],
        [[*person(0), "2009-09-30"], [*person(1), "2009-10-01"]],
    )
    _, models = capture(*files, "--deaths", "deaths.csv", "--on", "2009-09-30")
    assert float(models["petersen"]["estimate"]) == 19 * 15 / 5


def test_merged_lists_count_a_person_once():
    files = two_lists()
    write_rows("c.csv", HEADER, map(person, range(25, 35)))
    histories = analysed(*files, "c.csv", merge={"hospitals": ["b", "C"]}).histories
    assert (histories.lists, histories.counts[1:].tolist()) == (("a", "hospitals"), [15, 15, 5])


def test_ages_turn_on_the_birthday_and_people_outside_the_bands_are_left_out():
    files = two_lists()
    bands = [parse_age("30-58"), parse_age("59+")]
    for day, oldest in ((12, 0), (13, 1)):
        analysis = analysed(*files, ages=bands, on=datetime.date(2009, 5, day))
        assert [stratum.histories.seen for stratum in analysis.strata.each] == [27 - oldest, oldest]
        assert [tally.outside_ages for tally in analysis.records.tallies] == [0, 3]


def test_lists_that_disagree_about_someone_are_reported():
    write_rows("a.csv", ["id", "sex"], [["T1", "F"], ["T2", ""], ["T3", "M"], ["T5", ""]])
    write_rows("b.csv", ["id", "sex"], [["T1", "M"], ["T2", "M"], ["T4", "F"]])
    analysis = analysed("a.csv", "b.csv", match=["id"], by=["sex"])
    assert [stratum.histories.seen for stratum in analysis.strata.each] == [2, 2]
    remarked = [(remark.file, remark.row) for remark in analysis.records.remarks]
    assert remarked == [("a", 5), ("b", 2)]
    assert any("in no stratum" in caution for caution in analysis.cautions)


def test_a_key_too_weak_for_the_lists_is_pointed_out():
    def crowd(start):
        return [
            ["Synthetic", "Test", str(BORN + datetime.timedelta(n // 2)), "FM"[n % 2]]
            for n in range(start, 900, 3)
        ]

    write_rows("a.csv", HEADER, crowd(0))
    write_rows("b.csv", HEADER, [*crowd(1), *crowd(0)[:20]])
    assert "different people who share a key" in capture("a.csv", "b.csv")[0].err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--match", "postcode"], "a.csv: no column is headed 'postcode'"),
        (["--ages", "0-49,50+"], "--on 2009-09-30"),
        (["--by", "age"], "--ages 0-14"),
        (["--merge", "all=a+b"], "only one list is left"),
        (["--merge", "x=a+z"], "there is no list 'z'"),
        (["--dates", "z=day-first"], "there is no list 'z'"),
        (["--dates", "dmy"], "day-first or month-first"),
        (["--on", "30/09/2009"], "year, month and day"),
        (["a.csv"], "the same as a.csv"),
        (["--deaths", "nowhere.csv"], "cannot read nowhere.csv"),
    ],
)
def test_mistakes(options, words):
    assert words in refusal(*two_lists(), *options)


def test_sex_coded_0_and_1_is_not_guessed():
    two_lists()
    write_rows("b.csv", HEADER, [[*person(number)[:3], number % 2] for number in range(9)])
    assert "either way round" in refusal("a.csv", "b.csv")
