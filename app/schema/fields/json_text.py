"""Reads a request's JSON, refusing what a lenient parser would misread or choke on."""

import json
from collections import Counter
from typing import Any

import numpy as np

from app.schema.fields.limits import Limits, over_limit
from app.schema.words.refusals import InputError, show

_MOST_KEYS = 1_000


def read_json(raw: bytes, limits: Limits) -> Any:
    try:
        text = raw.decode(json.detect_encoding(raw))
    except UnicodeDecodeError as error:
        raise InputError("", f"is not UTF-8 at byte {error.start}. Save or send it as UTF-8.") from None
    if text.count("[") + text.count("{") > limits.max_json_depth < (depth := _depth(text)):
        over = over_limit("max_json_depth", limits.max_json_depth)
        raise InputError("", f"is nested {depth:,} deep, {over}. Flatten it.")
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError("", f"is not JSON: {error.msg} at {place}. Send one JSON object.") from None
    except (ValueError, RecursionError):
        raise InputError("", "holds a number or a nesting too large to read. Shorten it.") from None


def _depth(text: str) -> int:
    outside_strings = "".join(text.replace("\\\\", "").replace('\\"', "").split('"')[::2])
    codes = np.frombuffer(outside_strings.encode("utf-8", "replace"), np.uint8) | 0x20  # [ ] become { }
    brackets = codes[(codes == ord("{")) | (codes == ord("}"))]
    return int(np.cumsum(np.int8(ord("|")) - brackets.view(np.int8), dtype=np.int32).max(initial=0))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MOST_KEYS:
        raise InputError("", f"holds an object of {len(pairs):,} fields. Send at most {_MOST_KEYS:,}.")
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError("", f"gives {show(name)} twice in one object. Keep one.")
    return fields


_DECODER = json.JSONDecoder(object_pairs_hook=_object)
