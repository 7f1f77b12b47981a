"""Gathers a stage that is run a year at a time into rows over all the years."""

from collections.abc import Collection
from typing import Generic, TypeVar

import numpy as np

from ..arrays import Floats
from .tax import Taxes
from .waterfall import Waterfall

Stage = TypeVar("Stage", Taxes, Waterfall)


class Ledger(Generic[Stage]):
    """Each year is copied in while it is still in the processor's cache. A row that is not `kept` stays empty."""

    def __init__(self, stage: type[Stage], years: int, kept: Collection[str] | None) -> None:
        self._stage: type[Stage] = stage
        self._years = years
        self._rows: dict[str, Floats] = {name: np.empty(0) for name in stage.__dataclass_fields__}
        self._kept = [name for name in self._rows if kept is None or name in kept]

    def enter(self, span: slice, stage: Stage) -> None:
        if span == slice(0, self._years):
            self._rows = vars(stage)
            return
        for name in self._kept:
            row, part = self._rows[name], getattr(stage, name)
            if not span.start or (part.ndim > 1 and part.shape[:-1] != row.shape[:-1]):
                # A row gains an axis for the paths in the first year in which it varies by them.
                draws: tuple[int, ...] = np.broadcast_shapes(row.shape[:-1], part.shape[:-1])
                wider = np.empty((*draws, self._years), order="F")
                wider[..., : span.start] = row[..., : span.start]
                row = self._rows[name] = wider
            row[..., span] = part

    def whole(self) -> Stage:
        return self._stage(**self._rows)
