"""Every refusal that the service declares."""

from functools import cache
from importlib import import_module
from pkgutil import walk_packages

import app
from app.schema.words.refusals import REFUSALS, Refusal


@cache
def all_refusals() -> list[Refusal]:
    """Each is declared beside its rule, and the API alone would not import those of a worker."""
    for found in walk_packages(app.__path__, "app."):
        import_module(found.name)
    return [REFUSALS[code] for code in sorted(REFUSALS)]
