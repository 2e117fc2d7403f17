"""Write the JSON Schemas, and the pages of keys and of commands in docs/reference.

Run `python tools/generate_reference.py`.
"""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, get_args, get_origin

import typer

from burden.assumptions.fields import Number, NumberMap
from burden.assumptions.json_schema import json_schema
from burden.assumptions.shape import Shape, shape_of
from burden.cli.app import build_app
from burden.cli.help import PlainCommand
from burden.cost.schema import cost_schema
from burden.dimensions import DIMENSIONS
from burden.incidence.study.schema import IncidenceAssumptions

ROOT = Path(__file__).resolve().parent.parent
INTRODUCTION = (
    "# Keys\n\n"
    "Generated from the schemas by `tools/generate_reference.py`. "
    "[Assumptions](assumptions.md) says how to write them.\n"
    "A share is a fraction (`0.03`) or a percentage (`3%`). Money is in the study's `currency`. "
    "A required key inside an\n"
    "optional section is needed only when that section is there. "
    "A key of the kind *names* holds entries that you name,\n"
    "and *derived* means worked out from other inputs unless you set it. "
    "The dimensions are place, year, sex, age,\nseverity and cause.\n"
)
COMMANDS_INTRODUCTION = """\
# Commands

Generated from `burden COMMAND --help` by `tools/generate_reference.py`.
If `burden` is not found as a command, `python -m burden` does the same.
`burden --version` shows the version. An argument in [brackets] may be left out, and one that ends
in `...` takes several files. `--help` also gives examples.
"""
SHARED_BY = 3  # an option that this many commands describe alike is explained once
EXIT_CODES = """\
## Exit codes

| Code | Meaning |
|---|---|
| 0 | Success, with or without warnings |
| 1 | `diff --check` found a difference, or `reconcile` a figure outside its tolerance |
| 2 | Bad input: a mistake in the command, an assumption or a table. The message gives the remedy |

Errors, warnings and notes go to standard error.
"""


def kind(shape: Shape) -> str:
    meaning = shape.meaning
    annotation = shape.info.annotation if shape.info else None
    if shape.kind in ("number", "numbers"):
        dimensions = (
            "any dimension" if len(meaning.by) == len(DIMENSIONS) else ", ".join(meaning.by)
        )
        by = f", by {dimensions}" if dimensions else ""
        return f"{meaning.unit or 'number'} {meaning.limits}{by}"
    if get_origin(annotation) is Literal:
        return " or ".join(f"`{option}`" for option in get_args(annotation))
    if shape.kind == "plain":
        if "tuple" in str(annotation):
            return "list"
        return "keys" if "dict" in str(annotation) else "value"
    if shape.kind == "table":
        return "table"
    return "names" if shape.each else "section"


def default(shape: Shape) -> str:
    if shape.info.is_required():
        return "required"
    value = shape.info.get_default(call_default_factory=True)
    if isinstance(value, NumberMap):
        value = value.entries.get(())
    if isinstance(value, Number):
        return f"{value.value:g}"
    if shape.meaning.derived:
        return "derived"
    return f"`{value}`" if value and isinstance(value, str) else ""


def rows(root: Shape, prefix: str = "") -> list[str]:
    lines = []
    for key, shape in root.fixed_keys():
        name = prefix + ".".join(key)
        description = " ".join(shape.description.split())
        lines.append(f"| `{name}` | {kind(shape)} | {default(shape)} | {description} |")
        entry = shape
        while entry.kind == "section" and entry.each:
            entry, name = entry.each, f"{name}.NAME"
            lines += rows(entry, f"{name}.")
    return lines


def table(lines: Iterable[str]) -> str:
    return "\n".join(["| Key | Holds | Default | Meaning |", "|---|---|---|---|", *lines, ""])


def keys_page() -> str:
    cost = rows(shape_of(cost_schema()))
    incidence = rows(shape_of(IncidenceAssumptions))
    shared = ", ".join(line.split()[1] for line in incidence if line in cost)
    parts = [
        INTRODUCTION,
        "## A cost study\n",
        table(cost),
        "## An incidence study\n",
        f"These are as above: {shared}.\n",
        table(line for line in incidence if line not in cost),
    ]
    return "\n".join(parts)


def meanings(heading: str, options: Iterable[tuple[str, str]]) -> str:
    lines = [f"| {heading} | Meaning |", "|---|---|"]
    for typed, meaning in options:
        cells = [cell.replace("|", "\\|") for cell in (f"`{typed}`", meaning)]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def command_section(name: str, command: PlainCommand, shared: list[tuple[str, str]]) -> str:
    usage = ["burden", name, *(typed for typed, _ in command.argument_rows())]
    usage += [f"[{option[0]}]" for option in command.option_rows() if option in shared]
    own = [option for option in command.option_rows() if option not in shared]
    if own:
        usage.append("[OPTIONS]")
    parts = [
        f"## burden {name}",
        f"    {' '.join(usage)}",
        command.help.replace("\n\n", "\n"),
        meanings("Argument or option", [*command.argument_rows(), *own]),
    ]
    return "\n\n".join(parts) + "\n"


def commands_page() -> str:
    by_name = typer.main.get_command(build_app()).commands
    uses = Counter(option for command in by_name.values() for option in command.option_rows())
    shared = [option for option, count in uses.items() if count >= SHARED_BY]
    parts = [
        COMMANDS_INTRODUCTION,
        ", ".join(f"[`{name}`](#burden-{name})" for name in by_name) + ".\n",
        meanings("Option of several commands", shared) + "\n",
        *(command_section(name, command, shared) for name, command in by_name.items()),
        EXIT_CODES,
    ]
    return "\n".join(parts)


def generated() -> dict[str, str]:
    return {
        "assumptions/schema.json": json_schema(cost_schema()),
        "assumptions/incidence-schema.json": json_schema(IncidenceAssumptions),
        "docs/reference/keys.md": keys_page(),
        "docs/reference/commands.md": commands_page(),
    }


if __name__ == "__main__":
    for name, text in generated().items():
        (ROOT / name).write_bytes(text.encode())
