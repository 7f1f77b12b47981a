"""Prometheus metrics. Labels hold route templates, never a caller's own text."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from math import nan
from typing import TypeVar

import anyio
from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

from app.store import cases, workers
from app.store.database import UNAVAILABLE, Database

T = TypeVar("T")
_PATIENCE_SECONDS = 3  # for the keys, and again for the figures; Prometheus gives up after ten


async def if_database_answers(read: Callable[[], T]) -> T | None:
    with suppress(*UNAVAILABLE), anyio.move_on_after(_PATIENCE_SECONDS):
        return await anyio.to_thread.run_sync(read, abandon_on_cancel=True)
    return None


class Metrics:
    def __init__(self, database: Database) -> None:
        self._database, self._registry = database, CollectorRegistry()
        ProcessCollector(registry=self._registry)
        requests = Counter(
            "pppval_requests", "Requests answered", ["method", "route", "status"], registry=self._registry
        )
        seconds = Histogram(
            "pppval_request_seconds", "Time to answer", ["method", "route"], registry=self._registry
        )
        self._requests, self._seconds = cache(requests.labels), cache(seconds.labels)
        self._jobs = Gauge("pppval_unfinished_jobs", "Jobs queued or running", registry=self._registry)
        self._workers = Gauge("pppval_workers", "Workers alive", registry=self._registry)
        self._up = Gauge("pppval_database_up", "Whether the database answers", registry=self._registry)

    def observe(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests(method, route, status).inc()
        self._seconds(method, route).observe(seconds)

    def _figures(self) -> tuple[float, float, float]:
        with self._database.read() as connection:
            return 1, cases.count_unfinished(connection), len(workers.alive(connection))

    async def text(self) -> bytes:
        figures = await if_database_answers(self._figures) or (0, nan, nan)
        for gauge, figure in zip((self._up, self._jobs, self._workers), figures, strict=True):
            gauge.set(figure)
        return generate_latest(self._registry)
