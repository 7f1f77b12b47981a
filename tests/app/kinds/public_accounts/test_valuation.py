"""Expected values are from closed forms, numpy-financial and the project's own statements."""

import numpy as np
import numpy_financial as npf
import pytest

from app.catalog import kinds
from app.schema.fields.paths import with_values
from tests.support.projects import random_project
from tests.support.valuing import example, refused, valued

TOLLED = {
    "construction_cost": [600, 400],
    "revenue": [150] * 10,
    "operating_cost": [20] * 10,
    "equity_ratio": 1,
}
LEASED = TOLLED | {"revenue": [0] * 10, "availability_payment": [20] * 10, "lease": {"rate": 0.05}}
BOTH = TOLLED | {"availability_payment": [60] * 10}


def booked(project, **terms):
    return valued("public-accounts", {"project": project} | terms)


def column(found, name, table="years"):
    return np.array([row[name] for row in found[table]])


def test_the_road_of_ipsas_32():
    """Its example's rate is 6.18%. The liability is the present value of the payments to come, less service."""
    found = valued("public-accounts", example("ipsas-32-road"))
    net = [188] * 5 + [78] + [188] * 2
    rate = npf.irr([-525, -525, *net])
    assert found["implicit_rate"] == pytest.approx(rate)
    assert round(rate, 4) == 0.0618
    later = [npf.npv(rate, [0, *net[year:]]) for year in range(9)]
    assert column(found, "financial_liability") == pytest.approx([525, *later])
    assert column(found, "operating_balance")[2] == pytest.approx(-(12 + rate * later[0] + 1050 / 25))
    assert (found["closing_asset"], found["cash_balance_total"]) == pytest.approx((1050 * 17 / 25, -1600))
    assert not found.warnings


def test_a_toll_road_is_unearned_revenue_which_korea_deducts_from_the_asset():
    found = booked(TOLLED | {"subsidy_ratio": 0.2}, asset_life=20)
    assert (found["implicit_rate"], found["paid_share"]) == (None, 0)
    assert column(found, "unearned_revenue") == pytest.approx([480, *np.linspace(800, 0, 11)])
    assert column(found, "operating_balance") == pytest.approx([0, 0, *[80 - 50] * 10])
    assert column(found, "cash_balance") == pytest.approx([-120, -80, *[0] * 10])
    assert column(found, "net_asset", "korea") == pytest.approx([120, *np.linspace(200, 500, 11)])
    assert not column(found, "liability", "korea").any()


def test_a_lease_built_in_a_year_is_a_loan_at_the_lease_rate_in_either_view():
    found = booked(LEASED | {"construction_cost": [1000]})
    assert found["implicit_rate"] == pytest.approx(0.05)
    interest = npf.ipmt(0.05, np.arange(1, 11), 10, -1000)
    assert column(found, "finance_charge", "flows") == pytest.approx([0, *interest])
    assert column(found, "liability", "korea") == pytest.approx(column(found, "financial_liability"))


def test_shares_of_gdp_grow_it_from_the_year_before_construction():
    found = booked(TOLLED, gdp=100_000, gdp_growth=0.04)
    assert column(found, "net_lending", "gdp_shares")[:2] == pytest.approx([-600 / 104_000, -400 / 108_160])
    assert booked(TOLLED)["gdp_shares"] == []


def test_payments_for_service_alone_are_an_expense_and_no_liability():
    found = booked(BOTH, paid_share=0)
    assert not column(found, "financial_liability").any()
    assert column(found, "operating_balance")[2:] == pytest.approx(-60)


def test_depreciation_stops_when_the_asset_is_written_off():
    found = booked(TOLLED, asset_life=2.5)
    assert column(found, "depreciation", "flows") == pytest.approx([0, 0, 400, 400, 200, *[0] * 7])


def test_a_high_rate_over_a_long_term_still_clears_the_liability():
    long = {"revenue": [0] * 100, "operating_cost": [0] * 100, "availability_payment": [800] * 100}
    found = booked(TOLLED | long | {"construction_cost": [1000]})
    assert column(found, "financial_liability")[[0, 50, -1]] == pytest.approx([1000, 1000, 0])


