"""A contract as a request gives it: forecast revenue and a scheme. Several kinds share these fields."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.schema.fields.model import Model, Rule, no_longer, padded, same_length, series
from app.schema.fields.types import (
    Amount,
    Multiple,
    NonNegative,
    OneOrSeries,
    Rate,
    Series,
    Share,
    Year,
    about,
    about_term,
)
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats, Integers, Values
from engine.contracts import schemes
from engine.contracts.schemes import Scheme

_TYPE = about("Scheme", "사업방식")


class Terms(Model):
    """The agreement's terms, from which both thresholds follow."""

    private_investment: Annotated[NonNegative, about("Private investment", "민간투자비")]
    covered_share: Annotated[Share, about("Covered share", "보전비율", "Of the investment, such as 0.7.")]
    treasury_yield: Annotated[Rate, about("Treasury yield", "국고채 금리")]
    spread: Annotated[Rate, about_term(glossary.SPREAD, "Over the treasury yield, on the covered share.")] = (
        0.0
    )
    fixed_cost: Annotated[
        Series[NonNegative], about("Fixed operating cost", "고정운영비", aliases=("고정비", "고정운영비용"))
    ]

    def rules(self) -> Iterator[Rule]:
        yield Rule(
            self.treasury_yield + self.spread > -1, "spread", "takes the rate to −100% or under. Raise it."
        )


class BtoA(Model):
    """The margin is topped up to one threshold, and shared above another."""

    type: Annotated[Literal["bto_a"], _TYPE]
    guarantee_threshold: Annotated[
        Series[Amount] | None,
        about_term(
            glossary.GUARANTEE_THRESHOLD,
            aliases=("위험분담기준금", "분담기준금", "보전기준금"),
        ),
    ] = None
    clawback_threshold: Annotated[Series[Amount] | None, about_term(glossary.CLAWBACK_THRESHOLD)] = None
    clawback_ratio: Annotated[
        Share, about("Clawback ratio", "환수비율", "The government's share above the clawback threshold.")
    ] = 0.0
    terms: Annotated[Terms | None, about("Terms", "협약 조건", "In place of the thresholds.")] = None

    def rules(self) -> Iterator[Rule]:
        if self.terms:
            for name in ("guarantee_threshold", "clawback_threshold"):
                yield Rule(getattr(self, name) is None, name, "follows from terms. Send one or the other.")
            return
        yield Rule(
            self.guarantee_threshold is not None,
            "guarantee_threshold",
            "is required. Give one for each year, or give terms.",
        )
        if self.clawback_threshold is None:
            yield Rule(
                self.clawback_ratio == 0,
                "clawback_threshold",
                "is required when clawback_ratio is above 0. Give one for each year, or give terms.",
            )

    def fits(self, years: int) -> Iterator[Rule]:
        yield same_length("scheme.guarantee_threshold", self.guarantee_threshold, "revenue", years)
        yield same_length("scheme.clawback_threshold", self.clawback_threshold, "revenue", years)
        if self.terms:
            yield same_length("scheme.terms.fixed_cost", self.terms.fixed_cost, "revenue", years)

    def build(self, forecast: Floats) -> Scheme:
        if terms := self.terms:
            return schemes.bto_a_from_terms(
                series(terms.fixed_cost),
                private_investment=terms.private_investment,
                covered_share=terms.covered_share,
                treasury_yield=terms.treasury_yield,
                spread=terms.spread,
                clawback_ratio=self.clawback_ratio,
            )
        return Scheme(
            guarantee_threshold=series(self.guarantee_threshold or []),
            clawback_threshold=np.inf if self.clawback_threshold is None else series(self.clawback_threshold),
            clawback_ratio=self.clawback_ratio,
        )


class BtoRs(Model):
    """The government bears its share of the margin, both ways. A share of 1 is cost compensation (MCC)."""

    type: Annotated[Literal["bto_rs"], _TYPE]
    government_share: Annotated[Share, about("Government share", "정부 분담비율")]
    threshold: Annotated[
        Series[Amount], about("Threshold", "분담기준금", aliases=("기준금", "투자위험분담기준금"))
    ]

    def fits(self, years: int) -> Iterator[Rule]:
        yield same_length("scheme.threshold", self.threshold, "revenue", years)

    def build(self, forecast: Floats) -> Scheme:
        return schemes.bto_rs(series(self.threshold), government_share=self.government_share)


