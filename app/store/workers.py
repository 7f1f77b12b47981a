"""Which workers are alive. Time is the database's, so machines need not agree on it."""

from sqlalchemy import ColumnElement, Connection, Double, cast, delete, func, insert, select

from app.store.tables import workers
from pppval import __version__


def _clock(connection: Connection) -> ColumnElement[float]:
    if connection.dialect.name == "sqlite":
        return cast((func.julianday("now") - 2440587.5) * 86400, Double)
    return cast(func.extract("epoch", func.clock_timestamp()), Double)


def beat(connection: Connection, worker_id: str, timeout: float) -> None:
    long_dead = workers.c.alive_until < _clock(connection) - 3600
    connection.execute(delete(workers).where((workers.c.id == worker_id) | long_dead))
    alive_until = _clock(connection) + timeout
    connection.execute(
        insert(workers).values(id=worker_id, engine_version=__version__, alive_until=alive_until)
    )


def leave(connection: Connection, worker_id: str) -> None:
    connection.execute(delete(workers).where(workers.c.id == worker_id))


def alive(connection: Connection) -> dict[str, str]:
    """The engine version of each living worker."""
    query = select(workers).where(workers.c.alive_until > _clock(connection))
    return {row.id: row.engine_version for row in connection.execute(query)}
