"""A call or a put, as a request gives it."""

from collections.abc import Iterator
from typing import Annotated, Literal

from app.kinds.shared.choices import RiskFreeRate, Steps, has_probability
from app.kinds.shared.fields import VolatilityField
from app.schema.declaring.results import Json
from app.schema.fields.model import Request, Rule
from app.schema.fields.types import Rate, Shown, Years, about, about_term, within
from app.schema.words import glossary
from app.schema.words.refusals import Refusal
from app.schema.words.text import Text
from engine.options.lattice import lattice_of
from engine.options.vanilla import Vanilla

_NO_TIME_FOR_STEPS = Refusal(
    "steps_without_time",
    "is 0, which cannot be cut into steps. Remove steps.",
    "{field}이(가) 0이면 단계로 나눌 수 없습니다. 단계 수를 비우십시오.",
)
Price = Annotated[float, within(1e-18), Shown("money")]
MARKET = ("spot", "strike", "risk_free_rate", "yield_rate", "volatility", "maturity")


class Option(Request):
    type: Annotated[
        Literal["call", "put"],
        about("Type", "옵션 종류", Text("The right to defer is a call.", "투자를 미룰 권리는 콜옵션입니다.")),
    ]
    style: Annotated[
        Literal["european", "american"],
        about(
            "Style",
            "행사 방식",
            Text(
                "At maturity only, or at any time.", "만기에만 행사하면 유럽형, 언제든 행사하면 미국형입니다."
            ),
        ),
    ] = "european"
    spot: Annotated[
        Price,
        about_term(
            glossary.SPOT,
            Text("What the asset or project is worth today.", "자산 또는 사업의 현재 가치입니다."),
        ),
    ]
    strike: Annotated[
        Price,
        about(
            "Strike",
            "행사가격",
            Text("For a project, what it costs to build.", "사업이라면 건설에 드는 투자비입니다."),
        ),
    ]
    risk_free_rate: RiskFreeRate
    yield_rate: Annotated[
        Rate,
        about(
            "Yield",
            "배당수익률",
            Text(
                "What the asset pays out, and waiting forgoes. Continuous.",
                "자산에서 나오지만 기다리는 동안에는 받지 못하는 수익률(연속복리)입니다.",
            ),
        ),
    ] = 0.0
    volatility: VolatilityField
    maturity: Annotated[Years, about_term(glossary.MATURITY, Text("In years.", "연 단위입니다."))]
    steps: Annotated[
        Steps | None,
        about_term(
            glossary.STEPS,
            Text(
                "Of a Cox-Ross-Rubinstein lattice. With none, time is continuous.",
                "CRR 이항격자의 단계 수입니다. 비우면 연속시간으로 계산합니다.",
            ),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        if self.steps:
            yield Rule(self.maturity > 0, "maturity", _NO_TIME_FOR_STEPS)
            yield has_probability(lattice_of(self.vanilla(), self.steps), steps_optional=True)

    def vanilla(self) -> Vanilla:
        return vanilla_of(vars(self))

    @property
    def closed_form(self) -> bool:
        return self.style == "european" and not self.steps


def vanilla_of(given: Json) -> Vanilla:
    return Vanilla(side=1 if given["type"] == "call" else -1, **{name: given[name] for name in MARKET})
