"""The entries of a mapping: each key sorted into a place, year, sex, age, severity or cause."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from burden.assumptions.context import BuildContext
from burden.assumptions.fields import FORMULA_KEY, GROWTH_KEY, Number, NumberMap
from burden.assumptions.forms import NO_VALUE, RANGE_KEYS
from burden.assumptions.mappings.scope import Scope
from burden.assumptions.shape import Key
from burden.assumptions.spellings import is_year
from burden.dimensions import ALL, DIMENSIONS, AgeBand, parse_age
from burden.problems import MAX_ERRORS, refuse, some_of, suggestion
from burden.quantity import Quantity
from burden.tables.labels import SEX_OF_WORD

# Why a keyword is of no use where it has been taken for a label.
NOT_HERE = {
    GROWTH_KEY: "this key takes no growth. Give its value in a first and a last year, as in "
    "{2025: 10%, 2030: 50%}, and the years between are interpolated.",
    "scale": "a scale multiplies a whole mapping. Put it directly under the mapping's key.",
    FORMULA_KEY: "a formula is text, and the whole of one of 'values'. Give a number by itself.",
}


@dataclass(frozen=True, eq=False)
class Entry:
    """One number of a mapping, or one row of its table."""

    key: Key
    scope: Scope
    year: int | None = None
    number: Number | None = None
    record: int | None = None  # of the table
    is_growth: bool = False


def entries_of(context: BuildContext, root: Key) -> list[Entry]:
    """The entries of the mapping at `root`. Of two for the same cells, the later file's is kept."""
    builder = context.builder
    entries: dict[tuple[object, ...], Entry] = {}
    for path, number in (builder.value(root) or NumberMap()).entries.items():
        if len(builder.findings.errors) >= MAX_ERRORS:
            builder.findings.raise_errors()
        with builder.findings.collecting():
            entry = _entry(context, root, path, number)
            identity = (entry.scope, entry.year, entry.is_growth)
            if identity in entries:
                entry = _later(context, entries[identity], entry)
            entries[identity] = entry
    builder.entries[root] = list(entries.values())
    return list(entries.values())


def leaf(context: BuildContext, root: Key, entry: Entry) -> Quantity:
    """An entry's number as an input, named after the mapping and the keys that lead to it."""
    assert entry.number is not None
    builder = context.builder
    name = context.strata.named(builder.document.meaning(root).name, *entry.key[len(root) :])
    return builder.entry(entry.key, entry.number, name)


def _entry(context: BuildContext, root: Key, path: Key, number: Number) -> Entry:
    meaning = context.builder.document.meaning(root)
    key = (*root, *path)
    setting = context.builder.document.setting(key)
    where = setting.where
    shape = context.builder.document.shape
    lengths = range(len(root) + 1, len(key) + 1)
    labels = tuple(key[length - 1] for length in lengths if not shape.is_keyword(key[:length]))
    is_growth = labels != path
    if is_growth and meaning.in_named_years_only:
        message = "this amount falls only in the years named, so it cannot grow. Give each year's."
        raise refuse(where, message)
    found: dict[str, Any] = {}
    for name in _rejoined(context, labels):
        readings = readings_of(context, name)
        open_dimensions = [dimension for dimension in meaning.by if dimension not in found]
        dimension = next((each for each in open_dimensions if each in readings), None)
        if dimension is None and name in RANGE_KEYS:
            raise refuse(setting.layer.where(setting.line, key[:-1]), NO_VALUE)
        if dimension is None and name in NOT_HERE and not readings:
            raise refuse(where, NOT_HERE[name])
        if dimension is None:
            raise refuse(where, _misplaced(context, name, list(readings), meaning.by))
        found[dimension] = readings[dimension]
    label = found.get("severity")
    if "cause" in meaning.by and "cause" not in found and label in context.strata.causes:
        message = f"'{label}' is both a severity and a cause, and is read as the severity."
        remedy = "For the cause, use a table with the column 'cause', or rename one of them."
        context.builder.findings.warn(where, f"{message} {remedy}")
    year = found.pop("year", None)
    if is_growth and year:
        remedy = f"Put it beside the years, as in {{{year}: 100, growth: 2%}}."
        raise refuse(where, f"growth runs from the last stated year, so it takes no year. {remedy}")
    scope = Scope(**found)
    if mistake := scope_mistake(context, scope):
        raise refuse(where, mistake)
    return Entry(key, scope, year, number, is_growth=is_growth)


def _rejoined(context: BuildContext, path: Key) -> list[str]:
    """A dot nests a key, except in the name of a place, such as `St.Lucia`."""
    for start, stop in itertools.combinations(range(len(path) + 1), 2):
        name = ".".join(path[start:stop])
        if stop - start > 1 and _is_place(context, name):
            return [*path[:start], name, *path[stop:]]
    return list(path)


def _is_place(context: BuildContext, name: str) -> bool:
    return context.places.known.get(name.casefold()) == name


