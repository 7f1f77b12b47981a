"""Park's chain from a history of rates to a range for the fair return of a BTO project or a BTL lease."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from app.kinds.cost_of_capital.valuation import equity_warnings, note_real_rate
from app.kinds.fair_return.request import FairReturn
from app.kinds.fair_return.result import FairReturnOutputs, FairReturnResult, report
from app.kinds.project import valuation as project
from app.kinds.risk_premium import note_premium
from app.kinds.shared.working import Working
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Json, Outcome, rows
from app.schema.fields.distributions import fit_warnings, parameters_text
from app.schema.simulation.montecarlo import MonteCarlo, Summary
from app.schema.simulation.outputs import describe, sampling_warnings
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats, Values
from engine.rates.cost_of_capital import factor_premium, wacc_terms
from engine.rates.fitting import normal_score_correlations
from engine.rates.risk_premium import scaled_premium
from engine.simulation.distributions import correlating_factor, joint_draws
from engine.simulation.sampling import Batch
from engine.simulation.summary import Tally

_ENDS = ("low", "high")
_GAIN = CaseWarning(
    "gap_is_a_gain",
    Text(
        "The mean or median return is above the planned one. The method still counts the size of that gap as "
        "a premium, though it is no loss to the investor.",
        "평균 또는 중앙값 수익률이 기준 수익률보다 높습니다. 투자자의 손실이 아니지만, 이 방법은 그 차이의 크기를 "
        "프리미엄으로 봅니다.",
    ),
)
_GUARANTEED = CaseWarning(
    "demand_guaranteed",
    Text(
        'The project has a guarantee, yet demand risk earns its whole premium. Consider "exclude_groups": ["demand"].',
        "위험분담 약정이 있는데도 수요위험 프리미엄을 모두 반영했습니다. exclude_groups에 demand를 넣는 것을 "
        "검토하십시오.",
    ),
)
_SMALL_GAP = Text(
    "The return has a deviation of {std:.2%}, but the financial premium is at most {premium:.3%}. The method "
    "prices a lopsided return, not a wide one, so this fair return is likely too low. Check it against "
    "cost-of-capital with a market premium.",
    "수익률의 표준편차는 {std:.2%}인데 재무위험 프리미엄은 최대 {premium:.3%}에 그칩니다. 이 방법은 분포의 폭이 "
    "아니라 치우침만 반영하므로 적정 수익률이 낮게 산정되었을 수 있습니다. 시장위험프리미엄으로 구한 자본비용과 "
    "비교하십시오.",
)
_PASSED_ON = CaseWarning(
    "inflation_passed_on",
    Text(
        "inflation_history is not used: a lease's operating cost is indexed and paid by the government.",
        "임대형 사업의 운영비는 물가에 연동해 정부가 지급하므로 과거 물가상승률은 쓰지 않았습니다.",
    ),
)
_UNUSED = Text(
    "No rate follows {names}, so it is not used. Name it in `floating` to use it.",
    "{names}에 연동된 금리가 없어 쓰지 않았습니다. 쓰려면 floating에 지정하십시오.",
)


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
    return {
        f"financial_premium_{end}": financial_premium,
        f"risk_premium_{end}": premium,
        f"cost_of_equity_{end}": cost,
        f"fair_return_{end}": float(fair),
        f"real_fair_return_{end}": float(
            note_real_rate(working, f"fair_return_{end}", fair, request.inflation)
        ),
    }


def _figures(request: FairReturn, base: float, gaps: Tally, working: Working) -> dict[str, float]:
    median = float(gaps.sketch.quantiles(np.array([0.5]))[0]) if gaps.sketch else np.nan
    figures = {"gap_to_mean": gaps.mean, "gap_to_median": median}
    for statistic, gap in (("mean", gaps.mean), ("median", median)):
        formula = f"{{base_return:%}} − {{{statistic}:%}}"
        working.note(f"gap_to_{statistic}", gap, formula, base_return=base, **{statistic: base - gap})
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


def _warnings(request: FairReturn, figures: dict[str, float], std: float) -> Iterator[CaseWarning]:
    for name in request.histories:
        yield from fit_warnings(name, request.fit(name))
    if unused := sorted(request.rate_history.keys() - request.histories.keys()):
        yield CaseWarning("unused_history", _UNUSED.fill(names=", ".join(unused)))
    if request.lease and request.inflation_history:
        yield _PASSED_ON
    counted = request.group_importance().keys() - set(request.excluded)
    if request.project and request.project.scheme and "demand" in counted:
        yield _GUARANTEED
    if min(figures["gap_to_mean"], figures["gap_to_median"]) < 0:
        yield _GAIN
    if figures["financial_premium_high"] < std / 10:
        yield CaseWarning("small_gap", _SMALL_GAP.fill(std=std, premium=figures["financial_premium_high"]))
    if np.isfinite(figures["cost_of_equity_low"]):
        yield from equity_warnings(figures["cost_of_equity_low"], request.cost_of_debt)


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
    correlations = normal_score_correlations(history) if request.correlated else np.eye(len(names))
    factor = correlating_factor(correlations)

    def simulate(batch: Batch) -> Summary:
        laws = [request.fit(name).law for name in names]
        levels = dict(zip(names, joint_draws(laws, batch.normals(len(names)), factor), strict=True))
        drawn = {shift.path: shift.stated + levels[shift.series][:, None] - shift.base for shift in shifts}
        kept = np.all([(rate > -1) & (rate <= 1) for rate in drawn.values()], axis=0)
        safe = {shift.path: np.where(kept, drawn[shift.path], shift.stated) for shift in shifts}
        returns = np.where(kept[:, 0], request.investor_return(safe), np.nan)
        # A percentile is kept to a share of its own size, so the small gap needs a tally of its own.
        return {"returns": Tally.of(returns, batch), "gaps": Tally.of(base - returns, batch)}

    def conclude(summary: Summary) -> Outcome[FairReturnResult]:
        working = Working()
        outputs = FairReturnOutputs(investor_return=describe(summary["returns"], request.sampler))
        figures = _figures(request, base, summary["gaps"], working)
        parts: Json = figures | _tables(request, figures, correlations) | {"steps": working.steps()}
        result = FairReturnResult(
            **parts, equity_ratio=request.equity_ratio, base_return=base, outputs=outputs
        )
        warnings = list(_warnings(request, figures, summary["returns"].std))
        return Outcome(result, warnings + sampling_warnings(vars(outputs), request.draws))

    each = _each(request)
    return MonteCarlo(request.plan(width=16 * each.width, cost=int(each.effort)), simulate, conclude)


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
    work=lambda request: Work(request.draws * _each(request).effort, "draws"),
    report=report,
)
