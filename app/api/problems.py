"""Errors as RFC 9457 problem details."""

import json
import re
from collections.abc import Mapping, Sequence
from http import HTTPStatus

from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response

from app.api.parameter_titles import titled
from app.cases import ConflictError, NotFoundError, TooManyJobsError
from app.catalog import kinds, route_of, unknown_kind
from app.schema.fields.validation import reason_of
from app.schema.words.refusals import Fault, InputError, Reason, as_reason, printable
from app.store.database import UNAVAILABLE

MEDIA_TYPE = "application/problem+json"


class FieldError(BaseModel):
    pointer: str = Field(description="The field or parameter at fault.", examples=["#/risk_free_rate"])
    code: str = Field(description="Stable from release to release. The words are not.")
    detail: str = Field(description="Its value, the rule and the mend.")
    detail_ko: str


class Problem(BaseModel):
    type: str
    title: str
    status: int
    code: str = Field(description="On a 422, that of the first error.")
    detail: str
    detail_ko: str
    errors: list[FieldError] = Field([], description="On a 422.")


class HttpError(Exception):
    def __init__(
        self,
        status: int,
        reason: Reason | str,
        *,
        headers: Mapping[str, str] | None = None,
        faults: Sequence[Fault] = (),
    ) -> None:
        self.status, self.reason, self.headers, self.faults = status, as_reason(reason), headers, faults

    def response(self, request: Request) -> Response:
        """Excel hides the body of an error, so a GET may ask for it as the text of a success."""
        if request.method in ("GET", "HEAD") and request.query_params.get("on_error") == "text":
            words = self.reason.words["ko" if request.query_params.get("lang") == "ko" else "en"]
            return PlainTextResponse(
                f"#ERROR: {printable(words)}"[:2000], headers={"Cache-Control": "no-store"}
            )
        body: dict[str, object] = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "code": self.reason.code,
            "detail": printable(self.reason.words.en),
            "detail_ko": printable(self.reason.words.ko),
        }
        if self.faults:
            body["errors"] = [field_error(fault) for fault in self.faults]
        return Response(json.dumps(body, ensure_ascii=False), self.status, self.headers, MEDIA_TYPE)


def field_error(fault: Fault) -> dict[str, str]:
    return {
        "pointer": fault.pointer,
        "code": fault.code,
        "detail": fault.detail,
        "detail_ko": fault.detail_ko,
    }


def explained(error: Exception) -> HttpError | None:
    """None for an error that is our own fault."""
    match error:
        case HttpError():
            return error
        case InputError():
            named = error.each(titled)
            return HttpError(422, Reason(named.faults[0].code, named.words), faults=named.faults)
        case RequestValidationError():
            return explained(
                InputError.of([Fault(detail["loc"][1:], reason_of(detail)) for detail in error.errors()])
            )
        case NotFoundError():
            return HttpError(404, error.reason)
        case ConflictError():
            return HttpError(409, error.reason)
        case TooManyJobsError():
            return HttpError(429, error.reason, headers={"Retry-After": "10"})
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
