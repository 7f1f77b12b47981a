"""What a factor regression takes and gives."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from app.kinds.cost_of_capital.request import in_order, is_market
from app.kinds.shared.working import WorkingSteps
from app.schema.declaring.results import Count, Percent, Ratio, Result
from app.schema.fields.history import Observation, varies
from app.schema.fields.model import Request, Rule, same_length, series
from app.schema.fields.types import LARGEST, Items, Label, Rate, Shown, Whole, about, about_term, limited
from app.schema.words import glossary
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import show
from engine.arrays import Floats
from engine.rates.fitting import is_constant
from engine.rates.regression import moving_average, regress

Returns = Annotated[Items[Annotated[float, Observation(-LARGEST, LARGEST)]], limited("max_regression_rows")]
Periods = Annotated[int, Whole(1, 10**9), Shown("count")]


class FactorRegression(Request):
    returns: Annotated[
        Returns,
        about(
            "Returns",
            "수익률",
            "Of each period, oldest first.",
            aliases=("return", "asset return", "자산수익률", "주식수익률"),
        ),
    ]
    risk_free_returns: Annotated[
        Returns | None,
        about(
            "Risk-free returns",
            "무위험수익률",
            "Of each period, not yearly. Taken from `returns`, but not from the factors.",
            aliases=("rf", "risk free", "risk-free return", "무위험이자율", "무위험금리"),
        ),
    ] = None
    factors: Annotated[
        dict[Label, Returns],
        Field(min_length=1, max_length=8),
        about("Factors", "요인", "Series by name. The market's is its return over the risk-free one."),
    ]
    market_factor: Annotated[
        Label | None,
        about_term(
            glossary.MARKET_FACTOR,
            "For the one-factor fit. By default the only factor, or the one called market or Mkt-RF.",
        ),
    ] = None
    window: Annotated[
        Periods | None, about("Rolling window", "롤링 구간", "Periods in each rolling fit.")
    ] = None
    risk_free_window: Annotated[
        Periods | None,
        about("Risk-free smoothing", "무위험수익률 이동평균 기간", "Periods in a trailing moving average."),
    ] = None
    periods_per_year: Annotated[
        Annotated[int, Whole(1, 366), Shown("count")] | None,
        about_term(glossary.PERIODS_A_YEAR, "12 for months. Gives yearly premiums and the cost of equity."),
    ] = None
    risk_free_rate: Annotated[
        Rate | None,
        about(
            "Risk-free rate",
            "적용 무위험이자율",
            "Yearly, for the cost of equity. By default, the mean of `risk_free_returns`.",
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        count, fewest, names = len(self.returns), len(self.factors) + 2, self.names()
        yield same_length("risk_free_returns", self.risk_free_returns, "returns", count)
        for name in names:
            yield same_length(f"factors.{name}", self.factors[name], "returns", count)
        too_few = f"but a fit on {len(names)} factors needs at least {fewest}."
        yield Rule(count >= fewest, "returns", f"has {count} values, {too_few} Send more periods.")
        for name, span in (("window", self.window), ("risk_free_window", self.risk_free_window)):
            yield Rule((span or 0) <= count, name, f"is {span}, but there are {count} periods. Send no more.")
        yield Rule((self.window or fewest) >= fewest, "window", f"is {self.window}, {too_few} Widen it.")
        for name, needed in (
            ("risk_free_window", "risk_free_returns"),
            ("risk_free_rate", "periods_per_year"),
        ):
            holds = getattr(self, name) is None or getattr(self, needed) is not None
            yield Rule(holds, needed, f"is required with {name}. Add it.")
        if self.market_factor is not None and self.market_factor not in names:
            mend = suggestion(self.market_factor, names)
            yield Rule(False, "market_factor", f"is {show(self.market_factor)}, which is no factor. {mend}")
        yield varies("returns", self.returns)
        yield Rule(
            not is_constant(self.excess_returns()),
            "returns",
            "less risk_free_returns is constant, so nothing can be fitted. Check that they are two series.",
        )
        for name in names:
            yield varies(f"factors.{name}", self.factors[name])
        collinear = regress(self.excess_returns(), self.factor_rows()).collinear[:, 0]
        involved = ", ".join(name for name, flagged in zip(names, collinear[1:], strict=True) if flagged)
        yield Rule(
            not collinear.any(),
            "factors",
            f"are collinear ({involved}): one follows from the others, so their betas cannot be told apart. "
            "Remove one of them.",
        )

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


_ALPHA = about("Alpha", "알파(절편)", "For one period.")
_BETAS = about("Betas", "베타")
_R_SQUARED = about("R²", "결정계수(R²)")
_RMSE = about("RMSE", "평균제곱근오차", "The residuals' deviation, on their degrees of freedom.")
_YEARLY = "Null without `periods_per_year`."


class RegressionTerm(Result):
    term: Annotated[str, about("Term", "변수", "alpha, then each factor.")]
    estimate: Annotated[Ratio, about("Estimate", "계수")]
    standard_error: Annotated[Ratio, about_term(glossary.STANDARD_ERROR)]
    t_value: Annotated[Ratio, about("t", "t값")]
    p_value: Annotated[Ratio, about("p", "p값", "Two-sided.")]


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
        Percent, about("Equity premium", "자기자본 위험프리미엄", f"Σ beta × premium, yearly. {_YEARLY}")
    ]
    cost_of_equity: Annotated[Percent, about_term(glossary.COST_OF_EQUITY, f"Alpha is left out. {_YEARLY}")]
    coefficients: Annotated[list[RegressionTerm], about("Coefficients", "회귀계수")]


class RollingFit(Result):
    first: Annotated[Count, about("First period", "시작 기간", "Counted from 1.")]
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
        about("Yearly premiums", "요인별 연 프리미엄", f"Each factor's mean × periods a year. {_YEARLY}"),
    ]
    one_factor: Annotated[
        RegressionFit | None,
        about("CAPM", "단일요인 모형(CAPM)", "On the market alone. Null when that is the full fit already."),
    ]
    steps: WorkingSteps
    rolling: Annotated[list[RollingFit], about("Rolling fits", "롤링 회귀분석", "Empty without `window`.")]
