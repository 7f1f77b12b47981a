from dataclasses import astuple

import numpy as np
import pytest
import QuantLib as ql

from engine.options.vanilla import Vanilla, european
from tests.support.quantlib import drawn, twin


def test_european_value_and_greeks_agree_with_quantlib():
    generator = np.random.default_rng(1)
    for _ in range(200):
        option = Vanilla(**drawn(generator, rates=(-0.05, 0.15)))
        peer = twin(option, ql.AnalyticEuropeanEngine, american=False)
        expected = [peer.NPV(), peer.delta(), peer.gamma(), peer.theta(), peer.vega(), peer.rho()]
        assert astuple(european(option)) == pytest.approx(expected, rel=1e-9, abs=1e-10)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("spot", [60.0, 140.0])
@pytest.mark.parametrize("vanishing", ["volatility", "maturity"])
def test_greeks_with_no_volatility_or_time_are_the_limits(side, spot, vanishing):
    market = {"risk_free_rate": 0.03, "yield_rate": 0.01, "volatility": 0.2, "maturity": 2.0}
    at_zero, near_zero = (
        np.array(
            astuple(european(Vanilla(side=side, spot=spot, strike=100.0, **market | {vanishing: level})))
        )
        for level in (0.0, 1e-9)
    )
    assert at_zero == pytest.approx(near_zero, abs=1e-6)
