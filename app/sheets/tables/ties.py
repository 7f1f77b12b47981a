"""Finds how a line follows from others by adding and taking off, whatever any of them is called."""

from functools import cache
from itertools import product

import numpy as np

from app.sheets.tables.lines import Line, agrees
from engine.arrays import Floats

_FEW, _MOST, _SAMPLE = (
    9,
    100,
    12,
)  # lines whose signs are all tried; lines at all; periods that sift the tries


@cache
def _every_choice(count: int) -> Floats:
    """Those that use most lines first."""
    choices = np.array(list(product((1.0, -1.0, 0.0), repeat=count))).reshape(3**count, count)
    return choices[np.argsort(-np.abs(choices).sum(axis=1), kind="stable")]


def _independent(lines: list[Line]) -> list[Line]:
    """Without those that earlier lines make up, as a subtotal's parts do."""
    kept, basis = [], np.zeros((0, len(lines[0].rows)))
    for line in lines:
        rest = line.numbers - basis.T @ (basis @ line.numbers)
        size = float(np.linalg.norm(rest))
        if size > min(3 * line.rounding * np.sqrt(len(rest)), 0.01 * np.linalg.norm(line.numbers)) + 1e-9:
            kept.append(line)
            basis = np.vstack([basis, rest / size])
    return kept


def can_search(lines: list[Line]) -> bool:
    """Whether `made_of` finding nothing means that there is nothing to find."""
    return len(lines) <= _FEW or len(lines) <= min(_MOST, len(lines[0].rows) // 2)


def made_of(
    amounts: Floats, rounding: float, lines: list[Line], known: Floats | float = 0.0
) -> list[Line] | None:
    """The lines that give `amounts` in every period, when each is added to what is `known` or taken off it."""
    lines = [line for line in lines[:_MOST] if line.numbers.any() and np.abs(line.numbers).max() < 1e100]
    with np.errstate(all="ignore"):
        if not np.isfinite(wanted := amounts - known).all():
            return None
        lines = _independent(lines) if len(lines) > _FEW else lines
        table = np.array([line.numbers for line in lines]).reshape(len(lines), len(amounts))
        if len(lines) > _FEW:
            tries = np.linalg.lstsq(table.T, wanted)[0].round().clip(-1, 1)[np.newaxis]
        else:
            tries = _every_choice(len(lines))
            sample = np.linspace(0, len(amounts) - 1, min(_SAMPLE, len(amounts))).astype(int)
            misses = np.abs(tries @ table[:, sample] - wanted[sample]).max(axis=1, initial=0)
            near = rounding + sum(line.rounding for line in lines) + 1e-9 * np.abs(amounts).max(initial=0)
            tries = tries[misses <= near][:_MOST]
        for signs in tries:
            used = [line for line, sign in zip(lines, signs, strict=True) if sign]
            if agrees(amounts, known + signs @ table, rounding + sum(line.rounding for line in used)):
                return used
    return None
