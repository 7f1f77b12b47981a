"""A fair-return request: a project or a lease, the history that its rates follow, and the CAPM inputs."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from app.kinds.btl_payment import BtlPayment
from app.kinds.cost_of_capital.request import Sensitivity, exactly_one
from app.kinds.fair_return.parts import (
    FINANCIAL_PREMIUM,
    FinancialPremium,
    FloatingRate,
    History,
    LeaseFunding,
    Shift,
)
from app.kinds.project.request import Project
from app.kinds.shared.risk_register import RiskRegister
from app.schema.fields.distributions import can_fit, fitted_distributions
from app.schema.fields.history import varies
from app.schema.fields.model import Rule, same_length, series
from app.schema.fields.paths import value_at, with_values
from app.schema.fields.types import Flag, Items, Label, Rate, Share, Shown, Whole, about, about_term
from app.schema.simulation.montecarlo import Sampled
from app.schema.words import glossary
from app.schema.words.general_refusals import (
    MEANINGLESS_WITHOUT,
    REQUIRED_WITH,
    UNKNOWN_CHOICE,
    UNKNOWN_FIELD,
    suggestion,
)
from app.schema.words.refusals import Refusal, show
from app.schema.words.text import Text
from engine.arrays import Floats, Values
from engine.contracts.btl import lease
from engine.rates.fair_return import lease_return, project_return, yearly_inflation
from engine.rates.fitting import FAMILIES, Family, FittedDistribution

_MISPLACED_INFLATION = Refusal(
    "inflation_among_rates",
    "belongs in inflation_history. Move it.",
    "{field}은(는) 금리가 아닙니다. inflation_history로 옮기십시오.",
)
_NO_RETURN = Refusal(
    "no_planned_return",
    "has no rate of return even as planned. Check that it has both an investment and income.",
    "{field}은(는) 계획대로 되어도 수익률이 산정되지 않습니다. 투자비와 수입이 모두 있는지 확인하십시오.",
)
_NOTHING_FLOATS = Refusal(
    "nothing_floats",
    "is empty, so nothing is uncertain. Say which rates follow which series of rate_history, or give {others}.",
    "{field}이(가) 비어 있어 불확실한 변수가 없습니다. 어느 금리가 rate_history의 어느 자료에 연동되는지 "
    "지정하거나 {others}을(를) 입력하십시오.",
)
_LEASE_FUNDING = Text("Give its equity_ratio and rate.", "자기자본비율과 이자율을 입력하십시오.")
_PERIODS = Text(
    "Send 4 for quarterly changes, or 1 for yearly ones.", "분기 자료이면 4, 연간 자료이면 1을 입력하십시오."
)
_NOT_FREE = Text(
    "That is no rate that is left to float.", "변동금리로 지정할 수 있는 금리가 아니거나 이미 지정했습니다."
)
_NOT_IN_HISTORY = Text("It is not in rate_history.", "rate_history에 없는 이름입니다.")
_ADD_THE_SERIES = Text("Add it there.", "그 자료를 추가하십시오.")
_NOT_DRAWN = Text("No series of that name is drawn.", "시뮬레이션에 쓰이는 변수가 아닙니다.")
INFLATION = "inflation"


class FairReturn(RiskRegister, Sampled):
    project: Annotated[
        Project | None,
        about("Project", "수익형 사업", Text("A `project` request.", "사업 재무모델의 입력입니다.")),
    ] = None
    lease: Annotated[
        BtlPayment | None,
        about(
            "Lease",
            "임대형 사업",
            Text(
                "A `btl-payment` request, in place of `project`.",
                "임대형 사업 정부지급금의 입력입니다. 수익형 사업 대신 입력합니다.",
            ),
        ),
    ] = None
    lease_funding: Annotated[
        LeaseFunding | None,
        about(
            "Funding of the lease",
            "임대형 사업의 자금조달",
            Text("Required with a lease.", "임대형 사업에는 반드시 입력합니다."),
        ),
    ] = None
    rate_history: Annotated[
        dict[Label, History],
        Field(max_length=8),
        about(
            "Interest rate history",
            "과거 금리",
            Text(
                "Yearly rates by name, all over the same periods.",
                "같은 기간의 연이율을 금리 이름별로 입력합니다.",
            ),
        ),
    ] = {}  # noqa: RUF012
    inflation_history: Annotated[
        History | None,
        about(
            "Inflation history",
            "과거 물가상승률",
            Text("The change in prices in each period, not yearly.", "연율이 아닌 기간별 물가 변동률입니다."),
            aliases=("quarterly inflation", "monthly inflation", "분기 물가상승률", "전분기비", "전월비"),
        ),
    ] = None
    periods_per_year: Annotated[
        Annotated[int, Whole(1, 12), Shown("count")] | None,
        about_term(
            glossary.PERIODS_A_YEAR,
            Text(
                "Of `inflation_history`: 4 for quarters.",
                "과거 물가상승률의 연간 관측 횟수입니다. 분기 자료이면 4입니다.",
            ),
        ),
    ] = None
    base_inflation: Annotated[
        Rate | None,
        about(
            "Base inflation",
            "기준 물가상승률",
            Text(
                "Planned inflation moves by as much as a draw is above this. By default, its distribution's mean.",
                "추출한 값이 이 값보다 높은 만큼 계획 물가상승률을 올립니다. 비우면 분포의 평균을 씁니다.",
            ),
        ),
    ] = None
    floating: Annotated[
        list[FloatingRate],
        Field(max_length=16),
        about(
            "Floating rates", "변동금리", Text("Other rates stay fixed.", "지정하지 않은 금리는 고정됩니다.")
        ),
    ] = []  # noqa: RUF012
    distributions: Annotated[
        dict[Label, Family],
        Field(max_length=9),
        about(
            "Laws",
            "적용 분포",
            Text(
                "By a rate's name, or inflation. By default, the distribution that fits best.",
                "금리 이름 또는 inflation별로 지정합니다. 비우면 가장 잘 맞는 분포를 씁니다.",
            ),
        ),
    ] = {}  # noqa: RUF012
    correlated: Annotated[
        Flag,
        about(
            "Correlated",
            "상관관계 반영",
            Text(
                "Draw the series together, as they moved in the past.",
                "과거의 상관관계대로 변수를 함께 추출합니다.",
            ),
        ),
    ] = True
    financial_premium: Annotated[
        FinancialPremium | None,
        about_term(
            FINANCIAL_PREMIUM,
            Text(
                "Replaces the simulated range. No history is then needed.",
                "입력하면 시뮬레이션으로 구한 범위 대신 씁니다. 이때는 과거 자료가 없어도 됩니다.",
            ),
        ),
    ] = None
    risk_free_rate: Annotated[
        Rate,
        about_term(
            glossary.RISK_FREE_RATE,
            Text(
                "Yearly, such as the five-year treasury yield.", "5년 만기 국고채 수익률 등의 연이율입니다."
            ),
        ),
    ]
    beta: Annotated[
        Sensitivity,
        about_term(
            glossary.BETA, Text("It multiplies the risk premium.", "위험프리미엄에 곱하는 계수입니다.")
        ),
    ]
    cost_of_debt: Annotated[
        Rate,
        about_term(
            glossary.COST_OF_DEBT,
            Text("For the WACC, which is before tax.", "세전 가중평균 수익률에 쓰는 차입 이자율입니다."),
        ),
    ]
    equity_ratios: Annotated[
        Items[Share],
        Field(max_length=101),
        about(
            "Equity ratios",
            "자기자본비율 범위",
            Text("For the table of WACCs.", "가중평균 수익률 표에 넣을 자기자본비율입니다."),
        ),
    ] = [0.1, 0.15, 0.2, 0.25, 0.3]  # noqa: RUF012

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        yield from exactly_one(self, "project", "lease")
        if self.lease:
            funded = self.lease_funding is not None
            yield Rule(funded, "lease_funding", lambda: REQUIRED_WITH(other="lease", mend=_LEASE_FUNDING))
        else:
            yield Rule(not self.lease_funding, "lease_funding", lambda: MEANINGLESS_WITHOUT(other="lease"))
        yield Rule(INFLATION not in self.rate_history, "rate_history.inflation", _MISPLACED_INFLATION)
        yield Rule(
            self.inflation_history is None or self.periods_per_year is not None,
            "periods_per_year",
            lambda: REQUIRED_WITH(other="inflation_history", mend=_PERIODS),
        )
        yield Rule(
            self.base_inflation is None or self.inflation_history is not None,
            "base_inflation",
            lambda: MEANINGLESS_WITHOUT(other="inflation_history"),
        )
        yield from self._floating_rules()
        yield from self._history_rules()
        yield Rule(np.isfinite(self.investor_return({})), "project" if self.project else "lease", _NO_RETURN)

    def _floating_rules(self) -> Iterator[Rule]:
        if self.project:
            free = [f"project.debt.{index}.rate" for index in range(len(self.project.debt))]
        else:
            resets = range(len(self.lease.resets) if self.lease else 0)
            free = ["lease.rate", "lease_funding.rate", *(f"lease.resets.{index}.rate" for index in resets)]
        for index, item in enumerate(self.floating):
            if item.path not in free:
                mend = _NOT_FREE + suggestion("", free)
                yield Rule(
                    False, f"floating.{index}.path", partial(UNKNOWN_CHOICE, value=show(item.path), mend=mend)
                )
            if item.follows not in self.rate_history:
                known = sorted(self.rate_history)
                mend = _NOT_IN_HISTORY + (suggestion(item.follows, known) if known else _ADD_THE_SERIES)
                yield Rule(
                    False,
                    f"floating.{index}.follows",
                    partial(UNKNOWN_CHOICE, value=show(item.follows), mend=mend),
                )
            free.remove(item.path)
        others = ["inflation_history", "financial_premium"] if self.project else ["financial_premium"]
        yield Rule(
            bool(self.histories or self.financial_premium),
            "floating",
            lambda: _NOTHING_FLOATS(others=Text(" or ".join(others), " 또는 ".join(others))),
        )

    def _history_rules(self) -> Iterator[Rule]:
        paths = {name: f"rate_history.{name}" for name in self.histories} | {INFLATION: "inflation_history"}
        for name in sorted(self.distributions.keys() - self.histories.keys()):
            mend = _NOT_DRAWN + suggestion(name, self.histories)
            yield Rule(False, f"distributions.{name}", partial(UNKNOWN_FIELD, mend=mend))
        first = next(iter(self.histories), "")
        for name, values in self.histories.items():
            yield same_length(paths[name], values, paths[first], len(self.histories[first]))
            yield varies(paths[name], values)
        for name, fit in self._fits.items():
            family = self.distributions.get(name)
            yield can_fit(f"distributions.{name}" if family else paths[name], family, bool(fit))

    @property
    def excluded(self) -> list[str]:
        """In a lease the government bears all demand risk (section 4.1.1), and a project with no revenue is one."""
        has_users = self.project and self.project.has_revenue
        return self.exclude_groups if has_users else [*self.exclude_groups, "demand"]

    @property
    def equity_ratio(self) -> float:
        funded = self.project or self.lease_funding
        return funded.equity_ratio if funded else 1.0

    @property
    def inflation(self) -> float:
        """As planned. Of a yearly list, the level rate that ends at the same prices."""
        planned = self.project or self.lease
        stated = planned.inflation if planned else 0.0
        return float(np.expm1(np.log1p(stated).mean())) if isinstance(stated, list) else stated

    @cached_property
    def histories(self) -> dict[str, list[float]]:
        """The series that are drawn, as yearly rates. A lease passes inflation on, so it draws none."""
        drawn = {name: self.rate_history[name] for name in sorted({item.follows for item in self.floating})}
        if self.project and self.inflation_history:
            changes = series(self.inflation_history)
            drawn[INFLATION] = yearly_inflation(changes, self.periods_per_year or 1).tolist()
        return drawn

    @cached_property
    def _fits(self) -> dict[str, list[tuple[FittedDistribution, Any]]]:
        chosen = {name: [family] for name, family in self.distributions.items()}
        return {
            name: fitted_distributions(values, chosen.get(name, FAMILIES))
            for name, values in self.histories.items()
        }

    def fit(self, name: str) -> FittedDistribution:
        return self._fits[name][0][0]

    def mean_of(self, name: str) -> float:
        return float(self.fit(name).law.whole.mean())

    def shifts(self) -> list[Shift]:
        """With no base, a rate keeps its planned level as its mean: history gives only spread and shape."""
        moved = [
            (item.path, item.follows, item.base_rate, f"floating.{index}.base_rate")
            for index, item in enumerate(self.floating)
        ]
        if INFLATION in self.histories:
            moved.append(("project.inflation", INFLATION, self.base_inflation, "base_inflation"))
        shifts = []
        for path, name, given, field in moved:
            base = self.mean_of(name) if given is None else given
            stated, part = value_at(self, path), "" if name == INFLATION else ".rate"
            paths = (
                [f"{path}.{at}{part}" for at in range(len(stated))] if isinstance(stated, list) else [path]
            )
            shifts += [Shift(each, value_at(self, each), name, base, field) for each in paths]
        return shifts

    def investor_return(self, drawn: dict[str, Floats]) -> Floats:
        """With the fields at these paths drawn, each of shape (draws, 1)."""
        actual = with_values(self, drawn)
        prices = {path: values for path, values in drawn.items() if path.startswith("project.inflation")}
        planned = with_values(self, prices)
        if actual.project and planned.project:
            return project_return(actual.project.accounts(), planned.project.accounts())
        terms, funding, plan = actual.lease, actual.lease_funding, planned.lease_funding
        if not (terms and funding and plan):
            raise TypeError("a request holds a project, or a lease and its funding")

        def paid(owed: Values, rate: Values, resets: list[tuple[int, float]]) -> Floats:
            count = terms.payments_per_year
            return lease(
                owed, rate, term_years=terms.term_years, payments_per_year=count, resets=resets
            ).payments

        debt = terms.private_investment * (1 - funding.equity_ratio)
        return lease_return(
            terms.private_investment,
            paid(
                terms.private_investment, terms.rate, [(item.after_years, item.rate) for item in terms.resets]
            ),
            paid(debt, funding.rate, []) - paid(debt, plan.rate, []),
            payments_per_year=terms.payments_per_year,
        )
