"""A study of today from a folder of downloads."""

import os
import re
import shutil
import zipfile
from itertools import product
from pathlib import Path

import openpyxl
import pytest
from downloads import (
    GBD_AGES,
    GBD_HEADER,
    GBD_WITH_IDS,
    gbd,
    gbd_rows,
    gbd_vision_loss,
    impairment_rows,
    lines,
    un_population,
    world_bank,
)
from support import ROOT, cli, outside, read_csv, save

import burden

BASE = Path("study/assumptions/base.yaml")
KENYA = "Kenya,KEN"
SERIES = {
    "NY.GDP.PCAP.PP.CD": "GDP per capita, PPP (current international $)",
    "NY.GDP.PCAP.PP.KD": "GDP per capita, PPP (constant 2017 international $)",
    "NY.GDP.PCAP.CD": "GDP per capita (current US$)",
    "SL.EMP.TOTL.SP.ZS": "Employment to population ratio, 15+, total (%) (modeled ILO estimate)",
    "SH.XPD.CHEX.GD.ZS": "Current health expenditure (% of GDP)",
    "NY.GDP.DEFL.ZS": "GDP deflator (base year varies by country)",
    "PA.NUS.PPP": "PPP conversion factor, GDP (LCU per international $)",
}
VISION_WORDS = re.compile(r"\b(vision|visual|blind\w*|eyes?|ure|presbyopia|marques)\b", re.I)
DISTANCE_RATE = 0.0283 + 0.0044 + 0.0051  # the fixture's moderate, severe and blind


@pytest.fixture(autouse=True)
def _downloads():
    Path("Downloads").mkdir()


def series(code, figures, name=""):
    """The cells are those of 2021, 2022 and 2023."""
    return world_bank(
        SERIES[code], code, figures, (2021, 2022, 2023), f"Downloads/{name or code}.csv"
    )


def vision(name="vision.csv", **options):
    """The fixture's rates, for each sex."""
    path = gbd_vision_loss(f"Downloads/{name}", **options)
    header, *rows = path.read_text().splitlines()
    by_sex = [row.replace(",Both,", f",{sex},") for row in rows for sex in ("Female", "Male")]
    return lines(path, [header, *by_sex])


def disease(*causes, name="gbd.csv", **options):
    groups = [gbd_rows(cause, 1000, **options) for cause in causes]
    rows = [row.removesuffix("0,0") + "1200,800" for group in groups for row in group]
    return gbd(rows, name=f"Downloads/{name}")


def economy():
    series("NY.GDP.PCAP.PP.CD", {KENYA: "5000,5500,6000"})
    series("SL.EMP.TOTL.SP.ZS", {KENYA: "58,59,60"})


def indices():
    series("NY.GDP.DEFL.ZS", {KENYA: "100,110,120", "United States,USA": "100,104,110"})
    series("PA.NUS.PPP", {KENYA: "38,39,40"})


def init(*options, country="Kenya"):
    outcome = cli("init", "study", "--country", country, "--from", "Downloads", *options)
    assert outcome.code == 0, outcome.err
    return outcome


def refused(*options, country="Kenya"):
    outcome = cli("init", "study", "--country", country, "--from", "Downloads", *options)
    assert (outcome.code, Path("study").exists()) == (2, False)
    return outcome.err


def results():
    return burden.run(burden.load(BASE))


def people_of_working_age(year):
    """From the table's own two nearest years, 2020 and 2025."""
    share = (year - 2020) / 5
    by_band = {}
    for row in read_csv("study/inputs/population.csv"):
        if 15 <= int(re.match(r"\d+", row["age"])[0]) < 65:
            by_band.setdefault((row["sex"], row["age"]), {})[row["year"]] = float(row["population"])
    return sum(one["2020"] * (1 - share) + one["2025"] * share for one in by_band.values())


def report_text():
    book = openpyxl.load_workbook("out/report.xlsx")
    cells = (cell for sheet in book for row in sheet.values for cell in row)
    return "\n".join([*book.sheetnames, *(cell for cell in cells if isinstance(cell, str))])


