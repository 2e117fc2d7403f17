"""Assumptions and table columns as the quantities that every formula starts from."""

import math
from collections.abc import Collection, Mapping
from typing import Any, get_args

from burden.assumptions.document import Document
from burden.assumptions.fields import Number, Prices
from burden.assumptions.prices.conversion import PriceConverter, prices_stated
from burden.assumptions.prices.indices import INDICES, PRICE_INDICES
from burden.assumptions.prices.labels import contradictions, other_currencies
from burden.assumptions.shape import Key
from burden.problems import Findings, refuse
from burden.quantity import Axes, Given, Quantity, given
from burden.quantity.axes import merged
from burden.tables.layout import Layout
from burden.tables.names import with_study_keys
from burden.tables.read import MoneyTable, read_table
from burden.tables.table import Spellings, Table


class InputBuilder:
    """Makes each input quantity of a document once, and keeps what it made."""

    def __init__(
        self,
        document: Document[Any],
        findings: Findings,
        hidden: frozenset[str] = frozenset(),
        converter: PriceConverter | None = None,
    ) -> None:
        self.document = document
        self.findings = findings
        self.hidden = hidden  # the top-level keys that this part of the study may not read
        self.converter = converter
        self.numbers: dict[str, Quantity] = {}  # as they were stated
        self._in_study_prices: dict[str, Quantity] = {}
        self.tables: dict[str, Table] = {}
        self.areas: dict[str, dict[str, str]] = {}  # for each input, whose value each place took
        self.entries: dict[Key, list[Any]] = {}  # each mapping's entries and rows
        self.overridden: set[Key] = set()  # entries that a later file replaces
        self.is_reusable = True  # False once it has depended on keys that are hidden from it

    def value(self, key: str | Key) -> Any:
        """What the assumptions hold at a key, or None."""
        names = key.split(".") if isinstance(key, str) else key
        assert names[0] not in self.hidden, f"this part of the study must say that it reads {key}"
        value = self.document.assumptions
        for name in names:
            value = value.get(name) if isinstance(value, dict) else getattr(value, name, None)
        return value

    def where(self, key: str | Key) -> str:
        """The file and line that set a key."""
        return self.document.setting(key).where

    def require(self, key: str, reason: str) -> None:
        if self.value(key) is None:
            where = f"{self.document.files[-1].label}, {key}"
            raise refuse(where, f"this key is missing, and {reason}. Add it.")

    def unit(self, unit: str, prices: Prices | None = None) -> str:
        if prices:
            return prices.described
        return str(self.value("currency")) if unit == "money" else unit

    def number(self, key: str) -> Quantity:
        """The number at a fixed key. One that is left to be derived is NaN."""
        return self.entry(tuple(key.split(".")), self.value(key) or Number())

    def numbers_in(self, section: str, *names: str) -> dict[str, Quantity]:
        """Some numbers of one section, by their dotted keys."""
        keys = [f"{section}.{name}" for name in names]
        return {key: self.number(key) for key in keys}

    def entry(self, key: Key, number: Number, name: str = "") -> Quantity:
        dotted = ".".join(key)
        if dotted not in self.numbers:
            meaning = self.document.shape.at(key).meaning
            setting = self.document.settings.get(key)
            origin = Given(dotted, number.source, setting.set_in if setting else "default")
            value = math.nan if number.value is None else number.value
            name = name or meaning.name
            unit = self.unit(meaning.unit, number.prices)
            if number.currency and meaning.unit == "money" and not number.prices:
                unit = number.currency
            stated = given(value, {}, origin, name, unit)
            self._in_study_prices[dotted] = self.converted(key, stated) if number.prices else stated
            self.numbers[dotted] = stated
        return self._in_study_prices[dotted]

    def converted(self, key: Key, amount: Quantity) -> Quantity:
        """A number or a table's column that has `prices` of its own, in the study's currency.

        It is still on its own basis: a change of basis differs by place, so the resolver makes it.
        """
        self.converter = self.converter or self.read_converter(prices_stated(self.document), {})
        setting = self.document.settings[key]
        result = self.converter.on_own_basis(amount, setting, self.findings)
        if result is amount:
            return amount
        prices = setting.value.prices
        if self.converter.is_on_other_basis(prices):
            unit = self.value("prices").model_copy(update={"basis": prices.basis}).described
            return result.named(f"{amount.name}, on its own basis", unit)
        return result.named(f"{amount.name}, in the study's prices", self.unit("money"))

    def read_converter(
        self, stated: Collection[Prices], countries: Mapping[str, str]
    ) -> PriceConverter:
        prices = self.value("prices")
        if prices:
            self.findings.warnings += contradictions(self.document, prices)
        if prices and prices.spent_in:
            message = "a study's money is spent in each of its places. Give this on an amount."
            raise refuse(self.where("prices.spent_in"), message)
        if not self.value(INDICES):
            return PriceConverter(prices, stated, countries, None, "")
        table = self.table(INDICES, PRICE_INDICES)
        converter = PriceConverter(prices, stated, countries, table, self.value(INDICES).source)
        if not stated:
            message = "this table has no effect: no amount has 'prices' of its own."
            self.findings.warn(self.where(INDICES), message)
        return converter

    def switch(self, key: str) -> Quantity:
        shape = self.document.shape.at(tuple(key.split(".")))
        assert shape.info is not None
        options = get_args(shape.info.annotation)
        origin = Given(key, "", self.document.setting(key).set_in, options)
        self.numbers[key] = given(options.index(self.value(key)), {}, origin, shape.meaning.name)
        return self.numbers[key]

    def table(self, key: str | Key, layout: Layout, known: Spellings | None = None) -> Table:
        dotted = key if isinstance(key, str) else ".".join(key)
        return self.use(dotted, read_table(self.value(key).file, layout), known)

    def use(self, key: str, table: Table, known: Spellings | None = None) -> Table:
        """Make a table one of the study's, with its severities and causes named as elsewhere.

        `known` is for names that another builder has read.
        """
        if table.spellings:
            table = with_study_keys(table, known or self.spellings(), self._names_mentioned())
        self.tables[key] = table
        self.findings.warnings.extend(table.warnings)
        if isinstance(table, MoneyTable):
            self.findings.warnings += other_currencies(self.document, key, table)
        return table

    def spellings(self) -> Spellings:
        """Those of the tables read so far."""
        known: dict[str, dict[str, str]] = {}
        for table in self.tables.values():
            for column, spellings in table.spellings.items():
                known[column] = {**spellings, **known.get(column, {})}
        return known

    def _names_mentioned(self) -> set[str]:
        """Whatever could be a severity or a cause, in the assumptions' keys and lists."""
        names: set[str] = set()
        for key, setting in self.document.settings.items():
            names.update(key)
            if isinstance(setting.value, list | tuple):
                names.update(map(str, setting.value))
        return names

    def column(
        self,
        key: str,
        table: Table,
        column: str,
        axes: Axes,
        name: str,
        unit: str,
        dimensions: Mapping[str, str],
    ) -> Quantity:
        """A column by some labels of the table's keys. `dimensions` renames some of those keys."""
        headings = {dimensions.get(heading, heading): heading for heading in axes}
        renamed = {dimension: tuple(axes[heading]) for dimension, heading in headings.items()}
        ordered = merged([renamed])
        records = table.grid({headings[dimension]: labels for dimension, labels in ordered.items()})
        source = self.value(key).source
        origin = Given(key, source, table.file.path.name, column=column, records=records)
        return given(table.numbers[column][records], ordered, origin, name, self.unit(unit))
