"""What a command does first: read the settings and open the database, or say plainly why it cannot."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NoReturn

import typer
from pydantic import ValidationError

from app.logs import configure_logs
from app.schema.fields.limits import setting
from app.settings import Settings

if TYPE_CHECKING:
    from app.store.database import Database

_RIGHTS = (
    "The role must own pppval's tables, and needs USAGE and CREATE on a schema of its search_path. If that is "
    "public, it also needs a schema dbos of its own, or CREATE on the database."
)
_NO_OPTIONS = (
    "PgBouncer takes no `options`. Remove them from PPPVAL_DATABASE_URL and PGOPTIONS, and set them on the "
    "role: ALTER ROLE name SET search_path = schema."
)


def refuse(message: str) -> NoReturn:
    typer.echo(message, err=True)
    raise typer.Exit(1)


def read_settings(**flags: Any) -> Settings:
    """A flag that was given overrides its environment variable."""
    try:
        settings = Settings(**{name: flag for name, flag in flags.items() if flag is not None})
    except ValidationError as error:
        refuse(
            "\n".join(f"{setting(str(e['loc'][0]))} is {e['input']!r}. {e['msg']}." for e in error.errors())
        )
    configure_logs(settings.log_level)
    return settings


@contextmanager
def opened(settings: Settings) -> Iterator["Database"]:
    """The database, up to date."""
    from sqlalchemy.exc import DBAPIError

    from app.store.database import Database, StoreError
    from app.store.migrate import migrate
    from app.store.postgres import INSUFFICIENT_PRIVILEGE, NO_SCHEMA, sqlstate

    try:
        database = Database(settings.database_url)
        migrate(database)
    except StoreError as error:
        refuse(str(error))
    except (DBAPIError, OSError) as error:
        reason = str(getattr(error, "orig", error)).splitlines()[0]
        mend = "Check PPPVAL_DATABASE_URL."
        if sqlstate(error) in (INSUFFICIENT_PRIVILEGE, NO_SCHEMA):
            mend = _RIGHTS
        elif "unsupported startup parameter" in reason:
            mend = _NO_OPTIONS
        refuse(f"Cannot open the database at {database}: {reason}\n{mend}")
    try:
        yield database
    finally:
        database.engine.dispose()
