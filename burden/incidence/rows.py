"""The results as plain rows."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from burden.dimensions import ALL
from burden.incidence.results import IncidenceResults
from burden.incidence.study.prevalence import PERMANENT
from burden.quantity import Label, Quantity, join
from burden.quantity.axes import aligned


class FigureKey(NamedTuple):
    """What a figure is: the first columns of incidence_detail.csv."""

    measure: str
    place: Label
    cause: Label
    severity: Label
    sex: Label
    age: Label


LABEL_COLUMNS = FigureKey._fields[1:]
MEASURES = ("cases", "per_100000", "working_age_cases", "cumulative", "first_onset")
Figures = dict[tuple[Label, ...], float]  # under the fields of FigureKey


def rows_of(
    measures: Sequence[Quantity], dimensions: Sequence[str]
) -> Iterator[tuple[object, ...]]:
    """Each cell's labels and then each measure's value, with None for NaN.

    Any other dimension is at its total.
    """
    cells = _cells(measures[0], dimensions)
    columns = []
    for measure in measures:
        values = _values(measure, dimensions)
        columns.append([None if math.isnan(value) else value for value in values])
    return ((*cell, *row) for cell, *row in zip(cells, *columns, strict=True))


def every_figure(results: IncidenceResults) -> Figures:
    """Each result under its measure and its labels along `LABEL_COLUMNS`.

    A study's only place is listed as `all`.
    """
    measures: list[tuple[str, Quantity]] = [(name, getattr(results, name)) for name in MEASURES]
    if len(results.study.places.labels) == 1:
        measures = [(name, measure.select("place", ALL)) for name, measure in measures]
    if areas := results.area_cases:
        without_total = areas.only("place", areas.axes["place"][:-1])
        measures.append(("cases", join("cause", (PERMANENT, without_total))))
    figures: Figures = {}
    for name, measure in measures:
        cells = _cells(measure, LABEL_COLUMNS)
        for cell, value in zip(cells, _values(measure, LABEL_COLUMNS), strict=True):
            if not math.isnan(value):
                figures[(name, *cell)] = value
    return figures


def _cells(measure: Quantity, dimensions: Sequence[str]) -> Iterator[tuple[Label, ...]]:
    return itertools.product(*(measure.axes.get(dimension, (ALL,)) for dimension in dimensions))


def _values(measure: Quantity, dimensions: Sequence[str]) -> list[float]:
    for other in [dimension for dimension in measure.axes if dimension not in dimensions]:
        measure = measure.select(other, ALL)
    values: list[float] = aligned(measure.values, measure.axes, dimensions).ravel().tolist()
    return values
