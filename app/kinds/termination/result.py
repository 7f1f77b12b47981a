"""What is paid for each cause: at the time asked, at its largest, and at each year's end."""

from typing import Annotated

from app.kinds.shared.fields import CalendarYear
from app.kinds.termination.request import AFTER_YEARS, CAUSE
from app.schema.declaring.results import Count, Money, Result
from app.schema.fields.types import Shown, about, about_term
from app.schema.words import glossary
from app.schema.words.text import Text

PAYMENT = Text("Termination payment", "해지시지급금")
LARGEST_PAYMENT = Text("Largest payment", "최대 지급액")
LARGEST_YEAR = Text("Year of the largest payment", "최대 지급 연도")
WITH_VAT = Text("Payment with VAT", "부가가치세 포함 지급액")
PARTS = {
    "senior_debt": Text("For senior debt", "선순위 차입금분"),
    "subordinated_debt": Text("For subordinated debt", "후순위 차입금분"),
    "book_value": Text("For book value", "상각잔액분"),
    "equity": Text("For equity", "자기자본분"),
    "future_cash": Text("For future cash", "미래 기대수익분"),
    "cash": Text("Less the company's cash", "보유 현금 차감"),
}
_BY_YEAR = Text("If the contract ends at each year's end", "연도 말 해지 시 지급액")
_AT_THE_TIME = Text(
    "At after_years, and null without it.", "입력한 해지 시점의 금액이며, 시점이 없으면 비어 있습니다."
)

LargestPayment = Annotated[
    Money, about_term(LARGEST_PAYMENT, Text("Before VAT.", "부가가치세를 더하기 전입니다."))
]
LargestYear = Annotated[
    int | None,
    Shown("year"),
    about_term(
        LARGEST_YEAR,
        Text("At its end. Null if nothing is ever paid.", "그해 말입니다. 지급액이 없으면 비어 있습니다."),
    ),
]


class _YearEnd(Result):
    year: CalendarYear
    after_years: Annotated[Count, about_term(AFTER_YEARS)]


class PaymentParts(Result):
    """They add up to the payment, unless that would be negative."""

    senior_debt: Annotated[Money, about_term(PARTS["senior_debt"])]
    subordinated_debt: Annotated[Money, about_term(PARTS["subordinated_debt"])]
    book_value: Annotated[Money, about_term(PARTS["book_value"])]
    equity: Annotated[Money, about_term(PARTS["equity"])]
    future_cash: Annotated[Money, about_term(PARTS["future_cash"])]
    cash: Annotated[Money, about_term(PARTS["cash"])]


class TerminationYear(PaymentParts, _YearEnd):
    payment: Annotated[Money, about_term(PAYMENT)]
    vat: Annotated[Money, about_term(glossary.VAT)]


class PaymentSchedule(Result):
    largest_payment: LargestPayment
    largest_year: LargestYear
    years: Annotated[list[TerminationYear], about_term(_BY_YEAR)]


class _Named(Result):
    name: Annotated[str, about_term(CAUSE)]
    payment: Annotated[Money, about_term(PAYMENT, _AT_THE_TIME)]
    vat: Annotated[Money, about_term(glossary.VAT, _AT_THE_TIME)]
    payment_with_vat: Annotated[Money, about_term(WITH_VAT, _AT_THE_TIME)]
    parts: Annotated[PaymentParts | None, about("Parts of the payment", "지급액의 구성", _AT_THE_TIME)]


class CausePayment(PaymentSchedule, _Named):
    """One cause's payment."""


class ClaimsYear(_YearEnd):
    """What does not depend on a cause's rule, and the most that any cause pays."""

    senior_debt: Annotated[Money, about("Senior debt outstanding", "선순위 차입금 잔액")]
    subordinated_debt: Annotated[Money, about("Subordinated debt, with arrears", "후순위 차입금 잔액")]
    cash: Annotated[Money, about("The company's cash", "사업시행자 보유 현금")]
    largest_payment: LargestPayment


class TerminationResult(Result):
    largest_payment: LargestPayment
    largest_year: LargestYear
    causes: Annotated[list[CausePayment], about("Payments by cause", "해지 사유별 지급액")]
    years: Annotated[
        list[ClaimsYear], about("Debt and cash at each year's end", "연도 말 차입금과 보유 현금")
    ]
