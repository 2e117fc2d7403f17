"""A mapping's table, whose rows are entries too."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from burden.assumptions.context import BuildContext
from burden.assumptions.demography import AGE, SEX, YEAR
from burden.assumptions.fields import Meaning, TableFile
from burden.assumptions.mappings.entries import Entry, scope_mistake, unknown_label
from burden.assumptions.mappings.scope import Scope
from burden.assumptions.places import PLACE
from burden.assumptions.shape import Key
from burden.dimensions import ALL, parse_age
from burden.problems import InputError, Problem, refuse
from burden.quantity import Given, Quantity, given
from burden.tables.intervals import check_interval, with_interval
from burden.tables.layout import ANY_UNIT, Field, Layout
from burden.tables.read import columns_in, read_table

KEY_FIELDS = (PLACE, YEAR, SEX, AGE, Field("severity", "name"), Field("cause", "name"))


def layout_of(root: Key, meaning: Meaning, table: TableFile | None = None) -> Layout:
    """Any of the columns that the key may differ by, and one of values."""
    keys = tuple(replace(field, required=False) for field in KEY_FIELDS if field.name in meaning.by)
    column = Field(
        root[-1],
        aliases=("value",),
        minimum=meaning.minimum,
        maximum=meaning.maximum,
        unit=meaning.unit or ANY_UNIT,
    )
    across = "year" if "year" in meaning.by else None
    layout = Layout(meaning.name, keys, (column,), across, any_value_name=True)
    if table and meaning.takes_interval:
        headed = replace(column, aliases=("value", root[-2], "people", "count"))
        with_ends = with_interval(replace(layout, values=(headed,)))
        with suppress(InputError):  # it is reported when the table is read
            if columns_in(table.file, with_ends):
                return with_ends
    return layout


class MappingTable:
    def __init__(self, context: BuildContext, root: Key, by_place_only: bool = False) -> None:
        self.context = context
        self.root = root
        self.key = (*root, "table")
        self.meaning = context.builder.document.meaning(root)
        layout = layout_of(root, self.meaning, context.builder.value(self.key))
        if by_place_only:
            layout = replace(layout, keys=(PLACE,), across=None)
        table = context.builder.table(self.key, layout, context.strata.spellings)
        self.table = context.places.recognised(table)
        if len(layout.values) > 1:
            check_interval(self.table)
        self.column = self.table.layout.values[0].name
        context.builder.findings.warnings += self._unlikely_rows()

    def _unlikely_rows(self) -> list[Problem]:
        """The first stands for them all."""
        doubts = list(map(self.meaning.doubt, self.table.numbers[self.column].tolist()))
        records = [record for record, doubt in enumerate(doubts) if doubt]
        if not records:
            return []
        first, *others = records
        more = f" Rows like it: {len(records):,} of {len(doubts):,}." if others else ""
        return [Problem(self.table.where(first, self.column), f"{doubts[first]}{more}")]

    def where(self, entry: Entry) -> str:
        assert entry.record is not None
        return self.table.where(entry.record, self.column)

    def merged_with(self, entries: Sequence[Entry]) -> list[Entry]:
        """For one place, the rows replace earlier files' entries, and give way to the others."""
        builder = self.context.builder
        has_years = any(entry.year or entry.is_growth for entry in entries)
        rows = self._rows(keep_years=has_years or self.meaning.in_named_years_only)
        rank = builder.document.setting(self.key).layer.rank
        covered = {row.scope.place for row in rows}
        is_by_place = "place" in self.table.labels
        kept = []
        for entry in entries:
            is_earlier = builder.document.setting(entry.key).layer.rank < rank
            is_covered = entry.scope.place in covered or not is_by_place
            if is_earlier and is_covered and not entry.is_growth:
                builder.overridden.add(entry.key)
            else:
                kept.append(entry)
        builder.entries[self.root] = [*rows, *kept]
        replaced = {(entry.scope, entry.year) for entry in kept if not entry.is_growth}
        rows = [
            row for row in rows if replaced.isdisjoint([(row.scope, row.year), (row.scope, None)])
        ]
        return [*rows, *kept]

    def _rows(self, keep_years: bool) -> list[Entry]:
        """A table with one year for each row holds for all years, unless others have years."""
        self._check_labels()
        rows = []
        for record, cells in enumerate(self.table.records()):
            labels = {name: cells[name] for name in Scope._fields if name in self.table.labels}
            if "age" in labels:
                labels["age"] = parse_age(labels["age"])
            rows.append(Entry(self.key, Scope(**labels), cells.get("year"), record=record))
        if not keep_years and len({row.scope for row in rows}) == len(rows):
            return [replace(row, year=None) for row in rows]
        return rows

    def _check_labels(self) -> None:
        strata = self.context.strata
        known = {"severity": strata.severities, "cause": (*strata.causes, *strata.cause_sets)}
        for column, coded in self.table.labels.items():
            for label in map(str, coded.labels):
                mistake = ""
                if column in known and label not in (ALL, *known[column]):
                    mistake = unknown_label(self.context, label, [column])
                elif column == "sex":
                    mistake = scope_mistake(self.context, Scope(sex=label))
                elif column == "age":
                    mistake = scope_mistake(self.context, Scope(age=parse_age(label)))
                if mistake:
                    raise refuse(self.table.where_first(column, label), mistake)

    def values(self, rows: Sequence[Entry]) -> Quantity:
        """Some rows as one input along `entry`, labelled by their records."""
        rows = sorted(rows, key=lambda row: (row.scope, row.year or 0))
        labels = tuple(row.scope.described(row.year) for row in rows)
        records = np.array([row.record for row in rows], dtype=np.intp)
        dimension = "area" if list(self.table.labels) == ["place"] else "entry"
        builder = self.context.builder
        source = builder.value(self.key).source
        file_name = self.table.file.path.name
        origin = Given(".".join(self.key), source, file_name, column=self.column, records=records)
        prices = builder.value(self.key).prices
        column = given(
            self.table.numbers[self.column][records],
            {dimension: labels},
            origin,
            self.meaning.name,
            builder.unit(self.meaning.unit, prices),
        )
        if prices:
            column = builder.converted(self.key, column)
        return column.take(dimension, "entry", dict(zip(records.tolist(), labels, strict=True)))


def labels_named(context: BuildContext, under: Key, column: str) -> Iterator[str]:
    """In the mappings under a key: each part of an entry's key, and one column of each table."""
    document = context.builder.document
    for key, setting in document.settings.items():
        if key[: len(under)] != under:
            continue
        if not isinstance(setting.value, TableFile):
            yield from key[len(under) :]
            continue
        layout = layout_of(key[:-1], document.meaning(key[:-1]), setting.value)
        with suppress(InputError, KeyError):  # a mistake is reported when its values are read
            yield from map(str, read_table(setting.value.file, layout).labels[column].labels)


def ages_named(context: BuildContext, keys: Iterable[Key]) -> Iterator[float]:
    """Each age at which a band starts or ends, in the mappings under some keys."""
    for key in keys:
        for label in labels_named(context, key, "age"):
            with suppress(ValueError):
                yield from parse_age(label)
