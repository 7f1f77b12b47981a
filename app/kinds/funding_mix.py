"""The discount rate of a local project, from who funds it."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.kinds.cost_of_capital.request import Inflation
from app.kinds.cost_of_capital.valuation import note_real_rate
from app.kinds.shared.unused import unused_input
from app.kinds.shared.working import Working, WorkingSteps, build_up_chart
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.report import Axis, Chart, Report, Spans, Words
from app.schema.declaring.results import Json, Money, Outcome, Percent, Result, column, rows
from app.schema.fields.model import Model, Request, Rule, series
from app.schema.fields.types import Items, Label, NonNegative, Rate, about, about_term
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    REQUIRED,
)
from app.schema.words.refusals import Refusal
from app.schema.words.text import CaseWarning, Text, percent
from engine.rates.cost_of_capital import funding_shares

_NO_FUNDS = Refusal(
    "no_funds",
    "add up to 0. Give at least one an amount above 0.",
    "{field}의 합계가 0입니다. 하나 이상에 0보다 큰 금액을 입력하십시오.",
)
_OR_TYPE = Text("Give it, or the source's type.", "값을 입력하거나 재원 유형을 고르십시오.")
_OR_OWN_RATE = Text(
    "It is the rate of sources.{index}, of type {type}. Add it, or give that source a rate.",
    "sources.{index}({type})에 적용할 이율입니다. 값을 입력하거나 그 재원의 이율을 따로 입력하십시오.",
)
SourceType = Literal[
    "national", "local", "local_bond", "corporation", "corporation_bond", "private", "fund", "levy", "other"
]
_TITLES = {
    "national": Text("National budget", "국비"),
    "local": Text("Local budget", "지방비"),
    "local_bond": Text("Local bonds", "지방채"),
    "corporation": Text("Public corporation", "지방공기업 자체자금"),
    "corporation_bond": Text("Corporation bonds", "공사채"),
    "private": Text("Private capital", "민간자본"),
    "fund": Text("Fund", "기금"),
    "levy": Text("Levies", "부담금"),
    "other": Text("Other", "기타"),
}
_NAME = about_term(
    glossary.FUNDING_SOURCE, Text("What to call it.", "보고서에 표시할 이름입니다."), aliases=("재원명",)
)
_TYPE = about_term(
    glossary.TYPE,
    Text("It decides which of `rates` applies.", "유형에 따라 적용할 자본비용이 정해집니다."),
    aliases=("재원 유형",),
)
_AMOUNT = about_term(
    glossary.AMOUNT,
    Text("What this source provides.", "이 재원으로 조달하는 금액입니다."),
    aliases=("사업비", "발행액"),
)


class FundingSource(Model):
    name: Annotated[Label | None, _NAME] = None
    type: Annotated[SourceType | None, _TYPE] = None
    amount: Annotated[NonNegative, _AMOUNT]
    rate: Annotated[
        Rate | None,
        about_term(
            glossary.COST_OF_FUNDS,
            Text("By default, its type's in `rates`.", "비우면 유형별 자본비용을 씁니다."),
            aliases=("금리", "이자율"),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        known = self.rate is not None or self.type is not None
        yield Rule(known, "rate", lambda: REQUIRED(mend=_OR_TYPE))

    @property
    def costed_at(self) -> str:
        """The field of `rates` that its type takes."""
        return self.type if self.type and self.type in FundingRates.model_fields else "risk_free"


class FundingRates(Model):
    risk_free: Annotated[
        Rate | None,
        about_term(
            glossary.RISK_FREE_RATE,
            Text(
                "For national, local, corporation, levy and other.",
                "국비, 지방비, 지방공기업 자체자금, 부담금, 기타 재원에 적용합니다.",
            ),
        ),
    ] = None
    local_bond: Annotated[
        Rate | None,
        about(
            "Local bond yield",
            "지방채 수익률",
            Text("For sources of type local_bond.", "지방채 재원에 적용합니다."),
        ),
    ] = None
    corporation_bond: Annotated[
        Rate | None,
        about(
            "Corporation bond yield",
            "공사채 수익률",
            Text("For sources of type corporation_bond.", "공사채 재원에 적용합니다."),
        ),
    ] = None
    fund: Annotated[
        Rate | None,
        about(
            "Fund's loan rate", "기금 융자금리", Text("For sources of type fund.", "기금 재원에 적용합니다.")
        ),
    ] = None
    private: Annotated[
        Rate | None,
        about(
            "Private cost of capital",
            "민간 자본비용",
            Text("For sources of type private.", "민간자본 재원에 적용합니다."),
        ),
    ] = None


class FundingMix(Request):
    sources: Annotated[
        Items[FundingSource],
        Field(max_length=100),
        about(
            "Sources",
            "재원",
            Text(
                "Each with its amount, and its type or rate.",
                "재원마다 금액과 함께 유형 또는 이율을 입력합니다.",
            ),
        ),
    ]
    rates: Annotated[
        FundingRates,
        about(
            "Rates by type",
            "유형별 자본비용",
            Text("For sources with no rate of their own.", "이율을 따로 입력하지 않은 재원에 적용합니다."),
        ),
    ] = FundingRates()
    inflation: Inflation = None

    def rules(self) -> Iterator[Rule]:
        for index, source in enumerate(self.sources):
            if source.type and source.rate is None and getattr(self.rates, source.costed_at) is None:
                mend = _OR_OWN_RATE.fill(index=index, type=Text(source.type, _TITLES[source.type].ko))
                yield Rule(False, f"rates.{source.costed_at}", partial(REQUIRED, mend=mend))
        total = sum(source.amount for source in self.sources)
        yield Rule(total > 0, "sources", _NO_FUNDS)


class FundingShare(Result):
    name: Annotated[
        str | None,
        about_term(
            glossary.FUNDING_SOURCE, Text("Null if none was given.", "입력하지 않았으면 값이 없습니다.")
        ),
    ]
    type: Annotated[
        SourceType | None,
        about_term(glossary.TYPE, Text("Null if none was given.", "입력하지 않았으면 값이 없습니다.")),
    ]
    amount: Annotated[Money, about_term(glossary.AMOUNT)]
    share: Annotated[Percent, about_term(glossary.SHARE)]
    rate: Annotated[Percent, about_term(glossary.COST_OF_FUNDS)]
    contribution: Annotated[Percent, about("Share × rate", "비중 × 자본비용")]


class FundingMixResult(Result):
    rate: Annotated[Percent, about_term(glossary.FINANCIAL_DISCOUNT_RATE)]
    real_rate: Annotated[
        Percent,
        about(
            "Real discount rate",
            "실질 재무적 할인율",
            Text("Null without `inflation`.", "물가상승률이 없으면 산정하지 않습니다."),
        ),
    ]
    total_amount: Annotated[Money, about("Total funding", "총재원")]
    sources: Annotated[list[FundingShare], about("By source", "재원별 자본비용")]
    steps: WorkingSteps


def _unused(request: FundingMix) -> Iterator[CaseWarning]:
    used = {source.costed_at for source in request.sources if source.rate is None}
    because = Text("no source of its type lacks a rate of its own", "이 이율을 적용할 재원이 없어")
    for name, rate in vars(request.rates).items():
        if rate is not None and name not in used:
            yield unused_input(f"rates.{name}", because)


def value(request: FundingMix) -> Outcome[FundingMixResult]:
    sources, working = request.sources, Working()
    amounts = series([source.amount for source in sources])
    rates = np.array([getattr(request.rates, s.costed_at) if s.rate is None else s.rate for s in sources])
    shares = funding_shares(amounts)
    parts = shares * rates
    rate = working.total("rate", "Σ contribution", parts.tolist())
    real = None if request.inflation is None else note_real_rate(working, "rate", rate, request.inflation)
    table = rows(
        name=[source.name for source in sources],
        type=[source.type for source in sources],
        amount=amounts,
        share=shares,
        rate=rates,
        contribution=parts,
    )
    return Outcome(
        FundingMixResult(
            rate=float(rate),
            real_rate=None if real is None else float(real),
            total_amount=amounts.sum(),
            sources=table,
            steps=working.steps(),
        ),
        list(_unused(request)),
    )


def report(given: Json, result: Json) -> Report:
    table, real = result["sources"], result["real_rate"]
    labels: list[Words] = [
        row["name"] or _TITLES.get(row["type"]) or Text("Source {n}", "재원 {n}").fill(n=number)
        for number, row in enumerate(table, start=1)
    ]
    headline = (
        Text("The project's funds cost {rate} a year.", "재원구조로 본 재무적 할인율은 연 {rate}입니다.")
        if real is None
        else Text(
            "The project's funds cost {rate} a year, or {real} in real terms.",
            "재원구조로 본 재무적 할인율은 명목 연 {rate}, 실질 연 {real}입니다.",
        )
    )
    shares = Chart(
        Text("Who funds the project", "재원별 비중"),
        Axis(Text("Share of funding", "비중"), "percent"),
        Axis(""),
        [Spans(None, labels, [0.0] * len(table), column(table, "share"))],
    )
    parts = list(zip(labels, column(table, "contribution"), strict=True))
    title = Text("What each source adds to the rate", "재원별 할인율 기여분")
    note = Text(
        "This is what the funds cost to raise, and does not price the project's own risk.",
        "재원을 조달하는 비용이며, 사업 자체의 위험은 반영하지 않습니다.",
    )
    if any(source["type"] in ("national", "local") and source["rate"] is None for source in given["sources"]):
        note += Text("Budget money is costed as risk-free.", "국비와 지방비에는 무위험이자율을 적용했습니다.")
    return Report(
        headline=headline.fill(rate=percent(result["rate"]), real=percent(real)),
        figures=[name for name in ("rate", "real_rate", "total_amount") if result[name] is not None],
        charts=[build_up_chart(title, parts, glossary.FINANCIAL_DISCOUNT_RATE), shares],
        notes=[note],
    )


KIND = Kind(
    name="funding-mix",
    title=Text("Funding mix", "재원구조별 할인율"),
    question=Text(
        "What discount rate follows from who funds a local project?",
        "지방재정투자사업의 재원구조로 본 재무적 할인율은 얼마인가?",
    ),
    model=Text(
        "The mean of each source's rate, weighted by its amount.",
        "재원별 자본비용을 금액으로 가중평균합니다.",
    ),
    source="LIMAC (2017), chapter IV, tables IV-2 to IV-4",
    prices=Text(
        "Rates are nominal; `inflation` gives the real rate.",
        "이율은 명목이며, 물가상승률을 입력하면 실질 할인율로 환산합니다.",
    ),
    request=FundingMix,
    result=FundingMixResult,
    value=value,
    work=lambda request: Work(500 * len(request.sources), "sources"),
    report=report,
)
