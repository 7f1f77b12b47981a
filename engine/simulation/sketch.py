"""Percentiles of any number of draws, in bounded memory, merged exactly."""

import struct
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Integers, Values

_MANTISSA_BITS = 52
_MAGNITUDE = 2**63 - 1


def _key(value: float) -> int:
    """Whole numbers in the order of the floats: their bit patterns, mirrored below zero."""
    bits = int.from_bytes(struct.pack(">d", abs(value)))
    return -bits if value < 0 else bits


def _values(keys: Integers) -> Floats:
    return np.asarray(np.sign(keys) * np.abs(keys).view(np.float64))


def _shift(low: float, high: float, precision: int) -> int:
    """How many trailing bits of a key to drop."""
    return min(_MANTISSA_BITS - precision, max(0, (_key(high) - _key(low)).bit_length() - precision - 3))


def _counted(bins: Integers) -> tuple[Integers, Integers]:
    """The bins that occur, in order, and how often. `bins` is overwritten."""
    first = bins.min()
    bins -= first
    if (last := bins.max()) > 4 * len(bins):
        found, counts = np.unique(bins.astype(np.int32) if last < 2**31 else bins, return_counts=True)
        return found.astype(np.int64) + first, counts
    counts = np.bincount(bins)
    found = np.flatnonzero(counts > 0)
    return found + first, counts[found]


@dataclass(frozen=True)
class Sketch:
    """Counts of draws in bins that are the leading bits of a float.

    No bin is wider than 2^−precision of its value, so a long tail costs no accuracy near zero.
    Zero has a bin of its own. A narrow distribution gets finer bins. Their width follows from
    `low` and `high` alone, so a merged sketch equals the sketch of all the draws.
    """

    precision: int
    low: float
    high: float
    bins: Integers
    counts: Integers

    @staticmethod
    def of(values: Floats, *, precision: int) -> "Sketch":
        """`values` must be finite, and at least one."""
        low, high = float(values.min()) + 0.0, float(values.max()) + 0.0
        shift = _shift(low, high, precision)
        if low == high:
            return Sketch(precision, low, high, np.array([_key(low) >> shift]), np.array([len(values)]))
        bits = values.view(np.int64)
        if low < 0:
            signs = bits >> 63
            keys = ((bits & _MAGNITUDE) ^ signs) - signs  # as `_key`, and far quicker than np.where
            return Sketch(precision, low, high, *_counted(keys >> shift))
        if low > 0:
            return Sketch(precision, low, high, *_counted(bits >> shift))
        # A payment is zero on most draws, and zero's bin lies far from all the others.
        bins, counts = _counted(bits.take(np.flatnonzero(bits >= 1 << shift)) >> shift)
        zeros = len(values) - counts.sum()
        return Sketch(precision, low, high, np.concatenate([[0], bins]), np.concatenate([[zeros], counts]))

    @property
    def shift(self) -> int:
        return _shift(self.low, self.high, self.precision)

    @property
    def count(self) -> int:
        return int(self.counts.sum())

    def __add__(self, other: "Sketch") -> "Sketch":
        low, high = min(self.low, other.low), max(self.high, other.high)
        shift = _shift(low, high, self.precision)
        bins = np.concatenate([part.bins >> (shift - part.shift) for part in (self, other)])
        order = np.argsort(bins, kind="stable")
        bins, counts = bins[order], np.concatenate([self.counts, other.counts])[order]
        starts = np.flatnonzero(np.concatenate([[True], bins[1:] != bins[:-1]]))
        return Sketch(self.precision, low, high, bins[starts], np.add.reduceat(counts, starts))

    def _edges(self) -> tuple[Floats, Floats]:
        lower = _values(self.bins << self.shift)
        upper = np.where(lower == 0, 0.0, _values(((self.bins + 1) << self.shift) - 1))
        return np.maximum(lower, self.low), np.minimum(upper, self.high)

    def quantiles(self, probabilities: Values) -> Floats:
        """As numpy's linear `quantile`, taking the draws of a bin as evenly spread over it."""
        lower, upper = self._edges()
        ends = np.cumsum(self.counts)
        rank = np.asarray(probabilities) * (ends[-1] - 1)
        ranks = np.stack([np.floor(rank), np.ceil(rank)])
        at = np.searchsorted(ends, ranks, side="right")
        below, above = upper[at] - (upper - lower)[at] * (ends[at] - ranks - 0.5) / self.counts[at]
        return np.asarray(below + (above - below) * (rank - ranks[0]))

    def share_above_zero(self) -> float:
        return float(self.counts[self._edges()[0] > 0].sum() / self.count)

    def share_below_zero(self) -> float:
        return float(self.counts[self.bins < 0].sum() / self.count)

    def histogram(self, bars: int) -> tuple[Floats, Integers]:
        """Edges and counts: `bars` of equal width over the middle 99.8%, and one for each tail beyond."""
        if self.low == self.high:
            return np.array([self.low, self.high]), np.array([self.count])
        start, end = self.quantiles(np.array([0.001, 0.999]))
        edges = np.unique([self.low, *np.linspace(start, end, bars + 1), self.high])
        lower, upper = self._edges()
        inner = edges[1:-1, None]
        width = np.where(upper > lower, upper - lower, np.inf)
        passed = np.where(inner > upper, 1.0, np.clip((inner - lower) / width, 0, 1))
        running = np.rint((passed * self.counts).sum(axis=1)).astype(np.int64)
        return edges, np.diff(running, prepend=0, append=self.count)
