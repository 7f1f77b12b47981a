"""A case as the API shows it. The models describe it; `case_text` writes it from the stored JSON."""

import json
from datetime import datetime
from typing import Any

from pydantic import BaseModel, Field
from starlette.requests import Request
from starlette.responses import Response

from app.api.context import base_url
from app.schema.declaring.stored import compact
from app.schema.words.warning_codes import Level
from app.store import cases
from app.store.cases import UNFINISHED, Status
from app.store.tables import moment_text

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Method(BaseModel):
    model: str
    source: str
    prices: str = Field(description="Whether amounts are nominal or at constant prices.")


class CaseWarning(BaseModel):
    code: str = Field(description="Stable from release to release. The messages are not.")
    level: Level | None = Field(
        None, description="`decision` could change what is decided. Absent from cases stored by 1.0.0."
    )
    message: str
    message_ko: str


class CaseError(BaseModel):
    code: str
    message: str
    message_ko: str | None = Field(None, description="Absent from cases stored by 1.0.0.")


class CaseSummary(BaseModel):
    id: str
    url: str
    kind: str
    name: str | None
    reference: str | None
    author: str | None = Field(description="The `X-Author` that it was submitted with.")
    based_on: list[str] = Field(description="The ids of the cases that it was built from.")
    locked: bool = Field(description="A locked case has been submitted, and cannot be changed or deleted.")
    locked_at: datetime | None
    status: Status
    progress: float = Field(ge=0, le=1)
    created_at: datetime
    finished_at: datetime | None
    engine_version: str
    method: Method
    warnings: list[CaseWarning]
    error: CaseError | None = Field(description="Why the case failed.")


class Case(CaseSummary):
    upload: dict[str, Any] | None = Field(description="For a case made from a file: how the file was read.")
    input: dict[str, Any] = Field(
        description="With defaults and the seed. Posted again, it gives the same result."
    )
    result: dict[str, Any] | None = Field(description="Null until the case has succeeded.")


class CasePage(BaseModel):
    items: list[CaseSummary]
    next_cursor: str | None


def case_text(case: cases.Case, base: str, *, whole: bool = True) -> str:
    head = {
        "id": case.id,
        "url": f"{base}/v1/cases/{case.id}",
        "kind": case.kind,
        "name": case.name,
        "reference": case.reference,
        "author": case.author,
        "based_on": json.loads(case.based_on) if case.based_on else [],
        "locked": case.locked_at is not None,
        "locked_at": case.locked_at and moment_text(case.locked_at),
        "status": case.status,
        "progress": case.progress,
        "created_at": moment_text(case.created_at),
        "finished_at": case.finished_at and moment_text(case.finished_at),
        "engine_version": case.engine_version,
    }
    stored = ["method", "warnings", "error", *(("upload", "input", "result") if whole else ())]
    return compact(head)[:-1] + "".join(f',"{name}":{getattr(case, name) or "null"}' for name in stored) + "}"


def case_headers(request: Request, case: cases.Case, base: str, status: int) -> dict[str, str]:
    headers = {"Location": f"{base}/v1/cases/{case.id}"} if status != 200 else {}
    if case.status in UNFINISHED or status == 202:
        headers["Retry-After"] = "1"
    request.scope["case_id"] = case.id
    return headers


def case_response(request: Request, case: cases.Case, status: int = 200) -> Response:
    base = base_url(request)
    return Response(
        case_text(case, base), status, case_headers(request, case, base, status), "application/json"
    )
