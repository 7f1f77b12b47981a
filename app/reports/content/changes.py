"""What differs from an earlier case of the same kind, under the fields' titles."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any

from app.reports.content.blocks import Block, Details, Grid, Paragraph, Part
from app.reports.content.document import Document
from app.reports.content.grids import Column, with_unit
from app.reports.content.tables import is_output, is_series, is_single
from app.reports.content.titles import Naming
from app.reports.content.values import MISSING, Cell, decimals_for
from app.schema.fields.differences import differences
from app.schema.fields.titles import joined
from app.schema.words.refusals import Keys
from app.schema.words.text import Text, same

_MOST_ROWS, _MOST_READ, _MOST_COUNTED = 80, 4_000, 10_000
_SHORT_LIST = 4  # of a longer one whose items have no names, the differences are counted and not listed
_STATISTICS = ("mean", "p95")  # stand for a simulated output
_LABELS = ("name", "reference")  # the heading has today's, which may have been changed since


@dataclass(frozen=True)
class _Side:
    """One case's value at a place, and the object that holds it."""

    document: Document
    naming: Naming
    value: Any
    holder: Any = None

    def at(self, key: str | int, value: Any) -> "_Side":
        holder = self.holder if isinstance(key, int) else self.value
        return _Side(self.document, self.naming, value, holder if isinstance(holder, dict) else {})

    def cell(self, keys: Keys) -> Cell:
        return Cell(None) if self.value is None else self.naming.reader(keys)(self.value, self.holder)


@dataclass(frozen=True)
class _Row:
    keys: Keys
    title: Text
    before: str
    after: str
    change: str = ""


def changes_part(document: Document, earlier: Document) -> Part:
    say, case = document.say, earlier.case
    facts = [
        (
            say("compared_with"),
            f"{earlier.title} ({case['id']}, {earlier.date}, pppval {case['engine_version']})",
        ),
        (say("its_answer"), earlier.headline),
    ]
    for name, one, other in (("new_warnings", document, earlier), ("gone_warnings", earlier, document)):
        known = {notice.title for notice in other.notices}
        if titles := [notice.title for notice in one.notices if notice.title not in known]:
            facts.append((say(name), "; ".join(titles)))

    def given(one: Document) -> _Side:
        return _Side(one, one.inputs.naming, {k: v for k, v in one.given.items() if k not in _LABELS})

    def found(one: Document) -> _Side:
        return _Side(one, one.results.naming, one.case["result"])

    blocks = [
        Details(facts),
        *_table(document, "inputs", _rows((), (), given(earlier), given(document))),
        *_table(document, "results", _rows((), (), found(earlier), found(document))),
    ]
    return Part("differences", say("differences"), blocks)


def _table(document: Document, name: str, found: Iterator[_Row]) -> Iterator[Block]:
    read, say = list(islice(found, _MOST_READ)), document.say
    rows = _shared_out(read)
    if not rows:
        yield Paragraph(say(f"same_{name}"))
        return
    columns = [Column(say("item"), [row.title[document.language] for row in rows], numeric=False)]
    for side in ("before", "after", "change"):
        texts = [getattr(row, side) for row in rows]
        columns += [Column(say(side), texts, numeric=max(map(len, texts)) < 24)] if any(texts) else []
    yield Grid(columns, say(f"changed_{name}"))
    if len(rows) < len(read):
        yield Paragraph(say("more_differences", shown=len(rows)), aside=True)


def _shared_out(rows: list[_Row]) -> list[_Row]:
    """Where there are too many, each item of a list, such as an alternative, keeps its first few."""
    seen, turns = Counter[Keys](), []
    for row in rows:
        item = next((row.keys[: at + 1] for at, key in enumerate(row.keys) if isinstance(key, int)), row.keys)
        seen[item] += 1
        turns.append(seen[item])
    kept = sorted(range(len(rows)), key=turns.__getitem__)[:_MOST_ROWS]
    return [rows[index] for index in sorted(kept)]


