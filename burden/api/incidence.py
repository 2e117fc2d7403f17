"""`burden.estimate_incidence`."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from burden.api.arguments import warn
from burden.api.cost import StudyLike, study_or_path
from burden.api.output import Output, frame_of
from burden.assumptions.document import changes_of
from burden.book.summary import Summary
from burden.bundle import bundled
from burden.incidence.files import DETAIL_COLUMNS, incidence_tables, write_incidence
from burden.incidence.from_cost import from_changed_cost, load_either
from burden.incidence.report.book import incidence_summary
from burden.incidence.report.context import IncidenceContext
from burden.incidence.results import IncidenceResults
from burden.incidence.study.study import UK
from burden.storage.folder import Published
from burden.tables.files import InputFile
from burden.tables.write import CsvTable

if TYPE_CHECKING:
    import pandas as pd


class Incidence(Output):
    """The CSV files of `burden incidence`, as DataFrames."""

    def __init__(self, context: IncidenceContext) -> None:
        self._context = context

    @property
    def incidence(self) -> pd.DataFrame:
        """New cases a year, by cause, sex and age."""
        return frame_of(incidence_tables(self._context.results)["incidence"])

    @property
    def lifetime_risk(self) -> pd.DataFrame:
        """By cause and sex."""
        return frame_of(incidence_tables(self._context.results)["lifetime_risk"])

    @property
    def incidence_detail(self) -> pd.DataFrame:
        """Every measure, by place and severity too."""
        rows = [(*labels, value) for labels, value in self._context.figures.items()]
        return frame_of(CsvTable(DETAIL_COLUMNS, rows))

    def _heading(self) -> str:
        return f"Incidence of {self._context.condition}"

    def _summary(self) -> Summary:
        return incidence_summary(self._context)

    def _write(self, folder: Path, html: bool) -> Published:
        return write_incidence(self._context, folder, html)


def estimate_incidence(
    study: StudyLike | None = None, changes: Mapping[str, Any] | None = None
) -> Incidence:
    """Work out new cases a year and lifetime risk from prevalence and death rates.

    `study` is an incidence study's file or a cost study, and by default the bundled UK study.
    `changes` stands for `--set`, and takes what `Study.with_changes` does.
    """
    source = bundled(UK.as_posix()) if study is None else study_or_path(study)
    changes = {} if changes is None else changes_of(changes)
    if isinstance(source, Path):
        incidence_study = load_either(InputFile(source), changes.items())
    else:
        incidence_study = from_changed_cost(source, changes)
    context = IncidenceContext(IncidenceResults(incidence_study))
    warn(context.checks.warnings)
    return Incidence(context)
