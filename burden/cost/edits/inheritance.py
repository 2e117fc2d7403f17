"""What a file does to the things that it inherits, beyond replacing them.

These rules change the settings themselves, so an output folder's copy of them keeps the outcome.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from burden.assumptions.fields import SCALE, Number, Prices, TableFile, parse_number
from burden.assumptions.prices.layers import CURRENCY, SYMBOL, study_prices
from burden.assumptions.settings import Revision, Setting, Settings
from burden.assumptions.shape import Key, Shape
from burden.problems import some_of

COST_STUDIES = ("inputs", "cost_studies")
CASES = ("sensitivity", "cases")
AGAIN = "Give its 'set' again in this study, or set the case to null."
ABOUT_PRICES = re.compile(r"\b(prices?|currenc(y|ies)|money)\b", re.IGNORECASE)


def is_same_currency(first: str, second: str) -> bool:
    """`2008 US$` and `USD, 2008` are one currency."""

    def words(text: str) -> list[str]:
        text = re.sub(r"us ?\$|us dollars?", " usd ", text.casefold())
        return sorted(re.findall(r"[^\s\d,.()]+|\d+", text))

    return words(first) == words(second)


def is_money(key: Key, shape: Shape) -> bool:
    if key == COST_STUDIES:
        return True
    root = shape.root_of(key)
    if not root or shape.at(root).meaning.unit != "money":
        return False
    return shape.at(key).kind == "table" or shape.at(key).meaning.unit == "money"


def may_be_money(key: Key, shape: Shape) -> bool:
    """A study's own values have no unit. Only its formulas show which are money."""
    is_table = shape.at(key).kind == "table"
    return shape.at(key[:-1] if is_table else key).meaning.may_be_money or is_money(key, shape)


def keep_old_currency(revision: Revision) -> None:
    """Under a new currency, inherited amounts note the old one, and words about it are dropped."""
    old = _old_currency(revision)
    if not old:
        return
    for key, setting in revision.inherited().items():
        if key == SYMBOL or _is_note_on_prices(setting, old):
            del revision.after[key]
        elif may_be_money(key, revision.shape) and _is_unlabelled(setting.value):
            revision.after[key] = replace(setting, value=_in_currency(setting.value, old))


def _is_unlabelled(amount: Number | TableFile) -> bool:
    return not amount.currency and not amount.prices


def _old_currency(revision: Revision) -> str:
    """Empty if the currency stays, or is named for the first time."""
    old_prices = study_prices(revision.before)
    new_prices = study_prices(revision.after)
    old = _currency_of(revision.before, old_prices)
    new = _currency_of(revision.after, new_prices)
    if old_prices and new_prices and old_prices.currency != new_prices.currency:
        return old_prices.described if is_same_currency(old, new) else old
    return old if new and not is_same_currency(old, new) else ""


def _currency_of(settings: Settings, prices: Prices | None) -> str:
    if CURRENCY in settings:
        return str(settings[CURRENCY].value)
    return prices.currency if prices else ""


def _is_note_on_prices(setting: Setting, currency: str) -> bool:
    if setting.key[:2] != ("report", "notes"):
        return False
    text = str(setting.value)
    names_its_year = any(year in text for year in re.findall(r"\d{4}", currency))
    is_about_its_prices = currency in text or (names_its_year and ABOUT_PRICES.search(text))
    return bool(is_about_its_prices or ABOUT_PRICES.search(setting.key[2]))


def _in_currency(amount: Number | TableFile, currency: str) -> Number | TableFile:
    if isinstance(amount, TableFile):
        return TableFile(amount.file, amount.source, currency=currency)
    return amount.model_copy(update={"currency": currency})


class CaseChange(NamedTuple):
    """One number that a case sets."""

    path: Key  # as it is written under `set`
    key: Key
    value: float


def keep_cases_true(revision: Revision) -> None:
    """An inherited case must not mislead once the base has moved, whatever it is called.

    A scale moves with the base's. Any other number stays, and is shown beside the case's name.
    A case in an old currency is emptied, which leaves it out.
    """
    _drop_values_shown(revision)
    moved = revision.changed_numbers()
    changed = {revision.shape.root_of(key) for key in moved}
    if not changed and not _old_currency(revision):
        return
    for set_key, case in _inherited_cases(revision):
        changes = case.value
        left_behind = []
        for change in _changes_in(case.value):
            has_new_base = revision.shape.root_of(change.key) in changed
            if fault := _currency_fault(revision, change, has_new_base):
                revision.findings.warn(case.where, f"this case is left out, since {fault}. {AGAIN}")
                changes = {}
                break
            if has_new_base and (scale := _moved_scale(revision, change)):
                changes = _with_value(changes, change.path, f"{scale:.12g}")
            elif has_new_base and any(_bears_on(key, change.key, revision.shape) for key in moved):
                left_behind.append(change)
        if changes is not case.value:
            revision.after[set_key] = replace(case, value=changes)
        if changes:
            _show_values(revision, revision.after[set_key], left_behind)


