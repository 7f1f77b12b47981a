"""Cases from CSV and Excel files, the templates of those files, and the starter workbook."""

from typing import Any

from fastapi import APIRouter, Request, Response

from app.api.context import base_url, caller_of, cases_of
from app.api.openapi import schema_of
from app.api.resources import XLSX, Case
from app.api.sheet_parameters import kind_in, kind_parameter, option
from app.api.submitting import IDEMPOTENCY_KEY, STATUS, submit
from app.api.uploaded import BYTES, UPLOAD_BODY, read_uploaded, upload_parameters
from app.cases import NotFoundError
from app.catalog import kinds
from app.schema.declaring.kind import Mode
from app.schema.declaring.results import Json
from app.schema.declaring.stored import compact
from app.schema.words.refusals import InputError, Refusal, printable
from app.sheets.downloads.starter import starter_workbook
from app.sheets.downloads.templates import Template, template_csv, template_of, template_xlsx
from app.sheets.query.options import read_query
from app.sheets.upload.request import read_upload

router = APIRouter(tags=["Spreadsheets"])

_NO_TEMPLATE = Refusal(
    "no_template",
    "{kind} takes no series, so it has no template.",
    '"{kind}" 분석은 표로 입력할 항목이 없어 서식이 없습니다.',
)
_LANGUAGE = option("lang", "Of the headers and labels.", "en", "ko")
_EXAMPLES: dict[Mode, tuple[str, dict[str, str]]] = {
    "valuation": ("risk-sharing", {"risk_free_rate": "1.52%", "volatility": "0.34"}),
    "simulation": ("demand", {"discount_rate": "1.52%", "demand.forecast_error": "0.33", "seed": "1"}),
}


def _template(request: Request, mode: Mode) -> Template:
    kind = kind_in(request, mode)
    if (template := template_of(kind)) is None:
        raise NotFoundError(_NO_TEMPLATE(kind=kind.name))
    return template


def _download(content: bytes, media_type: str, name: str) -> Response:
    return Response(
        content, media_type=media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )


def _gives(media_type: str, *parameters: Json) -> dict[str, Any]:
    return {
        "response_class": Response,
        "responses": {200: {"description": "The file.", "content": {media_type: {"schema": BYTES}}}},
        "openapi_extra": {"parameters": [*parameters, _LANGUAGE]},
    }


def _add_routes(mode: Mode) -> None:
    example, fields = _EXAMPLES[mode]
    named = kind_parameter([name for name, kind in kinds().items() if mode in kind.modes], example)
    made = {"description": "The case.", "content": {"application/json": {"schema": schema_of(Case)}}}

    @router.post(
        f"/v1/{mode}s/{{kind}}/table",
        name=f"upload_{mode}",
        summary=f"A {mode} from a CSV or Excel file",
        status_code=STATUS[mode],
        responses={STATUS[mode]: made},
        openapi_extra={
            "requestBody": UPLOAD_BODY,
            "parameters": [
                named,
                *upload_parameters(fields),
                IDEMPOTENCY_KEY,
            ],
        },
    )
    async def upload(request: Request) -> Response:
        """The file's columns or rows fill the series. The case's `upload` says how it was read."""
        kind = kind_in(request, mode)
        read, given = await read_uploaded(request, kind, read_upload)
        log, size = printable(compact(read.log.as_json())), given + read.size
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
