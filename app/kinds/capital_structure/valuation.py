"""The equity ratio, and other terms of the funding, that best reconcile shareholders and lenders."""

from collections.abc import Iterable
from functools import partial
from typing import Annotated

import numpy as np

from app.kinds.capital_structure.report import report
from app.kinds.capital_structure.request import CapitalStructure, GeneticSearch, Solver
from app.kinds.project import valuation as project
from app.kinds.project.request import Project
from app.kinds.shared.contract import scheme_warnings
from app.kinds.shared.fields import EquityRatioResult
from app.schema.declaring.kind import Kind, Work
from app.schema.declaring.results import Json, Outcome, Percent, Ratio, Result, defined_each, rows
from app.schema.declaring.sizes import bytes_of
from app.schema.fields.paths import value_at
from app.schema.fields.types import about, about_term
from app.schema.simulation.montecarlo import pack, unpack
from app.schema.words import glossary
from app.schema.words.refusals import show
from app.schema.words.text import CaseWarning, Text, percent
from engine.arrays import Floats
from engine.cashflow.irr import irr
from engine.project.capital_structure import (
    DSCR_AVERAGE,
    DSCR_MIN,
    EQUITY_RATIO,
    IRR,
    at_equity_ratios,
    best_equity_ratios,
)
from engine.project.pareto import evolve, pareto_front
from engine.project.returns import cover, equity_flows

_WEIGHTS = [tenths / 10 for tenths in range(11)]
_FRONTIER_POINTS, _FRONT_POINTS = 31, 60
_NO_DEBT = Text(
    "Null with no senior debt, which counts as full cover.",
    "선순위 차입금이 없으면 값이 없으며, 상환능력을 충족한 것으로 봅니다.",
)
_SEARCH_SMALL = Text(
    "The search is small, and may have stopped short of the best funding. Try a population of {population} and "
    "{generations} generations, or more.",
    "탐색 규모가 작아 최적 자본구조에 이르지 못했을 수 있습니다. 개체 수 {population}, 세대 수 {generations} 이상으로 "
    "다시 계산하십시오.",
)
_SEARCH_UNUSED = Text(
    "search changes nothing, since the exact solver was used.",
    "정확해로 풀었으므로 유전 알고리즘 설정은 결과에 영향이 없습니다.",
)


class Structure(Result):
    """One way to fund the project, and what it achieves."""

    equity_ratio: EquityRatioResult
    variables: Annotated[
        dict[str, Ratio],
        about_term(glossary.FURTHER_VARIABLES, Text("By the paths of `vary`.", "추가 변수별 값입니다.")),
    ]
    utility: Annotated[Ratio, about_term(glossary.UTILITY)]
    feasible: Annotated[bool, about("Feasible", "최소 기준 충족")]
    equity_irr: Annotated[
        Percent,
        about_term(
            glossary.EQUITY_IRR,
            Text(
                "Null where there is none, which is not feasible.",
                "산정되지 않으면 값이 없으며, 기준 미달로 봅니다.",
            ),
        ),
    ]
    dscr_average: Annotated[Ratio, about_term(glossary.AVERAGE_DSCR, _NO_DEBT)]
    dscr_min: Annotated[Ratio, about("Lowest DSCR", "최저 부채상환비율", _NO_DEBT)]
    irr_utility: Annotated[Ratio, about("Utility of the IRR", "수익률 효용")]
    dscr_utility: Annotated[Ratio, about("Utility of the DSCR", "상환능력 효용")]


class _Weight(Result):
    irr_weight: Annotated[Percent, about_term(glossary.WEIGHT_ON_IRR)]


class _Scenario(Result):
    name: Annotated[str, about_term(glossary.SCENARIO)]
    demand_ratio: Annotated[Percent, about_term(glossary.DEMAND_RATIO)]


class StructureByWeight(Structure, _Weight): ...


class StructureByScenario(Structure, _Scenario): ...


class CapitalStructureResult(Structure):
    solver: Annotated[Solver, about("Solver used", "적용 해법")]
    proposed: Annotated[
        Structure,
        about_term(
            glossary.AS_PROPOSED,
            Text("The project's own funding.", "사업에 입력한 그대로의 재원 구조입니다."),
        ),
    ]
    scenarios: Annotated[
        list[StructureByScenario], about("The best in each scenario", "시나리오별 최적 구조")
    ]
    weights: Annotated[list[StructureByWeight], about("The best for each weight", "가중치별 최적 구조")]
    frontier: Annotated[
        list[Structure],
        about(
            "By equity ratio",
            "자기자본비율별 결과",
            Text("With any further variables at their best.", "추가 변수는 최적값으로 고정합니다."),
        ),
    ]
    pareto_front: Annotated[
        list[Structure],
        about_term(
            glossary.PARETO_FRONT,
            Text(
                "From nsga2: points that none beats on both IRR and DSCR.",
                "수익률과 부채상환비율이 모두 더 나은 대안이 없는 점들입니다.",
            ),
        ),
    ]


