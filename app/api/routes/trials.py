"""A valuation that is not stored, for a form that shows figures while its inputs are still being checked."""

from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from app.api.context import cases_of, computed
from app.api.resources import CaseWarning
from app.api.sheet_parameters import kind_in, kind_parameter
from app.api.submitting import EFFORT_A_BYTE, admitted
from app.catalog import kinds
from app.schema.declaring.kind import AnyKind, Parsed
from app.schema.declaring.stored import warnings_text
from app.schema.fields.json_text import read_json

router = APIRouter(tags=["Valuations"])

_BODY = {"schema": {"type": "object"}, "example": {"flows": [-100, 60, 60], "rate": "4.5%"}}


class Trial(BaseModel):
    input: dict[str, Any] = Field(description="With its defaults.")
    result: dict[str, Any]
    warnings: list[CaseWarning]


def _trial_text(kind: AnyKind, parsed: Parsed[Any]) -> str:
    answer = kind.run(parsed)
    warnings = warnings_text(answer.warnings, kind.titles(parsed.request))
    return f'{{"input":{parsed.input},"result":{answer.result},"warnings":{warnings}}}'


@router.post(
    "/v1/valuations/{kind}/trial",
    summary="A valuation that is not stored",
    response_model=Trial,
    openapi_extra={
        "parameters": [kind_parameter([name for name, kind in kinds().items() if kind.value], "cashflow")],
        "requestBody": {"required": True, "content": {"application/json": _BODY}},
    },
)
async def try_valuation(request: Request) -> Response:
    """Takes the kind's own request, and gives what its case would hold."""
    kind, raw = kind_in(request, "valuation"), await request.body()
    data = await computed(request, EFFORT_A_BYTE * len(raw), read_json, raw, cases_of(request).settings)
    parsed = await admitted(request, kind, "valuation", data, len(raw))
    text = await computed(request, parsed.effort, _trial_text, kind, parsed)
    return Response(text, media_type="application/json")
