"""A study's own place, severity or cause wins over a mapping's keyword of the same name.

The tables say which labels a study has. They are looked at only when a keyword has numbers under
it, and so could be a label.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from burden.assumptions.fields import GROWTH_KEY, Number, Prices, TableFile, is_figure
from burden.assumptions.forms import is_path
from burden.assumptions.nodes import Node
from burden.assumptions.settings import Layer, Settings
from burden.assumptions.shape import Key, Shape
from burden.assumptions.spellings import is_year
from burden.assumptions.standard_places import CODES
from burden.problems import Findings, InputError
from burden.tables.files import InputFile
from burden.tables.headings import find_headings
from burden.tables.layout import Field, Layout
from burden.tables.rows import filled_sheets
from burden.tables.text import as_name

# `low` and `high` are told from labels by what stands beside them: see `forms.is_number`.
KEYWORDS = frozenset({*Number.model_fields, "table", "path", "scale", GROWTH_KEY} - {"low", "high"})
LABEL_MARK = "\0"  # before a label, so that nothing takes it for a keyword
A_YEAR = "0000"  # stands for the years of a table
SECTIONS_WITH_LABELS = ("inputs", "counts")
LABELS = Layout(
    "labels",
    (
        Field("place", "text", required=False, aliases=(*CODES, "country", "location", "area")),
        Field("region", "text", required=False),
        Field("severity", "name", required=False),
        Field("cause", "name", required=False),
    ),
    (Field("value", required=False),),
)
CAUSES_ACROSS = ("inputs", "cause_shares")
PACKED = (b"PK", b"\x1f\x8b", b"\xd0\xcf")  # how a file starts whose text cannot be searched

Labels = dict[str, set[str]]  # by dimension


class StudyLabels:
    """`find_tables` gives the tables that the study will have once every layer is applied."""

    def __init__(self, find_tables: Callable[[], dict[Key, InputFile]]) -> None:
        self.find_tables = find_tables

    @cached_property
    def tables(self) -> dict[Key, InputFile]:
        return self.find_tables()

    def peers(self, word: str, dimensions: Collection[str], above: Key) -> set[str]:
        """The labels of each dimension that has this word, and that no key above it has named."""
        peers: set[str] = set()
        for key, file in self.tables.items():
            with suppress(InputError):  # it is reported when the table is read for its values
                if not _may_hold(file, word):
                    continue
                for dimension, labels in _labels_in(file, key == CAUSES_ACROSS).items():
                    if word in labels and dimension in dimensions and labels.isdisjoint(above):
                        peers |= labels
        return peers


def is_set(key: Key, settings: Settings) -> bool:
    """Whether there is a setting at or under a key."""
    return any(other[: len(key)] == key for other in settings)


class Level(NamedTuple):
    """The keys that one layer writes side by side in a mapping."""

    key: Key
    written: dict[str, Node]
    root: Shape
    settings: Settings
    layer: Layer
    findings: Findings

    def marked(self, labels: StudyLabels) -> dict[str, Node]:
        """With LABEL_MARK before each label that reads like a keyword."""
        marked = {}
        for name, node in self.written.items():
            word, dot, rest = name.partition(".")
            under = Node({rest: node}, node.line) if dot else node
            is_label = word in KEYWORDS and self.is_label(word, under, labels)
            marked[LABEL_MARK + name if is_label else name] = node
        self.warn_of_range_like_labels(labels)
        return marked

    def peers(self, word: str, labels: StudyLabels) -> set[str]:
        mapping = self.root.root_of(self.key)
        return labels.peers(word, self.root.at(mapping).meaning.by, self.key[len(mapping) :])

    def warn_of_range_like_labels(self, labels: StudyLabels) -> None:
        """A low and a high alone are the range of a number that is there already."""
        ends = [word for word in ("low", "high") if word in self.written]
        if self.key not in self.settings or not self.written.keys() <= {*ends, "source"}:
            return
        if any(is_set((*self.key, word), self.settings) for word in ends):
            return
        for word in ends:
            if self.written[word].value is not None and self.peers(word, labels):
                message = (
                    f"this is read as a range, though the study has a label called '{word}' too. "
                    "Give the inherited number beside it: as 'all' for the labels' own values, or "
                    "as 'value' for its range."
                )
                self.findings.warn(self.layer.where(self.written[word].line, self.key), message)
                return

    def is_label(self, word: str, under: Node, labels: StudyLabels) -> bool:
        key = (*self.key, word)
        is_known = key in self.root.own_labels and is_set(key, self.settings)
        if under.value is not None and not _could_be_entry(word, under):
            return False
        if self.is_one_number():
            return is_known and len(self.written) == 1
        if is_known or under.value is None:
            return is_known
        peers = self.peers(word, labels)
        is_multiplier = word in ("scale", GROWTH_KEY) and word in self.root.at(self.key).children
        if not peers or not is_multiplier or _can_only_be_entry(word, under):
            return bool(peers)
        if is_set(key, self.settings):
            return False
        if not _multiplies(word, self.entries(), peers):
            return True
        if word == "scale":
            message = (
                "this multiplies every entry, though the study has a label called 'scale' too. "
                "For that label's own value, write scale: {all: ...}."
            )
            self.findings.warn(self.layer.where(under.line, key), message)
        return False

    def is_one_number(self) -> bool:
        value = self.written.get("value")
        has_value = value is not None and not isinstance(value.value, dict)
        return has_value and self.written.keys() <= Number.model_fields.keys()

    def entries(self) -> Iterator[Key]:
        """The labels of each entry here, inherited or new. A table counts as one entry."""
        depth = len(self.key)
        tables = []
        for key, setting in self.settings.items():
            if key[:depth] == self.key and isinstance(setting.value, TableFile):
                tables.append(setting.value.file)
            elif key[:depth] == self.key and not self.root.keyword_in(key):
                yield key[depth:]
        for name, node in self.written.items():
            if name == "table" and is_path(node):
                path = str(node.at("path") or node.value)
                tables.append(node.table or self.layer.file(path, self.layer.where(node.line)))
            elif name.partition(".")[0] not in KEYWORDS:
                yield from _paths_in(Node({name: node}))
        for file in tables:
            yield (A_YEAR,) if _has_years(file) else ()


def _may_hold(file: InputFile, word: str) -> bool:
    """A quick search, which spares nearly every study the parsing of its tables."""
    if (LABELS, word) not in file.parsed:
        content = file.content
        is_text = not content.startswith(PACKED) and b"\0" not in content[:100]
        is_found = word.partition("_")[0].encode() in content.lower()
        file.parsed[LABELS, word] = is_found or not is_text
    return bool(file.parsed[LABELS, word])


def _labels_in(file: InputFile, has_causes_across: bool) -> Labels:
    if LABELS in file.parsed:
        return dict(file.parsed[LABELS])
    labels: Labels = defaultdict(set)
    for sheet in filled_sheets(file):
        headings, _ = find_headings(sheet.rows(), LABELS)
        columns = {name: index for name, index in headings.columns.items() if name != "value"}
        rows = [cells for number, cells in sheet.rows() if number > headings.row]
        for name, index in columns.items():
            texts = {cells[index].strip() for cells in rows if index < len(cells)}
            if name in ("place", "region"):
                labels["place"] |= texts
            else:
                labels[name].update(map(as_name, texts))
        if has_causes_across and "cause" not in columns:
            labels["cause"].update(map(as_name, headings.cells))
    file.parsed[LABELS] = labels
    return labels


def _has_years(file: InputFile) -> bool:
    """Whether a mapping's table has a column of years, or years across its columns."""
    with suppress(InputError):
        for sheet in filled_sheets(file):
            headings, _ = find_headings(sheet.rows(), LABELS)
            if any(re.search(r"^years?$|\d{4}", as_name(cell)) for cell in headings.cells):
                return True
    return False


