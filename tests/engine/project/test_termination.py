"""Expected values are from annuity arithmetic, worked here without the engine."""

import numpy as np
import pytest

from app.catalog import kinds
from app.kinds.shared.termination import RuleWithFutureCash
from engine.project.termination import bases_by_year, between_year_ends, year_ends

SERVICE = 800 * 0.06 / (1 - 1.06**-20)
PLAIN = {
    "construction_cost": [1000],
    "revenue": [100] * 20,
    "operating_cost": [0] * 20,
    "equity_ratio": 0.2,
    "debt": [{"rate": 0.06}],
}


def terminated(project, **rule):
    accounts = kinds()["project"].parse(project).request.accounts()
    built, ends = RuleWithFutureCash(**rule).build(accounts.close.years), year_ends(accounts.close)
    bases = bases_by_year(accounts, built)
    return lambda years: between_year_ends(built.payment(bases, ends), ends, years), built.parts(bases, ends)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ({"senior_debt_share": 0.9}, 0.9 * SERVICE * (1 - 1.06**-15) / 0.06),
        ({"book_value_share": 1}, 750),
        ({"book_value_share": 1, "declining_rate": 0.1}, 1000 * 0.9**5),
        ({"equity_share": 1}, 200 - 5 * (100 - SERVICE)),
        ({"equity_share": 1, "equity_return": 0.12}, 200 * 1.12**5 - (100 - SERVICE) * (1.12**5 - 1) / 0.12),
        ({"future_cash_share": 1, "discount_rate": 0.05}, 100 * (1 - 1.05**-15) / 0.05),
        ({"book_value_share": [year / 20 for year in range(1, 21)]}, 0.25 * 750),
    ],
)
def test_each_base_after_five_years(rule, expected):
    assert terminated(PLAIN, **rule)[0](5) == pytest.approx(expected)


def test_equity_that_has_been_repaid_counts_as_nothing():
    assert terminated(PLAIN, equity_share=1, book_value_share=1)[0](10) == pytest.approx(500)


def test_cash_is_deducted_and_the_payment_is_never_negative():
    payment, parts = terminated(PLAIN | {"reserve_months": 6}, cash_share=1)
    assert parts.cash[[0, 1, 5]] == pytest.approx([0, -SERVICE / 2, -SERVICE / 2])
    assert payment(4) == 0


def test_between_two_year_ends_the_payment_runs_in_a_straight_line():
    payment, _ = terminated(PLAIN, book_value_share=1, declining_rate=0.1)
    assert payment(3.4) == pytest.approx(0.6 * 729 + 0.4 * 656.1)


def test_during_construction_the_bases_are_the_amounts_to_date():
    project = PLAIN | {"construction_cost": [400, 600], "construction_timing": "start", "reserve_months": 6}
    shares = dict.fromkeys(("senior_debt_share", "book_value_share", "equity_share", "future_cash_share"), 1)
    _, parts = terminated(project, **shares, cash_share=1, equity_return=0.1, discount_rate=0.05)
    first_year = [
        getattr(parts, name)[1] for name in ("senior_debt", "book_value", "equity", "future_cash", "cash")
    ]
    assert first_year == pytest.approx([320 * 1.06, 80 + 320 * 1.06, 88, 0, 0])
    assert parts.equity[2] == pytest.approx(80 * 1.1**2 + 120 * 1.1 - parts.cash[2])
    assert not np.any([terms[0] for terms in vars(parts).values()])
