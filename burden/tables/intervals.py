"""The columns `low` and `high`, which give each row's 95% interval."""

from dataclasses import replace

import numpy as np

from burden.problems import refuse
from burden.tables.layout import Layout
from burden.tables.table import Table

INTERVAL = ("low", "high")


def with_interval(layout: Layout) -> Layout:
    (value,) = layout.values
    ends = [replace(value, name=name, aliases=(), may_be_empty=True) for name in INTERVAL]
    return replace(layout, values=(value, *ends), across=None)


def check_interval(table: Table) -> Table:
    """Each row has both ends of an interval that holds its value, or neither."""
    value, low, high = (table.numbers[field.name] for field in table.layout.values)
    has_none = np.isnan(low) & np.isnan(high)
    bad_rows = np.flatnonzero(~has_none & ~((low <= value) & (value <= high)))
    if not bad_rows.size:
        return table
    record = int(bad_rows[0])
    where = table.where(record, "high" if low[record] <= value[record] else "low")
    if np.isnan(low[record] + high[record]):
        raise refuse(where, "an interval needs both 'low' and 'high'. Give both, or neither.")
    interval = f"{low[record]:g} to {high[record]:g}"
    raise refuse(
        where, f"the value {value[record]:g} is outside its interval, {interval}. Mend one."
    )
