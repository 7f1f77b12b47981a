"""Fits probability distributions to samples by maximum likelihood, and ranks them.

Park (2008) does this with Crystal Ball. Lognormal and gamma distributions start at zero, so they are
fitted only to positive samples; beta, triangular and uniform distributions have both their ends fitted.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import betaln, digamma, ndtri

from ..arrays import Floats
from ..simulation.distributions import Distribution, named

Family = Literal["normal", "lognormal", "gamma", "beta", "triangular", "uniform"]
Parameters = dict[str, float]

_WIDEST = 10.0  # how far an end may lie from the samples, in their ranges; by then a beta is all but a gamma
_NARROWEST = 1e-9


@dataclass(frozen=True)
class FittedDistribution:
    family: Family
    parameters: Parameters
    law: Distribution
    count: int
    log_likelihood: float
    ks_statistic: float

    @property
    def aic(self) -> float:
        return 2 * len(self.parameters) - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        return float(len(self.parameters) * np.log(self.count) - 2 * self.log_likelihood)

    @property
    def score(self) -> float:
        """BIC with a charge for a small sample, 2k(k + 1)/n, as AICc has to first order. Lowest is best.

        A fitted end hugs the outermost sample and so flatters the likelihood more than a mean or a
        deviation does: in k it counts twice. Simulation, not theory, is the ground for that weight.
        """
        weight = len(self.parameters) + len(self.parameters.keys() & {"min", "max"})
        return self.bic + 2 * weight * (weight + 1) / self.count

    @property
    def ks_p_value(self) -> float:
        """Too kind, as the distribution was fitted to these very samples: a low value is still a sure misfit."""
        from scipy.stats import kstwo

        return float(kstwo.sf(self.ks_statistic, self.count))


def is_constant(values: Floats) -> bool:
    """Or so nearly that a spread would be mostly rounding."""
    return bool(np.ptp(values) <= 1e-9 * np.abs(values).max() + 1e-100)


def ranked_fits(samples: Floats, families: Iterable[Family]) -> list[FittedDistribution]:
    """The best first, by `score`. A family that cannot fit is left out."""
    ordered, fits = np.sort(samples), []
    for family in families:
        if family in ("lognormal", "gamma") and ordered[0] <= 0:
            continue
        parameters = {name: float(value) for name, value in _ESTIMATORS[family](ordered).items()}
        law = named(family, **parameters)
        below = law.whole.cdf(ordered) - np.arange(len(ordered)) / len(ordered)
        distance = float(max(below.max(), 1 / len(ordered) - below.min()))
        likelihood = float(law.whole.logpdf(ordered).sum())
        if np.isfinite(likelihood + distance):
            fits.append(FittedDistribution(family, parameters, law, len(ordered), likelihood, distance))
    return sorted(fits, key=lambda fit: fit.score)


def normal_score_correlations(histories: Floats) -> Floats:
    """The correlations of a Gaussian copula, from series of shape (series, time). Always consistent."""
    from scipy.stats import rankdata

    return np.atleast_2d(np.corrcoef(ndtri(rankdata(histories, axis=-1) / (histories.shape[-1] + 1))))


def _unit(ordered: Floats) -> Floats:
    return np.asarray((ordered - ordered[0]) / np.ptp(ordered))


def _ends(ordered: Floats, below: float, above: float) -> Parameters:
    """`below` and `above` are in ranges. An end is never left on a sample, where the density may be zero."""
    width, least = np.ptp(ordered), 8 * np.spacing(np.abs(ordered).max())
    return {"min": ordered[0] - max(below * width, least), "max": ordered[-1] + max(above * width, least)}


def _normal(ordered: Floats) -> Parameters:
    return {"mean": ordered.mean(), "std": _unit(ordered).std() * np.ptp(ordered)}


def _lognormal(ordered: Floats) -> Parameters:
    logs = np.log(ordered)
    mean = np.exp(logs.mean() + logs.var() / 2)
    return {"mean": mean, "std": mean * np.sqrt(np.expm1(logs.var()))}


def _gamma(ordered: Floats) -> Parameters:
    """The shape k solves ln k − ψ(k) = ln mean − mean ln, and lies between 1/2 and 1 over that gap."""
    from scipy.optimize import brentq

    mean = ordered.mean()
    gap = float((ordered / mean - 1 - np.log(ordered / mean)).mean())
    if not 1e-10 < gap < np.inf:  # the equation and the density are then lost in rounding
        return {"mean": mean, "std": np.nan}
    if gap < 1e-5:
        shape = 1 / (2 * gap) + 1 / 6
    else:
        shape = brentq(lambda k: np.log(k) - digamma(k) - gap, 0.4 / gap, 1.1 / gap)
    return {"mean": mean, "std": mean / np.sqrt(shape)}


def _uniform(ordered: Floats) -> Parameters:
    """The unbiased ends. The likeliest are the extreme samples, which always understate the range."""
    return _ends(ordered, 1 / (len(ordered) - 1), 1 / (len(ordered) - 1))


def _triangular(ordered: Floats) -> Parameters:
    """For given ends the likeliest mode is one of the samples, so only the ends are searched."""
    from scipy.optimize import minimize

    unit, ranks = _unit(ordered), np.arange(len(ordered))

    def by_mode(log_margins: Floats) -> Floats:
        below, above = np.exp(log_margins)
        rising, falling = np.log(unit + below), np.log(1 + above - unit)
        left = np.cumsum(rising) - (ranks + 1) * rising
        right = (np.cumsum(falling[::-1]) - (ranks + 1) * falling[::-1])[::-1]
        return np.asarray((left + right) / len(unit) - np.log1p(below + above))

    # The likelihood has a peak for each right-angled triangle, besides those between them.
    usual, least = -np.log(len(unit)) / 2, np.log(_NARROWEST)
    bounds, options = [(least, np.log(_WIDEST))] * 2, {"xatol": 1e-4, "fatol": 1e-10, "maxfev": 200}
    searches = (
        minimize(lambda at: -by_mode(at).max(), start, method="Nelder-Mead", bounds=bounds, options=options)  # type: ignore[call-overload]
        for start in ((usual, usual), (least, usual), (usual, least))
    )
    best = min(searches, key=lambda search: search.fun).x
    return _ends(ordered, *np.exp(best)) | {"mode": ordered[by_mode(best).argmax()]}


def _beta(ordered: Floats) -> Parameters:
    """With a shape under 1 the likelihood grows without bound as an end nears a sample. So each end stays
    away by the gap between the two outermost values, or by the mean gap if that is less."""
    from scipy.optimize import minimize

    unit = _unit(ordered)

    def misfit(logs: Floats) -> tuple[float, Floats]:
        a, b, below, above = values = np.exp(logs)
        rising, falling, width = unit + below, 1 + above - unit, 1 + below + above
        left, right = np.log(rising / width).mean(), np.log(falling / width).mean()
        slopes = [
            left - digamma(a) + digamma(a + b),
            right - digamma(b) + digamma(a + b),
            (a - 1) * (1 / rising).mean() - (a + b - 1) / width,
            (b - 1) * (1 / falling).mean() - (a + b - 1) / width,
        ]
        return np.log(width) + betaln(a, b) - (a - 1) * left - (b - 1) * right, -values * slopes

    gaps = np.clip([unit[unit > 0][0], 1 - unit[unit < 1][-1]], _NARROWEST, 1 / len(unit))
    bounds = np.log([(1e-2, 1e5), (1e-2, 1e5), (gaps[0], _WIDEST), (gaps[1], _WIDEST)])

    def by_moments(below: float, above: float) -> Floats:
        shares = (unit + below) / (1 + below + above)
        mean = shares.mean()
        total = mean * (1 - mean) / shares.var() - 1
        return np.clip(np.log([mean * total, (1 - mean) * total, below, above]), *bounds.T)

    options = {"ftol": 1e-13, "gtol": 1e-8, "maxfun": 200}
    searches = (
        minimize(misfit, by_moments(*margins), jac=True, method="L-BFGS-B", bounds=bounds, options=options)  # type: ignore[call-overload]
        for margins in (gaps, (0.3, 0.3))
    )
    a, b, below, above = np.exp(min(searches, key=lambda search: search.fun).x)
    return {"a": a, "b": b} | _ends(ordered, below, above)


_ESTIMATORS: dict[Family, Callable[[Floats], Parameters]] = {
    "normal": _normal,
    "lognormal": _lognormal,
    "gamma": _gamma,
    "beta": _beta,
    "triangular": _triangular,
    "uniform": _uniform,
}
FAMILIES = tuple(_ESTIMATORS)
