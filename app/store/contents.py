"""A case's input and result, measured and copied without holding more of them than the database makes us."""

import sqlite3
from typing import IO, Literal, cast

from sqlalchemy import Connection, bindparam, func, select

from app.store.tables import cases

Part = Literal["upload", "input", "result"]
PIECE_BYTES = 2**18
_THIS = cases.c.id == bindparam("id")


def _blob(connection: Connection, case_id: str, part: Part) -> sqlite3.Blob | None:
    """SQL would load the whole text, even for its length. `typeof` alone does not."""
    query = f"SELECT rowid FROM cases WHERE id = ? AND typeof({part}) = 'text'"
    if (row := connection.exec_driver_sql(query, (case_id,)).scalar()) is None:
        return None
    driver = cast(sqlite3.Connection, connection.connection.driver_connection)
    return driver.blobopen("cases", part, row, readonly=True)


def _snapshot(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN")  # a row that is found must still be there to open


def size(connection: Connection, case_id: str) -> int:
    """In bytes, of the input and the result. The cost does not grow with them."""
    if connection.dialect.name != "sqlite":
        both = func.octet_length(cases.c.input) + func.coalesce(func.octet_length(cases.c.result), 0)
        return connection.scalar(select(both).where(_THIS), {"id": case_id}) or 0
    total = 0
    _snapshot(connection)
    for part in ("input", "result"):
        if (blob := _blob(connection, case_id, part)) is not None:
            with blob:
                total += len(blob)
    return total


def copy(connection: Connection, case_id: str, part: Part, file: IO[bytes]) -> bool:
    """False if the part is null, or the case is gone."""
    if connection.dialect.name != "sqlite":
        # Whole, for Postgres would decompress all that comes before each piece.
        text = connection.scalar(select(cases.c[part]).where(_THIS), {"id": case_id}) or ""
        for start in range(0, len(text), PIECE_BYTES):
            file.write(text[start : start + PIECE_BYTES].encode())
        return bool(text)
    _snapshot(connection)
    if (blob := _blob(connection, case_id, part)) is None:
        return False
    with blob:
        while piece := blob.read(PIECE_BYTES):
            file.write(piece)
    return True
