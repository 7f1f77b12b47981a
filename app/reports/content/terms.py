"""Titles for the names that a result writes as plain text: the terms of a formula, and the default risks."""

import re

from app.kinds.shared.risk_register import RiskRegister, group_title, risk_title
from app.schema.declaring.kind import AnyKind
from app.schema.fields.shapes import field_names, format_at, title_at
from app.schema.words.codes import CODES
from app.schema.words.refusals import Keys
from app.schema.words.text import Language, Text, same

_TERM = re.compile(r"\b[a-z][a-z_]+\b")
_PARAMETERS = {
    "mean": "평균",
    "std": "표준편차",
    "min": "최솟값",
    "mode": "최빈값",
    "max": "최댓값",
    "alpha": "α",
    "beta": "β",
}


def term(kind: AnyKind, name: str) -> tuple[Text, str | None]:
    """The title and format of the nearest field with this name, in the result or else in the request."""
    stem, _, own = name.partition(".")
    if own:  # one of a field's parts, which the user has named
        title, form = term(kind, stem)
        return title + same(f"({own})"), form
    for depth in (0, 1):
        for model in (kind.result, kind.request):
            inner: list[Keys] = [(*at, *item) for at in zip(field_names(model, ())) for item in ((), (0,))]
            for holder in inner if depth else [()]:
                keys = (*holder, name)
                if name in field_names(model, holder) and (
                    form := format_at(model, keys) or format_at(model, (*keys, "part"))
                ):
                    return title_at(model, keys), form
    spaced = name.replace("_", " ")
    return CODES.get(name, same(spaced)), None


def formula_words(kind: AnyKind, formula: str) -> Text:
    def written(language: Language) -> str:
        return _TERM.sub(lambda found: term(kind, found[0])[0][language], formula)

    return Text(written("en"), written("ko"))


def parameter_words(text: str) -> Text:
    """Of a fitted distribution, as in "mean 0.06, std 0.02"."""
    return Text(text, _TERM.sub(lambda found: _PARAMETERS.get(found[0], found[0]), text))


def risk_words(kind: AnyKind, text: str) -> Text | None:
    titles = (group_title(text), risk_title(text)) if issubclass(kind.request, RiskRegister) else ()
    return next((title for title in titles if isinstance(title, Text)), None)
