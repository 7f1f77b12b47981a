"""Tables, written as XML: the library's own cells take a millisecond each, and a report has thousands."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from xml.sax.saxutils import escape

from docx.oxml.xmlchemy import BaseOxmlElement

from app.reports.content import paper
from app.reports.content.blocks import SHORT_TABLE
from app.reports.formats.direction import without_overrides
from app.reports.formats.word.styles import LINE, RULE, WASH, element

_TWIPS = 20  # to a point
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Entry:
    """A cell: its paragraphs, each with the id of its style."""

    paragraphs: Sequence[tuple[str, str]]
    on_right: bool = False
    set_off: bool = False  # by a rule, from the cell to its left


def plain(text: str) -> str:
    """A tab or a line break reads as a space, as on a page. XML cannot hold the other control characters."""
    return _NOT_XML.sub(" ", without_overrides(text))


def table_element(
    shares: Sequence[float], rows: Sequence[Sequence[Entry]], *, head: Sequence[Entry] = (), title: str = ""
) -> BaseOxmlElement:
    """`shares` are of the page's width. `head` is repeated on each page that the table runs on to."""
    widths = [round(_TWIPS * paper.WIDTH * share) for share in shares]
    side, end = round(_TWIPS * paper.CELL_SIDE), round(_TWIPS * paper.CELL_END)
    margins = (("top", end), ("left", side), ("bottom", end), ("right", side))
    borders = (("top", RULE if head else LINE), ("bottom", RULE if head else LINE), ("insideH", LINE))
    caption = escape(plain(title)[:250], {'"': "&quot;"})
    whole = len(rows) <= SHORT_TABLE
    return element(
        f'<w:tbl><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:tblBorders>'
        + "".join(f'<w:{edge} w:val="single" w:sz="4" w:color="{colour}"/>' for edge, colour in borders)
        + '</w:tblBorders><w:tblLayout w:type="fixed"/><w:tblCellMar>'
        + "".join(f'<w:{edge} w:w="{margin}" w:type="dxa"/>' for edge, margin in margins)
        + "</w:tblCellMar>"
        + (f'<w:tblCaption w:val="{caption}"/>' if caption else "")
        + "</w:tblPr><w:tblGrid>"
        + "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        + "</w:tblGrid>"
        + (_row(head, widths, is_head=True, kept=True) if head else "")
        + "".join(_row(row, widths, kept=whole and row is not rows[-1]) for row in rows)
        + "</w:tbl>"
    )


def _row(entries: Sequence[Entry], widths: list[int], *, kept: bool, is_head: bool = False) -> str:
    """A row that is `kept` stays on the page of the next."""
    look = f'<w:shd w:val="clear" w:color="auto" w:fill="{WASH}"/><w:vAlign w:val="bottom"/>' * is_head
    cells = []
    for entry, width in zip(entries, widths, strict=True):
        layout = "<w:keepNext/>" * kept + '<w:jc w:val="right"/>' * entry.on_right
        rule = (
            f'<w:tcBorders><w:left w:val="single" w:sz="4" w:color="{RULE}"/></w:tcBorders>' * entry.set_off
        )
        paragraphs = (
            f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{layout}</w:pPr>'
            f'<w:r><w:t xml:space="preserve">{escape(plain(text))}</w:t></w:r></w:p>'
            for style, text in entry.paragraphs
        )
        cells.append(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{rule}{look}</w:tcPr>{"".join(paragraphs)}</w:tc>'
        )
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_head}</w:trPr>{''.join(cells)}</w:tr>"
