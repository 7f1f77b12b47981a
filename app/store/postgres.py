"""What the service asks of a Postgres session, direct or through PgBouncer, and which errors will pass."""

from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, text
from sqlalchemy.engine import ExceptionContext

_DEFAULTS = {
    "connect_timeout": "5",
    "client_encoding": "utf8",
    "keepalives_idle": "10",
    "tcp_user_timeout": "20000",
}
# A process that freezes in mid-transaction must not hold its row locks for ever.
_IDLE_TIMEOUT = "idle_in_transaction_session_timeout = '20s'"
# SQLSTATE classes (Postgres manual, appendix A): connection exception, transaction rollback, insufficient
# resources, object not in prerequisite state (a lock's timeout), operator intervention and system error.
_PASSING_CLASSES = ("08", "40", "53", "55", "57", "58")
# A read-only session may be on the old side of a failover, and one that idled too long has been ended.
_ENDS_SESSION = ("25006", "25P03")
INSUFFICIENT_PRIVILEGE, NO_SCHEMA = "42501", "3F000"


def postgres_engine(url: URL, **options: Any) -> Engine:
    arguments = {name: value for name, value in _DEFAULTS.items() if name not in url.query}
    engine = create_engine(url, connect_args=arguments, pool_pre_ping=True, **options)
    event.listen(engine, "connect", _prepare_session, insert=True)
    event.listen(engine, "begin", _prepare_transaction)
    event.listen(engine, "handle_error", _sorted_error, retval=True)
    return engine


def _prepare_session(session: Any, record: Any) -> None:
    """By SET, for PgBouncer refuses the start-up parameter `options`."""
    query = "SELECT pg_backend_pid(), current_setting('idle_in_transaction_session_timeout')"
    process, timeout = session.execute(query).fetchone()
    session.execute("SET DateStyle = ISO")  # the only style in which psycopg reads a time with its zone
    # A pooler makes up the process id that it announces. It may also give each transaction another
    # session, where nothing prepared or set before exists.
    if process != session.info.backend_pid:
        session.prepare_threshold = None
        record.info["sets_timeout"] = timeout == "0"
    elif timeout == "0":
        session.execute(f"SET {_IDLE_TIMEOUT}")
    session.commit()


def _prepare_transaction(connection: Connection) -> None:
    if connection.info.get("sets_timeout"):
        connection.exec_driver_sql(f"SET LOCAL {_IDLE_TIMEOUT}")


def sqlstate(error: BaseException) -> str | None:
    return getattr(getattr(error, "orig", error), "sqlstate", None)


def _sorted_error(context: ExceptionContext) -> exc.DBAPIError | None:
    """An OperationalError if the same call may succeed later, and never otherwise. The driver's classes
    cut across that: it calls a read-only spell an internal error, and an oversized row an operational one."""
    error = context.sqlalchemy_exception
    if not isinstance(error, exc.DBAPIError) or not error.orig or not (state := sqlstate(error)):
        return None
    if state in _ENDS_SESSION:
        context.is_disconnect = True  # which renews the pool, and is what makes DBOS try again
    passing = context.is_disconnect or state.startswith(_PASSING_CLASSES)
    if passing == isinstance(error, exc.OperationalError):
        return None
    return (exc.OperationalError if passing else exc.DatabaseError)(
        error.statement, None, error.orig, hide_parameters=True, connection_invalidated=context.is_disconnect
    )


def job_schema(connection: Connection) -> str:
    """The job tables stand beside our own, so that deployments in two schemas never share them.
    Those of a deployment in `public` are in `dbos`, where 1.0.0 left them."""
    query = "SELECT nspname FROM pg_namespace n, pg_class c WHERE n.oid = relnamespace AND c.oid = 'cases'::regclass"
    schema: str = connection.scalar(text(query))
    return "dbos" if schema == "public" else schema
