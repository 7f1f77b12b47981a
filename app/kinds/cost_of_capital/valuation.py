"""The weighted average cost of capital, nominal and real, with its working."""

from collections.abc import Iterator
from typing import Annotated

from app.kinds.cost_of_capital.report import report
from app.kinds.cost_of_capital.request import (
    BuildUpEquity,
    CapmEquity,
    CostOfCapital,
    FamaFrenchEquity,
    GivenEquity,
    GordonEquity,
    in_order,
)
from app.kinds.shared.fields import EquityRatioResult
from app.kinds.shared.unused import unused_input
from app.kinds.shared.working import Working, WorkingSteps
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Outcome, Percent, Ratio, Result
from app.schema.fields.types import about, about_term
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Values
from engine.rates import cost_of_capital as engine

_NOT_USED = Text("Null where the request has no use for it.", "계산에 쓰이지 않으면 값이 없습니다.")


class CostOfCapitalResult(Result):
    wacc: Annotated[Percent, about_term(glossary.WACC)]
    real_wacc: Annotated[
        Percent,
        about(
            "Real WACC",
            "실질 가중평균자본비용",
            Text("Null without `inflation`.", "물가상승률이 없으면 산정하지 않습니다."),
        ),
    ] = None
    cost_of_equity: Annotated[Percent, about_term(glossary.COST_OF_EQUITY)]
    cost_of_debt: Annotated[Percent, about("Cost of debt, before tax", "세전 타인자본비용", _NOT_USED)] = None
    base_rate: Annotated[Percent, about("Base rate", "기준이자율", _NOT_USED)] = None
    equity_premium: Annotated[
        Percent, about("Equity premium over the base rate", "자기자본 위험프리미엄", _NOT_USED)
    ] = None
    asset_beta: Annotated[Ratio, about_term(glossary.ASSET_BETA, _NOT_USED)] = None
    equity_beta: Annotated[Ratio, about_term(glossary.EQUITY_BETA, _NOT_USED)] = None
    equity_ratio: EquityRatioResult
    equity_contribution: Annotated[Percent, about("Equity's part of the WACC", "자기자본 기여분")]
    debt_contribution: Annotated[Percent, about("Debt's part, after tax", "타인자본 기여분(세후)")]
    steps: WorkingSteps


def note_real_rate(working: Working, name: str, nominal: Values, inflation: Values) -> Values:
    formula = f"(1 + {{{name}:%}}) ÷ (1 + {{inflation:%}}) − 1"
    real = engine.real_rate(nominal, inflation)
    return working.note(f"real_{name}", real, formula, **{name: nominal}, inflation=inflation)


