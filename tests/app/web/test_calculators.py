"""Every kind's own page: its form, its file and its run."""

import json
import re

import pytest
from playwright.sync_api import expect

from app.catalog import examples, kinds, route_of
from tests.support.browsing import fault, field, give_file, open_example, opened_report, press, shown_case
from tests.support.valuing import example

pytestmark = pytest.mark.system


def choose(page, name, language="en"):
    open_example(page, examples()[name].kind.name, examples()[name].title[language])


def test_from_the_start_page_to_a_finished_simulations_report(page, server, deployment, audit):
    deployment.start("worker")
    page.goto(f"{server.url}/?lang=ko")
    page.click('[data-kind="demand"]')
    choose(page, "highway-demand", "ko")
    page.get_by_label("사업명").fill("<b>도로</b>")
    field(page, "discount_rate").fill("450")
    page.click("#run")
    expect(fault(page, "discount_rate")).to_contain_text(re.compile("450%.*100% 이하"))
    expect(field(page, "discount_rate")).to_be_focused()
    audit()
    field(page, "discount_rate").fill("0.0152")
    expect(page.locator('[data-path="discount_rate"] .doubt')).to_contain_text("0.0152%로 읽습니다")
    field(page, "discount_rate").fill("1.52")
    page.click("#run")
    made = shown_case(page, server)
    assert made["result"]["outputs"]["guarantee_value"]["mean"] == pytest.approx(
        349, abs=1
    )  # its closed form
    expect(page.locator("#answer")).to_contain_text(
        f"평균 {made['result']['outputs']['guarantee_value']['mean']:.1f}억원"
    )
    report = opened_report(page, "전체 보고서")
    expect(report.locator("h1")).to_have_text("<b>도로</b>")
    expect(report.locator("figure > svg")).to_have_count(3)
    report.set_viewport_size({"width": 360, "height": 700})
    assert report.evaluate("document.documentElement.scrollWidth") == 360
    page.get_by_role("link", name="지난 분석", exact=True).click()
    expect(page.locator("#cases a")).to_have_text(["<b>도로</b>"])


def test_a_long_job_is_cancelled_found_again_and_copied(page, server, deployment, audit):
    deployment.start("worker")
    server.client.post("/v1/valuations/risk-sharing", json=example("highway"))
    page.goto(server.url)
    choose(page, "highway-demand")
    field(page, "draws").fill("100,000,000")
    page.click("#run")
    expect(page.locator("#status")).to_contain_text("Running")
    audit()
    page.click("#cancel")
    expect(page.locator("#status")).to_contain_text("Cancelled")
    page.goto(f"{server.url}/?lang=en#/cases")
    expect(page.locator("#cases a")).to_have_count(2)
    page.get_by_label("Status").select_option(label="Cancelled")
    expect(page.locator("#cases a")).to_have_count(1)
    page.click("#cases a")
    press(page, "Copy and change")
    expect(field(page, "draws")).to_have_value("100,000,000")


def test_a_file_clears_the_examples_numbers_and_keeps_those_that_were_typed(page, server):
    table = "연도,운영수입,투자위험분담기준금\n2031,100,150\n2032,120,150\n".encode("cp949")
    page.goto(server.url)
    choose(page, "highway")
    field(page, "volatility").fill("25")
    give_file(page, "도로.csv", table)
    expect(field(page, "revenue")).to_have_value("100   120")
    page.click("#run")
    expect(fault(page, "risk_free_rate")).to_contain_text("required")
    field(page, "risk_free_rate").fill("2")
    page.click("#run")
    given = shown_case(page, server)["input"]
    assert (given["first_year"], given["revenue"], given["volatility"]) == (2031, [100, 120], 0.25)
    assert (given["variable_cost"], given["unit"], given["scheme"]["clawback_threshold"]) == (
        None,
        None,
        None,
    )
    expect(opened_report(page).locator("#upload")).to_contain_text("운영수입")


def test_every_kind_that_takes_a_file_reads_its_own_template(page, server):
    page.goto(server.url)
    for kind in (
        "cashflow",
        "volatility",
        "risk-premium",
        "factor-regression",
        "value-for-money",
        "project",
        "termination",
    ):
        template = server.client.get(f"{route_of(kinds()[kind])}/template.xlsx?lang=ko").content
        read = server.client.post(f"/v1/uploads/{kind}/preview", content=template).json()["request"]
        page.goto(f"{server.url}/#/calculators/{kind}")
        expect(page.locator("#question")).to_have_text(kinds()[kind].question.en)
        give_file(page, "template.xlsx", template)
        expect(page.locator("[data-series]").first).to_be_visible()
        page.click("#as-json")
        assert json.loads(page.input_value("#json")) == read | (
            {"name": "template"} if kind in ("project", "termination") else {}
        ), kind


