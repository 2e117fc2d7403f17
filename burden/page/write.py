"""Putting the page together."""

import itertools
import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from burden.assumptions.fields import GROWTH_KEY
from burden.book.contents import Book, sentence_case
from burden.book.html.tables import HtmlTable, reworded, tables_of
from burden.book.html.write import render
from burden.book.provenance import RUN_RECORD
from burden.cost.limits import Limit
from burden.cost.report.book import glossary_of
from burden.cost.report.context import ReportContext
from burden.cost.results import Results
from burden.page.fields import InputField, field_groups, prices_text, scenario_of, yaml_paths
from burden.page.figures import PageFigures
from burden.page.graph import Graph, Json, strides
from burden.page.words import Wording
from burden.page.world_map import world_map
from burden.problems import Problem
from burden.quantity import Quantity, constant, otherwise, walk, where

if TYPE_CHECKING:
    from burden.uncertainty.intervals import Intervals


def limits_of(results: Results, words: Wording) -> Iterator[Json]:
    # The results come first, since building them is what finds the ages in formulas.
    finite = list(_of_results(results))
    for limit in [*_of_mappings(results), *results.stages.limits(), *finite]:
        yield {
            "quantity": limit.quantity,
            "least": limit.least,
            "most": limit.most,
            "message": sentence_case(f"{words.text(limit.fault)}."),
            "refuses": not limit.warns_at,
        }


def _of_mappings(results: Results) -> Iterator[Limit]:
    """A scale or growth must keep every entry within its key's limits."""
    document = results.study.document
    keyword_in = document.shape.keyword_in
    multipliers = [key for key in document.settings if keyword_in(key) in ("scale", GROWTH_KEY)]
    for key in document.number_keys():
        quantity = results.inputs.get(".".join(key))
        if quantity is None or not any(other[: len(key)] == key for other in multipliers):
            continue
        meaning = document.meaning(key)
        stated = otherwise(quantity, constant(0))
        in_use = where(stated, stated, meaning.minimum)  # a cell that needs no value has 0
        message = f"{meaning.name} must be {meaning.limits} after any scale and growth"
        yield Limit(in_use, meaning.minimum, meaning.maximum, message)


def _of_results(results: Results) -> Iterator[Limit]:
    for key, amount in results.overall.items():
        message = (
            f"'{results.declared[key].label}' cannot be worked out. Look for a division by 0, or a "
            "number that is too large"
        )
        yield Limit(amount, -math.inf, math.inf, message)


def report_page(
    results: Results, report: Book, warnings: Sequence[Problem], intervals: "Intervals | None"
) -> bytes:
    context = ReportContext(results)
    words = Wording(results)
    figures = PageFigures(context, words, intervals)
    groups = field_groups(context)
    fields = list(itertools.chain(*groups.values()))
    scenario = scenario_of(results.study)
    shown = {**figures.as_json(), "map": world_map(results)}
    data = {
        **shown,
        "fields": _field_data(results, fields),
        "limits": list(limits_of(results, words)),
        "scenario": scenario._asdict(),
    }
    inputs = [figures.chosen_causes, *(field.quantity for field in fields)]
    graph = Graph(_quantities_in(data), inputs)
    return render(
        Path(__file__).parent,
        "report",
        title=report.title,
        tables=list(_tables(report, words)),
        words=words,
        warnings=list(dict.fromkeys(map(words.warning, warnings))),
        context=context,
        glossary=glossary_of(results),
        figures=figures,
        groups=groups,
        in_use=set(walk(_quantities_in(shown))),
        scenario=scenario,
        data={**_as_json(data, graph), "graph": graph.as_json()},
    )


def _tables(report: Book, words: Wording) -> Iterator[HtmlTable]:
    """The records of what was run keep the keys as they were written."""
    for sheet, table in zip(report.sheets, tables_of(report.sheets), strict=True):
        is_record = sheet.name in ("Assumptions", RUN_RECORD)
        yield table if is_record else reworded(table, words.text)


def _field_data(results: Results, fields: Sequence[InputField]) -> list[Json]:
    paths = yaml_paths(results.study, fields)
    data = []
    for field in fields:
        meaning = field.meaning
        scale = results.study.document.scale_over(field.key)
        data.append(
            {
                "key": field.name,
                "path": paths[field.key],
                "prices": prices_text(field),
                "scaleKept": scale and {"path": paths.get(scale.key), "value": scale.value.value},
                "label": field.label,
                "unit": field.quantity.unit,
                "input": field.quantity,
                "derived": results.stages.derived.get(field.name),
                "options": field.options,
                "isShare": meaning.unit == "share",
                "least": meaning.minimum,
                "most": meaning.maximum,
                "limits": meaning.limits,
                "unlikely": meaning.unlikely,
            }
        )
    return data


def _quantities_in(data: object) -> Iterator[Quantity]:
    if isinstance(data, Quantity):
        yield data
    elif isinstance(data, dict | list):
        for item in data.values() if isinstance(data, dict) else data:
            yield from _quantities_in(item)


def _as_json(data: Any, graph: Graph) -> Any:
    """A quantity becomes its node and strides, and infinity becomes null."""
    if isinstance(data, Quantity):
        return {"node": graph.index[data], "strides": strides(data.axes)}
    if isinstance(data, dict):
        return {key: _as_json(item, graph) for key, item in data.items()}
    if isinstance(data, list | tuple):
        return [_as_json(item, graph) for item in data]
    if isinstance(data, float) and math.isinf(data):
        return None
    return data
