"""Internal rates of return. Written here because the libraries miss roots or fail on amounts in won."""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats
from .roots import real_roots

_TILE_CELLS = 300_000  # solved together: few enough to stay in the processor's cache
_SEARCH_CELLS = 2**22  # bounds the memory of the full search, which can hold periods² numbers a series
_HALLEY_STEPS = 12


def irrs(flows: Floats, times: Floats | None = None) -> Floats:
    """Every real root above −1, ascending along the last axis and padded with NaN.

    `times` are in years and strictly ascending; by default the flows are a year apart.
    """
    if flows.ndim == 1 and _changes_sign_once(flows[:, None])[0]:
        sole = _quick_rates(flows[None], times)
        if not np.isnan(sole[0]):
            return sole
    roots = _every_rate(flows.reshape(-1, flows.shape[-1]), times)
    return roots.reshape(*flows.shape[:-1], roots.shape[1])


def preferred(roots: Floats) -> Floats:
    """The smallest root that is not negative, else the largest; NaN if there is none."""
    smallest = np.fmin.reduce(np.where(roots >= 0, roots, np.nan), axis=-1, initial=np.nan)
    return np.asarray(np.where(np.isnan(smallest), np.fmax.reduce(roots, axis=-1, initial=np.nan), smallest))


def irr(flows: Floats, times: Floats | None = None) -> Floats:
    """`preferred(irrs(flows, times))`, quickly for many series."""
    rows = flows.reshape(-1, flows.shape[-1])
    rates = _quick_rates(rows, times)
    unsolved, tile = np.flatnonzero(np.isnan(rates)), max(1, _SEARCH_CELLS // rows.shape[1] ** 2)
    for chosen in (unsolved[start : start + tile] for start in range(0, len(unsolved), tile)):
        rates[chosen] = preferred(_every_rate(rows[chosen], times))
    return rates.reshape(flows.shape[:-1])


def _every_rate(rows: Floats, times: Floats | None) -> Floats:
    rows = np.where(np.isfinite(rows).all(axis=1, keepdims=True), rows, 0.0)
    return _as_rates(real_roots(rows, np.arange(rows.shape[1], dtype=float) if times is None else times))


def _quick_rates(rows: Floats, times: Floats | None) -> Floats:
    """The preferred root of evenly spaced flows, or NaN where it takes the full search."""
    rates, periods = np.full(len(rows), np.nan), rows.shape[1]
    gaps = np.ones(periods - 1) if times is None else times[1:] - times[:-1]
    if periods > 1 and gaps.max() - gaps.min() <= 1e-12 * gaps[0]:
        size = max(256, _TILE_CELLS // periods)
        for start in range(0, len(rows), size):
            tile = np.ascontiguousarray(rows[start : start + size].T)
            rates[start : start + size] = _as_rates(_sole_root(tile) / gaps[0])
    return rates


def _as_rates(log_growth: Floats) -> Floats:
    # A root at zero must not come out as −1e-17, or `preferred` would pass it over.
    with np.errstate(over="ignore"):
        rates = np.where(np.abs(log_growth) < 1e-13, 0.0, np.expm1(log_growth))
    return np.asarray(np.maximum(rates, np.nextafter(-1, 0)))


def _changes_sign_once(series: Floats) -> Flags:
    """Whether each column has all of one sign before all of the other."""
    if series.shape[1] == 1:  # a single valuation, for which this is a tenth of the time
        gained = series[series != 0] > 0
        return np.array([np.count_nonzero(gained[1:] != gained[:-1]) == 1])
    places = np.arange(1, len(series) + 1, dtype=np.min_scalar_type(len(series)))[:, None]
    gains, losses = (series > 0).view(np.uint8), (series < 0).view(np.uint8)

    def before(earlier: NDArray[np.uint8], later: NDArray[np.uint8]) -> Flags:
        return np.asarray((earlier * places).max(axis=0) <= len(series) - (later * places[::-1]).max(axis=0))

    return before(losses, gains) ^ before(gains, losses)  # both hold if there is only one sign


def _sole_root(flows: Floats) -> Floats:
    """ln(1 + rate) a period for each column, or NaN unless Halley's root is provably the preferred one.

    One sign change in the flows means one root (Descartes). One in their running total means one
    positive root (Norstrøm 1972).
    """
    with np.errstate(all="ignore"):
        root = _halley(flows)
        proven = _changes_sign_once(flows)
        if not proven.all():
            running = np.cumsum(flows[:, ~proven], axis=0)
            no_root_at_zero = np.abs(running[-1]) > 1e-9 * np.abs(running).max(axis=0)
            proven[~proven] = _changes_sign_once(running) & no_root_at_zero & (root[~proven] > 0)
    return np.where(proven, root, np.nan)


def _halley(flows: Floats) -> Floats:
    # Start where inflows and outflows balance, each taken as a lump with its mean time and spread.
    powers = np.arange(len(flows), dtype=float) ** np.arange(3)[:, None]
    terms = np.abs(flows)
    gross, net = np.vecmat(powers, terms), np.vecmat(powers, flows)
    gains, losses = gross + net, gross - net  # both doubled, which their ratios do not feel
    gain_time, loss_time = gains[1] / gains[0], losses[1] / losses[0]
    lag, excess = gain_time - loss_time, np.log(gains[0] / losses[0])
    spread = (gains[2] / gains[0] - gain_time**2) - (losses[2] / losses[0] - loss_time**2)
    root = excess / lag * (1 + np.clip(spread * excess / (2 * lag**2), -0.5, 1))

    roots, active = np.full(len(root), np.nan), np.arange(len(root))
    for left in reversed(range(_HALLEY_STEPS)):
        terms = _powers(np.exp(-root), out=terms[:, : len(root)])
        terms *= flows
        value, slope, bend = np.vecmat(powers, terms)
        newton = value / slope
        step = newton / np.maximum(1 - newton * bend / (2 * slope), 0.25)
        root = root + step
        # What is left is about the cube of the step, times the square of the flows' length.
        settled = (np.abs(step) * len(flows) < 2e-4) & np.isfinite(bend)
        if 2 * np.count_nonzero(settled) > len(settled) or not left:
            roots[active[settled]] = root[settled]
            if settled.all():
                break
            active, root, flows = active[~settled], root[~settled], np.compress(~settled, flows, axis=1)
    return roots


def _powers(factor: Floats, *, out: Floats) -> Floats:
    """factor⁰, factor¹, … down the rows, doubling the rows known at each turn."""
    out[0], known = 1.0, 1
    while known < len(out):
        more = min(known, len(out) - known)
        np.multiply(out[:more], factor, out=out[known : known + more])
        factor, known = factor * factor, known + more
    return out
