"""The blocks that the full report and the brief both make."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from app.reports.content.blocks import Answer, Block, Facts, Grid, Paragraph, Part, Picture
from app.reports.content.document import Document
from app.reports.content.grids import Column, declared_blocks
from app.schema.declaring.report import Chart, Figure, Number, Section, Table, in_language
from app.schema.words.text import Text


def answer_part(document: Document) -> Part:
    case = document.case
    progress = case["progress"] if case["status"] in ("queued", "running") else None
    answer = Answer(document.headline, document.findings, progress)
    return Part("conclusion", document.say("answer"), [answer], plain=True)


def grids(
    document: Document,
    blocks: list[list[Column]],
    title: str | None,
    *,
    money: bool,
    csv: str | None = None,
    unit: Text | None = None,
) -> Iterator[Grid]:
    """A table that is too wide for a page, and so goes on below itself."""
    named = unit[document.language] if unit else document.unit
    measure = document.say("amounts_in", unit=named) if money and named else None
    more = document.say("continued", title=title or "").strip()
    for index, columns in enumerate(blocks):
        yield Grid(columns, more if index else title, measure, None if index else csv)


def declared_parts(document: Document, sections: Sequence[Section]) -> Iterator[Part]:
    for number, section in enumerate(sections, start=1):
        yield Part(f"section-{number}", section.title[document.language], list(_blocks(document, section)))


def _blocks(document: Document, section: Section) -> Iterator[Block]:
    for are_figures, parts in groupby(section.parts, lambda part: isinstance(part, Figure)):
        if are_figures:
            yield Facts([document.pair(part) for part in parts if isinstance(part, Figure)])
            continue
        for part in parts:
            if isinstance(part, Text):
                yield Paragraph(document.sentence(part))
            elif isinstance(part, Chart):
                yield Picture(part)
            elif isinstance(part, Table):
                yield from _table(document, part)


def _table(document: Document, table: Table) -> Iterator[Block]:
    title = in_language(table.title, document.language) if table.title else None
    amounts = [
        cell for row in table.rows for cell in row if isinstance(cell, Number) and cell.format == "money"
    ]
    unit = amounts[0].unit if amounts else None
    yield from grids(
        document, declared_blocks(table, document.language), title, money=bool(amounts), unit=unit
    )
    yield from (Paragraph(document.sentence(remark), aside=True) for remark in table.remarks)
