"""Sharing each measure among causes, less what a scenario averts."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from burden.assumptions.context import BuildContext
from burden.assumptions.fields import Number
from burden.assumptions.interpolation import between, neighbours
from burden.assumptions.mappings.entries import Entry, entries_of, leaf, scaled
from burden.assumptions.mappings.scope import Scope
from burden.cost.structure import Structure
from burden.dimensions import ALL
from burden.quantity import Grouping, Label, Quantity, constant, join, stack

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
            _warn_of_outranking(context, cause, applying)
    if len(shares) == 1:
        return next(iter(shares.values()))
    return stack("area", shares).take("area", "place", area_of)


def _warn_of_outranking(context: BuildContext, cause: str, schedules: Sequence[Schedule]) -> None:
    """An entry for one place may be meant to win over a cause's entry for many."""
    ranks = context.places.ranks
    entries = [next(iter(schedule.values())) for schedule in schedules]
    for entry in entries[1:]:
        if ranks[entry.scope.place] > ranks[entries[0].scope.place]:
            message = (
                f"this does not apply to {cause}, since a cause outranks a place and "
                f"{context.builder.where(entries[0].key)} gives it a share. Give the one that you "
                f"mean under {AVERTED}.{cause}.{entry.scope.place}."
            )
            context.builder.findings.warn(context.builder.where(entry.key), message)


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


Part = Quantity | tuple[Label, Quantity]


@dataclass(frozen=True)
class CauseShares:
    """What remains of each group of causes once some is averted: for each cause, and in all."""

    before_averting: Quantity
    of_cause: Quantity
    of_group: Quantity


def cause_shares(shares: Quantity | None, averted: Quantity, structure: Structure) -> CauseShares:
    whole = constant(1)
    parts: list[Part] = []
    for group, causes in structure.groups.items():
        if shares is None or causes == (group,):
            parts.append((group, whole))
        else:
            parts.append(shares)
    before_averting = join("cause", *parts)
    return remaining_shares(before_averting, before_averting * (1 - averted), structure)


def remaining_shares(
    before_averting: Quantity, of_cause: Quantity, structure: Structure
) -> CauseShares:
    of_cause = of_cause.named("Share of the group's cases, after any averted", "share")
    of_group = of_cause.sum(by=Grouping("cause", "group", structure.groups))
    of_group = of_group.named("Share of the group not averted", "share")
    return CauseShares(before_averting, of_cause, of_group)


def all_causes(measure: Quantity, shares: CauseShares) -> Quantity:
    if "cause" in measure.axes:
        total = (measure * shares.of_cause).sum("cause")
    else:
        total = (measure * shares.of_group).sum("group")
    return total.named(f"{measure.name}, all causes", measure.unit)


def by_cause(
    measure: Quantity, total: Quantity, shares: CauseShares, structure: Structure
) -> Quantity:
    """All causes, each set of causes, and then each cause."""
    if structure.causes == (ALL,):
        return join("cause", (ALL, total))
    each = measure.take("group", "cause", structure.group_of) * shares.of_cause
    each = each.named(f"{measure.name} by cause", measure.unit)
    parts: list[Part] = [(ALL, total)]
    for key, name, causes in structure.cause_sets:
        subtotal = each.only("cause", causes).sum("cause")
        parts.append((key, subtotal.named(f"{measure.name} {name}", measure.unit)))
    return join("cause", *parts, each)
