"""An incidence study made from a cost study's places, population, death rates and prevalence.

The cost study is written out as an incidence study's file and tables, in memory. From there on it
is like any other: it is checked in the same way, and its output folder holds those tables and runs
without the cost study.
"""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from burden.assumptions.chain import kind_of, read_chain
from burden.assumptions.context import BuildContext
from burden.assumptions.demography import death_rates
from burden.assumptions.document import Document, Set, load_document
from burden.assumptions.dump import written, yaml_bytes
from burden.assumptions.fields import Section
from burden.assumptions.input_builder import InputBuilder
from burden.assumptions.shape import shape_of
from burden.cost.limits import ROUNDING
from burden.cost.method_2010 import URE
from burden.cost.results import Results
from burden.cost.schema import cost_schema
from burden.cost.study import Study, load_study
from burden.incidence.study.schema import IncidenceAssumptions
from burden.incidence.study.study import IncidenceStudy, build_incidence, load_incidence
from burden.problems import Findings, InputError, some_of
from burden.quantity import Quantity
from burden.quantity.axes import aligned, shape
from burden.tables.files import InputFile
from burden.tables.write import csv_bytes

Change = TypeVar("Change", bound=Set)
REVERSIBLE = ("cataract", URE)
RELATIVE_RISK = "mortality.relative_risk"
ORIGIN = (
    "That cost study gives the places, population, death rates and prevalence, "
    "less any that it averts. "
    "Its own relative risk of death is not used."
)


def load_either(file: InputFile, sets: Iterable[Set] = ()) -> IncidenceStudy:
    """An incidence study's file or a cost study's."""
    if kind_of(read_chain(file, Findings())) != "cost":
        return load_incidence(file, sets)
    cost_sets, own_sets = split_sets(sets, also=[RELATIVE_RISK])
    return from_cost(Results(load_study(file, cost_sets)), own_sets)


def from_changed_cost(cost: Study, changes: Mapping[str, Any]) -> IncidenceStudy:
    """As `load_either`, for a cost study that is loaded already."""
    cost_changes, own_changes = split_sets(changes.items(), also=[RELATIVE_RISK])
    if cost_changes:
        cost = cost.with_changes(dict(cost_changes))
    return from_cost(Results(cost), own_changes)


def split_sets(
    sets: Iterable[Change], also: Sequence[str] = ()
) -> tuple[list[Change], list[Change]]:
    """The `--set` changes that are for a cost study, and those that are for an incidence study.

    The second are to keys that only an incidence study has, or that are in `also`.
    """
    incidence_keys = _keys_of(IncidenceAssumptions) - _keys_of(cost_schema())
    prefixes = tuple(f"{key}." for key in (*incidence_keys, *also))
    cost_sets = []
    incidence_sets = []
    for change in sets:
        key = change.partition("=")[0].strip() if isinstance(change, str) else change[0]
        if f"{key}.".startswith(prefixes):
            incidence_sets.append(change)
        else:
            cost_sets.append(change)
    return cost_sets, incidence_sets


def _keys_of(schema: type[Section]) -> set[str]:
    return {".".join(key) for key, _ in shape_of(schema).fixed_keys()}


def from_cost(results: Results, sets: Iterable[Set] = ()) -> IncidenceStudy:
    cost = results.study
    if results.prevalence.rates.sum("group", "severity").values.max() > 1 + ROUNDING:
        raise InputError(*(problem for problem in results.warnings if problem not in cost.warnings))
    findings = Findings()
    death_rates_named = cost.document.setting("inputs.mortality").where  # they are used here
    findings.warnings.extend(each for each in cost.warnings if each.where != death_rates_named)
    builder = InputBuilder(cost.document, findings)
    context = BuildContext(builder, cost.places, cost.structure.years, _sexes(cost))
    builder.require("inputs.mortality", "incidence needs death rates")
    tables = {
        "population": _table(cost.inputs["inputs.population"], "population"),
        "mortality": _table(death_rates(context), "death_rate", context),
        "prevalence": _table(_rates_by_cause(results), "prevalence"),
        "places": csv_bytes(("place", "name", "region"), _places(cost)),
    }
    document = _document(cost, tables, sets)
    study = build_incidence(document, findings)
    return replace(study, document=replace(document, files=cost.document.files))


def _sexes(cost: Study) -> tuple[str, ...]:
    return tuple(map(str, cost.inputs["inputs.population"].axes["sex"]))


def _rates_by_cause(results: Results) -> Quantity:
    """All severities together, less whatever the study averts."""
    group_of = {}
    for group, causes in results.structure.groups.items():
        group_of.update(dict.fromkeys(causes, group))
    by_group = results.prevalence.rates.sum("severity")
    return by_group.take("group", "cause", group_of) * results.prevalence.shares.of_cause


def _places(cost: Study) -> list[tuple[str, str, None]]:
    return [(place, cost.places.names.get(place, place), None) for place in cost.places.labels]


def _table(quantity: Quantity, column: str, context: BuildContext | None = None) -> bytes:
    """A quantity as CSV. With a context, every row has a place and a sex, even if all are alike."""
    axes = quantity.axes
    if context:
        axes = {"place": context.places.labels, "sex": context.sexes, **axes}
    values = np.broadcast_to(aligned(quantity.values, quantity.axes, axes), shape(axes))
    cells = itertools.product(*axes.values())
    rows = [(*cell, value) for cell, value in zip(cells, values.ravel().tolist(), strict=True)]
    headings = ["age" if name == "band" else name for name in axes]
    return csv_bytes([*headings, column], rows)


def _document(
    cost: Study, tables: dict[str, bytes], sets: Iterable[Set]
) -> Document[IncidenceAssumptions]:
    file = cost.document.files[-1]
    contents = {f"{name}.csv": content for name, content in tables.items()}
    yaml_name = f"from-{file.path.name}"
    contents[yaml_name] = yaml_bytes(_assumptions(cost, tables), "")

    def read(path: Path) -> bytes:
        return contents[path.name]

    document = load_document(InputFile(file.path / yaml_name, read), IncidenceAssumptions, sets)
    for name in tables:
        document.tables[f"inputs.{name}"].file.label = f"{file.label}, its {name}"
    return document


def _source(cost: Study) -> str:
    changes = ""
    for layer, words in {"--set": "--set changes", "with_changes": "changes"}.items():
        settings = cost.document.settings.items()
        if changed := [".".join(key) for key, setting in settings if setting.layer.name == layer]:
            changes += f", with {words} to {some_of(changed)}"
    return f"Worked out from {cost.document.files[-1].path.name}{changes}"


def _assumptions(cost: Study, tables: Iterable[str]) -> dict[str, Any]:
    assumptions = cost.assumptions
    labels = assumptions.labels
    source = _source(cost)
    data: dict[str, Any] = {
        "kind": "incidence",
        "title": f"Incidence and lifetime risk of {assumptions.condition}",
        "condition": assumptions.condition,
        "year": cost.structure.years[0],
        "inputs": {name: {"path": f"{name}.csv", "source": source} for name in tables},
        "reversible_causes": [cause for cause in REVERSIBLE if cause in cost.structure.causes],
        "labels": labels.model_dump(include={"total", "place", "severities", "causes"}),
        "report": {"notes": {"Origin": f"{source}. {ORIGIN}"}},
    }
    if productivity := getattr(assumptions, "productivity", None):
        data["first_working_age"] = written(productivity.first_working_age)
        data["retirement_age"] = written(productivity.retirement_age)
    return data
