"""A lease (BTL) on the start page: no zeros to type, and its own official rate."""

import pytest
from playwright.sync_api import expect

from tests.support import proposals
from tests.support.browsing import (
    fault,
    field,
    give_file,
    go_on,
    go_to_last_step,
    press,
    shown_case,
    submitted,
)
from tests.support.processes import finished
from tests.support.valuing import example

pytestmark = pytest.mark.system

YEARS = [
    ["구분", 2028, 2029, 2030, 2031],
    ["건설비", 400],
    ["운영비", None, 9, 9, 9],
    ["시설임대료", None, 150, 150, 150],
]
TERMS = [["물가상승률", 0.02], ["자기자본비율", 1]]


def give_the_school(page, server, terms):
    page.goto(f"{server.url}/?lang=ko")
    give_file(page, "학교.xlsx", proposals.workbook({"조건": TERMS + terms, "연도별": YEARS}))
    expect(page.locator('[data-series="operating_cost"]')).to_be_visible()
    expect(page.locator(".notice.decision")).to_have_count(
        0 if terms else 1
    )  # of rent that nothing stands for
    go_on(page, "조건 입력")


def plan_rate(server, contract):
    rates = server.client.get("/v1/reference/rates").json()["items"]
    return {
        "real_rate": next(one["rate"] for one in rates if one["name"] == f"kr-basic-plan-2026-{contract}")
    }


def rate_menu(page):
    return page.locator("#field-discount_rate")


def test_a_workbook_that_says_btl_is_appraised_as_a_lease_with_nothing_typed(page, server):
    give_the_school(
        page, server, [["사업명", "새솔중학교"], ["사업방식", "임대형(BTL)"], ["약정수익률", 0.045]]
    )
    request = submitted(page)["input"]
    assert request["name"] == "새솔중학교"
    assert request["project"]["lease"] == {"share": 1, "rate": 0.045}
    assert request["project"]["revenue"] is None
    assert request["discount_rate"] == plan_rate(server, "btl")
    assert request["agreed_return"] is None


def test_the_need_for_revenue_and_the_official_rate_follow_the_lease(page, server, audit):
    give_the_school(page, server, [])
    chosen = rate_menu(page).locator("option:checked")
    press(page, "임대형(BTL)으로 검토")
    field(page, "project.lease.rate").fill("4.5")
    expect(field(page, "project.revenue")).to_have_attribute("aria-required", "false")
    expect(page.locator("#period .lead")).to_contain_text("운영 3년")
    expect(chosen).to_contain_text("BTL")
    field(page, "project.lease.share").fill("30")
    expect(field(page, "project.revenue")).to_have_attribute("aria-required", "true")
    expect(chosen).to_contain_text("BTO")
    toll_rate = chosen.inner_text()

    field(page, "project.lease.share").fill("100")
    rate_menu(page).select_option(label=toll_rate)
    field(page, "project.lease.rate").fill("4.6")
    expect(page.locator("#comparison .notice")).to_contain_text("사업 유형과 다른")
    audit()
    go_on(page, "제안서 대조")
    go_to_last_step(page)
    expect(page.locator("#review .notice")).to_have_count(0)
    assert submitted(page)["input"]["discount_rate"] == plan_rate(server, "bto")


def test_a_copy_of_a_toll_road_takes_the_leases_rate_when_it_becomes_one(page, server, deployment):
    deployment.start("worker")
    road = example("expressway-appraisal") | {"draws": 1024, "alternatives": []}
    road["discount_rate"] = "kr-basic-plan-2026-bto"
    made = finished(server.client, server.client.post("/v1/simulations/appraisal", json=road).json())
    page.goto(f"{server.url}/?lang=ko#/cases/{made['id']}")
    press(page, "복사해서 수정")
    expect(page.locator("#comparison option", has_text="BTL").first).to_be_attached()  # the rates have come
    page.get_by_label("시설임대료", exact=True).check()
    expect(rate_menu(page).locator("option:checked")).to_contain_text("BTL")


def test_alternatives_and_further_questions_suit_a_lease(page, server, deployment):
    deployment.start("worker")
    give_the_school(page, server, [["사업방식", "BTL"], ["사업수익률", 0.045]])
    go_on(page, "제안서 대조")
    rent = 400 * 1.02 * 0.045 / (1 - 1.045**-3)  # the annuity of the cost, at its price when it is spent
    expect(page.locator(".claims tr", has_text="임대료")).to_contain_text(f"{rent:.2f}")
    go_on(page, "대안")
    expect(page.locator(".choices strong")).to_have_text(["+ 임대수익률 조정", "+ 성과평가 차감"])
    page.locator(".choices button").first.click()
    field(page, "alternatives.0.changes.project.lease.rate").fill("4")
    [alternative] = submitted(page)["input"]["alternatives"]
    assert alternative["changes"] == {"project.lease": {"share": 1, "rate": "4%"}}

    page.get_by_role("button", name="중도 해지하면").click()
    expect(fault(page, "causes.0")).to_contain_text("해지 조항이 없습니다")
    field(page, "causes.0.book_value_share").fill("100")
    expect(page.locator(".fault")).to_have_count(0)
    page.go_back()
    page.get_by_role("button", name="지급금이 깎이면").click()
    page.click("#run")
    expect(page.locator("#run")).to_have_count(0)
    paid = [row["outputs"]["government_total"] for row in shown_case(page, server)["result"]["rows"]]
    assert (paid[0], paid[-1]) == pytest.approx((3 * rent, 0.9 * 3 * rent))


def test_a_files_warning_stands_again_before_the_run(page, server):
    give_the_school(page, server, [])
    go_to_last_step(page)
    expect(page.locator("#review .notice.decision")).to_contain_text('[연도별] "시설임대료"')
