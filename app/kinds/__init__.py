"""A module for each small kind, and a package for each large one. `shared` holds what several use.

A module that defines `KIND` is served, and so is a package's `valuation` module. No list needs editing.
"""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules

from app.schema.declaring.kind import AnyKind


@cache
def declared_in(package: str) -> dict[str, AnyKind]:
    names = (
        f"{found.name}.valuation" if found.ispkg else found.name
        for found in iter_modules(import_module(package).__path__, f"{package}.")
    )
    modules = (import_module(name) for name in names if find_spec(name))
    return {module.KIND.name: module.KIND for module in modules if hasattr(module, "KIND")}
