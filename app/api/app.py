"""Assembles the web application."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware

from app.api import routes
from app.api.commits import SharedCommits
from app.api.direct_route import Shortcut
from app.api.gate import Gate
from app.api.metrics import Metrics
from app.api.openapi import document
from app.api.turns import Turns
from app.cases import Cases
from pppval import __version__


@cache
def api_routes() -> list[APIRoute]:
    modules = (import_module(f"{routes.__name__}.{found.name}") for found in iter_modules(routes.__path__))
    routers: list[APIRouter] = [module.router for module in modules if hasattr(module, "router")]
    return [route for router in routers for route in router.routes if isinstance(route, APIRoute)]


def _allowed(path: str) -> list[str]:
    methods = {
        method for route in api_routes() if route.path_regex.match(path) for method in route.methods or ()
    }
    return sorted(methods | {"OPTIONS"} | ({"HEAD"} if "GET" in methods else set())) if methods else []


async def _leave_to_gate(request: Request, error: Exception) -> Response:
    raise error


def create_app(cases: Cases) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="pppval",
        version=__version__,
        docs_url=None,
        redoc_url=None,
        static_url="/static/docs",
        exception_handlers={HTTPException: _leave_to_gate, RequestValidationError: _leave_to_gate},
        redirect_slashes=False,
        # Its traces would carry URLs and exception messages, and so keys and a case's contents.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.cases, app.state.metrics = cases, Metrics(cases.database)
    app.state.commits = SharedCommits(cases)
    app.state.turns = Turns()
    for route in api_routes():
        route.operation_id = route.operation_id or route.name
    app.router.routes[:0] = api_routes()
    app.openapi = lambda: document(app)  # type: ignore[method-assign]
    app.add_middleware(Shortcut, api_routes())
    app.add_middleware(Gate, cases, app.state.metrics, _allowed)
    if cases.settings.portal_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=cases.settings.portal_origins,
            allow_methods=["GET", "POST", "PATCH", "DELETE"],
            allow_headers=["Authorization", "Content-Type", "Idempotency-Key", "X-Author", "X-Request-Id"],
            expose_headers=["Location", "Retry-After", "X-Request-Id", "Content-Disposition", "Warning"],
        )
    return app
