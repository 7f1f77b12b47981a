"""A caller's cases, a page at a time."""

import re
from datetime import UTC, datetime, timedelta

from app.cases.caller import Caller
from app.schema.words.general_refusals import WRONG_TYPE
from app.schema.words.refusals import InputError, show
from app.schema.words.text import Text
from app.store.cases import ID, Case
from app.store.database import Database
from app.store.search import Filters, newest

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_SEND_CURSOR = Text(
    "Send the next_cursor of the page before.", '앞쪽 응답의 "next_cursor" 값을 그대로 보내십시오.'
)


def page(
    database: Database, caller: Caller, filters: Filters, *, limit: int, cursor: str | None
) -> tuple[list[Case], str | None]:
    """The newest cases after `cursor`, and the cursor of the next page."""
    caller.require_key()
    before = None
    if cursor:
        if not (match := re.fullmatch(rf"([0-9]{{1,17}})\.({ID})", cursor)):
            raise InputError("cursor", WRONG_TYPE(value=show(cursor), mend=_SEND_CURSOR))
        before = _EPOCH + int(match[1]) * _MICROSECOND, match[2]
    with database.read() as connection:
        found = newest(connection, caller.owner, filters, limit=limit + 1, before=before)
    if len(found) <= limit:
        return found, None
    last = found[limit - 1]
    return found[:limit], f"{(last.created_at - _EPOCH) // _MICROSECOND}.{last.id}"
