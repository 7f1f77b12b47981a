"""Many contracts on one calendar, whose demand shares a common factor."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .brownian import brownian_paths, running_sums
from .demand import Exposure, Payments, discounted
from .sampling import Batch


@dataclass(frozen=True)
class PortfolioPayments:
    total: Payments
    guarantee_values: Floats  # by contract and draw
    clawback_values: Floats  # by contract, summed over the draws


def portfolio_payments(
    exposures: Sequence[Exposure], starts: Sequence[int], batch: Batch, *, correlation: float, factors: Floats
) -> PortfolioPayments:
    """`starts` are each contract's first place on the calendar, and `factors` discount that calendar.

    Each Z and each yearly shock is √ρ of a common normal and √(1 − ρ) of the contract's own, so any
    two contracts have correlation ρ.
    """
    shared, own = np.sqrt(correlation), np.sqrt(1 - correlation)
    steps = len(factors) if any(exposure.annual_volatility for exposure in exposures) else 0
    normals, generator = batch.normals(1 + steps + len(exposures)), batch.generator(1)
    common = shared * brownian_paths(normals[1 : 1 + steps]) if steps else np.empty(0)
    guarantee, clawback_sums = np.zeros((batch.draws, len(factors)), order="F"), np.zeros(len(factors))
    paid, taken = np.zeros((2, len(exposures), batch.draws))
    for index, (exposure, start) in enumerate(zip(exposures, starts, strict=True)):
        years = slice(start, start + len(exposure.base))
        wander = None
        if exposure.annual_volatility:
            wander = common[:, years] - (common[:, start - 1, None] if start else 0.0)
            if own:
                wander += own * running_sums(generator.standard_normal((len(exposure.base), batch.draws)))
        bases = exposure.bases(shared * normals[0] + own * normals[1 + steps + index], wander)
        own_guarantee, own_clawback = exposure.scheme.guarantee(bases), exposure.scheme.clawback(bases)
        guarantee[:, years] += own_guarantee
        clawback_sums[years] += own_clawback.sum(axis=0)
        paid[index], taken[index] = (
            discounted(own_guarantee, factors[years]),
            discounted(own_clawback, factors[years]),
        )
    total = Payments(guarantee, clawback_sums, paid.sum(axis=0), taken.sum(axis=0))
    return PortfolioPayments(total, paid, taken.sum(axis=1))


def worst_sums(values: Floats, share: float) -> Floats:
    """Each row's sum over the `share` of draws whose total is largest. The last of them counts in part."""
    count = share * values.shape[1]
    worst = np.argsort(-values.sum(axis=0), kind="stable")[: int(np.ceil(count))]
    return np.asarray((values[:, worst] * np.minimum(count - np.arange(len(worst)), 1)).sum(axis=1))
