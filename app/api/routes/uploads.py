"""Cases from CSV and XLSX files, the templates of those files, and the starter workbook."""

from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile

from app.api.context import HEAVY_EFFORT, base_url, caller_of, cases_of, in_thread
from app.api.openapi import schema_of
from app.api.resources import XLSX, Case
from app.api.sheet_parameters import DECIMAL, dotted_fields, kind_in, kind_parameter, option
from app.api.submitting import IDEMPOTENCY_KEY, STATUS, submit
from app.cases import NotFoundError
from app.catalog import kinds
from app.schema.declaring.kind import AnyKind, Mode
from app.schema.declaring.results import Json
from app.schema.declaring.stored import compact
from app.schema.fields.json_text import read_json
from app.schema.fields.limits import Limits
from app.schema.words.refusals import InputError, printable
from app.sheets.downloads.starter import starter_workbook
from app.sheets.downloads.templates import Template, template_csv, template_of, template_xlsx
from app.sheets.query.options import Query, read_query
from app.sheets.upload.request import Upload, read_upload

router = APIRouter(tags=["Spreadsheets"])

_BYTES = {"type": "string", "format": "binary"}
_LANGUAGE = option("lang", "Of the headers and labels.", "en", "ko")
_LIGHT_BYTES = 50_000
_TABLE = "year,revenue,guarantee_threshold\n2025,199.6,143.7\n2026,204.0,149.9\n2027,208.3,145.8\n"
_EXAMPLES: dict[Mode, tuple[str, dict[str, str]]] = {
    "valuation": ("risk-sharing", {"risk_free_rate": "1.52%", "volatility": "0.34"}),
    "simulation": ("demand", {"discount_rate": "1.52%", "demand.forecast_error": "0.33", "seed": "1"}),
}
_PARTS = {
    "type": "object",
    "required": ["file"],
    "additionalProperties": False,
    "properties": {
        "file": _BYTES,
        "request": {"type": "string", "description": "JSON for the other fields.", "default": "{}"},
    },
}
_BODY = {
    "required": True,
    "content": {
        "text/csv": {"schema": {"type": "string"}, "example": _TABLE},
        "multipart/form-data": {"schema": _PARTS},
        "application/octet-stream": {"schema": _BYTES},
    },
}


async def _file_and_request(request: Request) -> tuple[bytes, bytes]:
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return await request.body(), b""
    parts: dict[str, bytes] = {}
    largest = cases_of(request).settings.max_body_bytes
    async with request.form(max_files=10, max_fields=10, max_part_size=largest) as form:
        for name, part in form.multi_items():
            if name in parts or name not in ("file", "request"):
                mend = "Send one part `file`, and the other fields as JSON in `request` or in the URL."
                raise InputError((name,), f"is a part too many. {mend}")
            parts[name] = await part.read() if isinstance(part, UploadFile) else printable(part).encode()
    if "file" not in parts:
        raise InputError("file", "is required. Send the CSV or XLSX file as the part named file.")
    return parts["file"], parts.get("request", b"")


def _read(kind: AnyKind, raw: bytes, given: bytes, query: Query, limits: Limits) -> Upload:
    return read_upload(kind, raw, read_json(given, limits) if given.strip() else {}, query, limits)


def _template(request: Request, mode: Mode) -> Template:
    kind = kind_in(request, mode)
    if (template := template_of(kind)) is None:
        raise NotFoundError(f"{kind.name} takes no series, so it has no template.")
    return template


def _download(content: bytes, media_type: str, name: str) -> Response:
    return Response(
        content, media_type=media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )


def _gives(media_type: str, *parameters: Json) -> dict[str, Any]:
    return {
        "response_class": Response,
        "responses": {200: {"description": "The file.", "content": {media_type: {"schema": _BYTES}}}},
        "openapi_extra": {"parameters": [*parameters, _LANGUAGE]},
    }


def _add_routes(mode: Mode) -> None:
    example, fields = _EXAMPLES[mode]
    named = kind_parameter([name for name, kind in kinds().items() if mode in kind.modes], example)
    made = {"description": "The case.", "content": {"application/json": {"schema": schema_of(Case)}}}

    @router.post(
        f"/v1/{mode}s/{{kind}}/table",
        name=f"upload_{mode}",
        summary=f"A {mode} from a CSV or XLSX file",
        status_code=STATUS[mode],
        responses={STATUS[mode]: made},
        openapi_extra={
            "requestBody": _BODY,
            "parameters": [
                named,
                dotted_fields(
                    "The other fields, by dotted path. `column.PATH=Header` gives a column to a field.",
                    {"scheme.type": "bto_a"} | fields,
                ),
                option("sheet", "A sheet's name, with or without a range: `Data`, `Data!A3:C33`, `!A3:C33`."),
                DECIMAL,
                IDEMPOTENCY_KEY,
            ],
        },
    )
    async def upload(request: Request) -> Response:
        """The file's columns or rows fill the series. The case's `upload` says how it was read."""
        kind, query = kind_in(request, mode), read_query(request.scope["query_string"])
        raw, given = await _file_and_request(request)
        # A small workbook may unzip to a large one.
        effort = HEAVY_EFFORT if raw.startswith(b"PK") or len(raw) + len(given) > _LIGHT_BYTES else 0
        read = await in_thread(request, effort, _read, kind, raw, given, query, cases_of(request).settings)
        log, size = printable(compact(read.log.as_json())), len(given) + 10 * read.count
        try:
            return await submit(
                request, kind, mode, read.data, size=size, upload=log, warnings=read.log.warnings
            )
        except InputError as error:
            raise read.located(error) from None

    @router.get(
        f"/v1/{mode}s/{{kind}}/template.xlsx",
        name=f"{mode}_template_xlsx",
        summary=f"A {mode}'s template, as a workbook",
        **_gives(XLSX, named),
    )
    def xlsx(request: Request) -> Response:
        """The series of the kind's example, to replace with yours. A second sheet lists the other fields."""
        template, language = _template(request, mode), read_query(request.scope["query_string"]).language
        return _download(template_xlsx(template, language, mode), XLSX, f"{template.example.kind.name}.xlsx")

    @router.get(
        f"/v1/{mode}s/{{kind}}/template.csv",
        name=f"{mode}_template_csv",
        summary=f"A {mode}'s template, as CSV",
        **_gives("text/csv", named),
    )
    def csv(request: Request) -> Response:
        """The series of the kind's example, to replace with yours."""
        template, language = _template(request, mode), read_query(request.scope["query_string"]).language
        return _download(template_csv(template, language), "text/csv", f"{template.example.kind.name}.csv")


_add_routes("valuation")
_add_routes("simulation")


@router.get("/v1/starter.xlsx", summary="A workbook that calls this service", **_gives(XLSX))
def read_starter(request: Request) -> Response:
    """Working `WEBSERVICE` formulas. A read-only key sent as `?key=` is written into it; no other key is."""
    query = read_query(request.scope["query_string"])
    try:
        case_id = cases_of(request).summary(caller_of(request), "demo-highway").id
    except NotFoundError:
        case_id = ""
    workbook = starter_workbook(base_url(request), query.options.get("key", ""), case_id, query.language)
    return _download(workbook, XLSX, "pppval-starter.xlsx")
