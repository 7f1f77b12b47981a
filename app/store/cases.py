"""Queries on cases, as their owners see them."""

from dataclasses import dataclass, fields
from datetime import datetime
from typing import Literal

from sqlalchemy import Connection, bindparam, delete, func, insert, literal, null, select, tuple_, update

from app.store.tables import Moment, cases, chunks, now

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
UNFINISHED = ("queued", "running")
NO_OWNER = ""


@dataclass(kw_only=True)
class Case:
    """A row of `cases`. From `method` down, each field is JSON text."""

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
    method: str
    warnings: str
    error: str | None = None
    upload: str | None = None
    input: str
    result: str | None = None

    @property
    def progress(self) -> float:
        if self.status == "succeeded":
            return 1.0
        return min(0.99, self.chunks_done / max(self.chunk_count, 1))


_INSERT = insert(cases)
_FIND = select(cases).where(cases.c.id == bindparam("id"), cases.c.owner == bindparam("owner"))
_BRIEF = [
    null().label(field.name) if field.name in ("input", "result", "upload") else cases.c[field.name]
    for field in fields(Case)
]


def add(connection: Connection, *new: Case) -> None:
    connection.execute(_INSERT, [vars(case) for case in new])


def find(connection: Connection, owner: str, case_id: str) -> Case | None:
    row = connection.execute(_FIND, {"id": case_id, "owner": owner}).mappings().first()
    return Case(**row) if row else None


def find_repeated(connection: Connection, owner: str, idempotency_key: str) -> Case | None:
    query = select(cases).where(cases.c.owner == owner, cases.c.idempotency_key == idempotency_key)
    row = connection.execute(query).mappings().first()
    return Case(**row) if row else None


def newest(
    connection: Connection,
    owner: str,
    *,
    limit: int,
    before: tuple[datetime, str] | None,
    **equal: str | None,
) -> list[Case]:
    """Without `input`, `result` and `upload`. A filter of None is no filter."""
    query = select(*_BRIEF).where(
        cases.c.owner == owner,
        *(cases.c[name] == value for name, value in equal.items() if value is not None),
    )
    if before:
        place = tuple_(literal(before[0], Moment), literal(before[1]))
        query = query.where(tuple_(cases.c.created_at, cases.c.id) < place)
    query = query.order_by(cases.c.created_at.desc(), cases.c.id.desc()).limit(limit)
    return [Case(**row) for row in connection.execute(query).mappings()]


def take_turn(connection: Connection, owner: str) -> None:
    """Until this transaction ends, no other may queue a job for the owner. SQLite has one writer anyway."""
    if connection.dialect.name == "postgresql":
        connection.execute(select(func.pg_advisory_xact_lock(func.hashtext(owner))))


def count_unfinished(connection: Connection, owner: str | None = None) -> int:
    query = select(func.count()).where(cases.c.status.in_(UNFINISHED))
    return connection.scalar(query if owner is None else query.where(cases.c.owner == owner)) or 0


def cancel(connection: Connection, owner: str, case_id: str) -> None:
    mine = (cases.c.id == case_id, cases.c.owner == owner, cases.c.status.in_(UNFINISHED))
    if connection.execute(update(cases).where(*mine).values(status="cancelled", finished_at=now())).rowcount:
        connection.execute(delete(chunks).where(chunks.c.case_id == case_id))


def remove(connection: Connection, owner: str, case_id: str) -> bool:
    """Its chunks and links go with it."""
    return bool(
        connection.execute(delete(cases).where(cases.c.id == case_id, cases.c.owner == owner)).rowcount
    )


def adopt(connection: Connection, owner: str) -> int:
    """Hand every ownerless case to `owner`, whose own idempotency keys prevail."""
    theirs = cases.alias()
    taken = select(theirs.c.idempotency_key).where(theirs.c.owner == owner)
    ownerless = update(cases).where(cases.c.owner == NO_OWNER)
    connection.execute(ownerless.where(cases.c.idempotency_key.in_(taken)).values(idempotency_key=None))
    return connection.execute(ownerless.values(owner=owner)).rowcount
