"""A package's templates and static files. Whatever a template writes is escaped."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

_REPORTS = "app.reports.formats"


def _files_in(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, Traversable]]:
    for entry in folder.iterdir():
        if entry.is_dir():
            yield from _files_in(entry, f"{prefix}{entry.name}/")
        else:
            yield prefix + entry.name, entry


@cache
def static_files(package: str = _REPORTS) -> dict[str, bytes]:
    """Every page has the reports' files too, for the styles that they share."""
    folders = (files(owner) / "static" for owner in dict.fromkeys((_REPORTS, package)))
    return {name: file.read_bytes() for folder in folders for name, file in _files_in(folder)}


@cache
def _environment(package: str) -> Environment:
    environment = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["style_sheet"] = lambda name: Markup(static_files(package)[name].decode())
    return environment


def render(template: str, package: str = _REPORTS, /, **values: Any) -> str:
    return _environment(package).get_template(template).render(**values)