class _Calculation:
    """`figures` holds the result's fields. The same steps serve one request and an array of draws."""

    def __init__(self, request: CostOfCapital) -> None:
        self.request, self.working = request, Working()
        self.figures: dict[str, Values] = {}
        if request.risk_free_rate is not None:
            base = request.risk_free_rate + request.liquidity_premium
            self._step("base_rate", base, "{risk_free_rate:%} + {liquidity_premium:%}")
        if request.debt_to_equity is None:
            self.figures["equity_ratio"] = 1.0 if request.equity_ratio is None else request.equity_ratio
        else:
            share = engine.equity_ratio_of(request.debt_to_equity)
            self._step("equity_ratio", share, "1 ÷ (1 + {debt_to_equity})")
        self._equity()
        if request.debt and request.debt.spread is not None:
            cost = self.figures["base_rate"] + request.debt.spread
            self._step("cost_of_debt", cost, "{base_rate:%} + {spread:%}", spread=request.debt.spread)
        elif request.debt and request.debt.rate is not None:
            self.figures["cost_of_debt"] = request.debt.rate
        self._wacc()

    def _note(self, name: str, value: Values, formula: str, /, **more: Values) -> Values:
        known = vars(self.request) | vars(self.request.equity) | self.figures | more
        return self.working.note(name, value, formula, **known)

    def _step(self, name: str, value: Values, formula: str, /, **more: Values) -> None:
        self.figures[name] = self._note(name, value, formula, **more)

    def _equity(self) -> None:
        match equity := self.request.equity:
            case GivenEquity():
                self.figures["cost_of_equity"] = equity.rate
                return
            case GordonEquity():
                cost = engine.gordon(equity.dividend_yield, equity.growth)
                self._step("cost_of_equity", cost, "{dividend_yield:%} + {growth:%}")
                return
            case CapmEquity():
                premium = engine.factor_premium(
                    self._beta(equity), equity.market_premium, share=equity.systematic_risk_share
                )
                formula = "{systematic_risk_share:%} × {equity_beta} × {market_premium:%}"
                self._step("equity_premium", premium, formula)
            case FamaFrenchEquity():
                self.figures["equity_premium"] = note_factor_premiums(
                    self.working, equity.betas, equity.premiums
                )
            case BuildUpEquity():
                parts = [equity.premiums[name] for name in in_order(equity.premiums)]
                total = self.working.total("premiums", " + ".join(in_order(equity.premiums)), parts)
                formula = "{premiums:%} − {termination_option:%}"
                self._step("equity_premium", total - equity.termination_option, formula, premiums=total)
        cost = self.figures["base_rate"] + self.figures["equity_premium"]
        self._step("cost_of_equity", cost, "{base_rate:%} + {equity_premium:%}")

    def _beta(self, equity: CapmEquity) -> Values:
        tax, gearing = self.request.tax_rate, self.request.debt_to_equity
        if equity.beta is not None:
            self.figures["equity_beta"] = equity.beta
            return equity.beta
        if equity.observed_beta is not None and equity.observed_debt_to_equity is not None:
            its_tax = tax if equity.observed_tax_rate is None else equity.observed_tax_rate
            self._step(
                "asset_beta",
                engine.unlever(
                    equity.observed_beta, debt_to_equity=equity.observed_debt_to_equity, tax_rate=its_tax
                ),
                "{observed_beta} ÷ (1 + (1 − {observed_tax_rate:%}) × {observed_debt_to_equity})",
                observed_tax_rate=its_tax,
            )
        elif equity.asset_beta is not None:
            self.figures["asset_beta"] = equity.asset_beta
        target = (
            self._note(
                "debt_to_equity",
                engine.debt_to_equity_of(self.figures["equity_ratio"]),
                "(1 − {equity_ratio:%}) ÷ {equity_ratio:%}",
            )
            if gearing is None
            else gearing
        )
        self._step(
            "equity_beta",
            engine.relever(self.figures["asset_beta"], debt_to_equity=target, tax_rate=tax),
            "{asset_beta} × (1 + (1 − {tax_rate:%}) × {debt_to_equity})",
            debt_to_equity=target,
        )
        return self.figures["equity_beta"]

    def _wacc(self) -> None:
        request, figures = self.request, self.figures
        cost_of_debt = figures.get("cost_of_debt", 0.0)
        equity, debt = engine.wacc_terms(
            figures["cost_of_equity"],
            cost_of_debt,
            equity_ratio=figures["equity_ratio"],
            tax_rate=request.tax_rate,
            public_equity_share=request.public_equity_share,
        )
        formula = "{equity_ratio:%} × (1 − {public_equity_share:%}) × {cost_of_equity:%}"
        self._step("equity_contribution", equity, formula)
        formula = "(1 − {equity_ratio:%}) × {cost_of_debt:%} × (1 − {tax_rate:%})"
        self._step("debt_contribution", debt, formula, cost_of_debt=cost_of_debt)
        formula = "{equity_contribution:%} + {debt_contribution:%} + {project_premium:%}"
        self._step("wacc", equity + debt + request.project_premium, formula)
        if request.inflation is not None:
            figures["real_wacc"] = note_real_rate(self.working, "wacc", figures["wacc"], request.inflation)