def _weight(value: Any) -> int:
    """Single values come first, and then simulated outputs."""
    if is_single(value):
        return 0
    return 1 if isinstance(value, dict) and any(map(is_output, value.values())) else 2


def _rows(keys: Keys, titles: tuple[Text, ...], before: _Side, after: _Side) -> Iterator[_Row]:
    old, new = before.value, after.value
    if old == new:
        return
    known = before if new is None else after
    if (
        old is not None
        and new is not None
        and not (is_single(old) and is_single(new))
        and type(old) is not type(new)
    ):
        yield _Row(keys, joined(*titles), _summary(keys, before), _summary(keys, after))
    elif is_single(known.value):
        yield _single(keys, joined(*titles), before, after)
    elif isinstance(known.value, dict):
        old, new = old or {}, new or {}
        names = _STATISTICS if is_output(known.value) else new | old
        for name in sorted(names, key=lambda name: _weight(new.get(name, old.get(name)))):
            side = after if name in new else before
            title = side.naming.title((*keys, name), side.value)
            sides = before.at(name, old.get(name)), after.at(name, new.get(name))
            yield from _rows((*keys, name), (*titles, title), *sides)
    elif max(len(old or ()), len(new or ())) > _SHORT_LIST and not _own_name(known.value[:2]):
        count = sum(1 for _ in islice(differences(old or [], new or []), _MOST_COUNTED))
        words = known.document.say("values_differ" if count < _MOST_COUNTED else "many_differ", count=count)
        yield _Row(keys, joined(*titles), _summary(keys, before), _summary(keys, after), words)
    else:
        for index, items in enumerate(zip_longest(old or (), new or ())):
            own = _own_name(items)
            last = (titles[-1], same(own)) if own else (known.naming.unnamed_item(keys, index, titles[-1]),)
            sides = before.at(index, items[0]), after.at(index, items[1])
            yield from _rows((*keys, index), (*titles[:-1], *last), *sides)


def _own_name(items: Any) -> str | None:
    """The name that these versions of one item have, or both if they differ. A step of a working has none."""
    names = [item.get("name") for item in items if isinstance(item, dict) and "formula" not in item]
    return " → ".join(dict.fromkeys(name for name in names if isinstance(name, str))) or None


def _written(side: _Side, cell: Cell, decimals: int) -> str:
    text, language = cell.text(side.document.language, decimals), side.document.language
    return (
        with_unit(text, side.document.unit, language) if cell.format == "money" and cell.is_number else text
    )


def _single(keys: Keys, title: Text, before: _Side, after: _Side) -> _Row:
    old, new = before.cell(keys), after.cell(keys)
    decimals, change = decimals_for([old, new], exact=after.naming.is_input), ""
    alike = old.format == new.format and (
        old.format != "money" or before.document.unit == after.document.unit
    )
    if old.is_number and new.is_number and alike:
        gap = Cell(new.value - old.value, new.format)
        text = _written(after, gap, decimals if gap.size * 10**decimals >= 1 else decimals_for([gap]))
        change = "+" * (gap.value > 0) + (f"{text}p" if gap.format == "percent" else text)
    return _Row(keys, title, _written(before, old, decimals), _written(after, new, decimals), change)


def _summary(keys: Keys, side: _Side) -> str:
    """A series by its first and last values, and a table by its length."""
    if side.value is None or is_single(side.value):
        cell = side.cell(keys)
        return _written(side, cell, decimals_for([cell], exact=side.naming.is_input))
    if is_series(side.value):
        ends = [side.at(0, value).cell((*keys, 0)) for value in (side.value[0], side.value[-1])]
        decimals = decimals_for(ends, exact=side.naming.is_input)
        return " … ".join(cell.text(side.document.language, decimals) for cell in ends)
    return side.document.say("row_count", count=len(side.value)) if side.value else MISSING
