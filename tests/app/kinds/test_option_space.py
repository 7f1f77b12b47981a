import numpy as np
import numpy_financial as npf
import pytest

from app.catalog import kinds
from app.schema.declaring.report import Note
from app.schema.fields.paths import with_values
from tests.support.valuing import example, refused, valued

FLOWS = {
    "inflows": [0, 60, 70, 80],
    "outflows": [150, 10, 10, 10],
    "risk_free_rate": 0.03,
    "volatility": 0.2,
    "maturity": 4,
}


def test_the_water_concession_lies_in_region_2():
    """Jeong et al. (2014), section 4.2, which misprints the axes as 1.32 and 26.12%."""
    water = valued("option-space", example("water-option-space"))
    assert (water["region"], water["advice"]) == (2, "maybe_now")
    assert (water["value_to_cost"], water["cumulative_volatility"]) == pytest.approx((1.297874, 0.262067))
    layers = kinds()["option-space"].report(water.input, water.result).charts[0].layers
    assert [layer.text.en[0] for layer in layers if isinstance(layer, Note)] == list("123456")


@pytest.mark.parametrize(
    ("value", "npv", "volatility", "region", "warnings"),
    [
        (100, 0, 0.099, 1, set()),
        (101, -3, 0.05, 1, {"npv_disagrees"}),
        (100, 0, 0.1, 2, set()),
        (105, -1, 0.3, 3, set()),
        (90, -14, 0.5, 4, {"heuristic_region"}),  # by Black-Scholes, the call is worth 14.16
        (90, -14.3, 0.5, 5, {"heuristic_region"}),
        (99, -1, 0.05, 6, set()),
    ],
)
def test_each_region_and_its_borders(value, npv, volatility, region, warnings):
    request = {"value": value, "cost_present_value": 100, "npv": npv, "volatility": volatility, "maturity": 1}
    result = valued("option-space", request)
    assert (result["region"], result.warnings) == (region, warnings)


def test_flows_are_discounted_as_numpy_financial_does():
    result = valued("option-space", FLOWS | {"discount_rate": 0.08, "first_period": 1})
    assert result["value"] == pytest.approx(npf.npv(0.03, [0, *FLOWS["inflows"]]))
    assert result["cost_present_value"] == pytest.approx(npf.npv(0.03, [0, *FLOWS["outflows"]]))
    assert result["npv"] == pytest.approx(npf.npv(0.08, [0, -150, 50, 60, 70]))
    assert valued("option-space", FLOWS)["npv"] == pytest.approx(npf.npv(0.03, [-150, 50, 60, 70]))


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"npv": 3}, "#/npv"),
        ({"outflows": [1, 2]}, "#/outflows"),
        ({"outflows": [0, 0, 0, 0]}, "#/outflows"),
        ({"risk_free_rate": None}, "#/risk_free_rate"),
        ({"inflows": None, "outflows": None}, "#/value"),
        ({"risk_free_rate": -0.999, "first_period": 200}, "#/risk_free_rate"),
    ],
)
def test_impossible_input_names_its_field(changes, pointer):
    assert list(refused("option-space", FLOWS | changes)) == [pointer]


@pytest.mark.parametrize("path", ["risk_free_rate", "volatility", "first_period"])
def test_draws_are_measured_as_their_own_requests_are_valued(path):
    kind, levels = kinds()["option-space"], [0.01, 0.25]
    measures = kind.measure(with_values(kind.parse(FLOWS).request, {path: np.array(levels)[:, None]}))
    alone = [valued("option-space", FLOWS | {path: level}) for level in levels]
    for name, values in measures.items():
        assert np.broadcast_to(np.ravel(values), 2) == pytest.approx([result[name] for result in alone])


def test_a_dropped_or_defaulted_input_is_named():
    risk = {"volatility": 0.3, "maturity": 2, "first_period": 1}
    assert (
        "unused_input"
        in valued("option-space", risk | {"value": 120, "cost_present_value": 100, "npv": 20}).warnings
    )
    flows = risk | {"inflows": [0, 150], "outflows": [100, 0], "risk_free_rate": 0.03}
    assert valued("option-space", flows).warnings == {"riskless_inflows"}
    assert valued("option-space", flows | {"discount_rate": 0.08}).warnings == set()
