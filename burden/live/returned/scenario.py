"""Finding a workbook's original study, and the scenario that turns it into the edited one."""

import glob
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path, PureWindowsPath
from typing import Any

import yaml

from burden.assumptions.dump import RESOLVED, nest, written
from burden.assumptions.fields import DERIVED, Number, TableFile
from burden.assumptions.forms import RANGE_KEYS
from burden.assumptions.shape import Key
from burden.bundle import bundled
from burden.cost.edits.inheritance import is_case_label
from burden.cost.study import Study, load_study
from burden.live.record import Origin
from burden.live.returned.edited import EditedStudy, overlay_key
from burden.live.returned.portable import (
    as_copied,
    comparable_values,
    differing_keys,
    digest,
    portable_files,
    table_name,
    table_text,
)
from burden.problems import InputError, Problem, refuse
from burden.tables.files import InputFile, shown
from burden.version import FORMAT

WITHIN = ("", "*/", "*/*/")
IN_A_PROJECT = ("", "assumptions/", "assumptions/*/")
FOLDERS_ABOVE = 2  # a project's workbook is outputs/NAME/model.xlsx

MAX_COMMENTS = 500
ScenarioFiles = dict[Path, bytes]


def candidate_originals(origin: Origin, workbook: Path, out: Path) -> Iterator[Path]:
    """Files of the original's name, the likeliest first."""
    name = glob.escape(PureWindowsPath(origin.name).name)
    projects = [*workbook.parents[: FOLDERS_ABOVE + 1], Path.cwd(), out.parent]
    other_folders = [Path.cwd(), workbook.parent, out.parent, bundled("assumptions")]
    searches = [*product(projects, IN_A_PROJECT), *product(other_folders, WITHIN)]
    seen = {out}
    for folder, pattern in searches:
        # Unlike Path.glob, this passes over hidden folders and those that cannot be read.
        for found in sorted(glob.glob(pattern + name, root_dir=folder)):  # noqa: PTH207
            path = (folder / found).parent.resolve() / Path(found).name
            if path not in seen and path.is_file():
                seen.add(path)
                yield path


def load_if_unchanged(path: Path, origin: Origin, unedited: Study) -> Study | None:
    """The study in a file, if it is still the one that was run, but for comments and layout."""
    try:
        study = load_study(path)
    except InputError:
        return None
    if _has_same_digests(study, origin) or comparable_values(study) == comparable_values(unedited):
        return study
    return None


def _has_same_digests(study: Study, origin: Origin) -> bool:
    tables = study.document.tables
    for key, recorded in origin.tables.items():
        if key not in tables or digest(tables[key].file) != recorded:
            return False
    return [digest(file) for file in study.document.files] == origin.digests


@dataclass(frozen=True)
class ImportedScenario:
    files: ScenarioFiles
    parent: Path
    from_set: list[str]  # the keys that the run had changed with --set
    warnings: list[Problem]


def scenario_of(edited: EditedStudy, workbook: Path, out: Path) -> ImportedScenario:
    """It extends the original if that is found unchanged, and else the workbook's copy of it."""
    out = out.parent.resolve() / out.name
    header = _header_comment(workbook, edited.warnings)
    as_run = comparable_values(edited.unedited)
    edited_keys = differing_keys(comparable_values(edited.study), as_run)

    candidates = []
    for path in candidate_originals(edited.origin, workbook.resolve(), out):
        candidates.append(path)
        parent = load_if_unchanged(path, edited.origin, edited.unedited)
        if parent is None:
            continue
        # The original's own tables are left out. One can be copied differently, though it is the
        # same, if --set turned off the stage that reads it.
        differing = differing_keys(as_run, comparable_values(parent))
        set_keys = [key for key in differing if ".".join(key) not in edited.origin.tables]
        keys = [*set_keys, *edited_keys]
        if files := _verified_overlay(parent, path, edited.study, keys, out, header, {}):
            from_set = dict.fromkeys(".".join(key[:2]) for key in set_keys)
            return ImportedScenario(files, path, list(from_set), [])

    folder = out.with_name(f"{out.stem}-original")
    copy = {folder / name: text.encode() for name, text in portable_files(edited.unedited).items()}
    path = folder / RESOLVED
    files = _verified_overlay(edited.unedited, path, edited.study, edited_keys, out, header, copy)
    if not files:
        message = "no scenario could be written that gives these edits."
        raise refuse(shown(workbook), f"{message} Make them in a file by hand.")
    warning = Problem(shown(workbook), _why_a_copy(edited.origin.name, candidates))
    return ImportedScenario(files, path, [], [warning])