def readings_of(context: BuildContext, name: str) -> dict[str, Any]:
    """Each dimension that a key could be a label of, with that label."""
    strata = context.strata
    readings: dict[str, Any] = {}
    if _is_place(context, name):
        readings["place"] = name
    if name in strata.severities:
        readings["severity"] = name
    if name in strata.causes or name in strata.cause_sets:
        readings["cause"] = name
    if is_year(name):
        readings["year"] = int(name)
    if SEX_OF_WORD.get(name.casefold(), ALL) != ALL:
        readings["sex"] = SEX_OF_WORD[name.casefold()]
    with suppress(ValueError):
        readings["age"] = parse_age(name)
    return readings


def _misplaced(context: BuildContext, name: str, fits: Sequence[str], by: Sequence[str]) -> str:
    """Why a key is of no use where it stands."""
    if taken := [dimension for dimension in fits if dimension in by]:
        return f"'{name}' is under another {taken[0]}. Give each {taken[0]} a line of its own."
    if fits:
        allowed = ", ".join(dimension for dimension in DIMENSIONS if dimension in by)
        return (
            f"this key cannot differ by {fits[0]} ('{name}'), only by {allowed}. Remove that level."
        )
    return unknown_label(context, name, by)


def unknown_label(context: BuildContext, name: str, by: Sequence[str]) -> str:
    places = context.places
    labels = {
        "place": list(itertools.chain(*map(places.chain, places.labels))),
        "severity": context.strata.severities,
        "cause": [*context.strata.causes, *context.strata.cause_sets],
        "sex": context.sexes,
        "year": [GROWTH_KEY, "value"],
    }
    advice_on_place = places.unknown(name)
    is_about_places = not {"severity", "cause"}.intersection(by) and not name[:1].isdecimal()
    if "place" in by and (is_about_places or "Did you mean" in advice_on_place):
        others = itertools.chain(*(labels.get(each, ()) for each in by if each != "place"))
        if not suggestion(name, others).startswith("Did"):
            return advice_on_place
    valid = itertools.chain(*(labels.get(dimension, ()) for dimension in reversed(by)))
    *firsts, last = by
    kinds = f"{', '.join(firsts)} or {last}" if firsts else last
    return f"unknown {kinds} '{name}'. {suggestion(name, valid)}"


def scope_mistake(context: BuildContext, scope: Scope) -> str:
    """What keeps a scope from fitting the study's population, if anything does."""
    if scope.sex != ALL and context.sexes == (ALL,):
        return "the population is not split by sex. Give one value for both, or split it."
    return _age_mistake(scope.age, context.strata.ages)


def _age_mistake(age: AgeBand, bands: Sequence[AgeBand]) -> str:
    for band in bands:
        if band.start < age.start < band.end or band.start < age.end < band.end:
            starts = some_of((each.start for each in bands), 24)
            return (
                f"ages {age.label} cut the population's band {band.label} in two. Use bands that "
                f"start at {starts}, as in 15-64 or 65+, or split the population."
            )
    return ""


def _later(context: BuildContext, first: Entry, second: Entry) -> Entry:
    """Two ways to write one entry, such as `KEN.blind` and `blind.KEN`."""
    builder = context.builder

    def position(entry: Entry) -> tuple[int, int]:
        setting = builder.document.setting(entry.key)
        return setting.layer.rank, setting.line

    earlier, later = sorted((first, second), key=position)
    builder.overridden.add(earlier.key)
    if position(earlier)[0] == position(later)[0]:
        message = f"this has no effect: {builder.where(later.key)} is the same entry. Keep one."
        builder.findings.warn(builder.where(earlier.key), message)
    return later


def scaled(context: BuildContext, root: Key, quantity: Quantity) -> Quantity:
    """The scale must keep every entry within the key's limits, throughout its own range."""
    builder = context.builder
    scale = (builder.value(root) or NumberMap()).scale
    if scale is None:
        return quantity
    key = (*root, "scale")
    meaning = builder.document.meaning(root)
    values = quantity.values[np.nan_to_num(quantity.values) != 0]
    extremes = [float(values.min()), float(values.max())] if values.size else []
    for factor in (scale.value, scale.low, scale.high):
        if factor is None:
            continue
        for end in (extreme * factor for extreme in extremes):
            if not meaning.mistake(end):
                continue
            message = (
                f"a scale of {factor:g} takes an entry to {end:g}, and it must be {meaning.limits}."
            )
            if factor == scale.value:
                raise refuse(builder.where(key), f"{message} Change the scale.")
            remedy = "A sensitivity analysis will refuse it: narrow the range."
            builder.findings.warn(builder.where(key), f"{message} {remedy}")
    factor_leaf = builder.entry(key, scale, f"Scale, {meaning.name.lower()}")
    return (quantity * factor_leaf).named(f"{meaning.name}, scaled", builder.unit(meaning.unit))