class Mrg(Model):
    """A minimum revenue guarantee. A number runs every year; a list ends where it ends."""

    type: Annotated[Literal["mrg"], _TYPE]
    floor: Annotated[
        OneOrSeries[Multiple],
        about("Floor", "보장비율", "As a share of forecast revenue.", aliases=("보장률",)),
    ]
    cap: Annotated[
        OneOrSeries[Multiple] | None, about("Cap", "환수 기준비율", "Revenue above this share is taken back.")
    ] = None
    cutoff: Annotated[
        Share | None, about("Cut-off", "보장 제외비율", "Nothing is paid when revenue is under this share.")
    ] = None

    def rules(self) -> Iterator[Rule]:
        years = max(len(part) if isinstance(part, list) else 1 for part in (self.floor, self.cap))
        floor = _yearly(self.floor, years)
        yield Rule(
            ~(_yearly(self.cap, years) < floor), "cap", "is under the floor. Raise it, or swap the two."
        )
        if self.cutoff is not None:
            yield Rule(
                self.cutoff <= np.nanmax(floor, axis=-1, keepdims=True),
                "cutoff",
                "is above the floor, so nothing would ever be paid. Lower it, or swap the two.",
            )

    def fits(self, years: int) -> Iterator[Rule]:
        yield no_longer("scheme.floor", self.floor, "revenue", years)
        yield no_longer("scheme.cap", self.cap, "revenue", years)

    def build(self, forecast: Floats) -> Scheme:
        years = forecast.shape[-1]
        floor, cap = _yearly(self.floor, years), _yearly(self.cap, years)
        return schemes.mrg(forecast, floor=floor, cap=cap, cutoff=self.cutoff)


def _yearly(shares: Values | list[float] | None, years: int) -> Floats:
    """NaN in the years that the shares do not reach."""
    if shares is None or isinstance(shares, list):
        return padded(shares or [], years, np.nan)
    return np.asarray(shares * np.ones(years))


AnyScheme = Annotated[BtoA | BtoRs | Mrg, Field(discriminator="type")]
Revenue = Annotated[
    Series[NonNegative],
    about_term(
        glossary.REVENUE,
        "The forecast for each operating year.",
        aliases=("수입", "매출", "매출액", "추정운영수입", "예상운영수입", "통행료수입", "forecast revenue"),
    ),
]
VariableCost = Annotated[
    Series[NonNegative] | None,
    about("Variable operating cost", "변동운영비", aliases=("변동비", "변동운영비용")),
]
FirstYear = Annotated[
    Year | None, about_term(glossary.FIRST_OPERATING_YEAR, "The calendar year of the first revenue.")
]


class Contract(Model):
    first_year: FirstYear = None
    revenue: Revenue
    variable_cost: VariableCost = None
    scheme: Annotated[AnyScheme, about_term(glossary.SCHEME, "Its `type` is bto_a, bto_rs or mrg.")]

    def rules(self) -> Iterator[Rule]:
        yield same_length("variable_cost", self.variable_cost, "revenue", len(self.revenue))
        yield from self.scheme.fits(len(self.revenue))

    def years(self) -> Integers:
        """Calendar years, or 1, 2, … with no `first_year`."""
        return np.arange(len(self.revenue)) + (self.first_year or 1)

    def forecast(self) -> tuple[Scheme, Floats]:
        """The scheme, and the forecast of what its thresholds are compared with."""
        revenue = series(self.revenue)
        scheme = self.scheme.build(revenue)
        return scheme, scheme.base(revenue, 0.0 if self.variable_cost is None else series(self.variable_cost))


def scheme_warnings(scheme: BtoA | BtoRs | Mrg | None) -> list[CaseWarning]:
    if not isinstance(scheme, BtoA) or scheme.clawback_threshold is None:
        return []
    warnings = []
    if not scheme.clawback_ratio:
        words = Text(
            "clawback_threshold is given but clawback_ratio is 0, so nothing is taken back.",
            "환수기준금이 있으나 환수비율이 0이어서 환수금은 없습니다.",
        )
        warnings.append(CaseWarning("no_clawback_ratio", words))
    if np.any(series(scheme.clawback_threshold) < series(scheme.guarantee_threshold or [])):
        words = Text(
            "clawback_threshold is under guarantee_threshold in some years, so the government may pay and "
            "take back at once. Check that the two are not swapped.",
            "환수기준금이 투자위험분담기준금보다 낮은 해가 있어 지급과 환수가 동시에 일어날 수 있습니다. "
            "두 값이 바뀌지 않았는지 확인하십시오.",
        )
        warnings.append(CaseWarning("thresholds_cross", words))
    return warnings
