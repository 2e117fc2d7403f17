"""`KIND.json`, which lists the files that a command wrote to a folder, and finds stale ones."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from burden.problems import InputError, Problem, refuse
from burden.tables.files import shown
from burden.tables.text import decode, quoted
from burden.version import FORMAT, __version__

STUDY = "study"  # the manifest's key for a fingerprint


def fingerprint(snapshot: Mapping[str, bytes]) -> str:
    """One digest of a study's resolved assumptions and its tables, whatever their line ends."""
    digests = [sha256(content.replace(b"\r\n", b"\n")) for content in snapshot.values()]
    return sha256(" ".join(sorted(digests)).encode())


def stale_outputs(folder: Path, kind: str, study: str) -> list[Problem]:
    """A warning if the folder has files of this kind of command that are not of this study."""
    manifest = None
    with suppress(InputError):  # that command says so, when it is next run
        manifest = load_manifest(folder, kind)
    if manifest is None or manifest.record.get(STUDY) == study:
        return []
    names = [name for name in manifest.files if "/" not in name and (folder / name).is_file()]
    if not names:
        return []
    state = "are out of date: they belong to an earlier run, with other assumptions or tables"
    if STUDY not in manifest.record:
        state = "may be out of date: they belong to an earlier run, by an earlier burden"
    message = (
        f"the {kind} files here ({', '.join(names)}) {state}. To renew them, repeat this command "
        f"as 'burden {kind}', with the same file, --set and --out."
    )
    return [Problem(shown(folder), message)]


MAX_BYTES = 10_000_000
OWN_KEYS = ("format", "kind", "version", "files", "found")
WARNINGS = "warnings"  # a key of the record
AFRESH = "Move or remove the folder's files, or choose another --out."


@dataclass(frozen=True)
class Manifest:
    kind: str
    files: Mapping[str, str]  # each file's SHA-256
    # Files that were there already with the right content, and so are not ours.
    found: tuple[str, ...] = ()
    record: Mapping[str, Any] = field(default_factory=dict)
    version: str = __version__

    @property
    def name(self) -> str:
        return f"{self.kind}.json"

    @property
    def warnings(self) -> tuple[Problem, ...] | None:
        """Those of the command that wrote the folder, if it recorded them."""
        texts = self.record.get(WARNINGS)
        if not isinstance(texts, list):
            return None
        return tuple(Problem.parse(str(text)) for text in texts)

    def as_bytes(self) -> bytes:
        data = {"format": FORMAT, "kind": self.kind, "version": self.version, "files": self.files}
        if self.found:
            data["found"] = list(self.found)
        text = json.dumps({**data, **self.record}, indent=1, ensure_ascii=False)
        return f"{text}\n".encode()


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def is_unchanged(path: Path, digest: str) -> bool:
    """Git may change the line ends of a text file, which is no edit."""
    content = path.read_bytes()
    if sha256(content) == digest:
        return True
    unix = content.replace(b"\r\n", b"\n")
    return digest in (sha256(unix), sha256(unix.replace(b"\n", b"\r\n")))


def is_inside(folder: Path, name: object) -> bool:
    """Whether a name stays within the folder on every system, even through a link."""
    if not isinstance(name, str) or "\0" in name:
        return False
    on_windows = PureWindowsPath(name)
    if not on_windows.parts or on_windows.anchor or ".." in on_windows.parts:
        return False
    real_parent = Path(os.path.realpath((folder / name).parent))
    return real_parent.is_relative_to(os.path.realpath(folder))


def load_manifest(folder: Path, kind: str) -> Manifest | None:
    """None if the folder has no such file."""
    path = folder / f"{kind}.json"
    if not os.path.lexists(path):
        return None
    data = _data(path) or {}
    written_format = data.get("format")
    if type(written_format) is int and written_format > FORMAT:
        message = (
            f"a newer burden wrote this, in format {written_format}, and this burden reads "
            f"format {FORMAT}. Install a newer burden, or use another folder."
        )
        raise refuse(shown(path), message)
    if written_format != FORMAT or not isinstance(data.get("files"), dict):
        message = f"this is damaged, or is not the list of files that burden writes. {AFRESH}"
        raise refuse(shown(path), message)
    for name in data["files"]:
        if not is_inside(folder, name):
            message = f"this lists {quoted(name)}, which is outside its folder. {AFRESH}"
            raise refuse(shown(path), message)

    found = data["found"] if isinstance(data.get("found"), list) else []
    record = {key: value for key, value in data.items() if key not in OWN_KEYS}
    version = str(data.get("version", ""))
    return Manifest(kind, data["files"], tuple(map(str, found)), record, version)


def listed_by_others(folder: Path, kind: str) -> dict[str, str]:
    """The files of other commands that share the folder, manifests included, each with its
    manifest's name.
    """
    listed: dict[str, str] = {}
    for path in folder.glob("*.json"):
        data = _data(path) if path.stem != kind else None
        if data and isinstance(data.get("files"), dict):
            listed |= dict.fromkeys([*data["files"], path.name], path.name)
    return listed


def verify(folder: Path, manifest: Manifest, names: Iterable[str]) -> None:
    remedy = f"Run 'burden {manifest.kind}' again."
    for name in names:
        path = folder / name
        try:
            if name not in manifest.files or not path.is_file():
                message = f"this file is missing from the outputs that {manifest.name} lists."
                raise refuse(shown(path), f"{message} {remedy}")
            if not is_unchanged(path, manifest.files[name]):
                message = "this file has been changed since burden wrote it."
                raise refuse(shown(path), f"{message} {remedy}")
        except OSError as error:
            message = f"cannot read it ({error.strerror}). Close it in any other program."
            raise refuse(shown(path), message) from None


def _data(path: Path) -> dict[str, Any] | None:
    """The content of a file that calls itself the manifest of the kind that it is named for."""
    try:
        if not path.is_file() or path.stat().st_size > MAX_BYTES:
            return None
        data = json.loads(decode(path.read_bytes()))
    except (OSError, ValueError, RecursionError):
        return None
    if isinstance(data, dict) and data.get("kind") == path.stem:
        return data
    return None