def _bears_on(moved: Key, key: Key, shape: Shape) -> bool:
    """Whether it is of the same mapping, and is not just an entry for other labels."""
    if shape.root_of(moved) != shape.root_of(key):
        return False
    return {*moved} <= {*key} or {*key} <= {*moved} or bool(shape.keyword_in(moved))


def _show_values(revision: Revision, case: Setting, left_behind: list[CaseChange]) -> None:
    """A name that holds its number stays true. So may that of a whole set of other numbers."""
    label_key = (*case.key[:3], "label")
    label = revision.after.get(label_key)
    name = str(label.value) if label else case.key[2]
    unnamed = [change for change in left_behind if not _is_quoted(change.value, name)]
    is_a_set = len(list(_changes_in(case.value))) > 1
    if not unnamed or (is_a_set and not any(_is_passed(revision, each) for each in unnamed)):
        return
    shown = name.removesuffix(_values_of(case)) + _values_of(case)
    revision.after[label_key] = replace(label or case, key=label_key, value=shown)
    keys = some_of(".".join(change.key) for change in unnamed)
    message = (
        f"the base has moved, and this case still sets {keys} as it did, so its name may no longer "
        f"be true. It is shown as '{shown}'. {AGAIN}"
    )
    revision.findings.warn(case.where, message)


def _values_of(case: Setting) -> str:
    """As they follow a case's name."""
    return f" ({', '.join(str(value) for _, value in _values_in(case.value))})"


def is_case_label(key: Key) -> bool:
    return key[:2] == CASES and key[3:] == ("label",)


def _drop_values_shown(revision: Revision) -> None:
    """A case that is given a new `set` loses the old values from beside its name."""
    for key, label in revision.inherited().items():
        if not is_case_label(key):
            continue
        set_key = (*key[:3], "set")
        old = revision.before.get(set_key)
        if old and isinstance(old.value, dict) and revision.after.get(set_key) is not old:
            name = str(label.value).removesuffix(_values_of(old))
            revision.after[key] = replace(label, value=name)


def drop_cases_of_removed_lines(revision: Revision) -> None:
    """An inherited case that changes a cost line goes with that line. Emptied, it is left out."""
    removed = _lines_in(revision.before) - _lines_in(revision.after)
    for key, case in _inherited_cases(revision) if removed else ():
        changed = (_key_of(path) for path, _ in _values_in(case.value))
        if removed & _lines_in(changed):
            revision.after[key] = replace(case, value={})


def _lines_in(keys: Iterable[Key]) -> set[Key]:
    return {key[:2] for key in keys if key[:1] in (("costs",), ("programme",))}


def _inherited_cases(revision: Revision) -> Iterator[tuple[Key, Setting]]:
    """The `set` of each."""
    for key, case in revision.inherited().items():
        is_case = key[:2] == CASES and key[3:] == ("set",)
        if is_case and isinstance(case.value, dict):
            yield key, case


def _values_in(changes: dict[str, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    for name, value in changes.items():
        if isinstance(value, dict):
            yield from _values_in(value, (*above, name))
        else:
            yield (*above, name), value


def _key_of(path: Key) -> Key:
    names = ".".join(path).removesuffix(".value").split(".")
    return tuple(name for name in names if name != "all")


def _changes_in(changes: dict[str, Any]) -> Iterator[CaseChange]:
    for path, value in _values_in(changes):
        with suppress(ValueError, TypeError):  # a switch, a list or a source
            yield CaseChange(path, _key_of(path), float(parse_number(value)))


def _currency_fault(revision: Revision, change: CaseChange, has_new_base: bool) -> str:
    old = _old_currency(revision)
    with suppress(KeyError):  # a mistake in a case is reported when it is run
        is_restated = has_new_base and may_be_money(change.key, revision.shape)
        if old and (is_restated or is_money(change.key, revision.shape)):
            return f"it gives {'.'.join(change.key)} in {old}"
    return ""


def _moved_scale(revision: Revision, change: CaseChange) -> float | None:
    """The case's scale over the new base. None if it is no scale."""
    if change.key[-1] != "scale" or change.key in revision.shape.own_labels:
        return None
    old, new = revision.values_of(change.key, default=1)
    if not old or not new or SCALE.mistake(change.value * new / old):
        return None
    return change.value * new / old


def _is_passed(revision: Revision, change: CaseChange) -> bool:
    """Whether the base has moved to the other side of the case."""
    old, new = revision.values_of(change.key)
    return old is not None and new is not None and (change.value - old) * (change.value - new) < 0


def _is_quoted(value: float, name: str) -> bool:
    for text in re.findall(r"(?<![-+−–±\d.])\d+(?:\.\d+)?%?", name):
        if parse_number(text) == value:
            return True
    return False


def _with_value(changes: dict[str, Any], path: Key, value: str) -> dict[str, Any]:
    name = path[0]
    inner = _with_value(changes[name], path[1:], value) if path[1:] else value
    return {**changes, name: inner}
