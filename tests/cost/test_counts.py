"""Deaths, new cases and any other count."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from counts_support import country, refusal, run, warnings_of
from pytest import approx
from support import ROOT, cli, read_csv, save

import burden
from burden.cost.counts import Detail

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BY_AGE = "{0-14: 1, 15-39: 2, 40-64: 10, 65+: 100}"
CASES = """\
age,severity,cause,prevalence
0-39,mild,a,0
0-39,severe,a,0
0-39,mild,b,0.01
0-39,severe,b,0
40+,mild,a,0.1
40+,severe,a,0.2
40+,mild,b,0.05
40+,severe,b,0.05
"""


def with_cases(text):
    save("cases.csv", CASES)
    return f"inputs.prevalence: cases.csv\n{text}"


def test_the_three_forms_need_no_prevalence():
    results = run("""
        counts:
          deaths: {number: 12}
          episodes: {rate: {0-14: 1.6, 15+: 0.7}}
          admissions: {formula: episodes * 0.5%}
        costs.hospital: {group: direct, formula: admissions * 4 * 10}
    """)
    assert results.value("deaths", 2020) == approx(12)
    assert results.value("episodes", 2020) == approx(2000 * 1.6 + 6000 * 0.7)
    assert results.value("hospital", 2020) == approx(7400 * 0.005 * 40)
    assert "prevalence" not in set(results.frame.measure)
    assert not results.warnings


@pytest.mark.parametrize(
    ("number", "expected", "said"),
    [
        ("80", [80, 120, 160], "taken to be for 2020"),
        ("{2020: 80}", [80, 120, 160], "rates of 2020 are held"),
        ("{2030: 80}", [40, 60, 80], "rates of 2030 are held"),
        ("{2020: 80, 2030: 80}", [80, 90, 80], ""),
        ("{2020: 80, growth: 0%}", [80, 80, 80], ""),
    ],
)
def test_a_number_is_a_rate_on_the_population_of_its_year(number, expected, said):
    results = run(f"years: [2020, 2025, 2030]\ncounts.deaths.number: {number}")
    assert [results.value("deaths", year) for year in (2020, 2025, 2030)] == approx(expected)
    assert said in warnings_of(results) + " ".join(results.caveats)


def test_a_number_for_a_year_outside_the_study_is_set_against_that_years_population():
    save("deaths.csv", "place,year,deaths\nA,2030,80")
    assert run("counts.deaths.number: deaths.csv").value("deaths", 2020) == approx(40)


def test_each_entry_keeps_its_number_whatever_it_covers():
    number = "{A: {0-39: 4, 40+: 40}, B: {male: 7, female: {0-14: 1, 15+: 30}}}"
    results = run(f"counts.deaths.number: {number}", places=("A", "B"))
    assert [results.value("deaths", 2020, place) for place in ("A", "B")] == approx([44, 38])


def test_a_count_is_shared_among_causes_and_severities_as_the_cases_are_and_falls_with_them():
    text = with_cases("counts.yld.number: {0-39: 10, 40+: 400}\n")
    results = run(text)
    assert results.value("yld", 2020, cause="a") == approx(300)
    assert results.value("yld", 2020, cause="b") == approx(110)
    assert results.value("yld", 2020, cause="a", severity="severe") == approx(200)
    assert run(text + "prevalence.averted.a: 50%").value("dalys", 2020) == approx(260)


def test_a_count_by_cause_keeps_its_causes_under_cause_shares():
    save("cases.csv", "age,prevalence\n0+,0.1")
    save("shares.csv", "cause,share\na,0.25\nb,0.75")
    results = run("""
        inputs: {prevalence: cases.csv, cause_shares: shares.csv}
        counts: {deaths.number: {a: 30, b: 5}, visits.formula: deaths + people}
        prevalence.averted.b: 20%
    """)
    assert [results.value("deaths", 2020, cause=each) for each in "ab"] == approx([30, 4])
    assert results.value("visits", 2020) == approx(34 + 200 + 480)


def test_without_prevalence_the_counts_name_the_causes():
    save("new.csv", "cause,value\nLung cancer,90\nStroke,10")
    results = run("""
        counts:
          new_cases.number: new.csv
          deaths.number: {lung_cancer: 50, stroke: 1}
          scans.number: 1000
        costs.research: {group: direct, total: {lung_cancer: 7, stroke: 3}}
    """)
    assert results.value("deaths", 2020, cause="lung_cancer") == approx(50)
    assert results.value("scans", 2020, cause="stroke") == approx(100)
    assert results.value("research", 2020, cause="stroke") == approx(3)
    assert "counts.scans.number: this is not given by cause" in warnings_of(results)


def test_a_studys_own_deaths_and_yld_given_back_as_counts_give_the_same_results():
    base = burden.load(ROOT / "assumptions/scenarios/corrected.yaml")
    base = base.with_changes({"years": [2010]})
    before = burden.run(base)
    changes = {"mortality": None, "disability_weights": None}
    for measure, count in before.counts.items():
        if measure.key in ("deaths", "yld"):
            amount = count.by(Detail(severity=True, age_and_sex=True))
            amount = amount.take("group", "cause", before.structure.group_of)
            amount = amount * before.shares.of_cause
            if measure.key == "deaths":
                amount = amount.sum("severity")
            index = pd.MultiIndex.from_product(amount.axes.values(), names=list(amount.axes))
            frame = pd.Series(amount.values.ravel(), index, name="value").reset_index()
            changes[f"counts.{measure.key}.number"] = frame
    after = burden.run(base.with_changes(changes))
    keys = ["measure", "cause", "severity", "place", "year"]
    expected = before.frame.set_index(keys).value
    assert after.frame.set_index(keys).value.loc[expected.index].to_numpy() == approx(expected)


def test_deaths_give_yll_through_the_life_table_unless_they_are_given():
    text = (
        "inputs.mortality: dying.csv\ndiscount_rate: 0%\ncounts.deaths.number: {65+: 8, all: 0}\n"
    )
    results = run(text)
    assert results.value("yll", 2020) == approx(8 / 0.08)
    assert "dalys" not in results.declared
    given = run(text + "counts.yll.number: 70\ncounts.yld.number: 5")
    assert given.value("dalys", 2020) == approx(75)


def test_dalys_may_be_given_whole():
    results = run("counts.dalys.number: 9\ncosts.w: {group: wellbeing, formula: dalys * 2}")
    assert results.value("total_with_wellbeing", 2020) == approx(18)


def test_a_value_may_be_a_formula():
    """Robinson, Hammitt and O'Keeffe (2019) give 318,287 for India."""
    path = country("""
        economy.gdp_per_capita: 6060
        counts.deaths.number: 1
        values:
          value_of_a_life: {formula: "max(20 * gdp_per_capita, us_life * ratio^1.5)"}
          ratio: {formula: exp(ln(gdp_per_capita) - ln(57900))}
          us_life: 9.4e6
          spare: {formula: 2 * us_life}
        costs.lives: {group: wellbeing, formula: deaths * value_of_a_life}
    """)
    results = burden.run(burden.load(path))
    assert results.value("lives", 2020) == approx(318_287, abs=0.5)
    assert "Value of a life: 318,287" in cli("explain", "lives", path).out
    assert "line 10, values.spare: this has no effect" in warnings_of(results)


