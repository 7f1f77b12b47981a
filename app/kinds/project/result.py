"""A project's returns, cover ratios and statements. Amounts are nominal."""

from typing import Annotated

from app.kinds.project.request import LIFECYCLE_COST
from app.schema.declaring.results import Count, Money, Percent, Ratio, Result, YearLabel
from app.schema.fields.types import Shown, about, about_term
from app.schema.words import glossary
from app.schema.words.text import Text

TOP_UP = Text("Top-up", "정부 보전금")
PAYMENTS = Text("Lease and availability payments", "임대료·운영비 정부지급금")
SENIOR_SERVICE = Text("Senior debt service", "선순위 원리금")
SUBORDINATED_PAID = Text("Paid to subordinated lenders", "후순위 원리금 지급")
DIVIDENDS = Text("Dividends", "배당")
CASH_AVAILABLE = Text("Cash for debt service", "원리금 상환재원")
SCHEME_BASE = Text("Amount compared", "정산 대상 금액")
ANNUAL_LEASE = Text("Annual lease", "연간 시설임대료")

_AT_YEAR_END = Text("At the end of the year.", "연말 잔액입니다.")
_UNDISCOUNTED = Text("Undiscounted.", "할인하지 않은 합계입니다.")
_BORROWED = Text("Added to the loans.", "차입금에 더해집니다.")
_BY_SHAREHOLDERS = Text("Paid in by shareholders.", "출자자가 메웁니다.")

EquityIrr = Annotated[
    Percent,
    about_term(
        glossary.EQUITY_IRR,
        Text(
            "Nominal, after tax, with each flow at its true time.",
            "경상·세후 기준이며, 실제 투입 시점을 반영합니다.",
        ),
    ),
]
DscrAverage = Annotated[
    Ratio,
    about(
        "Average DSCR",
        "평균 부채상환비율(DSCR)",
        Text("Over the years with senior debt service.", "선순위 원리금이 있는 해의 평균입니다."),
    ),
]
DscrMin = Annotated[Ratio, about("Lowest DSCR", "최저 부채상환비율(DSCR)")]
_Interest = Annotated[Money, about("Interest", "이자비용")]
_Principal = Annotated[Money, about("Principal repaid", "원금 상환")]
_Subsidy = Annotated[Money, about("Construction subsidy", "건설보조금")]
_Equity = Annotated[Money, about_term(glossary.EQUITY)]
_Capitalised = Annotated[Money, about("Interest during construction", "건설이자", _BORROWED)]
_Fees = Annotated[Money, about("Financing fees", "금융수수료", _BORROWED)]
_Owed = Annotated[Money, about_term(glossary.DEBT_OUTSTANDING, _AT_YEAR_END)]
_LoanName = Annotated[
    str,
    about("Loan", "차입금", Text("Its name, or else its path.", "명칭이며, 명칭이 없으면 입력 위치입니다.")),
]
_Guarantee = Annotated[Money, about_term(glossary.GUARANTEE)]
_Clawback = Annotated[Money, about_term(glossary.CLAWBACK)]
_TopUp = Annotated[
    Money,
    about_term(
        TOP_UP, Text("What keeps the guaranteed DSCR.", "보장한 부채상환비율을 맞추는 데 드는 금액입니다.")
    ),
]
_CashAvailable = Annotated[Money, about_term(CASH_AVAILABLE)]
_DepositIncome = Annotated[Money, about("Deposit income", "예금이자 수입")]
_DebtReserve = Annotated[Money, about("Debt reserve", "원리금 상환적립금", _AT_YEAR_END)]
_CashHeld = Annotated[Money, about("Cash held", "유보 현금", _AT_YEAR_END)]
_Arrears = Annotated[Money, about("Subordinated arrears", "후순위 미지급금", _AT_YEAR_END)]


class _ProjectRow(Result):
    year: Annotated[
        YearLabel,
        about_term(
            glossary.YEAR,
            Text(
                "With no first_year, the first year of construction is 1.",
                "운영 개시연도가 없으면 착공한 해가 1입니다.",
            ),
        ),
    ]


class ConstructionYear(_ProjectRow):
    """Cost, interest and fees are the uses. Subsidy, equity and borrowing are the sources."""

    cost: Annotated[Money, about_term(glossary.CONSTRUCTION_COST)]
    interest: _Capitalised
    fees: _Fees
    subsidy: _Subsidy
    equity: _Equity
    borrowing: Annotated[
        Money,
        about("Borrowing", "차입", Text("With interest and fees.", "건설이자와 금융수수료를 포함합니다.")),
    ]
    debt: _Owed


