"""An error as a page, for a person who has followed a link, perhaps inside the portal's frame."""

import re
from collections.abc import Mapping

from markupsafe import Markup
from starlette.requests import Request
from starlette.responses import HTMLResponse

from app.api.language import language_of
from app.schema.words.text import Language, Text

_TITLE = Text("This link cannot be opened", "이 링크를 열 수 없습니다")
_FOR_PROGRAMS = re.compile(r"/v1/cases/[^/]+(/value)?")
_POLICY = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "Cache-Control": "no-store",
}
_PAGE = Markup("""<!doctype html>
<html lang="{language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
</head>
<body style="max-width: 36rem; margin: 4rem auto; padding: 0 1rem; font: 1rem/1.6 sans-serif; word-break: keep-all">
<main>
<h1 style="font-size: 1.4rem">{title}</h1>
<p>{words}</p>
</main>
</body>
</html>
""")


def is_followed_link(request: Request) -> bool:
    """Not on the routes for programs: Java's HttpURLConnection, too, accepts text/html unless told otherwise."""
    browser = "text/html" in request.headers.get("accept", "")
    return browser and "link" in request.query_params and not _FOR_PROGRAMS.fullmatch(request.scope["path"])


def error_page(request: Request, status: int, words: Text, headers: Mapping[str, str] | None) -> HTMLResponse:
    languages: dict[str | None, Language] = {"en": "en", "ko": "ko"}
    language = language_of(request, languages.get(request.query_params.get("lang")))
    page = _PAGE.format(language=language, title=_TITLE[language], words=words[language])
    return HTMLResponse(page, status, {**(headers or {}), **_POLICY})
