import pytest

from app.schema.fields.reference_rates import reference_rates
from tests.support.valuing import valued
from tests.support.wording import warning_of

FLOWS = {"flows": [-100] + [10] * 40, "prices": "constant"}


@pytest.mark.parametrize(
    ("name", "rate"),
    [
        ("kr-feasibility-2026", 0.045),
        ("kr-feasibility-2026-financial", 0.045),
        ("kr-feasibility-2022-financial", 0.045),
        ("kr-feasibility-2026-rail-water@1", [{"through_period": 30, "rate": 0.045}, {"rate": 0.035}]),
    ],
)
def test_the_feasibility_guidelines_rates_are_those_of_articles_50_and_55(name, rate):
    assert (
        valued("cashflow", FLOWS | {"rate": name}).result == valued("cashflow", FLOWS | {"rate": rate}).result
    )
    assert reference_rates()["kr-feasibility-2026"].date == "2026-05-29"


def test_a_rate_of_the_basic_plan_says_that_the_plan_was_amended():
    words = warning_of("cashflow", FLOWS | {"rate": "kr-basic-plan-2026-bto"}, "dated_rate")
    assert "2026-02-11" in words.en
    assert "2026-02-11" in words.ko
