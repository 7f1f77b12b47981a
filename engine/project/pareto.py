"""The trade between equity IRR and debt cover over several variables, by NSGA-II."""

from typing import Any

import numpy as np

from ..arrays import Flags, Floats
from .capital_structure import Evaluate, Goals, achieved

_FAR = 50.0  # a cover ratio beyond this, either way, is as good or as bad as any


def evolve(
    evaluate: Evaluate,
    goals: Goals,
    bounds: Floats,
    whole: Flags,
    *,
    population: int,
    generations: int,
    seed: int,
) -> Floats:
    """Every point that one run visits. `bounds` has a (low, high) row for each variable.

    The two minimums only mark off a part of the front, so the floor on the worst year is the one constraint.
    """
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    low, high = bounds.T
    visited = []

    class Structure(Problem):  # type: ignore[misc]
        def _evaluate(self, genes: Floats, out: dict[str, Floats], *_: Any, **__: Any) -> None:
            # Genes run a little past 0 and 1, so that a bound itself is tried: the best is often there.
            designs = low + (high - low) * genes
            points = evaluate(np.clip(np.where(whole, np.round(designs), designs), low, high))
            visited.append(points)
            irr, average, lowest = achieved(points)
            out["F"] = np.column_stack([-np.minimum(irr, _FAR), np.exp(-np.clip(average, -_FAR, _FAR))])
            out["G"] = np.clip(goals.dscr_floor - np.clip(lowest, -_FAR, 1e9), -_FAR, None)

    problem = Structure(n_var=len(bounds), n_obj=2, n_ieq_constr=1, xl=-0.1, xu=1.1)
    minimize(problem, NSGA2(pop_size=population), ("n_gen", generations), seed=seed)
    return np.concatenate(visited)


def pareto_front(points: Floats, goals: Goals, most: int) -> Floats:
    """Up to `most` of the points that no other beats on both IRR and average DSCR, by falling IRR.

    Points under the floor count only if all are.
    """
    above_floor = achieved(points)[2] >= goals.dscr_floor
    points = points[above_floor] if above_floor.any() else points
    irr, average, _ = achieved(points)
    order = np.lexsort((-average, -irr))
    record = np.maximum.accumulate(average[order])
    front = points[order[np.concatenate([[True], record[1:] > record[:-1]])]]
    return np.asarray(front[np.unique(np.linspace(0, len(front) - 1, most).round().astype(int))])
