"""A case's project as a workbook of live formulas."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api.context import CaseId
from app.api.language import LanguageParameter, language_of
from app.api.problems import HttpError
from app.api.resources import XLSX
from app.api.routes.reports import download, file_answer, from_document
from app.reports.content.document import Document

router = APIRouter(prefix="/v1/cases", tags=["Reports"])

_EFFORT = 50_000_000


@router.get("/{id}/model.xlsx", response_class=Response, responses=file_answer(XLSX, "An Excel workbook."))
async def read_live_model(
    request: Request,
    case_id: CaseId,
    lang: LanguageParameter = None,
    alternative: Annotated[
        int, Query(ge=0, description="Of an appraisal: 0 is the proposal, and 1 its first alternative.")
    ] = 0,
) -> Response:
    """The financial model of a `project`, or of the project inside another case, in formulas that follow its inputs."""

    def make(document: Document) -> Response:
        from app.reports.formats.live_model.file import model_file
        from app.reports.formats.live_model.subject import NoModelError, subject_of

        try:
            subject = subject_of(document.case, alternative)
        except NoModelError as error:
            raise HttpError(422, error.reason) from None
        ending = f"-model-{alternative}.xlsx" if alternative else "-model.xlsx"
        return download(model_file(subject, document.language), XLSX, document, ending)

    return await from_document(request, case_id, language_of(request, lang), make, effort=_EFFORT)
