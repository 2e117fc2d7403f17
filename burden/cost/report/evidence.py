"""The report's tables of evidence, which are shown as they are and enter no equation."""

from typing import NamedTuple

from burden.assumptions.places import PLACE
from burden.cost import method_2010
from burden.cost.study import Study
from burden.quantity import Quantity, constant
from burden.tables.layout import Field, Layout
from burden.tables.read import TextTable, read_table, read_text_table

# Each key under `report`, with the input that it is evidence for.
EVIDENCE_FOR = {
    "moderate_share_studies": method_2010.MODERATE_SHARE,
    "mild_ratio_studies": method_2010.MILD_RATIO,
    "cost_components": f"{method_2010.STUDIES_TABLE}.people",
    "employment_studies": "productivity.places",
    "regions": "inputs.population",
}
RATE_FIELDS = tuple(Field(name, maximum=1) for name in method_2010.WhoRates._fields)
ALL_AGE_RATES = Layout("all-age rates", (PLACE,), RATE_FIELDS)


class Evidence(NamedTuple):
    tables: dict[str, TextTable]
    all_age_rates: dict[str, Quantity]  # in per cent


def read_evidence(study: Study) -> Evidence:
    """Only the tables that bear on something that the study uses are read."""
    tables = {}
    for key, subject in EVIDENCE_FOR.items():
        table = getattr(study.assumptions.report, key)
        if table and subject in study.inputs:
            tables[key] = read_text_table(table.file)
    return Evidence(tables, _all_age_rates(study))


def _all_age_rates(study: Study) -> dict[str, Quantity]:
    """They describe whole subregions, so they are shown only where those are the study's places."""
    table_file = study.assumptions.report.all_age_rates
    if not table_file or method_2010.MODERATE_SHARE not in study.inputs:
        return {}
    table = study.places.recognised(read_table(table_file.file, ALL_AGE_RATES))
    places = study.structure.places
    if not set(places) <= set(table.labels["place"].labels):
        return {}
    axes = {"place": places}
    records = table.grid(axes)
    return {key: constant(rates[records] * 100, axes) for key, rates in table.numbers.items()}
