"""The brief: the answer, what to beware of, the kind's own sections, charts and assumptions, in three pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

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
    Pair,
    Paragraph,
    Part,
    Picture,
)
from app.reports.content.changes import changes_part
from app.reports.content.document import Document
from app.reports.content.notices import Notice
from app.reports.content.parts import answer_part, declared_parts
from app.reports.content.widths import shortened
from app.schema.declaring.report import Brief, Spans
from app.schema.words.warning_codes import LEVELS

MOST_PAGES = 3
_MOST_FIGURES, _MOST_BARS = 8, 8


@dataclass(frozen=True)
class Allowance:
    """How many of each thing a brief may hold, and how many ems of a `name`, a `message` and any `prose`."""

    charts: int = 2
    assumptions: int = 30
    notes: int = 6
    levels_in_full: int = 2  # the warnings of lower levels are given by title
    warnings_in_full: int = 12
    messages: int = 3  # of one warning
    rows: int = 25
    blocks: int = 20  # of the kind's own sections
    findings: int = 8
    name: int = 200
    message: int = 600
    prose: int = 900


# What is given up to make room, in order. After the last, any case fits.
_CUTS: tuple[dict[str, int], ...] = (
    {},
    {"messages": 1},
    {"charts": 1},
    {"name": 44},
    {"name": 26},
    {"levels_in_full": 1, "assumptions": 20},
    {"notes": 3, "message": 200},
    {"warnings_in_full": 5},
    {"name": 13, "assumptions": 12},
    {"notes": 2, "warnings_in_full": 3, "prose": 300},
    {"charts": 0},
    {"rows": 10, "blocks": 6, "prose": 200},
    {"rows": 5, "blocks": 2, "findings": 4, "assumptions": 6, "notes": 1, "message": 120},
    {"blocks": 0, "prose": 120},
)


def brief(document: Document) -> Contents:
    allowance, declared = Allowance(), document.report.brief if document.report else Brief()
    sections = list(declared_parts(document, declared.sections))
    sections += [changes_part(document, document.earlier)] if document.earlier else []
    for cut in _CUTS:
        allowance = replace(allowance, **cut)
        contents = _within(document, declared, sections, allowance)
        if paper.page_count(contents, document.language) <= MOST_PAGES:
            break
    return contents


def _within(document: Document, declared: Brief, sections: list[Part], allowance: Allowance) -> Contents:
    report, say = document.report, document.say
    charts = (report.charts if report else ()) if declared.charts is None else declared.charts
    figures = document.figures(declared.figures)[:_MOST_FIGURES]
    notes, assumptions = document.notes(declared.notes), document.assumptions(declared.assumptions)
    basis: list[Block] = [
        *([Facts(assumptions[: allowance.assumptions])] if assumptions else []),
        *(Paragraph(note, aside=True) for note in notes[: allowance.notes]),
        Paragraph(
            say("brief_of", id=document.case["id"], version=document.case["engine_version"]), aside=True
        ),
    ]
    parts = [
        answer_part(document),
        Part("figures", say("figures"), [Figures(figures)] if figures else [], plain=True),
        Part("warnings", say("beware"), list(_warnings(document, allowance))),
        *_first_blocks(sections, allowance.blocks),
        Part("charts", say("charts"), [Picture(chart) for chart in charts[: allowance.charts]], plain=True),
        Part("assumptions", say("assumptions"), basis),
    ]
    return Contents(
        say("brief_subtitle", kind=document.kind.title),
        shortened(document.title, allowance.prose / 2),
        _pairs(document.heading, allowance),
        [
            replace(part, blocks=[kept for block in part.blocks for kept in _cut(document, block, allowance)])
            for part in parts
            if part.blocks
        ],
        is_brief=True,
    )


def _first_blocks(parts: list[Part], count: int) -> Iterator[Part]:
    for part in parts:
        yield replace(part, blocks=part.blocks[:count])
        count = max(0, count - len(part.blocks))


def _warnings(document: Document, allowance: Allowance) -> Iterator[Block]:
    """None is lost: one that has no room for its message is still named."""

    def briefly(notice: Notice) -> Notice:
        messages = [shortened(text, allowance.message) for text in notice.messages[: allowance.messages]]
        if more := len(notice.messages) - len(messages):
            messages[-1] += " " + document.say("more_alike", count=more)
        return replace(notice, messages=messages)

    levels = LEVELS[: allowance.levels_in_full]
    in_full = [notice for notice in document.notices if notice.level in levels][: allowance.warnings_in_full]
    if in_full:
        yield Notices([briefly(notice) for notice in in_full])
    if titles := [notice.title for notice in document.notices[len(in_full) :]]:
        yield Notices([Notice("note", document.say("in_full_report"), ["; ".join(titles)])])


def _pairs(pairs: Sequence[Pair], allowance: Allowance) -> list[Pair]:
    room = max(allowance.name, allowance.prose / 5)
    return [(shortened(title, room), shortened(value, room)) for title, value in pairs]


def _cut(document: Document, block: Block, allowance: Allowance) -> Iterator[Block]:
    match block:
        case Answer():
            findings = block.findings[: allowance.findings]
            yield replace(
                block,
                headline=shortened(block.headline, allowance.prose),
                findings=[(lead, shortened(text, allowance.prose)) for lead, text in findings],
            )
        case Details():
            yield Details([(title, shortened(text, allowance.prose)) for title, text in block.pairs])
        case Figures() | Facts():
            yield replace(block, pairs=_pairs(block.pairs, allowance))
        case Paragraph():
            yield replace(block, text=shortened(block.text, allowance.prose))
        case Grid():
            yield _cut_grid(block, allowance)
            if block.length > allowance.rows:
                yield Paragraph(document.say("cut", shown=allowance.rows, length=block.length), aside=True)
        case Picture():
            yield _cut_picture(block)
        case Notices():
            yield block


def _cut_grid(grid: Grid, allowance: Allowance) -> Grid:
    def texts(own: list[str], numeric: bool) -> list[str]:
        return [text if numeric else shortened(text, allowance.name) for text in own[: allowance.rows]]

    columns = [replace(column, texts=texts(column.texts, column.numeric)) for column in grid.columns]
    return replace(
        grid, columns=columns, measure=grid.measure and shortened(grid.measure, allowance.prose / 5)
    )


def _cut_picture(picture: Picture) -> Picture:
    """Level bars make a chart as tall as they are many."""
    layers = picture.chart.layers
    kept = [
        replace(layer, categories=layer.categories[:_MOST_BARS])
        if isinstance(layer, Spans) and len(layer.categories) > _MOST_BARS
        else layer
        for layer in layers
    ]
    return Picture(replace(picture.chart, layers=kept), thinned=kept != list(layers))
