"""Spreads one measured premium over a register of scored risks (Park 2008, sections 3.4 and 4.2.1)."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from ..arrays import Floats, Values, ratio

Role = Literal["primary", "secondary", "none"]

_OWN = {"primary": 1.0, "secondary": 0.5, "none": 0.0}
_OTHER = {"primary": 0.1, "secondary": 0.3, "none": 0.0}


def importance(*, time: Floats, cost: Floats, quality: Floats, frequency: Floats) -> Floats:
    """The mean impact times the frequency (table 3.2)."""
    return (time + cost + quality) / 3 * frequency


def weight(own: Role, other: Role) -> float:
    """How much of a risk falls on one party, from its own role and the other's (section 3.4.2)."""
    return _OWN[own] + _OTHER[other]


def group_totals(values: Floats, groups: Sequence[str]) -> dict[str, float]:
    """The sum in each group, in order of first appearance."""
    places = {name: place for place, name in enumerate(dict.fromkeys(groups))}
    totals = np.bincount([places[name] for name in groups], weights=values)
    return dict(zip(places, totals.tolist(), strict=True))


def scaled_premium(importance: Values, *, anchor_importance: float, anchor_premium: Values) -> Floats:
    """The premium of a group, from that of the one group that was measured (table 4.17)."""
    return anchor_premium * ratio(importance, anchor_importance)
