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
    in_arrears: bool = False

    def taxable(self, profit: Floats) -> Floats:
        """Profit less the losses brought forward, over all the years."""
        if not self.loss_years or not (profit < 0).any():
            return np.maximum(profit, 0)
        losses = Losses(self)
        years = [losses.offset(profit[..., year : year + 1]) for year in range(profit.shape[-1])]
        return np.concatenate(years, axis=-1)

    def due(self, taxable: Floats) -> Floats:
        tax, below = self.rate * taxable, self.rate
        for threshold, rate in self.brackets:
            tax, below = tax + (rate - below) * np.maximum(taxable - threshold, 0), rate
        return tax

    def due_on_net(self, net: Floats, losses: Values) -> Floats:
        """The tax on the profit that leaves `net` after it, with these `losses` brought forward.

        Taxable income x is the larger of profit − losses and (1 − cap)·profit, and profit is net + due(x).
        """
        taxable = self._solve(net - losses, 1.0)
        if self.loss_years and np.any(self.loss_cap < 1):
            taxable = np.maximum(taxable, self._solve((1 - self.loss_cap) * net, 1 - self.loss_cap))
        return self.due(np.maximum(taxable, 0))

    def _solve(self, level: Floats, weight: Values) -> Floats:
        """The x at which x − weight·due(x) = level. That is a rising broken line, and so is its inverse."""
        slope = 1 / (1 - weight * self.rate)
        found = level * slope
        for threshold, rate in self.brackets:
            kink, above = threshold - weight * self.due(np.asarray(threshold)), 1 / (1 - weight * rate)
            found, slope = found + (above - slope) * np.maximum(level - kink, 0), above
        return found


class Losses:
    """Losses brought forward, a year at a time. The oldest are used first."""

    def __init__(self, tax: Tax) -> None:
        self._years, self._cap = tax.loss_years, tax.loss_cap
        self._uncapped = bool(np.all(tax.loss_cap == 1))
        self._totals: list[Values] = [0.0]  # of all losses, by the end of each year
        self._spent: Values = 0.0  # of that total: used, or too old to use
        self.available: Values = 0.0

    def offset(self, profit: Floats) -> Floats:
        """The next year's taxable income."""
        gains = np.maximum(profit, 0)
        if not self._years:
            return gains
        relief = np.minimum(self.available, gains if self._uncapped else self._cap * gains)
        self._totals.append(self._totals[-1] + (gains - profit))
        self._spent = self._spent + relief
        if len(self._totals) > self._years + 1:
            self._spent = np.maximum(self._spent, self._totals[-self._years - 1])
        self.available = np.maximum(self._totals[-1] - self._spent, 0)
        return np.asarray(gains - relief)


@dataclass(frozen=True, kw_only=True)
class Taxes:
    """By operating year. `top_up` is here because it and the tax on it are found together.

    `cash_available` is the cash for debt service, and `owed` the tax unpaid at the year's end.
    """

    top_up: Floats
    profit_before_tax: Floats
    taxable_income: Floats
    due: Floats
    paid: Floats
    owed: Floats
    cash_available: Floats


def assess_tax(
    profit: Floats,
    cash: Floats,
    tax: Tax,
    *,
    losses: Losses | None,
    owed: Floats,
    last: bool,
    least_cash: Floats | None,
) -> Taxes:
    """One year's tax, given the `losses` and tax `owed` that it opens with. With no `losses`, all the years'.

    `profit` and `cash` are before tax and top-up. The top-up is the least that leaves `least_cash` after tax,
    in a year that asks for any.
    """
    none, deferred = np.zeros(profit.shape[-1]), tax.in_arrears and not last
    top_up = none
    if tax.in_arrears:
        cash = cash - owed
    if least_cash is not None:
        missing = least_cash - cash
        if not deferred:
            missing = missing + tax.due_on_net(profit + missing, losses.available if losses else 0.0)
        top_up = np.maximum(missing, 0) * (least_cash > 0)
        profit, cash = profit + top_up, cash + top_up
    taxable = losses.offset(profit) if losses else tax.taxable(profit)
    due = tax.due(taxable)
    return Taxes(
        top_up=top_up,
        profit_before_tax=profit,
        taxable_income=taxable,
        due=due,
        paid=owed if deferred else owed + due if tax.in_arrears else due,
        owed=due if deferred else none,
        cash_available=cash if deferred else cash - due,
    )
