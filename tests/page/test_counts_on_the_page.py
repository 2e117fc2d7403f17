"""Counts, lifetimes and risks on the page."""

import pytest
from counts_support import study_of_everything
from page_support import accessibility_faults, edit, headlines, page_of

import burden

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
EDITS = {
    "discount_rate": 0.05,
    "counts.new_cases.rate.cancer": 0.03,
    "risks.smoking.current.share": 0.35,
}


def test_edits_give_pythons_figures(visit):
    path = study_of_everything()
    page = page_of(visit, path)
    assert "attributable to smoking" in page.inner_text("h1")
    assert accessibility_faults(page) == []
    for changes in ({}, EDITS):
        if changes:
            edit(page, changes)
        results = burden.run(burden.load(path).with_changes(changes))
        shown = headlines(page)
        assert shown.keys() >= {"deaths", "new_cases", "care_at_home", "dalys"}
        assert shown == pytest.approx({key: results.value(key, 2020) for key in shown}, rel=1e-9)
    edit(page, {"risks.smoking.current.share": 2})
    assert "Not updated" in page.inner_text("#status")
