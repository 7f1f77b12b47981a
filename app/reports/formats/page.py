"""A case's report: one page with its styles and charts inside it, and no script."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING
from urllib.parse import quote, urlencode

from app.reports.content.document import Document, log
from app.reports.content.outline import Outline
from app.reports.formats.grids import fact_groups, grid_of
from app.reports.formats.rendering import render
from app.schema.declaring.report import in_language

if TYPE_CHECKING:
    from app.reports.charts.drawing import Drawing

_MOST_TABLES = 12


def report_page(document: Document, access: Mapping[str, str]) -> str:
    """`access` is the `link` or `key` that the page was opened with. Its own links carry it on."""

    def url(path: str, language: str = document.language) -> str:
        return f"{quote(path)}?{urlencode({'lang': language, **access})}"

    return render(
        "report.html",
        document=document,
        language=document.language,
        say=document.say,
        url=url,
        drawings=list(_drawings(document)),
        results=_section(document, document.results),
        inputs=_section(document, document.inputs),
    )


def _section(document: Document, outline: Outline) -> dict[str, object]:
    tables, language = [table for table in outline.tables if not table.charted], document.language
    return {
        "groups": fact_groups(outline.facts, language, document.unit, exact=outline.is_input),
        "grids": [grid_of(table, language, exact=outline.is_input) for table in tables[:_MOST_TABLES]],
        "left_out": max(0, len(tables) - _MOST_TABLES),
        "has_csv": not outline.is_input,
    }


def _drawings(document: Document) -> Iterator["Drawing | str"]:
    """A chart that cannot be drawn gives its title, and does not take the page with it."""
    for index, chart in enumerate(document.report.charts if document.report else ()):
        from app.reports.charts.drawing import draw  # matplotlib takes a second to load

        try:
            yield draw(chart, name=f"chart-{index}", unit=document.unit, language=document.language)
        except Exception:
            log.exception("chart left out")
            yield in_language(chart.title, document.language)
