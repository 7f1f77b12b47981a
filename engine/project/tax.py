"""Corporate tax on yearly profit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values


@dataclass(frozen=True, kw_only=True)
class Tax:
    """`brackets` are ascending (threshold, marginal rate) pairs; `rate` holds under the first.

    A loss offsets profit in the next `loss_years` years, up to `loss_cap` of each year's profit.
    """

    rate: Values = 0.0
    brackets: Sequence[tuple[Values, Values]] = ()
    loss_years: int = 0
    loss_cap: Values = 1.0

    def taxable(self, profit: Floats) -> Floats:
        """Profit less the losses brought forward, of which the oldest are used first."""
        gains = np.maximum(profit, 0)
        if not self.loss_years or not (profit < 0).any():
            return gains
        losses, room = np.cumsum(gains - profit, axis=-1), self.loss_cap * gains
        relief = np.zeros_like(room)
        spent = np.zeros(room.shape[:-1])  # of the running total of losses: used, or too old to use
        for year in range(1, profit.shape[-1]):
            if year > self.loss_years:
                spent = np.maximum(spent, losses[..., year - self.loss_years - 1])
            relief[..., year] = np.minimum(losses[..., year - 1] - spent, room[..., year])
            spent = spent + relief[..., year]
        return np.asarray(gains - np.maximum(relief, 0))

    def due(self, taxable: Floats) -> Floats:
        tax, below = self.rate * taxable, self.rate
        for threshold, rate in self.brackets:
            tax, below = tax + (rate - below) * np.maximum(taxable - threshold, 0), rate
        return tax