def note_factor_premiums(working: Working, betas: dict[str, float], premiums: dict[str, float]) -> Values:
    """Σ beta × premium, a step for each factor."""
    names = {name: f"equity_premium.{name}" for name in in_order(betas)}
    terms = [
        working.note(
            step,
            engine.factor_premium(betas[name], premiums[name]),
            "{beta} × {premium:%}",
            beta=betas[name],
            premium=premiums[name],
        )
        for name, step in names.items()
    ]
    return working.total("equity_premium", " + ".join(names), terms)


def equity_warnings(cost_of_equity: float, cost_of_debt: float | None) -> list[CaseWarning]:
    if cost_of_debt is None or cost_of_equity >= cost_of_debt:
        return []
    words = Text(
        "Equity costs {equity:.2%}, less than debt at {debt:.2%}, though it is paid last. Check the premium "
        "and the beta, and that both rates are nominal or both real.",
        "자기자본비용({equity:.2%})이 타인자본비용({debt:.2%})보다 낮습니다. 자기자본은 후순위이므로 프리미엄과 "
        "베타, 그리고 두 이율의 명목·실질 기준이 같은지 확인하십시오.",
    )
    return [CaseWarning("equity_below_debt", words.fill(equity=cost_of_equity, debt=cost_of_debt))]


def _unused(request: CostOfCapital) -> Iterator[CaseWarning]:
    by_spread = request.debt is not None and request.debt.spread is not None
    if isinstance(request.equity, GivenEquity | GordonEquity) and not by_spread:
        because = Text(
            "neither equity nor debt is priced over the base rate",
            "자기자본과 타인자본 모두 기준이자율로 산정하지 않으므로",
        )
        yield from (
            unused_input(name, because)
            for name in ("risk_free_rate", "liquidity_premium")
            if getattr(request, name)
        )
    if request.debt and request.is_all_equity():
        yield unused_input("debt", Text("all capital is equity", "전액 자기자본이므로"))
    if request.equity_ratio == 0:
        yield unused_input("equity", Text("all capital is debt", "전액 타인자본이므로"))


def value(request: CostOfCapital) -> Outcome[CostOfCapitalResult]:
    worked = _Calculation(request)
    figures = {name: float(figure) for name, figure in worked.figures.items()}
    warnings = list(_unused(request))
    if 0 < figures["equity_ratio"] < 1:
        warnings += equity_warnings(figures["cost_of_equity"], figures.get("cost_of_debt"))
    if request.public_equity_share:
        words = Text(
            "The public stake is costed at zero, since its dividends return to the government. The WACC "
            "leaves out the government's own cost of that money, and the risk it takes.",
            "공공 지분은 배당이 정부로 돌아오므로 비용을 0으로 보았습니다. 정부의 조달비용과 정부가 지는 위험은 "
            "가중평균자본비용에 들어 있지 않습니다.",
        )
        warnings.append(CaseWarning("public_stake_at_zero", words))
    return Outcome(CostOfCapitalResult(**figures, steps=worked.working.steps()), warnings)


def measure(request: CostOfCapital) -> dict[str, Values]:
    figures = _Calculation(request).figures
    return {"wacc": figures["wacc"]} | figures


KIND = Kind(
    name="cost-of-capital",
    title=Text("Cost of capital", "자본비용"),
    question=Text(
        "What discount rate follows from the costs of a project's equity and debt?",
        "자기자본비용과 타인자본비용으로 본 사업의 재무적 할인율은 얼마인가?",
    ),
    model=Text(
        "The weighted average cost of capital, with equity by CAPM, Fama-French, Gordon or a build-up.",
        "가중평균자본비용이며, 자기자본비용은 CAPM, Fama-French, Gordon 모형 또는 프리미엄 합산으로 구합니다.",
    ),
    source="LIMAC (2017), chapters III and IV",
    prices=Text(
        "The WACC is nominal if the rates given are; `inflation` turns it into a real rate.",
        "입력한 이율이 명목이면 결과도 명목이며, 물가상승률을 입력하면 실질 할인율로 환산합니다.",
    ),
    request=CostOfCapital,
    result=CostOfCapitalResult,
    value=value,
    measure=measure,
    work=lambda request: Work(20),
    report=report,
)
