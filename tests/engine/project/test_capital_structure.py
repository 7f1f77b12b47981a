import numpy as np
import pytest

from engine.project.capital_structure import EQUITY_RATIO, Goals, best_equity_ratios

GOALS = Goals(irr=(0.075, 0.1043), dscr=(1, 3))


def best(irr, dscr, weight=0.5):
    def evaluate(designs):
        ratio = designs[:, 0]
        return np.column_stack([irr(ratio), dscr(ratio), dscr(ratio), ratio])

    return best_equity_ratios(evaluate, GOALS, [weight], (0, 1), np.empty(0))


@pytest.mark.parametrize(
    ("irr", "dscr", "printed"),
    [(0.1043, 1.938, 0.8519), (0.0331, 1.993, 0.3641), (0.0902, 1.683, 0.5439), (0.0397, 2.071, 0.3801)],
)
def test_utilities_are_those_of_yun_table_4(irr, dscr, printed):
    assert GOALS.utility(np.array([[irr, dscr, dscr, 0.3]]), 0.5) == pytest.approx([printed], abs=2e-4)


def test_a_feasible_stretch_narrower_than_the_grid_is_found():
    point = best(lambda e: 0.075 + (0.400002 - e), lambda e: 1 + (e - 0.4))
    assert GOALS.feasible(point).all()
    assert point[0, EQUITY_RATIO] == pytest.approx(0.4, abs=1e-9)


def test_a_smooth_peak_is_found():
    point = best(lambda e: 0.1 - (e - 1 / 3) ** 2, lambda e: 2 + 0 * e)
    assert point[0, EQUITY_RATIO] == pytest.approx(1 / 3, abs=1e-6)


def test_a_tie_goes_to_the_least_equity():
    point = best(lambda e: 0.2 + 0 * e, lambda e: 7 * e)
    assert point[0, EQUITY_RATIO] == pytest.approx(3 / 7, abs=1e-9)
