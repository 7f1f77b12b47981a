"""Reads a request's JSON, refusing what a lenient parser would misread or choke on."""

import json
from collections import Counter
from typing import Any

import numpy as np

from app.schema.fields.limits import Limits, over_limit
from app.schema.words.general_refusals import OVER_LIMIT
from app.schema.words.refusals import InputError, Refusal, show
from app.schema.words.text import Text

_MOST_KEYS = 1_000
_NOT_UTF8 = Refusal(
    "not_utf8",
    "is not UTF-8 at byte {byte}. Save or send it as UTF-8.",
    "{field}의 {byte}번째 바이트가 UTF-8이 아닙니다. UTF-8로 저장하거나 보내십시오.",
)
_NOT_JSON = Refusal(
    "not_json",
    "is not JSON: {fault} at line {line}, column {column}. Send one JSON object.",
    "{field}이(가) {line}행 {column}열에서 JSON 문법에 맞지 않습니다. 괄호, 쉼표, 따옴표를 확인해 JSON 객체 하나를 보내십시오.",
)
_JSON_TOO_LARGE = Refusal(
    "json_too_large",
    "holds a number or a nesting too large to read. Shorten it.",
    "{field}에 읽을 수 없을 만큼 큰 수나 깊은 중첩이 있습니다. 줄여서 보내십시오.",
)
_TOO_MANY_FIELDS = Refusal(
    "too_many_fields",
    "holds an object of {count:,} fields. Send at most {most:,}.",
    "{field}에 항목이 {count:,}개인 객체가 있습니다. {most:,}개 이하로 줄이십시오.",
)
_REPEATED_FIELD = Refusal(
    "repeated_field",
    "gives {name} twice in one object. Keep one.",
    "{field}의 한 객체에 {name}이(가) 두 번 있습니다. 하나만 남기십시오.",
)


def read_json(raw: bytes, limits: Limits) -> Any:
    try:
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError as error:
        raise InputError("", _NOT_UTF8(byte=error.start)) from None
    if text.count("[") + text.count("{") > limits.max_json_depth < (depth := _depth(text)):
        over = over_limit("max_json_depth", limits.max_json_depth)
        size = Text("is nested {depth:,} deep", "{depth:,}겹 중첩").fill(depth=depth)
        raise InputError("", OVER_LIMIT(size=size, over=over, mend=Text("Flatten it.", "중첩을 줄이십시오.")))
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise InputError("", _NOT_JSON(fault=error.msg, line=error.lineno, column=error.colno)) from None
    except (ValueError, RecursionError):
        raise InputError("", _JSON_TOO_LARGE()) from None


def _depth(text: str) -> int:
    outside_strings = "".join(text.replace("\\\\", "").replace('\\"', "").split('"')[::2])
    codes = np.frombuffer(outside_strings.encode("utf-8", "replace"), np.uint8) | 0x20  # [ ] become { }
    brackets = codes[(codes == ord("{")) | (codes == ord("}"))]
    return int(np.cumsum(np.int8(ord("|")) - brackets.view(np.int8), dtype=np.int32).max(initial=0))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MOST_KEYS:
        raise InputError("", _TOO_MANY_FIELDS(count=len(pairs), most=_MOST_KEYS))
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError("", _REPEATED_FIELD(name=show(name)))
    return fields


_DECODER = json.JSONDecoder(object_pairs_hook=_object)
