"""The keys that every cost study has, and its whole schema, which adds each stage's keys.

docs/reference/keys.md and the JSON Schema are generated from it.
"""

from contextlib import suppress
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, model_validator

from burden.assumptions.fields import (
    Figure,
    Meaning,
    Names,
    Number,
    Prices,
    Section,
    TableFile,
    above,
    as_list,
)
from burden.cost.economy import Economy
from burden.cost.edits.inheritance import (
    drop_cases_of_removed_lines,
    keep_cases_true,
    keep_old_currency,
)
from burden.cost.stages import STAGES


def _a_pair(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(
            "expected two keys in square brackets. Give each pair a correlation of its own."
        )
    return value


def _a_correlation(rank: float) -> float:
    if not -1 <= rank <= 1:
        raise ValueError(f"expected a correlation from -1 to 1, found {rank:g}. Change it.")
    return rank


class Case(Section):
    table: str
    """The number of the report's table that shows the case, such as `'6.1'`."""
    label: str | None = None
    """The case's name in that table."""
    set: dict[str, Any]
    """The keys that it changes, with their values."""


class Correlation(Section):
    between: Annotated[tuple[str, str], BeforeValidator(_a_pair)]
    """Two keys, or names of groups under `together`."""
    rank: Annotated[Figure, AfterValidator(_a_correlation)]
    """Spearman's rank correlation, from -1 to 1."""


class SensitivityKeys(Section):
    cases: dict[str, Case] = Field(default_factory=dict)
    """Named what-ifs, each shown beside the base case in a table of the report."""
    tables: dict[str, str] = Field(default_factory=dict)
    """The subject of each of those tables, under its number."""
    together: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """Named groups of keys that are high or low together in each draw. A key such as
    `disability_weights` stands for all its entries."""
    correlations: dict[str, Correlation] = Field(default_factory=dict)
    """Rank correlations between keys, each under a name."""
    prevalence_independent_by: Names = ()
    """Columns of `inputs.prevalence`, such as `place`, whose labels are drawn independently. If
    this is left out, all its cells take the same percentile of their intervals."""


# The top-level keys that cannot move a result of `burden run`.
DESCRIPTIVE_KEYS = (
    "kind",
    "title",
    "condition",
    "currency",
    "labels",
    "report",
    "sensitivity",
    "programme",
)


class Inputs(Section):
    population: TableFile
    """People by `place,year,sex,age,population`. Its places are the study's places."""
    mortality: TableFile | None = None
    """Deaths a person a year by `place,year,sex,age,death_rate`; `year` is optional."""
    places: TableFile | None = None
    """`place,name,region`. A place takes its region's value wherever it has none of its own."""
    who_prevalence: TableFile | None = None
    """Rates under WHO definitions by `place,age`: `blindness`, `low_vision`, `ure_blindness`,
    `ure_low_vision`."""
    prevalence: TableFile | None = None
    """Own rates, used in place of `who_prevalence`: `age,prevalence` and any of
    `place,year,sex,severity,cause`. It may have counts, as `people`, in place of `prevalence`, and
    a 95% interval as `low,high`."""
    cause_shares: TableFile | None = None
    """Each cause's share of the cases other than uncorrected refractive error, by
    `place,cause,share` or with the causes across the columns."""
    cost_studies: TableFile | None = None
    """National costing studies, from which `direct_costs.cost_to_gdp_ratio` is derived:
    `country,region,people,cost_per_person,gdp_per_capita,population_share`."""
    price_indices: TableFile | None = None
    """`place,year,deflator,ppp,exchange_rate`, to convert amounts that have `prices` of their own.
    Cells may be empty."""


class Labels(Section):
    total: str = "all"
    """The name of the total over places."""
    place: str = "Place"
    """The heading of the column of places."""
    currency_symbol: str | None = None
    """The currency in column headings, such as `$`. If this is left out, it comes from `prices`,
    or is the currency itself."""
    severities: dict[str, str] = Field(default_factory=dict)
    """Each severity's name in the report, from least to most severe."""
    causes: dict[str, str] = Field(default_factory=dict)
    """Each cause's name in the report, in the report's order."""


class Report(Section):
    layout: Literal["chapters", "study"] = "chapters"
    """`chapters` has the 2010 report's tables. `study` takes its tables from what the study has,
    numbers them 1, 2, 3, and adds a Methods sheet."""
    numbering: Literal["chapters", "sequence"] = "chapters"
    """In the 2010 report's layout, `chapters` numbers tables and figures as that report does, and
    `sequence` 1, 2, 3."""
    highlight_cause: str | None = None
    """The cause that gets tables of its own, in the 2010 report's layout."""
    notes: dict[str, str] = Field(default_factory=dict)
    """Notes for readers of the workbook, each under a name."""
    all_age_rates: TableFile | None = None
    """The all-ages columns of Table 2.2: `place,blindness,low_vision`. Shown, not used."""
    moderate_share_studies: TableFile | None = None
    """Table 2.4. Shown as it is, not used."""
    mild_ratio_studies: TableFile | None = None
    """Table 2.5. Shown as it is, not used."""
    cost_components: TableFile | None = None
    """Table 3.1. Shown as it is, not used."""
    employment_studies: TableFile | None = None
    """Table 4.1. Shown as it is, not used."""
    regions: TableFile | None = None
    """Table A.1. Shown as it is, not used."""

    @property
    def is_in_sequence(self) -> bool:
        return self.layout == "study" or self.numbering == "sequence"


class StudyKeys(Section):
    kind: Literal["cost"] = "cost"
    """The kind of study."""
    title: str = "Cost of illness study"
    """The report's title."""
    condition: str = "the condition"
    """The condition, as it reads in the middle of a sentence."""
    currency: str = "currency units"
    """The currency and price year of every amount of money, such as `2008 US$`. If this is left
    out, it is made from `prices`."""
    prices: Prices | None = None
    """The prices of the results. An amount with `prices` of its own is converted to them."""
    years: Annotated[tuple[int, ...], BeforeValidator(as_list), Field(min_length=1)]
    """The years to report. The population is interpolated between the years of its table."""
    discount_rate: Annotated[
        Number | None,
        Meaning("Discount rate", "share", 0, 0.5, above(0.1), "Most guidelines use 0% to 10%."),
    ] = None
    """The yearly discount on the work and life that a death takes, and on an investment case's
    costs and gains. Needed with `mortality`, and by `burden invest`."""
    health_discount_rate: Annotated[
        Number | None,
        Meaning("Discount rate for health", "share", 0, 0.5, above(0.1), "Most use 0% to 5%."),
    ] = None
    """The yearly discount on years of life lost, and on an investment case's DALYs. It is
    `discount_rate` if this is left out."""
    inputs: Inputs
    """The input tables."""
    economy: Economy = Field(default_factory=Economy)
    """Figures for the whole economy."""

    @model_validator(mode="before")
    @classmethod
    def _label_money(cls, keys: dict[str, Any]) -> dict[str, Any]:
        if "prices" in keys and "currency" not in keys:
            with suppress(ValidationError):  # it is reported at its own key
                return {**keys, "currency": Prices.model_validate(keys["prices"]).currency}
        return keys


class OutputKeys(Section):
    sensitivity: SensitivityKeys = Field(default_factory=SensitivityKeys)
    """One-way cases, and how assumptions are drawn together."""
    labels: Labels = Field(default_factory=Labels)
    """Names in the report."""
    report: Report = Field(default_factory=Report)
    """What the report shows beside the results."""


class Assumptions(OutputKeys, StudyKeys):
    """The keys that belong to no stage."""

    inheritance_rules = (drop_cases_of_removed_lines, keep_cases_true, keep_old_currency)


def cost_schema() -> type[Assumptions]:
    return _with_stages(tuple(stage.Keys for stage in STAGES))


@cache
def _with_stages(keys_of_stages: tuple[type, ...]) -> type[Assumptions]:
    """Keys are listed from the last base class to the first."""
    bases = (Assumptions, *reversed(keys_of_stages), StudyKeys)
    return type("Assumptions", bases, {"__module__": __name__})
