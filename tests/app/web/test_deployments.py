"""The page with a key, behind a proxy, in a portal's frame, and on a service that lacks a key."""

import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
from playwright.sync_api import expect

from app.catalog import examples
from tests.support.browsing import downloaded, field, open_example, opened_report, press
from tests.support.processes import PATIENCE, wait_until

pytestmark = pytest.mark.system


def run_highway(page):
    open_example(page, "risk-sharing", examples()["highway"].title.en)
    page.click("#run")
    expect(page.locator("#answer")).to_contain_text("112.7")


def test_a_key_is_asked_for_and_is_never_in_a_url(page, server, deployment, audit):
    reader = deployment.run("keys", "create", "analyst", "--read-only").stdout.strip()
    key = deployment.run("keys", "create", "analyst").stdout.strip()
    wait_until(lambda: server.client.get("/v1/cases").status_code == 401)
    wait_until(lambda: server.client.get("/v1/cases", headers={"Authorization": f"Bearer {key}"}).is_success)
    page.goto(server.url)
    page.fill("#key", "wrong")
    page.keyboard.press("Enter")
    expect(page.locator("#key-reason")).to_contain_text("unknown or revoked")
    audit()
    page.fill("#key", key)
    page.keyboard.press("Enter")
    run_highway(page)
    report = opened_report(page)
    expect(report.locator("#answer")).to_contain_text("112.7")
    assert "link=" in report.url
    names = {
        downloaded(page, "Results, in Excel").suggested_filename,
        downloaded(report, "Excel workbook").suggested_filename,
    }
    assert names == {"BTO-a-highway.xlsx"}
    page.go_back()
    field(page, "name").fill("대외비 제안")
    page.click("#forget-key")
    press(page, "Forget them")
    expect(page.locator("#key")).to_be_visible()
    assert page.evaluate("Object.keys(sessionStorage)") == []
    page.fill("#key", reader)
    page.keyboard.press("Enter")
    page.go_forward()
    assert "112.7" in downloaded(page, "Full report").path().read_text(
        "utf-8"
    )  # a read-only key makes no link
    assert not [url for url in page.urls if key in url or reader in url]


def test_the_page_works_under_a_proxys_path_prefix(page, server):
    def proxy(route):
        inner = route.request.url.replace("/ppp/", "/", 1)
        route.fulfill(response=route.fetch(url=inner))

    page.context.route(f"{server.url}/ppp/**", proxy)
    page.goto(f"{server.url}/ppp/")
    run_highway(page)
    expect(opened_report(page).locator("#answer")).to_contain_text("112.7")
    page.goto(f"{server.url}/ppp/docs")
    expect(page.get_by_text("/v1/cases/{id}/report", exact=True)).to_be_visible()
    assert all(url.startswith(f"{server.url}/ppp/") for url in page.urls)


def test_the_page_works_in_a_portals_frame_and_says_when_it_is_unprotected(browser, deployment, tmp_path):
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as portal:
        origin = f"http://localhost:{portal.server_port}"
        server = deployment.serve(workers=0, portal_origins=origin, public_url="https://pppval.example")
        (tmp_path / "index.html").write_text(
            f'<iframe src="{server.url}/?lang=en" width="1000" height="700"></iframe>'
        )
        threading.Thread(target=portal.serve_forever, daemon=True).start()
        try:
            with browser.new_context() as context:
                context.set_default_timeout(1000 * PATIENCE)
                page = context.new_page()
                page.goto(origin)
                frame = page.frames[1]
                expect(frame.locator("#unprotected")).to_contain_text("no API key")
                run_highway(frame)
        finally:
            portal.shutdown()


def test_the_api_docs_render(page, server):
    page.goto(f"{server.url}/docs")
    expect(page.get_by_text("/v1/cases/{id}/report", exact=True)).to_be_visible()
