"""Running a study, and what comes of it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from burden.cost.measures import (
    DALYS,
    DEATHS,
    LIVES,
    NEW_CASES,
    PREVALENCE,
    TOTAL_COST,
    TOTALS,
    YEARS,
    Measure,
    parts_of,
)
from burden.cost.model import Model
from burden.cost.spending import health_spending_warnings, scaled_cost_caveats
from burden.cost.stage import Caveats
from burden.cost.stages import STAGES, built_in_measures
from burden.cost.stages.risks import Risks
from burden.cost.study import Study
from burden.dimensions import ALL
from burden.problems import Problem, refuse, suggestion
from burden.quantity import Axes, Label
from burden.quantity.axes import Array, aligned

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("measure", "cause", "severity", "place", "year", "value", "unit")
ROW_ORDER = ("cause", "severity", "place", "year")


class Results(Model):
    """The results of a study. `burden.Results` adds their display."""

    def __init__(self, study: Study) -> None:
        super().__init__(study.inputs, study.structure)
        self.study = study

    def value(
        self,
        measure: str,
        year: int,
        place: str | None = None,
        cause: str = ALL,
        severity: str = ALL,
    ) -> float:
        place = place or self.structure.total
        quantity = self.measures[measure]
        for dimension, label in (("cause", cause), ("severity", severity)):
            labels = quantity.axes.get(dimension, (ALL,))
            if label not in labels:
                advice = suggestion(label, map(str, labels))
                raise refuse(dimension, f"{measure} has no {dimension} '{label}'. {advice}")
        return quantity.at(year=year, place=place, cause=cause, severity=severity)

    def blocks(self) -> Iterator[tuple[str, list[tuple[Label, ...]], Array]]:
        """Each measure with its labels along `ROW_ORDER`, and its values in that order."""
        for name, measure in self.measures.items():
            labels = [tuple(measure.axes.get(dimension, (ALL,))) for dimension in ROW_ORDER]
            yield name, labels, aligned(measure.values, measure.axes, ROW_ORDER)

    def rows(self) -> Iterator[tuple[object, ...]]:
        """The rows of results.csv."""
        for name, labels, values in self.blocks():
            cells = itertools.product(*labels)
            for cell, value in zip(cells, values.ravel().tolist(), strict=True):
                yield (name, *cell, value, self.units[name])

    @property
    def frame(self) -> pd.DataFrame:
        """The columns of results.csv, as a new pandas DataFrame."""
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=list(COLUMNS))

    @property
    def costs(self) -> list[Measure]:
        """Every measure of money, with the totals."""
        return [measure for measure in self.declared.values() if measure.is_money]

    @cached_property
    def regions(self) -> dict[str, list[str]]:
        """The study's places in each region, with the regions in order of name."""
        regions: dict[str, list[str]] = {}
        for place in self.structure.places:
            if region := self.study.places.regions.get(place):
                regions.setdefault(region, []).append(place)
        return dict(sorted(regions.items()))

    @property
    def main_measures(self) -> list[str]:
        """The headlines, and deaths: what tables show that have no room for every measure."""
        kinds = (LIVES,) if DALYS.key in self.declared else (LIVES, YEARS)
        declared = self.declared.items()
        return [key for key, measure in declared if measure.headline or measure.kind in kinds]

    @property
    def main_count(self) -> Measure:
        """What stands for the size of the condition: its cases, or else the nearest thing."""
        counts = [measure for measure in self.stages.measures[1:] if not measure.is_money]
        preferred = (PREVALENCE.key, NEW_CASES, DEATHS.key)
        return next((each for key in preferred for each in counts if each.key == key), counts[0])

    @property
    def axes(self) -> Axes:
        """The places, years and causes that the results are for, with their totals."""
        axes = self.measures[self.main_count.key].axes
        return {dimension: axes[dimension] for dimension in ("place", "year", "cause")}

    @property
    def bottom_lines(self) -> tuple[str, ...]:
        """The totals that the study has, or else its main count: what charts are drawn for."""
        totals = tuple(total.key for total in TOTALS if total.key in self.declared)
        return totals or (self.main_count.key,)

    @property
    def scope(self) -> str:
        """What every title must add, as in `attributable to smoking`. It is often empty."""
        risks = self.stages.get(Risks)
        attributable = f"attributable to {risks.names}" if risks else ""
        ages = f"ages {self.first_age} and over" if self.first_age else ""
        return ", ".join(filter(None, [attributable, ages]))

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [self.study.assumptions.title, self.scope]))

    @cached_property
    def warnings(self) -> tuple[Problem, ...]:
        warnings = list(self.study.warnings)
        warnings += self.stages.warnings(self.study.document)
        warnings += health_spending_warnings(self, self.study)
        return tuple(warnings)

    @cached_property
    def caveats(self) -> Caveats:
        """What a reader must know to quote the figures, and the measures that each is about."""
        caveats: Caveats = {}
        if self.only_some:
            caveats[f"These figures are for {self.only_some} only."] = tuple(self.declared)
        caveats |= dict.fromkeys(map(str, self.study.notes), (self.main_count.key,))
        for stage_class in STAGES:
            stage = self.stages.get(stage_class)
            caveats |= stage.caveats() if stage else stage_class.caveats_without(self.stages)
        return caveats | scaled_cost_caveats(self, self.study) | self._costs_left_out()

    def _costs_left_out(self) -> Caveats:
        costs = parts_of(TOTAL_COST, built_in_measures())
        absent = [cost.label.lower() for cost in costs if cost.key not in self.declared]
        if TOTAL_COST.key not in self.declared or not absent:
            return {}
        note = f"Total cost leaves out what this study does not estimate: {', '.join(absent)}."
        parts = parts_of(TOTAL_COST, self.declared.values())
        # Its own lines may be its estimates of those, and without prevalence it can have few.
        if not set(parts) <= set(costs) or not self.structure.has_prevalence:
            included = "; ".join(part.in_sentence for part in parts)
            note = (
                f"Total cost is the sum of these alone: {included}. It leaves out any other cost."
            )
        return {note: (TOTAL_COST.key,)}

    def __reduce__(self) -> tuple[type[Results], tuple[Study]]:
        return type(self), (self.study,)
