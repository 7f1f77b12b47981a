"""The JSON text that a case keeps beside its input and result."""

import json
from collections.abc import Iterable

from app.schema.declaring.kind import AnyKind
from app.schema.words.text import CaseWarning, Text


def compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def method_text(kind: AnyKind) -> str:
    return compact({"model": kind.model.en, "source": kind.source, "prices": kind.prices.en})


def warnings_text(warnings: Iterable[CaseWarning]) -> str:
    unique = dict.fromkeys(warnings)
    return compact([{"code": c.code, "message": c.message.en, "message_ko": c.message.ko} for c in unique])


def warnings_in(text: str) -> list[CaseWarning]:
    return [CaseWarning(item["code"], Text(item["message"], item["message_ko"])) for item in json.loads(text)]


def error_text(code: str, message: str) -> str:
    return compact({"code": code, "message": message})
