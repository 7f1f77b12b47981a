"""Present values on each path.

government_cost = subsidy + payments + guarantee − clawback + termination − takeover
public_cost     = construction·ratio + running costs·ratio − revenue·ratio − ancillary income
value_for_money = public_cost − government_cost + tax
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values
from ..cashflow.discounting import discount_factors
from ..project.model import Close
from ..simulation.demand import discounted
from .flows import ConcessionFlows


@dataclass(frozen=True)
class Factors:
    """What discounts a concession's construction spending, the start of its operation, and each operating year."""

    building: Floats
    opening: float
    operating: Floats


def factors_at(close: Close, rate: float, index: Floats | None = None) -> Factors:
    """To time 0. With the price `index` of years 1, 2, …, `rate` is real, and the index goes on at its last rate."""
    building = len(close.funding.times)
    times = np.concatenate(
        [close.funding.times, np.arange(building, building + close.years + 1, dtype=float)]
    )
    factors = discount_factors(rate, times)
    if index is not None:
        logs, beyond = np.log(np.concatenate([[1.0], index])), np.maximum(times - len(index), 0)
        factors = factors / np.exp(
            np.interp(times, np.arange(len(logs)), logs) + beyond * (logs[-1] - logs[-2])
        )
    return Factors(factors[:building], float(factors[building]), factors[building + 1 :])


def _value(flow: Floats, factors: Floats) -> Values:
    return float((flow * factors).sum()) if flow.ndim == 1 else discounted(flow, factors)


def _at_failure(flows: ConcessionFlows, amounts: Floats, factors: Factors) -> Floats:
    values = np.zeros(flows.paths)
    values[flows.failures.path] = amounts * factors.operating[flows.failures.year]
    return values


def government_values(flows: ConcessionFlows, factors: Factors) -> dict[str, Values]:
    """`government_cost` and its six parts. One that is the same on every path is a number."""
    subsidy = _value(flows.accounts.funding.subsidy, factors.building)
    payments, guarantee, clawback, takeover = (
        _value(flow, factors.operating)
        for flow in (flows.payments, flows.guarantee, flows.clawback, flows.takeover)
    )
    termination = _at_failure(flows, flows.failures.payment, factors) if len(flows.failures.path) else 0.0
    return {
        "government_cost": subsidy + payments + guarantee - clawback + termination - takeover,
        "subsidy_value": subsidy,
        "payments_value": payments,
        "guarantee_value": guarantee,
        "clawback_value": clawback,
        "termination_value": termination,
        "takeover_value": takeover,
    }


def lender_loss(flows: ConcessionFlows, factors: Factors) -> Floats:
    """Suppliers' losses count too."""
    at_end = flows.arrears_lost * factors.operating[-1]
    return np.asarray(_at_failure(flows, flows.failures.lender_loss, factors) + at_end)


def equity_npv(flows: ConcessionFlows, factors: Factors) -> Values:
    close = flows.accounts.close
    paid_in = (
        _value(close.funding.equity, factors.building) + close.schedules.opening_reserve * factors.opening
    )
    return _value(flows.equity, factors.operating) - paid_in


def tax_value(flows: ConcessionFlows, factors: Factors) -> Values:
    return _value(flows.tax, factors.operating)


def user_payments(close: Close, demand: Floats, factors: Factors) -> Floats:
    """The revenue of all years, whoever collects it."""
    return discounted(demand, close.prices.revenue * factors.operating)


@dataclass(frozen=True, kw_only=True)
class PublicRatios:
    """A public project's amounts, over the proposal's."""

    construction_cost: float = 1.0
    operating_cost: float = 1.0
    revenue: float = 1.0


def public_cost(close: Close, demand: Floats, factors: Factors, ratios: PublicRatios) -> Floats:
    """Of building and running the same facility with public money. It is built when the company would build."""
    prices = close.prices
    fixed = (prices.operating_cost + prices.lifecycle_cost) * ratios.operating_cost - prices.ancillary_income
    moving = prices.variable_cost * ratios.operating_cost - prices.revenue * ratios.revenue
    built = _value(prices.construction_cost, factors.building) * ratios.construction_cost
    return np.asarray(
        built + _value(fixed, factors.operating) + discounted(demand, moving * factors.operating)
    )
