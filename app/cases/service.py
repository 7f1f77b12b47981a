"""Submitting, reading and changing cases. Each change is written with its event, in one transaction."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta

from sqlalchemy import Connection
from sqlalchemy.exc import IntegrityError

from app.cases.caller import Caller
from app.cases.errors import ConflictError, NotFoundError, TooManyJobsError
from app.cases.submission import Idempotency, Submission, new_case
from app.catalog import kinds
from app.copying.copies import NOT_YOURS, Copied, with_copies
from app.jobs.queue import Queue
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.stored import compact, input_as_typed, warnings_in
from app.schema.fields.limits import over_limit
from app.schema.fields.rate_names import rates_still_dated
from app.schema.words.general_refusals import ASK_FOR_LESS, OVER_LIMIT
from app.schema.words.refusals import Fault, InputError, Refusal, show
from app.schema.words.text import CaseWarning, Text
from app.settings import Settings
from app.store import cases, contents, events, links
from app.store.cases import ID, UNFINISHED, Case
from app.store.database import Database
from app.store.events import Event
from app.store.links import Link, Scope
from app.store.tables import now

_NO_CASE = Refusal(
    "case_not_found",
    "You have no case {id}. GET /v1/cases lists yours.",
    "{id} 분석을 찾을 수 없습니다. 삭제되었거나 다른 부서의 분석일 수 있으니 분석 목록에서 확인하십시오.",
)
_NO_LINK = Refusal(
    "link_not_found",
    "The case has no link {id} in force. GET its /links lists them.",
    "이 분석에는 유효한 공유 링크 {id}이(가) 없습니다. 링크 목록에서 확인하십시오.",
)
_OTHER_KIND = Refusal(
    "different_kinds",
    "is a case of the kind {before}, and this one is of the kind {after}. Compare two of one kind.",
    "{field}은(는) 이 분석과 종류가 달라 비교할 수 없습니다. 같은 종류의 분석을 고르십시오.",
)
_KEY_REUSED = Refusal(
    "idempotency_key_reused",
    "was used for another request, case {id}. Send a new key with each new request.",
    "{field}은(는) 이미 다른 요청(분석 {id})에 쓰였습니다. 새 요청마다 새 키를 보내십시오.",
)
_TOO_MANY_JOBS = Refusal(
    "too_many_jobs",
    "One more job would be {over}. Wait for one to end, or cancel one.",
    "끝나지 않은 시뮬레이션의 수가 {over}. 하나가 끝나기를 기다리거나 하나를 취소하십시오.",
)
_CLASH = Refusal(
    "concurrent_request",
    "The same request is being made or deleted at this moment. Try again.",
    "같은 요청이 지금 처리되거나 삭제되고 있습니다. 다시 시도하십시오.",
)
_UNFINISHED = Refusal(
    "case_unfinished",
    "The case is {status}, {progress:.0%} done. Ask again when it ends.",
    "분석이 아직 끝나지 않았습니다(진행률 {progress:.0%}). 끝난 뒤에 다시 요청하십시오.",
)
_NO_RESULT = Refusal(
    "case_without_result",
    "The case has no result: its status is {status}. {mend}",
    "이 분석은 {status} 상태여서 결과가 없습니다. {mend}",
)
_FINISHED = Refusal(
    "case_finished",
    "The case has already {status}, so there is nothing to cancel.",
    "이 분석은 이미 {status} 상태여서 취소할 것이 없습니다.",
)
_LOCKED = Refusal(
    "case_locked",
    "The case is locked, so it cannot be changed or deleted. The operator can run `pppval cases unlock {id}`.",
    "제출되어 잠긴 분석은 바꾸거나 삭제할 수 없습니다. 운영 담당자에게 잠금 해제(pppval cases unlock {id})를 요청하십시오.",
)
_ENDINGS = {
    "succeeded": Text("succeeded", "완료"),
    "failed": Text("failed", "실패"),
    "cancelled": Text("cancelled", "취소"),
}
_POST_AGAIN = Text("Post its input again.", "같은 입력으로 다시 실행하십시오.")


def _found(case: Case | None, case_id: str) -> Case:
    if case is None:
        raise NotFoundError(_NO_CASE(id=show(case_id)))
    return case


def _require_finished(case: Case) -> None:
    if case.status in UNFINISHED:
        raise ConflictError(_UNFINISHED(status=case.status, progress=case.progress))


def _require_unlocked(case: Case) -> None:
    if case.locked_at:
        raise ConflictError(_LOCKED(id=case.id))


def _as_labelled_now(case: Case) -> Case:
    """With its present name and reference in its input, so that a copy does not bring back a corrected one."""
    given = json.loads(case.input)
    relabelled = given | {"name": case.name, "reference": case.reference}
    return case if relabelled == given else replace(case, input=compact(relabelled))


def _add(connection: Connection, made: Sequence[tuple[Caller, Case]]) -> None:
    cases.add(connection, *(case for _, case in made))
    events.add(connection, *(caller.did("created", case.id, case.created_at) for caller, case in made))


class Cases:
    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings, self.database = settings, database
        self._queue = Queue(database)

    def repeated(self, caller: Caller, idempotency: Idempotency) -> Case | None:
        """The summary of the case that this request first made."""
        with self.database.read() as connection:
            case = cases.find_repeated(connection, caller.owner, idempotency.key)
        if case and case.fingerprint != idempotency.fingerprint:
            raise InputError(("Idempotency-Key",), _KEY_REUSED(id=case.id))
        return case

    def check_sources(self, caller: Caller, based_on: Sequence[str]) -> None:
        caller.require_key()
        with self.database.read() as connection:
            own = cases.existing(connection, caller.owner, [i for i in based_on if re.fullmatch(ID, i)])
        faults = [
            Fault(("based_on", place), NOT_YOURS(value=show(source)))
            for place, source in enumerate(based_on)
            if source not in own
        ]
        if faults:
            raise InputError.of(faults[:20])

    def submit(self, submission: Submission) -> Case:
        """Value and store a valuation, or store and queue a simulation, in one transaction."""
        caller, case = submission.caller, new_case(submission, self.settings)
        try:
            with self.database.write() as connection:
                _add(connection, [(caller, case)])
                if case.status == "queued":
                    cases.take_turn(connection, case.owner)
                    limit = self.settings.max_unfinished_jobs
                    if cases.count_unfinished(connection, case.owner) > limit:
                        raise TooManyJobsError(_TOO_MANY_JOBS(over=over_limit("max_unfinished_jobs", limit)))
                    self._queue.add(connection, case.id, [0], submission.parsed.effort)
        except IntegrityError:
            first = submission.idempotency and self.repeated(caller, submission.idempotency)
            if not first:
                raise ConflictError(_CLASH()) from None
            return self.read(caller, first.id)
        return case

    def keep(self, valued: Sequence[tuple[Caller, Case]]) -> None:
        """Store finished cases that have no idempotency key, and so cannot clash."""
        with self.database.write() as connection:
            _add(connection, valued)

    def read(self, caller: Caller, case_id: str, *, whole: bool = True) -> Case:
        """Another owner's case is not found, just as one that never was. A link reaches only its own."""
        if caller.link and caller.link.case_id != case_id:
            caller.require_key()
        with self.database.read() as connection:
            return _found(cases.find(connection, caller.owner, case_id, whole=whole), case_id)

    def summary(self, caller: Caller, case_id: str) -> Case:
        """Without `input`, `result` and `upload`, which may be very large."""
        return self.read(caller, case_id, whole=False)

    def read_if_small(self, caller: Caller, case_id: str, most: int) -> tuple[Case, int]:
        """The case and its size in bytes. Over `most`, only its summary."""
        with self.database.read() as connection:
            size = contents.size(connection, case_id) if re.fullmatch(ID, case_id) else 0
        return self.read(caller, case_id, whole=size <= most), size

    def copied(self, caller: Caller, kind: AnyKind, data: object) -> Copied:
        """The request, with the caller's cases that it names written out. A link may name none."""
        inherited = list[CaseWarning]()

        def stored(case_id: str) -> tuple[str, str] | None:
            try:
                case = _as_labelled_now(self.read(caller, case_id))
            except NotFoundError:
                return None
            if "dated_rate" not in case.warnings:
                return case.kind, case.input
            inherited.extend(warnings_in(case.warnings))
            return case.kind, compact(input_as_typed(kinds()[case.kind], case.input, case.warnings))

        copied = with_copies(kind, data, None if caller.link else stored, self.settings)
        copied.warnings += rates_still_dated(copied.data, inherited)
        return copied

    def read_succeeded(self, caller: Caller, case_id: str) -> Case:
        case = self.read(caller, case_id)
        _require_finished(case)
        if case.status != "succeeded":
            error = json.loads(case.error or "{}")
            mend = Text(error["message"], error.get("message_ko", _POST_AGAIN.ko)) if error else _POST_AGAIN
            raise ConflictError(_NO_RESULT(status=_ENDINGS[case.status], mend=mend))
        return case

    def read_earlier(self, caller: Caller, case: Case, earlier_id: str) -> Case:
        """The case to compare this one with, named by `from`."""
        caller.require_key()
        earlier = self.read_succeeded(caller, earlier_id)
        if earlier.kind != case.kind:
            raise InputError("from", _OTHER_KIND(before=earlier.kind, after=case.kind))
        return earlier

    @contextmanager
    def _held(self, caller: Caller, case_id: str) -> Iterator[tuple[Connection, Case]]:
        """A transaction in which nobody else can change the case, and its summary."""
        caller.require_key()
        with self.database.write() as connection:
            yield connection, _found(cases.hold(connection, caller.owner, case_id), case_id)

    def cancel(self, caller: Caller, case_id: str) -> None:
        with self._held(caller, case_id) as (connection, case):
            if case.status in UNFINISHED:
                cases.cancel(connection, case_id)
                events.add(connection, caller.did("cancelled", case_id))
            elif case.status != "cancelled":
                raise ConflictError(_FINISHED(status=_ENDINGS[case.status]))
        self._queue.drop(case_id)

    def delete(self, caller: Caller, case_id: str) -> None:
        with self._held(caller, case_id) as (connection, case):
            _require_unlocked(case)
            cases.remove(connection, [case_id])
            events.add(connection, caller.did("deleted", case_id))
        self._queue.drop(case_id)

    def relabel(self, caller: Caller, case_id: str, labels: Mapping[str, str | None]) -> None:
        """`labels` may hold `name` and `reference`. The stored input keeps those that it was sent with."""
        with self._held(caller, case_id) as (connection, case):
            _require_unlocked(case)
            if changed := [field for field, label in labels.items() if getattr(case, field) != label]:
                name, reference = labels.get("name", case.name), labels.get("reference", case.reference)
                cases.relabel(connection, replace(case, name=name, reference=reference))
                events.add(connection, caller.did("changed", case_id, fields=changed))

    def lock(self, caller: Caller, case_id: str) -> None:
        with self._held(caller, case_id) as (connection, case):
            _require_finished(case)
            if not case.locked_at:
                event = caller.did("locked", case_id)
                cases.set_record(connection, replace(case, locked_at=event.at))
                events.add(connection, event)

    def events(self, caller: Caller, case_id: str) -> list[Event]:
        caller.require_key()
        self.summary(caller, case_id)
        with self.database.read() as connection:
            return events.of_case(connection, case_id)

    def link(self, caller: Caller, case_id: str, *, seconds: int, scope: Scope | None) -> tuple[str, Link]:
        """A token that reads this one case, and what is kept of it."""
        if seconds > (limit := self.settings.max_link_seconds):
            size = Text("is {seconds:,}", "{seconds:,}초").fill(seconds=seconds)
            over = over_limit("max_link_seconds", limit)
            raise InputError("expires_in", OVER_LIMIT(size=size, over=over, mend=ASK_FOR_LESS))
        with self._held(caller, case_id) as (connection, _):
            expires_at = now() + timedelta(seconds=seconds)
            token, link = links.create(connection, case_id, caller.key_id, scope, expires_at)
            details = {"link_id": link.id, "scope": scope, "expires_in": seconds}
            events.add(connection, caller.did("linked", case_id, link.created_at, **details))
        return token, link

    def links(self, caller: Caller, case_id: str) -> list[Link]:
        caller.require_key()
        self.summary(caller, case_id)
        with self.database.read() as connection:
            return links.of_case(connection, case_id)

    def revoke_link(self, caller: Caller, case_id: str, link_id: str) -> None:
        with self._held(caller, case_id) as (connection, _):
            link = next((link for link in links.of_case(connection, case_id) if link.id == link_id), None)
            if link is None:
                raise NotFoundError(_NO_LINK(id=show(link_id)))
            links.remove(connection, link)
            events.add(connection, caller.did("link_revoked", case_id, link_id=link_id))
