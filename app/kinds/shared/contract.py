"""A contract as a request gives it: forecast revenue and a scheme. Several kinds share these fields."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.kinds.shared.scheme_terms import SharingTerms, Terms
from app.schema.declaring.results import Json
from app.schema.fields.model import Model, Rule, no_longer, padded, same_length, series
from app.schema.fields.types import (
    Amount,
    Multiple,
    NonNegative,
    OneOrSeries,
    Series,
    Share,
    Year,
    about,
    about_term,
)
from app.schema.words import glossary
from app.schema.words.general_refusals import CANNOT_GO_WITH, REQUIRED, REQUIRED_WITH
from app.schema.words.refusals import Refusal
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Floats, Integers, Values
from engine.contracts import schemes
from engine.contracts.schemes import Scheme, SchemeBasis

_TYPE = about("Scheme", "사업방식", Text("How risk is shared.", "정부와 위험을 나누는 방식입니다."))
_TERMS = about(
    "Terms",
    "협약 조건",
    Text("In place of the thresholds.", "기준금을 직접 입력하는 대신 협약 조건으로 산정합니다."),
)
_CLAWBACK_RATIO = Text("Clawback ratio", "환수비율")
_YEARLY_OR_TERMS = Text(
    "Give one for each year, or give terms.", "연도별 금액을 입력하거나 협약 조건을 입력하십시오."
)
_NO_PROJECT = Text(
    "Only inside a project does it have a default. Add it.",
    "사업 재무모델 안에서만 생략할 수 있습니다. 값을 입력하십시오.",
)
_FROM_TERMS = Text(
    "The thresholds follow from the terms by our own reading of the scheme, not by the official annex of the PPP "
    "Basic Plan. Compare them with the agreement's.",
    "기준금은 협약 조건을 자체 해석하여 산정한 값이며, 민간투자사업기본계획 별표의 공식 산식이 아닙니다. "
    "실시협약의 기준금과 대조하십시오.",
)

_CAP_UNDER_FLOOR = Refusal(
    "cap_under_floor",
    "is under the floor. Raise it, or swap the two.",
    "{field}이(가) 보장비율보다 낮습니다. 값을 높이거나 두 값을 서로 바꾸십시오.",
)
_CUTOFF_OVER_FLOOR = Refusal(
    "cutoff_over_floor",
    "is above the floor, so nothing would ever be paid. Lower it, or swap the two.",
    "{field}이(가) 보장비율보다 높아 지급되는 경우가 없습니다. 값을 낮추거나 두 값을 서로 바꾸십시오.",
)


class BtoA(Model):
    """The margin is topped up to one threshold, and shared above another."""

    type: Annotated[Literal["bto_a"], _TYPE]
    guarantee_threshold: Annotated[
        Series[Amount] | None,
        about_term(
            glossary.GUARANTEE_THRESHOLD,
            Text(
                "Revenue less variable cost is topped up to this, each year. Nominal.",
                "운영수입에서 변동운영비를 뺀 금액이 이에 못 미치면 정부가 보전합니다. 연도별 경상가격입니다.",
            ),
            aliases=("위험분담기준금", "분담기준금", "보전기준금"),
        ),
    ] = None
    clawback_threshold: Annotated[
        Series[Amount] | None,
        about_term(
            glossary.CLAWBACK_THRESHOLD,
            Text(
                "The margin above this is shared. Nominal.",
                "이를 넘는 이익은 정부와 나눕니다. 연도별 경상가격입니다.",
            ),
        ),
    ] = None
    clawback_ratio: Annotated[
        Share,
        about_term(
            _CLAWBACK_RATIO,
            Text(
                "The government's share above the clawback threshold.",
                "환수기준금을 넘는 이익 중 정부의 몫입니다.",
            ),
        ),
    ] = 0.0
    terms: Annotated[Terms | None, _TERMS] = None

    def rules(self) -> Iterator[Rule]:
        yield from _given_or_from_terms(self, "guarantee_threshold")
        if self.terms:
            yield Rule(
                self.clawback_threshold is None, "clawback_threshold", lambda: CANNOT_GO_WITH(other="terms")
            )
        elif self.clawback_threshold is None:
            yield Rule(
                self.clawback_ratio == 0,
                "clawback_threshold",
                lambda: REQUIRED_WITH(other="clawback_ratio", mend=_YEARLY_OR_TERMS),
            )

    def fits(self, years: int) -> Iterator[Rule]:
        yield same_length("scheme.guarantee_threshold", self.guarantee_threshold, "revenue", years)
        yield same_length("scheme.clawback_threshold", self.clawback_threshold, "revenue", years)
        if self.terms:
            yield same_length("scheme.terms.fixed_cost", self.terms.fixed_cost, "revenue", years)

    def build(self, basis: SchemeBasis) -> Scheme:
        if terms := self.terms:
            return schemes.bto_a_from_terms(
                terms.fixed(basis),
                private_investment=terms.investment(basis),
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
    government_share: Annotated[
        Share,
        about(
            "Government share",
            "정부 분담비율",
            Text("Of losses and of gains alike.", "손실과 이익 모두에 적용하는 정부의 몫입니다."),
        ),
    ]
    threshold: Annotated[
        Series[Amount] | None,
        about(
            "Threshold",
            "분담기준금",
            Text(
                "The government's share of the margin is brought to this, each year. Nominal.",
                "운영이익 중 정부 몫이 이 금액이 되도록 보전하거나 환수합니다. 연도별 경상가격입니다.",
            ),
            aliases=("기준금", "투자위험분담기준금"),
        ),
    ] = None
    terms: Annotated[SharingTerms | None, _TERMS] = None

    def rules(self) -> Iterator[Rule]:
        yield from _given_or_from_terms(self, "threshold")

    def fits(self, years: int) -> Iterator[Rule]:
        yield same_length("scheme.threshold", self.threshold, "revenue", years)
        if self.terms:
            yield same_length("scheme.terms.fixed_cost", self.terms.fixed_cost, "revenue", years)

    def build(self, basis: SchemeBasis) -> Scheme:
        if terms := self.terms:
            return schemes.bto_rs_from_terms(
                terms.fixed(basis),
                private_investment=terms.investment(basis),
                government_share=self.government_share,
                treasury_yield=terms.treasury_yield,
                spread=terms.spread,
            )
        return schemes.bto_rs(series(self.threshold or []), government_share=self.government_share)


def _given_or_from_terms(scheme: BtoA | BtoRs, name: str) -> Iterator[Rule]:
    given = getattr(scheme, name) is not None
    yield Rule(not (given and scheme.terms), name, lambda: CANNOT_GO_WITH(other="terms"))
    yield Rule(given or scheme.terms is not None, name, lambda: REQUIRED(mend=_YEARLY_OR_TERMS))


class Mrg(Model):
    """A minimum revenue guarantee. A number runs every year; a list ends where it ends."""

    type: Annotated[Literal["mrg"], _TYPE]
    floor: Annotated[
        OneOrSeries[Multiple],
        about(
            "Floor",
            "보장비율",
            Text("As a share of forecast revenue.", "추정 운영수입 중 정부가 보장하는 비율입니다."),
            aliases=("보장률",),
        ),
    ]
    cap: Annotated[
        OneOrSeries[Multiple] | None,
        about(
            "Cap",
            "환수 기준비율",
            Text(
                "Revenue above this share is taken back.", "추정 운영수입의 이 비율을 넘는 수입을 환수합니다."
            ),
        ),
    ] = None
    cutoff: Annotated[
        Share | None,
        about(
            "Cut-off",
            "보장 제외비율",
            Text(
                "Nothing is paid when revenue is under this share.",
                "수입이 이 비율에 못 미치는 해에는 지급하지 않습니다.",
            ),
        ),
    ] = None
    clawback_ratio: Annotated[
        Share,
        about_term(
            _CLAWBACK_RATIO,
            Text(
                "The government's share of revenue above the cap.",
                "환수 기준비율을 넘는 수입 중 정부의 몫입니다.",
            ),
        ),
    ] = 1.0

    def rules(self) -> Iterator[Rule]:
        years = max(len(part) if isinstance(part, list) else 1 for part in (self.floor, self.cap))
        floor = _yearly(self.floor, years)
        yield Rule(~(_yearly(self.cap, years) < floor), "cap", _CAP_UNDER_FLOOR)
        if self.cutoff is not None:
            yield Rule(self.cutoff <= np.nanmax(floor, axis=-1, keepdims=True), "cutoff", _CUTOFF_OVER_FLOOR)

    def fits(self, years: int) -> Iterator[Rule]:
        yield no_longer("scheme.floor", self.floor, "revenue", years)
        yield no_longer("scheme.cap", self.cap, "revenue", years)

    def build(self, basis: SchemeBasis) -> Scheme:
        years = basis.revenue.shape[-1]
        floor, cap = _yearly(self.floor, years), _yearly(self.cap, years)
        return schemes.mrg(
            basis.revenue, floor=floor, cap=cap, cutoff=self.cutoff, clawback_ratio=self.clawback_ratio
        )


def _yearly(shares: Values | list[float] | None, years: int) -> Floats:
    """NaN in the years that the shares do not reach."""
    if shares is None or isinstance(shares, list):
        return padded(shares or [], years, np.nan)
    return np.asarray(shares * np.ones(years))


AnyScheme = Annotated[BtoA | BtoRs | Mrg, Field(discriminator="type")]
FORECAST_OF_REVENUE = Text("The forecast for each operating year.", "운영기간의 연도별 추정 운영수입입니다.")
REVENUE_ALIASES = (
    "수입",
    "매출",
    "매출액",
    "추정운영수입",
    "예상운영수입",
    "통행료수입",
    "추정통행료수입",
    "예상통행료수입",
    "forecast revenue",
)
VariableCost = Annotated[
    Series[NonNegative] | None,
    about(
        "Variable operating cost",
        "변동운영비",
        Text(
            "At forecast demand. It moves in step with demand.",
            "추정 수요에서의 금액이며, 수요에 비례해 변합니다.",
        ),
        aliases=("변동비", "변동운영비용"),
    ),
]
FirstYear = Annotated[
    Year | None,
    about_term(
        glossary.FIRST_OPERATING_YEAR,
        Text("The calendar year of the first revenue.", "운영수입이 처음 생기는 연도입니다."),
    ),
]


class Contract(Model):
    first_year: FirstYear = None
    revenue: Annotated[
        Series[NonNegative], about_term(glossary.REVENUE, FORECAST_OF_REVENUE, aliases=REVENUE_ALIASES)
    ]
    variable_cost: VariableCost = None
    scheme: Annotated[
        AnyScheme,
        about_term(
            glossary.SCHEME, Text("Its `type` is bto_a, bto_rs or mrg.", "BTO-a, BTO-rs, MRG 중 하나입니다.")
        ),
    ]

    def rules(self) -> Iterator[Rule]:
        yield same_length("variable_cost", self.variable_cost, "revenue", len(self.revenue))
        yield from self.scheme.fits(len(self.revenue))
        if not isinstance(self.scheme, Mrg) and (terms := self.scheme.terms):
            for name in ("private_investment", "fixed_cost"):
                yield Rule(
                    getattr(terms, name) is not None,
                    f"scheme.terms.{name}",
                    lambda: REQUIRED(mend=_NO_PROJECT),
                )

    def years(self) -> Integers:
        """Calendar years, or 1, 2, … with no `first_year`."""
        return np.arange(len(self.revenue)) + (self.first_year or 1)

    def forecast(self) -> tuple[Scheme, Floats]:
        """The scheme, and the forecast of what its thresholds are compared with."""
        revenue = series(self.revenue)
        scheme = self.scheme.build(SchemeBasis(revenue))
        return scheme, scheme.base(revenue, 0.0 if self.variable_cost is None else series(self.variable_cost))


def scheme_notes(scheme: Json | None) -> list[Text]:
    """For a report on this stored scheme."""
    return [_FROM_TERMS] if scheme and scheme.get("terms") else []


def scheme_warnings(scheme: BtoA | BtoRs | Mrg | None) -> list[CaseWarning]:
    if isinstance(scheme, Mrg) and scheme.cap is None and scheme.clawback_ratio != 1:
        words = Text(
            "clawback_ratio is given but there is no cap, so nothing is taken back.",
            "환수비율이 있으나 환수 기준비율이 없어 환수금은 없습니다.",
        )
        return [CaseWarning("unused_input", words)]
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
