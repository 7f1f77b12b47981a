"""Runs one chunk of a job. Safe to repeat, after any interruption and on any worker."""

import json
from dataclasses import dataclass
from typing import Any

from app.catalog import kinds
from app.jobs.queue import Queue
from app.logs import facts, log
from app.schema.declaring.kind import Job, Parsed
from app.schema.declaring.stored import error_text, method_text, warnings_in, warnings_text
from app.schema.words.refusals import InputError
from app.store import progress
from app.store.cases import Case
from app.store.database import UNAVAILABLE, Database

_PLANS_KEPT = 4


@dataclass(frozen=True)
class _Planned:
    parsed: Parsed[Any]
    job: Job[Any]


class Runner:
    def __init__(self, database: Database, queue: Queue) -> None:
        self._database, self._queue = database, queue
        self._plans: dict[tuple[str, str], _Planned] = {}

    def run(self, case_id: str, number: int) -> None:
        """Raises only if the database is unavailable. Any other failure would recur, and ends the case."""
        try:
            self._run(case_id, number)
        except UNAVAILABLE:
            raise
        except progress.ClosedError:
            return
        except InputError as error:
            self.fail(case_id, "invalid_input", str(error))
        except OverflowError:
            self.fail(
                case_id, "overflow", "The amounts grew past any number. Lower the rates or volatilities."
            )
        except MemoryError:
            self.fail(case_id, "out_of_memory", "A worker ran out of memory. Ask for less, or give it more.")
        except Exception as error:
            log.exception("job failed", extra=facts(case=case_id))
            reason = f"The engine failed with {type(error).__name__}. The worker's log has the place."
            self.fail(case_id, "internal_error", reason)

    def fail(self, case_id: str, code: str, message: str) -> None:
        with self._database.write() as connection:
            ended = progress.end(connection, case_id, "failed", error=error_text(code, message))
        if ended:
            log.warning("job ended", extra=facts(case=case_id, status="failed", code=code))

    def _run(self, case_id: str, number: int) -> None:
        with self._database.read() as connection:
            case = progress.open_case(connection, case_id)
            stored = progress.has_chunk(connection, case_id, number)
        if case is None:
            return
        planned = self._plan(case)
        if case.status == "queued":
            with self._database.write() as connection:
                if progress.start(connection, case_id, planned.job.chunks):
                    self._queue.add(connection, case_id, range(1, planned.job.chunks))
        summary = b"" if stored else planned.job.run(number)
        with self._database.write() as connection:
            complete = progress.add_chunk(connection, case_id, number, summary)
        log.debug("chunk done", extra=facts(case=case_id, chunk=number))
        if complete:
            self._finish(case, planned)

    def _plan(self, case: Case) -> _Planned:
        key = (case.kind, case.input)
        if key not in self._plans:
            parsed = kinds()[case.kind].parse(json.loads(case.input))
            self._plans = dict(list(self._plans.items())[1 - _PLANS_KEPT :])
            self._plans[key] = _Planned(parsed, kinds()[case.kind].plan(parsed))
        return self._plans[key]

    def _finish(self, case: Case, planned: _Planned) -> None:
        kind = kinds()[case.kind]
        parts = progress.summaries(self._database, case.id, planned.job.chunks)
        answer = kind.finish(planned.parsed, planned.job, parts)
        warnings = warnings_text([*warnings_in(case.warnings), *answer.warnings])
        with self._database.write() as connection:
            ended = progress.end(
                connection,
                case.id,
                "succeeded",
                result=answer.result,
                warnings=warnings,
                method=method_text(kind),
            )
        self._plans.pop((case.kind, case.input), None)
        if ended:
            log.info("job ended", extra=facts(case=case.id, status="succeeded"))
