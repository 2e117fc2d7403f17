"""Why the method has no use for a number that was found to reach no result."""

from collections.abc import Sequence
from typing import NamedTuple

from burden.assumptions.settings import Setting
from burden.cost import method_2010
from burden.cost.edits.used_inputs import UsedInputs, is_under
from burden.cost.method_2010 import URE
from burden.cost.prevalence_table import OWN_RATES
from burden.cost.stage import HEALTH_RATE
from burden.cost.stages import direct_costs, informal_care, productivity
from burden.dimensions import ALL
from burden.problems import some_of

CURVE_KEYS = (informal_care.CURVE, informal_care.CARE_INDEX, informal_care.MULTIPLIER)


class Reason(NamedTuple):
    text: str  # what follows "this has no effect", with the remedy
    causes: Sequence[Setting] = ()  # if a later file set one, it chose to supersede the number
    is_ordinary: bool = False  # in a file that extends no other, it needs no warning


def reason_in_method(usage: UsedInputs, setting: Setting) -> Reason | None:
    explanations = (
        _other_place,
        _no_such_people,
        _no_lost_work,
        _other_severity,
        _no_ure,
        _cost_without_ratio,
        _hours_without_curve,
        _own_rates,
        _nothing_discounted,
        _in_no_formula,
        _other_rule_for_deaths,
    )
    for explain in explanations:
        if reason := explain(usage, setting):
            return reason
    return None


def _other_place(usage: UsedInputs, setting: Setting) -> Reason | None:
    entry = usage.entry(setting)
    if entry is None or entry.scope.place in usage.coverage.places_in:
        return None
    places = usage.study.places
    population = [usage.document.setting("inputs.population")]
    region = places.regions.get(entry.scope.place)
    text = ": it is not one of the places."
    if region in places.labels:
        return Reason(f"{text} It is part of {region}: set that instead.", population)
    remedy = "Add it to the population table, or remove this."
    return Reason(f"{text} {remedy}", population, is_ordinary=True)


def _no_such_people(usage: UsedInputs, setting: Setting) -> Reason | None:
    entry = usage.entry(setting)
    if entry is None:
        return None
    for dimension in ("sex", "age"):
        if not usage.coverage.indices(dimension, getattr(entry.scope, dimension)):
            text = (
                f": the population has nobody of this {dimension}. Add them to the population "
                "table, or remove this."
            )
            return Reason(text, [usage.document.setting("inputs.population")])
    return None


def _no_lost_work(usage: UsedInputs, setting: Setting) -> Reason | None:
    if setting.key[0] != "productivity":
        return None
    entry = usage.entry(setting)
    area = entry.scope.place if entry else ALL
    is_counted = usage.study.inputs[productivity.PLACES].values
    if is_counted[usage.coverage.places_in[area]].any():
        return None
    causes = [usage.document.setting(key) for key in (productivity.PLACES, "inputs.population")]
    named = "one of the study's places" if area == ALL else area
    return Reason(f" until {named} is added to {productivity.PLACES}.", causes, area == ALL)


def _other_severity(usage: UsedInputs, setting: Setting) -> Reason | None:
    entry = usage.entry(setting)
    section = getattr(usage.study.assumptions, setting.key[0])
    counted = getattr(section, "severities", None)
    if entry is None or counted is None or entry.scope.severity in (ALL, *counted):
        return None
    key = f"{setting.key[0]}.severities"
    text = f" until {entry.scope.severity} is added to {key}."
    return Reason(text, [usage.document.setting(key)], is_ordinary=not setting.value.value)


def _no_ure(usage: UsedInputs, setting: Setting) -> Reason | None:
    structure = usage.study.structure
    if ".".join(setting.key) != direct_costs.URE_SHARE or URE in structure.groups:
        return None
    text = (
        f": no cause with rates of its own is called '{URE}' (the causes are: "
        f"{some_of(structure.causes)}). Call that cause '{URE}' in the 'cause' column of "
        f"{OWN_RATES}, or give {direct_costs.STATED} by cause."
    )
    return Reason(text, is_ordinary=setting.value.value == 1)


