"""Times two ways of doing the same work, and shows the outcome as a row."""

import re
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any

import psutil

from tests.support.processes import Deployment
from tests.support.valuing import example

# The highway with all three sources of risk, so that a draw takes 31 normals.
WANDERING_HIGHWAY = example("highway-demand", demand__annual_volatility=0.05)


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    peer: str
    result: float
    form: str = "{:.3g}×"
    least: float = -inf
    most: float = inf

    def __str__(self) -> str:
        bounds = [
            f"{sign} {self.form.format(b)}"
            for sign, b in (("≥", self.least), ("≤", self.most))
            if abs(b) < inf
        ]
        target = ", ".join(bounds) + ("" if self.least <= self.result <= self.most else ": **missed**")
        return f"{self.work} | {self.ours} | {self.peer} | {self.form.format(self.result)} | {target}"


@dataclass(frozen=True)
class Timed:
    seconds: float
    answer: Any

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s" if self.seconds >= 1 else f"{1000 * self.seconds:.3g} ms"


def timed(work: Callable[[], Any]) -> Timed:
    began = time.perf_counter()
    answer = work()
    return Timed(time.perf_counter() - began, answer)


def race(*works: Callable[[], Any], rounds: int = 5) -> list[Timed]:
    """The best time of each. They take turns, so that a slow spell of the machine falls on all."""
    laps = [[timed(work) for work in works] for _ in range(rounds)]
    return [min(own, key=lambda lap: lap.seconds) for own in zip(*laps, strict=True)]


def peak_megabytes(process: psutil.Popen) -> float:
    """From Linux's /proc. `getrusage` would count the memory of this process too, from before the exec."""
    return int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[0]) * 1024 / 1e6


@contextmanager
def deployed(database_url: str | None = None) -> Iterator[Deployment]:
    """Default settings, on a new SQLite file unless told otherwise."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with Deployment(database_url or f"sqlite:///{folder / 'pppval.db'}", folder) as deployment:
            yield deployment
