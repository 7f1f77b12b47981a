"""The starter workbook, as it is served and as real LibreOffice recalculates it."""

import io
import json
import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest

from app.store import keys
from tests.support.valuing import example, valued

UNO_PYTHON = "/usr/bin/python3"
SCRIPT = Path(__file__).parents[3] / "support" / "recalculate.py"


def named(content, name):
    book = openpyxl.load_workbook(io.BytesIO(content))
    ((sheet, cell),) = book.defined_names[name].destinations
    return book[sheet][cell].value


def test_the_workbook_points_at_this_service_and_holds_a_key_only_if_it_came_in_the_url(
    client_with, database
):
    with database.write() as connection:
        secret = keys.create(connection, "analyst", read_only=True)
    client = client_with(public_url="https://value.example/ppp")
    by_header = client.get("/v1/starter.xlsx", headers={"Authorization": f"Bearer {secret}"}).content
    assert (named(by_header, "service"), named(by_header, "api_key")) == ("https://value.example/ppp", None)
    assert named(client.get(f"/v1/starter.xlsx?key={secret}&lang=ko").content, "api_key") == secret


@pytest.fixture
def soffice():
    found = shutil.which("soffice")
    if (
        found
        and Path(UNO_PYTHON).exists()
        and not subprocess.run([UNO_PYTHON, "-c", "import uno"]).returncode
    ):
        return found
    missing = "needs LibreOffice Calc and python3-uno"
    return pytest.fail(missing) if os.environ.get("CI", "").lower() == "true" else pytest.skip(missing)


def recalculated(soffice, workbook, locale, *steps):
    command = [UNO_PYTHON, SCRIPT, soffice, workbook, locale, json.dumps(steps)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, start_new_session=True) as script:
        try:
            return json.loads(script.communicate(timeout=180)[0])
        finally:
            with suppress(ProcessLookupError):  # the group that was started here, if it hangs
                os.killpg(script.pid, signal.SIGKILL)


@pytest.mark.system
@pytest.mark.parametrize(("locale", "language"), [("ko-KR", "ko"), ("de-DE", "en")])
def test_libreoffice_recalculates_the_workbook_against_the_service(
    soffice, deployment, tmp_path, locale, language
):
    writer, reader = (
        deployment.run("keys", "create", "analyst", *more).stdout.strip() for more in ([], ["--read-only"])
    )
    client = deployment.serve(workers=0).client
    road = example("highway")
    case = client.post(
        "/v1/valuations/risk-sharing", json=road, headers={"Authorization": f"Bearer {writer}"}
    ).json()
    workbook = tmp_path / "trusted" / "starter.xlsx"
    workbook.parent.mkdir()
    workbook.write_bytes(client.get(f"/v1/starter.xlsx?key={reader}&lang={language}").content)

    first, changed, wrong = recalculated(
        soffice,
        workbook,
        locale,
        {},
        {"volatility": 0.25, "case_id": case["id"]},
        {"discount_rate": 4.5, "revenue": ""},
    )

    def npv(rate):
        return sum(flow / (1 + rate) ** year for year, flow in enumerate([-1000, 200, 300, 400, 500]))

    def guarantee(volatility):
        return pytest.approx(valued("risk-sharing", road | {"volatility": volatility})["guarantee_value"])

    assert first["options"].count("decimal=comma") == (locale == "de-DE")
    assert (first["flows_npv"], npv(first["flows_irr"])) == pytest.approx((npv(0.045), 0), abs=1e-8)
    assert first["flows_warnings"] in ("No warnings.", "경고가 없습니다.")
    assert (first["guarantee_value"], first["case_value"]) == (guarantee(0.34), "")
    assert (changed["guarantee_value"], changed["case_status"]) == (guarantee(0.25), "succeeded")
    assert (changed["case_value"], changed["what_if"]) == (guarantee(0.34), guarantee(0.3))
    english = language == "en"
    assert wrong["flows_npv"].startswith("#ERROR: rate is 4.5" if english else "#ERROR: 할인율에 입력한 4.5")
    assert wrong["guarantee_value"].startswith("#ERROR: revenue.0 is empty" if english else "#ERROR: ")
    assert english or "비어 있습니다" in wrong["guarantee_value"]
