"""The exact OpenAPI document. The kinds' schemas are added when it is first asked for, to keep start-up quick."""

import json
import re
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.api.access import is_open
from app.api.openapi.references import SCHEMAS, offer_references
from app.api.problems import MEDIA_TYPE, Problem
from app.api.resources import Case
from app.api.submitting import Lineage
from app.catalog import examples, kinds
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json
from app.schema.fields.case_reference import CaseReference

DESCRIPTION = """Values public-private partnerships and public investments.

Post a request to a **valuation** and get the finished case. Post one to a **simulation**, then poll the case at
its `Location`. Rates are yearly fractions: send `0.045` or `"4.5%"`. Every route here has an example to run.

This document is exact. To generate a client, use the plainer [/openapi-client.json](openapi-client.json).
"""
TAGS = ["Valuations", "Simulations", "Cases", "Spreadsheets", "Reports", "Examples", "Reference", "Operation"]
_AUTHOR = {
    "name": "X-Author",
    "in": "header",
    "description": "The portal's user, as percent-encoded UTF-8. It is kept as your claim, and is not a login.",
    "schema": {"type": "string"},
}
_PROBLEMS = {
    "422": "The input is refused. `errors` names each field and its mend.",
    "4XX": "401 without a key, 403 without the right, 404, 409 in the wrong status or when locked, 413 or 429 past a limit.",
    "503": "The database is unavailable. Try again after `Retry-After`.",
}


def schema_of(model: type) -> Json:
    """A stand-in for the model's `$ref`, which is known only once all the models are named together."""
    return {"$ref": f"<{model.__module__}.{model.__qualname__}>"}


def request_body(kind: AnyKind) -> Json:
    own = [example for example in examples().values() if example.kind is kind]
    shown = {e.name: {"summary": e.title.en, "description": e.source, "value": e.request} for e in own}
    return {
        "required": True,
        "content": {"application/json": {"schema": schema_of(kind.request), "examples": shown}},
    }


def json_body(model: type[BaseModel], summary: str, example: Json, *, required: bool) -> Json:
    """For a route's `openapi_extra`. The model holds no other."""
    content = {
        "schema": model.model_json_schema(),
        "examples": {"example": {"summary": summary, "value": example}},
    }
    return {"requestBody": {"required": required, "content": {"application/json": content}}}


def created_case(kind: AnyKind, status: int) -> dict[int | str, Json]:
    """For a route's `responses`."""
    typed = {
        "input": schema_of(kind.request),
        "result": {"anyOf": [schema_of(kind.result), {"type": "null"}]},
    }
    headers = {"Location": {"description": "The case's URL.", "schema": {"type": "string"}}}
    if status == 202:
        headers["Retry-After"] = {
            "description": "Seconds until the first poll.",
            "schema": {"type": "integer"},
        }
    schema = {"allOf": [schema_of(Case), {"type": "object", "properties": typed}]}
    description = "The finished case." if status == 201 else "The queued case."
    return {
        status: {
            "description": description,
            "headers": headers,
            "content": {"application/json": {"schema": schema}},
        }
    }


def document(app: FastAPI) -> Json:
    if app.openapi_schema is None:
        whole = get_openapi(title=app.title, version=app.version, description=DESCRIPTION, routes=app.routes)
        for path, operations in whole["paths"].items():
            for method, operation in operations.items():
                if method != "get":
                    operation["parameters"] = [*operation.get("parameters", ()), _AUTHOR]
                _declare_errors(operation, is_open(path))
        if public_url := app.state.cases.settings.public_url:
            whole["servers"] = [{"url": public_url.rstrip("/")}]
        whole["tags"] = [{"name": name} for name in TAGS]
        whole["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        app.openapi_schema = _with_schemas(whole)
    return app.openapi_schema


def _declare_errors(operation: Json, needs_no_key: bool) -> None:
    content = {MEDIA_TYPE: {"schema": schema_of(Problem)}}
    operation["responses"] |= {
        code: {"description": words, "content": content} for code, words in _PROBLEMS.items()
    }
    if not needs_no_key:
        operation["security"] = [{"key": []}, {}]


def _with_schemas(whole: Json) -> Json:
    models: list[Any] = [
        Case,
        Problem,
        CaseReference,
        *(model for kind in kinds().values() for model in (kind.request, kind.result)),
    ]
    found, definitions = models_json_schema(
        [(model, "validation") for model in dict.fromkeys(models)],
        ref_template=SCHEMAS + "{model}",
    )
    schemas = whole["components"]["schemas"]
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    if clashes := [
        name for name, own in definitions["$defs"].items() if _fields(schemas.get(name, own)) != _fields(own)
    ]:
        raise TypeError(f"a route's model and a kind's share a name: {clashes}")
    whole["components"]["schemas"] = dict(sorted((schemas | definitions["$defs"]).items()))
    references = {schema_of(model)["$ref"]: schema["$ref"] for (model, _), schema in found.items()}
    resolved: Json = json.loads(
        re.sub(r"<app\.[\w.]+>", lambda match: references[match[0]], json.dumps(whole))
    )
    lineage = Lineage.model_json_schema()["properties"]
    for kind in kinds().values():
        name = references[schema_of(kind.request)["$ref"]].removeprefix(SCHEMAS)
        resolved["components"]["schemas"][name]["properties"] |= lineage
    offer_references(resolved)
    return resolved


def _fields(schema: Json) -> list[str]:
    return list(schema.get("properties", ()))
