"""The language of a page: the one asked for, or else the browser's."""

import re
from typing import Annotated

from fastapi import Query
from starlette.requests import Request

from app.schema.words.text import Language

LanguageParameter = Annotated[
    Language | None, Query(description="By default Korean if Accept-Language prefers it, else English.")
]


def language_of(request: Request, asked: Language | None) -> Language:
    """Browsers list their languages in order of preference."""
    first = re.search(r"(?:^|,)\s*(ko|en)\b", request.headers.get("accept-language", "").lower())
    return asked or ("ko" if first and first[1] == "ko" else "en")
