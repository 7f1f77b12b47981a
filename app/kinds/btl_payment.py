"""What the government pays for a facility built under BTL: the lease, operating cost and VAT."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from app.kinds.project.terms import WholeYears, ascending
from app.kinds.risk_sharing import LeadYears
from app.kinds.shared.contract import FirstYear
from app.schema.declaring.kind import Kind, Measures, Work
from app.schema.declaring.report import AMOUNT_AXIS, Axis, Bars, Chart, Layer, Line, Report
from app.schema.declaring.results import Json, Money, Outcome, Percent, Result, YearLabel, column, rows
from app.schema.fields.discount import NominalDiscountRate
from app.schema.fields.model import Model, Request, Rule, same_length, series
from app.schema.fields.types import NonNegative, OneOrSeries, Rate, Share, Shown, Whole, about, about_term
from app.schema.words import glossary
from app.schema.words.text import Text, money
from engine.arrays import Floats, Values
from engine.contracts.btl import lease, yearly_factors

_YEARS = Axis(glossary.YEAR_NUMBER, "year")


class RateReset(Model):
    after_years: Annotated[WholeYears, about("After years", "조정 시점(경과 연수)")]
    rate: Annotated[Rate, about("New rate of return", "조정 수익률")]


class BtlPayment(Request):
    first_year: FirstYear = None
    private_investment: Annotated[
        NonNegative, about("Private investment", "총민간투자비", "As it stands when operation starts.")
    ]
    rate: Annotated[Rate, about("Rate of return", "임대수익률", "Nominal, and effective over a year.")]
    term_years: Annotated[WholeYears, about("Term, years", "임대기간(년)")]
    payments_per_year: Annotated[
        int, Whole(1, 12), Shown("count"), about("Payments a year", "연간 지급 횟수", "Each in arrears.")
    ] = 1
    resets: Annotated[
        list[RateReset],
        Field(max_length=99),
        about("Rate resets", "수익률 조정", "Each levels the unpaid balance over the years left."),
    ] = []  # noqa: RUF012
    operating_cost: Annotated[
        OneOrSeries[NonNegative],
        about_term(
            glossary.OPERATING_COST,
            "A year's, at the prices of the valuation date: one amount, or one for each year.",
            aliases=("opex", "운영비용", "유지관리비"),
        ),
    ] = 0.0
    inflation: Annotated[Rate, about_term(glossary.INFLATION)] = 0.0
    vat_rate: Annotated[Share, about("VAT rate", "부가가치세율", "On the lease and operating cost.")] = 0.0
    discount_rate: Annotated[NominalDiscountRate, about_term(glossary.DISCOUNT_RATE, "Nominal.")]
    lead_years: LeadYears = 0.0

    def rules(self) -> Iterator[Rule]:
        if isinstance(self.operating_cost, list):
            yield same_length("operating_cost", self.operating_cost, "the term", self.term_years)
        yield from ascending("resets", "after_years", [reset.after_years for reset in self.resets])
        if self.resets:
            last = self.resets[-1].after_years
            yield Rule(
                last < self.term_years,
                f"resets.{len(self.resets) - 1}.after_years",
                f"is {last}, when the lease has ended. Send under term_years, {self.term_years}.",
            )


class LeaseYear(Result):
    year: Annotated[YearLabel, about_term(glossary.YEAR_NUMBER)]
    rate: Annotated[Percent, about("Rate of return", "적용 수익률")]
    lease: Annotated[Money, about_term(glossary.LEASE)]
    operating_cost: Annotated[Money, about_term(glossary.OPERATING_COST)]
    vat: Annotated[Money, about_term(glossary.VAT)]
    payment: Annotated[Money, about("Government payment", "정부지급금")]
    payment_constant: Annotated[Money, about("At constant prices", "불변가격")]
    payment_present_value: Annotated[Money, about_term(glossary.PRESENT_VALUE)]
    balance: Annotated[Money, about_term(glossary.UNPAID_INVESTMENT, "At the end of the year.")]


class BtlPaymentResult(Result):
    """A total is nominal, unless it says constant."""

    annual_lease: Annotated[Money, about("Annual lease", "연간 시설임대료", "Before any reset.")]
    lease_total: Annotated[Money, about("Lease, total", "시설임대료 합계(경상)")]
    lease_total_constant: Annotated[Money, about("Lease, at constant prices", "시설임대료 합계(불변)")]
    lease_present_value: Annotated[Money, about("Lease, present value", "시설임대료 현재가치")]
    operating_cost_total: Annotated[Money, about("Operating cost, total", "운영비 합계(경상)")]
    operating_cost_total_constant: Annotated[
        Money, about("Operating cost, at constant prices", "운영비 합계(불변)")
    ]
    operating_cost_present_value: Annotated[Money, about("Operating cost, present value", "운영비 현재가치")]
    vat_total: Annotated[Money, about("VAT, total", "부가가치세 합계(경상)")]
    vat_total_constant: Annotated[Money, about("VAT, at constant prices", "부가가치세 합계(불변)")]
    vat_present_value: Annotated[Money, about("VAT, present value", "부가가치세 현재가치")]
    payment_total: Annotated[Money, about("Government payments, total", "정부지급금 합계(경상)")]
    payment_total_constant: Annotated[
        Money, about("Government payments, at constant prices", "정부지급금 합계(불변)")
    ]
    payment_present_value: Annotated[
        Money, about("Government payments, present value", "정부지급금 현재가치")
    ]
    years: Annotated[list[LeaseYear], about("By year", "연도별 정부지급금")]


def _figures(request: BtlPayment) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The totals, and the columns of the yearly table."""
    term, count = request.term_years, request.payments_per_year
    resets = [(reset.after_years, reset.rate) for reset in request.resets]
    paid = lease(
        request.private_investment, request.rate, term_years=term, payments_per_year=count, resets=resets
    )
    cost = request.operating_cost
    real_cost = series(cost) if isinstance(cost, list) else cost
    inflating = np.log1p(request.inflation)

    def factors(growth: Values) -> Floats:
        return yearly_factors(growth, term_years=term, payments_per_year=count, lead_years=request.lead_years)

    def items(deflating: Values) -> dict[str, Floats]:
        rent, running = paid.payments * factors(-deflating), real_cost * factors(inflating - deflating)
        vat = request.vat_rate * (rent + running)
        return {"lease": rent, "operating_cost": running, "vat": vat, "payment": rent + running + vat}

    nominal, constant, present = items(0.0), items(inflating), items(np.log1p(request.discount_rate))
    totals = {"annual_lease": paid.payments[..., 0]} | {
        f"{name}_{basis}": amounts.sum(axis=-1)
        for basis, priced in (("total", nominal), ("total_constant", constant), ("present_value", present))
        for name, amounts in priced.items()
    }
    return totals, nominal | {
        "rate": paid.rate,
        "payment_constant": constant["payment"],
        "payment_present_value": present["payment"],
        "balance": paid.balance,
    }


