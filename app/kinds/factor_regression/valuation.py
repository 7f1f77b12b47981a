"""Betas by least squares: CAPM beside several factors, over the whole sample and rolling windows."""

import json
from collections.abc import Iterator

import numpy as np

from app.kinds.cost_of_capital.valuation import note_factor_premiums
from app.kinds.factor_regression.models import FactorRegression, FactorRegressionResult, RegressionFit, listed
from app.kinds.factor_regression.report import report
from app.kinds.shared.working import Working
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Json, Outcome, defined, defined_each, rows
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.model import series
from app.schema.words.text import CaseWarning, Text
from engine.rates.regression import Fit, regress, rolling, variance_inflation

_ENOUGH = 48  # the least that LIMAC (2017) allows a fit
_SIGNIFICANCE = 0.05
_INFLATED = 10
_WORDS = {
    "few_observations": Text(
        "{names} has {count} periods, too few for a beta to support a discount rate. Use {enough} or more.",
        "{names}의 관측치가 {count}개뿐이어서 베타를 할인율의 근거로 삼기 어렵습니다. {enough}개 이상을 권합니다.",
    ),
    "insignificant_beta": Text(
        "{names}: the beta cannot be told from zero at the 5% level. Do not rest a discount rate on it.",
        "{names}의 베타는 5% 유의수준에서 0과 다르다고 할 수 없습니다. 할인율의 근거로 삼지 마십시오.",
    ),
    "negative_premium": Text(
        "The mean of {names} is negative, so more of that risk would lower the cost of equity. Use a longer "
        "history, or give cost-of-capital a long-run premium.",
        "{names}의 평균이 음수여서 위험이 클수록 자기자본비용이 낮아집니다. 더 긴 기간의 자료를 쓰거나, 자본비용 "
        "계산에 장기 프리미엄을 직접 입력하십시오.",
    ),
    "looks_like_percent": Text(
        '{names}: the values look like percentages, but are read as fractions. For 3.1%, send 0.031 or "3.1%".',
        '{names}: 값이 백분율로 보이지만 소수로 읽었습니다. 3.1%는 0.031 또는 "3.1%"로 입력하십시오.',
    ),
    "risk_free_looks_yearly": Text(
        "risk_free_returns come to over 10% a year. They are returns of one period: if these are yearly yields, divide them by "
        "periods_per_year.",
        "무위험수익률을 연으로 환산하면 10%를 넘습니다. 한 기간의 수익률을 입력해야 하므로, 연이율이라면 연간 기간 "
        "수로 나누십시오.",
    ),
    "nearly_collinear": Text(
        "{names} move almost as one (variance inflation over 10), so each of their betas is unreliable.",
        "{names}의 다중공선성이 높아(분산팽창계수 10 초과) 개별 베타를 신뢰하기 어렵습니다.",
    ),
    "perfect_fit": Text(
        "The factors explain the returns exactly, so there is no t, p or F. Check that the returns are not "
        "among the factors.",
        "요인이 수익률을 완전히 설명해 t값, p값, F값이 없습니다. 수익률이 요인에 들어 있지 않은지 확인하십시오.",
    ),
    "no_market_factor": Text(
        "There is no one-factor fit, since no factor is called market. Name one in market_factor.",
        "시장 요인을 알 수 없어 단일요인 모형을 추정하지 않았습니다. market_factor에 지정하십시오.",
    ),
    "no_risk_free_rate": Text(
        "There is no cost of equity without risk_free_returns or risk_free_rate. Add one.",
        "무위험수익률이나 무위험이자율이 없어 자기자본비용을 산정하지 않았습니다.",
    ),
    "undefined_windows": Text(
        "{count} windows hold nulls, since a series is constant there or the factors are collinear.",
        "{count}개 구간은 값이 일정하거나 요인이 완전한 공선성을 보여 추정치가 없습니다.",
    ),
}


def _warning(code: str, **facts: object) -> CaseWarning:
    return CaseWarning(code, _WORDS[code].fill(**facts))


def _yearly(request: FactorRegression, working: Working) -> tuple[dict[str, float] | None, float | None]:
    """Each factor's premium and the risk-free rate. A mean is scaled and not compounded, so that they add."""
    if (periods := request.periods_per_year) is None:
        return None, None

    def scaled(name: str, values: list[float]) -> float:
        mean = float(np.mean(values))
        formula = "{mean:%} × {periods_per_year}"
        return float(working.note(name, mean * periods, formula, mean=mean, periods_per_year=periods))

    premiums = {name: scaled(f"premiums.{name}", request.factors[name]) for name in request.names()}
    if request.risk_free_rate is None and request.risk_free_returns:
        return premiums, scaled("risk_free_rate", request.risk_free_returns)
    return premiums, request.risk_free_rate


def _described(
    fit: Fit, names: list[str], premiums: dict[str, float] | None, risk_free: float | None, working: Working
) -> Json:
    estimates, errors = fit.coefficients[:, 0].tolist(), fit.standard_errors[:, 0].tolist()
    betas = dict(zip(names, estimates[1:], strict=True))
    premium = cost = None
    if premiums:
        premium = note_factor_premiums(working, betas, premiums)
        if risk_free is not None:
            formula, terms = "{risk_free_rate:%} + {equity_premium:%}", {"equity_premium": premium}
            cost = working.note(
                "cost_of_equity", risk_free + premium, formula, risk_free_rate=risk_free, **terms
            )
    statistics = ("r_squared", "adjusted_r_squared", "f_statistic", "f_p_value", "rmse")
    return {name: defined(getattr(fit, name)[0]) for name in statistics} | {
        "alpha": estimates[0],
        "betas": betas,
        "standard_errors": dict(zip(names, errors[1:], strict=True)),
        "equity_premium": premium,
        "cost_of_equity": cost,
        "coefficients": rows(
            term=["alpha", *names],
            estimate=estimates,
            standard_error=errors,
            t_value=defined_each(fit.t_values[:, 0]),
            p_value=defined_each(fit.p_values[:, 0]),
        ),
    }


