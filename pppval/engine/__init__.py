"""The engine under its released names, such as `pppval.engine.cashflow.irr`. Nothing is copied: each
module here is made on import, and holds the objects of the top-level `engine` package."""

import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

from pppval._loading import engine_module
from pppval.engine._exports import EXPORTS, MOVED

_PACKAGES = {path.rpartition(".")[0] for path in EXPORTS} - {""}


class _Exports(MetaPathFinder, Loader):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        inner = fullname.removeprefix(f"{__name__}.")
        if inner != fullname and (inner in EXPORTS or inner in _PACKAGES):
            return ModuleSpec(fullname, self, is_package=inner in _PACKAGES)
        return None

    def exec_module(self, module: ModuleType) -> None:
        inner = module.__name__.removeprefix(f"{__name__}.")
        for name in EXPORTS.get(inner, "").split():
            home, _, current = MOVED.get(f"{inner}.{name}", f"{inner}.{name}").rpartition(".")
            setattr(module, name, getattr(engine_module(home), current))


sys.meta_path.append(_Exports())  # last, so that a file in this folder comes first
