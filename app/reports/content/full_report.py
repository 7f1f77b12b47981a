"""The full report, part by part."""

from collections.abc import Iterator, Sequence

from app.reports.content.blocks import (
    Block,
    Contents,
    Details,
    Facts,
    Figures,
    Grid,
    Link,
    Notices,
    Paragraph,
    Part,
    Picture,
)
from app.reports.content.changes import changes_part
from app.reports.content.document import Document
from app.reports.content.grids import Column, fact_groups, layout_of
from app.reports.content.outline import Outline
from app.reports.content.parts import answer_part, declared_parts, grids
from app.reports.content.tables import Table

_MOST_TABLES, _MOST_NAMED = 12, 6
_WORKBOOK = "workbook.xlsx"


def full_report(document: Document) -> Contents:
    def part(name: str, blocks: Sequence[Block], *, plain: bool = False) -> Part:
        return Part(name.replace("_", "-"), document.say(name), blocks, plain)

    report, figures = document.report, document.figures()
    sections = [
        *(report.sections if report else ()),
        *(document.thresholds.sections() if document.thresholds else ()),
    ]
    weighty = [notice for notice in document.notices if notice.level == "decision"]
    others = document.notices[len(weighty) :]
    parts = [
        answer_part(document),
        Part("warnings", document.say("decisive_warnings"), [Notices(weighty)] if weighty else []),
        part("figures", [Figures(figures)] if figures else [], plain=True),
        part("other_warnings" if weighty else "warnings", [Notices(others)] if others else []),
        *([changes_part(document, document.earlier)] if document.earlier else []),
        part("charts", [Picture(chart) for chart in report.charts] if report else [], plain=True),
        *declared_parts(document, sections),
        part("results", list(_outline(document, document.results, report.tables if report else None))),
        part("notes", [Paragraph(note) for note in document.notes()]),
        part("inputs", list(_outline(document, document.inputs))),
        part("upload", list(_upload(document))),
        part("method", [Details(document.method)]),
    ]
    subtitle = document.kind.title[document.language]
    return Contents(subtitle, document.title, document.heading, [part for part in parts if part.blocks])


def _outline(document: Document, outline: Outline, paths: Sequence[str] | None = None) -> Iterator[Block]:
    for group, pairs in fact_groups(outline.facts, document.language, document.unit, exact=outline.is_input):
        yield Facts(pairs, group)
    tables = [table for table in outline.tables if not table.charted]
    wanted = [table for table in tables if paths is None or table.path in paths]
    for table in wanted[:_MOST_TABLES]:
        yield from _table(document, table, is_input=outline.is_input)
    if left_out := wanted[_MOST_TABLES:]:
        yield _left_out(document, left_out)
    elif len(wanted) < len(tables):  # the kind gives these in its own sections
        yield Paragraph(
            document.say("laid_out"), aside=True, link=Link(document.say("all_in_workbook"), _WORKBOOK)
        )


def _left_out(document: Document, tables: list[Table]) -> Paragraph:
    titles = "; ".join(table.title[document.language] for table in tables[:_MOST_NAMED])
    if len(tables) > _MOST_NAMED:
        titles += " " + document.say("and_more", count=len(tables) - _MOST_NAMED)
    rest = Link(document.say("all_in_workbook"), _WORKBOOK)
    return Paragraph(document.say("more_tables", titles=titles), aside=True, link=rest)


def _table(document: Document, table: Table, *, is_input: bool) -> Iterator[Block]:
    layout, say = layout_of(table, document.language, exact=is_input), document.say
    table, csv = layout.table, f"tables/{table.path}.csv" if table.path and not is_input else None
    yield from grids(document, layout.blocks, table.title[document.language], money=layout.has_money, csv=csv)
    if layout.zeros:
        yield Paragraph(say("zeros", titles=", ".join(layout.zeros)), aside=True)
    sizes = (("cut", layout.rows_shown, table.length), ("narrowed", layout.columns_shown, len(table.columns)))
    if cuts := [say(name, shown=shown, length=length) for name, shown, length in sizes if shown < length]:
        rest = Link(say("all_in_csv"), csv) if csv else Link(say("all_in_workbook"), _WORKBOOK)
        yield Paragraph(" ".join(cuts), aside=True, link=rest)


def _upload(document: Document) -> Iterator[Block]:
    if not (upload := document.upload):
        return
    if upload.file:
        yield Facts(upload.file)
    for titles, rows in upload.tables:
        texts = [[cell.text(document.language) for cell in cells] for cells in zip(*rows, strict=True)]
        yield Grid([Column(title, own, numeric=False) for title, own in zip(titles, texts, strict=True)])