def test_a_register_of_leases_fills_the_budget_with_its_names(page, server, deployment):
    deployment.start("worker")
    page.goto(f"{server.url}/#/calculators/portfolio")
    give_file(
        page, "대장.csv", "사업명,부처,2027,2028,2029\n학교,교육부,10,10,10\n병영,국방부,,20,20\n".encode()
    )
    expect(field(page, "commitments.1.ministry")).to_have_value("국방부")
    field(page, "discount_rate").fill("3")
    page.click("#run")
    made = shown_case(page, server)
    given = [(item["name"], item["first_year"], item["payments"]) for item in made["input"]["commitments"]]
    assert given == [("학교", 2027, [10, 10, 10]), ("병영", 2028, [20, 20])]
    assert made["upload"]["columns"]


def test_a_blank_form_takes_pasted_cells_and_refuses_a_gap(page, server):
    page.goto(f"{server.url}/#/calculators/cashflow")
    field(page, "flows").fill("(1,000)\t\t△50.5\t1,200\n")
    field(page, "rate").fill("4.5%")
    page.click("#run")
    expect(fault(page, "flows")).to_contain_text("flows.1")
    field(page, "flows").fill("(1,000)\r\n0\r\n△50.5\r\n1,200\r\n")
    page.click("#as-json")
    page.fill("#json", page.input_value("#json").replace("4.5%", "5%"))
    page.click("#as-form")
    page.click("#run")
    assert (
        shown_case(page, server)["input"].items() >= {"flows": [-1000, 0, -50.5, 1200], "rate": 0.05}.items()
    )


def test_nothing_typed_is_lost_by_another_kind_a_reload_or_an_example(page, server):
    page.goto(f"{server.url}/#/calculators/cashflow")
    field(page, "flows").fill("-100 60 sixty")
    choose(page, "highway")
    page.go_back()
    page.reload()
    expect(field(page, "flows")).to_have_value("-100\n60\nsixty")
    choose(page, "public-facility")
    press(page, "Undo")
    expect(field(page, "flows")).to_have_value("-100\n60\nsixty")


def test_a_scheme_is_changed_and_a_named_series_added(page, server):
    page.goto(server.url)
    choose(page, "highway")
    thresholds = field(page, "scheme.guarantee_threshold").input_value()
    scheme = page.get_by_label("Scheme: given as")
    for index in (2, 0):
        scheme.select_option(index=index)
    expect(field(page, "scheme.guarantee_threshold")).to_have_value(thresholds)
    scheme.select_option(label="Minimum revenue guarantee")
    page.select_option('[data-path="scheme.floor"] select', label="Several values")
    field(page, "scheme.floor").fill("80%\t70")
    page.click("#run")
    assert shown_case(page, server)["input"]["scheme"].items() >= {"type": "mrg", "floor": [0.8, 0.7]}.items()
    choose(page, "three-factors")
    page.locator('[data-path="factors"] .add').click()
    page.locator(".named > input").last.fill("<b>momentum")
    page.keyboard.press("Tab")
    page.keyboard.type("1%")
    page.click("#run")
    expect(page.locator(".named .fault")).to_contain_text("factors.<b>momentum has 1")


def test_every_form_shows_its_example_and_reads_back_the_same_request(page, server):
    """Each text field is retyped as it stands, so that what is shown is what is sent."""
    retype = """(fields) => {
        for (const control of fields.querySelectorAll("input[id^=field-], textarea"))
            control.dispatchEvent(new Event("input"));
    }"""
    page.goto(server.url)
    for name, bundled in examples().items():
        if bundled.kind.name == "appraisal":  # it has steps of its own, and no JSON
            continue
        choose(page, name)
        page.locator("#inputs").evaluate(retype)
        assert page.locator("#inputs label:text-is('')").count() == 0, name
        page.click("#as-json")
        sent, own = json.loads(page.input_value("#json")), bundled.request | {"name": bundled.title.en}
        assert (
            bundled.kind.parse(sent).request.model_dump() == bundled.kind.parse(own).request.model_dump()
        ), name
        page.click("#as-form")


def test_the_first_page_leads_to_every_kind(page, server, audit):
    page.goto(server.url)
    expect(page.locator("[data-kind]")).to_have_count(len(kinds()) - 1)  # and the appraisal
    audit()
    for name in set(kinds()) - {"appraisal"}:
        page.click(f'[data-kind="{name}"]')
        expect(page.locator("#question")).to_have_text(kinds()[name].question.en)
        page.go_back()


def test_the_browser_asks_before_a_draft_that_has_not_been_run_is_closed(page, server):
    is_held = "!dispatchEvent(new Event('beforeunload', {cancelable: true}))"
    page.goto(server.url)
    choose(page, "highway")
    assert not page.evaluate(is_held)
    field(page, "volatility").fill("25")
    page.click("h1")  # a browser asks only where the user has acted
    with page.expect_event("dialog") as asked:
        page.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    page.click("#run")
    shown_case(page, server)
    assert not page.evaluate(is_held)
