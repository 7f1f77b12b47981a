"""What the government pays and takes back at a given revenue: the one definition of each scheme."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Values
from ..cashflow.discounting import annuity


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """A guarantee under one yearly threshold and a clawback over another, on the same base.

    A threshold of −∞ or +∞ means no guarantee or no clawback in that year.
    """

    guarantee_threshold: Floats
    clawback_threshold: Values = np.inf
    clawback_ratio: Values = 0.0
    share: Values = 1.0
    nets_variable_cost: bool = True
    cutoff: Floats | None = None
    uncovered_investment: Values | None = None

    def base(self, revenue: Floats, variable_cost: Values) -> Floats:
        """What the thresholds are compared with: the margin, a share of it, or revenue."""
        return self.share * (revenue - variable_cost if self.nets_variable_cost else revenue)

    def guarantee(self, base: Floats) -> Floats:
        shortfall = self.guarantee_threshold - base
        np.maximum(shortfall, 0.0, out=shortfall)
        return np.asarray(shortfall if self.cutoff is None else shortfall * (base >= self.cutoff))

    def clawback(self, base: Floats) -> Floats:
        return np.asarray(self.clawback_ratio * np.maximum(base - self.clawback_thresholds(base), 0.0))

    def clawback_thresholds(self, base: Floats) -> Values:
        """The thresholds along a path, with any investment not yet recovered (Ku et al. 2017, eq. 4)."""
        if self.uncovered_investment is None:
            return self.clawback_threshold
        recovery = np.maximum(base - self.guarantee_threshold, 0.0)
        recovered = np.zeros_like(recovery)
        for year in range(1, recovery.shape[-1]):  # several times quicker than cumsum on a short axis
            recovered[..., year] = recovered[..., year - 1] + recovery[..., year - 1]
        return self.guarantee_threshold + np.maximum(self.uncovered_investment - recovered, 0.0)


@dataclass(frozen=True)
class SchemeBasis:
    """What a scheme takes from its contract: forecast revenue. A project also offers the investment that
    no lease repays, and its operating cost with the lifecycle deposit."""

    revenue: Floats
    private_investment: Floats = field(default_factory=lambda: np.zeros(1))
    fixed_cost: Floats = field(default_factory=lambda: np.zeros(1))


def bto_a_from_terms(
    fixed_cost: Floats,
    *,
    private_investment: Values,
    covered_share: Values,
    treasury_yield: Values,
    spread: Values,
    clawback_ratio: Values,
) -> Scheme:
    """Ku et al. (2017), eq. 3. As in their table 3, the uncovered balance falls evenly."""
    years = fixed_cost.shape[-1]
    uncovered = (1 - covered_share) * private_investment
    repayment = annuity(covered_share * private_investment, treasury_yield + spread, years)
    interest = treasury_yield * uncovered * (1 - np.arange(years) / years)
    return Scheme(
        guarantee_threshold=repayment + interest + fixed_cost,
        clawback_ratio=clawback_ratio,
        uncovered_investment=uncovered,
    )


def bto_rs(threshold: Floats, *, government_share: Values) -> Scheme:
    """The government's share of the margin is topped up to one threshold, and taken above it."""
    return Scheme(
        guarantee_threshold=threshold,
        clawback_threshold=threshold,
        clawback_ratio=1.0,
        share=government_share,
    )


def bto_rs_from_terms(
    fixed_cost: Floats,
    *,
    private_investment: Values,
    government_share: Values,
    treasury_yield: Values,
    spread: Values,
) -> Scheme:
    """threshold = share·(annuity(investment, yield + spread, years) + fixed cost)."""
    repayment = annuity(private_investment, treasury_yield + spread, fixed_cost.shape[-1])
    return bto_rs(government_share * (repayment + fixed_cost), government_share=government_share)


def mrg(
    forecast: Floats, *, floor: Values, cap: Values, cutoff: Values | None, clawback_ratio: Values = 1.0
) -> Scheme:
    """A minimum revenue guarantee. A floor or cap of NaN means none in that year."""
    return Scheme(
        guarantee_threshold=np.where(np.isnan(floor), -np.inf, floor * forecast),
        clawback_threshold=np.where(np.isnan(cap), np.inf, cap * forecast),
        clawback_ratio=clawback_ratio,
        nets_variable_cost=False,
        # Revenue exactly at the cut-off is covered, however the two products round.
        cutoff=None if cutoff is None else cutoff * forecast * (1 - 1e-14),
    )