def test_a_cluttered_folder_gives_a_study_of_vision_loss():
    export = vision()
    with zipfile.ZipFile("Downloads/IHME-GBD_2023_DATA-ab12-1.zip", "w") as archive:
        archive.write(export, "IHME-GBD_2023_DATA-ab12-1.csv")
        archive.writestr("citation.txt", "A citation.")
    export.unlink()
    shutil.copy(archive.filename, "Downloads/IHME-GBD_2023_DATA-ab12-1 (1).zip")
    save("Downloads/budget.csv", "item,cost\ntea,2\n")
    save("Downloads/letter.pdf", "%PDF-1.4")
    Path("Downloads/API_cut_short.zip").write_bytes(b"PK\x03\x04")
    economy()
    indices()
    series("SH.XPD.CHEX.GD.ZS", {KENYA: "4,4,4.5"})

    outcome = init()
    assert outcome.err == ""
    for words in ("is a copy of", "budget.csv, letter.pdf", "cut_short.zip: this file is damaged"):
        assert words in outcome.out
    assert "extends" not in BASE.read_text()

    run = cli("run", BASE, "--formulas", "--out", "out")
    assert (run.code, "Warning" in run.err) == (0, False)
    text = report_text()
    assert "Money is in 2023 international $" in text
    assert "Total cost leaves out" in text

    found = results()
    lost = people_of_working_age(2023) * DISTANCE_RATE * 0.6 * 0.302 * 6000
    assert found.value("productivity_loss", 2023) == pytest.approx(lost)
    assert found.value("total_cost", 2023) == pytest.approx(lost)
    assert found.value("productivity_loss", 2023, cause="near_vision_loss") == 0
    everyone = found.value("population", 2023)
    assert found.value("prevalence", 2023, cause="ure") == pytest.approx(everyone * 0.017)
    weighted = 0.08 * 0.011 + 0.0283 * 0.031 + 0.0044 * 0.184 + 0.0051 * 0.187
    assert found.value("dalys", 2023) == pytest.approx(everyone * weighted)

    varied = cli("sensitivity", BASE, "--draws", "1000", "--out", "varied")
    assert (varied.code, "Warning" in varied.err) == (0, False)
    bars = Path("varied/tornado.csv").read_text()
    assert "inputs.prevalence" in bars
    assert "disability_weights.blindness" in bars


def offers():
    """Each paragraph's commented lines of YAML."""
    for paragraph in BASE.read_text(encoding="utf-8").split("\n\n"):
        if offer := re.findall(r"(?m)^# ( *[\w.]+:(?: .*)?)$", paragraph):
            yield "\n".join(offer)


@pytest.mark.parametrize(
    ("downloads", "measures"),
    [
        ([vision, economy], ["health_care", "informal_care", "wellbeing", "deaths"]),
        ([vision], ["health_care", "informal_care", "productivity_loss", "wellbeing", "deaths"]),
        (
            [lambda: disease("Gout"), economy],
            ["health_care", "informal_care", "productivity_loss", "yld", "wellbeing", "deaths"],
        ),
        (
            [lambda: disease("Gout", ages=["All ages"], metric="Number")],
            ["health_care", "informal_care", "yld", "wellbeing"],
        ),
    ],
)
def test_each_commented_line_runs_once_it_is_filled_in(downloads, measures):
    for download in downloads:
        download()
    init()
    original = BASE.read_text(encoding="utf-8")
    filled = [offer.replace("risk: ?", "risk: 2").replace("?", "0.2") for offer in offers()]
    for offer, measure in zip(filled, measures, strict=True):
        BASE.write_text(f"{original}{offer}\n", encoding="utf-8")
        found = results()
        assert found.value(measure, found.structure.years[0]) > 0
    BASE.write_text(original + "\n".join(filled), encoding="utf-8")
    assert set(measures) <= set(results().measures)


def test_a_question_mark_that_is_left_in_is_refused():
    vision()
    init()
    original = BASE.read_text(encoding="utf-8")
    for offer in list(offers()):
        BASE.write_text(f"{original}{offer}\n", encoding="utf-8")
        outcome = cli("check", BASE)
        assert outcome.code == 2
        assert "base.yaml, line" in outcome.err


