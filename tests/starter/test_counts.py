"""A study of any condition, from GBD's deaths, new cases, YLD, YLL and DALYs."""

import re
import shutil
from pathlib import Path

import pytest
from downloads import gbd, gbd_rows
from support import ROOT, cli, outside, read_csv

import burden

BASE = Path("study/assumptions/base.yaml")
BANK = ROOT / "inputs/practice/invented-world-bank.csv"
CELLS = 40  # two sexes by twenty ages
NUMBERS = {"Prevalence": 900, "Incidence": 100, "Deaths": 10, "YLDs": 50, "YLLs": 200, "DALYs": 250}
KEYS = dict(zip(NUMBERS, ["prevalence", "new_cases", "deaths", "yld", "yll", "dalys"], strict=True))


def export(name, *measures, causes=("Leukemia",), metric="Number", **options):
    groups = [
        gbd_rows(cause, NUMBERS[measure], measure=measure, metric=metric, **options)
        for cause in causes
        for measure in measures
    ]
    rows = [row.removesuffix("0,0") + "1000,1" for group in groups for row in group]
    return gbd(rows, name=f"Downloads/{name}.csv")


def init(*options, country="Kenya", sources=("Downloads",)):
    files = [word for source in sources for word in ("--from", source)]
    outcome = cli("init", "study", "--country", country, *files, *options)
    assert outcome.code == 0, outcome.err
    return outcome


def results():
    return burden.run(burden.load(BASE))


def runs_with_no_warning():
    outcome = cli("run", BASE, "--out", "out")
    assert (outcome.code, "Warning" in outcome.err) == (0, False), outcome.err


@pytest.mark.parametrize(
    ("files", "taken"),
    [
        ([list(NUMBERS)], list(NUMBERS)),
        ([["Deaths"], ["Incidence"], ["YLDs", "YLLs"]], ["Deaths", "Incidence", "DALYs"]),
        ([["Deaths", "DALYs"]], ["Deaths", "DALYs"]),
        ([["Prevalence", "YLLs", "DALYs"]], ["Prevalence", "YLDs", "YLLs", "DALYs"]),
        ([["Incidence"]], ["Incidence"]),
        ([["YLDs"]], ["YLDs"]),
    ],
)
def test_a_study_has_the_downloads_own_numbers(files, taken):
    for number, measures in enumerate(files):
        export(number, *measures)
    outcome = init(sources=["Downloads", BANK])
    assert (outcome.err, "Did not use" in outcome.out) == ("", False)
    runs_with_no_warning()
    found = results()
    for measure in taken:
        assert found.value(KEYS[measure], 2021) == pytest.approx(NUMBERS[measure] * CELLS)


def test_rates_are_applied_to_the_population():
    export("rates", "Deaths", metric="Rate")
    init()
    found = results()
    assert found.value("deaths", 2021) == pytest.approx(found.value("population", 2021) / 10_000)


def test_deaths_of_all_ages_together_lose_no_work():
    export("deaths", "Deaths", ages=["All ages"])
    assert "Deaths by age, for lost work" in init(sources=["Downloads", BANK]).out
    runs_with_no_warning()
    assert results().value("deaths", 2021) == pytest.approx(20)


def test_only_the_conditions_own_counts_are_taken():
    export("cases", "Prevalence")
    export("deaths", "Deaths", causes=["Leukemia", "Malaria", "All causes"])
    export("other", "Incidence", causes=["Malaria"])
    export("everyone", "YLLs", causes=["All causes"])
    printed = init().out
    assert "other.csv: it gives new cases for malaria" in printed
    assert "everyone.csv: it gives YLL for all causes" in printed
    assert results().value("deaths", 2021) == pytest.approx(10 * CELLS)


def test_a_named_file_of_deaths_decides_the_condition():
    deaths = export("deaths", "Deaths")
    assert "A study of leukemia" in init(sources=[deaths, BANK.parent]).out


