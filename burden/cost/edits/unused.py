"""Warnings of the numbers and tables that reach no result."""

from collections.abc import Iterator, Sequence

from burden.assumptions.fields import Number, TableFile
from burden.assumptions.settings import Setting
from burden.cost import method_2010
from burden.cost.edits.reasons import Reason, reason_in_method
from burden.cost.edits.shadowing import reason_in_mapping
from burden.cost.edits.used_inputs import UsedInputs, is_under
from burden.cost.prevalence_table import OWN_RATES
from burden.cost.rates import SHARES
from burden.cost.stage import DEATH_RATES
from burden.cost.stages.direct_costs import RATIO, STATED
from burden.cost.stages.programme import PROGRAMME
from burden.problems import Problem, some_of

REASONS = {
    DEATH_RATES: "the study counts no deaths. Add 'mortality' to count them. Without it, only "
    "'burden incidence' and 'burden invest' use this table",
    method_2010.WHO_TABLE: f"the study takes its rates from {OWN_RATES}. To use this, set "
    f"'{OWN_RATES}: null'",
    SHARES: f"each cause has rates of its own in {OWN_RATES}. Change them there",
    method_2010.STUDIES_TABLE: "no direct cost is taken from it. To use this, the study needs "
    f"'{RATIO}: derived' and no {STATED}",
}


def unused_tables(usage: UsedInputs) -> Iterator[Problem]:
    """A parent's table that a later file has no need of is passed over."""
    last_file = max(len(usage.document.files) - 1, 1)
    for key, reason in REASONS.items():
        if key not in usage.document.tables or _is_used(usage, key):
            continue
        setting = usage.document.setting(key)
        if setting.layer.rank >= last_file:
            yield Problem(setting.where, f"this has no effect: {reason}.")


def _is_used(usage: UsedInputs, key: str) -> bool:
    if key == method_2010.STUDIES_TABLE:  # it is read even if the ratio is stated
        return key in usage.used
    return key in usage.study.tables or key in usage.also_used


MAX_TRIALS = 20  # of other numbers that might be what cancels one


def unused_numbers(usage: UsedInputs) -> Iterator[Problem]:
    """One warning for each reason, at the first number of the file that it applies to."""
    groups: dict[tuple[str, str], list[Setting]] = {}
    for setting in _unused(usage):
        reason = reason_in_method(usage, setting) or reason_in_mapping(usage, setting)
        if setting.layer.rank == 0 and (reason is None or reason.is_ordinary):
            continue
        reason = reason or _cancelled(usage, setting)
        if not any(cause.layer.follows(setting.layer) for cause in reason.causes):
            groups.setdefault((setting.layer.name, reason.text), []).append(setting)
    for (_, text), (first, *others) in groups.items():
        yield Problem(first.where, f"this has no effect{text}{_likewise(others)}")


def _unused(usage: UsedInputs) -> list[Setting]:
    unused = {}
    for key, setting in usage.document.settings.items():
        dotted = ".".join(key)
        if _is_checked(usage, setting) and dotted not in usage.used:
            unused[dotted] = setting
    # An edit may be what stops itself from counting, as when two factors are both set to 0.
    undone = {}
    for dotted, setting in unused.items():
        if setting.layer.rank > 0 and isinstance(setting.value, Number):
            undone[dotted] = _value_before(setting)
    counted_before = usage.used_with(undone) & undone.keys()
    return [setting for dotted, setting in unused.items() if dotted not in counted_before]


def _is_checked(usage: UsedInputs, setting: Setting) -> bool:
    root = usage.document.shape.root_of(setting.key)
    if not root:
        return setting.layer.rank > 0 and ".".join(setting.key) in usage.study.numbers  # a switch
    if root[0] == PROGRAMME and PROGRAMME not in usage.also_used:
        return False  # `burden invest` checks it, over years of its own
    dotted = ".".join(root)
    if dotted not in usage.study.inputs and is_under(dotted, usage.used_elsewhere):
        return False
    return isinstance(setting.value, TableFile) or setting.value.value is not None


def _value_before(setting: Setting) -> float:
    """The inherited number. Where there is none, any other will do."""
    if setting.replaced and setting.replaced.value.value is not None:
        return float(setting.replaced.value.value)
    return _nudged(setting.value.value)


def _nudged(value: float) -> float:
    return 0.9 * value + 0.01


def _cancelled(usage: UsedInputs, setting: Setting) -> Reason:
    """Look for a 0 or a 1 that keeps a number from the results."""
    suspects = []
    for other in usage.document.settings.values():
        is_number = isinstance(other.value, Number) and other is not setting
        if is_number and other.value.value in (0, 1) and ".".join(other.key) in usage.leaves:
            suspects.append(other)
    suspects.sort(key=lambda other: (other.value.value, -other.layer.rank))
    for other in suspects[:MAX_TRIALS]:
        key = ".".join(other.key)
        if ".".join(setting.key) in usage.used_with({key: _nudged(other.value.value)}):
            text = f" while {key} is {other.value.value:g} ({other.set_in}). Change that too."
            return Reason(text, [other])
    return Reason(
        ": no case is counted where it applies, or another input makes it needless. Check its "
        "place, age, severity and cause against the prevalence rates, or remove it."
    )


def _likewise(settings: Sequence[Setting]) -> str:
    names = []
    for setting in settings:
        line = f" (line {setting.line})" if setting.line else ""
        names.append(".".join(setting.key) + line)
    return f" The same goes for {some_of(names, 24)}." if names else ""
