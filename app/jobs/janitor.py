"""The round that every worker makes: revive what a dead worker held, and clear away what is done."""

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


def make_round(database: Database, queue: Queue, runner: Runner) -> None:
    # Listed before the workers: whoever holds one of these had reported in by then.
    pending = queue.workflows("PENDING")
    with database.read() as connection:
        alive, unfinished = workers.alive(connection), progress.unfinished(connection)

    holders = {workflow.executor_id for workflow in pending if workflow.app_version == __version__}
    if dead := [holder for holder in holders if holder and holder not in alive]:
        log.warning("reviving chunks", extra=facts(workers=dead))
        DBOS.recover_workflows(dead)

    for case_id, version in unfinished.items():
        if _older(version) and version not in alive.values():
            with database.write() as connection:
                if progress.restart(connection, case_id, version):
                    queue.add(connection, case_id, [0])
                    log.info("job restarted", extra=facts(case=case_id, was=version))
            queue.drop(case_id, version)

    given_up = queue.workflows("ERROR", "MAX_RECOVERY_ATTEMPTS_EXCEEDED")
    given_up = [workflow for workflow in given_up if workflow.app_version == __version__]
    for case_id in set(map(case_of, given_up)):
        runner.fail(case_id, _WORKERS_LOST())
    queue.remove(given_up + queue.workflows("SUCCESS"))
