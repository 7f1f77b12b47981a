"""A case's report or brief as one page, with its styles and charts inside it, and no script."""

from collections.abc import Mapping
from itertools import count
from typing import TYPE_CHECKING
from urllib.parse import quote, urlencode

from app.reports.content.blocks import SHORT_TABLE, Contents
from app.reports.content.document import Document, log
from app.reports.content.grids import is_narrow, shares_of
from app.reports.formats.direction import without_overrides
from app.reports.formats.live_model.subject import project_in
from app.reports.formats.rendering import render
from app.schema.declaring.report import Chart, in_language

if TYPE_CHECKING:
    from app.reports.charts.svg import Drawing


def report_page(
    document: Document, contents: Contents, access: Mapping[str, str], *, files: bool = True
) -> str:
    """`access` is the `link` or `key` that the page was opened with. Its own links carry it on.

    With no `files`, that opens the report alone, and the page offers nothing else.
    """
    language, numbers = document.language, count()

    def url(path: str, **changes: str | None) -> str:
        query = {"lang": language, **changes, **access}
        return f"{quote(path)}?{urlencode({name: value for name, value in query.items() if value})}"

    def drawn(chart: Chart) -> "Drawing | None":
        """A chart that cannot be drawn does not take the page with it."""
        from app.reports.charts.svg import draw  # matplotlib takes a second to load

        try:
            return draw(chart, name=f"chart-{next(numbers)}", unit=document.unit, language=language)
        except Exception:
            log.exception("chart left out")
            return None

    page = render(
        "report.html",
        document=document,
        contents=contents,
        language=language,
        say=document.say,
        url=url,
        files=files,
        has_model=files and project_in(document.case) is not None,
        drawn=drawn,
        title_of=lambda chart: in_language(chart.title, language),
        is_narrow=is_narrow,
        shares_of=shares_of,
        sort_of=lambda block: type(block).__name__,
        short_table=SHORT_TABLE,
    )
    return without_overrides(page)
