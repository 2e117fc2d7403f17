"""A file that a user gave us: its bytes, read once, and its name in messages."""

import hashlib
import os
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from burden.problems import refuse

Reader = Callable[[Path], bytes]


def shown(path: Path) -> str:
    """A path as the user would type it: relative to the current folder when it lies inside it."""
    whole = Path(os.path.normpath(path.absolute()))
    return str(whole.relative_to(Path.cwd()) if whole.is_relative_to(Path.cwd()) else whole)


@dataclass(eq=False)
class InputFile:
    """`read` lets the bytes come from elsewhere than the disk, such as a git revision, which `prefix` then names."""

    path: Path
    read: Reader = Path.read_bytes
    prefix: str = ""
    named_at: str = ""  # the file, line and key that point to this file
    sheet: str | None = None
    decimal: str | None = None  # "." or ",", where the table itself cannot settle it
    parsed: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    @cached_property
    def label(self) -> str:
        return self.prefix + shown(self.path)

    @cached_property
    def content(self) -> bytes:
        try:
            return self.read(self.path)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or str(error)
            message = f"cannot read {self.label} ({reason}). Check the name and the folder."
            raise refuse(self.named_at or self.label, message) from None

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()
