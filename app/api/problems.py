"""Errors as RFC 9457 problem details."""

import json
import re
from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response

from app.cases import ConflictError, NotFoundError, TooManyJobsError
from app.catalog import kinds, route_of, unknown_kind
from app.schema.words.refusals import Fault, InputError, printable, show
from app.store.database import UNAVAILABLE

MEDIA_TYPE = "application/problem+json"


class FieldError(BaseModel):
    pointer: str = Field(description="The field or parameter at fault.", examples=["#/risk_free_rate"])
    detail: str = Field(description="Its value, the rule and the mend.")


class Problem(BaseModel):
    type: str
    title: str
    status: int
    detail: str
    errors: list[FieldError] = Field([], description="On a 422.")


class HttpError(Exception):
    def __init__(
        self,
        status: int,
        detail: str,
        *,
        headers: Mapping[str, str] | None = None,
        faults: Sequence[Fault] = (),
    ) -> None:
        self.status, self.detail, self.headers, self.faults = status, printable(detail), headers, faults

    def response(self, request: Request) -> Response:
        """Excel hides the body of an error, so a GET may ask for it as the text of a success."""
        if request.method in ("GET", "HEAD") and request.query_params.get("on_error") == "text":
            return PlainTextResponse(f"#ERROR: {self.detail}"[:2000], headers={"Cache-Control": "no-store"})
        body: dict[str, object] = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "detail": self.detail,
        }
        if self.faults:
            body["errors"] = [{"pointer": fault.pointer, "detail": fault.detail} for fault in self.faults]
        return Response(json.dumps(body, ensure_ascii=False), self.status, self.headers, MEDIA_TYPE)


def explained(error: Exception) -> HttpError | None:
    """None for an error that is our own fault."""
    match error:
        case HttpError():
            return error
        case InputError():
            return HttpError(422, str(error), faults=error.faults)
        case RequestValidationError():
            return explained(InputError.of([_fault(detail) for detail in error.errors()]))
        case NotFoundError():
            return HttpError(404, str(error))
        case ConflictError():
            return HttpError(409, str(error))
        case TooManyJobsError():
            return HttpError(429, str(error), headers={"Retry-After": "10"})
        case ClientDisconnect():
            return HttpError(400, "The body ended early. Send it again.")
        case HTTPException():
            mend = " /docs lists the routes." if error.status_code in (404, 405) else ""
            return HttpError(error.status_code, f"{error.detail.rstrip('.')}.{mend}", headers=error.headers)
    if isinstance(error, UNAVAILABLE):
        detail = "The database is unreachable, busy or full. Try again; an Idempotency-Key makes that safe."
        return HttpError(503, detail, headers={"Retry-After": "5"})
    return None


def no_such_kind(path: str) -> HttpError | None:
    """For a post that no route took: where its kind is posted, or what it may have meant."""
    match = re.fullmatch(r"/v1/(?:valuations|simulations)/([^/]+)", path)
    if match is None:
        return None
    if kind := kinds().get(match[1]):
        return HttpError(404, f"{kind.name} is a {kind.modes[0]}. Post it to {route_of(kind)}.")
    return HttpError(404, unknown_kind(match[1]))


def _fault(detail: dict[str, Any]) -> Fault:
    _, *keys = detail["loc"]
    if detail["type"] == "missing":
        return Fault(tuple(keys), "is required. Add it.")
    return Fault(
        tuple(keys), f"is {show(detail['input'])}. {str(detail['msg']).removeprefix('Value error, ')}."
    )
