"""What can be done with cases: submit, read, list, cancel and delete. It knows nothing of HTTP."""

import hashlib
import json
import re
import secrets
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from sqlalchemy.exc import IntegrityError

from app.copying.copies import Copied, with_copies
from app.jobs.queue import Queue
from app.schema.declaring.kind import AnyKind, Mode, Parsed
from app.schema.declaring.stored import method_text, warnings_text
from app.schema.fields.limits import over_limit
from app.schema.words.refusals import InputError, RefusedError, show
from app.settings import Settings
from app.store import cases, keys
from app.store.cases import UNFINISHED, Case
from app.store.database import Database
from app.store.tables import now
from pppval import __version__

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_ID = r"[a-z0-9-]{1,100}"


class NotFoundError(RefusedError):
    pass


class ConflictError(RefusedError):
    pass


class TooManyJobsError(RefusedError):
    pass


@dataclass(frozen=True)
class Idempotency:
    key: str
    fingerprint: str

    @staticmethod
    def of(key: str, *request: object) -> "Idempotency":
        """`request` is JSON data. The order of an object's keys does not count."""
        return Idempotency(key, hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest())


@dataclass(frozen=True, kw_only=True)
class Submission:
    owner: str
    kind: AnyKind
    mode: Mode
    parsed: Parsed[Any]
    idempotency: Idempotency | None = None
    upload: str | None = None  # JSON text: how a file was read
    case_id: str | None = None


class Cases:
    def __init__(self, settings: Settings, database: Database) -> None:
        self.settings, self.database = settings, database
        self._queue = Queue(database)

    def repeated(self, owner: str, idempotency: Idempotency) -> Case | None:
        with self.database.read() as connection:
            case = cases.find_repeated(connection, owner, idempotency.key)
        if case and case.fingerprint != idempotency.fingerprint:
            predicate = f"was used for another request, case {case.id}. Send a new key with each new request."
            raise InputError(("Idempotency-Key",), predicate)
        return case

    def submit(self, submission: Submission) -> Case:
        """Value and store a valuation, or store and queue a simulation, in one transaction."""
        case = new_case(submission)
        try:
            with self.database.write() as connection:
                cases.add(connection, case)
                if case.status == "queued":
                    cases.take_turn(connection, case.owner)
                    if cases.count_unfinished(connection, case.owner) > (
                        limit := self.settings.max_unfinished_jobs
                    ):
                        over = over_limit("max_unfinished_jobs", limit)
                        raise TooManyJobsError(
                            f"One more job would be {over}. Wait for one to end, or cancel one."
                        )
                    self._queue.add(connection, case.id, [0], submission.parsed.effort)
        except IntegrityError:
            first = submission.idempotency and self.repeated(case.owner, submission.idempotency)
            if not first:
                raise ConflictError(
                    "The same request is being made or deleted at this moment. Try again."
                ) from None
            return first
        return case

    def keep(self, valued: list[Case]) -> None:
        """Store finished cases that have no idempotency key, and so cannot clash."""
        with self.database.write() as connection:
            cases.add(connection, *valued)

    def read(self, owner: str, case_id: str) -> Case:
        """Another owner's case is not found, just as one that never was."""
        with self.database.read() as connection:
            case = cases.find(connection, owner, case_id) if re.fullmatch(_ID, case_id) else None
        if case is None:
            raise NotFoundError(f"You have no case {show(case_id)}. GET /v1/cases lists yours.")
        return case

    def copied(self, owner: str | None, kind: AnyKind, data: object) -> Copied:
        """The request, with the owner's cases that it names written out. None, as for a link, may name none."""

        def stored(case_id: str) -> tuple[str, str] | None:
            try:
                case = self.read(owner or "", case_id)
            except NotFoundError:
                return None
            return case.kind, case.input

        return with_copies(kind, data, None if owner is None else stored, self.settings)

    def read_succeeded(self, owner: str, case_id: str) -> Case:
        case = self.read(owner, case_id)
        if case.status in UNFINISHED:
            raise ConflictError(
                f"The case is {case.status}, {case.progress:.0%} done. Ask again when it ends."
            )
        if case.status != "succeeded":
            reason = json.loads(case.error)["message"] if case.error else "Post its input again."
            raise ConflictError(f"The case has no result: its status is {case.status}. {reason}")
        return case

    def page(
        self, owner: str, *, limit: int, cursor: str | None, **equal: str | None
    ) -> tuple[list[Case], str | None]:
        """The newest cases after `cursor`, and the cursor of the next page."""
        before = None
        if cursor:
            if not (match := re.fullmatch(rf"([0-9]{{1,17}})\.({_ID})", cursor)):
                raise InputError("cursor", f"is {show(cursor)}. Send the next_cursor of the page before.")
            before = _EPOCH + int(match[1]) * _MICROSECOND, match[2]
        with self.database.read() as connection:
            found = cases.newest(connection, owner, limit=limit + 1, before=before, **equal)
        if len(found) <= limit:
            return found, None
        last = found[limit - 1]
        return found[:limit], f"{(last.created_at - _EPOCH) // _MICROSECOND}.{last.id}"

    def cancel(self, owner: str, case_id: str) -> Case:
        self.read(owner, case_id)
        with self.database.write() as connection:
            cases.cancel(connection, owner, case_id)
        case = self.read(owner, case_id)
        if case.status != "cancelled":
            raise ConflictError(f"The case has already {case.status}, so there is nothing to cancel.")
        self._queue.drop(case_id)
        return case

    def delete(self, owner: str, case_id: str) -> None:
        self.read(owner, case_id)
        with self.database.write() as connection:
            cases.remove(connection, owner, case_id)
        self._queue.drop(case_id)

    def link(self, owner: str, case_id: str, *, key_id: str | None, seconds: int) -> tuple[str, datetime]:
        """A token that reads this one case, and when it expires."""
        if seconds > (limit := self.settings.max_link_seconds):
            raise InputError(
                "expires_in", f"is {seconds:,}, {over_limit('max_link_seconds', limit)}. Ask for less."
            )
        self.read(owner, case_id)
        expires_at = now() + timedelta(seconds=seconds)
        try:
            with self.database.write() as connection:
                return keys.create_link(connection, case_id, key_id, expires_at), expires_at
        except IntegrityError:
            raise NotFoundError("The case has just been deleted.") from None


def new_case(submission: Submission) -> Case:
    """Not yet stored. A valuation is computed here."""
    kind, request, created_at = submission.kind, submission.parsed.request, now()
    answer = kind.run(submission.parsed) if submission.mode == "valuation" else None
    return Case(
        id=submission.case_id or secrets.token_hex(12),
        owner=submission.owner,
        kind=kind.name,
        name=request.name,
        reference=request.reference,
        status="succeeded" if answer else "queued",
        created_at=created_at,
        finished_at=now() if answer else None,
        engine_version=__version__,
        idempotency_key=submission.idempotency.key if submission.idempotency else None,
        fingerprint=submission.idempotency.fingerprint if submission.idempotency else None,
        method=method_text(kind),
        warnings=warnings_text((answer or submission.parsed).warnings, kind.titles(request)),
        upload=submission.upload,
        input=request.model_dump_json(),
        result=answer.result if answer else None,
    )
