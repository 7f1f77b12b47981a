"""A project's risk premium, from a register of scored risks and the premium of one group."""

from typing import Annotated

import numpy as np

from app.kinds.shared.risk_register import Party, RiskRegister, group_title, risk_title
from app.kinds.shared.working import Working, WorkingSteps, build_up_chart
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.report import Axis, Chart, Figure, Report, Spans
from app.schema.declaring.results import Json, Outcome, Percent, Ratio, Result, column, rows
from app.schema.fields.types import Fraction, about, about_term
from app.schema.words import glossary
from app.schema.words.text import Text, percent
from engine.rates.risk_premium import group_totals, scaled_premium

_UNWEIGHTED = about(
    "Importance before weighting",
    "가중 전 중요도",
    Text("Mean impact × frequency.", "평균 영향도 × 발생빈도입니다."),
)
_IMPORTANCE = about_term(
    glossary.IMPORTANCE, Text("Weighted by who bears the risk.", "책임 분담 가중치를 곱한 값입니다.")
)
_GROUP = about_term(glossary.RISK_GROUP)


class RiskPremium(RiskRegister):
    anchor_premium: Annotated[
        float,
        Fraction(0, 1, yearly=True),
        about(
            "Anchor group's premium",
            "기준 그룹의 프리미엄",
            Text(
                "Yearly. The other groups are scaled from it.",
                "연율이며, 다른 그룹은 이 값에 비례해 환산합니다.",
            ),
        ),
    ]
    view: Annotated[
        Party,
        about(
            "View",
            "관점",
            Text("The party whose burden is weighed.", "어느 쪽이 부담하는 위험을 평가할지 고릅니다."),
        ),
    ] = "private"

    @property
    def party(self) -> Party:
        return self.view


class WeighedRisk(Result):
    name: Annotated[str, about_term(glossary.RISK)]
    group: Annotated[str, _GROUP]
    unweighted_importance: Annotated[Ratio, _UNWEIGHTED]
    weight: Annotated[Ratio, about("Weight", "책임 가중치")]
    importance: Annotated[Ratio, _IMPORTANCE]


class RiskGroup(Result):
    group: Annotated[str, _GROUP]
    unweighted_importance: Annotated[Ratio, _UNWEIGHTED]
    importance: Annotated[Ratio, _IMPORTANCE]
    share: Annotated[
        Percent,
        about_term(
            glossary.SHARE,
            Text("Of all groups, those left out too.", "제외한 그룹까지 포함한 전체 대비 비중입니다."),
        ),
    ]
    premium: Annotated[Percent, about("Premium", "위험프리미엄")]
    included: Annotated[bool, about_term(glossary.COUNTED)]


class RiskPremiumResult(Result):
    premium: Annotated[Percent, about_term(glossary.RISK_PREMIUM)]
    groups: Annotated[list[RiskGroup], about("By group", "위험 그룹별 프리미엄")]
    steps: WorkingSteps
    risks: Annotated[list[WeighedRisk], about("By risk", "위험요인별 중요도")]


def note_premium(working: Working, name: str, register: RiskRegister, anchor_premium: float) -> float:
    counted, anchor = register.counted_importance(), register.group_importance()[register.anchor_group]
    premium = working.note(
        name,
        scaled_premium(counted, anchor_importance=anchor, anchor_premium=anchor_premium),
        "{anchor_premium:%} × {counted_importance} ÷ {anchor_importance}",
        anchor_premium=anchor_premium,
        counted_importance=counted,
        anchor_importance=anchor,
    )
    return float(premium)


def value(request: RiskPremium) -> Outcome[RiskPremiumResult]:
    unweighted, weights, working = request.importance(), request.weights(), Working()
    of_risks, groups = [risk.group for risk in request.risks], request.group_importance()
    totals = np.array(list(groups.values()))
    result = RiskPremiumResult(
        premium=note_premium(working, "premium", request, request.anchor_premium),
        groups=rows(
            group=list(groups),
            unweighted_importance=list(group_totals(unweighted, of_risks).values()),
            importance=totals,
            share=totals / totals.sum(),
            premium=scaled_premium(
                totals, anchor_importance=groups[request.anchor_group], anchor_premium=request.anchor_premium
            ),
            included=[name not in request.exclude_groups for name in groups],
        ),
        steps=working.steps(),
        risks=rows(
            name=[risk.name for risk in request.risks],
            group=of_risks,
            unweighted_importance=unweighted,
            weight=weights,
            importance=unweighted * weights,
        ),
    )
    return Outcome(result)


SURVEY_NOTE = Text(
    "Only one group's premium is measured. The others are scaled from it by survey scores, which are "
    "opinions; the default register dates from 2008.",
    "한 그룹의 프리미엄만 측정하고 나머지는 설문 점수에 비례해 환산했습니다. 설문 점수는 전문가의 의견이며, "
    "기본 위험요인 목록은 2008년 연구의 것입니다.",
)


def report(given: Json, result: Json) -> Report:
    counted = [row for row in result["groups"] if row["included"]]
    largest = sorted(
        (row for row in result["risks"] if row["group"] not in given["exclude_groups"]),
        key=lambda row: -row["importance"],
    )[:10]
    headline = Text(
        "The risks that fall on {party} are worth a premium of {premium} a year.",
        "{party}이 부담하는 위험의 프리미엄은 연 {premium}입니다.",
    )
    party = {"private": Text("the private party", "민간"), "authority": Text("the authority", "주무관청")}
    by_group = build_up_chart(
        Text("How the premium builds up", "위험프리미엄의 구성"),
        [(group_title(row["group"]), row["premium"]) for row in counted],
        glossary.RISK_PREMIUM,
    )
    names = [risk_title(row["name"]) for row in largest]
    by_risk = Chart(
        Text("The risks that weigh most", "중요도가 높은 위험요인"),
        Axis(glossary.IMPORTANCE),
        Axis(""),
        [Spans(None, names, [0.0] * len(names), column(largest, "importance"))],
    )
    first = sorted(counted, key=lambda row: -row["importance"])[:3]
    return Report(
        headline=headline.fill(party=party[given["view"]], premium=percent(result["premium"])),
        figures=["premium", *(Figure(group_title(row["group"]), percent(row["premium"])) for row in first)],
        charts=[by_group, by_risk] if counted else [],
        notes=[SURVEY_NOTE],
    )


KIND = Kind(
    name="risk-premium",
    title=glossary.RISK_PREMIUM,
    question=Text(
        "What premium do a project's risks deserve, given who bears each?",
        "위험의 크기와 분담을 고려한 사업의 위험프리미엄은 얼마인가?",
    ),
    model=Text(
        "Impact × frequency, weighted by who bears each risk, and scaled to one group's measured premium.",
        "영향도 × 발생빈도에 책임 분담 가중치를 곱하고, 측정한 한 그룹의 프리미엄에 비례해 환산합니다.",
    ),
    source="Park (2008), section 3.4 and table 4.17",
    prices=Text(
        "Premiums are yearly, over a risk-free rate.", "프리미엄은 무위험이자율에 더하는 연이율입니다."
    ),
    request=RiskPremium,
    result=RiskPremiumResult,
    value=value,
    work=lambda request: Work(800 * len(request.risks), "risks"),
    report=report,
)