def test_a_change_of_prices_converts_gdp():
    vision()
    economy()
    indices()
    init()
    in_dollars = results().value("total_cost", 2023)
    BASE.write_text(BASE.read_text().replace("\nprices: {place: USA", "\nprices: {place: KEN"))
    assert results().value("total_cost", 2023) == pytest.approx(in_dollars * 40)


@pytest.mark.parametrize(
    ("prices", "factor"),
    [("{place: KEN, year: 2023}", 50), ("{place: USA, year: 2023, basis: market}", 50 / 120)],
)
def test_each_amount_that_is_filled_in_follows_a_change_of_prices(prices, factor):
    init("--from", ROOT / "inputs/practice")
    filled = [offer.replace("risk: ?", "risk: 2").replace("?", "0.2") for offer in offers()]
    BASE.write_text(BASE.read_text() + "\n".join(filled))
    before = results()
    BASE.write_text(re.sub(r"(?m)^prices: .*", f"prices: {prices}", BASE.read_text()))
    after = results()
    for cost in ("health_care", "informal_care", "productivity_loss", "wellbeing"):
        assert after.value(cost, 2023) == pytest.approx(before.value(cost, 2023) * factor)
    run = cli("run", BASE, "--out", "out")
    assert "Int$" not in run.out + report_text().partition("economy.gdp_per_capita")[0]


@pytest.mark.parametrize(
    ("code", "cells", "currency"),
    [
        ("NY.GDP.PCAP.PP.CD", "5000,5500,", "2022 international $"),
        ("NY.GDP.PCAP.PP.KD", "5000,5500,6000", "2017 international $"),
        ("NY.GDP.PCAP.CD", "1900,2000,2100", "2023 US$"),
    ],
)
def test_money_is_labelled_as_the_gdp_is(code, cells, currency):
    vision()
    series(code, {KENYA: cells})
    outcome = init()
    assert results().structure.currency == currency
    assert ("earlier year's is taken for Kenya (2022)" in outcome.err) == cells.endswith(",")
    assert ("at market exchange rates" in outcome.err) == currency.endswith("US$")
    assert outcome.err.startswith("Warning: GDP per capita from") or not outcome.err


@pytest.mark.parametrize(
    ("has_indices", "currency", "gdp"),
    [(True, "2023 international $", 2200), (False, "2023 international $ (Uganda: 2021)", 2000)],
)
def test_gdp_of_different_years_is_converted_or_labelled(has_indices, currency, gdp):
    rows = [
        impairment_rows("All causes", "Blindness", 500, place)
        for place in ("180,Kenya", "190,Uganda")
    ]
    lines("Downloads/gbd.csv", [GBD_WITH_IDS, *rows[0], *rows[1]])
    series("NY.GDP.PCAP.PP.CD", {KENYA: "5000,5500,6000", "Uganda,UGA": "2000,,"})
    if has_indices:
        indices()
    init("--country", "Uganda")
    study = burden.load(BASE)
    assert study.assumptions.title == "The cost of blindness in Kenya and Uganda"
    assert study.structure.currency == currency
    assert study.inputs["economy.gdp_per_capita"].at(place="UGA") == pytest.approx(gdp)


def test_the_export_by_cause_says_how_to_get_severities():
    disease("Cataract", "Refraction disorders", "Near vision loss")
    economy()
    outcome = init()
    assert "GBD Estimate: Impairment" in outcome.out
    assert outcome.err == ""
    found = results()
    assert "dalys" not in found.measures
    lost = people_of_working_age(2021) * 0.01 * 0.58 * 0.302 * 5000
    assert found.value("productivity_loss", 2021, cause="ure") == pytest.approx(lost)
    assert found.value("productivity_loss", 2021, cause="near_vision_loss") == 0


def test_vision_loss_that_is_not_split_is_given_no_cost():
    disease("Blindness and vision loss")
    economy()
    assert "Severities, for DALYs and lost work" in init().out
    assert "total_cost" not in results().measures


def test_the_export_with_severities_is_preferred_to_a_newer_one_without():
    os.utime(vision(), (0, 0))
    disease("Cataract", "Glaucoma", "Near vision loss")
    assert "vision.csv, which has disability weights" in init().out


