"""Loans: their rates, and what is owed at the end of each operating year."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from ..arrays import Flags, Floats, Values

Repayment = Literal["annuity", "equal_principal", "sculpted", "scheduled"]
_MOST_SCULPTING_PASSES = 30


@dataclass(frozen=True, kw_only=True)
class Loan:
    """`tenor` counts from the start of operation, and includes the interest-only `grace_years`.

    `fee` is a share of each draw. A scheduled loan has `principal_shares`, one for each year of its tenor.
    """

    share: Values
    rate: Values
    tenor: Values
    grace_years: Values = 0
    repayment: Repayment = "annuity"
    subordinated: bool = False
    fee: Values = 0.0
    principal_shares: Floats | None = None

    @property
    def life(self) -> Values:
        """Years to the last repayment. A schedule copied from a sheet may run on in zeros after it."""
        if (shares := self.principal_shares) is None:
            return self.tenor
        return np.asarray(shares.shape[-1] - np.argmax(shares[..., ::-1] > 0, axis=-1, keepdims=True), float)

    def repaying(self, years: int) -> Flags:
        year = np.arange(1, years + 1)
        return np.asarray((year > self.grace_years) & (year <= self.tenor))


@dataclass(frozen=True)
class Schedule:
    """`balances` has one more item than there are years: it starts with what is owed as operation begins."""

    balances: Floats
    rate: Values

    @property
    def interest(self) -> Floats:
        return self.rate * self.balances[..., :-1]

    @property
    def principal(self) -> Floats:
        return self.balances[..., :-1] - self.balances[..., 1:]

    @property
    def service(self) -> Floats:
        return self.interest + self.principal


def rate_at_gearing(equity_ratio: Values, points: Sequence[tuple[Values, Values]]) -> Values:
    """Straight lines between ascending (equity ratio, rate) points, level beyond them (Yun, assumption 10).

    `numpy.interp` would do, but its points cannot vary by draw.
    """
    rate = points[0][1]
    for (start, low), (end, high) in pairwise(points):
        rate = rate + (high - low) * np.clip(np.divide(equity_ratio - start, end - start), 0, 1)
    return rate


def unpaid_share(rate: Values, periods: Values, paid: Values) -> Floats:
    """What is left of an annuity loan of 1 after `paid` of its `periods` payments.

    This is (1 − (1+r)^−(n−k)) / (1 − (1+r)^−n), in a form that holds at zero and negative rates.
    """
    growth = np.log1p(rate)
    size = np.maximum(np.abs(growth), 1e-200)
    left = np.expm1((paid - periods) * size) / np.expm1(-periods * size)
    return np.asarray(np.abs(left) * np.exp(paid * np.minimum(growth, 0)))


def level_schedule(loan: Loan, owed: Floats, years: int) -> Schedule:
    """Level payments, or level principal, which falls as an annuity's does at a rate of zero."""
    periods = loan.tenor - loan.grace_years
    paid = np.clip(np.arange(years + 1.0) - loan.grace_years, 0, periods)
    rate = 0.0 if loan.repayment == "equal_principal" else loan.rate
    return Schedule(owed * unpaid_share(rate, periods, paid), loan.rate)


def signed_schedule(loan: Loan, owed: Floats, years: int) -> Schedule:
    """What the loan's terms fix with no regard to cash. For a sculpted loan that is a first guess."""
    if (shares := loan.principal_shares) is None:
        return level_schedule(loan, owed, years)
    unpaid = np.zeros((*shares.shape[:-1], years + 1))
    unpaid[..., : shares.shape[-1]] = np.cumsum(shares[..., ::-1], axis=-1)[..., ::-1]
    return Schedule(owed * (unpaid / unpaid[..., :1]), loan.rate)


def can_be_sculpted(loan: Loan, cash: Floats) -> Flags:
    return np.asarray((loan.repaying(cash.shape[-1]) & (cash > 0)).any(axis=-1, keepdims=True))


def sculpted_schedule(loan: Loan, owed: Floats, cash: Floats, prior_service: Values) -> Schedule:
    """Repayment that holds the cover ratio level: service is k·cash − `prior_service`, for one k.

    A year in which that would not meet the interest pays interest only, so the balance never rises.
    Given which years repay, the balance is the present value of their service, and k follows from
    what is owed. Given k, so do the years. Alternating the two lowers k until the years settle.
    With no positive cash to follow, the loan is an annuity.
    """
    allowed = loan.repaying(cash.shape[-1])
    possible = can_be_sculpted(loan, cash)
    weights, prior = np.where(possible, np.maximum(cash, 0), 1.0), possible * prior_service
    repays = np.broadcast_to(allowed, np.broadcast(allowed, weights, prior, owed, loan.rate).shape)
    for _ in range(_MOST_SCULPTING_PASSES):
        factors = np.cumprod(np.where(repays, 1 / (1 + loan.rate), 1.0), axis=-1)
        counted = np.where(repays, factors, 0.0)
        share = (owed + _total(counted * prior)) / _total(counted * weights)
        service = share * weights - prior
        ahead = np.cumsum((counted * service)[..., ::-1], axis=-1)[..., ::-1]
        closing = np.zeros_like(ahead)
        closing[..., :-1] = ahead[..., 1:] / factors[..., :-1]
        better = allowed & (service >= loan.rate * closing)
        better = np.where(_total(np.where(better, weights, 0.0)) > 0, better, repays)
        if (better == repays).all():
            break
        repays = better
    # Until the first repayment the balance is exactly what was owed, whatever the rounding.
    closing = np.where(np.logical_or.accumulate(repays, axis=-1), np.maximum(closing, 0), owed)
    balances = np.concatenate([np.broadcast_to(owed, closing[..., :1].shape), closing], axis=-1)
    return Schedule(np.minimum.accumulate(balances, axis=-1), loan.rate)


def _total(amounts: Floats) -> Floats:
    return np.asarray(amounts.sum(axis=-1, keepdims=True))
