"""Searches a case's reports for what a reader should never see."""

import re

from app.reports.content.brief import brief
from app.reports.content.document import Document
from app.reports.content.full_report import full_report
from app.schema.words.particles import BOTH_FORMS
from tests.support.documents import texts_in

API_NAME = re.compile(r"\b[a-z]+(?:_[a-z0-9]+)+\b|\b[a-z]{2,}(?:\.(?:[a-z]{2,}|\d|\*))+|`")
# Korean keeps abbreviations, symbols and people's names, and none of those is a word in small letters.
ENGLISH = re.compile(r"(?<![A-Za-z-])(?!pppval|abs|exp|max|min|log|utf|cp949)[a-z]{3,}")
TO_BE_TYPED = re.compile(r'"[^"]*"')


def typed(value, key=""):
    """Labels, and the names of series."""
    if isinstance(value, str) and key in ("name", "reference", "unit", "group", "header", "sheet"):
        yield value
    elif isinstance(value, dict):
        yield from value if key in ("factors", "premiums", "rate_history") else ()
        for name, part in value.items():
            yield from typed(part, name)
    elif isinstance(value, list):
        for item in value:
            yield from typed(item, key)


def faults_in(case, earlier=None):
    cases = [case, earlier] if earlier else [case]
    own = sorted({*typed(cases), *(one["id"] for one in cases)}, key=len, reverse=True)
    for language, patterns in (("ko", (API_NAME, BOTH_FORMS, ENGLISH)), ("en", (API_NAME,))):
        document = Document(case, language, earlier=earlier and Document(earlier, language))
        cited = {
            text
            for title, text in document.method
            if title in map(document.say, ("source", "subject_source"))
        }
        for text in set(texts_in([full_report(document), brief(document)], language)) - cited:
            ours = TO_BE_TYPED.sub("", text)
            for name in own:
                ours = ours.replace(name, "")
            if found := [word for pattern in patterns for word in pattern.findall(ours)]:
                yield found, text