def test_of_two_downloads_of_one_series_the_newer_is_used_unless_one_is_named():
    vision()
    older = series("NY.GDP.PCAP.PP.CD", {KENYA: "1,1,5900"}, name="older")
    os.utime(older, (0, 0))
    series("NY.GDP.PCAP.PP.CD", {KENYA: "1,1,6000"}, name="newer")
    assert "older.csv: its GDP per capita differs" in init().out
    assert "KEN: 6000" in BASE.read_text()
    shutil.rmtree("study")
    init("--from", older)
    assert "KEN: 5900" in BASE.read_text()


def test_an_export_in_parts_is_joined_even_when_unpacked():
    for part, sex in enumerate(["Female", "Male"], 1):
        disease("Gout", name=f"unzipped/IHME-GBD_2021_DATA-ab12-{part}.csv", sexes=[sex])
    init()
    assert {row["sex"] for row in read_csv("study/inputs/prevalence.csv")} == {"female", "male"}


def test_a_table_that_import_wrote_is_read_with_its_intervals():
    export = vision("../vision.csv")
    levels = ["--severity", "blindness", "--severity", "severe vision loss"]
    cli("import", "prevalence", export, *levels, "--intervals", "--out", "Downloads/chosen.csv")
    init()
    labels = burden.load(BASE).assumptions.labels
    assert list(labels.severities) == ["severe_vision_loss", "blindness"]
    assert labels.causes["ure"] == "Refraction disorders"
    assert "high" in read_csv("study/inputs/prevalence.csv")[0]


def test_another_condition_has_nothing_of_vision():
    disease("Gout")
    economy()
    outcome = init()
    filled = [offer.replace("risk: ?", "risk: 2").replace("?", "0.2") for offer in offers()]
    BASE.write_text(BASE.read_text() + "\n".join(filled))
    run = cli("run", BASE, "--out", "out")
    files = [
        path for path in [*Path("study").rglob("*"), *Path("out").rglob("*")] if path.is_file()
    ]
    texts = [path.read_text(encoding="utf-8") for path in files if path.suffix != ".xlsx"]
    everything = "\n".join([*outcome[1:], *run[1:], *texts, report_text()])
    assert "The cost of gout in Kenya" in everything
    assert VISION_WORDS.findall(everything) == []


def test_chosen_causes_are_not_called_all_causes():
    vision()
    init("--cause", "cataract", "--cause", "ure")
    title = "Summary of results for vision loss from cataract and refraction disorders\n"
    assert title in cli("run", BASE, "--out", "out").out
    assert "all causes" not in report_text().casefold()


def test_a_condition_of_one_sex_has_no_cases_in_the_other():
    disease("Cervical cancer", sexes=["Female"])
    init()
    rows = read_csv("study/inputs/prevalence.csv")
    assert {(row["sex"], row["prevalence"]) for row in rows} == {("female", "0.01"), ("male", "0")}


def test_several_conditions_need_a_choice():
    disease("Gout", "Acne vulgaris")
    assert "--cause from: 'Acne vulgaris', 'Gout'" in refused()
    assert "counts twice" in init("--cause", "gout", "--cause", "acne").err


def test_files_of_two_conditions_need_a_choice():
    disease("Gout")
    export = vision()
    assert "more than one condition" in refused()
    assert "A study of vision loss" in init("--from", export).out


def test_a_group_names_the_study_of_its_parts():
    parts = [gbd_rows(f"Diabetes mellitus type {number}", 500) for number in (1, 2)]
    gbd(gbd_rows("Diabetes mellitus", 1000), *parts, name="Downloads/gbd.csv")
    assert "A study of diabetes mellitus in Kenya" in init().out


def test_a_later_year_holds_the_rates_and_an_earlier_one_is_refused():
    disease("Gout")
    error = refused("--year", "2015")
    assert "nothing for 2015 or earlier" in error
    assert "Year: 2015, or the latest before it" in error
    assert "not 2060" in refused("--year", "2060")
    assert "those of 2021, held constant" in init("--year", "2026").err
    assert "Warning" not in cli("run", BASE, "--out", "out").err
    found = results()
    assert found.value("prevalence", 2026) == pytest.approx(found.value("population", 2026) / 100)


