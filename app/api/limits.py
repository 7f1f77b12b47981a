"""Limits on a caller's request rate, and on the size of a body."""

import time
from math import ceil
from typing import NamedTuple

from starlette.types import Message, Receive

from app.api.problems import HttpError
from app.schema.fields.limits import over_limit
from app.schema.words.refusals import Refusal
from app.settings import Settings
from app.store.cases import NO_OWNER

_TOO_MANY_REQUESTS = Refusal(
    "too_many_requests",
    "Your requests are {over}. Wait {wait} s.",
    "1분 동안의 요청 수가 {over}. {wait}초 뒤에 다시 요청하십시오.",
)
_BODY_TOO_LARGE = Refusal(
    "body_too_large",
    "The body's size in bytes is {over}. Send less.",
    "보낸 파일이나 요청의 크기(바이트)가 {over}. 필요한 시트와 표만 남겨 크기를 줄이십시오.",
)


class Party(NamedTuple):
    """Those who have one share of the service: an owner's keys, or all the links to that owner's cases."""

    owner: str
    by_link: bool


class RateLimit:
    """A bucket for each party that holds a minute's requests and refills evenly. Each process keeps its own."""

    def __init__(self, settings: Settings) -> None:
        self._limit = settings.max_requests_per_minute
        # With no key, the one caller is the machine's own user, whom a default should not slow.
        self._exempt = None if "max_requests_per_minute" in settings.model_fields_set else NO_OWNER
        self._buckets: dict[Party, tuple[float, float]] = {}

    def take(self, party: Party) -> None:
        if party.owner == self._exempt:
            return
        moment, refill = time.monotonic(), self._limit / 60
        left, then = self._buckets.get(party, (self._limit, moment))
        left = min(self._limit, left + (moment - then) * refill)
        if left < 1:
            wait = ceil((1 - left) / refill)
            over = over_limit("max_requests_per_minute", self._limit)
            raise HttpError(429, _TOO_MANY_REQUESTS(over=over, wait=wait), headers={"Retry-After": str(wait)})
        self._buckets[party] = left - 1, moment


def bounded(unbounded: Receive, declared: bytes | None, limit: int) -> Receive:
    """Refuses a body by its declared length, or else as soon as it runs past the limit."""
    received = 0

    def check(length: int) -> None:
        if length > limit:
            raise HttpError(413, _BODY_TOO_LARGE(over=over_limit("max_body_bytes", limit)))

    async def receive() -> Message:
        nonlocal received
        message = await unbounded()
        received += len(message.get("body", b""))
        check(received)
        return message

    if declared and declared.isdigit():
        check(int(declared.lstrip(b"0")[:20] or 0))
    return receive
