"""A project's returns, cover ratios and statements. Amounts are nominal."""

from typing import Annotated

from app.schema.declaring.results import Count, Money, Percent, Ratio, Result, YearLabel
from app.schema.fields.types import about, about_term
from app.schema.words import glossary

EquityIrr = Annotated[Percent, about_term(glossary.EQUITY_IRR, "Nominal, after tax.")]
DscrAverage = Annotated[
    Ratio, about("Average DSCR", "평균 부채상환비율(DSCR)", "Over the years with senior debt service.")
]
DscrMin = Annotated[Ratio, about("Lowest DSCR", "최저 부채상환비율(DSCR)")]
_Interest = Annotated[Money, about("Interest", "이자비용")]
_Principal = Annotated[Money, about("Principal repaid", "원금 상환")]
_Tax = Annotated[Money, about_term(glossary.TAX)]
_Subsidy = Annotated[Money, about("Construction subsidy", "건설보조금")]
_Equity = Annotated[Money, about_term(glossary.EQUITY)]
_Capitalised = Annotated[Money, about("Interest during construction", "건설이자", "Added to the loans.")]
_Owed = Annotated[Money, about_term(glossary.DEBT_OUTSTANDING, "At the end of the year.")]
_LoanName = Annotated[str, about("Loan", "차입금", "Its name, or else its path.")]


class _ProjectRow(Result):
    year: Annotated[
        YearLabel, about_term(glossary.YEAR, "With no first_year, the first year of construction is 1.")
    ]


class ConstructionYear(_ProjectRow):
    """Cost and interest are the uses. Subsidy, equity and borrowing are the sources."""

    cost: Annotated[Money, about_term(glossary.CONSTRUCTION_COST)]
    interest: _Capitalised
    subsidy: _Subsidy
    equity: _Equity
    borrowing: Annotated[Money, about("Borrowing", "차입", "With the interest added to the loans.")]
    debt: _Owed


class IncomeYear(_ProjectRow):
    revenue: Annotated[Money, about_term(glossary.REVENUE)]
    guarantee: Annotated[Money, about_term(glossary.GUARANTEE)]
    clawback: Annotated[Money, about_term(glossary.CLAWBACK)]
    ancillary_income: Annotated[Money, about_term(glossary.ANCILLARY_INCOME)]
    operating_cost: Annotated[Money, about_term(glossary.OPERATING_COST)]
    variable_cost: Annotated[Money, about("Variable cost", "변동운영비")]
    depreciation: Annotated[Money, about_term(glossary.DEPRECIATION)]
    interest: _Interest
    profit_before_tax: Annotated[Money, about("Profit before tax", "세전이익")]
    taxable_income: Annotated[Money, about("Taxable income", "과세표준")]
    tax: _Tax
    net_income: Annotated[Money, about("Net income", "당기순이익")]


class CashYear(_ProjectRow):
    operating_cash: Annotated[Money, about_term(glossary.OPERATING_CASH, "Before tax.")]
    tax: _Tax
    cash_available: Annotated[Money, about("Cash for debt service", "원리금 상환재원")]
    interest: _Interest
    principal: _Principal
    equity_cash: Annotated[
        Money, about_term(glossary.CASH_TO_EQUITY, "Negative where shareholders cover a shortfall.")
    ]
    dscr: Annotated[Ratio, about_term(glossary.DSCR, "Null in a year with no senior debt service.")]
    roe: Annotated[Percent, about("ROE", "자기자본이익률", "Null with no equity.")]


class BalanceYear(_ProjectRow):
    assets: Annotated[Money, about("Assets", "자산(관리운영권)", "Total project cost, less depreciation.")]
    debt: _Owed
    paid_in_equity: Annotated[Money, about("Paid-in equity", "납입자본", "With any shortfall covered.")]
    retained_earnings: Annotated[
        Money, about("Retained earnings", "이익잉여금", "Net income less all that has been paid out.")
    ]


class LoanTerms(Result):
    loan: _LoanName
    amount: Annotated[Money, about("Amount", "차입액", "Owed as operation starts.")]
    rate: Annotated[Percent, about("Rate used", "적용 이자율")]
    tenor: Annotated[Count, about("Tenor used", "적용 대출기간")]


class LoanYear(_ProjectRow):
    loan: _LoanName
    interest: _Interest
    principal: _Principal
    debt: _Owed


class ProjectResult(Result):
    project_irr_real: Annotated[
        Percent,
        about(
            "Real project IRR",
            "세전 실질 사업수익률",
            "The agreed return: on private spending, with guarantee and clawback, before tax.",
        ),
    ]
    project_irr_nominal: Annotated[Percent, about("Nominal project IRR", "세전 경상 사업수익률")]
    project_irr_real_after_tax: Annotated[
        Percent, about("Real project IRR after tax", "세후 실질 사업수익률", "After the tax actually paid.")
    ]
    project_irr_nominal_after_tax: Annotated[
        Percent, about("Nominal project IRR after tax", "세후 경상 사업수익률")
    ]
    equity_irr: EquityIrr
    equity_npv: Annotated[
        Money, about("Equity NPV", "자기자본 순현재가치", "At time 0. Null with no discount_rate.")
    ]
    dscr_average: DscrAverage
    dscr_min: DscrMin
    llcr: Annotated[Ratio, about("LLCR", "대출기간 상환비율(LLCR)", "As operation starts, on senior debt.")]
    roe_average: Annotated[
        Percent,
        about("Average ROE", "평균 자기자본이익률", "Net income over the equity put into construction."),
    ]
    total_project_cost: Annotated[
        Money, about("Total project cost", "총민간투자비", "Equity plus debt. The subsidy is not in it.")
    ]
    equity: _Equity
    debt: Annotated[Money, about_term(glossary.DEBT, "Owed as operation starts.")]
    subsidy: _Subsidy
    escalation: Annotated[
        Money, about("Escalation", "물가변동비", "What inflation adds to private spending.")
    ]
    interest_during_construction: _Capitalised
    guarantee_total: Annotated[Money, about("Guarantee paid", "위험분담금 합계", "Undiscounted.")]
    clawback_total: Annotated[Money, about("Clawback taken", "환수금 합계", "Undiscounted.")]
    loans: Annotated[list[LoanTerms], about("Loans", "차입 조건")]
    construction: Annotated[list[ConstructionYear], about("Sources and uses", "자금의 조달과 사용")]
    years: Annotated[list[CashYear], about("Cash flow and cover ratios", "현금흐름과 상환비율")]
    income_statement: Annotated[list[IncomeYear], about("Income statement", "손익계산서")]
    balance_sheet: Annotated[list[BalanceYear], about("Balance sheet", "재무상태표")]
    debt_schedule: Annotated[list[LoanYear], about("Debt schedule", "차입금 상환 일정")]
