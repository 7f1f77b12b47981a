"""The start page and its files. They are open to all, and hold no case."""

import hashlib
from pathlib import PurePosixPath

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from app.api.context import cases_of
from app.api.exposure import UNPROTECTED
from app.api.language import LanguageParameter, language_of
from app.cases import NotFoundError
from app.reports.formats.rendering import static_files
from app.schema.words.refusals import Refusal, show
from app.web.page import start_page

router = APIRouter(include_in_schema=False)

_POLICY = "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'"
# Not from `mimetypes`, which on Windows may call a script plain text.
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_NO_FILE = Refusal("static_file_not_found", "There is no file {name}.", "{name}(이)라는 파일은 없습니다.")


@router.get("/")
def read_start_page(request: Request, lang: LanguageParameter = None) -> Response:
    headers = {"Content-Security-Policy": _POLICY, "Vary": "Accept-Language", "Cache-Control": "no-cache"}
    page = start_page(language_of(request, lang), cases_of(request).settings.time_zone.key, UNPROTECTED)
    return HTMLResponse(page, headers=headers)


@router.get("/static/{name}")
def read_static_file(request: Request, name: str) -> Response:
    """A browser asks again each time, so that after an upgrade it never runs an old script on a new page."""
    if name not in static_files("app.web"):
        raise NotFoundError(_NO_FILE(name=show(name)))
    content = static_files("app.web")[name]
    headers = {"ETag": f'"{hashlib.sha256(content).hexdigest()[:32]}"', "Cache-Control": "no-cache"}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    media_type = _MEDIA_TYPES.get(PurePosixPath(name).suffix, "text/plain")
    return Response(content, media_type=media_type, headers=headers)


# A route to each folder, since one for any path would hide the API docs' files in /static/docs.
@router.get("/static/scripts/{name:path}")
def read_script(request: Request, name: str) -> Response:
    return read_static_file(request, f"scripts/{name}")


@router.get("/static/styles/{name}")
def read_style_sheet(request: Request, name: str) -> Response:
    return read_static_file(request, f"styles/{name}")


@router.get("/favicon.ico")
def read_favicon(request: Request) -> Response:
    return read_static_file(request, "favicon.svg")
