"""The record: authors, lineage, locks, search, events and the scope of links. No row of `cases` changes."""

from unicodedata import normalize

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    moment = sa.DateTime(timezone=True)
    records = op.create_table(
        "records",
        sa.Column("case_id", sa.Text, sa.ForeignKey("cases.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("created_at", moment, nullable=False),
        sa.Column("labels", sa.Text, nullable=False),
        sa.Column("author", sa.Text),
        sa.Column("based_on", sa.Text),
        sa.Column("locked_at", moment),
    )
    op.create_table(
        "events",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("case_id", sa.Text, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("at", moment, nullable=False),
        sa.Column("key_id", sa.Text),
        sa.Column("author", sa.Text),
        sa.Column("details", sa.Text),
    )
    op.add_column("links", sa.Column("scope", sa.Text))
    op.add_column("links", sa.Column("created_at", moment))

    _record_labels(records)
    op.execute(
        """INSERT INTO events (case_id, owner, action, at, details)
        SELECT id, owner, action, at, '{"reconstructed": true}' FROM (
            SELECT id, owner, 'created' AS action, created_at AS at FROM cases
            UNION ALL SELECT id, owner, 'cancelled', finished_at FROM cases WHERE status = 'cancelled'
        ) AS known ORDER BY at, action DESC"""
    )

    authored = sa.text("author IS NOT NULL")
    op.create_index("records_newest", "records", ["owner", "created_at", "case_id"])
    op.create_index(
        "records_by_author",
        "records",
        ["owner", "author", "created_at", "case_id"],
        sqlite_where=authored,
        postgresql_where=authored,
    )
    op.create_index("events_by_case", "events", ["case_id"])
    # Without `id`, which ends the list's order, SQLite passed this index over.
    op.drop_index("cases_by_reference", "cases")
    op.create_index("cases_by_reference", "cases", ["owner", "reference", "created_at", "id"])


def _record_labels(records: sa.Table) -> None:
    """Oldest first, so that a search reads the table in its own order."""
    connection = op.get_bind()
    query = sa.text(
        "SELECT id, owner, created_at, name, reference FROM cases "
        "WHERE name IS NOT NULL OR reference IS NOT NULL ORDER BY owner, created_at, id"
    ).columns(created_at=records.c.created_at.type)
    for rows in connection.execute(query.execution_options(stream_results=True)).partitions(5_000):
        new = [
            {"case_id": case_id, "owner": owner, "created_at": created_at, "labels": _folded(name, reference)}
            for case_id, owner, created_at, name, reference in rows
        ]
        connection.execute(sa.insert(records), new)


def _folded(name: str | None, reference: str | None) -> str:
    return normalize("NFKC", normalize("NFKC", f"{name or ''}\x1f{reference or ''}").casefold())
