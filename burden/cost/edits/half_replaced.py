"""Edits that replace half of something, and leave the inherited half to act on them."""

from collections.abc import Iterator
from dataclasses import replace

from burden.assumptions.fields import TableFile
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.mappings.entries import Entry
from burden.assumptions.mappings.table import MappingTable
from burden.assumptions.settings import Setting
from burden.assumptions.shape import Key
from burden.cost.economy import GDP
from burden.cost.edits.used_inputs import UsedInputs
from burden.cost.stages.informal_care import WAGE, WAGE_GDP, InformalCare
from burden.problems import Findings, InputError, Problem, some_of
from burden.quantity import Label


def half_replaced(usage: UsedInputs) -> Iterator[Problem]:
    yield from _wage_and_its_gdp(usage)
    for root in usage.entries:
        yield from _inherited_scale(usage, root)
        yield from _lost_rows(usage, root)


def _values_in_use(usage: UsedInputs, root: Key) -> list[Setting]:
    """The settings that give a mapping its values, without its scale and growth."""
    keys = dict.fromkeys(entry.key for entry in usage.entries[root] if not entry.is_growth)
    return [usage.document.settings[key] for key in keys if ".".join(key) in usage.used]


def _wage_and_its_gdp(usage: UsedInputs) -> Iterator[Problem]:
    if WAGE_GDP not in usage.used:
        return
    gdp = usage.document.setting(WAGE_GDP)
    wages = _values_in_use(usage, tuple(WAGE.split(".")))
    new_wages = [wage for wage in wages if wage.layer.follows(gdp.layer)]
    new_wages = [wage for wage in new_wages if not _revises_reference_wage(usage, wage, gdp)]
    if new_wages and (outcome := _scaled_wage(usage, new_wages[0])):
        message = (
            f"this wage is still scaled by GDP per capita over the inherited {WAGE_GDP} "
            f"({gdp.value.value:,.10g}, from {gdp.set_in}), so {outcome}. To use wages as they are "
            f"given, add '{WAGE_GDP}: null', and give one for each place. To have them scaled, set "
            "that key to the GDP per capita where the wage is earned."
        )
        yield Problem(new_wages[0].where, message)

    if gdp.replaced is None or gdp.replaced.value.value == gdp.value.value:
        return
    old_gdp = gdp.replaced
    old_wages = [wage for wage in wages if not wage.layer.follows(old_gdp.layer)]
    if old_wages and gdp.layer.follows(old_gdp.layer):
        outcome = _scaled_wage(usage, old_wages[0]) or "it is used as it is"
        message = (
            f"the inherited {WAGE} ({old_wages[0].set_in}) was earned where GDP per capita is "
            f"{old_gdp.value.value:,.10g}. It is now taken to go with this one, so {outcome}. "
            f"Give {WAGE} here too."
        )
        yield Problem(gdp.where, message)


def _revises_reference_wage(usage: UsedInputs, wage: Setting, gdp: Setting) -> bool:
    """One wage near the old one, for places both richer and poorer, is meant to be scaled."""
    if ".".join(wage.key) != WAGE or wage.replaced is None or gdp.value.currency:
        return False
    old_wage = wage.replaced.value.value
    is_near = old_wage / 2 <= wage.value.value <= old_wage * 2
    of_places = usage.study.inputs[GDP].values
    has_places = len(usage.study.structure.places) > 1
    return bool(is_near and has_places and of_places.min() < gdp.value.value < of_places.max())


def _scaled_wage(usage: UsedInputs, setting: Setting) -> str:
    """The wage that results in the first place where scaling changes it, if there is one."""
    entry = usage.entry(setting)
    structure = usage.study.structure
    stated = usage.study.inputs[WAGE]
    scaled = usage.model.stages[InformalCare].wage
    for index in usage.coverage.places_in[entry.scope.place if entry else "all"]:
        place = structure.places[index]
        cell: dict[str, Label] = {"place": place, "year": structure.years[0]}
        if abs(scaled.at(**cell) - stated.at(**cell)) > 1e-9 * stated.at(**cell):
            wage = f"{scaled.at(**cell):,.2f} {structure.currency}"
            return f"an hour of care in {place} is worth {wage}, and not {stated.at(**cell):,.2f}"
    return ""


def _inherited_scale(usage: UsedInputs, root: Key) -> Iterator[Problem]:
    scale = usage.document.scale_over(root)
    if scale is None:
        return
    values = [each for each in _values_in_use(usage, root) if each.layer.follows(scale.layer)]
    if values:
        key = ".".join(scale.key)
        message = (
            f"this is still multiplied by the inherited {key} ({scale.value.value:g}, from "
            f"{scale.set_in}). Add '{key}: 1' to stop that for every entry, or give the scale "
            "again here to keep it."
        )
        yield Problem(values[0].where, message)


def _lost_rows(usage: UsedInputs, root: Key) -> Iterator[Problem]:
    """A table replaces the inherited one whole, where entries would have merged."""
    table = usage.document.settings.get((*root, "table"))
    if table is None or table.replaced is None or not isinstance(table.value, TableFile):
        return
    scopes = {row.scope for row in _rows_of(usage, root, table.replaced)}
    scopes -= {entry.scope for entry in usage.entries[root]}
    lost = []
    for scope in sorted(scopes):
        if scope.place not in usage.coverage.places_in:
            continue
        winners = [winner for winner in usage.winners(root, scope) if not winner.is_growth]
        broader = []
        for winner in winners:
            is_inherited = table.layer.follows(usage.document.setting(winner.key).layer)
            specificity = usage.coverage.specificity(winner.scope)
            if is_inherited and specificity < usage.coverage.specificity(scope):
                broader.append(winner.scope.described())
        if broader or not winners:
            now = f"that of {broader[0]}" if broader else "no stated value"
            lost.append(f"{scope.described()} (now {now})")
    if lost:
        old_file: TableFile = table.replaced.value
        message = (
            f"this table replaces the whole of the inherited {old_file.file.path.name}, so these "
            f"lose the value that they had there: {some_of(lost, 24)}. Add their rows to this "
            f"table, or remove it and give its values as entries under {'.'.join(root)}."
        )
        yield Problem(table.where, message)


def _rows_of(usage: UsedInputs, root: Key, table: Setting) -> list[Entry]:
    """The rows of a table that is no longer in the study, and so need not be readable."""
    document = usage.document.with_settings({**usage.document.settings, table.key: table})
    context = replace(usage.study.context, builder=InputBuilder(document, Findings()))
    try:
        return MappingTable(context, root).merged_with([])
    except InputError:
        return []
