"""The round that every worker makes: revive what a dead worker held, and clear away what is done."""

from collections.abc import Container

from dbos import DBOS

from app.jobs.queue import Queue, case_of
from app.jobs.runner import Runner
from app.logs import facts, log
from app.schema.words.refusals import Refusal
from app.store import progress, workers
from app.store.database import Database
from pppval import __version__

_WORKERS_LOST = Refusal(
    "workers_lost",
    "Every worker that took this job stopped. They may lack memory; see their logs.",
    "이 작업을 맡은 계산 프로세스가 모두 멈췄습니다. 메모리가 부족할 수 있으니 로그를 확인하십시오.",
)


def _older(version: str) -> bool:
    return [int(part) for part in version.split(".")] < [int(part) for part in __version__.split(".")]


class Janitor:
    def __init__(self, database: Database, queue: Queue, runner: Runner, worker_id: str) -> None:
        self._database, self._queue, self._runner, self._id = database, queue, runner, worker_id
        self._idle: set[str] = set()

    def make_round(self, in_hand: Container[str]) -> None:
        """`in_hand` holds the workflows that this worker is running."""
        # Listed before the workers: whoever holds one of these had reported in by then.
        pending = self._queue.workflows("PENDING")
        with self._database.read() as connection:
            alive, unfinished = workers.alive(connection), progress.unfinished(connection)

        holders = {workflow.executor_id for workflow in pending if workflow.app_version == __version__}
        # Our own report may be late, as after an outage. To revive our chunks would use up their tries.
        lost = [holder for holder in holders if holder and holder not in alive and holder != self._id]
        # DBOS drops a workflow whose end it fails to record, as on a full disk, and leaves it in our name.
        ours = (workflow.workflow_id for workflow in pending if workflow.executor_id == self._id)
        idle_before, self._idle = self._idle, {held for held in ours if held not in in_hand}
        if idle_before & self._idle:
            lost.append(self._id)
        if lost:
            log.warning("reviving chunks", extra=facts(workers=lost))
            DBOS.recover_workflows(lost)

        for case_id, version in unfinished.items():
            if _older(version) and version not in alive.values():
                self._restart(case_id, version)
        self._clear_away()

    def _restart(self, case_id: str, version: str) -> None:
        with self._database.write() as connection:
            if progress.restart(connection, case_id, version):
                self._queue.add(connection, case_id, [0])
                log.info("job restarted", extra=facts(case=case_id, was=version))
        self._queue.drop(case_id, version)

    def _clear_away(self) -> None:
        given_up = self._queue.workflows("ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED")
        given_up = [workflow for workflow in given_up if workflow.app_version == __version__]
        for case_id in set(map(case_of, given_up)):
            self._runner.fail(case_id, _WORKERS_LOST())
        self._queue.remove(given_up + self._queue.workflows("SUCCESS"))
