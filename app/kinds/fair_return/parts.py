"""The parts of a fair-return request."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from app.kinds.shared.fields import EquityRatioField, InterestRateField
from app.schema.fields.distributions import FEWEST_SAMPLES
from app.schema.fields.history import Observation
from app.schema.fields.model import Model, Rule
from app.schema.fields.types import (
    Fraction,
    Label,
    Rate,
    about,
    about_term,
    limited,
)
from app.schema.words.general_refusals import OUT_OF_RANGE
from app.schema.words.refusals import show
from app.schema.words.text import Text

LOW_PREMIUM = Text("Financial premium, low", "재무위험 프리미엄(하한)")
HIGH_PREMIUM = Text("Financial premium, high", "재무위험 프리미엄(상한)")
FINANCIAL_PREMIUM = Text("Financial premium", "재무위험 프리미엄")
_NOT_UNDER_LOW = Text("Send at least low ({low:g}).", "하한({low:g}) 이상으로 입력하십시오.")
Premium = Annotated[float, Fraction(0, 1, yearly=True)]
History = Annotated[
    list[Annotated[float, Observation(-1, 1, above=True, yearly=True)]],
    Field(min_length=FEWEST_SAMPLES, fail_fast=True),
    limited("max_periods"),
]


class LeaseFunding(Model):
    """Debt is repaid as an annuity over the lease's term, on the lease's dates."""

    equity_ratio: EquityRatioField
    rate: InterestRateField


class FloatingRate(Model):
    path: Annotated[
        Label,
        about(
            "Rate",
            "대상 금리",
            Text(
                "Such as project.debt.0.rate, lease.rate or lease_funding.rate.",
                "project.debt.0.rate, lease.rate, lease_funding.rate 등 금리의 경로입니다.",
            ),
        ),
    ]
    follows: Annotated[
        Label,
        about("Follows", "연동 금리", Text("A name in `rate_history`.", "과거 금리에 입력한 이름입니다.")),
    ]
    base_rate: Annotated[
        Rate | None,
        about(
            "Base rate",
            "기준금리",
            Text(
                "The level of that series in the stated rate; the rest is spread. By default, its distribution's mean.",
                "약정 금리에 들어 있는 연동 금리의 수준이며, 나머지는 가산금리입니다. 비우면 분포의 평균을 씁니다.",
            ),
        ),
    ] = None


class FinancialPremium(Model):
    low: Annotated[Premium, about_term(LOW_PREMIUM, Text("Yearly.", "연율입니다."))]
    high: Annotated[
        Premium,
        about_term(
            HIGH_PREMIUM,
            Text(
                "The same as the low one, for one figure.",
                "범위가 아닌 하나의 값이면 하한과 같게 입력합니다.",
            ),
        ),
    ]

    def rules(self) -> Iterator[Rule]:
        yield Rule(
            self.low <= self.high,
            "high",
            lambda: OUT_OF_RANGE(value=show(self.high), mend=_NOT_UNDER_LOW.fill(low=self.low)),
        )


@dataclass(frozen=True)
class Shift:
    """The field at `path` moves from `stated` by as much as `series` is drawn above `base`."""

    path: str
    stated: float
    series: str
    base: float
    base_field: str