def _windows(fit: Fit, names: list[str]) -> list[Json]:
    alphas, *betas = map(defined_each, fit.coefficients)
    first = np.arange(1, len(alphas) + 1)
    return rows(
        first=first,
        last=first + fit.observations - 1,
        alpha=alphas,
        betas=[dict(zip(names, row, strict=True)) for row in zip(*betas, strict=True)],
        r_squared=defined_each(fit.r_squared),
        rmse=defined_each(fit.rmse),
    )


def _looks_like_percent(values: list[float], typical: float) -> bool:
    """Few assets often gain or lose `typical` in one period, and none loses more than everything."""
    return bool(np.percentile(np.abs(values), 75) > typical or min(values) < -1)


def _warnings(request: FactorRegression, fit: Fit) -> Iterator[CaseWarning]:
    names, factors, risk_free = np.array(request.names()), request.factor_rows(), request.risk_free_returns
    given = {"returns": request.returns} | {
        f"factors.{name}": request.factors[name] for name in request.names()
    }
    periods = request.periods_per_year or 1
    in_percent = [name for name, values in given.items() if _looks_like_percent(values, 0.5)]
    if risk_free and _looks_like_percent(risk_free, 0.15):
        in_percent.append("risk_free_returns")
    elif risk_free and periods > 1 and series(risk_free).mean() * periods > 0.1:
        yield _warning("risk_free_looks_yearly")
    if in_percent:
        yield _warning("looks_like_percent", names=", ".join(in_percent))
    flagged = {
        "insignificant_beta": list(names[fit.p_values[1:, 0] > _SIGNIFICANCE]),
        "negative_premium": list(names[factors.mean(axis=-1) < 0]),
        "nearly_collinear": list(names[variance_inflation(factors, fit) > _INFLATED]),
    }
    yield from (_warning(code, names=listed(found)) for code, found in flagged.items() if found)
    for name, count in (("returns", fit.observations), ("window", request.window or _ENOUGH)):
        if count < _ENOUGH:
            yield _warning("few_observations", names=name, count=count, enough=_ENOUGH)
    if not fit.residual_norm[0]:
        yield _warning("perfect_fit")
    if request.market() is None:
        yield _warning("no_market_factor")


def value(request: FactorRegression) -> Outcome[FactorRegressionResult]:
    names, market, working = request.names(), request.market(), Working()
    returns, factors = request.excess_returns(), request.factor_rows()
    fit, (premiums, risk_free) = regress(returns, factors), _yearly(request, working)
    warnings = list(_warnings(request, fit))
    if premiums and risk_free is None:
        warnings.append(_warning("no_risk_free_rate"))
    one_factor, windows = None, []
    if market is not None and len(names) > 1:
        alone = regress(returns, factors[[names.index(market)]])
        one_factor = RegressionFit(**_described(alone, [market], premiums, risk_free, Working()))
    if request.window:
        rolled = rolling(returns, factors, window=request.window)
        windows = _windows(rolled, names)
        if count := int(np.isnan(rolled.r_squared).sum()):
            warnings.append(_warning("undefined_windows", count=count))
    figures: Json = _described(fit, names, premiums, risk_free, working) | {
        "observations": fit.observations,
        "market_factor": market,
        "risk_free_rate": risk_free,
        "premiums": premiums,
        "one_factor": one_factor,
        "rolling": windows,
    }
    return Outcome(FactorRegressionResult(**figures, steps=working.steps()), warnings)


def work(request: FactorRegression) -> Work:
    count, size = len(request.returns), len(request.factors) + 2
    if not request.window:
        return Work(50_000 + 30 * count * size, "returns")
    merging = count * request.window.bit_length() * size**3 / 2
    # Each window repeats every factor's name, as JSON writes it.
    names = tuple(json.dumps(name, ensure_ascii=False) for name in request.factors)
    stored = bytes_of(FactorRegressionResult, rolling=count - request.window + 1, betas=names)
    effort = 200_000 + 30 * count * size + merging + 1500 * (count - request.window)
    return Work(effort, "window", result_bytes=stored)


KIND = Kind(
    name="factor-regression",
    title=Text("Factor regression", "요인 회귀분석"),
    question=Text(
        "What are an asset's betas, how stable are they, and what cost of equity do they imply?",
        "자산의 베타는 얼마이고 얼마나 안정적이며, 그에 따른 자기자본비용은 얼마인가?",
    ),
    model=Text(
        "Ordinary least squares of excess returns on factors: CAPM for one, Fama-French for three.",
        "초과수익률을 요인에 회귀하는 최소제곱법입니다. 요인이 하나이면 CAPM, 셋이면 Fama-French 모형입니다.",
    ),
    source="LIMAC (2017), chapter IV, section 3; Park (2008), eq. 4.1",
    prices=Text("Returns are nominal, and of one period.", "수익률은 한 기간의 명목 수익률입니다."),
    request=FactorRegression,
    result=FactorRegressionResult,
    value=value,
    work=work,
    report=report,
)
