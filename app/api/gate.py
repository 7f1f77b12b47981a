"""What every request passes through: identity, limits, errors, common headers and the log line."""

import random
import re
import time
from collections.abc import Callable

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api.access import Access, is_open
from app.api.limits import Party, RateLimit, bounded
from app.api.metrics import Metrics
from app.api.problems import HttpError, explained, no_such_kind
from app.api.turns import CallerGoneError
from app.cases import Cases
from app.logs import facts, log, log_request
from app.schema.words.refusals import Refusal

_METHODS = ("GET", "HEAD", "OPTIONS", "POST", "PATCH", "DELETE")
_REQUEST_ID = re.compile(rb"(?!.*pppval_)[A-Za-z0-9._-]{1,64}")  # never a key, for it goes in the log
_PAGE = (b"content-type", b"text/html; charset=utf-8")
_NO_SNIFFING, _NO_STORING = (b"x-content-type-options", b"nosniff"), (b"cache-control", b"no-store")
_CALLER_GONE = 499  # as nginx logs it; nothing is sent
_SERVICE_FAILED = Refusal(
    "service_failed",
    "The service failed. Its log has the cause, under {request_id}.",
    "서비스에 내부 오류가 났습니다. 운영 담당자에게 요청 번호 {request_id}의 로그 확인을 요청하십시오.",
)


class Gate:
    def __init__(
        self, app: ASGIApp, cases: Cases, metrics: Metrics, allowed: Callable[[str], list[str]]
    ) -> None:
        """`allowed` gives the methods that a path takes."""
        self._app, self._metrics, self._allowed, self._settings = app, metrics, allowed, cases.settings
        self._access, self._rate = Access(cases.settings, cases.database), RateLimit(cases.settings)
        ancestors = " ".join(cases.settings.portal_origins) or "'none'"
        self._page_headers = [
            (b"referrer-policy", b"same-origin"),
            (b"content-security-policy", f"frame-ancestors {ancestors}".encode()),
        ]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        began, status = time.perf_counter(), 0
        method = scope["method"] if scope["method"] in _METHODS else "OTHER"
        if method == "HEAD":  # answered as a GET; the server leaves out the body
            scope = {**scope, "method": "GET"}
        request, headers = Request(scope, receive), dict(scope["headers"])
        given = headers.get(b"x-request-id")
        request_id = (
            given.decode() if given and _REQUEST_ID.fullmatch(given) else f"{random.getrandbits(64):016x}"
        )

        async def stamped(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, own = message["status"], message["headers"]
                message["headers"] = own = [*own, _NO_SNIFFING, (b"x-request-id", request_id.encode())]
                if "caller" in scope:
                    own.append(_NO_STORING)
                if _PAGE in own:
                    own += self._page_headers
            await send(message)

        try:
            await self._answer(request, headers.get(b"content-length"), stamped)
        except CallerGoneError:
            status = _CALLER_GONE
        except Exception as error:
            refusal = explained(error)
            if refusal is None or refusal.status == 503:
                log.exception("request failed", extra=facts(request_id=request_id))
            if status:
                raise
            refusal = refusal or HttpError(500, _SERVICE_FAILED(request_id=request_id))
            if isinstance(error, HTTPException) and method == "POST":
                refusal = no_such_kind(scope["path"]) or refusal
            if refusal.status == 405:
                refusal.headers = {"Allow": ", ".join(self._allowed(scope["path"]))}
            # An error from a thread is in a cycle with its frames, which would keep all the input alive.
            error.__traceback__ = error.__context__ = None
            await refusal.response(request)(scope, receive, stamped)
        finally:
            self._record(scope, method, status, request_id, time.perf_counter() - began)

    async def _answer(self, request: Request, length: bytes | None, send: Send) -> None:
        scope = request.scope
        if request.method == "OPTIONS":  # LibreOffice asks before it reads, and the answer reveals nothing
            if not (methods := self._allowed(scope["path"])):
                raise HTTPException(404)
            await Response(headers={"Allow": ", ".join(methods)})(scope, request.receive, send)
            return
        if not is_open(scope["path"]):
            scope["caller"] = caller = await self._access.caller(request)
            # An owner's links are in other hands, and must not use up the owner's own share.
            scope["party"] = party = Party(caller.owner, by_link=caller.link is not None)
            self._rate.take(party)
        await self._app(scope, bounded(request.receive, length, self._settings.max_body_bytes), send)

    def _record(self, scope: Scope, method: str, status: int, request_id: str, seconds: float) -> None:
        """The route's template is logged, and not the URL, which may hold a key or a case's contents."""
        route = getattr(scope.get("route"), "path", "none")
        self._metrics.observe(method, route, status, seconds)
        log_request(
            request_id=request_id,
            method=method,
            route=route,
            status=status,
            milliseconds=round(1000 * seconds, 1),
            key_id=getattr(scope.get("caller"), "key_id", None),
            case=scope.get("case_id") or (scope.get("path_params", {}).get("id") if status < 400 else None),
        )
