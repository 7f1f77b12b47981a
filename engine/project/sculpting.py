"""Several loans sculpted to one level of cover, whatever the order in which they are listed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..arrays import Flags, Floats, Values
from .debt import Loan, Schedule, sculpted_schedule

_MOST_SWEEPS = 60


@dataclass(frozen=True)
class _Pool:
    """Loans of one tenor and grace. They are repaid in proportion, and so act as one at their mean rate.

    `members` says which loans they are, on each draw.
    """

    loan: Loan
    members: list[Flags]


def _pools(loans: Sequence[Loan], owed: Sequence[Floats]) -> Iterator[_Pool]:
    """Those that end first come first, and of them those that start last. A draw with fewer pools than
    another repeats its last."""
    ranks = [np.atleast_1d(1000.0 * loan.tenor - loan.grace_years) for loan in loans]
    last, rank = reduce(np.maximum, ranks), np.full(1, -np.inf)
    while (rank < last).any():
        rank = reduce(np.minimum, [np.where(own > rank, own, last) for own in ranks])
        members = [own == rank for own in ranks]
        weights = [member * np.maximum(amount, 1e-300) for member, amount in zip(members, owed, strict=True)]
        total = sum(weights)
        rate = sum(weight / total * loan.rate for weight, loan in zip(weights, loans, strict=True))
        tenor = np.ceil(rank / 1000)
        yield _Pool(Loan(share=1.0, rate=rate, tenor=tenor, grace_years=1000 * tenor - rank), members)


def _sculpt_together(
    loans: Sequence[Loan], owed: Sequence[Floats], cash: Floats, prior_service: Values
) -> list[Schedule]:
    """All start as interest only. Each pool in turn is then sculpted around the others, until none moves."""
    if len(loans) == 1:
        return [sculpted_schedule(loans[0], owed[0], cash, prior_service)]
    pools, flat = list(_pools(loans, owed)), np.ones(cash.shape[-1] + 1)
    unpaid = [flat] * len(loans)

    def schedules() -> list[Schedule]:
        return [Schedule(a * left, loan.rate) for loan, a, left in zip(loans, owed, unpaid, strict=True)]

    for _ in range(_MOST_SWEEPS):
        before = unpaid
        for pool in pools:
            amount = sum(member * own for member, own in zip(pool.members, owed, strict=True))
            amount = np.where(amount > 0, amount, 1.0)
            others = sum(~member * own.service for member, own in zip(pool.members, schedules(), strict=True))
            left = sculpted_schedule(pool.loan, amount, cash, prior_service + others).balances / amount
            unpaid = [np.where(member, left, own) for member, own in zip(pool.members, unpaid, strict=True)]
        moved = any((np.abs(new - old) > 1e-13).any() for new, old in zip(unpaid, before, strict=True))
        if len(pools) == 1 or not moved:
            break
    return schedules()


def sculpt(loans: Sequence[Loan], schedules: Sequence[Schedule], cash: Floats) -> list[Schedule]:
    """`schedules` with those of the sculpted loans fitted to `cash`: senior debt first, and then the rest."""
    fitted, prior = list(schedules), np.zeros(cash.shape[-1])
    for subordinated in (False, True):
        rank = [at for at, loan in enumerate(loans) if loan.subordinated == subordinated]
        chosen = [at for at in rank if loans[at].repayment == "sculpted"]
        prior = sum((fitted[at].service for at in rank if at not in chosen), prior)
        if chosen:
            owed = [schedules[at].balances[..., :1] for at in chosen]
            found = _sculpt_together([loans[at] for at in chosen], owed, cash, prior)
            for at, schedule in zip(chosen, found, strict=True):
                fitted[at], prior = schedule, prior + schedule.service
    return fitted
