"""`burden import count`, from GBD's exports and from any table."""

import pytest
from downloads import GBD_AGES, followed, gbd, gbd_rows, imported, lines, refused
from support import cli, outside, read_csv

from burden.importers.recognition import supplied_by

DEATHS = ("--measure", "deaths")
BY_RISK = "measure,location,sex,age,cause,rei,metric,year,val"


def deaths(cause, figure, metric="Number", **options):
    return gbd_rows(cause, figure, measure="Deaths", metric=metric, **options)


def total(table, *labels):
    return sum(value for key, value in table.items() if set(labels) <= set(key.split()))


def attributed(measure, *names):
    rows = [
        f"{measure},Kenya,Both,{age},Stroke,{name},Number,2021,5"
        for age in GBD_AGES
        for name in names
    ]
    return lines("by.csv", [BY_RISK, *rows])


@pytest.mark.parametrize(
    ("measure", "name"),
    [
        ("deaths", "Deaths"),
        ("new_cases", "Incidence"),
        ("yld", "YLDs (Years Lived with Disability)"),
        ("yll", "YLLs (Years of Life Lost)"),
        ("dalys", "DALYs (Disability-Adjusted Life Years)"),
    ],
)
def test_each_measure_is_taken_as_numbers(measure, name):
    metrics = {"Number": 30, "Rate": 7, "Percent": 0.1}
    rows = [gbd_rows("Stroke", metrics[one], measure=name, metric=one) for one in metrics]
    file = gbd(gbd_rows("Stroke", 900), *rows)
    table, printed = imported("count", file, "--measure", measure)
    assert (len(table), set(table.values())) == (40, {30})
    assert f"counts.{measure}.number: {{path: table0.csv" in printed
    assert supplied_by(file) == {"prevalence", measure}


def test_rates_are_for_each_person_and_may_pass_one():
    file = gbd(gbd_rows("Diarrheal diseases", 160_000, measure="Incidence"))
    table, printed = imported("count", file, "--measure", "Incidence")
    assert table["KEN 2021 male 0-4 diarrheal_diseases"] == 1.6
    assert "counts.new_cases.rate:" in printed


def test_rates_by_age_beat_a_number_for_all_ages():
    file = gbd(deaths("Stroke", 50, "Rate"), deaths("Stroke", 900, ages=["All ages"]))
    assert set(imported("count", file, *DEATHS)[0].values()) == {0.0005}


def test_a_cause_with_only_the_other_metric_is_not_lost_silently():
    both = gbd(deaths("Stroke", 5), deaths("Stroke", 50, "Rate"), deaths("Asthma", 20, "Rate"))
    assert imported("count", both, *DEATHS)[0]["KEN 2021 male 5-9 asthma"] == 0.0002
    neither = gbd(deaths("Stroke", 5), deaths("Asthma", 20, "Rate"))
    assert "Asthma' has only the metric Rate" in imported("count", neither, *DEATHS)[1]


def test_the_first_five_years_are_added_up_and_groups_are_left_out():
    ages = ["<1 year", "1-4 years", *GBD_AGES[1:]]
    figures = {"Diabetes mellitus": 5, "Diabetes mellitus type 1": 2, "Diabetes mellitus type 2": 3}
    rows = [deaths(cause, figure, ages=ages) for cause, figure in figures.items()]
    table, _ = imported("count", gbd(*rows, deaths("All causes", 99, ages=ages)), *DEATHS)
    assert total(table, "male", "0-4") == 10


def test_a_cause_that_kills_no_one_has_zeros():
    file = gbd(gbd_rows("Cataract", 9), gbd_rows("Stroke", 9), deaths("Stroke", 5))
    for options in ((), ("--cause", "cataract", "--cause", "stroke")):
        table, _ = imported("count", file, *DEATHS, *options)
        assert (len(table), total(table, "cataract"), total(table)) == (80, 0, 200)
    assert "no deaths for 'Cataract'" in refused("count", file, *DEATHS, "--cause", "cataract")


@pytest.mark.parametrize(
    ("measure", "risks"),
    [("Deaths", ["Tobacco", "Air pollution"]), ("YLDs", ["All risk factors"])],
)
def test_an_export_by_risk_is_refused(measure, risks):
    file = attributed(measure, *risks)
    assert "whole burden" in refused("count", file, "--measure", measure)
    assert "whole burden" in refused("count", file, "--measure", measure, "--column", "value=val")


