"""A table of prevalence or of a count, from the GBD rates or numbers that were read."""

import itertools
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from burden.dimensions import ALL_AGES
from burden.importers.collector import Collector
from burden.importers.condition_table import Row, condition_table
from burden.importers.gbd import FAULTY_COUNTS, RISKS, kind_of, settle_namesakes
from burden.importers.gbd_ages import (
    UNDER_FIVE,
    AgeGrid,
    GbdCondition,
    account_for_gaps,
    figures_of,
    finest_bands,
    implied_populations,
    lacks_the_young,
    rates_of,
    whole_life,
)
from burden.importers.gbd_causes import (
    ALL_CAUSES,
    RatesByName,
    by_severity,
    hierarchy_of,
    is_all_causes,
    is_never_estimated,
    matching,
    quoted_names,
    sexes_of,
    without_groups,
)
from burden.importers.profiles import ProfileKey, Profiles, describe_bands
from burden.importers.request import format_years
from burden.importers.series import COUNTS, SUBJECTS, import_command
from burden.importers.summary import Imported
from burden.problems import refuse, some_of
from burden.tables.text import as_name

RatesByCondition = Mapping[GbdCondition, NDArray[np.float64]]


def gbd_table(collector: Collector) -> Imported:
    summary = collector.summary
    _choose_metric(collector)
    profiles = collector.profiles
    _check_figures(collector)
    never_estimated = _select_conditions(collector)
    _check_one_kind(collector)
    places = profiles.labels("place")
    collector.locations.report(places)
    summary.taken["Figures"] = _describe_figures(collector)
    summary.taken["Years"] = format_years(profiles.years)
    summary.leave_out("Other measures", collector.seen.get("other measures", ()))
    summary.leave_out(RISKS, collector.seen.get(RISKS, ()))

    grid = _age_grid(collector, places)
    with_gaps = {}
    for cause, severity in itertools.product(profiles.labels("cause"), profiles.labels("severity")):
        condition = GbdCondition(cause, severity)
        with_gaps[condition] = rates_of(collector, grid, condition)
    with_zeros = {condition: np.nan_to_num(values) for condition, values in with_gaps.items()}
    rates = _without_groups(collector, with_zeros)
    summary.condition = _common_name(with_zeros, rates)
    are_shares = collector.figures_are == "prevalence"
    if are_shares:
        rates = _without_excess_totals(collector, rates)
    with_gaps = {condition: with_gaps[condition] for condition in rates}
    if lacks_the_young(collector, grid, with_gaps) and not collector.missing_parts:
        grid = grid._replace(bands=grid.bands[1:])
        with_gaps = {condition: figures[:, 1:] for condition, figures in with_gaps.items()}
        rates = {condition: figures[:, 1:] for condition, figures in rates.items()}
        summary.taken["Ages"] = describe_bands(grid.bands)
        summary.starts_at(grid.bands[0].start)
    for condition, figures in with_gaps.items():
        account_for_gaps(collector, grid, condition, figures)
    rates = _with_zeros_for(never_estimated, collector, rates)
    if are_shares:
        _check_sum(collector, grid, rates)
    if collector.request.for_new_study:
        summary.populations = implied_populations(collector, grid, rates)

    fields = _account_for_conditions(collector, rates)
    rows = list(_rows(grid, rates, fields))
    in_bands = partial(figures_of, collector, grid.bands)
    return condition_table(collector, fields, grid.bands, rows, in_bands)


def _describe_figures(collector: Collector) -> str:
    if collector.request.kind in COUNTS:
        what = SUBJECTS[collector.request.kind].what
        if collector.has_counts:
            return f"numbers of {what}"
        return f"{what} per 100,000, converted to a rate for each person"
    if collector.has_counts:
        return "numbers of people, since it has no rates by age"
    return "prevalence rates per 100,000, converted to fractions"


