"""What a reader must know before trusting a project's figures."""

from collections.abc import Iterator

import numpy as np

from app.kinds.project.request import Project
from app.kinds.project.year_words import named_year
from app.kinds.shared.contract import Mrg, scheme_warnings
from app.schema.fields.model import series
from app.schema.words.text import CaseWarning, Text, money, percent
from engine.arrays import Flags, Floats, Integers
from engine.project.debt import can_be_sculpted
from engine.project.model import Accounts, Close
from engine.project.returns import cover
from engine.project.waterfall import COVER_TOLERANCE

_FAR = 0.1  # a scheme's terms are rounded, or agreed on an earlier estimate, by less than this
_OPERATORS_MARGIN = 0.25  # of the lease: what is paid for operation passes its cost by less than this
_LEAST_EQUITY_BTO, _LEAST_EQUITY_BTL = 0.15, 0.05  # PPP Basic Plan of 2026-01-02, article 25

_NO_IRR = Text(
    "{names}: null, because no rate makes the present value of those flows zero.",
    "{names}: 현재가치를 0으로 만드는 할인율이 없어 산정되지 않습니다.",
)
_SEVERAL_IRRS = Text(
    "{names}: several rates make the present value zero. The smallest that is not negative is given, "
    "else the largest. Judge by the NPV.",
    "{names}: 현재가치를 0으로 만드는 할인율이 여러 개입니다. 0 이상인 것 중 가장 작은 값(없으면 가장 큰 값)을 "
    "표시했습니다. 순현재가치로 판단하십시오.",
)
_NO_REAL_RETURN = Text(
    "Amounts are nominal and inflation is 0, so no real return is given. Send the inflation that they assume.",
    "금액이 경상가격인데 물가상승률이 0이어서 실질 수익률을 산정하지 않았습니다. 금액에 반영된 물가상승률을 입력하십시오.",
)
_UNINDEXED = Text(
    "Amounts are at constant prices and inflation is 0, so nominal rates meet cash that is not indexed. Unless the "
    "rates are real too, cover and nominal returns are off. Send inflation.",
    "금액이 불변가격인데 물가상승률이 0이어서, 물가를 반영하지 않은 현금흐름에 명목 금리를 적용했습니다. 금리도 실질 "
    "기준이 아니라면 부채상환비율과 경상 수익률이 실제와 다릅니다. 물가상승률을 입력하십시오.",
)
_UNCOVERED = Text(
    "Cash does not cover senior debt service in {count} of the years, first in {year}.",
    "{year}을(를) 시작으로 {count}개 연도에 상환재원이 선순위 원리금에 못 미칩니다.",
)
_PAID_BY_SHAREHOLDERS = Text(
    "Shareholders are taken to pay the {amount} that is missing in those years.",
    "그 해들의 부족액 {amount}은(는) 출자자가 메우는 것으로 보았습니다.",
)
_PAID_BY_RESERVES = Text(
    "The reserve, cash held and interest on deposits make up the gap.",
    "부족분은 상환적립금, 유보 현금, 예금이자로 충당됩니다.",
)
_HIDDEN_SHORTFALL = Text(
    "Shareholders cover a shortfall that the DSCR does not show in {count} of the years, first in {year}.",
    "{year}을(를) 시작으로 {count}개 연도에 부채상환비율에 드러나지 않는 부족액을 출자자가 메웁니다.",
)
_ARREARS = Text(
    "{amount} is still owed to subordinated lenders when the concession ends. The equity return does not bear that loss.",
    "운영기간이 끝날 때 후순위 미지급금 {amount}이(가) 남습니다. 이 손실은 자기자본 수익률에 반영되지 않습니다.",
)
_REFUNDED = Text(
    "In {count} of the years, first in {year}, the government pays a top-up beside {other}, which it so refunds.",
    "{year}을(를) 시작으로 {count}개 연도에 정부 보전금과 {other}이(가) 함께 발생합니다. 그만큼을 정부가 대신 부담하는 셈입니다.",
)
_NOT_SCULPTED = Text(
    "debt.{index} has no positive cash to be sculpted to, so it is repaid as an annuity.",
    "debt.{index}: 상환기간에 양(+)의 현금흐름이 없어 원리금 균등상환으로 계산했습니다.",
)
_UNSETTLED = Text(
    "Sculpted repayment and the tax could not be made to agree, so the DSCR is not quite level. The statements "
    "still balance.",
    "현금흐름 연동 상환액과 법인세가 서로 수렴하지 않아 부채상환비율이 완전히 일정하지는 않습니다. 재무제표의 대차는 맞습니다.",
)
_TERMS_DIFFER = Text(
    "{path} comes to {given}, but the project's own is {own}. Leave it out to use the project's.",
    "{path}에 입력한 금액은 모두 {given}이지만 이 사업의 값은 {own}입니다. 비워 두면 사업의 값을 씁니다.",
)
_FIXED_COST_BASIS = Text(
    "scheme.terms.fixed_cost is nominal, but looks like operating_cost at constant prices, so the thresholds are "
    "not indexed. Leave it out to use the indexed cost.",
    "scheme.terms.fixed_cost은 경상가격이어야 하는데 불변가격 운영비와 비슷하여, 기준금에 물가가 반영되지 않은 것으로 "
    "보입니다. 비워 두면 물가를 반영한 운영비를 씁니다.",
)
_EQUITY_BASIS = Text(
    "Equity is {given} of private spending, but {share} of total project cost, which also holds interest and fees. "
    "The PPP Basic Plan's minimum of {least} is on total project cost.",
    "자기자본은 민간 지출의 {given}이지만, 건설이자와 금융수수료를 더한 총민간투자비의 {share}입니다. "
    "민간투자사업기본계획의 최저 자기자본비율 {least}은(는) 총민간투자비 기준입니다.",
)
_UNUSED = Text(
    "{name} changes nothing, since there is no {lack}.", "{name}: {lack}이(가) 없어 결과에 영향이 없습니다."
)
_NO_DEBT = Text(
    "With no senior debt to serve, there is no DSCR, LLCR or PLCR.",
    "상환할 선순위 차입금이 없어 부채상환비율, LLCR, PLCR이 없습니다.",
)
_NO_EQUITY = Text("With no equity there is no ROE.", "자기자본이 없어 자기자본이익률이 없습니다.")
_REPAID_TWICE = Text(
    "The lease repays the whole investment, and the company also keeps revenue above its running costs. For a "
    "hybrid, lower lease.share.",
    "시설임대료로 투자비 전액을 회수하는데 운영비를 넘는 운영수입도 사업시행자가 가져갑니다. 혼합형이라면 lease.share 값을 "
    "낮추십시오.",
)
_PAYMENT_HOLDS_LEASE = Text(
    "The lease repays the whole investment, and availability_payment is also {amount} more than the running costs "
    "over the term. If it already holds the lease, remove lease, or send only the part that pays for operation.",
    "시설임대료로 투자비 전액을 회수하는데 정부지급 운영비도 운영기간 전체의 운영비보다 {amount} 많습니다. 이 금액에 "
    "임대료가 이미 들어 있다면 시설임대료를 지우거나 운영 대가만 입력하십시오.",
)


