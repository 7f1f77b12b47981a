"""What a model declares at a dotted path, read from its JSON schema."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from pydantic import BaseModel

from app.schema.words.refusals import Keys, join_path, split_path
from app.schema.words.text import Text

Shape = dict[str, Any]
_OF_A_COPY = "of a copy"


@cache
def schema_of(model: type[BaseModel]) -> Shape:
    return model.model_json_schema()


def _alternatives(shape: Shape, definitions: Shape) -> Iterator[Shape]:
    """Each form a value may take, references followed, with the titles and default of its field."""
    own = {key: value for key, value in shape.items() if key not in ("$ref", "anyOf", "oneOf", "$defs")}
    members = shape.get("anyOf") or shape.get("oneOf")
    if "$ref" in shape:
        members = [definitions[shape["$ref"].rpartition("/")[2]]]
    if not members:
        yield own
    for member in members or ():
        for found in _alternatives(member, definitions):
            if found.get("type") != "null":
                yield found | own


def _child(shape: Shape, key: str | int) -> Shape | None:
    titles = {name: shape[name] for name in ("title", "x-title-ko") if name in shape}
    if shape.get("type") == "array":
        return titles | shape.get("items", {}) if isinstance(key, int) or key == "*" else None
    if isinstance(values := shape.get("additionalProperties"), dict):
        return values | {"title": str(key), "x-title-ko": str(key)}
    if key == "case" and "x-from-case" in shape:
        return {"type": "string", "title": "Case", "x-title-ko": "분석 ID"}
    if key == "changes" and "x-from-case" in shape:
        return {"type": "object", "title": "Changes", "x-title-ko": "변경 내용", "x-changes": _OF_A_COPY}
    child: Shape | None = shape.get("properties", {}).get(key)
    return child


def holds_changes(shapes: list[Shape]) -> bool:
    """Whether this is a mapping whose keys are dotted paths: from the request's top, or from a copied case's."""
    return any("x-changes" in shape for shape in shapes)


def shapes_at(model: type[BaseModel], keys: Keys) -> list[Shape]:
    """The JSON schema of every form that the field may take; none if there is no such field."""
    schema = schema_of(model)
    definitions = schema.get("$defs", {})
    shapes = list(_alternatives(schema, definitions))
    for depth, key in enumerate(keys):
        if holds_changes(shapes):
            path = split_path(join_path(keys[depth:]))
            top = keys[: depth - 1] if shapes[0].get("x-changes") == _OF_A_COPY else ()
            return [] if "changes" in path else shapes_at(model, (*top, *path))
        children = (child for shape in shapes if (child := _child(shape, key)) is not None)
        shapes = [found for child in children for found in _alternatives(child, definitions)]
    return shapes


def has_type(shape: Shape, name: str) -> bool:
    declared = shape.get("type")
    return declared == name or (isinstance(declared, list) and name in declared)


def field_names(model: type[BaseModel], keys: Keys) -> list[str]:
    return list(
        dict.fromkeys(name for shape in shapes_at(model, keys) for name in shape.get("properties", ()))
    )


def title_at(model: type[BaseModel], keys: Keys) -> Text:
    shape = next(iter(shapes_at(model, keys)), {})
    english: str = shape.get("title", str(keys[-1]))
    return Text(english, shape.get("x-title-ko") or english)


def format_at(model: type[BaseModel], keys: Keys) -> str | None:
    return next((shape["x-format"] for shape in shapes_at(model, keys) if "x-format" in shape), None)