def _choose_metric(collector: Collector) -> None:
    """Prevalence takes rates, which suit any population, and a count takes GBD's own numbers.

    Either gives way to the other metric if only that is by age.
    """
    both = (collector, collector.aside)
    rates = [one.profiles for one in both]
    numbers = [one.cases for one in both]
    if not any(one.rows for one in numbers):
        return
    takes_numbers = not _is_by_age(rates)
    if collector.request.kind in COUNTS and _is_by_age(numbers):
        takes_numbers |= not _covered(numbers) < _covered(rates)
    if takes_numbers:
        _warn_of_other_metric(collector, "Rate", _covered(rates) - _covered(numbers))
        _take_numbers(collector)
    else:
        _warn_of_other_metric(collector, "Number", _covered(numbers) - _covered(rates))


def _take_numbers(collector: Collector) -> None:
    for where in collector.seen.get(FAULTY_COUNTS, ()):
        problem = "this count is negative, or differs from an earlier one for the same people"
        remedy = "Import one release at a time, and one location of each name."
        raise refuse(where, f"{problem}. {remedy}")
    collector.has_counts = True
    for one in (collector, collector.aside):
        one.rates, one.profiles = one.profiles, one.cases


def _is_by_age(figures: Sequence[Profiles]) -> bool:
    return any(one.slots.keys() - {ALL_AGES} for one in figures)


def _covered(figures: Sequence[Profiles]) -> set[tuple[str, int, str, str]]:
    return {(key.place, key.year, key.cause, key.severity) for one in figures for key in one.rows}


def _warn_of_other_metric(
    collector: Collector, metric: str, unused: Collection[tuple[object, ...]]
) -> None:
    if unused:
        labels = (", ".join(map(str, filter(None, key))) for key in unused)
        collector.summary.warn(
            f"{quoted_names(sorted(labels), 3)} has only the metric {metric}, unlike the rest, "
            "and is left out. Download them all with the same metric."
        )


def _check_figures(collector: Collector) -> None:
    where = collector.request.label
    seen = collector.seen
    what = SUBJECTS[collector.request.kind].what
    if not seen:
        raise refuse(where, "it has headings but no figures. Download it again.")
    if "measures" not in seen:
        held = some_of(seen["other measures"])
        remedy = "Download it again, in English, with that measure."
        if kind := next(filter(None, map(kind_of, seen["other measures"])), ""):
            remedy += f" For this file, try '{import_command(kind)}'."
        raise refuse(where, f"it holds {held}, not {what}. {remedy}")
    if RISKS in seen and not collector.locations.countries and not collector.locations.others:
        message = (
            f"its {what} are only those attributed to {quoted_names(seen[RISKS], 3)}. Risks "
            "overlap, and none is a disease's whole burden. Download it again with the estimate "
            "'Cause of death or injury'."
        )
        raise refuse(where, message)
    metrics = seen.get("metrics", ["nothing"])
    if "Rate" not in metrics and "Number" not in metrics:
        problem = f"it gives {what} as {some_of(metrics)}, not as a Rate or a Number"
        if "Percent" in metrics:
            problem += " (GBD's Percent is a share of all cases, not of all people)"
        raise refuse(where, f"{problem}. Download it again with the metric Rate.")
    settle_namesakes(collector)
    collector.locations.check()
    if not collector.years:
        finest_bands((), where)  # refuses it, since no row had an age group
    collector.request.check_years(collector.years)


def _asked_for(collector: Collector) -> dict[str, tuple[str, ...]]:
    """The names that the user gave for each field of a `Condition`."""
    return {"cause": collector.request.causes, "severity": collector.request.severities}


