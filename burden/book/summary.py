"""The few tables and sentences that a terminal or a notebook shows of an analysis."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from burden.book.text import sheet_lines

if TYPE_CHECKING:
    from burden.book.contents import Sheet


class Summary(NamedTuple):
    sheets: Sequence["Sheet"]
    findings: Sequence[str] = ()
    notes: Sequence[str] = ()  # what a reader must know to quote the figures

    @property
    def sentences(self) -> list[str]:
        return [*self.findings, *(f"Note: {note}" for note in self.notes)]


class Summarised:
    """An object that shows its summary, in plain text or as a notebook's HTML."""

    def _heading(self) -> str:
        raise NotImplementedError

    def _summary(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        summary = self._summary()
        lines = [f"<{self._heading()}>"]
        for sheet in summary.sheets:
            lines += [*sheet_lines(sheet), ""]
        lines += summary.sentences
        return "\n".join(lines).rstrip()

    def _repr_html_(self) -> str:
        from burden.book.html.write import notebook_html

        summary = self._summary()
        return notebook_html(self._heading(), summary.sheets, summary.sentences)
