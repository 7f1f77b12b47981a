import math
import statistics
from itertools import pairwise

import numpy as np
import pytest
from scipy.stats import chi2

from app.schema.fields.limits import Limits
from tests.support.valuing import example, refused, valued


def test_agrees_with_the_standard_librarys_statistics():
    request = example("tariff-volatility", periods_per_year=4)
    changes = [math.log(after / before) for before, after in pairwise(request["prices"])]
    result = valued("volatility", request)
    assert result["volatility"] == pytest.approx(2 * statistics.stdev(changes))
    assert result["drift"] == pytest.approx(4 * statistics.mean(changes))
    interval = result["volatility"] * np.sqrt(7 / chi2.ppf([0.975, 0.025], 7))
    assert [result["volatility_low"], result["volatility_high"]] == pytest.approx(interval)
    assert [row["log_change"] for row in result["changes"]] == pytest.approx(changes)
    assert result.warnings == {"few_observations"}


def test_a_long_history_gives_back_the_law_it_was_drawn_from():
    changes = np.random.default_rng(4).normal((math.log(1.03) - 0.3**2 / 2) / 12, 0.3 / math.sqrt(12), 24_000)
    result = valued("volatility", {"prices": np.exp(changes.cumsum()).tolist(), "periods_per_year": 12})
    assert result["volatility_low"] < 0.3 < result["volatility_high"]
    assert result["growth_rate"] == pytest.approx(0.03, abs=3 * 0.3 / math.sqrt(2000))
    assert not result.warnings


def test_steady_growth_has_no_volatility():
    result = valued("volatility", {"prices": [1.02**year for year in range(40)]})
    assert (result["volatility"], result["growth_rate"]) == pytest.approx((0, 0.02))
    assert result.warnings == {"no_variation"}


def test_changes_that_follow_each_other_get_a_warning():
    prices = np.exp(np.sin(np.arange(60) / 5)).tolist()
    assert valued("volatility", {"prices": prices}).warnings == {"autocorrelated"}


def test_too_few_too_many_and_zero_prices_are_refused():
    assert "at least 3" in refused("volatility", {"prices": [1, 2]})["#/prices"]
    assert "above 0" in refused("volatility", {"prices": [1, 0, 2]})["#/prices/1"]
    limits = Limits(max_regression_rows=3)
    assert "PPPVAL_MAX_REGRESSION_ROWS" in refused("volatility", {"prices": [1, 2, 3, 4]}, limits)["#/prices"]


def test_a_schedule_of_prices_is_not_taken_for_a_safe_price():
    assert valued("volatility", {"prices": [100 * 1.02**year for year in range(9)]}).warnings == {
        "no_variation"
    }
