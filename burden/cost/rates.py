"""Tables of prevalence rates, and of the causes that they are shared among."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from burden.assumptions.bands import age_bands
from burden.assumptions.context import BuildContext
from burden.assumptions.fields import GROWTH_KEY, NumberMap
from burden.assumptions.mappings.entries import readings_of
from burden.assumptions.mappings.table import layout_of
from burden.assumptions.shape import Key
from burden.assumptions.standard_places import standard_places
from burden.cost import method_2010
from burden.cost.case_counts import CaseCounts, read_counts
from burden.cost.limits import ROUNDING
from burden.cost.method_2010 import EXCLUDING_URE, URE
from burden.cost.prevalence_table import (
    ANY_PLACE,
    OWN_RATES,
    read_prevalence,
    refuse_above_one,
    totals_over,
)
from burden.cost.total_rows import check_shares, counted_parts, is_called_total, without_totals
from burden.dimensions import ALL, ALL_AGES, CASE_DIMENSIONS, AgeBand
from burden.problems import refuse
from burden.quantity import Quantity
from burden.tables.layout import Field, Layout
from burden.tables.table import Table

SHARES = "inputs.cause_shares"
CAUSE_SHARES = Layout(
    "cause shares",
    (ANY_PLACE, Field("cause", "name")),
    (Field("share", maximum=1),),
    across="cause",
)
# The names of a group of rates that holds several causes.
SEVERAL_CAUSES = (ALL, EXCLUDING_URE)


@dataclass(frozen=True)
class Rates:
    inputs: Mapping[str, Quantity]
    table: Table | None  # None in a study of counts alone
    bands: tuple[AgeBand, ...]
    severities: tuple[str, ...]
    groups: Mapping[str, tuple[str, ...]]
    counts: CaseCounts | None = None  # which become rates once the population has been read


def read_rates(context: BuildContext) -> Rates:
    """Own rates win over WHO rates, so that a child of `base.yaml` need only name its table."""
    builder = context.builder
    if builder.value(method_2010.WHO_TABLE) and not builder.value(OWN_RATES):
        return _with_cause_shares(context, _who_rates(context))
    if not builder.value(OWN_RATES) and builder.value("counts"):
        return _with_cause_shares(context, _no_rates(context))
    builder.require(OWN_RATES, "a study needs prevalence rates, or something under 'counts'")
    return _with_cause_shares(context, _own_rates(context))


def _who_rates(context: BuildContext) -> Rates:
    inputs, table = method_2010.read_who_rates(context)
    bands = age_bands(table, context.first_age)
    labels = [band.label for band in bands]
    inputs = {key: rates.only("band", labels) for key, rates in inputs.items()}
    groups = {EXCLUDING_URE: (EXCLUDING_URE,), URE: (URE,)}
    return Rates(inputs, table, bands, method_2010.WHO_SEVERITIES, groups)


def _no_rates(context: BuildContext) -> Rates:
    """The counts then name the severities and causes."""
    builder = context.builder
    found: dict[str, set[str]] = {dimension: set() for dimension in CASE_DIMENSIONS}
    listed = {
        "severity": builder.value("labels.severities"),
        "cause": builder.value("labels.causes"),
    }
    for name, form in itertools.product(builder.value("counts"), ("number", "rate")):
        root = ("counts", name, form)
        mapping = builder.value(root) or NumberMap()
        if mapping.table:
            layout = layout_of(root, builder.document.meaning(root), mapping.table)
            table = builder.table((*root, "table"), layout)
            for column in found.keys() & table.labels.keys():
                found[column].update(_parts_of_a_count(table, column))
        own_words = [_own_words(context, path) for path in mapping.entries]
        for word in itertools.chain(*own_words):
            if word in listed["severity"]:
                found["severity"].add(word)
            elif word in listed["cause"] or (all(own_words) and not mapping.table):
                found["cause"].add(word)
    severities, causes = (in_order(found[each] or [ALL], listed[each]) for each in CASE_DIMENSIONS)
    return Rates({}, None, (), severities, {cause: (cause,) for cause in causes})


def _parts_of_a_count(table: Table, column: str) -> list[str]:
    """A row for `all` is what no narrower row covers, as in any mapping."""
    labels = [str(label) for label in table.labels[column].labels if label != ALL]
    for label in labels if len(labels) > 1 else ():
        if is_called_total(label, column):
            message = f"'{label}' is a total of the other rows, and would count them twice."
            raise refuse(table.where_first(column, label), f"{message} Remove its rows.")
    return labels


def _own_words(context: BuildContext, path: Key) -> list[str]:
    """The parts of an entry's key that are no place, year, sex or age."""
    words = [word for word in path if not readings_of(context, word) and word != GROWTH_KEY]
    return [word for word in words if word.casefold() not in standard_places().codes]


