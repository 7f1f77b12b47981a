"""A case as evidence: its labels, its lock, what was done to it, and how it differs from another."""

from datetime import datetime
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from app.api.bodies import body_as
from app.api.context import CaseId, caller_of, cases_of, in_thread
from app.api.openapi import json_body
from app.api.reading import find, stored_response
from app.api.resources import Case
from app.schema.declaring.stored import compact, read_stored
from app.schema.fields.differences import differences
from app.schema.fields.model import Model
from app.schema.fields.types import Label, about_term
from app.schema.words import glossary
from app.schema.words.text import Text
from app.store import cases
from app.store.events import Action

router = APIRouter(prefix="/v1/cases", tags=["Cases"])

_MOST_DIFFERENCES = 100_000
_EFFORT_TO_COMPARE_A_BYTE = 20
_KEPT_OR_CLEARED = Text(
    "Left out, it stays. Null clears it.", "보내지 않으면 그대로 두고, 빈 값을 보내면 지웁니다."
)


class CaseLabels(Model):
    name: Annotated[Label | None, about_term(glossary.NAME, _KEPT_OR_CLEARED)] = None
    reference: Annotated[Label | None, about_term(glossary.REFERENCE, _KEPT_OR_CLEARED)] = None


class CaseEvent(BaseModel):
    action: Action
    at: datetime
    key_id: str | None = Field(description="Null with no key, and for the operator's commands.")
    author: str | None
    details: dict[str, Any] = Field(description="Such as the `fields` that changed, or the `link_id`.")


class EventList(BaseModel):
    items: list[CaseEvent]


class CaseDifference(BaseModel):
    path: str
    before: Any = Field(description="Null where the other case has nothing.")
    after: Any


class CaseDifferences(BaseModel):
    inputs: list[CaseDifference]
    results: list[CaseDifference]
    complete: bool = Field(description=f"False if either list was cut at {_MOST_DIFFERENCES:,}.")


@router.patch(
    "/{id}",
    response_model=Case,
    openapi_extra=json_body(CaseLabels, "Rename", {"name": "Highway, second round"}, required=True),
)
async def change_case(request: Request, case_id: CaseId) -> Response:
    """Change the name or reference. The stored input and result never change. A locked case is a 409."""
    labels = (await body_as(request, CaseLabels)).model_dump(exclude_unset=True)
    await in_thread(request, 0, cases_of(request).relabel, caller_of(request), case_id, labels)
    return await stored_response(request, case_id)


@router.post("/{id}/lock", response_model=Case)
async def lock_case(request: Request, case_id: CaseId) -> Response:
    """Mark a finished case as submitted. Only the operator's `pppval cases unlock` undoes this."""
    await in_thread(request, 0, cases_of(request).lock, caller_of(request), case_id)
    return await stored_response(request, case_id)


@router.get("/{id}/events")
def list_events(request: Request, case_id: CaseId) -> EventList:
    """What was done to the case, oldest first."""
    found = cases_of(request).events(caller_of(request), case_id)
    return EventList(items=[CaseEvent.model_validate(event.as_json()) for event in found])


@router.get("/{id}/differences", response_model=CaseDifferences)
async def read_differences(
    request: Request,
    case_id: CaseId,
    earlier_id: Annotated[
        str,
        Query(
            alias="from",
            description="The id of another case of this kind, which gives each `before`.",
            openapi_examples={"highway": {"value": "demo-highway"}},
        ),
    ],
) -> Response:
    """Each input and result that differs, by dotted path. Lists are compared by position."""
    stored, caller = cases_of(request), caller_of(request)
    size = (await find(request, case_id)).size
    caller.require_key()
    size += (await find(request, earlier_id)).size

    def compare() -> str:
        case = stored.read_succeeded(caller, case_id)
        return _compared(stored.read_earlier(caller, case, earlier_id), case)

    text = await in_thread(request, _EFFORT_TO_COMPARE_A_BYTE * size, compare)
    return Response(text, media_type="application/json")


def _compared(earlier: cases.Case, case: cases.Case) -> str:
    texts = {"inputs": (earlier.input, case.input), "results": (earlier.result, case.result)}
    body: dict[str, object] = {}
    complete = True
    for part, (before, after) in texts.items():
        found = differences(read_stored(before or "null"), read_stored(after or "null"))
        body[part] = [difference._asdict() for difference in islice(found, _MOST_DIFFERENCES)]
        complete = complete and next(found, None) is None
    return compact(body | {"complete": complete})
