"""Putting files on the disk."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from burden.problems import refuse
from burden.tables.files import shown
from burden.version import FORMAT, __version__


def publish(
    folder: Path,
    kind: str,
    files: Mapping[str, bytes],
    inputs: Iterable[Path] = (),
    record: Mapping[str, Any] | None = None,
) -> list[Path]:
    """Write one command's files, with `KIND.json` to list them. `inputs` are never overwritten."""
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    manifest = {"format": FORMAT, "kind": kind, "version": __version__, "files": hashes, **(record or {})}
    everything = {**files, f"{kind}.json": (json.dumps(manifest, indent=1, ensure_ascii=False) + "\n").encode()}
    _write({folder / name: content for name, content in everything.items()}, inputs)
    return [folder / name for name in files]


def create(files: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write files that become the user's own, such as an imported table. One that exists already is refused."""
    for path, content in files.items():
        if path.exists() and (not path.is_file() or path.read_bytes() != content):
            raise refuse(shown(path), "this file exists already. Remove it, or choose another name.")
    _write(files, inputs)


def _write(files: Mapping[Path, bytes], inputs: Iterable[Path]) -> None:
    protected = {path.resolve() for path in inputs}
    for path in files:
        if path.resolve() in protected:
            raise refuse(shown(path), "this is one of the inputs, and would be overwritten. Choose another --out.")
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
