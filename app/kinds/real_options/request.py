"""A project with choices, as a request gives it."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from app.kinds.shared.choices import (
    MOST_YEARS,
    Abandon,
    Expand,
    Offered,
    RiskFreeRate,
    Shrink,
    Steps,
    finer_steps,
    has_probability,
    one_a_year,
)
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
from app.schema.words.text import Text
from engine.arrays import Flags
from engine.options.lattice import Lattice
from engine.options.real_options import FlexibleProject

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

_LARGEST_LOG = 650.0  # of a node over the project's value, leaving room for that value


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
        yield from one_a_year(self.offered(), Text("the term", "사업기간 전체"), years)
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

    def on_finer_lattice(self) -> "RealOptions | None":
        steps = finer_steps(self.steps or self.term_years, self.term_years)
        finer = self.model_copy(update={"steps": steps})
        return finer if steps and np.all(finer.stays_finite()) else None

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
