"""Tables from the lists, the series and the simulated outputs of a case."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from app.reports.content.titles import Naming
from app.reports.content.values import Cell
from app.schema.declaring.checkpoints import checkpoint
from app.schema.declaring.results import Json
from app.schema.fields.titles import joined, numbered
from app.schema.simulation.outputs import Output
from app.schema.words import glossary
from app.schema.words.refusals import Keys, join_path
from app.schema.words.text import Text

_POSITION, _YEAR, _ITEM = glossary.ROW_NUMBER, glossary.YEAR, glossary.ITEM
_BELOW = Text("See below", "아래 표")
_LEADING: dict[Keys, int] = {("name",): 0, ("path",): 1, ("distribution",): 2}  # these say what a row is
_MOMENTS = {"mean", "std", "standard_error", "min", "max"}  # with the percentiles, in the output's format
_FROM_FIRST_YEAR = ("revenue", "operating_cost", "payments")
_MOST_WORDS = 20  # of a list of texts that is written in one cell


@dataclass(frozen=True)
class Table:
    """Rows are made when asked for, since a page shows few of a large table's."""

    path: str
    title: Text
    columns: dict[str, Text]
    length: int
    row: Callable[[int], list[Cell]]
    by_column: bool = False  # each row is one thing with many figures, and reads best as a column
    charted: bool = False  # a histogram, which a page draws and does not list

    def rows(self, most: int | None = None) -> Iterator[list[Cell]]:
        for index in range(self.length if most is None else min(most, self.length)):
            checkpoint()
            yield self.row(index)

    def turned(self) -> "Table":
        """With each row as a column, headed by its first cell."""
        rows, (head, *titles) = list(self.rows()), self.columns.values()
        columns = {str(index): Text(row[0].text("en"), row[0].text("ko")) for index, row in enumerate(rows)}

        def row(index: int) -> list[Cell]:
            return [Cell(titles[index].en, words=titles[index]), *(cells[index + 1] for cells in rows)]

        return Table(self.path, self.title, {"": head} | columns, len(titles), row, by_column=True)


@dataclass(frozen=True)
class Series:
    keys: Keys
    title: Text
    whole: Text  # with the titles of what holds it
    values: list[Any]
    holder: Json


def is_single(value: Any) -> bool:
    return not isinstance(value, dict | list)


