"""Measures of a cash flow other than its IRR."""

import numpy as np

from ..arrays import EPSILON, Floats, Values, ratio
from .discounting import present_value


def by_time(amounts: Floats, times: Floats) -> Floats:
    """The total at each distinct time, ascending."""
    order = np.argsort(times, kind="stable")
    _, starts = np.unique(times[order], return_index=True)
    return np.add.reduceat(amounts[..., order], starts, axis=-1)


def net_flows(inflows: Floats, outflows: Floats) -> Floats:
    """Inflows less outflows. Rounding dust becomes zero, for its sign would add a false IRR."""
    net = inflows - outflows
    dust = np.abs(net) <= 4 * EPSILON * inflows
    return np.where(dust, 0.0, net) if dust.any() else np.asarray(net)


def modified_irr(flows: Floats, times: Floats, *, finance_rate: Values, reinvest_rate: Values) -> Floats:
    """The yearly growth from outflows discounted to the first time, to inflows compounded to the last."""
    invested = present_value(np.maximum(-flows, 0), finance_rate, times - times[0])
    returned = present_value(np.maximum(flows, 0), reinvest_rate, times - times[-1])
    growth = np.where(returned > 0, ratio(returned, invested), np.nan)
    return np.asarray(np.expm1(ratio(np.log(growth), times[-1] - times[0])))


def payback(flows: Floats, times: Floats) -> Floats:
    """When the running total stops being negative for good, interpolated between two flows.

    Zero if it is never negative, and NaN if it ends negative.
    """
    running = np.cumsum(flows, axis=-1)
    behind = running < -8 * EPSILON * np.abs(flows).sum(axis=-1, keepdims=True)
    # Each step out of the red gives a crossing, and the last is the largest.
    leaves = behind[..., :-1] & ~behind[..., 1:]
    share = -running[..., :-1] / np.where(leaves, flows[..., 1:], 1.0)
    crossings = times[:-1] + np.minimum(share, 1) * (times[1:] - times[:-1])
    return np.where(behind[..., -1], np.nan, crossings.max(axis=-1, where=leaves, initial=0.0))
