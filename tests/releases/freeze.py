"""Keeps this release as fixtures: `python -m tests.releases.freeze`, with PPPVAL_TEST_POSTGRES set.

Run it once for each release, and never change what it wrote for an earlier one.
"""

import json
import lzma
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from urllib.parse import quote

import typer.main

from app.catalog import examples, route_of
from app.cli import app
from app.settings import Settings
from pppval import __version__
from tests.support import postgres
from tests.support.jobs import long_job, under_way
from tests.support.processes import Deployment, finished

PUBLIC_URL = "https://pppval.example"


def command_line(command=None, name="pppval"):
    """Every command, flag and setting, one to an item."""
    if command is None:
        settings = [f"PPPVAL_{field.upper()}" for field in Settings.model_fields]
        return sorted([*settings, *command_line(typer.main.get_command(app))])
    flags = [f"{name} {flag}" for parameter in command.params for flag in parameter.opts]
    parts = getattr(command, "commands", {}).items()
    return [name, *flags, *(item for part, inner in parts for item in command_line(inner, f"{name} {part}"))]


def write(path, text):
    path.write_bytes(lzma.compress(text.encode()))


def fill(deployment):
    """A case of every kind and in every status that a user can bring about, a key, a link, and each
    part of the record."""
    key = deployment.run("keys", "create", "ministry").stdout.strip()
    server = deployment.serve(workers=0, public_url=PUBLIC_URL)
    client, worker = server.client, deployment.worker()
    client.headers["Authorization"] = f"Bearer {key}"
    client.headers["X-Author"] = quote("도로과")
    made = [
        client.post(route_of(e.kind), json=e.request, headers={"Idempotency-Key": name})
        for name, e in examples().items()
    ]
    made.append(
        client.post(
            "/v1/valuations/cashflow/table?rate=4.5%25", content="연도,순현금흐름\n2026,-100\n2027,121\n"
        )
    )
    cases = [finished(client, reply.raise_for_status().json()) for reply in made]
    client.post(f"/v1/cases/{cases[0]['id']}/links").raise_for_status()
    copy = client.post(
        "/v1/valuations/risk-sharing", json={"case": cases[0]["id"], "changes": {"volatility": 0.3}}
    )
    cases.append(copy.raise_for_status().json())
    path = f"/v1/cases/{cases[-1]['id']}"
    client.patch(path, json={"name": "변경안", "reference": "2026-1"}).raise_for_status()
    client.post(f"{path}/lock").raise_for_status()
    link = client.post(f"{path}/links", json={"scope": "report"}).raise_for_status().json()
    client.delete(f"{path}/links/{link['id']}").raise_for_status()
    cases.append(under_way(client, long_job(chunks=6)))
    deployment.kill(worker)
    cases += [client.post("/v1/simulations/demand", json=long_job(chunks=1)).json() for _ in range(2)]
    client.post(f"/v1/cases/{cases[-1]['id']}/cancel").raise_for_status()
    kept = {"key": key, "cases": [client.get(f"/v1/cases/{case['id']}").json() for case in cases]}
    kept["events"] = {
        case["id"]: client.get(f"/v1/cases/{case['id']}/events").json()["items"] for case in cases
    }
    return kept, client.get("/openapi.json").text


def freeze(folder):
    folder.mkdir()
    (folder / "command-line.txt").write_text("\n".join(command_line()) + "\n")
    with tempfile.TemporaryDirectory() as name, postgres.Cluster() as cluster:
        file, url = Path(name) / "pppval.db", cluster.new_database()
        for backend, address in (("sqlite", f"sqlite:///{file}"), ("postgres", url)):
            with Deployment(address, Path(name)) as deployment:
                kept, document = fill(deployment)
            write(folder / f"{backend}-cases.json.xz", json.dumps(kept))
        write(folder / "openapi.json.xz", document)
        with closing(sqlite3.connect(file)) as connection:
            write(folder / "sqlite.sql.xz", "\n".join(connection.iterdump()))
        write(
            folder / "postgres.sql.xz", cluster.run("pg_dump", "--no-owner", "--no-acl", url).stdout.decode()
        )


if __name__ == "__main__":
    freeze(Path(__file__).with_name(__version__))