class IncomeYear(_ProjectRow):
    revenue: Annotated[Money, about_term(glossary.REVENUE)]
    payments: Annotated[
        Money, about_term(PAYMENTS, Text("After deductions.", "성과평가 차감 후의 금액입니다."))
    ]
    guarantee: _Guarantee
    top_up: _TopUp
    clawback: _Clawback
    ancillary_income: Annotated[Money, about_term(glossary.ANCILLARY_INCOME)]
    deposit_income: _DepositIncome
    operating_cost: Annotated[Money, about_term(glossary.OPERATING_COST)]
    variable_cost: Annotated[Money, about("Variable cost", "변동운영비")]
    lifecycle_cost: Annotated[Money, about_term(LIFECYCLE_COST)]
    depreciation: Annotated[Money, about_term(glossary.DEPRECIATION)]
    interest: _Interest
    profit_before_tax: Annotated[Money, about("Profit before tax", "세전이익")]
    taxable_income: Annotated[Money, about("Taxable income", "과세표준")]
    tax: Annotated[Money, about_term(glossary.TAX, Text("As it falls due.", "그해에 발생한 세액입니다."))]
    net_income: Annotated[Money, about("Net income", "당기순이익")]


class CashYear(_ProjectRow):
    operating_cash: Annotated[
        Money,
        about_term(
            glossary.OPERATING_CASH,
            Text(
                "With any top-up, before lifecycle cost and tax.",
                "정부 보전금을 포함하며, 대수선비와 법인세를 빼기 전입니다.",
            ),
        ),
    ]
    top_up: _TopUp
    lifecycle_deposit: Annotated[Money, about("Lifecycle deposit", "대수선 적립액")]
    tax: Annotated[Money, about_term(glossary.TAX, Text("As it is paid.", "그해에 납부한 세액입니다."))]
    cash_available: _CashAvailable
    interest: _Interest
    principal: _Principal
    subordinated_arrears: _Arrears
    equity_cash: Annotated[
        Money,
        about_term(
            glossary.CASH_TO_EQUITY,
            Text(
                "Negative where shareholders cover a shortfall.",
                "출자자가 부족액을 메우는 해에는 음수입니다.",
            ),
        ),
    ]
    dscr: Annotated[
        Ratio,
        about_term(
            glossary.DSCR,
            Text("Null in a year with no senior debt service.", "선순위 원리금이 없는 해에는 없습니다."),
        ),
    ]
    roe: Annotated[
        Percent, about("ROE", "자기자본이익률", Text("Null with no equity.", "자기자본이 없으면 없습니다."))
    ]


class WaterfallYear(_ProjectRow):
    """The first five amounts are the sources, and the other five the uses, in their order."""

    brought_forward: Annotated[
        Money,
        about(
            "Brought forward",
            "전기 이월",
            Text(
                "The debt reserve and cash held, as the year opens.",
                "연초의 원리금 상환적립금과 유보 현금입니다.",
            ),
        ),
    ]
    cash_available: _CashAvailable
    deposit_income: _DepositIncome
    senior_shortfall: Annotated[Money, about("Senior shortfall", "선순위 부족액", _BY_SHAREHOLDERS)]
    subordinated_shortfall: Annotated[
        Money, about("Subordinated shortfall", "후순위 부족액", _BY_SHAREHOLDERS)
    ]
    senior_service: Annotated[Money, about_term(SENIOR_SERVICE)]
    debt_reserve: _DebtReserve
    subordinated_paid: Annotated[Money, about_term(SUBORDINATED_PAID)]
    dividends: Annotated[Money, about_term(DIVIDENDS)]
    cash_held: _CashHeld


class ThresholdYear(_ProjectRow):
    base: Annotated[
        Money,
        about_term(
            SCHEME_BASE,
            Text(
                "The margin under BTO-a, the government's share of it under BTO-rs, and revenue under an MRG.",
                "BTO-a는 운영수입에서 변동운영비를 뺀 금액, BTO-rs는 그중 정부 몫, MRG는 운영수입입니다.",
            ),
        ),
    ]
    guarantee_threshold: Annotated[Money, about_term(glossary.GUARANTEE_LEVEL)]
    clawback_threshold: Annotated[Money, about_term(glossary.CLAWBACK_THRESHOLD)]
    guarantee: _Guarantee
    clawback: _Clawback


