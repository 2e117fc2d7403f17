"""Downloads that are parts of one whole, and totals among their parts."""

from pathlib import Path

import pytest
from downloads import GBD_AGES, gbd, gbd_rows, lines
from support import cli, read_csv

import burden

HEADER = "measure,location,sex,age,cause,rei,metric,year,val,upper,lower"
BASE = "study/assumptions/base.yaml"
BOTH = ("Female", "Male")


def export(name, level, cause="All causes", sexes=BOTH, ages=GBD_AGES, year=2021, rate=1000):
    rows = [
        f"Prevalence,Kenya,{sex},{age},{cause},{level},Rate,{year},{rate},{rate},{rate}"
        for sex in sexes
        for age in ages
    ]
    return lines(f"Downloads/{name}.csv", [HEADER, *rows])


def init(*sources):
    options = [word for source in sources or ["Downloads"] for word in ("--from", source)]
    return cli("init", "study", "--country", "Kenya", *options)


def share_affected():
    found = burden.run(burden.load(BASE))
    return found.value("prevalence", 2021) / found.value("population", 2021)


@pytest.mark.parametrize(
    ("parts", "share"),
    [
        ([("Blindness",), ("Severe vision loss",), ("Moderate vision loss",)], 0.03),
        ([("Mild hearing loss",), ("Severe hearing loss",)], 0.02),
        ([("Blindness", "Cataract"), ("Blindness", "Trachoma")], 0.02),
        ([("Blindness", "Cataract"), ("Presbyopia", "Near vision loss")], 0.02),
        (
            [
                ("Blindness",),
                ("Severe vision loss", "All causes", ["Female"]),
                ("Severe vision loss", "All causes", ["Male"]),
            ],
            0.02,
        ),
        (
            [
                ("Blindness", "All causes", BOTH, GBD_AGES[:10]),
                ("Blindness", "All causes", BOTH, GBD_AGES[10:]),
            ],
            0.01,
        ),
    ],
)
@pytest.mark.parametrize("are_named", [True, False])
def test_parts_are_joined(parts, share, are_named):
    files = [export(number, *part) for number, part in enumerate(parts)]
    outcome = init(*files) if are_named else init()
    assert (outcome.code, outcome.err, "Did not use" in outcome.out) == (0, "", False)
    assert share_affected() == pytest.approx(share)


def test_an_older_download_of_one_part_is_passed_over():
    export("blind", "Blindness")
    export("severe", "Severe vision loss")
    export("old", "Blindness", year=2019, rate=9000)
    assert "old.csv: its prevalence differs" in init().out
    assert share_affected() == pytest.approx(0.02)


def test_a_named_part_is_taken_alone():
    blind = export("blind", "Blindness")
    export("severe", "Severe vision loss")
    assert "A study of blindness" in init("Downloads", blind).out


@pytest.mark.parametrize("other", [{"year": 2019}, {"cause": "Cataract"}])
def test_parts_that_do_not_fit_are_refused(other):
    export("blind", "Blindness")
    export("severe", "Severe vision loss", **other)
    outcome = init()
    assert (outcome.code, Path("study").exists()) == (2, False)
    assert all(words in outcome.err for words in ("blind.csv", "severe.csv", "do not fit"))


def survey(name, column, people):
    rows = [
        f"KEN,2021,{sex},{label},{count * scale}"
        for label, count in people.items()
        for sex, scale in (("female", 2), ("male", 1))
    ]
    lines(f"Downloads/{name}.csv", [f"place,year,sex,{column},people", *rows])


def cases():
    return burden.run(burden.load(BASE)).value("prevalence", 2021)


def test_tables_of_ones_own_are_joined():
    survey("mild", "severity", {"Mild": 2000})
    survey("blind", "severity", {"Blind": 1000})
    assert init().code == 0
    assert cases() == pytest.approx(9000)


@pytest.mark.parametrize(
    ("column", "totals"),
    [
        ("severity", {"All vision loss": 6500}),
        ("severity", {"Dementia": 6500}),
        ("severity", {"Overall": 7000}),
        ("cause", {"Any cause": 6500}),
    ],
)
def test_a_total_is_not_written_among_its_parts(column, totals):
    names = ["Mild", "Moderate", "Blind"]
    if column == "cause":
        names = ["Cataract", "Glaucoma", "Other vision loss"]
    survey("survey", column, dict(zip(names, (2000, 3500, 1000), strict=True)) | totals)
    warnings = init().err
    assert all(f"'{total}' is left out" in warnings for total in totals)
    assert ("come to 93%" in warnings) == ("Overall" in totals)
    assert {row[column] for row in read_csv("study/inputs/prevalence.csv")} == set(names)
    assert cases() == pytest.approx(19_500)


def test_a_level_that_equals_the_others_by_chance_is_kept():
    survey("survey", "severity", {"Mild": 3000, "Moderate": 2000, "Blind": 1000})
    assert "left out" not in init().err
    assert len(read_csv("study/inputs/prevalence.csv")) == 6


@pytest.mark.parametrize(
    ("more", "words"),
    [([], "cataract, glaucoma and trachoma"), (["Vitamin A deficiency"], "4 causes")],
)
def test_some_causes_are_not_headed_all_causes(more, words):
    for cause in ["Cataract", "Glaucoma", "Trachoma", *more]:
        export(cause, "Blindness", cause)
    init()
    assert f"blindness due to {words}\n" in cli("run", BASE, "--out", "out").out


def test_a_missing_part_of_an_export_is_named():
    export("IHME-GBD_2021_DATA-ab12-2", "Blindness", "Glaucoma")
    assert "missing part 1" in init().err


def test_a_part_with_other_measures_is_not_missing():
    export("IHME-GBD_2021_DATA-ab12-2", "Blindness")
    first = export("IHME-GBD_2021_DATA-ab12-1", "Blindness")
    first.write_text(first.read_text().replace("Prevalence", "YLDs"))
    assert init().err == ""


def older_people():
    ages = ("50-59", "60-69", "70-79", "80+")
    rows = [f"KEN,2021,{sex},{age},1000000" for sex in ("female", "male") for age in ages]
    lines("Downloads/people.csv", ["place,year,sex,age,population", *rows])


def survey_of_older_people():
    rows = [f"KEN,2021,{age},Blindness,0.01" for age in ("50-69", "70+")]
    lines("Downloads/survey.csv", ["place,year,age,severity,prevalence", *rows])


def adults():
    rows = gbd_rows("Asthma", 1000, ages=GBD_AGES[4:])
    gbd(rows, name="Downloads/adults.csv")


@pytest.mark.parametrize(
    ("downloads", "age"),
    [
        ([older_people, survey_of_older_people], 50),
        ([survey_of_older_people], 50),
        ([older_people, lambda: export("all", "Blindness")], 50),
        ([older_people, adults], 50),
        ([adults], 20),
    ],
)
def test_a_study_is_of_the_ages_that_its_downloads_have(downloads, age):
    for download in downloads:
        download()
    outcome = init()
    assert f"aged {age} and over" in outcome.out
    assert "set to 0" not in outcome.err
    run = cli("run", BASE, "--out", "out")
    assert (f"{age} and over" in run.out, "Warning" in run.err) == (True, False), run.err
    assert share_affected() == pytest.approx(0.01)
