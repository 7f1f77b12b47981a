"""What a reader must know before trusting a cause's payment."""

from collections.abc import Iterator

import numpy as np

from app.kinds.shared.termination import HOLDS_SHORTFALLS
from app.kinds.termination.payments import Payments
from app.kinds.termination.request import Cause
from app.schema.words.text import CaseWarning, Text, money
from engine.project.model import Accounts

_DUST = 1e-6  # of the project's cost
_ROUNDED = 1e-3  # shares that are typed to a few digits may pass 1 by this

_PAYS_NOTHING = Text("Every share is 0, so nothing is paid.", "지급비율이 모두 0이어서 지급액이 없습니다.")
_NO_BASE = Text(
    "{share} changes nothing, since the project has nothing for it to apply to.",
    "{share}: 이 사업에는 그 비율을 적용할 금액이 없어 결과에 영향이 없습니다.",
)
_COUNTED_TWICE = Text(
    "Senior debt, book value and future cash each measure the same investment, and their shares add up to more "
    "than 100%, so it is paid for twice. Check them against the contract.",
    "선순위 차입금, 상각잔액, 미래 기대수익은 같은 투자를 달리 평가한 금액인데 지급비율의 합이 100%를 넘어 중복 "
    "보상이 됩니다. 실시협약의 산식과 맞는지 확인하십시오.",
)
_EQUITY_UNPAID = Text(
    "Shareholders never earn equity_return in this project, so {amount} is still owed for equity as the term "
    "ends, and they gain by termination. If the contract means the base case's return, send the project's equity IRR.",
    "이 사업의 배당으로는 equity_return에 이르지 못해 운영 종료 시점에도 자기자본분 {amount}이(가) 남고, 출자자는 "
    "해지될 때 더 유리합니다. 협약이 기준 재무모델의 수익률을 뜻한다면 사업의 자기자본 내부수익률을 입력하십시오.",
)


def cause_warnings(
    cause: Cause, payments: Payments, accounts: Accounts, unit: str | None
) -> Iterator[CaseWarning]:
    shares, dust = payments.rule.shares, _DUST * accounts.funding.cost.sum()
    yield from cause.unused()
    if not any(np.any(share) for share in vars(shares).values()):
        yield CaseWarning("pays_nothing", _PAYS_NOTHING)
    for name, share in vars(shares).items():
        if np.any(share) and not np.any(getattr(payments.bases, name)):
            yield CaseWarning("unused_input", _NO_BASE.fill(share=f"{name}_share"))
    borrowed = np.any(payments.bases.senior_debt)
    measures = np.array([shares.senior_debt * borrowed, shares.book_value, shares.future_cash])
    if (np.minimum(measures, 1).sum(axis=0) > 1 + _ROUNDED).any():
        yield CaseWarning("counted_twice", _COUNTED_TWICE)
    equity = payments.parts["equity"][-accounts.close.years :]
    if ((accounts.shortfall.cumsum() > dust) & (equity > 0)).any():
        yield HOLDS_SHORTFALLS
    # A return that is typed to a few digits leaves a little, which is no finding.
    if equity[-1] > 0.05 * accounts.funding.equity.sum() + dust and cause.equity_return > 0:
        yield CaseWarning("return_never_earned", _EQUITY_UNPAID.fill(amount=money(equity[-1], unit)))
