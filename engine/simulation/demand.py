"""What a contract pays when demand departs from its forecast."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values
from ..contracts.schemes import Scheme
from .brownian import brownian_paths, running_sums
from .sampling import Batch, Sampler

_TILE_CELLS = 2**17  # worked on together: few enough to stay in the processor's cache


@dataclass(frozen=True)
class Payments:
    guarantee: Floats  # by draw and year
    clawback_sums: Floats  # by year, over the draws
    guarantee_value: Floats  # by draw
    clawback_value: Floats


def tiles(normals: Floats, sampler: Sampler, size: int) -> Iterator[tuple[slice, Floats, Floats | None]]:
    """A batch's draws, `size` at a time: their rows, Z, and W if `normals` has rows for it after Z's."""
    # A bridge needs new memory, and is quickest a tile at a time. Sums are made in place, and quickest whole.
    sums = running_sums(normals[1:]) if sampler == "random" else None
    for rows in (slice(start, start + size) for start in range(0, normals.shape[1], size)):
        if len(normals) == 1:
            yield rows, normals[0, rows], None
        else:
            yield rows, normals[0, rows], brownian_paths(normals[1:, rows]) if sums is None else sums[rows]


@dataclass(frozen=True, kw_only=True)
class DemandProcess:
    """How demand departs from its forecast. `ramp_up` has an item for every year."""

    bias: float
    ramp_up: Floats
    forecast_error: float
    annual_volatility: float
    risk_premium: float

    def paths(self, level: Floats, wander: Floats | None, forecast: Values = 1.0) -> Floats:
        """forecast · bias · ramp_up · exp(e·Z − e²/2 + σ·W − σ²t/2 − risk_premium·t), by draw and year.

        `level` is Z, one a draw. `wander` is W, over these years or more, and may be None if σ is zero.
        """
        years = np.arange(1, len(self.ramp_up) + 1)
        error, volatility = self.forecast_error, self.annual_volatility
        expected = forecast * self.bias * self.ramp_up * np.exp(-self.risk_premium * years)
        lasting = error * level[:, None] - error**2 / 2
        if wander is None or not volatility:
            return np.asarray(np.multiply(np.exp(lasting), expected, order="F"))
        paths = volatility * wander[:, : len(years)]  # changed in place from here on, which halves the time
        paths += lasting
        paths -= volatility**2 * years / 2
        # Single precision is several times quicker, and its error of 1e-7 is far under that of any sampling.
        np.exp(paths, out=paths, dtype=np.float32)
        paths *= expected
        return paths


@dataclass(frozen=True, kw_only=True)
class Exposure(DemandProcess):
    """A scheme, its forecast base, and the law of the demand that scales that base."""

    scheme: Scheme
    base: Floats

    def bases(self, level: Floats, wander: Floats | None) -> Floats:
        return self.paths(level, wander, self.base)

    def payments(self, batch: Batch, factors: Floats) -> Payments:
        """`factors` discount each year."""
        years = len(self.base)
        normals = batch.normals(1 + years if self.annual_volatility else 1, tabled=True)
        # Each path's payments overwrite its normals, for fresh memory is slow to touch.
        guarantee = normals[1:].T if self.annual_volatility else np.empty((batch.draws, years), order="F")
        paid, taken, clawback_sums = np.empty(batch.draws), np.zeros(batch.draws), np.zeros(years)
        for rows, level, wander in tiles(normals, batch.sampler, max(256, _TILE_CELLS // years)):
            bases = self.bases(level, wander)
            guarantee[rows] = shortfalls = self.scheme.guarantee(bases)
            paid[rows] = discounted(shortfalls, factors)
            if self.scheme.clawback_ratio:
                clawback = self.scheme.clawback(bases)
                taken[rows] = discounted(clawback, factors)
                clawback_sums += clawback.sum(axis=0)
        return Payments(guarantee, clawback_sums, paid, taken)


def discounted(payments: Floats, factors: Floats) -> Floats:
    """Each draw's present value. Not a matrix product, whose rounding can vary with its threads."""
    return np.asarray(np.einsum("dt,t->d", payments, factors))
