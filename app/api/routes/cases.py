"""Reading, listing, cancelling and deleting cases."""

import re
from contextlib import suppress
from datetime import UTC, datetime, tzinfo
from typing import Annotated
from unicodedata import normalize
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response
from pydantic import BeforeValidator

from app.api.context import CaseId, base_url, caller_of, cases_of, in_thread
from app.api.reading import stored_response
from app.api.resources import Case, CasePage, case_text
from app.cases.listing import page
from app.schema.declaring.stored import compact
from app.schema.fields.types import Label
from app.schema.words.general_refusals import WRONG_TYPE
from app.schema.words.refusals import InputError, show
from app.schema.words.text import Text
from app.store.cases import Status
from app.store.search import Filters

router = APIRouter(prefix="/v1/cases", tags=["Cases"])

_ANY_ROUTE = ("key", "lang", "on_error")
_MomentText = Annotated[
    Label | None, Query(description="ISO 8601: a date or a time. With no offset, in the service's time zone.")
]
_SEND_MOMENT = Text(
    "Send a date such as 2026-03-01, or a time such as 2026-03-01T09:00:00+09:00.",
    "2026-03-01과 같은 날짜나 2026-03-01T09:00:00+09:00과 같은 시각을 입력하십시오.",
)


def _moment(name: str, given: str | None, zone: tzinfo) -> datetime | None:
    if not given:
        return None
    # An offset's + that was not escaped in the URL arrives as a space.
    text = re.sub(r"(:[0-9.]+) ([0-9]{2}(?::?[0-9]{2})?)$", r"\1+\2", given)
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or zone).astimezone(UTC)
    raise InputError(name, WRONG_TYPE(value=show(given), mend=_SEND_MOMENT))


def _unknown_filters(request: Request) -> dict[str, str]:
    """As a header. A refusal would break programs written for 1.0.0, which ignored them."""
    known = [parameter.alias for parameter in request.scope["route"].dependant.query_params]
    unknown = [quote(name[:40]) for name in request.query_params if name not in (*known, *_ANY_ROUTE)]
    words = f"Unknown filters were ignored: {', '.join(unknown[:5])}. Choose from: {', '.join(known)}."
    return {"Warning": f'299 pppval "{words}"'} if unknown else {}


@router.get("", response_model=CasePage)
def list_cases(
    request: Request,
    kind: Label | None = None,
    status: Annotated[Status | None, BeforeValidator(lambda given: given or None)] = None,
    reference: Label | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
    cursor: Annotated[str | None, Query(description="The `next_cursor` of the page before.")] = None,
    *,
    q: Annotated[Label | None, Query(description="Part of a name or reference, in any case.")] = None,
    author: Label | None = None,
    created_after: _MomentText = None,
    created_before: _MomentText = None,
) -> Response:
    """Your cases, newest first, without `input` and `result`. A `Warning` header names any unknown filter."""
    cases = cases_of(request)
    filters = Filters(
        kind=kind,
        status=status,
        reference=reference,
        text=q,
        author=author and normalize("NFC", author.strip()),
        created_after=_moment("created_after", created_after, cases.settings.time_zone),
        created_before=_moment("created_before", created_before, cases.settings.time_zone),
    )
    found, following = page(cases.database, caller_of(request), filters, limit=limit, cursor=cursor)
    base = base_url(request)
    items = ",".join(case_text(case, base, whole=False) for case in found)
    text = f'{{"items":[{items}],"next_cursor":{compact(following)}}}'
    return Response(text, headers=_unknown_filters(request), media_type="application/json")


@router.get("/{id}", response_model=Case)
async def read_case(request: Request, case_id: CaseId) -> Response:
    """The case, in any status. Poll it until the status is succeeded, failed or cancelled."""
    return await stored_response(request, case_id)


@router.post("/{id}/cancel", response_model=Case)
async def cancel_case(request: Request, case_id: CaseId) -> Response:
    """Stop a simulation and keep its input. A case that has succeeded or failed is a 409."""
    await in_thread(request, 0, cases_of(request).cancel, caller_of(request), case_id)
    return await stored_response(request, case_id)


@router.delete("/{id}", status_code=204)
def delete_case(request: Request, case_id: CaseId) -> None:
    """Remove a case for good, with its job and its links. Its events stay. A locked case is a 409."""
    cases_of(request).delete(caller_of(request), case_id)
