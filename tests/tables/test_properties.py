"""Seeded properties of the number, age, table and YAML parsers."""

import datetime
import itertools
import math
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import yaml
from hypothesis import given
from hypothesis import strategies as st

from burden.assumptions.demography import POPULATION
from burden.assumptions.document import load_document
from burden.assumptions.fields import parse_number
from burden.assumptions.nodes import parse_yaml
from burden.assumptions.shape import shape_of
from burden.cost.schema import cost_schema
from burden.dimensions import AgeBand, parse_age
from burden.problems import Findings, InputError
from burden.tables.age_dates import recovered
from burden.tables.files import InputFile
from burden.tables.numbers import parse_numbers
from burden.tables.read import read_table
from burden.tables.write import csv_cell

STYLES = st.sampled_from(
    [(".", ""), (".", ","), (".", " "), (".", "'"), (",", ""), (",", "."), (",", "\xa0")]
)
AMOUNTS = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places), st.integers(0, 10**9), st.integers(0, 4)
)


@given(st.lists(AMOUNTS, min_size=1, max_size=6), STYLES)
def test_a_column_in_any_style_is_right_or_is_called_ambiguous(amounts, style):
    decimal, thousands = style
    marks = {ord("."): decimal, ord(","): thousands}
    cells = [f"{amount:,f}".translate(marks) for amount in amounts]
    expected = [float(amount) for amount in amounts]
    assert parse_numbers(cells, str, decimal).tolist() == expected
    try:
        found = parse_numbers(cells, str).tolist()
    except InputError as error:
        assert "ambiguous" in str(error)
    else:
        assert found == expected


@given(
    st.lists(
        st.floats(allow_nan=False, allow_infinity=False, min_value=-1e300, max_value=1e300),
        min_size=1,
    )
)
def test_the_quick_way_and_the_careful_way_agree_on_what_we_write(values):
    cells = [csv_cell(value) for value in values]
    expected = [float(cell) for cell in cells]
    assert parse_numbers(cells, str, ".").tolist() == expected
    assert parse_numbers([*cells, "5%"], str, ".").tolist() == [*expected, 0.05]


@given(AMOUNTS)
def test_a_percentage_is_exactly_the_fraction(amount):
    fraction = float(amount / 100)
    assert parse_numbers([f"{amount:f}%"], str, ".")[0] == fraction
    assert parse_numbers([f"{amount:f}"], str, ".", shift=-2)[0] == fraction
    assert parse_number(f"{amount:f} %") == parse_number(f"{amount / 100:e}") == fraction


@given(st.text("0123456789.,eE+-% $€'()_n", max_size=8))
def test_any_text_is_a_finite_number_or_is_refused(text):
    with suppress(InputError):
        assert math.isfinite(parse_numbers([text], str)[0])
        assert any(character.isdigit() for character in text)


@given(
    st.integers(0, 100),
    st.integers(0, 20),
    st.sampled_from(["{}-{}", "{} – {}", "{} to {} years", "Aged {:02}-{:02}", "Y{}-{}"]),
)
def test_a_band_in_any_style(start, more, style):
    band = parse_age(style.format(start, start + more))
    assert band == parse_age(band.label) == (start, start + more + 1)


@given(
    st.integers(1, 110),
    st.sampled_from(["{}+", "{} years +", "{} and over", "≥{}", "{}+ years", "Y_GE{}"]),
)
def test_open_bands_and_first_bands(age, style):
    assert parse_age(style.format(age)) == (age, math.inf)
    assert parse_age(f"<{age}") == parse_age(f"Under {age} years") == (0, age)


@given(
    st.sets(st.integers(1, 25), min_size=1),
    st.sampled_from(["%d-%b", "%b-%d", "%Y-%m-%d", "%d/%m/%Y"]),
)
def test_a_recovered_band_is_the_one_that_was_typed(cuts, style):
    bands = [AgeBand(*ends) for ends in itertools.pairwise([0, *sorted(cuts), math.inf])]
    dated = [band for band in bands[:-1] if 1 <= band.start <= 12 and band.end > band.start + 1]
    typed = {datetime.date(2024, band.start, band.end - 1).strftime(style): band for band in dated}
    assert recovered(typed, set(bands) - set(dated)) == typed


FRAGMENTS = [
    *',;\t"\n\r\0#%',
    "place,year,sex,age,population\n",
    "A,2010,m,0+,1\n",
    "2010",
    "1.234",
    "Note: ",
]


@given(st.lists(st.sampled_from(FRAGMENTS)))
def test_any_table_is_read_or_refused(fragments):
    file = InputFile(Path("any.csv"), lambda _: "".join(fragments).encode())
    with suppress(InputError):
        table = read_table(file, POPULATION)
        assert len(table.numbers["population"]) == len(table.rows) > 0


WORDS = st.text("NO036yes.:#-é '", min_size=1, max_size=6).filter(lambda word: word == word.strip())


@given(
    st.recursive(
        WORDS, lambda inner: st.lists(inner) | st.dictionaries(WORDS, inner), max_leaves=12
    ),
    st.booleans(),
)
def test_yaml_gives_back_the_text_that_was_written(data, is_flow):
    text = yaml.safe_dump(data, default_flow_style=is_flow)
    assert parse_yaml(text, "any.yaml", Findings()).plain() == data


KEYS = [".".join(key) for key, _ in shape_of(cost_schema()).fixed_keys()]
INNER = st.sampled_from(
    [
        "value",
        "low",
        "high",
        "source",
        "all",
        "table",
        "scale",
        "path",
        "KEN",
        "set",
        "a.b",
        "",
        ".",
    ]
)
SCALARS = st.sampled_from([None, "", "1", "5%", "-1", "x.csv", "derived", "1e999", True])
VALUES = st.recursive(
    SCALARS, lambda inner: st.lists(inner, max_size=2) | st.dictionaries(INNER, inner, max_size=3)
)
SMALL = "years: 2010\ninputs: {population: p.csv}\n"


@given(
    st.dictionaries(st.sampled_from([*KEYS, "extends", "format"]), VALUES, min_size=1, max_size=3)
)
def test_any_value_at_any_key_loads_or_is_refused_with_its_file(data):
    content = (SMALL + yaml.safe_dump(data)).encode()
    try:
        load_document(InputFile(Path("any.yaml"), lambda _: content), cost_schema())
    except InputError as error:
        for problem in error.problems:
            file = problem.where.partition(",")[0]
            assert file.endswith(("any.yaml", "x.csv", "1", "5%", "derived", "1e999", "true"))


@given(st.text("ab:-[]{}&*!|>'\"%@#,?< \t\n\\\0\x85", max_size=20))
def test_any_text_is_yaml_or_is_refused_with_a_line(text):
    try:
        parse_yaml(text, "any.yaml", Findings())
    except InputError as error:
        assert str(error).startswith("any.yaml, line ")
