"""A table to fill in and upload, for each kind that takes series. It holds the kind's example."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from typing import Any

from app.catalog import Example, examples, route_of
from app.schema.declaring.kind import AnyKind, Mode
from app.schema.declaring.results import Json
from app.schema.fields.model import Request
from app.schema.words import glossary
from app.schema.words.refusals import Keys, join_path
from app.schema.words.text import Language, Text
from app.sheets.downloads.safe_workbook import safe_workbook
from app.sheets.notation.numbers import bare_number
from app.sheets.query.declared import subject_of
from app.sheets.upload.headers import Headers
from app.sheets.upload.targets import Target, dated_lists, held_at, nearest, targets_of

_BLANK_ROWS = 10
_GUIDE = Text(
    "Replace the figures on the first sheet with yours. Add or delete rows; keep the headers. Upload the "
    "file on the start page, or post it to {route} with the other fields as parameters.",
    "첫 시트의 수치를 사업 자료로 바꾸십시오. 행은 더하거나 지워도 되며, 머리글은 그대로 두십시오. "
    "시작 페이지에서 파일을 올리거나, 나머지 항목을 매개변수로 붙여 {route} 경로로 보내십시오.",
)


@dataclass(frozen=True)
class Template:
    example: Example
    targets: list[Target]  # every column that an upload may have
    filled: list[tuple[Target, list[Any]]]  # with None before a series starts
    labels: tuple[Text, int] | None  # the header of the periods, and the first of them
    unit: str | None
    words: list[Target] | None = None  # of each item, where the table is a register with a row for each

    @property
    def is_blank(self) -> bool:
        return all(value is None for _, values in self.filled for value in values)

    def header(self, target: Target, language: Language) -> str:
        """The plainest that names this field and no other."""
        title, known = target.title[language], Headers(self.targets)
        tries = [f"{names[0]} {title}" for names in target.owners if names]
        tries = tries[:1] if target.in_list else [title, *tries]
        name = next((name for name in tries if known.targets_for(name, "") == [target]), target.path)
        return f"{name} ({self.unit})" if self.unit and target.is_money else name

    def columns(self, language: Language) -> list[tuple[str, bool, list[Any]]]:
        """Each header, whether it heads percentages, and its values."""
        length = max(len(values) for _, values in self.filled)
        columns = [
            (self.header(target, language), target.is_fraction, values + [None] * (length - len(values)))
            for target, values in self.filled
        ]
        if self.labels and self.words:
            return self._register(language, self.words, self.labels[1], [values for *_, values in columns])
        if self.labels:
            title, first = self.labels
            columns.insert(0, (title[language], False, list(range(first, first + length))))
        return columns

    def _register(
        self, language: Language, words: list[Target], first: int, rows: list[list[Any]]
    ) -> list[tuple[str, bool, list[Any]]]:
        unit = f" ({self.unit})" if self.unit else ""
        return [
            *((own.title[language], False, _values(own, self.example.request)) for own in words),
            *((f"{first + at}{unit}", False, list(own)) for at, own in enumerate(zip(*rows, strict=True))),
        ]

    def parameters(self) -> dict[str, str]:
        """The rest of the example, as the upload's parameters."""
        tabled = tuple(target.path.partition(".*")[0] for target, _ in self.filled)
        tabled += (str(self.words[0].keys[0]),) if self.words else ()
        return dict(flattened(self.example.request, skipping=tabled))


