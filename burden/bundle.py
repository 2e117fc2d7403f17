"""The assumptions and input tables that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def bundled(relative: str) -> Path:
    """A shipped file such as `assumptions/base.yaml`: inside a wheel's package, or beside a checkout's."""
    inside = _PACKAGE / "bundled"
    return (inside if inside.is_dir() else _PACKAGE.parent) / relative
