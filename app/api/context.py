"""What a route needs from its request: the caller, the cases, the base of links, and a place to compute."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import anyio
from fastapi import Path
from starlette.requests import Request

from app.api.access import Caller
from app.cases import Cases

T = TypeVar("T")
CaseId = Annotated[
    str,
    Path(
        alias="id",
        description="`pppval serve --demo` stores each example as demo-NAME.",
        openapi_examples={"highway": {"value": "demo-highway"}},
    ),
]

LIGHT_EFFORT = 30_000  # less than it costs to hand the work to a thread and back, under load
HEAVY_EFFORT = 2_000_000


def caller_of(request: Request) -> Caller:
    caller: Caller = request.scope["caller"]
    return caller


def cases_of(request: Request) -> Cases:
    cases: Cases = request.app.state.cases
    return cases


def base_url(request: Request) -> str:
    return (cases_of(request).settings.public_url or str(request.base_url)).rstrip("/")


async def in_thread(request: Request, effort: float, task: Callable[..., T], *arguments: Any) -> T:
    """Heavy tasks wait for a few threads of their own, so that they never hold up light ones."""
    limiter = request.app.state.heavy_threads if effort >= HEAVY_EFFORT else None
    return await anyio.to_thread.run_sync(task, *arguments, limiter=limiter)


async def computed(request: Request, effort: float, task: Callable[..., T], *arguments: Any) -> T:
    """For a task that waits on nothing. A light one runs at once."""
    return task(*arguments) if effort < LIGHT_EFFORT else await in_thread(request, effort, task, *arguments)
