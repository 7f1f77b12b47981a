"""A concession whose tariff and volume are correlated geometric Brownian motions.

Jeong et al. (2014) simulate the tariff alone, and name the volume as further work (section 5).
Year t's cash flow, (tariff − unit cost)·volume − cost, falls at its end. A choice follows that
flow, in every year but the last.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..simulation.brownian import brownian_paths
from .least_squares import Prospects
from .real_options import Choice


def _after(flows: Floats) -> Floats:
    """For each year but the last, the sum over the years that follow it."""
    return np.cumsum(flows[..., :0:-1], axis=-1)[..., ::-1]


@dataclass(frozen=True, kw_only=True)
class Concession:
    """`tariff` and `volume` are each year's means."""

    tariff: Floats
    volume: Floats
    unit_cost: Floats
    cost: Floats
    discount_factors: Floats
    tariff_volatility: float
    volume_volatility: float
    correlation: float

    @property
    def years(self) -> Floats:
        return np.arange(1.0, len(self.cost) + 1)

    @property
    def covariance(self) -> float:
        return self.correlation * self.tariff_volatility * self.volume_volatility

    @property
    def revenue_variance(self) -> float:
        return self.tariff_volatility**2 + self.volume_volatility**2 + 2 * self.covariance

    @cached_property
    def revenues(self) -> Floats:
        """Means, discounted. Correlation moves the mean of a product."""
        return self.tariff * self.volume * np.exp(self.covariance * self.years) * self.discount_factors

    @cached_property
    def variable_costs(self) -> Floats:
        return self.unit_cost * self.volume * self.discount_factors

    @cached_property
    def fixed_costs(self) -> Floats:
        return self.cost * self.discount_factors

    @property
    def npv(self) -> float:
        return float((self.revenues - self.variable_costs - self.fixed_costs).sum())

    @property
    def volatility(self) -> float:
        """Of the NPV today, by Itô's lemma. NaN unless the NPV is above zero."""
        revenue = self.revenues.sum()
        by_tariff = revenue * self.tariff_volatility
        by_volume = (revenue - self.variable_costs.sum()) * self.volume_volatility
        apart = by_volume * np.sqrt(1 - self.correlation**2)
        deviation = np.hypot(by_tariff + self.correlation * by_volume, apart)
        return float(deviation / self.npv) if self.npv > 0 else np.nan

    def futures(self, normals: Floats) -> "Futures":
        """From normals of shape (2·years, draws)."""
        first, second = brownian_paths(normals[0::2]), brownian_paths(normals[1::2])
        mixed = self.correlation * first + np.sqrt(1 - self.correlation**2) * second
        return Futures(self, self.tariff_volatility * first, self.volume_volatility * mixed)


@dataclass(frozen=True)
class Futures:
    """Paths, as each factor's σ·W by draw and year. Amounts are discounted to today."""

    concession: Concession
    tariff_shocks: Floats
    volume_shocks: Floats

    def _surprise(self, shocks: Floats, variance: float) -> Floats:
        """Actual over expected: a martingale with a mean of 1."""
        return np.exp(shocks - variance / 2 * self.concession.years)

    @property
    def tariffs(self) -> Floats:
        return self.concession.tariff * self._surprise(
            self.tariff_shocks, self.concession.tariff_volatility**2
        )

    @cached_property
    def _surprises(self) -> tuple[Floats, Floats]:
        """Of revenue and of volume."""
        return (
            self._surprise(self.tariff_shocks + self.volume_shocks, self.concession.revenue_variance),
            self._surprise(self.volume_shocks, self.concession.volume_volatility**2),
        )

    @cached_property
    def margins(self) -> Floats:
        revenue, volume = self._surprises
        return revenue * self.concession.revenues - volume * self.concession.variable_costs

    @property
    def npvs(self) -> Floats:
        return np.asarray(self.margins.sum(axis=-1) - self.concession.fixed_costs.sum())

    def prospects(self, choices: Sequence[Choice]) -> Prospects:
        """What each choice is expected to add when it is made. That needs no regression."""
        plan, (revenue, volume) = self.concession, (surprise[:, :-1] for surprise in self._surprises)
        expected = revenue * _after(plan.revenues) - volume * _after(plan.variable_costs)
        return Prospects(
            payoffs=[self._added(choice, expected) for choice in choices],
            states=[self.tariff_shocks[:, :-1], self.volume_shocks[:, :-1]],
            martingales=[revenue, volume],
        )

    def outcomes(self, choices: Sequence[Choice]) -> list[Floats]:
        """What each choice turns out to add."""
        return [self._added(choice, self._later_margins) for choice in choices]

    @cached_property
    def _later_margins(self) -> Floats:
        return _after(self.margins)

    def _added(self, choice: Choice, later_margins: Floats) -> Floats:
        """A choice scales the later margins. The given costs stay, unless the whole project is given up."""
        plan, gain = self.concession, choice.gain[:-1]
        spared = np.where(gain == -1, _after(plan.fixed_costs), 0.0)
        return gain * later_margins + ((choice.cash * plan.discount_factors)[:-1] + spared)
