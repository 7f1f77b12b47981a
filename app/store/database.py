"""Connections to SQLite or Postgres, set up so that an acknowledged write survives a crash."""

import re
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url, select

from app.store.postgres import job_schema, postgres_engine

# What a database that is down, full, read-only or overloaded raises. The same call may succeed later.
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)
_OLDEST_SQLITE = (3, 35)  # the first with RETURNING
# A password is cut at its first @, and messages would show the rest of it as the host or the name.
# A parameter's value may hold one.
_STRAY_AT = re.compile(r"postgres[^/]*//[^:/]*:[^@]*@(?:[^?]*@|.*@[^&]*/)")


class StoreError(Exception):
    """The database cannot be used as it is. The message says how to mend that."""


def _address(text: str) -> URL:
    mend = "PPPVAL_DATABASE_URL must be postgresql://user:password@host/name, or sqlite:///path/to/file.db."
    if _STRAY_AT.match(text):
        raise StoreError("PPPVAL_DATABASE_URL has an @ in its password or name. Write that one as %40.")
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        raise StoreError(mend) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise StoreError(mend)
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise StoreError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and pppval needs 3.35 or later. "
            "Install a newer Python or SQLite, or set PPPVAL_DATABASE_URL to a Postgres database."
        )
    return url.set(drivername="sqlite", database=str(Path(url.database or "").expanduser().resolve()))


def _prepare_sqlite(connection: Any, record: Any) -> None:
    connection.isolation_level = "IMMEDIATE"
    for pragma in ("synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
        connection.execute(f"PRAGMA {pragma}")


class Database:
    def __init__(self, url: str) -> None:
        self.url = _address(url)
        self.file = Path(self.url.database or "") if self.url.drivername == "sqlite" else None
        self.engine = self.new_engine()
        # SQLite takes one writer, and its own wait for the turn sleeps in long steps.
        self._turn: AbstractContextManager[object] = threading.Lock() if self.file else nullcontext()

    def new_engine(self) -> Engine:
        options: dict[str, Any] = {
            "pool_size": 5,
            "max_overflow": 10,
            "pool_timeout": 10,
            "hide_parameters": True,
        }
        if not self.file:
            return postgres_engine(self.url, **options)
        engine = create_engine(self.url, connect_args={"timeout": 30}, **options)
        event.listen(engine, "connect", _prepare_sqlite)
        return engine

    @cached_property
    def job_schema(self) -> str:
        """Where DBOS keeps its tables, once ours exist. On SQLite it takes no notice of this."""
        if self.file:
            return "dbos"
        with self.read() as connection:
            return job_schema(connection)

    def read(self) -> Connection:
        return self.engine.connect()

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """One transaction, committed on leaving."""
        with self._turn, self.engine.begin() as connection:
            yield connection

    def ping(self) -> None:
        with self.read() as connection:
            connection.execute(select(1))

    def __str__(self) -> str:
        return str(
            self.file or f"postgresql://{self.url.host or ''}:{self.url.port or 5432}/{self.url.database}"
        )
