"""The list of an owner's cases, and its filters."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, func, literal, select, tuple_

from app.store.cases import SUMMARY, Case, Status, folded
from app.store.tables import Moment, cases, records


@dataclass(frozen=True, kw_only=True)
class Filters:
    """None is no filter. `text` is part of a name or reference."""

    kind: str | None = None
    status: Status | None = None
    reference: str | None = None
    text: str | None = None
    author: str | None = None
    created_after: datetime | None = None
    created_before: datetime | None = None


def newest(
    connection: Connection, owner: str, filters: Filters, *, limit: int, before: tuple[datetime, str] | None
) -> list[Case]:
    """Summaries. A search walks the narrow table of records, and reads only the cases that match."""
    if filters.text or filters.author:
        tables, walked, case_id = records.join(cases), records, records.c.case_id
    else:
        tables, walked, case_id = cases.outerjoin(records), cases, cases.c.id
    created_at = walked.c.created_at
    equal = {
        cases.c.kind: filters.kind,
        cases.c.status: filters.status,
        cases.c.reference: filters.reference,
        records.c.author: filters.author,
    }
    conditions = [walked.c.owner == owner, *(column == value for column, value in equal.items() if value)]
    if filters.text:  # not LIKE, to which % and _ are patterns
        place_in = func.strpos if connection.dialect.name == "postgresql" else func.instr
        conditions.append(place_in(records.c.labels, folded(filters.text)) > 0)
    if filters.created_after:
        conditions.append(created_at > filters.created_after)
    if filters.created_before:
        conditions.append(created_at < filters.created_before)
    if before:
        conditions.append(
            tuple_(created_at, case_id) < tuple_(literal(before[0], Moment), literal(before[1]))
        )
    query = select(*SUMMARY).select_from(tables).where(*conditions)
    query = query.order_by(created_at.desc(), case_id.desc()).limit(limit)
    return [Case(**row) for row in connection.execute(query).mappings()]
