"""A study's own label wins over a keyword of the same name."""

import pytest

from burden.assumptions.dump import snapshot
from burden.cost.results import Results
from burden.cost.study import load_study
from burden.uncertainty.plan import plan_of

WORDS = "growth prices scale source currency formula standard_error value interval path table"


def study_file(folder, word, text, column="severity"):
    """100 cases of `word` and 200 that are stable, in 2020 and 2021."""
    (folder / "pop.csv").write_text(
        "place,year,sex,age,population\nNorth,2020,all,0+,1000\nNorth,2021,all,0+,1000\n"
    )
    label = word.replace("_", " ").capitalize()
    (folder / "prev.csv").write_text(f"age,{column},prevalence\n0+,{label},0.1\n0+,stable,0.2\n")
    tables = "inputs: {population: pop.csv, prevalence: prev.csv}"
    (folder / "study.yaml").write_text(f"years: [2020, 2021]\n{text}\n{tables}\n")
    return folder / "study.yaml"


def care(amounts):
    return f"costs.care: {{group: direct, per_person: {amounts}}}"


def cost(study, year=2020):
    return Results(study).value("care", year)


def rerun(study, folder):
    for name, content in snapshot(study.document).items():
        (folder / "out" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "out" / name).write_bytes(content)
    return load_study(folder / "out" / "assumptions.yaml")


@pytest.mark.parametrize("column", ["severity", "cause"])
@pytest.mark.parametrize("word", WORDS.split())
def test_a_label_wins_in_a_study_its_child_and_its_output_folder(tmp_path, word, column):
    amounts = f"{{{word}: {{value: 5000, low: 10, high: 9000}}, stable: 10}}"
    path = study_file(tmp_path, word, care(amounts), column)
    study = load_study(path)
    assert cost(study) == pytest.approx(502_000)
    assert {warning.where for warning in study.warnings} == {"pop.csv"}
    assert list(plan_of(Results(study)).ranges) == [f"costs.care.per_person.{word}"]

    child = load_study(path, [f"costs.care.per_person.{word}=70"])
    assert cost(child) == cost(rerun(child, tmp_path)) == pytest.approx(9_000)
    assert {warning.where for warning in child.warnings} == {"pop.csv"}
    changes = [f"costs.care.per_person.{word}=null", "costs.care.per_person.all=20"]
    assert cost(load_study(path, changes)) == pytest.approx(4_000)


@pytest.mark.parametrize(
    ("word", "amounts", "expected"),
    [
        ("growth", "{2020: 100, growth: 10%}", 33_000),
        ("growth", "{North: {2020: 100}, growth: 0.1}", 33_000),
        ("growth", "{all: 10, growth: 100}", 12_000),
        ("growth", "{growth: {2020: 100, growth: 10%}, stable: 10}", 13_000),
        ("growth", "{North: {growth: 100, stable: {2020: 10, growth: 10%}}}", 12_200),
        ("scale", "{all: 10, scale: 2}", 6_000),
        ("scale", "{all: 10, scale: {all: 2}}", 2_200),
    ],
)
def test_a_keyword_still_works_where_the_label_cannot_be_meant(tmp_path, word, amounts, expected):
    study = load_study(study_file(tmp_path, word, care(amounts)))
    assert cost(study, 2021) == cost(rerun(study, tmp_path), 2021) == pytest.approx(expected)


def test_a_place_may_be_called_growth(tmp_path):
    path = study_file(tmp_path, "mild", care("{growth: 100}"))
    population = tmp_path / "pop.csv"
    population.write_text(population.read_text().replace("North", "growth"))
    assert cost(load_study(path)) == pytest.approx(30_000)


def test_a_cause_may_be_called_table(tmp_path):
    study = load_study(study_file(tmp_path, "table", care("{table: 100, stable: 10}"), "cause"))
    assert cost(study) == cost(rerun(study, tmp_path)) == pytest.approx(12_000)


def test_a_range_that_could_be_labels_gets_a_warning(tmp_path):
    path = study_file(tmp_path, "low", care(10))
    study = load_study(path, ["costs.care.per_person={low: 5, high: 20}"])
    assert cost(study) == pytest.approx(3_000)
    assert any("read as a range" in warning.message for warning in study.warnings)
    labelled = load_study(path, ["costs.care.per_person={all: 10, low: 5}"])
    assert cost(labelled) == pytest.approx(2_500)
