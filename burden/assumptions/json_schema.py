"""A JSON Schema for editors.

It describes one file, which may give only some keys, not the merged result.
"""

import json
from typing import Any

from pydantic import TypeAdapter

from burden.assumptions.fields import (
    DERIVED,
    FORMULA_KEY,
    NUMBER,
    Meaning,
    Number,
    Prices,
    Section,
    TableOptions,
)
from burden.assumptions.shape import Shape, descriptions, shape_of
from burden.version import FORMAT

Json = dict[str, Any]
PRICES: Json = {"$ref": "#/definitions/prices"}


def json_schema(schema: type[Section]) -> str:
    levels: Json = {}
    root = _schema_of(shape_of(schema), levels)["anyOf"][0]
    root["properties"] = {
        "format": {"const": FORMAT, "description": "The version of this file's format."},
        "extends": {
            "type": "string",
            "description": "A parent file. This file then lists only what differs.",
        },
        **root["properties"],
    }
    heading = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "burden assumptions"}
    definitions = {"number": _number_with_notes(), "table": _table(), "prices": _prices(), **levels}
    document = {**heading, **root, "definitions": definitions}
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _schema_of(shape: Shape, levels: Json) -> Json:
    """The inner levels of a mapping nest without end, so each kind is defined once in `levels`."""
    if shape.each is not shape:
        return _forms(shape, levels)
    name = f"entries_{shape.meaning.minimum:g}_to_{shape.meaning.maximum:g}".replace("+", "")
    if shape.children:
        name += "_with_growth"
    if name not in levels:
        levels[name] = {}
        levels[name] |= _forms(shape, levels)
    return {"$ref": f"#/definitions/{name}"}


def _forms(shape: Shape, levels: Json) -> Json:
    forms: list[Json] = []
    if shape.kind in ("section", "numbers"):
        forms.append(_mapping(shape, levels))
    if shape.kind in ("numbers", "number"):
        forms += _bare_number_forms(shape.meaning)
        forms.append({"$ref": "#/definitions/number"})
    if shape.meaning.may_be_formula and shape.each is not shape:
        forms.append(_formula())
    if shape.kind == "table" or (shape.kind == "numbers" and "table" in shape.children):
        forms.append({"$ref": "#/definitions/table"})
    if shape.kind == "plain" and shape.info:
        forms.append(_plain(shape.info.annotation))
    forms.append({"type": "null"})
    if shape.description:
        return {"description": shape.description, "anyOf": forms}
    return {"anyOf": forms}


def _mapping(shape: Shape, levels: Json) -> Json:
    properties = {name: _schema_of(child, levels) for name, child in shape.children.items()}
    if shape.takes_source:
        description = "The source of the entries beside it."
        properties["source"] = {"type": "string", "description": description}
    if shape.kind == "numbers":
        properties["prices"] = PRICES
    others = _schema_of(shape.each, levels) if shape.each else False
    return {"type": "object", "properties": properties, "additionalProperties": others}


def _plain(annotation: Any) -> Json:
    return TypeAdapter(annotation).json_schema()


def _bare_number_forms(meaning: Meaning) -> list[Json]:
    """A number, or text such as `3%`."""
    pattern = f"^({NUMBER}|{DERIVED})$" if meaning.derived else f"^{NUMBER}$"
    number = {"type": "number", "minimum": meaning.minimum, "maximum": meaning.maximum}
    return [number, {"type": "string", "pattern": pattern}]


def _number_with_notes() -> Json:
    properties = {}
    for name, info in Number.model_fields.items():
        if name == FORMULA_KEY:
            continue
        if name in ("value", "low", "high", "standard_error"):
            any_number = Meaning("", minimum=-Meaning.maximum, derived=name == "value")
            form = {"anyOf": _bare_number_forms(any_number)}
        elif name == "interval":
            level = {"type": "string", "pattern": f"^(range|{NUMBER})$"}
            form = {"anyOf": [level, {"type": "number"}, {"type": "null"}]}
        elif name == "prices":
            form = PRICES
        else:
            form = _plain(info.annotation)
        properties[name] = {"description": descriptions(Number)[name], **form}
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _formula() -> Json:
    properties = {
        name: {"description": descriptions(Number)[name], "type": "string"}
        for name in (FORMULA_KEY, "source")
    }
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _prices() -> Json:
    return _schema_of(shape_of(Prices), {})


def _table() -> Json:
    options = TableOptions.model_json_schema()
    properties = options["properties"]
    for name, schema in properties.items():
        described = {**schema, "description": descriptions(TableOptions)[name]}
        properties[name] = dict(sorted(described.items()))
    properties["prices"] = PRICES
    file_name = {"type": "string", "pattern": r"\.[A-Za-z]+$"}
    return {"anyOf": [file_name, options]}
