"""The start page, and what its script needs to build a kind's form. Neither holds anyone's data."""

from collections.abc import Iterator
from functools import cache

from pydantic import BaseModel

from app.analyses.subject import Analysis, valuations
from app.catalog import examples, kinds, route_of
from app.reports.content.codes import CODES
from app.reports.formats.rendering import render
from app.schema.declaring.kind import AnyKind
from app.schema.declaring.results import Json
from app.schema.fields.reference_rates import reference_rates
from app.schema.fields.shapes import field_names, format_at
from app.schema.fields.titles import full_title
from app.schema.words.refusals import Keys, join_path
from app.schema.words.text import Language
from app.sheets.downloads.templates import takes_series
from app.web.words import START_WORDS
from pppval import __version__


def _group(kind: AnyKind) -> str:
    return "analyses" if issubclass(kind.request, Analysis) else f"{kind.modes[0]}s"


@cache
def start_page(language: Language) -> str:
    words = {name: text[language] for name, text in START_WORDS.items()}
    ordered = sorted(kinds().values(), key=lambda kind: kind.title[language])
    groups = {
        words[group]: [kind for kind in ordered if _group(kind) == group]
        for group in ("valuations", "simulations", "analyses")
    }
    data = {
        "language": language,
        "words": words,
        "codes": {code: text[language] for code, text in CODES.items()},
        "kinds": {kind.name: kind.title[language] for kind in ordered},
        "valuations": [kind.name for kind in ordered if kind.name in valuations()],
    }
    return render(
        "start.html",
        "app.web",
        language=language,
        words=words,
        groups=groups,
        examples=examples().values(),
        rates=reference_rates().values(),
        data=data,
        version=__version__,
    )


@cache
def form_of(name: str, language: Language) -> Json:
    """Routes are relative, so that they hold behind a proxy's path prefix."""
    kind = kinds()[name]
    return {
        "question": kind.question[language],
        "prices": kind.prices[language],
        "routes": [route_of(kind, mode).removeprefix("/") for mode in kind.modes],
        "takes_file": takes_series(kind),
        "schema": kind.request.model_json_schema(),
        "examples": {
            example.name: example.request | {"name": example.title[language]}
            for example in examples().values()
            if example.kind is kind
        },
        "inputs": dict(_numbers(kind.request, (), language)),
        "outputs": dict(_numbers(kind.result, (), language)),
    }


def _numbers(model: type[BaseModel], keys: Keys, language: Language) -> Iterator[tuple[str, str]]:
    """The paths that an analysis of this kind is likely to name, with their titles."""
    for name in field_names(model, keys):
        here = (*keys, name)
        if format_at(model, here):
            yield join_path(here), full_title(model, here)[language]
        if len(here) < 4:
            yield from _numbers(model, here, language)
            yield from _numbers(model, (*here, 0), language)
