"""Alembic's entry point. `pppval migrate` hands it a connection; the `alembic` command does not."""

from alembic import context
from sqlalchemy import Connection

from app.settings import Settings
from app.store.database import Database
from app.store.tables import metadata


def _ours(name: str | None, kind: str, parents: object) -> bool:
    """On SQLite the job engine's tables stand beside ours, and autogenerate would drop them."""
    return kind != "table" or name in metadata.tables


def _run(connection: Connection) -> None:
    context.configure(
        connection=connection, target_metadata=metadata, include_name=_ours, render_as_batch=True
    )
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    _run(given)
else:
    with Database(Settings().database_url).write() as own:
        _run(own)