def _cost_without_ratio(usage: UsedInputs, setting: Setting) -> Reason | None:
    if ".".join(setting.key) != direct_costs.RATIO:
        return None
    if direct_costs.RATIO not in usage.study.inputs:
        return _replaced_by(usage, direct_costs.STATED)
    studied = usage.model.stages[direct_costs.DirectCosts].choices
    places = usage.study.structure.places
    own = [place for place in places if studied and place in studied.region_of]
    if not own:
        return None
    text = (
        f": a country with its own costing study ({some_of(own)}) keeps that study's cost, "
        f"whatever the ratio. To use the ratio there, add '{method_2010.STUDIES_TABLE}: null'."
    )
    return Reason(text, [usage.document.setting(method_2010.STUDIES_TABLE)])


def _hours_without_curve(usage: UsedInputs, setting: Setting) -> Reason | None:
    key = ".".join(setting.key)
    if not is_under(key, CURVE_KEYS):
        return None
    if informal_care.CARE_INDEX not in usage.study.inputs:
        return _replaced_by(usage, informal_care.HOURS)
    entry = usage.entry(setting)
    if entry and entry in usage.winners(setting.key[:2], entry.scope):
        hours = tuple(informal_care.HOURS.split("."))
        if usage.winners(hours, entry.scope):
            return _replaced_by(usage, informal_care.HOURS)
    fitted = [f"{informal_care.CURVE}.{name}" for name in ("exponent", "hours_at_index_one")]
    if is_under(key, [informal_care.CURVE]) and usage.used.issuperset(fitted):
        remedy = " and ".join(f"'{name}: derived'" for name in fitted)
        text = f": the curve is stated, and not derived from its points. To use this, add {remedy}."
        return Reason(text, list(map(usage.document.setting, fitted)), is_ordinary=True)
    return None


def _own_rates(usage: UsedInputs, setting: Setting) -> Reason | None:
    is_for_who_rates = ".".join(setting.key) in (method_2010.MODERATE_SHARE, method_2010.MILD_RATIO)
    if not is_for_who_rates or OWN_RATES not in usage.study.inputs:
        return None
    text = (
        f": it only adjusts {method_2010.WHO_TABLE}, and the study takes its rates from "
        f"{OWN_RATES}. Change the rates in that table."
    )
    return Reason(text, [usage.document.setting(OWN_RATES)], is_ordinary=True)


def _nothing_discounted(usage: UsedInputs, setting: Setting) -> Reason | None:
    key = ".".join(setting.key)
    if key not in ("discount_rate", HEALTH_RATE) or key in usage.study.inputs:
        return None
    text = (
        ": outside 'burden invest', only what a death takes is discounted. "
        "Add 'mortality', or use it in a formula."
    )
    return Reason(text, is_ordinary=True)


def _in_no_formula(usage: UsedInputs, setting: Setting) -> Reason | None:
    if setting.key[0] != "values" or ".".join(setting.key[:2]) in usage.study.inputs:
        return None
    lines = [each for key, each in usage.document.settings.items() if key[0] in ("costs", "counts")]
    formulas = [each for each in lines if each.key[2] in ("formula", "per_person", "total")]
    text = f": no formula under 'costs' uses '{setting.key[1]}'. Use it, or remove it."
    return Reason(text, formulas)


def _other_rule_for_deaths(usage: UsedInputs, setting: Setting) -> Reason | None:
    rules = {
        productivity.OUTPUT_GROWTH: "lifetime",
        productivity.FRICTION: "friction",
        productivity.GAP: "working_age, or the study has prevalence",
    }
    key = ".".join(setting.key[:2])
    if key not in rules or key in usage.study.inputs:
        return None
    text = f" until {productivity.RULE} is {rules[key]}. Change that, or remove this."
    return Reason(text, [usage.document.setting(productivity.RULE)])


def _replaced_by(usage: UsedInputs, key: str) -> Reason:
    settings = usage.document.settings.values()
    stated = [setting for setting in settings if is_under(".".join(setting.key), [key])]
    text = f": {key} ({stated[0].set_in}) is used in its place. To use this, set '{key}: null'."
    return Reason(text, stated, is_ordinary=True)
