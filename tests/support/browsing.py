"""What the tests of the start page do in it."""

import re

from playwright.sync_api import expect


def field(page, path):
    return page.locator(f'[data-path="{path}"]').locator("input, textarea").first


def fault(page, path):
    return page.locator(f'[data-path="{path}"] .fault')


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def give_file(page, name, content):
    page.set_input_files("#file", {"name": name, "mimeType": "application/octet-stream", "buffer": content})


def open_example(page, kind, title):
    page.evaluate("(kind) => { location.hash = `#/calculators/${kind}` }", kind)
    page.select_option("#example", label=title)
    expect(field(page, "name")).to_have_value(title)


def shown_case(page, server):
    """The case whose brief is on show, as the API gives it."""
    page.locator("#brief #answer").wait_for()
    return server.client.get(f"/v1/cases/{page.url.rpartition('/')[2]}").json()


def opened_report(page, name="Full report"):
    with page.context.expect_page() as tab:
        page.get_by_role("link", name=name).click()
    tab.value.wait_for_url(re.compile("/report"))
    return tab.value


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    return download.value


def go_on(page, step):
    page.click("#next")
    expect(page.locator('[aria-current="step"]')).to_contain_text(step)


def go_to_last_step(page):
    page.locator(".steps a").last.click()
    expect(page.locator("#review")).to_be_visible()


def submitted(page):
    """Runs the appraisal, and gives its case as it was accepted."""
    go_to_last_step(page)
    with page.expect_response(re.compile("/v1/simulations/appraisal")) as answer:
        page.click("#next")
    assert answer.value.ok, answer.value.text()
    return answer.value.json()
