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

from app.api.error_page import error_page, is_followed_link
from app.api.parameter_titles import titled
from app.cases import ConflictError, ForbiddenError, NotFoundError, TooManyJobsError
from app.catalog import kinds, route_of, unknown_kind
from app.schema.fields.validation import reason_of
from app.schema.words.refusals import Fault, InputError, Reason, Refusal, printable
from app.store.database import UNAVAILABLE

MEDIA_TYPE = "application/problem+json"
_BODY_CUT_SHORT = Refusal(
    "body_cut_short",
    "The body ended early. Send it again.",
    "요청이 전송 도중에 끊겼습니다. 다시 보내십시오.",
)
_NO_ROUTE = Refusal(
    "route_not_found", "Not Found. /docs lists the routes.", "없는 주소입니다. /docs에서 주소를 확인하십시오."
)
_WRONG_METHOD = Refusal(
    "method_not_allowed",
    "Method Not Allowed. /docs lists the routes.",
    "이 주소가 받지 않는 HTTP 메서드입니다. /docs에서 사용법을 확인하십시오.",
)
_UNREADABLE = Refusal(
    "unreadable_request", "{cause}.", "요청을 읽을 수 없습니다({cause}). 형식을 확인하고 다시 보내십시오."
)
_DATABASE_UNAVAILABLE = Refusal(
    "database_unavailable",
    "The database is unreachable, busy or full. Try again; an Idempotency-Key makes that safe.",
    "데이터베이스에 연결할 수 없거나, 데이터베이스가 바쁘거나 가득 찼습니다. 잠시 뒤에 다시 시도하십시오.",
)
WRONG_ROUTE = Refusal(
    "wrong_route_for_kind",
    "{kind} is a {mode}. Post it to {route}.",
    '"{kind}" 분석은 이 주소에서 받지 않습니다. {route} 주소로 보내십시오.',
)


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
        reason: Reason,
        *,
        headers: Mapping[str, str] | None = None,
        faults: Sequence[Fault] = (),
    ) -> None:
        self.status, self.reason, self.headers, self.faults = status, reason, headers, faults

    def response(self, request: Request) -> Response:
        """Excel hides the body of an error, so a GET may ask for it as the text of a success."""
        if request.method in ("GET", "HEAD") and request.query_params.get("on_error") == "text":
            words = self.reason.words["ko" if request.query_params.get("lang") == "ko" else "en"]
            return PlainTextResponse(
                f"#ERROR: {printable(words)}"[:2000], headers={"Cache-Control": "no-store"}
            )
        if is_followed_link(request):
            return error_page(request, self.status, self.reason.words, self.headers)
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
        case ForbiddenError():
            return HttpError(403, error.reason)
        case NotFoundError():
            return HttpError(404, error.reason)
        case ConflictError():
            return HttpError(409, error.reason)
        case TooManyJobsError():
            return HttpError(429, error.reason, headers={"Retry-After": "10"})
        case ClientDisconnect():
            return HttpError(400, _BODY_CUT_SHORT())
        case HTTPException():
            refusal = {404: _NO_ROUTE, 405: _WRONG_METHOD}.get(error.status_code, _UNREADABLE)
            return HttpError(
                error.status_code, refusal(cause=error.detail.rstrip(".")), headers=error.headers
            )
    if isinstance(error, UNAVAILABLE):
        return HttpError(503, _DATABASE_UNAVAILABLE(), headers={"Retry-After": "5"})
    return None


def no_such_kind(path: str) -> HttpError | None:
    """For a post that no route took: where its kind is posted, or what it may have meant."""
    match = re.fullmatch(r"/v1/(?:valuations|simulations)/([^/]+)", path)
    if match is None:
        return None
    if kind := kinds().get(match[1]):
        return HttpError(404, WRONG_ROUTE(kind=kind.name, mode=kind.modes[0], route=route_of(kind)))
    return HttpError(404, unknown_kind(match[1]))
