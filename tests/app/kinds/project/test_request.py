"""A project that the government pays for, by a lease or an availability payment."""

import pytest

from tests.support.valuing import refused, valued

BUILT = {
    "first_year": 2030,
    "construction_cost": [600, 400],
    "operating_cost": [10] * 20,
    "inflation": 0.02,
    "equity_ratio": 0.1,
    "debt": [{"rate": 0.04}],
}
LEASE = {"lease": {"rate": 0.05}}
PAYMENT = {"availability_payment": [90] * 20}
AROUND = {
    "project": lambda project: project,
    "termination": lambda project: {"project": project, "causes": [{"name": "Any", "senior_debt_share": 1}]},
    "public-accounts": lambda project: {"project": project},
    "appraisal": lambda project: {"project": project, "discount_rate": 0.045, "draws": 64},
    "portfolio": lambda project: {
        "concessions": [{"name": "School", "project": project}],
        "discount_rate": 0.045,
        "draws": 64,
    },
}


@pytest.mark.parametrize("paid", [LEASE, PAYMENT])
@pytest.mark.parametrize("kind", AROUND)
def test_no_revenue_is_a_revenue_of_zeros_where_the_government_pays(kind, paid):
    without, zeros = (valued(kind, AROUND[kind](BUILT | paid | more)) for more in ({}, {"revenue": [0] * 20}))
    assert without.result == zeros.result


def test_the_operating_years_follow_the_costs_when_a_stored_lease_is_changed():
    stored = valued("project", BUILT | LEASE).input
    assert len(valued("project", stored | {"operating_cost": [10] * 25})["years"]) == 25


@pytest.mark.parametrize(
    "terms",
    [
        {},
        {"lease": {"rate": 0.05, "share": 0.5}},
        {"lease": {"rate": 0.05, "share": 0.5}} | PAYMENT,
        LEASE | {"scheme": {"type": "mrg", "floor": 0.8}},
    ],
)
def test_a_project_that_rests_on_tolls_is_refused_without_them(terms):
    assert refused("project", BUILT | terms)["#/revenue"].startswith("revenue is required")


def test_a_series_of_another_length_is_set_against_the_costs():
    words = refused("project", BUILT | {"availability_payment": [90] * 19})
    assert "availability_payment has 19 values, but operating_cost has 20" in words["#/availability_payment"]


@pytest.mark.parametrize(
    ("terms", "is_warned"),
    [
        (PAYMENT, True),
        ({"availability_payment": [11] * 20}, False),
        ({"revenue": [15] * 20}, True),
        ({"revenue": [15] * 20, "variable_cost": [6] * 20}, False),
    ],
)
def test_a_whole_lease_beside_income_well_above_the_running_costs_is_warned_of(terms, is_warned):
    assert ("repaid_twice" in valued("project", BUILT | LEASE | terms).warnings) is is_warned


@pytest.mark.parametrize(("equity_ratio", "is_warned"), [(0.15, False), (0.05, True)])
def test_a_project_that_no_user_pays_for_is_held_to_the_least_equity_of_btl(equity_ratio, is_warned):
    case = valued("project", BUILT | PAYMENT | {"equity_ratio": equity_ratio})
    assert ("equity_ratio_basis" in case.warnings) is is_warned
