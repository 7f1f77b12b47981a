"""Brings a database up to date. Processes that start together take turns, so it happens once."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from dbos import DBOS
from dbos._migration import ensure_dbos_schema, run_dbos_migrations, should_migrate
from filelock import FileLock
from sqlalchemy import Connection

from app.logs import log
from app.store.database import Database, StoreError
from pppval import __version__

_LOCK = int.from_bytes(b"pppval")


def alembic_config() -> Config:
    # The wheel has them inside `pppval`, so that it claims no third common name.
    home = Path(__file__).parents[2]
    folder = next(found for found in (home / "pppval/migrations", home / "migrations") if found.is_dir())
    config = Config()
    config.set_main_option("script_location", str(folder).replace("%", "%%"))
    return config


@contextmanager
def _alone(database: Database) -> Iterator[None]:
    if database.file:
        database.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(f"{database.file}.lock"):
            if not database.file.exists():
                database.file.touch(mode=0o600)
            with database.read() as connection:
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")
            yield
        return
    with database.read() as connection:
        # A transaction's lock, for behind PgBouncer a session's would never be released. It is asked for in
        # a loop, since a statement that waits would block the holder's CREATE INDEX CONCURRENTLY.
        while not connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({_LOCK})").scalar():
            connection.rollback()
            time.sleep(0.1)
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
        yield


def _check_encoding(connection: Connection, *, in_use: bool) -> None:
    """A database that already holds cases must still open."""
    if (encoding := connection.exec_driver_sql("SHOW server_encoding").scalar()) == "UTF8":
        return
    message = (
        f"The database's encoding is {encoding}, and pppval needs UTF-8 to store and search any text. "
        "Make one with CREATE DATABASE name ENCODING 'UTF8' TEMPLATE template0"
    )
    if not in_use:
        raise StoreError(f"{message}.")
    log.warning(f"{message}, and move the cases there with pg_dump and pg_restore.")


def _migrate_job_tables(database: Database) -> None:
    if database.file:
        DBOS.migrate(database.url.render_as_string(hide_password=False))
    # On our own connections: DBOS.migrate's prepare statements and lock a session, which PgBouncer breaks.
    elif should_migrate(database.engine, database.job_schema, use_listen_notify=True):
        ensure_dbos_schema(database.engine, database.job_schema)
        run_dbos_migrations(database.engine, database.job_schema, use_listen_notify=True)


def migrate(database: Database) -> None:
    config = alembic_config()
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    with _alone(database):
        with database.write() as connection:
            if database.file:  # the driver would otherwise commit each CREATE on its own
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            found = MigrationContext.configure(connection).get_current_revision()
            if found is not None and found not in known:
                raise StoreError(
                    f"The database is at revision {found}, which is newer than pppval {__version__} knows "
                    f"({max(known)}). Nothing was changed. Upgrade pppval, or restore an earlier backup."
                )
            if not database.file:
                _check_encoding(connection, in_use=found is not None)
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
        _migrate_job_tables(database)