class Search:
    """A chunk is one run on one case: the project as given, or a scenario. Runs share nothing."""

    def __init__(self, request: CapitalStructure) -> None:
        self.request, self.goals = request, request.goals()
        self.cases = [request.project, *(item.applied_to(request.project) for item in request.scenarios)]
        self.genetic = request.solver_used() == "nsga2"
        self.runs = request.search.runs if self.genetic else 1
        self.chunks = len(self.cases) * self.runs
        self.range = (request.equity_ratio.min, request.equity_ratio.max)

    def evaluate(self, case: Project, designs: Floats) -> Floats:
        accounts = self.request.funded(case, list(designs.T[..., None])).accounts()
        flows, covered = equity_flows(accounts), cover(accounts)
        return np.column_stack([irr(flows.amounts, flows.times), covered.average, covered.lowest, designs])

    def run(self, index: int) -> bytes:
        case, run = divmod(index, self.runs)
        request, evaluate = self.request, partial(self.evaluate, self.cases[case])
        weights = [request.irr_weight, *([] if case else _WEIGHTS)]
        with np.errstate(all="ignore"):
            if not self.genetic:
                return pack(best_equity_ratios(evaluate, self.goals, weights, self.range, np.empty(0)))
            visited = evolve(
                evaluate,
                self.goals,
                np.array([self.range, *((item.min, item.max) for item in request.vary)]),
                np.array([False, *(item.whole for item in request.vary)]),
                population=request.search.population,
                generations=request.search.generations,
                seed=int(np.random.SeedSequence([request.seed or 0, run]).generate_state(1)[0]),
            )
            best = visited[[self.goals.best(visited, weight) for weight in weights]]
            # The search chooses the other variables; the equity ratio for them is then solved exactly.
            exact = [
                best_equity_ratios(evaluate, self.goals, weights, self.range, others)
                for others in np.unique(best[:, EQUITY_RATIO + 1 :], axis=0)
            ]
            return pack(np.concatenate([best, *exact, pareto_front(visited, self.goals, 4 * _FRONT_POINTS)]))

    def finish(self, parts: Iterable[bytes]) -> Outcome[CapitalStructureResult]:
        request, weight = self.request, self.request.irr_weight
        tables = [unpack(part) for part in parts]
        pools = [np.concatenate(tables[at : at + self.runs]) for at in range(0, len(tables), self.runs)]
        design = pools[0][self.goals.best(pools[0], weight), EQUITY_RATIO:]
        evaluate = partial(self.evaluate, request.project)
        ratios = np.unique(np.append(np.linspace(*self.range, _FRONTIER_POINTS), design[0]))
        years = request.project.operating_years
        own = [
            value_at(request.project, path)
            for path in ("equity_ratio", *(item.path for item in request.vary))
        ]
        best = self._best(pools[0], weight)
        scenarios = [
            {"name": item.name or f"scenarios.{at}", "demand_ratio": case.demand_ratio}
            | self._best(pool, weight)
            for at, (item, case, pool) in enumerate(
                zip(request.scenarios, self.cases[1:], pools[1:], strict=True)
            )
        ]
        tabled: Json = {
            "proposed": self._rows(
                evaluate(np.array([[years if v is None else v for v in own]], float)), weight
            )[0],
            "scenarios": scenarios,
            "weights": [{"irr_weight": other} | self._best(pools[0], other) for other in _WEIGHTS],
            "frontier": self._rows(at_equity_ratios(evaluate, ratios, design[1:]), weight),
            "pareto_front": self._rows(pareto_front(pools[0], self.goals, _FRONT_POINTS), weight)
            if self.genetic
            else [],
        }
        warnings = _warnings(best, scenarios) + (self._edge_warnings(design[0]) if best["utility"] else [])
        warnings += project.value(request.funded(request.project, design.tolist())).warnings
        warnings += [warning for item in request.scenarios for warning in scheme_warnings(item.scheme)]
        if any(case.demand_ratio != 1 for case in self.cases):
            warnings += request.project.warnings_when_varied(["demand_ratio"])
        if not self.genetic and request.search != GeneticSearch():
            warnings.append(CaseWarning("unused_input", _SEARCH_UNUSED))
        usual, search = GeneticSearch(), request.search
        if self.genetic and (
            search.population < usual.population / 2 or search.generations < usual.generations / 2
        ):
            warnings.append(CaseWarning("coarse_search", _SEARCH_SMALL.fill(**vars(usual))))
        return Outcome(CapitalStructureResult(**best, solver=request.solver_used(), **tabled), warnings)

    def _edge_warnings(self, equity_ratio: float) -> list[CaseWarning]:
        """Whether the range, and not the trade between the two sides, gave the answer."""
        low, high = self.range
        if low == high or equity_ratio not in {low, high} - {0.0, 1.0}:
            return []
        words = Text(
            "The best equity ratio, {ratio}, is an end of the range searched. Unless a rule sets that end, widen "
            "the range: one as good or better may lie beyond it.",
            "최적 자기자본비율 {ratio}은(는) 탐색 범위의 끝입니다. 규정으로 정해진 한도가 아니라면 범위를 넓혀 보십시오. "
            "그 밖에 같거나 더 나은 값이 있을 수 있습니다.",
        )
        return [CaseWarning("optimum_at_range_end", words.fill(ratio=percent(equity_ratio)))]

    def _best(self, points: Floats, weight: float) -> Json:
        return self._rows(points[[self.goals.best(points, weight)]], weight)[0]

    def _rows(self, points: Floats, weight: float) -> list[Json]:
        paths = [item.path for item in self.request.vary]
        of_irr, of_dscr = self.goals.utilities(points)
        return rows(
            equity_ratio=points[:, EQUITY_RATIO],
            variables=[dict(zip(paths, row, strict=True)) for row in points[:, EQUITY_RATIO + 1 :].tolist()],
            utility=self.goals.utility(points, weight),
            feasible=self.goals.feasible(points),
            equity_irr=defined_each(points[:, IRR]),
            dscr_average=defined_each(points[:, DSCR_AVERAGE]),
            dscr_min=defined_each(points[:, DSCR_MIN]),
            irr_utility=of_irr,
            dscr_utility=of_dscr,
        )


