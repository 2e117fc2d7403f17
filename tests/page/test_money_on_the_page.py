"""A change of basis, in a mapping that mixes two and leaves some places to be derived."""

import openpyxl
from live_support import edited, spoiled, write_model
from page_support import edit, headlines, page_of, saved_scenario
from pytest import approx
from support import cli, convert, save

import burden
from burden.cost.results import Results

STUDY = """\
years: [2023]
prices: {place: USA, year: 2023}
inputs: {population: pop.csv, prevalence: prev.csv, price_indices: indices.csv}
economy.gdp_per_capita: 1000
direct_costs:
  cost_to_gdp_ratio: 10%
  cost_per_person:
    KEN: {value: 10, low: 5, high: 20, prices: {place: USA, year: 2023, basis: market}}
    UGA: 7
"""


def study():
    rows = "".join(f"{place},2023,all,0+,1e7\n" for place in ("KEN", "UGA", "TZA"))
    save("pop.csv", f"place,year,sex,age,population\n{rows}")
    save("prev.csv", "age,prevalence\n0+,0.00001\n")
    save("indices.csv", "place,year,ppp,exchange_rate\nKEN,2023,50,150\nTZA,2023,800,2400\n")
    return save("study.yaml", STUDY)


def test_the_page_converts_an_edited_amount(visit):
    page = page_of(visit, study())
    edit(page, {"direct_costs.cost_per_person.KEN": "20"})
    assert headlines(page)["total_cost"] == approx(100 * (60 + 7 + 100))
    saved = Results(burden.load(saved_scenario(page, ".")))
    assert saved.value("total_cost", 2023) == approx(100 * (60 + 7 + 100))


def test_the_live_workbook_and_the_draws_convert_it_too():
    model = edited(spoiled(write_model(study(), "model.xlsx")), {})
    convert(model, "xlsx", "recalculated")
    book = openpyxl.load_workbook("recalculated/edited.xlsx", data_only=True)
    assert approx(100 * (30 + 7 + 100)) in [cell.value for row in book["Results"] for cell in row]
    assert cli("sensitivity", "study.yaml", "--draws", 100, "--out", "out").code == 0
