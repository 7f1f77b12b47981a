"""A concession as a request gives it: a project, the law of its demand, and what happens if it fails."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from app.kinds.demand.valuation import DemandLaw
from app.kinds.project.request import Project
from app.kinds.shared.project_view import PROJECT
from app.kinds.shared.termination import HOLDS_SHORTFALLS, PaymentRule
from app.schema.fields.model import Model, Rule
from app.schema.fields.types import Shown, about, about_term, within
from app.schema.words import glossary
from app.schema.words.refusals import Refusal
from app.schema.words.text import CaseWarning, Text
from engine.appraisal.insolvency import Insolvency
from engine.simulation.demand import DemandProcess

_DEMAND_RATIO_SET = Refusal(
    "demand_ratio_not_one",
    "is {value:g}, but here the contract is signed on the forecast and demand is drawn. Send 1, and put "
    "{value:g} in demand.bias.",
    "{field}이(가) {value:g}입니다. 이 분석은 추정 수요로 협약을 맺은 뒤 수요를 따로 추출합니다. 1로 두고, "
    "{value:g}은(는) demand.bias에 입력하십시오.",
)


class InsolvencyTerms(Model):
    """When the company fails, and what the government then pays."""

    shareholder_support: Annotated[
        float,
        within(0, 1_000),
        Shown("number"),
        about(
            "Shareholder support",
            "출자자 자금보충 한도",
            Text(
                "The most that shareholders pay toward shortfalls, as a multiple of the equity put into construction.",
                "출자자가 부족액을 메우는 한도로, 건설기간에 낸 자기자본의 배수입니다. 0.5는 자기자본의 절반입니다.",
            ),
        ),
    ]
    termination: Annotated[
        PaymentRule,
        about(
            "Termination payment rule",
            "해지시지급금 산정 기준",
            Text(
                "What the government pays when the company fails. With every share 0, it pays nothing.",
                "사업시행자 부도로 협약을 해지할 때 정부가 지급하는 금액입니다. 비율이 모두 0이면 지급하지 않습니다.",
            ),
        ),
    ]

    def warnings(self, probability_of_default: float | None) -> Iterator[CaseWarning]:
        yield from self.termination.unused()
        if np.any(self.termination.equity_share) and self.shareholder_support and probability_of_default:
            yield HOLDS_SHORTFALLS


class Concession(Model):
    project: Annotated[
        Project,
        about_term(
            PROJECT,
            Text("A request of the kind project, as proposed.", "제안된 사업의 재무모델 입력값입니다."),
        ),
    ]
    demand: Annotated[
        DemandLaw | None,
        about_term(
            glossary.DEMAND,
            Text(
                "How demand departs from its forecast. With none, it is exactly as forecast.",
                "실제 수요가 추정치에서 벗어나는 정도입니다. 비워 두면 추정치와 똑같다고 봅니다.",
            ),
        ),
    ] = None
    insolvency: Annotated[
        InsolvencyTerms | None,
        about(
            "Insolvency",
            "부도와 해지",
            Text(
                "With none, shareholders cover every shortfall and nobody fails.",
                "비워 두면 출자자가 모든 부족액을 메워 부도가 없다고 봅니다.",
            ),
        ),
    ] = None

    def rules(self) -> Iterator[Rule]:
        ratio, years = self.project.demand_ratio, self.project.operating_years
        yield Rule(ratio == 1, "project.demand_ratio", lambda: _DEMAND_RATIO_SET(value=ratio))
        if self.demand:
            yield from self.demand.fits(f"project.{self.project.years_field}", years)
        if self.insolvency:
            yield from self.insolvency.termination.fits("insolvency.termination", years)

    @property
    def follows_demand(self) -> bool:
        return self.project.has_revenue or any(self.project.variable_cost or ())

    @property
    def is_uncertain(self) -> bool:
        return bool(self.demand and self.demand.is_uncertain and self.follows_demand)

    def demand_process(self, years: int = 0) -> DemandProcess:
        """Over the operating years, or over `years` if that is more."""
        return (self.demand or DemandLaw()).process(max(years, self.project.operating_years))

    def failure_terms(self, spared_years: int = 0) -> Insolvency | None:
        if not self.insolvency:
            return None
        return Insolvency(
            shareholder_support=self.insolvency.shareholder_support,
            rule=self.insolvency.termination.build(self.project.operating_years),
            spared_years=spared_years,
        )