def is_series(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(map(is_single, value))


def is_output(value: Any) -> bool:
    """By the types too, since a user may give series any names."""
    fields = value if isinstance(value, dict) else {}
    return isinstance(fields.get("histogram"), list) and isinstance(fields.get("undefined"), int)


def fits_a_cell(value: Any) -> bool:
    if isinstance(value, list):
        return len(value) <= _MOST_WORDS and all(isinstance(item, str) for item in value)
    return is_single(value)


def parts_of(naming: Naming, row: Keys, value: Any, at: Keys = ()) -> Iterator[tuple[Keys, Any]]:
    """A row's values by their places in it, with nested objects opened out."""
    if isinstance(value, dict) and not (at and is_output(value)):
        for name, part in value.items():
            yield from parts_of(naming, row, part, (*at, name))
    elif is_series(value) and (not at or naming.is_named((*row, *at, 0))):
        yield from (((*at, index), part) for index, part in enumerate(value))
    else:
        yield at, value


def unlike_rows(items: list[Any]) -> list[Any]:
    """One row of each layout: between them they have every column."""

    def layout(item: Any) -> Any:
        if isinstance(item, dict):
            return tuple((name, type(part), is_single(part) or len(part)) for name, part in item.items())
        return is_single(item) or len(item)

    return list({layout(item): item for item in items}.values())


def list_table(naming: Naming, keys: Keys, data: list[Any] | Json, title: Text) -> Table:
    """A list's items are its rows; so are an object's fields, each under its name."""
    labelled = isinstance(data, dict)
    names: list[Any] = list(data) if isinstance(data, dict) else list(range(len(data)))
    items = list(data.values()) if isinstance(data, dict) else data
    first = (*keys, names[0] if names else 0)
    places = _places(naming, first, items)
    columns = {join_path(at) or str(keys[-1]): _column_title(naming, first, at, places) for at in places}
    readers = [naming.reader((*first, *at)) for at in places]

    def row(index: int) -> list[Cell]:
        here = (*keys, names[index])
        own = [naming.reader((*here, *at)) for at in places] if labelled else readers
        cells = [_cell(read, items[index], at) for read, at in zip(own, places, strict=True)]
        return [Cell(names[index], words=naming.title(here)), *cells] if labelled else cells

    head = {"item": _ITEM} if labelled else {}
    wide = 0 < len(items) <= 4 and len(columns) > 8 and isinstance(row(0)[0].value, str)
    return Table(join_path(keys), title, head | columns, len(items), row, by_column=wide)


def _places(naming: Naming, row: Keys, items: list[Any]) -> list[Keys]:
    """An input's columns are those that some row sets. A result keeps its columns of nulls."""
    if not items:
        return [(name,) for shape in naming.shapes(row) for name in shape.get("properties", ())]
    places = dict.fromkeys(
        at
        for item in (items if naming.is_input else unlike_rows(items))
        for at, value in parts_of(naming, row, item)
        if fits_a_cell(value) and not (naming.is_input and value in (None, []))
    )
    return sorted(places, key=lambda at: _LEADING.get(at, len(_LEADING)))


def _column_title(naming: Naming, row: Keys, at: Keys, others: list[Keys]) -> Text:
    here = (*row, *at)
    title = naming.title(here)
    if not at or naming.is_named(here):
        return title
    if isinstance(at[-1], int):
        return numbered(title, at[-1])
    declared = any("properties" in shape for shape in naming.shapes(here[:-1]))
    repeated = sum(other[-1:] == at[-1:] for other in others) > 1
    return joined(naming.title(here[:-1]), title) if len(at) > 1 and (repeated or not declared) else title


def _cell(read: Callable[[Any, Json], Cell], item: Any, at: Keys) -> Cell:
    value, holder = item, {}
    for key in at:
        if isinstance(value, dict):
            holder, value = value, value.get(key)
        else:
            value = (
                value[key] if isinstance(value, list) and isinstance(key, int) and key < len(value) else None
            )
    if is_single(value):
        return read(value, holder)
    if not fits_a_cell(value):
        return Cell(None, words=_BELOW)
    parts = [read(part, holder) for part in value]
    words = Text(*(" / ".join(part.text(language) for part in parts) for language in ("en", "ko")))
    return Cell(" ".join(value), words=words) if parts else Cell(None)


def series_tables(naming: Naming, series: list[Series], title: Text) -> Iterator[Table]:
    """Series of one length stand side by side, by calendar year where one of them has a first year."""
    groups: dict[tuple[int, bool], list[Series]] = {}
    for one in series:
        groups.setdefault((len(one.values), one.keys[-1] == "construction_cost"), []).append(one)
    return (_side_by_side(naming, group, title) for group in groups.values())


def _side_by_side(naming: Naming, group: list[Series], title: Text) -> Table:
    years = (one.holder.get("first_year") for one in group if one.keys[-1] in _FROM_FIRST_YEAR)
    year = next((year for year in years if isinstance(year, int)), None)
    titles = [one.title for one in group]
    columns = {"year": _YEAR} if year else {"no": _POSITION}
    columns |= {join_path(one.keys): one.whole if titles.count(one.title) > 1 else one.title for one in group}
    readers = [naming.reader((*one.keys, 0)) for one in group]

    def row(index: int) -> list[Cell]:
        cells = (read(one.values[index], one.holder) for read, one in zip(readers, group, strict=True))
        return [Cell((year or 1) + index), *cells]

    path, title = (join_path(group[0].keys), group[0].whole) if len(group) == 1 else ("", title)
    return Table(path, title, columns, len(group[0].values), row)


def output_tables(naming: Naming, keys: Keys, outputs: dict[str, Json], title: Text) -> Iterator[Table]:
    """One table of statistics, each output in its own format, and a histogram for each."""
    names, declared = list(outputs), Naming(naming.kind, Output, naming.given)
    statistics = [name for name in Output.model_fields if name != "histogram"]
    titles = [naming.title((*keys, name)) for name in names]
    forms = [naming.format((*keys, name)) or naming.charted_format for name in names]

    def statistic(index: int, name: str) -> Cell:
        own = name in _MOMENTS or name[1:].isdigit()
        return Cell(outputs[names[index]].get(name), forms[index] if own else declared.format((name,)))

    def row(index: int) -> list[Cell]:
        return [Cell(names[index], words=titles[index]), *(statistic(index, name) for name in statistics)]

    def bar(index: int, position: int) -> list[Cell]:
        found, form = outputs[names[index]]["histogram"][position], forms[index]
        return [Cell(found["low"], form), Cell(found["high"], form), Cell(found["count"], "count")]

    columns = {"output": _ITEM} | {name: declared.title((name,)) for name in statistics}
    yield Table(join_path(keys), title, columns, len(names), row, by_column=True)
    edges = {name: declared.title(("histogram", 0, name)) for name in ("low", "high", "count")}
    for index, name in enumerate(names):
        path, own = (
            join_path((*keys, name, "histogram")),
            joined(declared.title(("histogram",)), titles[index]),
        )
        yield Table(path, own, edges, len(outputs[name]["histogram"]), partial(bar, index), charted=True)