def return_warnings(roots: dict[str, Floats]) -> Iterator[CaseWarning]:
    if names := [name for name, rates in roots.items() if not len(rates)]:
        yield CaseWarning("no_irr", _NO_IRR.fill(names=", ".join(names)))
    if names := [name for name, rates in roots.items() if len(rates) > 1]:
        yield CaseWarning("multiple_irr", _SEVERAL_IRRS.fill(names=", ".join(names)))


def input_warnings(request: Project, accounts: Accounts) -> Iterator[CaseWarning]:
    """Of the terms themselves, whatever the demand."""
    close = accounts.close
    yield from scheme_warnings(request.scheme)
    if not request.has_real_prices:
        yield CaseWarning("no_inflation", _NO_REAL_RETURN)
    elif (close.prices.index == 1).all() and (
        close.funding.drawn.any() or request.lease or request.discount_rate is not None
    ):
        yield CaseWarning("no_inflation", _UNINDEXED)
    yield from _scheme_terms(request, close)
    yield from _equity_basis(request, close)
    yield from _unused(request, close)
    if request.lease and request.lease.share == 1:
        yield from _repaid_twice(close, request.unit)
    if not np.all(close.settled):
        yield CaseWarning("sculpting_unsettled", _UNSETTLED)


def concerns_the_government(project: Project, warning: CaseWarning) -> bool:
    """False for one about the company's returns, which the government's own figures do not hold."""
    of_real_returns = warning.code == "no_inflation" and not project.has_real_prices
    return not of_real_returns and warning.code not in ("no_debt_service", "no_equity", "equity_ratio_basis")


