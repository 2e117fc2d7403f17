"""Laying one file's keys over those that it inherits."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

from pydantic import ValidationError

from burden.assumptions.fields import (
    DERIVED,
    FORMULA_KEY,
    GROWTH_KEY,
    Meaning,
    Number,
    Prices,
    Section,
    TableFile,
    TableOptions,
    is_figure,
)
from burden.assumptions.forms import (
    NO_VALUE,
    is_formula,
    is_number,
    is_path,
    split_dotted_key,
)
from burden.assumptions.nodes import MAX_DEPTH, TOO_DEEP, Node
from burden.assumptions.one_number import (
    FORMULA_IN_VALUES,
    drop_outgrown_range,
    drop_replaced_spread,
    number_mistakes,
)
from burden.assumptions.own_labels import KEYWORDS, LABEL_MARK, Level, StudyLabels, is_set
from burden.assumptions.prices.layers import PRICES, LayerPrices, Statement, Written, split_prices
from burden.assumptions.settings import Layer, Setting, explained
from burden.assumptions.shape import Key, Shape
from burden.assumptions.spellings import Spellings, identity, is_about_time
from burden.problems import Findings, some_of, suggestion

FILE_KEYS = ("extends", "format")
TABLE_OPTIONS = tuple(TableOptions.model_fields)
MAX_MISTAKES = 200
OWN_PRICES = (
    "An amount's own prices go with it, as in {value: 100, prices: {place: GBR, year: 2019}}. "
    "Only the study's go at the left margin."
)
WITH_A_YEAR = "It goes with a year's value, as in {2024: 100, growth: 2%}."
FORMULA_ALONE = (
    "a formula takes only a 'source' beside it. Give ranges, prices and entries to the values "
    "that it uses, or a number in its place."
)
BESIDE_AN_AMOUNT = {PRICES: OWN_PRICES, "currency": OWN_PRICES, GROWTH_KEY: WITH_A_YEAR}
TOP_LEVEL = ("",)  # among refused keys, it stands for the section that holds all the others


class Overlay:
    """Applies one layer to `settings`, in place.

    `refused` gains the keys whose values could not be used.
    """

    def __init__(
        self,
        settings: dict[Key, Setting],
        root: Shape,
        layer: Layer,
        findings: Findings,
        refused: set[Key],
        labels: StudyLabels,
    ) -> None:
        self.labels = labels
        self.settings = settings
        self.root = root
        self.layer = layer
        self.findings = findings
        self.refused = refused
        self.prices = LayerPrices(settings, root, layer, findings)
        # The keys at or under each key, so that removal needs no search. Built when first needed.
        self._keys_under: dict[Key, set[Key]] | None = None

    def error(self, key: Key, node: Node, message: str) -> None:
        self.refused.add(key)
        self.findings.error(self.layer.where(node.line, key), message)
        if len(self.findings.errors) >= MAX_MISTAKES:
            self.findings.raise_errors()

    def apply(self, key: Key, shape: Shape, node: Node, source: str = "") -> None:
        if shape.kind == "numbers":
            node = self.with_labels_marked(key, node)
        if node.value is None:
            self.apply_null(key, node)
        elif node.value == "":
            remedy = "Give it a value, indent the lines under it, or remove it."
            self.error(key, node, f"nothing follows this key. {remedy}")
        elif node.table and shape.kind != "table" and "table" not in shape.children:
            self.error(key, node, "this key takes no table. Give the value itself.")
        elif shape.kind == "section" and shape.takes_source:
            self.apply_children(key, shape, *_split_source(node, source))
        elif shape.kind == "section":
            self.apply_children(key, shape, node)
        elif shape.kind != "plain" and is_formula(node):
            self.apply_formula(key, shape, node, source)
        elif shape.meaning.may_be_formula and self.holds_formula(key):
            self.apply_over_formula(key, shape, node, source)
        elif shape.kind != "plain" and split_prices(node)[0]:
            self.apply_with_prices(key, node, lambda rest: self.apply(key, shape, rest, source))
        elif shape.kind == "numbers":
            self.apply_number_map(key, shape, node, source)
        elif shape.kind == "number":
            self.apply_number(key, shape.meaning, node, source)
        elif shape.kind == "table":
            self.apply_table(key, node, source)
        else:
            self.put(key, node.plain(), node)

    def with_labels_marked(self, key: Key, node: Node) -> Node:
        if not isinstance(node.value, dict):
            return node
        level = Level(key, node.value, self.root, self.settings, self.layer, self.findings)
        return replace(node, value=level.marked(self.labels))

    def note_reading(self, key: Key, node: Node, is_label: bool) -> None:
        """Record whether a key ends in a study's own label. It cannot be the keyword too."""
        if is_label == (key in self.root.own_labels):
            return
        if is_set(key, self.settings):
            message = (
                f"'{key[-1]}' is both a keyword and a label of this mapping. Give that label's "
                "value in a table or under a place, or first set this key to null."
            )
            self.error(key, node, message)
            self.remove(key)
        self.root = self.prices.root = self.root.with_labels(self.root.own_labels ^ {key})
        self.inherited.shape = self.root

    def apply_formula(self, key: Key, shape: Shape, node: Node, source: str) -> None:
        fields = {"source": source, **node.plain()}
        if not shape.meaning.may_be_formula or key != self.root.root_of(key):
            self.error(key, node, FORMULA_IN_VALUES)
        elif fields.keys() != {FORMULA_KEY, "source"} or self.has_own_entries(key):
            self.error(key, node, FORMULA_ALONE)
        elif number := self.validated(Number, key, node, fields):
            self.remove(key, keep=[key])
            self.put(key, number, node)

    def holds_formula(self, key: Key) -> bool:
        return key in self.settings and self.settings[key].value.formula is not None

    def has_own_entries(self, key: Key) -> bool:
        own = (other for other, setting in self.settings.items() if setting.layer is self.layer)
        return any(other[: len(key)] == key and other != key for other in own)

    def apply_over_formula(self, key: Key, shape: Shape, node: Node, source: str) -> None:
        """A source is a note on the formula. A number, entries or a table take its place."""
        held = self.settings[key]
        fields = _fields_of(node, "value")
        names = {name.partition(".")[0] for name in fields}
        are_notes = names <= {*Number.model_fields, "scale", GROWTH_KEY} - {"value", FORMULA_KEY}
        if names == {"source"}:
            noted = held.value.model_copy(update={"source": str(fields["source"] or "")})
            self.settings[key] = replace(held, value=noted)
        elif fields == {FORMULA_KEY: None}:
            del self.settings[key]
        elif are_notes or held.layer is self.layer:
            self.error(key, node, FORMULA_ALONE)
        else:
            del self.settings[key]
            self.apply(key, shape, node, source)
            if key in self.settings:
                self.settings[key] = replace(self.settings[key], replaced=held)

    def apply_with_prices(self, key: Key, node: Node, apply_rest: Callable[[Node], None]) -> None:
        stated, rest = split_prices(node)
        assert stated is not None
        start = len(self.prices.written)
        if rest.value:
            apply_rest(rest)
        prices = None
        if isinstance(stated.value, dict):
            prices = self.validated(Prices, (*key, PRICES), stated, stated.plain())
        elif stated.value is not None:
            message = "expected a place and a year, as in {place: GBR, year: 2019}."
            self.error((*key, PRICES), stated, message)
        beside = [written.key for written in self.prices.written[start:]]
        self.prices.statements.append(Statement(key, prices, stated.line, beside))

    def apply_null(self, key: Key, node: Node) -> None:
        count = len(self.settings)
        self.remove_narrower(key, node, is_whole=self.held(key) is None)
        self.remove_spellings(key)
        self.remove(key)
        is_entry = identity(key, self.root)[1] not in ((), ("table",), ("scale",))
        if is_entry and len(self.settings) == count:
            message = (
                "this has no effect: there is no such entry to remove. Check its spelling. If it "
                "is a row of a table, remove it there, or give it another value here."
            )
            self.findings.warn(self.layer.where(node.line, key), message)

    @cached_property
    def inherited(self) -> Spellings:
        keys = [key for key, setting in self.settings.items() if setting.layer is not self.layer]
        return Spellings(keys, self.root)

    def is_inherited(self, key: Key) -> bool:
        return key in self.settings and self.settings[key].layer is not self.layer

    def inherited_spellings(self, key: Key) -> list[Key]:
        if len(identity(key, self.root)[1]) == 0:
            return [key] if self.is_inherited(key) else []
        return list(filter(self.is_inherited, self.inherited.same(key)))

    def held(self, key: Key) -> Setting | None:
        """The setting at a key, or the inherited one that is the same entry."""
        if key in self.settings:
            return self.settings[key]
        spellings = self.inherited_spellings(key)
        return self.settings[spellings[-1]] if spellings else None

    def remove_spellings(self, key: Key) -> None:
        for other in self.inherited_spellings(key):
            if other != key:
                del self.settings[other]

    def remove_narrower(self, key: Key, node: Node, is_whole: bool) -> None:
        """Remove the inherited entries that would be under this one if spelt in its order.

        Its own years always go. A lone label, as in `blind: 500`, may be meant only as the general
        value beside `KEN.blind`. So the others go only if it stands for a whole sub-mapping.
        """
        labels = identity(key, self.root)[1]
        if not labels:
            return
        narrower = self.inherited.narrower(key)
        if not narrower:
            return
        narrower = {other: more for other, more in narrower.items() if self.is_inherited(other)}
        is_dated = any(map(is_about_time, labels))
        is_whole |= len(labels) > 1 and not is_dated
        is_whole |= any(other[: len(key)] == key for other in narrower)
        kept = []
        for other, more in narrower.items():
            if is_whole or all(map(is_about_time, more)):
                del self.settings[other]
            else:
                kept.append(".".join(other))
        if kept and not is_dated:
            message = (
                f"these inherited entries are more specific, and still apply: {some_of(kept, 4)}. "
                f"Set them to null to drop them, or write this key as {'.'.join(key)}.all if they "
                "should stay."
            )
            self.findings.warn(self.layer.where(node.line, key), message)

    def put(self, key: Key, value: Any, node: Node) -> None:
        earlier = self.held(key)
        self.remove_spellings(key)
        if earlier and earlier.layer is self.layer and node.line and earlier.line != node.line:
            self.error(key, node, f"this is also set on line {earlier.line}. Keep one.")
        own_labels = frozenset(own for own in self.root.own_labels if key[: len(own)] == own)
        has_percent_sign = str(node.at("value") or node.value).endswith("%")
        self.settings[key] = Setting(
            key, value, self.layer, node.line, earlier, own_labels, has_percent_sign
        )
        if self._keys_under is not None:
            _add_to_index(self._keys_under, key)

    def remove(self, key: Key, keep: Iterable[Key] = ()) -> None:
        """Remove the settings at and under a key."""
        if self._keys_under is None:
            self._keys_under = defaultdict(set)
            for other in self.settings:
                _add_to_index(self._keys_under, other)
        for other in self._keys_under[key].difference(keep):
            self.settings.pop(other, None)

    def apply_children(self, key: Key, shape: Shape, node: Node, source: str = "") -> None:
        if not isinstance(node.value, dict):
            example = next(iter(shape.children), "name")
            message = f"expected indented keys under it, such as '{example}: ...'."
            if key and key[-1] in shape.children:
                message = (
                    f"this goes one level down, under a name, as in 'name: {{{key[-1]}: ...}}'."
                )
            self.error(key, node, message)
            return
        for written, child in node.value.items():
            if written.count(".") > MAX_DEPTH:
                self.error(key, child, TOO_DEEP)
                continue
            name, child = split_dotted_key(written, child, shape)
            child_shape = shape.child(name)
            is_label = name.startswith(LABEL_MARK)
            name = name.removeprefix(LABEL_MARK)
            if shape.kind == "numbers" and name in KEYWORDS:
                self.note_reading((*key, name), child, is_label)
            if child_shape is None:
                self.refuse_unknown(key, name, shape, child)
            elif shape.kind == "numbers" and name == "all":
                self.apply_for_all(key, shape, child, source)
            else:
                child_source = source if child_shape is shape.each else ""
                self.apply((*key, name), child_shape, child, child_source)

    def refuse_unknown(self, key: Key, name: str, shape: Shape, node: Node) -> None:
        advice = self.advice_on_unknown(key, name, shape)
        self.refused.add(key or TOP_LEVEL)
        self.error((*key, name), node, f"unknown key. {advice}")

    def advice_on_unknown(self, key: Key, name: str, shape: Shape) -> str:
        """Where the name belongs, or else what may have been meant."""
        has_amounts = any(child.meaning.unit == "money" for child in shape.children.values())
        if key and has_amounts and name in BESIDE_AN_AMOUNT:
            return BESIDE_AN_AMOUNT[name]
        parents = [".".join(other[:-1]) for other, _ in self.root.fixed_keys() if other[-1] == name]
        if PRICES in parents and not key:  # `year` is far more often meant for `years`
            parents.remove(PRICES)
        if "" in parents or (key and name in FILE_KEYS):
            return "It belongs at the left margin: remove its indent."
        if parents:
            return f"It belongs under '{' or '.join(parents)}': indent it there."
        if name in Number.model_fields:
            return "It belongs under a number's key: indent it there."
        valid = list(shape.children)
        if not key:
            valid += FILE_KEYS
        advice = suggestion(name, valid)
        if advice.startswith("Did"):
            return advice
        return f"If it belongs under the key above, indent it. {advice}"

    def apply_number_map(self, key: Key, shape: Shape, node: Node, source: str) -> None:
        if "table" in shape.children and is_path(node):
            self.note_reading((*key, "table"), node, is_label=False)
            self.apply_table((*key, "table"), node, source)
        elif self.is_number(key, node):
            if not isinstance(node.value, dict) or "value" in node.value:
                self.remove_narrower(key, node, is_whole=False)
                self.remove_entries(key)  # one number replaces the whole mapping
            self.apply_number(key, shape.meaning, node, source)
        else:
            entries, source = _split_source(node, source)
            if not entries.value and not self.has_entries(key):
                self.error(key, node, NO_VALUE)
            self.apply_children(key, shape, entries, source)

    def is_number(self, key: Key, node: Node) -> bool:
        def has_entry(name: str) -> bool:
            return self.held((*key, name)) is not None

        if not isinstance(node.value, dict):
            return True
        return is_number(set(node.value), self.held(key) is not None, has_entry)

    def has_entries(self, key: Key) -> bool:
        return is_set(key, self.settings) or bool(self.inherited.narrower(key))

    def remove_entries(self, key: Key) -> None:
        """Empty a mapping. A scale of 1 stays, since it only carries the mapping's range."""
        keep = [key]
        scale = self.settings.get((*key, "scale"))
        if scale and scale.value.value == 1:
            keep.append(scale.key)
        self.remove(key, keep)

    def apply_for_all(self, key: Key, shape: Shape, node: Node, source: str) -> None:
        """`all` is the mapping's own key, and does not replace the more specific entries."""
        assert shape.each is not None
        if not is_figure(node.at("value")):
            node = self.with_labels_marked(key, node)
        if node.value is None:
            self.remove_spellings(key)
            self.settings.pop(key, None)
        elif split_prices(node)[0]:
            self.apply_with_prices(
                key, node, lambda rest: self.apply_for_all(key, shape, rest, source)
            )
        elif self.is_number(key, node):
            self.apply_number(key, shape.meaning, node, source)
        else:
            self.apply_number_map(key, shape.each, node, source)

    def apply_number(self, key: Key, meaning: Meaning, node: Node, source: str) -> None:
        own = _fields_of(node, "value")
        if meaning.derived and own.get("value") == DERIVED:
            own["value"] = None
        earlier = self.held(key)
        inherited = earlier.value.model_dump() if earlier else {}
        if "value" in own:
            inherited["source"] = source  # a new value does not keep the old one's source
            inherited.pop("currency", None)
        range_warning = drop_outgrown_range(earlier.value, inherited, own) if earlier else ""
        drop_replaced_spread(inherited, own)
        data = {name: value for name, value in (inherited | own).items() if value is not None}
        number = self.validated(Number, key, node, data)
        if number is None:
            return
        if mistakes := number_mistakes(number, meaning, node):
            for mistake in mistakes:
                self.error(key, node, mistake)
            return
        self.prices.written.append(Written(key, own))
        if range_warning:
            self.findings.warn(self.layer.where(node.line, key), range_warning)
        if earlier and "value" not in own:
            self.settings[earlier.key] = replace(earlier, value=number)
        else:
            self.put(key, number, node)

    def apply_table(self, key: Key, node: Node, source: str) -> None:
        data = _fields_of(node, "path")
        is_other_data = isinstance(node.value, list) or data.keys().isdisjoint(TABLE_OPTIONS)
        if is_other_data and not node.line:  # such as an array or a Series
            self.error(key, node, "expected a table. Give its path or, in Python, a DataFrame.")
            return
        if key in self.settings and "path" not in data:
            self.error(key, node, "'path' is missing. Name the file again beside its options.")
            return
        if options := self.validated(TableOptions, key, node, {"source": source, **data}):
            where = self.layer.where(node.line, key)
            path = node.value["path"] if isinstance(node.value, dict) else node
            if file := path.table:
                file.decimal = options.decimal
            else:
                file = self.layer.file(options.path, where, options.sheet, options.decimal)
            self.put(key, TableFile(file, options.source, currency=options.currency), node)
            self.prices.written.append(Written(key, data))

    def validated(self, model: type[Section], key: Key, node: Node, data: dict[str, Any]) -> Any:
        """The data as a `model`, or None once its mistakes have been reported."""
        written = node.value if isinstance(node.value, dict) else {}
        try:
            return model.model_validate(data)
        except ValidationError as error:
            self.refused.add(key)
            for inner, message in explained(error):
                name = inner[0] if inner else ""
                if name in written and name not in model.model_fields:
                    advice = BESIDE_AN_AMOUNT.get(name) or suggestion(name, model.model_fields)
                    message = f"unknown key. {advice}"
                is_missing = name and name not in data
                key_at_fault = (*key, name) if name in written or is_missing else key
                self.error(key_at_fault, written.get(name, node), message)
        return None


def _split_source(node: Node, inherited: str) -> tuple[Node, str]:
    """A mapping's entries, and their source: its own, or else that of the mapping above."""
    if not isinstance(node.value, dict) or "source" not in node.value:
        return node, inherited
    entries = dict(node.value)
    source = str(entries.pop("source").plain())
    return replace(node, value=entries), source


def _fields_of(node: Node, main_field: str) -> dict[str, Any]:
    """A node's fields. A bare value is short for the main one."""
    if isinstance(node.value, dict):
        return dict(node.plain())
    return {main_field: node.plain()}


def _add_to_index(keys_under: dict[Key, set[Key]], key: Key) -> None:
    for length in range(len(key) + 1):
        keys_under[key[:length]].add(key)
