"""The tables. A change here needs a new migration; a released one is never edited."""

from datetime import UTC, datetime

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Dialect,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    text,
)


class Moment(TypeDecorator[datetime]):
    """A time in UTC, on SQLite too, which keeps no zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


def now() -> datetime:
    return datetime.now(UTC)


def moment_text(moment: datetime) -> str:
    return moment.isoformat(timespec="microseconds").replace("+00:00", "Z")


metadata = MetaData()

# JSON is kept as text, so that a case reads back byte for byte and is sent without being parsed.
cases = Table(
    "cases",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),  # empty for a case made before any key existed
    Column("kind", Text, nullable=False),
    Column("name", Text),
    Column("reference", Text),
    Column("status", Text, nullable=False),
    Column("chunk_count", Integer, nullable=False),  # 0 until a worker has planned the job
    Column("chunks_done", Integer, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("finished_at", Moment),
    Column("engine_version", Text, nullable=False),
    Column("idempotency_key", Text),
    Column("fingerprint", Text),
    Column("method", Text, nullable=False),
    Column("warnings", Text, nullable=False),
    Column("error", Text),
    Column("upload", Text),
    Column("input", Text, nullable=False),
    Column("result", Text),
    Index("cases_newest", "owner", "created_at", "id"),
    Index("cases_by_reference", "owner", "reference", "created_at", "id"),
    Index("cases_by_status", "status", "owner"),
    Index("cases_by_idempotency_key", "owner", "idempotency_key", unique=True),
)

# What is known about a case, beside its contents. It is apart from `cases` so that a search reads little, and
# because SQLite reaches an added column only through the whole of `result`. A case with nothing here has no row.
records = Table(
    "records",
    metadata,
    Column("case_id", Text, ForeignKey("cases.id", ondelete="CASCADE"), primary_key=True),
    Column("owner", Text, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("labels", Text, nullable=False),  # the name and reference, folded for search
    Column("author", Text),
    Column("based_on", Text),
    Column("locked_at", Moment),
    Index("records_newest", "owner", "created_at", "case_id"),
    Index(
        "records_by_author",
        *("owner", "author", "created_at", "case_id"),
        sqlite_where=text("author IS NOT NULL"),
        postgresql_where=text("author IS NOT NULL"),
    ),
)

events = Table(
    "events",
    metadata,
    Column("number", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    Column("case_id", Text, nullable=False),  # no foreign key, for events outlive their case
    Column("owner", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("at", Moment, nullable=False),
    Column("key_id", Text),
    Column("author", Text),
    Column("details", Text),
    Index("events_by_case", "case_id"),
)

chunks = Table(
    "chunks",
    metadata,
    Column("case_id", Text, ForeignKey("cases.id", ondelete="CASCADE"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("summary", LargeBinary, nullable=False),
)

workers = Table(
    "workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("engine_version", Text, nullable=False),
    Column("alive_until", Double, nullable=False),  # seconds since 1970, by the database's clock
)

keys = Table(
    "keys",
    metadata,
    Column("id", Text, primary_key=True),
    Column("digest", Text, nullable=False),
    Column("owner", Text, nullable=False),
    Column("read_only", Boolean, nullable=False),
    Column("created_at", Moment, nullable=False),
    Column("revoked_at", Moment),
)

links = Table(
    "links",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("case_id", Text, ForeignKey("cases.id", ondelete="CASCADE"), nullable=False),
    Column("key_id", Text),
    Column("expires_at", Moment, nullable=False),
    Column("scope", Text),
    Column("created_at", Moment),
    Index("links_by_case", "case_id"),
    Index("links_by_expiry", "expires_at"),
)
