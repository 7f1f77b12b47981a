import numpy as np
import pytest
from scipy import stats

from app.analyses.subject import measured
from app.catalog import kinds
from app.schema.fields.paths import changed, value_at, with_values
from tests.support.valuing import example, refused, valued
from tests.support.wording import report_of

# With a rate of zero the NPV is the sum of the flows, so its distribution is that of the inputs.
SUM = {"kind": "cashflow", "input": {"flows": [0, 0], "rate": 0}, "draws": 16_384, "seed": 1}
STANDARD = {"distribution": "normal", "mean": 0, "std": 1}
DISTRIBUTIONS = [
    ({"distribution": "normal", "mean": 3, "std": 2, "min": 1}, stats.truncnorm(-1, np.inf, 3, 2)),
    (
        {"distribution": "lognormal", "mean": np.exp(0.125), "std": stats.lognorm(0.5).std()},
        stats.lognorm(0.5),
    ),
    ({"distribution": "gamma", "mean": 6, "std": np.sqrt(12)}, stats.gamma(3, scale=2)),
    ({"distribution": "triangular", "min": 1, "mode": 2, "max": 5}, stats.triang(0.25, 1, 4)),
    ({"distribution": "pert", "min": 1, "mode": 2, "max": 5}, stats.beta(2, 4, 1, 4)),
    ({"distribution": "uniform", "min": -4, "max": -1}, stats.uniform(-4, 3)),
    ({"distribution": "beta", "a": 2, "b": 5, "min": 0, "max": 10}, stats.beta(2, 5, 0, 10)),
]


@pytest.mark.parametrize(("distribution", "expected"), DISTRIBUTIONS)
def test_each_distribution_has_scipys_moments_and_percentiles(distribution, expected):
    output = valued("uncertainty", SUM | {"uncertain": [{"path": "flows.0", **distribution}]})["outputs"][
        "npv"
    ]
    found = [output[name] for name in ("mean", "std", "p5", "p50", "p99")]
    assert found == pytest.approx(
        [expected.mean(), expected.std(), *expected.ppf([0.05, 0.5, 0.99])], rel=0.01
    )


@pytest.mark.parametrize("rank", [-1, -0.5, 0, 0.8, 1])
def test_rank_correlation_gives_the_variance_of_a_gaussian_copula(rank):
    paths = ["flows.0", "flows.1"]
    request = SUM | {"uncertain": [{"path": path, **STANDARD} for path in paths]}
    case = valued("uncertainty", request | {"correlations": [{"paths": paths, "correlation": rank}]})
    expected = np.sqrt(max(0, 2 + 4 * np.sin(np.pi * rank / 6)))
    assert case["outputs"]["npv"]["std"] == pytest.approx(expected, abs=0.01)


def test_inputs_are_ranked_by_their_spearman_correlation():
    uncertain = [{"path": "flows.0", **STANDARD}, {"path": "flows.1", **STANDARD, "std": 3}]
    influence = valued("uncertainty", SUM | {"uncertain": uncertain})["influence"]
    assert [row["path"] for row in influence] == ["flows.1", "flows.0"]
    expected = 6 / np.pi * np.arcsin(np.array([3, 1]) / np.sqrt(10) / 2)  # of jointly normal variables
    assert [row["rank_correlation"] for row in influence] == pytest.approx(expected, abs=0.01)


def test_the_papers_summary_follows_from_a_deviation_of_0_035():
    """Ku, Lee & Lee (2017), table 7, prints a mean of 122 and a deviation of 36.7."""
    request = example(
        "highway-uncertainty",
        input__risk_free_rate=0.02,
        uncertain=[{"path": "volatility", "distribution": "normal", "mean": 0.33, "std": 0.035}],
        outputs=["guarantee_value_undiscounted"],
    )
    output = valued("uncertainty", request)["outputs"]["guarantee_value_undiscounted"]
    assert (output["mean"], output["std"]) == pytest.approx((122, 36.7), rel=0.04)


