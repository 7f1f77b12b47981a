import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from engine.simulation.brownian import brownian_paths, running_sums
from engine.simulation.sampling import Batch, Plan


@given(st.integers(1, 3_000_000), st.integers(1, 3000), st.integers(1, 100_000))
def test_a_plan_takes_exactly_the_draws_asked_for_each_batch_once(draws, width, cost):
    plan = Plan(draws=draws, seed=1, sampler="sobol", width=width, cost=cost)
    batches = [batch for chunk in range(plan.chunks) for batch in plan.batches(chunk)]
    assert sum(batch.draws for batch in batches) == draws
    assert [batch.index for batch in batches] == list(range(len(batches)))


@pytest.mark.parametrize("sampler", ["sobol", "random"])
def test_normals_are_standard_and_independent_in_every_dimension(sampler):
    normals = Batch(7, sampler, 0, 5000, 1024).normals(70)
    assert min(stats.kstest(row, "norm").pvalue for row in normals) > 1e-4
    assert np.abs(np.corrcoef(normals) - np.eye(70)).max() < 0.07


@pytest.mark.parametrize("sampler", ["sobol", "random"])
def test_batches_and_seeds_share_no_draws(sampler):
    draws = [Batch(seed, sampler, index, 64, 16).normals(1)[0] for seed in (1, 2) for index in (0, 1)]
    assert len(np.unique(draws)) == 4 * 64


@pytest.mark.parametrize("build", [brownian_paths, running_sums])
@pytest.mark.parametrize("steps", [1, 2, 7, 30])
def test_paths_have_the_covariance_of_brownian_motion(build, steps):
    """The paths are linear in the normals, so the identity gives their covariance exactly: min(s, t)."""
    weights, times = build(np.eye(steps)), np.arange(1, steps + 1)
    np.testing.assert_allclose(weights.T @ weights, np.minimum.outer(times, times), atol=1e-12)
