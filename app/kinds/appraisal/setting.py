"""Sets a proposal or an alternative up for the engine, beside the proposal that is its yardstick."""

from dataclasses import dataclass, replace

from app.kinds.appraisal.proposal import Proposal
from app.kinds.appraisal.request import Appraisal, RealRate
from engine.appraisal.comparison import Contender, Yardstick
from engine.appraisal.values import factors_at
from engine.project.model import Close


@dataclass(frozen=True)
class Setting:
    """What all alternatives share: the proposal's financial close, and the government's `rate`."""

    proposed: Close
    rate: float
    is_real: bool
    knows_inflation: bool

    @staticmethod
    def of(request: Appraisal) -> "Setting":
        rate = request.discount_rate
        is_real = isinstance(rate, RealRate)
        given = rate.real_rate if isinstance(rate, RealRate) else rate
        return Setting(request.project.close(), given, is_real, bool(request.project.has_real_prices))

    @property
    def _mean_inflation(self) -> float:
        index = self.proposed.prices.index
        return float(index[-1] ** (1 / len(index)) - 1)

    @property
    def nominal_rate(self) -> float:
        return (1 + self.rate) * (1 + self._mean_inflation) - 1 if self.is_real else self.rate

    @property
    def real_rate(self) -> float | None:
        if not self.knows_inflation:
            return None
        return self.rate if self.is_real else (1 + self.rate) / (1 + self._mean_inflation) - 1

    def with_rate_moved(self, points: float) -> "Setting":
        return replace(self, rate=self.rate + points)

    def contender(self, proposal: Proposal, close: Close) -> Contender:
        index, own_rate = self.proposed.prices.index if self.is_real else None, proposal.project.discount_rate
        return Contender(
            close=close,
            demand=proposal.demand_process(self.proposed.years),
            insolvency=proposal.failure_terms(),
            factors=factors_at(close, self.rate, index),
            equity_factors=None if own_rate is None else factors_at(close, own_rate),
            yardstick=Yardstick(
                close=self.proposed,
                factors=factors_at(self.proposed, self.rate, index),
                public=proposal.public.ratios() if proposal.public else None,
            ),
        )
