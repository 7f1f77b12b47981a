"""Park's chain from a history of rates to a range for the fair return of a BTO project or a BTL lease."""

from itertools import combinations

import numpy as np

from app.kinds.cost_of_capital.valuation import note_real_rate
from app.kinds.fair_return.report import report
from app.kinds.fair_return.request import FairReturn
from app.kinds.fair_return.result import FairReturnOutputs, FairReturnResult
from app.kinds.fair_return.warnings import distant_bases, warnings_of
from app.kinds.project import valuation as project
from app.kinds.risk_premium import note_premium
from app.kinds.shared.working import Working
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Json, Outcome, rows
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.distributions import parameters_text
from app.schema.simulation.montecarlo import MonteCarlo, Summary
from app.schema.simulation.outputs import describe, sampling_warnings
from app.schema.words import glossary
from app.schema.words.text import Text
from engine.arrays import Floats, Values
from engine.rates.cost_of_capital import factor_premium, wacc_terms
from engine.rates.fitting import normal_score_correlations
from engine.rates.risk_premium import scaled_premium
from engine.simulation.distributions import correlating_factor, joint_draws
from engine.simulation.sampling import Batch
from engine.simulation.summary import Tally

_ENDS = ("low", "high")


def _wacc(request: FairReturn, cost_of_equity: float, equity_ratio: Values) -> Values:
    """Before tax (eq. 4.4)."""
    equity, debt = wacc_terms(cost_of_equity, request.cost_of_debt, equity_ratio=equity_ratio)
    return equity + debt


def _chain(request: FairReturn, end: str, financial_premium: float, working: Working) -> dict[str, float]:
    """From one end of the financial premium to that end of the fair return."""
    premium = note_premium(working, f"risk_premium_{end}", request, financial_premium)
    cost = request.risk_free_rate + float(factor_premium(request.beta, premium))
    terms = vars(request) | {
        "risk_premium": premium,
        "cost_of_equity": cost,
        "equity_ratio": request.equity_ratio,
    }
    working.note(f"cost_of_equity_{end}", cost, "{risk_free_rate:%} + {beta} × {risk_premium:%}", **terms)
    fair = working.note(
        f"fair_return_{end}",
        _wacc(request, cost, request.equity_ratio),
        "{equity_ratio:%} × {cost_of_equity:%} + (1 − {equity_ratio:%}) × {cost_of_debt:%}",
        **terms,
    )
    figures = {
        "financial_premium": financial_premium,
        "risk_premium": premium,
        "cost_of_equity": cost,
        "fair_return": fair,
    }
    if request.inflation:
        figures["real_fair_return"] = note_real_rate(working, f"fair_return_{end}", fair, request.inflation)
    return {f"{name}_{end}": float(figure) for name, figure in figures.items()}


def _figures(request: FairReturn, base: float, gaps: Tally, working: Working) -> dict[str, float]:
    median = float(gaps.sketch.quantiles(np.array([0.5]))[0]) if gaps.sketch else np.nan
    figures = {"gap_to_mean": gaps.mean, "gap_to_median": median}
    for statistic, gap in (("mean", gaps.mean), ("median", median)):
        formula = f"{{base_return:%}} − {{{statistic}:%}}"
        working.note(f"gap_to_{statistic}", gap, formula, base_return=base, **{statistic: base - gap})
    if given := request.financial_premium:
        return (
            figures
            | _chain(request, "low", given.low, working)
            | _chain(request, "high", given.high, working)
        )
    sizes = sorted(map(abs, figures.values()))
    for end, pick, size in zip(_ENDS, ("min", "max"), sizes, strict=True):
        formula = f"{pick}(abs({{gap_to_mean:%}}), abs({{gap_to_median:%}}))"
        working.note(f"financial_premium_{end}", size, formula, **figures)
        figures |= _chain(request, end, size, working)
    return figures


def _tables(request: FairReturn, figures: dict[str, float], correlations: Floats) -> Json:
    ratios, groups = np.array(request.equity_ratios), request.group_importance()
    waccs = {end: _wacc(request, figures[f"cost_of_equity_{end}"], ratios) for end in _ENDS}
    importance, names = np.array(list(groups.values())), list(request.histories)
    fits = [request.fit(name) for name in names]
    return {
        "waccs": rows(
            equity_ratio=ratios,
            **{f"wacc_{end}": waccs[end] for end in _ENDS},
            **{f"spread_{end}": waccs[end] - request.risk_free_rate for end in _ENDS},
        ),
        "groups": rows(
            group=list(groups),
            importance=importance,
            included=[name not in request.excluded for name in groups],
            **{
                f"premium_{end}": scaled_premium(
                    importance,
                    anchor_importance=groups[request.anchor_group],
                    anchor_premium=figures[f"financial_premium_{end}"],
                )
                for end in _ENDS
            },
        ),
        "laws": rows(
            series=names,
            distribution=[fit.family for fit in fits],
            parameters=[parameters_text(fit) for fit in fits],
            mean=[fit.law.whole.mean() for fit in fits],
            std=[fit.law.whole.std() for fit in fits],
            ks_p_value=[fit.ks_p_value for fit in fits],
        ),
        "correlations": [
            {"first": names[first], "second": names[second], "correlation": correlations[first, second]}
            for first, second in combinations(range(len(names)), 2)
        ],
    }


