"""What the option kinds share: a project's choices, and the rule that a lattice must keep."""

from collections.abc import Iterator, Mapping
from math import ceil, floor
from typing import Annotated

import numpy as np

from app.schema.fields.model import Model, Rule, one_or_series, same_length
from app.schema.fields.types import (
    Multiple,
    NonNegative,
    OneOrSeries,
    Rate,
    Share,
    Whole,
    about,
    about_term,
    limited,
)
from app.schema.words import glossary
from app.schema.words.refusals import Reason, Refusal
from app.schema.words.text import CaseWarning, Text, number
from engine.arrays import Floats
from engine.options.lattice import Lattice
from engine.options.real_options import Choice

_NO_ROOM = Refusal(
    "lattice_without_volatility",
    "is {volatility:g}, and a lattice needs room to move. Raise it above {least:.4g}{otherwise}.",
    "{field}이(가) {volatility:g}이면 이항격자를 만들 수 없습니다. {least:.4g}보다 크게 입력하십시오.{otherwise}",
)
_NO_PROBABILITY = Refusal(
    "lattice_probability_out_of_range",
    "is {volatility:g}, which makes the lattice's up probability {probability:.4g}, outside 0 to 1. "
    "Raise it above {least:.4g}, or use {steps:,} steps or more{otherwise}.",
    "{field}이(가) {volatility:g}이면 이항격자의 상승 확률이 {probability:.4g}(으)로 0~1을 벗어납니다. "
    "{least:.4g}보다 크게 입력하거나 단계 수를 {steps:,} 이상으로 늘리십시오.{otherwise}",
)
OVERFLOWS = Refusal(
    "present_value_overflows",
    "makes a present value pass any amount. {mend}",
    "{field} 때문에 현재가치가 계산 범위를 넘습니다. {mend}",
)
TOWARD_ZERO = Text("Move it toward 0.", "0에 더 가까운 값을 입력하십시오.")
_OR_NO_STEPS = Text(", or remove steps", " 단계 수를 비워도 됩니다.")
MOST_YEARS = 200
_FINE_STEPS, _FINE_STEPS_A_YEAR, _FINEST_STEPS = 400, 20, 2000
_COARSE_SHARE = 0.05
Steps = Annotated[int, Whole(1), limited("max_lattice_steps")]
RiskFreeRate = Annotated[
    Rate, about_term(glossary.RISK_FREE_RATE, Text("Compounded continuously.", "연속복리 기준입니다."))
]
_YEARLY = Text("A number, or one for each year.", "숫자 하나 또는 연도별 값을 입력합니다.")


def by_year(amounts: float | list[float], years: int) -> Floats:
    return np.asarray(one_or_series(amounts) * np.ones(years))


class ExpandOption(Model):
    gain: Annotated[
        OneOrSeries[Multiple],
        about(
            "Gain",
            "확장 증가율",
            Text("The share added to the project.", "확장으로 늘어나는 사업의 비율입니다.") + _YEARLY,
            aliases=("확장률",),
        ),
    ]
    cost: Annotated[
        OneOrSeries[NonNegative],
        about(
            "Cost of expanding", "추가투자비", _YEARLY, aliases=("expansion cost", "확장비용", "확장투자비")
        ),
    ]

    def choice(self, years: int) -> Choice:
        return Choice(by_year(self.gain, years), -by_year(self.cost, years))


class ShrinkOption(Model):
    loss: Annotated[
        OneOrSeries[Share],
        about(
            "Loss",
            "축소 감소율",
            Text("The share of the project given up.", "축소로 줄어드는 사업의 비율입니다.") + _YEARLY,
            aliases=("축소율",),
        ),
    ]
    saving: Annotated[
        OneOrSeries[NonNegative], about("Saving", "비용 절감액", _YEARLY, aliases=("savings", "절감액"))
    ]

    def choice(self, years: int) -> Choice:
        return Choice(-by_year(self.loss, years), by_year(self.saving, years))


