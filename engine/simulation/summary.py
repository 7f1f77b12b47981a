"""What a batch of draws leaves behind: small summaries that merge by `+`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from ..arrays import Floats, Integers
from .sampling import Batch
from .sketch import Sketch

_OUTPUT_PRECISION = 10  # percentiles within 0.1%
_YEARLY_PRECISION = 7  # within 0.8%, and far closer where the density is smooth


@dataclass(frozen=True)
class Tally:
    """One output. Draws that are NaN or infinite are counted as undefined, and left out of the rest."""

    undefined: int
    count: int
    mean: float
    squares: float  # of deviations from the mean
    sketch: Sketch | None
    replicate_counts: Integers
    replicate_sums: Floats

    @staticmethod
    def of(values: Floats, batch: Batch) -> "Tally":
        defined = np.isfinite(values)
        whole = defined.all()
        kept = values if whole else values[defined]
        if not len(kept):
            return Tally(len(values), 0, np.nan, 0.0, None, np.empty(0, np.int64), np.empty(0))
        starts = np.arange(0, len(values), batch.replicate_draws)
        mean = float(kept[0] + (kept - kept[0]).mean())  # exact when the output is constant
        return Tally(
            undefined=len(values) - len(kept),
            count=len(kept),
            mean=mean,
            squares=float(np.square(kept - mean).sum()),
            sketch=Sketch.of(kept, precision=_OUTPUT_PRECISION),
            replicate_counts=np.diff(starts, append=len(values))
            if whole
            else np.add.reduceat(defined, starts, dtype=np.int64),
            replicate_sums=np.add.reduceat(values if whole else np.where(defined, values, 0.0), starts),
        )

    def __add__(self, other: "Tally") -> "Tally":
        """The pairwise update of Chan, Golub & LeVeque (1983)."""
        undefined, count = self.undefined + other.undefined, self.count + other.count
        if self.sketch is None or other.sketch is None:
            kept = other if self.sketch is None else self
            return Tally(**{**vars(kept), "undefined": undefined})
        gap = other.mean - self.mean
        return Tally(
            undefined=undefined,
            count=count,
            mean=self.mean + gap * other.count / count,
            squares=self.squares + other.squares + gap * gap * self.count * other.count / count,
            sketch=self.sketch + other.sketch,
            replicate_counts=np.concatenate([self.replicate_counts, other.replicate_counts]),
            replicate_sums=np.concatenate([self.replicate_sums, other.replicate_sums]),
        )

    @property
    def std(self) -> float:
        return float(np.sqrt(self.squares / (self.count - 1))) if self.count > 1 else np.nan

    def standard_error(self, *, independent: bool) -> float:
        """Of the mean. Sobol draws are not independent, but their replicates are."""
        replicates = int(np.count_nonzero(self.replicate_counts))
        if independent or replicates < 2 or not self.squares:
            return float(self.std / np.sqrt(max(self.count, 1)))
        return _error_between(self.replicate_sums, self.replicate_counts, self.mean)


def _error_between(sums: Floats, counts: Integers, mean: float) -> float:
    replicates, scatter = np.count_nonzero(counts), np.square(sums - counts * mean).sum()
    return (
        float(np.sqrt(scatter * replicates / (replicates - 1)) / counts.sum()) if replicates > 1 else np.nan
    )


def combined(terms: Sequence[tuple[float, Tally]]) -> tuple[float, float]:
    """The mean and standard error of a weighted sum of outputs, such as a difference, from the same draws.

    Every draw of each must be defined. What the outputs share cancels, so the error is that of the sum itself.
    """
    counts, mean = terms[0][1].replicate_counts, sum(weight * tally.mean for weight, tally in terms)
    varying = (
        weight * (tally.replicate_sums - counts * tally.mean) for weight, tally in terms if tally.squares
    )
    return mean, _error_between(sum(varying, np.zeros(len(counts))), counts, 0.0)


@dataclass(frozen=True)
class Fan:
    """A yearly series: each year's mean and percentiles."""

    sums: Floats
    sketches: list[Sketch]

    @staticmethod
    def of(values: Floats) -> "Fan":
        """`values` has shape (draws, years)."""
        sums = values.sum(axis=0)
        if not np.isfinite(sums).all():
            raise OverflowError("a yearly amount is not a finite number")
        return Fan(sums, [Sketch.of(year, precision=_YEARLY_PRECISION) for year in values.T])

    def __add__(self, other: "Fan") -> "Fan":
        return Fan(
            self.sums + other.sums, [a + b for a, b in zip(self.sketches, other.sketches, strict=True)]
        )

    @property
    def means(self) -> Floats:
        return self.sums / self.sketches[0].count

    def quantiles(self, probabilities: Floats) -> Floats:
        """Of shape (probabilities, years)."""
        return np.stack([sketch.quantiles(probabilities) for sketch in self.sketches], axis=-1)

    def share_above_zero(self) -> Floats:
        return np.array([sketch.share_above_zero() for sketch in self.sketches])


def highest_chance(hits: int, draws: int) -> float:
    """The 95% upper bound of Clopper & Pearson (1934) on a chance. With no hits it is about 3/draws."""
    return float(betaincinv(hits + 1, draws - hits, 0.95)) if hits < draws else 1.0
