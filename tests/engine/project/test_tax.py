import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.project.tax import Tax


def test_each_bracket_taxes_only_the_income_above_it():
    tax = Tax(rate=0.1, brackets=[(2, 0.2), (200, 0.25)])
    assert tax.due(np.array([0, 1, 100, 300.0])) == pytest.approx([0, 0.1, 0.2 + 19.6, 0.2 + 39.6 + 25])


@given(st.lists(st.floats(-100, 100), min_size=1, max_size=20), st.integers(0, 8), st.floats(0, 1))
def test_losses_are_used_as_a_ledger_of_each_year_would_use_them(profits, years, cap):
    ledger, expected = {}, []
    for year, profit in enumerate(profits):
        room = relieved = cap * max(profit, 0)
        for made in sorted(ledger):
            used = min(ledger[made], room) if year - made <= years else 0
            ledger[made] -= used
            room -= used
        ledger[year] = max(-profit, 0)
        expected.append(max(profit, 0) - (relieved - room))
    taxable = Tax(loss_years=years, loss_cap=cap).taxable(np.array(profits))
    assert taxable == pytest.approx(expected, abs=1e-9)
