"""Sets a report's blocks down in a Word file."""

import io
from collections.abc import Sequence
from datetime import datetime

from docx.shared import Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from app.reports.charts.png import image_of
from app.reports.content import paper
from app.reports.content.blocks import (
    Answer,
    Block,
    Contents,
    Details,
    Facts,
    Figures,
    Grid,
    Notices,
    Paragraph,
    Picture,
)
from app.reports.content.document import Document, log
from app.reports.content.grids import is_narrow, shares_of
from app.reports.formats.word.styles import ACCENT, FAULT, INK, blank_file
from app.reports.formats.word.tables import Entry, plain, table_element
from app.schema.declaring.report import in_language

_TALLEST_PICTURE = paper.HEIGHT - 80
_EMPTY = Entry([("TableText", "")])


def word_file(document: Document, contents: Contents) -> bytes:
    writer, saved = _Writer(document), io.BytesIO()
    writer.paragraph(contents.subtitle, "Subtitle")
    writer.paragraph(contents.title, "Title")
    writer.paragraph(paper.heading_line(contents.heading), "Aside")
    for part in contents.parts:
        if not (contents.is_brief and part.id == "charts"):  # one or two, under their own captions
            writer.paragraph(part.title, "Heading 1")
        for block in part.blocks:
            writer.block(block)
    writer.file.save(saved)
    return saved.getvalue()


class _Writer:
    def __init__(self, document: Document) -> None:
        case, self._document = document.case, document
        engine = f"pppval {case['engine_version']}"
        self.file = blank_file(document.language, f"{document.say('case')} {case['id']} · {engine}")
        about = self.file.core_properties
        about.title, about.identifier, about.language = plain(document.title), case["id"], document.language
        about.author = about.last_modified_by = about.comments = engine
        about.created = about.modified = datetime.fromisoformat(case["finished_at"] or case["created_at"])

    def paragraph(self, text: str, style: str, lead: str = "", colour: str = INK) -> WordParagraph:
        paragraph = self.file.add_paragraph()
        paragraph._p.style = style.replace(" ", "")  # by id: by name, the library searches every style
        if lead:
            run = paragraph.add_run(f"{plain(lead)}  ")
            run.bold, run.font.color.rgb = True, RGBColor.from_string(colour)
        paragraph.add_run(plain(text))
        return paragraph

    def block(self, block: Block) -> None:
        match block:
            case Answer():
                self.paragraph(block.headline, "Headline")
                for lead, text in block.findings:
                    self.paragraph(text, "Finding", lead, ACCENT)
            case Notices():
                for notice in block.items:
                    style, colour = (
                        f"{notice.level.title()} Warning",
                        FAULT if notice.level == "decision" else INK,
                    )
                    for index, message in enumerate(notice.messages):
                        self.paragraph(message, style, "" if index else notice.title, colour)
            case Figures():
                entries = [
                    Entry([("KeyFigure", value), ("TableLabel", title)]) for title, value in block.pairs
                ]
                self._flowing([1 / block.across] * block.across, entries)
            case Facts():
                if block.title:
                    self.paragraph(block.title, "Heading 2")
                self._pairs(paper.FACT_SHARES, block)
            case Details():
                self._pairs(paper.DETAIL_SHARES, block)
            case Paragraph():
                text = f"{block.text} {block.link.text}" if block.link else block.text
                self.paragraph(text, "Aside" if block.aside else "Normal")
            case Grid():
                self._grid(block)
            case Picture():
                self._picture(block)

    def _pairs(self, shares: Sequence[float], block: Facts | Details) -> None:
        are_facts, entries = isinstance(block, Facts), []
        for index, (title, value) in enumerate(block.pairs):
            entries.append(Entry([("TableLabel", title)], set_off=are_facts and index % 2 == 1))
            entries.append(Entry([("TableText", value)], on_right=are_facts))
        self._flowing(shares, entries)

    def _flowing(self, shares: Sequence[float], entries: list[Entry]) -> None:
        """Row after row, and the last filled up."""
        across = len(shares)
        entries = entries + [_EMPTY] * (-len(entries) % across)
        self._table(shares, [entries[start : start + across] for start in range(0, len(entries), across)])

    def _grid(self, grid: Grid) -> None:
        if grid.title:
            caption = self.paragraph(grid.title, "Heading 2")
            if grid.measure:
                run = caption.add_run(f"  ({plain(grid.measure)})")
                run.bold, run.font.size = False, Pt(paper.ASIDE.size)
        elif grid.measure:
            self.paragraph(grid.measure, "Measure")

        def row(style: str, texts: Sequence[str]) -> list[Entry]:
            return [
                Entry([(style, text)], column.numeric and not column.leads, column.leads and index > 0)
                for index, (column, text) in enumerate(zip(grid.columns, texts, strict=True))
            ]

        head = row("TableHead", [column.title for column in grid.columns])
        rows = [row("TableText", texts) for texts in grid.rows]
        part = 0.5 if is_narrow(grid.columns) else 1
        self._table([part * share for share in shares_of(grid.columns)], rows, head, grid.title or "")

    def _table(
        self, shares: Sequence[float], rows: list[list[Entry]], head: Sequence[Entry] = (), title: str = ""
    ) -> None:
        """Word joins two tables that have no paragraph between them."""
        self.paragraph("", "Table Gap")._p.addprevious(table_element(shares, rows, head=head, title=title))

    def _picture(self, picture: Picture) -> None:
        """A chart that cannot be drawn does not take the file with it."""
        document, chart = self._document, picture.chart
        title = in_language(chart.title, document.language)
        try:
            image = image_of(chart, unit=document.unit, language=document.language)
        except Exception:
            log.exception("chart left out")
            self.paragraph(document.say("undrawn", title=title), "Aside")
            return
        self.paragraph(title, "Caption")
        run = self.paragraph("", "Picture").add_run()
        shape = run.add_picture(io.BytesIO(image.png), height=Pt(min(image.height, _TALLEST_PICTURE)))
        described = document.say(
            "chart_described", title=title, x=chart.x.label or "–", y=chart.y.label or "–"
        )
        shape._inline.docPr.set("title", plain(title))
        shape._inline.docPr.set("descr", plain(f"{described} {', '.join(image.labels)}".strip()))
        if image.thinned or picture.thinned:
            self.paragraph(document.say("thinned"), "Aside")
