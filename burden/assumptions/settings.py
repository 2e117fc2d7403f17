"""A setting is one key's value with the file and line that set it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from burden.assumptions.fields import Number
from burden.assumptions.shape import Key, Shape
from burden.problems import Findings, refuse, suggestion
from burden.tables.files import InputFile, Reader


@dataclass(frozen=True)
class Layer:
    """One file in a chain of `extends`, or one batch of changes. The higher rank wins."""

    label: str  # as the user would type it, for messages
    name: str  # free of this machine's folders, for outputs
    rank: int
    folder: Path
    read: Reader = Path.read_bytes
    prefix: str = ""
    files: dict[object, InputFile] = field(default_factory=dict, compare=False, repr=False)

    def file(
        self, relative: str, named_at: str, sheet: str | None = None, decimal: str | None = None
    ) -> InputFile:
        """A file that this layer names. It is read once, however often it is asked for.

        Backslashes work on every system, since studies travel from Windows.
        """
        has_control_character = any(character < " " for character in relative)
        if has_control_character:
            message = "in double quotes, \\ changes the next letter. Write a path with / instead."
            raise refuse(named_at, message)
        path = self.folder / relative.replace("\\", "/")
        file = InputFile(path, self.read, self.prefix, named_at, sheet, decimal)
        return self.files.setdefault((path, named_at, sheet, decimal), file)

    def follows(self, other: "Layer") -> bool:
        """Whether it is laid over another. All of one command's `--set` count as one layer."""
        return self.rank > other.rank and self.name != other.name

    def where(self, line: int, key: Key = ()) -> str:
        line_text = f"line {line}" if line else ""
        parts = (self.label, line_text, ".".join(key))
        return ", ".join(filter(None, parts))


@dataclass(frozen=True)
class Setting:
    """`value` is a Number, a TableFile, or plain data that is still text."""

    key: Key
    value: Any
    layer: Layer
    line: int = 0
    replaced: "Setting | None" = field(default=None, compare=False, repr=False)  # what it inherited
    own_labels: frozenset[Key] = frozenset()  # those of `Shape.own_labels` that it is at or under
    has_percent_sign: bool = field(default=False, compare=False, repr=False)

    @property
    def where(self) -> str:
        return self.layer.where(self.line, self.key)

    @property
    def set_in(self) -> str:
        return f"{self.layer.name}, line {self.line}" if self.line else self.layer.name


Settings = Mapping[Key, Setting]


def with_own_labels(shape: Shape, settings: Iterable[Setting]) -> Shape:
    """A schema's shape, as the settings of one study read it."""
    return shape.with_labels(key for setting in settings for key in setting.own_labels)


@dataclass(frozen=True)
class Revision:
    """The settings before and after a file, or a batch of changes, was laid over them."""

    before: Settings
    after: dict[Key, Setting]
    shape: Shape
    findings: Findings

    def inherited(self) -> dict[Key, Setting]:
        inherited = {}
        for key, setting in self.after.items():
            if key in self.before and self.before[key].layer is setting.layer:
                inherited[key] = setting
        return inherited

    def changed_numbers(self) -> list[Key]:
        """The numbers, entries and mappings' tables that are new, gone, or have another value."""
        changed = []
        for key in (self.before.keys() | self.after.keys()) - self.inherited().keys():
            old, new = self.values_of(key)
            if self.shape.root_of(key) and (old is None or old != new):
                changed.append(key)
        return changed

    def values_of(self, key: Key, default: float | None = None) -> list[float | None]:
        """The number at a key, before and after."""
        values = []
        for settings in (self.before, self.after):
            value = settings[key].value if key in settings else None
            values.append(value.value if isinstance(value, Number) else default)
        return values


def explained(error: ValidationError) -> list[tuple[Key, str]]:
    """pydantic's complaints in our words, each with the key that it is about."""
    return [(tuple(map(str, item["loc"])), _message(item)) for item in error.errors()]


def _message(item: Any) -> str:
    kind = item["type"]
    found = item["input"]
    context = item.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        return "this key is missing. Add it."
    if kind == "literal_error":
        return _choice_message(context["expected"], found)
    if kind == "int_parsing" and "," in found:
        remedy = "Put a list in square brackets, and use no thousands mark."
        return f"expected a whole number, found {found!r}. {remedy}"
    expectations = {
        "int_parsing": "a whole number",
        "int_type": "a whole number",
        "float_type": "a number",
        "finite_number": "a finite number",
        "tuple_type": "a list in square brackets",
        "string_type": "text (put it in quotes)",
        "dict_type": "keys with values",
        "too_short": f"a list of at least {context.get('min_length')}",
    }
    expected = expectations.get(kind, item["msg"].removeprefix("Input should be "))
    return f"expected {expected}, found {found!r}."


def _choice_message(expected: str, found: object) -> str:
    """`expected` is pydantic's list of the choices, as in "'a', 'b' or 'c'"."""
    quoted = expected.replace(" or ", ", ").split("', ")
    choices = [choice.strip(" '") for choice in quoted]
    message = f"expected {expected}, found '{found}'."
    advice = suggestion(str(found), choices)
    if advice.startswith("Did"):
        message += f" {advice}"
    return message
