"""The start page in Chromium, against a real server. No request may leave the service's own host."""

import os
import re
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from app.catalog import examples, kinds
from tests.support.processes import wait_until
from tests.support.valuing import example

pytestmark = pytest.mark.system
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        in_ci = os.environ.get("CI", "").lower() == "true"
        (pytest.fail if in_ci else pytest.skip)("chromium is not on PATH")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def server(deployment):
    return deployment.serve(workers=0)


@pytest.fixture
def page(browser, server):
    """`page.urls` is what the browser asked for. A request to another host is stopped, and fails the test."""
    context, urls, faults = browser.new_context(locale="en-GB"), [], []
    context.set_default_timeout(60_000)
    context.route(lambda url: not url.startswith(f"{server.url}/"), lambda route: route.abort())
    context.on("request", lambda request: urls.append(request.url))
    context.on("weberror", lambda event: faults.append(event.error))
    context.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    opened = context.new_page()
    opened.urls = urls
    yield opened
    context.unroute_all(behavior="ignoreErrors")  # a request still in hand would fail the next test
    context.close()
    assert not faults
    assert {urlsplit(url.removeprefix("blob:")).netloc for url in urls} == {urlsplit(server.url).netloc}


def choose(page, name):
    expect(page.locator("#run")).to_be_enabled()
    page.select_option("#example", name)
    expect(page.locator("#run")).to_be_enabled()


def field(page, path):
    return page.locator(f'[data-path="{path}"]').locator("input, textarea, select").first


def opened_report(page):
    with page.context.expect_page() as tab:
        page.click("#open-report")
    tab.value.wait_for_url(re.compile("/report"))
    return tab.value


def newest(server):
    return server.client.get(server.client.get("/v1/cases").json()["items"][0]["url"]).json()


def test_from_the_start_page_to_a_finished_simulations_report(page, server, deployment):
    deployment.start("worker")
    page.goto(f"{server.url}/?lang=ko")
    choose(page, "highway-demand")
    page.get_by_label("사업명").fill("<b>도로</b>")
    page.get_by_label("할인율").fill("4.5")
    page.click("#run")
    expect(page.locator('[data-path="discount_rate"] .fault')).to_contain_text("450%")
    page.get_by_label("할인율").fill("1.52%")
    page.click("#run")
    expect(page.locator("#answer")).to_contain_text(
        re.compile(r"평균 34[89]\.\d억원")
    )  # its closed form: 349
    report = opened_report(page)
    expect(report.locator("h1")).to_have_text("<b>도로</b>")
    expect(report.locator("figure > svg")).to_have_count(3)
    expect(page.locator("#cases a")).to_have_text(["<b>도로</b>"])
    report.set_viewport_size({"width": 360, "height": 700})
    assert report.evaluate("document.documentElement.scrollWidth") == 360


def test_a_long_job_is_cancelled_found_again_and_copied(page, server, deployment):
    deployment.start("worker")
    server.client.post("/v1/valuations/risk-sharing", json=example("highway"))
    page.goto(server.url)
    choose(page, "highway-demand")
    field(page, "draws").fill("100,000,000")
    page.click("#run")
    expect(page.locator("#status")).to_contain_text("Running")
    page.click("#cancel")
    expect(page.locator("#status")).to_contain_text("Cancelled")
    page.reload()
    expect(page.locator("#cases li")).to_have_count(2)
    page.get_by_label("Status").select_option("cancelled")
    expect(page.locator("#cases li")).to_have_count(1)
    page.get_by_text("Edit a copy").click()
    expect(field(page, "draws")).to_have_value("100,000,000")


def test_a_key_is_asked_for_and_is_never_in_a_url(page, server, deployment):
    reader = deployment.run("keys", "create", "analyst", "--read-only").stdout.strip()
    key = deployment.run("keys", "create", "analyst").stdout.strip()
    wait_until(lambda: server.client.get("/v1/cases").status_code == 401)
    wait_until(lambda: server.client.get("/v1/cases", headers={"Authorization": f"Bearer {key}"}).is_success)
    page.goto(server.url)
    for typed, reason in (("wrong", "Send your API key"), (key, "unknown or revoked")):
        expect(page.locator("#key-reason")).to_contain_text(reason)
        page.fill("#key", typed)
        page.keyboard.press("Enter")
    page.click("#run")
    report = opened_report(page)
    expect(report.locator("#answer")).to_contain_text("112.7")
    assert "link=" in report.url
    for tab in (page, report):
        with tab.expect_download() as download:
            tab.get_by_text("Excel workbook").click()
        assert download.value.suggested_filename == "BTO-a-highway.xlsx"
    page.click("#forget-key")
    page.fill("#key", reader)
    page.keyboard.press("Enter")
    with page.expect_download() as download:  # a read-only key can make no link
        page.click("#cases a")
    assert "112.7" in download.value.path().read_text("utf-8")
    assert not [url for url in page.urls if key in url or reader in url]


