"""Lets whoever asked for long work stop it, or slow it, between its steps."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_hook: ContextVar[Callable[[], None]] = ContextVar("checkpoint", default=lambda: None)


def checkpoint() -> None:
    """Call it in any loop that can run for over a second, with no lock held. It may wait, or raise."""
    _hook.get()()


@contextmanager
def at_checkpoints(hook: Callable[[], None]) -> Iterator[None]:
    token = _hook.set(hook)
    try:
        yield
    finally:
        _hook.reset(token)
