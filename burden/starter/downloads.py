"""The files that `--from` names, what each can supply, and what became of it."""

import filecmp
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from burden.importers.recognition import supplied_by
from burden.problems import InputError, refuse
from burden.tables.files import shown

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".zip", ".gz")
HIDDEN = (".", "~$", "__MACOSX")
# How publishers name their files. The user should hear why one of these is of no use.
GBD_NAME = re.compile(r"IHME-GBD")
PUBLISHERS_NAME = re.compile(r"IHME-GBD|^API_|^WPP|^WEO|Data_Extract")


@dataclass(eq=False)
class Download:
    path: Path
    is_named: bool  # by the user, and not merely found in a folder
    kinds: set[str] = field(default_factory=set)
    is_used: bool = False
    reasons: dict[str, None] = field(default_factory=dict)  # why some or all of it was not used

    @property
    def label(self) -> str:
        return shown(self.path)

    def set_aside(self, reason: str) -> None:
        self.reasons[reason] = None


def find_downloads(sources: Sequence[Path]) -> list[Download]:
    """Named files come first, and then the newest."""
    found: dict[Path, Download] = {}
    for source in sources:
        if not source.exists():
            message = "there is no such file or folder. Check its name, and the folder you are in."
            raise refuse(f"--from {source}", message)
        if source.is_dir():
            for path in _files_in(source):
                found.setdefault(path.resolve(), Download(path, is_named=False))
        else:
            found[source.resolve()] = Download(source, is_named=True)
    downloads = sorted(found.values(), key=_precedence)
    for index, download in enumerate(downloads):
        _recognise(download, earlier=downloads[:index])
    return downloads


def _precedence(download: Download) -> tuple[bool, float, str]:
    return not download.is_named, -download.path.stat().st_mtime, download.path.name


def _files_in(folder: Path) -> Iterator[Path]:
    """Its files, and the tables one folder down, where a zip is unpacked."""
    try:
        entries = _visible(folder)
    except OSError as error:
        message = f"cannot read this folder ({error.strerror}). Copy the files to another."
        raise refuse(f"--from {folder}", message) from None
    for entry in entries:
        try:
            if entry.is_dir():
                yield from (path for path in _visible(entry) if path.is_file() and _is_table(path))
            elif entry.is_file():
                yield entry
        except OSError:
            continue  # a folder that the user may not open holds none of their downloads


def _visible(folder: Path) -> list[Path]:
    return [path for path in sorted(folder.iterdir()) if not path.name.startswith(HIDDEN)]


def _is_table(path: Path) -> bool:
    return path.suffix.casefold() in TABLE_SUFFIXES


def _recognise(download: Download, earlier: Sequence[Download]) -> None:
    path = download.path
    if not download.is_named and not _is_table(path):
        return
    is_expected = download.is_named or PUBLISHERS_NAME.search(path.name)
    try:
        kinds = supplied_by(path)
    except InputError as error:
        if is_expected:
            download.set_aside(error.problems[0].message)
        return
    for other in earlier:
        if kinds and other.kinds == kinds and filecmp.cmp(other.path, path, shallow=False):
            download.set_aside(f"it is a copy of {other.label}.")
            return
    download.kinds = kinds
    if not kinds and GBD_NAME.search(path.name):
        download.kinds = {"prevalence"}  # so that the importer says what it lacks
    elif not kinds and is_expected:
        download.set_aside(
            "burden finds nothing in it that a study needs. If it has such figures under other "
            "headings, give it to 'burden import', and the table that this writes to --from."
        )
