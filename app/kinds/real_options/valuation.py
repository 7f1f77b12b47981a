"""What a project is worth when it may be expanded, shrunk, abandoned or built in stages."""

from collections.abc import Iterator
from functools import cache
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
from app.schema.words.text import CaseWarning, Text
from engine.options.lattice import Lattice
from engine.options.real_options import FlexibleProject, Nodes

Decision = Literal["continue", "expand", "shrink", "abandon", "invest", "stop"]
_LARGEST_LOG = 650.0  # of a node over the project's value, leaving room for that value
_ALONE = "What it adds with no other option. Null if it is not offered."
_EXPANDED_NPV = about_term(glossary.EXPANDED_NPV, "The project with its options.")


class InvestmentStage(Model):
    after_years: Annotated[int, Whole(0, MOST_YEARS), about("Years from today", "투자 시점(경과 연수)")]
    cost: Annotated[NonNegative, about("Cost of the stage", "단계별 투자비")]


class RealOptions(Request):
    first_year: Annotated[
        Year | None, about_term(glossary.FIRST_YEAR, "The calendar year that ends a year from today.")
    ] = None
    value: Annotated[
        float,
        within(1e-18),
        Shown("money"),
        about_term(glossary.PROJECT_VALUE, "Today, with no options and before the cost of any stages."),
    ]
    volatility: Annotated[Volatility, about_term(glossary.VOLATILITY, "Of the project's value.")]
    risk_free_rate: RiskFreeRate
    term_years: Annotated[int, Whole(1, MOST_YEARS), about_term(glossary.TERM, "In years.")]
    steps: Annotated[Steps | None, about_term(glossary.STEPS, "By default, one a year.")] = None
    exercise: Annotated[
        Literal["once", "repeated"],
        about("Exercise", "행사 방식", "One choice at any node, or a new choice at each year's end."),
    ] = "once"
    expand: Expand = None
    shrink: Shrink = None
    abandon: Abandon = None
    stages: Annotated[
        Annotated[Items[InvestmentStage], Field(max_length=MOST_YEARS + 1)] | None,
        about("Stages", "단계별 투자", "Pay each or lose the project. Other options open with the last."),
    ] = None

    def rules(self) -> Iterator[Rule]:
        years, lattice = self.term_years, self.lattice()
        yield from one_a_year(self.offered(), "the term", years)
        whole_years = f"Use a multiple of {years}, such as {years * -(-lattice.steps // years):,}."
        yield Rule(
            self.exercise == "once" or lattice.steps % years == 0,
            "steps",
            f"is {lattice.steps}, and repeated exercise needs a step at each year's end. {whole_years}",
        )
        earliest = 0
        for index, year in enumerate(stage.after_years for stage in self.stages or ()):
            path = f"stages.{index}.after_years"
            yield Rule(year <= years, path, f"is {year}, past term_years. Send at most {years}.")
            yield Rule(year >= earliest, path, f"is {year}. List the stages in order, at most one a year.")
            yield Rule(
                year * lattice.steps % years == 0,
                "steps",
                f"is {lattice.steps}, so no step falls on the stage after {year} years. {whole_years}",
            )
            earliest = year + 1
        yield has_probability(lattice)
        gains = np.log1p(self.expand.choice(years).gain).sum(axis=-1, keepdims=True) if self.expand else 0.0
        growth = lattice.move * lattice.steps + (gains if self.exercise == "repeated" else 3.0)
        yield Rule(
            growth < _LARGEST_LOG,
            "steps",
            f"is {lattice.steps}, which takes the top node past any number. Use fewer, or a lower volatility.",
        )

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
    year: Annotated[YearLabel, about_term(glossary.YEAR, "That the step ends in.")]
    ups: Annotated[Count, about("Moves up", "상승 횟수")]
    project_value: Annotated[Money, about_term(glossary.PROJECT_VALUE, "With no options.")]
    expanded_npv: Annotated[Money, _EXPANDED_NPV]
    decision: Annotated[Decision, about("Decision", "의사결정", "If the choice is still open there.")]


class RealOptionsResult(Result):
    expanded_npv: Annotated[Money, _EXPANDED_NPV]
    npv: Annotated[Money, about_term(glossary.NPV, "The value less every stage, at the risk-free rate.")]
    option_value: Annotated[Money, about_term(glossary.OPTION_VALUE, "What the options add together.")]
    expand_value: Annotated[Money, about_term(glossary.EXPANDING_ALONE, _ALONE)] = None
    shrink_value: Annotated[Money, about("Shrinking alone", "축소옵션 단독 가치", _ALONE)] = None
    abandon_value: Annotated[Money, about_term(glossary.ABANDONING_ALONE, _ALONE)] = None
    staging_value: Annotated[Money, about("Staging alone", "단계별 중단옵션 단독 가치", _ALONE)] = None
    decision: Annotated[Decision, about("Decision today", "현재 의사결정")]
    steps: Annotated[Count, about("Steps used", "적용 단계 수")]
    up: Annotated[Ratio, about("Move up", "상승률", "u. A move down is 1/u.")]
    up_probability: Annotated[Percent, about("Up probability", "위험중립확률", "Risk-neutral.")]
    thinned: Annotated[bool, about("Thinned", "노드 일부 생략", "Whether `nodes` is only a sample.")]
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
