"""How a value that is a formula is written, inherited and written back."""

import pytest

from burden.assumptions.document import load_document
from burden.assumptions.dump import resolved_yaml
from burden.assumptions.flat import flat_assumptions
from burden.cost.schema import cost_schema
from burden.problems import InputError
from burden.tables.files import InputFile

STUDY = "years: [2020]\ninputs: {population: pop.csv, prevalence: prev.csv}\n"
FORMULA = "values: {x: {formula: a * 2, source: Ours}}"


def load(folder, text, *sets):
    (folder / "study.yaml").write_text(STUDY + text)
    return load_document(InputFile(folder / "study.yaml"), cost_schema(), sets)


def values(document):
    flat = flat_assumptions(document, {})
    return {key: value for key, value in flat.items() if key.startswith("values.")}


def test_a_formula_is_written_back(tmp_path):
    document = load(tmp_path, FORMULA)
    assert values(document) == {"values.x": "a * 2", "values.x:source": "Ours"}
    paths = {"inputs.population": "pop.csv", "inputs.prevalence": "prev.csv"}
    (tmp_path / "again.yaml").write_bytes(resolved_yaml(document, paths))
    again = load_document(InputFile(tmp_path / "again.yaml"), cost_schema())
    assert values(again) == values(document)


@pytest.mark.parametrize(
    ("text", "change", "expected"),
    [
        ("values.x: {KEN: 1, UGA: 2, scale: 1}", "values.x.formula=a + 1", {"values.x": "a + 1"}),
        ("values.x: {value: 2, low: 1, high: 3}", "values.x.formula=a", {"values.x": "a"}),
        (FORMULA, "values.x=5", {"values.x": 5}),
        (FORMULA, "values.x.KEN=5", {"values.x.KEN": 5}),
        (FORMULA, "values.x.source=New", {"values.x": "a * 2", "values.x:source": "New"}),
        ("values.x: 1", "values.x.formula=5", {"values.x": 1, "values.x.formula": 5}),
    ],
)
def test_a_formula_and_numbers_replace_each_other(tmp_path, text, change, expected):
    assert values(load(tmp_path, text, change)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "values.x: {formula: a, low: 1, high: 2}",
        "values.x: {formula: a, prices: {place: USA, year: 2020}}",
        "values.x: {formula: a, KEN: 1}",
        "values.x.formula: a\nvalues.x.KEN: 1",
        "values.x.KEN: 1\nvalues.x.formula: a",
        "values.x.KEN: {formula: a}",
        "discount_rate: {formula: a}",
    ],
)
def test_a_formula_stands_alone_under_a_values_name(tmp_path, text):
    with pytest.raises(InputError, match=r"study.yaml, line \d.*a formula"):
        load(tmp_path, text)
