"""Every kind of sensitivity analysis of one study."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from burden.cost.cases import OneWay, one_way
from burden.cost.results import Results
from burden.problems import Problem, refuse, some_of
from burden.uncertainty.grid import TwoWayGrid, two_way
from burden.uncertainty.intervals import Intervals
from burden.uncertainty.plan import Plan, plan_of
from burden.uncertainty.sampler import Sampler
from burden.uncertainty.simulation import Simulation, simulate
from burden.uncertainty.tornado import Bar, tornado


@dataclass(frozen=True, eq=False)
class SensitivityAnalysis:
    sampler: Sampler
    headlines: tuple[str, ...]  # the measures that get charts
    year: int  # of the charts
    cases: OneWay
    bars: Sequence[Bar]
    grid: TwoWayGrid | None
    simulation: Simulation

    @property
    def plan(self) -> Plan:
        return self.sampler.plan

    @cached_property
    def intervals(self) -> Intervals:
        return Intervals(self.sampler, self.simulation)

    @property
    def warnings(self) -> list[Problem]:
        of_grid = self.grid.warnings if self.grid else ()
        of_study = (*self.plan.results.warnings, *self.cases.warnings)
        return [*of_study, *self.intervals.warnings, *of_grid]


def analyse(
    results: Results,
    draws: int,
    seed: int,
    year: int | None = None,
    grid: Sequence[str] = (),
    advance: Callable[[float], None] | None = None,
) -> SensitivityAnalysis:
    """The draws come last, so that no mistake is found after a long wait."""
    years = results.structure.years
    if year is None:
        year = years[0]
    if year not in years:
        raise refuse("--year", f"the study has no year {year}. Choose from: {some_of(years, 24)}.")

    headlines = results.bottom_lines

    sampler = Sampler(plan_of(results), seed)
    cases = one_way(results.study)
    bars = tornado(sampler.plan)
    two_way_grid = two_way(sampler.plan, grid) if grid else None
    simulation = simulate(sampler, draws, headlines, year, advance)
    return SensitivityAnalysis(sampler, headlines, year, cases, bars, two_way_grid, simulation)
