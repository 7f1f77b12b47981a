"""The limits are those of the PPP Basic Plan of 2026-01-02."""

import pytest

from tests.support.valuing import valued
from tests.support.wording import warnings_of

PROJECT = {
    "construction_cost": [1000],
    "revenue": [100] * 20,
    "operating_cost": [10] * 20,
    "inflation": 0.02,
    "equity_ratio": 0.2,
    "debt": [{"rate": 0.05}],
}
BTL, HYBRID = {"lease": {"rate": 0.05}}, {"lease": {"share": 0.4, "rate": 0.05}}


def shared(threshold):
    return {"scheme": {"type": "bto_rs", "government_share": 0.5, "threshold": [threshold] * 20}}


@pytest.mark.parametrize(
    ("project", "rate", "article", "limit", "outcome"),
    [
        ({"equity_ratio": 0.15}, 0.05, "25", 0.15, "met"),
        ({"equity_ratio": 0.15, "construction_timing": "start"}, 0.05, "25", 0.15, "not_met"),
        (BTL | {"equity_ratio": 0.04}, 0.05, "25", 0.05, "not_met"),
        (BTL | {"equity_ratio": 0.1}, 0.05, "25", 0.05, "authority_decides"),
        (HYBRID | {"equity_ratio": 0.1}, 0.05, "25", 0.11, "not_met"),
        (HYBRID, 0.05, "24-2", 0.5, "met"),
        ({"lease": {"share": 0.6, "rate": 0.05}}, 0.05, "24-2", 0.5, "not_met"),
        (BTL, 0.05, "24-2", None, "not_applicable"),
        (shared(100), 0.05, "33(5)", 0, "not_met"),
        (shared(0), 0.05, "33(5)", sum(50 * 1.02**year for year in range(2, 22)), "met"),
        ({"revenue": [100] * 51, "operating_cost": [0] * 51}, 0.05, "11", 50, "not_met"),
        ({}, 0.0659, "65-2", 0.045, "met"),
        ({}, 0.045, "65-2", 0.045, "not_met"),
        (BTL, "kr-basic-plan-2026-btl", "65-2", 0.025, "met"),
        (BTL, "kr-basic-plan-2026-bto", "65-2", 0.025, "not_met"),
        (HYBRID, 0.055, "65-2", 0.025, "authority_decides"),
    ],
)
def test_each_rule_has_its_limit_and_outcome(project, rate, article, limit, outcome):
    request = {"project": PROJECT | project, "discount_rate": rate, "public": {}, "draws": 1}
    checks = valued("appraisal", request | {"rules": "kr-basic-plan-2026"})["alternatives"][0]["checks"]
    (check,) = (check for check in checks if check["article"] == article)
    assert (check["limit"], check["outcome"]) == (pytest.approx(limit), outcome)


def test_a_nominal_rate_is_not_taken_for_a_real_one_where_inflation_is_unknown():
    project = PROJECT | {"prices": "nominal", "inflation": 0}
    request = {
        "project": project,
        "discount_rate": 0.045,
        "public": {},
        "rules": "kr-basic-plan-2026",
        "draws": 1,
    }
    assert valued("appraisal", request)["alternatives"][0]["checks"][-1]["outcome"] == "not_applicable"
    assert "was not checked" in " ".join(
        words.en for words in warnings_of("appraisal", request, "no_inflation")
    )
