"""What the tables of any study's report share: its names for things, and the usual notes."""

from collections.abc import Mapping
from typing import ClassVar, Protocol

from burden.assumptions.fields import in_words
from burden.assumptions.places import Places
from burden.dimensions import ALL
from burden.quantity import Label

ROUNDING_NOTE = "Each cell holds its figure unrounded, so the figures shown may not add up exactly."


class Labels(Protocol):
    """The keys under `labels` that every kind of study has."""

    @property
    def total(self) -> str: ...
    @property
    def place(self) -> str: ...
    @property
    def severities(self) -> Mapping[str, str]: ...
    @property
    def causes(self) -> Mapping[str, str]: ...


class Context:
    """A study's places, causes and severities, as its report names them."""

    cause_names: ClassVar[Mapping[str, str]] = {}  # for those that the study does not name itself

    def __init__(self, condition: str, labels: Labels, places: Places) -> None:
        self.condition = condition
        self.place_heading = labels.place
        self._labels = labels
        self._places = places

    @property
    def total_name(self) -> str:
        """The name of all the places together."""
        return self._default_total_name() if self._labels.total == ALL else self._labels.total

    def _default_total_name(self) -> str:
        return "Total"

    def place_name(self, place: Label) -> str:
        if place in (ALL, self._labels.total):
            return self.total_name
        return self._places.names.get(str(place), str(place))

    def cause_name(self, cause: Label) -> str:
        names = {**self.cause_names, **self._labels.causes}
        return names.get(str(cause), self._default_cause_name(str(cause)))

    def _default_cause_name(self, cause: str) -> str:
        return cause.replace("_", " ")

    def severity_name(self, severity: str) -> str:
        return self._labels.severities.get(severity) or in_words(severity)
