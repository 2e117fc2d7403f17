"""Programmes that start after the first year, and those that only spend a lump sum."""

import pytest
from support import cli, save

LATER = """\
extends: base.yaml
prevalence.averted.cataract: {2027: 10%, 2030: 50%}
programme.surgery: {cause: cataract, cost_per_treatment: 50}
"""


@pytest.fixture(autouse=True)
def base(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("pop.csv", "place,year,sex,age,population\nA,2025,all,0+,1000\nA,2030,all,0+,1000")
    save("prev.csv", "age,cause,prevalence\n0+,cataract,0.1")
    save(
        "base.yaml",
        "years: [2025]\ndiscount_rate: 0%\ninputs: {population: pop.csv, prevalence: prev.csv}\n"
        "costs.care: {group: direct, per_person: 100}",
    )


def test_the_horizon_is_the_remedy_and_payback_is_not_before_the_start():
    save("later.yaml", LATER)
    assert "--years 2025-2030" in cli("invest", "base.yaml", "later.yaml").err
    lines = cli("invest", "base.yaml", "later.yaml", "--years", "2025-2030").out.splitlines()
    assert next(line for line in lines if "Payback" in line).endswith("2027")


def test_a_lump_sum_with_no_cause_pays_for_what_is_averted():
    save("lump.yaml", "extends: base.yaml\nprevalence.averted: 10%\nprogramme.campaign.cost: 9")
    run = cli("invest", "base.yaml", "lump.yaml")
    assert run.code == 0
    assert "at no cost" not in run.err


def test_a_schedule_takes_no_growth():
    refusal = cli("check", "base.yaml", "--set", "prevalence.averted={2025: 10%, growth: 5%}").err
    assert "takes no growth" in refusal
