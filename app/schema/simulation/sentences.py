"""What a report may say of a stored output. A sentence about all draws counts those with no value too."""

from collections.abc import Callable

from app.schema.declaring.results import Json, column
from app.schema.words.text import Text, percent, same

Show = Callable[[float | None], Text]

_NEVER_DEFINED = Text(
    "{label} has no value in any draw.", "{label}은(는) 어느 시행에서도 산정되지 않았습니다."
)
_FIXED = Text("{label} is {mean} in every draw.", "{label}은(는) 모든 시행에서 {mean}입니다.")
_SPREAD = Text(
    "{label} has a mean of {mean}, and lies between {p5} and {p95} in nine draws out of ten.",
    "{label}의 평균은 {mean}이며, 열 번 중 아홉 번은 {p5}에서 {p95} 사이입니다.",
)
_MOSTLY_FIXED = Text(
    "{label} has a mean of {mean}, and is {p5} in at least nine draws out of ten.",
    "{label}의 평균은 {mean}이며, 열 번 중 아홉 번 이상은 {p5}입니다.",
)
_PARTLY_DEFINED = Text(
    "{label} has no value in {missing} of the draws, which may be the worst. Over the others it has a mean of "
    "{mean}. It lies between {p5} and {p95} in {within} of all draws.",
    "{label}은(는) 전체 시행의 {missing}에서 산정되지 않았으며, 이 시행들이 가장 나쁜 경우일 수 있습니다. 나머지 "
    "시행의 평균은 {mean}이고, {p5}에서 {p95} 사이인 경우는 전체 시행의 {within}입니다.",
)


def draws_of(output: Json) -> int:
    return int(sum(column(output["histogram"], "count")) + output["undefined"])


def undefined_share(output: Json) -> float:
    return float(output["undefined"] / draws_of(output))


def is_fixed(output: Json) -> bool:
    """Every draw gave one and the same value."""
    return not output["undefined"] and output["min"] == output["max"]


def chance(share: float) -> Text:
    """Never rounded to none or to all, unless it is."""
    if 0 < share < 0.001:
        return same(f"{100 * share:.2g}%") if share >= 1e-6 else same("<0.0001%")
    return same(">99.9%") if 0.999 < share < 1 else percent(share, 1)


def over_defined(label: Text, output: Json) -> Text:
    """The label of a statistic, which says so if some draws are not in it."""
    return label + Text("(draws with a value)", "(산정된 시행 기준)") if output["undefined"] else label


def spread_sentence(label: Text, output: Json, show: Show) -> Text:
    """The mean and the 5th to 95th percentiles, as far as that is true of these draws."""
    missing = undefined_share(output)
    if missing:
        words = _NEVER_DEFINED if output["mean"] is None else _PARTLY_DEFINED
    else:
        words = _FIXED if is_fixed(output) else _MOSTLY_FIXED if output["p5"] == output["p95"] else _SPREAD
    figures = {name: show(output[name]) for name in ("mean", "p5", "p95")}
    return words.fill(label=label, missing=chance(missing), within=percent(0.9 * (1 - missing), 0), **figures)
