"""What a project earns at a given demand, before any top-up, financing and tax."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Values
from ..cashflow.measures import net_flows
from ..contracts.schemes import Scheme


@dataclass(frozen=True, kw_only=True)
class Operations:
    """Actual amounts by operating year. `payments` are the lease and availability payment, after deductions."""

    revenue: Floats
    operating_cost: Floats
    variable_cost: Floats
    ancillary_income: Floats
    guarantee: Floats
    clawback: Floats
    payments: Values = 0.0

    @cached_property
    def cash(self) -> Floats:
        # What seldom varies by path is added up first.
        income = self.revenue + (self.guarantee + (self.ancillary_income + self.payments))
        return net_flows(income, self.variable_cost + (self.operating_cost + self.clawback))


def operate(
    revenue: Floats,
    *,
    operating_cost: Floats,
    variable_cost: Floats,
    ancillary_income: Floats,
    scheme: Scheme | None,
    payments: Values = 0.0,
) -> Operations:
    guarantee = clawback = np.zeros(revenue.shape[-1])
    if scheme:
        base = scheme.base(revenue, variable_cost)
        guarantee = scheme.guarantee(base)
        if np.any(scheme.clawback_ratio):
            clawback = scheme.clawback(base)
    return Operations(
        revenue=revenue,
        operating_cost=operating_cost,
        variable_cost=variable_cost,
        ancillary_income=ancillary_income,
        guarantee=guarantee,
        clawback=clawback,
        payments=payments,
    )
