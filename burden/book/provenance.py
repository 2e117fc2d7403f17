"""The sheets that say what a workbook was made from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from burden.assumptions.document import Document
from burden.assumptions.fields import DERIVED, Number, TableFile
from burden.assumptions.flat import as_text, made_labels, value_of
from burden.assumptions.settings import Setting
from burden.book.contents import Column, Row, Sheet, Value, text_sheet
from burden.problems import Problem
from burden.quantity import Quantity
from burden.tables.files import InputFile
from burden.version import FORMAT, __version__

RUN_RECORD = "Run record"
NO_SOURCE = "Not given"
SET_IN = Column("Set in")
COLUMNS = (
    Column("Key"),
    Column("Value", "general"),
    Column("Unit"),
    Column("Low", "general"),
    Column("High", "general"),
    Column("Distribution"),
    Column("Source"),
    SET_IN,
)


@dataclass
class _AssumptionRow:
    """A cell for each of COLUMNS, in their order."""

    key: str
    value: Value
    unit: str | None = None
    low: float | None = None
    high: float | None = None
    distribution: str | None = None
    source: str | None = None
    set_in: str = "default"


def assumptions_sheet(
    document: Document[Any],
    numbers: Mapping[str, Quantity],
    derived: Mapping[str, Quantity] | None = None,
) -> Sheet:
    """Every key that was set, and then each number that took its default."""
    rows = {".".join(key): _row(setting) for key, setting in document.settings.items()}
    for key, number in numbers.items():
        if key not in rows:
            rows[key] = _AssumptionRow(key, value_of(number), source="Default")
        rows[key].unit = number.unit or None
    for key, label in made_labels(document).items():
        rows[key] = _AssumptionRow(key, label, source="Made from prices")
    for key, quantity in (derived or {}).items():
        row = rows[key]
        if row.value == DERIVED:
            source = f"Derived as {quantity.at():.6g}"
            if row.set_in != "default":
                source += f": {row.source}"
            row.source = source

    title = "Every assumption, with its source and the file that set it"
    notes = [
        "Units: as given in each row. A share is a fraction, so 0.03 is 3%.",
        "Source: as given in each row.",
    ]
    body = [Row(list(vars(row).values())) for row in rows.values()]
    return Sheet("Assumptions", title, notes, list(COLUMNS), body)


def _row(setting: Setting) -> _AssumptionRow:
    key = ".".join(setting.key)
    value = setting.value
    if isinstance(value, Number):
        return _AssumptionRow(
            key,
            value.stated,
            unit=_unit(value),
            low=value.low,
            high=value.high,
            distribution=_distribution(value),
            source=value.source or NO_SOURCE,
            set_in=setting.set_in,
        )
    if isinstance(value, TableFile):
        source = value.source or NO_SOURCE
        name = value.file.path.name
        unit = f"table, {value.prices.described}" if value.prices else "table"
        return _AssumptionRow(key, name, unit=unit, source=source, set_in=setting.set_in)
    return _AssumptionRow(key, as_text(value), set_in=setting.set_in)


def _unit(number: Number) -> str | None:
    if number.formula:
        return "formula"
    return number.prices.described if number.prices else None


def _distribution(number: Number) -> str | None:
    parts: list[str] = []
    if number.distribution:
        parts.append(number.distribution)
    if number.level:
        parts.append(f"{number.interval} interval")
    if number.standard_error is not None:
        parts.append(f"standard error {number.standard_error:.15g}")
    return ", ".join(parts) or None


def notes_sheet(notes: Mapping[str, str], warnings: Iterable[Problem]) -> Sheet:
    rows = list(notes.items())
    rows += [("Warning", without_folders(warning)) for warning in warnings]
    source = "Source: the assumptions, and this run."
    return text_sheet("Notes", "Notes and warnings", [source], ["Topic", "Note"], rows)


def without_folders(problem: Problem) -> str:
    """A workbook names no folders: it goes to others, and is the same wherever it was made."""
    file, comma, rest = problem.where.partition(", ")
    name = file.replace("\\", "/").rpartition("/")[2]
    return f"{name}{comma}{rest}: {problem.message}"


def input_files(document: Document[Any]) -> list[tuple[str, InputFile]]:
    files = [("Assumptions file", file) for file in document.files]
    return files + [(key, table.file) for key, table in document.tables.items()]


def run_record_sheet(document: Document[Any], kind: str) -> Sheet:
    return record_sheet(kind, "the version and the input files", input_files(document))


def record_sheet(
    kind: str,
    subject: str,
    files: Iterable[tuple[str, InputFile]],
    options: Iterable[tuple[str, str]] = (),
) -> Sheet:
    """It has no date, so that the same inputs give the same bytes."""
    stated = [
        ("burden version", __version__),
        ("Format", str(FORMAT)),
        ("Workbook", kind),
        *options,
    ]
    rows: list[Sequence[Value]] = [[item, value, None] for item, value in stated]
    rows += [[item, file.path.name, file.sha256] for item, file in files]
    notes = ["Source: this run. A file with the same SHA-256 has the same contents."]
    title = f"{RUN_RECORD}: {subject}"
    return text_sheet(RUN_RECORD, title, notes, ["Item", "Value", "SHA-256"], rows)
