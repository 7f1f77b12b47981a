"""Expected values are from annuity arithmetic, worked here without the engine, unless a test names its source."""

import numpy as np
import pytest

from app.catalog import kinds
from app.kinds.termination.result import PARTS
from app.schema.fields.paths import with_values
from tests.support.projects import random_project
from tests.support.valuing import example, refused, valued

SERVICE = 800 * 0.06 / (1 - 1.06**-20)
PLAIN = {
    "first_year": 2031,
    "construction_cost": [1000],
    "revenue": [100] * 20,
    "operating_cost": [0] * 20,
    "equity_ratio": 0.2,
    "debt": [{"rate": 0.06}],
}
LENDERS = {"name": "lenders", "senior_debt_share": 0.9}
EVERYTHING = {f"{name}_share": 1 for name in PARTS} | {"name": "all", "discount_rate": 0.05}


def debt_after(years):
    return SERVICE * (1 - 1.06 ** (years - 20)) / 0.06


def ended(*causes, project=PLAIN, **more):
    return valued("termination", {"project": project, "causes": list(causes)} | more)


def test_each_cause_has_its_payment_its_parts_its_vat_and_its_peak():
    both = {"name": "both", "senior_debt_share": 1, "equity_share": 1}
    found = ended(LENDERS, both, after_years=5, vat_rate=0.1)
    lenders, both = found["causes"]
    equity = 200 - 5 * (100 - SERVICE)
    assert lenders["payment"] == pytest.approx(0.9 * debt_after(5))
    assert both["parts"] == pytest.approx(
        dict.fromkeys(PARTS, 0) | {"senior_debt": debt_after(5), "equity": equity}
    )
    assert [both["vat"], both["payment_with_vat"]] == pytest.approx(
        np.multiply([0.1, 1.1], debt_after(5) + equity)
    )
    assert (lenders["largest_payment"], lenders["largest_year"]) == (pytest.approx(720), 2030)
    assert (found["largest_payment"], found["largest_year"]) == (pytest.approx(1000), 2030)
    assert [row["senior_debt"] for row in found["years"]] == pytest.approx(
        debt_after(np.arange(21)), abs=1e-9
    )


def test_construction_years_owe_what_has_been_borrowed_to_date():
    found = ended(LENDERS, project=PLAIN | {"construction_cost": [400, 600]}, after_years=-1.5)
    first, second, *_ = found["causes"][0]["years"]
    assert (first["year"], first["after_years"], first["payment"]) == (2029, -1, pytest.approx(0.9 * 320))
    assert second["payment"] == pytest.approx(0.9 * (320 * 1.06 + 480))
    assert found["causes"][0]["payment"] == pytest.approx(0.9 * 160)


def test_without_a_time_there_is_only_the_table():
    (cause,) = ended(LENDERS)["causes"]
    assert (cause["payment"], cause["parts"], len(cause["years"])) == (None, None, 21)


def test_the_daejeon_claim():
    """Supreme Court of Korea, 2017다273441: about 10.6 billion won, from 14.879 billion on a declining balance."""
    payment = valued("termination", example("daejeon-car-park"))["causes"][0]["payment"]
    assert payment == pytest.approx(14_879 * 0.904**3 * (1 - 0.4 * 0.096))
    assert round(payment, -2) == 10_600


