"""A request's JSON body. It is read here and not by FastAPI, so that limits apply first, off the event loop."""

from typing import TypeVar

from starlette.requests import Request

from app.api.context import EFFORT_A_BYTE, cases_of, computed
from app.schema.fields.json_text import read_json
from app.schema.fields.model import Model
from app.schema.fields.types import Context
from app.schema.fields.validation import validate

M = TypeVar("M", bound=Model)


async def json_of(request: Request) -> tuple[object, int]:
    """The body's data, and its size in bytes."""
    raw, settings = await request.body(), cases_of(request).settings
    return await computed(request, EFFORT_A_BYTE * len(raw), read_json, raw, settings), len(raw)


async def body_as(request: Request, model: type[M]) -> M:
    """No body is an empty object."""
    raw, settings = await request.body(), cases_of(request).settings

    def read() -> M:
        return validate(model, read_json(raw, settings) if raw.strip() else {}, Context(settings))

    return await computed(request, EFFORT_A_BYTE * len(raw), read)