def test_a_population_that_is_given_replaces_the_shipped_one():
    disease("Gout")
    un_population(years=(2020, 2025), male=1000, name="Downloads/un.csv")
    init()
    assert results().value("population", 2021) == 42e6


def test_life_tables_of_each_sex_are_taken_together():
    disease("Gout")
    for sex, rate in (("Females", 0.01), ("Males", 0.02)):
        title = f"Kenya, Life tables (period 5x1), {sex}\tLast modified: 1 Jan 2024"
        rows = [f"  2021  {age}  {rate}  0.1  70" for age in ("0", "1-4", "5-9", "10+")]
        lines(f"Downloads/{sex}.txt", [title, "", "  Year  Age  mx  qx  ex", *rows])
    assert not init().err
    rates = {(row["sex"], row["death_rate"]) for row in read_csv("study/inputs/mortality.csv")}
    assert rates == {("female", "0.01"), ("male", "0.02")}


def test_a_country_is_named_as_it_is_spoken():
    disease("Gout", place="Democratic Republic of the Congo")
    assert "gout in Democratic Republic of the Congo in 2021" in init(country="COD").out


def test_a_population_that_names_no_country_is_not_taken_for_this_one():
    disease("Gout")
    ages = [age.removesuffix(" years").replace("<5", "0-4") for age in GBD_AGES]
    lines("Downloads/Spain-2021.csv", ["Age,M,F", *(f"{age},1000,1000" for age in ages)])
    assert "does not say which country" in init().out
    assert results().value("population", 2021) > 50e6


def test_what_is_missing_is_named_with_its_site():
    assert "Measure: Prevalence" in refused()
    disease("Gout", place="Somalia")
    assert "no rows for Kenya. Its countries are Somalia" in refused()
    assert "population.un.org" in refused(country="Somalia")
    vision()
    printed = init().out
    assert "databank.worldbank.org" in printed
    assert "[NY.GDP.PCAP.PP.CD]" in printed


def test_the_official_exchange_rate_is_not_enough():
    vision()
    bank = (ROOT / "inputs/practice/invented-world-bank.csv").read_text()
    save("Downloads/bank.csv", bank)
    assert "Missing" not in init().out
    shutil.rmtree("study")
    official = '"Official exchange rate (LCU per US$, period average)",PA.NUS.FCRF'
    save("Downloads/bank.csv", re.sub("DEC .*ATLS", official, bank))
    assert "[PA.NUS.ATLS]" in init().out


def test_a_study_that_would_not_run_is_not_written():
    header = "place,year,cause,people"
    lines("Downloads/cases.csv", [header, "KEN,2021,Gout,900000000"])
    error = refused()
    assert "would not run" in error
    assert "cases.csv (Kenya, 2021, gout): the counts" in error.replace("Gout", "gout")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--from", "Downloads"], "needs a country"),
        (["--country", "Kenya", "--from", "absent"], "no such file"),
        (["--country", "Kenya", "--year", "2020"], "Add --from"),
    ],
)
def test_options_that_cannot_work(options, words):
    outcome = cli("init", "study", *options)
    assert (outcome.code, words in outcome.err, Path("study").exists()) == (2, True, False)


def test_the_real_canadian_export_gives_a_study_of_dementia():
    export = outside("publishers/IHME-GBD_2019_DATA_canada.csv")
    gdp = outside("publishers/API_NY.GDP.PCAP.PP.CD_DS2_en_csv_v2_216039.csv")
    outcome = init("--from", export, "--from", gdp, "--cause", "dementia", country="Canada")
    assert outcome.err == ""
    run = cli("run", BASE, "--out", "out")
    assert (run.code, run.err) == (0, "")
    assert "The cost of Alzheimer's disease and other dementias in Canada" in report_text()
    assert VISION_WORDS.findall(report_text()) == []

    wanted = {"measure": "Prevalence", "metric": "Number", "age": "All ages", "sex": "Both"}
    rows = [row for row in read_csv(export) if wanted.items() <= row.items()]
    (count,) = (float(row["val"]) for row in rows if "dementia" in row["cause"])
    # GBD's own population is not the UN's.
    assert results().value("prevalence", 2019) == pytest.approx(count, rel=0.05)


