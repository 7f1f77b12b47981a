"""The sorts of refusal that any field may meet. One that belongs to a single rule is declared beside it."""

from collections.abc import Iterable
from difflib import get_close_matches

from app.schema.words.refusals import Refusal
from app.schema.words.text import Text

REQUIRED = Refusal("required", "is required. {mend}", "{field}이(가) 빠졌습니다. {mend}")
UNKNOWN_FIELD = Refusal(
    "unknown_field", "is not a field here. {mend}", "{field}은(는) 없는 항목입니다. {mend}"
)
UNKNOWN_CHOICE = Refusal(
    "unknown_choice", "is {value}. {mend}", "{field}에 입력한 {value}은(는) 고를 수 없는 값입니다. {mend}"
)
WRONG_TYPE = Refusal(
    "wrong_type", "is {value}. {mend}", "{field}에 입력한 {value}은(는) 형식이 맞지 않습니다. {mend}"
)
OUT_OF_RANGE = Refusal(
    "out_of_range", "is {value}. {mend}", "{field}에 입력한 {value}은(는) 허용 범위를 벗어납니다. {mend}"
)
WRONG_LENGTH = Refusal(
    "wrong_length", "is {value}. {mend}", "{field}의 길이가 맞지 않습니다(입력: {value}). {mend}"
)
LENGTH_MISMATCH = Refusal(
    "length_mismatch",
    "has {count} values, but {other} has {length}. {mend}",
    "{field}의 값은 {count}개인데 {other}의 값은 {length}개입니다. {mend}",
)
REQUIRED_WITH = Refusal(
    "required_with",
    "is required with {other}. {mend}",
    "{other}을(를) 쓰려면 {field}이(가) 필요합니다. {mend}",
)
CANNOT_GO_WITH = Refusal(
    "cannot_go_with",
    "cannot go with {other}. Send one or the other.",
    "{field}은(는) {other}과(와) 함께 쓸 수 없습니다. 한쪽만 입력하십시오.",
)
MEANINGLESS_WITHOUT = Refusal(
    "meaningless_without",
    "has no meaning without {other}. Remove it.",
    "{field}은(는) {other}이(가) 없으면 의미가 없습니다. 이 항목을 지우십시오.",
)
UNITS_DIFFER = Refusal(
    "units_differ",
    "is {value}, but other amounts are in {other}. Convert them to one unit.",
    "{field}은(는) {value}인데 다른 금액의 단위는 {other}입니다. 한 단위로 환산하십시오.",
)
# `size` is what the field is or has, such as "has 1,300 items" and "1,300개". `over` is from `over_limit`.
OVER_LIMIT = Refusal("over_limit", "{size}, {over}. {mend}", "{field}이(가) {size}(으)로 {over}. {mend}")

ADD_IT = Text("Add it.", "값을 입력하십시오.")
ASK_FOR_LESS = Text("Ask for less.", "더 작게 요청하십시오.")


def one_of(choices: Iterable[object]) -> Text:
    listed = ", ".join(map(str, choices))
    return Text("Send one of {listed}.", "{listed} 중 하나를 입력하십시오.").fill(listed=listed)


def suggestion(name: object, known: Iterable[str]) -> Text:
    """The nearest known name, or one with this word in it, or else all. Korean quotes them, as what is to be typed."""
    names = list(known)
    typed = str(name)[:200]
    holding = [known for known in names if typed in known.split("_")]
    if near := get_close_matches(typed, names, n=1) or holding:
        return Text("Did you mean {near}?", '"{near}"을(를) 입력하려던 것인지 확인하십시오.').fill(
            near=near[0]
        )
    if not names:
        return Text("Remove it.", "이 항목을 지우십시오.")
    quoted = ", ".join(f'"{known}"' for known in names[:40])
    return Text(f"Choose from: {', '.join(names[:40])}.", f"{quoted} 중에서 고르십시오.")
