"""YAML as text, lists and mappings that know their line.

Only PyYAML's parser is used. Its constructors would build objects, drop duplicate keys, and turn
`NO` into false and `036` into 30. Here every scalar stays text until the schema says what it is.
"""

import itertools
import os
import re
import sys
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import yaml

from burden.assumptions.shape import Key
from burden.problems import Findings, InputError, refuse
from burden.tables.files import InputFile

MAX_BYTES = 1_000_000
MAX_DEPTH = 20
MAX_NODES = 200_000
CHARACTERS_PER_NODE = 20  # so that long text cannot be multiplied by aliases either
TOO_DEEP = f"this is nested more than {MAX_DEPTH} deep. Flatten it."
NULLS = ("null", "Null", "NULL", "~")
NO_BREAK_SPACE = "\xa0"


@dataclass(frozen=True)
class Node:
    """`value` is None for an explicit `null`, and empty text where nothing was written."""

    value: "str | list[Node] | dict[str, Node] | None"
    line: int = 0
    size: int = 1  # nodes within it once aliases are expanded
    depth: int = 0
    table: InputFile | None = None  # one that was given as data. `value` is then its file's name

    def at(self, key: str) -> Any:
        """The plain value under one key of a mapping, or None."""
        if isinstance(self.value, dict) and key in self.value:
            return self.value[key].plain()
        return None

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value


def parse_yaml(text: str, label: str, findings: Findings) -> Node:
    """Mistakes that leave the rest readable go to `findings`; the others are raised."""
    try:
        events = yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        return _NodeBuilder(events, label, findings).document()
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, label) from None


def _syntax_error(error: yaml.YAMLError, text: str, label: str) -> InputError:
    line, message = _diagnose(error, text.split("\n"))
    return refuse(f"{label}, line {line}", message)


def _diagnose(error: yaml.YAMLError, lines: list[str]) -> tuple[int, str]:
    """The number of the line at fault, and what to tell the user."""
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        message = "this is not plain text. Save the file as text, in UTF-8."
        return _first_unprintable_line(lines), message
    for number, line in enumerate(lines, 1):
        if line.startswith("<<<<<<< "):
            return number, "a merge was left unfinished here. Keep one side, without the marks."

    index = min(error.problem_mark.line, len(lines) - 1)
    if "nesting depth" in (error.problem or ""):
        return index + 1, TOO_DEEP
    if re.match(r"[ -]*\t", lines[index]):
        return index + 1, "this line is indented with a tab. Use spaces."

    problem = str(error.problem)
    if error.context_mark and error.context_mark.line != index:
        problem += f", in what begins on line {error.context_mark.line + 1}"
    remedy = _syntax_remedy(lines, index)
    quoting = "Put text that holds ': ' or starts with a symbol in single quotes."
    return index + 1, f"this is not valid YAML ({problem}). {remedy} {quoting}"


def _first_unprintable_line(lines: list[str]) -> int:
    for number, line in enumerate(lines, 1):
        if not line.replace("\t", "").isprintable():
            return number
    return 1


def _syntax_remedy(lines: list[str], index: int) -> str:
    if "\\" in lines[index]:
        return "Write a path with / or put it in single quotes."
    here_and_above = lines[max(index - 1, 0) : index + 1]
    if any(f":{NO_BREAK_SPACE}" in line for line in here_and_above):
        return "A no-break space follows a colon here or just above: type an ordinary space."
    return "Check the indents, the space after each colon, and that brackets and quotes are closed."


