"""The `prices` that one file gives to amounts, and those that its amounts inherit.

Like a source, a mapping's prices are kept on each of its numbers and on its table.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from pydantic import ValidationError

from burden.assumptions.fields import Number, Prices, TableFile
from burden.assumptions.forms import RANGE_KEYS
from burden.assumptions.nodes import Node
from burden.assumptions.settings import Layer, Setting
from burden.assumptions.shape import Key, Shape
from burden.problems import Findings
from burden.tables.countries import country_code
from burden.tables.currencies import INTERNATIONAL, currencies_in

PRICES = "prices"
NOT_MONEY = "this is not an amount of money, so it takes no 'prices'. Remove them."
CURRENCY = ("currency",)
SYMBOL = ("labels", "currency_symbol")
DOLLAR = "USA"  # its rates are 1 by definition
BASES = ("ppp", "market")


class Written(NamedTuple):
    """A number or a table that the file gives, with the fields that it gives."""

    key: Key
    fields: Mapping[str, Any]


class Statement(NamedTuple):
    key: Key
    prices: Prices | None  # None for the study's own
    line: int
    beside: list[Key]  # what was written with it. If nothing was, it is for all under `key`


def split_prices(node: Node) -> tuple[Node | None, Node]:
    """A node's `prices`, if it has them, and the rest of it."""
    if not isinstance(node.value, dict):
        return None, node
    rest = dict(node.value)
    prices = rest.pop(PRICES, None)
    dotted = [name for name in rest if name.startswith(f"{PRICES}.")]
    if dotted and prices is None:
        fields = {name.partition(".")[2]: rest.pop(name) for name in dotted}
        prices = Node(fields, node.line)
    return prices, replace(node, value=rest)


class LayerPrices:
    """Collects what a layer says while it is applied, and then gives each amount its prices."""

    def __init__(
        self, settings: dict[Key, Setting], root: Shape, layer: Layer, findings: Findings
    ) -> None:
        self.settings = settings
        self.inherited = dict(settings)
        self.root = root
        self.layer = layer
        self.findings = findings
        self.written: list[Written] = []
        self.statements: list[Statement] = []

    def settle(self) -> None:
        self._keep_basis_of_dollars()
        inherited = (setting.value for setting in self.inherited.values())
        if self.statements or any(getattr(value, PRICES, None) for value in inherited):
            self._give_each_amount_its_prices()
        self._follow_study_prices()

    def _keep_basis_of_dollars(self) -> None:
        """The basis says which dollars they are, so a new one for the study does not reach them."""
        before = study_prices(self.inherited)
        after = study_prices(self.settings)
        if not before or not after or (before.basis or "ppp") == (after.basis or "ppp"):
            return
        for settings in (self.inherited, self.settings):
            for key, setting in settings.items():
                prices = getattr(setting.value, PRICES, None)
                if prices and prices.place == DOLLAR and not prices.basis and self._is_old(key):
                    kept = prices.model_copy(update={"basis": before.basis or "ppp"})
                    settings[key] = _with_prices(setting, kept)

    def _is_old(self, key: Key) -> bool:
        """All of one command's `--set`, or of one batch of changes, count as one file."""
        if key not in self.inherited:
            return False
        layer = self.inherited[key].layer
        return layer.rank < self.layer.rank and not layer.label == self.layer.label == "--set"

    def _give_each_amount_its_prices(self) -> None:
        written = dict(self.written)
        stated = dict(self._stated(written))
        for key in dict.fromkeys([*written, *stated]):
            if key not in self.settings or not self._may_be_money(key):
                continue
            fields = written.get(key, {})
            is_new = "value" in fields or "path" in fields
            if key in stated:
                self._give(key, stated[key])
                if is_new and fields.keys().isdisjoint(("low", "standard_error")):
                    self._drop_range_in_other_prices(key)
            elif is_new:
                self._give(key, self._inherit(key))

    def _stated(self, written: Mapping[Key, Any]) -> Iterator[tuple[Key, Prices | None]]:
        """Each amount that the layer gives prices to. The innermost statement comes last."""
        for key, prices, line, beside in sorted(self.statements, key=lambda each: len(each.key)):
            under = [other for other in self.settings if other[: len(key)] == key]
            amounts = self._amounts(beside) or self._amounts(under)
            is_percentage = any(_is_percentage(written.get(other, {})) for other in amounts)
            if prices and (not self._may_be_money(key) or is_percentage):
                self.findings.error(self.layer.where(line, key), NOT_MONEY)
            elif prices and not amounts:
                message = "there is no amount here for these prices. Give it beside them."
                self.findings.error(self.layer.where(line, key), message)
            else:
                yield from ((other, prices) for other in amounts)

    def _amounts(self, keys: Iterable[Key]) -> list[Key]:
        """A mapping's scale and growth are not amounts."""
        return [key for key in keys if self._may_be_money(key)]

    def _may_be_money(self, key: Key) -> bool:
        shape = self.root.at(key)
        if shape.kind == "table":
            shape = self.root.at(key[:-1])
        return shape.meaning.unit == "money" or shape.meaning.may_be_money

    def _give(self, key: Key, prices: Prices | None) -> None:
        if self.settings[key].value.prices != prices:
            self.settings[key] = _with_prices(self.settings[key], prices)

    def _inherit(self, key: Key) -> Prices | None:
        """A new amount is taken to be like those that it replaces or joins, and the run says so."""
        earlier = self._amounts_like(key)
        priced = [setting for setting in earlier if setting.value.prices]
        if not priced:
            return None
        first = priced[0]
        prices: Prices = first.value.prices
        is_agreed = all(setting.value.prices == prices for setting in earlier)
        if is_agreed:
            message = f"this is taken to be in {prices.described}, like {first.where}."
        else:
            message = f"this is taken to be in the study's prices, unlike {first.where}."
        remedy = "Give 'prices' beside it, or 'prices: null' for the study's own."
        self.findings.warn(self.settings[key].where, f"{message} {remedy}")
        return prices if is_agreed else None

    def _amounts_like(self, key: Key) -> list[Setting]:
        """The inherited amount at a key, or else those of the nearest mapping that holds it."""
        if key in self.inherited:
            return [self.inherited[key]]
        for length in range(len(key), 0, -1):
            mapping = key[:length]
            if self.root.at(mapping).kind == "section":
                break
            under = [other for other in self.inherited if other[:length] == mapping]
            if amounts := self._amounts(under):
                return [self.inherited[other] for other in amounts]
        return []

    def _drop_range_in_other_prices(self, key: Key) -> None:
        setting = self.settings[key]
        number = setting.value
        if not isinstance(number, Number) or not number.has_spread or key not in self.inherited:
            return
        if number.prices != self.inherited[key].value.prices:
            without_range = number.model_copy(update=dict.fromkeys(RANGE_KEYS))
            self.settings[key] = replace(setting, value=without_range)
            message = (
                "the inherited range is in other prices, so it is dropped. "
                "Give 'low' and 'high' to vary it in a sensitivity analysis."
            )
            self.findings.warn(setting.where, message)

    def _follow_study_prices(self) -> None:
        """When a file changes the study's prices, what it inherits was meant in the old ones."""
        before = study_prices(self.inherited)
        after = study_prices(self.settings)
        if not after:
            return
        if before:
            has_changed = before.currency != after.currency
        else:
            label = self.inherited.get(CURRENCY)
            # The 2010 report's dollars are at purchasing power parity, and are labelled US$.
            on_each_basis = [after.model_copy(update={"basis": basis}) for basis in BASES]
            has_changed = label is not None and all(
                currency_mistake(str(label.value), prices) for prices in on_each_basis
            )
        if not has_changed:
            return
        if not before:  # the label is then the only record of the earlier currency
            place = self.settings[PRICES, "place"]
            self.settings[place.key] = replace(place, replaced=self.inherited[CURRENCY])
        for key in (CURRENCY, SYMBOL):
            if key in self.settings and self.settings[key].layer.rank < self.layer.rank:
                del self.settings[key]


