"""Amounts in one currency that reach results which are labelled with another.

Doubling an amount shows what it is to the results. Those that cancel are a ratio, and do no harm.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from burden.assumptions.settings import Setting
from burden.assumptions.shape import Key
from burden.cost.edits.inheritance import COST_STUDIES, is_money, is_same_currency, may_be_money
from burden.cost.edits.typed_money import amounts_in_formulas
from burden.cost.edits.used_inputs import UsedInputs
from burden.problems import Problem, some_of
from burden.quantity import Quantity
from burden.quantity.axes import Array

ROUNDING = 1e-9


def unconverted_amounts(usage: UsedInputs) -> Iterator[Problem]:
    """One warning for each key and currency."""
    currency = usage.study.structure.currency
    amounts = Amounts(usage)
    for old, by_root in amounts.in_other_currencies().items():
        for root in amounts.that_count(by_root):
            yield _warning(usage, root, by_root[root], old, currency)
    yield from amounts_in_formulas(usage)


def _warning(
    usage: UsedInputs, root: Key, settings: Sequence[Setting], old: str, new: str
) -> Problem:
    first = settings[0]
    subject = "this"
    if first.key != root or len(settings) > 1:
        entries = [".".join(setting.key[len(root) :]) or "all" for setting in settings]
        subject = f"what it gives under {some_of(entries, 24)}"
    fault = f"{subject} is in {old}, and is counted unconverted in results that are in {new}."
    remedy = f"Give it in {new}, or give its 'prices' to have it converted."
    if root == COST_STUDIES:
        remedy = (
            f"Give a table in {new}, or add '{'.'.join(root)}: null' and set "
            "direct_costs.cost_to_gdp_ratio."
        )
    elif not is_money(first.key, usage.document.shape):
        remedy += " If it is not money, give it again as it is."
    return Problem(first.layer.where(first.line, root), f"{fault} {remedy}")


class Amounts:
    def __init__(self, usage: UsedInputs) -> None:
        self.usage = usage
        self.shape = usage.document.shape
        self.settings = []
        for key, setting in usage.document.settings.items():
            if may_be_money(key, self.shape) and ".".join(key) in usage.used:
                self.settings.append(setting)

    def in_other_currencies(self) -> dict[str, dict[Key, list[Setting]]]:
        found: dict[str, dict[Key, list[Setting]]] = {}
        for setting in filter(self._is_foreign, self.settings):
            root = self.shape.root_of(setting.key) or setting.key
            found.setdefault(setting.value.currency, {}).setdefault(root, []).append(setting)
        return found

    def _is_foreign(self, setting: Setting) -> bool:
        currency = setting.value.currency
        if not currency or setting.value.prices:  # an amount with prices is converted
            return False
        return not is_same_currency(currency, self.usage.study.structure.currency)

    def that_count(self, by_root: dict[Key, list[Setting]]) -> list[Key]:
        base = self._doubled([])
        counting = []
        for root, settings in by_root.items():
            if _differ(base, self._doubled(settings)) and self._is_money(settings):
                counting.append(root)
        # Of the keys in a ratio, one lowers some result as it rises.
        divisors = [root for root in counting if _differ(base, self._capped(by_root[root], base))]
        for divisor, other in itertools.product(divisors, list(counting)):
            is_open = divisor != other and divisor in counting and other in counting
            if is_open and not _differ(base, self._doubled([*by_root[divisor], *by_root[other]])):
                counting.remove(divisor)
                counting.remove(other)
        return counting

    def _capped(self, settings: Sequence[Setting], base: Array) -> Array:
        return np.minimum(self._doubled(settings), base)

    def _is_money(self, settings: Sequence[Setting]) -> bool:
        """An own value is not money if all that it does is to multiply what is."""
        if is_money(settings[0].key, self.shape):
            return True
        money = [other for other in self.settings if self._is_money_beside(other, settings)]
        base = self._doubled([])
        effect = self._doubled(settings) - base
        effect_on_doubled = self._doubled([*settings, *money]) - self._doubled(money)
        has_effect = abs(effect) > ROUNDING * abs(base)
        return bool((abs(effect_on_doubled) < 1.999 * abs(effect))[has_effect].any())

    def _is_money_beside(self, other: Setting, settings: Sequence[Setting]) -> bool:
        """A larger own value is taken for the money, if it is new or stands beside a share."""
        if is_money(other.key, self.shape) or other.value.prices:
            return True
        size = self._size(settings)
        is_larger = other.key[:2] != settings[0].key[:2] and self._size([other]) > size
        return is_larger and (size <= 1 or not self._is_foreign(other))

    def _size(self, settings: Sequence[Setting]) -> float:
        return max(float(abs(leaf.values).max()) for leaf in self._leaves(settings))

    def _leaves(self, settings: Iterable[Setting]) -> Iterator[Quantity]:
        """Of a table with several columns, only those of money."""
        for setting in settings:
            leaves = self.usage.leaves[".".join(setting.key)]
            for leaf in leaves:
                if len(leaves) == 1 or leaf.unit not in ("people", "share"):
                    yield leaf

    def _doubled(self, settings: Iterable[Setting]) -> Array:
        """Every result, in one list, with some amounts doubled."""
        values = {leaf: 2 * leaf.values for leaf in self._leaves(settings)}
        results = self.usage.results_with(values).values()
        return np.concatenate([result.values.ravel() for result in results])


def _differ(first: Array, second: Array) -> bool:
    return not np.allclose(first, second, rtol=ROUNDING, atol=0, equal_nan=True)
