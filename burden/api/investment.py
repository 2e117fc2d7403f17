"""`burden.invest`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from burden.api.arguments import is_number, one_by_one, text_of, warn, whole_number, wrong_type
from burden.api.cost import StudyLike, study_or_path
from burden.api.output import Output, frame_of, optional_frame
from burden.book.summary import Summary
from burden.cost.study import Study, load_studies
from burden.investment.case import InvestmentCase, investment_case, name_of
from burden.investment.files import write_investment
from burden.investment.horizon import FLAG, parse_horizon
from burden.investment.report.summary import investment_summary
from burden.investment.rows import investment_tables
from burden.problems import refuse
from burden.storage.folder import Published

if TYPE_CHECKING:
    import pandas as pd


class Investment(Output):
    """The CSV files of `burden invest`, as DataFrames."""

    def __init__(self, case: InvestmentCase) -> None:
        self._case = case

    @property
    def investment(self) -> pd.DataFrame:
        """Each scenario's discounted costs, savings and returns."""
        return frame_of(investment_tables(self._case)["investment"])

    @property
    def cash_flow(self) -> pd.DataFrame:
        """Each scenario year by year, undiscounted."""
        return frame_of(investment_tables(self._case)["cash_flow"])

    @property
    def frontier(self) -> pd.DataFrame:
        """Which scenarios are efficient, with their ICERs."""
        return frame_of(investment_tables(self._case)["frontier"])

    @property
    def acceptability(self) -> pd.DataFrame | None:
        """Each option's chance of being the best, if there were `draws`."""
        return optional_frame(investment_tables(self._case), "acceptability")

    def _heading(self) -> str:
        return f"Investment in {', '.join(self._case.scenarios)}, against {self._case.base_name}"

    def _summary(self) -> Summary:
        return investment_summary(self._case)

    def _write(self, folder: Path, html: bool) -> Published:
        return write_investment(self._case, folder, html)


def invest(
    base: StudyLike,
    *scenarios: StudyLike | Sequence[StudyLike] | Mapping[str, StudyLike],
    years: str | int | Iterable[int] | None = None,
    draws: int | None = None,
    lifetime: bool = False,
) -> Investment:
    """Set what each scenario's programme costs against what it saves.

    A dict gives the scenarios their names. `years` is the horizon: "2026-2035", (2026, 2035) or
    range(2026, 2036). With `lifetime`, what those treated gain after it is counted too.
    """
    horizon = None if years is None else _horizon(years)
    draws = None if draws is None else whole_number(draws, "draws")
    if not isinstance(lifetime, bool):
        raise wrong_type("lifetime", "True or False", lifetime)
    given, names = one_by_one(scenarios)
    sources = [study_or_path(scenario, "each scenario") for scenario in given]
    base_study, *studies = load_studies([study_or_path(base, "base"), *sources])

    named: Sequence[Study] | Mapping[str, Study] = studies
    if names:
        named = dict(zip(names, studies, strict=True))
    elif any(isinstance(source, Study) for source in sources):
        named = _told_apart(base_study, studies)
    case = investment_case(base_study, named, horizon, draws, lifetime=lifetime)
    warn(case.warnings)
    return Investment(case)


def _told_apart(base: Study, scenarios: Sequence[Study]) -> dict[str, Study]:
    """A study from `with_changes` has its parent's file, and so takes a number too."""
    named: dict[str, Study] = {}
    for number, scenario in enumerate(scenarios, 1):
        name = name_of(scenario)
        while name in named or name == name_of(base):
            name = f"{name}-{number}"
        named[name] = scenario
    return named


def _horizon(years: object) -> range:
    if isinstance(years, range):
        return years
    if isinstance(years, str) or is_number(years):
        return parse_horizon(text_of(years, "years"))
    if not isinstance(years, Iterable):
        raise wrong_type("years", "the first and last year, such as (2026, 2035)", years)
    listed = [whole_number(year, "each of years") for year in years]
    is_unbroken = bool(listed) and listed == list(range(listed[0], listed[0] + len(listed)))
    if len(listed) != 2 and not is_unbroken:
        raise refuse(FLAG, "expected the first and last year, or every year between them too.")
    return parse_horizon(f"{listed[0]}-{listed[-1]}")