class BalanceYear(_ProjectRow):
    """The four lines before total assets add up to it, and so do those after."""

    assets: Annotated[
        Money,
        about(
            "Concession asset",
            "자산(관리운영권)",
            Text(
                "Total project cost, less depreciation.", "총민간투자비에서 감가상각 누계액을 뺀 금액입니다."
            ),
        ),
    ]
    cash: _CashHeld
    debt_reserve: _DebtReserve
    lifecycle_reserve: Annotated[Money, about("Lifecycle reserve", "대수선 적립금")]
    total_assets: Annotated[Money, about("Total assets", "자산 총계")]
    debt: _Owed
    subordinated_arrears: _Arrears
    tax_owed: Annotated[Money, about("Tax owed", "미지급 법인세")]
    paid_in_equity: Annotated[
        Money,
        about(
            "Paid-in equity",
            "납입자본",
            Text(
                "With the opening reserve and any shortfall covered.",
                "최초 적립금과 출자자가 메운 부족액을 포함합니다.",
            ),
        ),
    ]
    retained_earnings: Annotated[
        Money,
        about(
            "Retained earnings",
            "이익잉여금",
            Text("Net income less all that has been paid out.", "누적 순이익에서 누적 배당을 뺀 금액입니다."),
        ),
    ]


_AT_THE_START = Text("Owed as operation starts.", "운영 개시 시점의 잔액입니다.")


class LoanTerms(Result):
    loan: _LoanName
    amount: Annotated[Money, about("Amount", "차입액", _AT_THE_START)]
    rate: Annotated[Percent, about("Rate used", "적용 이자율")]
    tenor: Annotated[Count, about("Tenor used", "적용 대출기간")]


class LoanYear(_ProjectRow):
    loan: _LoanName
    interest: _Interest
    principal: _Principal
    principal_share: Annotated[Percent, about("Share of principal", "원금 상환비율")]
    debt: _Owed


