"""Shares the processor between callers, and stops the work of one who has gone."""

import asyncio
import time
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import TypeVar

import anyio
from starlette.types import Receive

from app.schema.declaring.checkpoints import at_checkpoints

T = TypeVar("T")

# The least effort of each class of work: checks, reports and heavy valuations, and what takes over a second.
CHECK_EFFORT, HEAVY_EFFORT, LONG_EFFORT = _CLASSES = 1_000_000, 2_000_000, 100_000_000
_THREADS_A_CLASS = 4
_SLICE_SECONDS = 0.02
_SHORT_SECONDS = 2.0


class CallerGoneError(Exception):
    """The connection closed, so nobody waits for the answer."""


class _Running:
    def __init__(self) -> None:
        self.gone, self.began = False, time.monotonic()
        self.resumed = self.began


class Turns:
    """Each party has one thread for each class, so nobody waits in line behind another's backlog, or behind
    their own longer work. Threads share one interpreter, so work that has run long gives way to new work."""

    def __init__(self) -> None:
        self._own: dict[tuple[Hashable, int], anyio.Lock] = defaultdict(anyio.Lock)
        self._threads = [anyio.CapacityLimiter(_THREADS_A_CLASS) for _ in _CLASSES]
        self._running: set[_Running] = set()

    async def run(self, party: Hashable, receive: Receive, effort: float, task: Callable[[], T]) -> T:
        """The body must have been read, for `receive` is watched for the end of the connection."""
        level, work = bisect(_CLASSES, effort) - 1, _Running()

        async def watch() -> None:
            while (await receive())["type"] != "http.disconnect":
                pass
            work.gone = True
            waiting.cancel()

        with anyio.CancelScope() as waiting:
            watcher = asyncio.create_task(watch())
            try:
                async with self._own[party, level]:
                    return await anyio.to_thread.run_sync(
                        self._perform, work, task, limiter=self._threads[level]
                    )
            finally:
                watcher.cancel()
        raise CallerGoneError

    def _perform(self, work: _Running, task: Callable[[], T]) -> T:
        work.began = work.resumed = time.monotonic()
        self._running.add(work)
        try:
            with at_checkpoints(lambda: self._checkpoint(work)):
                return task()
        finally:
            self._running.discard(work)

    def _checkpoint(self, work: _Running) -> None:
        if work.gone:
            raise CallerGoneError
        now = time.monotonic()
        if (ran := now - work.resumed) < _SLICE_SECONDS:
            return
        # It waits at most nine times as long as it ran, so it always gets on.
        until = now + 9 * ran
        while time.monotonic() < until and not work.gone and self._has_newer(work):
            time.sleep(_SLICE_SECONDS)
        work.resumed = time.monotonic()

    def _has_newer(self, work: _Running) -> bool:
        """Whether other work has run for under half as long, and may well be short."""
        now = time.monotonic()
        young = min((now - work.began) / 2, _SHORT_SECONDS)
        return any(now - other.began < young for other in self._running.copy() if other is not work)
