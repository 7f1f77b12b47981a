"""Checks the dotted paths by which an analysis names a kind's inputs and outputs."""

from collections.abc import Iterator, Sequence
from functools import partial

from pydantic import BaseModel

from app.schema.fields.model import Rule
from app.schema.fields.rate_names import overlap
from app.schema.fields.shapes import field_names, has_type, shapes_at
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import InputError, Refusal, show, split_path
from app.schema.words.text import Text

CANNOT_VARY = Refusal(
    "cannot_vary", "is {value}. {why}", "{field}에 지정한 {value}은(는) 바꿔 볼 수 없습니다. {why}"
)
REPEATED = Refusal(
    "repeated_input",
    "is {value}, which is {how} twice. Keep one.",
    "{field}에 지정한 {value}은(는) 앞에서 이미 지정했습니다. 하나만 남기십시오.",
)
_NO_FIELD = Refusal(
    "unknown_path",
    "is {value}, which is no field of this kind. {mend}",
    "{field}에 지정한 {value}은(는) 분석 대상에 없는 항목입니다. {mend}",
)
_WRONG_SORT = Refusal(
    "path_of_wrong_type",
    "is {value}, which is not {what}. Name a field that is.",
    "{field}에 지정한 {value}은(는) {what}이(가) 아닙니다. {what}인 항목을 지정하십시오.",
)
_ONE_ITEM = Text(
    "Name one value, and a list's item by its position.",
    "값 하나를 지정하고, 목록의 항목은 순번으로 지정하십시오.",
)
_A_LIST = Text(
    'It is a list. Add "multiply": true, or name one item, such as {path}.0.',
    '여러 값으로 된 목록입니다. 배수로 적용하거나 "{path}.0"처럼 값 하나를 지정하십시오.',
)
NOTHING_TO_MULTIPLY = Text(
    "Only a number or a series that `input` gives can be multiplied.",
    "입력값에 들어 있는 숫자나 연도별 값에만 배수를 적용할 수 있습니다.",
)


def is_a_list(path: str) -> Text:
    return _A_LIST.fill(path=path)


def check_path(model: type[BaseModel], blame: str, path: str, types: Sequence[str]) -> None:
    """`blame` is the analysis's field that holds `path`."""
    keys = split_path(path)
    for depth, key in enumerate(keys):
        if key == "*" or not shapes_at(model, keys[: depth + 1]):
            known = field_names(model, keys[:depth])
            raise InputError(
                blame, _NO_FIELD(value=show(path), mend=suggestion(key, known) if known else _ONE_ITEM)
            )
    if not any(has_type(shape, name) for shape in shapes_at(model, keys) for name in types):
        what = Text("one value", "하나의 값") if "string" in types else Text("a number", "숫자")
        raise InputError(blame, _WRONG_SORT(value=show(path), what=what))


def kept_apart(field: str, paths: Sequence[str], how: str) -> Iterator[Rule]:
    """No path of the list at `field` repeats an earlier one, or lies within it. `how` is what is done to them."""
    for index, path in enumerate(paths):
        if any(overlap(path, earlier) for earlier in paths[:index]):
            yield Rule(False, f"{field}.{index}.path", partial(REPEATED, value=show(path), how=how))
