"""The funding that best reconciles shareholders and lenders (Yun et al. 2008, eq. 9 to 11)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Integers

# A table of points has a row for each. Its first columns are what the point achieves, and the rest are
# its design: the equity ratio, then any other variables.
IRR, DSCR_AVERAGE, DSCR_MIN, EQUITY_RATIO = range(4)
Evaluate = Callable[[Floats], Floats]  # from designs to a table of points

_GRID = 257
_PARTS, _ROUNDS = 16, 7  # which narrow a step of the grid to about 1e-11
_PEAKS, _MOST_CROSSINGS = 3, 32
_TIE = 1e-13


def _clipped_utility(value: Floats, minimum: float, required: float, *, attitude: int) -> Floats:
    """From 0 at `minimum` to 1 at `required`, linear in exp(attitude·value).

    As printed, eq. 10 and 11 are clipped on one side only. Table 4 needs both.
    """
    gain = np.clip(value, minimum, required) - minimum
    return np.asarray(np.expm1(attitude * gain) / np.expm1(attitude * (required - minimum)))


def achieved(points: Floats) -> tuple[Floats, Floats, Floats]:
    """IRR and cover as they are ranked: no IRR is the worst, and no debt to serve is the best cover."""
    average, lowest = (np.where(np.isnan(cover), np.inf, cover) for cover in points.T[1:EQUITY_RATIO])
    return np.where(np.isnan(points[:, IRR]), -1.0, points[:, IRR]), average, lowest


@dataclass(frozen=True, kw_only=True)
class Goals:
    """`irr` and `dscr` are each (minimum, required). `dscr_floor` binds the worst year."""

    irr: tuple[float, float]
    dscr: tuple[float, float]
    dscr_floor: float = -np.inf

    def utilities(self, points: Floats) -> tuple[Floats, Floats]:
        """Shareholders seek risk, and lenders shun it."""
        irr, average, _ = achieved(points)
        return _clipped_utility(irr, *self.irr, attitude=1), _clipped_utility(
            average, *self.dscr, attitude=-1
        )

    def utility(self, points: Floats, irr_weight: float) -> Floats:
        of_irr, of_dscr = self.utilities(points)
        return irr_weight * of_irr + (1 - irr_weight) * of_dscr

    def reached(self, points: Floats) -> Flags:
        """A row for each level: the three that make a point feasible, then the two required."""
        irr, average, lowest = achieved(points)
        least = [irr >= self.irr[0], average >= self.dscr[0], lowest >= self.dscr_floor]
        return np.array([*least, irr >= self.irr[1], average >= self.dscr[1]])

    def feasible(self, points: Floats) -> Flags:
        return np.asarray(self.reached(points)[:3].all(axis=0))

    def merit(self, points: Floats, irr_weight: float) -> Floats:
        """Utility, raised so that any feasible point beats every other."""
        return np.asarray(self.utility(points, irr_weight) + 2 * self.feasible(points))

    def best(self, points: Floats, irr_weight: float) -> int:
        """The row of most merit. Ties go to less equity."""
        merit = self.merit(points, irr_weight)
        return int(np.argmin(np.where(merit >= merit.max() - _TIE, points[:, EQUITY_RATIO], np.inf)))


def at_equity_ratios(evaluate: Evaluate, ratios: Floats, others: Floats) -> Floats:
    return evaluate(np.column_stack([ratios, np.broadcast_to(others, (len(ratios), len(others)))]))


def best_equity_ratios(
    evaluate: Evaluate, goals: Goals, weights: Sequence[float], bounds: tuple[float, float], others: Floats
) -> Floats:
    """The best point for each weight, with the `others` of the design held.

    Utility has kinks, plateaus and several peaks, so a search that follows its slope can stop short.
    A grid is refined instead: about its highest peaks, and wherever a level is crossed, since the
    optimum is often there and a feasible stretch may be narrower than the grid.
    """
    points = at_equity_ratios(evaluate, np.unique(np.linspace(*bounds, _GRID)), others)
    for _ in range(_ROUNDS):
        ratios = points[:, EQUITY_RATIO]
        crossings = np.flatnonzero(np.diff(goals.reached(points)).any(axis=0))[:_MOST_CROSSINGS]
        peaks = np.concatenate(
            [[goals.best(points, weight), *_peaks(goals.merit(points, weight))] for weight in weights]
        )
        steps = np.intersect1d(np.concatenate([crossings, peaks - 1, peaks]), np.arange(len(ratios) - 1))
        finer = np.setdiff1d(np.linspace(ratios[steps], ratios[steps + 1], _PARTS + 1), ratios)
        if not len(finer):
            break
        points = np.concatenate([points, at_equity_ratios(evaluate, finer, others)])
        points = points[np.argsort(points[:, EQUITY_RATIO])]
    return points[[goals.best(points, weight) for weight in weights]]


def _peaks(merit: Floats) -> Integers:
    rises = np.diff(merit, prepend=-1, append=-1) > _TIE
    peaks = np.flatnonzero(rises[:-1] & ~rises[1:])
    return np.asarray(peaks[np.argsort(-merit[peaks], kind="stable")[:_PEAKS]], dtype=np.int64)