def _why_a_copy(name: str, candidates: Sequence[Path]) -> str:
    if candidates:
        reason = f"{shown(candidates[0])} is not as it was when this was made"
    else:
        reason = f"its original, {name}, was not found"
    remedy = f"To lay the edits over today's {name} instead, change 'extends' in the scenario."
    return f"{reason}, so the scenario extends the workbook's own copy of it. {remedy}"


def _verified_overlay(
    parent: Study,
    parent_path: Path,
    target: Study,
    keys: list[Key],
    out: Path,
    header: str,
    extra_files: ScenarioFiles,
) -> ScenarioFiles | None:
    """The scenario's files, if loading them gives the target.

    A new table hides its parent's entries, so a second try restates the keys that came out wrong.
    """
    wanted = comparable_values(target)
    for _ in range(2):
        files = _overlay_files(parent, parent_path, target, keys, out, header) | extra_files
        try:
            loaded = _load_unsaved(files, out)
            differing = differing_keys(wanted, comparable_values(loaded))
        except InputError:
            return None
        # A case whose base has moved shows its value in its label.
        wrong_keys = [key for key in differing if not is_case_label(key)]
        if not wrong_keys:
            return files
        keys = [*keys, *wrong_keys]
    return None


def _load_unsaved(files: Mapping[Path, bytes], out: Path) -> Study:
    def read(path: Path) -> bytes:
        path = path.resolve()
        return files[path] if path in files else path.read_bytes()

    return load_study(InputFile(out, read))


def _overlay_files(
    parent: Study, parent_path: Path, target: Study, keys: Sequence[Key], out: Path, header: str
) -> ScenarioFiles:
    before = parent.document.settings
    after = target.document.settings
    tables = {}
    values: dict[Key, Any] = {}
    # A scale is given again beside the entries that it multiplies, to show that it is meant.
    scales = filter(None, map(target.document.scale_over, keys))
    for key in dict.fromkeys([*keys, *(scale.key for scale in scales)]):
        written_key = overlay_key(key, target.document, [*before, *after])
        value = after[key].value if key in after else None
        if value is None:
            values[_removed_section(key, after) or written_key] = None
        elif isinstance(value, TableFile):
            dotted = ".".join(key)
            table_path = out.with_name(f"{out.stem}-{table_name(dotted)}")
            tables[table_path] = table_text(target, dotted).encode()
            values[written_key] = written(as_copied(target, dotted), table_path.name)
        elif isinstance(value, Number):
            inherited = before[key].value if key in before else Number()
            values[written_key] = _yaml_number(value, inherited)
        else:
            values[written_key] = written(value)
    data = {
        "format": FORMAT,
        "extends": _relative(parent_path, out.parent),
        **nest(values, target.document.shape),
    }
    body = yaml.safe_dump(data, sort_keys=False, allow_unicode=True, width=110)
    return {out: (header + body).encode(), **tables}


def _removed_section(key: Key, remaining: Collection[Key]) -> Key | None:
    """The shortest start of the key that has nothing left under it."""
    for length in range(1, len(key) + 1):
        section = key[:length]
        if not any(other[:length] == section for other in remaining):
            return section
    return None


def _yaml_number(number: Number, inherited: Number) -> Any:
    """Bare, unless its source or range is not what a bare number would leave."""
    if number.formula is not None:
        return written(number)
    value = DERIVED if number.value is None else number.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    data: dict[str, Any] = {"value": value}
    if number.source:
        data["source"] = number.source
    if number.prices or inherited.prices:
        data["prices"] = number.prices and number.prices.model_dump(exclude_none=True)
    keeps_spread = number.value is None or inherited.is_within_spread(number.value)
    if_bare = inherited if keeps_spread else Number()
    if any(getattr(number, name) != getattr(if_bare, name) for name in RANGE_KEYS):
        stated = [name for name in RANGE_KEYS if getattr(inherited, name) is not None]
        data |= dict.fromkeys(stated) | number.model_dump(include={*RANGE_KEYS}, exclude_none=True)
    return data if len(data) > 1 else value


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return path.as_posix()


def _header_comment(workbook: Path, warnings: Sequence[Problem]) -> str:
    """The warnings stay with the scenario, for whoever reads it later."""
    lines = [f"The edits in {workbook.name}, as 'burden import workbook' found them."]
    for warning in warnings[:MAX_COMMENTS]:
        lines.append(f"Warning: {warning}".replace(shown(workbook), workbook.name))
    if len(warnings) > MAX_COMMENTS:
        lines.append(f"There were {len(warnings) - MAX_COMMENTS:,} more warnings.")
    return "".join(f"# {_printable(line)}\n" for line in lines)


def _printable(text: str) -> str:
    return "".join(char if char.isprintable() else " " for char in text)
