"""A throwaway Postgres cluster on loopback, from the binaries in the folder PPPVAL_TEST_POSTGRES."""

import os
import secrets
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psutil
import psycopg

from tests.support.processes import PATIENCE, free_port, running

BINARIES = os.environ.get("PPPVAL_TEST_POSTGRES")


def execute(url, *statements):
    """The rows of the last statement, if it has any."""
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = [connection.execute(statement) for statement in statements][-1]
        return cursor.fetchall() if cursor.description else None


class Cluster:
    def __init__(self):
        self.port, self._folder = free_port(), Path(tempfile.mkdtemp(prefix="pppval-postgres-"))
        self._user = "postgres" if os.geteuid() == 0 else None  # Postgres refuses to run as root
        if self._user:
            shutil.chown(self._folder, self._user)

    def run(self, program, *arguments, **options):
        command = [str(Path(BINARIES) / program), *map(str, arguments)]
        return subprocess.run(
            command, user=self._user, cwd=self._folder, check=True, capture_output=True, **options
        )

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''"
        self.run("pg_ctl", "start", "-w", "-t", PATIENCE, "-D", "data", "-l", "log", "-o", options)

    def stop(self):
        """As a crash would: no checkpoint, and no word to the clients."""
        self.run("pg_ctl", "stop", "-w", "-t", PATIENCE, "-D", "data", "-m", "immediate")

    def process(self):
        return psutil.Process(int((self._folder / "data" / "postmaster.pid").read_text().split()[0]))

    def new_database(self, options=""):
        name, server = f"test_{secrets.token_hex(4)}", f"postgresql://postgres@127.0.0.1:{self.port}"
        execute(f"{server}/postgres", f"CREATE DATABASE {name} {options}")
        return f"{server}/{name}"

    @contextmanager
    def pooled(self, url, mode, role="postgres"):
        """The same database through PgBouncer, with its default settings but for the pool's mode."""
        port, name = free_port(), url.rpartition("/")[2]
        (self._folder / f"{port}.ini").write_text(
            f"[databases]\n{name} = host=127.0.0.1 port={self.port} user={role}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            # Each transaction is then given another session than the last, as it is under load.
            f"auth_type = any\npool_mode = {mode}\nserver_round_robin = 1\n"
        )
        with running("pgbouncer", f"{port}.ini", port=port, user=self._user, cwd=self._folder):
            yield f"postgresql://{role}@127.0.0.1:{port}/{name}"

    def __enter__(self):
        self.run(
            "initdb", "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync"
        )
        self.start()
        return self

    def __exit__(self, *error):
        if (self._folder / "data" / "postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self._folder)
