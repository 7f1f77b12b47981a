"""A search for the best funding as a request gives it: a project, what may vary, and the goals."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from app.kinds.project.request import Project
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
from app.schema.words.refusals import show
from engine.project.capital_structure import Goals

Solver = Literal["exact", "nsga2"]
_Cover = Annotated[float, within(0, 50), Shown("number")]
_Bound = Annotated[float, Fraction(0, 100), Shown("number")]
_LOAN_TERM = re.compile(r"debt\.([0-7])\.(share|tenor|grace_years)")
_MIN, _MAX = about_term(glossary.LOWER_END), about_term(glossary.UPPER_END)
_MINIMUM = about("Minimum", "최소 기준", "Utility is 0 here, and a point under it is not feasible.")
_REQUIRED = about("Required", "요구 수준", "Utility is 1 from here up.")


def _in_order(low: float, high: float) -> Rule:
    return Rule(low <= high, "max", f"is {high:g}, which is under min ({low:g}). Swap them.")


def _apart(minimum: float, required: float) -> Rule:
    return Rule(required > minimum, "required", f"is {required:g}. Send more than minimum ({minimum:g}).")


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
        _Cover | None, about("Floor", "연도별 하한", "A feasible point has a dscr_min of at least this.")
    ] = None

    def rules(self) -> Iterator[Rule]:
        yield _apart(self.minimum, self.required)


class LoanVariable(Model):
    path: Annotated[
        Label,
        about(
            "Variable",
            "변수",
            "A loan's tenor, grace_years or share, such as debt.1.share. The other loans divide what is left "
            "of the debt in their present proportions.",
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
            f"is {show(self.path)}. Name a loan's share, tenor or grace_years, such as debt.0.tenor.",
        )
        for name, bound in (("min", self.min), ("max", self.max)):
            if self.whole:
                yield Rule(bound.is_integer(), name, f"is {bound:g}. Send a whole number of years.")
            else:
                yield Rule(bound <= 1, name, f"is {bound:g}. Send a share from 0 to 1.")
        yield _in_order(self.min, self.max)


class DemandScenario(Model):
    name: Annotated[Label | None, about_term(glossary.SCENARIO)] = None
    demand_ratio: Annotated[
        Multiple | None, about_term(glossary.DEMAND_RATIO, "By default, the project's.")
    ] = None
    scheme: Annotated[
        AnyScheme | None,
        about_term(glossary.SCHEME, "By default, the project's. For none, send an mrg with a floor of 0."),
    ] = None

    def applied_to(self, project: Project) -> Project:
        changes = {"demand_ratio": self.demand_ratio, "scheme": self.scheme}
        return with_values(project, {path: value for path, value in changes.items() if value is not None})


class GeneticSearch(Model):
    population: Annotated[int, Whole(8, 400), Shown("count"), about("Population", "개체 수")] = 40
    generations: Annotated[int, Whole(1, 500), Shown("count"), about("Generations", "세대 수")] = 30
    runs: Annotated[
        int, Whole(1, 100), Shown("count"), about("Runs", "반복 횟수", "Independent, and pooled at the end.")
    ] = 2


class CapitalStructure(Seeded):
    project: Annotated[Project, about("Project", "사업", "A request of the kind project, as proposed.")]
    equity_ratio: Annotated[EquityRange, about_term(glossary.EQUITY_RATIO, "The range to search.")]
    irr: Annotated[IrrGoal, about_term(glossary.EQUITY_IRR)]
    dscr: Annotated[DscrGoal, about_term(glossary.AVERAGE_DSCR)]
    irr_weight: Annotated[Share, about_term(glossary.WEIGHT_ON_IRR, "The rest is on the DSCR.")] = 0.5
    vary: Annotated[list[LoanVariable], Field(max_length=8), about_term(glossary.FURTHER_VARIABLES)] = []  # noqa: RUF012
    scenarios: Annotated[
        list[DemandScenario],
        Field(max_length=20),
        about("Scenarios", "시나리오", "Each gets its own optimum."),
    ] = []  # noqa: RUF012
    solver: Annotated[
        Solver | None, about("Solver", "해법", "By default, exact for the equity ratio alone, else nsga2.")
    ] = None
    search: Annotated[GeneticSearch, about("Genetic search", "유전 알고리즘 설정", "For nsga2.")] = Field(
        default_factory=GeneticSearch
    )

    def rules(self) -> Iterator[Rule]:
        loans, years = self.project.debt, len(self.project.revenue)
        yield Rule(
            bool(loans), "project.debt", "is required: with no loan there is nothing to choose. Add one."
        )
        yield Rule(
            not (self.vary and self.solver == "exact"),
            "solver",
            'is "exact", which takes the equity ratio alone. Send "nsga2", or remove vary.',
        )
        for index, scenario in enumerate(self.scenarios):
            for rule in scenario.scheme.fits(years) if scenario.scheme else ():
                yield replace(rule, path=f"scenarios.{index}.{rule.path}")
        for index, item in enumerate(self.vary):
            place, earlier = f"vary.{index}", self.vary[:index]
            yield Rule(
                item.loan < len(loans),
                f"{place}.path",
                f"is {show(item.path)}, but the loans run from debt.0 to debt.{len(loans) - 1}. Name one of them.",
            )
            yield Rule(
                all(other.path != item.path and (other.whole or item.whole) for other in earlier),
                f"{place}.path",
                f"is {show(item.path)}. Vary each term once, and only one loan's share.",
            )
            yield Rule(
                item.whole or self._other_shares(item) > 0,
                f"{place}.path",
                f"is {show(item.path)}, but no other loan has a share to give or take. Add one.",
            )
        yield from self._term_rules()

    def _term_rules(self) -> Iterator[Rule]:
        """Every tenor in the search must fit the concession, and every grace period every tenor."""
        years, varied = len(self.project.revenue), {item.path: item for item in self.vary}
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
                f"is {item.max:g}, past the {years} operating years of the concession. Send {years} or less.",
            )
            yield Rule(
                longest_grace < shortest,
                f"vary.{index}.{'min' if item is tenor else 'max'}",
                f"allows a tenor of {shortest:g} with {longest_grace:g} grace years, which leaves no year to "
                "repay in. Narrow the range.",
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
