from dataclasses import astuple

import numpy as np
import pytest
import QuantLib as ql
from scipy.stats import binom

from engine.options.greeks import Numerical
from engine.options.lattice import on_lattice
from engine.options.vanilla import Vanilla, european
from tests.support.quantlib import drawn, twin

DEFERRAL = {"spot": 900.0, "strike": 1000.0, "risk_free_rate": 0.035, "yield_rate": 0.05, "maturity": 5.0}


@pytest.mark.parametrize("steps", [1, 2, 7, 300])
def test_a_european_option_is_the_binomial_sum(steps):
    generator = np.random.default_rng(steps)
    for _ in range(10):
        option = Vanilla(**drawn(generator, rates=(-0.02, 0.05), volatilities=(0.2, 0.8), years=5))
        interval, ups = option.maturity / steps, np.arange(steps + 1)
        up = np.exp(option.volatility * np.sqrt(interval))
        chance = (np.exp((option.risk_free_rate - option.yield_rate) * interval) - 1 / up) / (up - 1 / up)
        payoffs = np.maximum(option.side * (option.spot * up ** (2 * ups - steps) - option.strike), 0)
        expected = np.exp(-option.risk_free_rate * option.maturity) * binom.pmf(ups, steps, chance) @ payoffs
        assert on_lattice(option, steps=steps, american=False).value == pytest.approx(expected, rel=1e-10)


def test_an_american_option_agrees_with_quantlibs_lattice():
    """QuantLib's up probability is a first-order form of ours, so the two differ by O(1/steps)."""
    generator = np.random.default_rng(3)
    for _ in range(20):
        option = Vanilla(**drawn(generator, rates=(-0.02, 0.08), volatilities=(0.1, 0.4), years=3))
        peer = twin(option, ql.BinomialVanillaEngine, "crr", 1000, american=True)
        quote = on_lattice(option, steps=1000, american=True)
        assert quote.value == pytest.approx(peer.NPV(), abs=2e-3)
        assert quote.delta == pytest.approx(peer.delta(), abs=2e-3)


@pytest.mark.parametrize("side", [-1, 1])
def test_greeks_converge_to_black_scholes(side):
    option = Vanilla(side=side, volatility=0.3, **DEFERRAL)
    lattice = Numerical(option, steps=2000, is_american=False)
    figures = [*astuple(lattice.quote), lattice.vega, lattice.rho]
    assert figures == pytest.approx(np.array(astuple(european(option))), rel=5e-3)


def test_a_call_survives_a_lattice_whose_top_node_would_overflow():
    option = Vanilla(side=1, volatility=3.0, **DEFERRAL | {"maturity": 100.0})
    assert on_lattice(option, steps=2000, american=False).value == pytest.approx(
        european(option).value, rel=1e-6
    )


@pytest.mark.parametrize(
    ("rate", "payout", "volatility"), [(0.05, 0, 0.3), (0.02, 0.3, 0.1), (-0.5, -0.9, 0.5)]
)
def test_leaving_out_remote_nodes_changes_no_digit(rate, payout, volatility):
    steps, interval = 999, 60 / 999
    up = np.exp(volatility * np.sqrt(interval))
    chance = (np.exp((rate - payout) * interval) - 1 / up) / (up - 1 / up)
    values = np.zeros(steps + 2)
    for step in range(steps, -1, -1):
        waiting = np.exp(-rate * interval) * (chance * values[1:] + (1 - chance) * values[:-1])
        values = np.maximum(waiting, 100 - 110 * up ** np.arange(-step, step + 1, 2))
    market = {"risk_free_rate": rate, "yield_rate": payout, "volatility": volatility, "maturity": 60.0}
    option = Vanilla(side=-1, spot=110.0, strike=100.0, **market)
    assert on_lattice(option, steps=steps, american=True).value == pytest.approx(values[0], rel=1e-11)
