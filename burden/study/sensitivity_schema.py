"""The keys under `sensitivity`."""

from typing import Any

from pydantic import Field

from burden.study.assumptions.fields import Figure, Section


class Case(Section):
    table: str
    """The number of the report's table that shows the case, such as `'6.1'`."""
    label: str | None = None
    """The case's name in that table."""
    set: dict[str, Any]
    """The keys that it changes, with their values."""


class Correlation(Section):
    between: tuple[str, str]
    """Two keys, or names of groups under `together`."""
    rank: Figure = Field(ge=-1, le=1)
    """Spearman's rank correlation."""


class Sensitivity(Section):
    cases: dict[str, Case] = Field(default_factory=dict)
    """One-way cases for the report's chapter 6, each under its name."""
    tables: dict[str, str] = Field(default_factory=dict)
    """The subject of each of those tables, under its number."""
    together: dict[str, tuple[str, ...]] = Field(default_factory=dict)
    """Named groups of keys that take the same percentile in each draw, and so keep their order."""
    correlations: dict[str, Correlation] = Field(default_factory=dict)
    """Rank correlations between keys, each under a name."""
