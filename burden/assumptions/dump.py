"""Settings written back as YAML, with a copy of their tables, so that a folder stands alone."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from burden.assumptions.document import Document
from burden.assumptions.fields import DERIVED, Number, TableFile
from burden.assumptions.shape import Key, Shape
from burden.version import FORMAT

RESOLVED = "assumptions.yaml"


def snapshot(document: Document[Any]) -> dict[str, bytes]:
    """The resolved assumptions, and each table byte for byte under `tables/`."""
    files: dict[str, bytes] = {}
    paths = {}
    for key, table in document.tables.items():
        content = table.file.content
        path = f"tables/{table.file.path.name}"
        if _would_overwrite(files, path, content):
            prefix = re.sub(r"[^a-z0-9_]", "-", key)
            path = f"tables/{prefix}-{table.file.path.name}"
        files[path] = content
        paths[key] = path
    return {RESOLVED: resolved_yaml(document, paths), **files}


def _would_overwrite(files: dict[str, bytes], path: str, content: bytes) -> bool:
    """Whether a different file has this path, on a system that ignores case."""
    for other_path, other_content in files.items():
        if other_path.casefold() == path.casefold() and other_content != content:
            return True
    return False


def input_paths(document: Document[Any]) -> list[Path]:
    table_files = [table.file for table in document.tables.values()]
    return [file.path for file in (*document.files, *table_files)]


RESOLVED_HEADING = (
    "Every assumption of this run, with its parent files and --set merged in. It runs as it is."
)


def resolved_yaml(document: Document[Any], table_paths: Mapping[str, str]) -> bytes:
    """One file that extends nothing and gives the same study.

    `table_paths` says where each table now is.
    """
    values = {}
    for key, setting in document.settings.items():
        table_path = table_paths.get(".".join(key))
        values[key] = written(setting.value, table_path)
    data = {"format": FORMAT, **nest(values, document.shape)}
    return yaml_bytes(data, RESOLVED_HEADING)


def yaml_bytes(data: Mapping[str, Any], heading: str) -> bytes:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    body = yaml.dump(
        dict(data),
        Dumper=dumper,
        sort_keys=False,
        allow_unicode=True,
        width=110,
        default_flow_style=None,
    )
    comment = "".join(f"# {line}\n" for line in heading.splitlines())
    return (comment + body).encode()


def nest(values: Mapping[Key, Any], root: Shape) -> dict[str, Any]:
    """Values under nested keys.

    A mapping's own number goes under `all`, where it does not replace the other entries. So does
    that of a label that reads like a keyword, which leaves no doubt of it.
    """
    parents = set(root.own_labels)
    for key in values:
        parents.update(key[:length] for length in range(len(key)))
    nested: dict[str, Any] = {}
    for key, value in values.items():
        path = (*key, "all") if key in parents else key
        section = nested
        for name in path[:-1]:
            section = section.setdefault(name, {})
        section[path[-1]] = value
    return {name: nested[name] for name in root.children if name in nested}


def written(value: Any, table_path: str | None = None) -> Any:
    """A setting's value as plain data."""
    if isinstance(value, Number) and value.formula is not None:
        return value.model_dump(exclude_defaults=True)
    if isinstance(value, Number):
        data = {"value": DERIVED, **value.model_dump(exclude_defaults=True)}
        return data if len(data) > 1 else data["value"]
    if isinstance(value, TableFile):
        options = {"source": value.source, "sheet": value.file.sheet, "decimal": value.file.decimal}
        options["currency"] = value.currency
        stated = {name: option for name, option in options.items() if option}
        if value.prices:
            return {
                "path": table_path,
                **stated,
                "prices": value.prices.model_dump(exclude_none=True),
            }
        return {"path": table_path, **stated}
    if isinstance(value, list):
        return [written(item) for item in value]
    if isinstance(value, str) and re.fullmatch(r"[1-9][0-9]{0,8}", value):
        return int(value)
    return value
