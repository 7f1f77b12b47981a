"""One bare value for a spreadsheet's cell. Nothing is stored, for a spreadsheet repeats its requests."""

import json
from collections.abc import Sequence
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse

from app.api.context import EFFORT_A_BYTE, CaseId, computed
from app.api.direct_route import DirectRoute
from app.api.reading import find
from app.api.sheet_parameters import DECIMAL, dotted_fields, kind_in, kind_parameter, option
from app.api.submitting import admitted
from app.catalog import kinds
from app.copying.units import relabelled
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json, unit_of
from app.schema.declaring.stored import input_as_typed, read_stored, warnings_in
from app.schema.fields.rate_names import rates_still_dated
from app.schema.words.refusals import InputError, Refusal
from app.schema.words.text import CaseWarning
from app.sheets.notation.numbers import bare_number
from app.sheets.query.cell_value import asked_field, fresh_value, stored_value
from app.sheets.query.options import Query, read_query
from app.sheets.query.parameters import with_parameters
from app.store.cases import Case

router = APIRouter(tags=["Spreadsheets"], default_response_class=PlainTextResponse)

_VALUATIONS = [name for name, kind in kinds().items() if kind.value]
_EFFORT_A_QUERY_BYTE = 50
_OPTIONS = [
    DECIMAL,
    option("on_error", "With `text`, an error is a 200 that starts with `#ERROR:`.", "status", "text"),
    option("lang", "Of `field=warnings`.", "en", "ko"),
]

_NO_WHAT_IF = Refusal(
    "what_if_of_simulation",
    "asks for a what-if, but the case is a simulation. Post the changed input to /v1/simulations/{kind}.",
    "시뮬레이션은 {field}만 바꿔 바로 계산할 수 없습니다. 바꾼 입력값을 /v1/simulations/{kind} 경로로 보내십시오.",
)


def _field(example: str, more: str = "") -> Json:
    description = f"A dotted path in the result, `input.` and a path in the input, or `warnings`.{more}"
    return option("field", description) | {"required": True, "example": example}


async def read_cell(request: Request) -> PlainTextResponse:
    """Values a request and stores nothing. A list is split on `;` where there is one, else on `,`."""
    kind, query = kind_in(request, "valuation"), read_query(request.scope["query_string"])
    asked_field(kind, query)
    return await _valued(request, kind, {}, query, 0)


router.add_api_route(
    "/v1/valuations/{kind}",
    read_cell,
    route_class_override=DirectRoute,
    summary="One value, from parameters",
    openapi_extra={
        "parameters": [
            kind_parameter(_VALUATIONS, "cashflow"),
            _field("npv"),
            dotted_fields("The request's fields, by dotted path.", {"flows": "-100,60,60", "rate": "4.5%"}),
            *_OPTIONS,
        ]
    },
)


@router.get(
    "/v1/cases/{id}/value",
    summary="One value of a case, or a what-if",
    openapi_extra={
        "parameters": [
            _field("guarantee_value", " `status` and `progress` answer while a simulation runs."),
            dotted_fields("Changes to the stored input, by dotted path.", {"volatility": "0.3"}),
            *_OPTIONS,
        ]
    },
)
async def read_case_cell(request: Request, case_id: CaseId) -> PlainTextResponse:
    """The stored value or, given changes, that of a fresh request with them. The case stays as it is."""
    found = await find(request, case_id)
    case, effort = found.case, EFFORT_A_BYTE * found.size
    kind, query = kinds()[case.kind], read_query(request.scope["query_string"])
    field = asked_field(kind, query)
    if query.fields:
        if case.chunk_count or case.status != "succeeded" or not kind.value:
            raise InputError(next(iter(query.fields)), _NO_WHAT_IF(kind=kind.name))
        given, size, warnings = await found.use(effort, lambda whole: _to_change(kind, whole, query))
        return await _valued(request, kind, given, query, size, warnings)
    if field in ("status", "progress"):
        progress = bare_number(case.progress, query.mark or ".")
        return PlainTextResponse(case.status if field == "status" else progress)
    return PlainTextResponse(await found.use(effort, lambda whole: _stored(whole, query), needs_result=True))


def _to_change(kind: AnyKind, case: Case, query: Query) -> tuple[Any, int, list[CaseWarning]]:
    given = input_as_typed(kind, case.input, case.warnings, query.fields)
    return given, len(case.input), warnings_in(case.warnings)


def _with_query(kind: AnyKind, given: Any, query: Query) -> Json:
    try:
        return with_parameters(kind.request, given, query)
    except InputError as error:
        raise kind.titles(given | query.fields).of_error(error) from None


async def _valued(
    request: Request,
    kind: AnyKind,
    given: Any,
    query: Query,
    size: int,
    inherited: Sequence[CaseWarning] = (),
) -> PlainTextResponse:
    length = len(request.scope["query_string"])
    data = await computed(request, _EFFORT_A_QUERY_BYTE * length, _with_query, kind, given, query)
    parsed = await admitted(request, kind, "valuation", data, size + length, stored=False)
    if given:
        parsed.warnings += parsed.request.warnings_when_varied(query.fields)
        parsed.warnings += rates_still_dated(data, inherited) + relabelled(unit_of(given), unit_of(data))
    return PlainTextResponse(await computed(request, parsed.effort, fresh_value, kind, parsed, query))


def _stored(case: Case, query: Query) -> str:
    result = read_stored(case.result or "{}")
    return stored_value(json.loads(case.input), result, warnings_in(case.warnings), query)
