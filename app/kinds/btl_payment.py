"""What the government pays for a facility built under BTL: the lease, operating cost and VAT."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field, model_validator

from app.kinds.project.result import ANNUAL_LEASE
from app.kinds.project.terms import LEASE_RATE, WholeYears, ascending
from app.kinds.shared.contract import FirstYear
from app.kinds.shared.fields import LeadYears
from app.schema.declaring.kind import Kind, Measures, Work
from app.schema.declaring.report import AMOUNT_AXIS, Axis, Bars, Chart, Layer, Line, Report
from app.schema.declaring.results import Json, Money, Outcome, Percent, Result, YearLabel, column, rows
from app.schema.fields.discount import DiscountRateOnBasis, basis_of_name
from app.schema.fields.model import Model, Request, Rule, one_or_series, same_length
from app.schema.fields.reference_rates import Basis
from app.schema.fields.types import NonNegative, OneOrSeries, Rate, Share, Shown, Whole, about, about_term
from app.schema.words import glossary
from app.schema.words.refusals import Refusal
from app.schema.words.text import CaseWarning, Text, money, percent
from engine.arrays import Floats, Values
from engine.contracts.btl import lease, yearly_factors

_YEARS = Axis(glossary.YEAR_NUMBER, "year")
_RESET_TOO_LATE = Refusal(
    "reset_after_the_term",
    "is {value}, when the lease has ended. Send under term_years, {term}.",
    "{field}에 입력한 {value}년은 임대가 끝난 뒤입니다. 임대기간 {term}년보다 작게 입력하십시오.",
)
_NO_INFLATION = Text(
    "inflation is 0, so operating cost is not indexed, a real discount rate is taken as it stands, and amounts at "
    "constant prices equal the nominal ones. Send inflation.",
    "물가상승률이 0이어서 운영비와 실질 할인율에 물가를 반영하지 않았고, 불변가격 금액이 경상가격과 같습니다. 물가상승률을 입력하십시오.",
)


class RateReset(Model):
    after_years: Annotated[
        WholeYears,
        about("After years", "조정 시점(경과 연수)", Text("Of operation.", "운영 개시 후 지난 연수입니다.")),
    ]
    rate: Annotated[
        Rate,
        about(
            "New rate of return",
            "조정 수익률",
            Text("Nominal, from then on.", "그 뒤에 적용할 명목 수익률입니다."),
        ),
    ]


class BtlPayment(Request):
    first_year: FirstYear = None
    private_investment: Annotated[
        NonNegative,
        about(
            "Private investment",
            "총민간투자비",
            Text("As it stands when operation starts.", "운영 개시 시점의 금액입니다."),
        ),
    ]
    rate: Annotated[
        Rate, about_term(LEASE_RATE, Text("Nominal, and effective over a year.", "명목 연 실효수익률입니다."))
    ]
    term_years: Annotated[
        WholeYears,
        about(
            "Term, years",
            "임대기간(년)",
            Text("From the start of operation.", "운영 개시부터 임대료를 지급하는 연수입니다."),
        ),
    ]
    payments_per_year: Annotated[
        int,
        Whole(1, 12),
        Shown("count"),
        about("Payments a year", "연간 지급 횟수", Text("Each in arrears.", "각 기간이 끝날 때 지급합니다.")),
    ] = 1
    resets: Annotated[
        list[RateReset],
        Field(max_length=99),
        about(
            "Rate resets",
            "수익률 조정",
            Text(
                "Each levels the unpaid balance over the years left.",
                "조정할 때마다 미회수 투자비를 남은 기간에 균등하게 다시 나눕니다.",
            ),
        ),
    ] = []  # noqa: RUF012
    operating_cost: Annotated[
        OneOrSeries[NonNegative],
        about_term(
            glossary.OPERATING_COST,
            Text(
                "A year's, at the prices of the valuation date: one amount, or one for each year.",
                "평가 기준일 가격의 연간 금액입니다. 하나만 입력하거나 해마다 입력합니다.",
            ),
            aliases=("opex", "운영비용", "유지관리비"),
        ),
    ] = 0.0
    inflation: Annotated[
        Rate,
        about_term(
            glossary.INFLATION,
            Text("Indexes operating cost and a real discount rate.", "운영비와 실질 할인율에 반영합니다."),
        ),
    ] = 0.0
    vat_rate: Annotated[
        Share,
        about_term(
            glossary.VAT_RATE,
            Text("On the lease and operating cost.", "시설임대료와 운영비에 부과합니다."),
        ),
    ] = 0.0
    discount_basis: Annotated[
        Basis,
        about(
            "Basis of the discount rate",
            "할인율 기준",
            Text(
                "A real rate is compounded with inflation. An official rate given by name sets its own basis.",
                "실질 할인율에는 물가상승률을 복리로 더해 적용합니다. 기준 할인율을 이름으로 고르면 그 기준을 따릅니다.",
            ),
        ),
    ] = "nominal"
    discount_rate: Annotated[
        DiscountRateOnBasis,
        about_term(
            glossary.DISCOUNT_RATE,
            Text("Nominal, unless discount_basis is real.", "할인율 기준이 실질이 아니면 명목 할인율입니다."),
        ),
    ]
    lead_years: LeadYears = 0.0

    @model_validator(mode="before")
    @classmethod
    def _take_the_basis_of_a_named_rate(cls, data: object) -> object:
        """The rate is kept as it is published, so the nominal one follows any change of inflation."""
        if isinstance(data, dict) and (basis := basis_of_name(data.get("discount_rate"))):
            return data | {"discount_basis": basis}
        return data

    @property
    def nominal_discount_rate(self) -> Values:
        real = self.discount_basis == "real"
        return (1 + self.discount_rate) * (1 + self.inflation) - 1 if real else self.discount_rate

    def rules(self) -> Iterator[Rule]:
        if isinstance(self.operating_cost, list):
            yield same_length(
                "operating_cost", self.operating_cost, Text("the term", "임대기간"), self.term_years
            )
        yield from ascending("resets", "after_years", [reset.after_years for reset in self.resets])
        if self.resets:
            last = self.resets[-1].after_years
            yield Rule(
                last < self.term_years,
                f"resets.{len(self.resets) - 1}.after_years",
                lambda: _RESET_TOO_LATE(value=last, term=self.term_years),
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
    balance: Annotated[
        Money, about_term(glossary.UNPAID_INVESTMENT, Text("At the end of the year.", "연말 기준입니다."))
    ]


class BtlPaymentResult(Result):
    """A total is nominal, unless it says constant."""

    annual_lease: Annotated[
        Money, about_term(ANNUAL_LEASE, Text("Before any reset.", "수익률 조정 전의 금액입니다."))
    ]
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
    nominal_discount_rate: Annotated[Percent, about("Nominal discount rate", "적용한 명목 할인율")]
    years: Annotated[list[LeaseYear], about("By year", "연도별 정부지급금")]


def _figures(request: BtlPayment) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The totals, and the columns of the yearly table."""
    term, count = request.term_years, request.payments_per_year
    resets = [(reset.after_years, reset.rate) for reset in request.resets]
    paid = lease(
        request.private_investment, request.rate, term_years=term, payments_per_year=count, resets=resets
    )
    cost = request.operating_cost
    real_cost = one_or_series(cost)
    inflating = np.log1p(request.inflation)

    def factors(growth: Values) -> Floats:
        return yearly_factors(growth, term_years=term, payments_per_year=count, lead_years=request.lead_years)

    def items(deflating: Values) -> dict[str, Floats]:
        rent, running = paid.payments * factors(-deflating), real_cost * factors(inflating - deflating)
        vat = request.vat_rate * (rent + running)
        return {"lease": rent, "operating_cost": running, "vat": vat, "payment": rent + running + vat}

    nominal, constant, present = items(0.0), items(inflating), items(np.log1p(request.nominal_discount_rate))
    totals = {
        "annual_lease": paid.payments[..., 0],
        "nominal_discount_rate": np.atleast_1d(request.nominal_discount_rate)[..., 0],
    } | {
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
    result = BtlPaymentResult(**{name: float(total) for name, total in totals.items()}, years=years)
    unindexed = not request.inflation and (request.discount_basis == "real" or np.any(request.operating_cost))
    return Outcome(result, [CaseWarning("no_inflation", _NO_INFLATION)] if unindexed else [])


def report(given: Json, result: Json) -> Report:
    years = result["years"]
    x = column(years, "year")
    headline = (
        Text("The lease starts at {lease} a year.", "최초 시설임대료는 연 {lease}입니다.")
        if given["resets"]
        else Text("The lease is {lease} a year.", "시설임대료는 연 {lease}입니다.")
    ) + Text(
        "Over the {term}-year term the government pays {total} in all, or {present} at present value.",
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
    findings = []
    if given.get("discount_basis") == "real":
        chained = Text(
            "The real discount rate of {real}, with inflation of {inflation}, is {nominal} in nominal terms.",
            "실질 할인율 {real}에 물가상승률 {inflation}을(를) 반영한 명목 할인율은 {nominal}입니다.",
        )
        rates = {
            "real": given["discount_rate"],
            "inflation": given["inflation"],
            "nominal": result["nominal_discount_rate"],
        }
        findings.append(chained.fill(**{name: percent(rate) for name, rate in rates.items()}))
    return Report(
        findings=findings,
        headline=headline.fill(
            term=given["term_years"],
            **{key: money(result[name], given["unit"]) for key, name in amounts.items()},
        ),
        figures=[
            "annual_lease",
            "lease_total",
            "lease_present_value",
            "payment_total",
            *(["payment_total_constant"] if given["inflation"] else []),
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