class _NodeBuilder:
    """Builds nodes from the parser's events."""

    def __init__(self, events: Iterator[Any], label: str, findings: Findings) -> None:
        self.events = events
        self.label = label
        self.findings = findings
        self.anchors: dict[str, Node] = {}

    def where(self, line: int) -> str:
        return f"{self.label}, line {line}"

    def document(self) -> Node:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self.node(next(self.events), depth=0)
                if node.value != "":
                    documents.append(node)
        if len(documents) > 1:
            message = "a second document starts here. Remove the '---' above it."
            raise refuse(self.where(documents[1].line), message)
        return documents[0] if documents else Node("", 1)

    def node(self, event: Any, depth: int, is_key: bool = False) -> Node:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                message = f"*{event.anchor} refers to nothing above it. Put text in quotes."
                raise refuse(self.where(line), message)
            return self.anchors[str(event.anchor)]
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            message = f"the tag {event.tag} is not allowed. Remove it, or put text in quotes."
            raise refuse(self.where(line), message)
        if isinstance(event, yaml.ScalarEvent):
            node = self.scalar(event, line, is_key)
        else:
            node = self.collection(event, line, depth)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def scalar(self, event: yaml.ScalarEvent, line: int, is_key: bool) -> Node:
        if is_key and event.value.startswith(NO_BREAK_SPACE):
            message = "this line is indented with no-break spaces. Type ordinary spaces."
            raise refuse(self.where(line), message)
        is_null = not is_key and not event.style and event.value in NULLS
        value = None if is_null else event.value.strip()
        size = 1 + len(event.value) // CHARACTERS_PER_NODE
        return Node(value, line, size)

    def collection(self, start: Any, line: int, depth: int) -> Node:
        """A list or a mapping. A mapping's items come as key, value, key, value."""
        is_mapping = isinstance(start, yaml.MappingStartEvent)
        items: list[Node] = []
        size = 1
        height = 0
        for event in self.events:
            if isinstance(event, yaml.CollectionEndEvent):
                break
            if depth >= MAX_DEPTH:
                raise refuse(self.where(line), TOO_DEEP)
            is_key = is_mapping and len(items) % 2 == 0
            item = self.node(event, depth + 1, is_key)
            items.append(item)
            size += item.size
            height = max(height, item.depth + 1)
            if height > MAX_DEPTH:  # an alias can bring in a deep node
                raise refuse(self.where(line), TOO_DEEP)
            if size > MAX_NODES:
                message = f"this holds more than {MAX_NODES:,} values once aliases are expanded."
                raise refuse(self.where(line), f"{message} Use a table.")
        if not is_mapping:
            return Node(items, line, size, height)
        pairs = list(zip(items[::2], items[1::2], strict=True))
        if start.flow_style:
            self.refuse_split_values(pairs)
        return Node(self.mapping(pairs), line, size, height)

    def refuse_split_values(self, pairs: list[tuple[Node, Node]]) -> None:
        """In braces a comma ends the value, so `{value: 1,500}` is 1 and an empty key `500`."""
        for (key, value), (next_key, next_value) in itertools.pairwise(pairs):
            head = value.value
            tail = next_key.value
            is_split = next_value.value == "" and isinstance(head, str) and head != ""
            if not is_split or not isinstance(tail, str):
                continue
            if key.value != "source" and re.fullmatch(r"[\d. %]+", tail):
                remedy = "Use a point for decimals and no thousands mark."
            elif key.value in ("source", "path", "label"):
                remedy = "Put the text in quotes."
            else:
                continue
            message = f"a comma cuts '{head},{tail}' in two. {remedy}"
            raise refuse(self.where(next_key.line), message)

    def mapping(self, pairs: list[tuple[Node, Node]]) -> dict[str, Node]:
        own: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        for key, value in pairs:
            if not isinstance(key.value, str):
                message = "a key must be plain text. Put it in quotes."
                self.findings.error(self.where(key.line), message)
            elif key.value == "<<" and _mappings_to_merge(value):
                for parent in _mappings_to_merge(value):
                    merged = parent | merged
            elif key.value in own:
                first_line = own[key.value].line
                message = f"'{key.value}' is also on line {first_line}. Keep one, or join them."
                self.findings.error(self.where(key.line), message)
            else:
                own[key.value] = Node(value.value, key.line, value.size, value.depth)
        return merged | own


def _mappings_to_merge(node: Node) -> list[dict[str, Node]]:
    """The mappings after a `<<` key, or none if anything else is among them."""
    items = node.value if isinstance(node.value, list) else [node]
    mappings = [item.value for item in items if isinstance(item.value, dict)]
    return mappings if len(mappings) == len(items) else []


def node_of(data: Any, key: Key = ()) -> Node:
    """`key` says where the data stands, and gives a DataFrame its name."""
    if isinstance(data, Node):
        return data
    if data is None:
        return Node(None)
    if isinstance(data, os.PathLike):
        return Node(os.fspath(data))
    if _is_pandas(data, "DataFrame"):
        return _table_node(data, key)
    if _is_pandas(data, "Series"):
        data = _series_data(data, key)
    if isinstance(data, np.ndarray) and data.ndim == 0:
        data = data[()]
    if isinstance(data, Mapping):
        return Node({str(name): node_of(value, (*key, str(name))) for name, value in data.items()})
    if isinstance(data, Collection) and not isinstance(data, str | bytes):
        return Node([node_of(item, key) for item in data])
    return Node(str(data))


def _is_pandas(data: Any, class_name: str) -> bool:
    """Whoever has a pandas object has imported pandas, and no one else should wait for it."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, getattr(pandas, class_name))


def _table_node(frame: Any, key: Key) -> Node:
    from burden.tables.frames import frame_file

    dotted = ".".join(key).removesuffix(".path").removesuffix(".table")
    file = frame_file(frame, dotted.removeprefix("inputs."), f"the DataFrame for {dotted}")
    return Node(file.path.name, table=file)


def _series_data(series: Any, key: Key) -> list[Any] | dict[Any, Any]:
    """A list if its index only counts from 0. Otherwise a mapping, nested as its index is."""
    index = series.index
    if index.name is None and list(index) == list(range(len(index))):
        return list(series.array)
    if index.has_duplicates:
        repeated = index[index.duplicated()][0]
        raise refuse(f"the Series for {'.'.join(key)}", f"it has {repeated} twice. Keep one.")
    nested: dict[Any, Any] = {}
    for labels, value in zip(index, series.array, strict=True):
        *outer, last = labels if index.nlevels > 1 else [labels]
        level = nested
        for label in outer:
            level = level.setdefault(label, {})
        level[last] = value
    return nested
