"""`Accounts` is a wrapper now. The expected figures were made by release 1.0.0."""

import numpy as np
import pytest

from pppval.engine.contracts.schemes import mrg
from pppval.engine.project.debt import Loan
from pppval.engine.project.funding import fund
from pppval.engine.project.model import Accounts, operate, price_index
from pppval.engine.project.tax import Tax
from pppval.engine.rates.fair_return import project_return

RELEASED = {
    "depreciation": [71.471835, 71.471835, 71.471835, 71.471835],
    "interest": [12.790651, 10.699127, 6.445206, 1.62239],
    "profit_before_tax": [-41.462486, 32.729038, 57.582959, 72.705775],
    "taxable_income": [0.0, 0.0, 48.849512, 72.705775],
    "tax": [0.0, 0.0, 9.769902, 14.541155],
    "cash_available": [42.8, 114.9, 125.730098, 131.258845],
    "principal": [30.694629, 72.940347, 83.225805, 18.026559],
    "equity_cash": [-0.68528, 31.260526, 36.059087, 111.609896],
    "net_income": [-41.462486, 32.729038, 47.813057, 58.16462],
    "dscr_average": 1.795578,
    "dscr_min": 1.795578,
    "llcr": 1.795578,
    "roe": [-0.511883, 0.404062, 0.590285, 0.718082],
    "escalation": 8.754325,
    "equity_flows": [-27.0, -54.0, 0.0, -0.68528, 31.260526, 36.059087, 111.609896],
    "assets": [214.415505, 142.94367, 71.471835, 0.0],
    "debt": [174.192711, 101.252364, 18.026559, 0.0],
    "paid_in_equity": [81.68528, 81.68528, 81.68528, 81.68528],
    "retained_earnings": [-41.462486, -39.993974, -28.240004, -81.68528],
    "project_flows": [-88.235294, -173.010381, 40.331396, 106.149839, 113.877623, 116.554098],
    "project_return": 0.138947,
}


def accounts(rate):
    loans = [
        Loan(share=0.7, rate=rate, tenor=3, repayment="sculpted"),
        Loan(share=0.3, rate=0.09, tenor=4, subordinated=True),
    ]
    funding = fund(np.array([100.0, 200.0]), loans, subsidy_ratio=0.1, equity_ratio=0.3, at_start=True)
    revenue = np.array([60.0, 130.0, 150.0, 160.0])
    scheme = mrg(revenue * 1.2, floor=0.9, cap=np.nan, cutoff=None)
    operations = operate(
        revenue,
        operating_cost=np.full(4, 20.0),
        variable_cost=revenue / 20,
        ancillary_income=np.ones(4),
        scheme=scheme,
    )
    return Accounts(funding, operations, loans, Tax(rate=0.2, loss_years=2), price_index(0.02, 6))


def test_accounts_give_the_released_figures():
    planned = accounts(0.05)
    found = planned.balance_sheet() | {
        "project_flows": planned.project_flows(real=True, after_tax=True),
        "project_return": project_return(accounts(0.07), planned),
    }
    for name, expected in RELEASED.items():
        assert (found[name] if name in found else getattr(planned, name)) == pytest.approx(
            expected, abs=1e-6
        ), name
