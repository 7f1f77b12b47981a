"""What a route needs from its request: the caller, the cases, the base of links, and a place to compute."""

from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import anyio
from fastapi import Path
from starlette.requests import Request

from app.api.turns import CHECK_EFFORT, Turns
from app.api.turns import HEAVY_EFFORT as HEAVY_EFFORT
from app.cases import Caller, Cases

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
EFFORT_A_BYTE = 5  # to read and validate input


def caller_of(request: Request) -> Caller:
    caller: Caller = request.scope["caller"]
    return caller


def cases_of(request: Request) -> Cases:
    cases: Cases = request.app.state.cases
    return cases


def base_url(request: Request) -> str:
    return (cases_of(request).settings.public_url or str(request.base_url)).rstrip("/")


async def in_thread(request: Request, effort: float, task: Callable[..., T], *arguments: Any) -> T:
    """Any but a slight task waits for its caller's turn, and stops if they go. Read the body first."""
    if effort < CHECK_EFFORT:
        return await anyio.to_thread.run_sync(task, *arguments)
    turns: Turns = request.app.state.turns
    return await turns.run(request.scope.get("party"), request.receive, effort, lambda: task(*arguments))


async def computed(request: Request, effort: float, task: Callable[..., T], *arguments: Any) -> T:
    """For a task that waits on nothing. A light one runs at once."""
    return task(*arguments) if effort < LIGHT_EFFORT else await in_thread(request, effort, task, *arguments)
