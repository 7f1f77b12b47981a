"""The return on private investment when rates and inflation depart from plan (Park 2008, 4.1.1 and 4.2.1).

Park names this return and does not print its formula. Here it is the IRR of all private capital, equity
and debt together, with any debt service beyond the plan's counted as a cost. At the planned rates it
is the project's nominal IRR after tax, or the lease's own rate.
"""

import numpy as np

from ..arrays import Floats, Values
from ..cashflow.irr import irr
from ..project.model import Accounts, end_to_end


def yearly_inflation(changes: Floats, periods_per_year: int) -> Floats:
    """Each period's change in prices, kept up for a year."""
    return np.asarray(np.expm1(periods_per_year * np.log1p(changes)))


def project_return(actual: Accounts, planned: Accounts) -> Floats:
    """The two accounts differ only in their loans' rates."""
    spending, cash = planned.funding.spending, planned.project_cash - planned.taxes.paid
    reserve = (actual.close.schedules.opening_reserve - planned.close.schedules.opening_reserve)[..., None]
    paid = end_to_end(spending[..., :-1], spending[..., -1:] + reserve)
    return irr(end_to_end(-paid, cash + (actual.equity_cash - planned.equity_cash)))


def lease_return(
    investment: Values, lease: Floats, extra_service: Floats, *, payments_per_year: int
) -> Floats:
    """`lease` and `extra_service` are yearly totals. Operating cost is reimbursed, and so nets to nothing."""
    receipts = np.repeat((lease - extra_service) / payments_per_year, payments_per_year, axis=-1)
    flows = end_to_end(-np.atleast_1d(investment), receipts)
    return irr(flows, np.arange(flows.shape[-1]) / payments_per_year)
