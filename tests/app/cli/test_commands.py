import json
import os
import socket
import subprocess
import sys

import pytest

from tests.support.processes import free_port, wait_until
from tests.support.valuing import example, valued


def test_value_prints_the_answer_or_json(pppval):
    assert "112.7 억원" in pppval("value", "risk-sharing", "-", input=json.dumps(example("highway"))).stdout
    request = example("highway-demand", draws=2000)
    printed = pppval("value", "demand", "-", "--json", input=json.dumps(request)).stdout
    assert json.loads(printed)["result"] == valued("demand", request).result


def test_setting_another_unit_says_that_nothing_is_converted(pppval):
    ran = pppval("value", "risk-sharing", "-", "--set", "unit=백만원", input=json.dumps(example("highway")))
    assert "Warning (unit_relabelled)" in ran.stdout


@pytest.mark.parametrize(
    ("arguments", "settings", "words"),
    [
        (["value", "risk_sharing", "-"], {}, "Did you mean risk-sharing?"),
        (["value", "cashflow", "-"], {}, "rate is required"),
        (["value", "cashflow", "absent.json"], {}, "absent.json"),
        (["serve"], {"PPPVAL_PORT": "eighty"}, "PPPVAL_PORT is 'eighty'"),
        (["migrate"], {"PPPVAL_DATABASE_URL": "mysql://user:secret@127.0.0.1/x"}, "must be postgresql://"),
        (["keys", "revoke", "none"], {}, "no such key"),
        (["keys", "adopt", "nobody"], {}, "No key belongs to nobody"),
        (["keys", "create", " "], {}, "OWNER must be"),
    ],
)
def test_a_mistake_gets_a_plain_message(pppval, arguments, settings, words):
    ran = pppval(*arguments, env=settings, input="{}")
    assert (ran.exit_code, ran.stdout) == (1, "")
    assert words in ran.stderr


def test_a_port_in_use_and_a_database_that_is_down_are_explained(pppval):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert "Change --host or --port" in pppval("serve", "--port", str(port)).stderr
    ran = pppval(
        "migrate", env={"PPPVAL_DATABASE_URL": f"postgresql://user:secret@127.0.0.1:{free_port()}/x"}
    )
    assert "Cannot open the database" in ran.stderr
    assert "secret" not in ran.stderr


@pytest.mark.parametrize(
    "password", ["p@hidden", "p@hidden/more", "p@hidden?more=", "p@hidden:1", "@hidden@"]
)
def test_no_part_of_a_password_with_an_at_sign_is_shown(pppval, password):
    ran = pppval("migrate", env={"PPPVAL_DATABASE_URL": f"postgresql://user:{password}@127.0.0.1:1/x"})
    assert (ran.exit_code, "%40" in ran.stderr, "hidden" in ran.stderr) == (1, True, False)


def test_an_old_sqlite_is_named_at_start(pppval, monkeypatch):
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 34, 1))
    ran = pppval("migrate")
    assert (ran.exit_code, "needs 3.35 or later" in ran.stderr) == (1, True)


@pytest.mark.parametrize(("code_page", "written"), [("cp1252", "utf-8"), ("cp949", "cp949")])
def test_korean_is_printed_whatever_the_pipe_s_code_page(code_page, written):
    ran = subprocess.run(
        [sys.executable, "-m", "pppval", "value", "risk-sharing", "-"],
        input=json.dumps(example("highway", unit="억원 😀")).encode(),
        env=os.environ | {"PYTHONIOENCODING": code_page},
        capture_output=True,
        check=True,
    )
    assert "112.7 억원" in ran.stdout.decode(written)


@pytest.mark.database
def test_keys_are_created_listed_and_revoked(pppval, client_with):
    key = pppval("keys", "create", "철도과", "--read-only").stdout.removesuffix("\n")
    assert client_with().get("/v1/cases", params={"key": key}).status_code == 200
    key_id, owner, rights, _, state = pppval("keys", "list").stdout.split()
    assert (owner, rights, state) == ("철도과", "read-only", "active")
    assert pppval("keys", "revoke", key_id).exit_code == 0
    assert client_with().get("/v1/cases", params={"key": key}).status_code == 401


def test_the_demo_prints_the_highway_and_stores_each_example_once(deployment):
    server = deployment.serve("--demo")
    wait_until(lambda: "Ctrl-C" in deployment.log.read_text())
    printed = deployment.log.read_text()
    assert all(figure in printed for figure in ("112.7", "mean of 348.9", "95th percentile is 1,469"))
    brief = printed.rpartition("The committee's brief: ")[2].split()[0]
    assert brief.endswith("/v1/cases/demo-expressway-appraisal/report?brief=true")
    assert server.client.get(brief).status_code == 200
    first = server.client.get("/v1/cases?limit=1000").json()["items"]
    assert {case["status"] for case in first} == {"succeeded"}

    again = deployment.serve(demo=True, workers=0)
    wait_until(lambda: deployment.log.read_text().count("Ctrl-C") == 2)
    assert len(again.client.get("/v1/cases?limit=1000").json()["items"]) == len(first)
