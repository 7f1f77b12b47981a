"""Who is calling. Every path needs a caller unless it is listed here, so a new route starts closed."""

import ipaddress
import re
import time
from contextlib import suppress
from functools import lru_cache
from unicodedata import normalize
from urllib.parse import unquote_to_bytes

import anyio
from starlette.requests import Request

from app.api.metrics import if_database_answers
from app.api.problems import HttpError
from app.cases.caller import BEYOND_LINK, Caller
from app.schema.words.refusals import InputError, Refusal
from app.schema.words.text import Text
from app.settings import Settings
from app.store import keys, links
from app.store.cases import NO_OWNER
from app.store.database import Database

OPEN_PATHS = frozenset(
    {"/", "/healthz", "/readyz", "/docs", "/openapi.json", "/openapi-client.json", "/favicon.ico"}
)
OPEN_FOLDER = "/static/"
_READS = ("GET", "HEAD")
_KEYS_KEPT_SECONDS = 1.0
_FORWARDING = re.compile(rb"forwarded|via|x-forwarded-.*|x-real-ip|(true-|x-)client-ip|cf-connecting-ip")
_CHALLENGE = {"WWW-Authenticate": "Bearer"}
_REPORTS = (["report"], ["report.docx"])
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")

_NO_KEY_YET = Refusal(
    "no_key_exists",
    "No API key exists yet, so {served}. On the server, run `pppval keys create OWNER`, then send the key as "
    "`Authorization: Bearer KEY`.",
    "아직 API 키가 발급되지 않아 {served}. 운영 담당자에게 키 발급(pppval keys create)을 요청하십시오.",
)
_ONLY_LOCAL = Text(
    "only this machine is served, as localhost or 127.0.0.1",
    "서버 컴퓨터에서 localhost나 127.0.0.1 주소로만 쓸 수 있습니다",
)
_NOBODY = Text("nobody is served (PPPVAL_REQUIRE_KEY)", "서비스를 쓸 수 없습니다(PPPVAL_REQUIRE_KEY)")
_FOREIGN_PAGE = Refusal(
    "foreign_origin",
    "A page from another site may not post here. List it in PPPVAL_PORTAL_ORIGINS.",
    "다른 사이트의 화면에서는 요청을 보낼 수 없습니다. 그 사이트를 PPPVAL_PORTAL_ORIGINS에 등록하십시오.",
)
_KEY_REQUIRED = Refusal(
    "key_required",
    "Send your API key as `Authorization: Bearer KEY`.",
    "API 키가 필요합니다. 운영 담당자에게 받은 키를 입력하십시오(Authorization: Bearer 키).",
)
_UNKNOWN_KEY = Refusal(
    "unknown_key",
    "The key is unknown or revoked. Ask the operator for one.",
    "등록되지 않았거나 폐기된 API 키입니다. 운영 담당자에게 새 키를 요청하십시오.",
)
_KEY_IN_URL = Refusal(
    "key_in_url",
    "Only a read-only key may travel in a URL. Send this one as `Authorization: Bearer KEY`, or make one with "
    "`pppval keys create OWNER --read-only`.",
    "주소에는 읽기 전용 키만 넣을 수 있습니다. 이 키는 Authorization 헤더로 보내거나, 운영 담당자에게 읽기 전용 키를 "
    "요청하십시오.",
)
_READ_ONLY = Refusal(
    "read_only_key",
    "This key is read-only. Use one that may write.",
    "읽기 전용 키입니다. 쓰기 권한이 있는 키를 쓰십시오.",
)
_LINK_ENDED = Refusal(
    "link_ended",
    "The link is unknown, has expired or was revoked. Ask for a new one.",
    "유효 기간이 지났거나, 취소되었거나, 잘못된 링크입니다. 링크를 보낸 담당자에게 새 링크를 요청하십시오.",
)
_BEYOND_REPORT = Refusal(
    "beyond_link_scope",
    "This link reads the report and nothing else. Ask its sender for the rest.",
    "보고서만 열람할 수 있는 링크입니다. 그 밖의 자료는 링크를 보낸 담당자에게 요청하십시오.",
)
_BAD_AUTHOR = Refusal(
    "invalid_author",
    "is not a name in percent-encoded UTF-8. Send up to 200 plain characters, such as %EA%B9%80 for 김.",
    "{field}의 값을 읽을 수 없습니다. 200자 이내의 이름을 UTF-8로 퍼센트 인코딩하여 보내십시오(김: %EA%B9%80).",
)


