"""A study's 95% intervals, and what must be said with them."""

from dataclasses import dataclass
from functools import cached_property

from burden.cost.results import Results
from burden.problems import Problem, some_of
from burden.tables.write import CsvTable
from burden.uncertainty.plan import plan_of
from burden.uncertainty.sampler import Sampler, share_of_saturated_draws
from burden.uncertainty.simulation import Simulation, simulate
from burden.uncertainty.summary import SEED

FEW_DRAWS = 1000
COLUMNS = ("measure", "place", "year", "value", "low", "high")


@dataclass(frozen=True, eq=False)
class Intervals:
    sampler: Sampler
    simulation: Simulation

    @cached_property
    def ends(self) -> dict[tuple[str, str, int], tuple[float, float]]:
        """The low and high of each measure, place and year, for all causes and severities."""
        summary = self.simulation.summary
        return {
            (measure, place, year): (float(summary.low[index]), float(summary.high[index]))
            for measure, place, year, index in self.simulation.rows()
        }

    @property
    def table(self) -> CsvTable:
        results = self.sampler.plan.results
        rows = []
        for (measure, place, year), ends in self.ends.items():
            rows.append((measure, place, year, results.value(measure, year, place), *ends))
        return CsvTable(COLUMNS, rows)

    @property
    def warnings(self) -> list[Problem]:
        plan = self.sampler.plan
        warnings = [*plan.warnings, *self.sampler.warnings]
        if not plan.ranges:
            message = (
                "no assumption has a range, so the intervals have no width. "
                "Give 'low' and 'high' where you can."
            )
            warnings.append(Problem(plan.results.study.document.files[-1].label, message))
        elif self.simulation.draws < FEW_DRAWS:
            message = f"so few draws give a rough interval. Use {FEW_DRAWS:,} or more."
            warnings.append(Problem("--draws", message))
        return warnings

    @property
    def notes(self) -> list[str]:
        return list(filter(None, [self.draws_note, self.default_note, self.prevalence_note]))

    @property
    def draws_note(self) -> str:
        return (
            f"From {self.simulation.draws:,} draws with seed {self.simulation.seed}. "
            "The 95% interval holds the middle 95% of them. "
            "It covers only the assumptions that have a range: any error in the others is left out."
        )

    @property
    def default_note(self) -> str:
        """Empty when the files name every distribution."""
        ranges = self.sampler.plan.ranges.values()
        assumed = [key_range.distribution for key_range in ranges if key_range.is_assumed]
        if not assumed:
            return ""
        names = some_of(dict.fromkeys(map(distribution_name, assumed)))
        return (
            f"The assumptions name no distribution for {len(assumed):,} of the {len(ranges):,} "
            f"ranges. The shape used for them ({names}) is burden's own assumption, not their "
            "sources'."
        )

    @cached_property
    def prevalence_note(self) -> str:
        """Empty when no draw takes prevalence past 100%."""
        share = share_of_saturated_draws(self.sampler, self.simulation.draws)
        if not share:
            return ""
        return (
            f"In about {max(share, 0.001):.1%} of draws, prevalence comes to more than 100% in "
            "some place and age band. Those draws are kept. "
            "To avoid them, lower the 'high' of prevalence.mild_to_moderate_ratio."
        )


def intervals_of(results: Results, draws: int) -> Intervals:
    """Those that `burden sensitivity` gives for as many draws, with its default seed."""
    sampler = Sampler(plan_of(results), SEED)
    first_year = results.structure.years[0]
    return Intervals(sampler, simulate(sampler, draws, results.bottom_lines, first_year))


def distribution_name(distribution: str) -> str:
    return "PERT" if distribution == "pert" else distribution
