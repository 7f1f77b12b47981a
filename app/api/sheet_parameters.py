"""The parameters of the spreadsheet routes, for the API docs. The routes read the raw query themselves."""

from starlette.requests import Request

from app.api.problems import WRONG_ROUTE
from app.cases import NotFoundError
from app.catalog import kinds, route_of, unknown_kind
from app.schema.declaring.kind import AnyKind, Mode
from app.schema.declaring.results import Json


def kind_in(request: Request, mode: Mode | None = None) -> AnyKind:
    """The kind that the path names."""
    name = request.path_params["kind"]
    if (kind := kinds().get(name)) is None:
        raise NotFoundError(unknown_kind(name))
    if mode and mode not in kind.modes:
        raise NotFoundError(WRONG_ROUTE(kind=name, mode=kind.modes[0], route=route_of(kind)))
    return kind


def kind_parameter(names: list[str], example: str) -> Json:
    schema = {"type": "string", "enum": names}
    return {"name": "kind", "in": "path", "required": True, "schema": schema, "example": example}


def option(name: str, description: str, *choices: str) -> Json:
    schema = {"type": "string"} | ({"enum": list(choices)} if choices else {})
    return {"name": name, "in": "query", "description": description, "schema": schema}


def dotted_fields(description: str, example: dict[str, str]) -> Json:
    """Each property of the object travels as a parameter of its own."""
    return {
        "name": "fields",
        "in": "query",
        "description": description,
        "style": "form",
        "explode": True,
        "schema": {"type": "object", "additionalProperties": {"type": "string"}},
        "example": example,
    }


DECIMAL = option(
    "decimal", "The decimal mark. With `comma`, put `;` between a list's items.", "point", "comma"
)