def test_a_draw_outside_its_fields_range_is_counted_as_undefined():
    distribution = {"path": "volatility", "distribution": "uniform", "min": -0.1, "max": 0.3}
    case = valued("uncertainty", example("highway-uncertainty", uncertain=[distribution]))
    assert case["outputs"]["guarantee_value"]["undefined"] == pytest.approx(16_384 / 4, abs=32)
    assert "undefined_draws" in case.warnings


def test_a_draw_that_breaks_a_rule_or_has_no_irr_is_counted_as_undefined():
    distribution = {"distribution": "uniform", "min": 0.7, "max": 1.1}
    request = example("highway-uncertainty", input__scheme={"type": "mrg", "floor": 0.8, "cap": 1.2})
    case = valued("uncertainty", request | {"uncertain": [{"path": "scheme.cap", **distribution}]})
    assert case["outputs"]["guarantee_value"]["undefined"] == pytest.approx(16_384 / 4, abs=32)
    request = SUM | {"input": {"flows": [-1, 0], "rate": 0}, "outputs": ["irr"]}
    case = valued(
        "uncertainty", request | {"uncertain": [{"path": "flows.1", **distribution, "min": -1, "max": 3}]}
    )
    assert case["outputs"]["irr"]["undefined"] == pytest.approx(16_384 / 4, abs=32)


def test_a_draw_may_scale_a_whole_series():
    distribution = {"path": "flows", "multiply": True, "distribution": "uniform", "min": 1, "max": 2}
    output = valued(
        "uncertainty", SUM | {"input": {"flows": [-10, 30], "rate": 0}, "uncertain": [distribution]}
    )
    assert (output["outputs"]["npv"]["mean"], output["outputs"]["npv"]["p5"]) == pytest.approx(
        (30, 21), rel=1e-3
    )


def numbers_in(data, path=""):
    if isinstance(data, float):
        yield path[:-1]
    items = data.items() if isinstance(data, dict) else enumerate(data[:2]) if isinstance(data, list) else ()
    for key, item in items:
        yield from numbers_in(item, f"{path}{key}.")


@pytest.mark.parametrize(
    ("name", "request_"),
    [
        ("risk-sharing", example("highway-terms", discount_rate=0.03)),
        ("risk-sharing", example("highway-mrg", variable_cost=[9] * 30)),
        ("risk-sharing", example("highway-mrg", scheme={"type": "mrg", "floor": 0.8, "cap": 1.2})),
        (
            "risk-sharing",
            example("highway", scheme={"type": "bto_rs", "government_share": 0.5, "threshold": [99] * 30}),
        ),
        ("cashflow", example("public-facility", finance_rate=0.03, reinvest_rate=0.02)),
        ("cashflow", {"flows": [-9, 5, 7], "rate": [{"through_period": 1, "rate": 0.1}, {"rate": 0.05}]}),
    ],
)
def test_a_draw_of_any_field_equals_a_request_of_its_own(name, request_):
    kind = kinds()[name]
    parsed = kind.parse(request_).request
    data = parsed.model_dump(mode="json")
    for path in numbers_in(data):
        given = value_at(data, path)
        draws = np.array([given, 0.98 if given == 1 else given * 1.02 + 0.001])  # a share cannot pass 1
        measures = kind.measure(with_values(parsed, {path: draws[:, None]}))
        alone = valued(name, changed(data, {path: float(draws[1])})).result
        for output in (output.replace("*", "1") for output in measures):
            expected = np.nan if value_at(alone, output) is None else value_at(alone, output)
            found = np.broadcast_to(np.ravel(measured(measures, output)), 2)[1]
            assert found == pytest.approx(expected, rel=1e-9, nan_ok=True), (path, output)


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"kind": "risk_sharing"}, "#/kind", "Did you mean risk-sharing?"),
        ({"input__volatility": 34}, "#/input/volatility", '"34%"'),
        ({"uncertain__0__path": "volatilty"}, "#/uncertain/0/path", "Did you mean volatility?"),
        ({"uncertain__0__path": "revenue"}, "#/uncertain/0/path", '"multiply": true'),
        ({"uncertain__0__path": "first_year"}, "#/uncertain/0/path", "any number in a range"),
        ({"uncertain__1__path": "volatility"}, "#/uncertain/1/path", "drawn twice"),
        ({"uncertain__0__mean": 34}, "#/uncertain/0", "even at its median"),
        ({"uncertain__1__mode": 0.5}, "#/uncertain/1/mode", "from min"),
        ({"outputs": ["guarantee"]}, "#/outputs/0", "Did you mean guarantee_value?"),
        ({"outputs": ["years.30.net_value"]}, "#/outputs/0", "does not give"),
        ({"correlations": [{"paths": ["a", "b"], "correlation": 0}]}, "#/correlations/0/paths", "volatility"),
    ],
)
def test_a_refusal_names_the_field_and_the_mend(changes, pointer, words):
    assert words in refused("uncertainty", example("highway-uncertainty", **changes))[pointer]


