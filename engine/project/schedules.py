"""What the loans ask for in each operating year, and the reserves that are held against what lies ahead."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..arrays import Floats, Values
from .debt import Loan, Schedule


@dataclass(frozen=True, kw_only=True)
class Schedules:
    """The loans as signed, by operating year. Balances and `reserve_targets` start as operation begins,
    and so have one more item."""

    by_loan: Sequence[Schedule]
    interest: Floats
    senior_service: Floats
    subordinated_service: Floats
    reserve_targets: Floats
    arrears_rate: Values
    loans: Sequence[Loan]

    def balances(self, *, subordinated: bool) -> Floats:
        pairs = zip(self.loans, self.by_loan, strict=True)
        owed = (schedule.balances for loan, schedule in pairs if loan.subordinated == subordinated)
        return sum(owed, np.zeros(self.interest.shape[-1] + 1))

    @property
    def are_sculpted(self) -> bool:
        return any(loan.repayment == "sculpted" for loan in self.loans)

    @property
    def principal(self) -> Floats:
        return sum((schedule.principal for schedule in self.by_loan), np.zeros(self.interest.shape[-1]))

    @property
    def opening_reserve(self) -> Floats:
        return self.reserve_targets[..., 0]


def schedule_debt(
    loans: Sequence[Loan], by_loan: Sequence[Schedule], *, years: int, reserve_months: Values
) -> Schedules:
    """The reserve's target at each year's end is `reserve_months` of the next year's senior service."""
    interest = senior = subordinated = np.zeros(years)
    for loan, schedule in zip(loans, by_loan, strict=True):
        charged = schedule.interest
        interest, service = interest + charged, charged + schedule.principal
        if loan.subordinated:
            subordinated = subordinated + service
        else:
            senior = senior + service
    targets = np.zeros(years + 1)
    if np.any(reserve_months):
        ahead = np.maximum(senior, 0) * (reserve_months / 12)
        targets = np.concatenate([ahead, np.zeros_like(ahead[..., :1])], axis=-1)
    rates = [loan.rate for loan in loans if loan.subordinated]
    return Schedules(
        loans=loans,
        by_loan=by_loan,
        interest=interest,
        senior_service=senior,
        subordinated_service=subordinated,
        reserve_targets=targets,
        arrears_rate=reduce(np.maximum, rates) if rates else 0.0,
    )


@dataclass(frozen=True)
class LifecycleReserve:
    """By operating year: what is saved, what is spent, and the balance as the year opens and closes."""

    deposit: Floats
    cost: Floats
    opening: Floats
    balance: Floats


def save_for_lifecycle(cost: Floats) -> LifecycleReserve:
    """Each outlay is saved evenly over the years since the one before, its own year included."""
    years = cost.shape[-1]
    if not cost.any():
        return LifecycleReserve(*[np.zeros(years)] * 4)
    year = np.arange(years)
    following = np.minimum.accumulate(np.where(cost > 0, year, years - 1)[..., ::-1], axis=-1)[..., ::-1]
    previous = np.full(cost.shape, -1)
    previous[..., 1:] = np.maximum.accumulate(np.where(cost > 0, year, -1), axis=-1)[..., :-1]
    deposit = np.take_along_axis(cost, following, axis=-1) / (following - previous)
    opening = deposit * (year - previous - 1)
    return LifecycleReserve(deposit, cost, opening, np.where(cost > 0, 0.0, opening + deposit))