def _with_prices(setting: Setting, prices: Prices | None) -> Setting:
    value = setting.value
    if isinstance(value, Number):
        return replace(setting, value=value.model_copy(update={PRICES: prices}))
    return replace(setting, value=TableFile(value.file, value.source, prices, value.currency))


def study_prices(settings: Mapping[Key, Setting]) -> Prices | None:
    """None if there are none, or if they have a mistake, which is reported with the others."""
    keys = {name: (PRICES, name) for name in Prices.model_fields}
    fields = {name: settings[key].value for name, key in keys.items() if key in settings}
    if not fields:
        return None
    try:
        return Prices.model_validate(fields)
    except ValidationError:
        return None


def issuer(prices: Prices) -> str:
    """The place whose money it is, or INTERNATIONAL."""
    return INTERNATIONAL if prices.place == DOLLAR and prices.basis != "market" else prices.place


def names_other_money(text: str, prices: Prices) -> bool:
    """Whether the first currency in a text cannot be that of these prices."""
    named = currencies_in(text)
    if not named or issuer(prices) in named[0].countries:
        return False
    # Of a place such as the euro area, all that is known is that its money is no dollar.
    return bool(country_code(prices.place) or named[0].countries & {DOLLAR, INTERNATIONAL})


def currency_mistake(currency: str, prices: Prices) -> str:
    """How a study's label for its money contradicts its prices, if it does."""
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", currency)
    is_other_year = bool(years) and str(prices.year) not in years
    if not is_other_year and not names_other_money(currency, prices):
        return ""
    return (
        f"money is labelled '{currency}', but the study is in {prices.currency}. Correct or "
        "remove the label, and check that each amount with no 'prices' is in the study's."
    )


def _is_percentage(fields: Mapping[str, Any]) -> bool:
    return str(fields.get("value")).endswith("%")
