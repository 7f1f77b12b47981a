"""What a project is worth when it may be expanded, shrunk, abandoned or built in stages."""

from collections.abc import Iterator
from functools import cache
from typing import Annotated, Literal, cast

import numpy as np

from app.kinds.real_options.report import report
from app.kinds.real_options.request import RealOptions
from app.kinds.shared.choices import (
    coarse_lattice,
    differs,
)
from app.schema.declaring.kind import NOMINAL, Kind, Measures, Work
from app.schema.declaring.results import Count, Json, Money, Outcome, Percent, Ratio, Result, YearLabel, rows
from app.schema.fields.types import (
    about,
    about_term,
)
from app.schema.words import glossary
from app.schema.words.text import CaseWarning, Text
from engine.options.real_options import FlexibleProject, Nodes

Decision = Literal["continue", "expand", "shrink", "abandon", "invest", "stop"]
_ALONE = Text(
    "What it adds with no other option. Null if it is not offered.",
    "다른 옵션이 없을 때 더하는 가치입니다. 이 옵션이 없으면 값이 없습니다.",
)
_EXPANDED_NPV = about_term(
    glossary.EXPANDED_NPV, Text("The project with its options.", "옵션을 반영한 사업가치입니다.")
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


class FinerLattice(Result):
    steps: Annotated[Count, about("Steps of the finer lattice", "세분한 격자의 단계 수")]
    expanded_npv: Annotated[Money, about("Expanded NPV on the finer lattice", "세분한 격자의 ENPV")]
    option_value: Annotated[Money, about("Option value on the finer lattice", "세분한 격자의 옵션가치")]
    decision: Annotated[Decision, about("Decision on the finer lattice", "세분한 격자의 의사결정")]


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
    finer_lattice: Annotated[
        FinerLattice | None,
        about(
            "Check on a finer lattice",
            "세분한 격자로 검산",
            Text(
                "Null if the lattice is fine already, or has no option.",
                "격자가 이미 촘촘하거나 옵션이 없으면 값이 없습니다.",
            ),
        ),
    ] = None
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


def _finer_lattice(request: RealOptions) -> FinerLattice | None:
    if (finer := request.on_finer_lattice()) is None:
        return None
    project = finer.project()
    added, (today,) = project.roll_back({0})
    return FinerLattice(
        steps=project.lattice.steps,
        expanded_npv=float(project.npv + added),
        option_value=float(added),
        decision=cast(Decision, today.decisions[0]),
    )


def _warnings(request: RealOptions, result: RealOptionsResult) -> Iterator[CaseWarning]:
    if not request.offered() and not request.stages:
        words = Text(
            "The project has no option to value. Add expand, shrink, abandon or stages.",
            "평가할 옵션이 없습니다. expand, shrink, abandon, stages 가운데 하나 이상을 입력하십시오.",
        )
        yield CaseWarning("no_option", words)
    if request.abandon and not np.any(request.abandon.salvage):
        words = Text(
            "On this lattice the project's value never falls below zero, so abandoning it for nothing is always "
            "worth 0. If the project can make a loss, value that right with tariff-paths.",
            "이항격자에서는 사업가치가 0 아래로 내려가지 않으므로 대가 없이 포기할 권리의 가치가 언제나 0입니다. "
            "손실이 날 수 있는 사업이라면 요금·판매량 시뮬레이션으로 평가하십시오.",
        )
        yield CaseWarning("value_never_negative", words)
    if finer := result.finer_lattice:
        coarse, fine = result.option_value or 0.0, finer.option_value or 0.0
        npv, reverses = result.npv or 0.0, finer.decision != result.decision
        if reverses or any(
            differs(base + coarse, base + fine, underlying=request.value) for base in (0, npv)
        ):
            yield coarse_lattice(result.steps or 0, finer.steps or 0, coarse, fine, reverses=reverses)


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
        finer_lattice=_finer_lattice(request) if alone else None,
        **figures,
    )
    return Outcome(result, list(_warnings(request, result)))


def work(request: RealOptions) -> Work:
    steps, choices = request.steps or request.term_years, len(request.offered())
    passes = 1 + choices + bool(request.stages)
    table = 20 * min(steps, 60) ** 2
    # The check on a finer lattice is a fixed cost of a call: draws do not pay it.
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
