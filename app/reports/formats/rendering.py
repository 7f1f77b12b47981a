"""A package's templates and static files. Whatever a template writes is escaped."""

from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

_REPORTS = "app.reports.formats"


@cache
def static_files(package: str = _REPORTS) -> dict[str, bytes]:
    """Every page has the reports' files too, for the styles that they share."""
    folders = (files(owner) / "static" for owner in dict.fromkeys((_REPORTS, package)))
    return {file.name: file.read_bytes() for folder in folders for file in folder.iterdir()}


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
