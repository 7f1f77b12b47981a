"""Requests generated from our own OpenAPI document: none may fail, and each reply must be as documented."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.processes import PATIENCE, wait_until

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]


@pytest.mark.system
@pytest.mark.database
def test_generated_requests_get_documented_replies(deployment, backend, tmp_path):
    server = deployment.serve("--demo", workers=0, max_valuation_work=50_000_000, max_unfinished_jobs=10_000)
    wait_until(lambda: "Ctrl-C" in deployment.log.read_text())
    options = {
        "checks": ",".join(CHECKS),
        "phases": "examples,fuzzing",
        "seed": 1 if backend == "sqlite" else 2,
        "max-examples": 12,
        "generation-database": "none",
        "suppress-health-check": "all",
        "request-timeout": PATIENCE,
    }
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{server.url}/openapi.json"]
    command += [f"--{name}={value}" for name, value in options.items()]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=10 * PATIENCE)
    assert ran.returncode == 0, ran.stdout[-20_000:]
