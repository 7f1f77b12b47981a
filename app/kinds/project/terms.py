"""The parts of a project's request: its loans, its tax, its lease and its limits on dividends."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import Field, Tag

from app.kinds.shared.fields import InterestRateField
from app.schema.fields.model import Model, Rule, no_longer, series
from app.schema.fields.types import (
    BY_SHAPE,
    Flag,
    Items,
    Label,
    NonNegative,
    Rate,
    Series,
    Share,
    Shown,
    Whole,
    about,
    about_term,
    within,
)
from app.schema.words import glossary
from app.schema.words.general_refusals import LENGTH_MISMATCH, OUT_OF_RANGE, REQUIRED_WITH
from app.schema.words.refusals import Refusal
from app.schema.words.text import Text
from engine.arrays import Values
from engine.project.debt import Loan, Repayment, rate_at_gearing

MOST_OPERATING_YEARS = 100
WholeYears = Annotated[int, Whole(1, MOST_OPERATING_YEARS), Shown("count")]
CoverLevel = Annotated[float, within(0, 10), Shown("number")]
SUM_TOLERANCE = 1e-6
EQUITY_OF_SPENDING = Text("Equity ratio, of private spending", "자기자본비율(건설이자 제외 민간 지출 대비)")
LEASE_RATE = Text("Rate of return", "임대수익률")

_NOT_ASCENDING = Refusal(
    "not_above_previous",
    "is not above the one before it. List them in order.",
    "{field}이(가) 앞의 값보다 크지 않습니다. 작은 값부터 차례로 입력하십시오.",
)
PAST_THE_CONCESSION = Refusal(
    "past_the_concession",
    "is {value:g}, past the {years} operating years of the concession. Send {years} or less.",
    "{field}에 입력한 {value:g}년은 운영기간 {years}년보다 깁니다. {years} 이하로 입력하십시오.",
)
_NO_YEAR_TO_REPAY = Refusal(
    "no_year_to_repay",
    "is {value}, which leaves no year to repay in. Send under the tenor, {tenor}.",
    "{field}이(가) {value}년이면 원금을 상환할 해가 없습니다. 대출기간 {tenor}년보다 짧게 입력하십시오.",
)
_DOES_NOT_REPAY = Refusal(
    "schedule_does_not_repay",
    "sums to {total:.8g}. They are shares of the loan: make them sum to 1.",
    "{field}의 합이 {total:.8g}입니다. 차입액에 대한 비율이므로 합이 1(100%)이 되게 하십시오.",
)
_NOT_SCHEDULED = Refusal(
    "not_a_scheduled_loan",
    'is given, but repayment is "{repayment}". Send a repayment of "scheduled", or remove the shares.',
    '{field}을(를) 입력했으나 상환방식이 "{repayment}"입니다. 상환방식을 "scheduled"로 바꾸거나 이 항목을 지우십시오.',
)
_REPAYS_IN_GRACE = Refusal(
    "repays_in_grace",
    "is {value}, but principal_shares repays within those years. Remove it: the shares alone set the schedule.",
    "{field}이(가) {value}년인데 그 기간에 원금 상환비율이 있습니다. 상환비율만으로 일정이 정해지므로 이 항목을 지우십시오.",
)


def ascending(path: str, name: str, values: Sequence[Any]) -> Iterator[Rule]:
    for index, (earlier, later) in enumerate(pairwise(values), start=1):
        yield Rule(later > earlier, f"{path}.{index}.{name}", _NOT_ASCENDING)


class RateAtGearing(Model):
    equity_ratio: Annotated[
        Share,
        about_term(
            glossary.EQUITY_RATIO, Text("At which this rate holds.", "이 금리가 적용되는 자기자본비율입니다.")
        ),
    ]
    rate: InterestRateField


class ProjectLoan(Model):
    name: Annotated[
        Label | None,
        about("Loan name", "차입금 명칭", Text("For the tables.", "결과 표에 표시할 이름입니다.")),
    ] = None
    share: Annotated[
        Share,
        about(
            "Share of debt",
            "차입 비중",
            Text("The loans' shares add up to 100%.", "모든 차입금의 비중을 더하면 100%입니다."),
        ),
    ] = 1.0
    rate: Annotated[
        Annotated[Rate, Tag("<one>")] | Annotated[Items[RateAtGearing], Field(max_length=20), Tag("<list>")],
        BY_SHAPE,
        about_term(
            glossary.INTEREST_RATE,
            Text(
                "A nominal yearly rate, or points to interpolate at the equity ratio.",
                "명목 연이율입니다. 자기자본비율별 금리를 여러 개 입력하면 보간합니다.",
            ),
        ),
    ]
    fee: Annotated[
        Share,
        about(
            "Arrangement fee",
            "금융수수료율",
            Text(
                "A share of each draw. It is borrowed with the draw, and bears interest.",
                "인출액에 대한 비율입니다. 인출액과 함께 차입하며 이자가 붙습니다.",
            ),
            aliases=("취급수수료율", "주선수수료율", "금융부대비용률"),
        ),
    ] = 0.0
    tenor: Annotated[
        WholeYears | None,
        about(
            "Tenor",
            "대출기간",
            Text(
                "Operating years to the last payment, grace included. By default all, or those of the schedule.",
                "운영 개시부터 마지막 상환까지의 연수로, 거치기간을 포함합니다. 비우면 운영기간 전체 또는 상환 일정의 연수입니다.",
            ),
        ),
    ] = None
    grace_years: Annotated[
        int,
        Whole(0, MOST_OPERATING_YEARS),
        Shown("count"),
        about(
            "Grace years",
            "거치기간",
            Text(
                "The first operating years, which pay interest only.", "운영 개시 후 이자만 내는 연수입니다."
            ),
        ),
    ] = 0
    repayment: Annotated[
        Repayment,
        about(
            "Repayment",
            "상환방식",
            Text(
                "Level payments, level principal, sculpted to a level DSCR, or scheduled as signed.",
                "원리금 균등, 원금 균등, 부채상환비율을 일정하게 맞추는 현금흐름 연동, 약정 일정 중에서 고릅니다.",
            ),
        ),
    ] = "annuity"
    principal_shares: Annotated[
        Series[Share] | None,
        about(
            "Principal repaid, by year",
            "연도별 원금 상환비율",
            Text(
                "For a scheduled loan: one share for each year of the tenor. They sum to 100%.",
                "약정 일정으로 상환할 때 대출기간의 해마다 입력합니다. 합은 100%입니다.",
            ),
            aliases=("repayment schedule", "원금상환비율", "상환비율", "원금상환율", "상환스케줄"),
            phase="operation",
        ),
    ] = None
    subordinated: Annotated[
        Flag,
        about(
            "Subordinated",
            "후순위 여부",
            Text(
                "Served after senior debt and its reserve, and left out of the cover ratios.",
                "선순위 원리금과 상환적립금 다음에 상환하며, 부채상환비율 계산에서 빠집니다.",
            ),
        ),
    ] = False

    def rules(self) -> Iterator[Rule]:
        if isinstance(self.rate, list):
            yield from ascending("rate", "equity_ratio", [point.equity_ratio for point in self.rate])
        scheduled = self.repayment == "scheduled"
        if self.principal_shares is None:
            mend = Text("Give the share repaid in each year.", "해마다 상환하는 원금의 비율을 입력하십시오.")
            other = Text("a scheduled repayment", "약정 일정 상환")
            yield Rule(not scheduled, "principal_shares", lambda: REQUIRED_WITH(other=other, mend=mend))
            return
        shares = series(self.principal_shares)
        total = shares.sum(axis=-1, keepdims=True)
        yield Rule(scheduled, "principal_shares", lambda: _NOT_SCHEDULED(repayment=self.repayment))
        if self.tenor is not None:
            mend = Text(
                "Give one for each year, or remove tenor.", "해마다 하나씩 입력하거나 대출기간을 지우십시오."
            )
            yield Rule(
                shares.shape[-1] == self.tenor,
                "principal_shares",
                lambda: LENGTH_MISMATCH(
                    count=shares.shape[-1],
                    other=Text("the span of the tenor", "대출기간에 맞는 연도별 비율"),
                    length=self.tenor,
                    mend=mend,
                ),
            )
        yield Rule(
            np.abs(total - 1) <= SUM_TOLERANCE, "principal_shares", lambda: _DOES_NOT_REPAY(total=total[0])
        )
        yield Rule(
            shares[..., : self.grace_years] == 0,
            "grace_years",
            lambda: _REPAYS_IN_GRACE(value=self.grace_years),
        )

    def tenor_used(self, years: int) -> int:
        if self.tenor is not None:
            return self.tenor
        return len(self.principal_shares) if self.principal_shares else years

    def fits(self, place: str, years: int) -> Iterator[Rule]:
        tenor = self.tenor_used(years)
        if self.tenor is None:
            yield no_longer(f"{place}.principal_shares", self.principal_shares, "operating_cost", years)
        else:
            yield Rule(
                tenor <= years, f"{place}.tenor", lambda: PAST_THE_CONCESSION(value=tenor, years=years)
            )
        yield Rule(
            self.grace_years < tenor,
            f"{place}.grace_years",
            lambda: _NO_YEAR_TO_REPAY(value=self.grace_years, tenor=tenor),
        )

    def build(self, equity_ratio: Values, years: int) -> Loan:
        if isinstance(self.rate, list):
            rate = rate_at_gearing(equity_ratio, [(point.equity_ratio, point.rate) for point in self.rate])
        else:
            rate = self.rate
        return Loan(
            share=self.share,
            rate=rate,
            fee=self.fee,
            tenor=self.tenor_used(years),
            grace_years=self.grace_years,
            repayment=self.repayment,
            principal_shares=series(self.principal_shares) if self.principal_shares else None,
            subordinated=self.subordinated,
        )


class TaxBracket(Model):
    above: Annotated[
        NonNegative,
        about(
            "Above",
            "과세표준 하한",
            Text("Taxable income of one year, nominal.", "한 해의 과세표준(경상가격)입니다."),
        ),
    ]
    rate: Annotated[
        Share,
        about(
            "Marginal rate", "한계세율", Text("On the income above that.", "하한을 넘는 소득에 적용합니다.")
        ),
    ]


class LossCarryForward(Model):
    years: Annotated[
        WholeYears | None,
        about(
            "Years carried",
            "이월공제 기간",
            Text("By default, a loss never expires.", "비우면 기한 없이 이월합니다."),
        ),
    ] = None
    cap: Annotated[
        Share,
        about(
            "Cap on relief",
            "공제 한도",
            Text("As a share of each year's profit.", "그해 소득에 대한 비율입니다."),
        ),
    ] = 1.0


class ProjectLease(Model):
    share: Annotated[
        Share,
        about(
            "Share leased",
            "임대형 비중",
            Text(
                "Of total project cost. 100% is BTL, and less is a hybrid.",
                "총민간투자비 중 임대료로 회수하는 비율입니다. 100%는 BTL, 그 미만은 혼합형입니다.",
            ),
        ),
    ] = 1.0
    rate: Annotated[
        Rate,
        about_term(
            LEASE_RATE, Text("Nominal. It sets the level lease.", "균등 임대료를 산정하는 명목 수익률입니다.")
        ),
    ]


class Dividends(Model):
    lock_up_dscr: Annotated[
        CoverLevel | None,
        about(
            "Lock-up DSCR",
            "배당 제한 부채상환비율",
            Text(
                "Nothing is paid out in a year whose DSCR is under this.",
                "부채상환비율이 이 값에 못 미치는 해에는 배당하지 않고 현금을 유보합니다.",
            ),
        ),
    ] = None
    from_profit_only: Annotated[
        Flag,
        about(
            "From profit only",
            "배당가능이익 한도 적용",
            Text(
                "Dividends to date never pass net income to date, until the last year.",
                "마지막 해 전까지는 누적 배당이 누적 순이익을 넘지 않습니다.",
            ),
        ),
    ] = False


def leaves_a_top_up(path: str, rate: float) -> Rule:
    mend = Text(
        "Tax would take all of the top-up that guaranteed_dscr asks for. Send a rate under 100%.",
        "세율이 100%이면 정부 보전금이 모두 세금으로 나가 guaranteed_dscr을 맞출 수 없습니다. 100% 미만으로 입력하십시오.",
    )
    return Rule(rate < 1, path, lambda: OUT_OF_RANGE(value=f"{rate:g}", mend=mend))
