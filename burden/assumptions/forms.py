"""Telling apart the ways in which a key and its value may be written."""

import re
from collections.abc import Callable

from burden.assumptions.fields import FORMULA_KEY, Number, is_figure
from burden.assumptions.nodes import Node
from burden.assumptions.shape import Shape

ENDS = ("low", "high", "interval")
RANGE_KEYS = (*ENDS, "standard_error", "distribution")
NO_VALUE = "'value' is missing. Add it, indented under this key."
INITIALS = re.compile(r"([A-Z]\.){2,}($| )|([A-Z]\.){2,}[A-Z]$")
TABLE_SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "gz", "zip")


def is_path(node: Node) -> bool:
    if isinstance(node.value, dict):
        return "path" in node.value
    if isinstance(node.value, str):
        suffix = node.value.rpartition(".")[2]
        return suffix.casefold() in TABLE_SUFFIXES
    return False


def is_formula(node: Node) -> bool:
    """Under a label that is called `formula` there is a number, and not other text."""
    text = node.at(FORMULA_KEY)
    return isinstance(text, str) and not is_figure(text)


def is_number(names: set[str], has_number: bool, has_entry: Callable[[str], bool]) -> bool:
    """Whether keys are those of one number, and not entries, which may be `low` and `high` too.

    A range or a source with no value is a note on a number that is already there.
    """
    if names & {"value", "interval", "distribution"}:
        return True
    are_notes = bool(names) and names <= Number.model_fields.keys() - {FORMULA_KEY}
    return are_notes and has_number and not any(map(has_entry, names))


def split_dotted_key(written: str, node: Node, shape: Shape) -> tuple[str, Node]:
    """`mortality.relative_risk: 2` is short for the nested form."""
    name, dot, rest = written.partition(".")
    if not dot or _dot_is_in_name(name, rest, shape):
        return written, node
    return name, Node({rest: node}, node.line)


def _dot_is_in_name(before: str, after: str, shape: Shape) -> bool:
    """Whether a dot belongs to a name that the user chose, such as `St. Lucia` or `N.H.S.`."""
    child = shape.child(before)
    if child is None or before in shape.children:
        return False
    if after.startswith(" ") or INITIALS.match(f"{before}.{after}"):
        return True
    inner = after.partition(".")[0]
    is_number_field = child.kind == "number" and inner in Number.model_fields
    is_inner_key = is_number_field or inner in child.children or child.each is not None
    return not is_inner_key
