"""Why a part of a mapping gives no value: what wins in its place, and the edit that would work."""

from collections.abc import Sequence

from burden.assumptions.fields import GROWTH_KEY, Number, TableFile
from burden.assumptions.mappings.entries import Entry
from burden.assumptions.mappings.scope import Scope
from burden.assumptions.settings import Setting
from burden.assumptions.shape import Key
from burden.cost.assemble import assemble
from burden.cost.edits.reasons import Reason
from burden.cost.edits.used_inputs import UsedInputs
from burden.problems import InputError, some_of

MAX_LINES = 6  # that a remedy asks for, where there is a shorter way


def reason_in_mapping(usage: UsedInputs, setting: Setting) -> Reason | None:
    root = usage.document.shape.root_of(setting.key)
    if root not in usage.entries:
        return None
    if usage.document.shape.keyword_in(setting.key) == "scale":
        return _nothing_to_scale(usage, root)
    if isinstance(setting.value, TableFile):
        return _table_loses(usage, root, setting)
    entry = usage.entry(setting)
    if entry is None:
        return None
    winners = usage.winners(root, entry.scope)
    if entry in winners:
        return None
    rivals = [winner for winner in winners if winner.is_growth == entry.is_growth]
    years = usage.study.structure.years
    is_beside_its_years = any(rival.scope == entry.scope and rival.year for rival in rivals)
    is_too_late = usage.document.meaning(root).is_schedule and (entry.year or 0) > years[-1]
    if not rivals or (entry.year and (is_beside_its_years or is_too_late)):
        return _outside_the_years(usage, entry, winners)
    return _entry_loses(usage, root, entry, rivals)


def _nothing_to_scale(usage: UsedInputs, root: Key) -> Reason | None:
    if usage.entries[root]:
        return None
    key = ".".join(root)
    return Reason(
        f": it multiplies the entries of {key}, and there are none. It does not scale a value "
        f"that is derived. State the values under {key}."
    )


def _outside_the_years(usage: UsedInputs, entry: Entry, winners: Sequence[Entry]) -> Reason:
    years = usage.study.structure.years
    causes = [usage.document.setting("years"), *_settings_of(usage, winners)]
    if entry.is_growth:
        text = (
            ": growth starts after the last year that has a value, and the study has no later "
            "year. Give the value under an earlier year, or add a later one to 'years'."
        )
        return Reason(text, causes, is_ordinary=True)
    if entry.year and entry.year > years[-1]:
        text = f": the study ends in {years[-1]}."
    else:
        text = f": the study's years ({some_of(years)}) take their values from other entries."
    text += " Give it for one of the study's years, or add its year to 'years'."
    is_in_series = any(winner.scope == entry.scope and winner.year for winner in winners)
    return Reason(text, causes, is_ordinary=is_in_series)


def _table_loses(usage: UsedInputs, root: Key, table: Setting) -> Reason | None:
    winners: dict[Entry, None] = {}
    scopes = {entry.scope for entry in usage.entries[root] if entry.record is not None}
    for scope in sorted(scopes):
        if scope.place in usage.coverage.places_in:
            winners |= dict.fromkeys(usage.winners(root, scope))
    if not winners:
        text = ": none of its rows is for the study's places. Add rows for them, or remove it."
        return Reason(text, [usage.document.setting("inputs.population")])
    if any(winner.record is not None for winner in winners):
        return None
    causes = _settings_of(usage, list(winners))
    removals = _lines([f"{_key_of(cause)}: null" for cause in causes])
    text = f": {_named(usage, list(winners))} wins over its rows. To use them, add {removals}."
    return Reason(text, causes, is_ordinary=True)


def _entry_loses(usage: UsedInputs, root: Key, entry: Entry, winners: Sequence[Entry]) -> Reason:
    remedy = _remedy(usage, root, entry, winners)
    text = f": a more specific entry wins wherever it applies: {_named(usage, winners)}. {remedy}"
    is_interpolated = not usage.document.meaning(root).in_named_years_only
    if is_interpolated and any(winner.scope == entry.scope for winner in winners):
        text += " The nearest stated year holds outside those years."
        text += " Give this one a year too to keep both."
    # A value for a region, or for all, is often there only for places that have none.
    is_fallback = entry.scope.named().keys() <= {"place"} and not any(each.year for each in winners)
    is_fallback |= not entry.scope.named() and not any(each.scope == Scope() for each in winners)
    return Reason(text, _settings_of(usage, winners), is_ordinary=is_fallback)


def _remedy(usage: UsedInputs, root: Key, entry: Entry, winners: Sequence[Entry]) -> str:
    setting = usage.document.setting(entry.key)
    value = _value_of(setting)
    if entry.key == root:
        return f"To use it everywhere, write '{'.'.join(root)}: {value}' in its place."
    keys = dict.fromkeys(_combined_key(usage, root, entry, winner) for winner in winners)
    if len(keys) > MAX_LINES and (lines := _afresh(usage, root, setting)):
        return f"To drop the inherited entries, write these lines in place of yours: {lines}."
    return f"To use it there, write {_lines([f'{key}: {value}' for key in keys])} in its place."


def _combined_key(usage: UsedInputs, root: Key, entry: Entry, winner: Entry) -> str:
    """The key for the cells that two entries share, which is as specific as either."""
    labels = entry.scope.named() | winner.scope.named()
    for dimension, label in entry.scope.named().items():
        own = usage.coverage.indices(dimension, getattr(entry.scope, dimension))
        other = usage.coverage.indices(dimension, getattr(winner.scope, dimension))
        if len(own) < len(other):
            labels[dimension] = label
    names = [labels[dimension] for dimension in Scope._fields if dimension in labels]
    if year := entry.year or winner.year:
        names.append(str(year))
    if entry.is_growth:
        names.append(GROWTH_KEY)
    return ".".join([*root, *names])


def _afresh(usage: UsedInputs, root: Key, setting: Setting) -> str:
    """Lines that give the mapping only one file's entries, if those are enough for the study."""
    changes: dict[str, str | None] = {".".join(root): None}
    for key, other in usage.document.settings.items():
        if key[: len(root)] != root or other.layer.name != setting.layer.name:
            continue
        if setting.layer.rank == 0 or not isinstance(other.value, Number):
            return ""
        changes[_key_of(other, root)] = _value_of(other)
    try:
        assemble(usage.document.with_changes(changes), like=usage.study)
    except InputError:
        return ""
    return ", ".join(f"'{key}: {value or 'null'}'" for key, value in changes.items())


def _settings_of(usage: UsedInputs, entries: Sequence[Entry]) -> list[Setting]:
    keys = dict.fromkeys(entry.key for entry in entries)
    return [usage.document.settings[key] for key in keys if key in usage.document.settings]


def _named(usage: UsedInputs, entries: Sequence[Entry]) -> str:
    names = []
    for entry in entries:
        setting = usage.document.setting(entry.key)
        origin = setting.set_in if entry.record is None else setting.value.file.path.name
        names.append(f"{entry.scope.described(entry.year)} ({origin})")
    return some_of(names, 4)


def _key_of(setting: Setting, root: Key = ()) -> str:
    return ".".join([*root, "all"] if setting.key == root else setting.key)


def _value_of(setting: Setting) -> str:
    return f"{setting.value.value:.15g}"


def _lines(lines: Sequence[str]) -> str:
    return some_of([f"'{line}'" for line in lines], 24)
