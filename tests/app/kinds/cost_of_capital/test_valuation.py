import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from app.catalog import kinds
from tests.support.valuing import example, refused, valued
from tests.support.wording import warning_of
from tests.support.working import assert_working_adds_up

KIND = "cost-of-capital"
EQUITIES = [
    ({"model": "given", "rate": 0.15}, 0.15),
    ({"model": "gordon", "dividend_yield": 0.04, "growth": 0.06}, 0.10),
    ({"model": "capm", "beta": 1.2, "market_premium": 0.05, "systematic_risk_share": 0.5}, 0.068 + 0.03),
    (
        {
            "model": "capm",
            "observed_beta": 1.2,
            "observed_debt_to_equity": 1,
            "observed_tax_rate": 0.5,
            "market_premium": 0.05,
        },
        0.068 + 0.8 * 2.45 * 0.05,
    ),
    (
        {
            "model": "fama_french",
            "betas": {"market": 1, "smb": -0.5},
            "premiums": {"smb": 0.02, "market": 0.06},
        },
        0.068 + 0.06 - 0.01,
    ),
    (
        {"model": "build_up", "premiums": {"a{b}": 0.02, "c": 0.03}, "termination_option": 0.001},
        0.068 + 0.049,
    ),
]


def kdi(**changes):
    return example("kdi-discount-rate", **changes)


@pytest.mark.parametrize(
    ("changes", "printed"),
    [  # LIMAC (2017), table III-7: its corners and its middle
        ({}, 0.0587),
        ({"equity__asset_beta": 1.157, "risk_free_rate": 0.052, "debt_to_equity": 1}, 0.0888),
        ({"equity__asset_beta": 1.157, "risk_free_rate": 0.062, "debt_to_equity": 3}, 0.0912),
        ({"equity__asset_beta": 0.153, "risk_free_rate": 0.052, "debt_to_equity": 1}, 0.0384),
        ({"equity__asset_beta": 0.153, "risk_free_rate": 0.062, "debt_to_equity": 3}, 0.0448),
    ],
)
def test_kdis_real_rates_are_reproduced(changes, printed):
    assert valued(KIND, kdi(**changes))["real_wacc"] == approx(printed, abs=5.1e-5)


def test_kdis_build_up_and_its_rate_of_2000_are_reproduced():
    assert valued(KIND, example("bto-build-up"))["equity_premium"] == approx(0.0416)
    request = {"equity": {"model": "given", "rate": 0.095}, "debt": {"rate": 0.1}, "equity_ratio": 0.2}
    case = valued(KIND, request | {"tax_rate": 0.301, "project_premium": 0.021})
    assert case["wacc"] == approx(0.096, abs=1e-4)  # table III-5
    assert case.warnings == {"equity_below_debt"}


@pytest.mark.parametrize(("share", "printed"), [(0, 0.0844), (0.25, 0.075), (0.49, 0.066)])  # table III-14
def test_a_public_stake_is_costed_at_zero_and_says_so(share, printed):
    case = valued(KIND, example("public-stake", public_equity_share=share))
    assert case["wacc"] == approx(printed, abs=5e-5)
    assert ("public_stake_at_zero" in case.warnings) == bool(share)


@pytest.mark.parametrize(("equity", "by_hand"), EQUITIES)
def test_each_model_of_equity_shows_working_that_adds_up(equity, by_hand):
    case = valued(KIND, kdi(equity=equity, debt_to_equity=None, equity_ratio=1 / 3))
    assert case["cost_of_equity"] == approx(by_hand)
    assert_working_adds_up(case.result)
    total = kinds()[KIND].report(case.input, case.result).charts[0].layers[1].end[-1]
    assert total == approx(case["wacc" if equity["model"] == "given" else "cost_of_equity"])


@given(st.floats(0, 50), st.floats(0, 3))
def test_without_tax_or_spread_gearing_does_not_change_the_wacc(gearing, beta):
    """Modigliani and Miller."""
    request = kdi(debt_to_equity=gearing, equity__asset_beta=beta, tax_rate=0, debt__spread=0)
    assert valued(KIND, request)["wacc"] == approx(0.068 + beta * 0.06)


@pytest.mark.parametrize(
    ("equity", "path"),
    [
        (EQUITIES[3][0], "debt_to_equity"),
        (EQUITIES[3][0], "equity.observed_beta"),
        (EQUITIES[4][0], "equity.betas.market"),
        (EQUITIES[5][0], "equity.premiums.c"),
    ],
)
def test_draws_span_the_values_of_single_requests(equity, path):
    uncertain = [{"path": path, "distribution": "uniform", "min": 0.1, "max": 0.2}]
    request = {"kind": KIND, "input": kdi(equity=equity), "uncertain": uncertain, "draws": 4096, "seed": 1}
    drawn = valued("uncertainty", request)["outputs"]["wacc"]
    ends = sorted(valued(KIND, kdi(equity=equity, **{path: end}))["wacc"] for end in (0.1, 0.2))
    assert [drawn["min"], drawn["max"]] == approx(ends, abs=(ends[1] - ends[0]) / 500)


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"risk_free_rate": 5.7}, "#/risk_free_rate"),
        ({"risk_free_rate": None}, "#/risk_free_rate"),
        ({"risk_free_rate": None, "equity": EQUITIES[0][0]}, "#/risk_free_rate"),
        ({"risk_free_rate": None, "equity": EQUITIES[0][0], "debt": {"rate": 0.05}}, "#/liquidity_premium"),
        ({"debt_to_equity": 200}, "#/debt_to_equity"),
        ({"equity_ratio": 0.3}, "#/debt_to_equity"),
        ({"debt_to_equity": None}, "#/equity_ratio"),
        ({"debt_to_equity": None, "equity_ratio": 0}, "#/equity_ratio"),
        ({"debt": None}, "#/debt"),
        ({"debt__rate": 0.05}, "#/debt/spread"),
        ({"equity__beta": 1}, "#/equity/asset_beta"),
        ({"equity__asset_beta": None, "equity__observed_beta": 1}, "#/equity/observed_debt_to_equity"),
        ({"equity": EQUITIES[4][0] | {"premiums": {"market": 0.06}}}, "#/equity/premiums"),
    ],
)
def test_an_incomplete_or_ambiguous_request_is_refused(changes, pointer):
    assert list(refused(KIND, kdi(**changes))) == [pointer]


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"risk_free_rate": 0.03}, "risk_free_rate"),
        ({"equity_ratio": 1}, "debt"),
        ({"equity_ratio": 0}, "equity"),
    ],
)
def test_an_input_with_no_part_in_the_wacc_is_named(changes, path):
    request = {"equity": {"model": "given", "rate": 0.1}, "debt": {"rate": 0.05}, "equity_ratio": 0.3}
    assert valued("cost-of-capital", request).warnings == set()
    assert f"`{path}`" in warning_of("cost-of-capital", request | changes, "unused_input").en