def measure(request: BtlPayment) -> Measures:
    totals, yearly = _figures(request)
    return totals | {f"years.*.{name}": values for name, values in yearly.items()}


def value(request: BtlPayment) -> Outcome[BtlPaymentResult]:
    totals, yearly = _figures(request)
    years = rows(year=np.arange(request.term_years) + (request.first_year or 1), **yearly)
    return Outcome(BtlPaymentResult(**{name: float(total) for name, total in totals.items()}, years=years))


def report(given: Json, result: Json) -> Report:
    years = result["years"]
    x = column(years, "year")
    headline = (
        Text("The lease starts at {lease} a year.", "최초 시설임대료는 연 {lease}입니다.")
        if given["resets"]
        else Text("The lease is {lease} a year.", "시설임대료는 연 {lease}입니다.")
    ) + Text(
        "Over {term} years the government pays {total} in all, or {present} at present value.",
        "{term}년간 정부지급금은 모두 {total}이며, 현재가치로는 {present}입니다.",
    )
    parts = {
        "lease": glossary.LEASE,
        "operating_cost": glossary.OPERATING_COST,
        "vat": glossary.VAT,
    }
    layers: list[Layer] = [
        Bars(label, x, column(years, name), stacked=True)
        for name, label in parts.items()
        if result[f"{name}_total"]
    ]
    layers.append(Line(glossary.PRESENT_VALUE, x, column(years, "payment_present_value")))
    unpaid = Bars(glossary.UNPAID_INVESTMENT, x, column(years, "balance"))
    amounts = {"lease": "annual_lease", "total": "payment_total", "present": "payment_present_value"}
    note = Text(
        "Payments are in full: deductions for poor performance and income from the facility are left out.",
        "성과평가에 따른 차감과 부속사업 수입은 반영하지 않고 전액을 지급하는 것으로 보았습니다.",
    )
    return Report(
        headline=headline.fill(
            term=given["term_years"],
            **{key: money(result[name], given["unit"]) for key, name in amounts.items()},
        ),
        figures=[
            "annual_lease",
            "lease_total",
            "lease_present_value",
            "payment_total",
            "payment_total_constant",
            "payment_present_value",
        ],
        charts=[
            Chart(
                Text("Government payments by year", "연도별 정부지급금"),
                _YEARS,
                AMOUNT_AXIS,
                layers,
            ),
            Chart(Text("Investment still to be repaid", "연말 미회수 투자비"), _YEARS, AMOUNT_AXIS, [unpaid]),
        ],
        notes=[note],
    )


KIND = Kind(
    name="btl-payment",
    title=Text("BTL payments", "BTL 정부지급금"),
    question=Text(
        "What does the government pay for a facility built and leased under BTL?",
        "임대형 민자사업(BTL)에서 정부는 얼마를 지급하는가?",
    ),
    model=Text(
        "The lease is an annuity in arrears on the private investment. Operating cost is indexed to each "
        "payment's date.",
        "시설임대료는 총민간투자비의 후급 원리금 균등상환액이며, 운영비는 지급 시점까지의 물가를 반영합니다.",
    ),
    source="Park (2008), on the fair return of private investment projects by CAPM, tables 4.1 and 4.2",
    prices=Text(
        "Operating cost is given at constant prices. Other amounts are nominal unless their name says otherwise.",
        "운영비는 불변가격으로 입력합니다. 그 밖의 금액은 따로 표시하지 않으면 경상가격입니다.",
    ),
    request=BtlPayment,
    result=BtlPaymentResult,
    value=value,
    measure=measure,
    work=lambda request: Work(
        request.term_years * (10 + 3 * len(request.resets)), "term_years", request.term_years
    ),
    report=report,
)
