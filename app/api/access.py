"""Who is calling. Every path needs a caller unless it is listed here, so a new route starts closed."""

import ipaddress
import re
import time
from dataclasses import dataclass
from functools import lru_cache

import anyio
from starlette.requests import Request

from app.api.problems import HttpError
from app.settings import Settings
from app.store import keys
from app.store.cases import NO_OWNER
from app.store.database import Database

OPEN_PATHS = frozenset({"/", "/healthz", "/readyz", "/docs", "/openapi.json", "/favicon.ico"})
OPEN_FOLDER = "/static/"
_READS = ("GET", "HEAD")
_KEYS_KEPT_SECONDS = 1.0
_FORWARDING = re.compile(rb"forwarded|via|x-forwarded-.*|x-real-ip|(true-|x-)client-ip|cf-connecting-ip")
_CHALLENGE = {"WWW-Authenticate": "Bearer"}


@dataclass(frozen=True)
class Caller:
    owner: str
    key_id: str | None = None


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


class Access:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings, self._database = settings, database
        self._keys: dict[str, keys.Key] = {}
        self._stale_at = 0.0

    async def caller(self, request: Request) -> Caller:
        if (asked := time.monotonic()) >= self._stale_at:
            self._keys = await anyio.to_thread.run_sync(self._read_keys)
            self._stale_at = asked + _KEYS_KEPT_SECONDS
        if not self._keys:
            self._require_local(request)
        if b"link=" in request.scope["query_string"] and "link" in request.query_params:
            return await anyio.to_thread.run_sync(self._by_link, request)
        return self._by_key(request) if self._keys else Caller(NO_OWNER)

    def _read_keys(self) -> dict[str, keys.Key]:
        with self._database.read() as connection:
            return {key.digest: key for key in keys.every(connection)}

    def _require_local(self, request: Request) -> None:
        """The name in Host is checked too, or a page could reach us by pointing its own name at loopback."""
        headers, client = request.headers, request.scope.get("client")
        host = headers.get("host", "")
        forwarded = any(_FORWARDING.fullmatch(name) for name, _ in request.scope["headers"])
        if forwarded or not (client and _is_loopback(client[0]) and _names_loopback(host)):
            raise HttpError(
                401,
                "No API key exists yet, so only this machine is served, as localhost or 127.0.0.1. On the server, "
                "run `pppval keys create OWNER`, then send the key as `Authorization: Bearer KEY`.",
                headers=_CHALLENGE,
            )
        if request.method in _READS:
            return
        origin = headers.get("origin")
        if origin is None:
            foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site")
        else:
            foreign = origin not in (f"{request.scope['scheme']}://{host}", *self._settings.portal_origins)
        if foreign:
            raise HttpError(
                403, "A page from another site may not post here. List it in PPPVAL_PORTAL_ORIGINS."
            )

    def _by_key(self, request: Request) -> Caller:
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        in_url = scheme.lower() != "bearer"
        if in_url:
            secret = request.query_params.get("key", "")
        if not secret:
            raise HttpError(401, "Send your API key as `Authorization: Bearer KEY`.", headers=_CHALLENGE)
        key = self._keys.get(keys.digest(secret.strip()))
        if key is None or key.revoked_at:
            raise HttpError(
                401, "The key is unknown or revoked. Ask the operator for one.", headers=_CHALLENGE
            )
        if in_url and not key.read_only:
            raise HttpError(
                403,
                "Only a read-only key may travel in a URL. Send this one as `Authorization: Bearer KEY`, or "
                "make one with `pppval keys create OWNER --read-only`.",
            )
        if key.read_only and request.method not in _READS:
            raise HttpError(403, "This key is read-only. Use one that may write.")
        return Caller(key.owner, key.id)

    def _by_link(self, request: Request) -> Caller:
        with self._database.read() as connection:
            found = keys.follow_link(connection, request.query_params["link"])
        if found is None:
            raise HttpError(401, "The link is unknown or has expired. Ask for a new one.", headers=_CHALLENGE)
        case_id, owner = found
        if request.method not in _READS or request.scope["path"].split("/")[:4] != [
            "",
            "v1",
            "cases",
            case_id,
        ]:
            raise HttpError(403, "A link reads its own case and nothing else. Use an API key.")
        return Caller(owner)
