import numpy as np
import pytest

from app.kinds.shared.concession import Concession
from engine.appraisal import values
from engine.appraisal.flows import run_concession
from engine.project.model import run_years
from tests.support.projects import random_project

SHARES = ("senior_debt_share", "subordinated_debt_share", "book_value_share", "equity_share", "cash_share")


def random_paths(seed, spared_years=0):
    random = np.random.default_rng(seed)
    rule = {name: float(random.uniform(0, 1.3)) for name in SHARES if random.random() < 0.6}
    concession = Concession(
        project=random_project(seed) | {"demand_ratio": 1},
        insolvency={"shareholder_support": float(random.choice([0, 0.2, 1])), "termination": rule},
    )
    close = concession.project.close()
    demand = np.asfortranarray(
        random.uniform(0, 1.5, (200, 1)) * random.lognormal(0, 0.4, (200, close.years))
    )
    return close, demand, run_concession(close, demand, concession.failure_terms(spared_years))


@pytest.mark.parametrize("seed", range(60))
def test_no_path_makes_or_loses_money(seed):
    """Undiscounted, what all parties receive on balance is the project's own surplus and its deposit income."""
    close, demand, flows = random_paths(seed)
    prices, schedules, waterfall = close.prices, close.schedules, run_years(close, demand).waterfall
    plain, running = values.factors_at(close, 0.0), 1.0 if flows.running is None else flows.running

    def while_running(row):
        return (row * running * np.ones_like(demand)).sum(axis=1)

    # Creditors are due all that they lent, and its interest until the end or the failure.
    financing = close.funding.interest.sum() + close.funding.fees.sum()
    creditors = financing + while_running(schedules.interest + waterfall.arrears_interest)
    creditors -= values.lender_loss(flows, plain)
    government = values.tax_value(flows, plain) - values.government_values(flows, plain)["government_cost"]
    fixed = prices.ancillary_income - prices.operating_cost - prices.lifecycle_cost
    surplus = demand @ (prices.revenue - prices.variable_cost) + fixed.sum() - prices.construction_cost.sum()
    np.testing.assert_allclose(
        values.equity_npv(flows, plain) + creditors + government,
        surplus + while_running(waterfall.deposit_income),
        atol=1e-8,
    )


def test_those_paths_fail_in_every_way():
    found = [random_paths(seed)[2].failures for seed in range(20)]
    assert 500 < sum(len(failures.path) for failures in found) < 3500
    for name in ("year", "payment", "tax_paid", "lender_loss"):
        amounts = np.concatenate([getattr(failures, name) for failures in found])
        assert amounts.any()
        assert not amounts.all()


def test_in_spared_years_nobody_fails_and_no_support_is_used():
    project = {"construction_cost": [100], "revenue": [10] * 6, "operating_cost": [20] * 6, "equity_ratio": 1}
    concession = Concession(project=project, insolvency={"shareholder_support": 0.25, "termination": {}})
    for spared, year in ((0, 2), (2, 4)):
        flows = run_concession(concession.project.close(), np.ones((1, 6)), concession.failure_terms(spared))
        assert (flows.failures.year.tolist(), flows.failures.lender_loss.tolist()) == ([year], [5])
