"""A valuation that is not stored, for a form that shows figures while its inputs are still being checked."""

from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from app.api.bodies import json_of
from app.api.context import computed
from app.api.resources import CaseWarning
from app.api.sheet_parameters import kind_in, kind_parameter
from app.api.submitting import admitted
from app.catalog import kinds
from app.schema.declaring.kind import AnyKind, Parsed
from app.schema.declaring.stored import warnings_text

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
    kind = kind_in(request, "valuation")
    parsed = await admitted(request, kind, "valuation", *await json_of(request))
    text = await computed(request, parsed.effort, _trial_text, kind, parsed)
    return Response(text, media_type="application/json")
