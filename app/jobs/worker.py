"""One worker process. It runs a chunk of each queue, reports that it is alive, and makes the janitor's round."""

import os
import secrets
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from dbos import DBOS, DBOSConfig, DBOSPortableJSONSerializer

from app.jobs.janitor import Janitor
from app.jobs.queue import APPLICATION, QUEUE, SMALL_QUEUE, WORKFLOW, Queue, workflow_id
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


def _take_input() -> int:
    """Moves the server's pipe off standard input. On Windows, a library that loads while another thread
    waits on standard input, as scipy's do, waits with it."""
    pipe = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    return pipe


class Worker:
    def __init__(self, settings: Settings, database: Database) -> None:
        self._id = f"{socket.gethostname()}-{os.getpid()}-{secrets.token_hex(3)}"
        self._database, self._timeout = database, settings.worker_timeout_seconds
        self._queue = Queue(database)
        self._runner = Runner(database, self._queue, settings)
        self._in_hand: list[str] = []
        self._stopping, self._stopped = threading.Event(), threading.Event()

    def run(self, *, supervised: bool) -> None:
        """Until SIGTERM. A supervised worker leaves Ctrl-C to its server, and yields the processor to it."""
        signal.signal(signal.SIGTERM, lambda *_: self._stopping.set())
        signal.signal(signal.SIGINT, signal.SIG_IGN if supervised else lambda *_: self._stopping.set())
        if supervised:
            threading.Thread(target=self._follow_server, args=(_take_input(),), daemon=True).start()
        if not self._persist(self._beat, self._stopping):
            return
        self._repeat(self._beat, self._stopped)
        self._launch()
        janitor = Janitor(self._database, self._queue, self._runner, self._id)
        self._repeat(lambda: janitor.make_round(self._in_hand), self._stopping)
        log.info("worker started", extra=facts(worker=self._id, engine_version=__version__))
        while not self._stopping.wait(0.5):
            pass
        self._drain()

    def _launch(self) -> None:
        config: DBOSConfig = {
            "name": APPLICATION,
            "system_database_url": self._database.url.render_as_string(hide_password=False),
            "system_database_engine": self._database.new_engine(),
            "dbos_system_schema": self._database.job_schema,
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
            self._persist(lambda: self._runner.run(case_id, number))

        @DBOS.workflow(name=WORKFLOW, max_recovery_attempts=_RECOVERIES)
        def workflow(case_id: str, number: int) -> None:
            self._in_hand.append(held := workflow_id(case_id, number))
            try:
                step(case_id, number)
            finally:
                self._in_hand.remove(held)
            threading.Timer(_CHECKPOINT_SECONDS, self._look_for_work).start()

        DBOS.launch()
        for name in (QUEUE, SMALL_QUEUE):
            DBOS.register_queue(
                name, worker_concurrency=1, polling_interval_sec=_POLL_SECONDS, on_conflict="always_update"
            )

    def _persist(self, task: Callable[[], None], until: threading.Event | None = None) -> bool:
        """Waits out a database that is unavailable. False if `until` came first."""
        while not (until and until.is_set()):
            try:
                task()
                return True
            except UNAVAILABLE:
                log.warning("database unavailable", extra=facts(worker=self._id))
                time.sleep(1)
        return False

    def _look_for_work(self) -> None:
        if not self._stopping.is_set():
            DBOS.wake_queue(QUEUE)
            DBOS.wake_queue(SMALL_QUEUE)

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

    def _follow_server(self, pipe: int) -> None:
        """The server writes a byte to stop us. If it is killed instead, we first finish the jobs it left."""
        if not os.read(pipe, 1):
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
