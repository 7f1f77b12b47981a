import numpy as np
import pytest

from engine.options.least_squares import NEVER, Policy, Prospects, collected
from engine.simulation.brownian import brownian_paths
from engine.simulation.sampling import Batch


def puts(spot, *, batch, sampler, draws=2**15):
    """Longstaff & Schwartz (2001), table 1: strike 40, rate 6%, volatility 20%, one year, 50 dates."""
    times = np.arange(1, 51) / 50
    shocks = 0.2 * brownian_paths(Batch(1, sampler, batch, draws, draws).normals(50)) / np.sqrt(50)
    discounted = spot * np.exp(shocks - 0.02 * times)
    return Prospects(
        payoffs=[40 * np.exp(-0.06 * times) - discounted], states=[shocks], martingales=[discounted]
    )


@pytest.mark.parametrize(("spot", "printed"), [(36, 4.478), (40, 2.314)])
def test_meets_longstaff_and_schwartz_within_three_standard_errors(spot, printed):
    policy = Policy.fitted(puts(spot, batch=0, sampler="sobol"))
    fresh = puts(spot, batch=1, sampler="random", draws=100_000)
    earned = collected(fresh.payoffs, *policy.follow(fresh))
    error = earned.std(ddof=1) / np.sqrt(len(earned))
    assert error < 0.01
    assert abs(earned.mean() - printed) < 3 * error


def test_with_a_known_future_the_best_choice_is_taken_on_its_best_date():
    payoffs = [np.tile(row, (100, 1)) for row in ([1.0, 3.0, 2.0, -1.0], [2.0, -5.0, 4.0, 3.0])]
    prospects = Prospects(payoffs=payoffs, states=[np.zeros((100, 4))], martingales=[])
    choices, dates = Policy.fitted(prospects).follow(prospects)
    assert (set(choices), set(dates)) == ({1}, {2})


def test_a_choice_that_never_pays_is_never_taken():
    prospects = puts(4000, batch=0, sampler="random", draws=500)
    choices, dates = Policy.fitted(prospects).follow(prospects)
    assert set(choices) == {NEVER}
    assert not collected(prospects.payoffs, choices, dates).any()