def test_a_studys_own_names_win_over_the_new_words():
    text = """
values: {lifetime: 2, ln: 3, health_discount_rate: 5}
costs.new_cases: {group: direct, formula: people * lifetime * ln * health_discount_rate}
"""
    assert run(with_cases(text)).value("new_cases", 2020) == approx(1640 * 30)


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("counts.deaths: {number: 1, rate: 1}", "line 4, counts.deaths", "one form"),
        ("counts.x.label: X", "line 4, counts.x", "'number', 'rate' or 'formula'"),
        ("counts.a.formula: b\ncounts.b.formula: a", "line 4, counts.a", "a uses b uses a"),
        ("counts: {a.rate: 1, b.formula: a * v}\nvalues.v.formula: v", "line 5", "loop"),
        ("counts: {a.rate: 1, b.formula: a * v}\nvalues.v.formula: a", "line 5", "a count"),
        ("counts.a.formula: people * 2", "line 4, counts.a", "no prevalence"),
        ("counts.a.rate: 1\ncosts.x: {group: direct, per_person: 1}", "line 5", "no prevalence"),
        ("counts.a.rate: 1\ndisability_weights: 0.1", "line 5", "counts.yld"),
        ("counts.a.formula: x\ncosts.x: {group: direct, total: 1}", "line 4", "is a cost"),
        ("counts: {dalys.number: 1, yld.number: 1}", "line 4, counts.dalys", "counts.yld: null"),
        ("counts.total_cost.number: 1", "line 4", "already the name"),
        ("counts.deaths.number: {0-14: 1}", "line 4", "no value for ages 15-39"),
        ("counts: {x.number: {a: 1, b: 2}, y.number: {a: 1}}", "counts.y", "no value for b"),
        ("counts.x.number: {male: 1, femle: 2}", "counts.x.number.femle", "female"),
        (
            "counts.deaths.number: 5\ninputs.mortality: dying.csv\ndiscount_rate: 0",
            "line 5, inputs.mortality",
            "counts.deaths.number are for all ages",
        ),
        (
            "counts.a.number: 5\ncosts.x: {group: direct, formula: a * age}",
            "line 5, costs.x",
            "are for all ages",
        ),
    ],
)
def test_a_mistake_is_refused_with_its_place(text, place, words):
    message = refusal(text)
    assert place in message
    assert words in message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("counts.yld.number: 1\ndisability_weights: 0.1", "disability_weights: null"),
        ("counts.deaths.number: {a: 1, c: 1}", "unknown"),
        ("counts.deaths.number: {all: 9}\ncounts.x.number: {mild: 1}", "no value for severe"),
    ],
)
def test_a_count_must_fit_the_prevalence(text, words):
    assert words in refusal(with_cases(text))


