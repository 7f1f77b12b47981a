"""The clients that OpenAPI Generator makes, compiled and run against the service, with the guide's examples."""

import json
import os
import re
import shutil
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest

from app.catalog import examples, kinds, route_of
from tests.support.processes import PATIENCE, Deployment, finished, program

pytestmark = pytest.mark.system
HERE = Path(__file__).parent
GUIDE = (HERE.parents[3] / "docs/api.md").read_text("utf-8")
# The generator's own jar holds Jackson. Debian has the rest.
DEBIAN_JARS = [f"/usr/share/java/{name}.jar" for name in ("httpcore", "httpmime", "jakarta-annotation-api")]
NODE_TYPES = "declare const process: { argv: string[]; env: Record<string, string | undefined> };"


def from_guide(language):
    (code,) = re.findall(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)
    return code


def without_nulls(value):
    """A client leaves out a field that is null."""
    if isinstance(value, dict):
        return {name: without_nulls(item) for name, item in value.items() if item is not None}
    return [without_nulls(item) for item in value] if isinstance(value, list) else value


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """A running service with a key, and a finished case of every example."""
    program("java")
    folder = tmp_path_factory.mktemp("service")
    with Deployment(f"sqlite:///{folder / 'pppval.db'}", folder, workers=1) as deployment:
        key = deployment.run("keys", "create", "portal").stdout.strip()
        server = deployment.serve()
        client, server.environment = server.client, {"URL": server.url, "KEY": key}
        client.headers["Authorization"] = f"Bearer {key}"
        made = [client.post(route_of(e.kind), json=e.request).raise_for_status() for e in examples().values()]
        server.cases = [finished(client, reply.json()) for reply in made]
        assert {case["kind"] for case in server.cases if case["result"]} == kinds().keys()
        yield server


@pytest.fixture
def run(service, tmp_path):
    def run(name, *arguments):
        command = [
            shutil.which(name, path=Path(sys.executable).parent) or program(name),
            *map(str, arguments),
        ]
        environment = os.environ | service.environment
        ran = subprocess.run(
            command,
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            encoding="utf-8",
            timeout=4 * PATIENCE,
        )
        assert ran.returncode == 0, (ran.stdout + ran.stderr)[-5000:]
        return ran.stdout

    return run


def generate(run, service, generator):
    """By the guide's own command."""
    jar = files("openapi_generator_cli") / "openapi-generator.jar"
    (line,) = re.findall(rf"^openapi-generator-cli (.* -g {generator}.*)$", GUIDE, re.MULTILINE)
    run("java", "-jar", jar, *line.replace("$URL", service.url).split())
    return jar


def check_example(service, printed):
    (newest,) = service.client.get("/v1/cases?kind=appraisal&limit=1").json()["items"]
    case = service.client.get(newest["url"]).json()
    assert (case["name"], case["author"], case["status"]) == ("서해 고속도로", "김민수", "succeeded")
    assert float(printed) == case["result"]["alternatives"][0]["outputs"]["government_cost"]["mean"] > 0
    service.client.delete(case["url"])


def check_typed_cases(service, printed):
    """Whatever a type could not hold would be missing or changed here."""
    for case, line in zip(service.cases, printed.splitlines(), strict=True):
        typed = json.loads(line)
        assert (typed["id"], typed["kind"]) == (case["id"], case["kind"])
        assert without_nulls(typed["result"]) == without_nulls(case["result"]), case["name"]


def test_the_java_client_submits_polls_and_reads_every_kind(service, run, tmp_path):
    path = os.pathsep.join(["classes", str(generate(run, service, "java")), *DEBIAN_JARS])
    (tmp_path / "Appraise.java").write_text(from_guide("java"), "utf-8")
    sources = [*tmp_path.glob("client/src/main/**/*.java"), "Appraise.java", HERE / "ReadCases.java"]
    run("javac", "-encoding", "UTF-8", "-proc:none", "-cp", path, "-d", "classes", *sources)
    check_example(service, run("java", "-cp", path, "Appraise"))
    ids = [case["id"] for case in service.cases]
    check_typed_cases(service, run("java", "-ea", "-cp", path, "ReadCases", *ids))


def test_the_typescript_client_submits_polls_and_reads_every_kind(service, run, tmp_path):
    generate(run, service, "typescript-fetch")
    (tmp_path / "appraise.ts").write_text(from_guide("ts"), "utf-8")
    (tmp_path / "node.d.ts").write_text(NODE_TYPES)
    shutil.copy(HERE / "read_cases.ts", tmp_path)
    run("tsc", "--strict", "--target", "es2022", "--module", "commonjs", *tmp_path.glob("*.ts"))
    check_example(service, run("node", "appraise.js"))
    check_typed_cases(service, run("node", "read_cases.js", *(case["id"] for case in service.cases)))
