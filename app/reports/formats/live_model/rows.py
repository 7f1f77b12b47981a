"""What a live model is made of: sheets of named rows, with no addresses yet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from app.kinds.project.result import ProjectResult
from app.schema.fields.shapes import title_at
from app.schema.words.text import Text

Value = float | str
Form = Literal[
    "money",
    "percent",
    "number",
    "times",
    "years",
    "months",
    "factor",
    "tiny",
    "count",
    "year",
    "flag",
    "text",
    "status",
]
# An `input` may be changed. A `fixed` one shapes the sheets. What is `pasted` comes from the service.
Role = Literal["formula", "input", "fixed", "pasted"]
_GAP = Text("Difference, which must be zero", "차이(0이어야 함)")


@dataclass(frozen=True)
class Bounds:
    low: float
    high: float
    whole: bool = False


@dataclass(eq=False, kw_only=True)
class Row:
    """One value, or one for each step of `span`. Steps count from 0, and on the timeline they are years.

    It has a `formula` or is `given`, where None is an empty cell. A pasted row with a formula keeps only its value.
    A single value with a `step` stands in that step's column, beside another.
    """

    name: str
    label: Text
    form: Form
    span: range | None = None
    formula: str | None = None
    given: Sequence[Value | None] = ()
    role: Role = "formula"
    step: int | None = None
    emphasis: Literal["sum", "head"] | None = None
    remark: Text | None = None
    bounds: Bounds | None = None
    optional: bool = False
    deducted: bool = False  # from the sum that follows it
    defined_name: str | None = None


@dataclass(frozen=True)
class Heading:
    """`columns` are the titles of the column of single values, and of those beside it."""

    text: Text
    columns: Sequence[Text] = ()


@dataclass(frozen=True)
class Note:
    text: Text


Line = Heading | Note | list[Row]


@dataclass
class Sheet:
    """Its rows run over `span` unless they say otherwise. With `dated`, the years stand at its top.

    A label may be a column of the service's result, such as "years.dscr". The row then takes that column's title,
    and the defined name `table_years_dscr`.
    """

    title: Text
    span: range
    dated: bool = True
    printed_steps: int | None = None
    lines: list[Line] = field(default_factory=list)
    top: dict[int, Row] = field(default_factory=dict)  # by line, in the part that stays in view

    @property
    def rows(self) -> Iterator[Row]:
        return (row for line in self.lines if isinstance(line, list) for row in line)

    def heading(self, text: Text, *columns: Text) -> None:
        self.lines.append(Heading(text, columns))

    def note(self, text: Text) -> None:
        self.lines.append(Note(text))

    def add(self, *rows: Row) -> None:
        self.lines.append(list(rows))

    def single(self, name: str, label: Text, formula: str, form: Form = "money", **more: Any) -> None:
        self.add(Row(name=name, label=label, formula=formula, form=form, **more))

    def row(self, name: str, label: Text | str, formula: str, form: Form = "money", **more: Any) -> None:
        self.add(self._along(name, label, formula, form, more))

    def flow(self, name: str, label: Text | str, formula: str, **more: Any) -> None:
        """A row of money, with its total."""
        row = self._along(name, label, formula, "money", more)
        total = f"SUM(whole({name}))"
        self.add(
            row, Row(name=f"sum_{name}", label=row.label, form="money", formula=total, emphasis=row.emphasis)
        )

    def gap(self, name: str, formula: str) -> None:
        """A difference that the checks hold to zero."""
        self.row(name, _GAP, f"ROUND({formula}, gap_decimals)")

    def _along(self, name: str, label: Text | str, formula: str, form: Form, more: dict[str, Any]) -> Row:
        if isinstance(label, str):
            more, label = {"defined_name": f"table_{label.replace('.', '_')}"} | more, result_title(label)
        return Row(
            name=name, label=label, formula=formula, form=form, span=more.pop("span", self.span), **more
        )


def result_title(path: str) -> Text:
    """Of a figure of the service's result, or of a column such as "years.dscr"."""
    table, _, column = path.partition(".")
    return title_at(ProjectResult, (table, 0, column) if column else (table,))


def added(pattern: str, indices: Sequence[int]) -> str:
    """A sum with one term for each index, which stands in the pattern as #."""
    return " + ".join(pattern.replace("#", str(index)) for index in indices) or "0"