class AbandonOption(Model):
    salvage: Annotated[
        OneOrSeries[NonNegative],
        about(
            "Salvage",
            "잔존가치",
            Text("Received on giving the project up.", "사업을 포기할 때 받는 금액입니다.") + _YEARLY,
            aliases=("residual value", "book value", "누적 잔존가치", "해지시지급금"),
        ),
    ]

    def choice(self, years: int) -> Choice:
        return Choice(np.full(years, -1.0), by_year(self.salvage, years))


Expand = Annotated[
    ExpandOption | None,
    about(
        "Option to expand",
        "확장옵션",
        Text("Pay to make the project larger.", "추가로 투자해 사업을 키울 권리입니다."),
    ),
]
Shrink = Annotated[
    ShrinkOption | None,
    about(
        "Option to shrink",
        "축소옵션",
        Text("Give up part of the project for a saving.", "사업의 일부를 줄이고 비용을 아낄 권리입니다."),
    ),
]
Abandon = Annotated[
    AbandonOption | None,
    about(
        "Option to abandon",
        "포기옵션",
        Text("Give up the project for its salvage.", "사업을 포기하고 잔존가치를 받을 권리입니다."),
    ),
]
Offered = Mapping[str, ExpandOption | ShrinkOption | AbandonOption]


def one_a_year(offered: Offered, other: Text | str, years: int) -> Iterator[Rule]:
    for name, option in offered.items():
        for field, amounts in vars(option).items():
            if isinstance(amounts, list):
                yield same_length(f"{name}.{field}", amounts, other, years)


def has_probability(lattice: Lattice, *, steps_optional: bool = False) -> Rule:
    """The up probability lies inside (0, 1) when σ > |r − q|·√Δt."""

    def reason() -> Reason:
        growth = abs(float(lattice.risk_free_rate - lattice.yield_rate))
        volatility = float(lattice.volatility)
        facts = {
            "volatility": volatility,
            "least": growth * np.sqrt(lattice.interval),
            "otherwise": _OR_NO_STEPS if steps_optional else "",
        }
        if volatility < 1e-9:
            return _NO_ROOM(**facts)
        steps = floor(float(lattice.maturity) * (growth / volatility) ** 2) + 1
        return _NO_PROBABILITY(probability=float(lattice.up_probability), steps=steps, **facts)

    return Rule((lattice.up_probability > 0) & (lattice.up_probability < 1), "volatility", reason)


def finer_steps(steps: int, years: float) -> int | None:
    """Of the lattice that checks this one: a multiple, so that it keeps every date. None if this one is fine."""
    enough = min(max(_FINE_STEPS, _FINE_STEPS_A_YEAR * years), _FINEST_STEPS)
    return steps * ceil(enough / steps) if steps < enough else None


def differs(coarse: float, fine: float, *, underlying: float) -> bool:
    """By a twentieth of the figure itself, unless that is under a thousandth of the underlying value."""
    return abs(coarse - fine) > max(_COARSE_SHARE * abs(fine), underlying / 1000)


def coarse_lattice(steps: int, finer: int, coarse: float, fine: float, *, reverses: bool) -> CaseWarning:
    words = Text(
        "The lattice is too coarse: with steps at {steps:,} the option value is {coarse}, and at {finer:,} it is {fine}.",
        "이항격자가 너무 성깁니다. 옵션가치가 {steps:,}단계에서는 {coarse}, {finer:,}단계에서는 {fine}입니다.",
    )
    if reverses:
        words += Text("Today's decision differs too.", "현재의 의사결정도 달라집니다.")
    words += Text("Set `steps` to {finer}.", "steps를 {finer}(으)로 입력하십시오.")
    return CaseWarning(
        "coarse_lattice", words.fill(steps=steps, finer=finer, coarse=number(coarse), fine=number(fine))
    )