class ProjectResult(Result):
    project_irr_real: Annotated[
        Percent,
        about(
            "Real project IRR",
            "세전 실질 사업수익률",
            Text(
                "The agreed return: on private spending, with all government support and clawback, before tax. Its "
                "years are consecutive, whatever the construction timing. Null at nominal prices with no inflation.",
                "협약수익률입니다. 민간 지출에 대한 세전 수익률로 정부 지원과 환수를 포함하며, 건설비 투입 시점과 관계없이 "
                "연 단위로 계산합니다. 경상가격인데 물가상승률이 0이면 산정하지 않습니다.",
            ),
        ),
    ]
    project_irr_real_before_sharing: Annotated[
        Percent,
        about(
            "Real project IRR before sharing",
            "위험분담 전 실질 사업수익률",
            Text(
                "With no guarantee, clawback or top-up.", "위험분담금, 환수금, 정부 보전금을 뺀 수익률입니다."
            ),
        ),
    ]
    project_irr_nominal: Annotated[Percent, about("Nominal project IRR", "세전 경상 사업수익률")]
    project_irr_real_after_tax: Annotated[
        Percent,
        about(
            "Real project IRR after tax",
            "세후 실질 사업수익률",
            Text("After the tax actually paid.", "실제 납부한 법인세를 뺀 수익률입니다."),
        ),
    ]
    project_irr_nominal_after_tax: Annotated[
        Percent, about("Nominal project IRR after tax", "세후 경상 사업수익률")
    ]
    equity_irr: EquityIrr
    equity_npv: Annotated[
        Money,
        about(
            "Equity NPV",
            "자기자본 순현재가치",
            Text(
                "At time 0. Null with no discount_rate.",
                "착공 시점의 가치입니다. 할인율이 없으면 산정하지 않습니다.",
            ),
        ),
    ]
    dscr_average: DscrAverage
    dscr_min: DscrMin
    dscr_min_year: Annotated[
        int | None, Shown("year"), about("Year of the lowest DSCR", "부채상환비율 최저 연도")
    ]
    llcr: Annotated[
        Ratio,
        about(
            "LLCR",
            "대출기간 상환비율(LLCR)",
            Text("As operation starts, on senior debt.", "운영 개시 시점의 선순위 차입금 기준입니다."),
        ),
    ]
    plcr: Annotated[
        Ratio,
        about(
            "PLCR",
            "사업기간 상환비율(PLCR)",
            Text(
                "The LLCR with the cash of all operating years.",
                "운영기간 전체의 상환재원으로 계산한 LLCR입니다.",
            ),
        ),
    ]
    roe_average: Annotated[
        Percent,
        about(
            "Average ROE",
            "평균 자기자본이익률",
            Text(
                "Net income over the equity put into construction.",
                "건설에 투입한 자기자본에 대한 순이익의 비율입니다.",
            ),
        ),
    ]
    total_project_cost: Annotated[
        Money,
        about(
            "Total project cost",
            "총민간투자비",
            Text(
                "Equity plus debt. The subsidy and the opening reserve are not in it.",
                "자기자본과 타인자본의 합입니다. 건설보조금과 최초 적립금은 넣지 않습니다.",
            ),
        ),
    ]
    equity: _Equity
    equity_share_of_cost: Annotated[
        Percent, about("Equity over total project cost", "총민간투자비 대비 자기자본비율")
    ]
    debt: Annotated[Money, about_term(glossary.DEBT, _AT_THE_START)]
    subsidy: _Subsidy
    escalation: Annotated[
        Money,
        about(
            "Escalation",
            "물가변동비",
            Text("What inflation adds to private spending.", "물가 상승으로 늘어난 민간 지출입니다."),
        ),
    ]
    interest_during_construction: _Capitalised
    financing_fees: _Fees
    opening_reserve: Annotated[Money, about("Opening reserve", "최초 상환적립금", _BY_SHAREHOLDERS)]
    annual_lease: Annotated[
        Money, about_term(ANNUAL_LEASE, Text("Before deductions.", "성과평가 차감 전의 금액입니다."))
    ]
    revenue_total: Annotated[Money, about("Revenue, total", "운영수입 합계", _UNDISCOUNTED)]
    operating_cost_total: Annotated[
        Money, about("Operating and variable cost, total", "운영비 합계(변동운영비 포함)", _UNDISCOUNTED)
    ]
    lifecycle_cost_total: Annotated[Money, about("Lifecycle cost, total", "대수선비 합계", _UNDISCOUNTED)]
    interest_total: Annotated[
        Money, about("Interest in operation, total", "운영기간 이자비용 합계", _UNDISCOUNTED)
    ]
    tax_total: Annotated[Money, about("Tax, total", "법인세 합계", _UNDISCOUNTED)]
    dividends_total: Annotated[Money, about("Dividends, total", "배당 합계", _UNDISCOUNTED)]
    shortfall_total: Annotated[
        Money, about("Shortfalls covered, total", "출자자 자금보충 합계", _UNDISCOUNTED)
    ]
    payments_total: Annotated[
        Money, about("Lease and availability payments, total", "임대료·운영비 정부지급금 합계", _UNDISCOUNTED)
    ]
    guarantee_total: Annotated[Money, about("Guarantee paid", "위험분담금 합계", _UNDISCOUNTED)]
    top_up_total: Annotated[Money, about("Top-up paid", "정부 보전금 합계", _UNDISCOUNTED)]
    clawback_total: Annotated[Money, about("Clawback taken", "환수금 합계", _UNDISCOUNTED)]
    government_total: Annotated[
        Money,
        about(
            "Government's net outlay, total",
            "정부 순지출 합계",
            Text(
                "Subsidy, payments, guarantee and top-up, less clawback. Undiscounted.",
                "건설보조금, 정부지급금, 위험분담금, 정부 보전금에서 환수금을 뺀 금액입니다. 할인하지 않습니다.",
            ),
        ),
    ]
    loans: Annotated[list[LoanTerms], about("Loans", "차입 조건")]
    construction: Annotated[list[ConstructionYear], about("Sources and uses", "자금의 조달과 사용")]
    thresholds: Annotated[list[ThresholdYear], about("Thresholds and sharing", "기준금과 위험분담")]
    years: Annotated[list[CashYear], about("Cash flow and cover ratios", "현금흐름과 상환비율")]
    waterfall: Annotated[list[WaterfallYear], about("Cash waterfall", "현금 배분 순서(워터폴)")]
    income_statement: Annotated[list[IncomeYear], about("Income statement", "손익계산서")]
    balance_sheet: Annotated[list[BalanceYear], about("Balance sheet", "재무상태표")]
    debt_schedule: Annotated[list[LoanYear], about("Debt schedule", "차입금 상환 일정")]
