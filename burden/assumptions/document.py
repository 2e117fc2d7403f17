"""A chain of assumptions files, merged and validated against a schema."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from burden.assumptions.chain import kind_of, read_chain
from burden.assumptions.fields import Meaning, Number, NumberMap, Section, TableFile, in_words
from burden.assumptions.kept_years import warn_of_kept_years
from burden.assumptions.nodes import Node, node_of, parse_yaml
from burden.assumptions.overlay import TOP_LEVEL, Overlay
from burden.assumptions.own_labels import SECTIONS_WITH_LABELS, StudyLabels
from burden.assumptions.settings import (
    Layer,
    Revision,
    Setting,
    Settings,
    explained,
    with_own_labels,
)
from burden.assumptions.shape import Key, Shape, shape_of
from burden.problems import Findings, InputError, Problem, refuse
from burden.tables.files import InputFile

Schema = TypeVar("Schema", bound=Section)
Changes = Mapping[str, Any] | Sequence[tuple[str, Any]]
Set = str | tuple[str, Any]  # a `--set KEY=VALUE` as it was typed, or its key and value
Layered = tuple[Layer, Node]
DEFAULT = Layer("default", "default", -1, Path())
COMMAND_FOR_KIND = {"cost": "burden run", "incidence": "burden incidence"}


@dataclass(frozen=True, eq=False)
class Document(Generic[Schema]):
    """A study's assumptions.

    `assumptions` has the typed values. `settings` has each key that was set, with the file and
    line that set it.
    """

    assumptions: Schema
    settings: Settings
    files: tuple[InputFile, ...]  # the chain, eldest first
    notes: tuple[Problem, ...] = ()  # raised while merging

    @cached_property
    def shape(self) -> Shape:
        return with_own_labels(shape_of(type(self.assumptions)), self.settings.values())

    @property
    def tables(self) -> dict[str, TableFile]:
        tables = {}
        for key, setting in self.settings.items():
            if isinstance(setting.value, TableFile):
                tables[".".join(key)] = setting.value
        return tables

    @property
    def warnings(self) -> tuple[Problem, ...]:
        return (*self.notes, *_unlikely_values(self.settings, self.shape))

    def meaning(self, key: Key) -> Meaning:
        """What the number at a key is. Under a user's own key, its name is made from that."""
        meaning = self.shape.at(key).meaning
        if "{" not in meaning.name:
            return meaning
        return replace(meaning, name=meaning.name.format(*map(in_words, key)))

    def number_keys(self) -> dict[Key, Shape]:
        """Each number and mapping that the schema names, and those under a user's own keys."""
        found = dict(self.shape.fixed_keys())
        for key in self.settings:
            shape = self.shape
            for length, name in enumerate(key, 1):
                if shape.kind == "section":
                    shape = shape.at((name,))
                    found.setdefault(key[:length], shape)
        return {key: shape for key, shape in found.items() if shape.kind in ("number", "numbers")}

    def setting(self, key: str | Key) -> Setting:
        """The setting at a key, or the first under it, or a stand-in for the schema's default."""
        path = tuple(key.split(".")) if isinstance(key, str) else key
        setting = self.settings.get(path) or _first_under(self.settings, path)
        return setting or Setting(path, None, DEFAULT)

    def scale_over(self, key: Key) -> Setting | None:
        """The scale that multiplies an entry or a table, if it has one other than 1."""
        scale = self.settings.get((*self.shape.root_of(key), "scale"))
        if scale is None or self.shape.keyword_in(scale.key) != "scale":
            return None
        return None if scale.value.value == 1 else scale

    def with_changes(
        self, changes: Changes, label: str = "with_changes", name: str = ""
    ) -> "Document[Schema]":
        """Lay dotted keys over this document, as a child file would.

        Paths start from the current folder.
        """
        merge = _Merge(type(self.assumptions), self.settings)
        merge.findings.warnings.extend(self.notes)
        pairs = changes.items() if isinstance(changes, Mapping) else changes
        merge.apply_batches([_layers_of(pairs, label, name or label, _next_rank(self.settings))])
        return merge.finish(self.files)

    def with_layer(self, changes: Mapping[str, Any], layer: Layer) -> "Document[Schema]":
        """As `with_changes`, but messages name `layer`, and paths start from its folder."""
        merge = _Merge(type(self.assumptions), self.settings)
        merge.apply_layer(layer, node_of(changes), merge.labels([]))
        return merge.finish(self.files)

    def with_settings(self, settings: Settings) -> "Document[Schema]":
        """The same files with other settings, validated afresh."""
        return document_of(type(self.assumptions), settings, self.files, self.notes)


