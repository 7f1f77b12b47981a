"""The start page in Chromium, against a real server. No request may leave the service's own host."""

import subprocess
import tarfile
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.processes import PATIENCE, program

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
AXE = "axe-core@4.14.1"


@pytest.fixture(scope="module")
def browser():
    chromium = program("chromium")
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def deployment(deployment):
    """No worker is killed here, so one that is only starved by the browser must not be taken for dead."""
    deployment.settings["worker_timeout_seconds"] = PATIENCE
    return deployment


@pytest.fixture
def server(deployment):
    return deployment.serve(workers=0, time_zone="Asia/Seoul")


@pytest.fixture
def page(browser, server):
    """`page.urls` is what the browser asked for. A request to another host is stopped, and fails the test."""
    context, urls, faults = browser.new_context(locale="en-GB", timezone_id="UTC"), [], []
    context.set_default_timeout(1000 * PATIENCE)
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


@pytest.fixture(scope="session")
def axe_source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("axe")
    command = [program("npm"), "pack", "--silent", "--prefer-offline", AXE]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=PATIENCE)
    with tarfile.open(next(folder.glob("*.tgz"))) as package:
        return package.extractfile("package/axe.min.js").read().decode()


@pytest.fixture
def audit(page, axe_source):
    """Holds the page as it stands to axe-core's serious and critical rules, and to a tablet's width."""

    def check():
        if not page.evaluate("'axe' in window"):
            page.evaluate(axe_source)
        found = page.evaluate("axe.run({resultTypes: ['violations'], preload: false})")["violations"]
        serious = [one for one in found if one["impact"] in ("serious", "critical")]
        assert not [(one["id"], [node["html"][:200] for node in one["nodes"][:3]]) for one in serious]
        for width in (768, 1280):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width

    return check