def test_risks_beside_the_cause_are_left_out():
    files = attributed("Deaths", "Tobacco"), gbd(deaths("Stroke", 30))
    table, printed = imported("count", *files, *DEATHS)
    assert set(table.values()) == {30}
    assert "(1): Tobacco" in printed


def test_the_yld_of_impairments_are_by_severity():
    file = attributed("YLDs", "Blindness", "Severe vision loss")
    assert imported("count", file, "--measure", "yld")[0]["KEN 2021 all 5-9 stroke blindness"] == 5


def test_refusals_say_what_would_work():
    assert "Percent" in refused("count", gbd(deaths("Stroke", 0.1, "Percent")), *DEATHS)
    file = gbd(deaths("Stroke", 5))
    assert "new_cases" in refused("count", file)
    assert "import count --measure deaths" in refused("deaths", file)
    assert "import count --measure deaths" in refused("prevalence", file)
    assert "not prevalence" in refused("prevalence", file, *DEATHS)


@pytest.mark.parametrize(
    ("heading", "cell", "options", "form", "figure"),
    [
        ("deaths", '"1,250"', (), "number", 1250),
        ("value", "12.345", (), "number", 12.345),
        ("Deaths (thousands)", "1.5", (), "number", 1500),
        ('"Deaths per 100,000"', "20", (), "rate", 0.0002),
        ("x", "20", ("--column", "rate=x", "--unit", "per 1000"), "rate", 0.02),
        ("deaths,deaths per 1000,population", "40,2,20000", (), "number", 40),
    ],
)
def test_any_table(heading, cell, options, form, figure):
    rows = [f"Kenya,2020,{sex},{age},HIV,{cell}" for sex in "FM" for age in ("0-49", "50+", "All")]
    file = lines("t.csv", [f"place,year,sex,age,cause,{heading}", *rows])
    table, printed = imported("count", file, *DEATHS, *options)
    assert list(table.values()) == pytest.approx([figure] * 4)
    assert f"counts.deaths.{form}:" in printed


def test_a_table_of_unknown_layout_by_the_suggested_command():
    file = lines("Kenya 2020.csv", ["Alter,Tote", "0-49,10", "50+,30"])
    assert followed("count", file, *DEATHS)[0] == {"KEN 2020 all 0-49": 10, "KEN 2020 all 50+": 30}


def test_a_table_of_a_cause_of_one_sex_covers_the_other():
    rows = [f"KEN,2020,female,{age},Cervical cancer,7" for age in ("0-49", "50+")]
    table, _ = imported(
        "count", lines("t.csv", ["place,year,sex,age,cause,deaths", *rows]), *DEATHS
    )
    assert (len(table), total(table, "female"), total(table, "male")) == (4, 14, 0)


@pytest.mark.parametrize(
    ("name", "measure", "published"),
    [
        ("GBD_2019_two_cancers_deaths.csv", "deaths", ("FIN", "female", "breast_cancer", 1039)),
        (
            "GBD_2019_two_cancers_incidence.csv",
            "new_cases",
            ("FIN", "female", "breast_cancer", 4371),
        ),
        ("IHME-GBD_2023_DATA-ddf37f70-1.csv", "deaths", ("ZAF", "hiv_aids", 114_747)),
    ],
)
def test_real_exports_add_up_to_gbds_own_numbers(name, measure, published):
    file = outside("publishers") / name
    table, _ = imported("count", file, "--measure", measure)
    assert round(total(table, *published[:-1])) == published[-1]
    rows = [{key.removesuffix("_name"): row[key] for key in row} for row in read_csv(file)]
    for_all_ages = [
        float(row["val"])
        for row in rows
        if (row["age"].casefold(), row["metric"]) == ("all ages", "Number")
        and row["location"] != "Global"
        and row["cause"] != "All causes"
    ]
    assert total(table) == pytest.approx(sum(for_all_ages), rel=1e-9)


def test_a_real_export_by_risk_is_refused():
    assert "whole burden" in refused(
        "count", outside("publishers") / "IHME-GBD_2019_DATA-5bd06db5-1.csv", *DEATHS
    )


def test_intervals():
    rows = [row.replace(",0,0", ",8,4") for row in deaths("Stroke", 5)]
    assert cli("import", "count", gbd(rows), *DEATHS, "--intervals", "--out", "d.csv").code == 0
    row = read_csv("d.csv")[0]
    assert (row["value"], row["low"], row["high"]) == ("5", "4", "8")
