"""What only the operator may do, to any owner's cases: unlock one, and purge the old."""

from dataclasses import replace
from datetime import datetime

from app.cases.caller import Caller
from app.store import cases, events
from app.store.database import Database

_BATCH = 200  # cases a transaction, so that a running service waits only briefly for its turn


def unlock(database: Database, case_id: str, author: str | None) -> bool | None:
    """Whether the case was locked, or None if there is no such case."""
    with database.write() as connection:
        owner = cases.owner_of(connection, case_id)
        if owner is None or (case := cases.hold(connection, owner, case_id)) is None:
            return None
        if case.locked_at:
            cases.set_record(connection, replace(case, locked_at=None))
            events.add(connection, Caller(owner, author=author).did("unlocked", case_id))
        return case.locked_at is not None


def purgeable(database: Database, before: datetime, owner: str | None) -> list[str]:
    with database.read() as connection:
        return cases.unlocked_before(connection, before, owner)


def purge(database: Database, case_ids: list[str], author: str | None) -> int:
    """Spares any that has been locked since it was listed. A job ends at its next chunk."""
    count = 0
    for start in range(0, len(case_ids), _BATCH):
        with database.write() as connection:
            if owners := cases.hold_unlocked(connection, case_ids[start : start + _BATCH]):
                cases.remove(connection, list(owners))
                deletions = (
                    Caller(owner, author=author).did("deleted", case_id, purged=True)
                    for case_id, owner in owners.items()
                )
                events.add(connection, *deletions)
        count += len(owners)
    return count
