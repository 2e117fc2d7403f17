"""The years of an investment case, and a study worked out for every one of them."""

import re
from dataclasses import replace

from burden.assumptions.input_builder import InputBuilder
from burden.cost.economy import GDP
from burden.cost.stage import DEATH_RATES, HEALTH_RATE
from burden.cost.stages.programme import PROGRAMME
from burden.cost.study import Study, build_study
from burden.problems import Findings, refuse

FLAG = "--years"
DISCOUNT_RATE = "discount_rate"
RATES = (DISCOUNT_RATE, HEALTH_RATE)
MAX_YEARS = 200


def parse_horizon(text: str) -> range:
    """`2026-2035` includes both years."""
    match = re.fullmatch(r"\s*(\d{4})\s*(?:[-–]\s*(\d{4})\s*)?", text)
    if not match:
        raise refuse(f"{FLAG} {text}", "expected the first and last year, such as 2026-2035.")
    first = int(match[1])
    last = int(match[2] or first)
    if last < first:
        raise refuse(f"{FLAG} {text}", f"the first year is after the last. Write {last}-{first}.")
    return range(first, last + 1)


def horizon_of(base: Study, years: range | None) -> range:
    """By default, from the base's first year to its last."""
    if years is None:
        years = range(base.structure.years[0], base.structure.years[-1] + 1)
    if not 1 <= len(years) <= MAX_YEARS or years.step != 1:
        raise refuse(FLAG, f"expected from 1 to {MAX_YEARS} years in a row, such as 2026-2035.")
    return years


def over_horizon(study: Study, horizon: range) -> Study:
    """The study in every year of the horizon, whatever years it lists."""
    document = study.document.with_changes({"years": list(horizon)}, FLAG)
    rebuilt = build_study(document)
    # The rebuilt study warns afresh of each setting and table that it still has.
    rechecked = {setting.where for setting in rebuilt.document.settings.values()}
    rechecked |= {table.file.label for table in rebuilt.tables.values()}
    warnings = [warning for warning in study.build_warnings if warning.where not in rechecked]
    warnings += rebuilt.build_warnings
    warnings += rebuilt.edit_warnings(also_used=(PROGRAMME, *RATES, GDP, DEATH_RATES))

    numbers = dict(rebuilt.numbers)
    builder = InputBuilder(document, Findings())
    for rate in RATES:
        is_needed = rate == DISCOUNT_RATE or builder.value(rate)
        if is_needed and rate not in numbers:  # no stage has read it
            numbers[rate] = builder.number(rate)
    return replace(rebuilt, numbers=numbers, build_warnings=tuple(warnings), checks_edits=False)
