"""`burden.capture_recapture`."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from burden.api.arguments import (
    PathLike,
    is_number,
    one_by_one,
    path_of,
    switch,
    text_of,
    texts_of,
    warn,
    whole_number,
)
from burden.api.output import Output, frame_of, optional_frame
from burden.book.summary import Summary
from burden.capture.analysis import CaptureAnalysis, analyse
from burden.capture.choice import Rule
from burden.capture.estimate import IntervalMethod
from burden.capture.files import capture_tables, write_capture
from burden.capture.loglinear import Search
from burden.capture.report.book import capture_summary
from burden.capture.request import OPTIONS, Form, request_of
from burden.problems import refuse
from burden.storage.folder import Published
from burden.tables.files import InputFile
from burden.tables.frames import frame_file
from burden.tables.numbers import EITHER_WAY

TableLike = pd.DataFrame | PathLike
Texts = str | Iterable[str] | None


class CaptureRecapture(Output):
    """The estimate of `burden capture`, and its CSV files as DataFrames.

    A figure that does not exist is NaN.
    """

    def __init__(self, analysis: CaptureAnalysis) -> None:
        self._analysis = analysis
        chosen = analysis.choice.chosen
        self.model: str | None = chosen.model if chosen else None
        self.estimate = float(chosen.total) if chosen else math.nan
        self.low = float(chosen.low) if chosen else math.nan
        self.high = float(chosen.high) if chosen else math.nan

    @property
    def notes(self) -> list[str]:
        """What a reader must know to quote the figures."""
        return list(self._analysis.cautions)

    @property
    def models(self) -> pd.DataFrame:
        """The estimate under every model and method."""
        return frame_of(capture_tables(self._analysis)["models"])

    @property
    def prevalence(self) -> pd.DataFrame | None:
        """Rates for a cost study, where the command would write them."""
        return optional_frame(capture_tables(self._analysis), "prevalence")

    @property
    def records(self) -> pd.DataFrame | None:
        """The records that were left out or need a look, with lists of people."""
        return optional_frame(capture_tables(self._analysis), "records")

    def _heading(self) -> str:
        return f"CaptureRecapture of {', '.join(self._analysis.histories.lists)}"

    def _summary(self) -> Summary:
        return capture_summary(self._analysis)

    def _write(self, folder: Path, html: bool) -> Published:
        return write_capture(self._analysis, folder, html)


def capture_recapture(
    *tables: TableLike | Sequence[TableLike] | Mapping[str, TableLike],
    interval: IntervalMethod = "profile",
    choose: Rule = "simplest",
    model: str | None = None,
    search: Search | None = None,
    lists: Texts = None,
    merge: Texts | Mapping[str, Iterable[str]] = None,
    match: Texts = None,
    column: Texts | Mapping[str, str] = None,
    dates: Texts | Mapping[str, str] = None,
    deaths: TableLike | None = None,
    on: str | datetime.date | None = None,
    ages: Texts = None,
    by: Texts = None,
    pool: bool = False,
    population: float | TableLike | None = None,
    place: str | None = None,
    year: int | None = None,
    standard: TableLike | None = None,
    extrapolate: float | TableLike | None = None,
    severity: str | None = None,
    zero_elsewhere: bool = False,
) -> CaptureRecapture:
    """Estimate how many people have a condition, from lists that overlap.

    Give one table with a 0/1 column for each list, or one table of people for each. A dict gives
    those lists their names. The other arguments are the flags of `burden capture`.
    """
    if isinstance(on, datetime.date):
        on = f"{on:%Y-%m-%d}"
    arguments = locals()
    files, names = _lists(tables)
    options = {name: _as_typed(arguments[name], name) for name in OPTIONS}
    analysis = analyse(request_of(files, options, names))
    warn(analysis.warnings)
    return CaptureRecapture(analysis)


def _as_typed(value: object, name: str) -> object:
    """An argument, checked for its type and put as the command line would have it."""
    checks: dict[Form, Callable[[object, str], object]] = {
        "choice": text_of,
        "text": text_of,
        "texts": texts_of,
        "switch": switch,
        "whole number": whole_number,
        "table": _file,
        "people": _people,
    }
    form = OPTIONS[name].form
    if value is None and form != "choice":
        return None
    return checks[form](value, name)


def _lists(tables: tuple[object, ...]) -> tuple[list[InputFile], list[str]]:
    """The files, and any names that they were given."""
    given, names = one_by_one(tables)
    if not given:
        raise TypeError("give a table of capture histories, or a table of people for each list.")
    if len({name.casefold() for name in names}) < len(names):
        raise refuse("The lists", "two names differ only in their capitals. Rename one.")
    numbered = [f"list_{number}" for number in range(1, len(given) + 1)]
    return list(map(_file, given, names or numbered)), names


def _file(table: object, name: str) -> InputFile:
    if isinstance(table, pd.DataFrame):
        return frame_file(table, name, f"the DataFrame for {name}")
    return InputFile(path_of(table, name, "a DataFrame or a path"))


def _people(value: object, name: str) -> InputFile | str:
    """Text may be a number or a path, as on the command line."""
    if isinstance(value, str):
        return value
    if not is_number(value):
        return _file(value, name)
    text = text_of(value, name)
    if not math.isfinite(float(text)):
        raise refuse(f"--{name}", f"found {text}. Give the number of people, or a table.")
    return f"{text}0" if EITHER_WAY.fullmatch(text) else text  # 123.456 is not 123,456