def _select_conditions(collector: Collector) -> list[str]:
    """Drop the causes and severities that were not asked for.

    Gives the wanted causes that GBD does not estimate this count for.
    """
    never_estimated = _never_estimated(collector)
    for field, asked in _asked_for(collector).items():
        if not asked:
            continue
        found = collector.profiles.labels(field)
        names = found + never_estimated if field == "cause" else found
        chosen = set(matching(asked, names, f"--{field}", collector.request.label))
        if field == "cause":
            never_estimated = [cause for cause in never_estimated if cause in chosen]
        collector.summary.leave_out(
            "Not asked for", [name for name in found if name and name not in chosen]
        )
        collector.profiles.keep(field, chosen)
    if never_estimated and not collector.profiles.rows:
        what = SUBJECTS[collector.request.kind].what
        problem = f"GBD estimates no {what} for {quoted_names(never_estimated)}"
        raise refuse(collector.request.label, f"{problem}. Leave this count out of the study.")
    return never_estimated


def _never_estimated(collector: Collector) -> list[str]:
    """Among the causes that have only other measures here, or that --cause names in full."""
    kind = collector.request.kind
    if kind not in COUNTS:
        return []
    named = {as_name(cause): cause for cause in collector.request.causes}
    named |= {as_name(cause): cause for cause in collector.seen.get("causes", ())}
    for cause in collector.profiles.labels("cause"):
        named.pop(as_name(cause), None)
    return [cause for cause in named.values() if is_never_estimated(cause, kind)]


def _with_zeros_for(
    causes: Sequence[str], collector: Collector, rates: RatesByCondition
) -> RatesByCondition:
    """A study needs each count for all its causes. No group is added beside its parts."""
    hierarchy = hierarchy_of("cause")
    with_zeros = dict(rates)
    for cause in causes:
        is_group = any(hierarchy.holds(cause, other) for other in causes)
        is_part = any(not key.cause or hierarchy.holds(key.cause, cause) for key in rates)
        if is_group or is_part:
            continue
        note = f"GBD estimates no {SUBJECTS[collector.request.kind].what} for it"
        collector.summary.taken[f"Set to 0 for {cause}"] = note
        for condition, figures in rates.items():
            with_zeros[condition._replace(cause=cause)] = np.zeros_like(figures)
    return with_zeros


def _check_one_kind(collector: Collector) -> None:
    severities = collector.profiles.labels("severity")
    if "" in severities and len(severities) > 1:
        problem = "some rows are of causes and some of impairments, so people would count twice"
        raise refuse(collector.request.label, f"{problem}. Import one kind of export at a time.")


def _age_grid(collector: Collector, places: list[str]) -> AgeGrid:
    profiles = collector.profiles
    taken = collector.summary.taken
    sexes = sexes_of(collector, profiles.labels("cause"))
    found = profiles.bands_of(key for key in profiles.rows if key.sex in sexes)
    if collector.has_counts and found == {ALL_AGES}:
        return AgeGrid(list(profiles.grid(places, sexes)), [ALL_AGES])
    bands = whole_life(finest_bands(found, collector.request.label))
    taken["Ages"] = describe_bands(bands)
    if len(collector.seen["ages"]) > len(bands):
        taken["Ages"] += "; the file's other age groups overlap these"
    is_joined = UNDER_FIVE in bands and UNDER_FIVE not in found and min(found).start < 0
    if is_joined and not collector.has_counts:
        taken["Ages 0-4"] = "the mean of the file's narrower groups, weighted by their length"
    return AgeGrid(list(profiles.grid(places, sexes)), bands)


def _without_groups(collector: Collector, rates: RatesByCondition) -> RatesByCondition:
    """The conditions that can be added up, without the totals and groups that hold others."""
    for field, asked in _asked_for(collector).items():
        kept = without_groups(collector, field, _stacked_by(field, rates), was_asked=bool(asked))
        rates = {key: values for key, values in rates.items() if getattr(key, field) in kept}
    return rates


def _common_name(in_file: Collection[GbdCondition], kept: Collection[GbdCondition]) -> str:
    """The narrowest impairment, or else cause, that covers all that were kept."""
    field = "severity" if any(condition.severity for condition in kept) else "cause"
    hierarchy = hierarchy_of(field)
    parts = {getattr(condition, field) for condition in kept}
    if len(parts) == 1:
        return str(parts.pop())
    narrowest = ""
    for name in sorted({getattr(condition, field) for condition in in_file}):
        covers_all = all(hierarchy.holds(name, part) for part in parts) and not is_all_causes(name)
        if covers_all and (not narrowest or hierarchy.holds(narrowest, name)):
            narrowest = name
    if field == "severity" and not narrowest:
        return hierarchy.group_of(parts).replace("_", " ").capitalize()
    return narrowest


