"""What a child inherits does not change its meaning unsaid: money, half of a pair, or a case."""

import pytest
from edits_support import child, child_of, country, remedy_in, said, total
from lines_support import line
from support import BASE, cli, save

import burden
from burden.cost.cases import one_way
from burden.cost.results import Results
from burden.cost.study import build_study
from burden.live.inputs import ASSUMPTIONS
from burden.live.returned.portable import embedded_study, portable_files
from burden.live.workbook import model_workbook, study_of_workbook
from burden.tables.files import InputFile

SHILLINGS = """\
currency: 2024 KES
economy.gdp_per_capita.KEN: 280000
direct_costs.cost_to_gdp_ratio: 0.3
"""


def unconverted(study):
    warnings = [each for each in study.warnings if "unconverted" in each.message]
    return [warning.where.rpartition(", ")[2] for warning in warnings]


def test_a_ratio_of_old_money_is_exempt_and_words_about_prices_are_dropped():
    parent = country("Kenya")
    study = child_of(parent, "currency: 2024 KES\neconomy.gdp_per_capita.KEN: 280000")
    assert said(study) == []
    assert study.assumptions.labels.currency_symbol is None
    assert "Prices" not in study.assumptions.report.notes
    assert "Death rates" in study.assumptions.report.notes
    assert unconverted(child_of(parent, "currency: 2024 KES")) == ["economy.gdp_per_capita"]
    respelt = child_of(parent, "currency: USD 2008")
    assert said(respelt) == []
    assert respelt.assumptions.labels.currency_symbol == "$"


def test_a_costing_study_in_old_money_is_named_in_every_copy_of_the_study(tmp_path):
    study = child_of(country("GBR"), "currency: 2024 GBP\neconomy.gdp_per_capita.GBR: 40000")
    assert unconverted(study) == ["inputs.cost_studies"]
    assert "is in 2008 US$" in said(study)[0]
    assert cli("run", "child.yaml", "--out", "o").code == 0
    rerun = burden.load("o/assumptions.yaml")
    embedded = embedded_study(portable_files(study), InputFile(tmp_path / "model.xlsx"))
    for copy in (rerun, embedded):
        assert [each.message for each in copy.warnings] == [study.warnings[0].message]
    mended = study.with_changes(
        {"inputs.cost_studies": None, "direct_costs.cost_to_gdp_ratio": 0.3}
    )
    assert said(mended) == []


def test_the_live_workbook_shows_the_warning(tmp_path):
    import openpyxl

    study = child(line("per_person: 5"), "currency: KES")
    (tmp_path / "model.xlsx").write_bytes(model_workbook(Results(study)))
    contents = openpyxl.load_workbook("model.xlsx").worksheets[0]
    assert any("is in EUR, and" in str(row) for row in contents.values)

    book = contents.parent
    sheet = book[ASSUMPTIONS]
    value = next(cell for row in sheet.iter_rows() for cell in row if cell.value == 5)
    value.value = 6
    book.save("edited.xlsx")
    edited = study_of_workbook(tmp_path / "edited.xlsx")
    assert total(edited, "x") == pytest.approx(990 * 6)
    assert unconverted(build_study(edited.document)) == ["costs.x.per_person"]


@pytest.mark.parametrize(
    ("parent", "edit", "listed"),
    [
        (line("per_person: {A: 5, B: 6}"), "costs.x.per_person.A: 500", ["costs.x.per_person"]),
        (line("per_person: {A: 5, B: 0}"), "costs.x.per_person.A: 500", []),
        (line("total: 5"), "", ["costs.x.total"]),
        (line("formula: people * lost * fee", "values: {lost: 30%, fee: 9}"), "", ["values.fee"]),
        (
            line("formula: people * visits * fee", "values: {visits: 2, fee: 9}"),
            "values.fee: 900",
            [],
        ),
        (
            line("formula: people * visits * fee", "values: {visits: 2, fee: 9}"),
            "values.visits: 3",
            ["values.fee"],
        ),
        (
            line("formula: people * (fee + years * gdp_per_capita)")
            + "values: {fee: 9, years: 2}\neconomy.gdp_per_capita: 100",
            "economy.gdp_per_capita: 9000",
            ["values.fee"],
        ),
    ],
)
def test_own_amounts_in_old_money_are_listed(parent, edit, listed):
    assert unconverted(child(parent, f"currency: KES\n{edit}")) == listed


