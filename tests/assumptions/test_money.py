"""Money means what its label says. Each country has 100 cases among 10,000 people.

In 2023 Kenya has 150 shillings to the US$ and 50 to the international $; Uganda 3,600 and 900.
"""

import random

import openpyxl
import pytest
from live_support import edited, spoiled, write_model
from pytest import approx
from support import cli, convert, read_csv, save

import burden
from burden.cost.results import Results

INDICES = """\
place,year,deflator,ppp,exchange_rate
KEN,2019,100,40,100
KEN,2023,140,50,150
UGA,2019,100,800,3500
UGA,2023,125,900,3600
GBR,2019,100,0.7,0.78
GBR,2023,120,0.6,0.8
USA,2019,100,,
USA,2023,110,,
"""
INT = "{place: USA, year: 2023, basis: ppp}"
USD = "{place: USA, year: 2023, basis: market}"


def study(text, prices=INT, places=("KEN", "UGA"), indices=INDICES):
    rows = "".join(f"{place},2023,all,0+,10000\n" for place in places)
    save("pop.csv", f"place,year,sex,age,population\n{rows}")
    save("prev.csv", "age,prevalence\n0+,0.01\n")
    save("indices.csv", indices)
    inputs = "{population: pop.csv, prevalence: prev.csv, price_indices: indices.csv}"
    return save("study.yaml", f"years: [2023]\nprices: {prices}\ninputs: {inputs}\n{text}\n")


def line(form):
    return f"costs.x: {{group: direct, {form}}}"


def child(text):
    return save("child.yaml", f"extends: study.yaml\n{text}\n")


def by_place(path, measure="x"):
    return Results(burden.load(path)).overall[measure].values.ravel().tolist()


def warnings_of(path):
    return " ".join(map(str, burden.load(path).warnings))


@pytest.mark.parametrize(
    ("form", "expected"),
    [
        (f"per_person: {{value: 100, prices: {USD}}}", [30_000, 40_000]),
        (f"per_person: {{KEN: {{value: 100, prices: {USD}}}, UGA: 100}}", [30_000, 10_000]),
        (f"per_person: {{path: costs.csv, prices: {USD}}}", [300, 800]),
        (f"per_person: {{2022: {{value: 10, prices: {USD}}}, 2024: 10}}", [2000, 2500]),
        (f"per_person: {{2022: 10, growth: 10%, prices: {USD}}}", [3300, 4400]),
        (f"total: {{value: 100, prices: {USD}}}", [150, 200]),
    ],
)
def test_a_us_dollar_is_converted_through_the_country_where_it_is_spent(form, expected):
    save("costs.csv", "place,value\nKEN,1\nUGA,2\n")
    assert by_place(study(line(form))) == approx(expected)


def test_a_lump_sum_is_shared_and_then_converted():
    base = study(line("per_person: 1") + "\ndiscount_rate: 0%")
    lump = f"programme.training.cost: {{value: 100, prices: {USD}}}\nprevalence.averted: 10%"
    assert cli("invest", base, child(lump), "--out", "out").code == 0
    rows = [row for row in read_csv("out/investment.csv") if "programme_cost" in row.values()]
    assert [float(row["value"]) for row in rows] == approx([150, 200, 350])


def test_spent_in_takes_that_countrys_inflation():
    prices = "{place: USA, year: 2019, basis: market, spent_in: KEN}"
    path = study(line(f"per_person: {{value: 100, prices: {prices}}}"), USD)
    assert by_place(path) == approx([100 * 100 * 100 * 1.4 / 150] * 2)


def random_prices(rng, spent_in=""):
    place = rng.choice(["USA", "USA", "KEN", "UGA", "GBR"])
    year = rng.choice([2019, 2023])
    return f"{{place: {place}, year: {year}, basis: {rng.choice(['ppp', 'market'])}{spent_in}}}"


