"""The Study: its assumptions and tables, with what is to be said of them, and how to load one."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from burden.assumptions.document import Document, Set, changes_of, document_of, load_document
from burden.assumptions.settings import Settings
from burden.cost.assemble import AssembledStudy, assemble
from burden.cost.edits.currency import unconverted_amounts
from burden.cost.edits.half_replaced import half_replaced
from burden.cost.edits.unused import unused_numbers, unused_tables
from burden.cost.edits.used_inputs import UsedInputs
from burden.cost.schema import Assumptions, cost_schema
from burden.problems import Findings, Problem
from burden.tables.files import InputFile


@dataclass(frozen=True, eq=False, repr=False)
class Study(AssembledStudy):
    """Validated assumptions with their tables. Only `with_changes` and `warnings` are public."""

    checks_edits: bool = True  # False where `build_warnings` already has what is to be said

    @cached_property
    def warnings(self) -> tuple[Problem, ...]:
        """Worked out on demand, so that the variants built for cases and diffs pay nothing."""
        if not self.checks_edits:
            return self.build_warnings
        return (*self.build_warnings, *self.edit_warnings())

    def edit_warnings(self, also_used: Iterable[str] = ()) -> Iterator[Problem]:
        """`also_used` are keys that a command reads beyond the study's own results."""
        usage = UsedInputs(self, also_used)
        for check in (unused_numbers, unused_tables, unconverted_amounts, half_replaced):
            yield from check(usage)

    def with_changes(self, changes: Mapping[str, Any]) -> "Study":
        """A new study with some keys changed, as in `{"discount_rate": "5%"}`, and validated."""
        return build_study(self.document.with_changes(changes_of(changes)), like=self)

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the settings and the tables' bytes, so it needs no file."""
        document = self.document
        _ = self.warnings  # they may need a table that was replaced, so it is read now
        state = (document.notes, self.build_warnings, self.checks_edits)
        return _unpickled, (document.settings, document.files, *state)

    def __repr__(self) -> str:
        places = len(self.structure.places)
        return f"<Study {self.assumptions.title!r}: {places} places, {self.structure.years}>"


def _unpickled(
    settings: Settings,
    files: tuple[InputFile, ...],
    notes: tuple[Problem, ...],
    build_warnings: tuple[Problem, ...],
    checks_edits: bool,
) -> Study:
    study = build_study(document_of(cost_schema(), settings, files, notes))
    return replace(study, build_warnings=build_warnings, checks_edits=checks_edits)


def load_study(file: InputFile | str | os.PathLike[str], sets: Iterable[Set] = ()) -> Study:
    findings = Findings()
    if not isinstance(file, InputFile):
        file = InputFile(Path(file).absolute())
    return build_study(load_document(file, cost_schema(), sets, findings), findings)


def load_studies(sources: Iterable[Study | Path]) -> list[Study]:
    """Load those that are paths. The mistakes of all are raised together."""
    findings = Findings()
    studies = []
    for source in sources:
        with findings.collecting():
            studies.append(source if isinstance(source, Study) else load_study(source))
    findings.raise_errors()
    return studies


def build_study(
    document: Document[Assumptions], findings: Findings | None = None, like: Study | None = None
) -> Study:
    return Study(**vars(assemble(document, findings, like)))
