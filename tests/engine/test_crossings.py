from math import floor, inf, log, nan, sin

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.crossings import find_crossing


def crossing(function, target, low, high, start=None):
    xs = np.linspace(low, high, 17).tolist()
    return find_crossing(
        function, target, xs, [function(x) for x in xs], start=low if start is None else start
    )


@given(st.floats(-0.99, 0.99), st.integers(-9, 15), st.integers(-9, 15))
def test_a_root_is_found_at_any_scale(root, x_power, y_power):
    unit, size = 10.0**x_power, 10.0**y_power
    found = crossing(lambda x: size * (np.exp(x / unit) - np.exp(root)), 0, -unit, unit)
    assert found.root == pytest.approx(root * unit, abs=1e-12 * unit)


@given(st.floats(0.05, 0.95), st.integers(-6, 12), st.floats(1e-3, 1e3))
def test_a_jump_is_never_a_root(place, power, slope):
    found = crossing(lambda x: 10.0**power * (slope * (x - place) + (x > place) - 0.3), 0, 0, 1)
    assert found.root is None
    assert found.jump == pytest.approx(place)


def test_a_small_jump_is_seen_between_wide_bounds():
    assert crossing(lambda x: x + floor(x), 6.5 - 1, 0, 1e12).root is None


def test_a_pole_is_no_root():
    assert crossing(lambda x: 1 / (x - 0.3) if x != 0.3 else inf, 0, 0, 1).root is None


def test_a_root_beyond_a_jump_is_found():
    found = crossing(lambda x: -1 if x < 0.2 else 0.7 - x, 0, 0, 1)
    assert (found.root, found.jump, found.several) == (pytest.approx(0.7), pytest.approx(0.2), True)


def test_a_root_beside_an_undefined_stretch_is_found():
    assert crossing(lambda x: log(x - 1) if x > 1 else nan, -3, 0, 100).root == pytest.approx(1 + np.exp(-3))


def test_a_hole_where_the_root_would_be_is_no_root():
    assert crossing(lambda x: nan if 0.29 < x < 0.31 else x, 0.3, 0, 1).root is None


def test_a_level_stretch_gives_its_start():
    found = crossing(lambda x: max(0, 0.4 - x), 0, 0, 1)
    assert (found.root, found.several) == (pytest.approx(0.4, abs=1e-10), True)


def test_the_root_nearest_the_start_comes_first():
    assert crossing(sin, 0, 1, 17).root == pytest.approx(np.pi)
    assert crossing(sin, 0, 1, 17, start=10).root == pytest.approx(3 * np.pi)