@pytest.mark.parametrize("seed", range(8))
def test_each_countrys_share_of_gdp_is_the_same_in_any_money(seed):
    rng = random.Random(seed)

    def amount(size):
        prices = random_prices(rng, rng.choice(["", "", ", spent_in: KEN", ", spent_in: GBR"]))
        return f"{{value: {size * rng.uniform(1, 2)}, prices: {prices}}}"

    places = rng.sample(["KEN", "UGA", "USA"], rng.choice([1, 2, 3]))
    save("costs.csv", "place,value\nKEN,1\nUGA,2\nUSA,3\n")
    text = f"""\
economy.gdp_per_capita: {amount(5000)}
values: {{life: {amount(1e6)}, income: {amount(50000)}}}
informal_care: {{hours: 10, hourly_wage: {amount(9)}, wage_gdp_per_capita: {amount(40000)}}}
costs:
  each: {{group: direct, per_person: {{{places[0]}: {amount(5)}, all: {amount(9)}}}}}
  years: {{group: direct, per_person: {{2020: {amount(5)}, 2030: {amount(9)}}}}}
  table: {{group: direct, per_person: {{path: costs.csv, prices: {random_prices(rng)}}}}}
  shared: {{group: direct, total: {amount(900)}}}
  lives: {{group: wellbeing, formula: "people * life * (gdp_per_capita / income)^1.5"}}"""
    shares = []
    for place in ("USA", "KEN", "GBR"):
        for basis in ("ppp", "market"):
            loaded = burden.load(
                study(text, f"{{place: {place}, year: 2023, basis: {basis}}}", places)
            )
            gdp = loaded.inputs["economy.gdp_per_capita"]
            costs = Results(loaded).overall
            keys = ("informal_care", "each", "years", "table", "shared", "lives")
            shares.append([x for key in keys for x in (costs[key] / gdp).values.ravel()])
    for other in shares[1:]:
        assert other == approx(shares[0], rel=1e-12)


def test_a_scaled_wage_is_converted_where_it_is_earned():
    wage = "{value: 8, prices: {place: GBR, year: 2023, basis: market}}"
    care = f"{{hours: 1, hourly_wage: {wage}, wage_gdp_per_capita: 40000}}"
    path = study(f"economy.gdp_per_capita: 4000\ninformal_care: {care}")
    assert by_place(path, "informal_care") == approx([100 * 8 / 0.6 / 10] * 2)


def test_dollars_with_no_basis_keep_that_of_the_file_that_wrote_them():
    study(line("per_person: {value: 300, prices: {place: USA, year: 2023}}"))
    path = child("prices.basis: market")
    burden.write(Results(burden.load(path)), "out")
    assert by_place(path) == by_place("out/assumptions.yaml") == approx([10_000, 7500])


@pytest.mark.parametrize("place", ["TZA", "Lakeside"])
def test_without_a_countrys_rates_the_basis_stays_with_a_warning(place):
    path = study(line(f"per_person: {{value: 1, prices: {USD}}}"), places=("KEN", place))
    assert by_place(path) == approx([300, 100])
    assert f"ppp and exchange_rate of {place} in 2023" in warnings_of(path)


def test_a_change_of_basis_is_explained_drawn_and_live():
    path = study(line(f"total: {{value: 100, low: 50, high: 200, prices: {USD}}}"))
    assert "Change to the ppp basis" in cli("explain", "x", path, "--depth", 9).out
    assert cli("sensitivity", path, "--draws", 50, "--out", "out").code == 0
    bar = next(row for row in read_csv("out/tornado.csv") if row["measure"] == "x")
    assert [float(cell) for cell in list(bar.values())[-2:]] == approx([175, 700])

    model = write_model(path, "model.xlsx")
    edits = {"costs.x.total": 120, "Exchange rate input!B6": 200}
    assert cli("import", "workbook", edited(model, edits), "--out", "back.yaml").code == 0
    assert by_place("back.yaml") == approx([240, 240])
    convert(edited(spoiled(model), edits), "xlsx", "recalculated")
    book = openpyxl.load_workbook("recalculated/edited.xlsx", data_only=True)
    assert approx(480) in [cell.value for row in book["Results"] for cell in row]


@pytest.mark.parametrize(
    ("rows", "prices", "words"),
    [
        ("LBR,2023,,0.45,180", "{place: LBR, year: 2023}", "price level of 0.0025"),
        ("BGR,2023,,0.39,1.81", "{place: BGR, year: 2023}", "before the euro"),
        ("ZMB,2023,1,,20\nZMB,2012,1,,5000", "{place: ZMB, year: 2012}", "currency changed"),
    ],
)
def test_a_rate_in_another_currency_is_named_by_place_and_year(rows, prices, words):
    form = line(f"per_person: {{value: 1, prices: {prices}}}")
    found = warnings_of(study(form, USD, indices=INDICES + rows))
    assert f"{rows[:3]} in 2023" in found
    assert words in found


@pytest.mark.parametrize(("code", "remedy"), [("USD", "USA, basis: market"), ("KES", "KEN")])
def test_a_currency_given_as_a_place_is_told_its_country(code, remedy):
    with pytest.raises(burden.InputError, match=f"place: {remedy}"):
        burden.load(study(line(f"total: {{value: 1, prices: {{place: {code}, year: 2023}}}}")))