def _own_rates(context: BuildContext) -> Rates:
    builder = context.builder
    table = context.places.recognised(read_prevalence(builder))
    severities = _parts(table, "severity", builder.value("labels.severities"))
    causes = _parts(table, "cause", builder.value("labels.causes"))

    shares = builder.document.setting(SHARES)
    are_inherited = shares.layer.rank < builder.document.setting(OWN_RATES).layer.rank
    if causes == (ALL,) and shares.value and are_inherited:
        message = "these inherited cause shares are applied to your own rates."
        builder.findings.warn(shares.where, f"{message} If they do not fit, set this to null.")

    counts = None
    bands = age_bands(table, context.first_age) if "age" in table.labels else (ALL_AGES,)
    if "people" in table.numbers:
        counts = read_counts(context, table, bands)
        cases = counts.people
    else:
        cases = context.cube(
            OWN_RATES, table, "prevalence", "Prevalence rate", "share", age="band", cause="group"
        ).only("band", [band.label for band in bands])
    severities = counted_parts(builder, table, cases, "severity", severities)
    causes = counted_parts(builder, table, cases, "cause", causes)
    cases = cases.only("severity", severities).only("group", causes)
    groups = {cause: (cause,) for cause in causes}
    if counts:
        return Rates({}, table, bands, severities, groups, replace(counts, people=cases))

    counted = without_totals(table, severity=severities, cause=causes)
    totals = totals_over(counted, "prevalence", over=("severity", "cause"))
    refuse_above_one(table, totals, "prevalence")
    return Rates({OWN_RATES: cases}, table, bands, severities, groups)


def _parts(table: Table, column: str, listed: Iterable[str]) -> tuple[str, ...]:
    """The table's severities or causes, none of which may be a total of the others."""
    if column not in table.labels:
        return (ALL,)
    names = in_order(table.labels[column].labels, listed)
    totals = [name for name in names if name in (*SEVERAL_CAUSES, "total")]
    overlapping = set(names)
    if EXCLUDING_URE in totals:
        overlapping.discard(URE)
    if totals and len(overlapping) > 1:
        message = f"'{totals[0]}' is a total of the other rows, and would count people twice."
        raise refuse(table.where_first(column, totals[0]), f"{message} Remove its rows.")
    return names


def _with_cause_shares(context: BuildContext, rates: Rates) -> Rates:
    """Share the group that holds several causes among them, if the study says how."""
    group = next((group for group in rates.groups if group in SEVERAL_CAUSES), None)
    if group is None or not context.builder.value(SHARES):
        return rates
    shares = _cause_shares(context, reserved={*SEVERAL_CAUSES, "total", *rates.groups})
    causes = in_order(shares.axes["cause"], context.builder.value("labels.causes"))
    inputs = {**rates.inputs, SHARES: shares.only("cause", causes)}
    return replace(rates, inputs=inputs, groups={**rates.groups, group: causes})


def _cause_shares(context: BuildContext, reserved: set[str]) -> Quantity:
    table = context.places.recognised(context.builder.table(SHARES, CAUSE_SHARES))
    if clashing := reserved.intersection(map(str, table.labels["cause"].labels)):
        cause = min(clashing)
        message = f"'{cause}' is a total or has rates of its own. Remove it."
        raise refuse(table.where_first("cause", cause), message)
    shares = context.cube(SHARES, table, "share", "Share of cases by cause", "share")
    check_shares(context.builder, table, "cause", shares)
    totals = totals_over(table, "share", over=("cause",))
    bad_rows = np.flatnonzero(abs(totals - 1) > ROUNDING)
    if bad_rows.size:
        record = int(bad_rows[0])
        message = f"this place's shares sum to {totals[record] * 100:.6g}%."
        raise refuse(table.where(record, "share"), f"{message} Adjust them to sum to 100%.")
    return shares


def in_order(names: Iterable[object], listed: Iterable[str]) -> tuple[str, ...]:
    """Those that are listed first, and then the rest by name: never by a table's order of rows."""
    present = set(map(str, names))
    first = [name for name in listed if name in present]
    return tuple(dict.fromkeys([*first, *sorted(present)]))
