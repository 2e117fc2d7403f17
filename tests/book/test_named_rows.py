from collections import namedtuple

from burden.cost import files, ratios
from burden.cost.report.context import ReportContext
from burden.cost.report.overview import summary_sheet


def figures(results):
    rows = summary_sheet(ReportContext(results)).rows
    return [[getattr(cell, "value", cell) for cell in row.cells] for row in rows]


def test_a_new_ratio_reaches_its_file_and_leaves_the_summary_as_it_was(base_results, monkeypatch):
    before = figures(base_results)
    wider = namedtuple("Wider", ["doubled", *ratios.CostRatios._fields])
    monkeypatch.setattr(ratios, "CostRatios", lambda *each: wider(each[0] * 2, *each))
    monkeypatch.setattr(files, "CostRatios", wider)
    assert b"year,doubled,per_case" in files.ratios_csv(base_results)
    assert figures(base_results) == before
