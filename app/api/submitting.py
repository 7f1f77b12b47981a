"""From a request's data to a stored case: what JSON bodies and uploaded files share."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field
from starlette.requests import Request
from starlette.responses import Response

from app.analyses.subject import Analysis
from app.api.context import EFFORT_A_BYTE, LIGHT_EFFORT, caller_of, cases_of, computed, in_thread
from app.api.reading import LARGE_BYTES, stored_response
from app.api.resources import case_response
from app.api.turns import CHECK_EFFORT
from app.cases import Idempotency, Submission, new_case
from app.copying.copies import names_cases
from app.schema.declaring.kind import AnyKind, Mode, Parsed
from app.schema.fields.model import Model
from app.schema.fields.types import Context, Label, about
from app.schema.fields.validation import validate
from app.schema.words.refusals import InputError, Refusal
from app.schema.words.text import CaseWarning, Text

STATUS: dict[Mode, int] = {"valuation": 201, "simulation": 202}
IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "Repeated with the same request, it returns the first case. With another, it is refused.",
    "schema": {"type": "string", "maxLength": 200},
}
_BAD_KEY = Refusal(
    "invalid_idempotency_key",
    "is too long or not plain text. Send up to 200 characters.",
    "{field}이(가) 너무 길거나 일반 문자가 아닙니다. 200자 이내로 보내십시오.",
)


class Lineage(Model):
    """What any request may say beside its kind's fields. It is kept with the case, and is no part of the input."""

    based_on: Annotated[
        Annotated[list[Label], Field(max_length=1000, fail_fast=True)] | None,
        about(
            "Based on",
            "바탕이 된 분석",
            Text(
                "The ids of your cases that this one was built from. Not for a request inside another.",
                "이 분석의 바탕이 된 저장된 분석의 번호입니다.",
            ),
        ),
    ] = None


async def _lineage(request: Request, data: object) -> tuple[object, list[str]]:
    """The request without its `based_on`, and that."""
    if not isinstance(data, dict) or "based_on" not in data:
        return data, []
    rest = dict(data)
    based_on = validate(Lineage, {"based_on": rest.pop("based_on")}, Context()).based_on or []
    await in_thread(request, 0, cases_of(request).check_sources, caller_of(request), based_on)
    return rest, based_on


async def admitted(
    request: Request, kind: AnyKind, mode: Mode, data: object, size: int, *, stored: bool = True
) -> Parsed[Any]:
    """`size` is the input's length in bytes. Checking an analysis or a job may itself run the model."""
    data, based_on = await _lineage(request, data)
    cases, copied = cases_of(request), None
    if await computed(request, size, names_cases, kind, data, cases.settings):
        copied = await in_thread(request, CHECK_EFFORT, cases.copied, caller_of(request), kind, data)
        data, size = copied.data, size + copied.size
    runs_model = mode == "simulation" or issubclass(kind.request, Analysis)
    effort = max(EFFORT_A_BYTE * size, CHECK_EFFORT if runs_model else 0)
    parsed = await computed(request, effort, lambda: kind.admit(data, cases.settings, mode, stored=stored))
    if copied:
        parsed.warnings += [*copied.warnings, *parsed.request.warnings_when_varied(copied.changes)]
        parsed.based_on += copied.case_ids
    parsed.based_on += based_on
    return parsed


async def submit(
    request: Request,
    kind: AnyKind,
    mode: Mode,
    data: object,
    *,
    size: int,
    upload: str | None = None,
    warnings: Sequence[CaseWarning] = (),
) -> Response:
    """`upload` is JSON text that says how a file was read, and `warnings` are what reading it raised."""
    cases, caller, idempotency = cases_of(request), caller_of(request), None
    if key := request.headers.get("idempotency-key"):
        if len(key) > 200 or not key.isprintable():
            raise InputError(("Idempotency-Key",), _BAD_KEY())
        idempotency = await computed(
            request, EFFORT_A_BYTE * size, Idempotency.of, key, mode, kind.name, data
        )
        if first := await in_thread(request, 0, cases.repeated, caller, idempotency):
            return await stored_response(request, first.id, STATUS[mode])
    parsed = await admitted(request, kind, mode, data, size)
    parsed.warnings.extend(warnings)
    submission = Submission(
        caller=caller, kind=kind, mode=mode, parsed=parsed, idempotency=idempotency, upload=upload
    )
    effort = parsed.effort if mode == "valuation" else 0
    if mode == "valuation" and not idempotency and effort + EFFORT_A_BYTE * size < LIGHT_EFFORT:
        await request.app.state.commits.keep(caller, case := new_case(submission, cases.settings))
    else:
        case = await in_thread(request, effort, cases.submit, submission)
    if len(case.result or "") > LARGE_BYTES:
        return await stored_response(request, case.id, STATUS[mode])
    return case_response(request, case, STATUS[mode])
