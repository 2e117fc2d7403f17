"""Limits that involve several numbers.

A stage states each once. The run refuses or warns, the page checks them after an edit, and the
draws stay within them.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.assumptions.context import BuildContext
from burden.assumptions.document import Document
from burden.dimensions import AgeBand
from burden.problems import Problem, refuse, some_of
from burden.quantity import Quantity

ROUNDING = 1e-6


class Limit(NamedTuple):
    """Each cell of the quantity must be from `least` to `most`."""

    quantity: Quantity
    least: float
    most: float
    fault: str  # what is wrong if it is not, as the start of a sentence
    warns_at: str = ""  # the key to warn at. With none, input that breaks the limit is refused
    remedy: str = ""

    @property
    def is_broken(self) -> NDArray[np.bool_]:
        values = self.quantity.values
        return np.asarray(~((self.least <= values) & (values <= self.most)))

    def warnings(self, document: Document[Any]) -> list[Problem]:
        """One warning that names the cells that break it, if there are any."""
        cells = cells_where(self.quantity, self.is_broken)
        if not cells:
            return []
        message = f"{self.fault} in {some_of(cells) or 'every place'}. {self.remedy}"
        return [Problem(document.setting(self.warns_at).where, message)]


class Ascending(NamedTuple):
    """One number must stay below another."""

    lower: str
    upper: str
    rule: str
    found: str  # with a place for each number

    def check(self, document: Document[Any], numbers: Mapping[str, Quantity]) -> None:
        """The error points at the key that was set last, which is most likely the one to mend."""
        lower = numbers[self.lower].at()
        upper = numbers[self.upper].at()
        if lower < upper:
            return
        settings = map(document.setting, (self.upper, self.lower))
        latest = max(settings, key=lambda setting: setting.layer.rank)
        raise refuse(
            latest.where, f"{self.found.format(lower, upper)}, but {self.rule}. Change one."
        )

    def limit(self, numbers: Mapping[str, Quantity]) -> Limit:
        return Limit(numbers[self.upper] > numbers[self.lower], 1, 1, self.rule)


class BeforeOpenBand(NamedTuple):
    """An age that divides people must not be inside the last band, which has no width to share."""

    key: str
    divides: str  # whom it keeps apart

    def check(self, context: BuildContext, numbers: Mapping[str, Quantity]) -> None:
        ages = context.strata.ages
        if ages and self.limit(ages[-1], numbers).is_broken:
            last = ages[-1].label
            message = (
                f"the band {last} mixes {self.divides}. Split it at {numbers[self.key].at():g}."
            )
            raise refuse(context.places.population.where_first("age", last), message)

    def limit(self, last: AgeBand, numbers: Mapping[str, Quantity]) -> Limit:
        age = numbers[self.key]
        fault = f"{age.name} can be {last.start} at most, since the last age band is {last.label}"
        return Limit(age, 0, last.start, fault)


def working_ages(first_age: str, retirement: str) -> Ascending:
    rule = "retirement must come after the first working age"
    return Ascending(first_age, retirement, rule, "work would start at {:g} and stop at {:g}")


def cells_where(quantity: Quantity, holds: NDArray[np.bool_]) -> list[str]:
    """The labels of each cell at which something holds, as in `KEN 2020 50+`."""
    axes = list(quantity.axes.values())
    cells = []
    for cell in np.argwhere(holds):
        labels = [str(axis[index]) for axis, index in zip(axes, cell, strict=True)]
        cells.append(" ".join(labels))
    return cells
