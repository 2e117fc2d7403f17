"""The share of each cause that a what-if scenario removes, by place and year."""

import itertools
from collections.abc import Sequence

from burden.assumptions.context import BuildContext
from burden.assumptions.fields import Number
from burden.assumptions.interpolation import between, neighbours
from burden.assumptions.mappings.entries import Entry, entries_of, leaf, scaled
from burden.assumptions.mappings.scope import Scope
from burden.assumptions.places import ALL
from burden.quantity import Quantity, constant, stack

AVERTED = "prevalence.averted"
ROOT = tuple(AVERTED.split("."))

Schedule = dict[int | None, Entry]  # the entries of one cause and place, by their years


def averted_shares(context: BuildContext) -> Quantity:
    """A share given for a year starts then, moves linearly to the next one given, and stays.

    Before it starts, a less specific entry applies. A cause outranks a place.
    """
    schedules: dict[Scope, Schedule] = {}
    for entry in entries_of(context, ROOT):
        schedules.setdefault(entry.scope, {})[entry.year] = entry
    shares = {cause: _of_cause(context, cause, schedules) for cause in context.strata.causes}
    return scaled(context, ROOT, stack("cause", shares))


def _of_cause(context: BuildContext, cause: str, schedules: dict[Scope, Schedule]) -> Quantity:
    sets = [key for key, causes in context.strata.cause_sets.items() if cause in causes]
    names = [cause, *sets, ALL]
    named_areas = {scope.place for scope in schedules if scope.cause in names}

    places = context.places.labels
    if named_areas <= {ALL}:
        places = places[:1]  # one stands for them all

    shares: dict[str, Quantity] = {}
    area_of: dict[str, str] = {}
    for place in places:
        areas = [area for area in context.places.chain(place) if area in named_areas] or [ALL]
        area_of[place] = areas[0]
        if areas[0] not in shares:
            scopes = (Scope(area, cause=name) for name, area in itertools.product(names, areas))
            applying = [schedules[scope] for scope in scopes if scope in schedules]
            shares[areas[0]] = _by_year(context, cause, applying)
    if len(shares) == 1:
        return next(iter(shares.values()))
    return stack("area", shares).take("area", "place", area_of)


def _by_year(context: BuildContext, cause: str, schedules: Sequence[Schedule]) -> Quantity:
    """Where nothing applies the share is an input of 0, which the live workbook lets users edit."""
    key = ROOT if cause == ALL else (*ROOT, cause)
    nothing = Entry(key, Scope(cause=cause), number=Number(value=0))
    shares = {}
    for year in context.years:
        started = filter(None, (_in_year(context, schedule, year) for schedule in schedules))
        shares[year] = next(started, None) or leaf(context, ROOT, nothing)
    if len(set(shares.values())) == 1:
        return shares[context.years[0]]
    return stack("year", shares)


def _in_year(context: BuildContext, schedule: Schedule, year: int) -> Quantity | None:
    stated = sorted(filter(None, schedule))
    if not stated or year < stated[0]:
        return leaf(context, ROOT, schedule[None]) if None in schedule else None
    before, after, fraction = neighbours(stated, year)
    first = leaf(context, ROOT, schedule[before])
    if not fraction:
        return first
    return between(first, leaf(context, ROOT, schedule[after]), constant(fraction))
