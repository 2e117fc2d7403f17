"""A pydantic schema as a tree of keys, for reading files that give only some of them."""

import ast
import inspect
import itertools
import textwrap
import types
import typing
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from burden.assumptions.fields import (
    GROWTH,
    GROWTH_KEY,
    SCALE,
    Meaning,
    Number,
    NumberMap,
    Section,
    TableFile,
)

Key = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Shape:
    """What may stand at a key.

    section  fixed keys, in `children`, or keys that the user names, each shaped like `each`
    numbers  one number for all, or `each` for every place (or severity...), beside the
             `children` table, scale and growth
    number, table, plain  a single setting
    """

    kind: Literal["section", "numbers", "number", "table", "plain"]
    info: FieldInfo | None = None
    meaning: Meaning = field(default_factory=lambda: Meaning(""))
    children: Mapping[str, "Shape"] = field(default_factory=dict)
    each: "Shape | None" = None
    declared: tuple[type[Section], str] | None = None  # the section and name that declare this key
    # Of a whole study: the keys that end in a label of its own, though it reads like a keyword.
    own_labels: frozenset[Key] = frozenset()

    @property
    def description(self) -> str:
        if not self.declared:
            return ""
        section, name = self.declared
        return " ".join(descriptions(section).get(name, "").split())

    @property
    def takes_source(self) -> bool:
        """Whether one `source` may stand for all the numbers under it."""
        return self.each is not None and self.each.kind == "numbers"

    def child(self, name: str) -> "Shape | None":
        return self.children.get(name, self.each)

    def at(self, key: Key) -> "Shape":
        shape = self
        for length, name in enumerate(key, 1):
            is_label = self.own_labels and key[:length] in self.own_labels
            child = shape.each if is_label else shape.child(name)
            if child is None:
                raise KeyError(".".join(key))
            shape = child
        return shape

    def root_of(self, key: Key) -> Key:
        """The number or mapping that a key is, or is part of. Empty if there is none."""
        shape: Shape | None = self
        for length, name in enumerate(key, 1):
            shape = shape and shape.child(name)
            if shape and shape.kind in ("number", "numbers"):
                return key[:length]
        return ()

    def with_labels(self, keys: Iterable[Key]) -> "Shape":
        own_labels = frozenset(keys)
        return self if own_labels == self.own_labels else replace(self, own_labels=own_labels)

    def is_keyword(self, key: Key) -> bool:
        """Whether a key within a mapping ends in its table, scale or growth, and not in a label."""
        return key not in self.own_labels and key[-1] in self.at(key[:-1]).children

    def keyword_in(self, key: Key) -> str:
        """`table`, `scale` or `growth` if a key is that part of a mapping, and otherwise empty."""
        root = self.root_of(key) or key
        for length in range(len(root) + 1, len(key) + 1):
            if self.is_keyword(key[:length]):
                return key[length - 1]
        return ""

    def fixed_keys(self, above: Key = ()) -> Iterator[tuple[Key, "Shape"]]:
        """Every key that the schema itself names."""
        if self.kind == "section":
            for name, child in self.children.items():
                yield (*above, name), child
                yield from child.fixed_keys((*above, name))


@cache
def shape_of(schema: type[Section]) -> Shape:
    return _shape(schema, None)


def _shape(annotation: Any, info: FieldInfo | None) -> Shape:
    if typing.get_origin(annotation) in (typing.Union, types.UnionType):
        annotation = typing.get_args(annotation)[0]
    meaning = _meaning_of(info)
    if annotation is Number:
        return Shape("number", info, meaning)
    if annotation is TableFile:
        return Shape("table", info)
    if annotation is NumberMap:
        return _number_map_shape(info, meaning)
    if typing.get_origin(annotation) is dict:
        _, value_type = typing.get_args(annotation)
        if value_type is not Any:
            value_info = FieldInfo.from_annotation(value_type)
            each = _shape(value_info.annotation, value_info)
            return Shape("section", info, each=each)
    if isinstance(annotation, type) and issubclass(annotation, Section):
        children = {}
        for name, child_info in annotation.model_fields.items():
            child = _shape(child_info.annotation, child_info)
            children[name] = replace(child, declared=(annotation, name))
        return Shape("section", info, children=children)
    return Shape("plain", info, meaning)


def _meaning_of(info: FieldInfo | None) -> Meaning:
    if info:
        for item in info.metadata:
            if isinstance(item, Meaning):
                return item
    return Meaning("")


def _number_map_shape(info: FieldInfo | None, meaning: Meaning) -> Shape:
    inner = {GROWTH_KEY: _levels(GROWTH, {})} if meaning.takes_growth else {}
    outer = {} if meaning.is_schedule else {"table": Shape("table")}
    outer["scale"] = Shape("number", None, SCALE)
    return Shape("numbers", info, meaning, outer | inner, _levels(meaning, inner))


def _levels(meaning: Meaning, children: Mapping[str, Shape]) -> Shape:
    """A number, or a mapping of the same shape again, so that dimensions nest in any order."""
    level = Shape("numbers", None, meaning, children)
    object.__setattr__(level, "each", level)
    return level


@cache
def descriptions(model: type[BaseModel]) -> dict[str, str]:
    """Each key's docstring. pydantic could read these, but would do so on every start."""
    found = {}
    own_classes = model.__mro__[: model.__mro__.index(BaseModel)]
    for owner in reversed(own_classes):
        if not inspect.get_annotations(owner):  # it only joins others
            continue
        source = textwrap.dedent(inspect.getsource(owner))
        (definition,) = ast.parse(source).body
        assert isinstance(definition, ast.ClassDef)
        for pair in itertools.pairwise(definition.body):
            match pair:
                case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found[name] = inspect.cleandoc(text)
    return found
