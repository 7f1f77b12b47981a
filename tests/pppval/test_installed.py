"""The package works away from the checkout: migrations, examples, pages and data all ship in it."""

import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from app.catalog import examples
from tests.support.processes import finished

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    return subprocess.run(
        list(map(str, command)), check=True, capture_output=True, text=True, **options
    ).stdout


def from_wheel(source, folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, source)
    return next(folder.glob("*.whl"))


def from_git(source, folder):
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-m", "Copy", cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.system
@pytest.mark.parametrize("package", [from_wheel, from_git])
def test_an_installed_package_serves_and_runs_the_examples(package, deployment, tmp_path, monkeypatch):
    source, home = tmp_path / "source", tmp_path / "environment"
    for name in ("app", "engine", "migrations", "pppval"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, source)
    venv.create(home)
    python = home / "bin" / "python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", package(source, tmp_path))
    shutil.rmtree(source)
    # The dependencies are borrowed, to save a minute. A folder named in a .pth file has its own .pth files
    # ignored, so the checkout stays out of reach.
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    for name in ("app.py", "engine.py", "migrations.py"):
        (tmp_path / name).write_text("raise SystemExit('this is not ours')")
    monkeypatch.chdir(tmp_path)
    assert run(python, "-c", "import pppval; print(pppval.__file__)").startswith(str(home))

    monkeypatch.setattr(sys, "executable", str(python))
    client = deployment.serve(program=[home / "bin" / "pppval"]).client
    items = client.get("/v1/examples").json()["items"]
    assert [item["name"] for item in items] == list(examples())
    one_a_kind = {item["kind"]: item for item in items}.values()
    for item in one_a_kind if package is from_wheel else items[:2]:
        case = finished(client, client.post(item["route"], content=client.get(item["url"]).content).json())
        assert case["status"] == "succeeded", item["name"]
    for path in ("/", "/docs", "/v1/reference/rates", "/v1/starter.xlsx", f"/v1/cases/{case['id']}/report"):
        assert client.get(path).status_code == 200, path
