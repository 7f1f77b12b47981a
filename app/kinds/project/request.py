"""A project as a request gives it: costs, revenue, what the government pays, funding and tax."""

from collections.abc import Iterable, Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.kinds.project.resculpting import resculpted
from app.kinds.project.terms import (
    EQUITY_OF_SPENDING,
    MOST_OPERATING_YEARS,
    SUM_TOLERANCE,
    CoverLevel,
    Dividends,
    LossCarryForward,
    ProjectLease,
    ProjectLoan,
    TaxBracket,
    ascending,
    leaves_a_top_up,
)
from app.kinds.shared.contract import FORECAST_OF_REVENUE, REVENUE_ALIASES, AnyScheme, FirstYear, VariableCost
from app.schema.fields.discount import NominalDiscountRate
from app.schema.fields.model import Request, Rule, one_or_series, same_length, series
from app.schema.fields.types import (
    Amount,
    Flag,
    Multiple,
    NonNegative,
    OneOrSeries,
    Rate,
    Series,
    Share,
    Shown,
    about,
    about_term,
    within,
)
from app.schema.words import glossary
from app.schema.words.general_refusals import ADD_IT, CANNOT_GO_WITH, REQUIRED, REQUIRED_WITH
from app.schema.words.refusals import Refusal
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Flags, Floats
from engine.project.funding import fund
from engine.project.model import Accounts, Agreement, Close, financial_close, run_years
from engine.project.prices import Forecast, Prices, index_prices
from engine.project.tax import Tax
from engine.project.waterfall import Covenants

_MOST_CONSTRUCTION_YEARS = 30
LIFECYCLE_COST = Text("Lifecycle cost", "대수선비")
AVAILABILITY_PAYMENT = Text("Availability payment", "정부지급 운영비")

_TOO_MANY_YEARS = Refusal(
    "too_many_project_years",
    "has {count} values. Give one a year, for at most {most} years.",
    "{field}의 값이 {count}개입니다. 한 해에 하나씩, {most}년까지만 입력하십시오.",
)
_LOAN_SHARES = Refusal(
    "loan_shares_sum",
    "brings the loans' shares to {total:.8g}. They are shares of the debt: make them sum to 1.",
    "{field}까지 더한 차입 비중이 {total:.8g}입니다. 타인자본에 대한 비중이므로 합이 1(100%)이 되게 하십시오.",
)
_IF_USERS_PAY_NOTHING = Text(
    "Leave it out only where the government pays for everything, by a whole lease or an availability payment.",
    "시설임대료(임대형 비중 100%)나 정부지급 운영비로 정부가 대가를 모두 지급하는 사업만 비워 둘 수 있습니다.",
)
_ADD_A_LOAN = Text(
    "Add a loan, or send an equity_ratio of 1.", "차입금을 추가하거나 자기자본비율을 100%로 입력하십시오."
)


