"""One worker process. It takes one chunk at a time, reports that it is alive, and makes the janitor's round."""

import os
import secrets
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from dbos import DBOS, DBOSConfig, DBOSPortableJSONSerializer

from app.jobs.janitor import make_round
from app.jobs.queue import APPLICATION, QUEUE, WORKFLOW, Queue
from app.jobs.runner import Runner
from app.logs import facts, log
from app.settings import Settings
from app.store import progress, workers
from app.store.database import UNAVAILABLE, Database
from pppval import __version__

DRAIN_SECONDS = 8  # under the ten that a container gets between SIGTERM and SIGKILL
_POLL_SECONDS = 0.1
_CHECKPOINT_SECONDS = 0.01  # for DBOS to record a finished chunk, which frees the worker for the next
_RECOVERIES = 10  # of one chunk, before its job is taken to be what kills the workers


class Worker:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._id = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(3)}"
        self._database, self._timeout = database, settings.worker_timeout_seconds
        self._queue = Queue(database)
        self._runner = Runner(database, self._queue)
        self._stopping, self._stopped = threading.Event(), threading.Event()

    def run(self, *, supervised: bool) -> None:
        """Until SIGTERM. A supervised worker leaves Ctrl-C to its server, and yields the processor to it."""
        signal.signal(signal.SIGTERM, lambda *_: self._stopping.set())
        signal.signal(signal.SIGINT, signal.SIG_IGN if supervised else lambda *_: self._stopping.set())
        if supervised:
            threading.Thread(target=self._follow_server, daemon=True).start()
        self._beat()
        self._repeat(self._beat, self._stopped)
        self._launch()
        self._repeat(lambda: make_round(self._database, self._queue, self._runner), self._stopping)
        log.info("worker started", extra=facts(worker=self._id, engine_version=__version__))
        while not self._stopping.wait(0.5):
            pass
        self._drain()

    def _launch(self) -> None:
        config: DBOSConfig = {
            "name": APPLICATION,
            "system_database_url": self._database.url.render_as_string(hide_password=False),
            "system_database_engine": self._database.new_engine(),
            "application_version": __version__,  # by default a hash of the source, which strands jobs
            "executor_id": self._id,
            "serializer": DBOSPortableJSONSerializer(),
            "run_migrations": False,
            "use_listen_notify": False,
            "log_level": "WARNING",
        }
        DBOS(config=config)

        @DBOS.step()
        def step(case_id: str, number: int) -> None:
            self._chunk(case_id, number)

        @DBOS.workflow(name=WORKFLOW, max_recovery_attempts=_RECOVERIES)
        def workflow(case_id: str, number: int) -> None:
            step(case_id, number)
            threading.Timer(_CHECKPOINT_SECONDS, self._look_for_work).start()

        DBOS.launch()
        DBOS.register_queue(
            QUEUE, worker_concurrency=1, polling_interval_sec=_POLL_SECONDS, on_conflict="always_update"
        )

    def _chunk(self, case_id: str, number: int) -> None:
        while True:
            try:
                return self._runner.run(case_id, number)
            except UNAVAILABLE:
                log.warning("database unavailable", extra=facts(case=case_id))
                self._stopped.wait(1)

    def _look_for_work(self) -> None:
        if not self._stopping.is_set():
            DBOS.wake_queue(QUEUE)

    def _beat(self) -> None:
        with self._database.write() as connection:
            workers.beat(connection, self._id, self._timeout)

    def _repeat(self, task: Callable[[], None], until: threading.Event) -> None:
        def loop() -> None:
            while not until.wait(self._timeout / 5):
                try:
                    task()
                except UNAVAILABLE:
                    log.warning("database unavailable", extra=facts(worker=self._id))
                except Exception:
                    log.exception("upkeep failed", extra=facts(worker=self._id))

        threading.Thread(target=loop, daemon=True).start()

    def _follow_server(self) -> None:
        """The server writes a byte to stop us. If it is killed instead, we first finish the jobs it left."""
        if not os.read(sys.stdin.fileno(), 1):
            left: set[str] | None = None
            while left is None or left:
                with suppress(*UNAVAILABLE), self._database.read() as connection:
                    ours = {
                        case
                        for case, version in progress.unfinished(connection).items()
                        if version == __version__
                    }
                    left = ours if left is None else left & ours
                self._stopping.wait(0.5)
        self._stopping.set()

    def _drain(self) -> None:
        """Finish the chunk in hand if there is time. Otherwise another worker takes it over at once."""

        def leave() -> None:
            DBOS.destroy(workflow_completion_timeout_sec=DRAIN_SECONDS - 3)
            self._stopped.set()
            with suppress(*UNAVAILABLE), self._database.write() as connection:
                workers.leave(connection, self._id)

        leaving = threading.Thread(target=leave, daemon=True)
        leaving.start()
        leaving.join(DRAIN_SECONDS)
        log.info("worker stopped", extra=facts(worker=self._id))
        os._exit(0)  # a chunk's thread cannot be interrupted, and Python would wait for it
