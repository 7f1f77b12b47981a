"""A concession under tariff and volume risk, as a request gives it."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from app.kinds.shared.choices import (
    MOST_YEARS,
    OVERFLOWS,
    TOWARD_ZERO,
    Abandon,
    Expand,
    Offered,
    by_year,
    one_a_year,
)
from app.kinds.shared.fields import DiscountRateField
from app.schema.fields.model import Rule, same_length, series
from app.schema.fields.types import (
    Amount,
    Fraction,
    OneOrSeries,
    Rate,
    Series,
    Shown,
    Volatility,
    Year,
    about,
    about_term,
    within,
)
from app.schema.simulation.montecarlo import Sampled
from app.schema.words import glossary
from app.schema.words.refusals import Refusal
from app.schema.words.text import Text
from engine.cashflow.discounting import discount_factors
from engine.options.tariff_paths import Concession

_NO_LATER_YEAR = Refusal(
    "option_without_later_year",
    "needs a later year to act on. Give cost for two years, or remove it.",
    "{field}을(를) 행사할 다음 연도가 없습니다. 비용을 2개 연도 이상 입력하거나 이 옵션을 지우십시오.",
)
_LOWER_IT = Text("Lower it.", "값을 낮추십시오.")
_LOWER_THE_RISKS = Text(
    "Lower the growth, volatilities or correlation.", "상승률, 변동성 또는 상관계수를 낮추십시오."
)
Quantity = OneOrSeries[Annotated[float, within(0), Shown("number")]]

_LARGEST = 1e60  # of a mean, so that its draws can still be squared and summed

_FORECAST = Text(
    "Its mean in each year, or one number for them all. Growth multiplies either.",
    "연도별 기댓값 또는 모든 연도에 같은 숫자 하나입니다. 어느 쪽이든 상승률을 곱합니다.",
)


class TariffPaths(Sampled):
    first_year: Annotated[
        Year | None,
        about_term(
            glossary.FIRST_YEAR, Text("Of the first cash flow.", "첫 현금흐름이 발생하는 연도입니다.")
        ),
    ] = None
    tariff: Annotated[
        Quantity,
        about_term(
            glossary.TARIFF, _FORECAST, aliases=("price", "toll", "수도요금", "통행료", "사용료", "단가")
        ),
    ]
    volume: Annotated[
        Quantity,
        about(
            "Volume",
            "판매량",
            _FORECAST
            + Text(
                "Scale it so that tariff × volume is in the unit of `cost`.",
                "요금 × 판매량이 비용과 같은 단위가 되도록 맞추십시오.",
            ),
            aliases=("traffic", "quantity", "계획판매량", "수요량", "교통량", "물량"),
        ),
    ]
    cost: Annotated[
        Series[Amount],
        Field(max_length=MOST_YEARS),
        about(
            "Cost",
            "비용",
            Text(
                "Each year's outflow, investment included, at its end. Its length is the term.",
                "투자비를 포함한 연도별 지출이며 연말에 발생합니다. 입력한 연수가 사업기간입니다.",
            ),
            aliases=("costs", "outflows", "현금유출", "현금유출계", "지출"),
        ),
    ]
    unit_cost: Annotated[
        Quantity,
        about(
            "Unit cost",
            "단위당 변동비",
            Text("For each unit of volume.", "판매량 한 단위에 드는 비용입니다."),
            aliases=("변동비 단가",),
        ),
    ] = 0.0
    tariff_growth: Annotated[
        Rate,
        about(
            "Tariff growth", "요금 상승률", Text("A year, from today.", "현재부터 적용하는 연 증가율입니다.")
        ),
    ] = 0.0
    volume_growth: Annotated[
        Rate,
        about(
            "Volume growth",
            "판매량 증가율",
            Text("A year, from today.", "현재부터 적용하는 연 증가율입니다."),
        ),
    ] = 0.0
    tariff_volatility: Annotated[
        Volatility, about("Tariff volatility", "요금 변동성", Text("Yearly.", "연율입니다."))
    ]
    volume_volatility: Annotated[
        Volatility,
        about(
            "Volume volatility",
            "판매량 변동성",
            Text(
                "Yearly. With 0, the volume is certain.", "연율입니다. 0이면 판매량이 확정된 것으로 봅니다."
            ),
        ),
    ] = 0.0
    correlation: Annotated[
        float,
        Fraction(-1, 1),
        about_term(
            glossary.CORRELATION,
            Text("Of the two yearly shocks.", "요금과 판매량의 연간 변동 사이의 상관계수입니다."),
        ),
    ] = 0.0
    discount_rate: DiscountRateField
    expand: Expand = None
    abandon: Abandon = None

    def rules(self) -> Iterator[Rule]:
        years = len(self.cost)
        for name in ("tariff", "volume", "unit_cost"):
            if isinstance(amounts := getattr(self, name), list):
                yield same_length(name, amounts, "cost", years)
        yield from one_a_year(self.offered(), "cost", years)
        for name in self.offered():
            yield Rule(years > 1, name, _NO_LATER_YEAR)
        plan = self.concession()
        for name, amounts, mend in (
            ("discount_rate", plan.discount_factors, TOWARD_ZERO),
            ("tariff_growth", plan.tariff, _LOWER_IT),
            ("volume_growth", plan.volume, _LOWER_IT),
            ("tariff", plan.revenues + plan.variable_costs, _LOWER_THE_RISKS),
        ):
            yield Rule(amounts < _LARGEST, name, partial(OVERFLOWS, mend=mend))

    def offered(self) -> Offered:
        options = {"expand": self.expand, "abandon": self.abandon}
        return {name: option for name, option in options.items() if option}

    def concession(self) -> Concession:
        years = len(self.cost)
        times = np.arange(1.0, years + 1)
        return Concession(
            tariff=by_year(self.tariff, years) * (1 + self.tariff_growth) ** times,
            volume=by_year(self.volume, years) * (1 + self.volume_growth) ** times,
            unit_cost=by_year(self.unit_cost, years),
            cost=series(self.cost),
            discount_factors=discount_factors(self.discount_rate, times),
            tariff_volatility=self.tariff_volatility,
            volume_volatility=self.volume_volatility,
            correlation=self.correlation,
        )
