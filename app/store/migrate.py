"""Brings a database up to date. Processes that start together take turns, so it happens once."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from dbos import DBOS
from filelock import FileLock
from sqlalchemy import func, select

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
    with database.read().execution_options(isolation_level="AUTOCOMMIT") as connection:
        # Asked for in a loop: a statement that waits would block the holder's CREATE INDEX CONCURRENTLY.
        while not connection.scalar(select(func.pg_try_advisory_lock(_LOCK))):
            connection.execute(select(func.pg_sleep(0.1)))
        try:
            yield
        finally:
            connection.execute(select(func.pg_advisory_unlock(_LOCK)))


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
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
        DBOS.migrate(database.url.render_as_string(hide_password=False))
