"""Loads `app` and `engine` by their location, since the current folder may hold others of those names."""

import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

_HOME = Path(__file__).resolve().parents[1]


def _is_ours(package: str) -> bool:
    """Whether a plain import of this name would give our package."""
    if package in sys.modules:
        origin = getattr(sys.modules[package], "__file__", None)
    else:
        origin = getattr(find_spec(package), "origin", None)
    return origin is not None and Path(origin).resolve().parent == _HOME / package


def _load(package: str, name: str) -> None:
    spec = spec_from_file_location(name, _HOME / package / "__init__.py")
    if spec is None or spec.loader is None:
        raise ImportError(f"pppval's {package} package is missing from {_HOME}. Install pppval again.")
    sys.modules[name] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])


def claim_names() -> None:
    """For the command, which has the process to itself."""
    for package in ("engine", "app"):
        if package not in sys.modules or not _is_ours(package):
            _load(package, package)


@cache
def _engine_name() -> str:
    """A program that imports `pppval.engine` keeps its own `engine`. Ours then loads under another name,
    which it can since its modules import each other relatively."""
    if _is_ours("engine"):
        return "engine"
    _load("engine", "pppval._engine")
    return "pppval._engine"


def engine_module(path: str) -> ModuleType:
    return import_module(f"{_engine_name()}.{path}")
