"""The one resolver: from a mapping and its table to a quantity over the study's cells."""

import bisect
import itertools
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from burden.assumptions.context import BuildContext
from burden.assumptions.mappings.entries import Entry, entries_of, leaf, scaled
from burden.assumptions.mappings.scope import Coverage
from burden.assumptions.mappings.table import MappingTable
from burden.assumptions.mappings.winners import (
    NONE,
    Grown,
    Indices,
    Interpolated,
    Point,
    ScopeGrid,
    entries_in,
    grown_values,
    interpolated_values,
    point_in,
    series_of,
)
from burden.assumptions.prices.basis import is_on_other_basis, on_study_basis
from burden.assumptions.shape import Key
from burden.dimensions import ALL
from burden.problems import InputError, refuse, some_of
from burden.quantity import Axes, Label, Quantity, constant, join, where
from burden.quantity.axes import aligned, merged, shape


def resolve(
    context: BuildContext,
    key: str | Key,
    severities: Sequence[str] = (),
    needed: Mapping[str, Collection[str]] | None = None,
    fallback: float | None = None,
    country: str | None = None,
) -> Quantity:
    """The mapping at `key`, along only those dimensions that it differs by.

    `key` is a tuple if it holds a name of the user's. `severities` narrows that dimension. A cell
    with no value is refused, unless there is a `fallback`, or it is outside the labels that are
    `needed`, where it is 0.
    """
    try:
        return Resolution(context, key, severities).quantity(needed, fallback, country)
    except InputError:
        # In a built-in key's table of one row for each place, a column such as `year` or `age` may
        # hold remarks. If it makes no sense as labels, the reader warns that it is not used.
        if isinstance(key, str) and context.builder.value(key).table:
            with suppress(InputError):
                by_place = Resolution(context, key, severities, by_place_only=True)
                return by_place.quantity(needed, fallback, country)
        raise


def resolve_schedule(context: BuildContext, key: Key, fallback: float) -> Quantity:
    """A mapping whose entries start in their first year. Before that, a broader one applies."""
    starts = sorted({entry.year for entry in entries_of(context, key) if entry.year})
    parts = []
    for _, years in itertools.groupby(context.years, partial(bisect.bisect_right, starts)):
        period = replace(context, years=tuple(years))
        values = Resolution(period, key).quantity(fallback=fallback)
        if period.years == context.years:
            return values
        parts += [(year, values.select("year", year)) for year in period.years]
    return join("year", *parts)


