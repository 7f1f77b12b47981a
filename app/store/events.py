"""What was done to each case, and by whom. Events are only ever added, and hold none of a case's contents."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Literal

from sqlalchemy import ColumnElement, Connection, exists, insert, select

from app.store.cases import NO_OWNER
from app.store.database import Database
from app.store.tables import cases, events, moment_text

Action = Literal["created", "cancelled", "changed", "locked", "unlocked", "linked", "link_revoked", "deleted"]


@dataclass
class Event:
    case_id: str
    owner: str
    action: Action
    at: datetime
    key_id: str | None
    author: str | None
    details: str | None  # JSON text

    def as_json(self) -> dict[str, object]:
        return vars(self) | {"at": moment_text(self.at), "details": json.loads(self.details or "{}")}


_INSERT = insert(events).inline()
_COLUMNS = [events.c[field.name] for field in fields(Event)]


def add(connection: Connection, *new: Event) -> None:
    connection.execute(_INSERT, [vars(event) for event in new])


def of_case(connection: Connection, case_id: str) -> list[Event]:
    """From its creation on, for a demo's id may have been a deleted case's before."""
    query = select(*_COLUMNS).where(events.c.case_id == case_id).order_by(events.c.number)
    found = [Event(*row) for row in connection.execute(query)]
    return found[max((n for n, event in enumerate(found) if event.action == "created"), default=0) :]


def _adopted_by(owner: str) -> ColumnElement[bool]:
    """Events from before any key, of a case that is now the owner's, or was when it was deleted."""
    later = events.alias()
    return (events.c.owner == NO_OWNER) & (
        exists().where(cases.c.id == events.c.case_id, cases.c.owner == owner)
        | exists().where(later.c.case_id == events.c.case_id, later.c.owner == owner)
    )


def every(database: Database, *, case_id: str | None = None, owner: str | None = None) -> Iterator[Event]:
    """Oldest first. They are read in batches, so that a slow reader holds no transaction open."""
    query = select(events.c.number, *_COLUMNS).order_by(events.c.number).limit(5_000)
    if case_id is not None:
        query = query.where(events.c.case_id == case_id)
    if owner is not None:
        query = query.where((events.c.owner == owner) | _adopted_by(owner))
    last = 0
    while True:
        with database.read() as connection:
            rows = connection.execute(query.where(events.c.number > last)).all()
        if not rows:
            return
        yield from (Event(*row[1:]) for row in rows)
        last = rows[-1].number
