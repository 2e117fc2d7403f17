"""Reconciling what the workbooks show, cell by cell, with the publications."""

from collections.abc import Iterable

from burden.analysis.cases import one_way
from burden.analysis.reconcile import Reconciliation, reconcile
from burden.bundle import bundled
from burden.model.results import Results
from burden.report.cost.book import cost_report
from burden.study.study import load_study


def reconcile_costs(sets: Iterable[str] = ()) -> Reconciliation:
    study = load_study(bundled("assumptions/base.yaml"), sets)
    book = cost_report(Results(study), one_way(study))
    return reconcile("global-cost-2010", {key: value for sheet in book.sheets for key, value in sheet.figures()})
