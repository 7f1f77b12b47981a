"""The document for generating clients. It is derived from the exact one by rules that name no field."""

from app.api.openapi.plain_schemas import PlainSchemas, class_name
from app.api.openapi.references import SCHEMAS
from app.schema.declaring.results import Json

DESCRIPTION = """Values public-private partnerships and public investments.

For generating clients. Each field has one spelling here; `/openapi.json` describes all that the service takes.
Rates are yearly fractions, such as `0.045`. A field that is left unset takes its default.
"""
_JSON, _FORM = "application/json", "multipart/form-data"
_FILE = {"type": "string", "format": "binary"}
_CASE, _ANY_CASE = {"$ref": SCHEMAS + "Case"}, "AnyCase"  # Java cannot have a class named Case


def client_document(exact: Json) -> Json:
    schemas = PlainSchemas(exact["components"]["schemas"])
    cases = _typed_cases(exact, schemas)
    schemas.named[_ANY_CASE] = {
        "description": "A case of any kind. Its `kind` says which.",
        "oneOf": list(cases.values()),
        "discriminator": {
            "propertyName": "kind",
            "mapping": {kind: case["$ref"] for kind, case in cases.items()},
        },
    }
    paths = {
        path: {
            method: _operation(operation, schemas, cases.get(_kind_of(path)))
            for method, operation in operations.items()
            if "requestBody" in operation or not any(map(_is_map, operation.get("parameters", ())))
        }
        for path, operations in exact["paths"].items()
    }
    return exact | {
        "openapi": "3.0.3",
        "info": exact["info"] | {"description": DESCRIPTION},
        "paths": {path: operations for path, operations in paths.items() if operations},
        "components": exact["components"] | {"schemas": dict(sorted(schemas.named.items()))},
    }


def _kind_of(path: str) -> str:
    return path.rpartition("/")[2]


def _is_map(parameter: Json) -> bool:
    """Java sends a map of query parameters as one. A body says the same; a route without one is for cells."""
    return bool(parameter["schema"].get("type") == "object")


def _typed_cases(exact: Json, schemas: PlainSchemas) -> dict[str, Json]:
    """A class for each kind's case. `input` has no type, for other callers may have spelt it otherwise."""
    case, found = exact["components"]["schemas"]["Case"], {}
    for path, operations in exact["paths"].items():
        for response in operations.get("post", {}).get("responses", {}).values():
            if parts := response.get("content", {}).get(_JSON, {}).get("schema", {}).get("allOf"):
                kind = _kind_of(path)
                own = {"kind": {"type": "string", "const": kind}, "result": parts[1]["properties"]["result"]}
                typed = case | {"properties": case["properties"] | own}
                found[kind] = schemas.reference(f"{class_name(kind)}Case", typed)
    return dict(sorted(found.items()))


def _operation(exact: Json, schemas: PlainSchemas, own_case: Json | None) -> Json:
    def plain(media_type: str, shape: Json) -> Json:
        if "allOf" in shape and own_case:
            return own_case
        if shape == _CASE:
            return {"$ref": SCHEMAS + _ANY_CASE}
        if media_type == _FORM:  # Java writes a text part in Latin-1, which would turn Korean into ???
            parts = shape["properties"].items()
            shape = shape | {"properties": {name: part | _FILE | {"default": None} for name, part in parts}}
        if media_type.endswith("json") or media_type in (_FORM, "text/plain"):
            return schemas.plain(shape, f"{exact['operationId']}_body")
        return _FILE  # or Java would read a page or a table as JSON

    def with_content(part: Json) -> Json:
        """A client can send a body in only one way, and a form carries both a file and its other fields."""
        if "content" not in part:
            return part
        media_type = _FORM if _FORM in part["content"] else next(iter(part["content"]))
        shape = part["content"][media_type].get("schema", {})
        return part | {"content": {media_type: {"schema": plain(media_type, shape)}}}

    operation = exact | {"responses": {code: with_content(part) for code, part in exact["responses"].items()}}
    if "requestBody" in exact:
        operation["requestBody"] = with_content(exact["requestBody"])
    if "parameters" in exact:
        operation["parameters"] = [
            _parameter(one, schemas) for one in exact["parameters"] if not _is_map(one)
        ]
    return operation


def _parameter(exact: Json, schemas: PlainSchemas) -> Json:
    kept = {key: value for key, value in exact.items() if key not in ("example", "examples")}
    return kept | {"schema": schemas.plain(exact["schema"], exact["name"])}
