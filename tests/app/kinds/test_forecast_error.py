import math
import statistics

import pytest

from tests.support.valuing import example, refused, valued


def test_the_nine_roads_give_the_papers_volatility():
    """Ku, Lee & Lee (2017), table 5, which prints the errors without their signs."""
    case = valued("forecast-error", {"errors": [0.49, 0.42, 0.44, 0.24, 0.49, 0.23, 0.23, 0.28, 0.26]})
    assert case["mean_absolute_error"] == pytest.approx(0.34, abs=0.005)
    assert case["std_absolute_error"] == pytest.approx(0.116, abs=0.002)
    assert case.warnings == {"unsigned_errors"}


def test_actual_against_forecast_agrees_with_the_standard_library():
    request = example("road-forecasts")
    ratios = [
        actual / forecast for actual, forecast in zip(request["actual"], request["forecast"], strict=True)
    ]
    case = valued("forecast-error", request)
    assert case["bias"] == pytest.approx(statistics.mean(ratios))
    assert case["forecast_error"] == pytest.approx(statistics.stdev(map(math.log, ratios)))


@pytest.mark.parametrize("errors", [[-0.2], [-1, -0.5]])
def test_a_deviation_that_does_not_exist_is_null_with_a_warning(errors):
    case = valued("forecast-error", {"errors": errors})
    assert (case["forecast_error"], case.warnings) == (None, {"no_deviation"})


def test_a_forecast_of_zero_is_refused():
    assert list(refused("forecast-error", {"actual": [1, 2], "forecast": [1, 0]})) == ["#/forecast/1"]


def test_four_roads_are_too_few_to_trust():
    assert valued("forecast-error", example("road-forecasts")).warnings == {"few_observations"}
