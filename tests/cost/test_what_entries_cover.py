"""An entry covers what its author meant, or the run says that it may not."""

import pytest
from counts_support import DEATH_RATES, country, refusal, run, warnings_of
from pytest import approx
from support import cli, read_csv, save

import burden

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TWO = ("A", "B")
WORK = """
economy.gdp_per_capita: 1000
productivity:
  {employment_ratio: 60%, employment_gap: 30%, first_working_age: 15, retirement_age: 65}
"""
OLDER = {age: DEATH_RATES[age] for age in ("40-64", "65+")}


def with_cases(table, text=""):
    save("cases.csv", table)
    return f"inputs.prevalence: cases.csv\n{text}"


def test_a_place_that_loses_to_a_cause_is_named():
    table = "age,cause,prevalence\n0+,a,0.1\n0+,b,0.1"
    results = run(with_cases(table, "prevalence.averted: {a: 50%, B: 0%}"), places=TWO)
    assert "prevalence.averted.B: this does not apply to a" in warnings_of(results)
    mended = run(with_cases(table, "prevalence.averted: {a: {all: 50%, B: 0%}}"), places=TWO)
    assert (mended.value("prevalence", 2020, "B", "a"), mended.warnings) == (approx(800), ())


def test_an_amount_for_a_region_is_not_put_on_a_few_of_its_places_in_silence():
    save("places.csv", "place,region\nA,East\nB,East\nC,East")
    text = with_cases("age,prevalence\n0+,0.1", "inputs.places: places.csv\n")
    results = run(text + "costs.x: {group: direct, total: {East: 9}}", places=TWO)
    assert "costs.x.total.East: this is for all East" in warnings_of(results)
    assert "leaves out C" in refusal(text + "counts.x.number: {East: 9}", places=TWO)


def test_an_inherited_total_under_fewer_places_is_named():
    text = with_cases("age,prevalence\n0+,0.1", "costs.x: {group: direct, total: 9}")
    path = country(text, places=TWO)
    rows = path.with_name("people.csv").read_text().splitlines()
    save("kenya.csv", "\n".join(row for row in rows if "B" not in row))
    child = burden.load(save("child.yaml", "extends: study.yaml\ninputs.population: kenya.csv"))
    assert "leaves out B" in warnings_of(child)
    assert not burden.load(path).warnings


def test_a_count_spread_across_the_retirement_age_is_named():
    wide = run(with_cases("year,age,people\n2020,0-39,0\n2020,40+,50", WORK))
    assert "ages 40+ is spread evenly" in warnings_of(wide)
    fine = run(with_cases("year,age,people\n2020,0-39,0\n2020,40-64,9\n2020,65+,41", WORK))
    assert not fine.warnings


def test_a_fixed_total_is_the_same_in_every_draw():
    country(with_cases("people,low,high\n100,0,300", "costs.x: {group: direct, total: 1e8}"))
    cli("sensitivity", "study.yaml", "--draws", 2000, "--out", "o")
    rows = [row for row in read_csv("o/probabilistic.csv") if row["measure"] == "x"]
    assert {round(float(row[end])) for row in rows for end in ("low", "high")} == {10**8}


@pytest.mark.parametrize(
    ("formula", "is_twice"),
    [("care + aids", True), ("care", True), ("(aids + people * 2)", True), ("care * 10%", False)],
)
def test_a_line_that_adds_up_others_is_named(formula, is_twice):
    lines = "costs: {care: {group: direct, per_person: 9}, aids: {group: indirect, total: 5}}\n"
    lines += f"costs.sum: {{group: direct, formula: {formula}}}"
    results = run(with_cases("age,prevalence\n0+,0.1", lines))
    assert ("counts them twice" in warnings_of(results)) == is_twice


@pytest.mark.parametrize(("rate", "matters"), [("annuity(65 - age, 3%)", False), ("age", True)])
def test_the_age_of_the_open_band_is_named_only_where_it_matters(rate, matters):
    line = f'costs.x: {{group: direct, formula: "people * {rate}"}}'
    results = run(with_cases("age,prevalence\n0+,0.1", line))
    assert ("everyone aged 65+" in warnings_of(results)) == matters


@pytest.mark.parametrize(
    "table",
    [
        "age,prevalence\n40+,0.1",
        "age,prevalence\n0-39,0.5\n40+,0.1",
        "year,age,people\n2020,0-39,77\n2020,40-64,200\n2020,65+,200",
    ],
)
def test_a_study_of_some_ages_says_so_and_has_no_false_ratio(table):
    country(with_cases(table, WORK), rates=OLDER)
    outcome = cli("run", "study.yaml", "--html", "--formulas", "--out", "o")
    assert "ages 40 and over" in outcome.out
    ratios = next(row for row in read_csv("o/ratios.csv") if row["measure"] == "total_cost")
    assert float(ratios["per_case"]) == approx(200 * 1000 * 0.6 * 0.3 / 400)
    assert (ratios["per_head"], ratios["share_of_gdp"]) == ("", "")


def test_a_count_that_includes_younger_people_than_the_study_is_refused():
    assert "starts at 40" in refusal(with_cases("age,people\n15+,50"), rates=OLDER)
    assert "starts at 40" in refusal("counts.deaths.number: {15+: 5}", rates=OLDER)
    assert "ages 40-64 are missing" in refusal(with_cases("age,prevalence\n65+,0.1"), rates=OLDER)


@pytest.mark.parametrize(("fraction", "is_doubted"), [("50%", False), ("0.73", True)])
def test_a_share_with_its_sign_is_not_told_to_add_one(fraction, is_doubted):
    text = f"""
inputs.mortality: dying.csv
discount_rate: 0
mortality: {{relative_risk: 1.5, etiological_fraction: {fraction}}}"""
    results = run(with_cases("age,prevalence\n0+,0.1", text))
    assert ("add the % sign" in warnings_of(results)) == is_doubted