class Resolution:
    """`winners` has, for each cell of `grid`, the index of the `series` that it takes."""

    def __init__(
        self,
        context: BuildContext,
        key: str | Key,
        severities: Sequence[str] = (),
        by_place_only: bool = False,
    ) -> None:
        self.context = context
        self.builder = context.builder
        self.root = tuple(key.split(".")) if isinstance(key, str) else key
        self.meaning = self.builder.document.meaning(self.root)
        self.table = None
        if self.builder.value(self.root).table:
            self.table = MappingTable(context, self.root, by_place_only)

        known_errors = len(self.builder.findings.errors)
        entries = entries_of(context, self.root)
        self.has_mistakes = len(self.builder.findings.errors) > known_errors
        if self.table:
            entries = self.table.merged_with(entries)
        coverage = Coverage(context, severities or context.strata.severities)
        entries = [entry for entry in entries if entry.scope.place in coverage.places_in]
        self.series = series_of(entry for entry in entries if not entry.is_growth)
        if self.meaning.is_schedule:
            self.series = [each for each in self.series if each.years[:1] <= [context.years[0]]]
        self.growths = series_of(entry for entry in entries if entry.is_growth)
        self.grid = ScopeGrid(coverage, {entry.scope for entry in entries})
        self.winners = self.grid.winners(self.series, self._clash)
        self.growth_winners = self.grid.winners(self.growths, self._clash)

    def where(self, entry: Entry) -> str:
        if self.table and entry.record is not None:
            return self.table.where(entry)
        return self.builder.where(entry.key)

    def _rank(self, entry: Entry) -> int:
        return self.builder.document.setting(entry.key).layer.rank

    def _clash(self, first: Entry, second: Entry, cell: str) -> InputError:
        """It is reported in the later file."""
        one, other = sorted((first, second), key=self._rank, reverse=True)
        both = {**one.scope.named(), **other.scope.named()}
        if year := one.year or other.year:
            both["year"] = str(year)
        if one.scope.named().keys() & other.scope.named().keys() == {"age"} == both.keys():
            remedy = "Make the bands meet, as 15-64 and 65+ do."
            return refuse(
                self.where(one), f"these ages overlap those of {self.where(other)}. {remedy}"
            )
        removal = "remove one of them"
        if self._rank(one) > self._rank(other):
            removal = f"drop all that is inherited, with '{'.'.join(self.root)}: null' above this"
        message = (
            f"this and {self.where(other)} both apply to {cell}, and neither is more specific. "
            f"Give the value for the two together, under the key {'.'.join(both.values())}, or "
            f"{removal}."
        )
        return refuse(self.where(one), message)

    def quantity(
        self,
        needed: Mapping[str, Collection[str]] | None = None,
        fallback: float | None = None,
        country: str | None = None,
    ) -> Quantity:
        """Money is converted through each cell's country, or else through this one `country`."""
        if fallback is None and not self.has_mistakes:
            self._refuse_gaps(needed or {})
        self._record_areas()
        points, axes, indices = self._points()
        quantity = self._on_study_basis(points, axes, indices, fallback or 0, country)
        if any(isinstance(point, Grown) for point in points):
            self._refuse_growth_past_limits(quantity)
        return scaled(self.context, self.root, quantity)

    def _on_study_basis(
        self,
        points: Sequence[Point | None],
        axes: Axes,
        indices: Indices,
        fallback: float,
        country: str | None,
    ) -> Quantity:
        """A cell may lie between amounts on two bases, so each basis is spread by itself."""
        amounts = {entry for point in points for entry in entries_in(point) if not entry.is_growth}
        other = {entry for entry in amounts if is_on_other_basis(self.builder, entry.key)}
        if not other:
            return self._spread(self._listed(points, constant(fallback)), axes, indices)

        def part(entries: Collection[Entry]) -> Quantity:
            only = None if entries == amounts else entries
            return self._spread(self._listed(points, constant(0), only), axes, indices)

        setting = self.builder.document.setting(min(entry.key for entry in other))
        at = setting.layer.where(setting.line, self.root)
        quantity = on_study_basis(self.context, part(other), self.meaning.name, at, country)
        if other != amounts:
            quantity = part(amounts - other) + quantity
        if fallback and None in points:  # a value that is left to be derived takes no arithmetic
            is_given = [point is not None for point in points]
            by_point = constant(is_given, {"entry": tuple(range(len(points)))})
            quantity = where(self._spread(by_point, axes, indices) > 0, quantity, fallback)
        return quantity

    def _points(self) -> tuple[list[Point | None], Axes, Indices]:
        """The distinct ways in which cells get their values, and each cell's index among them."""
        has_years = any(series.years for series in self.series)
        years = self.context.years if has_years else self.context.years[:1]
        pairs = np.stack([self.winners.ravel(), self.growth_winners.ravel()], axis=1)
        distinct, pair_of_cell = np.unique(pairs, axis=0, return_inverse=True)
        points: dict[Point | None, int] = {}
        by_pair = []
        for winner, growth_winner in distinct.tolist():
            in_years = self._in_years(winner, growth_winner, years)
            by_pair.append([points.setdefault(point, len(points)) for point in in_years])
        axes = {**self.grid.axes, "year": years}
        indices = np.array(by_pair, dtype=np.intp)[pair_of_cell.ravel()].reshape(shape(axes))
        return list(points), axes, indices

    def _in_years(
        self, winner: int, growth_winner: int, years: Sequence[int]
    ) -> list[Point | None]:
        if winner == NONE:
            return [None] * len(years)
        series = self.series[winner]
        if self.meaning.in_named_years_only and series.years:
            named = {entry.year: entry for entry in series.entries}
            return [named.get(year) for year in years]
        growth = None if growth_winner == NONE else self.growths[growth_winner].entries[0]
        if growth and not series.years:
            message = (
                f"growth needs a year to start from, and {self.where(series.entries[0])} has none. "
                f"Give that value under its year, as in {{{years[0]}: 100, growth: 2%}}."
            )
            raise refuse(self.where(growth), message)
        return [point_in(series, year, growth) for year in years]

    def _listed(
        self,
        points: Sequence[Point | None],
        fallback: Quantity,
        only: Collection[Entry] | None = None,
    ) -> Quantity:
        """The points' values along `entry`, labelled by their index. One number stands alone.

        Given `only`, any other amount counts as 0.
        """
        first = points[0]
        if len(points) == 1 and first is None:
            return fallback
        if len(points) == 1 and isinstance(first, Entry) and first.number:
            return leaf(self.context, self.root, first)

        used: dict[Entry, None] = {}
        for point in points:
            used |= dict.fromkeys(entries_in(point))
        stated = self._stated(list(used))
        if only is not None:
            counts = {_label(entry): entry in only or entry.is_growth for entry in used}
            stated = stated * constant([counts[each] for each in stated.axes["entry"]], stated.axes)

        def lookup(entries: Mapping[Label, Entry]) -> Quantity:
            origins = {label: _label(entry) for label, entry in entries.items()}
            return stated.take("entry", "entry", origins)

        name = self.meaning.name
        unit = self.builder.unit(self.meaning.unit)
        parts = [stated]
        if interpolated := [point for point in points if isinstance(point, Interpolated)]:
            parts.append(
                interpolated_values(interpolated, lookup).named(f"{name}, interpolated", unit)
            )
        if grown := [point for point in points if isinstance(point, Grown)]:
            parts.append(grown_values(grown, lookup).named(f"{name}, with growth", unit))
        values = join("entry", *parts, (_label(None), fallback))
        return values.take("entry", "entry", dict(enumerate(map(_label, points))))

    def _stated(self, entries: Sequence[Entry]) -> Quantity:
        parts: list[Quantity | tuple[Label, Quantity]] = []
        if self.table and (rows := [entry for entry in entries if entry.number is None]):
            parts.append(self.table.values(rows))
        for entry in entries:
            if entry.number:
                parts.append((_label(entry), leaf(self.context, self.root, entry)))
        return join("entry", *parts)

    def _spread(self, values: Quantity, axes: Axes, indices: Indices) -> Quantity:
        """Each cell's value, without the dimensions along which all cells take the same one."""
        kept = dict(axes)
        for axis, dimension in reversed(list(enumerate(axes))):
            first = indices.take([0], axis)
            is_by_place = dimension == "place" and self.table and "place" in self.table.table.labels
            if (indices == first).all() and not is_by_place:
                indices = first.squeeze(axis)
                del kept[dimension]
        ordered = merged([kept])
        return values.lookup("entry", ordered, aligned(indices, kept, ordered))

    def _refuse_gaps(self, needed: Mapping[str, Collection[str]]) -> None:
        axes = self.grid.axes
        lacking = self.winners == NONE
        for dimension in axes.keys() & needed.keys():
            wanted = set(needed[dimension])
            is_needed = np.array([label in wanted for label in axes[dimension]], bool)
            lacking &= aligned(is_needed, [dimension], axes)
        if not lacking.any():
            return
        setting = self.builder.document.setting(self.root)
        where = setting.layer.where(setting.line, self.root)
        by_place = lacking.reshape(len(axes["place"]), -1)
        places = [str(axes["place"][i]) for i in np.flatnonzero(by_place.any(axis=1)).tolist()]
        gaps = self._gaps(lacking)
        if not any(series.scope.place != ALL for series in self.series) and gaps:
            remedy = "Add it, with 0 if that is the value, or give the rest under 'all'."
            raise refuse(where, f"no value for {gaps}. {remedy}")
        self.context.places.refuse_missing(places, where, f"'{gaps}' value" if gaps else "value")

    def _gaps(self, lacking: np.ndarray) -> str:
        """The labels, other than places, of the cells that have no value."""
        words = []
        for axis, (dimension, labels) in enumerate(self.grid.axes.items()):
            others = tuple(other for other in range(lacking.ndim) if other != axis)
            found = [labels[i] for i in np.flatnonzero(lacking.any(axis=others)).tolist()]
            if dimension != "place" and len(found) < len(labels):
                words.append(("ages " if dimension == "age" else "") + some_of(found))
        return "; ".join(words)

    def _refuse_growth_past_limits(self, quantity: Quantity) -> None:
        values = quantity.values[np.nan_to_num(quantity.values) != 0]
        for value in (values.min(), values.max()) if values.size else ():
            if self.meaning.mistake(value):
                message = (
                    f"growth takes a value to {value:g}, and it must be {self.meaning.limits}."
                )
                remedy = "Change it, or state the later years' values."
                raise refuse(self.where(self.growths[0].entries[0]), f"{message} {remedy}")

    def _record_areas(self) -> None:
        """Whose value each place took, for the report's list of what is inherited."""
        places = self.context.places.labels
        taken = self.winners.reshape(len(places), -1)[:, -1].tolist()
        areas = [ALL if index == NONE else self.series[index].scope.place for index in taken]
        self.builder.areas[self.meaning.name] = dict(zip(places, areas, strict=True))


def _label(point: Point | None) -> Label:
    """A label along `entry` that no other point of the mapping has."""
    if point is None:
        return "no value"
    if not isinstance(point, Entry):
        return point.label
    return ".".join(point.key) if point.record is None else point.record
