"""Prometheus metrics. Labels hold route templates, never a caller's own text."""

from functools import cache

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

from app.store import cases, workers
from app.store.database import Database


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

    def observe(self, method: str, route: str, status: int, seconds: float) -> None:
        self._requests(method, route, status).inc()
        self._seconds(method, route).observe(seconds)

    def text(self) -> bytes:
        with self._database.read() as connection:
            self._jobs.set(cases.count_unfinished(connection))
            self._workers.set(len(workers.alive(connection)))
        return generate_latest(self._registry)
