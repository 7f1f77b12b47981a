"""How many bytes a case will take. Its result's are judged from the result's model, before the work."""

from collections.abc import Mapping
from functools import lru_cache

from pydantic import BaseModel

from app.schema.fields.limits import Limits, over_limit
from app.schema.fields.shapes import Shape, schema_of
from app.schema.words.refusals import InputError, Refusal

NUMBER_BYTES = 20  # seventeen digits, a point, a sign or a leading zero, and a comma
_SCALAR_BYTES = {"number": NUMBER_BYTES, "integer": 8, "boolean": 6, "null": 5, "string": 32}

_CASE_TOO_LARGE = Refusal(
    "case_too_large",
    "would be stored as about {size:,} bytes, {over}. Send fewer rows, ask for fewer outputs, or shorten "
    "the names that each row repeats.",
    "{field}을(를) 저장하면 약 {size:,}바이트가 되어 {over}. 행이나 결과 항목의 수를 줄이거나, 행마다 반복되는 "
    "이름을 짧게 바꾸십시오.",
)

Length = int | tuple[str, ...]


def text_bytes(text: str) -> int:
    return len(text) if text.isascii() else len(text.encode("utf-8", "replace"))


def check_case_bytes(size: int, limits: Limits) -> None:
    if size > limits.max_case_bytes:
        raise InputError(
            "", _CASE_TOO_LARGE(size=size, over=over_limit("max_case_bytes", limits.max_case_bytes))
        )


@lru_cache(maxsize=256)
def bytes_of(model: type[BaseModel], **lengths: Length) -> int:
    """`lengths` gives, by field name at any depth, a list's length or a mapping's keys. Others count as one."""
    schema = schema_of(model)
    return _bytes(schema, schema.get("$defs", {}), 1, lengths)


def _bytes(shape: Shape, definitions: Shape, length: Length, lengths: Mapping[str, Length]) -> int:
    def inner(part: Shape, length: Length = 1) -> int:
        return _bytes(part, definitions, length, lengths)

    if "$ref" in shape:
        return inner(definitions[shape["$ref"].rpartition("/")[2]], length)
    if forms := shape.get("anyOf") or shape.get("oneOf"):
        # Where a value may be a number or text, a large result is one of numbers.
        numbers = [form for form in forms if form.get("type") == "number"]
        return max(inner(form, length) for form in numbers or forms)
    if "properties" in shape:
        fields = shape["properties"].items()
        return 2 + sum(len(name) + 3 + inner(field, lengths.get(name, 1)) for name, field in fields)
    count = length if isinstance(length, int) else len(length)
    if isinstance(values := shape.get("additionalProperties"), dict):
        keys = count * _SCALAR_BYTES["string"] if isinstance(length, int) else sum(map(text_bytes, length))
        return 2 + keys + count * (3 + inner(values))
    if shape.get("type") == "array":
        return 2 + count * inner(shape.get("items", {}))
    return _SCALAR_BYTES.get(str(shape.get("type")), NUMBER_BYTES)
