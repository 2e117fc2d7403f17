"""Telling what a side is, and reading it: a file, folder, workbook or `REVISION:PATH` in git."""

import contextlib
import importlib
import os
import re
import shlex
import subprocess
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from burden.assumptions.chain import kind_of, read_chain
from burden.book.contents import Sheet, Value
from burden.book.provenance import RUN_RECORD
from burden.book.xlsx.read import read_book, run_record
from burden.comparison.differences import differences_between
from burden.comparison.figures import Figures
from burden.comparison.readers.reader import LoadedRun, RunReader
from burden.comparison.run import ComparedRun, Outcome
from burden.problems import Findings, InputError, Problem, refuse
from burden.quantity import Label
from burden.storage.folder import read_manifest
from burden.tables.files import InputFile
from burden.tables.names import unmarked_name
from burden.tables.table import Coded
from burden.tables.text import as_name

ZIP_SIGNATURE = b"PK\x03\x04"


def is_revision(text: str) -> bool:
    """`C:\\study` is a path, and so is anything that exists."""
    return ":" in text and not re.match(r"[A-Za-z]:[\\/]", text) and not os.path.lexists(text)


def at_revision(text: str) -> InputFile:
    """Its parents and tables come from the same revision, unless they lie outside the repository.

    As in git, the path starts from the top of the repository, or from here if it starts with a
    dot. One that is not found from the top is tried from here too.
    """
    revision, _, relative = text.rpartition(":")
    if not revision or revision.startswith("-"):
        message = "expected a git revision, a colon and a file, as in HEAD:assumptions/base.yaml."
        raise refuse(text, message)
    root = _repository_root(text)
    as_commit = f"{revision}^{{commit}}"
    found = _git(text, "rev-parse", "--verify", "--quiet", "--end-of-options", as_commit)
    if found is None:
        raise refuse(text, f"git has no revision '{revision}'. 'git log --oneline' lists them.")
    commit = found.decode().strip()

    def read(path: Path) -> bytes:
        real_path = Path(os.path.realpath(path))
        if not real_path.is_relative_to(root):
            return path.read_bytes()
        in_repository = real_path.relative_to(root).as_posix()
        content = _git(text, "cat-file", "blob", f"{commit}:{in_repository}")
        if content is None:
            raise FileNotFoundError(0, f"it is not in revision {revision}")
        return content

    relative = relative.replace("\\", "/")
    from_top = (
        not relative.startswith(".")
        and _git(text, "cat-file", "-e", f"{commit}:{relative}") is not None
    )
    start = root if from_top else Path.cwd()
    return InputFile(start / relative, read, f"{revision}:")


def _repository_root(text: str) -> Path:
    done = _run_git(text, "rev-parse", "--show-toplevel")
    if done.returncode == 0:
        return Path(os.fsdecode(done.stdout).strip()).resolve()
    complaint = done.stderr.decode(errors="replace").strip()
    if "not a git repository" in complaint:
        problem = "there is no such file, and this folder is not in a git repository"
        raise refuse(text, f"{problem}. Check the name.")
    if advice := re.search(r"--add safe\.directory (.+)", complaint):
        folder = " ".join(shlex.split(advice[1]))  # git's single quotes would not work in cmd.exe
        message = (
            "git will not read this repository, because another user owns it or its drive records "
            f'no owner. If you trust it, run: git config --global --add safe.directory "{folder}"'
        )
        raise refuse(text, message)
    message = f"git cannot read the repository here ({' '.join(complaint.split())})."
    raise refuse(text, f"{message} Mend that, or give a copy of the file in place of the revision.")


def _git(text: str, *arguments: str) -> bytes | None:
    """What git prints, or None if it fails."""
    done = _run_git(text, *arguments)
    return done.stdout if done.returncode == 0 else None


def _run_git(text: str, *arguments: str) -> subprocess.CompletedProcess[bytes]:
    """`text` is the side that an error names."""
    in_english = {**os.environ, "LC_ALL": "C"}
    try:
        return subprocess.run(
            ["git", *arguments],
            capture_output=True,
            stdin=subprocess.DEVNULL,
            env=in_english,
            check=False,
        )
    except OSError:
        message = "there is no such file, and git is not installed to look for a revision."
        raise refuse(text, message) from None


class RunNames(NamedTuple):
    """How a kind of study's stored runs are recognised."""

    manifest: str
    workbook: str  # what its workbook's run record calls it


# Under the name of the module that reads each kind of study.
KINDS = {"cost": RunNames("run", "report"), "incidence": RunNames("incidence", "incidence")}


def read_runs(first: str, second: str) -> tuple[LoadedRun, LoadedRun]:
    """A folder that holds runs of both kinds is read as the kind of the other side."""
    if Path(first).is_dir():
        after = read_run(second)
        return read_run(first, after.run.study_kind.name), after
    before = read_run(first)
    return before, read_run(second, before.run.study_kind.name)


def read_run(text: str, prefer: str = "cost") -> LoadedRun:
    if Path(text).is_dir():
        return _folder(Path(text), text, prefer)
    file = at_revision(text) if is_revision(text) else InputFile(Path(text).absolute())
    if file.content.startswith(ZIP_SIGNATURE):
        return _workbook(file, text)
    if file.path.suffix.casefold() in (".csv", ".json"):
        expected = "an assumptions file, an output folder or a workbook"
        raise refuse(text, f"expected {expected}. Give this file's folder.")
    kind = kind_of(read_chain(file, Findings()))
    return _kind(kind if kind in KINDS else "cost").run(file, text)


