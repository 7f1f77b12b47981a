"""A case's documents, made in this process with no database."""

import json
from dataclasses import fields, is_dataclass
from functools import cache

from app.catalog import examples, kinds
from app.reports.content.notices import Notice
from app.schema.declaring.stored import method_text, warnings_text
from app.schema.words.text import Text

_NOT_SHOWN = ("id", "path", "csv", "format")


def case_of(name, request):
    """As the API shows a finished case."""
    kind = kinds()[name]
    parsed = kind.parse(request)
    answer = kind.run(parsed)
    return {
        "id": "0" * 24,
        "kind": name,
        "name": parsed.request.name,
        "reference": parsed.request.reference,
        "status": "succeeded",
        "progress": 1,
        "created_at": "2026-03-01T15:30:00Z",
        "finished_at": "2026-03-01T15:30:00Z",
        "engine_version": "1.1.0",
        "method": json.loads(method_text(kind)),
        "warnings": json.loads(warnings_text(answer.warnings, kind.titles(parsed.request))),
        "error": None,
        "input": json.loads(parsed.request.model_dump_json()),
        "result": json.loads(answer.result),
    }


@cache
def example_case(name):
    """With few draws, where it has any. Do not change it."""
    kind, request = examples()[name].kind, examples()[name].request
    return case_of(kind.name, request | ({"draws": 64} if "draws" in kind.request.model_fields else {}))


def texts_in(value, language):
    """Every text of a report's contents, or of one of its parts or blocks, that a reader sees."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, Text):
        yield value[language]
    elif isinstance(value, Notice):
        yield from (value.title, *value.messages)
    elif is_dataclass(value):
        for field in fields(value):
            if field.name not in _NOT_SHOWN:
                yield from texts_in(getattr(value, field.name), language)
    elif isinstance(value, list | tuple):
        for item in value:
            yield from texts_in(item, language)