@pytest.mark.parametrize("seed", range(120))
def test_net_lending_is_the_cash_balance_less_the_rise_in_both_liabilities(seed):
    project, random = random_project(seed, sculpted=seed % 8 == 0), np.random.default_rng(seed)
    terms = {"asset_life": random.uniform(1, 30)}
    if "lease" in project or "availability_payment" in project:
        terms |= {"paid_share": random.choice([0, 1, random.random()]), "service_share": random.random()}
    found, own = booked(project, **terms), valued("project", project)
    liabilities = column(found, "financial_liability") + column(found, "unearned_revenue")
    cash, lending = column(found, "cash_balance"), column(found, "net_lending")
    assert lending == pytest.approx(cash - np.diff(liabilities, prepend=0), abs=1e-6)
    net_worth = column(found, "asset") - liabilities + cash.cumsum()
    assert column(found, "operating_balance").cumsum() == pytest.approx(net_worth, abs=1e-6)
    assert cash.sum() == pytest.approx(-own["government_total"], abs=1e-6)
    assert (abs(liabilities[-1]) > 1e-6) == ("no_implicit_rate" in found.warnings)


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("paid_share", [0, 0.4]),
        ("asset_life", [10, 50]),
        ("project.lease.share", [0.1, 0.5]),
        ("gdp", [1e7, 2e7]),
    ],
)
def test_each_draw_equals_a_request_of_its_own(path, values):
    kind, request = kinds()["public-accounts"], example("hybrid-accounts", **{path: values[0]})
    drawn = kind.measure(with_values(kind.parse(request).request, {path: np.array(values)[:, None]}))
    for index, value in enumerate(values):
        found = valued("public-accounts", example("hybrid-accounts", **{path: value}))
        for table, name in (("years", "operating_balance"), ("gdp_shares", "liabilities")):
            assert np.broadcast_to(drawn[f"{table}.*.{name}"], (2, 35))[index] == pytest.approx(
                column(found, name, table)
            )


@pytest.mark.parametrize(
    ("project", "terms", "codes"),
    [
        (BOTH, {"paid_share": 0.3, "service_share": 0.5}, set()),
        (BOTH, {"paid_share": 1, "service_share": 0}, {"odd_implicit_rate"}),
        (BOTH | {"operating_cost": [70] * 10}, {"paid_share": 1, "service_share": 1}, {"no_implicit_rate"}),
        (LEASED | {"lifecycle_cost": [0] * 9 + [150]}, {}, {"several_implicit_rates"}),
        (TOLLED, {"service_share": 0.5}, {"unused_input"}),
        (TOLLED, {"asset_life": 9}, {"short_asset_life"}),
        (TOLLED, {"gdp": 2600, "gdp_growth": 0.03}, {"gdp_unit"}),
    ],
)
def test_terms_that_would_mislead_are_warned_of(project, terms, codes):
    assert booked(project, **terms).warnings - {"no_inflation"} == codes


@pytest.mark.parametrize(
    ("project", "terms", "pointer"),
    [
        (BOTH, {}, "#/paid_share"),
        (BOTH, {"paid_share": 0.3}, "#/service_share"),
        (BOTH | {"lease": {"share": 0.3, "rate": 0.05}}, {}, "#/service_share"),
        (TOLLED, {"paid_share": 0.5}, "#/paid_share"),
        (TOLLED | {"revenue": [0] * 10}, {}, "#/paid_share"),
        (TOLLED, {"gdp": 1e6}, "#/gdp_growth"),
        (TOLLED, {"gdp_growth": 0.03}, "#/gdp_growth"),
    ],
)
def test_what_cannot_be_inferred_is_asked_for(project, terms, pointer):
    assert list(refused("public-accounts", {"project": project} | terms)) == [pointer]


def test_the_report_tells_a_right_granted_from_a_debt():
    def words(project):
        found = booked(project, gdp=1e6, gdp_growth=0)
        report = kinds()["public-accounts"].report(found.input, found.result)
        return " ".join(text.en for text in (report.headline, *report.findings))

    assert "by 1,000 (0.10% of GDP) at their peak, at the end of year 2" in words(TOLLED)
    assert "shows no liability" in words(TOLLED)
    assert "Payments must repay all" in words(LEASED)
