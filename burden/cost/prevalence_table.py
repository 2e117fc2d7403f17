"""The forms of a prevalence table: rates or counts, each with or without a 95% interval."""

from dataclasses import replace

import numpy as np

from burden.assumptions.demography import AGE, ANY_YEAR, SEX
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.places import PLACE
from burden.cost.limits import ROUNDING
from burden.problems import InputError, refuse
from burden.tables.intervals import check_interval, with_interval
from burden.tables.layout import Field, Layout
from burden.tables.read import columns_in, read_table
from burden.tables.table import Table

OWN_RATES = "inputs.prevalence"
ANY_PLACE = replace(PLACE, required=False)
ANY_SEX = replace(SEX, required=False)
ANY_SEVERITY = Field("severity", "name", required=False)
ANY_CAUSE = Field("cause", "name", required=False)
RATES = Layout(
    "prevalence",
    (ANY_PLACE, ANY_YEAR, ANY_SEX, AGE, ANY_SEVERITY, ANY_CAUSE),
    (Field("prevalence", aliases=("rate",), maximum=1),),
    across="year",
    imported_as="prevalence",
)
COUNTS = Layout(
    "prevalence",
    (ANY_PLACE, ANY_YEAR, ANY_SEX, replace(AGE, required=False), ANY_SEVERITY, ANY_CAUSE),
    (Field("people", maximum=1e12, unit="people"),),
)


def read_prevalence(builder: InputBuilder) -> Table:
    """A table that has both rates and counts is read for its rates."""
    file = builder.value(OWN_RATES).file
    is_counts = columns_in(file, RATES) is None and "people" in (columns_in(file, COUNTS) or ())
    layout = COUNTS if is_counts else RATES
    with_ends = with_interval(layout)
    if columns_in(file, with_ends):
        try:
            return builder.use(OWN_RATES, check_interval(read_table(file, with_ends)))
        except InputError as error:
            if is_counts:
                raise
            # Rates may have been stored with columns of these names that are no interval.
            first = error.problems[0]
            message = f"{first.message} Until then, no row's 'low' and 'high' are used."
            table = builder.table(OWN_RATES, layout)
            builder.findings.warn(first.where, message)
            return table
    return builder.table(OWN_RATES, layout)


def totals_over(table: Table, column: str, over: tuple[str, ...]) -> np.ndarray:
    """For each record, the sum of those that differ from it only in the keys `over`."""
    present = [field.name for field in table.layout.keys if field.name in table.labels]
    cell = table.groups(key for key in present if key not in over)
    return np.bincount(cell, table.numbers[column])[cell]


def refuse_above_one(table: Table, totals: np.ndarray, column: str) -> None:
    bad_rows = np.flatnonzero(totals > 1 + ROUNDING)
    if bad_rows.size:
        record = int(bad_rows[np.argmax(table.numbers[column][bad_rows])])
        message = f"the rates for this age add up to {totals[record]:.1%} of people."
        raise refuse(table.where(record, column), f"{message} Write 5% as 0.05 or with its sign.")
