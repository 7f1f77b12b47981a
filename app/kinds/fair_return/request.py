"""A fair-return request: a project or a lease, the history that its rates follow, and the CAPM inputs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from app.kinds.btl_payment import BtlPayment
from app.kinds.cost_of_capital.request import Sensitivity, exactly_one
from app.kinds.project.request import Project
from app.kinds.shared.fields import EquityRatioField, InterestRateField
from app.kinds.shared.risk_register import RiskRegister
from app.schema.fields.distributions import FEWEST_SAMPLES, can_fit, fitted_distributions
from app.schema.fields.history import Observation, varies
from app.schema.fields.model import Model, Rule, same_length, series
from app.schema.fields.paths import value_at, with_values
from app.schema.fields.types import Flag, Items, Label, Rate, Share, Shown, Whole, about, about_term, limited
from app.schema.simulation.montecarlo import Sampled
from app.schema.words import glossary
from app.schema.words.general_refusals import suggestion
from app.schema.words.refusals import show
from engine.arrays import Floats, Values
from engine.contracts.btl import lease
from engine.rates.fair_return import lease_return, project_return, yearly_inflation
from engine.rates.fitting import FAMILIES, Family, FittedDistribution

INFLATION = "inflation"
History = Annotated[
    list[Annotated[float, Observation(-1, 1, above=True, yearly=True)]],
    Field(min_length=FEWEST_SAMPLES, fail_fast=True),
    limited("max_periods"),
]


class LeaseFunding(Model):
    """Debt is repaid as an annuity over the lease's term, on the lease's dates."""

    equity_ratio: EquityRatioField
    rate: InterestRateField


class FloatingRate(Model):
    path: Annotated[
        Label, about("Rate", "대상 금리", "Such as project.debt.0.rate, lease.rate or lease_funding.rate.")
    ]
    follows: Annotated[Label, about("Follows", "연동 금리", "A name in `rate_history`.")]
    base_rate: Annotated[
        Rate | None,
        about(
            "Base rate",
            "기준금리",
            "The level of that series in the stated rate; the rest is spread. By default, its law's mean.",
        ),
    ] = None


@dataclass(frozen=True)
class Shift:
    """The field at `path` moves from `stated` by as much as `series` is drawn above `base`."""

    path: str
    stated: float
    series: str
    base: float


class FairReturn(RiskRegister, Sampled):
    project: Annotated[Project | None, about("Project", "수익형 사업", "A `project` request.")] = None
    lease: Annotated[
        BtlPayment | None, about("Lease", "임대형 사업", "A `btl-payment` request, in place of `project`.")
    ] = None
    lease_funding: Annotated[LeaseFunding | None, about("Funding of the lease", "임대형 사업의 자금조달")] = (
        None
    )
    rate_history: Annotated[
        dict[Label, History],
        Field(max_length=8),
        about("Interest rate history", "과거 금리", "Yearly rates by name, all over the same periods."),
    ] = {}  # noqa: RUF012
    inflation_history: Annotated[
        History | None,
        about(
            "Inflation history",
            "과거 물가상승률",
            "The change in prices in each period, not yearly.",
            aliases=("quarterly inflation", "monthly inflation", "분기 물가상승률", "전분기비", "전월비"),
        ),
    ] = None
    periods_per_year: Annotated[
        Annotated[int, Whole(1, 12), Shown("count")] | None,
        about_term(glossary.PERIODS_A_YEAR, "Of `inflation_history`: 4 for quarters."),
    ] = None
    base_inflation: Annotated[
        Rate | None,
        about(
            "Base inflation",
            "기준 물가상승률",
            "Planned inflation moves by as much as a draw is above this. By default, its law's mean.",
        ),
    ] = None
    floating: Annotated[
        list[FloatingRate],
        Field(max_length=16),
        about("Floating rates", "변동금리", "Other rates stay fixed."),
    ] = []  # noqa: RUF012
    distributions: Annotated[
        dict[Label, Family],
        Field(max_length=9),
        about("Laws", "적용 분포", "By a rate's name, or inflation. By default, the law that fits best."),
    ] = {}  # noqa: RUF012
    correlated: Annotated[
        Flag, about("Correlated", "상관관계 반영", "Draw the series together, as they moved in the past.")
    ] = True
    risk_free_rate: Annotated[Rate, about_term(glossary.RISK_FREE_RATE)]
    beta: Annotated[Sensitivity, about_term(glossary.BETA)]
    cost_of_debt: Annotated[Rate, about_term(glossary.COST_OF_DEBT, "For the WACC, which is before tax.")]
    equity_ratios: Annotated[
        Items[Share],
        Field(max_length=101),
        about("Equity ratios", "자기자본비율 범위", "For the table of WACCs."),
    ] = [0.1, 0.15, 0.2, 0.25, 0.3]  # noqa: RUF012

    def rules(self) -> Iterator[Rule]:
        yield from super().rules()
        yield from exactly_one(self, "project", "lease")
        if self.lease:
            funded = self.lease_funding is not None
            yield Rule(funded, "lease_funding", "is required with a lease. Give its equity_ratio and rate.")
        else:
            yield Rule(not self.lease_funding, "lease_funding", "has no meaning without a lease. Remove it.")
        yield Rule(
            INFLATION not in self.rate_history,
            "rate_history.inflation",
            "belongs in inflation_history. Move it.",
        )
        yield Rule(
            self.inflation_history is None or self.periods_per_year is not None,
            "periods_per_year",
            "is required with inflation_history. Send 4 for quarterly changes, or 1 for yearly ones.",
        )
        yield Rule(
            self.base_inflation is None or self.inflation_history is not None,
            "base_inflation",
            "has no meaning without inflation_history. Remove it.",
        )
        yield from self._floating_rules()
        yield from self._history_rules()
        yield Rule(
            np.isfinite(self.investor_return({})),
            "project" if self.project else "lease",
            "has no rate of return even as planned. Check that it has both an investment and income.",
        )

    def _floating_rules(self) -> Iterator[Rule]:
        if self.project:
            free = [f"project.debt.{index}.rate" for index in range(len(self.project.debt))]
        else:
            resets = range(len(self.lease.resets) if self.lease else 0)
            free = ["lease.rate", "lease_funding.rate", *(f"lease.resets.{index}.rate" for index in resets)]
        for index, item in enumerate(self.floating):
            if item.path not in free:
                predicate = f"is {show(item.path)}, which is no rate that is left to float."
                yield Rule(False, f"floating.{index}.path", f"{predicate} {suggestion('', free)}")
            if item.follows not in self.rate_history:
                predicate = f"is {show(item.follows)}, which is not in rate_history."
                mend = (
                    suggestion(item.follows, sorted(self.rate_history))
                    if self.rate_history
                    else "Add it there."
                )
                yield Rule(False, f"floating.{index}.follows", f"{predicate} {mend}")
            free.remove(item.path)
        yield Rule(
            bool(self.histories),
            "floating",
            "is empty, so nothing is uncertain. Say which rates follow which series of rate_history"
            + (", or give inflation_history." if self.project else "."),
        )

    def _history_rules(self) -> Iterator[Rule]:
        paths = {name: f"rate_history.{name}" for name in self.histories} | {INFLATION: "inflation_history"}
        for name in sorted(self.distributions.keys() - self.histories.keys()):
            mend = suggestion(name, self.histories)
            yield Rule(False, f"distributions.{name}", f"is no series that is drawn. {mend}")
        first = next(iter(self.histories))
        for name, values in self.histories.items():
            yield same_length(paths[name], values, paths[first], len(self.histories[first]))
            yield varies(paths[name], values)
        for name, fit in self._fits.items():
            family = self.distributions.get(name)
            yield can_fit(f"distributions.{name}" if family else paths[name], family, bool(fit))

    @property
    def excluded(self) -> list[str]:
        """In a lease the government bears all demand risk (section 4.1.1)."""
        return [*self.exclude_groups, "demand"] if self.lease else self.exclude_groups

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

    def shifts(self) -> list[Shift]:
        """With no base, a rate keeps its planned level as its mean: history gives only spread and shape."""
        moved = [(item.path, item.follows, item.base_rate) for item in self.floating]
        if INFLATION in self.histories:
            moved.append(("project.inflation", INFLATION, self.base_inflation))
        shifts = []
        for path, name, given in moved:
            base = float(self.fit(name).law.whole.mean()) if given is None else given
            stated, part = value_at(self, path), "" if name == INFLATION else ".rate"
            places = (
                [f"{path}.{at}{part}" for at in range(len(stated))] if isinstance(stated, list) else [path]
            )
            shifts += [Shift(place, value_at(self, place), name, base) for place in places]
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
