"""The start page and its files. They are open to all, and hold no case."""

import hashlib
from pathlib import PurePosixPath

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse

from app.api.language import LanguageParameter, language_of
from app.cases import NotFoundError
from app.catalog import kinds
from app.reports.formats.rendering import static_files
from app.schema.words.refusals import show
from app.web.page import form_of, start_page

router = APIRouter(include_in_schema=False)

_POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'"
# Not from `mimetypes`, which on Windows may call a script plain text.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


@router.get("/")
def read_start_page(request: Request, lang: LanguageParameter = None) -> Response:
    headers = {"Content-Security-Policy": _POLICY, "Vary": "Accept-Language", "Cache-Control": "no-cache"}
    return HTMLResponse(start_page(language_of(request, lang)), headers=headers)


@router.get("/static/forms/{kind}.json")
def read_form(request: Request, kind: str, lang: LanguageParameter = None) -> Response:
    if kind not in kinds():
        raise NotFoundError(f"There is no kind {show(kind)}.")
    return JSONResponse(form_of(kind, language_of(request, lang)), headers={"Cache-Control": "no-cache"})


@router.get("/static/{name}")
def read_static_file(request: Request, name: str) -> Response:
    """A browser asks again each time, so that after an upgrade it never runs an old script on a new page."""
    if name not in static_files("app.web"):
        raise NotFoundError(f"There is no file {show(name)}.")
    content = static_files("app.web")[name]
    headers = {"ETag": f'"{hashlib.sha256(content).hexdigest()[:32]}"', "Cache-Control": "no-cache"}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(content, media_type=_MEDIA_TYPES.get(PurePosixPath(name).suffix), headers=headers)


@router.get("/favicon.ico")
def read_favicon(request: Request) -> Response:
    return read_static_file(request, "favicon.svg")
