import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from app.catalog import kinds
from app.schema.declaring.results import column
from app.schema.fields.distributions import distribution_of
from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of

KIND = "distribution-fit"
YIELDS = example("treasury-yields")["samples"]


def drawn(law):
    """The NPV of one flow today is that flow, so this shows the law that `uncertainty` draws from."""
    inner, uncertain = {"flows": [1], "rate": 0}, [{"path": "flows.0", **law}]
    return {"kind": "cashflow", "input": inner, "uncertain": uncertain, "draws": 2048, "seed": 1}


def test_uncertainty_takes_every_law_as_it_is_returned():
    case = valued(KIND, {"samples": YIELDS})
    assert column(case["laws"], "distribution") == column(case["fits"], "distribution")
    assert column(case["fits"], "score") == sorted(column(case["fits"], "score"))
    assert len(case["laws"]) == 6
    for law in case["laws"]:
        output = valued("uncertainty", drawn(law))["outputs"]["npv"]
        assert output["mean"] == approx(distribution_of(law).in_engine().whole.mean(), rel=1e-3)


def test_a_fitted_input_is_drawn_from_the_best_law_and_says_which():
    best = valued(KIND, {"samples": YIELDS})["laws"][0]
    fitted = valued("uncertainty", drawn({"distribution": "fitted", "samples": YIELDS}))
    assert fitted.result == valued("uncertainty", drawn(best)).result
    assert "fitted_law" in fitted.warnings


def test_a_fitted_input_keeps_to_its_family_and_its_bounds():
    law = {"distribution": "fitted", "samples": YIELDS, "family": "normal", "min": float(np.mean(YIELDS))}
    half_normal = np.mean(YIELDS) + np.std(YIELDS) * np.sqrt(2 / np.pi)
    assert valued("uncertainty", drawn(law))["outputs"]["npv"]["mean"] == approx(half_normal, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"samples": [-1, 0, 1, 2, 3], "family": "gamma"}, "family"),
        ({"samples": [2] * 9}, "samples"),
        ({"min": 5}, "min"),
    ],
)
def test_a_fitted_input_that_cannot_be_drawn_is_refused(changes, field):
    request = drawn({"distribution": "fitted", "samples": YIELDS} | changes)
    assert list(refused("uncertainty", request)) == [f"#/uncertain/0/{field}"]


@pytest.mark.parametrize(
    ("samples", "code"),
    [
        (YIELDS[:10], "few_samples"),
        (YIELDS, "close_fit"),
        ([-0.01, *YIELDS], "laws_left_out"),
        ([*YIELDS, *(value + 1 for value in YIELDS), *(value + 9 for value in YIELDS)], "poor_fit"),
    ],
)
def test_a_doubtful_fit_is_flagged(samples, code):
    assert code in valued(KIND, {"samples": samples}).warnings


@pytest.mark.parametrize(
    ("samples", "cause"),
    [([3] * 40, "constant at 3"), ([1, 2, 3], "at least 5"), ([1, None, 3, 4, 5], "a gap")],
)
def test_samples_that_cannot_be_fitted_are_refused_with_the_cause(samples, cause):
    (detail,) = refused(KIND, {"samples": samples}).values()
    assert cause in detail


@settings(max_examples=30)
@given(st.lists(st.floats(-1e18, 1e18) | st.sampled_from([0, 1e-300, 1, 1e18]), min_size=3, max_size=12))
def test_any_samples_that_vary_get_a_law_and_a_report(more):
    case = valued(KIND, {"samples": [1, 2, *more]})
    assert "not_finite" not in case.warnings
    assert sum(column(case["histogram"], "count")) == len(more) + 2
    assert kinds()[KIND].report(case.input, case.result).charts


def test_the_headline_names_what_the_samples_cannot_tell_apart():
    samples = np.random.default_rng(0).normal(100, 2, 40).tolist()
    headline = report_of(KIND, valued(KIND, {"samples": samples})).headline
    assert all(family in headline.en for family in ("cannot tell", "lognormal", "gamma"))


def test_the_headline_admits_that_the_best_fit_is_poor():
    samples = [*YIELDS, *(value + 1 for value in YIELDS), *(value + 9 for value in YIELDS)]
    assert "poorly" in report_of(KIND, valued(KIND, {"samples": samples})).headline.en