@pytest.mark.parametrize("seed", range(25))
def test_the_parts_add_up_and_repaying_every_claim_at_the_opening_costs_what_was_raised(seed):
    project = random_project(seed)
    claims = {"name": "claims", "senior_debt_share": 1, "subordinated_debt_share": 1, "equity_share": 1}
    found = ended(EVERYTHING, claims | {"cash_share": 1}, project=project, after_years=0)
    for row in found["causes"][0]["years"]:
        assert row["payment"] == pytest.approx(max(0, sum(row[name] for name in PARTS)))
    assert found["causes"][1]["payment"] == pytest.approx(valued("project", project)["total_project_cost"])


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("after_years", [-2.5, 7.25]),
        ("causes.0.equity_return", [0, 0.1]),
        ("project.demand_ratio", [0.5, 1.2]),
    ],
)
def test_each_draw_equals_a_request_of_its_own(path, values):
    kind, name = kinds()["termination"], "termination-world-bank"
    drawn = kind.measure(with_values(kind.parse(example(name)).request, {path: np.array(values)[:, None]}))
    for index, value in enumerate(values):
        causes = valued("termination", example(name, **{path: value}))["causes"]
        assert drawn["causes.*.payment"][index] == pytest.approx([cause["payment"] for cause in causes])


@pytest.mark.parametrize(
    ("cause", "changes", "codes"),
    [
        (LENDERS, {}, set()),
        ({}, {}, {"pays_nothing"}),
        ({"subordinated_debt_share": 1}, {}, {"unused_input"}),
        ({"senior_debt_share": 1, "book_value_share": 0.5}, {}, {"counted_twice"}),
        ({"book_value_share": 0.5, "future_cash_share": 0.5, "discount_rate": 0.05}, {}, set()),
        ({"equity_share": 1, "equity_return": 0.12}, {}, set()),  # the equity IRR is 14%
        ({"equity_share": 1, "equity_return": 0.16}, {}, {"return_never_earned"}),
        ({"equity_share": 1}, {"demand_ratio": 0.5}, {"payment_holds_shortfalls", "dscr_below_one"}),
    ],
)
def test_a_rule_that_would_mislead_is_warned_of(cause, changes, codes):
    assert ended({"name": "one"} | cause, project=PLAIN | changes).warnings - {"no_inflation"} == codes


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"after_years": 20.5}, "#/after_years"),
        ({"after_years": -1.5}, "#/after_years"),
        ({"causes": []}, "#/causes"),
        ({"causes": [LENDERS, LENDERS]}, "#/causes/1/name"),
        ({"causes": [LENDERS | {"book_value_share": [1, 1]}]}, "#/causes/0/book_value_share"),
        ({"causes": [LENDERS | {"future_cash_share": 1}]}, "#/causes/0/discount_rate"),
    ],
)
def test_what_does_not_fit_the_project_is_refused(changes, pointer):
    assert list(refused("termination", {"project": PLAIN, "causes": [LENDERS]} | changes)) == [pointer]


def test_the_report_gives_the_range_the_peak_and_each_rule_in_words():
    book = {"name": "book", "book_value_share": [0.5] * 10 + [1] * 10, "declining_rate": 0.1, "cash_share": 1}
    found = ended(LENDERS, book, project=PLAIN | {"unit": "억원"}, after_years=1)
    report = kinds()["termination"].report(found.input, found.result)
    assert "from 450.0 억원 (“book”) to 700.4 억원 (“lenders”)" in report.headline.en
    assert "720.0 억원, if the contract ends under “lenders” at the end of 2030" in report.headline.en
    assert [row[1].ko for row in report.sections[1].parts[0].rows] == [
        "선순위 차입금의 90%",
        "총민간투자비 상각잔액(정률법 연 10%)의 50%~100%(연차별) − 보유 현금의 100%",
    ]


def test_a_sheet_gives_a_causes_share_by_operating_year(client):
    sheet = (
        "연도,건설비,운영수입,운영비,선순위 차입금 지급비율\n2030,100,,,\n2031,,60,10,90%\n2032,,60,10,80%\n"
    )
    given = {"project.equity_ratio": 0.2, "project.debt.0.rate": 0.05, "causes.0.name": "사업자 귀책"}
    reply = client.post("/v1/valuations/termination/table", params=given, content=sheet.encode())
    assert reply.status_code == 201, reply.text
    assert reply.json()["input"]["causes"][0]["senior_debt_share"] == [0.9, 0.8]