def _kind(name: str) -> RunReader:
    kind: RunReader = importlib.import_module(f"burden.comparison.readers.{name}").KIND
    return kind


def _kinds_in(folder: Path) -> list[str]:
    return [kind for kind, names in KINDS.items() if (folder / f"{names.manifest}.json").is_file()]


def _folder(folder: Path, label: str, prefer: str) -> LoadedRun:
    """The stored results stand, even where this version of burden would give others."""
    present = _kinds_in(folder)
    if not present:
        message = "this folder holds no run of burden. Give a folder that 'burden run' wrote."
        raise refuse(label, message)
    kind = _kind(prefer if prefer in present else present[0])
    manifest = read_manifest(folder, kind.manifest, verify=())
    text_files = [name for name in manifest.files if not name.endswith(".xlsx")]
    read_manifest(folder, kind.manifest, verify=text_files)

    def stored(name: str) -> InputFile:
        return InputFile(folder.absolute() / name)

    today = kind.run(stored(kind.resolved), label)
    recorded = manifest.warnings
    if recorded is not None:
        today = replace(today, run=replace(today.run, warnings=lambda: recorded))
    if kind.is_known_to_match(manifest, today):
        return today
    side = replace(today.run, outcome=_with_keys_of(today.run, kind.stored(stored, today)))
    if not differences_between(side, today.run):
        return today
    note = (
        f"{label} was written by a version of burden that gave other results. "
        "Its stored results are compared."
    )
    sheets = _numbered_tables(read_book(stored(kind.workbook)))
    return LoadedRun(replace(side, notes=(note,)), kind, sheets=sheets)


def _with_keys_of(today: ComparedRun, stored: Outcome) -> Outcome:
    """Stored results may know a severity or a cause by its key without combining marks."""
    keys: dict[str, dict[Label, Label]] = {}
    for table in today.tables.values():
        for name, spellings in table.spellings.items():
            for key, text in spellings.items():
                if key == as_name(text) != unmarked_name(text):
                    keys.setdefault(name, {})[unmarked_name(text)] = key
    columns = []
    for name, column in zip(today.study_kind.columns, stored.figures.columns, strict=True):
        renamed = [keys.get(name, {}).get(label, label) for label in column.labels]
        columns.append(Coded.of(renamed).take(column.codes))
    return stored._replace(figures=Figures(columns, stored.figures.values))


def _workbook(file: InputFile, label: str) -> LoadedRun:
    if version := _enclosing_run(file, label):
        return version
    written_as = run_record(read_book(file, only=[RUN_RECORD]))["Workbook"]
    if written_as == "model":
        from burden.comparison.readers.cost import model_version

        return model_version(file, label)
    book = read_book(file)
    kind_by_workbook = {names.workbook: kind for kind, names in KINDS.items()}
    if written_as not in kind_by_workbook or "Assumptions" not in book:
        message = "this workbook cannot be compared. Give a run's report.xlsx, with all its sheets."
        raise refuse(file.label, message)
    kind = _kind(kind_by_workbook[written_as])
    outcome, places, is_partial = kind.in_workbook(book, file)
    assumptions, hashes = _stated_inputs(book)
    side = ComparedRun(label, kind.study_kind, outcome, places, assumptions, hashes)
    side = replace(side, scope=kind.scope_in(book), warnings=lambda: _stated_warnings(book))
    if is_partial:
        note = f"{label} holds only some of its study's results, and only those are compared."
        side = replace(side, is_partial=True, notes=(note,))
    return LoadedRun(side, kind, sheets=_numbered_tables(book))


def _enclosing_run(file: InputFile, label: str) -> LoadedRun | None:
    """A workbook that is still as it was written, in its output folder, stands for that folder."""
    if file.prefix:
        return None
    folder = file.path.parent
    with contextlib.suppress(InputError):
        for kind in _kinds_in(folder):
            hashes = read_manifest(folder, KINDS[kind].manifest, verify=()).files
            if hashes.get(file.path.name) == file.sha256:
                return _folder(folder, label, kind)
    return None


def _stated_inputs(book: dict[str, Sheet]) -> tuple[dict[str, float | str], dict[str, str]]:
    """The assumptions, and the hashes of the tables."""
    records = [*_records(book["Assumptions"]), *_records(book[RUN_RECORD])]
    tables = [record for record in records if str(record.get("Unit")).split(",")[0] == "table"]
    table_keys = {record["Key"] for record in tables}
    assumptions: dict[str, float | str] = {}
    hashes = {}
    for record in records:
        if record.get("Item") in table_keys:
            hashes[str(record["Item"])] = str(record.get("SHA-256"))
        if "Key" not in record or record["Key"] in table_keys:
            continue
        for heading, suffix in (("Value", ""), ("Low", ":low"), ("High", ":high")):
            value = record.get(heading)
            if isinstance(value, float | str):
                assumptions[f"{record['Key']}{suffix}"] = value
    return assumptions, hashes


def _stated_warnings(book: dict[str, Sheet]) -> tuple[Problem, ...]:
    warnings = []
    for record in _records(book["Notes"]) if "Notes" in book else []:
        if record.get("Topic") == "Warning":
            warnings.append(Problem.parse(str(record.get("Note"))))
    return tuple(warnings)


def _records(sheet: Sheet) -> list[dict[str, Value]]:
    headings = [column.heading for column in sheet.columns]
    return [dict(zip(headings, row.cells, strict=True)) for row in sheet.rows]


def _numbered_tables(book: dict[str, Sheet]) -> list[Sheet]:
    return [sheet for name, sheet in book.items() if name.startswith("Table ")]
