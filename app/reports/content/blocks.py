"""What a report is made of, written out in one language. A format only sets these down."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.reports.content.grids import Column
from app.reports.content.notices import Notice
from app.schema.declaring.report import Chart

Pair = tuple[str, str]
SHORT_TABLE = 12  # a table of up to this many rows is not split between pages


@dataclass(frozen=True)
class Answer:
    """Each finding has a lead-in, or "". `progress` is given while the case is unfinished."""

    headline: str
    findings: Sequence[Pair] = ()
    progress: float | None = None


@dataclass(frozen=True)
class Notices:
    items: Sequence[Notice]


@dataclass(frozen=True)
class Figures:
    """Set large, the value above its title."""

    pairs: Sequence[Pair]

    @property
    def across(self) -> int:
        count = len(self.pairs)
        if count == 2 or max(len(value) for _, value in self.pairs) > 13:
            return 2
        return 4 if count in (4, 7, 8) else 3


@dataclass(frozen=True)
class Facts:
    """Titles and short values, two to a line."""

    pairs: Sequence[Pair]
    title: str | None = None


@dataclass(frozen=True)
class Details:
    """Titles with a sentence or more each."""

    pairs: Sequence[Pair]


@dataclass(frozen=True)
class Link:
    """`path` is from the case's own address."""

    text: str
    path: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    aside: bool = False
    link: Link | None = None


@dataclass(frozen=True)
class Grid:
    """As much of a table as fits across a page. `csv` is the path of the whole."""

    columns: Sequence[Column]
    title: str | None = None
    measure: str | None = None
    csv: str | None = None

    @property
    def length(self) -> int:
        return len(self.columns[0].texts)

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.texts for column in self.columns), strict=True))


@dataclass(frozen=True)
class Picture:
    """`thinned` is set if some of the chart's data has been left out already."""

    chart: Chart
    thinned: bool = False


Block = Answer | Notices | Figures | Facts | Details | Paragraph | Grid | Picture


@dataclass(frozen=True)
class Part:
    """A section. A page needs no heading over a `plain` one, where a document's outline still does."""

    id: str
    title: str
    blocks: Sequence[Block]
    plain: bool = False


@dataclass(frozen=True)
class Contents:
    subtitle: str
    title: str
    heading: Sequence[Pair]
    parts: Sequence[Part]
    is_brief: bool = False
