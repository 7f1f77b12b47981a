"""What may make a fair return misleading."""

from collections.abc import Iterator

import numpy as np

from app.kinds.cost_of_capital.valuation import equity_warnings
from app.kinds.fair_return.request import INFLATION, FairReturn
from app.kinds.fair_return.result import DistantBase
from app.kinds.shared.unused import unused_input
from app.schema.fields.distributions import fit_warnings
from app.schema.words.refusals import show
from app.schema.words.text import CaseWarning, Text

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
        '위험분담 약정이 있는데도 수요위험 프리미엄을 모두 반영했습니다. exclude_groups에 "demand"를 넣는 것을 '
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


_DISTANT = Text(
    "`{field}` is {base:.2%}, but the distribution fitted to its history has a mean of {mean:.2%}. The method "
    "reads that distance as risk, which moves the result by up to about {points:.2f} percentage points. "
    "Leave it out, so that the draws centre on the plan.",
    "{field}은(는) {base:.2%}인데 과거 자료에 적합한 분포의 평균은 {mean:.2%}입니다. 이 방법은 그 차이를 위험으로 보므로 결과가 최대 약 "
    "{points:.2f}%p 달라집니다. 이 항목을 비우면 계획값을 중심으로 추출합니다.",
)
_GIVEN = CaseWarning(
    "premium_given",
    Text(
        "The fair return follows from financial_premium. The simulated gaps are shown only for comparison.",
        "적정 수익률은 입력한 financial_premium으로 산정했습니다. 시뮬레이션 결과는 비교를 위해서만 표시합니다.",
    ),
)
_NO_INFLATION = CaseWarning(
    "no_real_return",
    Text(
        "The planned inflation is 0, so there is no real fair return. Give the project or the lease its inflation.",
        "계획 물가상승률이 0이어서 실질 적정 수익률을 산정하지 않았습니다. 사업의 물가상승률을 입력하십시오.",
    ),
)
_NOTICED = 0.0025  # a quarter of a point on an agreed return


def distant_bases(request: FairReturn) -> list[DistantBase]:
    """Those whose distance from the mean that is drawn would, by itself, move the fair return noticeably."""
    if request.financial_premium:
        return []
    shifts, planned, found = request.shifts(), float(request.investor_return({})), []
    scale = request.counted_importance() / request.group_importance()[request.anchor_group]
    for field, first in {shift.base_field: shift for shift in shifts}.items():
        mean = request.mean_of(first.series)
        if first.base == mean:
            continue
        moved = {
            shift.path: np.array([[shift.stated + mean - shift.base]])
            for shift in shifts
            if shift.base_field == field
        }
        gap = planned - request.investor_return(moved).item()
        effect = abs(gap * scale * request.beta) * request.equity_ratio
        if effect > _NOTICED:
            found.append(
                DistantBase(field=field, series=first.series, base=first.base, mean=mean, effect=effect)
            )
    return found


def _unused(request: FairReturn) -> Iterator[CaseWarning]:
    if unused := sorted(request.rate_history.keys() - request.histories.keys()):
        yield CaseWarning("unused_history", _UNUSED.fill(names=", ".join(show(name).en for name in unused)))
    if request.lease and request.inflation_history:
        yield _PASSED_ON
    if request.project and request.project.prices == "nominal" and request.inflation_history:
        yield unused_input(
            "inflation_history",
            Text(
                "the project's amounts are nominal, so no inflation moves them",
                "사업의 금액이 경상가격이라 물가에 따라 변하지 않으므로",
            ),
        )
    if request.periods_per_year and not request.inflation_history:
        yield unused_input(
            "periods_per_year", Text("there is no inflation history", "과거 물가상승률이 없어")
        )


def _of_simulation(request: FairReturn, figures: dict[str, float], std: float) -> Iterator[CaseWarning]:
    for name in request.histories:
        yield from fit_warnings(
            "inflation_history" if name == INFLATION else show(name).en, request.fit(name)
        )
    premium = figures["financial_premium_high"]
    # A gain that is small beside the spread is no more than the small gap itself.
    if -min(figures["gap_to_mean"], figures["gap_to_median"]) > max(std / 10, 1e-9):
        yield _GAIN
    if premium < std / 10:
        yield CaseWarning("small_gap", _SMALL_GAP.fill(std=std, premium=premium))


def warnings_of(
    request: FairReturn, figures: dict[str, float], std: float, distant: list[DistantBase]
) -> Iterator[CaseWarning]:
    for base in distant:
        yield CaseWarning(
            "base_far_from_history", _DISTANT.fill(**vars(base), points=100 * (base.effect or 0))
        )
    if not request.financial_premium:
        yield from _of_simulation(request, figures, std)
    elif request.histories:
        yield _GIVEN
    yield from _unused(request)
    if not request.inflation:
        yield _NO_INFLATION
    counted = request.group_importance().keys() - set(request.excluded)
    if (
        request.project
        and (request.project.scheme or request.project.guaranteed_dscr)
        and "demand" in counted
    ):
        yield _GUARANTEED
    if np.isfinite(figures["cost_of_equity_low"]):
        yield from equity_warnings(figures["cost_of_equity_low"], request.cost_of_debt)
