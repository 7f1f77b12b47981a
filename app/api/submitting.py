"""From a request's data to a stored case: what JSON bodies and uploaded files share."""

from collections.abc import Sequence
from typing import Any

from starlette.requests import Request
from starlette.responses import Response

from app.analyses.subject import Analysis
from app.api.context import HEAVY_EFFORT, LIGHT_EFFORT, caller_of, cases_of, computed, in_thread
from app.api.resources import case_response
from app.cases import Idempotency, Submission, new_case
from app.copying.copies import Copied, names_cases
from app.schema.declaring.kind import AnyKind, Mode, Parsed
from app.schema.words.refusals import InputError
from app.schema.words.text import CaseWarning

STATUS: dict[Mode, int] = {"valuation": 201, "simulation": 202}
EFFORT_A_BYTE = 5  # to read and validate input
IDEMPOTENCY_KEY = {
    "name": "Idempotency-Key",
    "in": "header",
    "description": "Repeated with the same request, it returns the first case. With another, it is refused.",
    "schema": {"type": "string", "maxLength": 200},
}


async def admitted(request: Request, kind: AnyKind, mode: Mode, data: object, size: int) -> Parsed[Any]:
    """`size` is the input's length in bytes. Checking an analysis or a job may itself run the model."""
    cases, copied = cases_of(request), Copied(data)
    if await computed(request, size, names_cases, kind, data, cases.settings):
        owner = None if "link" in request.query_params else caller_of(request).owner
        copied = await in_thread(request, HEAVY_EFFORT / 2, cases.copied, owner, kind, data)
    runs_model = mode == "simulation" or issubclass(kind.request, Analysis)
    effort = max(EFFORT_A_BYTE * (size + copied.size), HEAVY_EFFORT / 2 if runs_model else 0)
    parsed = await computed(request, effort, kind.admit, copied.data, cases.settings, mode)
    parsed.warnings.extend(copied.warnings)
    parsed.based_on.extend(copied.case_ids)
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
    cases, owner, idempotency = cases_of(request), caller_of(request).owner, None
    if key := request.headers.get("idempotency-key"):
        if len(key) > 200 or not key.isprintable():
            raise InputError(
                ("Idempotency-Key",), "is too long or not plain text. Send up to 200 characters."
            )
        idempotency = await computed(
            request, EFFORT_A_BYTE * size, Idempotency.of, key, mode, kind.name, data
        )
        if first := await in_thread(request, 0, cases.repeated, owner, idempotency):
            return case_response(request, first, STATUS[mode])
    parsed = await admitted(request, kind, mode, data, size)
    parsed.warnings.extend(warnings)
    submission = Submission(
        owner=owner, kind=kind, mode=mode, parsed=parsed, idempotency=idempotency, upload=upload
    )
    effort = parsed.effort if mode == "valuation" else 0
    if mode == "valuation" and not idempotency and effort + EFFORT_A_BYTE * size < LIGHT_EFFORT:
        await request.app.state.commits.keep(case := new_case(submission))
    else:
        case = await in_thread(request, effort, cases.submit, submission)
    return case_response(request, case, STATUS[mode])
