"""A project as a request gives it: costs, revenue, funding and tax."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, Tag

from app.kinds.shared.contract import AnyScheme, FirstYear, Revenue, VariableCost
from app.kinds.shared.fields import EquityRatioField, InterestRateField
from app.schema.fields.discount import NominalDiscountRate
from app.schema.fields.model import Model, Request, Rule, same_length, series
from app.schema.fields.types import (
    BY_SHAPE,
    Amount,
    Flag,
    Items,
    Label,
    Multiple,
    NonNegative,
    OneOrSeries,
    Rate,
    Series,
    Share,
    Shown,
    Whole,
    about,
    about_term,
)
from app.schema.words import glossary
from engine.arrays import Floats, Values
from engine.project.debt import Loan, Repayment, rate_at_gearing
from engine.project.funding import fund
from engine.project.model import Accounts, operate, price_index
from engine.project.tax import Tax

MOST_OPERATING_YEARS = 100
_MOST_CONSTRUCTION_YEARS = 30
WholeYears = Annotated[int, Whole(1, MOST_OPERATING_YEARS), Shown("count")]


def ascending(path: str, name: str, values: Sequence[Any]) -> Iterator[Rule]:
    for index, (earlier, later) in enumerate(pairwise(values), start=1):
        yield Rule(
            later > earlier, f"{path}.{index}.{name}", "is not above the one before it. List them in order."
        )


class RateAtGearing(Model):
    equity_ratio: EquityRatioField
    rate: InterestRateField


class ProjectLoan(Model):
    name: Annotated[Label | None, about("Loan name", "차입금 명칭")] = None
    share: Annotated[Share, about("Share of debt", "차입 비중", "The loans' shares add up to 1.")] = 1.0
    rate: Annotated[
        Annotated[Rate, Tag("<one>")] | Annotated[Items[RateAtGearing], Field(max_length=20), Tag("<list>")],
        BY_SHAPE,
        about_term(glossary.INTEREST_RATE, "A yearly rate, or points to interpolate at the equity ratio."),
    ]
    tenor: Annotated[
        WholeYears | None,
        about("Tenor", "대출기간", "Operating years to the last payment, grace included. By default, all."),
    ] = None
    grace_years: Annotated[
        int,
        Whole(0, MOST_OPERATING_YEARS),
        Shown("count"),
        about("Grace years", "거치기간", "The first operating years, which pay interest only."),
    ] = 0
    repayment: Annotated[
        Repayment,
        about("Repayment", "상환방식", "Level payments, level principal, or sculpted to a level DSCR."),
    ] = "annuity"
    subordinated: Annotated[Flag, about("Subordinated", "후순위 여부", "Left out of DSCR and LLCR.")] = False

    def rules(self) -> Iterator[Rule]:
        if isinstance(self.rate, list):
            yield from ascending("rate", "equity_ratio", [point.equity_ratio for point in self.rate])

    def fits(self, place: str, years: int) -> Iterator[Rule]:
        tenor = years if self.tenor is None else self.tenor
        yield Rule(
            tenor <= years,
            f"{place}.tenor",
            lambda: f"is {tenor}, past the {years} operating years of the concession. Send {years} or less.",
        )
        yield Rule(
            self.grace_years < tenor,
            f"{place}.grace_years",
            lambda: (
                f"is {self.grace_years}, which leaves no year to repay in. Send under the tenor, {tenor}."
            ),
        )

    def build(self, equity_ratio: Values, years: int) -> Loan:
        if isinstance(self.rate, list):
            rate = rate_at_gearing(equity_ratio, [(point.equity_ratio, point.rate) for point in self.rate])
        else:
            rate = self.rate
        return Loan(
            share=self.share,
            rate=rate,
            tenor=years if self.tenor is None else self.tenor,
            grace_years=self.grace_years,
            repayment=self.repayment,
            subordinated=self.subordinated,
        )


class TaxBracket(Model):
    above: Annotated[NonNegative, about("Above", "과세표준 하한", "Taxable income of one year, nominal.")]
    rate: Annotated[Share, about("Marginal rate", "한계세율")]


class LossCarryForward(Model):
    years: Annotated[
        WholeYears | None, about("Years carried", "이월공제 기간", "By default, a loss never expires.")
    ] = None
    cap: Annotated[Share, about("Cap on relief", "공제 한도", "As a share of each year's profit.")] = 1.0


class Project(Request):
    first_year: FirstYear = None
    prices: Annotated[
        Literal["constant", "nominal"],
        about_term(glossary.PRICES, "Of the costs and incomes. Constant prices are those of year 0."),
    ] = "constant"
    construction_cost: Annotated[
        Series[NonNegative],
        about_term(
            glossary.CONSTRUCTION_COST,
            "For each construction year, before the subsidy.",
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
        Literal["end", "start"],
        about("Construction timing", "건설비 투입 시점", "When in each year its spending falls."),
    ] = "end"
    subsidy_ratio: Annotated[
        Share, about("Subsidy ratio", "건설보조금 비율", "The government's share of construction cost.")
    ] = 0.0
    revenue: Revenue
    operating_cost: Annotated[
        Series[NonNegative],
        about_term(
            glossary.OPERATING_COST,
            "For each operating year. It does not move with demand.",
            aliases=("opex", "O&M", "운영비용", "유지관리비", "관리운영비"),
        ),
    ]
    variable_cost: VariableCost = None
    ancillary_income: Annotated[
        Series[Amount] | None,
        about_term(
            glossary.ANCILLARY_INCOME,
            "Net of its costs, before tax. No scheme counts it.",
            aliases=("other income", "부대사업이익", "부대사업수익", "부대수입"),
        ),
    ] = None
    tariff_scale: Annotated[
        Multiple, about("Tariff scale", "사용료 배율", "Scales forecast revenue. Demand does not respond.")
    ] = 1.0
    demand_ratio: Annotated[
        Multiple, about_term(glossary.DEMAND_RATIO, "Actual revenue and variable cost over forecast.")
    ] = 1.0
    scheme: Annotated[
        AnyScheme | None, about_term(glossary.SCHEME, "bto_a, bto_rs or mrg. Its amounts are nominal.")
    ] = None
    inflation: Annotated[
        OneOrSeries[Rate],
        about_term(
            glossary.INFLATION,
            "One rate, or one for each construction and operating year.",
            aliases=("소비자물가상승률",),
            phase="both",
        ),
    ] = 0.0
    equity_ratio: Annotated[Share, about_term(glossary.EQUITY_RATIO, "Of private spending.")]
    debt: Annotated[
        list[ProjectLoan], Field(max_length=8), about("Debt", "차입금", "They fund what equity does not.")
    ] = []  # noqa: RUF012
    tax_rate: Annotated[
        Share, about_term(glossary.TAX_RATE, "On income under the first bracket, or on all.")
    ] = 0.0
    tax_brackets: Annotated[
        list[TaxBracket], Field(max_length=10), about("Tax brackets", "누진세율 구간", "Ascending.")
    ] = []  # noqa: RUF012
    loss_carry_forward: Annotated[
        LossCarryForward | None, about("Loss carry-forward", "이월결손금 공제", "By default, there is none.")
    ] = None
    discount_rate: Annotated[
        NominalDiscountRate | None, about_term(glossary.DISCOUNT_RATE, "Nominal, for the equity NPV.")
    ] = None

    def rules(self) -> Iterator[Rule]:
        building, years = len(self.construction_cost), len(self.revenue)
        for name, count, most in (
            ("construction_cost", building, _MOST_CONSTRUCTION_YEARS),
            ("revenue", years, MOST_OPERATING_YEARS),
        ):
            yield Rule(count <= most, name, f"has {count} values. Give one a year, for at most {most} years.")
        for name in ("operating_cost", "variable_cost", "ancillary_income"):
            yield same_length(name, getattr(self, name), "revenue", years)
        if isinstance(self.inflation, list):
            yield same_length("inflation", self.inflation, "construction with operation", building + years)
        if self.scheme:
            yield from self.scheme.fits(years)
        yield from ascending("tax_brackets", "above", [bracket.above for bracket in self.tax_brackets])
        if not self.debt:
            yield Rule(
                self.equity_ratio == 1, "debt", "is required when equity_ratio is under 1. Add a loan."
            )
            return
        shares = sum(loan.share for loan in self.debt)
        yield Rule(
            abs(shares - 1) <= 1e-6,
            f"debt.{len(self.debt) - 1}.share",
            lambda: (
                f"brings the loans' shares to {shares:.8g}. They are shares of the debt: make them sum to 1."
            ),
        )
        for index, loan in enumerate(self.debt):
            yield from loan.fits(f"debt.{index}", years)

    def accounts(self) -> Accounts:
        building, years = len(self.construction_cost), len(self.revenue)
        inflation = series(self.inflation) if isinstance(self.inflation, list) else self.inflation
        index = price_index(inflation, building + years)
        to_nominal = index if self.prices == "constant" else np.ones(building + years)

        def nominal(amounts: list[float] | None) -> Floats:
            return np.zeros(years) if amounts is None else series(amounts) * to_nominal[..., building:]

        loans = [loan.build(self.equity_ratio, years) for loan in self.debt]
        funding = fund(
            series(self.construction_cost) * to_nominal[..., :building],
            loans,
            subsidy_ratio=self.subsidy_ratio,
            equity_ratio=self.equity_ratio,
            at_start=self.construction_timing == "start",
        )
        forecast = nominal(self.revenue) * self.tariff_scale
        operations = operate(
            forecast * self.demand_ratio,
            operating_cost=nominal(self.operating_cost),
            variable_cost=nominal(self.variable_cost) * self.demand_ratio,
            ancillary_income=nominal(self.ancillary_income),
            scheme=self.scheme.build(forecast) if self.scheme else None,
        )
        losses = self.loss_carry_forward
        tax = Tax(
            rate=self.tax_rate,
            brackets=[(bracket.above, bracket.rate) for bracket in self.tax_brackets],
            loss_years=(losses.years or years) if losses else 0,
            loss_cap=losses.cap if losses else 1.0,
        )
        return Accounts(funding, operations, loans, tax, index)
