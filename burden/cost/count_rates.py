"""A count's `number` or `rate`, as a rate on the population. Its rules are those of prevalence."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from burden.assumptions.context import BuildContext, held_rates
from burden.assumptions.fields import GROWTH_KEY
from burden.assumptions.interpolation import interpolated, neighbours
from burden.assumptions.mappings.entries import Entry
from burden.assumptions.mappings.resolver import Resolution
from burden.assumptions.mappings.table import labels_named
from burden.assumptions.shape import Key
from burden.assumptions.spellings import is_year
from burden.cost.case_counts import too_young, within
from burden.cost.limits import cells_where
from burden.cost.pools import Pools, entries_in_use, pool_warnings, pooled, pools_of
from burden.cost.structure import Spread
from burden.dimensions import ALL, ALL_AGES, CASE_DIMENSIONS
from burden.problems import Problem, refuse, some_of
from burden.quantity import Quantity, where

UNIT = "a person a year"


class CountRate(NamedTuple):
    rate: Quantity
    pools: Pools | None = None  # the cells that each number is for
    spread: Spread | None = None


def read_rate(context: BuildContext, root: Key) -> CountRate:
    resolution = Resolution(context, root)
    _check_causes_and_severities(resolution)
    return CountRate(resolution.quantity())


def read_number(context: BuildContext, root: Key, label: str) -> CountRate:
    """Everyone that a number covers has the same rate. Between its years that moves in a line."""
    years = population_years(context, root)
    resolution = Resolution(replace(context, years=tuple(years)), root)
    _check_causes_and_severities(resolution)
    _check_coverage(resolution)
    number = resolution.quantity()
    pools = pools_of(resolution)
    population = context.population.take("year", "year", years)
    covered = pooled(population, pools, f"Population that the number of {label} is for")
    uncovered = where(covered > 0, 0, number)
    if cells := cells_where(uncovered, uncovered.values > 0):
        message = f"there is nobody to count in {some_of(cells, 3)}. Give 0 there."
        raise refuse(context.builder.where(root), message)

    findings = context.builder.findings
    findings.warnings += pool_warnings(resolution)
    findings.warnings += _totals_passed_over(resolution)
    findings.warnings += _assumptions_made(context, resolution, years, number)
    name = f"Rate of {label}"
    rate = where(covered > 0, number / covered, 0).named(name, UNIT)
    return CountRate(interpolated(rate, context.years, name, UNIT), pools, _spread(resolution))


def _stated_years(context: BuildContext, root: Key) -> list[int]:
    labels = labels_named(context, root, "year")
    return sorted({int(label) for label in labels if is_year(label)})


def population_years(context: BuildContext, root: Key) -> dict[int, int]:
    """For each year whose number is needed, that of the population that it is set against.

    A number with no year is for the study's first.
    """
    stated = _stated_years(context, root) or context.years[:1]
    needed = set(itertools.chain(*(neighbours(stated, year)[:2] for year in context.years)))
    if GROWTH_KEY in set(labels_named(context, root, "year")):
        needed.update(year for year in context.years if year > stated[-1])
    covered = tuple(map(int, context.places.population.labels["year"].labels))
    return {year: within(covered, year) for year in sorted(needed)}


def _check_causes_and_severities(count: Resolution) -> None:
    """A count that names one cause names them all, since an entry is never for each of several."""
    for dimension in count.grid.axes.keys() & set(CASE_DIMENSIONS):
        labels = count.grid.axes[dimension]
        for series in entries_in_use(count).values():
            label = getattr(series.scope, dimension)
            if len(count.grid.coverage.indices(dimension, label)) > 1:
                message = (
                    f"this is for more than one {dimension}, and other entries name theirs. Give "
                    f"each of {some_of(labels)} its own, or write 0 here."
                )
                raise refuse(count.where(series.entries[0]), message)


def _check_coverage(count: Resolution) -> None:
    """A number must not all be put into the part of its people that a study has."""
    context = count.context
    for series in entries_in_use(count).values():
        scope = series.scope
        if scope.age != ALL_AGES and scope.age.start < context.first_age:
            raise refuse(count.where(series.entries[0]), too_young(scope.age, context))
        if left_out := context.places.left_out_of(scope.place):
            message = (
                f"this is the count for all {scope.place}, and the study leaves out "
                f"{some_of(left_out)}. Give numbers for the study's own places, or give a rate."
            )
            raise refuse(count.where(series.entries[0]), message)


def _totals_passed_over(count: Resolution) -> Iterator[Problem]:
    """An entry that narrower ones replace everywhere is harmless if it is their sum."""
    winners = count.winners.ravel()
    in_use = set(winners.tolist())

    def stated(entry: Entry) -> float:
        if count.table and entry.record is not None:
            return float(count.table.table.numbers[count.table.column][entry.record])
        return (entry.number and entry.number.value) or 0

    for index, series in enumerate(count.series):
        if index in in_use:
            continue
        total = series.entries[0]
        narrower = (count.series[each] for each in set(winners[count.grid.cells(series.scope)]))
        parts = [each for part in narrower for each in part.entries if each.year == total.year]
        summed = sum(map(stated, parts))
        if parts and stated(total) and not math.isclose(summed, stated(total), rel_tol=0.02):
            message = (
                f"this {stated(total):,.6g} is not used, since narrower entries cover all of it, "
                f"and they come to {summed:,.6g}. Remove it, or mend them."
            )
            yield Problem(count.where(total), message)
            return


def _spread(count: Resolution) -> Spread:
    context = count.context
    scopes = {series.scope for series in entries_in_use(count).values()}
    unsplit = []
    if len(context.sexes) > 1 and any(scope.sex == ALL for scope in scopes):
        unsplit.append("sex")
    if len(context.strata.ages) > 1 and any(scope.age == ALL_AGES for scope in scopes):
        unsplit.append("age")
    setting = context.builder.document.setting(count.root)
    origin = setting.layer.where(setting.line, count.root)
    if count.table:
        origin = count.table.table.file.label
    return Spread(origin, tuple(unsplit), tuple(sorted({scope.age for scope in scopes})))


def _assumptions_made(
    context: BuildContext, count: Resolution, years: dict[int, int], number: Quantity
) -> Iterator[Problem]:
    """What is assumed so that the numbers reach every place and year of the study."""
    key = ".".join(count.root)
    at = context.builder.where(count.root)
    areas = {series.scope.place for series in entries_in_use(count).values()}
    if shared := sorted(area for area in areas if len(context.places.members[area]) > 1):
        names = some_of("all places" if area == ALL else area for area in shared)
        message = f"the number for {names} is shared among its places in proportion to their"
        yield Problem(at, f"{message} population. Give each place's own if you have it.")
    first = min(years)
    last = max(years)
    later = [year for year in context.years if year > last]
    if later and not _stated_years(context, count.root):
        message = (
            f"this is taken to be for {first}. In {some_of(later)} its rates are held, so it "
            "follows the population. Give it under its year."
        )
        yield Problem(at, message)
    elif later:
        yield held_rates(count.table.table.file.path.name if count.table else key, last, later)
    if earlier := [year for year in context.years if year < first]:
        message = f"it has no data for {some_of(earlier)}, so the rates of {first} are held."
        yield Problem(at, f"{message} Add years to avoid this.")
    for year, nearest in years.items():
        if year != nearest:
            message = f"there is no population for {year}, so its number is set against that of"
            yield Problem(at, f"{message} {nearest}. Add the population of {year} to avoid this.")
    if 0 < np.max(number.values) < 1:
        yield Problem(at, "every number is under 1. If they are rates, give them under 'rate'.")