def _could_be_entry(word: str, node: Node) -> bool:
    """Whether what a keyword has under it is a number or more entries, as a label would have."""
    if not isinstance(node.value, dict):
        return is_figure(node.value)
    names = {name.partition(".")[0] for name in node.value}
    if word == "prices":
        return names.isdisjoint(Prices.model_fields)
    return not is_path(node)


def _can_only_be_entry(word: str, node: Node) -> bool:
    """Growth takes no years, and a scale or a value no entries."""
    paths = list(_paths_in(node))
    if word == GROWTH_KEY:
        return any(map(is_year, (name for path in paths for name in path)))
    return any(path and path[0] not in Number.model_fields for path in paths)


def _multiplies(word: str, entries: Iterable[Key], peers: set[str]) -> bool:
    """Whether `scale` or `growth` is the keyword, though the study has a label of that name.

    It is, beside entries that it can act on and that give that label its value already. It is not
    in a list of that label's peers.
    """
    has_a_use = False
    for entry in entries:
        is_dated = any(map(is_year, entry))
        if peers.isdisjoint(entry):
            has_a_use |= is_dated or word != GROWTH_KEY
        elif not is_dated:
            return False
    return has_a_use


def _paths_in(node: Node) -> Iterator[Key]:
    """The keys that lead to each value under a node."""
    if not isinstance(node.value, dict):
        yield ()
        return
    for name, child in node.value.items():
        for path in _paths_in(child):
            yield (*name.split("."), *path)
