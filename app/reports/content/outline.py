"""Sorts a case's input or result into single facts and tables, whatever its kind."""

from dataclasses import dataclass, replace
from functools import reduce
from operator import getitem
from typing import Any

from app.reports.content.tables import (
    Series,
    Table,
    fits_a_cell,
    is_output,
    is_series,
    is_single,
    list_table,
    output_tables,
    parts_of,
    series_tables,
    unlike_rows,
)
from app.reports.content.titles import Naming
from app.reports.content.values import Cell
from app.schema.declaring.results import Json
from app.schema.fields.titles import joined
from app.schema.words.refusals import Keys
from app.schema.words.text import Text, same

_SHORT = 3  # a list up to this long fits on a line


@dataclass(frozen=True)
class Fact:
    group: Text | None
    title: Text
    cells: list[Cell]


def _are_alike(value: Json) -> bool:
    """Several objects with the same plain fields, which read as one table."""
    parts = list(value.values())
    flat = all(isinstance(part, dict) and all(map(is_single, part.values())) for part in parts)
    return len(parts) > 1 and flat and all(part.keys() == parts[0].keys() for part in parts)


class Outline:
    """An input's unset fields are left out. A result's nulls are kept, since warnings speak of them."""

    def __init__(self, naming: Naming, data: Json) -> None:
        self.naming, self.is_input = naming, naming.is_input
        self.facts, self.tables, self._series = list[Fact](), list[Table](), list[Series]()
        self._outputs, self._histograms = list[Table](), list[Table]()
        self._object((), data, None)
        self.facts.sort(key=lambda fact: fact.group is not None)
        series = list(series_tables(naming, self._series, Text("Series", "자료표")))
        self.tables = self.tables + series if self.is_input else self._outputs + series + self.tables
        self.tables += self._histograms  # those of a list's items are many, and come last

    def _object(self, keys: Keys, data: Json, group: Text | None) -> None:
        outputs = {name: value for name, value in data.items() if is_output(value)}
        if outputs:
            self._outputs += output_tables(
                self.naming, keys, outputs, group or Text("Distributions", "결과 분포")
            )
        for name, value in data.items():
            here = (*keys, name)
            if name in outputs or (value is None and (self.is_input or outputs)) or value in ([], {}):
                continue
            title = self.naming.title(here, data)
            whole = joined(group, title) if group and keys != ("input",) else title
            if is_single(value):
                self.facts.append(Fact(group, title, [self.naming.reader(here)(value, data)]))
            elif is_series(value) and len(value) <= _SHORT:
                read = self.naming.reader((*here, 0))
                self.facts.append(Fact(group, title, [read(item, data) for item in value]))
            elif is_series(value):
                self._series.append(Series(here, title, whole, value, data))
            elif isinstance(value, list):
                self._list(here, value, whole)
            elif _are_alike(value):
                self.tables.append(list_table(self.naming, here, value, whole))
            else:
                self._object(here, value, whole)

    def _list(self, keys: Keys, items: list[Any], title: Text) -> None:
        """Its table, and then for each item whatever did not fit in its row."""

        def too_large(item: Any) -> list[tuple[Keys, Any]]:
            return [part for part in parts_of(self.naming, (*keys, 0), item) if not fits_a_cell(part[1])]

        self.tables.append(list_table(self.naming, keys, items, title))
        if not (self.is_input or any(map(too_large, unlike_rows(items)))):
            return
        for index, item in enumerate(items):
            holder, series = item if isinstance(item, dict) else {}, list[Series]()
            name, outputs = self._item_title(keys, index, holder, title), dict[Keys, Json]()
            for at, value in too_large(item):
                here = (*keys, index, *at)
                inner = self.naming.title(here)
                if is_series(value):
                    nearest = reduce(getitem, at[:-1], holder)
                    series.append(Series(here, inner, joined(name, inner), value, nearest))
                elif is_output(value):
                    outputs.setdefault(here[:-1], {})[str(here[-1])] = value
                else:
                    self._list(here, value, joined(name, inner))
            if series:
                self.tables += series_tables(self.naming, series, name)
            for place, own in outputs.items():
                statistics, *histograms = output_tables(self.naming, place, own, name)
                self._outputs.append(statistics)
                self._histograms += [replace(table, title=joined(name, table.title)) for table in histograms]

    def _item_title(self, keys: Keys, index: int, item: Json, title: Text) -> Text:
        for name in ("name", "path"):
            if isinstance(own := item.get(name), str):
                return joined(title, self.naming.reader((*keys, index, name))(own, item).words or same(own))
        return self.naming.unnamed_item(keys, index, title)
