"""A project in the government's accounts. A negative balance is a deficit."""

from typing import Annotated

from app.kinds.public_accounts.request import ASSET_LIFE, GDP, PAID_SHARE, SERVICE_SHARE
from app.kinds.shared.fields import CalendarYear
from app.schema.declaring.results import Money, Percent, Ratio, Result, YearLabel
from app.schema.fields.types import about, about_term
from app.schema.words import glossary
from app.schema.words.text import Text

ASSET = Text("Asset", "시설 자산")
FINANCIAL_LIABILITY = Text("Financial liability", "금융부채")
UNEARNED_REVENUE = Text("Unearned revenue", "이연수익")
LIABILITIES = Text("Both liabilities", "부채 합계")
OPERATING_BALANCE = Text("Operating balance", "순운영수지")
NET_LENDING = Text("Net lending", "발생주의 재정수지")
CASH_BALANCE = Text("Cash balance", "현금수지")
RIGHT_DEDUCTED = Text("Right to charge users, deducted", "사용수익권(자산 차감)")
NET_ASSET = Text("Asset, net of that right", "차감 후 자산")
KOREAS_VIEW = Text("As Korea books it", "국가회계 방식의 표시")
SHARES_OF_GDP = Text("As shares of GDP", "국내총생산 대비 비율")


class BooksYear(Result):
    year: CalendarYear
    asset: Annotated[Money, about_term(ASSET, Text("After depreciation.", "감가상각 후의 장부금액입니다."))]
    financial_liability: Annotated[
        Money,
        about_term(
            FINANCIAL_LIABILITY,
            Text("What later payments must repay.", "앞으로 정부지급금으로 갚아야 할 금액입니다."),
        ),
    ]
    unearned_revenue: Annotated[
        Money,
        about_term(
            UNEARNED_REVENUE,
            Text(
                "The liability for the right to charge users. No cash repays it.",
                "사용료를 받을 권리를 준 대가로 인식하는 부채이며, 현금으로 갚지 않습니다.",
            ),
        ),
    ]
    operating_balance: Annotated[
        Money, about_term(OPERATING_BALANCE, Text("Revenue less expense.", "수익에서 비용을 뺀 값입니다."))
    ]
    net_lending: Annotated[
        Money,
        about_term(
            NET_LENDING,
            Text(
                "The operating balance less net investment: the surplus or deficit, on an accrual basis.",
                "순운영수지에서 자산 순취득액을 뺀 순융자·순차입입니다. 음수는 적자입니다.",
            ),
        ),
    ]
    cash_balance: Annotated[
        Money,
        about_term(
            CASH_BALANCE,
            Text(
                "Clawback less subsidy, payments and support.",
                "환수금에서 건설보조금, 정부지급금, 위험분담금, 보전금을 뺀 값입니다.",
            ),
        ),
    ]


class BooksFlows(Result):
    year: CalendarYear
    construction_cost: Annotated[Money, about_term(glossary.CONSTRUCTION_COST)]
    subsidy: Annotated[Money, about("Subsidy granted", "건설보조금 지출")]
    payments: Annotated[Money, about("Payments made", "정부지급금 지출")]
    support: Annotated[
        Money,
        about(
            "Net support",
            "순 재정지원",
            Text("Guarantee and top-up, less clawback.", "위험분담금과 보전금에서 환수금을 뺀 값입니다."),
        ),
    ]
    service: Annotated[Money, about("Service expense", "운영 용역비")]
    finance_charge: Annotated[Money, about("Finance charge", "금융비용")]
    depreciation: Annotated[Money, about_term(glossary.DEPRECIATION)]
    release: Annotated[Money, about("Unearned revenue released", "이연수익 환입")]


class KoreanBooksYear(Result):
    year: CalendarYear
    asset: Annotated[Money, about_term(ASSET)]
    right_deducted: Annotated[Money, about_term(RIGHT_DEDUCTED)]
    net_asset: Annotated[Money, about_term(NET_ASSET)]
    liability: Annotated[Money, about_term(FINANCIAL_LIABILITY)]


class GdpYear(Result):
    year: CalendarYear
    gdp: Annotated[Money, about_term(GDP)]
    financial_liability: Annotated[Percent, about_term(FINANCIAL_LIABILITY)]
    liabilities: Annotated[Percent, about_term(LIABILITIES)]
    operating_balance: Annotated[Percent, about_term(OPERATING_BALANCE)]
    net_lending: Annotated[Percent, about_term(NET_LENDING)]
    cash_balance: Annotated[Percent, about_term(CASH_BALANCE)]


class PublicAccountsResult(Result):
    largest_liabilities: Annotated[Money, about("Liabilities at their peak", "최대 부채")]
    largest_liabilities_year: Annotated[YearLabel, about("Year of peak liabilities", "최대 부채 연도")]
    largest_financial_liability: Annotated[Money, about("Financial liability at its peak", "최대 금융부채")]
    lowest_net_lending: Annotated[Money, about("Net lending at its lowest", "최저 발생주의 재정수지")]
    lowest_net_lending_year: Annotated[YearLabel, about("Year of lowest net lending", "재정수지 최저 연도")]
    cash_balance_total: Annotated[Money, about("Cash balance of all years", "전체 기간 현금수지")]
    closing_asset: Annotated[Money, about("Asset at the end of the term", "운영 종료 시 시설 자산")]
    implicit_rate: Annotated[
        Percent,
        about(
            "Implicit rate",
            "내재이자율",
            Text(
                "At which the payments clear the financial liability. Null if there is no such liability, or no such rate.",
                "정부지급금으로 금융부채를 모두 갚게 되는 이자율입니다. 금융부채나 그런 이자율이 없으면 비어 있습니다.",
            ),
        ),
    ]
    paid_share: Annotated[Percent, about_term(PAID_SHARE)]
    service_share: Annotated[Percent, about_term(SERVICE_SHARE)]
    asset_life: Annotated[Ratio, about_term(ASSET_LIFE)]
    years: Annotated[
        list[BooksYear], about("Assets, liabilities and balances", "연도별 자산·부채와 재정수지")
    ]
    flows: Annotated[list[BooksFlows], about("What the balances are made of", "재정수지의 구성 항목")]
    korea: Annotated[list[KoreanBooksYear], about_term(KOREAS_VIEW)]
    gdp_shares: Annotated[list[GdpYear], about_term(SHARES_OF_GDP)]
