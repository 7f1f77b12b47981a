"""Real `pppval` processes on loopback, for tests and benchmarks. Only what was started here is ever stopped."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import httpx
import psutil
import pytest

PATIENCE = 300  # seconds. Only a test that fails waits so long, so it can allow for a slow and busy machine.


def wait_until(check, seconds=PATIENCE, pause=0.05):
    """The first true value that `check` gives."""
    deadline = time.monotonic() + seconds
    while not (found := check()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still waiting after {seconds} s")
        time.sleep(pause)
    return found


def free_port():
    """On Linux it stays bound, without listening, until the tests end. No other test or outgoing connection is
    then given it, while a server that names it, with the usual SO_REUSEADDR, may still listen there."""
    with socket.socket() as reserved:
        reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(("127.0.0.1", 0))
        if sys.platform == "linux":
            os.dup(reserved.fileno())
        return reserved.getsockname()[1]


def program(name):
    """Its path. A missing one skips the test, or in CI fails it."""
    if not (found := shutil.which(name) or shutil.which(name, path="/usr/sbin")):
        (pytest.fail if os.environ.get("CI", "").lower() == "true" else pytest.skip)(f"{name} is missing")
    return found


@contextmanager
def running(name, *arguments, port, **options):
    """Another program, once it listens on the port."""

    def listens():
        assert process.poll() is None, f"{name} has stopped"
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    with subprocess.Popen([program(name), *map(str, arguments)], **options) as process:
        try:
            wait_until(listens)
            yield
        finally:
            process.terminate()


def finished(client, case, seconds=PATIENCE):
    def ended():
        found = client.get(f"/v1/cases/{case['id']}").json()
        return found if found["status"] in ("succeeded", "failed", "cancelled") else None

    return wait_until(ended, seconds)


class Deployment:
    """Servers and workers on one database. Their output goes to the file `log`."""

    def __init__(self, database_url, folder, **settings):
        self.database_url, self.log, self.settings = database_url, folder / "pppval.log", settings
        self._started = []

    def environment(self, **settings):
        own = {name: value for name, value in os.environ.items() if not name.startswith("PPPVAL_")}
        settings = {"database_url": self.database_url} | self.settings | settings
        return own | {f"PPPVAL_{name.upper()}": str(value) for name, value in settings.items()}

    def run(self, *arguments, **settings):
        command = [sys.executable, "-m", "pppval", *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment(**settings), capture_output=True, text=True, timeout=PATIENCE
        )

    def start(self, *arguments, program=("-m", "pppval"), **settings):
        with self.log.open("ab") as log:
            command = [sys.executable, *program, *arguments]
            process = psutil.Popen(command, env=self.environment(**settings), stdout=log, stderr=log)
        self._started.append(process)
        return process

    def serve(self, *arguments, port=None, **settings):
        """A process with a `url` and an HTTP `client`, once it answers."""
        port = port or free_port()
        server = self.start("serve", *arguments, port=port, **settings)
        server.url = f"http://127.0.0.1:{port}"
        server.client = httpx.Client(base_url=server.url, timeout=PATIENCE, trust_env=False)

        def answers():
            assert server.poll() is None, self.log.read_text()
            with suppress(httpx.TransportError):
                return server.client.get("/healthz").is_success

        wait_until(answers)
        self._started += server.children()
        return server

    def worker(self, **settings):
        """A process, once it takes work."""
        worker = self.start("worker", **settings)
        wait_until(lambda: f"-{worker.pid}-" in self.log.read_text())
        return worker

    def kill(self, process):
        """kill -9. Workers that it leaves behind are remembered, so that they end with the deployment."""
        with suppress(psutil.NoSuchProcess):
            process.suspend()
            self._started += process.children()
            process.kill()
        if hasattr(process, "poll"):  # our own child, and not one of its workers
            process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        while self._started:
            self.kill(self._started.pop(0))
