"""A short way to the routes that are called by the thousand: cells, and each kind's post."""

from collections import defaultdict
from collections.abc import Iterable

from fastapi.routing import APIRoute
from starlette.requests import Request
from starlette.types import ASGIApp, Receive, Scope, Send


class DirectRoute(APIRoute):
    """Its endpoint takes only the request and returns a response, so FastAPI has nothing to read or convert."""


class Shortcut:
    """Calls a direct route's endpoint itself. The router still describes it, and refuses a wrong method."""

    def __init__(self, app: ASGIApp, routes: Iterable[APIRoute]) -> None:
        self._app, self._by_method = app, defaultdict[str, list[APIRoute]](list)
        for route in routes:
            if isinstance(route, DirectRoute):
                for method in route.methods or ():
                    self._by_method[method].append(route)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        for route in self._by_method.get(scope.get("method", ""), ()):
            if found := route.path_regex.match(scope["path"]):
                scope["route"], scope["path_params"] = route, found.groupdict()
                response = await route.endpoint(Request(scope, receive))
                await response(scope, receive, send)
                return
        await self._app(scope, receive, send)