def test_an_uploaded_table_replaces_the_examples_series(page, server):
    table = "연도,운영수입,투자위험분담기준금\n2031,100,150\n2032,120,150\n".encode("cp949")
    page.goto(server.url)
    choose(page, "highway")
    field(page, "first_year").fill("")
    page.set_input_files("#file", {"name": "도로.csv", "mimeType": "text/csv", "buffer": table})
    page.click("#run")
    expect(opened_report(page).locator("#upload")).to_contain_text("운영수입")
    given = newest(server)["input"]
    assert (given["first_year"], given["revenue"], given["volatility"]) == (2031, [100, 120], 0.34)


def test_a_blank_form_takes_pasted_cells_and_refuses_a_gap(page, server):
    page.goto(server.url)
    expect(page.locator("#run")).to_be_enabled()
    page.select_option("#kind", "cashflow")
    field(page, "flows").fill("(1,000)\t\t△50.5\t1,200\n")
    field(page, "rate").fill("4.5%")
    page.click("#run")
    expect(page.locator('[data-path="flows"] .fault')).to_contain_text("flows.1")
    field(page, "flows").fill("(1,000)\r\n0\r\n△50.5\r\n1,200\r\n")
    page.click("#as-json")
    page.fill("#json", page.input_value("#json").replace("4.5%", "5%"))
    page.click("#as-form")
    page.click("#run")
    expect(page.locator("#open-report")).to_be_visible()
    assert newest(server)["input"].items() >= {"flows": [-1000, 0, -50.5, 1200], "rate": 0.05}.items()


def test_a_scheme_is_changed_and_a_named_series_added(page, server):
    page.goto(server.url)
    choose(page, "highway")
    page.select_option('[data-path="scheme"] > select', label="Minimum revenue guarantee")
    page.select_option('[data-path="scheme.floor"] select', label="A list")
    field(page, "scheme.floor").fill("80%\t0.7")
    page.click("#run")
    expect(page.locator("#open-report")).to_be_visible()
    assert newest(server)["input"]["scheme"].items() >= {"type": "mrg", "floor": [0.8, 0.7]}.items()
    choose(page, "three-factors")
    page.locator('[data-path="factors"]').get_by_text("+ Add").click()
    page.locator(".named > input").last.fill("<b>momentum")
    page.keyboard.press("Tab")
    page.keyboard.type("1%")
    page.click("#run")
    expect(page.locator(".named .fault")).to_contain_text("factors.<b>momentum has 1")


def test_every_form_shows_its_example_and_reads_back_the_same_request(page, server):
    """Each text field is retyped as it stands, so that what is shown is what is sent."""
    retype = """(fields) => {
        for (const control of fields.querySelectorAll("input:not([type=checkbox]), textarea"))
            control.dispatchEvent(new Event("input"));
    }"""
    page.goto(server.url)
    for name, bundled in examples().items():
        choose(page, name)
        page.locator("#fields").evaluate(retype)
        page.click("#as-json")
        sent = bundled.kind.parse(page.evaluate("JSON.parse(document.getElementById('json').value)"))
        assert sent.request.model_dump() == bundled.kind.parse(bundled.request).request.model_dump(), name
        page.click("#as-form")
        expect(field(page, "name")).to_have_value(bundled.title.en)
    for name in kinds():
        page.select_option("#kind", name)
        expect(page.locator("#question")).to_have_text(kinds()[name].question.en)


def test_the_page_works_under_a_proxys_path_prefix(page, server):
    def proxy(route):
        inner = route.request.url.replace("/appraisal/", "/", 1)
        route.fulfill(response=route.fetch(url=inner))

    page.context.route(f"{server.url}/appraisal/**", proxy)
    page.goto(f"{server.url}/appraisal/")
    page.click("#run")
    expect(opened_report(page).locator("#answer")).to_contain_text("112.7")
    page.goto(f"{server.url}/appraisal/docs")
    expect(page.get_by_text("/v1/cases/{id}/report")).to_be_visible()
    assert all(url.startswith(f"{server.url}/appraisal/") for url in page.urls)


def test_the_api_docs_render(page, server):
    page.goto(f"{server.url}/docs")
    expect(page.get_by_text("/v1/cases/{id}/report")).to_be_visible()
