"""Connections to SQLite or Postgres, set up so that an acknowledged write survives a crash."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url, select

# What a database that is down, full or overloaded raises. The same call may succeed later.
UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)


class StoreError(Exception):
    """The database cannot be used as it is. The message says how to mend that."""


def _address(text: str) -> URL:
    mend = "PPPVAL_DATABASE_URL must be postgresql://user:password@host/name, or sqlite:///path/to/file.db."
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        raise StoreError(mend) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise StoreError(mend)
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
        if self.file:
            engine = create_engine(self.url, connect_args={"timeout": 30}, **options)
            event.listen(engine, "connect", _prepare_sqlite)
            return engine
        defaults = {
            "connect_timeout": "5",
            "client_encoding": "utf8",
            "keepalives_idle": "10",
            "tcp_user_timeout": "20000",
            # A process that freezes in mid-transaction must not hold its row locks for ever.
            "options": "-c idle_in_transaction_session_timeout=20s",
        }
        arguments = {name: value for name, value in defaults.items() if name not in self.url.query}
        return create_engine(self.url, connect_args=arguments, pool_pre_ping=True, **options)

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
