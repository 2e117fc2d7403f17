"""Prevalence by cause, and the named corrections to it."""

from dataclasses import dataclass, replace

import numpy as np

from burden.assumptions.bands import age_bands
from burden.assumptions.context import BuildContext
from burden.assumptions.demography import AGE
from burden.assumptions.fields import TableFile
from burden.cost.limits import ROUNDING
from burden.cost.method_2010 import EXCLUDING_URE, URE
from burden.cost.prevalence_table import ANY_SEX, RATES, refuse_above_one, totals_over
from burden.cost.rates import in_order
from burden.cost.total_rows import counted_parts, without_totals
from burden.dimensions import ALL, SEXES, AgeBand
from burden.problems import refuse, some_of, suggestion
from burden.quantity import Axes, Quantity, constant, join
from burden.tables.layout import Field, Layout
from burden.tables.read import read_table
from burden.tables.table import Table

KEY = "inputs.prevalence"
PERMANENT = "permanent"
TOTALS = {ALL, "total", "all_causes", EXCLUDING_URE}
ANY_AGE = replace(AGE, required=False)
ANY_CAUSE = Field("cause", "name", required=False)
CORRECTION = Layout(
    "correction", (ANY_CAUSE, ANY_SEX, ANY_AGE), (Field("factor", maximum=1000, unit="ratio"),)
)


@dataclass(frozen=True, eq=False)
class ObservedPrevalence:
    table: Table
    bands: tuple[AgeBand, ...]
    causes: tuple[str, ...]  # just `all` when the rates are not split
    given: Quantity  # by band and cause, and perhaps by place and sex
    factors: dict[str, Quantity]  # each correction's, by sex, band and cause
    corrected: Quantity


def read_prevalence(context: BuildContext) -> ObservedPrevalence:
    table = context.places.recognised(context.builder.table(KEY, RATES))
    bands = age_bands(table)
    if len(bands) < 2:
        message = "incidence comes from the rise of prevalence with age. Give more age bands."
        raise refuse(table.file.label, message)
    _refuse_totals(table)

    column = "prevalence"
    rates = context.cube(KEY, table, column, "Prevalence rate", "share", age="band")
    rates = rates.select("year", context.years[0])
    if "cause" not in rates.axes:
        rates = join("cause", (ALL, rates))
    builder = context.builder
    causes = in_order(rates.axes["cause"], builder.value("labels.causes"))
    causes = counted_parts(builder, table, rates, "cause", causes)
    severities = tuple(map(str, rates.axes.get("severity", ())))
    severities = counted_parts(builder, table, rates, "severity", severities)
    counted = without_totals(table, severity=severities, cause=causes)
    refuse_above_one(table, totals_over(counted, column, over=("severity", "cause")), column)
    rates = rates.only("severity", severities).sum("severity")
    given = rates.only("cause", causes)

    axes = {"sex": context.sexes, "band": given.axes["band"], "cause": causes}
    factors = {}
    corrected = given
    for name, correction in context.builder.value("corrections").items():
        factors[name] = _factors(context, name, correction, axes)
        corrected = corrected * factors[name]
        highest = corrected.sum("cause").values.max()
        if highest > 1 + ROUNDING:
            message = f"these factors take prevalence to {highest:.1%}. Lower them."
            raise refuse(correction.file.label, message)
    return ObservedPrevalence(table, bands, causes, given, factors, corrected)


def _refuse_totals(table: Table) -> None:
    for column in ("severity", "cause"):
        if column not in table.labels:
            continue
        names = set(map(str, table.labels[column].labels))
        has_parts = len(names) > 1 and names != {EXCLUDING_URE, URE}
        totals = names & TOTALS
        if has_parts and totals:
            name = min(totals)
            message = (
                f"'{name}' is a total of the other rows, and would count people twice. "
                "Remove its rows."
            )
            raise refuse(table.where_first(column, name), message)
    if "cause" in table.labels and PERMANENT in table.labels["cause"].labels:
        message = (
            f"'{PERMANENT}' is the results' name for the total of the permanent causes. "
            "Rename or remove it."
        )
        raise refuse(table.where_first("cause", PERMANENT), message)


def _factors(context: BuildContext, name: str, correction: TableFile, axes: Axes) -> Quantity:
    """A row applies to every cause, sex or age that the table has no column for.

    Rates with no row stay as they are.
    """
    table = context.builder.use(f"corrections.{name}", read_table(correction.file, CORRECTION))
    findings = context.builder.findings
    switch_off = f"To do without this correction, set corrections.{name} to null."
    factors = np.ones([len(labels) for labels in axes.values()])
    unstudied_sexes = set() if context.sexes == (ALL,) else set(SEXES) - set(context.sexes)
    for number, record in enumerate(table.records()):
        if record.get("sex") in unstudied_sexes:
            continue
        cell: list[int | slice] = []
        for column, labels in zip(("sex", "age", "cause"), axes.values(), strict=True):
            label = record.get(column, ALL)
            if label != ALL and label not in labels:
                message = (
                    f"the prevalence has no {column} '{label}', only {some_of(labels)}. "
                    f"{switch_off}"
                )
                raise refuse(table.where(number, column), message)
            cell.append(slice(None) if label == ALL else labels.index(label))
        factors[tuple(cell)] *= record["factor"]
    setting = context.builder.document.setting(("corrections", name))
    if setting.layer.rank < context.builder.document.setting(KEY).layer.rank:
        message = f"this inherited correction is applied to your own rates. {switch_off}"
        findings.warn(setting.where, message)
    return constant(factors, axes)


def reversible_causes(context: BuildContext, causes: tuple[str, ...]) -> tuple[str, ...]:
    builder = context.builder
    listed = builder.value("reversible_causes")
    for cause in listed:
        if cause not in causes:
            advice = suggestion(cause, [known for known in causes if known != ALL])
            message = f"the prevalence table has no cause '{cause}'. {advice}"
            builder.findings.error(builder.document.setting("reversible_causes").where, message)
    return tuple(cause for cause in causes if cause in listed)
