"""What a project is worth when it may be expanded, shrunk, abandoned or built in stages."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.kinds.real_options.report import report
from app.kinds.shared.choices import (
    MOST_YEARS,
    Abandon,
    Expand,
    Offered,
    RiskFreeRate,
    Shrink,
    Steps,
    has_probability,
    one_a_year,
)
from app.schema.declaring.kind import NOMINAL, Kind, Measures, Work
from app.schema.declaring.results import Count, Json, Money, Outcome, Percent, Ratio, Result, YearLabel, rows
from app.schema.fields.model import Model, Request, Rule
from app.schema.fields.types import (
    Items,
    NonNegative,
    Shown,
    Volatility,
    Whole,
    Year,
    about,
    about_term,
    within,
)
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    OUT_OF_RANGE,
)
from app.schema.words.refusals import Refusal
from app.schema.words.text import CaseWarning, Text
from engine.arrays import Flags
from engine.options.lattice import Lattice
from engine.options.real_options import FlexibleProject, Nodes

_STEP_MISSES_YEAR = Refusal(
    "no_step_at_year_end",
    "is {steps}, so no step falls at the end of year {year}, when a choice is made. Use a multiple of {years}, "
    "such as {enough:,}.",
    "{field}이(가) {steps}이면 의사결정 시점인 {year}년 말에 놓이는 단계가 없습니다. {enough:,} 등 {years}의 배수를 "
    "입력하십시오.",
)
_STAGE_OUT_OF_ORDER = Refusal(
    "stage_out_of_order",
    "is {year}. List the stages in order, at most one a year.",
    "{field}에 입력한 {year}은(는) 앞 단계보다 뒤가 아닙니다. 한 해에 하나씩 순서대로 입력하십시오.",
)
_TOP_NODE_OVERFLOWS = Refusal(
    "lattice_overflows",
    "is {steps}, which takes the top node past any number. Use fewer, or a lower volatility.",
    "{field}이(가) {steps}이면 최상단 노드의 값이 계산 범위를 넘습니다. 단계 수나 변동성을 줄이십시오.",
)
_WITHIN_TERM = Text(
    "That is past term_years. Send at most {years}.", "term_years 이내인 {years} 이하로 입력하십시오."
)
Decision = Literal["continue", "expand", "shrink", "abandon", "invest", "stop"]
_LARGEST_LOG = 650.0  # of a node over the project's value, leaving room for that value
_ALONE = Text(
    "What it adds with no other option. Null if it is not offered.",
    "다른 옵션이 없을 때 더하는 가치입니다. 이 옵션이 없으면 값이 없습니다.",
)
_EXPANDED_NPV = about_term(
    glossary.EXPANDED_NPV, Text("The project with its options.", "옵션을 반영한 사업가치입니다.")
)


class InvestmentStage(Model):
    after_years: Annotated[
        int,
        Whole(0, MOST_YEARS),
        about("Years from today", "투자 시점(경과 연수)", Text("0 is today.", "0은 현재입니다.")),
    ]
    cost: Annotated[
        NonNegative,
        about(
            "Cost of the stage",
            "단계별 투자비",
            Text("Paid then, to go on.", "사업을 계속하려면 그 시점에 내야 하는 금액입니다."),
        ),
    ]


class RealOptions(Request):
    first_year: Annotated[
        Year | None,
        about_term(
            glossary.FIRST_YEAR,
            Text("The calendar year that ends a year from today.", "지금부터 1년 뒤에 끝나는 연도입니다."),
        ),
    ] = None
    value: Annotated[
        float,
        within(1e-18),
        Shown("money"),
        about_term(
            glossary.PROJECT_VALUE,
            Text(
                "Today, with no options and before the cost of any stages.",
                "옵션과 단계별 투자비를 반영하기 전의 현재 사업가치입니다.",
            ),
        ),
    ]
    volatility: Annotated[
        Volatility,
        about_term(
            glossary.VOLATILITY, Text("Of the project's value.", "요금이 아닌 사업가치의 연 변동성입니다.")
        ),
    ]
    risk_free_rate: RiskFreeRate
    term_years: Annotated[
        int, Whole(1, MOST_YEARS), about_term(glossary.TERM, Text("In years.", "연 단위입니다."))
    ]
    steps: Annotated[
        Steps | None,
        about_term(glossary.STEPS, Text("By default, one a year.", "비우면 1년에 한 단계입니다.")),
    ] = None
    exercise: Annotated[
        Literal["once", "repeated"],
        about(
            "Exercise",
            "행사 방식",
            Text(
                "One choice at any node, or a new choice at each year's end.",
                "아무 때나 한 번 선택하거나(once), 매년 말에 새로 선택합니다(repeated).",
            ),
        ),
    ] = "once"
    expand: Expand = None
    shrink: Shrink = None
    abandon: Abandon = None
    stages: Annotated[
        Annotated[Items[InvestmentStage], Field(max_length=MOST_YEARS + 1)] | None,
        about(
            "Stages",
            "단계별 투자",
            Text(
                "Pay each or lose the project. Other options open with the last.",
                "각 단계에 투자하지 않으면 사업을 잃습니다. 다른 옵션은 마지막 단계부터 행사할 수 있습니다.",
            ),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        years, lattice = self.term_years, self.lattice()
        yield from one_a_year(self.offered(), "the term", years)
        misses = partial(
            _STEP_MISSES_YEAR, steps=lattice.steps, years=years, enough=years * -(-lattice.steps // years)
        )
        yield Rule(self.exercise == "once" or lattice.steps % years == 0, "steps", partial(misses, year=1))
        earliest = 0
        for index, year in enumerate(stage.after_years for stage in self.stages or ()):
            path = f"stages.{index}.after_years"
            yield Rule(
                year <= years, path, partial(OUT_OF_RANGE, value=year, mend=_WITHIN_TERM.fill(years=years))
            )
            yield Rule(year >= earliest, path, partial(_STAGE_OUT_OF_ORDER, year=year))
            yield Rule(year * lattice.steps % years == 0, "steps", partial(misses, year=year))
            earliest = year + 1
        yield has_probability(lattice)
        yield Rule(self.stays_finite(), "steps", lambda: _TOP_NODE_OVERFLOWS(steps=lattice.steps))

    def stays_finite(self) -> Flags:
        lattice, years = self.lattice(), self.term_years
        gains = np.log1p(self.expand.choice(years).gain).sum(axis=-1, keepdims=True) if self.expand else 0.0
        return lattice.move * lattice.steps + (gains if self.exercise == "repeated" else 3.0) < _LARGEST_LOG

    def offered(self) -> Offered:
        options = {"expand": self.expand, "shrink": self.shrink, "abandon": self.abandon}
        return {name: option for name, option in options.items() if option}

    def lattice(self) -> Lattice:
        return Lattice(
            steps=self.steps or self.term_years,
            maturity=self.term_years,
            volatility=self.volatility,
            risk_free_rate=self.risk_free_rate,
        )

    def project(self) -> FlexibleProject:
        lattice, years = self.lattice(), self.term_years
        return FlexibleProject(
            value=self.value,
            lattice=lattice,
            years=years,
            repeated=self.exercise == "repeated",
            choices={name: option.choice(years) for name, option in self.offered().items()},
            stages={stage.after_years * lattice.steps // years: stage.cost for stage in self.stages or ()},
        )


class LatticeNode(Result):
    step: Annotated[Count, about_term(glossary.STEP)]
    time: Annotated[Ratio, about_term(glossary.YEARS_FROM_TODAY)]
    year: Annotated[
        YearLabel, about_term(glossary.YEAR, Text("That the step ends in.", "그 단계가 끝나는 연도입니다."))
    ]
    ups: Annotated[Count, about("Moves up", "상승 횟수")]
    project_value: Annotated[
        Money, about_term(glossary.PROJECT_VALUE, Text("With no options.", "옵션을 반영하지 않은 값입니다."))
    ]
    expanded_npv: Annotated[Money, _EXPANDED_NPV]
    decision: Annotated[
        Decision,
        about(
            "Decision",
            "의사결정",
            Text("If the choice is still open there.", "그 노드까지 선택권이 남아 있을 때의 결정입니다."),
        ),
    ]


class RealOptionsResult(Result):
    expanded_npv: Annotated[Money, _EXPANDED_NPV]
    npv: Annotated[
        Money,
        about_term(
            glossary.NPV,
            Text(
                "The value less every stage, at the risk-free rate.",
                "사업가치에서 무위험이자율로 할인한 단계별 투자비를 모두 뺀 값입니다.",
            ),
        ),
    ]
    option_value: Annotated[
        Money,
        about_term(
            glossary.OPTION_VALUE,
            Text("What the options add together.", "모든 옵션이 함께 더하는 가치입니다."),
        ),
    ]
    expand_value: Annotated[Money, about_term(glossary.EXPANDING_ALONE, _ALONE)] = None
    shrink_value: Annotated[Money, about("Shrinking alone", "축소옵션 단독 가치", _ALONE)] = None
    abandon_value: Annotated[Money, about_term(glossary.ABANDONING_ALONE, _ALONE)] = None
    staging_value: Annotated[Money, about("Staging alone", "단계별 중단옵션 단독 가치", _ALONE)] = None
    decision: Annotated[Decision, about("Decision today", "현재 의사결정")]
    steps: Annotated[Count, about("Steps used", "적용 단계 수")]
    up: Annotated[
        Ratio,
        about("Move up", "상승률", Text("u. A move down is 1/u.", "상승 배수 u이며, 하락 배수는 1/u입니다.")),
    ]
    up_probability: Annotated[
        Percent,
        about("Up probability", "위험중립확률", Text("Risk-neutral.", "위험중립 기준의 상승 확률입니다.")),
    ]
    thinned: Annotated[
        bool,
        about(
            "Thinned",
            "노드 일부 생략",
            Text("Whether `nodes` is only a sample.", "이항격자의 일부 노드만 실었는지 여부입니다."),
        ),
    ]
    nodes: Annotated[list[LatticeNode], about("Lattice", "이항격자")]


def _each_alone(project: FlexibleProject) -> dict[str, FlexibleProject]:
    alone = {f"{name}_value": project.alone(name) for name in project.choices}
    return alone | ({"staging_value": project.alone(None)} if project.stages else {})


def measure(request: RealOptions) -> Measures:
    project = request.project()
    added = cache(lambda: project.option_value()[..., None])
    totals: Measures = {
        "expanded_npv": lambda: project.npv + added(),
        "npv": project.npv,
        "option_value": added,
    }
    return {**totals, **{name: alone.option_value for name, alone in _each_alone(project).items()}}


def _node_rows(request: RealOptions, project: FlexibleProject, nodes: Nodes) -> list[Json]:
    step = {
        "step": nodes.step,
        "time": nodes.step * request.term_years / project.lattice.steps,
        "year": project.year_of(nodes.step) + (request.first_year or 1) - 1,
    }
    table = rows(
        ups=nodes.ups, project_value=nodes.project_values, expanded_npv=nodes.values, decision=nodes.decisions
    )
    return [step | row for row in reversed(table)]


def value(request: RealOptions) -> Outcome[RealOptionsResult]:
    project = request.project()
    added, nodes = project.roll_back(project.steps_shown())
    alone = _each_alone(project)
    figures: Json = {
        name: float(added if len(alone) == 1 else one.option_value()) for name, one in alone.items()
    }
    figures["nodes"] = [row for step in nodes for row in _node_rows(request, project, step)]
    result = RealOptionsResult(
        expanded_npv=float(project.npv + added),
        npv=float(project.npv),
        option_value=float(added),
        decision=figures["nodes"][0]["decision"],
        steps=project.lattice.steps,
        up=float(np.exp(project.lattice.move)),
        up_probability=float(project.lattice.up_probability),
        thinned=project.thinned,
        **figures,
    )
    words = Text(
        "The project has no option to value. Add expand, shrink, abandon or stages.",
        "평가할 옵션이 없습니다. expand, shrink, abandon, stages 가운데 하나 이상을 입력하십시오.",
    )
    return Outcome(result, [] if alone else [CaseWarning("no_option", words)])


def work(request: RealOptions) -> Work:
    steps, choices = request.steps or request.term_years, len(request.offered())
    passes = 1 + choices + bool(request.stages)
    table = 20 * min(steps, 60) ** 2
    return Work(
        table + passes * steps * (20 + steps * (1 + choices) / 16), "steps", 2 * steps + request.term_years
    )


KIND = Kind(
    name="real-options",
    title=Text("Real options", "실물옵션 가치"),
    question=Text(
        "What is a project worth if it can be expanded, shrunk, abandoned or built in stages?",
        "확장, 축소, 포기, 단계별 투자가 가능하다면 사업의 가치는 얼마인가?",
    ),
    model=Text(
        "A Cox-Ross-Rubinstein lattice, rolled back with the best choice at each node.",
        "CRR 이항격자에서 노드마다 가장 유리한 선택을 하며 시간 역순으로 계산합니다.",
    ),
    source="Jeong, Kim & Kim (2014), An Evaluation of the Economic Value of Outsourcing of Water Supply Services "
    "Considering Uncertainty of Water Price, eq. 2 to 5",
    prices=NOMINAL,
    request=RealOptions,
    result=RealOptionsResult,
    value=value,
    measure=measure,
    work=work,
    report=report,
)