def _warnings(best: Json, scenarios: list[Json]) -> list[CaseWarning]:
    warnings = []
    if not best["feasible"]:
        words = Text(
            "No funding in the range reaches the minimum IRR and DSCR together. The point of most utility is given.",
            "탐색 범위 안에 최소 수익률과 최소 부채상환비율을 함께 충족하는 자본구조가 없어, 효용이 가장 높은 점을 표시했습니다.",
        )
        warnings.append(CaseWarning("infeasible", words))
    if names := [
        row["name"] if row["name"] == f"scenarios.{at}" else show(row["name"]).en
        for at, row in enumerate(scenarios)
        if not row["feasible"]
    ]:
        words = Text(
            "No funding in the range is feasible in these scenarios: {names}.",
            "다음 시나리오에서는 최소 기준을 충족하는 자본구조가 없습니다: {names}.",
        )
        warnings.append(CaseWarning("infeasible_scenario", words.fill(names="; ".join(names))))
    return warnings


def value(request: CapitalStructure) -> Outcome[CapitalStructureResult]:
    search = Search(request)
    return search.finish(map(search.run, range(search.chunks)))


def work(request: CapitalStructure) -> Work:
    """Measured: an exact search takes about 2,000 points, and pymoo 15,000 cells an individual."""
    point, cases = project.work(request.project).effort, 1 + len(request.scenarios)
    call = 300_000 + 50 * point
    exact = 10 * call + 2_000 * point
    stored = bytes_of(
        CapitalStructureResult,
        scenarios=len(request.scenarios),
        weights=len(_WEIGHTS),
        frontier=_FRONTIER_POINTS + 1,
        pareto_front=0 if request.solver_used() == "exact" else _FRONT_POINTS,
    )
    if request.solver_used() == "exact":
        return Work(cases * exact, "scenarios", result_bytes=stored)
    size = request.search.population
    run = request.search.generations * (call + size * (point + 15_000 + 5 * size))
    effort = request.search.runs * (cases * (run + exact) + len(_WEIGHTS) / 2 * exact)
    return Work(effort, "search", result_bytes=stored)


KIND = Kind(
    name="capital-structure",
    title=Text("Capital structure", "최적 자본구조"),
    question=Text(
        "Which equity ratio best balances the shareholders' return against the lenders' cover?",
        "출자자의 수익률과 대주단의 상환 안정성을 함께 고려한 최적 자기자본비율은 얼마인가?",
    ),
    model=Text(
        "The weighted utility of equity IRR and average DSCR is maximised over the project model: exactly for "
        "the equity ratio, and by NSGA-II over several variables.",
        "재무모델에서 자기자본 내부수익률과 평균 부채상환비율의 가중 효용을 최대화합니다. 자기자본비율은 정확히 풀고, "
        "변수가 여럿이면 NSGA-II로 탐색합니다.",
    ),
    source=f"{project.PAPER}, eq. 9 to 11",
    prices=project.KIND.prices,
    request=CapitalStructure,
    result=CapitalStructureResult,
    value=value,
    job=Search,
    work=work,
    report=report,
)
