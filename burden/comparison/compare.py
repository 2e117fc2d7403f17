"""The comparison of two sides."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from burden.book.provenance import without_folders
from burden.comparison.attribution import Attribution, attribute
from burden.comparison.changes import Change, changes_between, respelt_like
from burden.comparison.differences import Differences, differences_between
from burden.comparison.run import ComparedRun, Headline
from burden.problems import Problem, refuse
from burden.tables.write import CsvTable

if TYPE_CHECKING:
    import pandas as pd


class Diff:
    """What differs between two versions of a study."""

    def __init__(self, before: ComparedRun, after: ComparedRun) -> None:
        if before.study_kind.name != after.study_kind.name:
            message = (
                f"this is a study of {after.study_kind.name}, "
                f"and {before.label} is one of {before.study_kind.name}. Compare two of one kind."
            )
            raise refuse(after.label, message)
        self.before = before
        self.after = respelt_like(before, after)

    @cached_property
    def changed(self) -> list[Change]:
        return changes_between(self.before, self.after)

    @cached_property
    def moved(self) -> Differences:
        return differences_between(self.before, self.after)

    @cached_property
    def attributed(self) -> Attribution:
        return attribute(self.before, self.after, self.changed)

    @cached_property
    def headlines(self) -> list[Headline]:
        """Those of either side, by measure and then year."""
        either = dict.fromkeys([*self.before.outcome.headlines, *self.after.outcome.headlines])
        measures = list(dict.fromkeys(headline.measure for headline in either))

        def position(headline: Headline) -> tuple[int, int | str]:
            return measures.index(headline.measure), headline.year

        return sorted(either, key=position)

    @cached_property
    def places(self) -> frozenset[str]:
        return frozenset((*self.before.places, *self.after.places))

    @property
    def differs(self) -> bool:
        """Whether any result differs."""
        return bool(self.moved)

    @property
    def scope(self) -> str:
        """What every title of results must add. It is often empty."""
        if self.before.scope == self.after.scope:
            return self.before.scope
        sides = {"before": self.before.scope, "after": self.after.scope}
        return "; ".join(f"{scope} ({side})" for side, scope in sides.items() if scope)

    @property
    def notes(self) -> list[str]:
        notes = [*self.before.notes, *self.after.notes]
        for change in self.changed:
            if change.key == "currency":
                currencies = f"{change.before}, {change.after}"
                notes.append(f"The sides' money is in different units ({currencies}), unconverted.")
            notes += self.before.study_kind.notes_on(change.key)
        return list(dict.fromkeys(notes))

    @property
    def warnings(self) -> list[Problem]:
        """What a run of either side would warn of, and only once of two copies of a file."""
        warnings: dict[str, Problem] = {}
        for warning in (*self.before.warnings(), *self.after.warnings()):
            warnings.setdefault(without_folders(warning), warning)
        return list(warnings.values())

    def tables(self) -> dict[str, CsvTable]:
        """The headings and rows of each CSV file."""
        changes = ((change.key, change.before, change.after) for change in self.changed)
        labels = self.before.study_kind.columns
        return {
            "changes": CsvTable(("key", "before", "after"), changes),
            "differences": CsvTable((*labels, "before", "after", "change"), self.moved.rows()),
            "attribution": CsvTable(
                ("measure", "year", "key", "contribution"), self._attribution_rows()
            ),
        }

    def _attribution_rows(self) -> Iterator[Sequence[object]]:
        for headline in self.headlines:
            for key, by_headline in self.attributed.contributions.items():
                if headline in by_headline:
                    yield (*headline, key, by_headline[headline])

    def _frame(self, name: str) -> pd.DataFrame:
        import pandas as pd

        columns, rows = self.tables()[name]
        return pd.DataFrame(list(rows), columns=list(columns))

    @property
    def changes(self) -> pd.DataFrame:
        return self._frame("changes")

    @property
    def differences(self) -> pd.DataFrame:
        return self._frame("differences")

    @property
    def attribution(self) -> pd.DataFrame:
        """Empty where attribution is impossible, and `attrs["method"]` then says why."""
        frame = self._frame("attribution")
        frame.attrs["method"] = self.attributed.method
        return frame
