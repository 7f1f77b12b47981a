"""Shows in the OpenAPI document where a stored case may stand in place of a request."""

from typing import Any

from app.schema.declaring.results import Json

SCHEMAS = "#/components/schemas/"


def offer_references(document: Json) -> None:
    """A stored input never holds a reference, so a schema that takes one gets a twin, `NameInput`, for sending."""
    schemas = document["components"]["schemas"]
    plain = schemas["CaseReference"]
    for schema in list(schemas.values()):
        if mark := schema.get("x-from-case"):
            beside = {name: _optional(schema["properties"][name]) for name in mark["beside"]}
            schemas[mark["name"]] = plain | {
                "title": mark["name"],
                "properties": plain["properties"] | beside,
            }
    for operations in document["paths"].values():
        for operation in operations.values():
            if body := operation.get("requestBody", {}).get("content", {}).get("application/json"):
                body["schema"] = _as_sent(body["schema"], schemas)


def _optional(field: Json) -> Json:
    """Beside a case, a field that is left out or null keeps the stored value."""
    words = {key: value for key, value in field.items() if key in ("title", "description", "x-title-ko")}
    form = {key: value for key, value in field.items() if key not in words and key != "default"}
    return words | {"anyOf": form.get("anyOf", [form, {"type": "null"}]), "default": None}


def _as_sent(shape: Any, schemas: Json) -> Any:
    if isinstance(shape, list):
        return [_as_sent(part, schemas) for part in shape]
    if "$ref" not in shape:
        return shape | {key: _as_sent(shape[key], schemas) for key in ("anyOf", "items") if key in shape}
    name = shape["$ref"].removeprefix(SCHEMAS)
    schema = schemas[name]
    fields = {field: _as_sent(part, schemas) for field, part in schema.get("properties", {}).items()}
    if fields != schema.get("properties", {}):
        name += "Input"
        schemas[name] = schema | {"title": name, "properties": fields}
    if mark := schema.get("x-from-case"):
        own = {key: value for key, value in shape.items() if key != "$ref"}
        return own | {"anyOf": [{"$ref": SCHEMAS + name}, {"$ref": SCHEMAS + mark["name"]}]}
    return shape | {"$ref": SCHEMAS + name}
