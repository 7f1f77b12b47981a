"""Runs one chunk of a job. Safe to repeat, after any interruption and on any worker."""

import json
from dataclasses import dataclass
from typing import Any

from app.catalog import kinds
from app.jobs.queue import Queue
from app.logs import facts, log
from app.schema.declaring.kind import Job, Parsed
from app.schema.declaring.sizes import check_case_bytes, text_bytes
from app.schema.declaring.stored import error_text, method_text, warnings_in, warnings_text
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError, Reason, Refusal
from app.schema.words.text import Text
from app.store import progress
from app.store.cases import Case
from app.store.database import UNAVAILABLE, Database

_PLANS_KEPT = 4
_INVALID_INPUT = Refusal("invalid_input", "{faults}", "{faults}")
_OVERFLOW = Refusal(
    "overflow",
    "The amounts grew past any number. Lower the rates or volatilities.",
    "금액이 계산할 수 있는 범위를 넘었습니다. 비율이나 변동성을 낮추십시오.",
)
_OUT_OF_MEMORY = Refusal(
    "out_of_memory",
    "A worker ran out of memory. Ask for less, or give it more.",
    "계산 프로세스의 메모리가 부족했습니다. 더 작게 요청하거나 메모리를 늘리십시오.",
)
_INTERNAL_ERROR = Refusal(
    "internal_error", "{what} The log has the place.", "{what} 운영 담당자에게 로그 확인을 요청하십시오."
)


@dataclass(frozen=True)
class _Planned:
    parsed: Parsed[Any]
    job: Job[Any]
    effort: float


class Runner:
    def __init__(self, database: Database, queue: Queue, limits: Limits) -> None:
        self._database, self._queue, self._limits = database, queue, limits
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
            self.fail(case_id, _INVALID_INPUT(faults=error.words))
        except OverflowError:
            self.fail(case_id, _OVERFLOW())
        except MemoryError:
            self.fail(case_id, _OUT_OF_MEMORY())
        except Exception as error:
            log.exception("job failed", extra=facts(case=case_id))
            what = Text("The engine failed with {error}.", "계산 중 내부 오류({error})가 났습니다.")
            self.fail(case_id, _INTERNAL_ERROR(what=what.fill(error=type(error).__name__)))

    def fail(self, case_id: str, reason: Reason) -> None:
        with self._database.write() as connection:
            ended = progress.end(connection, case_id, "failed", error=error_text(reason))
        if ended:
            log.warning("job ended", extra=facts(case=case_id, status="failed", code=reason.code))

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
                    self._queue.add(connection, case_id, range(1, planned.job.chunks), planned.effort)
        summary = b"" if stored else planned.job.run(number)
        with self._database.write() as connection:
            complete = progress.add_chunk(connection, case_id, number, summary)
        log.debug("chunk done", extra=facts(case=case_id, chunk=number))
        if complete:
            self._finish(case, planned)

    def _plan(self, case: Case) -> _Planned:
        key, kind = (case.kind, case.input), kinds()[case.kind]
        if (planned := self._plans.get(key)) is None:
            parsed = kind.parse(json.loads(case.input))
            planned = _Planned(parsed, kind.plan(parsed), kind.work(parsed.request).effort)
            self._plans = dict([*self._plans.copy().items(), (key, planned)][-_PLANS_KEPT:])
        return planned

    def _finish(self, case: Case, planned: _Planned) -> None:
        kind = kinds()[case.kind]
        parts = progress.summaries(self._database, case.id, planned.job.chunks)
        answer = kind.finish(planned.parsed, planned.job, parts)
        check_case_bytes(text_bytes(case.input) + text_bytes(answer.result), self._limits)
        warnings = warnings_text(
            [*warnings_in(case.warnings), *answer.warnings], kind.titles(planned.parsed.request)
        )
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
