"""API keys and links. Both are 256 random bits, so one round of SHA-256 is enough to store them safely."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, delete, func, insert, or_, select, update

from app.store.tables import cases, keys, links, now


@dataclass(frozen=True)
class Key:
    id: str
    digest: str
    owner: str
    read_only: bool
    created_at: datetime
    revoked_at: datetime | None


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode("utf-8", "replace")).hexdigest()


def create(connection: Connection, owner: str, *, read_only: bool) -> str:
    """The key itself, which cannot be shown again. It reads pppval_ID_SECRET."""
    key_id = secrets.token_hex(6)
    secret = f"pppval_{key_id}_{secrets.token_hex(32)}"
    row = {
        "id": key_id,
        "digest": digest(secret),
        "owner": owner,
        "read_only": read_only,
        "created_at": now(),
    }
    connection.execute(insert(keys).values(row))
    return secret


def every(connection: Connection) -> list[Key]:
    """Revoked ones too: revoking the last key must not open the service."""
    return [Key(**row) for row in connection.execute(select(keys).order_by(keys.c.created_at)).mappings()]


def revoke(connection: Connection, id_or_key: str) -> bool:
    query = update(keys).where(or_(keys.c.id == id_or_key, keys.c.digest == digest(id_or_key)))
    return bool(connection.execute(query.values(revoked_at=func.coalesce(keys.c.revoked_at, now()))).rowcount)


def create_link(connection: Connection, case_id: str, key_id: str | None, expires_at: datetime) -> str:
    token = secrets.token_hex(32)
    connection.execute(delete(links).where(links.c.expires_at < now()))
    connection.execute(
        insert(links).values(digest=digest(token), case_id=case_id, key_id=key_id, expires_at=expires_at)
    )
    return token


def follow_link(connection: Connection, token: str) -> tuple[str, str] | None:
    """The case and its owner. A link ends when it expires, or with the key that made it."""
    query = (
        select(cases.c.id, cases.c.owner)
        .select_from(links.join(cases).outerjoin(keys, keys.c.id == links.c.key_id))
        .where(links.c.digest == digest(token), links.c.expires_at > now(), keys.c.revoked_at.is_(None))
    )
    row = connection.execute(query).first()
    return (row.id, row.owner) if row else None
