"""`burden.sensitivity`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from burden.api.arguments import texts_of, warn, whole_number
from burden.api.cost import StudyLike, results_of
from burden.api.output import Output, frame_of, optional_frame
from burden.book.summary import Summary
from burden.storage.folder import Published
from burden.uncertainty.analysis import SensitivityAnalysis, analyse
from burden.uncertainty.files import sensitivity_tables, write_sensitivity
from burden.uncertainty.report.book import sensitivity_summary
from burden.uncertainty.summary import DRAWS, SEED, check_draws

if TYPE_CHECKING:
    import pandas as pd


class Sensitivity(Output):
    """The CSV files of `burden sensitivity`, as DataFrames."""

    def __init__(self, analysis: SensitivityAnalysis) -> None:
        self._analysis = analysis

    @property
    def probabilistic(self) -> pd.DataFrame:
        """The mean and the 95% interval of each measure."""
        return frame_of(sensitivity_tables(self._analysis)["probabilistic"])

    @property
    def tornado(self) -> pd.DataFrame:
        """The totals with each key at the ends of its range."""
        return frame_of(sensitivity_tables(self._analysis)["tornado"])

    @property
    def one_way(self) -> pd.DataFrame:
        """The totals in each of the study's named cases."""
        return frame_of(sensitivity_tables(self._analysis)["one_way"])

    @property
    def two_way(self) -> pd.DataFrame | None:
        """The totals in each cell of `grid`, if one was asked for."""
        return optional_frame(sensitivity_tables(self._analysis), "two_way")

    def _heading(self) -> str:
        return f"Sensitivity of {self._analysis.plan.results.study!r}"

    def _summary(self) -> Summary:
        return sensitivity_summary(self._analysis)

    def _write(self, folder: Path, html: bool) -> Published:
        return write_sensitivity(self._analysis, folder, html)


def sensitivity(
    study: StudyLike,
    draws: int = DRAWS,
    seed: int = SEED,
    year: int | None = None,
    grid: Iterable[str] | Mapping[str, Iterable[float | str] | None] | None = None,
) -> Sensitivity:
    """Vary the assumptions within their ranges, one at a time and all together.

    `year` is that of the charts. `grid` is two keys, or a dict of two keys and their values.
    """
    draws = whole_number(draws, "draws")
    seed = whole_number(seed, "seed")
    year = None if year is None else whole_number(year, "year")
    check_draws(draws)
    analysis = analyse(results_of(study), draws, seed, year, texts_of(grid, "grid"))
    warn(analysis.warnings)
    return Sensitivity(analysis)
