"""A search for the best funding as a request gives it: a project, what may vary, and the goals."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, Field

from app.kinds.project.request import Project
from app.kinds.project.result import ProjectResult
from app.kinds.project.terms import PAST_THE_CONCESSION
from app.kinds.shared.contract import AnyScheme
from app.schema.fields.model import Model, Rule
from app.schema.fields.paths import with_values
from app.schema.fields.types import (
    Fraction,
    Label,
    Multiple,
    Rate,
    Share,
    Shown,
    Whole,
    about,
    about_term,
    within,
)
from app.schema.simulation.montecarlo import Seeded
from app.schema.words import glossary
from app.schema.words.general_refusals import OUT_OF_RANGE, REQUIRED, UNKNOWN_CHOICE
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text
from engine.project.capital_structure import Goals

Solver = Literal["exact", "nsga2"]
_Cover = Annotated[float, within(0, 50), Shown("number")]
_Bound = Annotated[float, Fraction(0, 100), Shown("number")]
_LOAN_TERM = re.compile(r"debt\.([0-7])\.(share|tenor|grace_years)")
_MIN = about_term(glossary.LOWER_END, Text("The least value tried.", "탐색할 가장 작은 값입니다."))
_MAX = about_term(glossary.UPPER_END, Text("The greatest value tried.", "탐색할 가장 큰 값입니다."))
_MINIMUM = about(
    "Minimum",
    "최소 기준",
    Text(
        "Utility is 0 here, and a point under it is not feasible.",
        "효용이 0인 수준이며, 이에 못 미치면 기준 미달입니다.",
    ),
)
_REQUIRED = about("Required", "요구 수준", Text("Utility is 1 from here up.", "이 수준부터 효용이 1입니다."))

_NOT_A_LOAN_TERM = Text(
    "Name a loan's share, tenor or grace_years, such as debt.0.tenor.",
    '"debt.0.tenor"처럼 차입금의 "share", "tenor", "grace_years" 중 하나를 지정하십시오.',
)
_NO_SUCH_LOAN = Text(
    "The loans run from debt.0 to debt.{last}. Name one of them.",
    '"debt.0"부터 "debt.{last}"까지의 차입금 중에서 고르십시오.',
)
_NEEDS_GENETIC = Text(
    'That takes the equity ratio alone. Send "nsga2", or remove vary.',
    '정확해는 자기자본비율만 탐색합니다. "nsga2"를 고르거나 추가 변수를 지우십시오.',
)
_NO_LOAN = Text(
    "With no loan there is nothing to choose. Add one.",
    "차입금이 없으면 비교할 구조가 없습니다. 차입금을 추가하십시오.",
)
_CANNOT_VARY = Refusal(
    "loan_term_cannot_vary", "is {value}. {why}", "{field}에 지정한 {value}은(는) 바꿔 볼 수 없습니다. {why}"
)
_VARIED_TWICE = Text(
    "Vary each term once, and only one loan's share.",
    "각 조건은 한 번만, 차입 비중은 한 차입금에서만 지정하십시오.",
)
_NO_OTHER_SHARE = Text(
    "No other loan has a share to give or take. Add one.",
    "비중을 주고받을 다른 차입금이 없습니다. 차입금을 추가하십시오.",
)
_FIXED_BY_SCHEDULE = Text(
    "That loan's principal_shares fix its years. Vary its share, or choose another repayment.",
    "이 차입금의 기간은 연도별 원금 상환비율로 정해집니다. 차입 비중을 지정하거나 다른 상환방식을 고르십시오.",
)
_NO_YEAR_IN_RANGE = Refusal(
    "range_leaves_no_repayment",
    "allows a tenor of {tenor:g} with {grace:g} grace years, which leaves no year to repay in. Narrow the range.",
    "{field}대로라면 대출기간 {tenor:g}년에 거치기간이 {grace:g}년이 되어 상환할 해가 없습니다. 범위를 좁히십시오.",
)


def _within(holds: bool, path: str, value: float, mend: Text) -> Rule:
    return Rule(holds, path, lambda: OUT_OF_RANGE(value=f"{value:g}", mend=mend))


def _in_order(low: float, high: float) -> Rule:
    mend = Text(
        "That is under min ({low:g}). Swap them.", "하한 {low:g}보다 작습니다. 두 값을 서로 바꾸십시오."
    )
    return _within(low <= high, "max", high, mend.fill(low=low))


def _apart(minimum: float, required: float) -> Rule:
    mend = Text("Send more than minimum ({minimum:g}).", "최소 기준 {minimum:g}보다 큰 값을 입력하십시오.")
    return _within(required > minimum, "required", required, mend.fill(minimum=minimum))


class EquityRange(Model):
    min: Annotated[Share, _MIN]
    max: Annotated[Share, _MAX]

    def rules(self) -> Iterator[Rule]:
        yield _in_order(self.min, self.max)


class IrrGoal(Model):
    minimum: Annotated[Rate, _MINIMUM]
    required: Annotated[Rate, _REQUIRED]

    def rules(self) -> Iterator[Rule]:
        yield _apart(self.minimum, self.required)


class DscrGoal(Model):
    minimum: Annotated[_Cover, _MINIMUM]
    required: Annotated[_Cover, _REQUIRED]
    floor: Annotated[
        _Cover | None,
        about(
            "Floor",
            "연도별 하한",
            Text(
                "A feasible point has a dscr_min of at least this.",
                "가장 낮은 해의 부채상환비율도 이 값 이상이어야 합니다.",
            ),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        yield _apart(self.minimum, self.required)


class LoanVariable(Model):
    path: Annotated[
        Label,
        about(
            "Variable",
            "변수",
            Text(
                "A loan's tenor, grace_years or share, such as debt.1.share. The other loans divide what is left "
                "of the debt in their present proportions.",
                "차입금의 대출기간, 거치기간, 비중 중 하나입니다(예: debt.1.share). 나머지 차입금은 남은 금액을 지금의 비율대로 나눕니다.",
            ),
        ),
    ]
    min: Annotated[_Bound, _MIN]
    max: Annotated[_Bound, _MAX]

    @property
    def loan(self) -> int:
        return int(self.path.split(".")[1])

    @property
    def whole(self) -> bool:
        return not self.path.endswith("share")

    def rules(self) -> Iterator[Rule]:
        yield Rule(
            bool(_LOAN_TERM.fullmatch(self.path)),
            "path",
            lambda: UNKNOWN_CHOICE(value=show(self.path), mend=_NOT_A_LOAN_TERM),
        )
        for name, bound in (("min", self.min), ("max", self.max)):
            if self.whole:
                yield _within(
                    bound.is_integer(),
                    name,
                    bound,
                    Text("Send a whole number of years.", "연수를 정수로 입력하십시오."),
                )
            else:
                yield _within(
                    bound <= 1,
                    name,
                    bound,
                    Text("Send a share from 0 to 1.", "0부터 1까지의 비율을 입력하십시오."),
                )
        yield _in_order(self.min, self.max)


class DemandScenario(Model):
    name: Annotated[
        Label | None, about_term(glossary.SCENARIO, Text("Such as low demand.", "예: 수요 부진"))
    ] = None
    demand_ratio: Annotated[
        Multiple | None,
        about_term(glossary.DEMAND_RATIO, Text("By default, the project's.", "비우면 사업의 값을 씁니다.")),
    ] = None
    scheme: Annotated[
        AnyScheme | None,
        about_term(
            glossary.SCHEME,
            Text(
                "By default, the project's. For none, send an mrg with a floor of 0.",
                "비우면 사업의 방식을 씁니다. 보장이 없는 경우는 보장비율이 0인 MRG로 입력합니다.",
            ),
        ),
    ] = None

    def applied_to(self, project: Project) -> Project:
        changes = {"demand_ratio": self.demand_ratio, "scheme": self.scheme}
        return with_values(project, {path: value for path, value in changes.items() if value is not None})


class GeneticSearch(Model):
    population: Annotated[
        int,
        Whole(8, 400),
        Shown("count"),
        about(
            "Population",
            "개체 수",
            Text("Candidates in each generation.", "한 세대에서 비교하는 후보의 수입니다."),
        ),
    ] = 40
    generations: Annotated[
        int,
        Whole(1, 500),
        Shown("count"),
        about("Generations", "세대 수", Text("More search longer.", "늘릴수록 더 오래 탐색합니다.")),
    ] = 30
    runs: Annotated[
        int,
        Whole(1, 100),
        Shown("count"),
        about(
            "Runs",
            "반복 횟수",
            Text("Independent, and pooled at the end.", "서로 독립적으로 탐색한 뒤 결과를 합칩니다."),
        ),
    ] = 2


class CapitalStructure(Seeded):
    project: Annotated[
        Project,
        about(
            "Project",
            "사업",
            Text("A request of the kind project, as proposed.", "제안된 그대로의 사업 재무모델 입력입니다."),
        ),
    ]
    equity_ratio: Annotated[
        EquityRange,
        about_term(
            glossary.EQUITY_RATIO,
            Text(
                "The range to search, as a share of private spending.",
                "탐색할 범위입니다. 건설이자를 제외한 민간 지출에 대한 비율입니다.",
            ),
        ),
    ]
    irr: Annotated[
        IrrGoal,
        about_term(
            glossary.EQUITY_IRR,
            Text("What shareholders need, nominal and after tax.", "출자자의 목표 수준입니다(경상·세후)."),
        ),
    ]
    dscr: Annotated[
        DscrGoal, about_term(glossary.AVERAGE_DSCR, Text("What lenders need.", "대주단의 목표 수준입니다."))
    ]
    irr_weight: Annotated[
        Share,
        about_term(
            glossary.WEIGHT_ON_IRR, Text("The rest is on the DSCR.", "나머지는 부채상환비율의 가중치입니다.")
        ),
    ] = 0.5
    vary: Annotated[
        list[LoanVariable],
        Field(max_length=8),
        about_term(
            glossary.FURTHER_VARIABLES,
            Text("Loan terms to search as well.", "자기자본비율과 함께 탐색할 차입 조건입니다."),
        ),
    ] = []  # noqa: RUF012
    scenarios: Annotated[
        list[DemandScenario],
        Field(max_length=20),
        about(
            "Scenarios",
            "시나리오",
            Text("Each gets its own optimum.", "시나리오마다 최적 구조를 따로 구합니다."),
        ),
    ] = []  # noqa: RUF012
    solver: Annotated[
        Solver | None,
        about(
            "Solver",
            "해법",
            Text(
                "By default, exact for the equity ratio alone, else nsga2.",
                "비우면 자기자본비율만 탐색할 때는 정확해를, 그 밖에는 유전 알고리즘을 씁니다.",
            ),
        ),
    ] = None
    search: Annotated[
        GeneticSearch,
        about(
            "Genetic search",
            "유전 알고리즘 설정",
            Text("For nsga2.", "유전 알고리즘으로 탐색할 때만 씁니다."),
        ),
    ] = Field(default_factory=GeneticSearch)

    @classmethod
    def spoken_of(cls, data: object) -> list[type[BaseModel]]:
        return [Project, ProjectResult]

    def rules(self) -> Iterator[Rule]:
        loans, years = self.project.debt, self.project.operating_years
        yield Rule(bool(loans), "project.debt", lambda: REQUIRED(mend=_NO_LOAN))
        yield Rule(
            not (self.vary and self.solver == "exact"),
            "solver",
            lambda: UNKNOWN_CHOICE(value=show(self.solver), mend=_NEEDS_GENETIC),
        )
        for index, scenario in enumerate(self.scenarios):
            for rule in scenario.scheme.fits(years) if scenario.scheme else ():
                yield replace(rule, path=f"scenarios.{index}.{rule.path}")
        for index, item in enumerate(self.vary):
            place, earlier = f"vary.{index}.path", self.vary[:index]
            because = partial(partial, _CANNOT_VARY, value=show(item.path))
            yield Rule(item.loan < len(loans), place, because(why=_NO_SUCH_LOAN.fill(last=len(loans) - 1)))
            yield Rule(
                all(other.path != item.path and (other.whole or item.whole) for other in earlier),
                place,
                because(why=_VARIED_TWICE),
            )
            if item.whole:
                yield Rule(loans[item.loan].repayment != "scheduled", place, because(why=_FIXED_BY_SCHEDULE))
            else:
                yield Rule(self._other_shares(item) > 0, place, because(why=_NO_OTHER_SHARE))
        yield from self._term_rules()

    def _term_rules(self) -> Iterator[Rule]:
        """Every tenor in the search must fit the concession, and every grace period every tenor."""
        years, varied = self.project.operating_years, {item.path: item for item in self.vary}
        for index, item in enumerate(self.vary):
            if not item.whole:
                continue
            loan = self.project.debt[item.loan]
            tenor, grace = (varied.get(f"debt.{item.loan}.{name}") for name in ("tenor", "grace_years"))
            shortest = tenor.min if tenor else loan.tenor or years
            longest_grace = grace.max if grace else loan.grace_years
            yield Rule(
                item.max <= years,
                f"vary.{index}.max",
                partial(PAST_THE_CONCESSION, value=item.max, years=years),
            )
            yield Rule(
                longest_grace < shortest,
                f"vary.{index}.{'min' if item is tenor else 'max'}",
                partial(_NO_YEAR_IN_RANGE, tenor=shortest, grace=longest_grace),
            )

    def _other_shares(self, item: LoanVariable) -> float:
        return sum(loan.share for index, loan in enumerate(self.project.debt) if index != item.loan)

    def solver_used(self) -> Solver:
        return self.solver or ("nsga2" if self.vary else "exact")

    def goals(self) -> Goals:
        return Goals(
            irr=(self.irr.minimum, self.irr.required),
            dscr=(self.dscr.minimum, self.dscr.required),
            dscr_floor=-np.inf if self.dscr.floor is None else self.dscr.floor,
        )

    def funded(self, project: Project, design: list[Any]) -> Project:
        """`design` is the equity ratio and then each of `vary`, as numbers or as draws."""
        changes = {"equity_ratio": design[0]}
        for item, value in zip(self.vary, design[1:], strict=True):
            if not item.whole:
                scale = (1 - value) / self._other_shares(item)
                changes |= {f"debt.{at}.share": loan.share * scale for at, loan in enumerate(project.debt)}
            changes[item.path] = value
        return with_values(project, changes)