@pytest.mark.parametrize(
    ("prices", "text", "is_warned"),
    [
        ("{place: KEN, year: 2023}", "labels.currency_symbol: Int$", True),
        ("{place: KEN, year: 2023}", "labels.currency_symbol: £", True),
        ("{place: KEN, year: 2023}", "labels.currency_symbol: KSh", False),
        ("{place: KEN, year: 2023}", "currency: 2023 UGX", True),
        ("{place: KEN, year: 2023}", "report.notes.Money: An international dollar buys", True),
        (USD, "labels.currency_symbol: Int$", True),
        (INT, "labels.currency_symbol: US$", True),
        (INT, "labels.currency_symbol: $", False),
        (INT, "currency: 2023 US$ at PPP", False),
    ],
)
def test_a_label_that_names_other_money_is_warned_of(prices, text, is_warned):
    found = warnings_of(study(f"{line('total: 1')}\n{text}", prices))
    assert ("but the study is in" in found or "other money" in found) == is_warned


@pytest.mark.parametrize(("prices", "symbol"), [(INT, "Int$"), (USD, "US$")])
def test_the_symbol_and_the_note_come_from_the_prices(prices, symbol):
    assert f"({symbol}" in cli("run", study(line("total: 1"), prices), "--out", "out").out
    notes = openpyxl.load_workbook("out/report.xlsx")["Notes"]
    text = " ".join(str(cell.value) for row in notes for cell in row)
    assert ("An international dollar" in text) == (symbol == "Int$")


@pytest.mark.parametrize(
    ("formula", "is_named"),
    [
        ("people * 5000", True),
        ("people * visits * 40", True),
        ("people * max(gdp_per_capita, 500)", True),
        ("people * day * (gdp_per_capita / 57900)^1.5", True),
        ("people * (day + 20)", True),
        ("people * 3 * gdp_per_capita", False),
        ("people * 365 * max(day, 0)", False),
        ("people * day * (gdp_per_capita / day)^1.5", False),
        ("y * 2", False),
    ],
)
def test_money_typed_in_a_formula_is_named_when_the_currency_changes(formula, is_named):
    priced = f"{{value: 9, prices: {INT}}}"
    others = f"values: {{visits: 2, day: {priced}}}\neconomy.gdp_per_capita: {priced}"
    path = study(f"{line(f'formula: {formula!r}')}\ncosts.y: {{group: direct, total: 1}}\n{others}")
    assert "costs.x.formula" not in warnings_of(path)
    assert ("costs.x.formula" in warnings_of(child("prices.place: KEN"))) == is_named


def test_a_formula_is_named_when_prices_replace_a_label():
    path = study(line("formula: people * 5000") + "\ncurrency: 2008 US$", "null")
    save(path, path.read_text().replace("prices: null\n", ""))
    assert "money in 2008 US$" in warnings_of(child("prices: {place: KEN, year: 2023}"))


SHILLINGS = "{place: KEN, year: 2023}"


def table_study(heading, title="", cell="1", form="total"):
    above = f'"{title}"\n\n' if title else ""
    save("costs.csv", f'{above}place,"{heading}"\nKEN,{cell}\n')
    return study(line(f"{form}: costs.csv"), SHILLINGS, ["KEN"])


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        *[(unit, 1e6) for unit in ("(£m)", "($m)", "(US$m)", "(US$ m)", "(m)", "£M", "(KESm)")],
        *[(unit, 1e6) for unit in ("(KES million)", ", KES millions", "million KES", "(M€)")],
        *[(unit, 1e3) for unit in ("(£k)", "(KSh '000)", "(£000s)", "(birr thousand)")],
        *[(unit, 1e9) for unit in ("(KSh billion)", "($b)", "(KES bn)")],
        ("(Rs crore)", 1e7),
        ("(KES)", 1),
    ],
)
def test_a_multiple_of_money_is_applied_from_a_heading_or_a_title(unit, size):
    assert by_place(table_study(f"Cost {unit}")) == approx([size])
    assert by_place(table_study("value", f"Spending {unit}")) == approx([size])