def test_correlations_that_no_inputs_can_have_are_refused():
    paths = ["flows.0", "flows.1", "flows.2"]
    pairs = [{"paths": [paths[i], paths[i - 1]], "correlation": -0.9} for i in range(3)]
    request = SUM | {
        "input": {"flows": [0, 0, 0], "rate": 0},
        "uncertain": [{"path": p, **STANDARD} for p in paths],
    }
    assert list(refused("uncertainty", request | {"correlations": pairs})) == ["#/correlations"]


def test_the_kinds_own_warnings_at_the_medians_are_passed_on():
    request = SUM | {"input": {"flows": [-100, 230, -132], "rate": 0}}
    uncertain = [{"path": "flows.0", **STANDARD, "mean": -100, "std": 0.01}]
    assert "multiple_irr" in valued("uncertainty", request | {"uncertain": uncertain}).warnings


def test_rank_correlations_that_inputs_can_have_but_normals_cannot_are_adjusted():
    uniform = [{"path": f"flows.{at}", "distribution": "uniform", "min": 0, "max": 1} for at in range(3)]
    pairs = [{"paths": ["flows.0", other], "correlation": 0.7} for other in ("flows.1", "flows.2")]
    request = SUM | {"input": {"flows": [1, 1, 1], "rate": 0}, "uncertain": uniform, "correlations": pairs}
    case = valued("uncertainty", request)
    # The rank correlation of uniform variables is their correlation.
    assert case["outputs"]["npv"]["std"] == pytest.approx(np.sqrt((3 + 4 * 0.7) / 12), abs=0.003)
    assert "correlations_adjusted" in case.warnings
    assert (
        "correlations_adjusted" not in valued("uncertainty", request | {"correlations": pairs[:1]}).warnings
    )


def test_the_headline_counts_the_draws_with_no_irr():
    uncertain = [{"path": "flows.1", "distribution": "uniform", "min": -1, "max": 3}]
    request = SUM | {"input": {"flows": [-1, 0], "rate": 0}, "outputs": ["irr"], "uncertain": uncertain}
    headline = report_of("uncertainty", valued("uncertainty", request)).headline.en
    assert "no value in 25.0% of the draws" in headline
    assert "in 68% of all draws" in headline or "in 67% of all draws" in headline  # nine tenths of 75%


def test_an_output_that_no_draw_moves_is_told_from_one_that_too_few_do():
    certain = {
        "revenue": [100],
        "scheme": {"type": "mrg", "floor": 0.8},
        "risk_free_rate": 0,
        "volatility": 0,
    }
    request = SUM | {"kind": "risk-sharing", "input": certain, "draws": 1024}
    for path, std, code in (("scheme.floor", 0.04, "rare_event"), ("maturity", 0.1, "no_uncertainty")):
        uncertain = [{"path": path, "distribution": "normal", "mean": 0.8, "std": std}]
        case = valued("uncertainty", request | {"uncertain": uncertain})
        assert case.warnings == {code}
        assert "in every draw" in report_of("uncertainty", case).headline.en
