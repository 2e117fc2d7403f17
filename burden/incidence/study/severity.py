"""How new cases divide among severities."""

import numpy as np

from burden.assumptions.context import BuildContext
from burden.cost.limits import ROUNDING
from burden.cost.method_2010 import WHO_SEVERITIES
from burden.cost.prevalence_table import ANY_PLACE, ANY_SEX, totals_over
from burden.cost.total_rows import check_shares
from burden.incidence.study.prevalence import ANY_AGE, ANY_CAUSE
from burden.problems import refuse, some_of, suggestion
from burden.quantity import Quantity
from burden.tables.layout import Field, Layout
from burden.tables.table import Table

KEY = "inputs.severity_shares"
SHARES = Layout(
    "severity shares",
    (ANY_PLACE, ANY_SEX, ANY_AGE, ANY_CAUSE, Field("severity", "name")),
    (Field("share", maximum=1),),
    across="severity",
)


def read_severity_shares(context: BuildContext, causes: tuple[str, ...]) -> Quantity:
    """By severity, from least to most severe, and by whichever of place, sex, age and cause the
    table has.
    """
    table = context.places.recognised(context.builder.table(KEY, SHARES))
    if "cause" in table.labels:
        _check_causes(table, causes)
    shares = context.cube(KEY, table, "share", "Share of new cases", "share")
    check_shares(context.builder, table, "severity", shares)
    severities = _in_order_of_severity(context, table)
    totals = totals_over(table, "share", over=("severity",))
    bad_records = np.flatnonzero(abs(totals - 1) > ROUNDING)
    if bad_records.size:
        record = int(bad_records[0])
        raise refuse(
            table.where(record, "share"),
            f"the severities' shares sum to {totals[record] * 100:.6g}%, not 100%. "
            "Count each new case under one severity only.",
        )
    return shares.only("severity", severities).only("cause", causes)


def _in_order_of_severity(context: BuildContext, table: Table) -> list[str]:
    names = set(map(str, table.labels["severity"].labels))
    for order in (context.builder.value("labels.severities"), WHO_SEVERITIES):
        if names <= set(order):
            return [name for name in order if name in names]
    message = (
        f"the order of {some_of(sorted(names))} is not known. "
        "List them under labels.severities, mildest first."
    )
    raise refuse(table.where(0, "severity"), message)


def _check_causes(table: Table, causes: tuple[str, ...]) -> None:
    listed = list(map(str, table.labels["cause"].labels))
    for cause in listed:
        if cause not in causes:
            message = f"the prevalence table has no cause '{cause}'. {suggestion(cause, causes)}"
            raise refuse(table.where_first("cause", cause), message)
    if missing := [cause for cause in causes if cause not in listed]:
        message = f"there are no shares for {some_of(missing)}. Add their rows."
        raise refuse(table.file.label, message)
