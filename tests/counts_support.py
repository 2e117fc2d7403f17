"""A country that is small enough to work out on paper, for tests of counts, risks and lifetimes.

A has 1,000 people of each sex in each band in 2020, and twice as many in 2030.
"""

import itertools
import textwrap

import pytest
from support import save

import burden

DEATH_RATES = {"0-14": 0.004, "15-39": 0.002, "40-64": 0.01, "65+": 0.08}
HEAD = """\
years: [2020]
currency: EUR
inputs.population: people.csv
"""


def country(text, name="study.yaml", places=("A",), rates=DEATH_RATES):
    """Save the study with more keys, which start on its fourth line."""
    people = ["place,year,sex,age,population"]
    for place, year, sex, age in itertools.product(places, (2020, 2030), ("female", "male"), rates):
        people.append(f"{place},{year},{sex},{age},{1000 if year == 2020 else 2000}")
    save("people.csv", "\n".join(people))
    dying = [f"all,all,{age},{rate}" for age, rate in rates.items()]
    save("dying.csv", "\n".join(["place,sex,age,death_rate", *dying]))
    text = textwrap.dedent(text).lstrip("\n")
    head = HEAD.replace("years: [2020]", "#") if "years:" in text else HEAD
    return save(name, head + text)


def run(text, **options):
    return burden.run(burden.load(country(text, **options)))


def refusal(text, **options):
    with pytest.raises(burden.InputError) as caught:
        burden.load(country(text, **options))
    return str(caught.value)


def warnings_of(results):
    return "\n".join(map(str, results.warnings))


def study_of_everything():
    """Counts of each form, a lifetime, a value that is a formula and a risk, with no prevalence."""
    rows = ["place,age,cause,deaths,low,high"]
    for place, age, cause in itertools.product("AB", DEATH_RATES, ("cancer", "stroke")):
        deaths = DEATH_RATES[age] * (100 if cause == "cancer" else 250)
        rows.append(f"{place},{age},{cause},{deaths},{deaths / 2},{deaths * 2}")
    save("deaths.csv", "\n".join(rows))
    text = """
        years: [2020, 2030]
        inputs.mortality: dying.csv
        discount_rate: {value: 3%, low: 0%, high: 5%}
        health_discount_rate: 1%
        economy.gdp_per_capita: 1000
        counts:
          deaths.number: deaths.csv
          new_cases.rate: {cancer: 0.02, stroke: {0-39: 0.01, 40+: 0.1}}
          admissions.formula: new_cases * stays
          yld.number: {2020: {0-64: 30, 65+: 50}}
        values: {stays: 2, care: 900, care_for_life.formula: "lifetime(care, discount_rate, 2.5)"}
        productivity:
          {employment_ratio: 60%, first_working_age: 15, retirement_age: 65, deaths: lifetime}
        costs:
          hospital: {group: direct, formula: admissions * ln(care)}
          care_at_home: {group: direct, formula: new_cases * care_for_life}
          research: {group: direct, total: {cancer: 5000, stroke: 1000}}
        risks.smoking.current:
          share: {value: 30%, low: 20%, high: 40%}
          relative_risk: {cancer: 20, stroke: 2}
          becomes: {male: {2025: 25%, 2030: 10%}}
    """
    return country(text, places=("A", "B"))
