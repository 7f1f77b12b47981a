"""The lease that the government pays for a facility built under BTL (Park 2008, table 4.2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values
from ..cashflow.discounting import annuity
from ..project.debt import unpaid_share


@dataclass(frozen=True)
class Lease:
    """By year: the rate in force, the year's equal payments added up, and what is unpaid after them."""

    rate: Floats
    payments: Floats
    balance: Floats


def lease(
    investment: Values,
    rate: Values,
    *,
    term_years: int,
    payments_per_year: int,
    resets: Sequence[tuple[int, Values]] = (),
) -> Lease:
    """An annuity in arrears at the effective period rate.

    Each of the ascending `resets` (years gone, new rate) levels the unpaid balance over the years left.
    """
    year = np.arange(1.0, term_years + 1)
    rates = payments = balance = np.zeros(term_years)
    owed = investment
    for gone, yearly_rate in [(0, rate), *resets]:
        if gone:
            owed = balance[..., gone - 1 : gone]
        left, ahead = term_years - gone, year > gone
        period_rate = np.expm1(np.log1p(yearly_rate) / payments_per_year)
        level = payments_per_year * annuity(owed, period_rate, left * payments_per_year)
        rates, payments = np.where(ahead, yearly_rate, rates), np.where(ahead, level, payments)
        balance = np.where(ahead, owed * unpaid_share(yearly_rate, left, np.maximum(year - gone, 0)), balance)
    return Lease(rates, payments, balance)


def yearly_factors(growth: Values, *, term_years: int, payments_per_year: int, lead_years: Values) -> Floats:
    """For each year, the mean of exp(`growth`·t) over the dates of its payments.

    With growth ln(1 + inflation) it indexes a year's equal payments, each to its own date, and with
    −ln(1 + rate) it discounts them.
    """
    dates = np.arange(1, payments_per_year + 1) / payments_per_year
    within_year = np.exp(growth * dates).mean(axis=-1, keepdims=True)
    return np.asarray(within_year * np.exp(growth * (np.arange(term_years) + lead_years)))
