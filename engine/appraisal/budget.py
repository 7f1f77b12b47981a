"""All that a government's guarantees and concessions could ask of it, on one calendar.

A place on the calendar counts from its first year, 0. What falls at a negative place is past, and in no total.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Values
from ..project.model import Close
from ..simulation.demand import DemandProcess, Exposure, Payments, discounted
from ..simulation.portfolio import correlated_normals
from ..simulation.sampling import Batch
from .flows import run_concession
from .insolvency import Insolvency
from .values import Factors, government_values

VALUES = (
    "government_cost",
    "subsidy_value",
    "payments_value",
    "guarantee_value",
    "clawback_value",
    "termination_value",
    "takeover_value",
)
YEARLY_SUMS = ("clawback", "termination", "takeover")


def overlap(start: int, length: int) -> tuple[slice, slice]:
    """Of the years from `start` that are not past: their places on the calendar, and in their own series."""
    return slice(max(start, 0), max(start + length, 0)), slice(min(max(-start, 0), length), length)


def _own_factors(factors: Floats, start: int, length: int) -> Floats:
    own, (places, counted) = np.zeros(length), overlap(start, length)
    own[counted] = factors[places]
    return own


@dataclass(frozen=True)
class Concession:
    close: Close
    demand: DemandProcess
    insolvency: Insolvency | None


@dataclass(frozen=True)
class Holding:
    """`start` is the place of its first operating year. `parts` number the parts of the budget that it is in."""

    terms: Exposure | Concession
    start: int
    parts: Sequence[int] = ()

    @property
    def demand(self) -> DemandProcess:
        return self.terms.demand if isinstance(self.terms, Concession) else self.terms

    @property
    def years(self) -> int:
        return len(self.demand.ramp_up)


class BudgetDraws:
    """One batch's draws, as the holdings are entered in turn.

    `extra` is what is paid beyond the contracted payments, by draw and year: guarantees and terminations, less the
    payments that a default ends. Most years it is exactly 0, which keeps the percentiles of such a year exact.
    """

    def __init__(self, holdings: int, parts: Sequence[range], draws: int, factors: Floats) -> None:
        self._factors, self._parts, shape = factors, parts, (draws, len(factors))
        self.guarantee, self.extra = np.zeros(shape, order="F"), np.zeros(shape, order="F")
        self.extra_by_part = [np.zeros((draws, len(span)), order="F") for span in parts]
        self.defaults = np.zeros(shape, np.int32, order="F")
        self.yearly_sums = {name: np.zeros(len(factors)) for name in YEARLY_SUMS}
        self.values = {name: np.zeros(draws) for name in VALUES}
        self.guarantee_values = np.zeros((holdings, draws))
        self.value_sums = {name: np.zeros(holdings) for name in VALUES}
        self.default_counts = np.zeros(holdings)

    def enter_contract(self, index: int, holding: Holding, exposure: Exposure, bases: Floats) -> None:
        guarantee, clawback = exposure.scheme.guarantee(bases), exposure.scheme.clawback(bases)
        factors = _own_factors(self._factors, holding.start, holding.years)
        paid, taken = discounted(guarantee, factors), discounted(clawback, factors)
        self._values(
            index, {"government_cost": paid - taken, "guarantee_value": paid, "clawback_value": taken}
        )
        self._payments(holding, guarantee, guarantee)
        self._sum(holding, "clawback", clawback.sum(axis=0))

    def enter_concession(self, index: int, holding: Holding, concession: Concession, demand: Floats) -> None:
        close, building = concession.close, len(concession.close.funding.times)
        flows = run_concession(close, demand, concession.insolvency)
        factors = _own_factors(self._factors, holding.start - building, building + close.years)
        self._values(
            index,
            government_values(flows, Factors(factors[:building], factors[building - 1], factors[building:])),
        )
        gross, failures = flows.gross_payments, flows.failures
        self._payments(holding, flows.guarantee, gross - close.payments if close.payments.any() else gross)
        for name, flow in (("clawback", flows.clawback), ("takeover", flows.takeover)):
            self._sum(holding, name, flow * flows.paths if flow.ndim == 1 else np.einsum("dt->t", flow))
        self._sum(
            holding, "termination", np.bincount(failures.year, failures.payment, close.years).astype(float)
        )
        self.defaults[failures.path, failures.year + holding.start] += 1
        self.default_counts[index] = len(failures.path)

    def guarantees(self) -> Payments:
        paid, taken = self.values["guarantee_value"], self.values["clawback_value"]
        return Payments(self.guarantee, self.yearly_sums["clawback"], paid, taken)

    def _values(self, index: int, values: dict[str, Values]) -> None:
        self.guarantee_values[index] = values["guarantee_value"]
        for name, value in values.items():
            self.values[name] += value
            self.value_sums[name][index] = np.sum(value) if np.ndim(value) else value * len(self.extra)

    def _payments(self, holding: Holding, guarantee: Floats, extra: Floats) -> None:
        places, counted = overlap(holding.start, holding.years)
        if guarantee.ndim == 2 or guarantee.any():
            self.guarantee[:, places] += guarantee[..., counted]
        self.extra[:, places] += extra[..., counted]
        for part in holding.parts:
            first = self._parts[part].start
            self.extra_by_part[part][:, places.start - first : places.stop - first] += extra[..., counted]

    def _sum(self, holding: Holding, name: str, sums: Floats) -> None:
        places, counted = overlap(holding.start, holding.years)
        self.yearly_sums[name][places] += sums[counted]


def run_budget(
    holdings: Sequence[Holding],
    batch: Batch,
    *,
    correlation: float | None,
    factors: Floats,
    parts: Sequence[range] = (),
    shocks: range | None = None,
) -> BudgetDraws:
    """`factors` discount the calendar. `parts` are the places that each part's holdings span.

    Common `shocks` are drawn for the places that any holding spans, unless others are given.
    No concession may fail at a negative place: spare it those years.
    """
    found = BudgetDraws(len(holdings), parts, batch.draws, factors)
    shocks = shocks or range(
        min((holding.start for holding in holdings), default=0),
        max((holding.start + holding.years for holding in holdings), default=0),
    )
    demands, starts = [own.demand for own in holdings], [own.start - shocks.start for own in holdings]
    # Contracts alone keep the exact normals, and with them the figures of release 1.0.0.
    tabled = any(isinstance(holding.terms, Concession) for holding in holdings)
    normals = correlated_normals(
        demands, starts, batch, correlation=correlation, years=len(shocks), tabled=tabled
    )
    for index, (holding, (level, wander)) in enumerate(zip(holdings, normals, strict=False)):
        if isinstance(terms := holding.terms, Concession):
            found.enter_concession(index, holding, terms, terms.demand.paths(level, wander))
        else:
            found.enter_contract(index, holding, terms, terms.bases(level, wander))
    return found