def _each(request: FairReturn) -> Work:
    """One draw: the accounts are made twice, and a late loss gives the IRR a second root to find."""
    if request.project:
        once = project.work(request.project)
        return Work(2 * once.effort + 40 * once.width + 100 * len(request.histories), width=once.width)
    terms = request.lease
    payments = terms.term_years * terms.payments_per_year if terms else 1
    resets = terms.term_years * len(terms.resets) if terms else 0
    return Work(20 * payments + 3 * resets + 100 * len(request.histories), width=payments)


def job(request: FairReturn) -> MonteCarlo[FairReturnResult]:
    names, shifts, base = list(request.histories), request.shifts(), float(request.investor_return({}))
    history = np.array(list(request.histories.values()))
    correlations = normal_score_correlations(history) if request.correlated and names else np.eye(len(names))

    def drawn_returns(batch: Batch) -> Floats:
        distributions, factor = [request.fit(name).law for name in names], correlating_factor(correlations)
        levels = dict(zip(names, joint_draws(distributions, batch.normals(len(names)), factor), strict=True))
        drawn = {shift.path: shift.stated + levels[shift.series][:, None] - shift.base for shift in shifts}
        kept = np.all([(rate > -1) & (rate <= 1) for rate in drawn.values()], axis=0)
        safe = {shift.path: np.where(kept, drawn[shift.path], shift.stated) for shift in shifts}
        return np.where(kept[:, 0], request.investor_return(safe), np.nan)

    def simulate(batch: Batch) -> Summary:
        returns = drawn_returns(batch) if names else np.full(batch.draws, base)
        # A percentile is kept to a share of its own size, so the small gap needs a tally of its own.
        return {"returns": Tally.of(returns, batch), "gaps": Tally.of(base - returns, batch)}

    def conclude(summary: Summary) -> Outcome[FairReturnResult]:
        working = Working()
        outputs = FairReturnOutputs(investor_return=describe(summary["returns"], request.sampler))
        figures = _figures(request, base, summary["gaps"], working)
        parts: Json = {f"real_fair_return_{end}": None for end in _ENDS}
        parts |= figures | _tables(request, figures, correlations) | {"steps": working.steps()}
        distant = distant_bases(request)
        result = FairReturnResult(
            **parts,
            equity_ratio=request.equity_ratio,
            base_return=base,
            distant_bases=distant,
            outputs=outputs,
        )
        warnings = list(warnings_of(request, figures, summary["returns"].std, distant))
        return Outcome(result, warnings + (sampling_warnings(vars(outputs), request.draws) if names else []))

    each = _each(request)
    return MonteCarlo(request.plan(width=16 * each.width, cost=int(each.effort)), simulate, conclude)


def work(request: FairReturn) -> Work:
    rows_of = {"waccs": len(request.equity_ratios), "groups": len(request.group_importance())}
    stored = bytes_of(FairReturnResult, histogram=52, steps=12, **rows_of)
    return Work(request.draws * _each(request).effort, "draws", result_bytes=stored)


KIND = Kind(
    name="fair-return",
    title=glossary.FAIR_RETURN,
    question=Text(
        "What return is fair for a BTO project or a BTL lease, given its risks?",
        "수익형·임대형 민자사업의 위험에 걸맞은 적정 수익률은 얼마인가?",
    ),
    model=Text(
        "Monte Carlo on fitted rates and inflation gives a financial premium. A risk register scales it, CAPM "
        "makes it a cost of equity, and the WACC is the fair return.",
        "금리와 물가의 분포로 몬테카를로 시뮬레이션을 해 재무위험 프리미엄을 구하고, 위험요인 중요도로 환산한 뒤 "
        "CAPM과 가중평균으로 적정 수익률을 산정합니다.",
    ),
    source="Park (2008), chapter 4; the correlation of the series goes beyond it",
    prices=Text(
        "Returns are nominal unless called real. Amounts are as `project` or `btl-payment` takes them.",
        "수익률은 실질이라고 표시하지 않으면 경상 기준입니다. 금액의 가격 기준은 대상 사업의 입력을 따릅니다.",
    ),
    request=FairReturn,
    result=FairReturnResult,
    job=job,
    work=work,
    report=report,
)
