"""Links, each of which reads one case. As with a key, only the token's digest is kept."""

import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import Connection, RowMapping, Select, delete, insert, select

from app.store.keys import digest
from app.store.tables import cases, keys, links, now

Scope = Literal["report"]


@dataclass(frozen=True)
class Link:
    digest: str
    case_id: str
    key_id: str | None
    expires_at: datetime
    scope: Scope | None
    created_at: datetime | None  # 1.0.0 did not keep it

    @property
    def id(self) -> str:
        """It may be shown, for the token cannot be found from it."""
        return self.digest[:16]


def create(
    connection: Connection, case_id: str, key_id: str | None, scope: Scope | None, expires_at: datetime
) -> tuple[str, Link]:
    token = secrets.token_hex(32)
    link = Link(digest(token), case_id, key_id, expires_at, scope, now())
    connection.execute(delete(links).where(links.c.expires_at < now()))
    connection.execute(insert(links).values(vars(link)))
    return token, link


def _in_force() -> Select[Any]:
    """A link ends when it expires, or with the key that made it."""
    with_key = links.outerjoin(keys, keys.c.id == links.c.key_id)
    return select(links).select_from(with_key).where(links.c.expires_at > now(), keys.c.revoked_at.is_(None))


def _link(row: RowMapping) -> Link:
    return Link(**{column.name: row[column] for column in links.c})


def follow(connection: Connection, token: str) -> tuple[Link, str] | None:
    """The link, and its case's owner."""
    query = _in_force().join(cases, cases.c.id == links.c.case_id).add_columns(cases.c.owner)
    row = connection.execute(query.where(links.c.digest == digest(token))).mappings().first()
    return (_link(row), row["owner"]) if row else None


def of_case(connection: Connection, case_id: str) -> list[Link]:
    query = _in_force().where(links.c.case_id == case_id).order_by(links.c.created_at.nulls_first())
    return [_link(row) for row in connection.execute(query).mappings()]


def remove(connection: Connection, link: Link) -> None:
    connection.execute(delete(links).where(links.c.digest == link.digest))
