"""Behind a real nginx, where every caller looks like this machine."""

import re
import socket
import ssl
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from tests.support.large import CASHFLOW
from tests.support.processes import PATIENCE, free_port, running, wait_until

ROOT = Path(__file__).parents[2]
PUBLIC_URL = "https://pppval.example.org"
FLOWS = {"flows": [-100, 121], "rate": 0.1}


@contextmanager
def nginx(folder, server_block, port):
    buffers = "".join(
        f"{use}_temp_path {use};" for use in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {buffers} {server_block} }}"
    )
    with running("nginx", "-p", folder, "-c", "nginx.conf", "-e", "stderr", port=port):
        yield


@pytest.mark.system
def test_the_documented_recipe_serves_only_keys_and_passes_on_the_service_s_refusals(deployment, tmp_path):
    page, port = (ROOT / "docs/operations.md").read_text(), free_port()
    command = re.search(r"^(PPPVAL_REQUIRE_KEY=.*) pppval serve$", page, re.MULTILINE)[1]
    settings = {name.lower(): value for name, value in re.findall(r"PPPVAL_(\w+)=(\S+)", command)}
    server = deployment.serve(workers=0, **settings)
    certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    files = "-keyout pppval.key -out pppval.crt"
    subprocess.run(
        ["openssl", *f"{certificate} {files}".split()], cwd=tmp_path, check=True, capture_output=True
    )
    recipe = re.search(r"```nginx\n(.*?)```", page, re.DOTALL)[1].replace("/etc/ssl", str(tmp_path))
    recipe = recipe.replace("listen 443", f"listen 127.0.0.1:{port}").replace(
        "http://127.0.0.1:8000", server.url
    )
    trusted = ssl.create_default_context(cafile=tmp_path / "pppval.crt")

    with (
        nginx(tmp_path, recipe, port),
        httpx.Client(
            base_url=f"https://127.0.0.1:{port}", verify=trusted, trust_env=False, timeout=PATIENCE
        ) as client,
    ):
        assert client.get("/v1/cases").status_code == server.client.get("/v1/cases").status_code == 401
        assert client.get("/readyz").json()["unprotected"] is False
        client.headers["Authorization"] = f"Bearer {deployment.run('keys', 'create', 'rail').stdout.strip()}"
        wait_until(lambda: client.get("/v1/cases").is_success)
        assert client.post(CASHFLOW, json=FLOWS).json()["url"].startswith(PUBLIC_URL)
        assert (
            client.post(CASHFLOW, content=str(FLOWS).replace("'", '"') + " " * 5_000_000).status_code == 201
        )
        assert client.post(CASHFLOW, content=b" " * 30_000_000).json()["code"] == "body_too_large"


@pytest.mark.system
@pytest.mark.parametrize(("require_key", "status"), [(False, 201), (True, 401)])
def test_a_bare_proxy_lets_anyone_in_unless_a_key_is_required(deployment, tmp_path, require_key, status):
    server, port = deployment.serve(workers=0, public_url=PUBLIC_URL, require_key=require_key), free_port()
    with nginx(
        tmp_path, f"server {{ listen 127.0.0.1:{port}; location / {{ proxy_pass {server.url}; }} }}", port
    ):
        assert server.client.post(f"http://127.0.0.1:{port}{CASHFLOW}", json=FLOWS).status_code == status
    assert ("PPPVAL_REQUIRE_KEY=true" in deployment.log.read_text()) is not require_key


def test_readiness_says_when_a_public_service_has_no_key(client_with, deployment):
    def unprotected(**settings):
        return client_with(**settings).get("/readyz").json()["unprotected"]

    assert (unprotected(), unprotected(public_url=PUBLIC_URL)) == (False, True)
    assert unprotected(public_url=PUBLIC_URL, require_key=True) is False
    deployment.run("keys", "create", "rail")
    assert unprotected(public_url=PUBLIC_URL) is False


@pytest.mark.system
def test_an_idle_connection_outlives_uvicorn_s_own_five_seconds(deployment):
    server = deployment.serve(workers=0)
    with socket.create_connection(("127.0.0.1", server.client.base_url.port), timeout=PATIENCE) as idle:
        idle.sendall(b"HEAD /healthz HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
        assert idle.recv(4096).startswith(b"HTTP/1.1 200")
        idle.settimeout(7)
        with pytest.raises(TimeoutError):  # a closed connection would give no bytes instead
            idle.recv(1)
