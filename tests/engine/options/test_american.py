from dataclasses import replace

import numpy as np
import pytest
import QuantLib as ql
from hypothesis import given
from hypothesis import strategies as st

from engine.options.american import american, exercise_spots
from engine.options.greeks import Numerical
from engine.options.lattice import on_lattice
from engine.options.vanilla import Vanilla, european
from tests.support.quantlib import drawn, twin

PROMISED = 2e-5 * 100  # 0.002% of the strike


def put(spot, rate, payout, volatility, maturity):
    market = {"risk_free_rate": rate, "yield_rate": payout, "volatility": volatility, "maturity": maturity}
    return Vanilla(side=-1, spot=spot, strike=100.0, **market)


def by_quantlib(option):
    return twin(
        option, ql.QdFpAmericanEngine, ql.QdFpAmericanEngine.highPrecisionScheme(), american=True
    ).NPV()


def test_agrees_with_quantlibs_high_precision_engine():
    generator = np.random.default_rng(2)
    for years in [1] * 12 + [10] * 12 + [60] * 12:
        option = Vanilla(**drawn(generator, years=years))
        assert american(option).value == pytest.approx(by_quantlib(option), abs=PROMISED / 10), option


@pytest.mark.parametrize(
    "option",
    [
        put(95, -0.01, -0.05, 0.1, 10),  # the band stays open
        put(15, -0.01, -0.05, 0.1, 10),  # from under the band
        put(80, -0.02, -0.04, 0.15, 8),  # the band closes before today
        put(90, 0.0, -0.04, 0.3, 5),
        put(90, 0.03, -0.04, 0.3, 5),
        replace(put(110, -0.05, -0.01, 0.15, 6), side=1),
    ],
)
def test_agrees_with_fine_lattices_under_negative_rates(option):
    """QuantLib's high-precision engine refuses two boundaries. The lattice's own error cancels in the premium."""
    premiums = [
        on_lattice(option, steps=steps, american=True).value
        - on_lattice(option, steps=steps, american=False).value
        for steps in (8000, 8001)
    ]
    premium = american(option).value - european(option).value
    assert premium > 10 * PROMISED
    assert premium == pytest.approx(np.mean(premiums), abs=PROMISED / 2)


@pytest.mark.parametrize(
    ("spot", "rate", "payout", "volatility"),
    [(100, 0.1, 0, 0.3), (100, 1, 0, 0.02), (60, 0.9, 1, 3), (300, 0.1, 0.8, 0.01), (100, -0.1, -0.9, 0.3)],
)
def test_two_centuries_give_the_perpetual_put(spot, rate, payout, volatility):
    """Closed form: (K − B)·(S/B)^β, with B = K·β/(β − 1) and β the lower root of σ²β(β − 1)/2 + (r − q)β = r."""
    beta = np.roots([volatility**2 / 2, rate - payout - volatility**2 / 2, -rate]).min()
    boundary = 100 * beta / (beta - 1)
    option = put(spot, rate, payout, volatility, 200)
    assert american(option).value == pytest.approx(
        (100 - boundary) * (spot / boundary) ** beta, abs=PROMISED / 10
    )
    assert exercise_spots(option)[0] == pytest.approx(boundary, rel=1e-4)


@pytest.mark.parametrize("volatility", [0, 1e-9, 1e-6, 1e-4])
@pytest.mark.parametrize(
    ("spot", "rate", "payout", "maturity"),
    [
        (90, 0.05, 0, 5),
        (90, 0.02, 0.08, 40),
        (90, 0.02, 0.08, 5),
        (1.3, -0.04, -0.4, 108),
        (120, -0.03, 0, 9),
    ],
)
def test_a_known_path_is_exercised_on_its_best_date(spot, rate, payout, maturity, volatility):
    dates = np.linspace(0, maturity, 200_001)
    best = (100 * np.exp(-rate * dates) - spot * np.exp(-payout * dates)).max()
    assert american(put(spot, rate, payout, volatility, maturity)).value == pytest.approx(best, abs=1e-4)


@pytest.mark.parametrize(
    "option",
    [
        put(105, 0.06, 0.01, 0.25, 3),
        put(90, 0.02, 0.08, 0, 40),
        put(15, -0.01, -0.05, 0.1, 10),
        replace(put(90, 0.035, 0.05, 0.3, 5), side=1),
        replace(put(110, 0.08, 0.02, 0, 40), side=1),
    ],
)
def test_delta_gamma_and_theta_are_the_values_own_derivatives(option):
    def nudged(field, by):
        return american(replace(option, **{field: getattr(option, field) + by})).value

    quote, step = american(option), option.spot / 1000
    up, down = nudged("spot", step), nudged("spot", -step)
    assert quote.delta == pytest.approx((up - down) / (2 * step), rel=1e-4)
    assert quote.gamma == pytest.approx((up - 2 * quote.value + down) / step**2, rel=2e-3)
    assert quote.theta == pytest.approx(
        (nudged("maturity", -0.02) - nudged("maturity", 0.02)) / 0.04, abs=1e-3
    )


def test_vega_and_rho_agree_with_quantlib_nudged():
    option = put(105, 0.06, 0.01, 0.25, 3)
    ours = Numerical(option, steps=None, is_american=True)
    for field, slope in (("volatility", ours.vega), ("risk_free_rate", ours.rho)):
        up, down = (
            by_quantlib(replace(option, **{field: getattr(option, field) + by})) for by in (1e-4, -1e-4)
        )
        assert slope == pytest.approx((up - down) / 2e-4, rel=1e-3)


def test_exercise_is_best_inside_the_exercise_spots_and_not_outside():
    option = put(95, -0.01, -0.05, 0.1, 10)
    near, far = exercise_spots(option)
    for spot, inside in ((near * 1.01, False), (near * 0.99, True), (far * 1.01, True), (far * 0.99, False)):
        assert (american(replace(option, spot=spot)).value == 100 - spot) == inside


RATES = st.floats(-0.999, 1) | st.floats(-0.05, 0.1)


@given(st.sampled_from([-1, 1]), st.floats(1, 1e4), RATES, RATES, st.floats(0, 3), st.floats(0, 200))
def test_is_worth_no_less_than_exercise_on_any_fixed_date(side, spot, rate, payout, volatility, maturity):
    option = replace(put(spot, rate, payout, volatility, maturity), side=side)
    best = european(replace(option, maturity=np.linspace(0, maturity, 101))).value.max()
    most = (100 * np.exp(max(-rate, 0) * maturity), spot * np.exp(max(-payout, 0) * maturity))[side > 0]
    assert best * (1 - 1e-6) - PROMISED <= american(option).value <= most * (1 + 1e-6)