def _repaid_twice(close: Close, unit: str | None) -> Iterator[CaseWarning]:
    prices = close.prices
    running = (prices.operating_cost + prices.variable_cost + prices.lifecycle_cost).sum()
    if prices.revenue.sum() > running:
        yield CaseWarning("repaid_twice", _REPAID_TWICE)
    if (excess := prices.availability_payment.sum() - running) > _OPERATORS_MARGIN * close.lease.sum():
        yield CaseWarning("repaid_twice", _PAYMENT_HOLDS_LEASE.fill(amount=money(excess, unit)))


def _scheme_terms(request: Project, close: Close) -> Iterator[CaseWarning]:
    if not request.scheme or isinstance(request.scheme, Mrg) or not (terms := request.scheme.terms):
        return
    compared = {}
    if terms.private_investment is not None:
        compared["private_investment"] = (series([terms.private_investment]), close.basis.private_investment)
    if terms.fixed_cost is not None:
        fixed, own = series(terms.fixed_cost), close.basis.fixed_cost
        indexed = np.abs(fixed - close.prices.operating_cost).sum()
        if np.abs(fixed - series(request.operating_cost)).sum() < indexed / 4:
            yield CaseWarning("fixed_cost_basis", _FIXED_COST_BASIS)
        compared["fixed_cost"] = (fixed, own)
    for name, (given, own) in compared.items():
        if abs(given.sum() - own.sum()) > _FAR * own.sum():
            amounts = {"given": money(given.sum(), request.unit), "own": money(own.sum(), request.unit)}
            yield CaseWarning("terms_differ", _TERMS_DIFFER.fill(path=f"scheme.terms.{name}", **amounts))


def _equity_basis(request: Project, close: Close) -> Iterator[CaseWarning]:
    """A ratio that meets the minimum as typed, and not as it is measured, was likely meant for total cost."""
    leased = request.btl_share
    least = leased * _LEAST_EQUITY_BTL + (1 - leased) * _LEAST_EQUITY_BTO
    equity, cost = close.funding.equity.sum(), float(close.funding.total_project_cost)
    if request.equity_ratio >= least - 1e-12 and equity < (least - 1e-6) * cost:
        shares = {"given": request.equity_ratio, "share": equity / cost, "least": least}
        words = _EQUITY_BASIS.fill(**{name: percent(share) for name, share in shares.items()})
        yield CaseWarning("equity_ratio_basis", words)


