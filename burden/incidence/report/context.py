"""What the tables of the incidence report share: names, notes, and rows by age."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import ClassVar

from burden.book.contents import Row, Value, sentence_case
from burden.book.context import Context
from burden.dimensions import ALL, AgeBand
from burden.incidence.checks import Checks
from burden.incidence.results import IncidenceResults
from burden.incidence.rows import Figures, every_figure
from burden.incidence.study.prevalence import PERMANENT
from burden.quantity import Label, Quantity

SEX_NAMES = {"male": "Male", "female": "Female", ALL: "Persons"}
CALCULATED = "calculated from the inputs on the Assumptions sheet"


def total(quantity: Quantity, **labels: Label) -> float:
    """One cell, summed over every dimension that is not named."""
    return quantity.at(**{**dict.fromkeys(quantity.axes, ALL), **labels})


class IncidenceContext(Context):
    cause_names: ClassVar[Mapping[str, str]] = {ALL: "All causes", PERMANENT: "Permanent causes"}

    def __init__(self, results: IncidenceResults) -> None:
        self.results = results
        self.checks = Checks(results)
        self.study = results.study
        assumptions = self.study.assumptions
        super().__init__(assumptions.condition, assumptions.labels, self.study.places)
        self.period = assumptions.labels.period or self.study.year
        self.own_sexes = [sex for sex in SEX_NAMES if sex in self.study.sexes]
        self.sexes = list(dict.fromkeys([*self.own_sexes, ALL]))
        self.causes = [cause for cause in self.study.prevalence.causes if cause != ALL]
        self.groups = [ALL]  # the totals of causes that differ from each other
        self.permanent = self.condition
        if self.study.reversible:
            self.groups = [PERMANENT, ALL]
            self.permanent = f"{self.condition} from permanent causes"
        self.severities = [str(severity) for severity in results.cases.axes["severity"]]

    @cached_property
    def figures(self) -> Figures:
        return every_figure(self.results)

    def _default_total_name(self) -> str:
        places = self.study.places.labels
        return self.place_name(places[0]) if len(places) == 1 else "All places"

    def _default_cause_name(self, cause: str) -> str:
        return sentence_case(super()._default_cause_name(cause))

    def severity_name(self, severity: str) -> str:
        if severity == ALL:
            return "Any severity"
        name = super().severity_name(severity)
        return name if severity == self.severities[-1] else f"{name} or worse"

    def title(self, name: str, subject: str) -> str:
        return f"{name}: {subject}, {self.total_name}, {self.period}"

    def notes(self, units: str, *more: str, source: str = CALCULATED) -> list[str]:
        notes = [f"Units: {units}.", f"Source: {source.rstrip('.')}.", *more]
        if source == CALCULATED:
            notes += self.checks.method_assumptions
        return notes

    def age_rows(
        self,
        cells: Callable[[str], Sequence[Value]],
        bands: Sequence[AgeBand] | None = None,
        sex: str | None = None,
    ) -> list[Row]:
        """A row for each band, and one for all ages. With `sex`, each starts with that sex."""
        ages = [band.label for band in bands or self.study.ages]
        rows = []
        for age in (*ages, ALL):
            labels = ["All ages" if age == ALL else age]
            key = age
            if sex:
                labels.insert(0, SEX_NAMES[sex])
                key = f"{sex} {age}"
            rows.append(Row([*labels, *cells(age)], key, bold=age == ALL))
        return rows


def band_rows(sheet_rows: Sequence[Row]) -> range:
    """The rows that a chart by age shows: all but the total."""
    return range(len(sheet_rows) - 1)