@pytest.mark.parametrize(
    ("heading", "title", "cell", "words"),
    [
        ("cost per month", "", "1", "'per month'"),
        ("weekly_cost", "", "1", "'weekly'"),
        ("value", "Monthly spending", "1", "'monthly'"),
        ("cost per patient", "", "1", "read as totals"),
        ("coût mensuel", "", "1", "does not know"),
        ("cost (pence)", "", "1", "does not know"),
        ("cost (US$)", "", "1", "says 'US$'"),
        ("cost_usd", "", "1", "says 'usd'"),
        ("value", "Spending in euros", "1", "says 'euros'"),
        ("value", "", "$1000", "says '$'"),
        ("cost (per person)", "Spending (KES thousand)", "1", "heading does not"),
        ("cost (2019 prices)", "", "1", "says '2019'"),
        ("cost (KES m)", "", "5e9", "not applied"),
    ],
)
def test_words_that_are_not_applied_are_questioned(heading, title, cell, words):
    assert words in warnings_of(table_study(heading, title, cell))


@pytest.mark.parametrize("heading", ["Annual cost (KES million)", "Spending, 2023 KSh", "total"])
def test_an_ordinary_heading_is_not_questioned(heading):
    assert "costs.csv" not in warnings_of(table_study(heading))


def test_hours_by_the_week_are_questioned():
    save("hours.csv", "place,hours per week\nKEN,5\nUGA,5\n")
    path = study("informal_care: {hourly_wage: 1, hours: hours.csv}")
    assert "'per week'" in warnings_of(path)


def test_a_short_form_in_a_footnote_is_questioned_and_still_runs():
    path = table_study("value", cell="1\n\nNote: all in £m")
    assert by_place(path) == approx([1])
    assert "not applied" in warnings_of(path)


def test_a_column_of_units_is_not_taken_for_sexes():
    path = table_study("value")
    save("costs.csv", "place,value,units\nKEN,1,£m\n")
    with pytest.raises(burden.InputError, match="gives a unit"):
        burden.load(path)


@pytest.mark.parametrize(
    ("table", "low"),
    [
        ("age,prevalence (%),low,high\n0+,0.5,0.4,0.9", 0.004),
        ("age,prevalence,low,high\n0+,0.5%,0.4,0.9", 0.004),
        ("age,prevalence (%),low,high\n0+,0.5,0.004,0.009", 0.004),
        ("place,people (000s),low,high\nKEN,2,1,3", 1000),
        ("place,people (000s),low,high\nKEN,2,1000,3000", 1000),
        ("Cases (thousands)\n\nplace,people,low,high\nKEN,2,1,3", 1000),
    ],
)
def test_low_and_high_take_the_unit_of_their_value(table, low):
    path = study(line("total: 1"), places=["KEN"])
    save("prev.csv", table)
    assert burden.load(path).tables["inputs.prevalence"].numbers["low"].tolist() == [low]


def imported_rates(*series):
    rows = "".join(f"Liberia,LBR,,{row}\n" for row in ("PA.NUS.PPP,0.5,0.5", *series))
    header = "Country Name,Country Code,Series Name,Series Code,2022 [YR2022],2023 [YR2023]"
    outcome = cli("import", "price-indices", save("wb.csv", f"{header}\n{rows}"), "--out", "p.csv")
    assert outcome.code == 0, outcome.err
    return [row["exchange_rate"] for row in read_csv("p.csv")], outcome.out + outcome.err


@pytest.mark.parametrize(
    ("series", "expected", "words"),
    [
        ([], ["150", "180"], "PA.NUS.ATLS"),
        (["PA.NUS.ATLS,1,1"], ["1", "1"], "national accounts"),
        (["PA.NUS.ATLS,1,.."], ["1", ""], "national accounts"),
        (
            ["NY.GDP.PCAP.PP.CD,1600,1800", "NY.GDP.PCAP.CD,800,900"],
            ["1", "1"],
            "national accounts",
        ),
    ],
)
def test_the_importer_prefers_the_rate_of_the_national_accounts(series, expected, words):
    rates, said = imported_rates("PA.NUS.FCRF,150,180", *series)
    assert [rate.removesuffix(".0") for rate in rates] == expected
    assert words in said
    assert "Liberia (2022" in said


@pytest.mark.parametrize(
    "headings", ["2023 (£m),2024 (£m)", "2023 (KES million),2024 (KES million)"]
)
def test_years_across_the_columns_may_have_a_unit_of_money(headings):
    path = table_study("value")
    save("costs.csv", f"place,{headings}\nKEN,1,2\n")
    assert by_place(path) == approx([1e6])


def test_a_footnotes_letter_is_no_billion():
    assert by_place(table_study("Cost (b)", "Table 3(b): spending")) == approx([1])
