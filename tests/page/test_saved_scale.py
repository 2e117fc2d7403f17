"""A scenario that is saved from the page gives the figures that the page showed."""

import pytest
from edits_support import child, said, total
from lines_support import line
from page_support import page_of, saved_scenario

import burden


def test_a_changed_entry_keeps_its_scale(visit):
    child(line("per_person: {all: 5, scale: 2}"), "title: Scaled")
    page = page_of(visit, "child.yaml")
    page.fill('[name="costs.x.per_person"]', "6")
    page.keyboard.press("Tab")
    scenario = burden.load(saved_scenario(page, "."))
    assert said(scenario) == []
    assert total(scenario, "x") == pytest.approx(990 * 12)
