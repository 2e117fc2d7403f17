"""Properties of any edit, to built-in keys and to a study's own, by every dimension."""

from pathlib import Path

import pytest
from edits_support import child_of, figures, remedy_in, said
from hypothesis import given, reject, settings
from hypothesis import strategies as st
from lines_support import towns
from support import save

import burden
from burden.assumptions.dump import snapshot

STUDY = """\
economy.gdp_per_capita.all: 0.5
direct_costs: {cost_to_gdp_ratio: 0.4}
deadweight_loss: {government_share: 0.5, marginal_excess_burden: 0.2}
productivity:
  {places: [North], severities: [blind], employment_ratio: 0.6, employment_gap: 0.3,
   first_working_age: 15, retirement_age: 65}
informal_care: {severities: [blind], hourly_wage: 0.5, hours: 0.5}
disability_weights: 0.5
values: {rate: 0.5, spare: 0.5}
costs:
  aids: {group: direct, per_person: 0.5}
  work: {group: indirect, formula: "people * share_aged(15, 65) * rate"}
"""
LABELS = {
    "place": ["A", "B", "North", "South"],
    "year": ["2010", "2020", "2030", "2040"],
    "sex": ["female", "male"],
    "age": ["0-14", "15-64", "65+"],
    "severity": ["blind", "moderate"],
    "cause": ["cataract", "glaucoma"],
}
MAPPINGS = {
    "economy.gdp_per_capita": ["place", "year"],
    "direct_costs.cost_per_person": list(LABELS),
    "deadweight_loss.government_share": ["place", "year"],
    "productivity.employment_gap": list(LABELS),
    "informal_care.hours": list(LABELS),
    "disability_weights": list(LABELS),
    "prevalence.averted": ["place", "year", "cause"],
    "values.rate": list(LABELS),
    "values.spare": ["place"],
    "costs.aids.per_person": list(LABELS),
}


@st.composite
def entry_keys(draw, mapping):
    dimensions = draw(st.lists(st.sampled_from(MAPPINGS[mapping]), max_size=3, unique=True))
    labels = [draw(st.sampled_from(LABELS[dimension])) for dimension in dimensions]
    return ".".join([mapping, *(labels or [draw(st.sampled_from(["all", "scale"]))])])


def family(data, mapping):
    """A parent with some entries of its own, none of whose values are alike."""
    keys = data.draw(st.lists(entry_keys(mapping), max_size=4, unique=True))
    entries = [f"{key}: 0.{11 + 6 * index}\n" for index, key in enumerate(keys)]
    towns(STUDY)
    return save("parent.yaml", "extends: towns.yaml\n" + "".join(entries))


@settings(max_examples=80)
@given(st.data(), st.sampled_from(list(MAPPINGS)))
def test_every_edit_moves_a_result_or_is_named(data, mapping):
    parent = family(data, mapping)
    key = data.draw(entry_keys(mapping))
    try:
        before = burden.load(parent)
        after = child_of(parent.name, f"{key}: 0.77")
    except burden.InputError:  # two entries clash, and the run says so
        reject()
    has_moved = figures(after) != pytest.approx(figures(before), rel=1e-12)
    named = [each for each in said(after) if each.startswith("child") and "no effect" in each]
    assert has_moved or named
    has_only_added = before.document.settings.keys() <= after.document.settings.keys()
    if has_only_added and not any(label.isdecimal() for label in key.split(".")):
        assert not (has_moved and named)
    if named and "a more specific entry wins" in named[0]:
        mended = child_of(parent.name, remedy_in(named[0]))
        assert not any(each.startswith("child") and "entry wins" in each for each in said(mended))


@settings(max_examples=50)
@given(st.data(), st.sampled_from(list(MAPPINGS)))
def test_every_output_folder_reruns_to_its_own_results(data, mapping):
    parent = family(data, mapping)
    values = st.sampled_from(["0.7", "0.8", "null", "{value: 0.9, low: 0, high: 1}"])
    edits = data.draw(st.dictionaries(entry_keys(mapping), values, max_size=3))
    if mapping != "prevalence.averted" and data.draw(st.booleans()):
        save("table.csv", "place,value\nA,0.6\nSouth,0.65")
        edits[f"{mapping}.table"] = "table.csv"
    try:
        study = child_of(parent.name, "".join(f"{key}: {value}\n" for key, value in edits.items()))
    except burden.InputError:
        reject()
    for name, content in snapshot(study.document).items():
        path = Path("folder", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    assert figures(burden.load("folder/assumptions.yaml")) == pytest.approx(
        figures(study), rel=1e-12
    )
