"""What a factor regression takes and gives."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from app.kinds.cost_of_capital.request import in_order, is_market
from app.kinds.shared.working import WorkingSteps
from app.schema.declaring.results import Count, Percent, Ratio, Result
from app.schema.fields.history import ANY_OBSERVATION, AT_ONCE, varies
from app.schema.fields.model import Request, Rule, same_length, series
from app.schema.fields.types import Items, Label, Rate, Shown, Whole, about, about_term, limited
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    ADD_IT,
    OUT_OF_RANGE,
    REQUIRED_WITH,
    UNKNOWN_CHOICE,
    suggestion,
)
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text
from engine.arrays import Floats
from engine.rates.fitting import is_constant
from engine.rates.regression import moving_average, regress

_TOO_FEW_PERIODS = Refusal(
    "too_few_periods",
    "covers {count} periods, but a fit on {factors} factors needs at least {fewest}. Send more periods.",
    "{field}이(가) {count}개 기간뿐인데, 요인 {factors}개로 추정하려면 {fewest}개 이상이 필요합니다. 기간을 늘리십시오.",
)
_CONSTANT_EXCESS = Refusal(
    "constant_excess_returns",
    "less risk_free_returns is constant, so nothing can be fitted. Check that they are two series.",
    "{field}에서 risk_free_returns를 뺀 값이 일정해 추정할 수 없습니다. 서로 다른 자료인지 확인하십시오.",
)
_COLLINEAR = Refusal(
    "collinear_factors",
    "are collinear ({names}): one follows from the others, so their betas cannot be told apart. "
    "Remove one of them.",
    "{field} 가운데 {names}은(는) 하나가 나머지로 정해지는 완전 공선 관계여서 베타를 구분할 수 없습니다. "
    "그중 하나를 지우십시오.",
)
_NO_MORE_PERIODS = Text(
    "There are {count} periods. Send no more.", "자료가 {count}개 기간이므로 그 이하로 입력하십시오."
)
Returns = Annotated[Items[Annotated[float, ANY_OBSERVATION]], AT_ONCE, limited("max_regression_rows")]
Periods = Annotated[int, Whole(1, 10**9), Shown("count")]


def listed(names: list[str]) -> Text:
    """Korean quotes them, lest a factor be taken for the field of the same name."""
    return Text(", ".join(names), ", ".join(show(name).ko for name in names))


class FactorRegression(Request):
    returns: Annotated[
        Returns,
        about(
            "Returns",
            "수익률",
            Text("Of each period, oldest first.", "기간별 수익률을 오래된 것부터 입력합니다."),
            aliases=("return", "asset return", "자산수익률", "주식수익률"),
        ),
    ]
    risk_free_returns: Annotated[
        Returns | None,
        about(
            "Risk-free returns",
            "무위험수익률",
            Text(
                "Of each period, not yearly. Taken from `returns`, but not from the factors.",
                "연율이 아닌 한 기간의 수익률입니다. 수익률에서만 빼고 요인에서는 빼지 않습니다.",
            ),
            aliases=("rf", "risk free", "risk-free return", "무위험이자율", "무위험금리"),
        ),
    ] = None
    factors: Annotated[
        dict[Label, Returns],
        Field(min_length=1, max_length=8),
        about(
            "Factors",
            "요인",
            Text(
                "Series by name. The market's is its return over the risk-free one.",
                "요인별 시계열입니다. 시장 요인은 무위험수익률을 뺀 초과수익률로 입력합니다.",
            ),
        ),
    ]
    market_factor: Annotated[
        Label | None,
        about_term(
            glossary.MARKET_FACTOR,
            Text(
                "For the one-factor fit. By default the only factor, or the one called market or Mkt-RF.",
                "단일요인 모형에 쓸 요인입니다. 비우면 유일한 요인이나 이름이 시장, market, Mkt-RF인 요인을 씁니다.",
            ),
        ),
    ] = None
    window: Annotated[
        Periods | None,
        about(
            "Rolling window",
            "롤링 구간",
            Text("Periods in each rolling fit.", "한 번의 롤링 회귀분석에 쓰는 기간 수입니다."),
        ),
    ] = None
    risk_free_window: Annotated[
        Periods | None,
        about(
            "Risk-free smoothing",
            "무위험수익률 이동평균 기간",
            Text("Periods in a trailing moving average.", "이동평균에 쓰는 직전 기간 수입니다."),
        ),
    ] = None
    periods_per_year: Annotated[
        Annotated[int, Whole(1, 366), Shown("count")] | None,
        about_term(
            glossary.PERIODS_A_YEAR,
            Text(
                "12 for months. Gives yearly premiums and the cost of equity.",
                "월별 자료이면 12입니다. 입력하면 연 프리미엄과 자기자본비용을 구합니다.",
            ),
        ),
    ] = None
    risk_free_rate: Annotated[
        Rate | None,
        about(
            "Risk-free rate",
            "적용 무위험이자율",
            Text(
                "Yearly, for the cost of equity. By default, the mean of `risk_free_returns`.",
                "자기자본비용에 쓰는 연이율입니다. 비우면 무위험수익률의 평균을 씁니다.",
            ),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        count, fewest, names = len(self.returns), len(self.factors) + 2, self.names()
        yield same_length("risk_free_returns", self.risk_free_returns, "returns", count)
        for name in names:
            yield same_length(f"factors.{name}", self.factors[name], "returns", count)
        too_few = partial(_TOO_FEW_PERIODS, factors=len(names), fewest=fewest)
        yield Rule(count >= fewest, "returns", lambda: too_few(count=count))
        for name, span in (("window", self.window), ("risk_free_window", self.risk_free_window)):
            if span and span > count:
                yield Rule(
                    False, name, partial(OUT_OF_RANGE, value=span, mend=_NO_MORE_PERIODS.fill(count=count))
                )
        yield Rule((self.window or fewest) >= fewest, "window", lambda: too_few(count=self.window))
        for name, needed in (
            ("risk_free_window", "risk_free_returns"),
            ("risk_free_rate", "periods_per_year"),
        ):
            holds = getattr(self, name) is None or getattr(self, needed) is not None
            yield Rule(holds, needed, partial(REQUIRED_WITH, other=name, mend=ADD_IT))
        if self.market_factor is not None and self.market_factor not in names:
            mend = suggestion(self.market_factor, names)
            yield Rule(
                False, "market_factor", lambda: UNKNOWN_CHOICE(value=show(self.market_factor), mend=mend)
            )
        yield varies("returns", self.returns)
        yield Rule(not is_constant(self.excess_returns()), "returns", _CONSTANT_EXCESS)
        for name in names:
            yield varies(f"factors.{name}", self.factors[name])
        collinear = regress(self.excess_returns(), self.factor_rows()).collinear[:, 0]
        involved = [name for name, flagged in zip(names, collinear[1:], strict=True) if flagged]
        yield Rule(not collinear.any(), "factors", lambda: _COLLINEAR(names=listed(involved)))

    def names(self) -> list[str]:
        return in_order(self.factors)

    def market(self) -> str | None:
        if self.market_factor is not None:
            return self.market_factor
        first = self.names()[0]
        return first if len(self.factors) == 1 or is_market(first) else None

    def factor_rows(self) -> Floats:
        return np.array([self.factors[name] for name in self.names()])

    def excess_returns(self) -> Floats:
        risk_free = series(self.risk_free_returns or [0.0])
        smoothed = moving_average(risk_free, self.risk_free_window) if self.risk_free_window else risk_free
        return series(self.returns) - smoothed


_ALPHA = about("Alpha", "알파(절편)", Text("For one period.", "한 기간의 값입니다."))
_BETAS = about("Betas", "베타")
_R_SQUARED = about("R²", "결정계수(R²)")
_RMSE = about(
    "RMSE",
    "평균제곱근오차",
    Text("The residuals' deviation, on their degrees of freedom.", "자유도를 반영한 잔차의 표준편차입니다."),
)
_YEARLY = Text("Null without `periods_per_year`.", "연간 기간 수가 없으면 산정하지 않습니다.")


class RegressionTerm(Result):
    term: Annotated[
        str, about("Term", "변수", Text("alpha, then each factor.", "절편(alpha)과 각 요인입니다."))
    ]
    estimate: Annotated[Ratio, about("Estimate", "계수")]
    standard_error: Annotated[Ratio, about_term(glossary.STANDARD_ERROR)]
    t_value: Annotated[Ratio, about("t", "t값")]
    p_value: Annotated[Ratio, about("p", "p값", Text("Two-sided.", "양측검정입니다."))]


class RegressionFit(Result):
    alpha: Annotated[Percent, _ALPHA]
    betas: Annotated[dict[str, Ratio], _BETAS]
    standard_errors: Annotated[dict[str, Ratio], about("Standard errors of the betas", "베타의 표준오차")]
    r_squared: Annotated[Ratio, _R_SQUARED]
    adjusted_r_squared: Annotated[Ratio, about("Adjusted R²", "수정 결정계수")]
    f_statistic: Annotated[Ratio, about("F statistic", "F값")]
    f_p_value: Annotated[Ratio, about("p of F", "F값의 p값")]
    rmse: Annotated[Percent, _RMSE]
    equity_premium: Annotated[
        Percent,
        about(
            "Equity premium",
            "자기자본 위험프리미엄",
            Text("Σ beta × premium, yearly.", "요인별 베타 × 프리미엄의 합(연율)입니다.") + _YEARLY,
        ),
    ]
    cost_of_equity: Annotated[
        Percent,
        about_term(glossary.COST_OF_EQUITY, Text("Alpha is left out.", "알파는 제외합니다.") + _YEARLY),
    ]
    coefficients: Annotated[list[RegressionTerm], about("Coefficients", "회귀계수")]


class RollingFit(Result):
    first: Annotated[Count, about("First period", "시작 기간", Text("Counted from 1.", "1부터 셉니다."))]
    last: Annotated[Count, about("Last period", "끝 기간")]
    alpha: Annotated[Percent, _ALPHA]
    betas: Annotated[dict[str, Ratio], _BETAS]
    r_squared: Annotated[Ratio, _R_SQUARED]
    rmse: Annotated[Percent, _RMSE]


class FactorRegressionResult(RegressionFit):
    observations: Annotated[Count, about("Observations", "관측치 수")]
    market_factor: Annotated[str | None, about_term(glossary.MARKET_FACTOR)]
    risk_free_rate: Annotated[Percent, about("Risk-free rate used", "적용 무위험이자율", _YEARLY)]
    premiums: Annotated[
        dict[str, Percent] | None,
        about(
            "Yearly premiums",
            "요인별 연 프리미엄",
            Text("Each factor's mean × periods a year.", "요인별 평균 × 연간 기간 수입니다.") + _YEARLY,
        ),
    ]
    one_factor: Annotated[
        RegressionFit | None,
        about(
            "CAPM",
            "단일요인 모형(CAPM)",
            Text(
                "On the market alone. Null when that is the full fit already.",
                "시장 요인만으로 추정합니다. 요인이 하나뿐이면 값이 없습니다.",
            ),
        ),
    ]
    steps: WorkingSteps
    rolling: Annotated[
        list[RollingFit],
        about(
            "Rolling fits",
            "롤링 회귀분석",
            Text("Empty without `window`.", "롤링 구간이 없으면 비어 있습니다."),
        ),
    ]
