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
