"""What a kind of study must offer, for its runs to be compared."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from burden.assumptions.dump import RESOLVED
from burden.book.contents import Sheet
from burden.comparison.run import ComparedRun, Outcome, StudyKind
from burden.storage.manifest import Manifest
from burden.tables.files import InputFile


@dataclass(frozen=True, eq=False)
class LoadedRun:
    """A side, with the results or else the stored sheets that its report's tables come from."""

    run: ComparedRun
    kind: "RunReader"
    results: Any = None
    sheets: Sequence[Sheet] = ()

    def tables(self, units_like: "LoadedRun") -> Sequence[Sheet]:
        if self.results is None:
            return self.sheets
        return self.kind.tables(self.results, units_like.results)


class RunReader:
    study_kind: StudyKind
    manifest: str  # the kind that it gives to `publish`
    resolved: str = RESOLVED  # the name of its resolved assumptions in an output folder
    workbook: str  # the name of its workbook in an output folder

    def run(self, file: InputFile, label: str) -> LoadedRun:
        """Load and run an assumptions file."""
        raise NotImplementedError

    def is_known_to_match(self, manifest: Manifest, today: LoadedRun) -> bool:
        """Whether an output folder's manifest shows that its results are today's."""
        return False

    def stored(self, files: Callable[[str], InputFile], today: LoadedRun) -> Outcome:
        """The results in an output folder's CSV files. `today` is its assumptions, run again."""
        raise NotImplementedError

    def in_workbook(
        self, book: Mapping[str, Sheet], file: InputFile
    ) -> tuple[Outcome, tuple[str, ...], bool]:
        """A workbook's results, its places, and whether it holds only some of the results."""
        raise NotImplementedError

    def scope_in(self, book: Mapping[str, Sheet]) -> str:
        """What a workbook's titles say that its results are limited to."""
        return ""

    def tables(self, results: Any, units_like: Any) -> Sequence[Sheet]:
        """The report's numbered tables, in the units of `units_like` unless that is None."""
        raise NotImplementedError