def own_population(last, place="KEN", sexes=("female", "male"), year=2021):
    """A million people in each five-year band, and in the open one."""
    ages = [*(f"{age}-{age + 4}" for age in range(0, last, 5)), f"{last}+"]
    rows = [f"{place},{year},{sex},{age},1000000" for sex in sexes for age in ages]
    lines("Downloads/people.csv", ["place,year,sex,age,population", *rows])


def rising_rates(place="Kenya", with_counts=False):
    """1% until 85, and then 10%, 20% and 40%, among 700, 200 and 100 of GBD's people."""
    oldest = {"85-89 years": (0.1, 700), "90-94 years": (0.2, 200), "95+ years": (0.4, 100)}
    rows = []
    for sex, age in product(("Female", "Male"), GBD_AGES):
        rate, people = oldest.get(age, (0.01, 5000))
        figures = {"Rate": rate * 100_000} | ({"Number": rate * people} if with_counts else {})
        for metric, value in figures.items():
            interval = f"{value * 1.5},{value * 0.5}"
            rows.append(f"Prevalence,{place},{sex},{age},Gout,{metric},2021,{value},{interval}")
    lines("Downloads/gbd.csv", [GBD_HEADER, *rows])


def row_of_women(age):
    rows = read_csv("study/inputs/prevalence.csv")
    (row,) = (row for row in rows if (row["sex"], row["age"]) == ("female", age))
    return [float(row[column]) for column in ("low", "prevalence", "high")]


def test_the_oldest_rates_are_merged_by_the_exports_own_counts():
    rising_rates(with_counts=True)
    own_population(85)
    assert "averaged for ages 85+" in init().err
    assert "GBD's own counts" in BASE.read_text()
    assert row_of_women("85+") == pytest.approx([0.075, 0.15, 0.225])
    assert results().value("prevalence", 2021) == pytest.approx(2e6 * (17 * 0.01 + 0.15))


def test_without_counts_the_oldest_rates_are_weighted_by_the_shipped_population():
    rising_rates()
    own_population(80)
    assert "weighted by the UN population that ships" in init().err
    rates = {"80-84": 0.01, "85-89": 0.1, "90-94": 0.2, "95-99": 0.4, "100+": 0.4}
    people = {
        row["age"]: float(row["population"])
        for row in read_csv(ROOT / "inputs/countries/population.csv")
        if (row["place"], row["year"], row["sex"]) == ("KEN", "2020", "female")
    }
    cases = sum(people[age] * rate for age, rate in rates.items())
    assert row_of_women("80+")[1] == pytest.approx(cases / sum(map(people.get, rates)))


def test_rates_that_nothing_can_weight_are_refused_until_there_are_counts():
    rising_rates("Somalia")
    own_population(85, "SOM")
    assert "with the metric Number" in refused(country="Somalia")
    rising_rates("Somalia", with_counts=True)
    init(country="Somalia")


def test_counts_are_added_into_the_populations_bands():
    rows = [
        f"KEN,2021,Gout,{age},{count}" for age, count in (("0-84", 5), ("85-89", 7), ("90+", 9))
    ]
    lines("Downloads/cases.csv", ["place,year,cause,age,people", *rows])
    own_population(85)
    assert "added up for ages 85+" in init().err
    assert results().value("prevalence", 2021) == pytest.approx(21)


def rates_of_women():
    rows = [f"KEN,2021,female,{age},Cervical cancer,0.01" for age in ("0-49", "50+")]
    lines("Downloads/cases.csv", ["place,year,sex,age,cause,prevalence", *rows])


def test_a_table_of_one_sex_is_set_against_everyones_heads_and_gdp():
    rates_of_women()
    economy()
    assert "males are counted as having no cases" in init().err
    BASE.write_text(BASE.read_text() + "costs.care: {group: direct, per_person: 100}\n")
    assert cli("run", BASE, "--out", "out").code == 0
    assert "males are counted as having no cases" in report_text()
    people = burden.load(BASE).inputs["inputs.population"].sum("age", "place", "year")
    women, men = people.values
    ratios = read_csv("out/ratios.csv")[0]
    assert float(ratios["per_head"]) == pytest.approx(women / (women + men))
    assert float(ratios["share_of_gdp"]) == pytest.approx(women / (women + men) / 5000)