class Project(Request):
    first_year: FirstYear = None
    prices: Annotated[
        Literal["constant", "nominal"],
        about_term(
            glossary.PRICES,
            Text(
                "Of the costs and incomes. Constant prices are those of year 0.",
                "비용과 수입의 가격 기준입니다. 불변가격은 착공 직전(0년차)의 가격입니다.",
            ),
        ),
    ] = "constant"
    construction_cost: Annotated[
        Series[NonNegative],
        about_term(
            glossary.CONSTRUCTION_COST,
            Text(
                "For each construction year, before the subsidy.",
                "건설기간의 연도별 금액으로, 건설보조금을 빼기 전입니다.",
            ),
            aliases=(
                "capex",
                "construction",
                "공사비",
                "총공사비",
                "사업비",
                "총사업비",
                "투자비",
                "건설투자비",
            ),
            phase="construction",
        ),
    ]
    construction_timing: Annotated[
        Literal["end", "start", "middle"],
        about(
            "Construction timing",
            "건설비 투입 시점",
            Text(
                "When in each year its spending falls. It moves interest and the equity IRR, not the project IRR.",
                "연말, 연초, 연중 중 언제 지출하는지입니다. 건설이자와 자기자본 내부수익률은 달라지지만 세전 사업수익률의 "
                "시점은 그대로입니다.",
            ),
        ),
    ] = "end"
    subsidy_ratio: Annotated[
        Share,
        about(
            "Subsidy ratio",
            "건설보조금 비율",
            Text("The government's share of construction cost.", "건설비 중 정부가 부담하는 비율입니다."),
        ),
    ] = 0.0
    revenue: Annotated[
        Series[NonNegative] | None,
        about_term(glossary.REVENUE, FORECAST_OF_REVENUE + _IF_USERS_PAY_NOTHING, aliases=REVENUE_ALIASES),
    ] = None
    operating_cost: Annotated[
        Series[NonNegative],
        about_term(
            glossary.OPERATING_COST,
            Text(
                "For each operating year. It does not move with demand.",
                "운영기간의 연도별 금액입니다. 수요에 따라 변하지 않습니다.",
            ),
            aliases=("opex", "O&M", "운영비용", "유지관리비", "관리운영비"),
            phase="operation",
        ),
    ]
    variable_cost: VariableCost = None
    lifecycle_cost: Annotated[
        Series[NonNegative] | None,
        about_term(
            LIFECYCLE_COST,
            Text(
                "Overhauls, in the years that they are paid. Each is saved for evenly since the one before.",
                "대수선·대체투자를 지출하는 해에 입력합니다. 직전 지출 이후 해마다 균등하게 적립합니다.",
            ),
            aliases=(
                "major maintenance",
                "overhaul",
                "대수선비용",
                "대체투자비",
                "재투자비",
                "시설대체비",
                "대체비",
            ),
            phase="operation",
        ),
    ] = None
    ancillary_income: Annotated[
        Series[Amount] | None,
        about_term(
            glossary.ANCILLARY_INCOME,
            Text(
                "Net of its costs, before tax. No scheme counts it.",
                "비용을 뺀 세전 금액입니다. 위험분담 정산에는 넣지 않습니다.",
            ),
            aliases=("other income", "부대사업이익", "부대사업수익", "부대수입"),
            phase="operation",
        ),
    ] = None
    tariff_scale: Annotated[
        Multiple,
        about(
            "Tariff scale",
            "사용료 배율",
            Text(
                "Scales forecast revenue. Demand does not respond.",
                "추정 운영수입에 곱합니다. 수요는 변하지 않는다고 봅니다.",
            ),
        ),
    ] = 1.0
    demand_ratio: Annotated[
        Multiple,
        about_term(
            glossary.DEMAND_RATIO,
            Text(
                "Actual revenue and variable cost over forecast.",
                "운영수입과 변동운영비의 추정치 대비 실제 비율입니다.",
            ),
        ),
    ] = 1.0
    inflation: Annotated[
        OneOrSeries[Rate],
        about_term(
            glossary.INFLATION,
            Text(
                "One rate, or one for each construction and operating year.",
                "하나만 입력하거나, 건설기간과 운영기간의 해마다 입력합니다.",
            ),
            aliases=("소비자물가상승률",),
            phase="both",
        ),
    ] = 0.0
    tariff_inflation: Annotated[
        OneOrSeries[Rate] | None,
        about(
            "Tariff inflation",
            "사용료 인상률",
            Text(
                "Indexes revenue from year 0 in place of inflation. At constant prices only.",
                "물가상승률 대신 0년차부터 운영수입에 적용합니다. 불변가격일 때만 씁니다.",
            ),
            aliases=("통행료 인상률", "요금 인상률", "사용료 조정률", "통행료 조정률"),
            phase="both",
        ),
    ] = None
    scheme: Annotated[
        AnyScheme | None,
        about_term(
            glossary.SCHEME,
            Text(
                "bto_a, bto_rs or mrg. Its amounts are nominal.",
                "BTO-a, BTO-rs, MRG 중 하나입니다. 금액은 경상가격입니다.",
            ),
        ),
    ] = None
    lease: Annotated[
        ProjectLease | None,
        about_term(
            glossary.LEASE,
            Text(
                "A level yearly payment by the government that repays total project cost, or a share of it.",
                "총민간투자비의 전부 또는 일부를 정부가 해마다 균등한 임대료로 상환합니다.",
            ),
        ),
    ] = None
    availability_payment: Annotated[
        Series[NonNegative] | None,
        about_term(
            AVAILABILITY_PAYMENT,
            Text(
                "What the government pays each year beside any lease, whatever the demand. Indexed like the costs.",
                "수요와 관계없이 정부가 임대료와 별도로 해마다 지급하는 금액입니다. 비용과 같이 물가를 반영합니다.",
            ),
            aliases=("service payment", "운영비 지급금", "운영비 정부지급금", "가용성 지급금", "서비스 대가"),
            phase="operation",
        ),
    ] = None
    deduction_ratio: Annotated[
        Share,
        about(
            "Deduction ratio",
            "성과평가 차감률",
            Text(
                "Cut from the lease and the availability payment for poor performance.",
                "성과평가에 따라 시설임대료와 정부지급 운영비에서 차감하는 비율입니다.",
            ),
        ),
    ] = 0.0
    guaranteed_dscr: Annotated[
        CoverLevel | None,
        about(
            "Guaranteed DSCR",
            "정부 보장 부채상환비율",
            Text(
                "The government tops cash up to this senior cover. 1 is a debt guarantee.",
                "선순위 부채상환비율이 이 값이 되도록 정부가 보전합니다. 1이면 원리금 보장입니다.",
            ),
        ),
    ] = None
    equity_ratio: Annotated[
        Share,
        about_term(
            EQUITY_OF_SPENDING,
            Text(
                "Of construction cost less subsidy. Total project cost also holds interest and fees, so equity's "
                "share of that is lower.",
                "건설비에서 건설보조금을 뺀 금액에 대한 비율입니다. 총민간투자비에는 건설이자와 금융수수료가 더해지므로 "
                "총민간투자비 대비 비율은 이보다 낮습니다.",
            ),
            aliases=(glossary.EQUITY_RATIO.ko,),
        ),
    ]
    equity_first: Annotated[
        Flag,
        about(
            "Equity first",
            "자기자본 선투입",
            Text(
                "Equity is used up before any loan is drawn.",
                "자기자본을 모두 투입한 뒤에 차입금을 인출합니다.",
            ),
        ),
    ] = False
    debt: Annotated[
        list[ProjectLoan],
        Field(max_length=8),
        about(
            "Debt",
            "차입금",
            Text("They fund what equity does not.", "자기자본으로 충당하지 않는 지출을 조달합니다."),
        ),
    ] = []  # noqa: RUF012
    sculpt_to: Annotated[
        Literal["actual", "forecast"],
        about(
            "Sculpt to",
            "현금흐름 연동 기준",
            Text(
                "Whether sculpted loans follow actual cash, or the forecast's as a signed schedule does.",
                "현금흐름 연동 상환을 실제 수요에 맞출지, 금융약정처럼 추정 수요에 맞춰 고정할지 정합니다.",
            ),
        ),
    ] = "actual"
    reserve_months: Annotated[
        float,
        within(0, 36),
        Shown("number"),
        about(
            "Debt reserve, months",
            "원리금 상환적립금(개월)",
            Text(
                "Of the next year's senior debt service. Shareholders pay in the first reserve.",
                "다음 해 선순위 원리금의 몇 개월분을 적립할지입니다. 최초 적립금은 출자자가 냅니다.",
            ),
            aliases=("DSRA", "부채상환적립금"),
        ),
    ] = 0.0
    deposit_rate: Annotated[
        Rate,
        about(
            "Deposit rate",
            "예금이자율",
            Text("Earned on the reserves and on cash held.", "적립금과 유보 현금에 붙는 명목 이자율입니다."),
        ),
    ] = 0.0
    defer_subordinated: Annotated[
        Flag,
        about(
            "Defer subordinated debt",
            "후순위 원리금 이연",
            Text(
                "What cash cannot pay is owed with interest, and shareholders do not cover it.",
                "현금이 모자라면 출자자가 메우지 않고 이자를 붙여 다음 해로 넘깁니다.",
            ),
        ),
    ] = False
    dividends: Annotated[
        Dividends | None,
        about(
            "Limits on dividends",
            "배당 제한",
            Text("By default, all spare cash is paid out.", "비우면 남는 현금을 모두 배당합니다."),
        ),
    ] = None
    tax_rate: Annotated[
        Share,
        about_term(
            glossary.TAX_RATE,
            Text(
                "On income under the first bracket, or on all.",
                "첫 누진 구간 미만의 소득에, 구간이 없으면 모든 소득에 적용합니다.",
            ),
        ),
    ] = 0.0
    tax_brackets: Annotated[
        list[TaxBracket],
        Field(max_length=10),
        about("Tax brackets", "누진세율 구간", Text("Ascending.", "낮은 구간부터 입력합니다.")),
    ] = []  # noqa: RUF012
    loss_carry_forward: Annotated[
        LossCarryForward | None,
        about(
            "Loss carry-forward",
            "이월결손금 공제",
            Text("By default, there is none.", "비우면 결손금을 이월하지 않습니다."),
        ),
    ] = None
    tax_in_arrears: Annotated[
        Flag,
        about(
            "Tax in arrears",
            "법인세 다음 해 납부",
            Text(
                "Tax is paid a year after it falls due. The last year pays its own too.",
                "법인세를 발생한 다음 해에 냅니다. 마지막 해에는 그해 몫도 함께 냅니다.",
            ),
        ),
    ] = False
    discount_rate: Annotated[
        NominalDiscountRate | None,
        about_term(
            glossary.DISCOUNT_RATE,
            Text("Nominal, for the equity NPV.", "자기자본 순현재가치를 구하는 명목 할인율입니다."),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        building, years = len(self.construction_cost), self.operating_years
        if self.revenue is None:
            yield from self._needs_no_revenue()
        yield Rule(
            building <= _MOST_CONSTRUCTION_YEARS,
            "construction_cost",
            lambda: _TOO_MANY_YEARS(count=building, most=_MOST_CONSTRUCTION_YEARS),
        )
        yield Rule(
            years <= MOST_OPERATING_YEARS,
            self.years_field,
            lambda: _TOO_MANY_YEARS(count=years, most=MOST_OPERATING_YEARS),
        )
        for name in (
            "operating_cost",
            "variable_cost",
            "lifecycle_cost",
            "ancillary_income",
            "availability_payment",
        ):
            yield same_length(name, getattr(self, name), self.years_field, years)
        for name in ("inflation", "tariff_inflation"):
            if isinstance(rates := getattr(self, name), list):
                whole = Text("construction with operation", "건설기간과 운영기간 전체")
                yield same_length(name, rates, whole, building + years)
        yield Rule(
            self.tariff_inflation is None or self.prices == "constant",
            "tariff_inflation",
            lambda: CANNOT_GO_WITH(other=Text("nominal prices", "경상가격 입력")),
        )
        if self.scheme:
            yield from self.scheme.fits(years)
        yield from ascending("tax_brackets", "above", [bracket.above for bracket in self.tax_brackets])
        if self.guaranteed_dscr is not None:
            yield leaves_a_top_up("tax_rate", self.tax_rate)
            for index, bracket in enumerate(self.tax_brackets):
                yield leaves_a_top_up(f"tax_brackets.{index}.rate", bracket.rate)
        if not self.debt:
            yield Rule(self.equity_ratio == 1, "debt", lambda: REQUIRED(mend=_ADD_A_LOAN))
            return
        shares = sum(loan.share for loan in self.debt)
        yield Rule(
            abs(shares - 1) <= SUM_TOLERANCE,
            f"debt.{len(self.debt) - 1}.share",
            lambda: _LOAN_SHARES(total=shares),
        )
        for index, loan in enumerate(self.debt):
            yield from loan.fits(f"debt.{index}", years)

    def _needs_no_revenue(self) -> Iterator[Rule]:
        """A forgotten forecast must not pass for a project that no user pays for."""
        mend = ADD_IT + FORECAST_OF_REVENUE
        yield Rule(self.scheme is None, "revenue", lambda: REQUIRED_WITH(other="scheme", mend=mend))
        paid = self.lease.share == 1 if self.lease else self.availability_payment is not None
        yield Rule(paid, "revenue", lambda: REQUIRED(mend=mend + _IF_USERS_PAY_NOTHING))

    @property
    def years_field(self) -> str:
        """The series whose length is the number of operating years."""
        return "operating_cost" if self.revenue is None else "revenue"

    @property
    def operating_years(self) -> int:
        return len(getattr(self, self.years_field))

    @property
    def has_revenue(self) -> bool:
        return any(self.revenue or ())

    @property
    def btl_share(self) -> float:
        """A project that no user pays for counts as BTL, however the government's payment is written."""
        return 1.0 if not self.has_revenue else self.lease.share if self.lease else 0.0

    @property
    def has_real_prices(self) -> Flags:
        """Nominal amounts with no inflation to take out of them say nothing of a real return."""
        inflates = np.atleast_1d(one_or_series(self.inflation)).any(axis=-1)
        return np.asarray((self.prices == "constant") | inflates)

    @property
    def is_sculpted(self) -> bool:
        return any(loan.repayment == "sculpted" for loan in self.debt)

    def warnings_when_varied(self, paths: Iterable[str]) -> list[CaseWarning]:
        return resculpted(paths, self.sculpt_to) if self.is_sculpted else []

    def nominal(self) -> Prices:
        def given(amounts: list[float] | None) -> Floats:
            return np.zeros(self.operating_years) if amounts is None else series(amounts)

        forecast = Forecast(
            construction_cost=series(self.construction_cost),
            revenue=given(self.revenue) * self.tariff_scale,
            operating_cost=series(self.operating_cost),
            variable_cost=given(self.variable_cost),
            ancillary_income=given(self.ancillary_income),
            lifecycle_cost=given(self.lifecycle_cost),
            availability_payment=given(self.availability_payment),
        )
        return index_prices(
            forecast,
            inflation=one_or_series(self.inflation),
            constant=self.prices == "constant",
            tariff_inflation=None if self.tariff_inflation is None else one_or_series(self.tariff_inflation),
        )

    def close(self) -> Close:
        """Financial close. With a `demand_ratio` of 1, or `sculpt_to` the forecast, it serves any path."""
        prices, years = self.nominal(), self.operating_years
        loans = [loan.build(self.equity_ratio, years) for loan in self.debt]
        funding = fund(
            prices.construction_cost,
            loans,
            subsidy_ratio=self.subsidy_ratio,
            equity_ratio=self.equity_ratio,
            at_start=self.construction_timing == "start",
            mid_year=self.construction_timing == "middle",
            equity_first=self.equity_first,
        )
        agreement = Agreement(
            lease_share=self.lease.share if self.lease else 0.0,
            lease_rate=self.lease.rate if self.lease else 0.0,
            deduction_ratio=self.deduction_ratio,
            scheme=self.scheme.build if self.scheme else None,
        )
        losses, dividends = self.loss_carry_forward, self.dividends or Dividends()
        tax = Tax(
            rate=self.tax_rate,
            brackets=[(bracket.above, bracket.rate) for bracket in self.tax_brackets],
            loss_years=(losses.years or years) if losses else 0,
            loss_cap=losses.cap if losses else 1.0,
            in_arrears=self.tax_in_arrears,
        )
        covenants = Covenants(
            reserve_months=self.reserve_months,
            deposit_rate=self.deposit_rate,
            guaranteed_dscr=self.guaranteed_dscr,
            defer_subordinated=self.defer_subordinated,
            lock_up_dscr=dividends.lock_up_dscr,
            from_profit_only=dividends.from_profit_only,
        )
        demand = self.demand_ratio if self.sculpt_to == "actual" else 1.0
        return financial_close(
            prices, funding, loans, agreement=agreement, tax=tax, covenants=covenants, demand=demand
        )

    def accounts(self) -> Accounts:
        return run_years(self.close(), self.demand_ratio)
