"""One side of a comparison, whatever kind of study it is and wherever it was read from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from burden.assumptions.document import Document
from burden.comparison.figures import Figures
from burden.problems import Problem
from burden.quantity.axes import Array
from burden.tables.table import Table

# In a Shapley attribution each change is a player, and a coalition is some of them made together.
Coalition = frozenset[int]
Coalitions = NDArray[np.bool_]  # a row for each coalition, and a column for each player
DocumentOf = Callable[[Coalition], Document[Any]]  # the first side, with a coalition's changes


def coalition_of(row: NDArray[np.bool_]) -> Coalition:
    """The players in one row of `Coalitions`."""
    return frozenset(np.flatnonzero(row).tolist())


class Headline(NamedTuple):
    """A figure whose change is attributed. `year` is empty for a study that has no years."""

    measure: str
    year: int | str


class HeadlineFigure(NamedTuple):
    name: str
    unit: str
    value: float


class Outcome(NamedTuple):
    """`figures` are all the results, under the labels of `StudyKind.columns`."""

    figures: Figures
    headlines: Mapping[Headline, HeadlineFigure]


class StudyKind:
    """What a diff needs to know of one kind of study. Each kind has a subclass."""

    name: str
    columns: tuple[str, ...]  # the labels of a result, `measure` first
    charted: tuple[str, ...]  # the measures that get a waterfall chart
    descriptive: tuple[str, ...]  # top-level keys that cannot move a result

    def outcome(self, document: Document[Any]) -> Outcome:
        """Build and run a study. One that cannot be built raises InputError."""
        raise NotImplementedError

    def notes_on(self, key: str) -> list[str]:
        """What a change to a key moves, beyond the results that are compared."""
        return []

    def totals(
        self, document_of: DocumentOf, coalitions: Coalitions, headlines: Sequence[Headline]
    ) -> Array:
        """The headlines of each coalition, with 0 for any that it lacks.

        Override this where there is a faster way.
        """
        totals = []
        for row in coalitions:
            found = self.outcome(document_of(coalition_of(row))).headlines
            totals.append([found[key].value if key in found else 0 for key in headlines])
        return np.array(totals, float)


@dataclass(frozen=True, eq=False)
class ComparedRun:
    """One that was read from a workbook alone has no `document`, and only its tables' hashes."""

    label: str
    study_kind: StudyKind
    outcome: Outcome
    places: tuple[str, ...]
    assumptions: Mapping[str, float | str]  # each key's value, and notes such as `low` and `high`
    hashes: Mapping[str, str]  # of each table, by its key
    document: Document[Any] | None = None
    tables: Mapping[str, Table] = field(default_factory=dict)
    is_partial: bool = False  # it holds only some of the study's results
    scope: str = ""  # what its titles add, as in `attributable to smoking`
    notes: tuple[str, ...] = ()
    warnings: Callable[[], Sequence[Problem]] = tuple  # found on demand, since that takes time
