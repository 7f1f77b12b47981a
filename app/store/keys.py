"""API keys. Each is 256 random bits, so one round of SHA-256 is enough to store it safely."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, func, insert, or_, select, update

from app.store.tables import keys, now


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