def test_a_cause_that_kills_no_one_has_no_deaths():
    export("cases", "Prevalence", causes=["Leukemia", "Gout"])
    export("deaths", "Deaths")
    init("--cause", "gout", "--cause", "leukemia")
    found = results()
    assert found.value("deaths", 2021, cause="gout") == 0
    assert found.value("deaths", 2021, cause="leukemia") == pytest.approx(10 * CELLS)


def test_deaths_are_taken_only_if_they_are_of_every_cause():
    export("cases", "Prevalence", causes=["Leukemia", "Malaria"])
    export("leukemia", "Deaths")
    options = ("--cause", "malaria", "--cause", "leukemia")
    assert "leukemia.csv: it gives deaths for leukemia" in init(*options).out
    assert "deaths" not in results().measures
    shutil.rmtree("study")
    export("malaria", "Deaths", causes=["Malaria"])
    init(*options)
    assert results().value("deaths", 2021) == pytest.approx(20 * CELLS)


def test_a_groups_deaths_are_shared_among_its_parts():
    parts = [gbd_rows(f"Diabetes mellitus type {number}", 500) for number in (1, 2)]
    gbd(gbd_rows("Diabetes mellitus", 1000), *parts, name="Downloads/cases.csv")
    export("deaths", "Deaths", causes=["Diabetes mellitus"])
    init()
    assert results().value("deaths", 2021, cause="diabetes_mellitus_type_1") == pytest.approx(200)


@pytest.mark.parametrize(
    "measures",
    [["Deaths"], ["Incidence"], ["Deaths", "DALYs"], ["Prevalence", "Deaths"], list(NUMBERS)],
)
@pytest.mark.parametrize("economy", [[], [BANK]])
def test_each_line_to_fill_in_suits_the_counts(measures, economy):
    export("gbd", *measures)
    init(sources=["Downloads", *economy])
    original = BASE.read_text(encoding="utf-8")
    assert ("deaths: lifetime" in original) == ("Deaths" in measures)
    assert ("employment_gap" in original) == ("Prevalence" in measures)
    offers = re.findall(r"(?m)^# ( *[\w.]+:(?: .*)?)$", original)
    BASE.write_text(original + "\n".join(offers).replace("?", "0.2"), encoding="utf-8")
    found = results()
    assert found.value("health_care", 2021) > 0
    if "Deaths" in measures:
        assert found.value("productivity_loss_mortality", 2021) > 0


@pytest.mark.parametrize("causes", [["Breast cancer"], ["Breast cancer", "Prostate cancer"]])
def test_two_cancers_in_finland_have_gbds_numbers(causes):
    files = {
        key: outside(f"publishers/GBD_2019_two_cancers_{name}.csv")
        for key, name in {"deaths": "deaths", "new_cases": "incidence"}.items()
    }
    cases = outside("publishers/GBD_2019_two_cancers_prevalence.csv")
    options = [word for cause in causes for word in ("--cause", cause)]
    init(*options, country="Finland", sources=[cases, *files.values()])
    runs_with_no_warning()
    wanted = {"location": "Finland", "metric": "Number", "age": "All Ages"}
    for key, path in files.items():
        rows = [row for row in read_csv(path) if wanted.items() <= row.items()]
        own = sum(float(row["val"]) for row in rows if row["cause"] in causes)
        assert results().value(key, 2019) == pytest.approx(own)


def test_south_africas_deaths_from_hiv_are_gbds():
    outcome = init(country="ZAF", sources=[outside("publishers/IHME-GBD_2023_DATA-ddf37f70-1.csv")])
    assert "A study of HIV/AIDS in South Africa in 2023" in outcome.out
    assert cli("run", BASE, "--out", "out").code == 0
    rows = [row for row in read_csv("out/results.csv") if row["measure"] == "deaths"]
    assert round(max(float(row["value"]) for row in rows)) == 114_747


def test_an_export_by_risk_factor_makes_no_study():
    text = outside("publishers/IHME-GBD_2019_DATA-5bd06db5-1.csv").read_text()
    Path("risks.csv").write_text(text.replace(",1,Global,", ",180,Kenya,"))
    outcome = cli("init", "study", "--country", "Kenya", "--from", "risks.csv")
    assert (outcome.code, "none is a disease's whole burden" in outcome.err) == (2, True)
