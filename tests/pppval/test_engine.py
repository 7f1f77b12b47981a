"""`pppval.engine` keeps what release 1.0.0 exported. The list beside this file was read off that release:
`*` marks a keyword-only argument, and `=` one with a default."""

import inspect
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

from tests.support.processes import finished

RELEASED = (Path(__file__).parent / "engine-1.0.0.txt").read_text().splitlines()


@pytest.mark.parametrize("line", RELEASED)
def test_a_released_name_takes_its_released_arguments(line):
    module, _, rest = line.partition(":")
    path, called, listed = rest.rstrip(")").partition("(")
    found = reduce(getattr, path.split("."), import_module(module))
    if called:
        signature, arguments = inspect.signature(found), listed.split(", ") if listed else []
        positional = [name.rstrip("=") for name in arguments if name[0] != "*"]
        assert list(signature.parameters)[: len(positional)] == positional
        signature.bind(*positional, **{name.strip("*="): 0 for name in arguments if name[0] == "*"})
        signature.bind(**{name.strip("*"): 0 for name in arguments if name[-1] != "="})


def test_the_released_name_is_the_engines_own_object():
    from engine.cashflow import discounting
    from pppval.engine.cashflow.discounting import annuity

    assert annuity is discounting.annuity


@pytest.fixture
def foreign_folder(tmp_path):
    for name in ("app", "engine"):
        (tmp_path / f"{name}.py").write_text("OWNER = 'someone else'")
    return tmp_path


@pytest.mark.parametrize("before", ["", "import app, engine;"])
def test_a_program_keeps_its_own_engine_beside_ours(foreign_folder, before):
    modules = ", ".join(dict.fromkeys(line.partition(":")[0] for line in RELEASED))
    program = f"{before}import {modules}, app, engine; print(app.OWNER, engine.OWNER)"
    ran = subprocess.run([sys.executable, "-c", program], cwd=foreign_folder, capture_output=True, text=True)
    assert ran.stdout == "someone else someone else\n", ran.stderr


def test_the_command_and_its_workers_run_beside_a_foreign_app(foreign_folder, deployment, monkeypatch):
    monkeypatch.chdir(foreign_folder)
    client = deployment.serve().client
    request = client.get("/v1/examples/highway-demand").json() | {"draws": 1024}
    assert finished(client, client.post("/v1/simulations/demand", json=request).json())["result"]
