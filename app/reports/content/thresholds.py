"""Thresholds that follow from a contract's terms. Any report on them says whose reading they are, and shows them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.kinds.project.request import Project
from app.kinds.shared.contract import Contract, scheme_notes
from app.schema.declaring.report import Number, Section, Table, Words
from app.schema.declaring.results import Json, column, defined_each
from app.schema.fields.types import Context
from app.schema.fields.validation import validate
from app.schema.words import glossary
from app.schema.words.text import Text, money
from pppval import __version__

_MOST_SHOWN, _MOST_QUOTED = 21, 3
_TITLES = {
    "guarantee_threshold": glossary.GUARANTEE_LEVEL,
    "clawback_threshold": glossary.CLAWBACK_THRESHOLD,
}
_RANGE = Text(
    "{title} is {first} in the first year and {last} in the last.",
    "{title}은(는) 첫해 {first}, 마지막 해 {last}입니다.",
)
_RECOMPUTED = Text(
    "Nominal, on the forecast of demand. Version {version} worked them out from the stored input.",
    "추정 수요 기준의 경상가격이며, 저장된 입력값으로 {version} 버전에서 산정했습니다.",
)
_NOT_ALL = Text(
    "These are the first {shown} of {count:,} contracts.", "협약 {count:,}건 중 처음 {shown}건입니다."
)


@dataclass(frozen=True)
class Thresholds:
    """Each of `lines` has a title and a value for each operating year. `count` is of contracts."""

    reading: Text
    lines: list[list[tuple[Text, list[float | None]]]]  # by contract
    count: int
    are_stored: bool

    def note(self, unit: str | None) -> Text:
        note = self.reading
        for lines in self.lines[:_MOST_QUOTED]:
            for title, values in lines[:1]:
                first, *_, last = [value for value in values if value is not None] * 2
                note += _RANGE.fill(title=title, first=money(first, unit), last=money(last, unit))
        return note

    def sections(self) -> list[Section]:
        """None is needed where the result has them in a table of its own."""
        lines = [line for own in self.lines for line in own]
        if self.are_stored or not lines:
            return []
        rows: list[list[Words | Number]] = [
            [str(year + 1), *(Number(values[year] if year < len(values) else None) for _, values in lines)]
            for year in range(max(len(values) for _, values in lines))
        ]
        remarks = [_RECOMPUTED.fill(version=__version__)]
        remarks += [_NOT_ALL.fill(shown=len(self.lines), count=self.count)] * (self.count > len(self.lines))
        table = Table(
            None, [Text("Year of operation", "운영 연차"), *(title for title, _ in lines)], rows, remarks
        )
        return [
            Section(Text("Thresholds from the terms", "협약 조건으로 산정한 기준금"), [self.reading, table])
        ]


def contracts_in(value: Any) -> Iterator[tuple[Words | None, Json]]:
    """Each project or contract in a request, with its name if it is one of a list."""
    if isinstance(value, dict) and "scheme" in value and "revenue" in value:
        yield None, value
    elif isinstance(value, dict):
        for part in value.values():
            yield from contracts_in(part)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for number, item in enumerate(value, start=1):
            yield from ((item.get("name") or str(number), found) for _, found in contracts_in(item))


def thresholds_of(contracts: Sequence[tuple[Words | None, Json]], result: Json) -> Thresholds | None:
    from_terms = [(name, given) for name, given in contracts if scheme_notes(given["scheme"])]
    if not from_terms:
        return None
    table = result.get("thresholds") or result.get("years") or [{}]
    are_stored, lines = len(contracts) == 1 and _TITLES.keys() <= table[0].keys(), []
    for name, given in from_terms[:_MOST_SHOWN]:
        lower, upper = (column(table, field) for field in _TITLES) if are_stored else _computed(given)
        own = zip(_TITLES.values(), (lower, [] if upper == lower else upper), strict=True)
        lines.append(
            [(_owned(title, name), values) for title, values in own if any(v is not None for v in values)]
        )
    return Thresholds(scheme_notes(from_terms[0][1]["scheme"])[0], lines, len(from_terms), are_stored)


def _owned(title: Text, name: Words | None) -> Text:
    return Text("{title} of {name}", "{name}의 {title}").fill(title=title, name=name) if name else title


def _computed(given: Json) -> list[list[float | None]]:
    with np.errstate(all="ignore"):
        if "construction_cost" in given:
            close = validate(Project, given, Context()).close()
            scheme = close.scheme
            assert scheme is not None
            base = scheme.base(close.prices.revenue, close.prices.variable_cost)
        else:
            own = {name: given[name] for name in Contract.model_fields if name in given}
            scheme, base = validate(Contract, own, Context()).forecast()
        found = scheme.guarantee_threshold, scheme.clawback_thresholds(base)
    return [defined_each(np.broadcast_to(values, base.shape)) for values in found]