@pytest.mark.parametrize(
    ("rate", "heading", "each", "place"),
    [
        ("250", "rate", 250, "counts.visits.rate"),
        ("0.0025", "rate", 0.0025, None),
        ("visits.csv", "rate", 250, "visits.csv, row 2"),
        ("visits.csv", '"rate per 100,000"', 0.0025, None),
    ],
)
def test_a_rate_that_may_be_for_100000_is_warned_of_until_it_says_so(rate, heading, each, place):
    save("visits.csv", f"age,{heading}\n0-14,250\n15+,250")
    results = run(f"counts.visits.rate: {rate}")
    assert results.value("visits", 2020) == approx(8000 * each)
    doubts = [str(warning) for warning in results.warnings]
    assert [place in doubt and "100,000" in doubt for doubt in doubts] == [True] * bool(place)


def test_a_rate_too_high_to_run_has_the_same_remedy():
    assert "100,000" in refusal("counts.visits.rate: 2500")


def test_too_many_deaths_are_warned_of():
    text = "inputs.mortality: dying.csv\ndiscount_rate: 0\ncounts.deaths.number: "
    assert "more than all deaths" not in warnings_of(run(with_cases(text + BY_AGE)))
    warnings = warnings_of(run(with_cases(text + BY_AGE.replace("100", "900"))))
    assert "more than all deaths in A 2020 65+" in warnings
    assert "more people die of the condition in a year than have it in A 2020 65+" in warnings


def test_a_tables_intervals_are_drawn():
    save("deaths.csv", "age,deaths,low,high\n0-39,10,8,12\n40+,90,62,118")
    country("counts.deaths.number: deaths.csv")
    assert cli("sensitivity", "study.yaml", "--draws", 4000, "--out", "o").code == 0
    rows = read_csv("o/probabilistic.csv")
    row = next(row for row in rows if row["measure"] == "deaths" and row["place"] == "all")
    assert (float(row["low"]), float(row["high"])) == approx((70, 130), rel=0.02)


def test_a_study_of_deaths_alone_goes_through_every_command():
    country(f"""
        condition: rabies
        inputs.mortality: dying.csv
        discount_rate: {{value: 3%, low: 0%, high: 5%}}
        economy.gdp_per_capita: 1000
        counts.deaths.number: {BY_AGE}
        productivity: {{employment_ratio: 60%, first_working_age: 15, retirement_age: 65}}
    """)
    outcome = cli("run", "study.yaml", "--formulas", "--html", "--out", "a")
    assert outcome.code == 0
    assert "Warning" not in outcome.err
    assert "Deaths" in outcome.out
    book = openpyxl.load_workbook("a/report.xlsx")
    words = " ".join(str(cell) for sheet in book for row in sheet.values for cell in row)
    assert "Deaths due to rabies" in words
    assert "People with" not in words
    assert "Prevalence of" not in words
    cli("run", "study.yaml", "--set", "counts.deaths.number.0-14=5", "--out", "b")
    assert cli("diff", "a", "b", "--out", "d").code == 0
    assert {row["key"] for row in read_csv("d/changes.csv")} == {"counts.deaths.number.0-14"}
    assert cli("diff", "a/model.xlsx", "a/assumptions.yaml", "--check").code == 0
    assert cli("sensitivity", "study.yaml", "--draws", 100).code == 0
    assert "counts.deaths.number.65+" in cli("explain", "yll", "study.yaml").out
    assert Path("a/report.html").exists()


@pytest.mark.parametrize(("total", "is_named"), [(30, False), (100, True)])
def test_a_total_beside_its_parts_is_never_added_and_is_named_if_it_differs(total, is_named):
    save("deaths.csv", f"cause,value\nall,{total}\na,10\nb,20")
    results = run("counts.deaths.number: deaths.csv")
    assert results.value("deaths", 2020) == approx(30)
    assert ("deaths.csv, row 2" in warnings_of(results)) == is_named


def test_deaths_may_rest_on_given_yll_but_not_pass_the_population():
    assert run("counts: {yll.number: 6, deaths.formula: yll / 2}").value("deaths", 2020) == approx(
        3
    )
    assert "more than the population" in warnings_of(run("counts.deaths.rate: 5"))
