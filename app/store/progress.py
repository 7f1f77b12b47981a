"""Queries that move a job along.

Each write holds only if the case is still unfinished and of the worker's engine version. A worker that
was given up for dead may still store its chunk, which is the same as anyone else's, and counts once.
"""

from collections.abc import Iterator

from sqlalchemy import ColumnElement, Connection, Update, delete, func, insert, select, update

from app.store.cases import UNFINISHED, Case, Status
from app.store.database import Database
from app.store.tables import cases, chunks, now
from pppval import __version__


def _open(case_id: str) -> ColumnElement[bool]:
    return (cases.c.id == case_id) & cases.c.status.in_(UNFINISHED) & (cases.c.engine_version == __version__)


def _changing(case_id: str) -> Update:
    return update(cases).where(_open(case_id))


def open_case(connection: Connection, case_id: str) -> Case | None:
    row = connection.execute(select(cases).where(_open(case_id))).mappings().first()
    return Case(**row) if row else None


def others_unfinished(connection: Connection, case_id: str) -> int:
    """How many other jobs this case's owner has."""
    this = cases.alias()
    owner = select(this.c.owner).where(this.c.id == case_id).scalar_subquery()
    others = cases.c.owner == owner, cases.c.status.in_(UNFINISHED), cases.c.id != case_id
    return connection.scalar(select(func.count()).where(*others)) or 0


def start(connection: Connection, case_id: str, chunk_count: int) -> bool:
    """True for the one caller that starts the job."""
    query = (
        _changing(case_id).where(cases.c.status == "queued").values(status="running", chunk_count=chunk_count)
    )
    return bool(connection.execute(query).rowcount)


def has_chunk(connection: Connection, case_id: str, number: int) -> bool:
    query = select(func.count()).where(chunks.c.case_id == case_id, chunks.c.number == number)
    return bool(connection.scalar(query))


def add_chunk(connection: Connection, case_id: str, number: int, summary: bytes) -> bool:
    """True if the job now has every chunk. The first statement locks the case for the rest."""
    if not connection.execute(_changing(case_id).values(status="running")).rowcount:
        return False
    added = not has_chunk(connection, case_id, number)
    if added:
        connection.execute(insert(chunks).values(case_id=case_id, number=number, summary=summary))
    query = _changing(case_id).values(chunks_done=cases.c.chunks_done + int(added))
    return bool(connection.scalar(query.returning(cases.c.chunks_done == cases.c.chunk_count)))


class ClosedError(Exception):
    """The case was finished, cancelled or deleted while its chunks were being read."""


def summaries(database: Database, case_id: str, count: int) -> Iterator[bytes]:
    """In order, and one at a time, so that memory does not grow with the job."""
    for number in range(count):
        with database.read() as connection:
            query = select(chunks.c.summary).join(cases).where(_open(case_id), chunks.c.number == number)
            summary = connection.scalar(query)
        if summary is None:
            raise ClosedError
        yield summary


def end(connection: Connection, case_id: str, status: Status, **columns: str) -> bool:
    ended = connection.execute(
        _changing(case_id).values(status=status, finished_at=now(), **columns)
    ).rowcount
    if ended:
        connection.execute(delete(chunks).where(chunks.c.case_id == case_id))
    return bool(ended)


def unfinished(connection: Connection) -> dict[str, str]:
    """The engine version of each unfinished case."""
    query = select(cases.c.id, cases.c.engine_version).where(cases.c.status.in_(UNFINISHED))
    return {row.id: row.engine_version for row in connection.execute(query)}


def restart(connection: Connection, case_id: str, old_version: str) -> bool:
    """Queue a job afresh under this engine, for chunks of two versions must never merge."""
    query = update(cases).where(
        cases.c.id == case_id, cases.c.status.in_(UNFINISHED), cases.c.engine_version == old_version
    )
    fresh = {"status": "queued", "chunk_count": 0, "chunks_done": 0, "engine_version": __version__}
    if restarted := connection.execute(query.values(fresh)).rowcount:
        connection.execute(delete(chunks).where(chunks.c.case_id == case_id))
    return bool(restarted)
