"""`burden.diff`."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from burden.api.arguments import warn, whole_number, wrong_type
from burden.api.cost import StudyLike, results_of
from burden.api.output import Output, frame_of
from burden.book.summary import Summary
from burden.comparison import compare
from burden.comparison.files import Intervals, write_diff
from burden.comparison.readers.cost import KIND
from burden.comparison.readers.locate import read_run, read_runs
from burden.comparison.readers.reader import LoadedRun
from burden.comparison.report.summary import diff_summary
from burden.cost.results import Results
from burden.cost.study import Study
from burden.storage.folder import Published
from burden.uncertainty.summary import SEED

if TYPE_CHECKING:
    import pandas as pd


class Diff(compare.Diff, Output):
    """What differs between two versions of a study.

    Public: `differs`, `notes`, and the CSV files of `burden diff` as the DataFrames `changes`,
    `differences`, `attribution` and `intervals`.
    """

    def __init__(self, before: LoadedRun, after: LoadedRun, draws: int | None, seed: int) -> None:
        super().__init__(before.run, after.run)
        self._versions = (before, after)
        self._intervals: Intervals | None = None
        if draws is not None:
            from burden.comparison.intervals import intervals_of  # it brings in SciPy

            self._intervals = intervals_of(self, before, after, draws, seed)

    @property
    def intervals(self) -> pd.DataFrame | None:
        """The 95% interval of each headline's change, if there were `draws`."""
        return frame_of(self._intervals.table) if self._intervals else None

    def _heading(self) -> str:
        return f"Diff of {self.before.label} and {self.after.label}: {len(self.changed)} changes"

    def _summary(self) -> Summary:
        return diff_summary(self, self._intervals.sheet if self._intervals else None)

    def _write(self, folder: Path, html: bool) -> Published:
        return write_diff(self, *self._versions, folder, self._intervals, html)


def diff(a: StudyLike, b: StudyLike, draws: int | None = None, seed: int = SEED) -> Diff:
    """Compare two studies, their results, or anything that `burden diff` takes.

    Nothing is written.
    """
    draws = None if draws is None else whole_number(draws, "draws")
    seed = whole_number(seed, "seed")
    if isinstance(a, str | os.PathLike) and isinstance(b, str | os.PathLike):
        before, after = read_runs(os.fspath(a), os.fspath(b))
    else:
        before, after = _version(a, "a"), _version(b, "b")
    found = Diff(before, after, draws, seed)
    warn(found.warnings)
    return found


def _version(source: StudyLike, label: str) -> LoadedRun:
    if isinstance(source, Study | Results):
        return KIND.of(results_of(source), label)
    if not isinstance(source, str | os.PathLike):
        raise wrong_type(label, "a Study, its Results, a path or a git revision", source)
    return read_run(os.fspath(source))
