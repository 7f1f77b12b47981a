import pytest
from pytest import approx

from app.schema.declaring.results import column
from tests.support.valuing import refused, valued
from tests.support.working import assert_working_adds_up

KIND = "risk-premium"


def risk(group, private, authority):
    scores = {"time": 1, "cost": 2, "quality": 6, "frequency": 10}
    return {"name": "a risk", "group": group, "private": private, "authority": authority, **scores}


def test_the_default_register_gives_parks_table_4_17():
    case = valued(KIND, {"anchor_premium": 0.00629})
    assert len(case.input["risks"]) == 60
    assert column(case["groups"], "importance") == approx(
        [354.53, 234.29, 86.66, 300.96, 428.5, 66.7], abs=0.01
    )
    printed = [0.00952, 0.00629, 0.00233, 0.00808, 0.01151, 0.00179]
    assert column(case["groups"], "premium") == approx(printed, abs=1e-5)
    assert case["premium"] == approx(0.03951, abs=1e-5)
    assert_working_adds_up(case.result)


def test_the_authoritys_view_gives_parks_table_3_10():
    groups = valued(KIND, {"anchor_premium": 0.00629, "view": "authority"})["groups"]
    assert column(groups, "share") == approx([0.2348, 0.1293, 0.1907, 0.1908, 0.1808, 0.0736], abs=1e-4)


def test_a_group_left_out_is_shown_but_not_counted():
    case = valued(KIND, {"anchor_premium": 0.0063, "exclude_groups": ["demand"]})
    assert case["premium"] == approx(0.0315, abs=5e-5)  # Park's table 4.6
    assert case["premium"] == approx(sum(row["premium"] for row in case["groups"] if row["included"]))
    assert len(case["groups"]) == 6


def test_groups_keep_the_order_of_first_appearance():
    risks = [risk("z", "primary", "secondary"), risk("a", "secondary", "primary"), risk("z", "none", "none")]
    groups = valued(KIND, {"risks": risks, "anchor_group": "a", "anchor_premium": 0.006})["groups"]
    assert column(groups, "group") == ["z", "a"]
    assert column(groups, "premium") == approx([0.013, 0.006])


@pytest.mark.parametrize(
    ("changes", "pointer", "mend"),
    [
        ({"anchor_group": "finance"}, "#/anchor_group", "Did you mean financial?"),
        ({"exclude_groups": ["demands"]}, "#/exclude_groups/0", "Did you mean demand?"),
        ({"risks": [risk("financial", "none", "none")]}, "#/anchor_group", "importance is 0"),
    ],
)
def test_a_group_that_cannot_be_used_is_refused(changes, pointer, mend):
    assert mend in refused(KIND, {"anchor_premium": 0.006} | changes)[pointer]
