"""Distributions of uncertain inputs, and rank correlation between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from ..arrays import EPSILON, Floats


@dataclass(frozen=True)
class Distribution:
    """A frozen scipy distribution, cut off at `low` and `high`."""

    whole: Any
    low: float = -np.inf
    high: float = np.inf

    def truncated(self, low: float | None, high: float | None) -> "Distribution":
        return Distribution(self.whole, -np.inf if low is None else low, np.inf if high is None else high)

    def _span(self) -> tuple[float, float, Any]:
        # Far out in the upper tail the distribution function rounds to 1; its complement does not.
        upper = self.whole.cdf(self.low) > 0.5
        measure, inverse = (self.whole.sf, self.whole.isf) if upper else (self.whole.cdf, self.whole.ppf)
        return float(measure(self.low)), float(measure(self.high)), inverse

    @property
    def mass(self) -> float:
        """The probability that the whole distribution gives to the range kept."""
        start, end, _ = self._span()
        return abs(end - start)

    def quantiles(self, probabilities: Floats) -> Floats:
        start, end, inverse = self._span()
        return np.asarray(np.clip(inverse(start + probabilities * (end - start)), self.low, self.high))


def _from_scipy(name: str, *shapes: float, loc: float = 0.0, scale: float) -> Distribution:
    import scipy.stats  # a second to load, which most commands need not spend

    return Distribution(getattr(scipy.stats, name)(*shapes, loc=loc, scale=scale))


def normal(mean: float, std: float) -> Distribution:
    return _from_scipy("norm", loc=mean, scale=std)


def lognormal(mean: float, std: float) -> Distribution:
    """`mean` and `std` are of the value itself, not of its logarithm."""
    variance = np.log1p((std / mean) ** 2)
    return _from_scipy("lognorm", np.sqrt(variance), scale=mean * np.exp(-variance / 2))


def gamma(mean: float, std: float) -> Distribution:
    return _from_scipy("gamma", (mean / std) ** 2, scale=std * (std / mean))


def uniform(low: float, high: float) -> Distribution:
    return _from_scipy("uniform", loc=low, scale=high - low)


def triangular(low: float, mode: float, high: float) -> Distribution:
    return _from_scipy("triang", (mode - low) / (high - low), loc=low, scale=high - low)


def beta(a: float, b: float, low: float, high: float) -> Distribution:
    return _from_scipy("beta", a, b, loc=low, scale=high - low)


def pert(low: float, mode: float, high: float) -> Distribution:
    """The beta distribution with this mode and a mean of (low + 4·mode + high)/6."""
    share = (mode - low) / (high - low)
    return beta(1 + 4 * share, 1 + 4 * (1 - share), low, high)


def named(distribution: str, **parameters: float) -> Distribution:
    """A distribution by the names that a request gives it and its parameters."""
    builders: tuple[Callable[..., Distribution], ...] = (
        normal,
        lognormal,
        gamma,
        uniform,
        triangular,
        beta,
        pert,
    )
    ends = {"min": "low", "max": "high"}
    build = next(builder for builder in builders if builder.__name__ == distribution)
    return build(**{ends.get(name, name): value for name, value in parameters.items()})


def copula_factor(rank_correlations: Floats) -> Floats | None:
    """The matrix that turns independent normals into ones with these Spearman correlations."""
    return correlating_factor(_as_normal(rank_correlations))


def _as_normal(rank_correlations: Floats) -> Floats:
    return np.asarray(2 * np.sin(np.pi * rank_correlations / 6))


def nearest_copula(rank_correlations: Floats) -> tuple[Floats, Floats]:
    """The factor of the Gaussian copula nearest to these Spearman correlations, and those that it has.

    Inputs can have rank correlations whose normal equivalents no normals can. The nearest correlation matrix
    is then found by alternating projections, with Dykstra's correction (Higham 2002, algorithm 3.3).
    """
    if (exact := copula_factor(rank_correlations)) is not None:
        return exact, rank_correlations
    matrix, correction = _as_normal(rank_correlations), np.zeros_like(rank_correlations)
    for _ in range(200):
        shifted = matrix - correction
        factor = _square_root(*np.linalg.eigh(shifted))
        matrix = factor @ factor.T
        correction, gap = matrix - shifted, np.abs(np.diag(matrix) - 1).max()
        np.fill_diagonal(matrix, 1)
        if gap < 1e-10:
            break
    factor = factor / np.linalg.norm(
        factor, axis=1, keepdims=True
    )  # so each input keeps its own distribution
    return factor, 6 / np.pi * np.arcsin(factor @ factor.T / 2)


def correlating_factor(correlations: Floats) -> Floats | None:
    """The matrix that gives independent normals these correlations; None if no normals can have them.

    Perfect correlation is allowed, so this is the symmetric square root and not a Cholesky factor.
    """
    eigenvalues, vectors = np.linalg.eigh(correlations)
    return None if eigenvalues[0] < -1e-9 else _square_root(eigenvalues, vectors)


def _square_root(eigenvalues: Floats, vectors: Floats) -> Floats:
    """Of a symmetric matrix, with any negative eigenvalue taken as zero."""
    return np.asarray((vectors * np.sqrt(np.where(eigenvalues < 1e-12, 0, eigenvalues))) @ vectors.T)


def joint_draws(laws: Sequence[Distribution], normals: Floats, factor: Floats | None) -> Floats:
    """A row of draws from each distribution, tied by a Gaussian copula whose `factor` correlates the normals."""
    if factor is not None:
        normals = np.einsum("ij,jd->id", factor, normals)
    shares = np.minimum(ndtr(normals), 1 - EPSILON)
    return np.array([each.quantiles(row) for each, row in zip(laws, shares, strict=True)])
