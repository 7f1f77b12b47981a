"""Reading, listing, cancelling and deleting cases."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BeforeValidator

from app.api.context import CaseId, base_url, caller_of, cases_of
from app.api.resources import Case, CasePage, case_response, case_text
from app.schema.declaring.stored import compact
from app.schema.fields.types import Label
from app.store.cases import Status

router = APIRouter(prefix="/v1/cases", tags=["Cases"])


@router.get("", response_model=CasePage)
def list_cases(
    request: Request,
    kind: Label | None = None,
    status: Annotated[Status | None, BeforeValidator(lambda given: given or None)] = None,
    reference: Label | None = None,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
    cursor: Annotated[str | None, Query(description="The `next_cursor` of the page before.")] = None,
) -> Response:
    """Your cases, newest first, without `input` and `result`."""
    filters = {"kind": kind or None, "status": status, "reference": reference or None}
    found, following = cases_of(request).page(caller_of(request).owner, limit=limit, cursor=cursor, **filters)
    base = base_url(request)
    items = ",".join(case_text(case, base, whole=False) for case in found)
    return Response(
        f'{{"items":[{items}],"next_cursor":{compact(following)}}}', media_type="application/json"
    )


@router.get("/{id}", response_model=Case)
def read_case(request: Request, case_id: CaseId) -> Response:
    """The case, in any status. Poll it until the status is succeeded, failed or cancelled."""
    return case_response(request, cases_of(request).read(caller_of(request).owner, case_id))


@router.post("/{id}/cancel", response_model=Case)
def cancel_case(request: Request, case_id: CaseId) -> Response:
    """Stop a simulation and keep its input. A case that has succeeded or failed is a 409."""
    return case_response(request, cases_of(request).cancel(caller_of(request).owner, case_id))


@router.delete("/{id}", status_code=204)
def delete_case(request: Request, case_id: CaseId) -> None:
    """Remove a case for good, with its job and its links."""
    cases_of(request).delete(caller_of(request).owner, case_id)
