"""How a Korean refusal or warning names the field that it is about."""

import pytest

from app.schema.words.refusals import InputError
from tests.support.documents import case_of
from tests.support.valuing import example, valued


@pytest.mark.parametrize(
    ("kind", "request_", "words"),
    [
        (
            "cost-of-capital",
            example("bto-build-up", equity__premiums={"revenue": 7}),
            '의 "revenue"에 입력한 7은',
        ),
        ("factor-regression", example("btl-beta", factors={"은(는)": [1, 2]}), '요인의 "은(는)"의 값은 2개'),
        ("capital-structure", example("road-equity-ratio", irr__required=0.01), " · 요구 수준에 입력한"),
        ("real-options", example("water", expand__cost=[1, 2]), "사업기간 전체의 값은 20개"),
        ("forecast-error", {"actual": [1], "forecast": [0]}, "0보다 큰 수를"),
        ("solve", example("road-toll", target=0.9), "탐색 범위 안에서 결과가 목표값 90%에"),
        ("solve", example("road-toll", output="npv"), '"equity_npv"를 입력하려던'),
    ],
)
def test_the_field_is_told_from_others_and_the_users_own_name_is_quoted(kind, request_, words):
    with pytest.raises(InputError) as caught:
        valued(kind, request_)
    assert words in caught.value.faults[0].detail_ko


def korean(kind, request, code):
    return [w["message_ko"] for w in case_of(kind, request)["warnings"] if w["code"] == code]


def test_a_high_rate_is_named_by_its_place_and_once_for_a_series():
    request = example("road", debt__0__rate="35%", debt__1__rate=0.35, inflation=[0.4] * 34)
    named = sorted(message.partition(" 값")[0] for message in korean("project", request, "high_rate"))
    assert named == ["물가상승률", "차입금 1 · 차입이자율", "차입금 2 · 차입이자율"]


def test_a_unit_or_a_name_that_is_also_a_fields_stays_as_typed_in_a_warning():
    unit = "bn of revenue"
    (message,) = korean("risk-sharing", example("highway-terms", unit=unit), "path_dependent_clawback")
    assert message.count(unit) == 3
    request = example("road-equity-ratio", scenarios=[{"name": "rate", "demand_ratio": 0.3}])
    assert '"rate"' in korean("capital-structure", request, "infeasible_scenario")[0]
