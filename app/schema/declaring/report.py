"""What a kind says about a finished case: the answer, the key figures and the charts, as plain data."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.schema.declaring.results import Json, Result
from app.schema.fields.paths import value_at
from app.schema.fields.shapes import format_at, title_at
from app.schema.fields.types import Format
from app.schema.words import glossary
from app.schema.words.refusals import split_path
from app.schema.words.text import Language, Text, shown

Words = Text | str  # a plain string is the user's own, the same in both languages
Numbers = Sequence[float | None]  # None leaves a gap


@dataclass(frozen=True)
class Line:
    label: Words | None  # None keeps a layer out of the legend, and draws it muted
    x: Numbers
    y: Numbers
    dashed: bool = False
    on_right: bool = False


@dataclass(frozen=True)
class Band:
    label: Words | None
    x: Numbers
    low: Numbers
    high: Numbers


@dataclass(frozen=True)
class Bars:
    """Upright bars over numbers or categories. Several stand side by side unless `stacked`."""

    label: Words | None
    x: Sequence[float] | Sequence[Words]
    y: Numbers
    stacked: bool = False


@dataclass(frozen=True)
class Bins:
    """A histogram's bars, each from `low` to `high`."""

    label: Words | None
    low: Numbers
    high: Numbers
    y: Numbers


@dataclass(frozen=True)
class Spans:
    """Level bars from `start` to `end`, one a category, the first on top."""

    label: Words | None
    categories: Sequence[Words]
    start: Numbers
    end: Numbers


@dataclass(frozen=True)
class Points:
    label: Words | None
    x: Numbers
    y: Numbers
    texts: Sequence[Words] = ()
    on_right: bool = False


@dataclass(frozen=True)
class Marker:
    """A reference line across the chart, at `x` or at `y`."""

    label: Words | None
    x: float | None = None
    y: float | None = None
    on_right: bool = False


@dataclass(frozen=True)
class Note:
    text: Words
    x: float
    y: float


Layer = Line | Band | Bars | Bins | Spans | Points | Marker | Note


@dataclass(frozen=True)
class Axis:
    """A money axis gets the case's unit when drawn."""

    label: Words
    format: Format = "number"
    log: bool = False
    span: tuple[float, float] | None = None
    reversed: bool = False


@dataclass(frozen=True)
class Chart:
    title: Words
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    right: Axis | None = None


@dataclass(frozen=True)
class Figure:
    label: Words
    value: Words


@dataclass(frozen=True)
class Number:
    """In a table. With no `decimals` it gets its column's. `mark` goes before it, for a remark to explain.

    An amount is in the case's unit, unless it names the `unit` that all of its table's amounts are in.
    """

    value: float | None
    format: Format = "money"
    decimals: int | None = None
    mark: str = ""
    unit: Text | None = None


@dataclass(frozen=True)
class Table:
    """The first column says what each row is. `remarks` stand under the table."""

    title: Words | None
    columns: Sequence[Words]
    rows: Sequence[Sequence[Words | Number]]
    remarks: Sequence[Text] = ()


@dataclass(frozen=True)
class Section:
    """A heading and what stands under it, in order. A `Text` is a paragraph."""

    title: Text
    parts: Sequence[Text | Figure | Table | Chart]


@dataclass(frozen=True, kw_only=True)
class Brief:
    """What a committee is handed, after the answer and the warnings. Put what matters most first.

    Whatever would run past three pages is cut from the end of each list. None means the report's own
    figures, charts or notes, and the input's single values. `assumptions` are dotted paths into the input,
    or ready-made.
    """

    figures: Sequence[str | Figure] | None = None
    sections: Sequence[Section] = ()
    charts: Sequence[Chart] | None = None
    assumptions: Sequence[str | Figure] | None = None
    notes: Sequence[Text] | None = None


@dataclass(frozen=True, kw_only=True)
class Report:
    """`findings` go on from the headline, a paragraph each, where a `Figure`'s label is a lead-in.

    `figures` are dotted paths into the result, or ready-made. `sections` follow the charts. `notes` say how
    far to trust the answer. `tables` are the paths of the result's tables to print, by default all.
    `contracts` are the named projects or contracts whose thresholds to show, by default those of the input.
    Each of `sheets` is a sheet of the workbook, with its paragraphs and tables.
    """

    headline: Text
    findings: Sequence[Text | Figure] = ()
    figures: Sequence[str | Figure] = ()
    charts: Sequence[Chart] = ()
    sections: Sequence[Section] = ()
    sheets: Sequence[Section] = ()
    notes: Sequence[Text] = ()
    tables: Sequence[str] | None = None
    contracts: Sequence[tuple[Words | None, Json]] | None = None
    brief: Brief = Brief()


YEAR_AXIS = Axis(glossary.YEAR, "year")
AMOUNT_AXIS = Axis(glossary.AMOUNT, "money")


def in_language(words: Words, language: Language) -> str:
    return words if isinstance(words, str) else words[language]


def figures_of(report: Report, model: type[Result], result: Json, unit: str | None) -> list[Figure]:
    """The report's figures, each path replaced by its field's title and value."""

    def at(path: str) -> Figure:
        keys, value = split_path(path), value_at(result, path)
        if isinstance(value, bool):
            return Figure(title_at(model, keys), glossary.YES if value else glossary.NO)
        words = value if isinstance(value, str) else shown(value, format_at(model, keys), unit)
        return Figure(title_at(model, keys), words)

    return [at(figure) if isinstance(figure, str) else figure for figure in report.figures]
