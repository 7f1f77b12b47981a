import numpy as np
import pytest
from scipy.special import ndtri
from scipy.stats import qmc

from engine.simulation.sobol import BITS, sobol_normals


@pytest.mark.parametrize(("dimensions", "draws"), [(1, 1), (3, 2), (31, 1000), (64, 512), (5, 40_000)])
def test_the_normals_are_those_of_scipys_points_by_scipys_inverse(dimensions, draws):
    sobol = qmc.Sobol(dimensions, bits=BITS, rng=np.random.default_rng(3))
    points = sobol.random_base2((draws - 1).bit_length())[:draws]
    normals = np.empty((dimensions, draws))
    sobol_normals(np.random.default_rng(3), normals, tabled=False)
    assert np.array_equal(normals, ndtri(points + 0.5 ** (BITS + 1)).T)
    sobol_normals(np.random.default_rng(3), normals, tabled=True)
    errors = normals - ndtri(points + 0.5 ** (BITS + 1)).T
    assert np.abs(errors).max() < 1e-5
    assert abs(errors.mean()) < 1e-7
