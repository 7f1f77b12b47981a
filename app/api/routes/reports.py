"""A case as a page, as a Word file, as tables and as a workbook."""

import re
from collections.abc import Callable
from typing import Annotated, Any, TypeVar
from urllib.parse import quote

from fastapi import APIRouter, Path, Query, Request, Response
from fastapi.responses import HTMLResponse

from app.api.context import LIGHT_EFFORT, CaseId, caller_of, cases_of
from app.api.language import LanguageParameter, language_of
from app.api.reading import find
from app.api.resources import XLSX, case_text
from app.cases import NotFoundError
from app.reports.content.brief import brief as brief_of
from app.reports.content.document import Document
from app.reports.content.full_report import full_report
from app.reports.formats.csv_file import csv_file, table_named
from app.schema.declaring.stored import read_stored
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Language, Text
from app.store.cases import Case

T = TypeVar("T")
router = APIRouter(prefix="/v1/cases", tags=["Reports"])

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src 'self'; base-uri 'none'; form-action 'none'"
_EFFORT_TO_WRITE_A_BYTE = 30
_EFFORT_TO_DRAW, _EFFORT_FOR_WORD = 10_000_000, 50_000_000
_DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
_NO_TABLE = Refusal(
    "unknown_table", "The result has no table {name}. {mend}", "결과에 {name}(이)라는 표는 없습니다. {mend}"
)
_SINGLE_VALUES = Text("It has single values only.", "이 결과에는 표가 없고 단일 값만 있습니다.")
BriefParameter = Annotated[
    bool,
    Query(description="At most three A4 pages: the answer, what to beware of, charts and assumptions."),
]
EarlierParameter = Annotated[
    str | None,
    Query(alias="from", description="The id of another case of this kind, to show what differs from it."),
]


def file_answer(media_type: str, description: str) -> dict[int | str, dict[str, Any]]:
    schema = {"type": "string"} | ({} if media_type.startswith("text/") else {"format": "binary"})
    return {200: {"description": description, "content": {media_type: {"schema": schema}}}}


async def from_document(
    request: Request,
    case_id: str,
    language: Language,
    make: Callable[[Document], T],
    *,
    needs_result: bool = False,
    effort: float = 0,
    earlier_id: str | None = None,
) -> T:
    cases, caller, found = cases_of(request), caller_of(request), await find(request, case_id)
    size = found.size
    if earlier_id is not None:
        caller.require_key()
        size += (await find(request, earlier_id)).size

    def document(case: Case, earlier: Document | None = None) -> Document:
        return Document(read_stored(case_text(case, "")), language, cases.settings.time_zone, earlier)

    def made(case: Case) -> T:
        earlier = None if earlier_id is None else document(cases.read_earlier(caller, case, earlier_id))
        return make(document(case, earlier))

    effort = max(LIGHT_EFFORT, effort + _EFFORT_TO_WRITE_A_BYTE * size)
    return await found.use(effort, made, needs_result=needs_result or earlier_id is not None)


def download(content: bytes, media_type: str, document: Document, ending: str) -> Response:
    """Named after the case, in letters and digits alone; and by its id for clients that know only ASCII."""
    own = re.sub(r"[\W_]+", "-", document.case["name"] or "").strip("-")[:60]
    ending, plain = re.sub(r"[^\w.]+", "-", ending, flags=re.ASCII)[-80:], f"pppval-{document.case['id']}"
    names = f"filename=\"{plain}{ending}\"; filename*=UTF-8''{quote((own or plain) + ending)}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": f"attachment; {names}"})


@router.get("/{id}/report", response_class=HTMLResponse)
async def read_report(
    request: Request,
    case_id: CaseId,
    lang: LanguageParameter = None,
    brief: BriefParameter = False,
    earlier_id: EarlierParameter = None,
) -> Response:
    """A page for people: the answer, warnings, charts, tables, inputs and sources. It opens in every status."""
    access = {name: request.query_params[name] for name in ("link", "key") if name in request.query_params}
    link = caller_of(request).link
    files = not (link and link.scope == "report")

    def make(document: Document) -> str:
        from app.reports.formats.page import report_page

        return report_page(document, (brief_of if brief else full_report)(document), access, files=files)

    page = await from_document(
        request, case_id, language_of(request, lang), make, effort=_EFFORT_TO_DRAW, earlier_id=earlier_id
    )
    return HTMLResponse(page, headers={"Content-Security-Policy": _POLICY})


@router.get("/{id}/report.docx", response_class=Response, responses=file_answer(_DOCX, "A Word file."))
async def read_word_report(
    request: Request,
    case_id: CaseId,
    lang: LanguageParameter = None,
    brief: BriefParameter = False,
    earlier_id: EarlierParameter = None,
) -> Response:
    """What the page says, as a Word file to edit."""

    def make(document: Document) -> Response:
        from app.reports.formats.word.file import word_file

        content = word_file(document, (brief_of if brief else full_report)(document))
        return download(content, _DOCX, document, "-brief.docx" if brief else ".docx")

    return await from_document(
        request, case_id, language_of(request, lang), make, effort=_EFFORT_FOR_WORD, earlier_id=earlier_id
    )


@router.get(
    "/{id}/tables/{name}.csv",
    response_class=Response,
    responses=file_answer("text/csv", "UTF-8, with a BOM."),
)
async def read_table(
    request: Request,
    case_id: CaseId,
    name: Annotated[
        str,
        Path(description="Its dotted path in the result.", openapi_examples={"years": {"value": "years"}}),
    ],
    lang: Annotated[
        Language | None, Query(description="Head the columns with titles. By default, with field names.")
    ] = None,
) -> Response:
    """One table of the result, with every row and every digit."""

    def make(document: Document) -> Response:
        if (table := table_named(document, name)) is None:
            known = [table.path for table in document.results.tables if table.path]
            mend = suggestion(name, known) if known else _SINGLE_VALUES
            raise NotFoundError(_NO_TABLE(name=show(name), mend=mend))
        return download(csv_file(document.case["kind"], table, lang), "text/csv", document, f"-{name}.csv")

    return await from_document(request, case_id, lang or "en", make, needs_result=True)


@router.get("/{id}/workbook.xlsx", response_class=Response, responses=file_answer(XLSX, "An Excel workbook."))
async def read_workbook(request: Request, case_id: CaseId, lang: LanguageParameter = None) -> Response:
    """The whole case: summary, inputs, results and method. With no result yet, it has the rest."""

    def make(document: Document) -> Response:
        from app.reports.formats.workbook import workbook_file

        return download(workbook_file(document), XLSX, document, ".xlsx")

    return await from_document(request, case_id, language_of(request, lang), make)
