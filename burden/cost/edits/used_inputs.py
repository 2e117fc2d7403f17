"""Which of a study's numbers reach its results, and which entries give a mapping its values."""

from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np

from burden.assumptions.mappings.entries import Entry
from burden.assumptions.mappings.scope import Coverage, Scope
from burden.assumptions.settings import Setting
from burden.assumptions.shape import Key
from burden.cost.assemble import AssembledStudy
from burden.cost.economy import HEALTH_SPENDING
from burden.cost.model import Model
from burden.quantity import Quantity, given, substitute, walk
from burden.quantity.axes import Array, aligned, shape
from burden.quantity.graph import EVERY_CELL, Mask, reached

# Beside a cost, these give its share of GDP and the checks on its size.
USED_WITH_COSTS = ("economy",)


class UsedInputs:
    """Keys are dotted here, as in `Given.key`. A table is one key, whatever its columns.

    `also_used` are keys that a command reads beyond the study's own results.
    """

    def __init__(self, study: AssembledStudy, also_used: Iterable[str] = ()) -> None:
        self.study = study
        self.also_used = tuple(also_used)
        self.document = study.document
        self.model = Model(study.inputs, study.structure)
        self.entries: dict[Key, list[Entry]] = {}
        for part in study.parts.values():
            self.entries |= part.builder.entries

    @cached_property
    def used_elsewhere(self) -> tuple[str, ...]:
        keys = [*self.also_used, HEALTH_SPENDING]  # a check, which is meant to move no result
        if any(measure.is_money for measure in self.model.declared.values()):
            keys += USED_WITH_COSTS
        for stage in self.model.stages:
            keys += stage.used_elsewhere()
        return tuple(keys)

    @cached_property
    def results(self) -> dict[str, Quantity]:
        """The measures, and the inputs that are used outside them."""
        results = dict(self.model.overall)
        for key, quantity in self.study.inputs.items():
            if is_under(key, self.used_elsewhere):
                results[key] = quantity
        return results

    @cached_property
    def leaves(self) -> dict[str, list[Quantity]]:
        leaves: dict[str, list[Quantity]] = {}
        for quantity in walk(self.results.values()):
            if quantity.op == "given":
                leaves.setdefault(quantity.detail.key, []).append(quantity)
        return leaves

    @cached_property
    def counted_cells(self) -> dict[Quantity, Mask]:
        return _reached_by(self.results)

    @cached_property
    def used(self) -> set[str]:
        return _keys_among(self.counted_cells)

    def used_with(self, numbers: Mapping[str, float]) -> set[str]:
        """The keys that would be used if some numbers had other values."""
        values: dict[Quantity, Array] = {}
        for key, number in numbers.items():
            values |= dict.fromkeys(self.leaves.get(key, ()), np.array(number))
        return _keys_among(_reached_by(self.results_with(values))) if values else self.used

    def results_with(self, values: Mapping[Quantity, Array]) -> dict[str, Quantity]:
        replacements = {}
        for leaf, new in values.items():
            replacements[leaf] = given(new, leaf.axes, leaf.detail, leaf.name, leaf.unit)
        return substitute(self.results, replacements)

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage(self.study.context, self.study.structure.severities)

    @cached_property
    def _entries_by_origin(self) -> dict[tuple[str, int | None], Entry]:
        found: dict[tuple[str, int | None], Entry] = {}
        for entries in self.entries.values():
            found |= {(".".join(entry.key), entry.record): entry for entry in entries}
        return found

    def entry(self, setting: Setting) -> Entry | None:
        return self._entries_by_origin.get((".".join(setting.key), None))

    def winners(self, root: Key, scope: Scope) -> list[Entry]:
        """The entries that give a mapping its values in the cells of a scope.

        If some of those cells reach a result, the others are passed over.
        """
        quantity = self.study.inputs.get(".".join(root))
        if quantity is None:
            return []
        cells = self._cells(quantity, scope)
        counted = cells & self.counted_cells.get(quantity, ~EVERY_CELL)
        winners = []
        for leaf, mask in reached({quantity: counted if counted.any() else cells}).items():
            if leaf.op != "given":
                continue
            records: list[int | None] = [None]
            if leaf.detail.records is not None:
                records = leaf.detail.records[np.broadcast_to(mask, shape(leaf.axes))].tolist()
            for record in records:
                if entry := self._entries_by_origin.get((leaf.detail.key, record)):
                    winners.append(entry)
        return sorted(winners, key=lambda entry: (entry.scope, entry.year or 0))

    def _cells(self, quantity: Quantity, scope: Scope) -> Mask:
        cells = EVERY_CELL
        for dimension in quantity.axes.keys() & scope.named().keys():
            indices = self.coverage.indices(dimension, getattr(scope, dimension))
            labels = [self.coverage.axes[dimension][index] for index in indices]
            is_covered = np.isin(quantity.axes[dimension], labels)
            cells = cells & aligned(is_covered, [dimension], quantity.axes)
        return cells


def is_under(key: str, outer_keys: Iterable[str]) -> bool:
    return any(f"{key}.".startswith(f"{outer}.") for outer in outer_keys)


def _reached_by(results: Mapping[str, Quantity]) -> dict[Quantity, Mask]:
    return reached(dict.fromkeys(results.values(), EVERY_CELL))


def _keys_among(quantities: Iterable[Quantity]) -> set[str]:
    return {quantity.detail.key for quantity in quantities if quantity.op == "given"}
