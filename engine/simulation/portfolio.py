"""Many projects on one calendar, whose demand shares a common factor."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Floats
from .brownian import brownian_paths, running_sums
from .demand import DemandProcess
from .sampling import Batch


def correlated_normals(
    processes: Sequence[DemandProcess],
    starts: Sequence[int],
    batch: Batch,
    *,
    correlation: float | None,
    years: int,
    tabled: bool,
) -> Iterator[tuple[Floats, Floats | None]]:
    """Z and W of each process in turn. `starts` are their first places on a calendar of so many `years`.

    Each Z and each yearly shock is √ρ of a common normal and √(1 − ρ) of the project's own, so any two
    projects have correlation ρ. With no `correlation`, only the common normals are drawn.
    """
    shared, own = (1.0, 0.0) if correlation is None else (np.sqrt(correlation), np.sqrt(1 - correlation))
    steps = years if any(process.annual_volatility for process in processes) else 0
    normals = batch.normals(1 + steps + (0 if correlation is None else len(processes)), tabled=tabled)
    common = shared * brownian_paths(normals[1 : 1 + steps]) if steps else np.empty(0)
    generator = batch.generator(1)
    for index, (process, start) in enumerate(zip(processes, starts, strict=True)):
        level, wander, length = shared * normals[0], None, len(process.ramp_up)
        if own:
            level += own * normals[1 + steps + index]
        if process.annual_volatility:
            wander = common[:, start : start + length] - (common[:, start - 1, None] if start else 0.0)
            if own:
                shocks = running_sums(generator.standard_normal((length, batch.draws)))
                shocks *= own
                wander += shocks
        yield level, wander


def worst_sums(values: Floats, share: float) -> Floats:
    """Each row's sum over the `share` of draws whose total is largest. The last of them counts in part."""
    count = share * values.shape[1]
    worst = np.argsort(-values.sum(axis=0), kind="stable")[: int(np.ceil(count))]
    return np.asarray((values[:, worst] * np.minimum(count - np.arange(len(worst)), 1)).sum(axis=1))