def test_the_order_of_set_does_not_matter_and_a_first_currency_is_no_change():
    child(line("per_person: 5"), "currency: null")
    for sets in (
        ["currency=KES", "costs.x.per_person=9"],
        ["costs.x.per_person=9", "currency=KES"],
    ):
        assert cli("check", "towns.yaml", "--set", sets[0], "--set", sets[1]).err == ""
    assert "unconverted" in cli("check", "towns.yaml", "--set", "currency=KES").err
    assert cli("check", "child.yaml", "--set", "currency=KES").err == ""


def test_an_amount_that_is_given_its_prices_is_converted():
    save("prices.csv", "place,year,deflator\nKEN,2020,100\nKEN,2024,150")
    parent = line("per_person: 10", "prices: {place: KEN, year: 2020}")
    later = "prices.year: 2024\n"
    assert unconverted(child(parent, later)) == ["costs.x.per_person"]
    remedy = "costs.x.per_person.prices: {place: KEN, year: 2020}\ninputs.price_indices: prices.csv"
    mended = child(parent, later + remedy)
    assert said(mended) == []
    assert total(mended, "x") == pytest.approx(990 * 15)


def test_a_local_wage_that_is_still_scaled():
    parent = country("Kenya")
    edit = f"{SHILLINGS}informal_care.hourly_wage: 150\n"
    old_money, warning = said(child_of(parent, edit))
    assert "informal_care.wage_gdp_per_capita: this is in 2008 US$" in old_money
    assert warning.startswith("child.yaml, line 5, informal_care.hourly_wage")
    assert "KEN is worth 1,144.41" in warning
    for remedy in (remedy_in(warning), "informal_care.wage_gdp_per_capita: 280000"):
        mended = child_of(parent, edit + remedy)
        assert said(mended) == []
        assert total(mended, "informal_care", 2010) == pytest.approx(38.7e9, rel=2e-3)
    (warning,) = said(child_of(parent, "informal_care.wage_gdp_per_capita: 2000"))
    assert "Give informal_care.hourly_wage here too" in warning


def test_a_revised_wage_for_the_whole_world_is_meant_to_be_scaled():
    assert said(child_of(BASE, "informal_care.hourly_wage: {value: 25, source: Mine}")) == []
    for edit in ("informal_care.hourly_wage: 2", "informal_care.hourly_wage.AFR-E: 25"):
        assert "still scaled" in said(child_of(BASE, edit))[0]


def test_a_new_entry_under_an_inherited_scale():
    parent = line("per_person: {all: 10, scale: 2}")
    edit = "costs.x.per_person.A: 100\n"
    (warning,) = said(child(parent, edit))
    mended = child(parent, edit + remedy_in(warning))
    assert said(mended) == []
    assert total(mended, "x", place="A") == pytest.approx(660 * 100)


def test_a_table_that_drops_inherited_rows_names_their_places():
    parent = country("Kenya", "Germany")
    save("gdp.csv", "place,gdp_per_capita\nKEN,5000")
    (warning,) = said(child_of(parent, "economy.gdp_per_capita.table: gdp.csv"))
    assert "DEU (now that of EUR-A)." in warning
    assert "KEN" not in warning
    mended = child_of(parent, "economy.gdp_per_capita.KEN: 5000")
    assert said(mended) == []
    assert total(mended, "total_cost", 2010, place="DEU") == pytest.approx(115.4e9, rel=1e-3)
    save("gdp.csv", "place,gdp_per_capita\nKEN,5000\nDEU,1")
    assert said(child_of(parent, "economy.gdp_per_capita.table: gdp.csv")) == []


def test_an_inherited_scale_case_stays_relative():
    study = child_of(BASE, "productivity.employment_gap.scale: 0.5")
    totals = one_way(study).totals
    base = totals["base"]["productivity_loss_employment"]
    for name, factor in {"employment gap -20%": 0.8, "employment gap +20%": 1.2}.items():
        assert totals[name]["productivity_loss_employment"] == pytest.approx(base * factor)


def with_case(name, edit):
    case = f"sensitivity.cases: {{{name}: {{table: '1', set: {{costs.x.per_person: 80}}}}}}"
    return child(line("per_person: 100", case), edit)


