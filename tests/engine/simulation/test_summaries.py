"""Merged summaries against numpy's statistics of all the draws."""

from functools import reduce
from operator import add

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.simulation.sampling import Batch
from engine.simulation.sketch import Sketch
from engine.simulation.summary import Tally

LEVELS = np.array([0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99])
NORMALS = np.random.default_rng(1).standard_normal(200_000)
SHAPES = {
    "mostly zero, with a long tail": np.maximum(np.exp(3 * NORMALS) - 20, 0),
    "both signs": 1e12 * NORMALS + 3e11,
    "narrow": 1e9 + NORMALS,
}


def tally(values):
    return Tally.of(values, Batch(0, "random", 0, len(values), 64))


@pytest.mark.parametrize("shape", SHAPES)
def test_merged_parts_give_the_statistics_of_the_whole(shape):
    values = SHAPES[shape]
    merged = reduce(add, map(tally, np.array_split(values, 13)))
    assert merged.mean == pytest.approx(values.mean(), rel=1e-12)
    assert merged.std == pytest.approx(values.std(ddof=1), rel=1e-6)
    exact = np.quantile(values, LEVELS)
    error = np.abs(merged.sketch.quantiles(LEVELS) - exact)
    assert (error <= 1e-3 * np.minimum(np.abs(exact), values.std())).all()
    assert merged.sketch.share_above_zero() == (values > 0).mean()
    assert merged.sketch.histogram(50)[1].sum() == len(values)


@given(st.lists(st.floats(-1e30, 1e30), min_size=2, max_size=60), st.data())
def test_a_merged_sketch_is_the_sketch_of_all_the_draws(numbers, data):
    values, cut = np.array(numbers), data.draw(st.integers(1, len(numbers) - 1))
    merged = Sketch.of(values[:cut], precision=10) + Sketch.of(values[cut:], precision=10)
    whole = Sketch.of(values, precision=10)
    assert (merged.bins.tolist(), merged.counts.tolist()) == (whole.bins.tolist(), whole.counts.tolist())


def test_undefined_draws_are_counted_and_left_out():
    merged = tally(np.array([np.nan, np.inf])) + tally(np.array([1.0, np.nan, 3.0]))
    assert (merged.undefined, merged.count, merged.mean) == (3, 2, 2.0)