def flattened(data: Any, keys: Keys = (), skipping: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    """JSON data as dotted parameters."""
    if join_path(keys) in skipping or data is None:
        return
    if isinstance(data, dict) or (
        isinstance(data, list) and any(isinstance(item, dict | list) for item in data)
    ):
        for key, part in data.items() if isinstance(data, dict) else enumerate(data):
            yield from flattened(part, (*keys, key), skipping)
    elif not isinstance(data, list):
        yield join_path(keys), _text(data)
    elif data:
        yield join_path(keys), ";".join(map(_text, data)) + ";" * (len(data) == 1)


def _text(value: Any) -> str:
    return bare_number(value) if isinstance(value, float) else "" if value is None else str(value)


def takes_series(kind: AnyKind) -> bool:
    """Whether a file can fill the kind's request, and so whether it has a template."""
    return template_of(kind) is not None


def template_of(kind: AnyKind) -> Template | None:
    return _templates().get(kind.name)


@cache
def _templates() -> dict[str, Template]:
    """From the first of each kind's examples that has series; else blank, from the first that could have."""
    found: dict[str, Template] = {}
    for example in examples().values():
        known, template = found.get(example.kind.name), _from_example(example)
        if template and (known is None or (known.is_blank and not template.is_blank)):
            found[example.kind.name] = template
    return found


def _from_example(example: Example) -> Template | None:
    kind, data = example.kind, example.request
    subject = subject_of(kind.request, data.get("kind"))
    model, data = (subject, data["input"]) if subject else (kind.request, data)
    targets = targets_of(model, data, "input." if subject else "")
    if any(target.is_record and target.keys[0] not in data for target in targets):
        data = model.model_validate(data).model_dump(mode="json")  # its default list
    if not targets:
        return None
    shown = [target for target in targets if target.pace] or targets  # a file holds one timeline
    filled = _filled(shown, data, 0) or _filled(shown, data, data.get("term_years", 0))
    filled = filled or [(target, [None] * _BLANK_ROWS) for target in shown]
    starts = [_start(model, data, target, targets) for target, _ in filled]
    first = min(starts)
    filled = [
        (target, [None] * (start - first) + values)
        for (target, values), start in zip(filled, starts, strict=True)
    ]
    labels = _labels(model, data, filled[0][0], first)
    return Template(example, targets, filled, labels, data.get("unit"), _words(model, data, filled))


def _words(model: type[Request], data: Json, filled: list[tuple[Target, list[Any]]]) -> list[Target] | None:
    """Where all the series are of one list that a register can fill: the words that its items have."""
    for series, words in dated_lists(model, ""):
        if all(target.keys[0] == series.keys[0] for target, _ in filled):
            return [own for own in words if any(_values(own, data))]
    return None


def _filled(targets: list[Target], data: Json, term: int) -> list[tuple[Target, list[Any]]]:
    """One number that stands for every year is written out over the `term`."""
    filled = []
    for target in targets:
        values = _values(target, data)
        if isinstance(values, dict):
            filled += [(target.member(name), own) for name, own in values.items()]
        else:
            filled.append((target, [values] * term if isinstance(values, int | float) else values or []))
    return [(target, values) for target, values in filled if any(value is not None for value in values)]


def _values(target: Target, data: Json) -> Any:
    if target.is_record:
        return [row.get(target.keys[-1]) for row in held_at(data, target.keys[:1]) or ()]
    return held_at(data, target.keys)


def _start(model: type[Request], data: Json, target: Target, targets: list[Target]) -> int:
    """The year of its first value, counting from first_year or, with none, from the start of operation."""
    year: int = held_at(data, nearest(model, target.keys, "first_year")) or 1
    if target.phase != "operation":
        building = (held_at(data, other.keys) or () for other in targets if other.phase == "construction")
        return year - max(map(len, building), default=0)
    return year


def _labels(model: type[Request], data: Json, target: Target, first: int) -> tuple[Text, int] | None:
    if target.is_record:
        return None
    if nearest(model, target.keys, "first_year") and not target.pace:
        return (glossary.YEAR, first) if first > 1000 else (glossary.YEAR_NUMBER, 1)
    if offset := nearest(model, target.keys, "first_period"):
        return glossary.PERIOD, int(held_at(data, offset) or 0)
    return glossary.ROW_NUMBER, 1


def template_csv(template: Template, language: Language) -> bytes:
    """With a BOM, which tells Excel that the text is UTF-8."""
    file = io.StringIO()
    columns = [
        [
            header,
            *(f"{Decimal(repr(v)).scaleb(2):f}%" if percent and v is not None else _text(v) for v in values),
        ]
        for header, percent, values in template.columns(language)
    ]
    csv.writer(file).writerows(zip(*columns, strict=True))
    return file.getvalue().encode("utf-8-sig")


def template_xlsx(template: Template, language: Language, mode: Mode) -> bytes:
    file = io.BytesIO()
    with safe_workbook(file) as book:
        head = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EEF4", "text_wrap": True})
        percentage, wrapped = (
            book.add_format({"num_format": "0.00%"}),
            book.add_format({"text_wrap": True, "valign": "top"}),
        )
        sheet = book.add_worksheet(Text("Data", "자료")[language])
        sheet.freeze_panes(1, 0)
        for column, (header, percent, values) in enumerate(template.columns(language)):
            longest = max(len(_text(value).encode()) for value in [header, *values])
            sheet.set_column(column, column, min(40, max(10, longest + 2)), percentage if percent else None)
            sheet.write_string(0, column, header, head)
            sheet.write_column(1, column, values, percentage if percent else None)
        guide = book.add_worksheet(Text("Guide", "안내")[language])
        guide.set_column(0, 1, 60, wrapped)
        for row, (is_heading, *cells) in enumerate(_guide(template, language, mode)):
            guide.write_row(row, 0, cells, head if is_heading else None)
    return file.getvalue()


def _guide(template: Template, language: Language, mode: Mode) -> Iterator[tuple[Any, ...]]:
    example = template.example
    yield True, example.kind.title[language], ""
    yield False, _GUIDE.fill(route=f"{route_of(example.kind, mode)}/table")[language]
    yield (
        False,
        Text("Example: {title}. {source}.", "예제: {title}. {source}.").fill(
            title=example.title, source=example.source
        )[language],
    )
    yield (
        True,
        Text("Headers that are read", "인식하는 머리글")[language],
        glossary.FIELD[language],
    )
    for own in template.words or ():
        yield False, own.title[language], own.pattern
    for target in [] if template.words else template.targets:
        path = target.pattern
        yield False, path if target.named else template.header(target, language), path
    yield True, Text("The example's other fields", "예제의 나머지 입력 항목")[language], ""
    for path, text in template.parameters().items():
        yield False, f"{path}={text}"