@pytest.mark.parametrize("name", ["cost -20%", "low cost", "conservative", "coût bas"])
@pytest.mark.parametrize("edit", ["costs.x.per_person: 50", "costs.x.per_person.A: 90"])
def test_an_inherited_case_shows_its_value_once_the_base_has_moved(name, edit):
    study = with_case(name, edit)
    assert any("the base has moved" in warning for warning in said(study))
    assert one_way(study).totals[name]["total_cost"][0] == pytest.approx(990 * 80)
    assert study.assumptions.sensitivity.cases[name].label == f"{name} (80)"
    again = study.with_changes({"sensitivity.cases": {name: {"set": {"costs.x.per_person": 7}}}})
    assert again.assumptions.sensitivity.cases[name].label == name


@pytest.mark.parametrize(
    ("name", "edit"), [("cost 80", "costs.x.per_person: 50"), ("cost -20%", "title: Other")]
)
def test_an_inherited_case_that_is_still_true_gets_no_warning(name, edit):
    study = with_case(name, edit)
    assert said(study) == []
    assert name in one_way(study).totals


def test_an_inherited_case_in_the_old_currency_is_left_out():
    study = with_case("cost 80", "currency: KES\ncosts.x.per_person: 9000")
    assert any("this case is left out" in warning for warning in said(study))
    assert list(one_way(study).left_out) == ["cost 80"]


@pytest.mark.parametrize(
    ("years", "kept"),
    [
        ("{2025: 50}", "2020: 1, 2028: 2, 2030: 3"),
        ("{2020: 5, 2030: 6}", "(2028: 2,"),
        ("{2020: 5, 2030: 6, 2028: null}", ""),
        ("{2020: 5, 2025: 6, 2028: 2, 2030: 3}", ""),
        ("{2020: 5}", ""),
    ],
)
def test_inherited_years_among_new_ones_are_named(years, kept):
    parent = line("per_person: {all: 9, A: {2020: 1, 2028: 2, 2030: 3}}")
    warnings = said(child(parent, f"costs.x.per_person.A: {years}"))
    found = [warning for warning in warnings if "join the inherited" in warning]
    assert [kept in warning for warning in found] == ([True] if kept else [])


def test_a_case_goes_with_the_line_that_it_changes():
    parent = """
        costs: {x: {group: direct, per_person: 1}, y: {group: direct, per_person: 2}}
        sensitivity.cases:
          dear x: {table: "1", set: {costs.x.per_person: 5}}
          new x: {table: "1", set: {costs: {x: {per_person: null, formula: people * 3}}}}
          dear y: {table: "1", set: {costs.y.per_person: 5}}
    """
    cases = one_way(child(parent, "costs.x: null"))
    assert list(cases.left_out) == ["dear x", "new x"]
    assert cases.totals["dear y"]["total_cost"][0] == pytest.approx(990 * 5)


def test_prices_that_contradict_the_inherited_currency_replace_it():
    study = child_of(BASE, "prices: {place: KEN, year: 2024, basis: ppp}")
    assert study.structure.currency == study.assumptions.prices.currency
    assert study.assumptions.labels.currency_symbol is None
    assert any("is in 2008 US$, and is counted unconverted" in each for each in said(study))

    agreeing = child_of(BASE, "prices: {place: USA, year: 2008, basis: ppp}")
    assert (agreeing.structure.currency, said(agreeing)) == ("2008 US$", [])


def test_a_reviewers_edit_keeps_the_scale_that_the_workbook_showed(tmp_path):
    import openpyxl

    case = "sensitivity.cases.dear: {table: '1', set: {costs.x.per_person.all: 80}}"
    study = child(line("per_person: {all: 5, scale: 2}", case), "title: Scaled")
    (tmp_path / "model.xlsx").write_bytes(model_workbook(Results(study)))
    book = openpyxl.load_workbook("model.xlsx")
    next(cell for row in book[ASSUMPTIONS].iter_rows() for cell in row if cell.value == 5).value = 6
    book.save("edited.xlsx")
    imported = cli("import", "workbook", "edited.xlsx", "--out", "edited.yaml")
    assert "scale: 1" not in imported.err
    scenario = burden.load("edited.yaml")
    (warning,) = said(scenario)
    assert "the base has moved" in warning
    assert total(scenario, "x") == pytest.approx(990 * 12)
