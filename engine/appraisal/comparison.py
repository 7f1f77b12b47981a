"""A proposal and its alternatives on the same draws, against one yardstick."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Floats, Values
from ..project.model import Close
from ..simulation.demand import DemandProcess, tiles
from ..simulation.sampling import Batch
from ..simulation.summary import Fan, Tally
from . import values
from .flows import ConcessionFlows, run_concession
from .insolvency import Insolvency
from .values import Factors, PublicRatios

_TILE_CELLS = 2**18  # worked on together: enough to repay each call, and few enough for the processor's cache
YEARLY_SUMS = ("payments", "guarantee", "clawback", "takeover", "termination", "defaults")


@dataclass(frozen=True, kw_only=True)
class Yardstick:
    """The proposal's project, which every alternative's public cost and extra tolls are measured on."""

    close: Close
    factors: Factors
    public: PublicRatios | None


@dataclass(frozen=True, kw_only=True)
class Contender:
    """The proposal or an alternative. `demand` covers its own operating years and the yardstick's."""

    close: Close
    demand: DemandProcess
    insolvency: Insolvency | None
    factors: Factors
    equity_factors: Factors | None
    yardstick: Yardstick

    def run(self, demand: Floats) -> tuple[ConcessionFlows, dict[str, Values]]:
        """The flows on these paths of demand, and their present values."""
        yardstick, factors = self.yardstick, self.factors
        own, measured = demand[:, : self.close.years], demand[:, : yardstick.close.years]
        flows = run_concession(self.close, own, self.insolvency)
        tolls = values.user_payments(self.close, own, factors)
        found = values.government_values(flows, factors) | {
            "tax_value": values.tax_value(flows, factors),
            "lender_loss": values.lender_loss(flows, factors),
            "user_payments": tolls,
            "extra_tolls": 0.0,
        }
        if not self.is_like_for_like:
            found["extra_tolls"] = tolls - values.user_payments(yardstick.close, measured, yardstick.factors)
        if self.equity_factors:
            found["equity_npv"] = values.equity_npv(flows, self.equity_factors)
        if yardstick.public:
            cost = values.public_cost(yardstick.close, measured, yardstick.factors, yardstick.public)
            found |= {
                "public_cost": cost,
                "value_for_money": cost - found["government_cost"] + found["tax_value"],
            }
        return flows, found

    @property
    def is_like_for_like(self) -> bool:
        """Whether users are forecast to pay what they would under the proposal, in the same years."""
        own, other = self.close, self.yardstick.close
        return (
            own.prices.index.shape == other.prices.index.shape
            and own.years == other.years
            and bool(
                (np.abs(own.prices.revenue - other.prices.revenue) <= 1e-12 * other.prices.revenue).all()
            )
        )


def simulate(contenders: Sequence[Contender], batch: Batch) -> list[dict[str, Any]]:
    """For each: a `Tally` of every present value, the `Fan` of `yearly` payments, and `yearly_sums`."""
    years = max(len(contender.demand.ramp_up) for contender in contenders)
    wanders = any(contender.demand.annual_volatility for contender in contenders)
    normals = batch.normals(1 + years if wanders else 1, tabled=True)
    draws = list(tiles(normals, batch.sampler, 2 ** ((_TILE_CELLS // years).bit_length() - 1)))

    def paths(process: DemandProcess) -> Iterator[tuple[slice, Floats]]:
        return ((rows, process.paths(level, wander)) for rows, level, wander in draws)

    def is_first(process: DemandProcess) -> bool:
        return all(map(np.array_equal, vars(process).values(), vars(contenders[0].demand).values()))

    shared = list(paths(contenders[0].demand))  # most alternatives leave demand as it is
    return [_summary(own, shared if is_first(own.demand) else paths(own.demand), batch) for own in contenders]


def _summary(contender: Contender, demand: Iterable[tuple[slice, Floats]], batch: Batch) -> dict[str, Any]:
    years = contender.close.years
    outputs: dict[str, Floats] = {}
    paid, sums = np.empty((batch.draws, years), order="F"), np.zeros((len(YEARLY_SUMS), years))
    for rows, paths in demand:
        flows, found = contender.run(paths)
        for name, value in found.items():
            if name not in outputs:
                outputs[name] = np.empty(batch.draws)
            outputs[name][rows] = value
        paid[rows] = flows.gross_payments
        sums += _yearly_sums(flows)
        del flows  # so that the next tile reuses its memory
    tallies = {name: Tally.of(output, batch) for name, output in outputs.items()}
    if any(tally.undefined for tally in tallies.values()):
        raise OverflowError("a present value is not a finite number")
    return tallies | {"yearly": Fan.of(paid), "yearly_sums": sums}


def _yearly_sums(flows: ConcessionFlows) -> list[Floats]:
    failures, years = flows.failures, flows.accounts.close.years
    return [
        *(
            flow * flows.paths if flow.ndim == 1 else np.einsum("dt->t", flow)
            for flow in (flows.payments, flows.guarantee, flows.clawback, flows.takeover)
        ),
        np.bincount(failures.year, failures.payment, years).astype(float),
        np.bincount(failures.year, minlength=years).astype(float),
    ]
