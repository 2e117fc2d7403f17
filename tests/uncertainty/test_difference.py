import pytest

from burden.analysis.uncertainty.difference import difference_intervals, difference_notes
from burden.model.results import Results
from burden.problems import InputError


def test_a_study_does_not_differ_from_itself(base_study):
    intervals = difference_intervals(base_study, base_study.with_changes({"title": "Same"}), 200, 1)
    assert len(intervals) == 13 * 3
    assert set(intervals.values()) == {(0, 0, 0)}


def test_shared_draws_leave_only_the_uncertainty_of_the_change(base_study):
    halved = base_study.with_changes({"prevalence.averted.all": "50%"})
    nothing = base_study.with_changes({"prevalence.averted.all": "100%"})
    half, whole = (difference_intervals(base_study, after, 300, 7) for after in (halved, nothing))
    for measure in ("total_cost", "dalys"):
        assert half[measure, 2015] == pytest.approx([figure / 2 for figure in whole[measure, 2015]], rel=1e-12)
        assert half[measure, 2015].low < half[measure, 2015].mean < half[measure, 2015].high < 0


def test_a_uniform_share_averted_has_a_known_interval(certain):
    share = {"value": 0.3, "low": 0.2, "high": 0.4, "distribution": "uniform"}
    after = certain.with_changes({"prevalence.averted.all": share})
    people = Results(certain).value("prevalence", 2010)
    found = difference_intervals(certain, after, 20_000, 1)["prevalence", 2010]
    assert [figure / people for figure in found] == pytest.approx([-0.3, -0.395, -0.205], abs=0.0015)


def test_only_shared_measures_and_years_are_compared(base_study):
    after = base_study.with_changes({"years": [2012, 2020], "informal_care": None})
    done = []
    intervals = difference_intervals(base_study, after, 50, 1, done.append)
    assert {year for _, year in intervals} == {2020}
    assert ("informal_care", 2020) not in intervals
    assert intervals["dalys", 2020] == pytest.approx((0, 0, 0), abs=1e-3)
    assert intervals["total_cost", 2020].high < 0
    assert sum(done) == 50
    assert difference_intervals(base_study, base_study.with_changes({"years": [2011]}), 5, 1) == {}


def test_notes_name_the_keys_whose_draws_are_not_alike(base_study, certain):
    after = base_study.with_changes({"discount_rate": "5%", "disability_weights.blind": 0.7})
    _, moved, lone = difference_notes(base_study, after)
    assert "drawn in both: discount_rate." in moved
    assert "disability_weights.blind" in lone
    assert "no width" in difference_notes(certain, certain)[0]


@pytest.mark.parametrize("draws", [0, -1, 1_000_001])
def test_the_number_of_draws_is_limited(base_study, draws):
    with pytest.raises(InputError, match="from 1 to 1,000,000"):
        difference_intervals(base_study, base_study, draws, 1)
