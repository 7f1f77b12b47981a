"""The sizes of a printed report, in points, and the most pages that a brief can take at those sizes.

A Word file takes its styles from here. The print rules for `.brief` in report.css stay within them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from app.reports.content.blocks import (
    SHORT_TABLE,
    Answer,
    Block,
    Contents,
    Details,
    Facts,
    Figures,
    Grid,
    Notices,
    Pair,
    Paragraph,
    Picture,
)
from app.reports.content.grids import shares_of
from app.reports.content.widths import ems, line_count
from app.schema.declaring.report import Chart, Note, Spans, in_language
from app.schema.words.text import Language

PAGE_WIDTH, PAGE_HEIGHT, SIDE_MARGIN, END_MARGIN = 595.3, 841.9, 45.4, 51.0  # A4, less 16 and 18 mm
WIDTH, HEIGHT = PAGE_WIDTH - 2 * SIDE_MARGIN, PAGE_HEIGHT - 2 * END_MARGIN
CELL_SIDE, CELL_END, INDENT, GAP = 3.5, 1.5, 12.0, 6.0
CHART_WIDTH, CHART_PLOT, CHART_ROW, LEGEND_LINE = 440.0, 150.0, 27.0, 13.0
FACT_SHARES, DETAIL_SHARES = (0.29, 0.21, 0.29, 0.21), (0.2, 0.8)
_CHART_MARGINS = 75.0
_ROW_EDGES = 2 * CELL_END + 1


@dataclass(frozen=True)
class Style:
    """Lines are spaced exactly, so that their height does not depend on the reader's font."""

    size: float
    line: float
    before: float = 0
    after: float = 0
    bold: bool = False

    def height(self, text: str, width: float = WIDTH) -> float:
        room = width / self.size / (1.17 if self.bold else 1.04)
        return self.before + self.line * line_count(text, room) + self.after


SUBTITLE, TITLE = Style(10, 14, bold=True), Style(17, 23, 2, 3, bold=True)
HEADING, CAPTION = Style(11.5, 16, 12, 5, bold=True), Style(9.5, 14, 6, 3, bold=True)
HEADLINE, BODY, ASIDE = Style(11.5, 17, 0, 5, bold=True), Style(9.5, 14, 0, 4), Style(8, 11.5, 1, 1)
FIGURE, CELL, CELL_HEAD = Style(13, 18, bold=True), Style(8, 11), Style(8, 11, bold=True)


def heading_line(pairs: Sequence[Pair]) -> str:
    return "   |   ".join(f"{title} {value}" for title, value in pairs)


def page_count(contents: Contents, language: Language) -> int:
    """An upper bound. Each height is of something that is not split between pages."""
    pages, heading = 1, heading_line(contents.heading)
    used = SUBTITLE.height(contents.subtitle) + TITLE.height(contents.title) + ASIDE.height(heading)
    for part in contents.parts:
        heights = [height for block in part.blocks for height in _heights(block, language)]
        heights[0] += HEADING.height(part.title)
        for height in heights:
            if used + height > HEIGHT:
                pages, used = pages + 1 + int(height // HEIGHT), 0
            used += height % HEIGHT
    return pages


def _heights(block: Block, language: Language) -> Iterator[float]:
    inner = WIDTH - 2 * INDENT
    match block:
        case Answer():
            findings = (BODY.height(f"{lead}   {text}", inner) for lead, text in block.findings)
            yield HEADLINE.height(block.headline, inner) + sum(findings) + 2 * GAP
        case Notices():
            for notice in block.items:
                first, *rest = notice.messages or [""]
                yield sum(BODY.height(text, inner) for text in (f"{notice.title}   {first}", *rest))
        case Figures():
            width = WIDTH / block.across - 2 * CELL_SIDE
            cells = [FIGURE.height(value, width) + CELL.height(title, width) for title, value in block.pairs]
            edges = pairwise(range(0, len(cells) + block.across, block.across))
            yield sum(max(cells[start:end]) + _ROW_EDGES + GAP for start, end in edges) + GAP
        case Facts():
            texts = [text for pair in block.pairs for text in pair]
            rows = [_row(texts[at : at + 4], FACT_SHARES, CELL) for at in range(0, len(texts), 4)]
            yield from _table(block.title, 0, rows)
        case Details():
            yield from _table(None, 0, [_row(pair, DETAIL_SHARES, CELL) for pair in block.pairs])
        case Paragraph():
            yield (ASIDE if block.aside else BODY).height(block.text)
        case Grid():
            shares, columns = shares_of(block.columns), block.columns
            head = _row([column.title for column in columns], shares, CELL_HEAD)
            rows = [_row(texts, shares, CELL) for texts in block.rows]
            yield from _table(" ".join(filter(None, (block.title, block.measure))), head, rows)
        case Picture():
            yield _chart_height(block.chart, language)


def _row(texts: Sequence[str], shares: Sequence[float], style: Style) -> float:
    widths = (max(share * WIDTH - 2 * CELL_SIDE, style.size) for share in shares)
    return max(map(style.height, texts, widths)) + _ROW_EDGES


def _table(title: str | None, head: float, rows: list[float]) -> list[float]:
    """A long table may break once, and repeat its head."""
    top = (CAPTION.height(title) if title else 0) + head + GAP
    return [top + sum(rows)] if len(rows) <= SHORT_TABLE else [top + head + rows[0], *rows[1:]]


def _chart_height(chart: Chart, language: Language) -> float:
    rows = max((len(layer.categories) for layer in chart.layers if isinstance(layer, Spans)), default=0)
    labels = {layer.label for layer in chart.layers if not isinstance(layer, Note) and layer.label}
    legend = sum(ASIDE.size * ems(in_language(label, language)) + 40 for label in labels)
    lines = min(2 * legend // CHART_WIDTH + 1, len(labels) + legend // CHART_WIDTH)
    title = CAPTION.height(in_language(chart.title, language))
    return title + LEGEND_LINE * lines + (CHART_ROW * rows or CHART_PLOT) + _CHART_MARGINS + ASIDE.height("")
