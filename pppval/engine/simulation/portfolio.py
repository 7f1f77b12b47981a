"""Many contracts on one calendar, as release 1.0.0 offered them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pppval._loading import engine_module

if TYPE_CHECKING:
    from engine.appraisal import budget
    from engine.arrays import Floats
    from engine.simulation import portfolio
    from engine.simulation.demand import Exposure, Payments
    from engine.simulation.sampling import Batch
else:
    budget, portfolio = engine_module("appraisal.budget"), engine_module("simulation.portfolio")

worst_sums = portfolio.worst_sums


@dataclass(frozen=True)
class PortfolioPayments:
    total: Payments
    guarantee_values: Floats  # by contract and draw
    clawback_values: Floats  # by contract, summed over the draws


def portfolio_payments(
    exposures: Sequence[Exposure], starts: Sequence[int], batch: Batch, *, correlation: float, factors: Floats
) -> PortfolioPayments:
    """`starts` are each contract's first place on the calendar, and `factors` discount that calendar."""
    holdings = [budget.Holding(exposure, start) for exposure, start in zip(exposures, starts, strict=True)]
    found = budget.run_budget(
        holdings, batch, correlation=correlation, factors=factors, shocks=range(len(factors))
    )
    return PortfolioPayments(found.guarantees(), found.guarantee_values, found.value_sums["clawback_value"])
