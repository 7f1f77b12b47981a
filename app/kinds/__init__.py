"""One module for each kind. A module that defines `KIND` is served; no list needs editing."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from pppval.app.schema.kind import AnyKind


@cache
def declared_in(package: str) -> dict[str, AnyKind]:
    names = (found.name for found in iter_modules(import_module(package).__path__))
    modules = (import_module(f"{package}.{name}") for name in names)
    return {module.KIND.name: module.KIND for module in modules if hasattr(module, "KIND")}