def test_a_population_of_the_other_sex_is_refused():
    rates_of_women()
    own_population(85, sexes=["male"])
    assert "people.csv is of males" in refused()


def test_a_refusal_names_the_download_and_its_remedy_works():
    vision()
    economy()
    own_population(60, year=2023)
    error = refused()
    assert "people.csv (Kenya, 2023, female, 60+): the band 60+ mixes" in error
    assert not re.search(r"study[/\\]", error)
    assert "Without that file" in error
    Path("Downloads/people.csv").unlink()
    init()


def blindness_in_kenya_and_taiwan():
    places = ("180,Kenya", "8,Taiwan")
    rows = [row for one in places for row in impairment_rows("All causes", "Blindness", 500, one)]
    lines("Downloads/gbd.csv", [GBD_WITH_IDS, *rows])


@pytest.mark.parametrize("lacking", ["NY.GDP.PCAP.PP.CD", "SL.EMP.TOTL.SP.ZS"])
@pytest.mark.parametrize("row", [{}, {"Taiwan,TWN": ",,"}])
def test_lost_work_is_counted_where_there_are_figures(lacking, row):
    blindness_in_kenya_and_taiwan()
    for code, cells in (("NY.GDP.PCAP.PP.CD", "6000,6000,6000"), ("SL.EMP.TOTL.SP.ZS", "60,60,60")):
        series(code, {KENYA: cells} | (row if code == lacking else {"Taiwan,TWN": cells}))
    assert re.search("no figure for Taiwan.*Lost work is left out", init("--country", "Taiwan").err)
    run = cli("run", BASE, "--out", "out")
    assert "Lost work is not counted in Taiwan" in run.out + run.err
    assert "Lost work is not counted in Taiwan" in report_text()
    found = results()
    (year,) = found.structure.years
    people = found.inputs["inputs.population"].select("place", "KEN").sum("sex", "year")
    lost = people.values[3:13].sum() * 0.005 * 0.6 * 0.302 * 6000
    assert found.value("productivity_loss", year) == pytest.approx(lost)
    assert found.value("productivity_loss", year, "TWN") == 0


def test_a_second_file_may_have_the_country_that_the_first_lacks():
    blindness_in_kenya_and_taiwan()
    economy()
    series("NY.GDP.PCAP.PP.CD", {"Taiwan,TWN": "1000,1000,1000"}, name="gdp")
    series("SL.EMP.TOTL.SP.ZS", {"Taiwan,TWN": "50,50,50"}, name="work")
    assert "no figure" not in init("--country", "Taiwan").err
    assert "places: [" not in BASE.read_text()


def test_the_offer_of_lost_work_asks_for_the_figures_that_a_country_lacks():
    gbd(*(gbd_rows("Gout", 1000, place=one) for one in ("Kenya", "Taiwan")), name="Downloads/g.csv")
    economy()
    init("--country", "Taiwan")
    (offer,) = (offer for offer in offers() if "productivity" in offer)
    BASE.write_text(BASE.read_text() + offer.replace("?", "0.2"))
    assert results().value("productivity_loss", 2021, "TWN") > 0


def test_entries_are_shown_under_their_labels():
    vision()
    init()
    explained = cli("explain", "yld", BASE, "--cause", "ure")
    assert explained.code == 0, explained.err
    tree = explained.out
    assert "Disability weight, Moderate vision loss: 0.031" in tree
    assert "Refraction disorders" in tree
    assert not re.search(r"[(,] ?moderate_vision_loss", tree)
    cli("sensitivity", BASE, "--draws", "100", "--out", "out")
    book = openpyxl.load_workbook(next(Path("out").glob("*.xlsx")))
    bars = [row[0] for sheet in book if "Tornado" in sheet.title for row in sheet.values]
    assert "Disability weight, Moderate vision loss (0.019 to 0.049)" in bars
    assert "disability_weights.moderate_vision_loss" in Path("out/tornado.csv").read_text()


def test_the_2010_study_names_its_entries_by_key(base_study):
    names = {number.name for number in base_study.numbers.values()}
    assert {"Share averted, corneal_opacities", "Disability weight, mild"} <= names