def _unused(request: Project, close: Close) -> Iterator[CaseWarning]:
    covenants, schedules = close.covenants, close.schedules
    senior = (Text("senior debt", "선순위 차입금"), schedules.senior_service.any())
    taxed = (Text("tax", "법인세"), request.tax_rate or any(item.rate for item in request.tax_brackets))
    deposits = schedules.reserve_targets.any() or close.lifecycle.balance.any() or covenants.holds_cash
    tolled = request.has_revenue
    needs = {
        "tariff_scale": (request.tariff_scale != 1, (Text("revenue", "운영수입"), tolled)),
        "demand_ratio": (
            request.demand_ratio != 1,
            (
                Text("revenue or variable cost", "운영수입이나 변동운영비"),
                tolled or any(request.variable_cost or ()),
            ),
        ),
        "reserve_months": (request.reserve_months, senior),
        "guaranteed_dscr": (request.guaranteed_dscr, senior),
        "dividends.lock_up_dscr": (covenants.lock_up_dscr, senior),
        "equity_first": (request.equity_first, (Text("borrowing", "차입"), close.funding.drawn.any())),
        "defer_subordinated": (
            request.defer_subordinated,
            (Text("subordinated debt", "후순위 차입금"), schedules.subordinated_service.any()),
        ),
        "sculpt_to": (
            request.sculpt_to == "forecast",
            (Text("sculpted loan", "현금흐름 연동 상환 차입금"), request.is_sculpted),
        ),
        "deposit_rate": (
            request.deposit_rate,
            (Text("reserve or cash held", "적립금이나 유보 현금"), deposits),
        ),
        "deduction_ratio": (
            request.deduction_ratio,
            (Text("lease or availability payment", "시설임대료나 정부지급 운영비"), close.deductions.any()),
        ),
        "tariff_inflation": (
            request.tariff_inflation is not None,
            (Text("revenue", "운영수입"), close.prices.revenue.any()),
        ),
        "loss_carry_forward": (request.loss_carry_forward, taxed),
        "tax_in_arrears": (request.tax_in_arrears, taxed),
    }
    for name, (given, (lack, present)) in needs.items():
        if given and not present:
            yield CaseWarning("unused_input", _UNUSED.fill(name=name, lack=lack))


def outcome_warnings(request: Project, accounts: Accounts, years: Integers) -> Iterator[CaseWarning]:
    """Of the operating years as they turn out on one path. `years` are their labels."""
    waterfall, dscr = accounts.waterfall, cover(accounts).dscr

    def when(flags: Flags) -> dict[str, int | Text]:
        year = named_year(int(years[flags][0]), calendar=bool(request.first_year))
        return {"count": int(flags.sum()), "year": year}

    if (uncovered := dscr < 1 - COVER_TOLERANCE).any():
        missing = accounts.shortfall[uncovered].sum()
        mend = (
            _PAID_BY_SHAREHOLDERS.fill(amount=money(missing, request.unit)) if missing else _PAID_BY_RESERVES
        )
        yield CaseWarning("dscr_below_one", _UNCOVERED.fill(**when(uncovered)) + mend)
    if (short := (accounts.shortfall > 1e-9 * np.abs(accounts.cash_available)) & ~uncovered).any():
        yield CaseWarning("equity_shortfall", _HIDDEN_SHORTFALL.fill(**when(short)))
    if left := waterfall.subordinated_arrears[-1]:
        yield CaseWarning("arrears_unpaid", _ARREARS.fill(amount=money(left, request.unit)))
    for other, amounts in (
        (Text("a dividend", "배당"), accounts.equity_cash),
        (Text("a clawback", "환수금"), accounts.operations.clawback),
        (Text("a deduction", "성과평가 차감"), accounts.close.deductions),
    ):
        if (both := (accounts.taxes.top_up > 0) & (amounts > 0)).any():
            yield CaseWarning("top_up_refunds", _REFUNDED.fill(other=other, **when(both)))
    yield from _sculpting(request, accounts)
    if np.isnan(dscr).all():
        yield CaseWarning("no_debt_service", _NO_DEBT)
    if not accounts.funding.equity.any():
        yield CaseWarning("no_equity", _NO_EQUITY)


def _sculpting(request: Project, accounts: Accounts) -> Iterator[CaseWarning]:
    cash = accounts.close.sculpted_cash
    for index, loan in enumerate(accounts.close.schedules.loans):
        if cash is not None and loan.repayment == "sculpted" and not can_be_sculpted(loan, cash).all():
            yield CaseWarning("not_sculpted", _NOT_SCULPTED.fill(index=index))
    if request.demand_ratio != 1:
        yield from request.warnings_when_varied(["demand_ratio"])
