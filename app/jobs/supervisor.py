"""Keeps the server's own workers running, and stops them with it."""

import os
import subprocess
import sys
import threading
from contextlib import suppress

from app.jobs.worker import DRAIN_SECONDS
from app.logs import facts, log

_NICENESS = 10  # requests come before simulations


class Supervisor:
    """Workers read their settings from the environment, as the server did."""

    def __init__(self, count: int) -> None:
        self._stopping = threading.Event()
        self._processes = [self._spawn() for _ in range(count)]
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    @staticmethod
    def _spawn() -> subprocess.Popen[bytes]:
        command = [sys.executable, "-P", "-m", "pppval", "worker", "--supervised"]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, bufsize=0)
        if sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
        return process

    def _watch(self) -> None:
        while not self._stopping.wait(1):
            for index, process in enumerate(self._processes):
                if process.poll() is not None:
                    log.warning("worker died", extra=facts(pid=process.pid, exit_code=process.returncode))
                    process.communicate()
                    self._processes[index] = self._spawn()

    def stop(self) -> None:
        self._stopping.set()
        self._watcher.join()
        for process in self._processes:
            with suppress(OSError):
                if process.stdin:
                    process.stdin.write(b".")
        for process in self._processes:
            try:
                process.communicate(timeout=DRAIN_SECONDS + 1)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
        self._processes = []
