"""One rule's payment at every year's end, and as a result gives it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from app.kinds.shared.termination import PaymentRule
from app.schema.declaring.results import Json, rows
from engine.arrays import Floats, Integers, Values
from engine.project.model import Accounts
from engine.project.termination import Bases, TerminationRule, bases_by_year, between_year_ends, year_ends

_LEVEL = 1e-12  # rounding does not choose the largest among level years


@dataclass(frozen=True)
class Payments:
    """At each of `ends`, the first of which is the start of construction."""

    rule: TerminationRule
    ends: Integers
    bases: Bases
    parts: dict[str, Floats]
    amounts: Floats

    @classmethod
    def of(cls, given: PaymentRule, accounts: Accounts) -> Self:
        rule, ends = given.build(accounts.close.years), year_ends(accounts.close)
        bases = bases_by_year(accounts, rule)
        return cls(rule, ends, bases, vars(rule.parts(bases, ends)), rule.payment(bases, ends))

    def at(self, after_years: Values) -> Floats:
        return between_year_ends(self.amounts, self.ends, after_years)

    def parts_at(self, after_years: float) -> dict[str, float]:
        return {
            name: float(between_year_ends(part, self.ends, after_years)) for name, part in self.parts.items()
        }

    def schedule(self, years: Integers, vat_rate: float = 0.0) -> Json:
        """The fields of a `PaymentSchedule`. `years` label the construction and operating years."""
        paid = self.amounts[1:]
        parts = {name: part[1:] for name, part in self.parts.items()}
        table = rows(year=years, after_years=self.ends[1:], **parts, payment=paid, vat=paid * vat_rate)
        return largest(paid, years) | {"years": table}


def largest(paid: Floats, years: Integers) -> Json:
    most = paid.max()
    first = int(years[np.argmax(paid >= most * (1 - _LEVEL))])
    return {"largest_payment": most, "largest_year": first if most > 0 else None}
