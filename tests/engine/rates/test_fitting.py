from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from engine.rates.fitting import FAMILIES, normal_score_correlations, ranked_fits

LOGNORMAL = stats.lognorm(0.5, scale=0.05)
TRUTHS = [
    ("normal", stats.norm(5, 2), {"mean": 5, "std": 2}),
    ("lognormal", LOGNORMAL, {"mean": LOGNORMAL.mean(), "std": LOGNORMAL.std()}),
    ("gamma", stats.gamma(4, scale=3e11), {"mean": 12e11, "std": 6e11}),
    ("beta", stats.beta(2, 5, 1, 3), {"a": 2, "b": 5, "min": 1, "max": 4}),
    ("beta", stats.beta(0.5, 0.7, -3, 1), {"a": 0.5, "b": 0.7, "min": -3, "max": -2}),
    ("triangular", stats.triang(0.25, 2, 4), {"min": 2, "mode": 3, "max": 6}),
    ("triangular", stats.triang(1, 2, 4), {"min": 2, "mode": 6, "max": 6}),
    ("uniform", stats.uniform(2, 1), {"min": 2, "max": 3}),
]


@pytest.mark.parametrize(("family", "law", "parameters"), TRUTHS)
def test_the_true_law_ranks_first_and_its_parameters_are_recovered(family, law, parameters):
    best = ranked_fits(law.rvs(20_000, random_state=np.random.default_rng(1)), FAMILIES)[0]
    assert best.family == family
    assert best.parameters == pytest.approx(parameters, rel=0.04)


@pytest.mark.parametrize(
    ("family", "theirs", "fixed"),
    [
        ("normal", stats.norm, {}),
        ("lognormal", stats.lognorm, {"floc": 0}),
        ("gamma", stats.gamma, {"floc": 0}),
        ("beta", stats.beta, {}),
        ("triangular", stats.triang, {}),
    ],
)
def test_each_fit_is_at_least_as_likely_as_scipys(family, theirs, fixed):
    samples = stats.beta(3, 5, 1, 2).rvs(300, random_state=np.random.default_rng(2))
    (ours,) = ranked_fits(samples, [family])
    assert ours.log_likelihood >= theirs.logpdf(samples, *theirs.fit(samples, **fixed)).sum() - 1e-6
    test = stats.kstest(samples, ours.law.whole.cdf)
    assert (ours.ks_statistic, ours.ks_p_value) == pytest.approx((test.statistic, test.pvalue))


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from([1e-12, 1e-3, 7.0, 1e12]))
def test_a_change_of_unit_changes_no_fit(seed, scale):
    samples = np.random.default_rng(seed).gamma(3, size=40)
    plain, scaled = ranked_fits(samples, FAMILIES), ranked_fits(samples * scale, FAMILIES)
    likelihoods = {fit.family: fit.log_likelihood + 40 * np.log(scale) for fit in scaled}
    assert likelihoods == pytest.approx({fit.family: fit.log_likelihood for fit in plain}, abs=0.01)


def test_normal_scores_see_through_skewed_margins():
    normals = np.random.default_rng(3).multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], 20_000).T
    found = normal_score_correlations(np.array([np.exp(3 * normals[0]), normals[1]]))
    assert found[0, 1] == pytest.approx(0.6, abs=0.015)


@pytest.mark.parametrize(
    ("family", "truth", "bounded"),
    [
        ("normal", stats.norm(10, 2), False),
        ("lognormal", LOGNORMAL, False),
        ("uniform", stats.uniform(2, 1), True),
    ],
)
def test_samples_of_fifteen_are_most_often_given_their_own_family(family, truth, bounded):
    """By BIC alone, half of the normal samples are called uniform, triangular or beta."""
    samples = truth.rvs((60, 15), random_state=np.random.default_rng(5))
    chosen = Counter(ranked_fits(sample, FAMILIES)[0].family for sample in samples)
    assert chosen.most_common(1)[0][0] == family
    share = (chosen["uniform"] + chosen["triangular"] + chosen["beta"]) / 60
    assert share > 0.6 if bounded else share < 0.3
