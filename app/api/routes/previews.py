"""What a file would fill, before anything is valued or stored."""

import json
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from pydantic import Field

from app.api.context import computed
from app.api.parameter_titles import titled
from app.api.problems import FieldError, field_error
from app.api.resources import CaseWarning
from app.api.sheet_parameters import kind_in, kind_parameter
from app.api.submitting import admitted
from app.api.uploaded import UPLOAD_BODY, read_uploaded, upload_parameters
from app.catalog import kinds
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.stored import compact, warnings_text
from app.schema.fields.limits import Limits
from app.schema.words.refusals import Fault, InputError, printable
from app.sheets.query.options import Query
from app.sheets.upload.preview import FilePreview, preview_of
from app.sheets.upload.request import Upload, prepare_upload

router = APIRouter(tags=["Spreadsheets"])


class PreviewError(FieldError):
    about: Literal["file", "request"] = Field(
        description="`file` if reading it failed; `request` if the request that it makes would be refused."
    )


class Preview(FilePreview):
    request: dict[str, Any] = Field(description="What would be valued, as far as it is known.")
    upload: dict[str, Any] = Field(description="How the file was read, as a case tells it.")
    warnings: list[CaseWarning] = Field(description="Of the file and the request. A result may add its own.")
    errors: list[PreviewError] = Field(description="What the upload would be refused for.")


def _look(
    kind: AnyKind, raw: bytes, given: Any, query: Query, limits: Limits
) -> tuple[Upload, FilePreview, list[Fault]]:
    upload, faults = prepare_upload(kind, given, query, limits), []
    try:
        upload.read(raw)
    except InputError as error:
        faults = error.faults
    return upload, preview_of(upload.reading, raw), faults


@router.post(
    "/v1/uploads/{kind}/preview",
    summary="What a CSV or Excel file would fill",
    responses={200: {"model": Preview, "description": "For any file that opens, refused or not."}},
    openapi_extra={
        "requestBody": UPLOAD_BODY,
        "parameters": [
            kind_parameter(list(kinds()), "risk-sharing"),
            *upload_parameters({"risk_free_rate": "1.52%", "volatility": "0.34"}),
        ],
    },
)
async def preview_upload(request: Request) -> Response:
    """Takes what the kind's `/table` route takes, and stores nothing."""
    kind = kind_in(request)
    (upload, shown, faults), given = await read_uploaded(request, kind, _look)
    about, warnings = "file" if faults else "request", upload.log.warnings
    if not faults:
        try:
            parsed = await admitted(request, kind, kind.modes[-1], upload.data, given + upload.size)
            warnings = parsed.warnings + warnings
        except InputError as error:
            faults = upload.located(error).faults

    def reply() -> str:
        rest = {
            "request": upload.data,
            "upload": upload.log.as_json(),
            "warnings": json.loads(warnings_text(warnings, kind.titles(upload.data))),
            "errors": [field_error(titled(fault)) | {"about": about} for fault in faults],
        }
        return printable(compact(shown.model_dump() | rest))

    return Response(await computed(request, given + upload.size, reply), media_type="application/json")