def _stacked_by(field: str, rates: RatesByCondition) -> RatesByName:
    """All the rates of each cause, or of each severity, in order of name."""
    grouped: dict[str, list[NDArray[np.float64]]] = {}
    for condition in sorted(rates):
        name = getattr(condition, field)
        grouped.setdefault(name, []).append(rates[condition])
    return {name: np.array(grouped[name]) for name in sorted(grouped)}


def _without_excess_totals(collector: Collector, rates: RatesByCondition) -> RatesByCondition:
    """Totals such as `Total cancers` give way if the causes cannot all fit in one table."""
    others = {key: rates[key] for key in rates if not as_name(key.cause).startswith("total_")}
    if collector.request.causes or not others or _sum_of(rates).max() <= 1:
        return rates
    if _sum_of(others).max() > 1:
        return rates
    totals = dict.fromkeys(key.cause for key in rates if key not in others)
    reason = "Totals that would bring the causes to over 100% of people (see --cause)"
    collector.summary.leave_out(reason, totals)
    return others


def _sum_of(rates: RatesByCondition) -> NDArray[np.float64]:
    return sum(rates.values(), np.zeros((1, 1)))


def _check_sum(collector: Collector, grid: AgeGrid, rates: RatesByCondition) -> None:
    total = _sum_of(rates)
    row, column = np.unravel_index(np.argmax(total), total.shape)
    highest = total[row, column]
    if highest > 1:
        people = f"{grid.keys[int(row)]}, {grid.bands[int(column)].label}"
        causes = dict.fromkeys(condition.cause for condition in rates)
        message = (
            f"its causes add up to {highest:.0%} of people for {people}, so they are not one "
            f"condition. Give --cause from: {quoted_names(causes, 24)}."
        )
        raise refuse(collector.request.label, message)


def _account_for_conditions(collector: Collector, rates: RatesByCondition) -> list[str]:
    """Gives the columns that the table needs for them."""
    summary = collector.summary
    fields = []
    for field, plural in (("cause", "causes"), ("severity", "severities")):
        labels = sorted({getattr(condition, field) for condition in rates} - {""})
        if not labels:
            continue
        if field == "severity":
            labels = by_severity(labels)
        summary.taken[plural.capitalize()] = "; ".join(labels)
        names = [as_name(label) for label in labels]
        if names != [ALL_CAUSES]:
            fields.append(field)
            summary.settings[f"labels.{plural}"] = dict(zip(names, labels, strict=True))
    if not collector.request.for_new_study and collector.request.kind == "prevalence":
        _warn_of_comorbidity(collector, rates)
    return fields


def _warn_of_comorbidity(collector: Collector, rates: RatesByCondition) -> None:
    """GBD gives each case of an impairment one cause and one level, so those add up."""
    causes = {condition.cause for condition in rates}
    severities = {condition.severity for condition in rates}
    if severities == {""} and len(causes) > 1:
        collector.summary.warn(
            "a study adds its causes together, so a person with two of them counts twice. "
            "See --cause."
        )
    if len(severities) > 1 and not hierarchy_of("severity").group_of(severities):
        collector.summary.warn(
            "its severities may be of more than one impairment, and a person with two counts "
            "twice. See --severity."
        )


def _rows(grid: AgeGrid, rates: RatesByCondition, fields: list[str]) -> Iterator[Row]:
    labels = {}
    for condition in sorted(rates):
        labels[condition] = [as_name(getattr(condition, field)) for field in fields]
    for key in grid.keys:
        for condition, names in labels.items():
            yield ProfileKey(key.place, key.year, key.sex, *condition), names
