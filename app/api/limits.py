"""Limits on a caller's request rate, and on the size of a body."""

import time
from math import ceil

from starlette.types import Message, Receive

from app.api.problems import HttpError
from app.schema.fields.limits import over_limit
from app.settings import Settings
from app.store.cases import NO_OWNER


class RateLimit:
    """A bucket for each owner that holds a minute's requests and refills evenly. Each process keeps its own."""

    def __init__(self, settings: Settings) -> None:
        self._limit = settings.max_requests_per_minute
        # With no key, the one caller is the machine's own user, whom a default should not slow.
        self._exempt = None if "max_requests_per_minute" in settings.model_fields_set else NO_OWNER
        self._buckets: dict[str, tuple[float, float]] = {}

    def take(self, owner: str) -> None:
        if owner == self._exempt:
            return
        moment, refill = time.monotonic(), self._limit / 60
        left, then = self._buckets.get(owner, (self._limit, moment))
        left = min(self._limit, left + (moment - then) * refill)
        if left < 1:
            wait = ceil((1 - left) / refill)
            over = over_limit("max_requests_per_minute", self._limit)
            raise HttpError(
                429, f"Your requests are {over}. Wait {wait} s.", headers={"Retry-After": str(wait)}
            )
        self._buckets[owner] = left - 1, moment


def bounded(unbounded: Receive, declared: bytes | None, limit: int) -> Receive:
    """Refuses a body by its declared length, or else as soon as it runs past the limit."""
    received = 0

    def check(length: int) -> None:
        if length > limit:
            raise HttpError(
                413, f"The body's size in bytes is {over_limit('max_body_bytes', limit)}. Send less."
            )

    async def receive() -> Message:
        nonlocal received
        message = await unbounded()
        received += len(message.get("body", b""))
        check(received)
        return message

    if declared and declared.isdigit():
        check(int(declared.lstrip(b"0")[:20] or 0))
    return receive