def load_document(
    file: InputFile,
    schema: type[Schema],
    sets: Iterable[Set] = (),
    findings: Findings | None = None,
) -> Document[Schema]:
    """Read a file, its ancestors and any `--set KEY=VALUE`. Every mistake is raised at once.

    Given `findings`, a mistake that leaves the rest usable is added to them instead, so that
    the caller can go on to look for more.
    """
    merge = _Merge(schema, {})
    chain = read_chain(file, merge.findings)
    kind = kind_of(chain)
    if kind != schema.model_fields["kind"].default and kind in COMMAND_FOR_KIND:
        raise refuse(file.label, f"this is a study of {kind}. Use '{COMMAND_FOR_KIND[kind]}'.")
    files = [[(link.layer, link.node)] for link in chain]
    changes: list[Layered] = []
    for rank, given in enumerate(sets, len(chain)):
        with merge.findings.collecting():
            change = parse_set(given, merge.findings) if isinstance(given, str) else given
            changes += _layers_of([change], "--set", "--set", rank)
    merge.apply_batches([*files, changes])
    return merge.finish(tuple(link.file for link in chain), findings)


def document_of(
    schema: type[Schema], settings: Settings, files: tuple[InputFile, ...], notes: Iterable[Problem]
) -> Document[Schema]:
    """Settings that are merged already, validated afresh."""
    merge = _Merge(schema, settings)
    merge.findings.warnings.extend(notes)
    return merge.finish(files)


def changes_of(changes: Any) -> dict[str, Any]:
    """A caller's changes, by key."""
    try:
        return dict(changes)
    except (TypeError, ValueError):
        expected = "a dict of keys and values, such as {'discount_rate': '5%'}"
        raise TypeError(f"changes must be {expected}, not {type(changes).__name__}.") from None


def parse_set(text: str, findings: Findings) -> tuple[str, Any]:
    key, equals, value = text.partition("=")
    if not equals:
        raise refuse(f"--set {text}", "expected KEY=VALUE, such as discount_rate=5%.")
    return key.strip(), parse_yaml(value, f"--set {key}", findings).plain()


def _next_rank(settings: Settings) -> int:
    return 1 + max((setting.layer.rank for setting in settings.values()), default=0)


def _layers_of(
    changes: Iterable[tuple[str, Any]], label: str, name: str, rank: int
) -> list[Layered]:
    return [(Layer(label, name, rank, Path.cwd()), node_of({key: new})) for key, new in changes]


