"""The 95% intervals of a table of prevalence or of a count, as numbers that can be drawn.

Each number is a standard normal deviate that moves some of one table's cells. A cell is at its own
value at 0, and at its `low` and `high` at the 2.5th and 97.5th percentiles.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from burden.assumptions.fields import Meaning, Number
from burden.assumptions.settings import Setting
from burden.cost.prevalence_table import OWN_RATES
from burden.cost.study import Study
from burden.problems import Problem, refuse, suggestion
from burden.quantity import (
    Given,
    Quantity,
    constant,
    given,
    maximum,
    minimum,
    stack,
    substitute,
    walk,
)
from burden.tables.intervals import INTERVAL
from burden.tables.table import Table

INDEPENDENT_BY = "sensitivity.prevalence_independent_by"
Z_95 = 1.959963984540054
DEVIATE = Meaning("Prevalence", "standard errors", minimum=-Meaning.maximum)
STANDARD_NORMAL = Number(value=0, low=-Z_95, high=Z_95, interval="95%")
MAX_DEVIATES = 500
TABLE = re.compile(rf"(?:{OWN_RATES}|counts\.\w+\.(?:number|rate)\.table)(?=\.|$)")
# Of its value. A cell that is drawn below 0 keeps this much, so that a total still has cases.
TRACE = 1e-12


def table_of(key: str) -> str:
    """The key of the table that a deviate moves. It is empty for any other number."""
    match = TABLE.match(key)
    return match[0] if match else ""


def is_deviate(key: str) -> bool:
    return bool(table_of(key))


def name_of(study: Study, table: str) -> str:
    if table == OWN_RATES:
        return DEVIATE.name
    return study.document.meaning(tuple(table.split(".")[:-1])).name


def name_in_tornado(study: Study, table: str) -> str:
    return f"{name_of(study, table)} (the table's low to its high)"


class TableInterval:
    """For all of a study's tables. `deviates` is empty if none of them has intervals."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.deviates: dict[str, Quantity] = {}
        self._drawn: dict[Quantity, Quantity] = {}
        tables = {key: each for key, each in study.tables.items() if "low" in each.numbers}
        if not tables:
            return
        self._check_columns(list(tables.values()))
        inputs = [each for key, each in study.inputs.items() if is_deviate(f"{key}.table")]
        for stated in walk(inputs):
            if stated.op == "given" and stated.detail.key in tables:
                self._draw(stated, tables[stated.detail.key])

    def _draw(self, stated: Quantity, table: Table) -> None:
        records = stated.detail.records
        below, above = (
            np.nan_to_num(abs(table.numbers[end][records] - stated.values)) for end in INTERVAL
        )
        if not below.any() and not above.any():
            return
        deviate = self._deviate_by_cell(stated, table)
        rise = maximum(deviate, 0) * constant(above / Z_95, stated.axes)
        fall = minimum(deviate, 0) * constant(below / Z_95, stated.axes)
        drawn = maximum(stated + rise + fall, constant(stated.values * TRACE, stated.axes))
        self._drawn[stated] = minimum(drawn, 1) if "prevalence" in table.numbers else drawn

    def _deviate_by_cell(self, stated: Quantity, table: Table) -> Quantity:
        records = stated.detail.records
        columns = [column for column in self._independent_by if column in table.labels]
        groups = table.groups(columns)[records]
        _, firsts, deviate_of_cell = np.unique(groups, return_index=True, return_inverse=True)
        if len(firsts) > MAX_DEVIATES:
            message = f"this makes {len(firsts):,} separate draws, and {MAX_DEVIATES} is the most."
            raise refuse(self._where, f"{message} Name fewer columns.")
        deviates = []
        for record in records.ravel()[firsts]:
            labels = [str(table.labels[column].at(record)) for column in columns]
            key = ".".join([stated.detail.key, *labels])
            name = self.study.context.strata.named(name_of(self.study, stated.detail.key), *labels)
            self.deviates[key] = given(0, {}, Given(key), name, DEVIATE.unit)
            deviates.append(self.deviates[key])
        if len(deviates) == 1:
            return deviates[0]
        listed = stack("entry", dict(enumerate(deviates)))
        return listed.lookup("entry", stated.axes, deviate_of_cell.reshape(records.shape))

    @property
    def _independent_by(self) -> list[str]:
        return list(dict.fromkeys(self.study.assumptions.sensitivity.prevalence_independent_by))

    def _check_columns(self, tables: Sequence[Table]) -> None:
        present = [column for table in tables for column in table.labels]
        for column in self._independent_by:
            if column not in present:
                message = f"{tables[0].label} has no column '{column}'."
                raise refuse(self._where, f"{message} {suggestion(column, present)}")

    def warnings(self) -> list[Problem]:
        if self.deviates or not self._independent_by:
            return []
        message = f"this has no effect: {OWN_RATES} has no intervals. Give it 'low' and 'high'."
        return [Problem(self._where, message)]

    @property
    def _where(self) -> str:
        return self.study.document.setting(INDEPENDENT_BY).where

    def setting(self, deviate: str) -> Setting:
        """A deviate's range, as if it had been written where its table is named."""
        return replace(self.study.document.setting(table_of(deviate)), value=STANDARD_NORMAL)

    def applied(self, measures: Mapping[str, Quantity]) -> dict[str, Quantity]:
        """The same measures, as functions of the deviates."""
        return substitute(measures, self._drawn) if self._drawn else dict(measures)
