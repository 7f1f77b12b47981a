"""Queries on cases, as their owners see them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal
from unicodedata import normalize

from sqlalchemy import Connection, bindparam, delete, exists, func, insert, null, select, update

from app.store.tables import cases, chunks, now, records

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
UNFINISHED = ("queued", "running")
NO_OWNER = ""
ID = r"[a-z0-9-]{1,100}"


@dataclass(kw_only=True)
class Case:
    """A row of `cases`, with its record. From `method` down, each field is JSON text."""

    id: str
    owner: str
    kind: str
    name: str | None
    reference: str | None
    status: Status
    chunk_count: int = 0
    chunks_done: int = 0
    created_at: datetime
    finished_at: datetime | None = None
    engine_version: str
    idempotency_key: str | None = None
    fingerprint: str | None = None
    author: str | None = None
    locked_at: datetime | None = None
    method: str
    warnings: str
    based_on: str | None = None
    error: str | None = None
    upload: str | None = None
    input: str
    result: str | None = None

    @property
    def progress(self) -> float:
        if self.status == "succeeded":
            return 1.0
        return min(0.99, self.chunks_done / max(self.chunk_count, 1))


_RECORDED = records.c.author, records.c.based_on, records.c.locked_at
SUMMARY = [
    *(
        null().label(column.name) if column.name in ("input", "result", "upload") else column
        for column in cases.c
    ),
    *_RECORDED,
]
_WITH_RECORDS = cases.outerjoin(records)
_WHOLE = select(cases, *_RECORDED).select_from(_WITH_RECORDS)
_SUMMARY = select(*SUMMARY).select_from(_WITH_RECORDS)
_THE_CASE = cases.c.id == bindparam("id"), cases.c.owner == bindparam("owner")
_FIND, _FIND_SUMMARY = _WHOLE.where(*_THE_CASE), _SUMMARY.where(*_THE_CASE)
_INSERT, _INSERT_RECORD = insert(cases), insert(records)
_COLUMNS = cases.c.keys()


def folded(text: str) -> str:
    """Alike in any case and width, and whether Hangul comes as syllables or, as from a Mac, as letters."""
    return normalize("NFKC", normalize("NFKC", text).casefold())


def _record(case: Case) -> dict[str, object]:
    return {
        "case_id": case.id,
        "owner": case.owner,
        "created_at": case.created_at,
        "labels": folded(f"{case.name or ''}\x1f{case.reference or ''}"),  # no search holds the separator
        "author": case.author,
        "based_on": case.based_on,
        "locked_at": case.locked_at,
    }


def add(connection: Connection, *new: Case) -> None:
    connection.execute(_INSERT, [{name: getattr(case, name) for name in _COLUMNS} for case in new])
    if known := [
        _record(case) for case in new if case.name or case.reference or case.author or case.based_on
    ]:
        connection.execute(_INSERT_RECORD, known)


def find(connection: Connection, owner: str, case_id: str, *, whole: bool = True) -> Case | None:
    """Unless `whole`, without `input`, `result` and `upload`."""
    if not re.fullmatch(ID, case_id):
        return None
    found = connection.execute(_FIND if whole else _FIND_SUMMARY, {"id": case_id, "owner": owner})
    return Case(**row) if (row := found.mappings().first()) else None


def find_repeated(connection: Connection, owner: str, idempotency_key: str) -> Case | None:
    query = _SUMMARY.where(cases.c.owner == owner, cases.c.idempotency_key == idempotency_key)
    row = connection.execute(query).mappings().first()
    return Case(**row) if row else None


def existing(connection: Connection, owner: str, case_ids: Sequence[str]) -> set[str]:
    rows = connection.execute(select(cases.c.id, cases.c.owner).where(cases.c.id.in_(case_ids)))
    return {row.id for row in rows if row.owner == owner}


def owner_of(connection: Connection, case_id: str) -> str | None:
    query = select(cases.c.owner).where(cases.c.id == case_id)
    return connection.scalar(query) if re.fullmatch(ID, case_id) else None


def _hold(connection: Connection, case_ids: Sequence[str]) -> None:
    """Until this transaction ends, no other changes these cases. It must not have written yet."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    else:
        query = select(cases.c.id).where(cases.c.id.in_(case_ids)).order_by(cases.c.id)
        connection.execute(query.with_for_update())


def hold(connection: Connection, owner: str, case_id: str) -> Case | None:
    """The summary, which stays true until this transaction ends."""
    if not re.fullmatch(ID, case_id):
        return None
    _hold(connection, [case_id])
    return find(connection, owner, case_id, whole=False)


_UNLOCKED = select(cases.c.id, cases.c.owner).select_from(_WITH_RECORDS).where(records.c.locked_at.is_(None))


def hold_unlocked(connection: Connection, case_ids: Sequence[str]) -> dict[str, str]:
    """The owner of each that is not locked, and cannot be until this transaction ends."""
    _hold(connection, case_ids)
    return {row.id: row.owner for row in connection.execute(_UNLOCKED.where(cases.c.id.in_(case_ids)))}


def unlocked_before(connection: Connection, moment: datetime, owner: str | None) -> list[str]:
    query = _UNLOCKED.where(cases.c.created_at < moment)
    return list(connection.scalars(query if owner is None else query.where(cases.c.owner == owner)))


def set_record(connection: Connection, case: Case) -> None:
    """Of a case that is held."""
    record = _record(case)
    if not connection.execute(update(records).where(records.c.case_id == case.id).values(record)).rowcount:
        connection.execute(_INSERT_RECORD, record)


def relabel(connection: Connection, case: Case) -> None:
    connection.execute(
        update(cases).where(cases.c.id == case.id).values(name=case.name, reference=case.reference)
    )
    set_record(connection, case)


def take_turn(connection: Connection, owner: str) -> None:
    """Until this transaction ends, no other may queue a job for the owner. SQLite has one writer anyway."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(func.hashtext(owner))))


def count_unfinished(connection: Connection, owner: str | None = None) -> int:
    query = select(func.count()).where(cases.c.status.in_(UNFINISHED))
    return connection.scalar(query if owner is None else query.where(cases.c.owner == owner)) or 0


def cancel(connection: Connection, case_id: str) -> None:
    connection.execute(
        update(cases).where(cases.c.id == case_id).values(status="cancelled", finished_at=now())
    )
    connection.execute(delete(chunks).where(chunks.c.case_id == case_id))


def remove(connection: Connection, case_ids: Sequence[str]) -> None:
    """Their records, chunks and links go with them."""
    connection.execute(delete(cases).where(cases.c.id.in_(case_ids)))


def adopt(connection: Connection, owner: str) -> int:
    """Hand every ownerless case to `owner`, whose own idempotency keys prevail."""
    theirs = cases.alias()
    taken = select(theirs.c.idempotency_key).where(theirs.c.owner == owner)
    ownerless = update(cases).where(cases.c.owner == NO_OWNER)
    connection.execute(ownerless.where(cases.c.idempotency_key.in_(taken)).values(idempotency_key=None))
    count = connection.execute(ownerless.values(owner=owner)).rowcount
    # Records follow their cases, for on Postgres a running service may add either between the two statements.
    adopted = exists().where(cases.c.id == records.c.case_id, cases.c.owner == owner)
    connection.execute(update(records).where(records.c.owner == NO_OWNER, adopted).values(owner=owner))
    return count
