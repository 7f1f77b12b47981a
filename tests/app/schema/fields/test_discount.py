import re

import pytest

from app.catalog import kinds
from app.schema.fields.reference_rates import reference_rates
from app.schema.fields.shapes import has_type, shapes_at
from tests.support.valuing import example, refused, valued

STEPPED = "kr-feasibility-2022-rail-water"
FLOWS = {"flows": [-100, 60, 60]}


@pytest.mark.parametrize(
    "rate", [r for r in reference_rates().values() if not r.later_rate], ids=lambda r: r.name
)
def test_a_name_is_stored_as_its_number(rate):
    request = FLOWS | {"prices": "constant" if rate.basis == "real" else "nominal"}
    named, plain = (valued("cashflow", request | {"rate": given}) for given in (rate.name, rate.rate))
    assert (named.input, named.result) == (plain.input, plain.result)
    assert named.warnings - plain.warnings == {"dated_rate"}


def test_a_rate_of_the_other_basis_is_refused_with_fishers_equation():
    real = refused("cashflow", FLOWS | {"prices": "nominal", "rate": "kr-basic-plan-2026-bto"})
    assert "1.045 × (1 + inflation) − 1" in real["#/rate"]
    nominal = refused("cashflow", FLOWS | {"prices": "constant", "rate": [{"rate": "kr-kdi-2009-btl"}]})
    assert "1.06 ÷ (1 + inflation) − 1" in nominal["#/rate/0/rate"]


def test_a_name_needs_the_prices_to_be_stated():
    assert '"prices": "constant"' in refused("cashflow", FLOWS | {"rate": "eu-2014-financial"})["#/rate"]


def test_a_nominal_field_takes_only_nominal_names_whatever_the_prices_of_the_inputs():
    assert valued("project", example("road", discount_rate="kr-kdi-2009-btl")).input["discount_rate"] == 0.06
    assert "#/discount_rate" in refused("project", example("road", discount_rate="kr-basic-plan-2026-bto"))


def test_a_name_inside_an_analysis_follows_the_inner_prices():
    inner = FLOWS | {"prices": "constant", "rate": "eu-2014-financial"}
    uncertain = [{"path": "rate", "distribution": "uniform", "min": 0.9, "max": 1.1, "multiply": True}]
    case = valued("uncertainty", {"kind": "cashflow", "input": inner, "uncertain": uncertain, "draws": 8})
    assert case.input["input"]["rate"] == 0.04
    assert "dated_rate" in case.warnings


@pytest.mark.parametrize("per_year", [1, 4])
def test_the_official_step_comes_after_thirty_years_of_operating_flows(per_year):
    flows = [-100] * 5 * per_year + [10] * 40 * per_year
    request = {"flows": flows, "first_period": 1, "periods_per_year": per_year, "prices": "constant"}
    case = valued("cashflow", request | {"rate": f"{STEPPED}@{5 * per_year + 1}"})
    assert case["periods"][-1]["discount_factor"] == pytest.approx(1.045**-35 * 1.035**-10)
    assert case.input["rate"][0] == {"through_period": 35 * per_year, "rate": 0.045}


@pytest.mark.parametrize(
    ("rate", "mend"),
    [
        (STEPPED, "first operating flow"),
        ([{"rate": f"{STEPPED}@3"}], "takes one rate"),
        ("kr-feasibility-2022@3", "has no steps"),
        ("kr-feasability-2022", "Did you mean kr-feasibility-2022?"),
        (4.5, "0.045"),
    ],
)
def test_a_misused_name_is_refused_with_the_mend(rate, mend):
    (detail,) = refused("cashflow", FLOWS | {"prices": "constant", "rate": rate}).values()
    assert mend in detail


def test_the_schema_keeps_its_numeric_range_and_admits_every_name():
    (shape,) = shapes_at(kinds()["demand"].request, ("discount_rate",))
    assert has_type(shape, "number")
    assert (shape["exclusiveMinimum"], shape["maximum"], shape["x-format"]) == (-1, 1, "percent")
    assert all(re.search(shape["pattern"], text) for text in ("4.5%", *reference_rates()))


def test_the_route_lists_each_rate_with_its_source_and_says_that_it_is_dated(client):
    listed = client.get("/v1/reference/rates").json()
    assert "not live" in listed["notice"]
    items = {item["name"]: item for item in listed["items"]}
    assert {item["country"] for item in items.values()} == {"KR", "EU", "GB", "AU", "US"}
    assert all(item["source"] and item["date"][:4] in name for name, item in items.items())
    # LIMAC (2017), table III-17
    terms = [items[f"us-omb-2016-real-{years}y"]["rate"] for years in (3, 5, 7, 10, 20, 30)]
    assert terms == [0.003, 0.006, 0.008, 0.01, 0.012, 0.015]
