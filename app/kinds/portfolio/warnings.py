"""What a reader must know before trusting a portfolio's figures."""

from app.kinds.portfolio.request import Portfolio
from app.kinds.shared.contract_warnings import contract_warnings
from app.schema.simulation.sentences import chance
from app.schema.words.text import CaseWarning, Text, same
from engine.simulation.summary import highest_chance

_MOST_NAMED = 5
_FEW_HITS = 30
_NO_PAYMENTS = Text(
    "No draw makes a payment, so contracts have no shares.", "지급이 생긴 시행이 없어 비중이 없습니다."
)
_SELDOM_OVER = Text(
    "Payments pass the ceiling in {hits:,} of {draws:,} draws. At 95% confidence, the chance is under {bound}.",
    "지급액이 한도를 넘은 시행은 {draws:,}회 중 {hits:,}회입니다. 그 확률은 95% 신뢰수준에서 {bound} 미만입니다.",
)


def contracts_warnings(names: list[str], request: Portfolio) -> list[CaseWarning]:
    """Each is said once, after the names of the contracts that it holds for."""
    holders: dict[CaseWarning, list[str]] = {}
    for name, contract in zip(names, request.contracts, strict=True):
        for warning in contract_warnings(contract):
            holders.setdefault(warning, []).append(f"“{name}”")
    warnings = []
    for warning, named in holders.items():
        whose = same(", ".join(named[:_MOST_NAMED]))
        if more := len(named[_MOST_NAMED:]):
            whose += Text("and {more} more", "외 {more}건").fill(more=more)
        warnings.append(CaseWarning(warning.code, same("{whose}:").fill(whose=whose) + warning.message))
    return warnings


def draw_warnings(request: Portfolio, *, paid: bool, over_ceiling: int) -> list[CaseWarning]:
    """`over_ceiling` counts the draws that ever pass it."""
    warnings = [] if paid else [CaseWarning("no_payments", _NO_PAYMENTS)]
    may_pass = request.yearly_ceiling is not None and any(
        contract.may_pay() for contract in request.contracts
    )
    if may_pass and over_ceiling < min(_FEW_HITS, request.draws / 20):
        bound = chance(highest_chance(over_ceiling, request.draws))
        words = _SELDOM_OVER.fill(hits=over_ceiling, draws=request.draws, bound=bound)
        warnings.append(CaseWarning("rare_event", words))
    return warnings


def input_warnings(request: Portfolio) -> list[CaseWarning]:
    warnings = []
    if request.calendar()[0] < request.base_year_used():
        words = Text(
            "Payments before {year} are simulated and compounded up to it. If they are past, leave those years out.",
            "{year}년 이전의 지급액도 시뮬레이션하여 기준연도 가치로 합산했습니다. 이미 지난 해라면 입력에서 빼십시오.",
        )
        warnings.append(CaseWarning("years_before_base", words.fill(year=request.base_year)))
    if not request.unit and len({bool(contract.unit) for contract in request.contracts}) > 1:
        words = Text(
            "Some contracts state no unit, and were taken to be in {unit}.",
            "단위를 적지 않은 사업은 {unit} 단위로 보았습니다.",
        )
        warnings.append(CaseWarning("unit_assumed", words.fill(unit=request.common_unit())))
    return warnings