class _Merge(Generic[Schema]):
    """Settings while layers are applied to them, and the mistakes found on the way."""

    def __init__(self, schema: type[Schema], settings: Settings) -> None:
        self.schema = schema
        self.settings = dict(settings)
        self.findings = Findings()
        self.refused: set[Key] = set()  # keys whose values were never set
        self.invalid: set[Key] = set()  # settings that the schema rejects

    @property
    def shape(self) -> Shape:
        return with_own_labels(shape_of(self.schema), self.settings.values())

    def apply_batches(self, batches: Sequence[Sequence[Layered]]) -> None:
        """A batch is one file, or all of one command's changes."""
        labels = self.labels([layered for batch in batches for layered in batch])
        for batch in batches:
            with self.revising():
                for layer, node in batch:
                    self.apply_layer(layer, node, labels)

    def labels(self, layers: Sequence[Layered]) -> StudyLabels:
        return StudyLabels(partial(_tables_with_labels, self.schema, dict(self.settings), layers))

    @contextmanager
    def revising(self) -> Iterator[None]:
        """After the layers of the block, apply the schema's rules to what they inherit."""
        before = dict(self.settings)
        yield
        if before:
            shape = with_own_labels(self.shape, [*before.values(), *self.settings.values()])
            revision = Revision(before, self.settings, shape, self.findings)
            for rule in (warn_of_kept_years, *self.schema.inheritance_rules):
                rule(revision)

    def apply_layer(self, layer: Layer, node: Node, labels: StudyLabels) -> None:
        overlay = Overlay(self.settings, self.shape, layer, self.findings, self.refused, labels)
        overlay.apply((), overlay.root, node)
        overlay.prices.settle()

    def finish(
        self, files: tuple[InputFile, ...], findings: Findings | None = None
    ) -> Document[Schema]:
        assumptions = self.validated(files[-1])
        if assumptions is None and findings is not None:
            # The valid settings may be enough to find the mistakes that only the tables reveal.
            for key in self.invalid:
                del self.settings[key]
            assumptions = _Merge(self.schema, self.settings).validated(files[-1])
        if assumptions is None or findings is None or self.refused_own_key():
            self.findings.raise_errors()
        else:
            findings.errors.extend(self.findings.errors)
        assert assumptions is not None
        return Document(assumptions, self.settings, files, tuple(self.findings.warnings))

    def validated(self, file: InputFile) -> Schema | None:
        try:
            return self.schema.model_validate(_nested(self.settings, self.shape))
        except ValidationError as error:
            for key, message in explained(error):
                self.report(key, message, file)
        return None

    def report(self, key: Key, message: str, file: InputFile) -> None:
        """Record a validation error at the line that is nearest to its key."""
        if at_fault := _nearest_above(self.settings, key):
            self.invalid.add(at_fault.key)
            self.findings.error(at_fault.where, message)
            return
        if self.already_reported(key):
            return
        parent = key[:-1]
        sibling = _first_under(self.settings, parent) if parent else None
        if sibling:
            where = sibling.layer.where(sibling.line, key)
        else:
            where = f"{file.label}, {'.'.join(key)}"
        self.findings.error(where, message)

    def refused_own_key(self) -> bool:
        """A line or a value that was refused would seem, to later checks, to be missing."""
        sections = filter(None, (self.shape.child(key[0]) for key in self.refused if key))
        return any(section.kind == "section" and section.each for section in sections)

    def already_reported(self, key: Key) -> bool:
        """Whether a key may be absent only because it was refused or misspelt."""
        parent = key[:-1] or TOP_LEVEL
        return any(other[: len(key)] == key or other == parent for other in self.refused)


def _tables_with_labels(
    schema: type[Section], settings: Settings, layers: Sequence[Layered]
) -> dict[Key, InputFile]:
    """A look ahead at the input tables. Mistakes are reported when the whole layers are applied."""
    merge = _Merge(schema, settings)
    for layer, node in layers:
        keys = node.value if isinstance(node.value, dict) else {}
        wanted = {key: keys[key] for key in keys if key.partition(".")[0] in SECTIONS_WITH_LABELS}
        with suppress(InputError):
            merge.apply_layer(layer, Node(wanted), StudyLabels(dict))
    return {
        key: setting.value.file
        for key, setting in merge.settings.items()
        if key[0] in SECTIONS_WITH_LABELS and isinstance(setting.value, TableFile)
    }


def _nearest_above(settings: Settings, key: Key) -> Setting | None:
    """The setting at a key, or else the innermost one that holds it."""
    for length in range(len(key), 0, -1):
        if key[:length] in settings:
            return settings[key[:length]]
    return None


def _first_under(settings: Settings, key: Key) -> Setting | None:
    for other, setting in settings.items():
        if other[: len(key)] == key:
            return setting
    return None


def _nested(settings: Settings, root: Shape) -> dict[str, Any]:
    """The settings' values as the nested data that the schema validates."""
    nested: dict[str, Any] = {}
    for key, setting in settings.items():
        section = nested
        shape = root
        for depth, name in enumerate(key, 1):
            shape = shape.at((name,))
            if shape.kind == "section":
                section = section.setdefault(name, {})
                continue
            if shape.kind == "numbers":
                number_map = section.setdefault(name, NumberMap())
                entry = key[depth:]
                if entry in (("table",), ("scale",)) and root.is_keyword(key):
                    setattr(number_map, entry[0], setting.value)
                else:
                    number_map.entries[entry] = setting.value
            else:
                section[name] = setting.value
            break
    return nested


def _unlikely_values(settings: Settings, root: Shape) -> Iterable[Problem]:
    for key, setting in settings.items():
        number = setting.value
        if not isinstance(number, Number) or number.value is None:
            continue
        meaning = root.at(key).meaning
        is_meant = meaning.doubts_the_sign and setting.has_percent_sign
        if not is_meant and (doubt := meaning.doubt(number.value)):
            yield Problem(setting.where, doubt)