def is_open(path: str) -> bool:
    return path in OPEN_PATHS or path.startswith(OPEN_FOLDER)


@lru_cache(maxsize=256)
def _is_loopback(address: str) -> bool:
    try:
        found = ipaddress.ip_address(address)
    except ValueError:
        return False
    return bool((getattr(found, "ipv4_mapped", None) or found).is_loopback)


@lru_cache(maxsize=256)
def _names_loopback(host: str) -> bool:
    match = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([^:]+))(?::[0-9]+)?", host.lower())
    return match is not None and (match[2] == "localhost" or _is_loopback(match[1] or match[2]))


def _author(request: Request) -> str | None:
    """Only a write has one, for only a write is recorded."""
    if request.method in _READS or not (given := request.headers.get("x-author")):
        return None
    with suppress(UnicodeDecodeError):
        author = normalize("NFC", unquote_to_bytes(given.encode("latin-1")).decode()).strip()
        if len(author) <= 200 and not _CONTROL.search(author):
            return author or None
    raise InputError(("X-Author",), _BAD_AUTHOR())


class Access:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings, self._database = settings, database
        self._keys = self._read_keys()
        self._stale_at = 0.0

    async def caller(self, request: Request) -> Caller:
        if (asked := time.monotonic()) >= self._stale_at:
            if (
                request.scope["path"] == "/metrics"
            ):  # while the database is down, it goes by the keys last read
                self._keys = await if_database_answers(self._read_keys) or self._keys
            else:
                self._keys = await anyio.to_thread.run_sync(self._read_keys)
                self._stale_at = asked + _KEYS_KEPT_SECONDS
        if not self._keys:
            if self._settings.require_key:
                raise HttpError(401, _NO_KEY_YET(served=_NOBODY), headers=_CHALLENGE)
            self._require_local(request)
        if b"link=" in request.scope["query_string"] and "link" in request.query_params:
            return await anyio.to_thread.run_sync(self._by_link, request)
        return self._by_key(request) if self._keys else Caller(NO_OWNER, author=_author(request))

    def _read_keys(self) -> dict[str, keys.Key]:
        with self._database.read() as connection:
            return {key.digest: key for key in keys.every(connection)}

    def _require_local(self, request: Request) -> None:
        """The name in Host is checked too, or a page could reach us by pointing its own name at loopback."""
        headers, client = request.headers, request.scope.get("client")
        host = headers.get("host", "")
        forwarded = any(_FORWARDING.fullmatch(name) for name, _ in request.scope["headers"])
        if forwarded or not (client and _is_loopback(client[0]) and _names_loopback(host)):
            raise HttpError(401, _NO_KEY_YET(served=_ONLY_LOCAL), headers=_CHALLENGE)
        if request.method in _READS:
            return
        origin = headers.get("origin")
        if origin is None:
            foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        else:
            foreign = origin not in (f"{request.scope['scheme']}://{host}", *self._settings.portal_origins)
        if foreign:
            raise HttpError(403, _FOREIGN_PAGE())

    def _by_key(self, request: Request) -> Caller:
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        in_url = scheme.lower() != "bearer"
        if in_url:
            secret = request.query_params.get("key", "")
        if not secret:
            raise HttpError(401, _KEY_REQUIRED(), headers=_CHALLENGE)
        key = self._keys.get(keys.digest(secret.strip()))
        if key is None or key.revoked_at:
            raise HttpError(401, _UNKNOWN_KEY(), headers=_CHALLENGE)
        if in_url and not key.read_only:
            raise HttpError(403, _KEY_IN_URL())
        if key.read_only and request.method not in _READS:
            raise HttpError(403, _READ_ONLY())
        return Caller(key.owner, key.id, _author(request))

    def _by_link(self, request: Request) -> Caller:
        with self._database.read() as connection:
            found = links.follow(connection, request.query_params["link"])
        if found is None:
            raise HttpError(401, _LINK_ENDED(), headers=_CHALLENGE)
        (link, owner), parts = found, request.scope["path"].split("/")
        if request.method not in _READS or parts[:4] != ["", "v1", "cases", link.case_id]:
            raise HttpError(403, BEYOND_LINK())
        if link.scope == "report" and parts[4:] not in _REPORTS:
            raise HttpError(403, _BEYOND_REPORT())
        return Caller(owner, link=link)
