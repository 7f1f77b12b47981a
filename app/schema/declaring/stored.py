"""The JSON text that a case keeps beside its input and result."""

import json
from collections.abc import Iterable
from functools import cache
from typing import Any

from app.schema.declaring.checkpoints import checkpoint
from app.schema.declaring.kind import AnyKind
from app.schema.fields.paths import changed
from app.schema.fields.rate_names import rate_names
from app.schema.fields.titles import Titles
from app.schema.words.refusals import Reason
from app.schema.words.text import CaseWarning, Text
from app.schema.words.warning_codes import level_of, rank_of

_LONG_TEXT = 2**20
_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


def compact(value: object) -> str:
    return _ENCODER.encode(value)


def read_stored(text: str) -> Any:
    """A long text is read with a checkpoint at each object. The parser alone would hold up every thread."""
    return json.loads(text, object_hook=_passed if len(text) > _LONG_TEXT else None)


def _passed(fields: dict[str, Any]) -> dict[str, Any]:
    checkpoint()
    return fields


def method_text(kind: AnyKind) -> str:
    return _method_text(kind.model.en, kind.source, kind.prices.en)


@cache
def _method_text(model: str, source: str, prices: str) -> str:
    return compact({"model": model, "source": source, "prices": prices})


def warnings_text(warnings: Iterable[CaseWarning], titles: Titles | None = None) -> str:
    """Each once, the weightiest first. With `titles`, the Korean names each field by its title."""
    unique = {(warning.code, warning.message.en): warning.message.ko for warning in warnings}
    return compact(
        [
            {
                "code": code,
                "level": level_of(code),
                "message": english,
                "message_ko": titles.reworded(korean, "ko") if titles else korean,
            }
            for (code, english), korean in sorted(unique.items(), key=lambda item: rank_of(item[0][0]))
        ]
    )


def warnings_in(text: str) -> list[CaseWarning]:
    return [CaseWarning(item["code"], Text(item["message"], item["message_ko"])) for item in json.loads(text)]


def input_as_typed(kind: AnyKind, text: str, warnings: str, changing: Iterable[str] = ()) -> Any:
    """A stored input that is to be changed, with its official rates named again."""
    given = json.loads(text)
    return changed(given, rate_names(kind.request, given, warnings_in(warnings), changing))


def error_text(reason: Reason) -> str:
    return compact({"code": reason.code, "message": reason.words.en, "message_ko": reason.words.ko})
